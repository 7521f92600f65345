//! Tapes, XMIT files, dumps, jobs and compressed files: whole, damaged, and within one another.

use serde_json::json;

use crate::common::tapes::{
    self, Tape, aws, cards, cms_dump, fixed_blocks, labelled, simh, unlabelled, variable_blocks,
};
use crate::common::{Desk, EIGHT_FILES, assert_says};

const FB: &str = "F0080000080                       B";

fn job(deck: &str) -> String {
    format!(
        "//NET JOB (1),'A NAME'\n//* A COMMENT\n//S EXEC FORTGCLG\n//FORT.SYSIN DD *\n      END\n/*\n//GO.SYSIN DD *\n{deck}/*\n//GO.OTHER DD *\n 1\n//\n"
    )
}

/// One deck in every container.
fn all(deck: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (full, short) = (cards(deck, 80), cards(deck, 0));
    let blocks = fixed_blocks(&full, 10);
    let (tape, bare) = (labelled(&[("NET.DATA", FB, blocks.clone())]), unlabelled(std::slice::from_ref(&blocks)));
    let dump = |records: &[Vec<u8>], is_fixed, size| unlabelled(&[cms_dump("NET DATA", records, is_fixed, size)]);
    let described = |length: fn(u16) -> [u8; 2], own: u16| -> Vec<u8> {
        full.iter().flat_map(|card| [&length(card.len() as u16 + own)[..], &[0, 0], card].concat()).collect()
    };
    let ansi = |text: String| format!("{text:80}").into_bytes();
    let decimal: String = deck.lines().map(|line| format!("{:04}{line}", line.len() + 4)).collect();
    let ansi_files = [
        vec![ansi("VOL1ANSI".into()), ansi("HDR1NET.DAT".into()), ansi("HDR2D0999900084".into())],
        vec![(decimal + "^^^").into_bytes()],
        vec![ansi("EOF1NET.DAT".into())],
    ];
    let sent = tapes::xmit("USER.NET.DATA", 0x9000, 80, &blocks);
    vec![
        ("aws", aws(&tape)),
        ("aws in chunks", tapes::het(&tape, 100, 0, <[u8]>::to_vec)),
        ("aws, no labels", aws(&bare)),
        ("aws, a mark first", aws(&[vec![Vec::new()], bare.clone()].concat())),
        ("aws, vb", aws(&labelled(&[("NET", "V0030000084                       B", variable_blocks(&short, 300))]))),
        ("aws, vb, no labels", aws(&unlabelled(&[variable_blocks(&short, 300)]))),
        ("aws, u", aws(&labelled(&[("NET", "U0008000000", short.clone())]))),
        ("aws, a record a block", aws(&unlabelled(std::slice::from_ref(&short)))),
        ("aws, 100 columns", aws(&labelled(&[("NET", "F0040000100", fixed_blocks(&cards(deck, 100), 4))]))),
        ("aws, lines", aws(&unlabelled(&[deck.as_bytes().chunks(512).map(Vec::from).collect()]))),
        ("het, zlib", tapes::het(&tape, 65_535, 1, tapes::zlib)),
        ("het, bzip2 in chunks", tapes::het(&tape, 30, 2, tapes::bzip2)),
        ("simh", simh(&tape)),
        ("simh, no labels", simh(&bare)),
        ("simh, ascii", simh(&unlabelled(&[deck.lines().map(|line| format!("{line:81}").into_bytes()).collect()]))),
        ("simh, end of medium", [simh(&bare), vec![0xFF; 4]].concat()),
        ("simh, ansi labels", simh(&unlabelled(&ansi_files))),
        ("dump, f", aws(&dump(&full, true, 4096))),
        ("dump, v", simh(&dump(&short, false, 4096))),
        ("dump of VM/370, f", aws(&dump(&full, true, 800))),
        ("dump of VM/370, v", aws(&dump(&short, false, 800))),
        ("dump, run together", dump(&short, false, 800).concat()),
        ("xmit, fb", sent.clone()),
        ("xmit, vb", tapes::xmit("NET", 0x5002, 84, &short)),
        ("xmit on a tape", aws(&labelled(&[("SENT", FB, sent.chunks(800).map(Vec::from).collect())]))),
        ("cms", tapes::with_halfwords(&short)),
        (
            "cms, little-endian",
            short.iter().flat_map(|card| [&(card.len() as u16).to_le_bytes()[..], card].concat()).collect(),
        ),
        ("rdw, exclusive", described(u16::to_be_bytes, 0)),
        ("rdw, little-endian", described(u16::to_le_bytes, 4)),
        ("rdw, both", described(u16::to_le_bytes, 0)),
        ("job", job(deck).into_bytes()),
        ("job on cards", cards(&job(deck), 80).concat()),
        ("job with no DD", format!("//NET JOB\n// EXEC NET\n{deck}/*\n/&\n").into_bytes()),
        ("job with DLM", format!("//NET JOB\n//FT05F001 DD DATA,\n//  DLM='$$'\n{deck}$$\n").into_bytes()),
        ("gzip", tapes::gzip(deck.as_bytes())),
        (
            "gzip, in two and padded",
            [tapes::gzip(&deck.as_bytes()[..50]), tapes::gzip(&deck.as_bytes()[50..]), vec![0; 99]].concat(),
        ),
        ("gzip of a tape", tapes::gzip(&aws(&tape))),
        ("bzip2", tapes::bzip2(deck.as_bytes())),
    ]
}

fn desk() -> (Desk, String) {
    let desk = Desk::new();
    desk.ok("generate --nodes 30 --arcs 90 --demands 9 --nmed 3 -o net");
    let deck = desk.read("net");
    (desk, deck)
}

#[test]
fn every_container_gives_the_deck_to_every_reader() {
    let (desk, deck) = desk();
    desk.write("head.f", "read(5,'(8i10)') nnos, nmed");
    for (name, bytes) in all(&deck) {
        desk.write("file", bytes);
        let run = |line: &str| {
            let outcome = desk.run_with_input(line, "");
            assert_eq!(outcome.status, Some(0), "{name}: {line}: {}", outcome.err);
            outcome.out
        };
        assert_eq!(run("extract file"), deck, "{name}");
        assert_eq!(run("convert file -"), deck, "{name}");
        assert_eq!(run("extract file --reads head.f --only nnos,nmed --to csv"), "NNOS,NMED\n30,3\n", "{name}");
        assert_says(run("inspect file"), &["NNOS 30"]);
    }
}

#[test]
fn every_command_reads_a_tape() {
    let (desk, deck) = desk();
    desk.write("tape", tapes::gzip(&aws(&labelled(&[("NET", FB, fixed_blocks(&cards(&deck, 80), 10))]))));
    desk.ok("run net --out out");
    for line in [
        "run _ --json",
        "design _ --json",
        "check _ out --json",
        "sweep _ --nmed 1,2",
        "plot _ out",
        "convert _ - --to json",
    ] {
        let timeless = |text: String| {
            text.lines()
                .map(|line| line.split("seconds").next().unwrap().chars().take(40).collect::<String>())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            timeless(desk.ok(&line.replace('_', "tape"))),
            timeless(desk.ok(&line.replace('_', "net"))),
            "{line}"
        );
    }
    assert_eq!(desk.json("locate tape")["cost"], desk.json("locate net")["cost"]);
    desk.ok("diff tape net");
}

#[test]
fn a_container_that_is_cut_anywhere_never_passes_for_whole() {
    let (desk, deck) = desk();
    let read = |bytes: &[u8]| {
        opnet::rdwr::Document::parse(&desk.path("cut"), bytes, None, &Default::default())
            .and_then(|file| file.into_problem())
    };
    let whole = read(deck.as_bytes()).unwrap();
    // A plain line that loses its end gets a note, and is tested elsewhere.
    for (name, bytes) in all(&deck).into_iter().filter(|(name, _)| !name.starts_with("job")) {
        for length in (1..bytes.len()).step_by(bytes.len() / 37 + 1) {
            assert!(read(&bytes[..length]).map_or(true, |problem| problem == whole), "{name}, cut at {length}");
        }
    }
}

#[test]
fn damage_is_named_and_what_lies_before_it_is_kept() {
    let (desk, deck) = desk();
    let blocks = fixed_blocks(&cards(&deck, 80), 10);
    let tape = labelled(&[("FIRST", FB, blocks.clone()), ("SECOND", FB, blocks)]);
    let image = aws(&tape);
    desk.write("cut", &image[..image.len() - 3000]);
    assert_eq!(desk.ok("extract cut --data-set first"), deck);
    desk.refuses("run cut --data-set 2", &["cut(SECOND)", "cut short"]);
    let salvage = desk.outcome(2, "extract cut --data-set 2", "");
    assert!(salvage.out.lines().count() >= 50 && deck.starts_with(&salvage.out), "{}", salvage.out);
    desk.refuses("extract cut --data-set 2 -o lines", &["cut short"]);
    assert_says(desk.ok("inspect cut"), &["SECOND", "cut short"]);

    let changed = |change: fn(&mut Tape)| {
        let mut tape = tape.clone();
        change(&mut tape);
        desk.write("tape", aws(&tape));
    };
    changed(|tape| drop(tape.remove(6)));
    desk.refuses("run tape", &["counts 10 blocks, but there are 9"]);
    changed(|tape| tape[15][..4].copy_from_slice(&tapes::ebcdic("EOV1")));
    desk.refuses("run tape", &["another volume"]);
    let mut bad = simh(&tape);
    (bad[271], bad[1075]) = (0x80, 0x80);
    desk.write("tape", bad);
    desk.refuses("run tape", &["block 1", "could not read it"]);
    let packed = tapes::gzip(deck.as_bytes());
    desk.write("packed", &packed[..packed.len() - 5]);
    desk.refuses("run packed", &["gzip", "cut short"]);
}

#[test]
fn a_data_set_is_picked_by_number_or_by_name() {
    let desk = Desk::new();
    let set = |name, text: &str| (name, FB, fixed_blocks(&cards(text, 80), 10));
    let sets = [
        set("A.ONE.DATA", "1"),
        set("A.TWO.DATA", "2"),
        set("ONG.NAME.OF.THREE", "3"),
        set("JOB", &job("4\n")),
        set("EMPTY", ""),
    ];
    desk.write("tape", aws(&labelled(&sets)));
    for (choice, text) in [
        ("2", "2\n"),
        ("a.two.data", "2\n"),
        ("ONE", "1\n"),
        ("THE.LONG.NAME.OF.THREE", "3\n"),
        ("job/go.sysin", "4\n"),
        ("4/1", "      END\n"),
        ("5", ""),
    ] {
        assert_eq!(desk.ok(&format!("extract tape --data-set {choice}")), text, "{choice}");
    }
    assert_eq!(desk.ok("extract tape --data-set 4"), job("4\n"));
    assert_says(desk.ok("inspect tape --data-set 4"), &["|//NET JOB"]);
    assert_says(desk.notes("extract tape"), &["5 data sets", "A.ONE.DATA", "--data-set"]);
    desk.refuses("extract tape --data-set DATA", &["could be", "A.ONE.DATA", "A.TWO.DATA"]);
    desk.refuses("extract tape --data-set 6", &["the last is 5"]);
    desk.refuses("extract tape --data-set 1/1", &["holds no data sets"]);
    let listing = desk.json("inspect tape");
    assert_eq!((&listing["container"], &listing["volume"]), (&json!("aws"), &json!("TEST01")));
    let second = json!({"number": 2, "name": "A.TWO.DATA", "recfm": "FB", "lrecl": 80, "blksize": 800, "bytes": 80, "fault": null});
    assert_eq!(listing["data_sets"][1], second);

    let files =
        [cms_dump("NET DATA", &cards("1", 80), true, 4096), cms_dump("NET FORTRAN", &cards("  2\n3", 0), false, 4096)];
    desk.write("dump", aws(&unlabelled(&[files.concat(), fixed_blocks(&cards("4", 80), 1)])));
    assert_eq!(
        [desk.ok("extract dump --data-set net.fortran"), desk.ok("extract dump --data-set 3")],
        ["  2\n3\n", "4\n"]
    );
}

#[test]
fn a_tape_of_the_eight_files_serves_as_a_folder() {
    let (desk, _) = desk();
    desk.ok("run net --out out --zero-time");
    for flags in [
        "",
        "--to-records vb:400",
        "--to-records v",
        "--to-records unformatted-ibm:200",
        "--to-layout wide --to-carriage-control",
    ] {
        desk.ok(&format!("convert out run.aws {flags}"));
        assert_says(desk.ok("diff run.aws out"), &["No differences in 8 files"]);
    }
    desk.write(
        "bare",
        simh(&unlabelled(&EIGHT_FILES.map(|name| fixed_blocks(&cards(&desk.read(&format!("out/{name}")), 80), 20)))),
    );
    for tape in ["run.aws", "bare"] {
        desk.ok(&format!("convert {tape} back"));
        EIGHT_FILES
            .iter()
            .for_each(|name| assert_eq!(desk.read(&format!("back/{name}")), desk.read(&format!("out/{name}"))));
        desk.ok(&format!("diff out/PRSFCPM {tape}"));
        desk.ok(&format!("check {tape} {tape}"));
        assert_eq!(desk.ok(&format!("plot {tape}")), desk.ok("plot out"));
        assert_eq!(desk.json(&format!("run {tape}"))["pp2"], desk.json("run net")["pp2"]);
        desk.ok(&format!("opsnet --dir {tape} --out again --zero-time"));
        assert_eq!(desk.read("again/PRSOLUT"), desk.read("out/PRSOLUT"));
        assert_eq!(desk.ok(&format!("convert {tape} - --data-set 5")), desk.read("out/PRSFCPM"));
        desk.refuses(&format!("opsnet --dir {tape}"), &["--out"]);
    }
    desk.refuses("convert out run.aws --to-records crlf", &["a tape has fb"]);
    desk.refuses("convert run.aws run.aws", &["will not be overwritten"]);
}

#[test]
fn unformatted_files_are_not_taken_for_tapes() {
    let (desk, deck) = desk();
    desk.write("titled", format!("A TITLE\n{deck}"));
    for records in ["unformatted", "unformatted:7", "unformatted-be", "unformatted-8"] {
        desk.ok(&format!("convert titled file --keep-titles --to-records {records} --to-padding nul"));
        assert_eq!(desk.ok("convert file -"), deck, "{records}");
    }
}

#[test]
fn a_container_that_is_not_read_is_named() {
    let desk = Desk::new();
    let unloaded = variable_blocks(&[[&[0, 0xCA, 0x6D, 0x0F][..], &[0; 48]].concat()], 100);
    let mut tar = vec![0; 512];
    tar[..4].copy_from_slice(b"deck");
    tar[257..262].copy_from_slice(b"ustar");
    for (bytes, name) in [
        (aws(&labelled(&[("LIB", "V0010000096", unloaded)])), "IEBCOPY"),
        (tapes::gzip(&tar), "tar archive"),
        (b"\xFD7zXZ\0 and so on".to_vec(), "xz"),
        (b"CKD_P370 and so on".to_vec(), "disk"),
        (tapes::ebcdic(":CFF    and so on"), "VMARC"),
    ] {
        desk.write("file", bytes);
        ["extract file", "run file", "locate file --nmed 1"]
            .iter()
            .for_each(|line| desk.refuses(line, &[name, "not read"]));
    }
}

#[test]
fn unpacking_has_a_cap() {
    let desk = Desk::new();
    desk.write("bomb", tapes::gzip(&vec![b' '; 16 << 20]).repeat(129));
    desk.refuses("run bomb", &["more than the limit of 2 GiB"]);
    desk.write("nest", (0..9).fold(b"1\n".to_vec(), |inner, _| tapes::xmit("X", 0x8000, 80, &[inner])));
    desk.refuses("extract nest", &["limit of 4 deep"]);
}

#[test]
fn modern_files_may_be_compressed_too() {
    let desk = Desk::with_town();
    desk.write("town.csv.gz", tapes::gzip(desk.read("streets.csv").as_bytes()));
    desk.write("town.nodes.csv.gz", tapes::gzip(desk.read("nodes.csv").as_bytes()));
    assert_eq!(desk.json("design town.csv.gz"), desk.json("design streets.csv --nodes-file nodes.csv"));
}
