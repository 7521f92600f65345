//! The rules of docs/architecture.md: a part imports only the parts below it, and no folder's children form a loop.

mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::Library;

/// The parts that any other may use.
const BASE: &str = "error files message support";

/// Each part from the bottom up, with what else it may use. A path allows only what is below it.
const PARTS: &[(&str, &str)] = &[
    ("support", ""),
    ("message", ""),
    ("error", ""),
    ("files", ""),
    ("fortran", ""),
    ("model", ""),
    ("limits", "model"),
    ("graph", "model"),
    ("check", "model limits"),
    ("locate", "model limits check"),
    ("design", "model limits check graph locate"),
    ("thesis", "model limits check graph fortran locate design"),
    ("generate", "model graph thesis::random"),
    ("sweep", "model limits design thesis::run thesis::run_options"),
    ("table", "model"),
    ("gis", "model graph table"),
    ("port", "model fortran thesis::rdwr table"),
    ("exchange", "model limits check graph fortran thesis::rdwr table gis port"),
    ("compare", "model limits fortran thesis::rdwr table port exchange"),
    ("report", "model limits check graph locate thesis compare sweep table exchange"),
    (
        "request",
        "model limits check fortran locate design thesis compare generate sweep table gis port exchange report",
    ),
    ("cli", "model limits check fortran thesis table gis exchange report request"),
    ("python", "model limits check sweep table gis exchange report request"),
    ("extension", "cli python"),
];

#[test]
fn every_part_has_a_place_and_names_only_parts_below_it() {
    let library = Library::read();
    let present: BTreeSet<&str> = library.0.keys().filter_map(|name| Some(name.first()?.as_str())).collect();
    assert_eq!(present, PARTS.iter().map(|part| part.0).collect());
    for (position, (part, allowed)) in PARTS.iter().enumerate() {
        for other in allowed.split_whitespace().filter_map(|path| path.split("::").next()) {
            assert!(PARTS[..position].iter().any(|below| below.0 == other), "{part} is not above {other}");
        }
    }
}

#[test]
fn no_part_imports_what_it_may_not() {
    let (library, mut faults) = (Library::read(), BTreeSet::new());
    for (from, to) in library.imports() {
        let Some((part, allowed)) = PARTS.iter().find(|part| from.first().is_some_and(|own| own == part.0)) else {
            continue;
        };
        let (from, to) = (from.join("::"), to.join("::"));
        let is_below = |prefix: &str| format!("{to}::").starts_with(&format!("{prefix}::"));
        if ![BASE, allowed, part].iter().flat_map(|list| list.split_whitespace()).any(is_below) {
            faults.insert(format!("{from} imports {to}"));
        }
    }
    assert!(library.imports().count() > 2000);
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_folder_has_a_loop_of_imports_among_its_children() {
    let library = Library::read();
    let mut needs: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (from, to) in library.imports() {
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        if shared > 0 && shared < from.len() && shared < to.len() {
            needs.entry(from[..=shared].join("::")).or_default().insert(to[..=shared].join("::"));
        }
    }
    // What is left once the children that need none of the rest, or that none needs, are gone lies on loops.
    loop {
        let (before, needed) = (needs.clone(), needs.values().flatten().cloned().collect::<BTreeSet<_>>());
        needs.values_mut().for_each(|others| others.retain(|other| before.contains_key(other)));
        needs.retain(|child, others| !others.is_empty() && needed.contains(child));
        if needs == before {
            break;
        }
    }
    let lines: Vec<String> = needs.iter().map(|(child, others)| format!("{child} imports {others:?}")).collect();
    assert!(lines.is_empty(), "{}", lines.join("\n"));
}

#[test]
fn only_the_command_spells_a_flag() {
    let (library, mut faults) = (Library::read(), Vec::new());
    for (name, module) in library.0.iter().filter(|(name, _)| name.first().is_some_and(|part| part != "cli")) {
        let has_flag = |line: &&str| {
            let is_start = |at: usize| line[..at].ends_with([' ', '"', '(', '`']);
            line.match_indices("--").any(|(at, _)| is_start(at) && line[at + 2..].starts_with(char::is_lowercase))
        };
        // A whole command line is the same for every user, as the Python package installs the command too.
        let lines = module.code.lines().filter(has_flag).filter(|line| !line.contains("`opnet "));
        faults.extend(lines.map(|line| format!("{}: {}", name.join("::"), line.trim())));
    }
    assert!(faults.is_empty(), "name these as a `Setting` in a `message!`:\n{}", faults.join("\n"));
}
