//! Holds the current code to what each release did. `README.md` describes a release's folder.

mod driver;
mod recorded;

/// The tests of one release. `build.rs` calls it for every folder.
macro_rules! release {
    ($module:ident, $folder:literal, $programs:literal) => {
        mod $module {
            // Frozen code cannot follow later lints or deprecations.
            #[allow(warnings, clippy::all)]
            #[path = $programs]
            mod rust;
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/releases.rs"));
