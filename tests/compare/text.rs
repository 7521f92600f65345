//! Listings: what counts in a line, and what does not.

use super::{compared, count};
use crate::common::{Desk, assert_says, tapes};

const LISTING: &str = "1RUN ON 06/08/91 AT 14:02\n0ITER       COST      SLACK\n     1 0.1234D+03-0.2500D-01\n     \
                       2 0.1100D+03 0.0000D+00\n FLOW 100000\n";

#[track_caller]
fn assert_counts(flags: &str, cases: &[(&str, &str, u64)]) {
    for (a, b, expected) in cases {
        assert_eq!(count("lst", format!("{a}\n"), format!("{b}\n"), flags), *expected, "{a:?} {b:?} {flags}");
    }
}

#[test]
fn the_spelling_of_a_number_does_not_count() {
    assert_counts(
        "",
        &[
            ("0.1234D+03-0.2500D-01", "123.4  -.025", 0),
            ("0.41-101 0.5+100", "4.1e-102 5E99", 0),
            ("0.1234E 03", "1.234E+002", 0),
            ("-0.0000 +5 007", "0.0 5 7", 0),
            ("X=1.50,N=2", "X = 1.5 ,\tN = 2", 0),
            (" 999.9991000.000", "999.999 1000.0", 0),
            ("0.1000E+010.2000E+01", "1. 2.", 0),
            ("NaN +Inf -Infinity ****", "nan Infinity -inf ****", 0),
            ("1 2", "12", 2),
            ("1 23", "1023", 2),
            ("0.41-101", "0.41-102", 1),
            ("9007199254740993", "9007199254740992", 1),
            ("A07", "A7", 1),
            ("THE COST IS 5", "THE cost IS 5", 1),
            ("THE COST IS 5", "THE VERY LOW COST IS 5", 1),
            ("CONVERGED AT LAST", "NO ROOT WAS FOUND 7", 1),
        ],
    );
}

#[test]
fn asterisks_and_nan_differ_from_every_number() {
    let cases = [("X 1.5", "X ***", 1), ("X 0.0", "X NaN", 1), ("X 1E308", "X Inf", 1), ("X Inf", "X -Inf", 1)];
    assert_counts("--rtol 10 --atol 1e308", &cases);
    assert_counts("", &[("N  1.5  2.5 END", "N********** END", 2)]);
}

#[test]
fn a_tolerance_is_for_reals_and_includes_its_limit() {
    assert_counts("--atol 0.1", &[("0.1", "0.2", 0), ("0.7", "0.8", 0), ("0.1", "0.2000001", 1), ("1", "1.05", 0)]);
    assert_counts(
        "--rtol 1D-3",
        &[("999.", "1000.", 0), ("998.9", "1000.", 1), ("1E-300", "0.0", 1), ("1.0", "-1.0", 1)],
    );
    assert_counts("--rtol 1 --atol 9 --last-digit 9", &[("100000", "100001", 1), ("06.08.91", "06.08.92", 1)]);
    assert_counts(
        "--last-digit 1",
        &[
            ("0.2500D-01", "0.2501D-01", 0),
            ("0.2500D-01", "0.2502D-01", 1),
            ("0.9999E+00", "0.1000E+01", 0),
            ("0.123", "0.12345", 0),
            ("0.0000E+00", "0.5000E-04", 1),
            ("   1 999.99", "   11000.00", 0),
            ("123.451234.5678", "123.451334.5678", 1),
        ],
    );
}

#[test]
fn the_medium_does_not_count() {
    let utf16: Vec<u8> = format!("\u{FEFF}{LISTING}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let tape = tapes::labelled(&[("LIST", "F0133000133", tapes::fixed_blocks(&tapes::cards(LISTING, 133), 10))]);
    for (medium, flags) in [
        (LISTING.replace('\n', "  \r\n\r\n").into_bytes(), ""),
        (LISTING.trim_end().into(), ""),
        (utf16, ""),
        (tapes::gzip(LISTING.as_bytes()), ""),
        (tapes::cards(LISTING, 80).concat(), ""),
        (tapes::cards(LISTING, 133).concat(), ""),
        (tapes::cards(LISTING, 50).concat(), "--records fb:50 --encoding ebcdic"),
        (tapes::variable_blocks(&tapes::cards(LISTING, 0), 200).concat(), ""),
        (tapes::aws(&tape), ""),
    ] {
        assert_eq!(count("lst", LISTING, &medium, flags), 0, "{medium:?}");
        assert_eq!(count("lst", LISTING.replace("100000", "7"), &medium, flags), 1, "{medium:?}");
    }
    assert_eq!(count("lst", "SÃO 1\n", b"S\xC3O 1\n", ""), 0);
    assert_eq!(count("lst", "SÃO 1\n", "SA\u{303}O\u{A0}1\n", ""), 0);
    assert_eq!(count("lst", "1.0 ".repeat(101), "1.0\t".repeat(101), ""), 0);
    assert_eq!(count("lst", "", "\n \n", ""), 0);
    assert_eq!(count("lst", "", LISTING, ""), 5);
    let desk = Desk::holding(&[("old", LISTING)]);
    assert_says(desk.outcome(1, "diff old -", &LISTING.replace("FLOW", "LOAD")).out, &["FLOW in A, LOAD in B"]);
}

#[test]
fn carriage_control_does_not_count_but_a_digit_of_data_does() {
    let printed: String = LISTING.lines().map(|line| format!("{}\n", &line[1..])).collect();
    assert_eq!(count("lst", LISTING, printed.replace("RUN", "\u{C}RUN").replace("ITER", "\nITER"), ""), 0);
    assert_eq!(count("lst", LISTING, LISTING.replace("0ITER", " ITER").replace(" FLOW", "1FLOW"), ""), 0);
    assert_eq!(count("lst", LISTING, &printed, "--carriage-control no"), 2);
    assert_eq!(count("lst", format!("{LISTING}-1.5\n"), format!("{LISTING} 1.5\n"), ""), 1);
    assert_counts("", &[("1 ON\n0 OFF", "0 ON\n0 OFF", 1), (" 8 A\n 9 B\n10 C", " 8 A\n 9 B\n 0 C", 1)]);
    assert_counts("--carriage-control yes", &[("1  5\n0  6", "   5\n   6", 0)]);
    let desk = Desk::holding(&[("a", LISTING), ("b", &printed)]);
    assert_says(desk.ok("diff a b"), &["column 1 of A is taken as carriage control"]);
}

#[test]
fn ignored_lines_are_dropped_from_both_sides() {
    let dated = LISTING.replace("06/08/91", "25/12/26") + " CPU TIME 0.25\n";
    assert_eq!(count("lst", LISTING, &dated, ""), 4);
    assert_eq!(count("lst", LISTING, &dated, r"--ignore ^RUN\sON --ignore (?i)cpu"), 0);
    let desk = Desk::holding(&[("a", LISTING)]);
    desk.refuses("diff a a --ignore (", &["--ignore", "backslash"]);
    desk.refuses("diff a a --rtol=-1", &["0 or more"]);
    desk.refuses("diff a absent", &["absent"]);
}

#[test]
fn lines_are_aligned_again_after_an_insertion_of_any_length() {
    let lines = |range: std::ops::Range<u32>| range.map(|at| format!("{at} {}.5\n", at % 7)).collect::<String>();
    for length in [1, 3_000, 150_000] {
        let desk = Desk::holding(&[("a", &lines(0..70_000))]);
        desk.write(
            "b",
            lines(0..10) + &"RESTARTED\n".repeat(length) + &lines(10..70_000).replace("\n500 3.5", "\n500 3.6"),
        );
        assert_eq!(compared(&desk, "a b")["count"], length + 1);
    }
    // No line of these is the only one of its kind.
    let (zeros, block) = ("0.0 0.0\n".repeat(3_000), lines(0..300));
    assert_eq!(count("lst", zeros.repeat(2), format!("{zeros}0.0 1.0\n{}", &zeros[8..]), ""), 1);
    assert_eq!(
        count("lst", block.repeat(240), [block.repeat(2), "NEW\n".repeat(400), block.repeat(238)].concat(), ""),
        400
    );
}

#[test]
fn files_with_nothing_in_common_are_paired_line_by_line() {
    let table = |step: u64| (1..=80_000).map(|at| format!("{}.5\n", at * step % 1_000_003)).collect::<String>();
    let desk = Desk::holding(&[("a.lst", &table(7_919)), ("b.lst", &table(104_729))]);
    // A few numbers are near their like on the other side by chance, and the lines between count on both sides.
    let count = compared(&desk, "a.lst b.lst")["count"].as_u64().unwrap();
    assert!((79_000..82_000).contains(&count), "{count}");
}

#[test]
fn other_files_are_compared_by_their_bytes() {
    let desk = Desk::new();
    desk.write("a", b"\x89PNG\r\n\x1A\n\0\0\0\x01\x02\x03\xFF\xFE");
    desk.write("b", b"\x89PNG\r\n\x1A\n\0\0\0\x01\x07\x03\xFF\xFE");
    assert_says(desk.expect(1, "diff a b"), &["from byte 13 on", "only its bytes"]);
    desk.ok("diff a a");
}

#[test]
fn tapes_are_compared_data_set_by_data_set() {
    let set = |text: &str| tapes::fixed_blocks(&tapes::cards(text, 80), 10);
    let desk = Desk::new();
    desk.write("a", tapes::aws(&tapes::unlabelled(&[set("ONE 1\n"), set("TWO 2.0\n"), set("THREE\n")])));
    desk.write("b", tapes::simh(&tapes::unlabelled(&[set("ONE 1\n"), set("TWO 2.5\n")])));
    assert_says(
        desk.expect(1, "diff a b"),
        &["2.0 in A, 2.5 in B", "present in A, absent in B", "2 differences in the 3"],
    );
    desk.ok("diff a b --data-set 1");
    let job = |card: &str| format!("//RUN JOB {card}\n//GO EXEC PGM=X\n//SYSIN DD *\n 1 2\n/*\n");
    assert_eq!(count("jcl", job("ALPHA"), job("BETA"), ""), 1);
}
