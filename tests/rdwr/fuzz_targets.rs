//! The fuzz targets on the shipped samples.

use std::fs;
use std::path::PathBuf;

use super::fuzzed;
use crate::common::{in_project, tapes};

fn files(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn the_samples_pass_every_target() {
    for path in files("legacy-data/media") {
        let bytes = fs::read(path).unwrap();
        [fuzzed::format, fuzzed::containers, fuzzed::detection].iter().for_each(|target| target(&bytes));
        (0..20).for_each(|pick| fuzzed::records(&[&[pick], &bytes[..]].concat()));
    }
    for (source, data) in [
        ("examples/matrix/read.f", "examples/matrix/truss.rsa"),
        ("tests/rdwr/cases/arrays-in-turn.f", "tests/rdwr/cases/arrays-in-turn.txt"),
    ] {
        fuzzed::source(&fs::read(in_project(source)).unwrap());
        let both = [source, data].map(|path| fs::read(in_project(path)).unwrap()).join(&b"\n%%\n"[..]);
        fuzzed::reads(&both);
        fuzzed::decks(&both);
        fuzzed::listings(&both);
    }
    for path in
        files("legacy-data/layouts").into_iter().filter(|path| path.extension().is_some_and(|end| end == "toml"))
    {
        let (layout, deck) = (fs::read(&path).unwrap(), fs::read(path.with_extension("deck")).unwrap());
        fuzzed::layout(&[&layout[..], b"\n%%\n", &deck].concat());
    }
}

#[test]
fn a_title_may_hold_what_ends_a_line_on_another_medium() {
    let deck = "2 1 1 1 20 1 10 0\n0 1\n1\n1 2 7\n";
    fuzzed::detection(&[b"AND SO\x85 ON\n", deck.as_bytes()].concat());
    fuzzed::detection(&tapes::variable_blocks(&tapes::cards(&format!("AND SO\r ON\n{deck}"), 0), 200).concat());
}

#[test]
fn a_file_that_starts_like_one_with_wider_markers_is_read_back() {
    let record = |values: &[u32]| {
        let marker = [4 * values.len() as u32];
        [&marker, values, &marker].concat().into_iter().flat_map(u32::to_le_bytes).collect::<Vec<u8>>()
    };
    let bytes = [record(&[0, 4, 1, 1]), record(&[0, 4, 1, 1]), record(&[0])].concat();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), bytes).unwrap();
    let found = opnet::exchange::inspect(&folder.path().join("file"), &Default::default()).unwrap();
    assert_eq!(serde_json::to_value(&found).unwrap()["records"], "unformatted", "{found}");
}
