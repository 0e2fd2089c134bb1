//! Stencils in space, by name or by declaration.

use scheme_codegen::StencilDerivation;
use scheme_core::verify::{Report, StencilVerifier};
use scheme_generated::{STENCILS, StencilEntry};

use crate::error::{Result, refuse};

/// The stencil that a name or a declaration stands for.
#[derive(Clone, Debug)]
pub struct StencilChoice {
    derivation: StencilDerivation,
    entry: Option<&'static StencilEntry>,
}

/// One stencil of the catalogue.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct StencilListing {
    /// What `derive`, `verify`, `emit` and `report` take.
    pub name: &'static str,
    /// The order of accuracy.
    pub order: usize,
    /// What it is derived from.
    pub declaration: &'static str,
    /// Where it was published.
    pub source: &'static str,
}

/// Every named stencil.
pub fn list_stencils() -> Vec<StencilListing> {
    let listing = |entry: &StencilEntry| StencilListing {
        name: entry.name(),
        order: entry.order(),
        declaration: entry.declaration(),
        source: entry.source(),
    };
    STENCILS.iter().map(listing).collect()
}

/// The stencil that a name or a declaration stands for, or `None` if the text is not meant as a stencil.
/// More keys may follow a name, as in `lele6, closures`.
pub fn find_stencil(text: &str) -> Result<Option<StencilChoice>> {
    let text = text.replace('\u{2212}', "-");
    let (first, more) = text.split_once(',').unwrap_or((&text, ""));
    let name = first.trim().to_lowercase().replace('-', "_");
    let entry = STENCILS.iter().find(|entry| entry.name() == name);
    let (declaration, entry) = match entry {
        Some(entry) if more.trim().is_empty() => (entry.declaration().into(), Some(entry)),
        Some(entry) => (format!("{},{more}", entry.declaration()), None),
        None if StencilDerivation::is_declared_by(&text) => (text, None),
        None => return Ok(None),
    };
    match StencilDerivation::new(&declaration) {
        Ok(derivation) => Ok(Some(StencilChoice { derivation, entry })),
        Err(error) => refuse(error.render(&declaration)),
    }
}

/// A scheme's declaration with each name of a stencil written out, as in `space = lele6, time = rk4`.
pub(super) fn with_stencils_spelt_out(declaration: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut text = String::new();
    for piece in declaration.split_inclusive(|c| !is_in_word(c)) {
        let word = piece.trim_end_matches(|c| !is_in_word(c));
        let named = STENCILS.iter().find(|entry| entry.name() == word && text.contains("space"));
        text += &match named.map(StencilEntry::declaration) {
            Some(keys) if text.trim_end().ends_with("stencil(") => keys.into(),
            Some(keys) => format!("stencil({keys})"),
            None => word.into(),
        };
        text += &piece[word.len()..];
    }
    text
}

impl StencilChoice {
    /// The declaration, with all that is known of it exactly.
    pub fn derivation(&self) -> &StencilDerivation {
        &self.derivation
    }

    /// The catalogue's name for it, unless it was declared or given more keys.
    pub fn name(&self) -> Option<&'static str> {
        self.entry.map(StencilEntry::name)
    }

    /// Measures the order, which must be `order` if that is given. A named stencil runs its generated code.
    pub fn verify(&self, order: Option<usize>) -> Result<Report> {
        let verifier = match self.entry {
            Some(entry) => entry.verifier()?,
            None => StencilVerifier::new(&self.derivation),
        };
        Ok(verifier.claimed_order(order.unwrap_or(self.derivation.stencil().order())).run()?)
    }

    /// Why it cannot stand where a scheme is wanted.
    pub(super) fn refuse_as_scheme<T>(&self, text: &str) -> Result<T> {
        let declaration = self.derivation.declaration();
        let keys = declaration
            .strip_prefix("stencil(")
            .and_then(|rest| rest.strip_suffix(')'))
            .unwrap_or(declaration);
        let remedy = if self.derivation.stencil().wavenumber_power() == 0 {
            "use it with `derive`, `verify`, `emit` or `report`".into()
        } else {
            format!("give it a time method, as in 'space = stencil({keys}), time = rk4'")
        };
        refuse(format!("`{}` is a stencil in space, which takes no step in time; {remedy}", text.trim()))
    }
}
