//! Holds the current code to what each release did. `README.md` describes a release's folder.

mod answers;
mod checksums;
mod commands;
mod driver;
mod outputs;
mod recorded;
mod tolerance;

/// The tests of one release. `build.rs` calls it for every folder.
macro_rules! release {
    ($module:ident, $folder:literal, $programs:literal) => {
        mod $module {
            // Frozen code cannot follow later lints or deprecations.
            #[allow(warnings, clippy::all)]
            #[path = $programs]
            mod rust;

            #[test]
            fn command_lines_do_as_they_did() {
                crate::commands::replay($folder.as_ref());
            }

            #[test]
            fn the_folder_is_as_it_was_sealed() {
                let changes = crate::checksums::changes($folder.as_ref());
                assert!(changes.is_empty(), "a release's folder is never edited; restore these: {changes:?}");
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/releases.rs"));
