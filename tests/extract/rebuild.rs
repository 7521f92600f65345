//! The way back: from rows or settings to a deck.

use opnet::fortran::Encoding;
use serde_json::{Value, json};

use super::unformatted;
use crate::common::{Desk, assert_says, tapes};

const CASES: &str = "character*8 title\ndimension w(9)\n1 read(5,'(a8,i4)',end=2) title, n\n\
                     read(5,'(3f6.2)') (w(i), i=1,n)\ngo to 1\n2 end";
const DECK: &str = "FIRST      4  A COMMENT\n   150  2.50 +3.5 \n  .5\nSECOND     1\n  1E+2\n";

fn desk(source: &str, deck: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::holding(&[("old.f90", source)]);
    desk.write("old", deck);
    desk
}

/// Saves the rows of `old` as `rows.json`, once `edit` has had the list of them.
fn edit(desk: &Desk, flags: &str, edit: impl FnOnce(&mut Value)) {
    let mut all = desk.json(&format!("extract old --reads old.f90 --rows {flags}"));
    edit(&mut all["reads"]);
    desk.write("rows.json", all.to_string());
}

fn rows(reads: &mut Value, read: usize) -> &mut Vec<Value> {
    reads[read]["rows"].as_array_mut().unwrap()
}

#[track_caller]
fn edited(source: &str, deck: &str, change: impl FnOnce(&mut Value)) -> String {
    let desk = desk(source, deck);
    edit(&desk, "", change);
    desk.ok("rebuild rows.json --reads old.f90 --like old")
}

#[track_caller]
fn set(source: &str, deck: &str, settings: &str) -> String {
    let flags: Vec<String> = settings.split(' ').map(|setting| format!("--set {setting}")).collect();
    desk(source, deck).ok(&format!("rebuild --reads old.f90 --like old {}", flags.join(" ")))
}

#[test]
fn rows_alone_make_a_deck_in_the_formats_own_spelling() {
    let desk = desk(CASES, DECK);
    edit(&desk, "", |_| {});
    assert_eq!(
        desk.ok("rebuild rows.json --reads old.f90"),
        "FIRST      4\n  1.50  2.50  3.50\n  0.50\nSECOND     1\n  1.00\n"
    );
    assert_eq!(desk.ok("rebuild rows.json --reads old.f90 --like old"), DECK);
    assert_says(desk.notes("rebuild rows.json --reads old.f90 --like old"), &["not `variables`"]);
}

#[test]
fn counts_may_change_and_rows_may_come_go_and_move() {
    let shorter = edited(CASES, DECK, |reads| {
        rows(reads, 0)[0]["values"]["N"] = json!(2);
        rows(reads, 1)[0]["values"]["W"] = json!([1.5, 0.12345]);
    });
    assert_eq!(shorter, "FIRST      2  A COMMENT\n   150.12345      \nSECOND     1\n  1E+2\n");
    let added = edited(CASES, DECK, |reads| {
        rows(reads, 0).insert(1, json!({"values": {"title": "NEW", "N": 4}}));
        rows(reads, 1).insert(1, json!({"values": {"W": [0, -1e-9, 999_999e-2, 12_345]}}));
    });
    assert_eq!(added, DECK.replace("SECOND", "NEW        4\n  0.00-1.E-9999999\n12345.\nSECOND"));
    let (first, second) = DECK.split_at(DECK.find("SECOND").unwrap());
    assert_eq!(edited(CASES, DECK, |reads| (0..2).for_each(|read| drop(rows(reads, read).remove(0)))), second);
    assert_eq!(
        edited(CASES, DECK, |reads| (0..2).for_each(|read| rows(reads, read).reverse())),
        [second, first].concat()
    );
}

#[test]
fn settings_change_elements_and_counts() {
    assert_eq!(set(CASES, DECK, "w(2)=7"), DECK.replace("2.50", "7.00"));
    let source = "dimension a(3,3), k(9)\nread *, n\nread *, ((a(i,j), i=1,n), j=1,n), z\ndo i = 1, n\nread '(i3)', k(i)\nend do\nread *, last";
    let deck = "2 ! order\n1.0 2.0 3.0 4.0   9.90\n  5\n  6 six\n77\nunread\n";
    assert_eq!(set(source, deck, "N=1"), "1 ! order\n1.0               9.90\n  5\n77\nunread\n");
    assert_eq!(
        set(source, deck, "N=3 A(3,1)=5 A(3,2)=6 A(1,3)=7 A(2,3)=8 A(3,3)=9 K(3)=-7"),
        "3 ! order\n1.0 2.0 5. 3. 4. 6. 7. 8. 9. 9.90\n  5\n  6 six\n -7\n77\nunread\n"
    );
    let desk = desk(source, deck);
    desk.refuses("rebuild --reads old.f90 --like old --set N=3 -o new", &["A(3,1)", "--set A(3,1)=VALUE"]);
    desk.refuses("rebuild --reads old.f90 --like old --set K=3 -o new", &["nothing is read", "K(1)"]);
    desk.refuses("rebuild --reads old.f90 --like old --set N=1 -o old", &["will not be overwritten"]);

    let cases = "dimension k(9)\n1 read(5,*,end=2) n\ndo i = 1, n\nread *, k(i)\nend do\ngo to 1\n2 end";
    assert_eq!(set(cases, "2\n11\n12\n2\n21\n22\n", "N=1"), "1\n11\n1\n21\n");
    assert_eq!(set(cases, "1\n11\n1\n21\n", "N=2 K(2)=5"), "2\n11\n 5\n2\n21\n 5\n");
}

#[test]
fn lists_keep_their_repeats_nulls_and_comments() {
    let source = "character*6 c\ncomplex z\nlogical l\ndimension k(6)\nread *, k\nread *, c, z, l";
    let deck = "3*7,,1 / the rest\n'it''s' (1,\n2) .t.  flags\n";
    for (setting, old, new) in [
        ("K(2)=8", "3*7", "7 8 7"),
        ("K(4)=4", ",,", ", 4,"),
        ("K(6)=6", "1 /", "1  6/"),
        ("C=a'b", "'it''s'", "'a''b'"),
        ("Z=(0,-1.5)", "(1,\n2)", "(0.,-1.5)"),
        ("L=F", ".t.  ", ".FALSE. "),
    ] {
        assert_eq!(set(source, deck, setting), deck.replace(old, new));
    }
}

#[test]
fn a_value_that_would_not_come_back_is_refused_by_name() {
    let desk = desk(CASES, DECK);
    for (read, name, value, words) in [
        (0, "N", json!(12_345), &["N: 12345 does not fit I4", "row 1", "line 3"][..]),
        (0, "N", json!(1.5), &["N: 1.5 is not an integer"]),
        (0, "N", json!(null), &["N: null"]),
        (0, "N", json!(5), &["W(5)", "4 values"]),
        (0, "N", json!(3), &["W:", "takes 3"]),
        (0, "M", json!(3), &["\"M\"", "TITLE"]),
        (0, "TITLE", json!("FAR TOO LONG"), &["TITLE", "does not fit"]),
        (0, "TITLE", json!("A\nB"), &["TITLE", "end its record"]),
        (1, "W", json!([1, 2, 3.123_456_7, 4]), &["W(3): 3.1234567 does not fit F6.2"]),
        (1, "W", json!([1, "two", 3, 4]), &["W(2)", "not a real"]),
    ] {
        edit(&desk, "", |reads| rows(reads, read)[0]["values"][name] = value);
        desk.refuses("rebuild rows.json --reads old.f90 --like old -o new", words);
    }
    edit(&desk, "", |reads| drop(rows(reads, 0).pop()));
    desk.refuses("rebuild rows.json --reads old.f90 -o new", &["W:", "without reading this row"]);
    desk.ok("extract old --reads old.f90 -o rows.json");
    desk.refuses("rebuild rows.json --reads old.f90 -o new", &["--rows"]);
    desk.refuses("rebuild old --reads old.f90 -o new", &["old, line 1", "JSON"]);
}

#[test]
fn two_reads_of_one_record_must_agree() {
    let desk = desk("character*4 t\nread '(a)', t\nbackspace 5\nread '(i2,i2)', n, m", "1234\n");
    edit(&desk, "", |reads| rows(reads, 1)[0]["values"]["N"] = json!(99));
    desk.refuses(
        "rebuild rows.json --reads old.f90 --like old -o new",
        &["T: \"1234\" would come back as \"9934\"", "record 1"],
    );
    desk.refuses("rebuild rows.json --reads old.f90 -o new", &["two READs"]);
    let outcome = desk.outcome(0, "rebuild --reads old.f90 --like old --set M=7", "");
    assert_eq!(outcome.out, "12 7\n");
    assert_says(outcome.err, &["\"T\" changes too"]);
    desk.write("old.f90", "read '(i4)', k\nrewind 5\nread '(i2)', n");
    desk.refuses("rebuild --reads old.f90 --like old --set N=7 -o new", &["K: 1234 would come back as 734"]);
}

#[test]
fn cards_that_a_program_parses_itself_follow_their_values() {
    let source = "character*30 card\n1 read(5,'(a)',end=2) card\nif (card(1:1) == '*') go to 1\n\
                  if (card(1:2) == 'GW') read(card(3:),*) n, x\nif (card(1:2) == 'FR') read(card,'(2x,f6.1)') f\ngo to 1\n2 end";
    let deck = "* wire\nGW 21, 0.075\nFR  3000 MHz\n";
    assert_eq!(set(source, deck, "N=5 F=14.25"), "* wire\nGW 5, 0.075\nFR 14.25 MHz\n");
    assert_eq!(
        edited(source, deck, |reads| rows(reads, 1)[0]["values"]["X"] = json!(12.5)),
        deck.replace("0.075", " 12.5")
    );
    assert_eq!(
        edited(source, deck, |reads| rows(reads, 0)[1]["values"]["CARD"] = json!("GW 1 2")),
        deck.replace("21, 0.075", "1 2")
    );
    let desk = desk(source, deck);
    edit(&desk, "", |reads| rows(reads, 1)[0]["values"]["X"] = json!(12.5));
    desk.refuses("rebuild rows.json --reads old.f90 -o new", &["X:", "CHARACTER variable", "--like"]);
}

#[test]
fn records_that_a_read_fails_on_stay_where_they_are() {
    let source = "1 read(5,*,err=2) x\ngo to 1\n2 read(5,100) n\n100 format(5hTITLE,i3)";
    let deck = "1.5\n2.5\nEND\nHELLO  7\n";
    let changed = edited(source, deck, |reads| {
        rows(reads, 0).push(json!({"values": {"X": 3}}));
        rows(reads, 1)[0]["values"]["(H)"] = json!("BYE");
    });
    assert_eq!(changed, "1.5\n2.5\n 3.\nEND\nBYE    7\n");
}

#[test]
fn groups_are_changed_where_they_lie() {
    let source = "dimension x(5), a(2,2)\ncharacter*5 c\nnamelist /two/ a\nnamelist /one/ n, x, c\nread(5,two)\nrewind 5\nread(5,one)";
    let deck = "notes\n $ONE n = 3, x=1.50,2*4. ! three\n $END\n &two a(1,2)=5, a(2,1)=6 /\n";
    for (setting, old, new) in [
        ("N=12", "= 3", "= 12"),
        ("X(3)=7", "2*4.", "4., 7."),
        ("X(4)=7", "4. ", "4., 7. "),
        ("X(5)=7", "x=1.50,2*4.", "X=1.5, 2*4., 1*, 7."),
        ("A(2,1)=0", "=6", "=0."),
        ("C=EAST", "$ONE", "$ONE\n C='EAST',"),
    ] {
        assert_eq!(set(source, deck, setting), deck.replace(old, new));
    }
    let gone = edited(source, deck, |reads| drop(rows(reads, 1)[0]["values"].as_object_mut().unwrap().remove("N")));
    assert_eq!(gone, deck.replace("n = 3, ", ""));
    let desk = desk(source, deck);
    edit(&desk, "", |_| {});
    assert_eq!(
        desk.ok("rebuild rows.json --reads old.f90"),
        " &TWO\n A=1*, 6., 5.\n /\n &ONE\n N=3,\n X=1.5, 2*4.\n /\n"
    );
}

#[test]
fn the_medium_and_every_other_byte_stay() {
    let source = "read '(i3)', n\nread '(i3)', m";
    let (text, new) = ("  1 café\n  2\n  3 unread\n", "  1 café\n 42\n  3 unread\n");
    let tape = |text: &str| {
        let other = tapes::fixed_blocks(&tapes::cards("OTHER", 80), 1);
        tapes::labelled(&[
            ("DECK", "F0016000080", tapes::fixed_blocks(&tapes::cards(text, 80), 2)),
            ("MORE", "F0008000080", other),
        ])
    };
    type Medium<'m> = &'m dyn Fn(&str) -> Vec<u8>;
    let media: [Medium; 11] = [
        &|text| text.replacen('\n', "\r\n", 2).trim_end().into(),
        &|text| [&Encoding::Latin1.encode(text).unwrap()[..], b"\x1A\x1A"].concat(),
        &|text| [&b"\xFF\xFE"[..], &Encoding::Utf16Le.encode(&text.replace('\n', "\r\n")).unwrap()].concat(),
        &|text| format!("\u{FEFF}{text}").into(),
        &|text| text.replace('\n', "\u{85}").into(),
        &|text| tapes::ebcdic(&text.replace('\n', "\u{85}")),
        &|text| tapes::cards(text, 80).concat(),
        &|text| tapes::variable_blocks(&tapes::cards(text, 0), 24).concat(),
        &|text| tapes::with_halfwords(&tapes::cards(text, 0)),
        &|text| tapes::aws(&tape(text)),
        &|text| tapes::simh(&tape(text)),
    ];
    for (index, medium) in media.into_iter().enumerate() {
        let desk = desk(source, medium(text));
        desk.ok("rebuild --reads old.f90 --like old --set M=42 -o new");
        assert_eq!(desk.bytes("new"), medium(new), "medium {index}");
    }

    let desk = desk("1 read(5,'(i3)',end=2) n\ngo to 1\n2 end", tapes::aws(&tape("  1\n  2\n")));
    edit(&desk, "", |reads| rows(reads, 0).push(json!({"values": {"N": 3}})));
    desk.ok("rebuild rows.json --reads old.f90 --like old -o new.aws");
    assert_eq!(desk.bytes("new.aws"), tapes::aws(&tape("  1\n  2\n  3\n")));
    for flags in
        ["--to ebcdic", "--to aws", "--to-records vb --to-encoding ebcdic-273", "--to-records crlf --to-padding ctrl-z"]
    {
        desk.ok(&format!("rebuild rows.json --reads old.f90 -o other {flags}"));
        assert_eq!(desk.ok("extract other"), "  1\n  2\n  3\n", "{flags}");
    }
    desk.write("old", tapes::xmit("DECK", 0x9000, 80, &tapes::cards("  1", 80)));
    desk.refuses("rebuild --reads old.f90 --like old --set N=2 -o newer", &["--to-records lf"]);
    assert_eq!(desk.ok("rebuild --reads old.f90 --like old --set N=2 --to text"), "  2\n");
}

#[test]
fn sequence_numbers_and_carriage_control_stay() {
    let card = |control: &str, text: &str| format!("{control}{text:72}OLD00010\n");
    let desk = desk("read *, n, m", card("1", "1 2"));
    let line = "rebuild --reads old.f90 --like old --set N=12345";
    assert_eq!(desk.ok(&format!("{line} --columns 72 --carriage-control yes")), card("1", "12345 2"));
    desk.write("old", card("", "1 2"));
    assert_eq!(desk.ok(line), card("", "12345 2"));
}

#[test]
fn unformatted_records_are_rebuilt_for_any_machine() {
    let source = "character*4 c\nreal*8 d\ndimension x(3)\nread(8) c, n, (x(i), i=1,n)\nread(8) d";
    let first = |values: &[f32]| {
        [
            b"NAME".to_vec(),
            (values.len() as i32).to_le_bytes().into(),
            values.iter().flat_map(|it| it.to_le_bytes()).collect(),
            b"rest".into(),
        ]
        .concat()
    };
    let desk = desk(source, unformatted(&[first(&[0.1]), 2.5_f64.to_le_bytes().into()]));
    desk.ok("rebuild --reads old.f90 --like old --set N=2 --set X(2)=-7 -o new");
    assert_eq!(desk.bytes("new"), unformatted(&[first(&[0.1, -7.0]), 2.5_f64.to_le_bytes().into()]));
    desk.refuses(
        "rebuild --reads old.f90 --like old --set X(1)=0.123456789 -o newer",
        &["X(1)", "would come back from REAL*4 as 0.12345679"],
    );
    // This REAL*4 lies halfway between two decimals that stand for it.
    desk.ok("rebuild --reads old.f90 --like old --set X(1)=4188075.25 -o halfway");
    let printed = desk.json("extract halfway --reads old.f90")["variables"]["X"][0].to_string();
    desk.ok(&format!("rebuild --reads old.f90 --like old --set X(1)={printed} -o new"));
    assert_eq!(desk.bytes("new"), desk.bytes("halfway"));
    desk.refuses("rebuild --reads old.f90 --like old --to-records lf -o newer", &["unformatted"]);
    for (to, from) in [
        ("--to ebcdic", ""),
        ("--to aws", ""),
        ("--to-records unformatted-be", ""),
        ("--to-records segmented:5", ""),
        ("--to-records stream --to-byte-order big", "--records stream --byte-order big"),
        ("--to-records fb:16 --to-floats vax-g", "--records fb:16 --floats vax-g"),
    ] {
        desk.ok(&format!("rebuild --reads old.f90 --like old -o other {to}"));
        let found = desk.json(&format!("extract other --reads old.f90 {from}"));
        assert_eq!(found["variables"], json!({"C": "NAME", "N": 1, "X": [0.1], "D": 2.5}), "{to}");
        desk.ok(&format!("rebuild --reads old.f90 --like other --set D=1e-3 -o again {from}"));
        assert_eq!(desk.json(&format!("extract again --reads old.f90 {from}"))["variables"]["D"], 0.001, "{to}");
        desk.ok(&format!("rebuild --reads old.f90 --like other -o back --to unformatted {from}"));
        assert_eq!(desk.json("extract back --reads old.f90")["variables"], found["variables"], "{to}");
    }
}

#[test]
fn direct_and_stream_files_keep_what_is_not_read() {
    let words = |all: &[i32]| all.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let desk =
        desk("open(8, access='direct', recl=8)\nread(8, rec=3) n\nread(8, rec=1) m, k", words(&[1, 2, 3, 4, 5, 6, 7]));
    desk.ok("rebuild --reads old.f90 --like old --set N=50 --set K=20 -o new");
    assert_eq!(desk.bytes("new"), words(&[1, 20, 3, 4, 50, 6, 7]));
    edit(&desk, "", |_| {});
    desk.ok("rebuild rows.json --reads old.f90 -o new");
    assert_eq!(desk.bytes("new"), words(&[1, 2, 0, 0, 5, 0]));
    desk.write("old.f90", "dimension k(3)\nopen(8, access='stream')\nread(8, pos=5) n, (k(i), i=1,n)\nread(8) m");
    desk.ok("rebuild --reads old.f90 --like old --set N=1 -o new");
    assert_eq!(desk.bytes("new"), words(&[1, 1, 3, 5, 6, 7]));
}
