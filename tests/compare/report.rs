//! What a person is shown, and what the manual says of it.

use std::fs;

use fastrand::Rng;

use super::compared;
use crate::common::{Desk, TOWN, assert_says, in_project};

#[test]
fn the_manual_prints_what_it_says() {
    let (desk, manual) = (Desk::with_town(), fs::read_to_string(in_project("docs/diff.md")).unwrap());
    for name in ["old.lst", "new.lst"] {
        desk.write(name, fs::read(in_project("examples/listings").join(name)).unwrap());
    }
    let transcripts = manual.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let steps: Vec<&str> = transcripts.flat_map(|transcript| transcript.split("$ opnet ").skip(1)).collect();
    assert!(steps.len() >= 4);
    for (line, shown) in steps.iter().map(|step| step.split_once('\n').unwrap()) {
        assert_says(desk.run_with_input(line, "").out, &shown.split("…\n").collect::<Vec<_>>());
    }
}

#[test]
fn every_key_of_a_difference_is_in_the_manual() {
    let (desk, manual) = (Desk::with_town(), fs::read_to_string(in_project("docs/commands.md")).unwrap());
    desk.ok(&format!("design {TOWN} --out a"));
    desk.ok(&format!("design {TOWN} --out b --nmed 2"));
    let text = compared(&desk, "a b").to_string();
    for key in text.split("\":").filter_map(|before| before.rsplit_once('"')).map(|parts| parts.1) {
        assert!(key.contains(['\\', '}']) || manual.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn each_tolerance_that_is_offered_passes_and_a_much_smaller_one_does_not() {
    let desk = Desk::new();
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let values: Vec<f64> = (0..20).map(|_| 1.0 + random.f64() * 10_f64.powi(random.i32(0..4))).collect();
        desk.write("a", values.iter().map(|value| format!("X {value:.6e}\n")).collect::<String>());
        desk.write(
            "b",
            values.iter().map(|it| format!("X {:.6e}\n", it * (1.0 + random.f64() * 1e-4))).collect::<String>(),
        );
        let passing = &compared(&desk, "a b")["reports"][0]["passing"];
        for (key, value) in passing.as_object().unwrap() {
            let with =
                |value: f64| compared(&desk, &format!("a b --{} {value}", key.replace('_', "-")))["same"].clone();
            let value = value.as_f64().unwrap();
            assert_eq!(
                [with(value), with(if value > 1.0 { (0.89 * value).floor() } else { 0.89 * value })],
                [true, false]
            );
        }
    }
}

#[test]
fn a_field_is_coloured_on_a_terminal_and_a_users_text_does_nothing_to_it() {
    let long = "é ".repeat(300);
    let desk =
        Desk::holding(&[("a", &format!("{long}\x1b[2J 1.5 {long}\n")), ("b", &format!("{long}\x1b[2J 2.5 {long}\n"))]);
    let plain = desk.expect(1, "diff a b");
    assert_says(&plain, &["column 606", "…", "·[2J 1.5 é", "^^^\n"]);
    assert!(!plain.contains('\x1b') && plain.lines().all(|line| line.chars().count() < 220));
    let printed = |no_color| {
        let output = desk.command("diff a b").env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_says(printed(""), &["\x1b[1;31m1.5\x1b[0m", "\x1b[1;32m2.5\x1b[0m"]);
    assert_eq!(printed("1"), plain);
}
