//! The one place where a scheme's exact weights become floats. Each is rounded once.
//!
//! | Where the Courant number is | The weights are |
//! |---|---|
//! | one number for the whole run | [`constant`]: evaluated exactly, and then rounded |
//! | each face's own, in an explicit scheme | a [`correction`]: polynomials with rounded coefficients |
//! | the same, in a varying flow | in [`newton`]'s form: a product of rounded linear factors for each difference |
//! | each face's own, in any scheme | [`per_face`]: quotients of such polynomials |

pub(crate) mod constant;
pub(crate) mod correction;
pub(crate) mod newton;
pub(crate) mod per_face;
