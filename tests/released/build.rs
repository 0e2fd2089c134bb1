//! Finds the releases' folders, and gives the runner a module of tests for each.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=.");
    let folder_in = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    let mut modules = Vec::new();
    for entry in fs::read_dir(folder_in("CARGO_MANIFEST_DIR"))? {
        let folder = entry?.path();
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        if !folder.is_dir() || name == "runner" || name.starts_with(['.', '_']) {
            continue;
        }
        let module = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
        let programs = folder.join("rust/mod.rs");
        modules.push(format!("release!(release_{module}, {folder:?}, {programs:?});\n"));
    }
    assert!(!modules.is_empty(), "there is no release's folder beside build.rs");
    modules.sort();
    fs::write(folder_in("OUT_DIR").join("releases.rs"), modules.concat())
}
