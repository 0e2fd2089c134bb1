//! A linear flux with each face's own weights, and the solve that it needs if it is implicit.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;

use super::corrected::FluxAndResult;
use super::line::{Padded, directed, fill, is_end, source_cell};
use crate::base::{Error, Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::band::Band;
use crate::space::method::Line;
use crate::space::weights::per_face::FaceWeights;

/// What becomes of a face whose stencil would leave the grid.
#[derive(Clone, Debug)]
pub(super) enum Closure {
    /// It takes the flux of a low order step.
    LowOrder,
    /// It reads ghost cells. Near an inflow it takes the mean of the widest two of these upwind
    /// schemes, of orders 1, 3, 5 and so on, that fit (Steinle 1993, equation 3.63).
    Narrower(Arc<[FaceWeights]>),
}

pub(super) struct LinearFlux {
    weights: Arc<FaceWeights>,
    closure: Closure,
    boundary: Boundary,
    /// `[face][level][cell]`, for the cells within reach of the face.
    table: Vec<f64>,
    is_given: Vec<bool>,
    known: Vec<Padded>,
    system: Option<ImplicitSystem>,
    /// The share of each known level that the new one starts from.
    pub carry: Vec<f64>,
    pub flux: Vec<f64>,
}

/// The equations for the change of each cell.
struct ImplicitSystem {
    band: Band,
    /// The cell whose equation each row holds, and how far that is. Other rows take the low order value.
    rows: Vec<Option<(usize, usize)>>,
    change: Padded,
}

fn dot(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

/// How often the symbol of the new level goes round the origin, for a face with these weights:
/// its crossings of the negative axis, counted with their signs.
fn winding(flux: &[f64]) -> isize {
    let reach = flux.len() / 2;
    let samples = 8 * flux.len();
    let padded = |k: usize| flux.get(k).copied().unwrap_or(0.0);
    let band = |k: usize| padded(k.wrapping_sub(1)) - padded(k) + f64::from(k == reach);
    if 2.0 * band(reach) > (0..=2 * reach).map(|k| band(k).abs()).sum() {
        return 0;
    }
    let turn = Complex64::cis(PI / samples as f64);
    let mut z = Complex64::ONE;
    let mut last = Complex64::ONE;
    let mut turns = 0;
    // The symbol on the lower half of the circle is the mirror image of that on the upper half.
    for sample in 1..=samples {
        z *= turn;
        let symbol =
            (0..=2 * reach).rfold(Complex64::ZERO, |sum, k| sum * z + band(k)) * z.conj().powu(reach as u32);
        let way = if last.im < 0.0 { -1 } else { 1 };
        if sample == samples {
            turns += way * isize::from(symbol.re < 0.0);
        } else if (symbol.im < 0.0) != (last.im < 0.0) && (symbol * last.conj()).im * way as f64 > 0.0 {
            turns += 2 * way;
        }
        last = symbol;
    }
    turns.clamp(-(reach as isize), reach as isize)
}

impl LinearFlux {
    pub fn new(
        weights: Arc<FaceWeights>,
        closure: Closure,
        cells: usize,
        boundary: Boundary,
    ) -> Result<Self> {
        let reach = weights.reach;
        let depth = weights.depth();
        let system = || {
            let band = Band::new(cells, 2 * reach, boundary)?;
            Ok(ImplicitSystem { band, rows: zeros(cells)?, change: Padded::new(cells, reach, boundary)? })
        };
        Ok(Self {
            table: zeros((cells + 1).saturating_mul(2 * reach * (depth + 1)))?,
            is_given: zeros(cells + 1)?,
            known: (0..depth).map(|_| Padded::new(cells, reach, boundary)).collect::<Result<_>>()?,
            system: weights.is_implicit().then(system).transpose()?,
            carry: zeros(depth)?,
            flux: zeros(cells + 1)?,
            weights,
            closure,
            boundary,
        })
    }

    /// Of a declaration with two levels and no diffusion.
    pub fn declare(declaration: &str, cells: usize, boundary: Boundary) -> Result<Self> {
        Self::new(Arc::new(FaceWeights::declare(declaration)?), Closure::Narrower([].into()), cells, boundary)
    }

    /// About how many values it stores for each cell.
    pub fn copies(weights: &FaceWeights) -> usize {
        let reach = weights.reach;
        let depth = weights.depth();
        (2 * reach + 1) * (depth + 1) + if weights.is_implicit() { 12 * reach + 7 } else { 0 }
    }

    /// How many steps' flow one flux carries: 2 for leapfrog.
    pub fn span(&self) -> f64 {
        (1..).zip(&self.carry).map(|(steps, share)| f64::from(steps) * share).sum()
    }

    /// Whether some cell takes its value from a low order step.
    pub fn needs_low_order(&self) -> bool {
        self.system.as_ref().is_some_and(|system| system.rows.contains(&None))
    }

    pub fn prepare(&mut self, courant: &[f64]) -> Result<()> {
        let is_uniform = self.boundary.is_periodic() && courant.iter().all(|&c| c == courant[0]);
        if !self.weights.has_fixed_carry && !is_uniform {
            return refuse(
                "this scheme's share of each earlier level depends on c, so it loses mass unless the flow is constant and periodic; use a scheme such as leapfrog or ab3",
            );
        }
        self.carry
            .iter_mut()
            .zip(self.weights.carry(courant[0].abs()))
            .for_each(|(slot, share)| *slot = share);
        for face in 0..courant.len() {
            self.weigh(face, courant)?;
        }
        self.factor(courant)
    }

    fn weigh(&mut self, face: usize, courant: &[f64]) -> Result<()> {
        let own = &*self.weights;
        let span = self.span();
        let cells = courant.len() - 1;
        let c = courant[face];
        let reach = own.reach as i32;
        let width = 2 * own.reach;
        let row = &mut self.table[face * width * (own.depth() + 1)..][..width * (own.depth() + 1)];
        row.fill(0.0);
        let mut add = |level: usize, offset: i32, weight: f64| {
            let cell = if c < 0.0 { reach - offset } else { reach - 1 + offset };
            row[level * width + cell as usize] += directed(weight, c);
        };
        let mut blend = |weights: &FaceWeights, share: f64| {
            for level in 0..=weights.depth() {
                weights.level(level, c.abs()).for_each(|(offset, weight)| add(level, offset, share * weight));
            }
        };
        let (upstream, is_fed) =
            if c < 0.0 { (cells - face, courant[cells] < 0.0) } else { (face, courant[0] > 0.0) };
        let behind = own.offsets.start().unsigned_abs() as usize;
        let ahead = *own.offsets.end() as usize;
        let is_end = is_end(face, cells, self.boundary);
        match &self.closure {
            _ if self.boundary.is_periodic() => blend(own, 1.0),
            Closure::LowOrder => {
                self.is_given[face] = is_end || upstream <= behind || cells - upstream < ahead;
                if !self.is_given[face] {
                    blend(own, 1.0);
                }
            }
            _ if is_end && (upstream == 0 || c == 0.0) => add(1, 0, span * c.abs()),
            Closure::Narrower(schemes)
                if is_fed && upstream <= behind && c.abs() <= 1.0 && !schemes.is_empty() =>
            {
                for cell in [upstream - 1, upstream] {
                    blend(if cell == behind { own } else { &schemes[cell.min(schemes.len() - 1)] }, 0.5);
                }
            }
            Closure::Narrower(_) => blend(own, 1.0),
        }
        if row.iter().chain(&self.carry).all(|weight| weight.is_finite()) {
            return Ok(());
        }
        Err(Error::Singular(format!(
            "the scheme is singular at c = {c}, on face {face}, for its weights have a pole; change the step or the scheme"
        )))
    }

    /// Where the symbol winds, as that of `ctcs4` does for `c > 1`, an equation settles a cell further
    /// downstream. So a run of such faces needs a value at its upstream end, and has an equation too
    /// many at the other.
    fn factor(&mut self, courant: &[f64]) -> Result<()> {
        let Some(ImplicitSystem { band, rows, .. }) = &mut self.system else { return Ok(()) };
        let cells = rows.len();
        let reach = self.weights.reach;
        let boundary = self.boundary;
        let new = |face: usize| &self.table[face * 2 * reach * (self.known.len() + 1)..][..2 * reach];
        let winds = |face: usize| if is_end(face, cells, boundary) { 0 } else { winding(new(face)) };
        rows.fill(None);
        let mut below = winds(0);
        let mut furthest = 0;
        for cell in 0..cells {
            let above = if new(cell + 1) == new(cell) && (1..cells - 1).contains(&cell) {
                below
            } else {
                winds(cell + 1)
            };
            let shift = if above > 0 { above } else { below.min(0) };
            let row = source_cell(cell as isize + shift, cells, boundary);
            let distance = shift.unsigned_abs();
            let is_inside = boundary.is_periodic() || row.abs_diff(cell) == distance;
            if is_inside && rows[row].is_none_or(|(_, other)| other < distance) {
                rows[row] = Some((cell, distance));
            }
            below = above;
            furthest = furthest.max(distance);
        }
        band.clear(reach + furthest);
        let is_open = boundary.is_open();
        let is_inflow = |cell: isize| {
            is_open && (cell < 0 && courant[0] > 0.0 || cell >= cells as isize && courant[cells] < 0.0)
        };
        for (row, equation) in rows.iter().enumerate() {
            band.add(row, equation.map_or(row, |(cell, _)| cell), 1.0);
            for (face, sign) in equation.iter().flat_map(|&(cell, _)| [(cell, -1.0), (cell + 1, 1.0)]) {
                let read =
                    (face as isize - reach as isize..).zip(new(face)).filter(|(cell, _)| !is_inflow(*cell));
                read.for_each(|(cell, weight)| {
                    band.add(row, source_cell(cell, cells, boundary), sign * weight)
                });
            }
        }
        band.factor().map_err(|cell| {
            Error::Singular(format!(
                "the implicit system is singular at c = {} on {cells} cells; change the step or the number of cells",
                courant[cell].abs()
            ))
        })
    }

    /// Any damping at the middle level makes a scheme like leapfrog unstable. So the cells at an open
    /// boundary take an upwind step from the present level alone, and their fluxes are what that needs.
    fn upwind_ends(&mut self, line: &Line<'_>, start: &[f64]) {
        let cells = start.len();
        let reach = self.weights.reach;
        let c = line.courant;
        let donated = |face: usize| self.known[0].donated(face, c[face]);
        let gain = |cell: usize| (line.values[cell] - start[cell]) - (donated(cell + 1) - donated(cell));
        let lower = reach.min(cells / 2);
        for cell in (0..lower).rev().filter(|_| c[0] != 0.0) {
            self.flux[cell] = self.flux[cell + 1] + gain(cell);
        }
        for cell in (cells.saturating_sub(reach).max(lower)..cells).filter(|_| c[cells] != 0.0) {
            self.flux[cell + 1] = self.flux[cell] - gain(cell);
        }
    }

    /// How many cells downstream of its own an equation settles, at this speed.
    pub fn lag(weights: &FaceWeights, speed: f64) -> isize {
        let mut flux = vec![0.0; 2 * weights.reach];
        for (offset, weight) in weights.level(0, speed) {
            flux[(weights.reach as i32 - 1 + offset) as usize] = weight;
        }
        winding(&flux)
    }

    /// Finds [`Self::flux`]. `start` is what the known levels carry over.
    pub fn run(&mut self, line: &Line<'_>, start: &[f64], low: Option<&FluxAndResult>) {
        let cells = start.len();
        let reach = self.weights.reach;
        let levels = std::iter::once(&*line.values).chain(line.carried.chunks(cells));
        self.known.iter_mut().zip(levels).for_each(|(padded, level)| padded.load(level, line.inflow));
        let rows = || self.table.chunks(2 * reach * (self.known.len() + 1)).enumerate();
        for ((face, row), flux) in rows().zip(&mut self.flux) {
            // The new level starts as the present one, and the solve adds the change.
            let levels = self.known[..1].iter().chain(&self.known).zip(row.chunks(2 * reach));
            let terms = levels.skip(usize::from(self.system.is_none()));
            *flux = match low {
                Some(low) if self.is_given[face] => low.flux[face],
                _ => terms.map(|(level, weights)| dot(weights, level.around(face, reach))).sum(),
            };
        }
        let Some(ImplicitSystem { band, rows: equations, change }) = &mut self.system else {
            if self.boundary.is_open() && self.known.len() > 1 && !self.is_given[0] {
                self.upwind_ends(line, start);
            }
            return;
        };
        change.change(line.inflow.map(|value| value.map(|_| 0.0)), |change| {
            fill(change, |row| match equations[row] {
                Some((cell, _)) => {
                    (start[cell] - line.values[cell]) - (self.flux[cell + 1] - self.flux[cell])
                }
                None => low.map_or(0.0, |low| low.values.cells()[row] - line.values[row]),
            });
            band.solve(change);
        });
        for ((face, row), flux) in rows().zip(&mut self.flux) {
            *flux += dot(row, change.around(face, reach));
        }
        if self.boundary.is_open() {
            // The cells before an outflow may have lost their equations. Their fluxes restore them.
            let gain = |cell: usize| change.cells()[cell] + (line.values[cell] - start[cell]);
            let lost = |row: usize| equations[row].map_or(0, |(_, distance)| distance);
            for cell in (cells - lost(cells - 1)..cells).filter(|_| line.courant[cells] > 0.0) {
                self.flux[cell + 1] = self.flux[cell] - gain(cell);
            }
            for cell in (0..lost(0)).rev().filter(|_| line.courant[0] < 0.0) {
                self.flux[cell] = self.flux[cell + 1] + gain(cell);
            }
        }
    }
}
