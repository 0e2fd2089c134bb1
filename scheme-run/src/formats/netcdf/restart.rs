//! The state from which a run goes on.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use netcdf_reader::NcVariable;
use scheme_core::measures::brief;

use super::CASE_ATTRIBUTE;
use super::file::{File, text};
use crate::error::Result;
use crate::formats::{Fallible, reading, units};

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

/// The field that goes on is the last record, and the clock is in attributes, which a tool that cuts records keeps.
fn check_last_record(file: &File, saved: f64) -> Fallible<()> {
    const REMEDY: &str = "give the whole file, or start afresh from this one with --initial";
    let Some(time) = file.variables.iter().find(|variable| variable.name == "time") else {
        return Err(format!("it has lost its `time`, so its field may be of any time; {REMEDY}").into());
    };
    let seconds = text(time, "units").and_then(|unit| units::seconds(&unit)).unwrap_or(1.0);
    let Some(last) = file.whole(time)?.last().map(|last| last * seconds) else {
        return Err("it has no records; give the whole file".into());
    };
    // A tool may have stored the times in other units, or in single precision.
    if (last - saved).abs() <= 4.0 * f64::EPSILON * saved || last == f64::from(saved as f32) {
        return Ok(());
    }
    Err(format!(
        "its run ended at t = {}, but its last record is of t = {}, so it was cut short or edited; {REMEDY}",
        brief(saved),
        brief(last)
    )
    .into())
}

/// The state in an earlier output, with any `warnings` among its texts, and its case as TOML.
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
            Some(case) if file.is_ours && restart != Restart::default() => {
                restart.scalars.get("time").map_or(Ok(()), |&saved| check_last_record(&file, saved))?;
                let warnings = file.root()?.attribute("warnings").and_then(|all| all.value.as_string());
                restart.texts.extend(warnings.map(|all| ("warnings".into(), all)));
                Ok((restart, case))
            }
            _ => Err(NONE.into()),
        }
    })
}
