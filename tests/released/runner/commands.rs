//! Gives a release's command lines to the current program.

use std::collections::BTreeMap;
use std::env::consts::{ARCH, OS};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;

use crate::tolerance::{MAGNIFIED_ROUNDING, ROUNDING, ROUNDING_IN_F32, Tolerance};
use crate::{answers, driver, outputs};

/// What the release did with one command line. `record.py` writes these.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    command: String,
    status: i32,
    json: Value,
    /// The final field of a run that names no output. Land is `None`.
    field: Option<Vec<Option<f64>>>,
    /// The largest error of a run with a source, against one with far shorter steps.
    error: Option<f64>,
    /// The first bytes of the pictures, pages and source files that it wrote.
    #[serde(default)]
    starts: BTreeMap<String, Vec<u8>>,
    /// The first lines of the emitted routines.
    #[serde(default)]
    routines: Vec<String>,
}

impl Record {
    fn runs_here(&self) -> bool {
        self.command.split_once("# on ").is_none_or(|(_, system)| [ARCH, OS].contains(&system))
    }

    fn tolerance(&self) -> Tolerance {
        match self.error {
            // Two results that are each within the error of the truth may be twice that apart.
            Some(error) => Tolerance::Absolute(2.0 * error),
            None if self.json["precision"] == "f32" => Tolerance::Scaled(ROUNDING_IN_F32),
            None if self.command.starts_with("run") => Tolerance::Scaled(ROUNDING),
            None => Tolerance::Scaled(MAGNIFIED_ROUNDING),
        }
    }

    fn check(&self, work: &Path) -> Result<(), Box<dyn Error>> {
        let new = work.join("new");
        if new.exists() {
            fs::remove_dir_all(&new)?;
        }
        fs::create_dir(&new)?;
        let words = shlex::split(&self.command).ok_or("its quotes do not match")?;
        let json = answer(&words, self.status, work)?;
        answers::compare(&json, &self.json, self.tolerance())?;

        let source = json["source"].as_str().unwrap_or_default();
        if let Some(routine) = self.routines.iter().find(|routine| !source.contains(*routine)) {
            return Err(format!("`{routine}` is gone").into());
        }
        for (name, start) in &self.starts {
            if !fs::read(new.join(name))?.starts_with(start) {
                return Err(format!("{name} is of another format").into());
            }
        }
        for path in self.json["written"].as_array().into_iter().flatten() {
            let name =
                path.as_str().and_then(|path| path.strip_prefix("new/")).ok_or("outputs go in new/")?;
            if !self.starts.contains_key(name) {
                outputs::compare(&new.join(name), &work.join("stored").join(name), self.tolerance())?;
            }
        }
        if let Some(released) = &self.field {
            answer(&[&words[..], &["--output".into(), "new/field.npy".into()]].concat(), 0, work)?;
            let found: Vec<f64> = outputs::arrays(&new.join("field.npy"))?.into_values().flatten().collect();
            let released: Vec<f64> = released.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
            self.tolerance().compare(&found, &released).map_err(|why| format!("the field: {why}"))?;
        }
        Ok(())
    }
}

/// Panics with a list of the command lines that no longer do as they did.
pub fn replay(folder: &Path) {
    let work = tempfile::tempdir().unwrap();
    copy_folder(&folder.join("files"), work.path());
    driver::compile(&fs::read_to_string(folder.join("files/driver.rs")).unwrap(), work.path());
    let records = records(folder);
    assert!(!records.is_empty(), "no command line is recorded");
    let failure = |record: &Record| {
        record
            .check(work.path())
            .err()
            .map(|difference| format!("mepde {}\n    {difference}", record.command))
    };
    let failures: Vec<String> =
        records.iter().filter(|record| record.runs_here()).filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {} differ:\n{}", failures.len(), records.len(), failures.join("\n"));
}

fn records(folder: &Path) -> Vec<Record> {
    let mut records = Vec::new();
    for path in entries(&folder.join("commands")) {
        if path.extension().is_some_and(|extension| extension == "jsonl") {
            let lines = fs::read_to_string(path).unwrap();
            records.extend(lines.lines().map(|line| serde_json::from_str::<Record>(line).unwrap()));
        }
    }
    records
}

fn answer(words: &[String], status: i32, work: &Path) -> Result<Value, Box<dyn Error>> {
    let program = env!("CARGO_BIN_EXE_mepde-current");
    let output = Command::new(program).arg("--json").args(words).current_dir(work).output()?;
    if output.status.code() != Some(status) {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{}, but the release had {status}. {}", output.status, message.trim()).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for path in entries(from) {
        let copy = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_folder(&path, &copy);
        } else {
            fs::copy(&path, &copy).unwrap();
        }
    }
}
