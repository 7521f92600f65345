//! Any deck: what `inspect` and `convert` make of it, and its text on old tapes.

use serde_json::json;

use super::unformatted;
use crate::common::tapes::{self, Tape, ebcdic};
use crate::common::{Desk, assert_says};

const DECK: &str =
    "PLANE TRUSS\n    3    2\nNORTH A    1.250-12.500  1.50E+03\nSOUTH     13.000  0.125 -2.25E-01\n1,2.5,3\n";

fn desk(file: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write("file", file);
    desk
}

#[test]
fn inspect_describes_any_deck_and_guesses_its_formats() {
    let desk = desk(tapes::cards(DECK, 80).concat());
    let found = desk.json("inspect file");
    assert_eq!(
        (&found["format"], &found["records"], &found["record_count"]),
        (&json!("deck"), &json!("fb:80"), &json!(5))
    );
    let formats: Vec<_> =
        found["guessed_formats"].as_array().unwrap().iter().map(|guess| guess["format"].as_str().unwrap()).collect();
    assert_eq!(formats, ["(A11)", "(2I5)", "(A7,F9.3,F7.3,E10.2)", "*"]);
    assert_says(desk.ok("inspect file"), &["Guess     FORMAT (A7,F9.3,F7.3,E10.2) for records 3-4", "....+....1"]);
    desk.expect(2, "inspect file --kind PROBLEM");
    for other in [
        &b"1 2 3\n4 5 x\n"[..],
        b"\x01\0\0\0\x01\0\0\0\0\0\x80\x3F\0\0\xF0\x41",
        b"\x77\x07\0\0\x78\x07\0\0",
        &unformatted(&[vec![1; 6]]),
    ] {
        desk.write("file", other);
        assert_eq!(desk.json("inspect file")["format"], "deck");
    }
}

#[test]
fn convert_moves_any_deck_between_media() {
    let desk = desk(DECK);
    assert_says(desk.notes("convert file cards --to ebcdic"), &["records are copied"]);
    assert_eq!(desk.bytes("cards"), tapes::cards(DECK, 80).concat());
    for line in [
        "cards there",
        "file there.aws",
        "file there --to-records vbs:20 --to-encoding ebcdic-1141",
        "file there --to deck --to-records crlf",
    ] {
        desk.ok(&format!("convert {line}"));
        assert_eq!(desk.ok(&format!("convert {} -", line.split(' ').nth(1).unwrap())), DECK, "{line}");
    }
    desk.refuses("convert file short --to-records fb:20", &["line 3", "fb:33"]);
    desk.refuses("convert file PROBLEM", &["file"]);

    desk.write("file", unformatted(&[vec![1, 0, 0, 0, 2]]));
    desk.ok("convert file vms --to-records segmented");
    assert_eq!(desk.bytes("vms"), b"\x07\0\x03\0\x01\0\0\0\x02 ");
    desk.refuses("convert file big --to-records unformatted-be", &["opnet rebuild"]);
}

#[test]
fn columns_of_utf_8_are_whatever_lines_the_fields_up() {
    let desk = desk("");
    let read = |text: &str, flags: &str| {
        desk.write("file", text);
        desk.run_with_input(&format!("extract file --format (A8,F6.1,I4) --to csv {flags}"), "")
    };
    for text in ["T (°C)  121.51987\n", "T (°C)   121.51987\n"] {
        assert_eq!(read(text, "").out, "record,V1,V2,V3\n1,T (°C),121.5,1987\n");
    }
    let level = "São     1234567890123\n";
    assert_says(read(level, "").err, &["line 1", "--column-unit bytes"]);
    assert_says(read(level, "--column-unit bytes").out, &["1234.5,6789"]);
    assert_says(read(&format!("T (°C)   121.51987\n{level}"), "").out, &["12345.6,7890"]);
}

#[test]
fn a_source_with_its_deck_is_no_table_of_streets() {
    let desk = desk("C A COMMENT\n".repeat(20) + "      DOUBLE PRECISION A,B,ERR\n      END\n  1  2\n");
    assert_says(desk.ok("inspect file"), &["23 of them"]);
}

#[test]
fn empty_records_at_the_end_are_no_padding() {
    let desk = desk(unformatted(&[7_i32.to_le_bytes().into(), Vec::new()]));
    desk.write("old.f90", "read(8) n\nread(8)");
    assert_eq!(desk.json("extract file --reads old.f90")["records_read"], 2);
}

#[test]
fn the_field_that_turns_a_network_to_free_form_is_quoted() {
    let plain = std::fs::read_to_string(crate::common::in_project("legacy-data/media/plain.txt")).unwrap();
    let desk = desk(plain.replace("        12        18        70", "12 18 70"));
    assert_says(desk.ok("inspect file"), &["record 28", "columns 1-10 hold \"12 18 70\" for EXTR1(23)", "free form"]);
}

#[test]
fn text_that_is_filled_with_nul_is_text() {
    let card = |text: &str| [ebcdic(text), vec![0; 80 - text.len()]].concat();
    assert_eq!(desk([card("ALPHA   12"), card("BETA    7")].concat()).ok("extract file"), "ALPHA   12\nBETA    7\n");
}

/// The blocks of one file as VMFPLC2 dumps it.
fn plc(name: &str, records: &[Vec<u8>], is_fixed: bool) -> Tape {
    let mut entry = [ebcdic(&format!("{name:8}DATA    ")), vec![0; 56]].concat();
    entry[26..28].copy_from_slice(&(records.len() as u16).to_be_bytes());
    entry[30] = ebcdic(if is_fixed { "F" } else { "V" })[0];
    entry[32..36].copy_from_slice(&(records[0].len() as u32).to_be_bytes());
    let mut data = if is_fixed { records.concat() } else { tapes::with_halfwords(records) };
    data.resize(data.len().next_multiple_of(800), 0xF1);
    let block = |letter: &str, bytes: &[u8]| [&[2][..], &ebcdic(&format!("PLC{letter}")), bytes].concat();
    [block("H", &entry)].into_iter().chain(data.chunks(4000).map(|part| block("D", part))).collect()
}

#[test]
fn the_files_of_cms_are_ebcdic_and_vmfplc2_is_read() {
    let (banner, long) = ("********\n", "A LONGER FILE\n".repeat(400));
    let dump = tapes::cms_dump("BANNER DATA", &tapes::cards(banner, 0), false, 800);
    assert_eq!(desk(tapes::aws(&tapes::unlabelled(&[dump]))).ok("extract file"), banner);
    let files = [plc("BANNER", &tapes::cards(banner, 80), true), plc("LONG", &tapes::cards(&long, 0), false)].concat();
    for image in [tapes::aws(&tapes::unlabelled(std::slice::from_ref(&files))), files.concat()] {
        let desk = desk(image);
        assert_eq!(
            (desk.ok("extract file --data-set banner"), desk.ok("extract file --data-set 2")),
            (banner.into(), long.clone())
        );
    }
}

fn ansi(format: &str, offset: usize, blocks: &[&str]) -> Tape {
    let label = |text: String| format!("{text:80}").into_bytes();
    let labels = |group: &str, count: usize| {
        vec![label(format!("{group}1{:50}{count:06}", "DECK")), label(format!("{group}2{format:46}{offset:02}"))]
    };
    let data = blocks.iter().map(|block| block.as_bytes().to_vec()).collect();
    [vec![label("VOL1TEST".into())], tapes::unlabelled(&[labels("HDR", 0), data, labels("EOF", blocks.len())])].concat()
}

#[test]
fn ansi_labels_may_put_a_prefix_and_padding_around_records() {
    for tape in [
        ansi("D0204800084", 4, &["00180007ONE0007TWO", "00160009THREE^^^"]),
        ansi("D0204800084", 0, &["0007ONE0007TWO^^", "0009THREE"]),
        ansi("F0001200005", 2, &["XXONE  TWO  ", "XXTHREE^^^^^"]),
    ] {
        let padded: Tape =
            tape.iter().map(|it| if it.len() == 80 { [&it[..], b"^^^^"].concat() } else { it.clone() }).collect();
        let with_gaps =
            [&tapes::simh(&tape[..5].to_vec())[..], b"\xFF\xFF\xFE\xFF\xFF\xFF", &tapes::simh(&tape[5..].to_vec())]
                .concat();
        for image in [tapes::simh(&tape), tapes::aws(&padded), with_gaps, tape.concat()] {
            assert_eq!(desk(image).ok("extract file"), "ONE\nTWO\nTHREE\n");
        }
    }
}

#[test]
fn labels_part_the_data_sets_where_the_tape_marks_are_lost() {
    let (first, second) = ("ONE\nHDR1 IS ONLY TEXT HERE\n".to_owned(), "LONG ENOUGH\n".repeat(50));
    let tape = tapes::labelled(&[
        ("FIRST", "F0024000080", tapes::fixed_blocks(&tapes::cards(&first, 80), 3)),
        ("SECOND", "V0010000096", tapes::variable_blocks(&tapes::cards(&second, 0), 100)),
    ]);
    let blocks: Tape = tape.iter().filter(|block| !block.is_empty()).cloned().collect();
    for image in [tapes::aws(&blocks), blocks.concat()] {
        let desk = desk(image);
        assert_eq!(
            (desk.ok("extract file"), desk.ok("extract file --data-set second")),
            (first.clone(), second.clone())
        );
    }
}
