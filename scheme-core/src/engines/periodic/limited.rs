//! One step of an explicit scheme whose correction to the upwind flux is limited face by face.

use std::sync::Arc;

use num_traits::Zero;
use scheme_algebra::{FluxForm, Window};

use super::kernels::{reach, weighted_levels};
use super::ring::{Ring, Rows};
use super::tiling::{Needs, TileStep};
use crate::base::extended::Extended;
use crate::base::number::Float;
use crate::space::limiters::face::{Bounds, REACH};
use crate::space::limiters::kernels::{ConstantPass, Kernels, NARROW};

pub(crate) struct Limited<T> {
    limiter: Arc<dyn Kernels>,
    courant: T,
    diffusion: Option<T>,
    bounds: Option<[T; 2]>,
    narrow: Option<[T; 4]>,
    /// The correction's weights on the cells of levels n, n-1 and so on.
    corrections: Vec<Window<T>>,
}

impl<T: Float> Limited<T> {
    /// The step of `table` that is left once `whole` cells are shifted, which has the numbers `[c, d]`.
    pub fn new(
        table: &FluxForm<Extended>,
        whole: i32,
        [c, d]: [f64; 2],
        limiter: Arc<dyn Kernels>,
        bounds: Option<Bounds>,
    ) -> Self {
        let upwind = (-whole..=0).map(|offset| Extended::from(if offset == -whole { c } else { 1.0 }));
        let upwind = Window { first: -whole, weights: upwind.collect() };
        let mut corrections = table.known.clone();
        corrections[0] = super::linear::combined(&corrections[0], &Extended::from(-1.0), &upwind);
        corrections.iter_mut().for_each(|window| window.first += whole);
        let rounded = |value: &Extended| T::from_f64(value.to_f64());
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
            corrections: corrections
                .iter()
                .map(|window| Window {
                    first: window.first,
                    weights: window.weights.iter().map(rounded).collect(),
                })
                .collect(),
        }
    }
}

impl<T: Float> TileStep<T> for Limited<T> {
    fn needs(&self) -> Needs {
        let widest = |side: usize| {
            self.corrections.iter().map(|window| reach(window)[side]).fold(REACH + 1 - side, usize::max)
        };
        let ghosts = [widest(0), widest(1)];
        Needs { ghosts, reach: Some(ghosts), is_exact: true, scratch: 1 }
    }

    fn step(&self, ring: &Ring, levels: &mut [Rows<T>], scratch: &mut [Rows<T>]) {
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
        T::passes(&*self.limiter).constant(ConstantPass {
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
