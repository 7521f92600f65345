//! What each kind of statement does, and what is said of the data.

use opnet::fortran::{Blanks, Floats};
use opnet::rdwr::{Columns, ReadOptions};
use serde_json::{Value, json};

use super::{outcome, unformatted};
use crate::common::{assert_says, tapes};

#[track_caller]
fn variables(source: &str, data: impl AsRef<[u8]>) -> Value {
    outcome(source, data, &ReadOptions::default()).unwrap()["variables"].take()
}

#[track_caller]
fn notes(source: &str, data: impl AsRef<[u8]>) -> String {
    outcome(source, data, &ReadOptions::default()).unwrap()["notes"].to_string()
}

fn with(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[test]
fn an_array_runs_to_its_last_element_read_with_null_for_gaps() {
    let source = "integer a(9), b(9,9), c(-1:5)\nread *, a(2), a(4), ((b(i,j), j=1,i), i=1,2), c(0)";
    let found = outcome(source, "1 2 3 4 5 6\n", &ReadOptions::default()).unwrap();
    assert_eq!(found["variables"], json!({"A": [null, 1, null, 2], "B": [[3, null], [4, 5]], "C": [null, 6]}));
    assert_eq!(found["lower_bounds"], json!({"C": [-1]}));
    let counted = "dimension k(9), m(9,9)\ndo 1 n = 1, 9\n1 read(5,*,end=2) k(n), (m(n,j), j=1,0)\n2 n = n - 1";
    assert_eq!(variables(counted, "7\n"), json!({"N": 1, "K": [7], "M": []}));
    let zeroed = "dimension k(100)\ndata k/100*0/\nread *, k(3)";
    assert_eq!(variables(zeroed, "7\n"), json!({"K": [0, 0, 7]}));
}

#[test]
fn the_forms_of_source_are_told_apart() {
    let expected = json!({"N": 2, "MM": [3, 4]});
    for source in [
        "C     A COMMENT\n      DIMENSION M M(2)\n      READ(5,10) N,\n     1 M\n*\n     2M\n   10 FORMAT(3I2)\n      END\n",
        "\tDIMENSION MM(2)\r\n\tREAD 10, N,\r\n\t1 MM\r\n10\tFORMAT(3I2)\r\n\u{1A}",
        "program old\n  implicit none\n  integer :: n, mm(2) ! two\n  read(*, '(3i2)') n, & ! and\n    mm\nend program old\n",
        "\u{FEFF}integer, dimension(2) :: mm; read(unit=5, fmt=\"(3i2)\") n, mm\n",
        "C a comment that has lost its columns\nDIMENSION MM(2)\nREAD(5,10) N, MM\n10 FORMAT(3I2)\n",
        &format!("{:72}OLD00010\n{:72}00000020\n", "      COMMON /A/ X, Y // MM(2)", "      READ(5,'(3I2)') N, MM"),
        "      SUBROUTINE GET(IN, N, MM)\n      INTEGER MM(N)\n      READ(IN,'(3I2)') N, MM\n      RETURN\n      END\n",
    ] {
        assert_eq!(variables(source, " 2 3 4\n"), expected, "{source}");
    }
    let long = format!("{:70}N, MM\n", "      READ(5,*)");
    assert_eq!(variables(&long, "2 3\n"), json!({"N": 2, "MM": 3}));
    assert_says(notes(&long, "2 3\n"), &["old.f, line 1", "past column 72"]);
}

#[test]
fn fortran_66_keeps_text_and_formats_in_numbers() {
    let source = "      DIMENSION ITITLE(3), FMT(3)\n      DATA LAST/4HEND /\n      READ(5,1) ITITLE, FMT\n    1 FORMAT(3A4,1H!,3A4)\n      \
                  N = 0\n    2 READ(5,FMT) KEY, X\n      IF (KEY .EQ. LAST) STOP\n      N = N + 1\n      IF (X) 2, 3, 2\n    3 N = -1\n";
    let found = variables(source, "OLD  DECK    (A4, F5.2)\nA     150\nEND\n");
    assert_eq!(
        (&found["ITITLE"], &found["N"], &found["KEY"]),
        (&json!(["OLD", " DEC", "K"]), &json!(1), &json!("END"))
    );
}

#[test]
fn later_fortran_allocates_branches_and_reads_from_text() {
    let source = "use iso_fortran_env\ninteger, parameter :: dp = kind(1.d0)\nreal(dp), allocatable :: a(:,:)\ncharacter(len=40) :: line\n\
                  open(newunit=in, file='x', iostat=ios)\nif (ios /= 0) stop 'none'\nread(in,*) n\nallocate(a(n,2))\nk = 0\n\
                  do\n read(in,'(a)',iostat=ios) line\n if (ios == iostat_end) exit\n if (line(1:1) == '#' .or. len_trim(line) == 0) cycle\n\
                  k = k + 1\n read(line(3:),*) a(k,:)\nend do\nclose(in)";
    let found = variables(source, "2\n# café\nv 1.5 2\n\nv 3 4e-1\n");
    assert_eq!((&found["A"], &found["K"]), (&json!([[1.5, 2], [3, 0.4]]), &json!(2)));
    let chosen = "read *, k\ngo to (1, 2), k\n1 read *, i\n2 read *, j\nwrite(6,*) 'read', i; print *, j";
    assert_eq!(variables(chosen, "2\n9\n"), json!({"K": 2, "J": 9}));
}

#[test]
fn an_array_that_ends_in_an_asterisk_grows_and_a_counter_survives_the_end() {
    let source = "integer a(*)\nread(5,*,end=9) (a(i), i=1,2000000000)\n9 n = i - 1";
    assert_eq!(variables(source, "1 2\n3\n"), json!({"A": [1, 2, 3], "N": 3}));
    assert_eq!(
        variables(&source.replace("(*)", "(99)").replace("2000000000", "99"), "1 2\n3\n"),
        json!({"A": [1, 2, 3], "N": 3})
    );
    assert_says(notes("read(5,*,end=999) i, j", "1\n"), &["END= leaves these statements"]);
}

#[test]
fn unformatted_records_may_be_read_in_part_on_any_machine() {
    let source = "integer*2 h\nreal*8 d\ncharacter*3 c\nlogical*1 l\nread(1) h, x, d, c, l\nread(1)\nread(1) n";
    let first = [&(-2_i16).to_le_bytes()[..], &2.3_f32.to_le_bytes(), &0.1_f64.to_le_bytes(), b"abc\x01"].concat();
    let file = unformatted(&[first, vec![1, 2, 3], vec![7, 0, 0, 0, 9, 9]]);
    let expected = json!({"H": -2, "X": 2.3, "D": 0.1, "C": "abc", "L": true, "N": 7});
    assert_eq!(variables(source, &file), expected);
    assert_says(notes(source, &file), &["record 3: the last 2 bytes", "IEEE"]);

    let first =
        [&b"\xFF\xFE\x41\x24\xCC\xCD\x40\x19\x99\x99\x99\x99\x99\x9A"[..], &tapes::ebcdic("abc"), b"\x01"].concat();
    let records = [first, vec![1, 2, 3], vec![0, 0, 0, 7]];
    let blocks = tapes::variable_blocks(&records, 40);
    for file in [
        blocks.concat(),
        tapes::with_halfwords(&blocks),
        tapes::simh(&tapes::unlabelled(std::slice::from_ref(&blocks))),
    ] {
        assert_eq!(variables(source, &file), expected);
        assert_says(notes(source, &file), &["IBM"]);
    }
    let fixed = with(|options| (options.records, options.floats) = ("fb:4".parse().ok(), Some(Floats::Ieee)));
    let found = outcome("read(1) x\nread(1) n", b"\x3F\xC0\0\0\0\0\0\0", &fixed).unwrap();
    assert_eq!(found["variables"], json!({"X": 1.5, "N": 0}));
    assert_says(&found["notes"], &["taken as big-endian"]);
}

#[test]
fn a_type_that_does_not_suit_the_bits_gets_a_note() {
    let file = unformatted(&[[3_f32.to_le_bytes(), 70_i32.to_le_bytes()].concat()]);
    assert_says(notes("read(1) n, x", file), &["N is INTEGER*4", "REAL 3", "X is REAL*4", "bits of an INTEGER"]);
}

#[test]
fn whatever_is_assumed_or_left_gets_a_note() {
    for (source, data, words) in [
        ("read *, n", "1\n2\n\n3\n", &["line 2: 2 records are left unread"][..]),
        ("read '(2i3)', i, j", "  1\n", &["line 1: a blank or missing field"]),
        ("read *, i, j", "1,,\n", &["leaves its variable as it was"]),
        ("read '(i3)', i", "7\n", &["ignored (BN)", "--blanks zero"]),
        ("read '(i3)', i", "  1234\n", &["columns 4-6 hold text that is not read"]),
        ("read '(f5.0)', x", " 12-1\n", &["\\\"12-1\\\" is read as 1.2"]),
        ("read '(2i3)', i, j", " 7{ 1J\n", &["overpunched"]),
        ("read *, i", "12", &["without a line end"]),
        ("do 1 i=1,2\n1 read *, x", "1\n2\n", &["only the last value", "X"]),
        ("read *, i, j", &format!("{:72}00000010\n2\n", "1"), &["--columns 72"]),
        (
            "read '(i1)', i, j",
            &format!("{:72}A0000020\n{:72}A0000010\n", "1", "2"),
            &["line 2: the sequence numbers are out of order"],
        ),
    ] {
        assert_says(notes(source, data), words);
    }
    assert_eq!(notes("read '(i3,f4.1)', i, x\nread *\nread *, j", "  1  25\nA TITLE\n7\n\n"), "[]");
}

#[test]
fn flags_and_open_change_how_cards_are_read() {
    let found = |source: &str, data: &str, options: ReadOptions| {
        outcome(source, data, &options).unwrap()["variables"]["I"].take()
    };
    assert_eq!(found("read '(i3)', i", "7\n", with(|options| options.blanks = Some(Blanks::Zero))), 700);
    assert_eq!(found("open(5, blank='zero')\nread '(i3)', i", "7\n", ReadOptions::default()), 700);
    assert_eq!(found("read '(i3)', i", " 1J\n", with(|options| options.overpunch = Some(true))), -11);
    assert_eq!(found("read '(i2)', i", "1 5\n", with(|options| options.carriage_control = Some(true))), 5);
    assert_eq!(
        found(
            "read *, j, i",
            &format!("{:72}00000010\n2\n", "1"),
            with(|options| options.columns = Some(Columns::First72))
        ),
        2
    );
    assert_eq!(found("read '(z8)', i", "FFFFFFFF\n", ReadOptions::default()), -1);
}

#[test]
fn a_column_is_a_character_in_every_encoding() {
    let (source, card) = ("character*8 city, other\nread '(a8,i3)', city, n\nread *, other", "SÃO JOÃO 12\n'É ISSO'\n");
    for file in [
        card.as_bytes().to_vec(),
        tapes::cards(card, 80).concat(),
        opnet::fortran::Encoding::Latin1.encode(card).unwrap(),
    ] {
        let encoding = (file.len() == 160).then_some(opnet::fortran::Encoding::Ebcdic037);
        let found = outcome(source, file, &with(|options| options.encoding = encoding)).unwrap();
        assert_eq!(found["variables"], json!({"CITY": "SÃO JOÃO", "N": 12, "OTHER": "É ISSO"}));
    }
}

#[test]
fn a_constant_is_assigned_whole_and_leaves_its_array_as_long_as_it_was_read() {
    let found = variables("dimension k(9)\nread *, (k(i), i=1,3)\nk(3) = 9\nx = 2.5\ny = -999.9", "5 6 7\n");
    assert_eq!(found, json!({"K": [5, 6, 9], "X": 2.5, "Y": -999.9}));
}

#[test]
fn columns_73_to_80_are_no_part_of_a_statement() {
    for tail in ["10/12/79", "+2", "*V2", "0", "OLD 0010"] {
        assert_eq!(variables(&format!("      READ *, J\n{:72}{tail}\n", "      N=1"), "7\n")["N"], 1, "{tail}");
    }
}
