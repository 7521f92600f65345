//! Whatever a reader assumes or finds missing, it says; a flag is obeyed or refused. The decks are in `cases`.

use std::fs;

use opnet::fortran::Encoding;

use crate::common::{Desk, TOWN, assert_says, in_project, tapes};

/// PP2 of the intact deck.
const GOOD: u32 = 99_484;

fn desk() -> Desk {
    let desk = Desk::with_town();
    for entry in fs::read_dir(in_project("tests/rdwr/cases")).unwrap().map(Result::unwrap) {
        desk.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    desk
}

#[test]
fn each_deck_gives_its_cost_and_its_note() {
    let desk = desk();
    for (line, cost, note) in [
        ("good.txt", GOOD, ""),
        ("blank-dist.txt --layout i5.toml", 68_318, "line 6: a blank or missing field is read as 0"),
        ("bz-nolayout.txt --layout i5.toml --blanks zero", GOOD, ""),
        ("seq-swapped.txt --layout seq9.toml", 308_100, "line 3: the sequence numbers are out of order"),
        ("seq-swapped.txt --columns 72", 308_100, "NET00020 follows NET00030"),
        ("seq-swapped.txt", 308_100, "out of order"),
        ("hexfloat-be.bin --layout real-lengths.toml --floats ibm", GOOD, ""),
        ("arrays-in-turn.txt --reads arrays-in-turn.f", 8275, ""),
        ("arrays-in-turn.txt", 20_462, "do not hold one arc each"),
        ("no-narcs.txt --reads no-narcs.f --bind DEMI=IQ --bind EXTR1=IA --bind EXTR2=IB --bind DIST=LEN", GOOD, ""),
        ("deck.tap", GOOD, "cards of 80 columns"),
        ("deck-sl.aws", GOOD, ""),
        ("cms-v.bin", GOOD, ""),
        ("rdw-exclusive.bin", GOOD, ""),
        ("overpunch.txt", GOOD, "\"7{\" is read as 70"),
        ("title-cp860.txt", GOOD, "--encoding cp437, cp850 or cp860"),
        ("title-cp860.txt --encoding cp860", GOOD, ""),
    ] {
        let outcome = desk.outcome(0, &format!("run {line} --json"), "");
        assert_says(&outcome.out, &[&format!("\"pp2\":{cost},")]);
        assert!(outcome.err.contains(note) && outcome.err.is_empty() == note.is_empty(), "{line}: {}", outcome.err);
    }
    assert_says(desk.notes("run hexfloat-be.bin --layout real-lengths.toml"), &["assumed to be IEEE", "--floats ibm"]);
    assert_says(desk.piped("convert minus-in-i10.txt - --layout free --to-layout free", ""), &["3 4 1.2\n"]);
    assert_says(
        desk.outcome(0, "run -", &desk.read("good.txt").replace("         1         2        70", "1\n2\n70")).err,
        &["one arc each"],
    );
}

#[test]
fn a_misread_deck_is_refused() {
    let desk = desk();
    desk.refuses("run real-demands.bin --layout real-lengths.toml", &["record 2, DEMI", "REAL 3"]);
    desk.refuses("run two-real4.bin --layout real-lengths.toml", &["real_bytes = 4"]);
    desk.refuses("run minus-in-i10.txt", &["line 7", "\"12-1\""]);
    desk.refuses("run v-no-rdw.bin", &["lengths were lost"]);
    desk.refuses("run overpunch.txt --overpunch no", &["--overpunch yes reads it as 70"]);
    desk.write(
        "divisible",
        [fs::read(desk.path("v-no-rdw.bin")).unwrap(), tapes::ebcdic(&"         1".repeat(4))].concat(),
    );
    desk.refuses("run divisible", &["lengths were lost"]);
    let cards: Vec<String> = desk.read("seq-swapped.txt").lines().map(|card| format!("{card}\n")).collect();
    desk.write(
        "mixed",
        [0, 2, 1, 4, 3].into_iter().chain(5..cards.len()).map(|index| cards[index].as_str()).collect::<String>(),
    );
    desk.refuses("run mixed --layout seq9.toml", &["out of order"]);
    desk.write("unsized.toml", desk.read("real-lengths.toml").replace("real_bytes = 4", ""));
    assert_says(
        desk.notes("convert two-real4.bin - --layout unsized.toml --round-lengths 2"),
        &["REAL*8", "real_bytes"],
    );
}

#[test]
fn the_bits_of_a_real_are_caught_in_every_field() {
    let desk = desk();
    desk.write("integers.toml", "format = '(8I10)'\nno_arc = 0");
    desk.ok("convert good.txt good.bin --to unformatted");
    let good = fs::read(desk.path("good.bin")).unwrap();
    for (field, offset) in
        [("NNOS", 4), ("NMED", 8), ("CENT", 12), ("LOCFIX", 16), ("LOCVAR", 20), ("CSTINS", 32), ("EXTR1", 104)]
    {
        let mut bytes = good.clone();
        bytes[offset..offset + 4].copy_from_slice(&2_f32.to_le_bytes());
        desk.write("bad.bin", bytes);
        ["", "--layout integers.toml"]
            .iter()
            .for_each(|flag| desk.refuses(&format!("run bad.bin {flag}"), &[field, "bits of", "REAL"]));
    }
    desk.write("dear.txt", desk.read("good.txt").replacen("        50\n", "1234567891\n", 1));
    desk.ok("convert dear.txt dear.bin --to unformatted --to-layout integers.toml");
    assert_says(
        desk.notes("convert dear.bin - --layout integers.toml --to json"),
        &["1234567891 in CSTINS is read as an INTEGER"],
    );
}

#[test]
fn a_flag_that_cannot_be_obeyed_is_refused() {
    let desk = desk();
    desk.ok("convert good.txt good.bin --to unformatted");
    desk.ok("convert good.txt good.json");
    for (file, flags) in [
        ("bz-nolayout.txt", &["--blanks zero"][..]),
        ("good.txt", &["--floats ibm", "--data-set 1", "--decimal-mark comma"]),
        ("seq-swapped.txt --layout seq9.toml", &["--columns 80"]),
        ("good.bin", &["--blanks zero", "--columns 72", "--carriage-control yes", "--overpunch yes"]),
        ("good.json", &["--blanks zero", "--records fb", "--floats ieee", "--encoding ebcdic", "--data-set 1"]),
        (TOWN, &["--blanks zero", "--columns 72", "--records vb", "--floats ibm", "--encoding ebcdic", "--data-set 1"]),
    ] {
        for (command, flag) in ["run _", "design _", "locate _", "convert _ out.json"]
            .iter()
            .flat_map(|command| flags.iter().map(move |flag| (command, flag)))
        {
            desk.refuses(&format!("{} {flag}", command.replace('_', file)), &[flag.split(' ').next().unwrap()]);
        }
    }
    desk.refuses("convert good.txt out --to-floats ibm", &["floats"]);
}

#[test]
fn a_flag_may_be_meant_for_the_other_file() {
    let desk = desk();
    desk.ok(&format!("design {TOWN} --out best"));
    desk.ok("convert best/PRSOLUT cards --to ebcdic --layout wide --kind PRSOLUT");
    assert_says(
        desk.notes(&format!("check {TOWN} cards --encoding ebcdic")),
        &["streets.csv: --encoding does not apply"],
    );
}

#[test]
fn floats_and_lengths_are_as_the_flags_say() {
    let desk = desk();
    desk.ok("convert good.txt again.bin --to-layout real-lengths.toml --to-records unformatted-be --to-floats ibm");
    assert_eq!(fs::read(desk.path("again.bin")).unwrap(), fs::read(desk.path("hexfloat-be.bin")).unwrap());
    assert_says(
        desk.ok("convert real8-lengths.txt - --round-lengths 2 --to-layout free"),
        &["1 2 98.99\n", "3 4 169.71\n"],
    );
    desk.ok("convert real8-lengths.txt scaled --round-lengths 3");
    assert_says(desk.ok("convert scaled - --round-lengths 1 --to-layout free"), &["1 2 99\n", "3 4 169.7\n"]);
}

#[test]
fn one_rule_finds_the_eight_files_for_every_command() {
    let desk = desk();
    desk.ok("run good.txt --out mine");
    ["PROBLEM", "PRSOLUT"]
        .iter()
        .for_each(|name| desk.copy(&format!("mine/{name}"), &format!("lower/{}.dat", name.to_lowercase())));
    ["problem.toml", "prsolut.svg", "PROBLEM.bak", "town.problem"]
        .iter()
        .for_each(|name| desk.write(&format!("lower/{name}"), "other"));
    let lines = [
        "mgrphs --dir lower --out made",
        "check good.txt lower",
        "plot lower",
        "plot good.txt lower",
        "convert lower copy",
        "diff mine/PRSOLUT lower",
    ];
    lines.iter().for_each(|line| drop(desk.ok(line)));
    desk.ok("run lower/problem.dat --out again");
    desk.copy("mine/PROBLEM", "lower/CRUZ.PROBLEM.DATA");
    desk.copy("mine/PRSOLUT", "lower/PRSOLUT");
    lines.iter().chain(&["diff lower mine"]).for_each(|line| desk.refuses(line, &["both", "are named as PR"]));
}

#[test]
fn titles_come_back_in_their_own_page() {
    let desk = desk();
    desk.ok("convert title-dollar.txt cards --to ebcdic --keep-titles");
    assert_eq!(desk.ok("convert cards - --keep-titles"), desk.read("title-dollar.txt"));
    assert_says(desk.notes("extract cards"), &["taken as ebcdic-037"]);
    assert!(desk.ok("extract title-cp860.txt --encoding cp860").starts_with("REDE DE SÃO JOÃO\n"));
    assert_eq!(desk.ok("extract other-data.ebcdic"), "RAINFALL\n1989  12.5  30.1\n1990   8.0  41.7\n");
    desk.write("dos.csv", Encoding::Cp850.encode("from,to,length\nSé,Praça,1\n").unwrap());
    assert_says(desk.ok("convert dos.csv - --to csv --encoding cp850"), &["Sé,Praça,1"]);
}

#[test]
fn every_dialect_of_descriptors_is_written_and_recognised() {
    let desk = desk();
    for records in
        ["cms", "cms-le", "rdw-le", "rdw-exclusive", "rdw-le-exclusive", "vb-le", "vb-exclusive", "vb-le-exclusive"]
    {
        for encoding in ["ebcdic", "utf-8"] {
            desk.ok(&format!("convert good.txt file --to-records {records} --to-encoding {encoding}"));
            assert_eq!(desk.json("inspect file")["records"], records);
            assert_eq!(desk.ok(&format!("convert file - --records {records}")), desk.read("good.txt"));
        }
    }
}
