//! A scalar law with a source in 1-D, by the methods of Hudson's dissertation.

pub(crate) mod law;
pub(crate) mod recipe;
pub(crate) mod updates;

use std::fmt;
use std::sync::Arc;

use crate::base::checks::{check_inflow, check_saved, check_step, check_values};
use crate::base::{Error, Result, refuse, zeros};
use crate::classical::strang::Strang;
use crate::grid::boundary::Boundary;
use crate::physics::source::{Source, Stiffness, lost};
use crate::space::method::SLACK;
use law::ScalarLaw;
use recipe::{Recipe, Treatment};
use updates::Updates;

/// Solves `u_t + f(u)_x = R(x, t, u)` on a uniform 1-D grid, in `f64`.
///
/// Beyond an open boundary lies the end's own value, unless an [inflow](Self::set_inflow) is given.
/// MacCormack's method and MPDATA have no entropy fix, so they can keep a jump that should fan out.
///
/// ```
/// use std::sync::Arc;
/// use scheme_core::Boundary;
/// use scheme_core::sources::{Balance, Burgers, Recipe, Treatment};
///
/// let recipe = "maccormack_q2".parse::<Recipe>()?.treatment(Treatment::SemiImplicit)?;
/// let growth = Arc::new(|_: [f64; 3], t: f64, _: f64| 2.0 * t);
/// let mut balance = Balance::new(&recipe, Arc::new(Burgers), growth, 8, [0.0, 0.125], Boundary::Periodic)?;
/// let mut line = [0.0; 8];
/// balance.step(&mut line, 0.0, 0.5)?;
/// assert_eq!(line, [0.25; 8]);
/// # Ok::<(), scheme_core::Error>(())
/// ```
pub struct Balance {
    updates: Updates,
    strang: Strang,
    spacing: f64,
    inflow: [Option<f64>; 2],
    allows_unstable: bool,
    work: Vec<f64>,
}

impl fmt::Debug for Balance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Balance").field("recipe", &self.updates.recipe).finish_non_exhaustive()
    }
}

impl Balance {
    /// For `cells` points, of which the first is at `first` and the rest `spacing` apart.
    pub fn new(
        recipe: &Recipe,
        law: Arc<dyn ScalarLaw>,
        source: Arc<dyn Source>,
        cells: usize,
        [first, spacing]: [f64; 2],
        boundary: Boundary,
    ) -> Result<Self> {
        if !(first.is_finite() && spacing.is_finite() && spacing > 0.0) {
            return refuse(format!(
                "the points start at {first} and are {spacing} apart; give finite numbers, the second above 0"
            ));
        }
        let mut nodes = zeros(cells)?;
        super::line::fill(&mut nodes, |cell| first + cell as f64 * spacing);
        Ok(Self {
            strang: Strang::new(source.clone(), &[&nodes])?.threads(1),
            updates: Updates::new(recipe, law, source, nodes, spacing, boundary)?,
            spacing,
            inflow: [None; 2],
            allows_unstable: false,
            work: zeros(cells)?,
        })
    }

    /// Runs even beyond [`Recipe::most_courant`].
    #[must_use]
    pub fn allow_unstable(self, allow: bool) -> Self {
        Self { allows_unstable: allow, ..self }
    }

    /// Sets the values beyond the lower and the upper open boundary. Each is used while its wave speed
    /// points into the line.
    pub fn set_inflow(&mut self, inflow: [Option<f64>; 2]) -> Result<()> {
        check_inflow(inflow)?;
        let enters = |side: usize, inward: f64| {
            let is_open = self.updates.faces.boundary.is_open();
            inflow[side].filter(|&value| is_open && inward * self.updates.law.speed(value) > 0.0)
        };
        self.inflow = [enters(0, 1.0), enters(1, -1.0)];
        Ok(())
    }

    /// The largest wave speed of a field and the inflow. Times `dt/dx`, it is the Courant number.
    pub fn largest_speed(&self, field: &[f64]) -> f64 {
        let speeds =
            field.iter().chain(self.inflow.iter().flatten()).map(|&u| self.updates.law.speed(u).abs());
        speeds.max_by(f64::total_cmp).unwrap_or(0.0)
    }

    /// Takes the step from `time` to `time + dt`. If it fails, the field and the state are as they were.
    pub fn step(&mut self, field: &mut [f64], time: f64, dt: f64) -> Result<Stiffness> {
        if field.len() != self.work.len() {
            return refuse(format!(
                "the field has {} cells and the stepper {}; make them agree",
                field.len(),
                self.work.len()
            ));
        }
        check_step(time, dt)?;
        check_values(field)?;
        let courant = self.largest_speed(field) * dt / self.spacing;
        let most = self.updates.recipe.most_courant();
        if !courant.is_finite() || courant > most * (1.0 + SLACK) && !self.allows_unstable {
            return Err(Error::Unstable(format!(
                "the method is unstable at c = {courant}, which is reached at t = {time}: its stable set is [0, {most}]; use a shorter step, or allow unstable runs"
            )));
        }
        let is_split = self.updates.recipe.treatment == Treatment::Strang;
        let mut stiffness = Stiffness(0.0);
        self.work.copy_from_slice(field);
        if is_split {
            stiffness = self.strang.before(&mut self.work, time, dt)?;
        }
        stiffness = stiffness.max(self.updates.run(&mut self.work, self.inflow, time, dt)?);
        if let Err(Error::Data { cell, .. }) = check_values(&self.work) {
            return Err(lost(time + dt, cell));
        }
        if is_split {
            stiffness = stiffness.max(self.strang.after(&mut self.work, time, dt)?);
        }
        field.copy_from_slice(&self.work);
        std::mem::swap(&mut self.updates.trend, &mut self.updates.next_trend);
        Ok(stiffness)
    }

    /// All that it remembers between steps. Only MPDATA remembers anything.
    pub fn state(&self) -> Vec<f64> {
        self.updates.trend.clone()
    }

    /// Takes back a [`Self::state`] of the same method and line. The run then goes on bit for bit.
    pub fn restore(&mut self, state: &[f64]) -> Result<()> {
        check_saved(state, self.updates.trend.len())?;
        self.updates.trend.copy_from_slice(state);
        Ok(())
    }
}
