//! How a long line is cut into pieces that are solved apart.
//!
//! On a uniform grid the effect of one row on another dies away geometrically. So a piece can be solved alone,
//! between halos that soak up the error of its ends, and all the interior's pieces share one small system.

use std::iter::repeat_n;
use std::ops::Range;

use super::factors::{Factors, factored};
use super::matrices::LeftSide;
use crate::base::simd::MAX_LANES;
use crate::base::{Float, Result};
use crate::grid::boundary::Boundary;

const WIDEST_HALO: usize = 512;
/// A piece is this many halos long, if the lanes can be filled so. The cache bounds it.
const PIECE_HALOS: usize = 12;
const LONGEST_PIECE: usize = 1024;
/// A line that is shorter than this many halos is not worth cutting.
const FEWEST_HALOS: usize = 6;
/// Whole lines of this length still fit in the cache.
const LONGEST_WHOLE: usize = 2048;

/// Targets that are solved in pieces of one length, with one system.
pub(super) struct Section<T> {
    pub targets: Range<usize>,
    pub piece: usize,
    /// How many rows of the system come before a piece.
    pub halo: usize,
    pub factors: Factors<T>,
}

impl<T: Float> Section<T> {
    pub fn whole(left: &LeftSide, targets: usize, boundary: Boundary) -> Result<Self> {
        let factors = Factors::new(&factored(left, 0..targets, boundary)?, targets);
        Ok(Self { targets: 0..targets, piece: targets, halo: 0, factors })
    }

    /// `None` if lines are better left whole. `batch` pieces are solved at once.
    pub fn of_long_lines(
        left: &LeftSide,
        targets: usize,
        boundary: Boundary,
        lines: usize,
        batch: usize,
    ) -> Result<Option<Vec<Self>>> {
        let inside = &left.interior.targets;
        if !left.interior.is_uniform || inside.is_empty() || lines >= batch / 2 && targets <= LONGEST_WHOLE {
            return Ok(None);
        }
        let Some(halo) = halo::<T>(left).filter(|halo| inside.len() >= FEWEST_HALOS * halo) else {
            return Ok(None);
        };
        let middle = if boundary.is_periodic() { 0..targets } else { inside.start + halo..inside.end - halo };
        let longest = (PIECE_HALOS * halo).clamp(LONGEST_PIECE / 4, LONGEST_PIECE);
        let pieces = middle.len().div_ceil(longest).max(batch / lines);
        let piece = middle.len().div_ceil(pieces).next_multiple_of(MAX_LANES);
        let rows = piece + 2 * halo;
        let factors = Factors::new(&factored(left, repeat_n(inside.start, rows), Boundary::Open)?, rows);
        let mut sections = vec![Self { targets: middle.clone(), piece, halo, factors }];
        if !boundary.is_periodic() {
            let ends = [
                (0..middle.start, 0..middle.start + halo),
                (middle.end..targets, middle.end - halo..targets),
            ];
            for (targets, rows) in ends {
                let factors = Factors::new(&factored(left, rows.clone(), boundary)?, rows.len());
                sections.push(Self {
                    piece: targets.len(),
                    halo: targets.start - rows.start,
                    targets,
                    factors,
                });
            }
        }
        Ok(Some(sections))
    }
}

/// In how many rows an error at either end of the interior's system dies away to rounding, if it does.
fn halo<T: Float>(left: &LeftSide) -> Option<usize> {
    let rows = 2 * WIDEST_HALO + left.reach();
    let mut band = factored(left, repeat_n(left.interior.targets.start, rows), Boundary::Open).ok()?;
    let mut widest = left.reach();
    for row in (0..left.reach()).flat_map(|row| [row, rows - 1 - row]) {
        let mut response = vec![0.0; rows];
        response[row] = 1.0;
        band.solve(&mut response);
        let felt =
            response.iter().enumerate().filter(|(_, value)| value.is_nan() || value.abs() > T::EPSILON / 8.0);
        widest = felt.map(|(other, _)| other.abs_diff(row) + left.reach()).fold(widest, usize::max);
    }
    (widest <= WIDEST_HALO).then_some(widest)
}
