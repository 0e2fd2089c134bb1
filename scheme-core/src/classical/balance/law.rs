//! Scalar conservation laws, and their fluxes through faces.

use crate::base::{Result, zeros};
use crate::classical::line::{Padded, directed, fill};
use crate::grid::boundary::Boundary;
use crate::space::limiters::face::Face;
use crate::space::limiters::kernels::CompiledLimiter;
use crate::space::weights::correction::Correction;

/// Below this share of the values, a jump is mostly rounding, and a quotient by it noise.
const LEAST_JUMP: f64 = 1e-7;

/// The flux `f` of `u_t + f(u)_x = R`. A pair of closures, `f` and `f'`, is one.
pub trait ScalarLaw: Send + Sync {
    /// `f(u)`.
    fn flux(&self, u: f64) -> f64;

    /// `f'(u)`.
    fn speed(&self, u: f64) -> f64;
}

/// `f = a u`, with this `a`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear(pub f64);

impl ScalarLaw for Linear {
    fn flux(&self, u: f64) -> f64 {
        self.0 * u
    }

    fn speed(&self, _: f64) -> f64 {
        self.0
    }
}

/// `f = u^2/2`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Burgers;

impl ScalarLaw for Burgers {
    fn flux(&self, u: f64) -> f64 {
        u * u / 2.0
    }

    fn speed(&self, u: f64) -> f64 {
        u
    }
}

impl<F: Fn(f64) -> f64 + Send + Sync, A: Fn(f64) -> f64 + Send + Sync> ScalarLaw for (F, A) {
    fn flux(&self, u: f64) -> f64 {
        self.0(u)
    }

    fn speed(&self, u: f64) -> f64 {
        self.1(u)
    }
}

/// The speed of a jump between two states.
pub(super) fn secant(law: &dyn ScalarLaw, [left, right]: [f64; 2]) -> f64 {
    if (right - left).abs() <= (LEAST_JUMP * left.abs()).max(f64::MIN_POSITIVE / f64::EPSILON) {
        return law.speed((left + right) / 2.0);
    }
    (law.flux(right) - law.flux(left)) / (right - left)
}

/// The old field, and what each face sees of it. Fluxes and speeds are times `dt/dx`.
pub(super) struct LawFaces {
    pub boundary: Boundary,
    pub inflow: [Option<f64>; 2],
    pub ratio: f64,
    pub old: Padded,
    pub courant: Vec<f64>,
    pub flux: Vec<f64>,
}

impl LawFaces {
    pub fn new(cells: usize, boundary: Boundary) -> Result<Self> {
        let old = Padded::new(cells, 4, boundary)?;
        let courant = zeros(cells + 1)?;
        Ok(Self { boundary, inflow: [None; 2], ratio: 0.0, old, courant, flux: zeros(cells + 1)? })
    }

    pub fn load(&mut self, law: &dyn ScalarLaw, field: &[f64]) {
        self.old.load(field, self.inflow);
        fill(&mut self.courant, |face| self.ratio * secant(law, self.old.window(face)));
    }

    /// Sets the flux through each face but a wall.
    pub fn set_flux(&mut self, flux: impl Fn(&Self, usize) -> f64) {
        let last = self.flux.len() - 1;
        for face in 0..=last {
            let is_wall = self.boundary.is_closed() && (face == 0 || face == last);
            self.flux[face] = if is_wall { 0.0 } else { flux(self, face) };
        }
    }

    /// Roe's upwind flux, and a stencil's correction to it.
    pub fn stencil_flux(
        &self,
        law: &dyn ScalarLaw,
        stencil: Option<&Correction>,
        limit: Option<&dyn CompiledLimiter>,
        face: usize,
    ) -> f64 {
        let c = self.courant[face];
        let [left, right] = self.old.window(face);
        let back = law.speed(left);
        let forth = law.speed(right);
        if back < 0.0 && forth > 0.0 {
            // Upwinding would let a jump stand that should fan out. This is Harten, Lax and van Leer's flux.
            let share = forth / (forth - back);
            return self.ratio
                * (share * (law.flux(left) + back * (right - left)) + (1.0 - share) * law.flux(right));
        }
        let upwind = self.ratio * law.flux(if c < 0.0 { right } else { left });
        let Some(stencil) = stencil else { return upwind };
        let cells = self.flux.len() - 1;
        let direction = if c < 0.0 { -1 } else { 1 };
        // The speed and the jump, along this face's flow, of the face that is `m` further on.
        let wave = |m: i32| {
            let other = face as isize + direction * m as isize;
            if !self.boundary.is_periodic() && !(0..=cells as isize).contains(&other) {
                return (c.abs(), 0.0);
            }
            let other =
                if self.boundary.is_periodic() { other.rem_euclid(cells as isize) } else { other } as usize;
            (directed(self.courant[other], c).max(0.0), directed(self.old.jump(other), c))
        };
        let term = |m: i32| {
            let (speed, jump) = wave(m);
            stencil.weight(m, speed, 0.0) * jump
        };
        let correction = stencil.offsets().map(term).sum();
        let limited = |limit: &dyn CompiledLimiter| {
            // The room in the upwind cell is what the wave behind it leaves.
            let stays = 1.0 - wave(-1).0;
            limit.one_face(&Face { stays, ..Face::new(c.abs(), correction, self.old.jumps_along(face, c)) })
        };
        upwind + directed(limit.map_or(correction, limited), c)
    }
}
