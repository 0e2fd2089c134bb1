//! Reading and writing fields. The format follows the extension.

mod npy;
mod table;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Result, refuse};
use crate::grid::Grid;
use crate::{Error, Field};

/// A failure in words, to which the file's name is added.
type Problem = Box<dyn std::error::Error>;

/// A field as a file holds it.
#[derive(Clone, Debug)]
pub(crate) struct Array {
    /// With x varying fastest.
    pub values: Vec<f64>,
    /// x first.
    pub shape: Vec<usize>,
    /// The ends of each axis, where the file tells them.
    pub extents: Vec<Option<(f64, f64)>>,
}

struct Format {
    extension: &'static str,
    read: fn(File, Option<&str>) -> std::result::Result<Array, Problem>,
    write: fn(&mut dyn Write, &Grid, &Field) -> std::result::Result<(), Problem>,
}

const FORMATS: &[Format] = &[
    Format { extension: "npy", read: npy::read, write: npy::write },
    Format { extension: "csv", read: table::read, write: table::write },
];

fn format_of(path: &Path) -> Option<&'static Format> {
    FORMATS.iter().find(|format| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format.extension))
    })
}

fn unknown_format<T>(path: &Path) -> Result<T> {
    let known: Vec<_> = FORMATS.iter().map(|format| format!(".{}", format.extension)).collect();
    refuse(format!(
        "the format of {} is not known; use a file whose name ends in {}",
        path.display(),
        known.join(" or ")
    ))
}

pub(crate) struct Input {
    path: PathBuf,
    variable: Option<String>,
    format: &'static Format,
}

impl Input {
    /// The file that `FILE[:VARIABLE]` names. `None` if the text is not a file's name.
    pub fn named_by(text: &str) -> Result<Option<Self>> {
        let splits = text.match_indices(':').map(|(at, _)| (&text[..at], Some(&text[at + 1..])));
        let input = [(text, None)].into_iter().chain(splits).find_map(|(path, variable)| {
            Some(Self {
                format: format_of(Path::new(path))?,
                path: path.into(),
                variable: variable.map(String::from),
            })
        });
        // In an expression, only a digit or an exponent follows a full stop.
        let is_word = |extension: &str| extension.len() > 1 && extension.chars().all(char::is_alphabetic);
        if input.is_none() && text.rsplit_once('.').is_some_and(|(_, extension)| is_word(extension)) {
            return unknown_format(Path::new(text));
        }
        Ok(input)
    }

    pub fn read(&self) -> Result<Array> {
        let read = || {
            if !self.path.metadata().map_err(|error| format!("{error}; check the path"))?.is_file() {
                return Err("it is not a plain file; check the path".into());
            }
            (self.format.read)(File::open(&self.path)?, self.variable.as_deref())
        };
        read().map_err(|problem: Problem| {
            Error::BadInput(format!("cannot read {}: {problem}", self.path.display()))
        })
    }
}

/// A file that will appear whole or not at all.
pub(crate) struct Output {
    path: PathBuf,
    format: &'static Format,
}

impl Output {
    /// Checks now that the file can be made later.
    pub fn new(path: &Path, input: Option<&Input>) -> Result<Self> {
        let Some(format) = format_of(path) else { return unknown_format(path) };
        // A link is written through, not replaced.
        let output = Self { path: path.canonicalize().unwrap_or_else(|_| path.into()), format };
        if input.is_some_and(|input| input.path.canonicalize().is_ok_and(|read| read == output.path)) {
            return refuse(format!(
                "the output {} would replace the initial field; give it another name",
                path.display()
            ));
        }
        if output.path.exists() && !output.path.is_file() {
            return refuse(format!(
                "the output {} is not a plain file; give it another name",
                path.display()
            ));
        }
        match output.draft() {
            Ok(_) => Ok(output),
            Err(error) => refuse(format!(
                "cannot write {}: {}; check that its folder exists and is writable",
                path.display(),
                error.kind()
            )),
        }
    }

    fn draft(&self) -> std::io::Result<NamedTempFile> {
        let folder =
            self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened plainly, so that it gets the usual permissions and not a temporary file's.
        tempfile::Builder::new().prefix(".mepde-").make_in(folder, |path| File::create_new(path))
    }

    pub fn write(&self, grid: &Grid, field: &Field) -> Result<()> {
        let write = || {
            let mut writer = BufWriter::new(self.draft()?);
            (self.format.write)(&mut writer, grid, field)?;
            let draft = writer.into_inner().map_err(|error| error.into_error())?;
            draft.as_file().sync_all()?;
            draft.persist(&self.path)?;
            Ok(())
        };
        write().map_err(|problem: Problem| {
            Error::Failed(format!(
                "cannot write {}: {problem}; any earlier file is untouched",
                self.path.display()
            ))
        })
    }
}
