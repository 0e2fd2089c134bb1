//! The stable region of a scheme that has several numbers or a parameter, as cuts through it.

use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{IntervalSet, Model, Var};

use super::Derivation;

/// The stable values of one number, where another number or a parameter is held at a value. Any others are 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StabilityCut {
    /// The number whose stable values these are.
    pub free: Var,
    /// What is held.
    pub held: Var,
    /// Where it is held.
    pub at: f64,
    /// The stable values.
    pub set: IntervalSet,
}

impl Derivation {
    /// Cuts through the stable region of a one-dimensional scheme. With several numbers, each is found at some values
    /// of the first. With one parameter, the first number is found at some values of it, from 0 to 1.
    pub fn stability_cuts(&self) -> Vec<StabilityCut> {
        let model = self.relation.model();
        let Some((&first, others)) = model.variables().split_first().filter(|_| model != Model::Plane) else {
            return Vec::new();
        };
        match self.parameters[..] {
            [] => {
                let sixteenths: &[i64] = match (model, first) {
                    (Model::Diffusion, _) => &[0, 4, 8, 12, 16, 24, 32],
                    (_, Var::C) => &[0, 4, 8, 12, 16],
                    _ => &[0, 1, 2, 4, 8],
                };
                let cut = |free: Var, sixteenths: i64| {
                    let at = ratio(sixteenths, 16);
                    StabilityCut {
                        free,
                        held: first,
                        at: to_f64(&at),
                        set: self.relation.stable_values_of(free, &[at]),
                    }
                };
                others.iter().flat_map(|&free| sixteenths.iter().map(move |&at| cut(free, at))).collect()
            }
            [held] => {
                let cut = |quarters: i64| {
                    let at = ratio(quarters, 4);
                    let set = self.relation.with_value(held, &at).ok()?.stable_set();
                    Some(StabilityCut { free: first, held, at: to_f64(&at), set })
                };
                (0..=4).filter_map(cut).collect()
            }
            _ => Vec::new(),
        }
    }
}
