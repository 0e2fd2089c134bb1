//! One step of flux-corrected transport over any linear scheme.

use fearless_simd::Simd;
use num_traits::{One, Zero};
use scheme_algebra::{FluxForm, Window};

use super::kernels::apply_flux;
use super::linear::{Linear, combined};
use super::ring::{Ring, Rows};
use super::tiling::{Needs, TileStep};
use crate::base::error::{Result, refuse};
use crate::base::extended::Extended;
use crate::base::number::{Float, Real};
use crate::base::simd::{Lanes, SimdLevel, on_simd};
use crate::space::limiters::face::Bounds;
use crate::space::limiters::fct::{Around, FctRule};

/// The `c + 2d` of a sub-step of the low order scheme, as in Steinle (1993).
const SUB_STEP: f64 = 0.8;
const MAX_SUB_STEPS: f64 = 400.0;

pub(crate) struct Corrected<T> {
    pub high: Linear<T>,
    pub low: Linear<T>,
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
    let (mut total, mut left) = (Window { first: 0, weights: vec![Extended::zero()] }, Extended::one());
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
        (total, left) = (combined(&total, &Extended::one(), &flux), left - part);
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

impl<T: Float> TileStep<T> for Corrected<T> {
    fn needs(&self) -> Needs {
        let (high, low) = (self.high.needs(), self.low.needs());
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

    fn step(&self, ring: &Ring, levels: &mut [Rows<T>], scratch: &mut [Rows<T>]) {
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

/// The new volumes of a varying flow, from the cell behind the first face, and its mask, from one before.
pub(crate) type Geometry<'a, T> = (&'a [T], Option<&'a [T]>);

/// Limits `phi` at each face of `out`. The low order values, the old ones and `phi` start one row
/// before the cell behind the first face. With a geometry the result is added to `out`.
pub(crate) fn limit_rows<T: Float>(
    level: SimdLevel,
    rule: FctRule,
    inputs: [&[T]; 3],
    geometry: Option<Geometry<T>>,
    out: &mut [T],
) {
    match (rule, geometry) {
        // Spelt out, so that the usual case has a loop of its own.
        (FctRule::Steinle, None) => on_simd!(level, simd => limit(simd, FctRule::Steinle, inputs, None, out)),
        _ => on_simd!(level, simd => limit(simd, rule, inputs, geometry, out)),
    }
}

#[inline(always)]
fn limit<S: Simd, T: Float>(
    simd: S,
    rule: FctRule,
    [low, old, phi]: [&[T]; 3],
    geometry: Option<Geometry<T>>,
    out: &mut [T],
) {
    let one = Lanes::all(simd, T::from_f64(1.0));
    for (face, out) in out.chunks_exact_mut(Lanes::<S, T>::LEN).enumerate() {
        let (low, old, phi) =
            (Lanes::rows(simd, low, face), Lanes::rows(simd, old, face), Lanes::rows(simd, phi, face));
        let mut around = Around { low, old, phi, volumes: [one; 2] };
        let Some((volumes, wet)) = geometry else {
            rule.limit(&around).store(out);
            continue;
        };
        around.volumes = Lanes::rows(simd, volumes, face);
        if let Some(wet) = wet {
            for (outer, inner) in [(0, 1), (3, 2)] {
                let wet = Lanes::row(simd, wet, face + outer);
                around.low[outer] = wet.if_less(one, low[inner], low[outer]);
                around.old[outer] = wet.if_less(one, old[inner], old[outer]);
            }
        }
        (Lanes::load(simd, out) + rule.limit(&around)).store(out);
    }
}
