//! Reading and writing fields. The format follows the extension.
//!
//! On this side of the module, axes are listed x first, x varies fastest, coordinates rise, and a
//! missing value is NaN, whatever the file does.

mod array;
mod binary;
mod calendar;
mod coordinate;
mod destination;
mod first_edition;
mod mapping;
mod meaning;
mod netcdf;
mod npy;
mod output;
mod positions;
mod source;
mod spacing;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod timestamp;
pub(crate) mod units;
mod variable;
mod vtk;

use std::path::Path;

pub use array::{Array, AxisLabels, Labels};
pub use calendar::Moment;
pub use coordinate::{Coordinate, Kind};
pub(crate) use destination::{Destination, Draft};
pub use destination::{discard_drafts, save_text};
pub use mapping::{EARTH_RADIUS, Mapping};
pub use meaning::{Baseline, Edition, Evidence, Geolocation, Heading, Orientation, is_negative};
pub use netcdf::{Restart, read_restart};
pub use output::{Description, Output, Quantity, Values, Writer};
pub use scheme_core::simulation::Placement;
pub use source::Source;
pub use text::read_text;
pub use units::Times;
pub use variable::Variable;

use crate::error::{Result, refuse};

/// The version of what we write. It rises when an older reader would misread a file.
const VERSION: i32 = 1;

/// A failure in words, to which the file's name is added.
pub(crate) type Fallible<T> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Format {
    extensions: &'static [&'static str],
    open: fn(&source::Request) -> Fallible<Variable>,
    encoder: &'static dyn output::Encoder,
}

const FORMATS: &[Format] = &[
    Format { extensions: &["nc", "nc4", "cdf", "netcdf"], open: netcdf::open, encoder: &netcdf::Classic },
    Format { extensions: &["npy"], open: npy::open, encoder: &npy::Npy },
    Format { extensions: &["csv"], open: table::open, encoder: &table::Delimited(b',') },
    Format { extensions: &["tsv", "txt", "dat"], open: table::open, encoder: &table::Delimited(b'\t') },
    Format { extensions: &["vtk"], open: vtk::open, encoder: &vtk::Vtk },
];

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn format_of(path: &Path) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.extensions.iter().any(|extension| has_extension(path, extension)))
}

fn unknown_format<T>(path: &Path) -> Result<T> {
    let known = FORMATS.iter().flat_map(|format| format.extensions).map(|extension| format!(".{extension}"));
    refuse(format!(
        "the format of {} is not known; use a file whose name ends in one of {}",
        path.display(),
        listed(known)
    ))
}

/// The items with commas between, for a message.
fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 40;
    let mut items: Vec<_> = items.into_iter().take(MOST + 1).collect();
    if let Some(excess) = items.get_mut(MOST) {
        *excess = "and more".into();
    }
    items.join(", ")
}

/// Runs `read` on a plain file, and adds the file's name to a failure.
fn reading<T>(path: &Path, read: impl FnOnce() -> Fallible<T>) -> Result<T> {
    let outcome = match path.metadata() {
        Err(error) => Err(format!("{}; check the path", error.kind()).into()),
        // Opening a pipe could wait for ever.
        Ok(found) if !found.is_file() => Err("it is not a plain file; check the path".into()),
        Ok(_) => read(),
    };
    outcome.or_else(|problem| {
        refuse(format!("cannot read {}: {}", path.display(), printable(&problem.to_string())))
    })
}

/// Text from a file, without the characters that would steer a terminal or break XML.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
}
