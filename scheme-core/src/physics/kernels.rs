//! The passes that depend on the equation. Each is compiled for every precision and instruction set.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;

use super::equation::Equation;
use crate::base::pair::Pair;
use crate::base::simd::{MAX_LANES, lanes};
use crate::base::{Float, Lanes, Real, SimdLevel, by_precision, on_simd};
use crate::space::rows::{FaceRows, Pass, Row, starts};
use fearless_simd::prelude::*;

/// The speed of a cell: that of its fastest wave, plus `viscous` times [`Equation::diffusivity`].
#[derive(Clone, Copy)]
pub(crate) struct Speed {
    pub viscous: f64,
    /// A cell counts as unphysical unless the mean size of its slowest and fastest speeds is below this.
    pub limit: f64,
}

/// Each component of some cells, turned for the axis.
pub(crate) type Components<'a, T> = &'a dyn Fn(usize) -> &'a [T];

pub(crate) trait EquationPasses<T>: Send + Sync {
    /// The waves and the mean flux at `places`. The states on the right are `offset` places on.
    fn split(
        &self,
        pass: &Pass,
        sides: [&[Row<T>]; 2],
        offset: usize,
        places: Range<usize>,
        faces: &mut FaceRows<T>,
    );

    /// Adds the weighted waves to the fluxes.
    fn add_waves(&self, pass: &Pass, faces: &mut FaceRows<T>);

    /// Adds the viscous flux, times `scale`.
    fn add_viscous(&self, pass: &Pass, scale: f64, cells: &[Row<T>], fluxes: &mut [Row<T>]);

    /// Gives one face the flux of Rusanov, which keeps a state physical.
    fn fall_back(&self, pass: &Pass, face: usize, cells: &[Row<T>], fluxes: &mut [Row<T>]);

    /// The largest speed, or else the first cell that is not physical.
    fn survey(
        &self,
        simd: SimdLevel,
        axis: usize,
        cells: Components<'_, T>,
        speed: Speed,
    ) -> Result<f64, usize>;
}

/// An equation with its type erased.
pub(crate) trait CompiledEquation: EquationPasses<f32> + EquationPasses<f64> {
    fn to_primitive(&self, cell: &mut [f64]);
    fn to_conserved(&self, cell: &mut [f64]);
    fn wave_error(&self, left: &[f64], right: &[f64]) -> f64;
}

by_precision!(|physics: Arc<dyn CompiledEquation>| -> Arc<dyn EquationPasses<T>> { physics });

/// The equation along each axis.
pub(crate) struct AlongAxes<E, const N: usize>(pub [E; 3]);

fn array<const N: usize>(cell: &[f64]) -> [f64; N] {
    std::array::from_fn(|k| cell[k])
}

impl<E: Equation<N>, const N: usize> CompiledEquation for AlongAxes<E, N> {
    fn to_primitive(&self, cell: &mut [f64]) {
        cell.copy_from_slice(&self.0[0].primitive(array(cell)));
    }

    fn to_conserved(&self, cell: &mut [f64]) {
        cell.copy_from_slice(&self.0[0].conserved(array(cell)));
    }

    fn wave_error(&self, left: &[f64], right: &[f64]) -> f64 {
        let equation = &self.0[0];
        let left = array(left);
        let right = array(right);
        let waves = equation.waves(left, right);
        let from = equation.flux(left);
        let to = equation.flux(right);
        let error = |k: usize| {
            let jumps = waves.iter().map(|wave| wave.strength * wave.vector[k]);
            let carried = waves.iter().map(|wave| wave.speed * wave.strength * wave.vector[k]);
            (jumps.sum::<f64>() - (right[k] - left[k])).abs()
                + (carried.sum::<f64>() - (to[k] - from[k])).abs()
        };
        (0..N).map(error).sum()
    }
}

impl<E: Equation<N>, T: Float, const N: usize> EquationPasses<T> for AlongAxes<E, N> {
    fn split(
        &self,
        pass: &Pass,
        sides: [&[Row<T>]; 2],
        offset: usize,
        places: Range<usize>,
        faces: &mut FaceRows<T>,
    ) {
        let equation = &self.0[pass.axis];
        on_simd!(pass.simd, simd => split(simd, equation, pass, sides, offset, &places, faces));
        if pass.fixes_entropy && !E::IS_LINEAR {
            on_simd!(pass.simd, simd => {
                fix_entropy::<_, _, _, N, 0>(simd, equation, pass, sides, offset, &places, faces);
                if N > 1 {
                    fix_entropy::<_, _, _, N, 1>(simd, equation, pass, sides, offset, &places, faces);
                }
            });
        }
    }

    fn add_waves(&self, pass: &Pass, faces: &mut FaceRows<T>) {
        add_waves::<T, N>(pass, faces);
    }

    fn add_viscous(&self, pass: &Pass, scale: f64, cells: &[Row<T>], fluxes: &mut [Row<T>]) {
        let equation = &self.0[pass.axis];
        let cells = &cells[..N];
        let fluxes = &mut fluxes[..N];
        on_simd!(pass.simd, simd => for i in starts(&pass.faces, lanes::<_, T>(simd)) {
            let viscous = equation.viscous_flux(load(simd, cells, i), load(simd, cells, i + pass.stride));
            for (row, flux) in fluxes.iter_mut().zip(&viscous) {
                row.put(i, flux.times_plus(flux.splat(scale), row.at(simd, i)));
            }
        });
    }

    fn fall_back(&self, pass: &Pass, face: usize, cells: &[Row<T>], fluxes: &mut [Row<T>]) {
        let equation = &self.0[pass.axis];
        let [left, right] =
            [face, face + pass.stride].map(|i| std::array::from_fn(|k| cells[k].0[i].to_f64()));
        let speeds = [equation.speeds(left), equation.speeds(right)];
        let fastest = speeds.as_flattened().iter().fold(0.0, |most, speed| speed.abs().max(most));
        let from = equation.flux(left);
        let to = equation.flux(right);
        for (k, row) in fluxes.iter_mut().enumerate() {
            row.0[face] = T::from_f64(0.5 * pass.ratio * (from[k] + to[k] - fastest * (right[k] - left[k])));
        }
    }

    fn survey(
        &self,
        simd: SimdLevel,
        axis: usize,
        cells: Components<'_, T>,
        speed: Speed,
    ) -> Result<f64, usize> {
        let equation = &self.0[axis];
        let mut cells: [_; N] = std::array::from_fn(cells);
        let padded: [[T; MAX_LANES]; N];
        match cells[0].len() {
            0 => return Ok(0.0),
            MAX_LANES.. => {}
            count => {
                padded = cells.map(|values| std::array::from_fn(|lane| values[lane.min(count - 1)]));
                cells = padded.each_ref().map(|values| &values[..]);
            }
        }
        on_simd!(simd, simd => survey(simd, equation, cells, speed))
    }
}

#[inline(always)]
fn load<S: Simd, T: Float, const N: usize>(simd: S, rows: &[Row<T>], i: usize) -> [Lanes<S, T>; N] {
    let mut state = [rows[0].at(simd, i); N];
    for k in 1..N {
        state[k] = rows[k].at(simd, i);
    }
    state
}

/// `then` where the primitive variables that must be positive are so, and `otherwise` elsewhere.
#[inline(always)]
fn if_positive<E: Equation<N>, V: Real, const N: usize>(
    equation: &E,
    state: [V; N],
    mut then: V,
    otherwise: V,
) -> V {
    let primitive = equation.primitive(state);
    for &k in E::POSITIVE {
        then = then.splat(0.0).if_less(primitive[k], then, otherwise);
    }
    then
}

#[inline(always)]
fn split<S: Simd, T: Float, E: Equation<N>, const N: usize>(
    simd: S,
    equation: &E,
    pass: &Pass,
    [lefts, rights]: [&[Row<T>]; 2],
    offset: usize,
    places: &Range<usize>,
    faces: &mut FaceRows<T>,
) {
    let lefts = &lefts[..N];
    let rights = &rights[..N];
    let lanes = Lanes::<S, T>::LEN;
    let rows = &mut faces.waves[..N];
    let vectors = &mut faces.vectors[..N * N];
    let fluxes = &mut faces.fluxes[..N];
    let ratio = lefts[0].pair_at(simd, 0).splat(pass.ratio);
    let half_ratio = ratio * ratio.splat(0.5);
    for i in starts(places, 2 * lanes) {
        let mut left: [Pair<_>; N] = [ratio; N];
        let mut right = [ratio; N];
        for k in 0..N {
            (left[k], right[k]) = (lefts[k].pair_at(simd, i), rights[k].pair_at(simd, i + offset));
        }
        let waves = equation.waves(left, right);
        let from = equation.flux(left);
        let to = equation.flux(right);
        for k in 0..N {
            fluxes[k].put_pair(i, half_ratio * (from[k] + to[k]));
        }
        for w in 0..N {
            let courant = ratio * waves[w].speed;
            rows[w].courant.put_pair(i, courant);
            rows[w].viscosity.put_pair(i, courant.abs());
            rows[w].strength.put_pair(i, waves[w].strength);
            for k in 0..N {
                vectors[w * N + k].put_pair(i, waves[w].vector[k]);
            }
        }
    }
}

/// The entropy fix of Harten and Hyman, for the first (`END` = 0) or the last wave. It raises the
/// viscosity where the speeds on the wave's two sides point away from each other.
#[inline(always)]
fn fix_entropy<S: Simd, T: Float, E: Equation<N>, const N: usize, const END: usize>(
    simd: S,
    equation: &E,
    pass: &Pass,
    sides: [&[Row<T>]; 2],
    offset: usize,
    places: &Range<usize>,
    faces: &mut FaceRows<T>,
) {
    let w = END * (N - 1);
    let zero = Lanes::all(simd, T::default());
    let outers = &sides[END][..N];
    let wave = &mut faces.waves[w];
    let vector = &faces.vectors[w * N..][..N];
    let ratio = zero.splat(pass.ratio);
    let inward = zero.splat(if END == 0 { 1.0 } else { -1.0 });
    for i in starts(places, Lanes::<S, T>::LEN) {
        let outer = load(simd, outers, i + END * offset);
        let strength = inward * wave.strength.at(simd, i);
        let mut inner = outer;
        for k in 0..N {
            // A lone wave reaches the other side, exactly.
            inner[k] = if N == 1 {
                sides[1][0].at(simd, i + offset)
            } else {
                strength.times_plus(vector[k].at(simd, i), outer[k])
            };
        }
        let goes_in = inward * equation.speed_signs(inner)[END];
        if !zero.any_less(goes_in) {
            continue;
        }
        let spreads = zero.if_less(goes_in, -inward * equation.speed_signs(outer)[END], zero);
        if !zero.any_less(spreads) {
            continue;
        }
        let outside = ratio * equation.speeds(outer)[END];
        let inside = ratio * equation.speeds(inner)[END];
        let (low, high) = if END == 0 { (outside, inside) } else { (inside, outside) };
        let courant = wave.courant.at(simd, i);
        let plain = wave.viscosity.at(simd, i);
        let raised = (courant * (high + low) - zero.splat(2.0) * (high * low)) / (high - low);
        let raised = if_positive(equation, inner, low.if_less(high, raised.max(plain), plain), plain);
        wave.viscosity.put(i, zero.if_less(spreads, raised, plain));
    }
}

/// Equations of one size share this. The outer waves are added first, and nothing is fused, so that
/// mirrored data give mirrored results to the last bit.
#[inline(never)]
fn add_waves<T: Float, const N: usize>(pass: &Pass, faces: &mut FaceRows<T>) {
    let waves = &faces.waves[..N];
    let vectors = &faces.vectors[..N * N];
    let fluxes = &mut faces.fluxes[..N];
    on_simd!(pass.simd, simd => for i in starts(&pass.faces, lanes::<_, T>(simd)) {
        let mut weights = [waves[0].weight.at(simd, i); N];
        for w in 1..N {
            weights[w] = waves[w].weight.at(simd, i);
        }
        for k in 0..N {
            let mut sum = weights[0] * vectors[k].at(simd, i);
            for w in (1..N).rev() {
                sum = sum + weights[w] * vectors[w * N + k].at(simd, i);
            }
            fluxes[k].put(i, fluxes[k].at(simd, i) + sum);
        }
    });
}

/// The cells must fill at least one vector. The last vector overlaps the one before it.
#[inline(always)]
fn survey<S: Simd, T: Float, E: Equation<N>, const N: usize>(
    simd: S,
    equation: &E,
    mut cells: [&[T]; N],
    speed: Speed,
) -> Result<f64, usize> {
    let count = cells[0].len();
    let lanes = Lanes::<S, T>::LEN;
    let zero = Lanes::all(simd, T::default());
    assert!(count >= lanes);
    for component in &mut cells {
        *component = &component[..count];
    }
    let one = zero.splat(1.0);
    let limit = zero.splat(T::LIMIT);
    let viscous = zero.splat(speed.viscous);
    let speed_limit = zero.splat((2.0 * speed.limit).min(T::LIMIT));
    let mut fastest = zero;
    let mut previous = [zero.splat(f64::NAN); N];
    let mut next = 0;
    while next < count {
        let i = next.min(count - lanes);
        let mut state = [zero; N];
        next += lanes;
        for k in 0..N {
            state[k] = Lanes::load(simd, &cells[k][i..i + lanes]);
        }

        let mut repeats = state[0].0.simd_eq(previous[0].0);
        for k in 1..N {
            repeats = state[k].0.simd_eq(previous[k].0) & repeats;
        }
        if repeats.all_true() {
            continue;
        }
        let [low, high] = equation.speeds(state);
        let mut is_physical = (high.abs() + low.abs()).if_less(speed_limit, one, zero);
        let speed = equation.diffusivity(state).times_plus(viscous, high.abs().max(low.abs()));
        fastest = fastest.max(speed);
        previous = state;
        for value in &state {
            is_physical = value.abs().if_less(limit, is_physical, zero);
        }
        is_physical = if_positive(equation, state, is_physical, zero);
        if is_physical.any_less(one) {
            return Err(i + spilled(is_physical).iter().take_while(|&&lane| lane != T::default()).count());
        }
    }
    Ok(spilled(fastest).iter().fold(0.0, |most, lane| lane.to_f64().max(most)))
}

/// The lanes, followed by zeros.
#[inline(always)]
fn spilled<S: Simd, T: Float>(vector: Lanes<S, T>) -> [T; MAX_LANES] {
    let mut lanes = [T::default(); MAX_LANES];
    vector.store(&mut lanes);
    lanes
}
