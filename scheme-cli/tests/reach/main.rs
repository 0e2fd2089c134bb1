//! `emit`, `audit` and `report`, as far as Rust alone can test them. The scripts in `.ci` do the rest.

#[cfg(unix)]
mod audit;
mod emit;
mod emit_stencils;
mod report;
#[path = "../program/support.rs"]
#[allow(dead_code)]
mod support;

use std::process::Command;

/// Compiles `name.rs` in the folder, with warnings as errors.
fn compile(folder: &support::Folder, name: &str) {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition", "2021", "-D", "warnings"]).arg(folder.path(&format!("{name}.rs")));
    let output = rustc.arg("--out-dir").arg(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
