//! Every execution of every READ.

use opnet::fortran::ProgramOptions;
use serde_json::{Value, json};

use super::outcome_with;
use crate::common::{Desk, assert_says};

const CASES: &str = "dimension w(9)\n1 read(5,*,end=9) n\ncall get(n, w)\ngo to 1\n9 end\n\
                     subroutine get(n, x)\ndimension x(n)\nread(5,*) x\nx = 2*x\nend\n";
const DECK: &str = "3\n1.50 2\n3\n1\n7\n";

#[track_caller]
fn reads(source: &str, deck: &str) -> Value {
    let mut options = ProgramOptions::default();
    options.rows = true;
    outcome_with(source, deck, &options).unwrap()["reads"].take()
}

/// The values of each row of each READ.
fn values(source: &str, deck: &str) -> Value {
    let of = |read: &Value| read["rows"].as_array().unwrap().iter().map(|row| row["values"].clone()).collect::<Value>();
    reads(source, deck).as_array().unwrap().iter().map(of).collect()
}

#[test]
fn each_case_has_its_row_with_the_values_as_they_were_read() {
    let counts = json!([{"record": 1, "values": {"N": 3}}, {"record": 4, "values": {"N": 1}}]);
    let weights = json!([{"record": 2, "values": {"X": [1.5, 2, 3]}}, {"record": 5, "values": {"X": [7]}}]);
    let expected = json!([
        {"source": "old.f", "line": 2, "routine": "MAIN", "rows": counts},
        {"source": "old.f", "line": 8, "routine": "GET", "rows": weights},
    ]);
    assert_eq!(reads(CASES, DECK), expected);
    let plain = outcome_with(CASES, DECK, &ProgramOptions::default()).unwrap();
    assert!(plain.get("reads").is_none());
    assert_says(&plain["notes"], &["only the last value", "N", "X", "--rows"]);
}

#[test]
fn a_row_has_whatever_its_statement_took() {
    for (source, deck, expected) in [
        ("dimension k(9)\nread *, k(2), m, k(1), (x, i=1,0)", "1 2 3\n", json!([[{"K": [1, 3], "M": 2, "X": []}]])),
        (
            "complex z(2)\nlogical l\nread *, z, l, n",
            "(1,2),,T /\n",
            json!([[{"Z": [[1, 2], null], "L": true, "N": null}]]),
        ),
        ("read *\nread(5,*,end=1) i, j\n1 end", "TITLE\n7\n", json!([[{}], [{"I": 7}]])),
        ("character c*9\nread '(a)', c\nread(c(3:),*) i", "N=12\n", json!([[{"C": "N=12"}], [{"I": 12}]])),
        (
            "dimension x(4)\nnamelist /a/ n, x\nread(5,a)\nread(5,a)",
            "&a n=1/\n$a x(3)=2 $end\n",
            json!([[{"N": 1}], [{"X": [null, null, 2]}]]),
        ),
        ("read(5,1) n\n1 format(6H      ,i2)", "A TOWN 7\n", json!([[{"N": 7, "(H)": "A TOWN"}]])),
        ("dimension k(2)\nread *, n\nread(5,'(<n>i2)') k", "2\n 3 4\n", json!([[{"N": 2}], [{"K": [3, 4]}]])),
    ] {
        assert_eq!(values(source, deck), expected, "{source}");
    }
}

#[test]
fn rows_are_a_folder_with_a_table_for_each_read() {
    let desk = Desk::new();
    desk.write("old.f", CASES);
    desk.write("deck", DECK);
    desk.ok("extract deck --reads old.f --rows -o tables");
    assert_eq!(desk.read("tables/1-MAIN-line-2.csv"), "record,N\n1,3\n4,1\n");
    assert_eq!(desk.read("tables/2-GET-line-8.csv"), "record,X(1),X(2),X(3)\n2,1.5,2,3\n5,7,,\n");
    desk.refuses("extract deck --reads old.f --rows -o all.csv", &["2 tables", "a folder"]);
    assert_eq!(desk.ok("extract deck --reads old.f --rows --only n --to csv"), "record,N\n1,3\n4,1\n");
    desk.refuses("extract deck --rows", &["--rows", "--reads"]);

    desk.write("old.f", "character*9 t\ncomplex z\nread *, t, z");
    desk.write("deck", "'=1,\"2' (1,2)\n");
    assert_eq!(desk.ok("extract deck --reads old.f --rows --to csv"), "record,T,Z\n1,\"'=1,\"\"2\",\"(1,2)\"\n");
}
