//! The rule of docs/architecture.md: a part of the library imports only the parts below it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The parts that any other may use.
const BASE: &str = "error files message support";

/// Each part from the bottom up, with what else it may use. A path allows only what is below it.
const PARTS: [(&str, &str); 17] = [
    ("error", ""),
    ("support", ""),
    ("message", ""),
    ("files", ""),
    ("fortran", ""),
    ("model", ""),
    ("limits", "model"),
    ("graph", "model"),
    ("check", "model limits"),
    ("maps", "model graph"),
    ("locate", "model limits check"),
    ("design", "model limits check graph locate"),
    ("thesis", "model limits check graph fortran locate design"),
    ("generate", "model graph thesis::random"),
    ("sweep", "model limits design thesis::run"),
    ("exchange", "model limits check graph maps fortran thesis::rdwr"),
    ("report", "model limits check graph locate thesis sweep exchange"),
];

/// What the crate's root offers under its own name, and may be taken from there.
const AT_THE_ROOT: [&str; 4] = ["Error", "InputError", "Place", "Result"];

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name)
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => [path.to_owned()].into_iter().filter(|path| path.extension().is_some_and(|it| it == "rs")).collect(),
    }
}

/// The paths that a file names from `crate::`, outside its comments and tests.
fn imports(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
    let paths = |rest: &str| {
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').unwrap_or(rest.len());
        match rest[end..].strip_prefix('{').and_then(|group| group.split_once('}')) {
            Some((group, _)) => group.split(',').map(|item| format!("{}{}", &rest[..end], item.trim())).collect(),
            None => vec![rest[..end].to_owned()],
        }
    };
    code.split("crate::").skip(1).flat_map(paths).collect()
}

#[test]
fn every_part_has_a_place_and_names_only_parts_below_it() {
    let entries = fs::read_dir(source("")).unwrap().map(|entry| entry.unwrap().path());
    let present: BTreeSet<String> =
        entries.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    let placed = PARTS.iter().map(|part| part.0).chain(["cli", "python", "lib", "main"]);
    assert_eq!(present, placed.map(str::to_owned).collect());
    for (position, (part, allowed)) in PARTS.iter().enumerate() {
        for other in allowed.split_whitespace().filter_map(|path| path.split("::").next()) {
            assert!(PARTS[..position].iter().any(|below| below.0 == other), "{part} is not above {other}");
        }
    }
}

#[test]
fn no_part_imports_what_it_may_not() {
    let mut seen = 0;
    for (part, allowed) in PARTS {
        let folder = source(part);
        let files = if folder.is_dir() { rust_files(&folder) } else { vec![folder.with_extension("rs")] };
        let allowed: Vec<&str> = [BASE, allowed, part].iter().flat_map(|list| list.split_whitespace()).collect();
        for (file, path) in files.iter().flat_map(|file| imports(file).into_iter().map(move |path| (file, path))) {
            let is_below = |prefix: &&str| format!("{path}::").starts_with(&format!("{prefix}::"));
            assert!(AT_THE_ROOT.iter().chain(&allowed).any(is_below), "{} imports crate::{path}", file.display());
            seen += 1;
        }
    }
    assert!(seen > 500, "only {seen} imports were found");
}

#[test]
fn shared_flags_know_no_command() {
    for file in rust_files(&source("cli/args")) {
        assert!(!fs::read_to_string(&file).unwrap().contains("commands::"), "{}", file.display());
    }
}
