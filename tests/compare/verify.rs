//! Stored cases: running them again, and renewing them.

use std::fs;

use serde_json::{Value, json};

use crate::common::{Desk, TOWN, assert_says, in_project};

fn with_golden(desk: &Desk, case: &str, to: &str) {
    for entry in fs::read_dir(in_project("golden").join(case)).unwrap().map(Result::unwrap) {
        desk.write(&format!("{to}/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
}

/// Each file of a folder, with its bytes.
fn contents(desk: &Desk, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(desk.path(folder)).unwrap().map(Result::unwrap);
    let mut all: Vec<_> =
        entries.map(|it| (it.file_name().display().to_string(), fs::read(it.path()).unwrap())).collect();
    all.sort();
    all
}

#[track_caller]
fn statuses(desk: &Desk, status: i32, flags: &str) -> Value {
    let found: Value = serde_json::from_str(&desk.expect(status, &format!("verify cases --json {flags}"))).unwrap();
    found["cases"].as_array().unwrap().iter().map(|case| case["status"].clone()).collect()
}

#[test]
fn blessing_restores_the_bytes_and_keeps_the_checksums() {
    let desk = Desk::new();
    with_golden(&desk, "table-4.11/test-4", "cases/big");
    with_golden(&desk, "table-4.9/test-3", "cases/small/one");
    desk.write("cases/big/README", "mine");
    let before = [contents(&desk, "cases/big"), contents(&desk, "cases/small/one")];
    assert_says(
        desk.ok("verify cases"),
        &["passed  big: No differences in 7 files.", "passed  small/one", "2 cases: 2 passed."],
    );

    desk.write("cases/big/SHA256SUMS", "0".repeat(64) + &desk.read("cases/big/SHA256SUMS")[64..]);
    desk.set_field("cases/small/one/PRSOLUT", 5, 3, "4");
    desk.write("cases/small/one/PRGRAPH", "garbage");
    fs::remove_file(desk.path("cases/small/one/PRSFCFL")).unwrap();
    let lines =
        ["PRGRAPH, SHA-256", "PRDRES(3): 4 in A, 2 in B", "PRGRAPH: damaged in A", "PRSFCFL: absent in A", "2 failed"];
    let report = desk.expect(1, "verify cases");
    assert_says(&report, &lines);
    assert_eq!(desk.expect(1, "verify cases --threads 1"), report);
    assert_eq!(statuses(&desk, 0, "--bless"), json!(["renewed", "renewed"]));
    assert!([contents(&desk, "cases/big"), contents(&desk, "cases/small/one")] == before);
}

#[test]
fn one_case_that_cannot_be_run_stops_all_renewal_and_no_other_case() {
    let desk = Desk::holding(&[("cases/a<&\"/PROBLEM", "nonsense\x01")]);
    with_golden(&desk, "table-4.8/test-1", "cases/changed");
    with_golden(&desk, "table-4.8/test-1", "cases/same");
    desk.copy("cases/same/PRGRPHC", "cases/changed/PRGRAPH");
    let before = contents(&desk, "cases/changed");
    assert_eq!(statuses(&desk, 2, "--bless --junit out.xml"), json!(["error", "failed", "passed"]));
    assert!(contents(&desk, "cases/changed") == before);

    let xml = desk.read("out.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let tests = document.descendants().filter(|node| node.has_tag_name("testcase"));
    let tests: Vec<_> =
        tests.map(|it| (it.attribute("name").unwrap(), it.first_element_child().unwrap().tag_name().name())).collect();
    assert_eq!(tests, [("a<&\"", "error"), ("changed", "failure"), ("same", "system-out")]);
    assert_says(&xml, &[r#"tests="3" failures="1" errors="1""#, "PRGRAPH, DIJ"]);
    desk.refuses("verify cases --junit cases/same/PRSOLUT", &["PRSOLUT"]);
    desk.refuses("verify cases --exclude *", &["no case"]);
    desk.refuses("verify nowhere", &["nowhere"]);
}

#[test]
fn a_design_is_made_again_from_the_settings_beside_it() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out cases/saved"));
    desk.write("line.csv", "from,to,length\nA,B,2.5\n");
    desk.write("homes.csv", "id,demand\nA,0\nB,5\n");
    desk.ok("run line.csv --nodes-file homes.csv --cent A --nmed 1 --out cases/thesis");
    desk.copy("nodes.csv", "cases/own/customers.csv");
    desk.write(
        "cases/own/settings.toml",
        "input = '../../streets.csv'\nnodes-file = 'customers.csv'\nplot = 'map.svg'",
    );
    desk.write(
        "cases/apart/settings.toml",
        "input = '../../streets.csv'\nnodes-file = '../../nodes.csv'\nout = 'plan'",
    );
    desk.ok("design --settings cases/apart/settings.toml");
    assert_eq!(statuses(&desk, 0, "--bless"), json!(["passed", "renewed", "passed", "passed"]));
    assert_eq!(desk.read("cases/own/customers.csv"), desk.read("nodes.csv"));
    assert!(desk.path("cases/own/design.customers.csv").exists() && desk.path("cases/own/map.svg").exists());
    assert_says(desk.ok("verify cases"), &["4 passed", "Not compared: bill.xlsx, customers.csv"]);

    desk.write("cases/saved/settings.toml", desk.read("cases/saved/settings.toml") + "nmed = 2\n");
    let settings = desk.read("cases/saved/settings.toml");
    assert_says(desk.expect(1, "verify cases/saved"), &["failed  .:", "Concentrators closed in B"]);
    desk.ok("verify cases/saved --bless");
    desk.ok("verify cases");
    assert_eq!(desk.read("cases/saved/settings.toml"), settings);
}

#[test]
fn a_search_that_was_cut_short_has_its_design_checked() {
    let desk = Desk::new();
    desk.ok("generate --nodes 400 --arcs 900 --demands 200 --nmed 9 -o net");
    assert_eq!(desk.json("design net --time-limit 0 --out cases/cut")["status"], "time_limit");
    assert_says(
        desk.ok("verify cases"),
        &["checked cut: a time limit cut its search, so it cannot be repeated", "is valid"],
    );
    let mut design: Value = serde_json::from_str(&desk.read("cases/cut/design.json")).unwrap();
    design["links"].as_array_mut().unwrap().pop();
    desk.write("cases/cut/design.json", design.to_string());
    assert_says(desk.expect(1, "verify cases"), &["not valid"]);
    assert_eq!(statuses(&desk, 0, "--bless"), json!(["renewed"]));
    assert_eq!(statuses(&desk, 0, ""), json!(["checked"]));
}

#[test]
fn an_extraction_has_its_own_tolerances_wherever_it_is_run_from() {
    let desk = Desk::holding(&[
        ("cases/old.f90", "read *, x\nprint *, 'TWICE', 2*x"),
        ("cases/deck", "1.5 unread\n"),
        ("cases/listing/settings.toml", "input = '../deck'\nreads = '../old.f90'\nlisting = 'out.lst'\nrtol = 1e-2"),
        ("cases/listing/out.lst", " TWICE 0.3001D+01\n"),
        ("cases/rows/settings.toml", "input = '../deck'\nreads = '../old.f90'\nrows = true\nout = 'tables/'"),
        ("cases/values/settings.toml", "input = '../deck'\nreads = '../old.f90'\nrows = true"),
    ]);
    assert_eq!(statuses(&desk, 1, ""), json!(["passed", "failed", "failed"]));
    assert!(!desk.path("cases/rows/tables").exists());
    assert_eq!(statuses(&desk, 0, "--bless"), json!(["passed", "renewed", "renewed"]));
    assert_eq!(desk.read("cases/listing/out.lst"), " TWICE 0.3001D+01\n");
    assert!(desk.command("verify .").current_dir(desk.path("cases/values")).status().unwrap().success());
    assert_eq!(statuses(&desk, 1, "--rtol 1e-6"), json!(["failed", "passed", "passed"]));

    desk.write("cases/rows/tables/stale.csv", "x\n");
    assert_says(desk.expect(1, "verify cases --bless"), &["remove what is no longer made: stale.csv"]);
    desk.write("cases/rows/settings.toml", "input = '../deck'\nreads = '../old.f90'\nout = '../../outside.json'");
    desk.refuses("verify cases --bless", &["outside"]);
    desk.write("cases/rows/settings.toml", "input = '../deck'\nreads = '../old.f90'\nout = '../deck'");
    desk.refuses("verify cases --bless", &["deck"]);
}
