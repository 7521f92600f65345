//! `opnet diff` on the eight files.

use std::fs;

use serde_json::{Value, json};

use crate::common::{Desk, assert_says, in_project};

fn two_runs() -> Desk {
    let scratch = Desk::with_network(5);
    scratch.ok("run net --out a");
    scratch.ok("run net --out b");
    scratch
}

#[test]
fn time_and_layout_do_not_count() {
    let scratch = two_runs();
    scratch.set_field("a/PRSOLUT", 3, 1, "12.50");
    scratch.ok("run net --out b --layout wide");
    assert_eq!(scratch.json("diff a b")["same"], true);
    assert_eq!(scratch.ok("diff a/PRSOLUT b"), "No differences in 1 file.\n");
}

#[test]
fn a_difference_is_named_with_both_values() {
    let scratch = two_runs();
    scratch.set_field("b/PRSOLUT", 5, 3, "4");
    scratch.set_field("b/PRGRAPH", 3, 3, "6");
    let lines =
        ["PRSOLUT, NET 2, PRDRES(3): 2 in A, 4 in B", "PRGRAPH, DIJ(1,3): no arc in A, 6 in B", "2 differences"];
    assert_says(scratch.expect(1, "diff a b"), &lines);
    let report: Value = serde_json::from_str(&scratch.expect(1, "diff a/PRSOLUT b/PRSOLUT --json")).unwrap();
    let expected = json!([{"file": "PRSOLUT", "net": 2, "field": "PRDRES", "index": [3], "a": 2, "b": 4}]);
    assert_eq!(report["differences"], expected);
}

#[test]
fn missing_files_and_sub_networks_are_differences() {
    let scratch = two_runs();
    scratch.ok("run net --out b --nmed 2");
    fs::remove_file(scratch.path("a/PRFCPME")).unwrap();
    let lines = ["PRFCPME: absent in A, present in B", "PRSOLUT, NET 3: present in A, absent in B"];
    assert_says(scratch.expect(1, "diff a b --all"), &lines);
    scratch.refuses("diff a/PRSOLUT b/PROBLEM", &["cannot be compared"]);
    scratch.refuses("diff a nowhere", &["nowhere"]);
    fs::create_dir(scratch.path("empty")).unwrap();
    scratch.refuses("diff a empty", &["none of the eight files"]);
}

#[test]
fn checksums_stand_in_for_big_files_whatever_the_time_and_layout() {
    let scratch = Desk::with_network(7);
    for entry in fs::read_dir(in_project("golden/table-4.11/test-4")).unwrap().map(Result::unwrap) {
        scratch.write(&format!("golden/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    scratch.ok("run net --layout wide");
    scratch.ok("diff golden opnet-out");
    scratch.ok("run net");
    scratch.set_field("opnet-out/PRFCPME", scratch.read("opnet-out/PRFCPME").lines().count(), 1, "3.25");
    scratch.set_field("opnet-out/PRGRPHC", 40, 1, "1");
    assert_says(scratch.expect(1, "diff golden opnet-out"), &["PRGRPHC, SHA-256", "1 difference "]);
}
