//! A field in either precision.

use scheme_core::Float;

use crate::formats::Values;

/// All the variables, one after another, each with x varying fastest. Land is NaN.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// In single precision.
    F32(Vec<f32>),
    /// In double precision.
    F64(Vec<f64>),
}

/// A precision whose fields can be written and handed back.
pub(crate) trait Stored: Float {
    fn values(field: &[Self]) -> Values<'_>;
    fn field(field: Vec<Self>) -> Field;
}

macro_rules! stored {
    ($($type:ty => $variant:ident),*) => {$(
        impl Stored for $type {
            fn values(field: &[Self]) -> Values<'_> {
                Values::$variant(field)
            }
            fn field(field: Vec<Self>) -> Field {
                Field::$variant(field)
            }
        }
    )*};
}

stored!(f32 => F32, f64 => F64);
