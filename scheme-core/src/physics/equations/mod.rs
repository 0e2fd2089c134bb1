//! The built-in equations. Those that have a velocity serve `N` components, and so any dimension.

pub(crate) mod acoustics;
pub(crate) mod burgers;
pub(crate) mod euler;
pub(crate) mod shallow_water;

use super::system::System;
use crate::base::error::{Result, refuse};
use crate::base::number::Real;

static ALL: &[BuiltIn] = &[burgers::ENTRY, acoustics::ENTRY, shallow_water::ENTRY, euler::ENTRY];

/// An equation that [`System::named`] knows.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    name: &'static str,
    constants: &'static [(&'static str, f64)],
    /// From the number of dimensions, and a value for each constant.
    build: fn(usize, &[f64]) -> Result<System>,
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

impl System {
    /// The built-in equations.
    pub fn built_in() -> impl Iterator<Item = BuiltIn> {
        ALL.iter().copied()
    }

    /// A built-in equation by name. `constant` is asked for each of its constants; `None` is the default.
    pub fn named(name: &str, dimensions: usize, constant: &dyn Fn(&str) -> Option<f64>) -> Result<Self> {
        let Some(entry) = Self::built_in().find(|entry| entry.name == name) else {
            let known: Vec<_> = Self::built_in().map(BuiltIn::name).collect();
            return refuse(format!("unknown equation `{name}`; use {}", known.join(", ")));
        };
        let values = entry.constants.iter().map(|&(key, default)| constant(key).unwrap_or(default));
        (entry.build)(dimensions, &values.collect::<Vec<_>>())
    }
}

fn above(name: &str, value: f64, least: f64) -> Result<f64> {
    if value > least && value.is_finite() {
        return Ok(value);
    }
    refuse(format!("{name} is {value}; it must be a finite number above {least}"))
}

fn no_such_dimension<T>(name: &str, dimensions: usize, most: usize) -> Result<T> {
    refuse(format!("{name} has no form in {dimensions} dimensions; use a grid of 1 to {most} axes"))
}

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
