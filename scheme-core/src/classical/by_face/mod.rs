//! Any declared scheme as a method.

pub(crate) mod step;

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_traits::Zero;
use scheme_algebra::{MAX_POINTS, Model, Rational};

use super::linear::LinearFlux;
use crate::base::{Error, Result, debug_by_fields, refuse};
use crate::grid::boundary::Boundary;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::fct::Fct;
use crate::space::limiters::fit::{Fitted, Target};
use crate::space::limiters::kernels::CompiledLimiter;
use crate::space::method::{Method, Step};
use crate::space::scheme::Scheme;
use crate::space::weights::per_face::FaceWeights;

/// A range of Courant numbers is tested at its ends and at this many points, less one, between them.
const SAMPLES: u32 = 8;

#[derive(Clone)]
enum Control {
    None,
    Limiter { limit: Arc<dyn CompiledLimiter>, covers_diffusion: bool },
    Fct(Fct),
}

/// A declared 1-D scheme, with its weights evaluated at each face's own Courant number.
///
/// The scheme may be explicit or implicit, and have any number of time levels. Mass is kept in any
/// flow, but **the order is not**: where the flow varies it is 2 for a scheme that is centred in
/// time, such as `ctcs4` or `leapfrog`, and otherwise 1. With FCT, or at an open boundary, it is 1.
///
/// Stability is checked face by face, as if the flow were constant. A scheme that does not damp can
/// still grow in a flow that jumps from one face to the next, as at a wall that it runs into. Use FCT there.
///
/// ```
/// use scheme_core::limiters::Fct;
/// use scheme_core::methods::{ByFace, Method};
///
/// let cn4_fct = ByFace::new(&"old = -1..=1, new = -1..=1".parse()?)?.limiter(Fct::default())?;
/// assert_eq!((cn4_fct.varying_order(), *cn4_fct.stable().end()), (1, f64::INFINITY));
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[derive(Clone)]
pub struct ByFace {
    scheme: Scheme,
    d: f64,
    control: Control,
    weights: Arc<FaceWeights>,
    /// Those of the low order scheme, if it is not upwinding.
    low: Option<Arc<FaceWeights>>,
    /// The upwind schemes that serve near an inflow.
    narrower: Arc<[FaceWeights]>,
    /// A scheme of two levels that takes the first steps of one with more.
    starter: Option<Arc<Self>>,
}

debug_by_fields!(ByFace: scheme, d);

/// `[c]` or `[c, d]`, as the scheme needs.
fn numbers(scheme: &Scheme, c: f64, d: f64) -> Result<Vec<Rational>> {
    match scheme.relation().model() {
        Model::Diffusion => scheme.exact_numbers(&[c, d]),
        _ if d == 0.0 => scheme.exact_numbers(&[c]),
        _ => refuse(
            "this scheme has no diffusion; use a declaration that says `diffusion`, as in `order = 4, diffusion`",
        ),
    }
}

fn weigh(scheme: &Scheme, d: f64) -> Result<Arc<FaceWeights>> {
    let exact = if d == 0.0 { Rational::zero() } else { numbers(scheme, 0.0, d)?.swap_remove(1) };
    FaceWeights::new(scheme, &exact).map(Arc::new)
}

impl ByFace {
    /// The scheme as it is.
    pub fn new(scheme: &Scheme) -> Result<Self> {
        Self::build(scheme, 0.0, Control::None)
    }

    /// With this diffusion number, for a scheme declared with `diffusion`. Nothing diffuses through an end.
    pub fn diffusion(self, d: f64) -> Result<Self> {
        Self::build(&self.scheme, d, self.control)
    }

    /// With [`Fct`], which is positive at any Courant number; or with another limiter, for an explicit
    /// scheme of two levels and Courant numbers up to 1. Give any diffusion first.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Result<Self> {
        let control = match limiter.into().fit(Target::Advection { scheme: &self.scheme, d: self.d })? {
            Fitted::Fct(fct) => Control::Fct(fct),
            Fitted::Local(kernels) => Control::Limiter { limit: kernels, covers_diffusion: self.d > 0.0 },
        };
        Self::build(&self.scheme, self.d, control)
    }

    fn build(scheme: &Scheme, d: f64, control: Control) -> Result<Self> {
        let weights = weigh(scheme, d)?;
        let low = match &control {
            Control::Limiter { .. } if !scheme.is_one_step() => {
                return refuse(
                    "this limiter needs an explicit scheme of two time levels; use fct, which serves any scheme",
                );
            }
            Control::Limiter { covers_diffusion: false, .. } if d > 0.0 => {
                return refuse("the limiter was fitted without diffusion; give the diffusion first");
            }
            Control::Fct(Fct { low: Some(low), .. }) if low.relation().depth() > 1 || weights.depth() > 1 => {
                return refuse(
                    "a low order scheme of your own needs two time levels in both schemes; use the default one",
                );
            }
            Control::Fct(Fct { low: Some(low), .. }) => Some(weigh(low, d)?),
            _ => None,
        };
        let behind = if scheme.is_one_step() && d == 0.0 { -weights.offsets.start() } else { 0 };
        let narrower =
            (0..behind.min(5)).map(|cell| FaceWeights::declare(&format!("order = {}", 2 * cell + 1)));
        let starter = || {
            let declaration = match (weights.is_implicit(), d > 0.0) {
                (false, false) => format!("order = {}", ((scheme.order() + 2) | 1).min(MAX_POINTS - 2)),
                _ => "space = -2..=2, time = trapezoidal, diffusion".into(),
            };
            Self::build(&declaration.parse()?, d, control.clone()).map(Arc::new)
        };
        let starter = (weights.depth() > 1).then(starter).transpose()?;
        Ok(Self {
            scheme: scheme.clone(),
            d,
            narrower: narrower.collect::<Result<_>>()?,
            control,
            weights,
            low,
            starter,
        })
    }

    /// Holds a low order scheme to the sufficient condition of Steinle (1993), section 5.2.
    fn check_positive(&self, low: &Scheme, c: f64) -> Result<()> {
        if low.is_positive_at(&numbers(low, c, self.d)?)? {
            return Ok(());
        }
        Err(Error::Unstable(format!(
            "the low order scheme is not positive at c = {c}; change the step, or use the default one"
        )))
    }
}

impl Method for ByFace {
    fn order(&self) -> usize {
        let most = match (&self.control, &self.starter) {
            (Control::None, None) => usize::MAX,
            // A few steps of the starter cost only its local error.
            (Control::None, Some(starter)) => starter.order() + 1,
            _ => 2,
        };
        self.scheme.order().min(most)
    }

    fn least_order(&self) -> Option<f64> {
        (!matches!(self.control, Control::None)).then(|| self.order() as f64 - 0.3)
    }

    fn varying_order(&self) -> usize {
        // Limiters take the squeezing of a smooth field for a ripple.
        self.order().min(1 + usize::from(self.weights.is_centred_in_time && self.least_order().is_none()))
    }

    fn stable(&self) -> RangeInclusive<f64> {
        match self.control {
            Control::Fct(_) => 0.0..=f64::INFINITY,
            Control::Limiter { .. } => 0.0..=1.0 - 2.0 * self.d,
            Control::None => {
                self.scheme.stable_interval().map_or(0.0..=0.0, |(low, high)| low.max(0.0)..=high)
            }
        }
    }

    fn check_speeds(&self, speeds: RangeInclusive<f64>) -> Result<()> {
        let least = *speeds.start();
        let most = *speeds.end();
        let count = if least < most { SAMPLES } else { 0 };
        let mut samples = (0..=count).map(|k| most - (most - least) * f64::from(k) / f64::from(SAMPLES));
        let scheme = &self.scheme;
        let d = self.d;
        match &self.control {
            Control::Fct(Fct { low: Some(low), .. }) => samples.try_for_each(|c| self.check_positive(low, c)),
            Control::None if scheme.allows_unstable => Ok(()),
            Control::None => {
                let lag = |c: f64| LinearFlux::lag(&self.weights, c);
                if samples.clone().any(|c| lag(c) != lag(most)) {
                    return Err(Error::Unstable(format!(
                        "the scheme is unstable where c passes a singular value between {least} and {most}; use fct or a shorter step, or allow unstable runs"
                    )));
                }
                let (low, high) = self.stable().into_inner();

                if d == 0.0
                    && (low < least || low == 0.0)
                    && most < high * (1.0 - crate::space::method::SLACK)
                    && most < 1e6
                {
                    return Ok(());
                }
                samples.try_for_each(|c| scheme.require_stable_at(&numbers(scheme, c, d)?))
            }
            _ => crate::space::method::check_within(speeds, self.stable()),
        }
    }

    fn carried(&self) -> usize {
        self.weights.depth() - 1
    }

    fn line_copies(&self) -> usize {
        let starter = self.starter.as_ref().map_or(0, |starter| starter.line_copies());
        16 + LinearFlux::copies(&self.weights) + self.low.as_deref().map_or(0, LinearFlux::copies) + starter
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        Ok(Box::new(step::ByFaceStep::new(self, cells, boundary)?))
    }
}
