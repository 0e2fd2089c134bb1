//! The settings of a run at constant velocity, and their checking.

use std::sync::Arc;

use scheme_algebra::rational::to_f64;
use scheme_algebra::{Model, Point, Rational};

use super::advance::{Advance, Machine};
use super::method;
use super::plane::Plane;
use super::starter;
use super::stepper::Stepper;
use crate::base::error::{Result, refuse};
use crate::base::number::Float;
use crate::base::simd::SimdLevel;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::method::Method;
use crate::space::scheme::Scheme;

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Scheme(Scheme),
    Method(Arc<dyn Method>),
}

/// The settings from which a [`Stepper`] is built.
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
    pub(super) courant: [f64; 2],
    pub(super) diffusion: f64,
    pub(super) machine: Machine,
    pub(super) allows_unstable: bool,
    pub(super) limiter: Option<AnyLimiter>,
    pub(super) bounds: Option<Bounds>,
}

/// A sweep, and what is known of it.
pub struct Engine<T> {
    pub(super) sweep: Box<dyn Advance<T>>,
    /// The known time levels that it reads.
    pub(super) depth: usize,
    pub(super) may_blow_up: bool,
}

impl Plan {
    /// A run of `scheme` at the Courant number `c`, which may have either sign.
    pub fn new(scheme: &Scheme, c: f64) -> Self {
        Self::of(Subject::Scheme(scheme.clone()), c)
    }

    /// A run of a method that is not a declared scheme.
    pub fn for_method(method: Arc<dyn Method>, c: f64) -> Self {
        Self::of(Subject::Method(method), c)
    }

    fn of(subject: Subject, c: f64) -> Self {
        let machine = Machine::default();
        Self {
            subject,
            courant: [c, 0.0],
            diffusion: 0.0,
            machine,
            allows_unstable: false,
            limiter: None,
            bounds: None,
        }
    }

    /// The Courant number, which in two dimensions is that along x.
    pub fn courant(mut self, c: f64) -> Self {
        self.courant[0] = c;
        self
    }

    /// The Courant number along y, for a two-dimensional formula.
    pub fn courant_y(mut self, cy: f64) -> Self {
        self.courant[1] = cy;
        self
    }

    /// The diffusion number, for a scheme declared with `diffusion`.
    pub fn diffusion(self, d: f64) -> Self {
        Self { diffusion: d, ..self }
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

    /// Runs the scheme as it stands even where it is unstable, and so takes no long steps.
    pub fn allow_unstable(self, allow: bool) -> Self {
        Self { allows_unstable: allow, ..self }
    }

    /// The step as whole cells and the exact numbers that are left.
    fn split_step(&self, scheme: &Scheme) -> Result<(f64, Vec<Rational>)> {
        let model = scheme.relation().model();
        let numbers = [self.courant[0], if model == Model::Plane { self.courant[1] } else { self.diffusion }];
        let exact = scheme.exact_numbers(&numbers[..model.variables().len()])?;
        Ok(if self.allows_unstable || scheme.allows_unstable {
            (0.0, exact)
        } else {
            scheme.split_step(&exact)
        })
    }

    /// Whether the step is beyond the stable set, and is taken by shifting whole cells.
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
                    && self
                        .limiting()
                        .is_none_or(|limiter| limiter.check_step(scheme, rest, self.diffusion).is_ok())
            }),
            Subject::Method(method) => method.stable().contains(&self.courant[0].abs()),
        }
    }

    /// The most memory that a run needs on a large grid, in copies of the field, the field included.
    pub fn field_copies(&self) -> usize {
        match &self.subject {
            Subject::Scheme(scheme) => match (scheme.relation(), scheme.relation().depth()) {
                (plane, depth) if plane.model() == Model::Plane => depth + if depth > 1 { 3 } else { 1 },
                (explicit, depth) if explicit.is_explicit() => depth,
                (_, depth) => 3 * depth + if self.limiter.is_some() { 2 } else { 0 },
            },
            Subject::Method(method) => 3 + method.carried() + method.line_copies(),
        }
    }

    /// A stepper for a periodic line.
    pub fn build<T: Float>(&self, cells: usize) -> Result<Stepper<T>> {
        self.build_grid(&[cells])
    }

    /// A stepper for a periodic grid with these numbers of cells, x first. The field is stored
    /// with x varying fastest.
    pub fn build_grid<T: Float>(&self, shape: &[usize]) -> Result<Stepper<T>> {
        self.machine.check_grid(shape)?;
        let engine = T::engine(self, shape)?;
        let starter = (engine.depth > 1).then(|| starter::build(self, shape)).transpose()?;
        Stepper::new(self.clone(), shape, engine, starter)
    }

    pub(super) fn order(&self) -> usize {
        match &self.subject {
            Subject::Scheme(scheme) => scheme.order(),
            Subject::Method(method) => method.order(),
        }
    }

    /// The values of the model's variables, once the grid and the settings are seen to fit it.
    fn numbers(&self, model: Model, shape: &[usize]) -> Result<Vec<f64>> {
        let [cx, cy] = self.courant;
        match (model, shape.len()) {
            (Model::Plane, 2) | (Model::Advection, 1) if self.diffusion != 0.0 => refuse(
                "this scheme has no diffusion; use a declaration that says `diffusion`, as in `order = 4, diffusion`",
            ),
            (Model::Plane, 2) => Ok(vec![cx, cy]),
            (Model::Plane, _) => refuse("this scheme is two-dimensional; run it on a grid with two axes"),
            (_, axes) if axes != 1 || cy != 0.0 => refuse(
                "this scheme is one-dimensional; run it on a line, or use a formula in u[n,i,j] such as `lw_split`",
            ),
            (Model::Diffusion, _) => Ok(vec![cx, self.diffusion]),
            _ => Ok(vec![cx]),
        }
    }

    pub(crate) fn engine<T: Float>(&self, shape: &[usize]) -> Result<Engine<T>> {
        let scheme = match &self.subject {
            Subject::Scheme(scheme) => scheme,
            Subject::Method(_) if self.limiting().is_some() => {
                return refuse(
                    "this method is not a linear scheme, and takes no limiter or bounds; leave them out, or use a scheme such as upwind5",
                );
            }
            Subject::Method(method) => {
                let c = self.numbers(Model::Advection, shape)?[0];
                let sweep = method::sweep(&**method, c, shape[0], self.allows_unstable)?;
                return Ok(Engine { sweep, depth: 1, may_blow_up: true });
            }
        };
        let relation = scheme.relation();
        self.numbers(relation.model(), shape)?;
        let (whole, numbers) = self.split_step(scheme)?;
        let may_blow_up = self.allows_unstable || scheme.allows_unstable;
        if !may_blow_up {
            scheme.require_stable_at(&numbers)?;
        }
        let depth = relation.depth();
        let sweep: Box<dyn Advance<T>> = if let &[nx, ny] = shape {
            if !relation.is_explicit() {
                return refuse(
                    "an implicit two-dimensional formula can be derived but not run; use an explicit one",
                );
            }
            self.limiting().map(|limiter| limiter.fit(scheme, false)).transpose()?;
            let [sx, sy] = self.courant.map(|c| if c < 0.0 { -1 } else { 1 });
            let known = scheme.weights(&numbers)?.into_iter().filter(|(point, _)| point.level < 1);
            let mirrored = known.map(|(point, weight)| {
                (Point::in_plane(point.level, sx * point.x, sy * point.y), to_f64(&weight))
            });
            Box::new(Plane::new(mirrored.collect(), [nx, ny], self.machine)?)
        } else {
            self.line_sweep(scheme, whole, &numbers, shape[0])?
        };
        Ok(Engine { sweep, depth, may_blow_up })
    }
}
