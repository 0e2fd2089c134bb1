//! A method on a uniform grid of one to three dimensions, one axis after another.

pub(crate) mod accuracy;
pub(crate) mod axis;

use std::sync::Arc;

use crate::base::checks::{check_saved, check_values, saved_count};
use crate::base::{Error, Float, Result, debug_by_fields, refuse, zeros};
use crate::grid::boundary::{Boundary, Budget};
use crate::space::method::Method;
use crate::time::splitting::alternating;
use axis::AxisSweep;

/// Solves `u_t + div(w u) = 0` with a [`Method`], by sweeps whose order is reversed every step.
///
/// Mass is kept. Each sweep squeezes the field along its own axis, so in a flow with no divergence
/// a constant stays so only to the order of the method, and of a method's bounds only the sign is kept.
///
/// ```
/// use std::sync::Arc;
/// use scheme_core::Boundary;
/// use scheme_core::methods::{Mpdata, Split};
///
/// let mut split = Split::new(Arc::new(Mpdata::HUDSON), &[4, 2], &[Boundary::Open, Boundary::Wall])?;
/// let mut field = [0.0; 8];
/// let along_x = [0.5; 5 * 2];
/// let along_y = [0.0; 4 * 3];
/// let crossed = split.step(&mut field, &[&along_x, &along_y], &|_, _, _| 1.0)?;
/// assert_eq!((crossed.inflow, field.iter().sum()), (1.0, 1.0));
/// # Ok::<(), scheme_core::Error>(())
/// ```
pub struct Split {
    method: Arc<dyn Method>,
    axes: Vec<AxisSweep>,
    cells: usize,
    allows_unstable: bool,
    /// A method with no Courant limit is implicit or takes sub-steps, so it cannot overdraw a cell.
    may_overdraw: bool,
    /// The sizes of Courant number that are known to be stable.
    checked: Option<(f64, f64)>,
    is_reversed: bool,
    age: u64,
    /// A method's further fields for each axis, and those of each of them for the other axes.
    carried: Vec<f64>,
    /// The field and then `carried`, during a step.
    work: Vec<f64>,
}

debug_by_fields!(Split: method);

impl Split {
    /// For a grid with these numbers of cells and these ends, x first. In the field x varies fastest.
    pub fn new(method: Arc<dyn Method>, shape: &[usize], boundaries: &[Boundary]) -> Result<Self> {
        if !(1..=3).contains(&shape.len()) || boundaries.len() != shape.len() {
            return refuse(format!(
                "the grid has {} axes and {} boundaries; give one to three axes, and a boundary for each",
                shape.len(),
                boundaries.len()
            ));
        }
        let fields = 1 + method.carried();
        let axes = shape.len();
        let cells = shape.iter().fold(1usize, |product, &count| product.saturating_mul(count));
        if cells == 0 {
            return refuse("there are no cells; give at least one along each axis");
        }
        let work = zeros(cells.saturating_mul(fields.pow(axes as u32)))?;
        let axis = |axis| AxisSweep::new(&*method, shape, axis, boundaries[axis]);
        Ok(Self {
            axes: (0..axes).map(axis).collect::<Result<_>>()?,
            carried: zeros(work.len() - cells)?,
            may_overdraw: method.stable().end().is_finite(),
            method,
            cells,
            allows_unstable: false,
            checked: None,
            is_reversed: false,
            age: 0,
            work,
        })
    }

    /// Runs even where the method is unstable.
    #[must_use]
    pub fn allow_unstable(self, allow: bool) -> Self {
        Self { allows_unstable: allow, ..self }
    }

    /// Takes one step in place, and gives what crossed the open boundaries, with a cell's volume as 1. If
    /// it fails, the field and this stepper's state are as they were.
    ///
    /// `courant[axis]` holds each face's signed Courant number at the middle of the step. It is stored
    /// like the field, but is one longer along its own axis. A wall's are taken as 0, and on a periodic
    /// axis the first face's serves for the last too, which is the same face.
    ///
    /// `inflow(axis, side, line)` is asked for the value that enters a line at its lower (0) or upper
    /// (1) open boundary. Lines are numbered like the cells of the grid without that axis.
    pub fn step(
        &mut self,
        field: &mut [f64],
        courant: &[&[f64]],
        inflow: &dyn Fn(usize, usize, usize) -> f64,
    ) -> Result<Budget> {
        self.check(field, courant)?;
        let cells = self.cells;
        let count = self.axes.len();
        self.work[..cells].copy_from_slice(field);
        self.work[cells..].copy_from_slice(&self.carried);
        let mut crossed = Budget::default();
        for index in alternating(count, self.is_reversed.into()) {
            let entering = |side, line| {
                let value = inflow(index, side, line);
                if check_values(&[value]).is_err() {
                    return refuse(format!(
                        "the inflow value is {value:e}; it must be finite and at most {:.1e} in size",
                        f64::LIMIT
                    ));
                }
                let refused = |_| {
                    Error::Setting(format!(
                        "this method cannot advect an inflow value of {value:e}; change one of them"
                    ))
                };
                self.method.check_data(&[value]).map(|()| value).map_err(refused)
            };
            self.axes[index].sweep(&mut self.work, courant[index], &entering, self.age, &mut crossed)?;
        }
        if let Err(Error::Data { cell, .. }) = check_values(&self.work) {
            return Err(Error::BlewUp(cell % cells));
        }
        if !self.carried.is_empty() && self.axes.iter().any(|axis| axis.boundary.is_open()) {
            // What left in one step's flux is missed from the field only over the next few.
            crossed.outflow =
                crossed.inflow + field.iter().zip(&self.work).map(|(old, new)| old - new).sum::<f64>();
        }
        field.copy_from_slice(&self.work[..cells]);
        self.carried.copy_from_slice(&self.work[cells..]);
        self.age += 1;
        self.is_reversed = !self.is_reversed;
        Ok(crossed)
    }

    fn check(&mut self, field: &[f64], courant: &[&[f64]]) -> Result<()> {
        if field.len() != self.cells || courant.len() != self.axes.len() {
            return refuse(format!(
                "the field has {} cells and the flow {} axes, but the grid has {} and {}; make them agree",
                field.len(),
                courant.len(),
                self.cells,
                self.axes.len()
            ));
        }
        check_values(field)?;
        // An unstable run may leave the range of data that the method is meant for.
        if self.age == 0 || !self.allows_unstable {
            self.method.check_data(field)?;
        }
        let most_drained = if self.may_overdraw && !self.allows_unstable { 1.0 } else { f64::INFINITY };
        for (axis, courant) in self.axes.iter_mut().zip(courant) {
            let (least, most) = axis.survey(courant, most_drained)?;
            let is_known = self.checked.is_some_and(|(low, high)| low <= least && most <= high);
            if !is_known && !self.allows_unstable && least <= most {
                self.method.check_speeds(least..=most)?;
                let touching = self.checked.filter(|&(low, high)| low <= most && least <= high);
                self.checked =
                    Some(touching.map_or((least, most), |(low, high)| (low.min(least), high.max(most))));
            }
        }
        Ok(())
    }

    /// The further fields that the method keeps, such as earlier time levels. Whatever else is done
    /// to the field between steps, such as a source or a filter, must be done to each of them too.
    pub fn carried_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let count = if self.age == 0 { 0 } else { usize::MAX };
        self.carried.chunks_mut(self.cells).take(count)
    }

    /// Drops earlier time levels and the like, so that the next step starts from the field alone.
    /// Call it when the length of the step changes.
    pub fn forget(&mut self) {
        self.age = 0;
    }

    /// All that it remembers between steps.
    pub fn state(&self) -> Vec<f64> {
        [&[f64::from(self.is_reversed), self.age as f64], &self.carried[..]].concat()
    }

    /// Takes back a [`Self::state`] of the same method and grid. The run then goes on bit for bit.
    pub fn restore(&mut self, state: &[f64]) -> Result<()> {
        check_saved(state, 2 + self.carried.len())?;
        let is_reversed = saved_count(state[0])? != 0;
        self.age = saved_count(state[1])?;
        self.is_reversed = is_reversed;
        self.carried.copy_from_slice(&state[2..]);
        Ok(())
    }
}
