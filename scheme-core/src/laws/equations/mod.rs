//! The built-in equations. Those that have a velocity serve `N` components, and so any dimension.

mod acoustics;
mod burgers;
mod euler;
mod shallow_water;

use crate::Real;
pub(super) use acoustics::Acoustics;
pub(super) use burgers::Burgers;
pub(super) use euler::Euler;
pub(super) use shallow_water::ShallowWater;

/// The first `N` of `names`.
fn leading<const N: usize>(names: &[&'static str]) -> [&'static str; N] {
    std::array::from_fn(|k| names[k])
}

/// The vector whose only component is a 1 in place `k`.
#[inline(always)]
fn unit<V: Real, const N: usize>(like: V, k: usize) -> [V; N] {
    let mut vector = [like.splat(0.0); N];
    vector[k] = like.splat(1.0);
    vector
}

/// Roe's weights for two densities, which go as their roots, and the densities' geometric mean.
#[inline(always)]
fn roe_weights<V: Real>(left: V, right: V) -> ([V; 2], V) {
    let mean = (left * right).sqrt();
    let (left, right) = (left + mean, right + mean);
    let scale = mean.splat(1.0) / (left + right);
    ([left * scale, right * scale], mean)
}
