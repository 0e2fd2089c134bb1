use scheme_core::Error;
use scheme_core::verify::StencilVerifier;

/// One named stencil in space.
#[derive(Clone, Copy, Debug)]
pub struct StencilEntry {
    pub(crate) name: &'static str,
    pub(crate) source: &'static str,
    pub(crate) order: usize,
    pub(crate) declaration: &'static str,
    pub(crate) verifier: fn() -> Result<StencilVerifier, Error>,
}

impl StencilEntry {
    /// The name, such as `lele6`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where it was published.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// The order of accuracy.
    pub fn order(&self) -> usize {
        self.order
    }

    /// What it is derived from.
    pub fn declaration(&self) -> &'static str {
        self.declaration
    }

    /// A study of its generated code.
    pub fn verifier(&self) -> Result<StencilVerifier, Error> {
        (self.verifier)()
    }
}
