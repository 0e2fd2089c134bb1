//! The settings of a run at constant velocity, and their checking.

use std::sync::Arc;

use scheme_algebra::rational::to_f64;
use scheme_algebra::{Model, Rational, Term};

use crate::base::threads::Machine;
use crate::base::{Result, SimdLevel};
use crate::physics::exact::linear::{Propagator, StepNumbers};
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::method::Method;
use crate::space::scheme::Scheme;

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Scheme(Scheme),
    Method(Arc<dyn Method>),
}

/// The settings from which a [`Stepper`](crate::Stepper) is built.
///
/// ```
/// use scheme_core::Plan;
///
/// let scheme = "old = -1..=1, diffusion".parse()?;
/// let mut line = [0.0f32, 1.0, 0.0, 0.0];
/// Plan::new(&scheme, 0.0).diffusion(0.25).threads(1).build(line.len())?.advance(&mut line, 1)?;
/// assert_eq!(line, [0.25, 0.5, 0.25, 0.0]);
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan {
    pub(super) subject: Subject,
    pub(super) numbers: StepNumbers,
    pub(super) courant_y: f64,
    pub(super) machine: Machine,
    pub(super) allows_unstable: bool,
    pub(super) limiter: Option<AnyLimiter>,
    pub(super) bounds: Option<Bounds>,
}

impl Plan {
    /// A run of `scheme` at the Courant number `c`, which may have either sign. If the scheme's equation
    /// has no `c`, this is its first number: `d` for heat, or `e` for dispersion.
    pub fn new(scheme: &Scheme, c: f64) -> Self {
        Self::of(Subject::Scheme(scheme.clone())).number(scheme.relation().model().leading_term(), c)
    }

    /// A run of a method that is not a declared scheme.
    pub fn for_method(method: Arc<dyn Method>, c: f64) -> Self {
        Self::of(Subject::Method(method)).courant(c)
    }

    fn of(subject: Subject) -> Self {
        let machine = Machine::default();
        Self {
            subject,
            numbers: StepNumbers::default(),
            courant_y: 0.0,
            machine,
            allows_unstable: false,
            limiter: None,
            bounds: None,
        }
    }

    pub(crate) fn with_numbers(self, numbers: StepNumbers) -> Self {
        Self { numbers, ..self }
    }

    fn number(mut self, term: Term, value: f64) -> Self {
        self.numbers[term] = value;
        self
    }

    /// The Courant number, which in two dimensions is that along x.
    pub fn courant(self, c: f64) -> Self {
        self.number(Term::Advection, c)
    }

    /// The Courant number along y, for a two-dimensional formula.
    pub fn courant_y(self, cy: f64) -> Self {
        Self { courant_y: cy, ..self }
    }

    /// The diffusion number `mu dt/dx^2`, for a scheme declared with `diffusion`, or whose equation has `u_xx`.
    pub fn diffusion(self, d: f64) -> Self {
        self.number(Term::Diffusion, d)
    }

    /// The dispersion number `b dt/dx^3`, of either sign, for a scheme whose equation has `u_xxx`.
    pub fn dispersion(self, e: f64) -> Self {
        self.number(Term::Dispersion, e)
    }

    /// The hyperdiffusion number `nu dt/dx^4`, for a scheme whose equation has `u_xxxx`.
    pub fn hyperdiffusion(self, f: f64) -> Self {
        self.number(Term::Hyperdiffusion, f)
    }

    /// All the numbers of a scheme in order, as in `[c, d]` or `[cx, cy]`.
    pub(crate) fn at(self, numbers: &[f64]) -> Self {
        match (self.model(), numbers) {
            (Model::Plane, &[cx, cy]) => self.courant(cx).courant_y(cy),
            (model, _) => Self { numbers: model.terms().zip(numbers.iter().copied()).collect(), ..self },
        }
    }

    pub(super) fn model(&self) -> Model {
        if let Subject::Scheme(scheme) = &self.subject { scheme.relation().model() } else { Model::Advection }
    }

    /// The Courant number along each axis.
    pub(super) fn courants(&self) -> [f64; 2] {
        [self.numbers[Term::Advection], self.courant_y]
    }

    /// The values of the model's variables.
    pub(super) fn model_numbers(&self) -> Vec<f64> {
        match self.model() {
            Model::Plane => self.courants().into(),
            model => model.terms().map(|term| self.numbers[term]).collect(),
        }
    }

    /// What the equation itself makes of a periodic 1-D field in so many steps. A wave starts from rest.
    #[doc(hidden)]
    pub fn solve_exactly(&self, field: &mut [f64], steps: f64) -> Result<()> {
        let numbers = self.numbers.times(steps);
        let mut propagator = Propagator::new(field.len())?;
        match self.model() {
            Model::Wave => propagator.oscillate(field, &[], numbers[Term::Advection]),
            _ => propagator.evolve(field, numbers),
        }
        Ok(())
    }

    /// The most threads to use. The default is those of rayon's current pool. The result is the
    /// same, bit for bit, for any number.
    pub fn threads(mut self, threads: usize) -> Self {
        self.machine.threads = Some(threads);
        self
    }

    /// The instruction set. The default is the widest.
    pub fn simd(mut self, level: SimdLevel) -> Self {
        self.machine.simd = level;
        self
    }

    /// The cells in one cache tile of an explicit scheme. The result is the same, bit for bit,
    /// for any number.
    pub fn tile_cells(mut self, cells: usize) -> Self {
        self.machine.tile_cells = Some(cells);
        self
    }

    /// A [`Limiter`](crate::limiters::Limiter), [`Fct`](crate::limiters::Fct), or one parsed from its name.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Self {
        Self { limiter: Some(limiter.into()), ..self }
    }

    /// A range that the field never leaves, not even by rounding. It applies after any limiter.
    pub fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// Runs the scheme as it stands even where it is unstable, and so takes no semi-Lagrangian steps.
    pub fn allow_unstable(self, allow: bool) -> Self {
        Self { allows_unstable: allow, ..self }
    }

    /// The limiter, or what stands in for one if there are only bounds.
    pub(super) fn limiting(&self) -> Option<AnyLimiter> {
        self.limiter.clone().or_else(|| self.bounds.map(|_| AnyLimiter::unlimited()))
    }

    /// The step as whole cells and the exact numbers that are left.
    pub(super) fn split_step(&self, scheme: &Scheme) -> Result<(f64, Vec<Rational>)> {
        let exact = scheme.exact_numbers(&self.model_numbers())?;
        Ok(if self.allows_unstable || scheme.allows_unstable {
            (0.0, exact)
        } else {
            scheme.split_step(&exact)
        })
    }

    /// Whether the step is beyond the CFL limit, and so is a flux-form semi-Lagrangian one, which shifts
    /// whole cells.
    pub fn is_long_step(&self) -> bool {
        matches!(&self.subject, Subject::Scheme(scheme) if self.split_step(scheme).is_ok_and(|(whole, _)| whole > 0.0))
    }

    /// Whether the step is a stable one, and short enough for the limiter.
    pub fn is_stable(&self) -> bool {
        match &self.subject {
            Subject::Scheme(scheme) => self.split_step(scheme).is_ok_and(|(_, exact)| {
                let c = to_f64(&exact[0]);
                let rest = if c > 1.0 { c.fract() } else { c };
                scheme.relation().is_stable_at(&exact)
                    && self.limiting().is_none_or(|limiter| {
                        limiter.check_step(scheme, rest, self.numbers[Term::Diffusion]).is_ok()
                    })
            }),
            Subject::Method(method) => method.stable().contains(&self.numbers[Term::Advection].abs()),
        }
    }

    /// The most memory that a run needs on a large grid, in copies of the field, the field included.
    pub fn field_copies(&self) -> usize {
        match &self.subject {
            Subject::Scheme(scheme) => match (scheme.relation(), scheme.relation().depth()) {
                (plane, depth) if plane.model() == Model::Plane => depth + if depth > 1 { 3 } else { 1 },
                (other, depth) if depth > 1 && !other.model().is_transport() => {
                    3 * depth + Propagator::COPIES
                }
                (explicit, depth) if explicit.is_explicit() => depth,
                (_, depth) => 3 * depth + if self.limiter.is_some() { 2 } else { 0 },
            },
            Subject::Method(method) => 3 + method.carried() + method.line_copies(),
        }
    }

    pub(super) fn order(&self) -> usize {
        match &self.subject {
            Subject::Scheme(scheme) => scheme.order(),
            Subject::Method(method) => method.order(),
        }
    }
}
