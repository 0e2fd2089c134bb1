//! One sweep of the flow along a batch's lines.

use std::ops::Range;

use fearless_simd::Simd;

use super::{BatchArrays, LineBatch, Scratch, extend};
use crate::base::aligned::Aligned;
use crate::base::{Float, Lanes, Real, Result, SimdLevel, on_simd};
use crate::engines::transport::departures::BatchGeometry;
use crate::engines::transport::settings::SweepKind;
use crate::space::limiters::fct::{FctRule, limit_rows};

/// The values that are tested together, in the search for one that is not 0.
const SEARCH_BLOCK: usize = 64;

/// What all of a batch's tracers share. Volumes have their spare row, and `crossing` does not.
struct BatchFlow<'a, T> {
    line: BatchGeometry<'a, T>,
    crossing: &'a [T],
    wet: Option<&'a [T]>,
    /// The cells' own volumes, if the amounts are to be given in those.
    rescaled: Option<&'a [T]>,
}

/// `out = (volumes cells - the difference of the fluxes) / new`, within any bounds. Land keeps what `out`
/// holds.
#[inline(always)]
fn update<S: Simd, T: Float>(
    simd: S,
    [volumes, cells, fluxes, new]: [&[T]; 4],
    bounds: Option<[T; 2]>,
    wet: Option<&[T]>,
    out: &mut [T],
) {
    let lanes = Lanes::<S, T>::LEN;
    let [low, high] = bounds.unwrap_or_default();
    let low = Lanes::all(simd, low);
    let high = Lanes::all(simd, high);
    let mut behind = Lanes::load(simd, fluxes);
    let inputs = volumes
        .chunks_exact(lanes)
        .zip(cells.chunks_exact(lanes))
        .zip(fluxes[lanes..].chunks_exact(lanes))
        .zip(new.chunks_exact(lanes));
    for (row, (out, (((volume, cell), flux), new))) in out.chunks_exact_mut(lanes).zip(inputs).enumerate() {
        let ahead = Lanes::load(simd, flux);
        // Adding 0 drops the sign of a zero, which depends on the faces that were passed over.
        let gain = behind - ahead + ahead.splat(0.0);
        let mut value =
            Lanes::load(simd, volume).times_plus(Lanes::load(simd, cell), gain) / Lanes::load(simd, new);
        if bounds.is_some() {
            value = value.max(low).min(high);
        }
        if let Some(wet) = wet {
            value = value.splat(0.0).if_less(Lanes::row(simd, wet, row), value, Lanes::load(simd, out));
        }
        value.store(out);
        behind = ahead;
    }
}

/// Values between which lies all the water that does not hold 0, if any does. A negative zero counts,
/// for a sweep changes its sign.
pub fn occupied<T: Float>(level: SimdLevel, values: &[T], wet: Option<&[T]>) -> Option<Range<usize>> {
    on_simd!(level, _simd => {
        let mut first = 0;
        let mut end = values.len();
        while first < end && is_blank(values, wet, first..end.min(first + SEARCH_BLOCK)) {
            first += SEARCH_BLOCK;
        }
        while first + SEARCH_BLOCK < end && is_blank(values, wet, end - SEARCH_BLOCK..end) {
            end -= SEARCH_BLOCK;
        }
        (first < end).then_some(first..end)
    })
}

#[inline(always)]
fn is_blank<T: Float>(values: &[T], wet: Option<&[T]>, block: Range<usize>) -> bool {
    let mut bits = 0;
    match wet {
        None => values[block].iter().for_each(|value| bits |= value.to_f64().to_bits()),
        Some(wet) => {
            for (&value, &wet) in values[block.clone()].iter().zip(&wet[block]) {
                bits |= T::default().if_less(wet, value, T::default()).to_f64().to_bits();
            }
        }
    }
    bits == 0
}

impl<T: Float> LineBatch<'_, T> {
    pub(super) fn advect(
        &self,
        lines: &mut BatchArrays<T>,
        tracers: &mut [&mut [T]],
        scratch: &mut Scratch<T>,
    ) -> Result<()> {
        let Self { kernel, rows, settings, .. } = *self;
        let lanes = kernel.lanes;
        let wraps = settings.boundaries.is_periodic();
        let wet = lines.wet.as_deref();
        let (volumes, own) = if settings.kind.reads_work() {
            (&mut *lines.work, Some(&*lines.volumes))
        } else {
            (&mut *lines.volumes, None)
        };
        extend(volumes, lanes, rows, 1, settings.boundaries);
        let volumes = &*volumes;
        let crossing = &lines.faces[lanes..][..(rows + 1) * lanes];
        let new = &mut scratch.new_volumes;
        on_simd!(kernel.simd, _simd => {
            for (((new, &old), &behind), &ahead) in new[lanes..].iter_mut().zip(&volumes[lanes..]).zip(crossing).zip(&crossing[lanes..]) {
                *new = old - (ahead - behind);
            }
        });
        extend(new, lanes, rows, 1, settings.boundaries);
        let flow = BatchFlow {
            line: BatchGeometry { rows, reach: kernel.reach, wraps, volumes },
            crossing,
            wet,
            rescaled: matches!(settings.kind, SweepKind::Advect { rescales: true, .. })
                .then(|| own.unwrap_or(volumes)),
        };

        let inside = lanes..(rows + 1) * lanes;
        let mut is_located = false;
        for (tracer, values) in (settings.first_tracer..).zip(tracers) {
            // Lines that a plume has not reached stay empty, unless something can flow in.
            let cells = &values[inside.clone()];
            let water = wet.map(|wet| &wet[lanes..]);
            if !settings.admits() && occupied(kernel.simd, cells, water).is_none() {
                continue;
            }
            if !std::mem::replace(&mut is_located, true) {
                self.locate(&flow, scratch)?;
            }
            self.advect_tracer(&flow, tracer, values, scratch);
        }

        let Scratch { new_volumes: new, held_work: held, .. } = scratch;
        if settings.kind.writes_work() {
            lines.work[inside.clone()].copy_from_slice(&new[inside.clone()]);
            if let Some(wet) = wet.filter(|_| settings.kind.reads_work()) {
                on_simd!(kernel.simd, _simd => {
                    for ((volume, &held), &wet) in lines.work[inside.clone()].iter_mut().zip(&held[lanes..]).zip(&wet[lanes..]) {
                        *volume = T::default().if_less(wet, *volume, held);
                    }
                });
            }
        }
        Ok(())
    }

    /// Finds the departure points, makes room for their windows, and fills those of the mask.
    fn locate(
        &self,
        &BatchFlow { line, crossing, wet, .. }: &BatchFlow<T>,
        scratch: &mut Scratch<T>,
    ) -> Result<()> {
        let Scratch { faces, cells, wet: wet_windows, new_volumes: new, .. } = scratch;
        let kernel = self.kernel;
        faces.locate(kernel.simd, &line, crossing, new, wet);
        let needed = (self.rows + 2 * faces.ghosts + faces.windows * (2 * kernel.reach + 1)) * kernel.lanes;
        if cells.len() < needed {
            *wet_windows = Aligned::new(2 * needed)?;
            *cells = Aligned::new(2 * needed)?;
        }
        if let Some(wet) = wet {
            self.spread(wet, None, faces.ghosts, wet_windows);
            on_simd!(kernel.simd, simd => faces.blend(simd, &line, wet_windows));
        }
        Ok(())
    }

    fn advect_tracer(&self, flow: &BatchFlow<T>, tracer: usize, values: &mut [T], scratch: &mut Scratch<T>) {
        let &BatchFlow { line, crossing, wet, rescaled } = flow;
        let &Self { kernel, rows, .. } = self;
        let Scratch { faces, cells, wet: wet_windows, fluxes, antidiffusive: phi, .. } = scratch;
        let lanes = kernel.lanes;
        let ghosts = faces.ghosts;
        let fluxes = &mut fluxes[..crossing.len()];
        on_simd!(kernel.simd, _simd => self.spread(values, wet, ghosts, cells));
        self.open_ghosts(tracer, crossing, wet, ghosts, cells);
        on_simd!(kernel.simd, simd => {
            faces.blend(simd, &line, cells);
            if wet.is_some() {
                faces.pad(simd, &line, wet_windows, cells);
            }
        });
        if kernel.fct.is_none() {
            kernel.fluxes(faces, cells, fluxes);
        } else {
            kernel.upwind_fluxes(faces, cells, fluxes);
            kernel.fluxes(faces, cells, &mut phi[lanes..][..fluxes.len()]);
            on_simd!(kernel.simd, _simd => phi[lanes..].iter_mut().zip(&*fluxes).for_each(|(high, &low)| *high -= low));
        }
        on_simd!(kernel.simd, simd => faces.add_whole_cells(simd, &line, cells, fluxes));
        self.admit(tracer, [crossing, line.volumes], fluxes, phi);
        if let Some(rule) = kernel.fct {
            self.correct(rule, flow, scratch);
        }

        let Scratch { cells, new_volumes: new, fluxes, budgets, .. } = scratch;
        let inputs =
            [&line.volumes[lanes..], &cells[ghosts * lanes..], fluxes, &rescaled.unwrap_or(new)[lanes..]];
        let water = wet.map(|wet| &wet[lanes..]);
        let out = &mut values[lanes..][..rows * lanes];
        on_simd!(kernel.simd, simd => update(simd, inputs, kernel.bounds, water, out));
        self.account(tracer, crossing, fluxes, budgets);
    }

    /// Adds to the upwind fluxes as much of `phi` as FCT allows.
    fn correct(&self, rule: FctRule, flow: &BatchFlow<T>, scratch: &mut Scratch<T>) {
        let Scratch {
            faces,
            cells,
            wet: wet_windows,
            new_volumes: new,
            fluxes,
            antidiffusive: phi,
            low_order: low,
            ..
        } = scratch;
        let BatchGeometry { rows, wraps, volumes, .. } = flow.line;
        let lanes = self.kernel.lanes;
        let ghosts = faces.ghosts;
        let fluxes = &mut fluxes[..(rows + 1) * lanes];
        let phi = &mut phi[..(rows + 3) * lanes];
        let inputs = [&volumes[lanes..], &cells[ghosts * lanes..], fluxes, &new[lanes..]];
        on_simd!(self.kernel.simd, simd => update(simd, inputs, None, None, &mut low[2 * lanes..][..rows * lanes]));
        extend(low, lanes, rows, 2, self.settings.boundaries);
        let [below, above] = if wraps { [rows, 2] } else { [1, rows + 1] }.map(|row| row * lanes);
        phi.copy_within(below..below + lanes, 0);
        phi.copy_within(above..above + lanes, (rows + 2) * lanes);
        let mask = flow.wet.map(|_| &wet_windows[(ghosts - 2) * lanes..]);
        // An open boundary's ghosts are no data to take bounds from.
        let old = &mut cells[(ghosts - 2) * lanes..];
        extend(old, lanes, rows, 2, self.settings.boundaries);
        limit_rows(self.kernel.simd, rule, [low, old, phi], Some((new, mask)), fluxes);
    }
}
