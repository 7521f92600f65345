//! The fuzz targets on the shipped samples.

use std::fs;
use std::path::PathBuf;

use crate::common::in_project;
use crate::fuzzed;

fn files(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn the_samples_pass_every_target() {
    for path in files("legacy-data/media") {
        let bytes = fs::read(path).unwrap();
        [fuzzed::format, fuzzed::containers, fuzzed::detection].iter().for_each(|target| target(&bytes));
        (0..18).for_each(|pick| fuzzed::records(&[&[pick], &bytes[..]].concat()));
    }
    for (source, data) in [
        ("examples/matrix/read.f", "examples/matrix/truss.rsa"),
        ("tests/rdwr/cases/arrays-in-turn.f", "tests/rdwr/cases/arrays-in-turn.txt"),
    ] {
        fuzzed::reads(&[source, data].map(|path| fs::read(in_project(path)).unwrap()).join(&b"\n%%\n"[..]));
    }
    for path in
        files("legacy-data/layouts").into_iter().filter(|path| path.extension().is_some_and(|end| end == "toml"))
    {
        let (layout, deck) = (fs::read(&path).unwrap(), fs::read(path.with_extension("deck")).unwrap());
        fuzzed::layout(&[&layout[..], b"\n%%\n", &deck].concat());
    }
}
