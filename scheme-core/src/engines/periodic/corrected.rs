//! One step of flux-corrected transport over any linear scheme.

use num_traits::{One, Zero};
use scheme_algebra::{FluxForm, Window};

use super::kernels::apply_flux;
use super::linear::LinearStep;
use super::ring::Ring;
use super::tiling::{Needs, TileStep};
use crate::base::aligned::Aligned;
use crate::base::{Extended, Float, Result, on_simd, refuse};
use crate::space::limiters::face::Bounds;
use crate::space::limiters::fct::{FctRule, limit_rows};
use crate::space::weights::constant::combined;

/// The `c + 2d` of a sub-step of the low order scheme, as in Steinle (1993).
const SUB_STEP: f64 = 0.8;
const MAX_SUB_STEPS: f64 = 400.0;

pub(crate) struct FctStep<T> {
    pub high: LinearStep<T>,
    pub low: LinearStep<T>,
    pub rule: FctRule,
    pub bounds: Option<Bounds>,
}

/// The flux of upwinding with centred diffusion, summed over sub-steps that are short enough to be positive.
fn upwind_flux(c: f64, d: f64) -> Result<Window<Extended>> {
    let length = c + 2.0 * d;
    if length > SUB_STEP * MAX_SUB_STEPS {
        return refuse(format!(
            "fct is limited to c + 2d <= {}; use a shorter step",
            SUB_STEP * MAX_SUB_STEPS
        ));
    }
    let share = Extended::from(if length <= 1.0 { 1.0 } else { SUB_STEP / length });
    let moved = |window: &Window<Extended>, by: i32| Window { first: window.first + by, ..window.clone() };
    let mut field = Window { first: 0, weights: vec![Extended::one()] };
    let mut total = Window { first: 0, weights: vec![Extended::zero()] };
    let mut left = Extended::one();
    while left > Extended::zero() {
        let part = left.clone().min(share.clone());
        let mut flux = combined(
            &Window { first: 0, weights: Vec::new() },
            &(part.clone() * (Extended::from(c) + d.into())),
            &field,
        );
        if d > 0.0 {
            flux = combined(&flux, &(part.clone() * (-d).into()), &moved(&field, 1));
        }
        field = combined(&combined(&field, &-Extended::one(), &flux), &Extended::one(), &moved(&flux, -1));
        total = combined(&total, &Extended::one(), &flux);
        left = left - part;
    }
    Ok(total)
}

/// A positive scheme that carries over the levels that `high` does: each is moved upwind to the new time.
pub(crate) fn upwind_form(high: &FluxForm<Extended>, c: f64, d: f64) -> Result<FluxForm<Extended>> {
    let nothing = Window { first: 0, weights: Vec::new() };
    let of_level = |(age, share): (usize, &Extended)| {
        let steps = if share.is_zero() { 0.0 } else { age as f64 + 1.0 };
        Ok(combined(&nothing, share, &upwind_flux(steps * c, steps * d)?))
    };
    let known = high.carry.iter().enumerate().map(of_level).collect::<Result<_>>()?;
    Ok(FluxForm { new: nothing, known, carry: high.carry.clone() })
}

impl<T: Float> TileStep<T> for FctStep<T> {
    fn needs(&self) -> Needs {
        let high = self.high.needs();
        let low = self.low.needs();
        Needs {
            ghosts: [0, 1].map(|side| high.ghosts[side].max(low.ghosts[side]).max(2)),
            reach: high
                .reach
                .zip(low.reach)
                .map(|(high, low)| [0, 1].map(|side| high[side].max(low[side]) + 2)),
            is_exact: high.is_exact && low.is_exact,
            scratch: 3,
        }
    }

    fn step(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>]) {
        let [phi, flux, low] = scratch else { unreachable!("three buffers were asked for") };
        levels.iter_mut().for_each(|level| ring.fill_ghosts(level));
        self.high.flux(ring, levels, phi);
        self.low.flux(ring, levels, flux);
        self.low.carried(ring, levels, low);
        apply_flux(ring, flux, low);
        on_simd!(ring.simd, _simd => ring.interior(phi).iter_mut().zip(ring.from(flux, 0)).for_each(|(high, &low)| *high -= low));
        ring.fill_ghosts(phi);
        ring.fill_ghosts(low);
        let inputs = [&**low, &levels[0], phi].map(|rows| ring.from(rows, -1));
        limit_rows(ring.simd, self.rule, inputs, None, ring.interior(flux));
        apply_flux(ring, flux, low);
        if let Some([least, most]) = self.bounds.map(|bounds| bounds.ends::<T>()) {
            on_simd!(ring.simd, _simd => low.iter_mut().for_each(|value| *value = value.max(least).min(most)));
        }
        levels.rotate_right(1);
        std::mem::swap(&mut levels[0], low);
    }
}
