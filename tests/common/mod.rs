//! What the test suites share.

#![cfg_attr(not(feature = "maps"), allow(dead_code, unused_imports, reason = "some helpers are for maps alone"))]

mod desk;
pub mod documents;
pub mod gfortran;
pub mod networks;
pub mod osm;
pub mod tapes;
mod town;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use desk::{Desk, EIGHT_FILES};
pub use town::{AWKWARD_NAMES, TOWN};

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// A CSV table's rows, by column name.
pub fn rows(table: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The texts of an SVG picture.
pub fn texts(svg: &str) -> Vec<String> {
    let picture = roxmltree::Document::parse(svg).unwrap();
    picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .map(Into::into)
        .collect()
}

/// The first of `programs` that is installed. If none is, the test is skipped, unless `variable` is 1.
pub fn outside_tool(programs: &[&str], variable: &str) -> Option<Command> {
    let installed = |program: &&&str| Command::new(program).arg("--version").output().is_ok();
    let found = programs.iter().find(installed).map(Command::new);
    if found.is_none() {
        assert!(!std::env::var(variable).is_ok_and(|value| value == "1"), "{variable} is 1, but no {}", programs[0]);
        // Unlike `eprintln!`, this gets past the test harness's capture.
        let _ = writeln!(std::io::stderr(), "notice: {} is not installed, so a test is skipped", programs[0]);
    }
    found
}
