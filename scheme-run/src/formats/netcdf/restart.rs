//! The state from which a run goes on.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use netcdf_reader::NcVariable;

use super::CASE_ATTRIBUTE;
use super::file::File;
use crate::error::Result;
use crate::formats::reading;

/// Begins the name of each global attribute and variable that holds a part of the state.
pub(super) const PREFIX: &str = "restart_";
/// The attribute that gives an array's own name, which need not be one that NetCDF allows.
pub(super) const KEY_ATTRIBUTE: &str = "mepde_restart";

/// Named numbers and texts that come back from a NetCDF output exactly as they went in.
///
/// Scalars and texts share one set of names, made of ASCII letters, digits and `_`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restart<'a> {
    /// Each of up to 2^29 - 1 values.
    pub arrays: BTreeMap<String, Cow<'a, [f64]>>,
    /// Single numbers.
    pub scalars: BTreeMap<String, f64>,
    /// Without NUL characters.
    pub texts: BTreeMap<String, String>,
}

pub(super) fn key(variable: &NcVariable) -> Option<String> {
    variable.attribute(KEY_ATTRIBUTE)?.value.as_string()
}

/// The state in an earlier output, and its case as TOML.
pub fn read_restart(path: &Path) -> Result<(Restart<'static>, String)> {
    const NONE: &str =
        "it holds nothing to restart from; give the .nc output of an earlier run, or use it with --initial";
    reading(path, || {
        let file = File::open(path)?;
        let mut restart = Restart::default();
        for attribute in &file.root()?.attributes {
            let Some(name) = attribute.name.strip_prefix(PREFIX) else { continue };
            restart.scalars.extend(attribute.value.as_f64().map(|number| (name.into(), number)));
            restart.texts.extend(attribute.value.as_string().map(|text| (name.into(), text)));
        }
        for variable in &file.variables {
            let Some(name) = key(variable) else { continue };
            let values = if variable.ndim() == 0 { Vec::new() } else { file.whole(variable)? };
            restart.arrays.insert(name, values.into());
        }
        match file.root()?.attribute(CASE_ATTRIBUTE).and_then(|case| case.value.as_string()) {
            Some(case) if file.is_ours && restart != Restart::default() => Ok((restart, case)),
            _ => Err(NONE.into()),
        }
    })
}
