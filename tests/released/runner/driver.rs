//! The program that a release's audits examine.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Compiles the text of a Rust program into `folder`, as `driver`.
pub fn compile(source: &str, folder: &Path) -> PathBuf {
    std::fs::write(folder.join("driver.rs"), source).unwrap();
    let compiler = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let status = Command::new(compiler).args(["--edition=2024", "driver.rs"]).current_dir(folder).status();
    assert!(status.unwrap().success(), "the driver does not compile");
    folder.join("driver")
}
