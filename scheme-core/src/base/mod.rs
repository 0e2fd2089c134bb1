//! Number types, SIMD, sums, threads and errors.

pub(crate) mod error;
pub(crate) mod extended;
pub(crate) mod number;
pub(crate) mod pair;
pub(crate) mod roots;
pub(crate) mod simd;
pub(crate) mod sum;
pub(crate) mod symbol;
pub(crate) mod threads;
