//! The built-in equations. Those that have a velocity serve `N` components, and so any dimension.

pub(crate) mod acoustics;
pub(crate) mod burgers;
pub(crate) mod euler;
pub(crate) mod parts;
pub(crate) mod shallow_water;

use super::system::System;
use crate::base::{Result, refuse};
use parts::BuiltIn;

static ALL: &[BuiltIn] = &[burgers::ENTRY, acoustics::ENTRY, shallow_water::ENTRY, euler::ENTRY];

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
