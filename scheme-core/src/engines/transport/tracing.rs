//! Departure points on a line, which give a varying flow the stencil's full order.
//!
//! The volume that crosses a face is the distance to the point from which the flow reaches it.
//! Taking `w dt` for it would be first order.

use crate::base::error::{Result, refuse};
use crate::grid::ranks::team::Team;
#[doc(hidden)]
pub use crate::grid::velocity::interpolation::interpolate;

/// A velocity: `w(x, t, out)` gives it at many places at one time.
pub type Velocity<'a> = &'a dyn Fn(&[f64], f64, &mut [f64]);

/// `slope(s, y, out)`.
type Slope<'a> = &'a mut dyn FnMut(f64, &[f64], &mut [f64]);

/// Higher orders than twice this gain nothing in `f64`.
const MAX_LEVELS: usize = 8;
const MAX_SUB_STEPS: f64 = 1e4;
/// Paths that cross are traced again in more sub-steps, unless they have had more than this.
const MOST_BEFORE_RETRY: f64 = 64.0;
/// Ghost cells that would take longer than this many steps to enter are not traced.
const HORIZON: f64 = 1e3;

/// Gragg's midpoint rule, extrapolated to any even order. It needs no tableau.
#[derive(Clone, Debug)]
pub struct PathTracer {
    levels: usize,
    buffers: [Vec<f64>; 5],
    places: Vec<f64>,
}

impl PathTracer {
    /// A tracer for a scheme of this order.
    pub fn new(order: usize) -> Self {
        Self {
            levels: order.div_ceil(2).clamp(1, MAX_LEVELS),
            buffers: Default::default(),
            places: Vec::new(),
        }
    }

    /// Advances `y' = slope(s, y)` from `s = start` by `length`.
    fn advance(&mut self, y: &mut [f64], start: f64, length: f64, slope: Slope) {
        self.buffers.iter_mut().for_each(|buffer| buffer.resize(y.len(), 0.0));
        let [first, rate, before, now, total] = &mut self.buffers;
        slope(start, y, first);
        total.fill(0.0);
        for level in 1..=self.levels {
            let h = length / (2 * level) as f64;
            before.copy_from_slice(y);
            (0..y.len()).for_each(|i| now[i] = y[i] + h * first[i]);
            for m in 1..2 * level {
                slope(start + m as f64 * h, now, rate);
                (0..y.len()).for_each(|i| (before[i], now[i]) = (now[i], before[i] + 2.0 * h * rate[i]));
            }
            let square = |level: usize| (level * level) as f64;
            let weight: f64 = (1..=self.levels)
                .filter(|&other| other != level)
                .map(|other| square(level) / (square(level) - square(other)))
                .product();
            (0..y.len()).for_each(|i| total[i] += weight * (now[i] - y[i]));
        }
        y.iter_mut().zip(total).for_each(|(y, change)| *y += *change);
    }

    /// For each of the rising `faces`, how far the flow travels to reach it between `t` and `t + dt`.
    /// Where the velocity is steep, the paths are traced in sub-steps.
    pub fn distances(
        &mut self,
        velocity: Velocity,
        faces: &[f64],
        step: [f64; 2],
        distances: &mut [f64],
    ) -> Result<()> {
        self.distances_among(&Team::default(), velocity, faces, step, distances)
    }

    /// The same for this rank's part of a line. All ranks take the same sub-steps.
    pub fn distances_among(
        &mut self,
        team: &Team,
        velocity: Velocity,
        faces: &[f64],
        [t, dt]: [f64; 2],
        distances: &mut [f64],
    ) -> Result<()> {
        if distances.len() != faces.len() {
            return refuse(format!(
                "there are {} faces and {} distances; give as many of both",
                faces.len(),
                distances.len()
            ));
        }
        velocity(faces, t + dt / 2.0, distances);
        let steepness = |(x, w): (&[f64], &[f64])| ((w[1] - w[0]) / (x[1] - x[0]) * dt).abs();
        let [mut count] = team.largest([faces
            .windows(2)
            .zip(distances.windows(2))
            .map(steepness)
            .fold(1.0, f64::max)
            .ceil()])?;
        while count <= MAX_SUB_STEPS {
            let mut places = std::mem::take(&mut self.places);
            places.resize(faces.len(), 0.0);
            distances.fill(0.0);
            for step in 0..count as u32 {
                self.advance(distances, dt * f64::from(step) / count, dt / count, &mut |back, y, rate| {
                    places.iter_mut().zip(faces).zip(y).for_each(|((place, x), y)| *place = x - y);
                    velocity(&places, t + dt - back, rate);
                });
            }
            self.places = places;
            if let Some(face) = distances.iter().position(|distance| !distance.is_finite()) {
                return refuse(format!(
                    "the velocity is NaN or infinite on the way to x = {}; mend it",
                    faces[face]
                ));
            }
            // Exact paths never cross. If these do after the retries, the transport says where.
            let crosses = faces.windows(2).zip(distances.windows(2)).any(|(x, y)| y[1] - y[0] >= x[1] - x[0]);
            if team.largest([f64::from(crosses)])? == [0.0] || count > MOST_BEFORE_RETRY {
                return Ok(());
            }
            count *= 4.0;
        }
        refuse("the velocity is too steep to trace in so long a step; use a shorter one")
    }

    /// The values that [`Entry::depth`](super::flow::Entry::depth) asks for, at an end `x` where
    /// `value(t)` flows in. Outside lie cells of the signed `width`: negative at the lower end.
    ///
    /// A ghost cell holds what will enter while it passes, so `value` is asked for later times.
    /// `crossing` is that end's distance. Only a density is thinned where the flow speeds up.
    pub fn inflow(
        &mut self,
        velocity: Velocity,
        value: &dyn Fn(f64) -> f64,
        end: End,
        [t, dt]: [f64; 2],
        means: &mut [f64],
    ) {
        let speed = |x: f64, t: f64| {
            let mut w = [0.0];
            velocity(&[x], t, &mut w);
            w[0]
        };
        // The volume and the amount that enter between two times.
        let enters = |tracer: &mut Self, from: f64, to: f64| {
            let mut sums = [0.0; 2];
            for half in [from, (from + to) / 2.0] {
                tracer.advance(&mut sums, half, (to - from) / 2.0, &mut |t, _, rate| {
                    rate.copy_from_slice(&[speed(end.x, t), speed(end.x, t) * value(t)])
                });
            }
            sums
        };
        let mean = |[volume, amount]: [f64; 2], own: f64| amount / if end.is_density { own } else { volume };
        let during = mean(enters(self, t, t + dt), end.crossing);
        means.fill(if during.is_finite() { during } else { value(t + dt / 2.0) });
        let mut earlier = t;
        for depth in 1..means.len() {
            let far = depth as f64 * end.width;
            let mut arrival = [t];
            self.advance(&mut arrival, 0.0, 1.0, &mut |s, y, rate| {
                rate[0] = -far / speed(end.x + far * (1.0 - s), y[0])
            });
            let ghost = (earlier < arrival[0] && arrival[0] < t + HORIZON * dt)
                .then(|| mean(enters(self, earlier, arrival[0]), -end.width));
            let Some(ghost) = ghost.filter(|ghost| ghost.is_finite()) else { return };
            means[depth..].fill(ghost);
            earlier = arrival[0];
        }
    }
}

/// An open end of a line.
#[derive(Clone, Copy, Debug)]
pub struct End {
    x: f64,
    width: f64,
    crossing: f64,
    is_density: bool,
}

impl End {
    /// The end at `x`. Outside it lie cells of the signed `width`, which is negative at the lower
    /// end. `crossing` is its face's entry of [`PathTracer::distances`].
    pub fn new(x: f64, width: f64, crossing: f64, form: super::plan::Form) -> Self {
        Self { x, width, crossing, is_density: form == super::plan::Form::Density }
    }
}
