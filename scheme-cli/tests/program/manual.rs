//! Runs the manual, each page in a folder of its own that has a copy of the example cases and data.
//!
//! | Block | What is done with it |
//! |---|---|
//! | `console` | Each `$ mepde` is run. The lines under it must appear in its output, in order; `...` stands for anything |
//! | `toml NAME` | It becomes that file, which a later command must use |
//! | `sh` | `cargo run` of the program is run, and `cargo test` is this. Other commands are left to a script |
//! | `rust` | Left to rustdoc, so `tests/src/lib.rs` must name the page |
//! | any other | Left to a script, which must name the page |

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Folder;

const CARGO_RUN: &str = "cargo run --release -p scheme-cli -- ";
const CARGO_TEST: &str = "cargo test --workspace";
const COPIED: [&str; 2] = ["examples/cases", "examples/data"];
const SCRIPTS: [&str; 2] = [".ci", "scheme-py/tests"];
/// What a modeller would search for, so the index may not lack them.
const SEARCHED_TERMS: [&str; 6] =
    ["CFL", "von Neumann", "semi-Lagrangian", "halo", "non-uniform", "modified equivalent PDE"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(root().join(folder)).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

struct Block {
    /// The words after the opening fence.
    label: String,
    text: String,
}

impl Block {
    fn kind(&self) -> &str {
        self.label.split([' ', ',']).next().unwrap()
    }
}

struct Page {
    path: PathBuf,
    name: String,
    prose: String,
    blocks: Vec<Block>,
}

impl Page {
    fn read(path: PathBuf) -> Self {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        let mut prose = String::new();
        let mut blocks = Vec::new();
        let mut open = None;
        for line in fs::read_to_string(&path).unwrap().lines() {
            match (line.trim_start().strip_prefix("```"), &mut open) {
                (Some(label), None) => open = Some(Block { label: label.into(), text: String::new() }),
                (Some(_), Some(_)) => blocks.extend(open.take()),
                (None, Some(block)) => block.text += &format!("{line}\n"),
                (None, None) => prose += &format!("{line}\n"),
            }
        }
        assert!(open.is_none(), "{name}: a block is not closed");
        Self { path, name, prose, blocks }
    }

    fn all() -> Vec<Self> {
        let paths = files(".").chain(files("docs"));
        paths.filter(|path| path.extension().is_some_and(|end| end == "md")).map(Self::read).collect()
    }

    /// The heading that has this anchor, and the prose under it up to the next heading.
    fn section(&self, anchor: &str) -> Option<String> {
        let is_heading = |line: &str| line.starts_with('#');
        let mut lines = self.prose.lines();
        let heading = lines.find(|line| is_heading(line) && anchor_of(line) == anchor)?;
        Some(lines.take_while(|line| !is_heading(line)).fold(heading.into(), |text, line| text + " " + line))
    }

    /// The prose that a link on this page leads to, which is empty for a whole file. `None` if it is broken.
    fn follow(&self, link: &str) -> Option<String> {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = self.path.with_file_name(if file.is_empty() { &self.name } else { file });
        match anchor {
            _ if !target.exists() => None,
            "" => Some(String::new()),
            _ => Self::read(target).section(anchor),
        }
    }

    fn is_named_in(&self, file: &Path) -> bool {
        fs::read_to_string(file).is_ok_and(|text| text.contains(&self.name))
    }
}

/// The targets of the links and pictures in `prose`, but for those on the web.
fn links(prose: &str) -> impl Iterator<Item = &str> {
    let between =
        move |(start, end)| prose.split(start).skip(1).filter_map(move |rest| rest.split(end).next());
    [("](", ')'), ("src=\"", '"')].into_iter().flat_map(between).filter(|target| !target.contains("://"))
}

/// A heading's anchor, as GitHub spells it.
fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
}

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    for name in COPIED {
        fs::create_dir_all(folder.path(name)).unwrap();
        for file in files(name) {
            fs::copy(&file, folder.path(name).join(file.file_name().unwrap())).unwrap();
        }
    }
    folder
}

fn check(folder: &Folder, arguments: &str, shown: &str) -> Result<(), String> {
    let reply = folder.mepde(arguments);
    let output = reply.out + &reply.err;
    if (reply.status != 0) != (shown.starts_with("error:") || shown.contains("FAIL")) {
        return Err(format!("status {} with\n{output}", reply.status));
    }
    let mut rest = &output[..];
    for piece in shown.lines().flat_map(|line| line.split("...")).map(str::trim) {
        rest = rest.split_once(piece).ok_or_else(|| format!("no {piece:?} in\n{output}"))?.1;
    }
    Ok(())
}

/// Parts a command from what is shown under it. As in a shell, `\` or an open quote continues it.
fn split_entry(entry: &str) -> (String, String) {
    let (mut command, mut lines) = (String::new(), entry.lines());
    for line in lines.by_ref() {
        command += line;
        match command.strip_suffix('\\') {
            Some(start) if shlex::split(start).is_some() => command = start.into(),
            None if shlex::split(&command).is_some() => break,
            _ => command.push('\n'),
        }
    }
    (command, lines.collect::<Vec<_>>().join("\n"))
}

fn commands(block: &Block) -> Vec<(String, String)> {
    match block.kind() {
        "console" => {
            let text = format!("\n{}", block.text);
            text.split("\n$ ").filter(|entry| !entry.is_empty()).map(split_entry).collect()
        }
        "sh" => {
            let lines = block.text.lines().filter(|line| line.starts_with(CARGO_RUN));
            lines.map(|line| split_entry(&line.replace(CARGO_RUN, "mepde "))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn the_commands_of_the_manual_run_as_shown() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in Page::all() {
        let folder = folder_with_examples();
        for block in &page.blocks {
            if let Some(file) = block.label.strip_prefix("toml ") {
                folder.write(file, &block.text);
            }
            for (command, shown) in commands(block) {
                let outcome = match command.strip_prefix("mepde ") {
                    Some(arguments) => check(&folder, arguments, &shown),
                    None => Err("only mepde can be run here".into()),
                };
                faults.extend(outcome.err().map(|fault| format!("{}: {command}: {fault}", page.name)));
                count += 1;
            }
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn something_runs_every_block() {
    for page in Page::all() {
        for (i, block) in page.blocks.iter().enumerate() {
            let is_run = match block.kind() {
                "" | "text" => false,
                "console" => true,
                "sh" if block.text.lines().all(|line| line.starts_with(CARGO_RUN) || line == CARGO_TEST) => {
                    true
                }
                "toml" => block.label.strip_prefix("toml ").is_some_and(|file| {
                    page.blocks[i..].iter().flat_map(commands).any(|(command, _)| command.contains(file))
                }),
                "rust" => {
                    ["rust", "rust,test_harness", "rust,compile_fail"].contains(&&*block.label)
                        && page.is_named_in(&root().join("tests/src/lib.rs"))
                }
                _ => SCRIPTS.into_iter().flat_map(files).any(|script| page.is_named_in(&script)),
            };
            assert!(is_run, "{}: nothing runs this `{}` block:\n{}", page.name, block.label, block.text);
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for link in links(&page.prose) {
            if page.follow(link).is_none() {
                broken.push(format!("{}: {link}", page.name));
            }
        }
    }
    assert!(broken.is_empty(), "broken links: {broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read(root().join("README.md"));
    for page in Page::all().iter().filter(|page| page.name != readme.name) {
        assert!(links(&readme.prose).any(|link| link.ends_with(&page.name)), "{} is not listed", page.name);
    }
}

#[test]
fn the_index_leads_from_each_term_to_sections_that_use_it() {
    let index = Page::read(root().join("docs/terms.md"));
    let mut indexed = Vec::new();
    for row in index.prose.lines().filter_map(|line| line.strip_prefix("| ")).skip(1) {
        let terms = row.split_once(" | ").unwrap().0.to_lowercase();
        assert!(links(row).next().is_some(), "no link for {terms}");
        for link in links(row) {
            let section = index.follow(link).unwrap_or_default().to_lowercase();
            for term in terms.split(", ") {
                assert!(section.contains(term), "{link} does not say {term:?}");
            }
        }
        indexed.push(terms);
    }
    for term in SEARCHED_TERMS {
        assert!(
            indexed.iter().any(|terms| terms.contains(&term.to_lowercase())),
            "{term} is not in the index"
        );
    }
}
