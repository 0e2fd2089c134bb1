//! Files that appear whole or not at all.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::Fallible;
use crate::Error;
use crate::error::{Result, refuse};

/// A file being written beside its destination. Dropping it removes it.
pub(crate) type Draft = BufWriter<NamedTempFile>;

#[derive(Clone, Debug)]
pub(crate) struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Checks now that the file can be made later.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        // A link is written through, not replaced.
        let destination = Self { path: path.canonicalize().unwrap_or_else(|_| path.into()) };
        let shown = path.display();
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == destination.path)) {
            return refuse(format!("the output {shown} would replace an input; give it another name"));
        }
        match destination.path.metadata() {
            Ok(old) if !old.is_file() => {
                return refuse(format!("the output {shown} is not a plain file; give it another name"));
            }
            Ok(old) if old.permissions().readonly() => {
                return refuse(format!("the output {shown} is read-only; give it another name"));
            }
            Err(error) if error.kind() == std::io::ErrorKind::InvalidFilename => {
                return refuse(format!("the output {shown} cannot have that name; give it a shorter one"));
            }
            _ => {}
        }
        match destination.create() {
            Ok(_) => Ok(destination),
            Err(error) => refuse(format!(
                "cannot write {shown}: {}; check that its folder exists and is writable",
                error.kind()
            )),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn create(&self) -> std::io::Result<NamedTempFile> {
        // Opened plainly, so that it gets the usual permissions and not a temporary file's.
        tempfile::Builder::new().prefix(".mepde-").make_in(self.folder(), |path| File::create_new(path))
    }

    /// Fails if the disk is known to have less room than `bytes`.
    pub fn require_room(&self, bytes: u64) -> Result<()> {
        match fs4::statvfs(self.folder()) {
            // Some network disks report no size at all.
            Ok(disk) if disk.total_space() > 0 && disk.available_space() < bytes => refuse(format!(
                "{} needs about {:.1} MB, and its disk has {:.1} MB free; make room, write elsewhere or keep fewer snapshots",
                self.path.display(),
                bytes as f64 / 1e6,
                disk.available_space() as f64 / 1e6
            )),
            _ => Ok(()),
        }
    }

    pub fn draft(&self) -> Result<Draft> {
        self.writing(|| Ok(BufWriter::with_capacity(1 << 16, self.create()?)))
    }

    /// Puts the draft in the file's place.
    pub fn commit(&self, draft: Draft) -> Result<()> {
        self.writing(|| {
            let draft = draft.into_inner().map_err(|error| error.into_error())?;
            if let Ok(old) = self.path.metadata() {
                // A private file stays private; a disk that has no permissions is no reason to fail.
                draft.as_file().set_permissions(old.permissions()).ok();
            }
            draft.as_file().sync_all()?;
            draft.persist(&self.path)?;
            Ok(())
        })
    }

    /// Runs `write`, and adds the file's name to a failure.
    pub fn writing<T>(&self, write: impl FnOnce() -> Fallible<T>) -> Result<T> {
        write().map_err(|problem| {
            Error::Failed(format!(
                "cannot write {}: {problem}; any earlier file is untouched",
                self.path.display()
            ))
        })
    }
}

/// Writes a text file, whole or not at all.
pub fn save_text(path: &Path, text: &str) -> Result<()> {
    let destination = Destination::new(path, &[])?;
    let mut draft = destination.draft()?;
    destination.writing(|| Ok(std::io::Write::write_all(&mut draft, text.as_bytes())?))?;
    destination.commit(draft)
}
