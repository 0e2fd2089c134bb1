//! `u_t + (u^2/2)_x = 0`, with the same flux along every axis.

use crate::Real;
use crate::laws::{Equation, Wave};

#[derive(Clone)]
pub(crate) struct Burgers;

impl Equation<1> for Burgers {
    const DIMENSIONS: usize = 3;

    fn names(&self) -> [&'static str; 1] {
        ["u"]
    }

    #[inline(always)]
    fn flux<V: Real>(&self, [u]: [V; 1]) -> [V; 1] {
        [u.splat(0.5) * u * u]
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
        [u; 2]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [Wave<V, 1>; 1] {
        [Wave::new(left.splat(0.5) * (left + right), right - left, [left.splat(1.0)])]
    }
}
