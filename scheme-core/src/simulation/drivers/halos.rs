//! A periodic 1-D grid that MPI ranks share.
//!
//! A rank steps its own cells as if they were periodic, which is wrong near their ends. Those ends
//! are stepped again in a short array, between halos of the neighbours' cells, and put back.

use ndarray::{ArrayView3, ArrayViewMut3};

use crate::base::{Float, Result};
use crate::grid::ranks::block::Block;
use crate::grid::ranks::route::Route;
use crate::grid::ranks::team::Team;

/// The ends are work done twice, so a halo is kept to a small share of a rank's cells.
const CELLS_PER_HALO: usize = 256;
const MOST_STEPS_PER_EXCHANGE: usize = 256;

/// What is to be stepped.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Own,
    Ends,
}

pub(super) struct PeriodicHalos<T> {
    ranks: Team,
    route: Route,
    width: usize,
    /// The steps that the halos last for.
    pub steps: u64,
    /// A halo, twice as many of the first cells and of the last, and a halo.
    pub ends: Vec<T>,
}

impl<T: Float> PeriodicHalos<T> {
    /// `reach` is how far a cell's new value depends on others.
    pub fn new(block: &Block, reach: usize) -> Self {
        let whole = block.whole_shape()[0];
        let steps =
            (whole / block.team().count() / (CELLS_PER_HALO * reach)).clamp(1, MOST_STEPS_PER_EXCHANGE);
        let width = steps * reach;
        let laps = width.next_multiple_of(whole);
        let route = block.route(0, |own| {
            let cells = (laps + own.start - width..laps + own.start).chain(own.end..own.end + width);
            cells.map(|cell| cell % whole).collect()
        });
        let ends = vec![T::default(); 2 * width + block.own(0).len().min(4 * width)];
        Self { ranks: block.team().clone(), route, width, steps: steps as u64, ends }
    }

    /// Has `step` take the same steps on both parts. The own cells take theirs while the halos travel.
    pub fn step(&mut self, own: &mut [T], step: &mut dyn FnMut(Part, &mut [T]) -> Result<()>) -> Result<()> {
        let Self { ranks, route, ends, .. } = self;
        let cells = own.len();
        let width = self.width;
        let held = ends.len() - 2 * width;
        route.pack(ArrayView3::from_shape([1, cells, 1], &*own).expect("it fits"));
        // The halos are unpacked side by side, and the lower one then goes round to the front.
        ends[..held / 2].copy_from_slice(&own[..held / 2]);
        ends[held / 2..held].copy_from_slice(&own[cells - (held - held / 2)..]);
        let mut outcome = Ok(());
        route.exchange(ranks, &mut || outcome = if held < cells { step(Part::Own, own) } else { Ok(()) })?;
        outcome?;
        route.unpack(
            ArrayViewMut3::from_shape([1, 2 * width, 1], &mut ends[held..]).expect("it fits"),
            T::from_f64,
        );
        ends[..held + width].rotate_right(width);
        step(Part::Ends, ends)?;
        let right = if held < cells { width } else { cells };
        own[..right].copy_from_slice(&ends[width..][..right]);
        own[cells - right..].copy_from_slice(&ends[width + held - right..][..right]);
        Ok(())
    }
}
