//! Statements that are not run, limits, and faults in the data.

use opnet::rdwr::ReadOptions;

use super::{outcome, unformatted};
use crate::common::assert_says;

#[track_caller]
fn refusal(source: &str, data: impl AsRef<[u8]>) -> String {
    outcome(source, data, &ReadOptions::default()).expect_err(source)
}

#[test]
fn a_statement_that_could_change_what_is_read_is_refused_with_its_line() {
    for (statement, words) in [
        ("call more(n)", "CALL"),
        ("if (n > 0) call more", "CALL"),
        ("equivalence (i, j)", "EQUIVALENCE"),
        ("backspace 5", "BACKSPACE"),
        ("rewind 5", "begin the file again"),
        ("close(5)", "begin the file again"),
        ("include 'sizes.h'", "INCLUDE"),
        ("namelist /in/ n", "NAMELIST"),
        ("write(text, '(i5)') n", "WRITE into TEXT"),
        ("open(5, access='direct')", "ACCESS='DIRECT'"),
        ("read(5, rec=3) m", "REC="),
        ("read(5, '(i1)', advance='no') m", "ADVANCE="),
        ("read(7,*) m", "another unit"),
        ("x = 2.5 * n", "only integers are computed"),
        ("m = 2.5", "a real is assigned"),
        ("m = nint(x)", "NINT"),
        ("m = k", "K is used before it has a value"),
        ("m = n / 0", "divided by 0"),
        ("m = 2000000000 + 2000000000", "too large for INTEGER*4"),
        ("m = 9**99", "overflows"),
        ("go to 77", "label 77"),
        ("read(5,77) m", "no FORMAT statement"),
        ("read(5,'(i)') m", "needs a width"),
        ("read(5,*) b(1)", "DIMENSION is missing"),
        ("read(5,*) z", "COMPLEX"),
        ("do 9 i = 1, 2", "no statement 9"),
        ("if (n > 0) then", "no END IF"),
        ("do i = 1, 2, 0; end do", "step of 0"),
        ("read(5,*) (m, i = 1", "parenthesis"),
        ("saved = [1, 2]", "not understood"),
        ("assign 10 to k", "not understood"),
    ] {
        let source = format!("character*9 text; complex z\nread(5,*) n\n{statement}\nread(5,*) m\n");
        assert_says(refusal(&source, "1\n2\n3\n"), &["old.f, line 3", words]);
    }
    assert_says(refusal("n = 1", ""), &["no READ"]);
    assert_says(refusal("implicit none\nread *, n", "1\n"), &["line 2", "IMPLICIT NONE"]);
    assert_says(refusal("read *, n\nend\nsubroutine more", "1\n"), &["line 3", "follows END"]);
}

#[test]
fn a_subscript_out_of_bounds_is_an_error() {
    assert_says(
        refusal("dimension k(3)\nread *, n, (k(i), i=1,n)", "4 1 2 3 4\n"),
        &["line 2", "K(4) is out of bounds", "K(1:3)", "record 1"],
    );
    assert_says(refusal("dimension k(2,2)\nread *, k(3,1)", "1\n"), &["K(3,1) is out of bounds"]);
    assert_says(refusal("dimension k(2)\nread *, i\nk(i) = 1", "0\n"), &["line 3", "K(0)"]);
    assert_says(refusal("character*3 c\nread *, c\nif (c(2:4) == 'x') stop", "abc\n"), &["C(2:4) is out of bounds"]);
}

#[test]
fn whatever_is_past_a_limit_is_refused() {
    let nested = |count: usize| format!("read *, n\nn = {}1{}", "(".repeat(count), ")".repeat(count));
    assert!(outcome(&nested(32), "1\n", &ReadOptions::default()).is_ok());
    for source in [
        "read *, n\n1 go to 1".into(),
        "1 read(5,*,end=1) n\ngo to 1".into(),
        "read(5,'(9999999(9999999(t1,i1)))') ((n, i=1,2000000000), j=1,2000000000)".into(),
        "read *, n\ndo i = 1, 2000000000\ndo j = 1, 2000000000\nend do\nend do".into(),
        "read(5,'(9999999(9000(1x),t1,i1))') (n, i=1,2000000000)".into(),
        "dimension a(100000,100000)\nread *, n".into(),
        "dimension a(70000000), b(70000000)\nread *, a(1), b(1)".into(),
        "dimension a(n,n,n,n)\nread *, n, a(1,1,1,1)".into(),
        "dimension a(*)\nread *, n, a(n)".into(),
        "character*99999 c\nread *, c".into(),
        "dimension a(1,1,1,1,1,1,1,1)\nread *, a".into(),
        nested(33),
        format!("read *, n\n{}", "do\n".repeat(33)),
        format!("read *, n{}", ", n".repeat(20_000)),
        "! long\n".repeat(200_000),
    ] {
        assert_says(refusal(&source, "2000000000 1\n").replace("to the limit", "the limit"), &["limit of"]);
    }
}

#[test]
fn a_fault_in_the_data_names_its_line_its_element_and_its_statement() {
    let message = refusal("dimension k(9)\nread(5,'(2i3)',err=9) (k(i), i=1,4)\n9 stop", "  1  2\n  3 x4\n");
    assert_says(
        message,
        &["deck, line 2, K(4): \"x4\" is not a whole number", "old.f, line 2", "2 |  3 x4\n    |   ^^^"],
    );
    assert_says(refusal("read *, i, j", "1\n"), &["line 2, J", "ends too soon"]);
    assert_says(refusal("integer*2 i\nread *, i", "40000\n"), &["too large for INTEGER*2"]);
    assert_says(refusal("read '(i3)', x", "  1\n"), &["X", "I3 where a real is needed"]);
    assert_says(refusal("read '(i3)', i", " 1J\n"), &["--overpunch yes reads it as -11"]);
    assert_says(
        refusal("character*9 f\nread '(a)', f\nread f, i", "i5\n1\n"),
        &["line 3", "\"i5\"", "must begin with ("],
    );
    assert_says(refusal("read(1) i, j", unformatted(&[vec![1, 0, 0, 0]])), &["record 1, J", "only 4 bytes"]);
    assert_says(refusal("read(1) i", "1\n"), &["no record lengths"]);
    assert_says(refusal("read *, i", unformatted(&[vec![1, 0, 0, 0]])), &["records are unformatted"]);
}
