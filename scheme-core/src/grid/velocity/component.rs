//! One component of a velocity, or a stream function.

use std::cell::RefCell;

use super::records::{Records, WantedFaces};
use super::tables::{Lattice, Tabulated};
use crate::base::function::{STATE, TIME};
use crate::base::threads::on_pieces;
use crate::base::{Function, Result, refuse};
use crate::grid::cells::Grid;

/// With fewer values than this, a thread costs more than it saves.
const VALUES_PER_THREAD: usize = 16384;
const PLACES_AT_A_TIME: usize = 256;
/// Rows along x are sampled in runs of so many places at most, and dealt to threads in pieces of about so many.
const RUN_PLACES: usize = 1024;
const PIECE_PLACES: usize = 8192;

/// One component of a [`Velocity`](super::Velocity). A number, a [`Function`] or [`Records`] convert into one.
#[derive(Debug)]
pub struct Component(pub(super) Given, RefCell<Option<Tabulated>>);

#[derive(Debug)]
pub(super) enum Given {
    Constant(f64),
    /// Of x, y, z, t, and for a method of characteristics u.
    Function(Function),
    Records(Box<Records>),
}

impl From<Given> for Component {
    fn from(given: Given) -> Self {
        Self(given, RefCell::default())
    }
}

impl From<f64> for Component {
    fn from(speed: f64) -> Self {
        Given::Constant(speed).into()
    }
}

impl From<Function> for Component {
    fn from(function: Function) -> Self {
        let varies = function.reads_state() || (0..STATE).any(|argument| function.depends_on(argument));
        if varies { Given::Function(function) } else { Given::Constant(function.at([0.0; 3], 0.0)) }.into()
    }
}

impl From<Records> for Component {
    fn from(records: Records) -> Self {
        Given::Records(Box::new(records)).into()
    }
}

impl Component {
    /// `faces` are the axes on whose faces it is needed.
    pub(super) fn check(&self, grid: &Grid, faces: &[usize]) -> Result<()> {
        match &self.0 {
            Given::Constant(speed) if !speed.is_finite() => {
                refuse(format!("a velocity is {speed}; give a finite one"))
            }
            Given::Records(records) => records.check(grid, faces),
            _ => Ok(()),
        }
    }

    /// Finds it at every combination of the places, which lie on the wanted faces and must not change during a run.
    /// `finish` is given the values of a run along x, the indices of the first, and that part of `out`.
    pub(super) fn sample<T: Send>(
        &self,
        grid: &Grid,
        places: &Lattice,
        wanted: WantedFaces,
        time: f64,
        out: &mut [T],
        finish: impl Fn(&[f64], [usize; 3], &mut [T]) + Sync,
    ) -> Result<()> {
        let [nx, ny, _] = places.each_ref().map(Vec::len);
        let rows = PIECE_PLACES.div_ceil(nx);
        let mut by_runs = |find: &(dyn Fn([usize; 3], &mut [f64]) + Sync)| {
            on_pieces(grid.threads, out, rows * nx, VALUES_PER_THREAD, |piece, out| {
                let mut values = [0.0; RUN_PLACES];
                for (row, out) in (piece * rows..).zip(out.chunks_mut(nx)) {
                    for (i, out) in (0..).step_by(RUN_PLACES).zip(out.chunks_mut(RUN_PLACES)) {
                        let first = [i, row % ny, row / ny];
                        let values = &mut values[..out.len()];
                        find(first, values);
                        finish(values, first, out);
                    }
                }
            })
        };
        match &self.0 {
            Given::Constant(value) => by_runs(&|_, values| values.fill(*value)),
            Given::Function(function) => {
                let mut kept = self.1.borrow_mut();
                let tabulated = kept.get_or_insert_with(|| Tabulated::new(function, places));
                tabulated.set_time(places, time);
                by_runs(&|first, values| tabulated.evaluate(places, first, time, values));
            }
            Given::Records(records) => {
                let blend = records.on_faces(wanted, grid, time)?;
                by_runs(&|[i, j, k], values| blend.copy(i + nx * (j + ny * k), values))
            }
        }
        Ok(())
    }
}

impl Given {
    pub fn constant(&self) -> Option<f64> {
        if let Self::Constant(speed) = self { Some(*speed) } else { None }
    }

    pub fn is_steady(&self) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Function(function) => !function.depends_on(TIME) && !function.depends_on(STATE),
            Self::Records(records) => records.mean_spacing().is_none(),
        }
    }

    /// In 1-D: the speed at any places.
    pub fn interpolate(
        &self,
        grid: &Grid,
        points: usize,
        places: &[f64],
        time: f64,
        field: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        match self {
            Self::Constant(speed) => out.fill(*speed),
            Self::Records(records) => records.interpolate(grid, points, places, time, out)?,
            Self::Function(function) => evaluate_anywhere(function, grid, places, time, field, out),
        }
        Ok(())
    }
}

/// A periodic axis repeats. Beyond another boundary the function may mean nothing, and then the speed there is taken.
fn evaluate_anywhere(
    function: &Function,
    grid: &Grid,
    places: &[f64],
    time: f64,
    field: &[f64],
    out: &mut [f64],
) {
    let start = grid.axes[0].edge(0);
    let span = grid.axes[0].span();
    let wraps = grid.is_periodic();
    if !wraps {
        function.evaluate(&[places, &[0.0], &[0.0], &[time], field], out);
    }
    let is_wanted = |speed: &f64| wraps || !speed.is_finite();
    for (first, out) in (0..).step_by(PLACES_AT_A_TIME).zip(out.chunks_mut(PLACES_AT_A_TIME)) {
        if !out.iter().any(is_wanted) {
            continue;
        }
        let range = first..first + out.len();
        let inside = &mut [0.0; PLACES_AT_A_TIME][..out.len()];
        let speeds = &mut [0.0; PLACES_AT_A_TIME][..out.len()];
        for (inside, x) in inside.iter_mut().zip(&places[range.clone()]) {
            *inside = if wraps { start + (x - start).rem_euclid(span) } else { x.clamp(start, start + span) };
        }
        let field = if field.len() == 1 { field } else { &field[range] };
        function.evaluate(&[inside, &[0.0], &[0.0], &[time], field], speeds);
        out.iter_mut().zip(speeds).filter(|(out, _)| is_wanted(out)).for_each(|(out, speed)| *out = *speed);
    }
}
