//! What the code that `#[stencil]` generates calls.

use std::borrow::Borrow;

pub use scheme_algebra::{Probe, Role};

pub use super::{exactly, rounded};
use crate::base::number::{Constant, Number};
use crate::space::stencil::DeclaredStencil;
pub use crate::space::stencil::{RowInput, RowOutput};
pub use crate::space::uneven::Data;
use crate::space::uneven::Layout;
use crate::verify::StencilVerifier;

#[inline(always)]
pub fn at<T: Clone, const N: usize>(window: &impl Borrow<[T; N]>, index: usize) -> T {
    window.borrow()[index].clone()
}

#[inline(always)]
pub fn times<T: Number>(weight: Constant, value: T) -> T {
    value.constant(weight) * value
}

#[inline(always)]
pub fn part<T: Clone, const N: usize>(all: &[T], start: usize) -> [T; N] {
    std::array::from_fn(|i| all[start + i].clone())
}

/// The `N` weights of the values and the probes.
#[inline(always)]
pub fn uneven_weights<T: Number, const N: usize, const SCRATCH: usize>(
    data: Data,
    probes: &[Probe<Constant>],
    sizes: &[T],
) -> [T; N] {
    let mut weights: [T; N] = std::array::from_fn(|_| sizes[0].clone());
    let mut scratch: [T; SCRATCH] = std::array::from_fn(|_| sizes[0].clone());
    let convert = |fraction: &Constant| sizes[0].constant(*fraction);
    Layout { data, probes, convert }.find_weights(sizes, &mut weights, &mut scratch);
    weights
}

pub fn assert_verified<D: DeclaredStencil>() {
    match StencilVerifier::of::<D>().and_then(|verifier| verifier.run()) {
        Ok(report) => assert!(report.passed(), "{report}"),
        Err(error) => panic!("{error}"),
    }
}
