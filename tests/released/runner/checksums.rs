//! Whether a release's folder is as it was sealed.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The files that were changed, added or removed since `CHECKSUMS` was written.
pub fn changes(folder: &Path) -> BTreeSet<String> {
    let sealed = fs::read_to_string(folder.join("CHECKSUMS")).expect("record.py seals a folder");
    let sealed: BTreeSet<String> = sealed.lines().map(String::from).collect();
    let mut present = BTreeSet::new();
    add_lines(folder, "", &mut present);
    let name = |line: &String| line.split_once(' ').map_or(line.as_str(), |(_, name)| name).to_owned();
    sealed.symmetric_difference(&present).map(name).collect()
}

fn add_lines(folder: &Path, prefix: &str, lines: &mut BTreeSet<String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if name == "CHECKSUMS" || name == "__pycache__" || name.starts_with('.') {
            continue;
        }
        if path.is_dir() {
            add_lines(&path, &format!("{prefix}{name}/"), lines);
        } else {
            lines.insert(format!("{:08x} {prefix}{name}", crc32fast::hash(&fs::read(&path).unwrap())));
        }
    }
}

#[test]
fn every_kind_of_edit_is_seen() {
    let folder = tempfile::tempdir().unwrap();
    // The CRC-32 of these digits is the standard's check value.
    let sealed = "cbf43926 changed\ncbf43926 kept\ncbf43926 removed\n";
    for (name, text) in
        [("CHECKSUMS", sealed), ("kept", "123456789"), ("changed", "123456780"), ("added", "")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(Vec::from_iter(changes(folder.path())), ["added", "changed", "removed"]);
}
