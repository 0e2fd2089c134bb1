//! Text files, written whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use scheme_run::Error;

pub(crate) fn save(path: &Path, text: &str) -> Result<(), Error> {
    let name = path.display();
    // A link is written through, not replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    if target.exists() && !target.is_file() {
        return Err(Error::BadInput(format!("the output {name} is not a plain file; give it another name")));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened plainly, so that it gets the usual permissions and not a temporary file's.
    let draft = tempfile::Builder::new().prefix(".mepde-").make_in(folder, |path| File::create_new(path));
    let mut draft = draft.map_err(|error| {
        Error::BadInput(format!(
            "cannot write {name}: {}; check that its folder exists and is writable",
            error.kind()
        ))
    })?;
    (draft.write_all(text.as_bytes()).and_then(|()| draft.as_file().sync_all()))
        .and_then(|()| Ok(draft.persist(&target).map(drop)?))
        .map_err(|error| {
            Error::Failed(format!("cannot write {name}: {error}; any earlier file is untouched"))
        })
}
