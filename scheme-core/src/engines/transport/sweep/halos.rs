//! Sweeps along an axis that ranks share.
//!
//! Each line is lengthened by halos, which hold the neighbours' cells. The lines are taken in rounds, and one
//! round's halos travel while the round before it is swept.

use std::ops::Range;

use ndarray::{ArrayViewMut4, Axis};

use super::arrays::{Arrays, TRACERS};
use super::settings::SweepSettings;
use crate::base::{Float, Result, zeros};
use crate::grid::boundary::Boundaries;
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::route::Route;
use crate::grid::ranks::team::Team;

/// A round has at least so many lines, and is a multiple of the widest panel.
const ROUND_LINES: usize = 256;
const WIDEST_PANEL: usize = 64;
const MOST_ROUNDS: usize = 8;

pub(super) struct HaloExchange<T> {
    /// The width of a halo that no end of the grid cuts short.
    pub depth: usize,
    /// Below and above: its width, and whether the grid goes on beyond it.
    pub widths: [usize; 2],
    pub is_cut: [bool; 2],
    route: Route,
    /// The same on every rank.
    rounds: usize,
    sheets: Vec<T>,
}

fn halo_shape<T>(arrays: &Arrays<T>, [below, above]: [usize; 2]) -> [usize; 4] {
    let (outers, _, lines) = arrays.work.dim();
    [TRACERS + arrays.tracers.len(), outers, below + above + 1, lines]
}

impl<T: Float> HaloExchange<T> {
    pub fn new(partition: Partition, axis: usize, boundaries: Boundaries, depth: usize) -> Self {
        let wraps = boundaries.is_periodic();
        let whole = partition.whole[axis];
        let widths = |own: &Range<usize>| {
            [own.start, whole - own.end].map(|room| if wraps { depth } else { depth.min(room) })
        };
        // A face between two blocks is the upper one's to give.
        let faces = |own: Range<usize>| {
            let [below, above] = widths(&own);
            let laps = depth.next_multiple_of(whole);
            let places =
                (laps + own.start - below..laps + own.start).chain(laps + own.end..=laps + own.end + above);
            places.map(|place| if wraps { place % whole } else { place - laps }).collect()
        };
        let own = partition.own(axis);
        Self {
            depth,
            widths: widths(&own),
            is_cut: [own.start, whole - own.end].map(|room| wraps || depth < room),
            route: Route::new(partition, axis, &faces),
            rounds: (partition.fewest_lines(axis) / ROUND_LINES).clamp(1, MOST_ROUNDS),
            sheets: Vec::new(),
        }
    }

    /// Has `sweep` take all the lines, with their halos.
    pub fn sweep(
        &mut self,
        ranks: &Team,
        settings: SweepSettings,
        mut rest: Arrays<T>,
        sweep: &mut dyn FnMut(SweepSettings, Arrays<T>) -> Result<()>,
    ) -> Result<()> {
        let Self { route, sheets, rounds, .. } = self;
        let (axis, grain) = if rest.work.dim().0 >= *rounds { (0, 1) } else { (2, WIDEST_PANEL) };
        let mut finish = |round: Option<(usize, Arrays<T>)>, sheets: &mut [T]| {
            let Some((start, mut arrays)) = round.filter(|(_, arrays)| !arrays.work.is_empty()) else {
                return Ok(());
            };
            let halos =
                ArrayViewMut4::from_shape(halo_shape(&arrays, settings.halos), sheets).expect("it fits");
            sweep(settings.moved(axis, start), Arrays { halos: Some(halos.view()), ..arrays.reborrow() })
        };
        let mut start = 0;
        let mut ready = None;
        for left in (1..=*rounds).rev() {
            let length = rest.work.len_of(Axis(axis));
            let count = length.div_ceil(left).next_multiple_of(grain).min(length);
            let [next, later] = rest.split_at(Axis(axis), count);
            next.inputs(&settings).for_each(|(_, array)| route.pack(array));
            let mut outcome = Ok(());
            route.exchange(ranks, &mut || outcome = finish(ready.take(), sheets))?;
            outcome?;
            let shape = halo_shape(&next, settings.halos);
            if sheets.len() < shape.iter().product() {
                *sheets = zeros(shape.iter().product())?;
            }
            let mut halos = ArrayViewMut4::from_shape(shape, sheets).expect("it fits");
            next.inputs(&settings)
                .for_each(|(i, _)| route.unpack(halos.index_axis_mut(Axis(0), i), T::from_f64));
            ready = Some((start, next));
            rest = later;
            start += count;
        }
        finish(ready, sheets)
    }
}
