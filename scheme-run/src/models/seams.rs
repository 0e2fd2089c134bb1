//! A periodic line that ranks share.
//!
//! A rank steps its own cells as if they were periodic, which is wrong near their ends. Those ends
//! are stepped again in a short line, between margins of the neighbours' cells, and put back.

use scheme_core::Float;
use scheme_core::ndarray::{ArrayView3, ArrayViewMut3};
use scheme_core::ranks::{Block, Route, Team};

use crate::error::Result;

/// The ends are work done twice, so a margin is kept to a small share of a rank's cells.
const CELLS_PER_MARGIN: usize = 256;
const MOST_STEPS_PER_EXCHANGE: usize = 256;

/// What is to be stepped.
#[derive(Clone, Copy)]
pub(super) enum Line {
    Own,
    Ends,
}

pub(super) struct Seams<T> {
    team: Team,
    route: Route,
    margin: usize,
    /// The steps that the margins last for.
    pub steps: u64,
    /// A margin, twice as many of the first cells and of the last, and a margin.
    pub ends: Vec<T>,
}

impl<T: Float> Seams<T> {
    /// `reach` is how far a cell's new value depends on others.
    pub fn new(block: &Block, reach: usize) -> Self {
        let whole = block.whole_shape()[0];
        let steps =
            (whole / block.team().count() / (CELLS_PER_MARGIN * reach)).clamp(1, MOST_STEPS_PER_EXCHANGE);
        let (margin, laps) = (steps * reach, (steps * reach).next_multiple_of(whole));
        let route = block.route(0, |own| {
            let cells = (laps + own.start - margin..laps + own.start).chain(own.end..own.end + margin);
            cells.map(|cell| cell % whole).collect()
        });
        let ends = vec![T::default(); 2 * margin + block.own(0).len().min(4 * margin)];
        Self { team: block.team().clone(), route, margin, steps: steps as u64, ends }
    }

    /// Has `step` take the same steps on both lines. The own cells take theirs while the margins travel.
    pub fn step(&mut self, own: &mut [T], step: &mut dyn FnMut(Line, &mut [T]) -> Result<()>) -> Result<()> {
        let Self { team, route, margin, ends, .. } = self;
        let (cells, margin, held) = (own.len(), *margin, ends.len() - 2 * *margin);
        route.pack(ArrayView3::from_shape([1, cells, 1], &*own).expect("it fits"));
        // The margins are unpacked side by side, and the lower one then goes round to the front.
        ends[..held / 2].copy_from_slice(&own[..held / 2]);
        ends[held / 2..held].copy_from_slice(&own[cells - (held - held / 2)..]);
        let mut outcome = Ok(());
        route.exchange(team, &mut || outcome = if held < cells { step(Line::Own, own) } else { Ok(()) })?;
        outcome?;
        route.unpack(
            ArrayViewMut3::from_shape([1, 2 * margin, 1], &mut ends[held..]).expect("it fits"),
            T::from_f64,
        );
        ends[..held + margin].rotate_right(margin);
        step(Line::Ends, ends)?;
        let right = if held < cells { margin } else { cells };
        own[..right].copy_from_slice(&ends[margin..][..right]);
        own[cells - right..].copy_from_slice(&ends[margin + held - right..][..right]);
        Ok(())
    }
}
