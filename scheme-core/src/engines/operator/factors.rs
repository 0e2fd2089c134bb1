//! A factored band, which solves for many right sides at once.

use fearless_simd::Simd;

use super::matrices::LeftSide;
use super::sums::at;
use crate::base::{Error, Float, Lanes, Real, Result};
use crate::grid::boundary::Boundary;
use crate::space::band::Band;

/// Each step waits for the one before, so this many vectors are taken together.
pub(super) const VECTORS: usize = 4;
/// A multiple below this share of a rounding is left out. Round a ring, most are.
const NEGLIGIBLE: f64 = 1e-3;

/// Multiplies a row by a factor, and adds the next `terms` multiples of other rows.
struct Step<T> {
    row: usize,
    factor: T,
    terms: usize,
}

pub(super) struct Factors<T> {
    pub rows: usize,
    exchanges: Vec<[usize; 2]>,
    steps: Vec<Step<T>>,
    terms: Vec<(usize, T)>,
}

/// Where vector `v` of row `r` lies in a panel: at `r row_stride + v vector_stride`.
#[derive(Clone, Copy)]
pub(super) struct PanelLayout {
    pub row_stride: usize,
    pub vector_stride: usize,
    /// A multiple of [`VECTORS`].
    pub vectors: usize,
}

/// The factored system of these targets' rows. Unless it is periodic, what lies beyond them is taken as zero.
pub(super) fn factored(
    left: &LeftSide,
    targets: impl ExactSizeIterator<Item = usize>,
    boundary: Boundary,
) -> Result<Band> {
    let size = targets.len() as isize;
    let mut band = Band::new(targets.len(), left.reach(), boundary)?;
    band.clear(left.reach());
    for (row, target) in targets.enumerate() {
        for (offset, alpha) in left.row(target) {
            let column = row as isize + offset;
            if boundary.is_periodic() || (0..size).contains(&column) {
                band.add(row, column.rem_euclid(size) as usize, alpha);
            }
        }
    }
    band.factor().map_err(|_| {
        Error::Singular(
            "the compact stencil's banded system is singular on this grid; change the number of samples, or the stencil".into(),
        )
    })?;
    Ok(band)
}

impl<T: Float> Factors<T> {
    pub fn new(band: &Band, rows: usize) -> Self {
        let mut factors =
            Self { rows, exchanges: band.exchanges().collect(), steps: Vec::new(), terms: Vec::new() };
        band.substitutions(|row, factor, terms| {
            let before = factors.terms.len();
            let kept = terms.iter().filter(|(_, multiple)| multiple.abs() > NEGLIGIBLE * T::EPSILON);
            factors.terms.extend(kept.map(|&(other, multiple)| (other, T::from_f64(multiple))));
            let terms = factors.terms.len() - before;
            if terms > 0 || factor != 1.0 {
                factors.steps.push(Step { row, factor: T::from_f64(factor), terms });
            }
        });
        factors
    }

    /// Solves for each of the `width` columns, one value at a time.
    pub fn solve(&self, values: &mut [T], width: usize) {
        for [a, b] in &self.exchanges {
            (0..width).for_each(|column| values.swap(at(*a, width, column), at(*b, width, column)));
        }
        let mut rest = &self.terms[..];
        for step in &self.steps {
            let terms;
            (terms, rest) = rest.split_at(step.terms);
            for column in 0..width {
                let own = at(step.row, width, column);
                let add =
                    |sum, &(other, multiple): &(usize, T)| sum + multiple * values[at(other, width, column)];
                values[own] = terms.iter().fold(values[own] * step.factor, add);
            }
        }
    }

    /// Solves for each lane of a panel.
    #[inline(always)]
    pub fn solve_panel<S: Simd>(&self, simd: S, panel: &mut [T], layout: PanelLayout) {
        let place =
            |row: usize, vector: usize| at(row, layout.row_stride, at(vector, layout.vector_stride, 0));
        for &[a, b] in &self.exchanges {
            for vector in 0..layout.vectors {
                let held = Lanes::load(simd, &panel[place(a, vector)..]);
                Lanes::load(simd, &panel[place(b, vector)..]).store(&mut panel[place(a, vector)..]);
                held.store(&mut panel[place(b, vector)..]);
            }
        }
        let mut rest = &self.terms[..];
        for step in &self.steps {
            let terms;
            (terms, rest) = rest.split_at(step.terms);
            for block in 0..layout.vectors / VECTORS {
                let mut sums = [Lanes::all(simd, step.factor); VECTORS];
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = *sum * Lanes::load(simd, &panel[place(step.row, at(block, VECTORS, i))..]);
                }
                for &(other, multiple) in terms {
                    let multiple = Lanes::all(simd, multiple);
                    for (i, sum) in sums.iter_mut().enumerate() {
                        *sum = Lanes::load(simd, &panel[place(other, at(block, VECTORS, i))..])
                            .times_plus(multiple, *sum);
                    }
                }
                for (i, sum) in sums.into_iter().enumerate() {
                    sum.store(&mut panel[place(step.row, at(block, VECTORS, i))..]);
                }
            }
        }
    }
}
