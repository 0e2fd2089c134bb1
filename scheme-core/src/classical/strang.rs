//! Hudson's Strang splitting of a source, with one linearly implicit step for each half.

use std::sync::Arc;

use rayon::prelude::*;

use crate::base::threads::thread_count;
use crate::base::{Error, Float, Result, debug_by_fields, refuse};
use crate::physics::source::{
    CHUNK, LEAST_DENOMINATOR, Points, Source, Stiffness, find_slopes, lost, outrun,
};

/// With fewer cells than this, a thread costs more than it saves.
const MIN_CELLS_PER_THREAD: usize = 4096;

/// Advances a source by half a step before a step of any scheme, and by half after it.
///
/// Each half is `w + h R/(1 - h R_u/2)` with `h = dt/2` (Hudson 4.42). It is second order, and stable
/// for any rate of decay, though it changes the sign of `w` once `dt R_u < -4`. Nothing is allocated,
/// and the result is the same for any number of threads.
///
/// ```
/// use std::sync::Arc;
/// use scheme_core::{Plan, sources::Strang};
///
/// let centres: Vec<f64> = (0..50).map(|cell| (f64::from(cell) + 0.5) / 50.0).collect();
/// let decay = Strang::new(Arc::new(|_: [f64; 3], _: f64, u: f64| -u), &[&centres])?;
/// let mut stepper = Plan::new(&"order = 5".parse()?, 0.5).build(50)?;
/// let (mut line, dt) = ([1.0f64; 50], 0.01);
/// for step in 0..100 {
///     decay.before(&mut line, f64::from(step) * dt, dt)?;
///     stepper.advance(&mut line, 1)?;
///     decay.after(&mut line, f64::from(step) * dt, dt)?;
/// }
/// assert!((line[0] - (-1.0f64).exp()).abs() < 1e-6);
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Strang {
    source: Arc<dyn Source>,
    centres: [Vec<f64>; 3],
    cells: usize,
    is_water: Option<Arc<[bool]>>,
    threads: Option<usize>,
}

debug_by_fields!(Strang: cells);

impl Strang {
    /// For a grid whose cells have these centres along each axis, x first. In a field x varies fastest.
    pub fn new(source: Arc<dyn Source>, centres: &[&[f64]]) -> Result<Self> {
        let cells = centres.iter().fold(1usize, |product, axis| product.saturating_mul(axis.len()));
        if !(1..=3).contains(&centres.len()) || cells == 0 {
            return refuse("a source needs a grid of one to three axes, with at least one cell along each");
        }
        let centres = [0, 1, 2].map(|axis| centres.get(axis).map_or(vec![0.0], |centres| centres.to_vec()));
        Ok(Self { source, centres, cells, is_water: None, threads: None })
    }

    /// Leaves the cells that are not water as they are, whatever they hold.
    pub fn mask(self, is_water: &[bool]) -> Result<Self> {
        self.check_length("mask", is_water.len())?;
        Ok(Self { is_water: Some(is_water.into()), ..self })
    }

    /// The most threads to use. The default is those of rayon's current pool.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The first half of the step from `time` to `time + dt`.
    ///
    /// # Errors
    /// [`Error::Stopped`] if the source blows up, is not a number, or grows too fast for the step.
    /// The field is then finite, but only some of it has been advanced.
    pub fn before<T: Float>(&self, field: &mut [T], time: f64, dt: f64) -> Result<Stiffness> {
        self.half(field, time + 0.25 * dt, dt)
    }

    /// The second half of the same step, with the same arguments and errors.
    pub fn after<T: Float>(&self, field: &mut [T], time: f64, dt: f64) -> Result<Stiffness> {
        self.half(field, time + 0.75 * dt, dt)
    }

    fn check_length(&self, what: &str, length: usize) -> Result<()> {
        if length == self.cells {
            return Ok(());
        }
        refuse(format!("the {what} has {length} cells and the source's grid {}; make them agree", self.cells))
    }

    fn half<T: Float>(&self, field: &mut [T], time: f64, dt: f64) -> Result<Stiffness> {
        self.check_length("field", field.len())?;
        if !(time.is_finite() && dt >= 0.0) {
            return refuse(format!(
                "a step of {dt} at t = {time} cannot be taken; give finite times, and a step of 0 or more"
            ));
        }
        let length = self.cells.div_ceil(thread_count(self.threads, self.cells / MIN_CELLS_PER_THREAD));
        let part = |(index, part): (usize, &mut [T])| {
            let mut chunks = (index * length..).step_by(CHUNK).zip(part.chunks_mut(CHUNK));
            chunks.try_fold(Stiffness(0.0), |most, (first, chunk)| {
                Ok(most.max(self.chunk(chunk, first, time, dt)?))
            })
        };
        if length == self.cells {
            return part((0, field));
        }
        // The first failure is reported, whichever thread meets it.
        let merge = |a: Result<Stiffness>, b: Result<Stiffness>| Ok::<_, Error>(a?.max(b?));
        field.par_chunks_mut(length).enumerate().map(part).reduce(|| Ok(Stiffness(0.0)), merge)
    }

    fn locate(&self, first: usize, count: usize, [x, y, z]: &mut [[f64; CHUNK]; 3]) {
        let [along, across, up] = &self.centres;
        let mut done = 0;
        while done < count {
            let row = (first + done) / along.len();
            let column = (first + done) % along.len();
            let run = done..count.min(done + along.len() - column);
            x[run.clone()].copy_from_slice(&along[column..][..run.len()]);
            y[run.clone()].fill(across[row % across.len()]);
            z[run.clone()].fill(up[row / across.len()]);
            done = run.end;
        }
    }

    fn chunk<T: Float>(&self, values: &mut [T], first: usize, time: f64, dt: f64) -> Result<Stiffness> {
        let count = values.len();
        let half = dt / 2.0;
        let mut position = [[0.0; CHUNK]; 3];
        let mut buffers = [[0.0; CHUNK]; 3];
        self.locate(first, count, &mut position);
        let at = Points { position: position.each_ref().map(|axis| &axis[..count]), time };
        let [u, rates, slopes] = buffers.each_mut().map(|buffer| &mut buffer[..count]);
        u.iter_mut().zip(&*values).for_each(|(u, value)| *u = value.to_f64());
        self.source.rates(&at, u, rates);
        find_slopes(&*self.source, &at, u, rates, |i| dt * rates[i], slopes);
        if let Some(is_water) = &self.is_water {
            (0..count)
                .filter(|i| !is_water[first + i])
                .for_each(|i| (u[i], rates[i], slopes[i]) = (0.0, 0.0, 0.0));
        }
        // A cell at rest stays so, however fast a disturbance would grow.
        let denominator = |i: usize| if rates[i] == 0.0 { 1.0 } else { 1.0 - half / 2.0 * slopes[i] };
        (0..count).for_each(|i| u[i] += half * rates[i] / denominator(i));
        let is_sound = |i: usize| (denominator(i) >= LEAST_DENOMINATOR) & (u[i].abs() <= T::LIMIT);
        if let Some(i) = (0..count).find(|&i| !is_sound(i)) {
            let error = if denominator(i) < LEAST_DENOMINATOR { outrun } else { lost };
            return Err(error(time, first + i));
        }
        for ((value, &new), &rate) in values.iter_mut().zip(&*u).zip(&*rates) {
            *value = if rate == 0.0 { *value } else { T::from_f64(new) };
        }
        Ok(Stiffness(dt * slopes.iter().fold(0.0, |most, slope| slope.abs().max(most))))
    }
}
