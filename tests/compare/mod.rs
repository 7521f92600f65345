//! `opnet diff` and `opnet verify`.

mod decks;
mod designs;
mod eight;
mod planted;
mod report;
mod tables;
mod text;
mod trees;
mod verify;

use serde_json::Value;

use crate::common::Desk;

/// The JSON of a comparison, whose exit status must agree with its count.
#[track_caller]
fn compared(desk: &Desk, arguments: &str) -> Value {
    let outcome = desk.run_with_input(&format!("diff {arguments} --json"), "");
    let found: Value = serde_json::from_str(&outcome.out).unwrap_or_else(|_| panic!("{arguments}: {}", outcome.err));
    assert_eq!(outcome.status, Some((found["count"] != 0).into()), "{arguments}");
    found
}

/// The count of two files with this ending, which must be the same both ways.
#[track_caller]
fn count(ending: &str, a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, flags: &str) -> u64 {
    let desk = Desk::new();
    desk.write(&format!("a.{ending}"), a);
    desk.write(&format!("b.{ending}"), b);
    let [forth, back] =
        [["a", "b"], ["b", "a"]].map(|[a, b]| compared(&desk, &format!("{a}.{ending} {b}.{ending} {flags}")));
    assert_eq!(forth["count"], back["count"], "{forth}\n{back}");
    forth["count"].as_u64().unwrap()
}
