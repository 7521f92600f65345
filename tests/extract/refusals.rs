//! Statements that are not run, limits, and faults in the data.

use opnet::fortran::ProgramOptions;
use opnet::rdwr::ReadOptions;

use super::{outcome, outcome_with, unformatted};
use crate::common::assert_says;

#[track_caller]
fn refusal(source: &str, data: impl AsRef<[u8]>) -> String {
    outcome(source, data, &ReadOptions::default()).expect_err(source)
}

#[test]
fn a_statement_that_cannot_be_run_is_an_error_only_when_it_is_reached() {
    for (statement, words) in [
        ("call more(n)", "no source has the routine MORE"),
        ("call system('rm deck')", "a call to the system"),
        ("include 'sizes.h'", "INCLUDE finds no file"),
        ("open(5, decimal='comma')", "DECIMAL="),
        ("read(7,*) m", "--unit 7=FILE"),
        ("m = n / (n - n)", "divided by 0"),
        ("go to 77", "label 77"),
        ("read(5,77) m", "no FORMAT statement"),
        ("read(5,*) b(1)", "DIMENSION is missing"),
        ("m = text // 1", "only texts"),
        ("do i = 1, 2, 0; end do", "step of 0"),
        ("read(5,*) (m, i = 1", "parenthesis"),
        ("forall (i = 1:2) m = i", "not understood"),
    ] {
        let source = format!("character*9 text\nread(5,*) n; if (n == 1) then\n{statement}\nend if; read(5,*) m\n");
        assert_says(refusal(&source, "1\n2\n"), &["old.f, line 3", words]);
        assert_eq!(outcome(&source, "0\n2\n", &ReadOptions::default()).unwrap()["variables"]["M"], 2, "{statement}");
    }
}

#[test]
fn a_routine_that_is_unsound_as_a_whole_is_an_error_when_it_is_called() {
    for (statement, words) in [
        ("do 9 i = 1, 2", "no statement 9"),
        ("if (n > 0) then", "no END IF"),
        ("pointer (address, x)", "not understood"),
        ("common a; common /b/ c; equivalence (a, c)", "two places"),
        ("use lost", "no source has the module LOST"),
        ("data k /unknown/", "UNKNOWN is no constant"),
    ] {
        let source = format!("read *, n\nif (n == 1) call bad\nread *, m\nend\nsubroutine bad\n{statement}\nend\n");
        assert_says(refusal(&source, "1\n2\n"), &["old.f, line 6", words, "in BAD, called from old.f, line 2"]);
        assert!(outcome(&source, "0\n2\n", &ReadOptions::default()).is_ok(), "{statement}");
    }
    assert_says(refusal("n = 1", ""), &["no READ"]);
    assert_says(refusal("implicit none\nread *, n", "1\n"), &["line 2", "IMPLICIT NONE"]);
}

#[test]
fn a_subscript_past_the_real_storage_is_an_error() {
    assert_says(
        refusal("dimension k(3)\nread *, n, (k(i), i=1,n)", "4 1 2 3 4\n"),
        &["line 2", "K(4) is out of bounds", "K(1:3)"],
    );
    assert_says(refusal("dimension k(2,2)\nread *, k(1,3)", "1\n"), &["K(1,3) is out of bounds"]);
    assert_says(refusal("dimension k(2)\nread *, i\nk(i) = 1", "0\n"), &["line 3", "K(0)", "record 1", "--rows"]);
    assert_says(refusal("character*3 c\nread *, c\nif (c(2:4) == 'x') stop", "abc\n"), &["C(2:4) is out of bounds"]);
    let passed =
        |dummy: &str| format!("dimension k(3)\ncall get(k(3))\nend\nsubroutine get(l)\n{dummy}\nread *, l\nend");
    assert_says(refusal(&passed("dimension l(2)"), "1 2\n"), &["line 6", "L is out of bounds"]);
    assert_says(refusal(&passed("real*8 l"), "1\n"), &["line 6", "of a smaller type"]);
}

#[test]
fn whatever_is_past_a_limit_is_refused() {
    let nested = |count: usize| format!("read *, n\nn = {}1{}\nread *, n", "(".repeat(count), ")".repeat(count));
    assert!(outcome(&nested(64), "1\n1\n", &ReadOptions::default()).is_ok());
    let mut options = ProgramOptions::default();
    options.max_steps = Some(300_000);
    for source in [
        "read *, n\n1 go to 1".into(),
        "1 read(5,*,end=2) n\n2 rewind 5\ngo to 1".into(),
        "read(5,'(9999999(9999999(t1,i1)))') ((n, i=1,2000000000), j=1,2000000000)".into(),
        "read *, n\ndo i = 1, 2000000000\ndo j = 1, 2000000000\nend do\nend do".into(),
        "read(5,'(9999999(9000(1x),t1,i1))') (n, i=1,2000000000)".into(),
        "dimension a(100000,100000)\nread *, a".into(),
        "dimension a(300000000), b(300000000)\nread *, a(1), b(1)".into(),
        "dimension a(n,n,n,n)\nread *, n, a(1,1,1,1)".into(),
        "dimension a(*)\nread *, n, a(n)".into(),
        "real, allocatable :: a(:)\nread *, n\nallocate(a(n))".into(),
        "character*99999999 c\nread *, c".into(),
        "dimension a(1,1,1,1,1,1,1,1)\nread *, a".into(),
        "read *, n\ncall again\nend\nrecursive subroutine again\ncall again\nend".into(),
        nested(65),
        format!("read *, n\n{}", "do\n".repeat(257)),
        format!("read *, n\nn = 1{}", "+n".repeat(2001)),
        format!("read *, n{}", ", n".repeat(40_000)),
        "! a long comment\n".repeat(1_100_000),
    ] {
        assert_says(outcome_with(&source, "2000000000 1\nMORE\n", &options).expect_err(&source), &["limit of"]);
    }
}

#[test]
fn a_fault_in_the_data_names_its_line_its_element_and_its_statement() {
    let message = refusal("dimension k(9)\nread(5,'(2i3)') (k(i), i=1,4)", "  1  2\n  3 x4\n");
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
