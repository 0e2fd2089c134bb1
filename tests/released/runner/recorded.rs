//! What a release's Rust programs found, when they ran on that release.
//!
//! `rust/recorded.txt` has a line for each call of this module: the place of the call, and the value in
//! its `Debug` form. A place is a sound key because the programs are never edited.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::io::Write;
use std::panic::Location;
use std::path::Path;
use std::sync::Mutex;

pub use crate::tolerance::ROUNDING_IN_F32;
use crate::tolerance::{ROUNDING, Tolerance};

/// The value is the release's, to rounding.
#[track_caller]
pub fn same<T: Debug>(value: T) {
    same_within(ROUNDING, value);
}

/// The value is the release's. Its numbers may differ by `tolerance`, times their size if that is above 1.
#[track_caller]
pub fn same_within<T: Debug>(tolerance: f64, value: T) {
    let found = format!("{value:?}");
    let released = recall(&found);
    assert!(agree(&found, &released, tolerance), "found {found}\nbut the release had {released}");
}

/// The error is at most the release's own, of which rounding may change the fourth digit.
#[track_caller]
pub fn no_larger(error: f64) {
    let released: f64 = recall(&format!("{error:?}")).parse().unwrap();
    assert!(error <= 1.001 * released, "the error is {error}, but the release had {released}");
}

fn agree(found: &str, released: &str, tolerance: f64) -> bool {
    let [found, released] =
        [found, released].map(|text| text.split([',', '(', ')', '[', ']', ' ']).collect::<Vec<_>>());
    let words_agree =
        |(found, released): (&&str, &&str)| match (found.parse::<f64>(), released.parse::<f64>()) {
            _ if found == released => true,
            (Ok(found), Ok(released)) => Tolerance::Scaled(tolerance).allows(found, released),
            _ => false,
        };
    found.len() == released.len() && found.iter().zip(&released).all(words_agree)
}

/// What the release had at the caller's place. While a new folder is recorded, that is `found`.
#[track_caller]
fn recall(found: &str) -> String {
    static VISITS: Mutex<BTreeMap<&Location, usize>> = Mutex::new(BTreeMap::new());
    let place = Location::caller();
    let visit = *VISITS.lock().unwrap().entry(place).and_modify(|count| *count += 1).or_insert(1);
    let program = Path::new(place.file());
    let key = format!("{}:{}#{visit} ", program.file_name().unwrap().display(), place.line());
    let record = program.with_file_name("recorded.txt");

    if std::env::var_os("MEPDE_RECORD").is_some() && !program.with_file_name("../CHECKSUMS").exists() {
        let mut file = fs::File::options().create(true).append(true).open(record).unwrap();
        file.write_all(format!("{key}{found}\n").as_bytes()).unwrap();
        return found.into();
    }
    let lines = fs::read_to_string(record).unwrap();
    let released = lines.lines().find_map(|line| line.strip_prefix(&key));
    released.unwrap_or_else(|| panic!("the release recorded nothing at {key}")).into()
}

#[test]
fn only_rounding_is_forgiven() {
    let released = "([0.5, 2000.0], inf, \"mp\")";
    assert!(agree("([0.5000000000001, 2000.000000001], inf, \"mp\")", released, ROUNDING));
    for found in [
        "([0.50000000001, 2000.0], inf, \"mp\")",
        "([NaN, 2000.0], inf, \"mp\")",
        "([0.5, 2000.0], 1.0, \"mp\")",
        "([0.5, 2000.0], inf, \"tvd\")",
        "([0.5, 2000.0], inf)",
    ] {
        assert!(!agree(found, released, ROUNDING), "{found}");
    }
}
