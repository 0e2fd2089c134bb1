//! Reads the sources, and holds them to the layout of `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The parts of `scheme-core`. Each may use only those before it.
const LAYERS: &str =
    "base grid space physics time engines classical simulation verify waves emit expansion facade";
const CRATES: &[&str] =
    &["scheme-algebra", "scheme-codegen", "scheme-core", "scheme-run", "scheme-cli", "scheme-py"];

/// Such as `["space", "limiters", "fct"]`, for a module or for an item in one.
type Name = Vec<String>;
/// For each file, those whose items it names.
type Imports = BTreeMap<Name, BTreeSet<Name>>;

/// The paths that a file names.
#[derive(Default)]
struct Paths {
    used: Vec<Name>,
    re_exported: Vec<Name>,
}

/// Words and signs, without comments or any unit tests at the end.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let spaced = |sign: char| match sign {
        _ if sign.is_alphanumeric() || sign == '_' => sign.to_string(),
        _ => format!(" {sign} "),
    };
    let text: String = lines.join(" ").replace("::", "§").chars().map(spaced).collect();
    text.split_whitespace().map(String::from).collect()
}

/// Reads a path, which may branch as in `a::{b, c::d}`, and gives the tokens after it.
fn read_path<'a>(mut tokens: &'a [String], mut path: Name, found: &mut Vec<Name>) -> &'a [String] {
    if tokens[0] == "{" {
        while tokens[0] != "}" {
            tokens =
                if tokens[1] == "}" { &tokens[1..] } else { read_path(&tokens[1..], path.clone(), found) };
        }
        return &tokens[1..];
    }
    path.push(tokens[0].clone());
    if tokens[1] == "§" {
        return read_path(&tokens[2..], path, found);
    }
    found.push(path);
    &tokens[if tokens[1] == "as" { 3 } else { 1 }..]
}

impl Paths {
    fn of(source: &str) -> Self {
        let tokens = tokens(source);
        let mut paths = Self::default();
        let mut rest = &tokens[..];
        while let [_, next, ..] = rest {
            let before = &tokens[..tokens.len() - rest.len()];
            let is_re_export = matches!(before, [.., visibility, word] if word == "use" && ["pub", ")"].contains(&&**visibility));
            let found = if is_re_export { &mut paths.re_exported } else { &mut paths.used };
            rest = if next == "§" { read_path(rest, Name::new(), found) } else { &rest[1..] };
        }
        paths
    }
}

fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Name, Paths>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let own = (!["mod", "lib"].contains(&stem)).then(|| stem.to_owned());
        let name: Name = parent.iter().cloned().chain(own).collect();
        if path.is_dir() {
            read_modules(&path, &name, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            modules.insert(name, Paths::of(&fs::read_to_string(&path).unwrap()));
        }
    }
}

/// The file that defines what `path` names, past any re-exports. `None` if it is another crate's.
fn home(modules: &BTreeMap<Name, Paths>, from: &[String], path: &[String]) -> Option<Name> {
    let child = [from, &path[..1]].concat();
    let (start, rest) = match &*path[0] {
        "crate" => (Name::new(), &path[1..]),
        "super" => (from[..from.len().checked_sub(1)?].to_vec(), &path[1..]),
        _ if modules.contains_key(&child) => (child, &path[1..]),
        _ => {
            let export = modules[from].re_exported.iter().find(|export| export.last() == path.first())?;
            return (export[0] != path[0]).then(|| home(modules, from, &[export, &path[1..]].concat()))?;
        }
    };
    (!rest.is_empty()).then(|| home(modules, &start, rest)).flatten().or(Some(start))
}

fn imports(modules: &BTreeMap<Name, Paths>) -> Imports {
    let homes = |name: &Name| {
        let files = modules[name].used.iter().filter_map(|path| home(modules, name, path));
        files.filter(|file| file != name).collect()
    };
    modules.keys().map(|name| (name.clone(), homes(name))).collect()
}

fn imports_of(package: &str) -> Imports {
    let mut modules = BTreeMap::new();
    read_modules(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src"),
        &[],
        &mut modules,
    );
    imports(&modules)
}

/// The largest sets of files in which each imports all the others, directly or not. A `mod.rs` may
/// hold what its own files share, so a file's use of a module that it lies in does not count.
fn loops(imports: &Imports) -> BTreeSet<Vec<String>> {
    let reached = |start: &Name| {
        let mut seen = BTreeSet::new();
        let mut waiting = vec![start.clone()];
        while let Some(file) = waiting.pop() {
            let others = imports[&file].iter().filter(|other| !file.starts_with(other));
            waiting.extend(others.filter(|&other| seen.insert(other.clone())).cloned());
        }
        seen
    };
    let reach: Imports = imports.keys().map(|file| (file.clone(), reached(file))).collect();
    let round = |file: &Name| -> Vec<_> {
        reach[file].iter().filter(|&other| reach[other].contains(file)).map(|other| other.join("/")).collect()
    };
    imports.keys().map(round).filter(|files| !files.is_empty()).collect()
}

#[test]
fn no_files_import_each_other_in_a_loop() {
    let found: Vec<_> = CRATES.iter().flat_map(|package| loops(&imports_of(package))).collect();
    assert!(found.is_empty(), "{} loops: {found:?}", found.len());
}

#[test]
fn each_layer_of_the_core_uses_only_those_before_it() {
    let layer = |file: &Name| {
        let place = LAYERS.split(' ').position(|layer| layer == file[0]);
        place.unwrap_or_else(|| panic!("{} is in no layer", file[0]))
    };
    let imports = imports_of("scheme-core");
    let pairs = imports.iter().flat_map(|(file, used)| used.iter().map(move |other| (file, other)));
    let pairs: Vec<_> = pairs.filter(|(file, other)| !file.is_empty() && !other.is_empty()).collect();
    assert!(pairs.len() > imports.len(), "the imports were not found");
    let crosses_engines =
        |file: &Name, other: &Name| file[0] == "engines" && other[0] == "engines" && file[1] != other[1];
    let wrong =
        pairs.iter().filter(|(file, other)| layer(other) > layer(file) || crosses_engines(file, other));
    let wrong: Vec<_> =
        wrong.map(|(file, other)| format!("{} uses {}", file.join("/"), other.join("/"))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_loop_is_found_through_a_re_export() {
    let sources = [
        ("", "pub use a::{First, Other};"),
        ("a", "use crate::{b::Second, c};"),
        ("b", "fn second() -> crate::First {}"),
        ("c", "// crate::a::First\nuse std::fmt;"),
    ];
    let module = |(name, source): (&str, &str)| {
        (name.split_terminator('/').map(String::from).collect(), Paths::of(source))
    };
    assert_eq!(loops(&imports(&sources.map(module).into())), [vec!["a".into(), "b".into()]].into());
}
