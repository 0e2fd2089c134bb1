//! `u_t + (u^2/2)_x = 0`, with the same flux along every axis.

use super::parts::BuiltIn;
use crate::base::Real;
use crate::physics::equation::{Equation, Wave};
use crate::physics::system::{KnownLaw, System};

pub(crate) const ENTRY: BuiltIn =
    BuiltIn { name: "burgers", constants: &[], build: |_, _| Ok(System::burgers()) };

impl System {
    /// `u_t + (u^2/2)_x + (u^2/2)_y + ... = 0`, on any number of axes.
    #[inline(never)]
    pub fn burgers() -> Self {
        Self::new(ENTRY.name, InviscidBurgers).known_as(KnownLaw::Burgers)
    }
}

#[derive(Clone)]
struct InviscidBurgers;

impl Equation<1> for InviscidBurgers {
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
