//! A limiter as a value, and the table of named ones.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use scheme_algebra::Model;
use scheme_codegen::suggestion;

use super::face::{Face, Limiter, Mp, REACH, Tvd, Unlimited};
use super::fct::{Fct, FctRule};
use super::kernels::{Kernels, LaneByLane};
use super::shi::{Shi, hybrid};
use super::slopes::{Mc, Minmod, Superbee, VanLeer, Yee, van_albada};
use super::waves::OnWaves;
use crate::base::error::{Error, Result, refuse};
use crate::space::correction::Correction;
use crate::space::scheme::Scheme;

/// What a limiter is said to keep, in a constant flow. Each promise includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Promise {
    /// The sum of the field.
    Mass,
    /// The range of the initial data.
    Range,
    /// The total variation never grows.
    Variation,
}

#[derive(Clone)]
enum Kind {
    Tuned(Arc<dyn Kernels>, OnWaves),
    Plain(fn(&Face<f64>) -> f64),
    Shi(Shi),
    Hybrid,
    Fct(Fct),
}

/// Any [`Limiter`] or [`Fct`]. Parse one from a name such as `mp` or `van-leer`, or convert your own.
#[derive(Clone)]
pub struct AnyLimiter {
    name: &'static str,
    kind: Kind,
    /// The stencils that it is made for. With none, it fits any.
    stencils: &'static [&'static str],
    pub(crate) covers_diffusion: bool,
    promise: Promise,
    caveat: Option<&'static str>,
    pub(crate) on_symbols: Option<crate::emit::Limit>,
}

/// A limiter that has been fitted to a scheme.
#[derive(Clone)]
pub(crate) enum Fitted {
    Local(Arc<dyn Kernels>),
    Fct(Fct),
}

impl<L: Limiter> From<L> for AnyLimiter {
    fn from(limiter: L) -> Self {
        let name = std::any::type_name::<L>().rsplit("::").next().unwrap_or_default();
        let limiter = Arc::new(limiter);
        let kind = Kind::Tuned(limiter.clone(), OnWaves::new(limiter.clone()));
        Self {
            stencils: L::STENCILS,
            covers_diffusion: L::COVERS_DIFFUSION,
            promise: L::PROMISE,
            on_symbols: Some(Arc::new(move |face| Limiter::limit(&*limiter, face))),
            ..Self::new(name, kind, &[])
        }
    }
}

impl From<Fct> for AnyLimiter {
    fn from(fct: Fct) -> Self {
        Self { promise: Promise::Range, ..Self::new("fct", Kind::Fct(fct), &[]).viscous() }
    }
}

pub(super) const SECOND: &[&str] = &["old = -1..=1", "old = -2..=0"];
const CENTRED: &[&str] = &["old = -1..=1"];
const THIRD: &[&str] = &["old = -2..=1"];
const FOURTH: &[&str] = &["old = -2..=2"];

impl AnyLimiter {
    fn new(name: &'static str, kind: Kind, stencils: &'static [&'static str]) -> Self {
        Self {
            name,
            kind,
            stencils,
            covers_diffusion: false,
            promise: Promise::Variation,
            caveat: None,
            on_symbols: None,
        }
    }

    fn viscous(self) -> Self {
        Self { covers_diffusion: true, ..self }
    }

    fn but(self, caveat: &'static str) -> Self {
        Self { caveat: Some(caveat), ..self }
    }

    /// Every named limiter.
    #[rustfmt::skip]
    pub fn all() -> Vec<Self> {
        let named = |name, limiter: Self| Self { name, ..limiter };
        let fct = |name, rule| named(name, Fct::default().rule(rule).into());
        let shi = |name, shi, stencils| Self::new(name, Kind::Shi(shi), stencils);
        vec![
            named("tvd", Tvd.into()),
            named("mp", Mp.into()),
            fct("fct", FctRule::Steinle),
            fct("fct-boris-book", FctRule::BorisBook),
            fct("fct-zalesak", FctRule::Zalesak),
            fct("fct-zalesak-prelimited", FctRule::ZalesakPrelimited),
            fct("fct-zalesak-low", FctRule::ZalesakLow),
            named("minmod", Minmod.into()),
            named("superbee", Superbee.into()),
            named("van-leer", VanLeer.into()),
            named("mc", Mc.into()),
            Self::new("van-albada", Kind::Plain(van_albada), SECOND),
            Self::new("yee-q1", Kind::Plain(|face| Yee::Q1.limit(face)), CENTRED),
            Self::new("yee-q2", Kind::Plain(|face| Yee::Q2.limit(face)), CENTRED),
            Self::new("yee-q3", Kind::Plain(|face| Yee::Q3.limit(face)), CENTRED),
            shi("fd2a", Shi::Fd2a, CENTRED),
            shi("fd2b", Shi::Fd2b, CENTRED),
            shi("fd3a", Shi::Fd3a, THIRD),
            shi("fd3b", Shi::Fd3b, THIRD),
            shi("fd4a", Shi::Fd4a, FOURTH).but("called TVD by its source, but it is not, from c = 0.75"),
            shi("fd4b", Shi::Fd4b, FOURTH).but("called TVD by its source, but it is not, from c = 0.51"),
            shi("fdv2a", Shi::Fdv2a, CENTRED).viscous(),
            shi("fdv2b", Shi::Fd2a, CENTRED).viscous(),
            shi("fdv3", Shi::Fd3a, THIRD).viscous(),
            shi("fdv4", Shi::Fdv4, FOURTH).viscous().but("called TVD by its source, but it is not, from c = 0.75"),
            Self::new("hybrid", Kind::Hybrid, &[]).but("called TVD by its source, but it undershoots, from c = 0.5"),
        ]
    }

    /// Its name, or its type's.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is said to keep. See [`Self::caveat`] for where that is false.
    pub fn promise(&self) -> Promise {
        self.promise
    }

    /// How it falls short of what its source says.
    pub fn caveat(&self) -> Option<&'static str> {
        self.caveat
    }

    /// The declarations of the only schemes that it fits. Empty if it is not tied to a stencil.
    pub fn stencils(&self) -> &'static [&'static str] {
        self.stencils
    }

    /// Its settings, if it is flux-corrected transport.
    pub fn as_fct(&self) -> Option<&Fct> {
        if let Kind::Fct(fct) = &self.kind { Some(fct) } else { None }
    }

    pub(crate) fn as_shi(&self) -> Option<Shi> {
        if let Kind::Shi(shi) = self.kind { Some(shi) } else { None }
    }

    pub(crate) fn on_waves(&self) -> Option<OnWaves> {
        if let Kind::Tuned(_, on_waves) = &self.kind { Some(on_waves.clone()) } else { None }
    }

    /// Why it does not fit, if it does not.
    fn misfit(&self, scheme: &Scheme, diffuses: bool) -> Option<String> {
        let relation = scheme.relation();
        let is_on = |stencil: &&str| {
            let more = if relation.model() == Model::Diffusion { ", diffusion" } else { "" };
            format!("{stencil}{more}")
                .parse::<Scheme>()
                .is_ok_and(|own| own.relation().weights() == relation.weights())
        };
        let carry = relation.flux_form().map(|form| form.carry).unwrap_or_default();
        let shares =
            || carry.iter().map(|share| share.as_constant().as_ref().map(scheme_algebra::rational::to_f64));
        let is_narrow = |own: Correction| {
            own.first >= -(REACH as i32) && own.offsets().end <= REACH as i32 && own.exact.len() > 1
        };
        Some(match self.kind {
            _ if relation.model() == Model::Plane => "it needs a one-dimensional scheme".into(),
            Kind::Fct(_) if shares().all(|share| share.is_some_and(|share| share >= 0.0)) => return None,
            Kind::Fct(_) => "the scheme's time levels have no positive low order step".into(),
            _ if !self.stencils.is_empty() && !self.stencils.iter().any(is_on) => {
                format!("it is made for the scheme '{}'", self.stencils.join("' or '"))
            }
            _ if !relation.is_explicit() => "it needs an explicit flux".into(),
            _ if shares().skip(1).any(|share| share != Some(0.0)) => {
                "it needs a step that starts from the present level".into()
            }
            _ if diffuses && !self.covers_diffusion => "it does not cover diffusion in the weights".into(),
            Kind::Hybrid if !Correction::of(scheme).is_ok_and(is_narrow) => {
                "it needs an explicit stencil of order 3 to 7".into()
            }
            _ => return None,
        })
    }

    pub(crate) fn fit(&self, scheme: &Scheme, diffuses: bool) -> Result<Fitted> {
        self.fit_or_suggest(scheme, diffuses, |_| true)
    }

    /// A refusal names only those others that are `usable`.
    pub(crate) fn fit_or_suggest(
        &self,
        scheme: &Scheme,
        diffuses: bool,
        usable: fn(&Self) -> bool,
    ) -> Result<Fitted> {
        if let Some(reason) = self.misfit(scheme, diffuses) {
            let fitting: Vec<_> = Self::all()
                .iter()
                .filter(|other| usable(other) && other.misfit(scheme, diffuses).is_none())
                .map(Self::name)
                .collect();
            let remedy = match fitting.is_empty() {
                true => "no limiter fits it, so use a scheme such as upwind5".into(),
                false => format!("the limiters that fit it are {}", fitting.join(", ")),
            };
            let what = if self.name == "Unlimited" {
                "bounds alone do".into()
            } else {
                format!("the limiter {} does", self.name)
            };
            return refuse(format!("{what} not fit this scheme, for {reason}; {remedy}"));
        }
        self.fit_to(&|| Correction::of(scheme))
    }

    /// The limiter, for a flux that is known to fit it.
    pub(crate) fn fit_to(&self, correction: &dyn Fn() -> Result<Correction>) -> Result<Fitted> {
        let lane_by_lane = |limit| Fitted::Local(Arc::new(LaneByLane(limit)));
        Ok(match self.kind.clone() {
            Kind::Tuned(kernels, _) => Fitted::Local(kernels),
            Kind::Plain(limit) => lane_by_lane(Box::new(limit)),
            Kind::Shi(shi) => {
                let own = correction()?;
                lane_by_lane(Box::new(move |face| shi.limit(face, &own)))
            }
            Kind::Hybrid => {
                let (own, third) = (correction()?, Correction::of(&THIRD[0].parse()?)?);
                lane_by_lane(Box::new(move |face| hybrid(face, &own, &third)))
            }
            Kind::Fct(fct) => Fitted::Fct(fct),
        })
    }

    /// Refuses a step, with `c` from 0 to 1, that has too much diffusion for the limiter.
    pub(crate) fn check_step(&self, scheme: &Scheme, c: f64, d: f64) -> Result<()> {
        let is_short = match self.kind {
            _ if d == 0.0 => true,
            Kind::Shi(Shi::Fd3a | Shi::Fdv4) => {
                let own = Correction::of(scheme)?;
                if own.weight(-1, c, d) <= 0.0 || own.weight(0, c, d) <= 0.0 {
                    return refuse(format!(
                        "{} is not defined with so much diffusion (c = {c}, d = {d}); use tvd",
                        self.name
                    ));
                }
                true
            }
            Kind::Tuned(..) => c + 2.0 * d <= 1.0 + 4.0 * f64::EPSILON,
            _ => true,
        };
        if is_short {
            Ok(())
        } else {
            refuse(format!(
                "a limited step needs c + 2d <= 1, and has c = {c}, d = {d}; use a shorter step, or fct"
            ))
        }
    }

    /// What stands in where there are bounds and no limiter.
    pub(crate) fn unlimited() -> Self {
        // Not being generic, this has the kernels compiled once, here.
        Unlimited.into()
    }
}

impl FromStr for AnyLimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, all) = (text.trim().to_lowercase().replace(['_', ' '], "-"), Self::all());
        match all.iter().find(|limiter| limiter.name == name) {
            Some(limiter) => Ok(limiter.clone()),
            None => {
                refuse(format!("unknown limiter `{text}`; {}", suggestion(&name, all.iter().map(Self::name))))
            }
        }
    }
}

impl fmt::Debug for AnyLimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyLimiter").field(&self.name).finish()
    }
}
