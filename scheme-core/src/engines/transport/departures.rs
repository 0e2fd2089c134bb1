//! Where each face's departure point lies. None of this depends on the tracer.
//!
//! In most rows of faces, every lane finds the cell `k` of its departure point in one row of
//! cells, and reads its stencil in place. For the others a window is blended from several rows,
//! padded at coasts, and put after the cells.

use fearless_simd::Simd;

use super::survey::MAX_COURANT;
use crate::base::aligned::Aligned;
use crate::base::{Float, Lanes, Real, Result, SimdLevel, on_simd, zeros};
use crate::space::limiters::kernels::{DEPARTURE_ROWS, Upwind};
use fearless_simd::prelude::*;

/// Stands for the row of cells `k` while a row of faces is not known to have just one.
const MIXED: u32 = u32::MAX;

/// The lanes of a row of faces that have the same `key`, and so the same cell `k`.
#[derive(Clone, Copy, Default)]
struct Blend<T> {
    face: usize,
    key: T,
    cell: isize,
    window: usize,
    is_first: bool,
}

/// A batch's lines, of which cell 0 is row 1 of `volumes`.
#[derive(Clone, Copy)]
pub(super) struct BatchGeometry<'a, T> {
    pub rows: usize,
    pub reach: usize,
    pub wraps: bool,
    pub volumes: &'a [T],
}

impl<T> BatchGeometry<'_, T> {
    /// The cell inside that stands for a cell, which may be outside.
    #[inline(always)]
    pub fn inside(&self, cell: isize) -> usize {
        let rows = self.rows as isize;
        match cell {
            _ if (0..rows).contains(&cell) => cell as usize,
            _ if self.wraps => cell.rem_euclid(rows) as usize,
            _ => cell.clamp(0, rows - 1) as usize,
        }
    }

    /// The cell that holds a cell's value: ghosts hold their own, unless the line wraps.
    #[inline(always)]
    fn holder(&self, cell: isize) -> isize {
        if self.wraps { self.inside(cell) as isize } else { cell }
    }
}

pub(super) struct Departures<T> {
    pub upwind: Vec<Upwind>,
    /// For each face its Courant number, the part of cell `k` that crosses, and the whole of that
    /// cell. The last two are signed, and the whole is 0 where nothing crosses.
    pub departures: Aligned<T>,
    /// What stays and what leaves, if a neighbouring departure point lies in the same cell anywhere.
    pub shares: [Aligned<T>; 2],
    pub is_squeezed: bool,
    /// 1 + the whole cells that cross, with the flow's sign; 0 where nothing crosses. Only mixed rows have
    /// it.
    keys: Aligned<T>,
    /// The rows in which whole cells cross, and the most that do.
    long: Vec<(usize, usize)>,
    blends: Vec<Blend<T>>,
    /// The ghost cells that the departure points need at each end, and the windows after the cells.
    pub ghosts: usize,
    pub windows: usize,
    /// For each cell, how many rows before it have land.
    land_before: Vec<u32>,
}

/// Stores the Courant number, part and whole of a face that takes the `rest` of its flux from a cell
/// of this `volume`. The result is negative if a neighbouring departure point lies in that cell too.
#[inline(always)]
fn departure<S: Simd, T: Float>(
    flux: Lanes<S, T>,
    [rest, volume]: [Lanes<S, T>; 2],
    [new_left, new_right]: [Lanes<S, T>; 2],
    out: &mut [T],
) -> Lanes<S, T> {
    let zero = flux.splat(0.0);
    (rest / volume).set_row(out, 0);
    rest.copysign(flux).set_row(out, 1);
    zero.if_less(rest, volume.copysign(flux), zero).set_row(out, 2);
    let up = flux.if_less(zero, new_right, new_left);
    let down = flux.if_less(zero, new_left, new_right);
    zero.if_less(rest, (up - (volume - rest)).min(down - rest), zero)
}

impl<T: Float> Departures<T> {
    pub fn new(rows: usize, lanes: usize) -> Result<Self> {
        let buffer = || Aligned::new((rows + 1) * lanes);
        Ok(Self {
            upwind: zeros(rows + 1)?,
            departures: Aligned::new(DEPARTURE_ROWS * (rows + 1) * lanes)?,
            shares: [buffer()?, buffer()?],
            is_squeezed: false,
            keys: buffer()?,
            long: zeros(rows + 1)?,
            blends: zeros((rows + 1) * lanes)?,
            ghosts: 0,
            windows: 0,
            land_before: zeros(rows + 1)?,
        })
    }

    /// Whether any lane has land within reach of a cell. Near the ends it errs towards yes.
    #[inline(always)]
    fn is_coastal(&self, line: &BatchGeometry<T>, cell: isize) -> bool {
        let first = cell - line.reach as isize;
        let end = cell + line.reach as isize + 1;
        match first >= 0 && end <= line.rows as isize {
            true => self.land_before[first as usize] != self.land_before[end as usize],
            false => self.land_before[line.rows] > 0,
        }
    }

    /// Finds the departure points. `new` has the volumes after the sweep, and is laid out like the old.
    pub fn locate(
        &mut self,
        level: SimdLevel,
        line: &BatchGeometry<T>,
        fluxes: &[T],
        new: &[T],
        wet: Option<&[T]>,
    ) {
        self.long.clear();
        self.blends.clear();
        self.ghosts = line.reach + 1;
        self.windows = 0;
        let mixed = on_simd!(level, simd => self.locate_next_door(simd, line, fluxes, new));
        if mixed || wet.is_some() {
            on_simd!(level, simd => self.locate_further(simd, line, fluxes, new, wet));
        }
        if self.is_squeezed {
            on_simd!(level, simd => self.share(simd, line.rows, new));
        }
    }

    /// Settles the rows of faces whose departure points all lie in one neighbouring row of cells.
    /// It marks the others as mixed, and tells whether there are any.
    #[inline(always)]
    fn locate_next_door<S: Simd>(
        &mut self,
        simd: S,
        line: &BatchGeometry<T>,
        fluxes: &[T],
        new: &[T],
    ) -> bool {
        let mut face = 0;
        let mut is_any_mixed = false;
        self.is_squeezed = false;
        while face <= line.rows {
            let start = face;
            face = self.settle_run::<S, false>(simd, face, [fluxes, line.volumes, new]);
            face = self.settle_run::<S, true>(simd, face, [fluxes, line.volumes, new]);
            if face == start {
                (self.upwind[face].row, is_any_mixed, face) = (MIXED, true, face + 1);
            }
        }
        is_any_mixed
    }

    /// Settles rows from `start` on while they all flow one way, and gives the first that does not.
    /// It is [`departure`], less the choices by lane.
    #[inline(always)]
    fn settle_run<S: Simd, const IS_BACKWARD: bool>(
        &mut self,
        simd: S,
        start: usize,
        [fluxes, volumes, new]: [&[T]; 3],
    ) -> usize {
        let lanes = Lanes::<S, T>::LEN;
        let zero = Lanes::all(simd, T::default());
        let up = usize::from(IS_BACKWARD);
        let mut least_room = zero;
        let mut count = 0;
        let fluxes = fluxes[start * lanes..].chunks_exact(lanes);
        let volumes = volumes[(start + up) * lanes..].chunks_exact(lanes);
        let ups = new[(start + up) * lanes..].chunks_exact(lanes);
        let downs = new[(start + 1 - up) * lanes..].chunks_exact(lanes);
        let departures = &mut self.departures[DEPARTURE_ROWS * start * lanes..];
        let inputs = fluxes.zip(volumes).zip(ups.zip(downs));
        for (out, ((flux, volume), (up, down))) in
            departures.chunks_exact_mut(DEPARTURE_ROWS * lanes).zip(inputs)
        {
            let flux = Lanes::load(simd, flux);
            let volume = Lanes::load(simd, volume);
            let rest = if IS_BACKWARD { -flux } else { flux };
            let kept = volume - rest;
            if rest.min(kept).any_less(zero) {
                break;
            }
            (rest.abs() / volume).set_row(out, 0);
            flux.set_row(out, 1);
            zero.if_less(rest, if IS_BACKWARD { -volume } else { volume }, zero).set_row(out, 2);
            let room = (Lanes::load(simd, up) - kept).min(Lanes::load(simd, down) - rest);
            least_room = least_room.min(zero.if_less(rest, room, zero));
            count += 1;
        }
        for (row, upwind) in ((self.ghosts + start + up - 1) as u32..).zip(&mut self.upwind[start..][..count])
        {
            *upwind = Upwind { row, is_backward: IS_BACKWARD };
        }
        self.is_squeezed |= least_room.any_less(zero);
        start + count
    }

    /// Settles the mixed rows of faces, and those near land.
    #[inline(always)]
    fn locate_further<S: Simd>(
        &mut self,
        simd: S,
        line: &BatchGeometry<T>,
        fluxes: &[T],
        new: &[T],
        wet: Option<&[T]>,
    ) {
        let lanes = Lanes::<S, T>::LEN;
        let zero = Lanes::all(simd, T::default());
        if let Some(wet) = wet {
            for row in 0..line.rows {
                self.land_before[row + 1] = self.land_before[row]
                    + u32::from(Lanes::row(simd, wet, row + 1).any_less(zero.splat(1.0)));
            }
        }
        let mut least_room = zero;
        let first = self.ghosts;
        for face in 0..=line.rows {
            // Rows count from cell 0 until it is known how many ghosts come before it.
            let row = self.upwind[face].row;
            self.upwind[face].row = row.wrapping_sub(first as u32);
            if row == MIXED || (wet.is_some() && self.is_coastal(line, row as isize - first as isize)) {
                let flux = Lanes::row(simd, fluxes, face);
                let [left, right] = Lanes::rows(simd, line.volumes, face);
                let found = self.walk(simd, line, face, flux, flux.if_less(zero, right, left), wet);
                let out = &mut self.departures[DEPARTURE_ROWS * face * lanes..];
                least_room = least_room.min(departure(flux, found, Lanes::rows(simd, new, face), out));
            }
        }
        self.is_squeezed |= least_room.any_less(zero);
        for upwind in &mut self.upwind[..=line.rows] {
            upwind.row = upwind.row.wrapping_add(self.ghosts as u32);
        }
        for blend in self.blends.iter().filter(|blend| blend.is_first) {
            let row = line.rows + 2 * self.ghosts + blend.window * (2 * line.reach + 1) + line.reach;
            self.upwind[blend.face] = Upwind { row: row as u32, is_backward: false };
        }
    }

    /// Passes whole cells, and gives what is left of the flux and the volume of the cell that holds it.
    #[inline(always)]
    fn walk<S: Simd>(
        &mut self,
        simd: S,
        line: &BatchGeometry<T>,
        face: usize,
        flux: Lanes<S, T>,
        mut volume: Lanes<S, T>,
        wet: Option<&[T]>,
    ) -> [Lanes<S, T>; 2] {
        let zero = flux.splat(0.0);
        let one = flux.splat(1.0);
        let mut rest = flux.abs();
        let mut passed = 0;
        let mut key = zero.if_less(rest, one, zero);
        // Only an end cell that an earlier sweep has all but emptied can come near this limit.
        while volume.any_less(rest) && (line.wraps || passed as f64 <= line.rows as f64 + 2.0 * MAX_COURANT) {
            passed += 1;
            let [left, right] = [face as isize - 1 - passed, face as isize + passed];
            let next = flux.if_less(
                zero,
                Lanes::row(simd, line.volumes, line.inside(right) + 1),
                Lanes::row(simd, line.volumes, line.inside(left) + 1),
            );
            (key, rest, volume) = (
                volume.if_less(rest, key + one, key),
                volume.if_less(rest, rest - volume, rest),
                volume.if_less(rest, next, volume),
            );
        }
        if passed > 0 {
            self.long.push((face, passed as usize));
            let outside = passed as usize + 1 - face.min(line.rows - face).min(passed as usize);
            self.ghosts = self.ghosts.max(if line.wraps { 0 } else { line.reach + outside });
        }
        let key = key.copysign(flux);
        key.set_row(&mut self.keys, face);

        let keys = key.0.as_slice();
        let first = self.blends.len();
        for &key in keys.iter().filter(|&&key| key != T::default()) {
            if !self.blends[first..].iter().any(|blend| blend.key == key) {
                let offset = key.to_f64() as isize;
                let cell = line.holder(face as isize - offset - isize::from(offset < 0));
                self.blends.push(Blend {
                    face,
                    key,
                    cell,
                    window: self.windows,
                    is_first: self.blends.len() == first,
                });
            }
        }
        match self.blends[first..] {
            [] => self.upwind[face] = Upwind::default(),
            [only] if !(wet.is_some() && self.is_coastal(line, only.cell)) => {
                self.upwind[face] = Upwind { row: only.cell as u32, is_backward: only.key < T::default() };
                self.blends.pop();
            }
            _ => self.windows += 1,
        }
        [rest, volume]
    }

    /// Where the next departure point lies in the same cell, the two share the piece between them.
    #[inline(always)]
    fn share<S: Simd>(&mut self, simd: S, rows: usize, new: &[T]) {
        for face in 0..=rows {
            let [c, part, whole] = Lanes::rows(simd, &self.departures, DEPARTURE_ROWS * face);
            let [left, right] = Lanes::rows(simd, new, face);
            let zero = c.splat(0.0);
            let up = part.if_less(zero, right, left);
            let down = part.if_less(zero, left, right);
            let leaving = part.abs();
            let volume = whole.abs();
            let stays = c.splat(1.0) - c;
            up.if_less(volume - leaving, up * c / (volume - up), stays).set_row(&mut self.shares[0], face);
            down.if_less(leaving, down * stays / (volume - down), c).set_row(&mut self.shares[1], face);
        }
    }

    /// Fills the windows that follow `cells` and their ghosts.
    #[inline(always)]
    pub fn blend<S: Simd>(&self, simd: S, line: &BatchGeometry<T>, cells: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let width = 2 * line.reach + 1;
        let (cells, windows) = cells.split_at_mut((line.rows + 2 * self.ghosts) * lanes);
        for blend in &self.blends {
            let to = windows[blend.window * width * lanes..][..width * lanes].chunks_exact_mut(lanes);
            let from = cells[(self.ghosts.wrapping_add_signed(blend.cell) - line.reach) * lanes..]
                [..width * lanes]
                .chunks_exact(lanes);
            let key = Lanes::all(simd, blend.key);
            let half = Lanes::all(simd, T::from_f64(0.5));
            let distance = if blend.is_first {
                key.splat(0.0)
            } else {
                (Lanes::row(simd, &self.keys, blend.face) - key).abs()
            };
            if blend.key < T::default() {
                for (to, from) in to.zip(from.rev()) {
                    distance.if_less(half, Lanes::load(simd, from), Lanes::load(simd, to)).store(to);
                }
            } else {
                for (to, from) in to.zip(from) {
                    distance.if_less(half, Lanes::load(simd, from), Lanes::load(simd, to)).store(to);
                }
            }
        }
    }

    /// Pads each window from its first land outwards. `wet` has the mask's own windows.
    #[inline(always)]
    pub fn pad<S: Simd>(&self, simd: S, line: &BatchGeometry<T>, wet: &[T], cells: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let reach = line.reach;
        let start = (line.rows + 2 * self.ghosts) * lanes;
        let length = (2 * reach + 1) * lanes;
        for (window, wet) in
            cells[start..].chunks_exact_mut(length).zip(wet[start..].chunks_exact(length)).take(self.windows)
        {
            let centre = Lanes::row(simd, window, reach);
            let mut values = [centre; 2];
            let mut is_open = [centre.splat(1.0); 2];
            for distance in 1..=reach {
                for (side, row) in [reach - distance, reach + distance].into_iter().enumerate() {
                    is_open[side] = is_open[side].min(Lanes::row(simd, wet, row));
                    values[side] =
                        centre.splat(0.5).if_less(is_open[side], Lanes::row(simd, window, row), values[side]);
                    values[side].set_row(window, row);
                }
            }
        }
    }

    /// Adds what the whole cells hold to the fluxes.
    #[inline(always)]
    pub fn add_whole_cells<S: Simd>(&self, simd: S, line: &BatchGeometry<T>, cells: &[T], fluxes: &mut [T]) {
        let zero = Lanes::all(simd, T::default());
        for &(face, most) in &self.long {
            let key = Lanes::row(simd, &self.keys, face);
            let mut sum = zero;
            let mut passed = zero.splat(1.0);
            for (sign, is_used) in [(1, zero.any_less(key)), (-1, key.any_less(zero))] {
                let count = if sign > 0 { key } else { -key };
                let first = face as isize - isize::from(sign > 0);
                for i in 0..if is_used { most as isize } else { 0 } {
                    passed = if i == 0 { zero.splat(1.0) } else { passed + zero.splat(1.0) };
                    let cell = first - sign * i;
                    let value = Lanes::row(simd, cells, self.ghosts.wrapping_add_signed(line.holder(cell)));
                    sum = sum
                        + passed.if_less(
                            count,
                            Lanes::row(simd, line.volumes, line.inside(cell) + 1) * value,
                            zero,
                        );
                }
            }
            (Lanes::row(simd, fluxes, face) + key.if_less(zero, -sum, sum)).set_row(fluxes, face);
        }
    }
}
