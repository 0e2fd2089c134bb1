//! Runs the `console` blocks of the manual. Each page has a folder of its own.
//!
//! The lines under a command must appear in its output, in order; `...` stands for anything.

use std::fs;
use std::path::Path;

use crate::support::Folder;

fn check_block(folder: &Folder, block: &str) {
    for entry in format!("\n{}", block.replace("\\\n", "")).split("\n$ mepde ").skip(1) {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        let reply = folder.mepde(command);
        let is_failure = shown.starts_with("error") || shown.contains("FAIL");
        assert_eq!(reply.status != 0, is_failure, "{command}: {}{}", reply.err, reply.out);
        let output = reply.out + &reply.err;
        let mut rest = &output[..];
        for piece in shown.lines().flat_map(|line| line.split("...")).map(str::trim) {
            rest = rest.split_once(piece).unwrap_or_else(|| panic!("{command}: no {piece:?} in\n{output}")).1;
        }
    }
}

#[test]
fn the_commands_of_the_manual_run_as_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut blocks = 0;
    for page in
        pages.chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let (folder, text) = (Folder::new(), fs::read_to_string(page).unwrap());
        for block in text.split("```console\n").skip(1) {
            check_block(&folder, block.split_once("```").unwrap().0);
            blocks += 1;
        }
    }
    assert!(blocks > 0);
}
