//! Number types, functions, SIMD, sums, threads and errors.

pub(crate) mod aligned;
pub(crate) mod checks;
pub(crate) mod error;
pub(crate) mod extended;
pub(crate) mod function;
pub(crate) mod interval;
pub(crate) mod memory;
pub(crate) mod number;
pub(crate) mod pair;
pub(crate) mod roots;
pub(crate) mod simd;
pub(crate) mod sum;
pub(crate) mod symbol;
pub(crate) mod threads;

pub(crate) use error::{Error, Result, refuse, zeros};
pub(crate) use extended::Extended;
pub(crate) use function::Function;
pub(crate) use interval::Interval;
pub(crate) use number::{Float, Real, by_precision};
pub(crate) use simd::{Lanes, SimdLevel, on_simd};

/// Implements `Debug` by the fields that tell a value from others, for a type that also holds closures or
/// buffers.
macro_rules! debug_by_fields {
    ($name:ident $(<$($lifetime:lifetime)? $($parameter:ident),*>)?: $($field:ident),*) => {
        impl $(<$($parameter),*>)? std::fmt::Debug for $name $(<$($lifetime)? $($parameter),*>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name))$(.field(stringify!($field), &self.$field))*.finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use debug_by_fields;
