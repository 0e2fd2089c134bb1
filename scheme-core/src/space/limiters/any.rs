//! A limiter as a value, and the one list of named ones.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use scheme_codegen::suggestion;

use super::face::{Face, Limiter, Mp, Promise, Tvd, Unlimited};
use super::fct::{Fct, FctRule};
use super::kernels::CompiledLimiter;
use super::shi::Shi;
use super::slopes::{Mc, Minmod, SECOND, Superbee, VanLeer, Yee, van_albada};
use super::waves::OnWaves;
use crate::base::symbol::Symbol;
use crate::base::{Error, Result, refuse};

/// A limiter, as it runs on symbols.
pub(crate) type OnSymbols = Arc<dyn for<'a> Fn(&Face<Symbol<'a>>) -> Symbol<'a> + Send + Sync>;

/// How a limiter is run.
#[derive(Clone)]
pub(super) enum Implementation {
    /// A [`Limiter`], which is compiled for every engine and can be emitted.
    Generic {
        kernels: Arc<dyn CompiledLimiter>,
        on_waves: OnWaves,
        on_symbols: OnSymbols,
    },
    /// One that branches, and so runs a lane at a time.
    Scalar(fn(&Face<f64>) -> f64),
    Shi(Shi),
    Hybrid,
    Fct(Fct),
    /// One for conservation laws alone.
    Waves(OnWaves),
}

/// Any [`Limiter`] or [`Fct`]. Parse one from a name such as `mp` or `van-leer`, or convert your own.
#[derive(Clone)]
pub struct AnyLimiter {
    name: &'static str,
    pub(super) kind: Implementation,
    /// The stencils that it is made for. With none, it fits any.
    stencils: &'static [&'static str],
    pub(super) covers_diffusion: bool,
    /// Whether smooth extrema keep the scheme's order.
    pub(crate) keeps_order: bool,
    promise: Promise,
    caveat: Option<&'static str>,
}

impl<L: Limiter> From<L> for AnyLimiter {
    fn from(limiter: L) -> Self {
        let name = std::any::type_name::<L>().rsplit("::").next().unwrap_or_default();
        let limiter = Arc::new(limiter);
        let kind = Implementation::Generic {
            kernels: limiter.clone(),
            on_waves: OnWaves::new(limiter.clone()),
            on_symbols: Arc::new(move |face| Limiter::limit(&*limiter, face)),
        };
        Self {
            covers_diffusion: L::COVERS_DIFFUSION,
            promise: L::PROMISE,
            ..Self::new(name, kind, L::STENCILS)
        }
    }
}

impl From<Fct> for AnyLimiter {
    fn from(fct: Fct) -> Self {
        Self { promise: Promise::Range, ..Self::new("fct", Implementation::Fct(fct), &[]).viscous() }
    }
}

const CENTRED: &[&str] = &["old = -1..=1"];
pub(super) const THIRD: &[&str] = &["old = -2..=1"];
const FOURTH: &[&str] = &["old = -2..=2"];

impl AnyLimiter {
    fn new(name: &'static str, kind: Implementation, stencils: &'static [&'static str]) -> Self {
        Self {
            name,
            kind,
            stencils,
            covers_diffusion: false,
            promise: Promise::Variation,
            caveat: None,
            keeps_order: false,
        }
    }

    fn viscous(self) -> Self {
        Self { covers_diffusion: true, ..self }
    }

    fn but(self, caveat: &'static str) -> Self {
        Self { caveat: Some(caveat), ..self }
    }

    fn full_order(self) -> Self {
        Self { keeps_order: true, ..self }
    }

    /// The one list of names. Those of the library, the program and Python all follow from it.
    #[rustfmt::skip]
    pub(crate) fn list() -> Vec<Self> {
        let named = |name, limiter: Self| Self { name, ..limiter };
        let fct = |name, rule| named(name, Fct::default().rule(rule).into());
        let shi = |name, shi, stencils| Self::new(name, Implementation::Shi(shi), stencils);
        vec![
            named("tvd", Tvd.into()),
            named("mp", Mp.into()).full_order(),
            fct("fct", FctRule::Steinle),
            fct("fct-boris-book", FctRule::BorisBook),
            fct("fct-zalesak", FctRule::Zalesak),
            fct("fct-zalesak-prelimited", FctRule::ZalesakPrelimited),
            fct("fct-zalesak-low", FctRule::ZalesakLow),
            named("minmod", Minmod.into()),
            named("superbee", Superbee.into()),
            named("van-leer", VanLeer.into()),
            named("mc", Mc.into()),
            Self::new("van-albada", Implementation::Scalar(van_albada), SECOND),
            Self::new("yee-q1", Implementation::Scalar(|face| Yee::Q1.limit(face)), CENTRED),
            Self::new("yee-q2", Implementation::Scalar(|face| Yee::Q2.limit(face)), CENTRED),
            Self::new("yee-q3", Implementation::Scalar(|face| Yee::Q3.limit(face)), CENTRED),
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
            Self::new("hybrid", Implementation::Hybrid, &[]).but("called TVD by its source, but it undershoots, from c = 0.5"),
            Self::tight(),
            Self::new("none", Implementation::Waves(OnWaves::new(Arc::new(Unlimited))), &[]).viscous().full_order(),
        ]
    }

    /// The limiter `tight`, which is for conservation laws alone.
    pub fn tight() -> Self {
        Self::new("tight", Implementation::Waves(OnWaves::tight()), &[])
    }

    /// Every named limiter of advection.
    pub fn all() -> Vec<Self> {
        Self::list().into_iter().filter(|limiter| !matches!(limiter.kind, Implementation::Waves(_))).collect()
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
        if let Implementation::Fct(fct) = &self.kind { Some(fct) } else { None }
    }

    /// How it acts on the waves of a system, if it is one for conservation laws.
    pub(crate) fn on_waves(&self) -> Option<OnWaves> {
        match &self.kind {
            Implementation::Generic { on_waves, .. } | Implementation::Waves(on_waves) => {
                Some(on_waves.clone())
            }
            &Implementation::Shi(shi) if !self.covers_diffusion => {
                Some(OnWaves { reach: 1, shi: Some(shi), ..Self::unlimited().on_waves()? })
            }
            _ => None,
        }
    }

    /// How it writes itself down, if it can be emitted.
    pub(crate) fn on_symbols(&self) -> Option<&OnSymbols> {
        if let Implementation::Generic { on_symbols, .. } = &self.kind { Some(on_symbols) } else { None }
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
        let name = text.trim().to_lowercase().replace(['_', ' '], "-");
        let all = Self::all();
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
