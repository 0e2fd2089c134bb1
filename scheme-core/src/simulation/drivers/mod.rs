//! Each engine, as a simulation drives it: what it is built from, and what it is given in a step.

mod balance;
mod characteristics;
pub(super) mod faces;
mod halos;
mod inflow;
pub(super) mod laws;
mod periodic;
mod reference;
mod transport;

use super::diagnostics::Diagnostics;
use super::engine::Engine;
use super::growth::Invariant;
use super::problem::Problem;
use super::space_method::Family;
use crate::base::{Float, Result, refuse};
use crate::time::clock::Stride;
use crate::time::step::Pace;

/// A change to one time level of a field.
pub(super) type LevelChange<'a> = &'a mut dyn FnMut(&mut [f64]) -> Result<()>;

/// Takes the advection stage of steps, for one variable or for several.
pub(super) trait Driver<T> {
    /// The usual step, or the first.
    fn dt(&self) -> f64;

    fn advance(&mut self, fields: &mut [T], stride: Stride) -> Result<()>;

    /// Adds its Courant number, and what else it has to say.
    fn report(&self, diagnostics: &mut Diagnostics);

    /// The first of `dt` and shorter steps that can be taken at this time.
    fn working_step(&mut self, _time: f64, dt: f64) -> Result<f64> {
        Ok(dt)
    }

    /// The longest step, up to `dt`, in which diffusion keeps up with what the flow piles up.
    fn step_for_diffusion(&mut self, dt: f64) -> Result<f64> {
        Ok(dt)
    }

    /// What must be watched, unless the method is known to keep it.
    fn invariant(&self) -> Option<Invariant> {
        None
    }

    /// Refuses what the other stages have left of the fields, at the end of a step.
    fn check(&mut self, _fields: &[T], _time: f64) -> Result<()> {
        Ok(())
    }

    /// Does to its earlier time levels what another stage has done to the field.
    fn on_earlier_levels(&mut self, _change: LevelChange) -> Result<()> {
        Ok(())
    }

    /// What it remembers between steps. It is always the same number of arrays.
    fn memory(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    fn remember(&mut self, _memory: &[Vec<f64>]) -> Result<()> {
        Ok(())
    }
}

pub(super) type BoxedDriver<'a, T> = Box<dyn Driver<T> + 'a>;

/// How a driver finds its step.
#[derive(Clone, Copy)]
pub(super) struct StepRule {
    pub pace: Pace,
    /// The time at which the velocity is looked at.
    pub time: f64,
}

/// The drivers of any engine but that of conservation laws: one for each variable, or one for all.
pub(super) fn build<'a, T: Float>(
    problem: &'a Problem,
    engine: Engine,
    state: &[T],
    rule: StepRule,
) -> Result<Vec<BoxedDriver<'a, T>>> {
    let doubles = T::as_doubles(state);
    let driver = |variable: usize| -> Result<BoxedDriver<'a, T>> {
        Ok(match (engine, &problem.space.family, doubles, problem.recipe()?) {
            (Engine::Periodic, ..) => Box::new(periodic::PeriodicDriver::new(problem, rule.pace)?),
            (Engine::Transport, Family::Stencil(scheme), ..) => {
                Box::new(transport::TransportDriver::new(problem, scheme, rule)?)
            }
            (_, _, None, _) => {
                return refuse(
                    "this method, or this scheme in such a flow or grid, runs only in f64; use that precision, or a scheme such as upwind5",
                );
            }
            (_, _, Some(state), Some(recipe)) => {
                Box::new(InDoubles(balance::BalanceDriver::new(problem, recipe, variable, state, rule.pace)?))
            }
            (_, &Family::Characteristics(method), Some(state), _) => Box::new(InDoubles(
                characteristics::CharacteristicsDriver::new(problem, method, variable, state, rule)?,
            )),
            _ => Box::new(InDoubles(reference::ReferenceDriver::new(problem, variable, rule)?)),
        })
    };
    (0..if engine == Engine::Transport { 1 } else { problem.variables() }).map(driver).collect()
}

/// Lets a driver that works in `f64` alone stand where the type of the field is a parameter.
struct InDoubles<D>(D);

impl<T: Float, D: Driver<f64>> Driver<T> for InDoubles<D> {
    fn dt(&self) -> f64 {
        self.0.dt()
    }

    fn advance(&mut self, fields: &mut [T], stride: Stride) -> Result<()> {
        self.0.advance(T::as_doubles_mut(fields).expect("it is built only for f64"), stride)
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        self.0.report(diagnostics);
    }

    fn invariant(&self) -> Option<Invariant> {
        self.0.invariant()
    }

    fn on_earlier_levels(&mut self, change: LevelChange) -> Result<()> {
        self.0.on_earlier_levels(change)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.0.memory()
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.0.remember(memory)
    }
}
