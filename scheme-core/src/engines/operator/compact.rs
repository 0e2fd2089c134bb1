//! The ways to apply a compact stencil. A solve is a recurrence, so each SIMD lane has a line of its own, or a
//! piece of one.

use fearless_simd::Simd;

use super::factors::{Factors, PanelLayout, VECTORS};
use super::matrices::LeftSide;
use super::sections::Section;
use super::sweeps::{ArraySums, JOB_VALUES, Sweep};
use crate::base::aligned::Aligned;
use crate::base::simd::{MAX_LANES, lanes};
use crate::base::threads::share;
use crate::base::{Float, Lanes, Result, on_simd};
use crate::grid::boundary::Boundary;

/// With fewer lines side by side, vectors would be mostly empty.
const FEWEST_LINES: usize = 6;
/// A panel stays in the second-level cache.
const PANEL_BYTES: usize = 512 << 10;

pub(super) fn sweep<T: Float>(
    sums: ArraySums<T>,
    left: &LeftSide,
    boundary: Boundary,
) -> Result<Box<dyn Sweep<T>>> {
    let targets = sums.matrix.targets;
    if sums.width == 1 {
        let batch = VECTORS * sums.simd.lanes::<T>();
        if let Some(sections) = Section::of_long_lines(left, targets, boundary, sums.slabs, batch)? {
            return Ok(Box::new(InPieces::new(sums, sections, boundary)?));
        }
    }
    let whole = Section::whole(left, targets, boundary)?;
    Ok(match sums.width {
        1 if sums.slabs >= FEWEST_LINES => Box::new(InPieces::new(sums, vec![whole], boundary)?),
        FEWEST_LINES.. => Box::new(InPanels::new(sums, whole.factors)?),
        _ => Box::new(InPlace { sums, factors: whole.factors }),
    })
}

/// A few lines that cannot be cut are solved where they lie.
struct InPlace<T> {
    sums: ArraySums<T>,
    factors: Factors<T>,
}

impl<T: Float> Sweep<T> for InPlace<T> {
    fn apply(&mut self, sources: [&[T]; 2], out: &mut [T]) {
        let Self { sums, factors } = &*self;
        let slab = factors.rows * sums.width;
        let slabs = JOB_VALUES.div_ceil(slab);
        share(&mut vec![(); sums.threads], out.chunks_mut(slabs * slab).enumerate(), |(), (number, out)| {
            let first = number * slabs * factors.rows;
            sums.fill(sources, first..first + out.len() / sums.width, out);
            out.chunks_mut(slab).for_each(|slab| factors.solve(slab, sums.width));
        });
    }
}

/// Along any axis but x, lines lie side by side already. A panel of them is solved in the cache.
struct InPanels<T> {
    sums: ArraySums<T>,
    factors: Factors<T>,
    columns: usize,
    /// One for each thread.
    panels: Vec<Aligned<T>>,
}

impl<T: Float> InPanels<T> {
    fn new(sums: ArraySums<T>, factors: Factors<T>) -> Result<Self> {
        let block = VECTORS * sums.simd.lanes::<T>();
        let columns =
            (PANEL_BYTES / size_of::<T>() / factors.rows).clamp(1, sums.width).next_multiple_of(block);
        let panels =
            (0..sums.threads).map(|_| Aligned::new(columns * factors.rows)).collect::<Result<_>>()?;
        Ok(Self { sums, factors, columns, panels })
    }
}

impl<T: Float> Sweep<T> for InPanels<T> {
    fn apply(&mut self, sources: [&[T]; 2], out: &mut [T]) {
        let Self { ref sums, ref factors, columns, ref mut panels } = *self;
        share(panels, sums.strips(out, columns), |panel, mut strip| {
            let slab = sums.slab(sources, strip.slab, strip.column);
            let used = strip.columns();
            let panel = &mut panel[..columns * factors.rows];
            on_simd!(sums.simd, simd => {
                for (target, row) in panel.chunks_exact_mut(columns).enumerate() {
                    let (row, spare) = row.split_at_mut(used);
                    sums.matrix.fill_row(simd, slab, target, row);
                    spare.fill(T::default());
                }
                let lanes = lanes::<_, T>(simd);
                let vectors = used.div_ceil(lanes).next_multiple_of(VECTORS);
                factors.solve_panel(simd, panel, PanelLayout { row_stride: columns, vector_stride: lanes, vectors });
            });
            strip
                .rows()
                .zip(panel.chunks_exact(columns))
                .for_each(|(to, from)| to.copy_from_slice(&from[..used]));
        });
    }
}

/// Along x, lines or pieces of them are turned into lanes and back.
struct InPieces<T> {
    sums: ArraySums<T>,
    sections: Vec<Section<T>>,
    boundary: Boundary,
    /// One for each thread.
    scratch: Vec<PieceScratch<T>>,
}

struct PieceScratch<T> {
    /// The right sides of one vector's pieces.
    lines: Aligned<T>,
    panel: Aligned<T>,
}

/// Where a piece's results go.
#[derive(Default)]
struct Piece<'a, T> {
    line: usize,
    start: usize,
    out: &'a mut [T],
}

/// Whole squares are transposed. One row more keeps the vectors of a panel out of one another's cache sets.
fn padded(rows: usize) -> usize {
    rows.next_multiple_of(MAX_LANES) + 1
}

impl<T: Float> InPieces<T> {
    fn new(sums: ArraySums<T>, sections: Vec<Section<T>>, boundary: Boundary) -> Result<Self> {
        let rows = sections.iter().map(|section| padded(section.factors.rows)).max().unwrap_or(0);
        let length = rows * sums.simd.lanes::<T>();
        let one =
            |_| Ok(PieceScratch { lines: Aligned::new(length)?, panel: Aligned::new(VECTORS * length)? });
        Ok(Self { scratch: (0..sums.threads).map(one).collect::<Result<_>>()?, sums, sections, boundary })
    }
}

impl<T: Float> Sweep<T> for InPieces<T> {
    fn apply(&mut self, sources: [&[T]; 2], out: &mut [T]) {
        let batch = VECTORS * self.sums.simd.lanes::<T>();
        for section in &self.sections {
            let lines = out.chunks_mut(self.sums.matrix.targets).enumerate();
            let mut pieces = lines.flat_map(|(line, out)| {
                let starts = section.targets.clone().step_by(section.piece);
                let outs = out[section.targets.clone()].chunks_mut(section.piece);
                starts.zip(outs).map(move |(start, out)| Piece { line, start, out })
            });
            let count = self.sums.slabs * section.targets.len().div_ceil(section.piece);
            let batches = (0..count.div_ceil(batch)).map(|_| {
                let mut taken = pieces.by_ref().take(batch).fuse();
                std::array::from_fn::<_, { VECTORS * MAX_LANES }, _>(|_| taken.next().unwrap_or_default())
            });
            let solver = PieceSolver { sums: &self.sums, section, boundary: self.boundary, sources };
            let threads = self.scratch.len().min(count.div_ceil(batch));
            share(&mut self.scratch[..threads], batches, |scratch, mut pieces| {
                on_simd!(solver.sums.simd, simd => solver.solve(simd, &mut pieces[..batch], scratch));
            });
        }
    }
}

struct PieceSolver<'a, T> {
    sums: &'a ArraySums<T>,
    section: &'a Section<T>,
    boundary: Boundary,
    sources: [&'a [T]; 2],
}

impl<T: Float> PieceSolver<'_, T> {
    /// Those of some pieces, one after another, each with room for `length` values. Gives how far apart they are.
    fn right_sides(&self, pieces: &[Piece<T>], lines: &mut [T], length: usize) -> usize {
        let targets = self.sums.matrix.targets;
        if self.section.piece < targets || self.section.halo > 0 {
            pieces
                .iter()
                .zip(lines.chunks_mut(length))
                .for_each(|(piece, line)| self.right_side(piece, line));
            return length;
        }
        let first = pieces[0].line * targets;
        let (whole, spare) = lines.split_at_mut(pieces.iter().map(|piece| piece.out.len()).sum());
        spare.fill(T::default());
        if !whole.is_empty() {
            self.sums.fill(self.sources, first..first + whole.len(), whole);
        }
        targets
    }

    /// The right side of a piece and its halos. Past a boundary it is zero.
    fn right_side(&self, piece: &Piece<T>, out: &mut [T]) {
        let targets = self.sums.matrix.targets;
        let (mut out, spare) =
            out.split_at_mut(if piece.out.is_empty() { 0 } else { self.section.factors.rows });
        spare.fill(T::default());
        let mut start = (piece.start + targets - self.section.halo) % targets;
        while !out.is_empty() {
            let (part, rest) = out.split_at_mut(out.len().min(targets - start));
            let first = piece.line * targets + start;
            self.sums.fill(self.sources, first..first + part.len(), part);
            if !self.boundary.is_periodic() {
                return rest.fill(T::default());
            }
            out = rest;
            start = 0;
        }
    }

    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, pieces: &mut [Piece<T>], scratch: &mut PieceScratch<T>) {
        let lanes = Lanes::<S, T>::LEN;
        let length = padded(self.section.factors.rows) - 1;
        let layout = PanelLayout { row_stride: lanes, vector_stride: (length + 1) * lanes, vectors: VECTORS };
        for (pieces, rows) in pieces.chunks(lanes).zip(scratch.panel.chunks_exact_mut(layout.vector_stride)) {
            let stride = self.right_sides(pieces, &mut scratch.lines, length);
            let lines = std::array::from_fn(|lane| &scratch.lines[lane % lanes * stride..]);
            Lanes::interleave(simd, &lines, &mut rows[..length * lanes]);
        }
        self.section.factors.solve_panel(simd, &mut scratch.panel, layout);
        for (pieces, rows) in pieces.chunks_mut(lanes).zip(scratch.panel.chunks_exact(layout.vector_stride)) {
            let rows = &rows[self.section.halo * lanes..];
            let longest = pieces.iter().map(|piece| piece.out.len()).max().unwrap_or(0);
            // A piece that is short or missing is turned into the scratch, and copied from there.
            let mut lines: [&mut [T]; MAX_LANES] = Default::default();
            for ((piece, spare), lane) in
                pieces.iter_mut().zip(scratch.lines.chunks_mut(length)).zip(&mut lines)
            {
                *lane = if piece.out.len() == longest { piece.out } else { spare };
            }
            let done = Lanes::deinterleave(simd, &rows[..longest * lanes], &mut lines);
            for (lane, (piece, spare)) in pieces.iter_mut().zip(scratch.lines.chunks(length)).enumerate() {
                let turned = done.min(piece.out.len());
                if piece.out.len() < longest {
                    piece.out[..turned].copy_from_slice(&spare[..turned]);
                }
                for (row, value) in piece.out.iter_mut().enumerate().skip(turned) {
                    *value = rows[row * lanes + lane];
                }
            }
        }
    }
}
