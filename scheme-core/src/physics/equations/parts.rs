//! What the built-in equations are made from.

use crate::base::{Real, Result, refuse};
use crate::physics::system::System;

/// An equation that [`System::named`] knows.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    pub(super) name: &'static str,
    pub(super) constants: &'static [(&'static str, f64)],
    /// From the number of dimensions, and a value for each constant.
    pub(super) build: fn(usize, &[f64]) -> Result<System>,
}

impl BuiltIn {
    /// The name, such as `shallow-water`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The names of its constants, with their defaults.
    pub fn constants(self) -> &'static [(&'static str, f64)] {
        self.constants
    }
}

pub(super) fn above(name: &str, value: f64, least: f64) -> Result<f64> {
    if value > least && value.is_finite() {
        return Ok(value);
    }
    refuse(format!("{name} is {value}; it must be a finite number above {least}"))
}

pub(super) fn no_such_dimension<T>(name: &str, dimensions: usize, most: usize) -> Result<T> {
    refuse(format!("{name} has no form in {dimensions} dimensions; use a grid of 1 to {most} axes"))
}

/// The first `N` of `names`.
pub(super) fn leading<const N: usize>(names: &[&'static str]) -> [&'static str; N] {
    std::array::from_fn(|k| names[k])
}

/// The vector whose only component is a 1 in place `k`.
#[inline(always)]
pub(super) fn unit<V: Real, const N: usize>(like: V, k: usize) -> [V; N] {
    let mut vector = [like.splat(0.0); N];
    vector[k] = like.splat(1.0);
    vector
}

/// Roe's weights for two densities, which go as their roots, and the densities' geometric mean.
#[inline(always)]
pub(super) fn roe_weights<V: Real>(left: V, right: V) -> ([V; 2], V) {
    let mean = (left * right).sqrt();
    let left = left + mean;
    let right = right + mean;
    let scale = mean.splat(1.0) / (left + right);
    ([left * scale, right * scale], mean)
}
