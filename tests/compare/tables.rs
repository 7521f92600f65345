//! JSON by key, and CSV by column.

use serde_json::json;

use super::{compared, count};
use crate::common::{Desk, assert_says};

#[test]
fn json_is_compared_by_key() {
    for (a, b, flags, expected) in [
        (r#"{"x": [1.0, 2], "n": "é"}"#, "{\"n\":\"\\u00e9\",\n\"x\":[1,2e0]}", "", 0),
        (r#"{"x": [1.0, 2.0], "n": 3}"#, r#"{"n": 3, "x": [1.0001, 2.5]}"#, "--rtol 1e-3", 1),
        (r#"{"n": 100000}"#, r#"{"n": 100001}"#, "--rtol 1e-3", 1),
        (r#"{"n": 12345678901234567890123}"#, r#"{"n": 12345678901234567890124}"#, "", 1),
        (r#"{"n": "1.0"}"#, r#"{"n": "1.00"}"#, "", 1),
        (r#"{"n": "1"}"#, r#"{"n": 1}"#, "", 1),
        (r#"{"a": {"b": [1, 2]}, "c": null}"#, r#"{"d": {"b": [1, 2]}}"#, "", 3),
        ("[1, 2, 3, 4, 5]", "[1, 9, 2, 3, 4, 5]", "", 1),
        (r#"{"x": NaN, "y": -Infinity, "z": "NaN is"}"#, r#"{"z": "NaN is", "y": 1e999, "x": NaN}"#, "--atol 1e300", 1),
        (r#"{"run": {"seconds": 1.5}, "n": 1}"#, r#"{"run": {"seconds": 9}, "n": 1}"#, "--ignore seconds$", 0),
        (r#"{"a": 1, "a": 2}"#, r#"{"a": 3, "a": 2}"#, "", 1),
        (&("[".repeat(9_000) + &"]".repeat(9_000)), &("[".repeat(9_000) + "1" + &"]".repeat(9_000)), "", 1),
    ] {
        assert_eq!(count("json", a, b, flags), expected, "{a:.80} {b:.80}");
    }
    assert_eq!(count("out", r#"{"a": 1, "b": 2}"#, r#"{"b": 2, "a": 1}"#, ""), 0);
    let desk = Desk::holding(&[
        ("a.json", r#"{"x": {"y": [1, 2.0]}}"#),
        ("b.json", r#"{"x": {"y": [1, 2.5]}}"#),
        ("c.json", "{1"),
    ]);
    let difference = &compared(&desk, "a.json b.json")["differences"][0];
    assert_eq!(
        [&difference["field"], &difference["b"], &difference["absolute"]],
        [&json!("x.y[1]"), &json!("2.5"), &json!(0.5)]
    );
    assert_says(desk.expect(1, "diff a.json c.json"), &["B is not JSON", "compared as text"]);
}

#[test]
fn csv_is_compared_by_column() {
    const TABLE: &str = "id,name,cost\n1,\"Mill, upper\",2.50\n2,Quay,1e3\n007,\"two\nlines\",\n";
    for (other, flags, expected) in [
        ("cost;id;name\r\n2,5;1;Mill, upper\r\n1000;2;Quay\r\n;007;\"two\nlines\"\r\n", "", 0),
        (&TABLE.replace("2.50", "2.501"), "--rtol 1e-3", 0),
        (&TABLE.replace("2.50", "2.501"), "", 1),
        (&TABLE.replace("007", ",,\n007"), "", 0),
        (&TABLE.replace("007", "7"), "", 1),
        (&TABLE.replace("2,Quay", "3,Quay"), "--rtol 1", 1),
        (&TABLE.replace("2,Quay", "5,New,0\n2,Quay"), "", 1),
        (&TABLE.replace("cost", "price").replace("1e3", "9"), "", 2),
        (&TABLE.replace("1e3", "1e3,more"), "", 1),
        (&TABLE.replace("1e3", "9"), "--ignore ^cost$", 0),
        (&TABLE.replace("1e3", "9"), "--ignore Quay", 0),
        ("id,name\n1,\"Mill, upper\"\n2,Quay\n007,\"two\nlines\"\n", "", 1),
    ] {
        assert_eq!(count("csv", TABLE, other, flags), expected, "{other}");
    }
    assert_eq!(count("csv", "1.0,2.0\n3,4\n", "1,2.001\n3,4\n", "--atol 0.01"), 0);
    assert_eq!(count("csv", "", "a,b\n1,2\n", ""), 2);
    let desk = Desk::holding(&[("a.csv", TABLE), ("b.csv", &TABLE.replace("2,Quay,1e3", "\n2,Quay,999"))]);
    assert_says(desk.expect(1, "diff a.csv b.csv"), &["b.csv, cost, line 3 (in B, 4): 1e3 in A, 999 in B"]);
}
