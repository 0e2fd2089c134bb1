//! What a run says beside its figures.

use crate::Error;

/// Notes only inform. A warning names what may make the answer wrong, and the option that settles it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

fn add_once(said: &mut Vec<String>, text: String) {
    if !said.contains(&text) {
        said.push(text);
    }
}

impl Remarks {
    pub fn note(&mut self, text: impl Into<String>) {
        add_once(&mut self.notes, text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        add_once(&mut self.warnings, text.into());
    }

    /// Adds the warnings to a refusal, of which they may be the cause.
    pub fn explain(&self, error: Error) -> Error {
        let Error::BadInput(reason) = error else { return error };
        Error::BadInput(
            self.warnings.iter().fold(reason, |said, warning| format!("{said}\nwarning: {warning}")),
        )
    }

    pub fn extend(&mut self, other: Self) {
        other.notes.into_iter().for_each(|text| self.note(text));
        other.warnings.into_iter().for_each(|text| self.warn(text));
    }
}
