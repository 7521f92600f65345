//! Whole programs: their sources, their files, where they start and end, and which variables are their result.

use opnet::fortran::ProgramOptions;
use serde_json::{Value, json};

use super::{outcome_with, unformatted};
use crate::common::{Desk, assert_says};

#[track_caller]
fn outcome(source: &str, deck: &str) -> Value {
    let mut options = ProgramOptions::default();
    options.max_steps = Some(100_000);
    outcome_with(source, deck, &options).unwrap()
}

#[test]
fn the_result_has_each_piece_of_data_once_and_by_its_own_type() {
    for (source, deck, expected) in [
        (
            "dimension w(99)\ncall arcs(w, w(5), 2)\nend\nsubroutine arcs(ie, d, m)\ndimension ie(2,1), d(1)\n\
             read *, (ie(1,j), ie(2,j), d(j), j=1,m)\nend",
            "1 2 7.5 3 4 9\n",
            json!({"IE": [[1, 3], [2, 4]], "D": [7.5, 9]}),
        ),
        (
            "common /c/ k(2)\ncall get(n)\nprint *, k\nend\nsubroutine get(m)\ncommon /c/ l(2), x\nread *, m, l, t, n\nx = t\nend",
            "1 2 3 0.123456789012 5\n",
            json!({"N": 1, "K": [2, 3], "T": 0.123456789012, "GET.N": 5, "X": 0.123456789012}),
        ),
        (
            "type p\ninteger k(2)\nend type\ntype(p), allocatable :: a(:)\nallocate(a(2))\nread *, a\ndeallocate(a)",
            "1 2 3 4\n",
            json!({"A%K": [[1, 2], [3, 4]]}),
        ),
        ("common k(1), rest(9)\nread *, (k(i), i=1,3)", "1 2 3\n", json!({"K": [1, 2, 3]})),
        (
            "character*3 a, b*6\nread '(a)', a\nb = a(2:) // a\nn = index(b, '京')",
            "東京都\n",
            json!({"A": "東京都", "B": "京都東京都", "N": 1}),
        ),
    ] {
        assert_eq!(outcome(source, deck)["variables"], expected, "{source}");
    }
}

#[test]
fn whatever_is_doubtful_in_a_run_gets_a_note() {
    for (source, deck, words) in [
        ("read *, n\nm = k + n", "1\n", &["line 2: K is used before it has a value"][..]),
        ("read *, n\nm = n*n", "100000\n", &["line 2: an integer overflows"]),
        ("dimension g(5)\nread(5,*,iostat=i) g", "1 2\n", &["G(3): the file ends early, after 2 values"]),
        ("read(5,*,end=8) n\nstop\n8 stop 99", "", &["nothing is read", "line 3: the program ends with STOP 99"]),
        ("1 read(5,*,err=1) n", "TITLE\n7\n", &["line 1, N", "ERR= branch"]),
        ("1 read *, n\ngo to 1", "1\n2\n", &["the deck has ended, and this READ has no END="]),
        ("read *, n\ncall solve", "1\n\n", &["line 2: the deck has been read", "SOLVE"]),
        ("read *, n\n1 go to 1", "1\n", &["line 2", "in the middle of its work", "--listing"]),
        ("read *, n\nwrite(3,10) n\nread *, m", "1\n2\n", &["line 2: this WRITE is passed over"]),
        ("real*16 q\nread *, q\nq = q*2", "1\n", &["double precision"]),
        ("read *, n\nend\nread *, m\nend", "1\n", &["line 3: this is a second main program", "--entry MAIN2"]),
    ] {
        assert_says(&outcome(source, deck)["notes"], words);
    }
}

#[test]
fn a_program_may_go_back_any_way_in_its_deck() {
    let deck: String = (1..=3000).map(|number| format!("{number}\n")).collect();
    let source = "1 read(5,*,end=2)\ngo to 1\n2 backspace 5\nbackspace 5\nread *, k\ndo i = 1, 2000\nbackspace 5\nend do\n\
                  read *, l\nrewind 5\nread *, m";
    let found = outcome_with(source, deck, &ProgramOptions::default()).unwrap();
    assert_eq!((&found["variables"], &found["notes"]), (&json!({"K": 3000, "L": 1001, "M": 1}), &json!([])));
    let direct = outcome("open(1, access='direct', recl=2, form='formatted')\nread(1,'(i2)',rec=2) n", "11\n22\n");
    assert_eq!(direct["variables"]["N"], 22);
    let raw = outcome("integer*2 k(2)\nopen(1, access='stream')\nread(1,pos=3) k", "\0\0\u{1}\0\0\u{1}");
    assert_eq!(raw["variables"]["K"], json!([1, 256]));
    let again = outcome_with(
        "read(1) i\nread(1) j\nbackspace 1\nread(1) k",
        unformatted(&[vec![1, 0, 0, 0], vec![2, 0, 0, 0]]),
        &Default::default(),
    );
    assert_eq!(again.unwrap()["variables"], json!({"I": 1, "J": 2, "K": 2}));
}

#[test]
fn sources_may_be_folders_with_included_files_and_more_than_one_main_program() {
    let desk = Desk::holding(&[
        ("src/main.f", "      CALL GET\n      END\n"),
        ("src/get.f", "      SUBROUTINE GET\n      INCLUDE 'BLOCK.F'\n      READ *, K\n      END\n"),
        ("src/block.f", "      INCLUDE 'sizes.h'\n      COMMON K(N)\n"),
        ("src/test.f90", "print *, 'reads nothing'\nend\n"),
        ("headers/sizes.h", "      PARAMETER (N = 2)\n"),
        ("deck", "1 2\n"),
    ]);
    assert_eq!(desk.json("extract deck --reads src --include headers")["variables"], json!({"K": [1, 2]}));
    desk.refuses("extract deck --reads src", &["block.f, line 1", "sizes.h", "in GET, called from"]);
    desk.write("src/test.f90", "read *, n\nend\n");
    desk.refuses("extract deck --reads src --include headers", &["several main programs"]);
    assert_eq!(desk.json("extract deck --reads src/test.f90 --reads src")["variables"], json!({"N": 1}));
    desk.refuses(
        "extract deck --reads src --reads src/main.f --include headers -o headers/sizes.h",
        &["will not be overwritten"],
    );
    desk.write("both", "      READ *, N\n      END\n42\n");
    assert_eq!(desk.json("extract both --reads both")["variables"], json!({"N": 42}));
}

#[test]
fn a_program_reaches_no_file_that_was_not_named() {
    let desk = Desk::holding(&[("secret", "      READ *, N\n"), ("kept", "1\n"), ("deck", "7\n8\n")]);
    for name in ["../secret", desk.path("secret").to_str().unwrap()] {
        desk.write("src/old.f90", format!("include '{name}'\nread *, m\n"));
        desk.refuses("extract deck --reads src", &["INCLUDE finds no file"]);
    }
    desk.write("old.f", "read *, n\nopen(1, file='kept')\nread(1,*) m");
    desk.refuses("extract deck --reads old.f", &["line 3", "--unit kept=FILE"]);
    desk.write(
        "old.f",
        "open(1, file='kept')\nwrite(1,*) 5\nrewind 1\nread(1,*) m\nclose(1, status='delete')\nwrite(2,*) m\nread *, n",
    );
    assert_eq!(desk.json("extract deck --reads old.f")["variables"], json!({"M": 5, "N": 7}));
    assert!(desk.read("kept") == "1\n" && !desk.path("fort.2").exists());
    desk.refuses("extract deck --reads old.f --listing deck", &["will not be overwritten"]);
    desk.refuses("extract deck --reads old.f --unit 3=kept --listing kept", &["will not be overwritten"]);
}

#[test]
fn other_files_arguments_and_answers_reach_the_program() {
    let source = "character*20 name, other\nlogical there\ncall getarg(1, other)\nprint *, 'Deck?'\nread '(a)', name\n\
                  inquire(file='optional', exist=there)\nopen(1, file=other, status='old')\nopen(2, file=name, status='old')\n\
                  read(1,*) i\nread(2,*) j\nread(9,*) k\nopen(7, file='out')\nwrite(7,'(3i2)') i, j, k\n";
    let desk = Desk::holding(&[("old.f", source), ("town.dat", "2\n"), ("first", "1\n"), ("third", "3\n4\n")]);
    let line =
        "extract town.dat --reads old.f --arg A/PRICES.DAT --answer town.dat --unit prices.dat=first --unit 9=third";
    let found = desk.json(&format!("{line} --only i,j,k --listing listing"));
    assert_eq!(found["variables"], json!({"I": 1, "J": 2, "K": 3}));
    assert_says(&found["notes"], &["third, line 2: 1 record is left unread", "optional", "--printer out"]);
    assert_eq!(desk.read("listing"), " Deck?\n");
    desk.ok(&format!("{line} --listing listing --printer out"));
    assert_eq!(desk.read("listing"), " 1 2 3\n");
    assert_says(desk.notes("extract town.dat --reads old.f --arg x"), &["--answer"]);
    desk.write("job/job.toml", "input = '../town.dat'\nreads = ['../old.f']\narg = 'a'\nanswer = 'town.dat'\nunit = { a = '../first', 9 = '../third' }");
    assert_eq!(desk.json("extract --settings job/job.toml")["variables"]["K"], 3);
}

#[test]
fn a_run_may_start_at_any_routine_and_pass_over_others() {
    let source = "call setup\nend\nsubroutine input(n, x, k, t)\ndimension x(n), k(1)\ncharacter*(*) t\ncall plot(x)\n\
                  read *, x, m, (k(i), i=1,m), t\nend\n";
    let desk = Desk::holding(&[("old.f", source), ("deck", "1 2 3 4 5 6 TOWN\n")]);
    let found = desk.json("extract deck --reads old.f --entry input(n=2) --skip plot");
    assert_eq!(found["variables"], json!({"N": 2, "X": [1, 2], "M": 3, "K": [4, 5, 6], "T": "TOWN"}));
    assert_says(&found["notes"], &["PLOT are passed over"]);
    desk.refuses("extract deck --reads old.f --entry input", &["line 6", "--skip PLOT"]);
    desk.refuses("extract deck --reads old.f --entry output", &["--entry", "INPUT"]);
    desk.refuses("extract deck --reads old.f --entry input(z=1)", &["--entry", "Z"]);
    desk.refuses("extract deck --entry input", &["--entry", "--reads"]);
}

#[test]
fn for_a_listing_the_program_must_run_to_its_end() {
    let desk = Desk::holding(&[("old.f", "read *, n\nprint '(i2)', n\ncall solve\n"), ("deck", "7\n")]);
    desk.ok("extract deck --reads old.f");
    desk.refuses(
        "extract deck --reads old.f --listing listing",
        &["line 3", "SOLVE", "after record 1 of deck", "the listing ends:\n  | 7"],
    );
    desk.refuses("extract deck --reads old.f --listing -", &["--listing", "--out"]);
}
