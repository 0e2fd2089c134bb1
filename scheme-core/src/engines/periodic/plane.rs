//! Explicit two-dimensional formulas on a periodic grid. Here the lanes are neighbours along x.

use rayon::prelude::*;
use scheme_algebra::Point;

use super::advance::Advance;
use super::kernels::{Write, weighted_sum};
use crate::base::threads::Machine;
use crate::base::{Float, Result, SimdLevel, on_simd, zeros};

/// A multiple of the block that [`weighted_sum`] fills, on every SIMD level.
const ROW_MULTIPLE: usize = 128;

/// The weights on consecutive cells of one row of one level.
struct Strip<T> {
    start: Point,
    weights: Vec<T>,
}

pub(crate) struct Plane<T> {
    strips: Vec<Strip<T>>,
    shape: [usize; 2],
    simd: SimdLevel,
    next: Vec<T>,
    workers: Vec<RowBuffers<T>>,
}

/// One thread's storage.
struct RowBuffers<T> {
    /// A row with its periodic continuation.
    line: Vec<T>,
    sums: Vec<T>,
}

impl<T: Float> Plane<T> {
    /// `weights` are those of the known levels, whose sum is the new value.
    pub fn new(mut weights: Vec<(Point, f64)>, shape: [usize; 2], machine: Machine) -> Result<Self> {
        weights.sort_by_key(|(point, _)| (point.level, point.y, point.x));
        let is_next =
            |(a, _): &(Point, f64), (b, _): &(Point, f64)| *b == Point::in_plane(a.level, a.x + 1, a.y);
        let strip = |run: &[(Point, f64)]| Strip {
            start: run[0].0,
            weights: run.iter().map(|(_, weight)| T::from_f64(*weight)).collect(),
        };
        let strips: Vec<_> = weights.chunk_by(is_next).map(strip).collect();
        let cells = shape[0] * shape[1];
        let row = shape[0].next_multiple_of(ROW_MULTIPLE);
        let worker = |_| Ok(RowBuffers { line: zeros(row + weights.len())?, sums: zeros(row)? });
        let workers = (0..machine.threads_for(cells)).map(worker).collect::<Result<_>>()?;
        Ok(Self { strips, shape, simd: machine.simd, next: zeros(cells)?, workers })
    }
}

impl<T: Float> Advance<T> for Plane<T> {
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], steps: u64) {
        let [nx, ny] = self.shape;
        let rows_each = ny.div_ceil(self.workers.len());
        let wrap = |index: usize, offset: i32, count: usize| {
            (index as i64 + i64::from(offset)).rem_euclid(count as i64) as usize
        };
        for _ in 0..steps {
            let fill =
                |(part, (rows, RowBuffers { line, sums })): (usize, (&mut [T], &mut RowBuffers<T>))| {
                    for (y, row) in (part * rows_each..).zip(rows.chunks_exact_mut(nx)) {
                        for (i, Strip { start, weights }) in self.strips.iter().enumerate() {
                            let level = if start.level == 0 {
                                &*field
                            } else {
                                &earlier[(-1 - start.level) as usize]
                            };
                            let (tail, head) =
                                level[wrap(y, start.y, ny) * nx..][..nx].split_at(wrap(0, start.x, nx));
                            line[..head.len()].copy_from_slice(head);
                            line[head.len()..nx].copy_from_slice(tail);
                            (0..weights.len()).for_each(|k| line[nx + k] = line[k]);
                            let write = if i == 0 { Write::Replace } else { Write::Add };
                            on_simd!(self.simd, simd => weighted_sum(simd, weights, line, 1, sums, write));
                        }
                        row.copy_from_slice(&sums[..nx]);
                    }
                };
            match &mut self.workers[..] {
                [only] => fill((0, (&mut self.next, only))),
                several => self.next.par_chunks_mut(rows_each * nx).zip(several).enumerate().for_each(fill),
            }
            if !earlier.is_empty() {
                earlier.rotate_right(1);
                earlier[0].copy_from_slice(field);
            }
            field.copy_from_slice(&self.next);
        }
    }
}
