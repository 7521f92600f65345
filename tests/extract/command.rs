//! What `opnet extract` prints and writes.

use std::fs;

use serde_json::json;

use super::unformatted;
use crate::common::{Desk, assert_says, in_project, rows, tapes};

fn with_matrix() -> Desk {
    let desk = Desk::new();
    ["read.f", "truss.rsa"]
        .iter()
        .for_each(|name| desk.write(name, fs::read(in_project("examples/matrix").join(name)).unwrap()));
    desk
}

#[test]
fn the_manual_prints_what_it_says() {
    let (desk, manual) = (Desk::new(), fs::read_to_string(in_project("docs/extract.md")).unwrap());
    for name in ["drop.f", "cables.dat"] {
        desk.write(name, fs::read(in_project("examples/cables").join(name)).unwrap());
        assert_says(&manual, &[&desk.read(name)]);
    }
    let manual = manual + &fs::read_to_string(in_project("docs/rebuild.md")).unwrap();
    let transcripts = manual.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let steps: Vec<&str> = transcripts.flat_map(|transcript| transcript.split("$ opnet ").skip(1)).collect();
    assert!(steps.len() >= 4);
    for (line, shown) in steps.iter().map(|step| step.split_once('\n').unwrap()) {
        assert_says(desk.ok(line), &shown.split("…\n").collect::<Vec<_>>());
    }
}

#[test]
fn the_records_of_every_sample_are_those_of_the_plain_file() {
    let desk = Desk::new();
    let plain = fs::read_to_string(in_project("legacy-data/media/plain.txt")).unwrap();
    let mut compared = 0;
    for path in fs::read_dir(in_project("legacy-data/media")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if ["README", "make", "unformatted", "free", "list"].iter().all(|other| !name.starts_with(other)) {
            desk.write(name, fs::read(&path).unwrap());
            let flag = if name.contains("asa") || name.contains("fba") { "--carriage-control yes" } else { "" };
            let records = desk.ok(&format!("extract {name} {flag}"));
            assert!(records.ends_with(&plain), "{name}:\n{records}");
            compared += 1;
        }
    }
    assert!(compared >= 15);
}

#[test]
fn records_that_straddle_the_buffer_come_whole() {
    let desk = Desk::new();
    let text: String = (0..40_000).map(|line| format!("{line} É{}.\n", "x".repeat(line % 61))).collect();
    let utf16: Vec<u8> =
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cards = tapes::cards(&text, 80);
    for (file, flag) in [
        (text.replace('\n', "\r\n").into_bytes(), ""),
        (utf16, ""),
        (text.lines().map(|line| format!("{line:80}")).collect::<String>().into_bytes(), "--records fb:80"),
        (cards.concat(), "--encoding ebcdic"),
        (tapes::variable_blocks(&cards, 32_000).concat(), "--encoding ebcdic"),
        (tapes::with_halfwords(&cards), "--encoding ebcdic"),
        (tapes::simh(&tapes::unlabelled(&[tapes::fixed_blocks(&cards, 100)])), "--encoding ebcdic"),
    ] {
        desk.write("file", &file);
        assert!(desk.ok(&format!("extract file {flag}")) == text, "{:?}", &file[..12]);
    }
    desk.write("long", unformatted(&[(0..500_000_u32).flat_map(u32::to_le_bytes).collect()]));
    desk.write("long.f", "integer k(500000)\nread(1) k");
    assert_eq!(desk.json("extract long --reads long.f")["variables"]["K"][499_999], 499_999);
}

#[test]
fn reals_keep_every_digit() {
    let desk = Desk::new();
    desk.write("reals.f", "real x(8)\nread(5,*) x");
    let printed = desk.piped(
        "extract - --reads reals.f",
        "0.1 1.50 -2d3 1e-7 0.12345678901234567890123456789012345 6.02e23 nan -inf\n",
    );
    assert_says(
        printed,
        &["[0.1,1.5,-2000,0.0000001,0.12345678901234567890123456789012345,6.02e23,\"NaN\",\"-Infinity\"]"],
    );
}

#[test]
fn tables_have_three_shapes_and_text_stays_text() {
    let desk = Desk::new();
    desk.write("old.f", "character*9 t(2)\ninteger m(2,2)\nread *, n, t, m(1,1), m(2,1), m(2,2)");
    desk.write("deck", "7 '=1+1' 'a,\"b\"' 1 2 3\n");
    desk.ok("extract deck --reads old.f -o all.csv");
    assert_eq!(
        desk.read("all.csv"),
        "variable,i,j,value\nN,,,7\nT,1,,'=1+1\nT,2,,\"a,\"\"b\"\"\"\nM,1,1,1\nM,2,1,2\nM,2,2,3\n"
    );
    assert_eq!(desk.ok("extract deck --reads old.f --only m --to csv"), "1,\n2,3\n");
    assert_eq!(rows(&desk.ok("extract deck --reads old.f --only T,N --to csv"))[1]["T"], "a,\"b\"");
    assert_eq!(
        desk.json("extract deck --reads old.f --only t -o t.csv")["variables"],
        json!({"T": ["=1+1", "a,\"b\""]})
    );
    desk.refuses("extract deck --reads old.f --only z", &["--only", "\"N\", \"T\", \"M\""]);
}

#[test]
fn records_may_be_json_or_hexadecimal() {
    let desk = Desk::new();
    desk.write("empty", "");
    desk.write("binary", unformatted(&[vec![1, 0, 0, 0, 0xAB]]));
    assert_eq!(desk.json("extract empty"), json!({"records": []}));
    assert_eq!(desk.json("extract binary"), json!({"records": ["01000000 AB"]}));
    assert_eq!(desk.piped("extract - --columns 72", &format!("{:72}00000010\n", "A \"CARD\"")), "A \"CARD\"\n");
}

#[test]
fn no_input_is_overwritten_and_no_flag_ignored() {
    let desk = with_matrix();
    desk.refuses("extract truss.rsa -o truss.rsa", &["will not be overwritten"]);
    desk.refuses("extract truss.rsa --reads read.f -o read.f", &["will not be overwritten"]);
    for flags in [
        "--blanks zero",
        "--floats ibm",
        "--layout wide",
        "--data-set 1",
        "--reads read.f --floats ibm",
        "--reads read.f --bind DEMI=ROWIND",
        "--to csv",
    ] {
        let flag = flags.split(' ').rev().nth(1).unwrap();
        desk.refuses(&format!("extract truss.rsa {flags}"), &[flag]);
    }
}

#[test]
fn the_statements_may_be_on_cards_too() {
    let desk = with_matrix();
    desk.write("cards.f", tapes::cards(&desk.read("read.f"), 80).concat());
    assert_eq!(desk.json("extract truss.rsa --reads cards.f"), desk.json("extract truss.rsa --reads read.f"));
}
