//! Whole trees, in which no file is passed over in silence.

use serde_json::json;

use super::compared;
use crate::common::{Desk, assert_says};

#[test]
fn every_file_is_compared_as_what_it_is_or_is_named() {
    let desk = Desk::holding(&[
        ("a/x/out.lst", " COST 0.2500D-01\n"),
        ("b/x/out.lst", " COST 0.2501D-01\n"),
        ("a/x/v.json", r#"{"x": [1.0, 2.0], "n": 3}"#),
        ("b/x/v.json", r#"{"n": 3, "x": [1.0001, 2.5]}"#),
        ("a/problem.out", "NO NETWORK 1\n"),
        ("b/problem.out", "NO NETWORK 1\n"),
        ("a/gone/deep/one.txt", ""),
        ("b/.hidden", ""),
        ("a/both", ""),
        ("b/both/inner", ""),
        ("a/run.log", "1"),
        ("b/run.log", "2"),
    ]);
    let found = compared(&desk, "a b --rtol 1e-3 --exclude *.log");
    let differing: Vec<_> = found["differences"].as_array().unwrap().iter().map(|it| it["file"].clone()).collect();
    assert_eq!(json!(differing), json!([".hidden", "both", "gone/deep/one.txt", "x/v.json"]));
    let report = desk.expect(1, "diff a b --rtol 1e-3 --exclude *.log");
    assert_says(
        report,
        &["both: a file in A, a folder in B", "run.log: --exclude leaves it out", "4 differences in the 6 files"],
    );
    assert_eq!(compared(&desk, "a/x/out.lst b/x")["count"], 1);
    assert_eq!(compared(&desk, "a/problem.out b/problem.out")["count"], 0);
    desk.refuses("diff a/x/out.lst b", &["no file named out.lst"]);
}

#[test]
fn beside_the_eight_a_lone_file_is_named_and_does_not_count() {
    let desk = Desk::with_network(4);
    desk.ok("run net --out a/one");
    desk.ok("run net --out b/one --layout wide");
    desk.write("a/one/notes.txt", "COST 5");
    assert_says(desk.ok("diff a b"), &["one/notes.txt: only A has it", "No differences in 8 files."]);
    desk.write("b/one/notes.txt", "COST 6");
    desk.set_field("a/one/PRSFCPM", 1, 1, "1");
    assert_eq!(compared(&desk, "a b --exclude PRSFCPM")["count"], 1);
    desk.refuses("diff a b", &["PRSFCPM"]);
    desk.ok("run net --out a/one --nmed 2");
    assert_says(
        desk.expect(1, "diff a b --rtol 1"),
        &["one/PROBLEM, NMED: 2 in A", "compared exactly", "5 in A, 6 in B"],
    );
}

#[cfg(unix)]
#[test]
fn links_and_pipes_neither_hang_it_nor_go_unnamed() {
    let desk = Desk::holding(&[("a/in/file", "1"), ("b/in/file", "1")]);
    for side in ["a", "b"] {
        std::os::unix::fs::symlink("..", desk.path(&format!("{side}/in/up"))).unwrap();
        assert!(
            std::process::Command::new("mkfifo").arg(desk.path(&format!("{side}/pipe"))).status().unwrap().success()
        );
    }
    std::os::unix::fs::symlink("nowhere", desk.path("a/broken")).unwrap();
    desk.write("b/broken", "");
    assert_says(
        desk.expect(1, "diff a b"),
        &["in/up: it is a link to a folder above it", "pipe: it is a pipe", "a broken link in A", "1 difference "],
    );
}
