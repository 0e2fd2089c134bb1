//! One step of an explicit scheme whose correction to the upwind flux is limited face by face.

use std::sync::Arc;

use num_traits::Zero;
use scheme_algebra::{FluxForm, Window};

use super::kernels::{reach, weighted_levels};
use super::ring::Ring;
use super::tiling::{Needs, TileStep};
use crate::base::aligned::Aligned;
use crate::base::{Extended, Float};
use crate::space::limiters::face::{Bounds, REACH};
use crate::space::limiters::kernels::{CompiledLimiter, ConstantPass, NARROW};
use crate::space::weights::constant::rounded;
use crate::space::weights::constant::{combined, rounded_window};

pub(crate) struct LimitedStep<T> {
    limiter: Arc<dyn CompiledLimiter>,
    courant: T,
    diffusion: Option<T>,
    bounds: Option<[T; 2]>,
    narrow: Option<[T; 4]>,
    /// The correction's weights on the cells of levels n, n-1 and so on.
    corrections: Vec<Window<T>>,
}

impl<T: Float> LimitedStep<T> {
    /// The step of `table` that is left once `whole` cells are shifted, which has the numbers `[c, d]`.
    pub fn new(
        table: &FluxForm<Extended>,
        whole: i32,
        [c, d]: [f64; 2],
        limiter: Arc<dyn CompiledLimiter>,
        bounds: Option<Bounds>,
    ) -> Self {
        let upwind = (-whole..=0).map(|offset| Extended::from(if offset == -whole { c } else { 1.0 }));
        let upwind = Window { first: -whole, weights: upwind.collect() };
        let mut corrections = table.known.clone();
        corrections[0] = combined(&corrections[0], &Extended::from(-1.0), &upwind);
        corrections.iter_mut().for_each(|window| window.first += whole);
        let on_jump = |m: i32| {
            let beyond = corrections[0].iter().filter(|(offset, _)| (m < 0) == (*offset <= m));
            let sum = beyond.fold(Extended::zero(), |sum, (_, weight)| sum + weight.clone());
            rounded(&if m < 0 { -sum } else { sum })
        };
        let is_narrow = d == 0.0
            && corrections.len() == 1
            && corrections[0].iter().all(|(offset, _)| (NARROW.start..=NARROW.end).contains(&offset));
        Self {
            limiter,
            courant: T::from_f64(c),
            diffusion: (d != 0.0).then(|| T::from_f64(d)),
            bounds: bounds.map(|bounds| bounds.ends()),
            narrow: is_narrow.then(|| std::array::from_fn(|i| on_jump(NARROW.start + i as i32))),
            corrections: corrections.iter().map(rounded_window).collect(),
        }
    }
}

impl<T: Float> TileStep<T> for LimitedStep<T> {
    fn needs(&self) -> Needs {
        let widest = |side: usize| {
            self.corrections.iter().map(|window| reach(window)[side]).fold(REACH + 1 - side, usize::max)
        };
        let ghosts = [widest(0), widest(1)];
        Needs { ghosts, reach: Some(ghosts), is_exact: true, scratch: 1 }
    }

    fn step(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>]) {
        levels.iter_mut().for_each(|level| ring.fill_ghosts(level));
        if self.narrow.is_none() {
            weighted_levels(ring, &self.corrections, levels, &mut scratch[0]);
            ring.fill_ghosts(&mut scratch[0]);
        }
        if let [newest, .., oldest] = levels {
            ring.copy(newest, oldest);
            levels.rotate_right(1);
        }
        let first = (ring.ghosts[0] - REACH - 1) * ring.lanes;
        T::in_precision(&*self.limiter).constant(ConstantPass {
            simd: ring.simd,
            courant: self.courant,
            diffusion: self.diffusion,
            bounds: self.bounds,
            narrow: self.narrow,
            corrections: ring.from(&scratch[0], -1),
            cells: &mut levels[0][first..][..(ring.rows + 2 * REACH + 1) * ring.lanes],
        });
    }
}
