//! Files that appear whole or not at all.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

use super::Fallible;
use crate::Error;
use crate::error::{Result, refuse};

/// A file being written beside its destination. Dropping it removes it.
pub(crate) type Draft = BufWriter<NamedTempFile>;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// The drafts that this process may still have.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every draft and lets no other be begun, for a process that is about to exit at once.
pub fn discard_drafts() {
    let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    for draft in drafts.iter() {
        std::fs::remove_file(draft).ok();
    }
    std::mem::forget(drafts);
}

/// Where a chain of symbolic links ends, whether or not a file is there yet. `None` if it has no end.
fn followed(path: &Path) -> Option<PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.into()), target).take(MOST_LINKS + 1).find(|path| !path.is_symlink())
}

#[derive(Clone, Debug)]
pub(crate) struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Checks now that the file can be made later.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let shown = path.display();
        // A link is written through, not replaced.
        let Some(path) = followed(path) else {
            return refuse(format!("the output {shown} is a loop of symbolic links; give it another name"));
        };
        let destination = Self { path };
        if let Ok(own) = destination.path.canonicalize()
            && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == own))
        {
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
                "cannot write {}: {}; check that its folder exists and is writable",
                destination.path.display(),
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
        let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        // Opened plainly, so that it gets the usual permissions and not a temporary file's.
        let draft = tempfile::Builder::new()
            .prefix(".mepde-")
            .make_in(self.folder(), |path| File::create_new(path))?;
        drafts.retain(|earlier| earlier.exists());
        drafts.push(draft.path().into());
        Ok(draft)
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

    /// The draft, whole on the disk.
    fn settled(&self, draft: Draft) -> Fallible<NamedTempFile> {
        let draft = draft.into_inner().map_err(|error| error.into_error())?;
        if let Ok(old) = self.path.metadata() {
            // A private file stays private; a disk that has no permissions is no reason to fail.
            draft.as_file().set_permissions(old.permissions()).ok();
        }
        draft.as_file().sync_all()?;
        Ok(draft)
    }

    /// Puts the draft in the file's place.
    pub fn commit(&self, draft: Draft) -> Result<()> {
        self.writing(|| Ok(self.settled(draft)?.persist(&self.path).map(drop)?))
    }

    /// Gives the draft the first of `names` that no file has, even if other processes want the same names.
    pub fn commit_anew(&self, draft: Draft, names: impl Iterator<Item = PathBuf>) -> Result<PathBuf> {
        self.writing(|| {
            let mut draft = self.settled(draft)?;
            for name in names.filter(|name| name.symlink_metadata().is_err()) {
                match draft.persist_noclobber(&name) {
                    Ok(_) => return Ok(name),
                    Err(taken) if taken.error.kind() == std::io::ErrorKind::AlreadyExists => {
                        draft = taken.file
                    }
                    // Some disks can only rename plainly.
                    Err(other) => return Ok(other.file.persist(&name).map(|_| name)?),
                }
            }
            Err("no name is free".into())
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
