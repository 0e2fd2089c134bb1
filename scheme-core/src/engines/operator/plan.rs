//! The settings of an operator.

use scheme_algebra::Stencil;
use scheme_algebra::rational::to_f64;

use super::assembly::{Assembly, Spacing};
use super::compact;
use super::handle::StencilOperator;
use super::sweeps::{ArraySums, JOB_VALUES};
use crate::base::threads::{Machine, thread_count};
use crate::base::{Float, Result, SimdLevel, by_precision, refuse};
use crate::grid::boundary::Boundary;

/// How a stencil is to be applied to whole arrays.
///
/// The axis is bounded, and uses the stencil's `closures`, unless it is made [`periodic`](Self::periodic). The banded
/// system of a compact stencil is factored once, when the operator is built.
///
/// ```
/// use scheme_core::{OperatorPlan, StencilDerivation};
///
/// let compact = StencilDerivation::new("points = -2..=2, derivative = 1, compact = -1..=1, closures")?;
/// let mut d_dy = OperatorPlan::new(compact.stencil()).spacing(0.1).build::<f64>(&[3, 40], 1)?;
///
/// let u: Vec<f64> = (0..120).map(|i| (0.1 * f64::from(i / 3)).sin()).collect();
/// let mut slope = vec![0.0; 120];
/// d_dy.apply(&u, &mut slope)?;
/// assert!((slope[30] - 1f64.cos()).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OperatorPlan<'a> {
    stencil: &'a Stencil,
    spacing: Spacing,
    boundary: Boundary,
    machine: Machine,
}

impl<'a> OperatorPlan<'a> {
    /// On a bounded axis with a spacing of 1, and on all the threads that are worth using.
    pub fn new(stencil: &'a Stencil) -> Self {
        Self {
            stencil,
            spacing: Spacing::Uniform(1.0),
            boundary: Boundary::Open,
            machine: Machine::default(),
        }
    }

    /// The distance between the samples of a uniform grid.
    pub fn spacing(self, dx: f64) -> Self {
        Self { spacing: Spacing::Uniform(dx), ..self }
    }

    /// The grid of an `uneven` stencil: the widths of its cells, or the positions of its points. On a periodic axis
    /// the points are followed by the first again, a period on.
    pub fn grid(self, sizes: impl Into<Vec<f64>>) -> Self {
        Self { spacing: Spacing::Uneven(sizes.into()), ..self }
    }

    /// The axis wraps round, and has as many targets as samples. Any closures are not used.
    pub fn periodic(self) -> Self {
        Self { boundary: Boundary::Periodic, ..self }
    }

    /// The most threads to use.
    pub fn threads(self, threads: usize) -> Self {
        Self { machine: Machine { threads: Some(threads), ..self.machine }, ..self }
    }

    /// The instruction set. The default is the widest.
    pub fn simd(self, simd: SimdLevel) -> Self {
        Self { machine: Machine { simd, ..self.machine }, ..self }
    }

    /// The operator along `axis` of arrays of this `shape`, which may have any number of axes. Both list x first, and
    /// arrays are stored `[z][y][x]`.
    pub fn build<T: Float>(&self, shape: &[usize], axis: usize) -> Result<StencilOperator<T>> {
        if axis >= shape.len() {
            return refuse(format!(
                "there is no axis {axis} in the shape {shape:?}; axes are counted from 0"
            ));
        }
        self.machine.check_grid(shape)?;
        T::in_precision(OperatorRequest { plan: self, shape, axis })
    }
}

struct OperatorRequest<'a> {
    plan: &'a OperatorPlan<'a>,
    shape: &'a [usize],
    axis: usize,
}

by_precision!(|request: OperatorRequest<'a>| -> Result<StencilOperator<T>> { request.build() });

impl OperatorRequest<'_> {
    fn build<T: Float>(self) -> Result<StencilOperator<T>> {
        let Self { plan, shape, axis } = self;
        let assembly = Assembly::new(plan.stencil, &plan.spacing, plan.boundary, shape[axis])?;
        let (matrix, left) = assembly.matrices()?;
        let width = shape[..axis].iter().product();
        let sums = ArraySums {
            matrix,
            slabs: shape[axis + 1..].iter().product(),
            width,
            slab_lengths: [shape[axis], assembly.slopes].map(|rows| rows * width),
            simd: plan.machine.simd,
            threads: thread_count(plan.machine.threads, shape.iter().product::<usize>() / (2 * JOB_VALUES)),
        };
        let with_rows = |rows: usize| [&shape[..axis], &[rows], &shape[axis + 1..]].concat();
        Ok(StencilOperator {
            sweep: match left {
                Some(left) => compact::sweep(sums, &left, assembly.boundary)?,
                None => Box::new(sums),
            },
            shape: shape.into(),
            slopes_shape: (assembly.slopes > 0).then(|| with_rows(assembly.slopes)),
            output_shape: with_rows(assembly.targets),
            first_target: to_f64(&assembly.first_target),
        })
    }
}
