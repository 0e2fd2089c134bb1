//! What the tests share. It also runs the Rust code of the README and the manual.

#[allow(missing_docs)]
pub mod support;

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/how-to.md")]
    struct HowTo;
    #[doc = include_str!("../../docs/library.md")]
    struct Library;
    #[doc = include_str!("../../docs/linear-equations.md")]
    struct LinearEquations;
    #[doc = include_str!("../../docs/stencils.md")]
    struct Stencils;
}
