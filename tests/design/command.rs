//! `opnet design` as a user runs it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn data(name: &str) -> String {
    format!("{}/tests/design/two-level/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn opnet(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_opnet")).current_dir(folder).args(arguments).output().unwrap()
}

fn json(folder: &Path, arguments: &[&str]) -> Value {
    let output = opnet(folder, &[arguments, &["--json"]].concat());
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn proves_the_optima_that_highs_proved_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for line in fs::read_to_string(data("optima.tsv")).unwrap().lines().skip(1) {
        let (name, optimum) = line.split_once('\t').unwrap();
        let best = json(folder.path(), &["design", &data(&format!("{name}.problem"))]);
        assert_eq!([&best["cost"], &best["lower_bound"]].map(Value::to_string), [optimum; 2], "{name}");
        assert_eq!(best["optimal"], true);
    }
    assert!(files(folder.path()).is_empty());
}

#[test]
fn check_accepts_both_files() {
    let (folder, problem) = (tempfile::tempdir().unwrap(), data("even120.problem"));
    // The last prices are too large for the default layout's ten columns.
    for flags in [["--nmed", "0"], ["--nmed", "3"], ["--locvar", "2.5"], ["--intfix", "1000000000000"]] {
        let best = json(folder.path(), &[&["design", &problem, "--out", "best"], &flags[..]].concat());
        for file in ["best/design.json", "best/PRSOLUT"] {
            let verdict = json(folder.path(), &[&["check", &problem, file], &flags[..]].concat());
            assert_eq!(verdict["cost"], best["cost"], "{file} {flags:?}");
        }
    }
}

#[test]
fn an_open_gap_is_not_called_optimal() {
    let folder = tempfile::tempdir().unwrap();
    let output = opnet(folder.path(), &["design", &data("even300.problem"), "--time-limit", "0"]);
    assert!(String::from_utf8(output.stdout).unwrap().contains("Not proved optimal"));
}

#[test]
fn bad_flags_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for flags in [["--time-limit", "nan"], ["--gap", "7"], ["--threads", "0"], ["--cent", "121"]] {
        let output =
            opnet(folder.path(), &[&["design", &data("even120.problem"), "--out", "best"], &flags[..]].concat());
        assert_eq!(output.status.code(), Some(2), "{flags:?}");
    }
    assert!(files(folder.path()).is_empty());
}
