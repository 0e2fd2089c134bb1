//! A single line, cut into overlapping segments that fill the lanes and are swept as lines of their own.

use std::ops::Range;

use ndarray::{ArrayBase, ArrayView1, ArrayView3, ArrayViewMut3, Axis, Data, Ix1, Ix3, ShapeBuilder, aview1};

use super::arrays::{Arrays, EXPANSION, FACES, GROUP, TRACERS, VOLUMES, WORK};
use super::dealing::deal;
use super::kernel::FluxKernel;
use super::settings::{LineEnd, SweepSettings};
use super::worker::Worker;
use crate::base::{Float, Result, zeros};
use crate::engines::transport::arrays::copy_line;

/// The most cells that a segment puts back, unless its halos call for more.
pub(super) const USUAL_CELLS: usize = 512;
/// A segment puts back at least this many times the cells of a halo.
const CELLS_PER_HALO: usize = 4;
/// A shorter line is swept sooner in one lane than it is cut.
const FEWEST_CELLS: usize = 160;

/// Segments that are alike. Rows count from the first cell of the line or of its lower halo, and may wrap round.
struct Cuts {
    count: usize,
    /// The rows of the first segment that are swept, and those that are put back. The next one puts back the rows after.
    swept: Range<isize>,
    written: Range<isize>,
    ends: [LineEnd; 2],
}

impl Cuts {
    /// Each has room for its last face.
    fn length(&self) -> usize {
        self.count * (self.swept.len() + 1)
    }

    /// Where each one starts in a buffer, and how far it lies from the first.
    fn places(&self, start: usize) -> impl Iterator<Item = (usize, isize)> {
        (0..self.count).map(move |i| (start + i * (self.swept.len() + 1), (i * self.written.len()) as isize))
    }

    /// Gives each segment what it has of a piece of the line, which starts at row `first`.
    fn copy<T: Copy>(&self, piece: ArrayView1<T>, first: isize, start: usize, buffer: &mut [T]) {
        for (slot, shift) in self.places(start) {
            let offset = self.swept.start + shift - first;
            let rows = offset.max(0)..(offset + self.swept.len() as isize + 1).min(piece.len() as isize);
            if !rows.is_empty() {
                let from =
                    piece.split_at(Axis(0), rows.end as usize).0.split_at(Axis(0), rows.start as usize).1;
                copy_line(from, (&mut buffer[slot + (rows.start - offset) as usize..][..rows.len()]).into());
            }
        }
    }
}

/// The body of a line, between a head and a tail that have its true ends. There are none if it is too short.
fn cuts(settings: &SweepSettings, own: usize, lanes: usize) -> Option<[Cuts; 3]> {
    let halo = settings.dependence.max(1);
    let inner = own.checked_sub(2 * halo).filter(|_| own >= FEWEST_CELLS)?;
    let count = inner.div_ceil(USUAL_CELLS).next_multiple_of(lanes).min(inner / (CELLS_PER_HALO * halo));
    let written = inner.checked_div(count).filter(|_| count > 2)? as isize;
    let halo = halo as isize;
    let [below, above] = settings.halos.map(|cells| cells as isize);
    let body = below + halo;
    let tail = body + count as isize * written;
    let end = below + own as isize;
    let wrapped = if settings.is_periodic() { halo } else { 0 };
    let [lower, upper] = if settings.is_periodic() { [LineEnd::Wall; 2] } else { settings.ends };
    Some([
        Cuts { count: 1, swept: -wrapped..body + halo, written: below..body, ends: [lower, LineEnd::Wall] },
        Cuts {
            count,
            swept: body - halo..body + written + halo,
            written: body..body + written,
            ends: [LineEnd::Wall; 2],
        },
        Cuts {
            count: 1,
            swept: tail - halo..end + above + wrapped,
            written: tail..end,
            ends: [LineEnd::Wall, upper],
        },
    ])
}

fn only_line<S: Data>(array: ArrayBase<S, Ix3>) -> ArrayBase<S, Ix1> {
    array.index_axis_move(Axis(0), 0).index_axis_move(Axis(1), 0)
}

/// A buffer for each input, which holds all the segments end to end.
pub(super) struct Segments<T>([Vec<T>; TRACERS + GROUP]);

impl<T: Float> Segments<T> {
    /// With room for a line of so many cells.
    pub fn new(cells: usize) -> Result<Self> {
        let mut buffers: [_; TRACERS + GROUP] = Default::default();
        buffers.iter_mut().try_for_each(|buffer| zeros(2 * cells).map(|room| *buffer = room))?;
        Ok(Self(buffers))
    }

    pub fn sweep(
        &mut self,
        workers: &mut [Worker<T>],
        kernel: &FluxKernel<T>,
        settings: SweepSettings,
        mut line: Arrays<T>,
    ) -> Result<()> {
        let own = line.work.len();
        let Some(all) = cuts(&settings, own, kernel.lanes) else {
            return deal(&mut workers[..1], kernel, settings, line, None);
        };
        let starts = [0, all[0].length(), all[0].length() + all[1].length()];
        if self.0[0].len() < starts[2] + all[2].length() {
            *self = Self::new(starts[2] + all[2].length())?;
        }
        self.cut(&settings, &line, &all, starts);
        for (cuts, start) in all.iter().zip(starts) {
            let workers = if cuts.count == 1 { &mut workers[..1] } else { &mut *workers };
            let settings = SweepSettings { ends: cuts.ends, halos: [0; 2], ..settings };
            deal(workers, kernel, settings, self.as_lines(&line, cuts, start), None)?;
        }
        let work = settings.kind.writes_work().then_some((WORK, &mut line.work));
        for (place, array) in (TRACERS..).zip(&mut line.tracers).chain(work) {
            let mut rest = only_line(array.view_mut());
            for (cuts, start) in all.iter().zip(starts) {
                for (slot, _) in cuts.places(start) {
                    let written = &self.0[place][slot + (cuts.written.start - cuts.swept.start) as usize..]
                        [..cuts.written.len()];
                    let (own, later) = rest.split_at(Axis(0), written.len());
                    copy_line(aview1(written), own);
                    rest = later;
                }
            }
        }
        Ok(())
    }

    fn cut(&mut self, settings: &SweepSettings, line: &Arrays<T>, all: &[Cuts; 3], starts: [usize; 3]) {
        let own = line.work.len() as isize;
        // A later lap overwrites the last face of a periodic line with its first.
        let laps = if settings.is_periodic() { &[-own, 0, own][..] } else { &[0] };
        for (place, _) in line.inputs(settings) {
            for (first, piece) in line.pieces(settings, place) {
                let piece = only_line(piece);
                for (cuts, start) in all.iter().zip(starts) {
                    for &lap in laps.iter().filter(|&&lap| lap == 0 || cuts.count == 1) {
                        cuts.copy(piece, first as isize + lap, start, &mut self.0[place]);
                    }
                }
            }
        }
    }

    fn as_lines(&mut self, line: &Arrays<T>, cuts: &Cuts, start: usize) -> Arrays<'_, T> {
        let rows = cuts.swept.len();
        let shape =
            |place: usize| [1, rows + usize::from(place == FACES), cuts.count].strides([0, 1, rows + 1]);
        let [work, volumes, faces, expansion, tracers @ ..] =
            self.0.each_mut().map(|buffer| &mut buffer[start..]);
        let read = |place: usize, values| ArrayView3::from_shape(shape(place), values).expect("it fits");
        let write = |values| ArrayViewMut3::from_shape(shape(WORK), values).expect("it fits");
        Arrays {
            tracers: tracers.into_iter().take(line.tracers.len()).map(write).collect(),
            work: write(work),
            volumes: read(VOLUMES, &*volumes),
            faces: read(FACES, &*faces),
            expansion: line.expansion.map(|_| read(EXPANSION, &*expansion)),
            halos: None,
        }
    }
}
