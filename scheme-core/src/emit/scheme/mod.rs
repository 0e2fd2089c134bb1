//! The file of a scheme.

mod face;
mod header;
mod periodic;
mod routines;
pub(super) mod settings;
mod stages;
mod weights;

use scheme_codegen::languages::program::Program;

use crate::base::{Error, Result};
use routines::Routines;
use settings::SchemeSettings;

pub(super) fn write(settings: SchemeSettings, blank: Program) -> Result<Program> {
    let derivation = settings.scheme.derivation();
    derivation
        .require_stable()
        .map_err(|error| Error::Declaration(error.render(derivation.declaration())))?;
    let mut header = settings.header(&blank.name);
    let mut routines = Routines::new(settings, settings.face_flux()?).all();
    // A limiter acts on the whole step, so the stages would be another scheme.
    if let Some(staged) =
        derivation.staged().filter(|_| !settings.is_limited() && derivation.parameters().is_empty())
    {
        header.push(stages::overview(&blank.name));
        routines.extend(stages::routines(settings, &staged));
    }
    let principal = if settings.scheme.relation().is_explicit() { "step" } else { "weights" };
    Ok(Program { header, routines, principal, ..blank })
}
