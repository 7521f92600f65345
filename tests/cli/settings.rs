//! Settings files, the plain names of the parameters, and the settings that a design's folder keeps.

use crate::common::{Desk, TOWN, assert_says};

const TOWN_KEYS: &str = "input = '../streets.csv'\nnodes-file = '../nodes.csv'\n";

#[test]
fn keys_are_flags_and_paths_are_relative_to_the_file() {
    let desk = Desk::with_town();
    desk.write(
        "job/a.toml",
        format!("{TOWN_KEYS}nmed = 2\nlocal-fixed = 1_000.10\ngap = '0%'\nout = 'plan'\njson = true"),
    );
    assert_eq!(
        desk.ok("design --settings job/a.toml"),
        desk.ok(&format!("design {TOWN} --nmed 2 --locfix 1000.1 --json"))
    );
    assert!(desk.path("job/plan/design.json").exists());

    let overridden = desk.ok("design --settings job/a.toml --max-concentrators 1 --locfix 3 --out mine");
    assert_eq!(overridden, desk.ok(&format!("design {TOWN} --nmed 1 --locfix 3 --json")));
    assert!(desk.path("mine/design.json").exists());
}

#[test]
fn the_plain_names_mean_what_those_of_1991_do() {
    let desk = Desk::with_network(5);
    let plain = "--max-concentrators 2 --local-fixed 3 --local-variable 4 --interconnect-fixed 5 --interconnect-variable 6 --site-cost 7";
    for command in ["design net", "sweep net", "generate --nodes 9 --arcs 12 --demands 3"] {
        let usual =
            desk.ok(&format!("{command} --cent 2 --nmed 2 --locfix 3 --locvar 4 --intfix 5 --intvar 6 --cstins 7"));
        for centre in ["--centre", "--center"] {
            assert_eq!(desk.ok(&format!("{command} {centre} 2 {plain}")), usual);
        }
    }
}

#[test]
fn lists_and_pairs_may_be_typed_in_several_ways() {
    let desk = Desk::with_network(5);
    let expected = desk.ok("design net --nmed 3 --size 9:10 --size 90:15.5");
    for sizes in ["['9:10', '90:15.5']", "[[9, 10], [90, 15.5]]", "{9 = 10, 90 = 15.5}"] {
        desk.write("a.toml", format!("\u{feff}input = 'net'\r\nnmed = 3\r\nsize = {sizes}\r\n"));
        assert_eq!(desk.ok("design --settings a.toml"), expected, "{sizes}");
    }
    desk.write("a.toml", "input = 'net'\nnmed = [1, '2..3']\nmethod = 'both'");
    assert_eq!(desk.ok("sweep --settings a.toml"), desk.ok("sweep net --nmed 1..3 --method both"));
}

#[test]
fn a_fault_names_its_line_its_key_and_its_cause() {
    let desk = Desk::with_network(5);
    for (line, words) in [
        ("max_drop = 5", &["a.toml, line 2, max_drop: there is no such setting", "nearest is \"max-drop\""][..]),
        ("NMED = 5", &["nearest is \"nmed\""]),
        ("max-concentrator = 5", &["nearest is \"max-concentrators\""]),
        ("settings = 'b.toml'", &["line 2, settings"]),
        ("nmed = 1.5", &["line 2, nmed", "not a whole number"]),
        ("nmed = [1, 2]", &["line 2, nmed: it takes one value"]),
        ("nmed = 1\nmax-concentrators = 2", &["line 3", "the same setting as nmed"]),
        ("snap = 'near'", &["line 2, snap", "edge, vertex"]),
        ("reach = 1991-01-01", &["line 2, reach: expected text"]),
        ("nodes-file = \"C:\\maps\\a.csv\"", &["line 2, TOML", "single quotes"]),
        ("plot = 'a.toml'", &["will not be overwritten"]),
    ] {
        desk.write("a.toml", format!("input = 'net'\n{line}\n"));
        desk.refuses("design --settings a.toml", words);
    }
    desk.write("a.toml", "nmed = 1");
    desk.refuses("design --settings a.toml", &["input", "must be given"]);
    desk.refuses("design --settings absent.toml", &["absent.toml"]);
}

#[test]
fn one_file_serves_several_commands() {
    let desk = Desk::with_town();
    desk.write("job/a.toml", format!("{TOWN_KEYS}nmed = 2\ntime-limit = 30"));
    desk.ok("design --settings job/a.toml --out plan");
    assert_says(desk.notes("check --settings job/a.toml plan"), &["a.toml: not used here: time-limit"]);
    assert_eq!(desk.ok("plot --settings job/a.toml plan"), desk.ok(&format!("plot {TOWN} plan")));
    assert_eq!(
        desk.ok("convert --settings job/a.toml - --to json"),
        desk.ok(&format!("convert {TOWN} - --to json --nmed 2"))
    );
}

#[test]
fn the_saved_settings_repeat_the_run_wherever_the_tree_is_moved() {
    let (desk, moved) = (Desk::with_town(), Desk::new());
    let design =
        desk.ok(&format!("design {TOWN} --cent auto --nmed 2 --locvar 0.125 --threads 1 --out deep/plan --json"));
    assert!(!desk.read("deep/plan/settings.toml").contains("threads"));
    ["streets.csv", "nodes.csv", "deep/plan/settings.toml"].iter().for_each(|name| moved.write(name, desk.read(name)));
    assert_eq!(moved.ok("design --settings deep/plan/settings.toml --out deep/again --json"), design);
    assert_eq!(moved.read("deep/again/settings.toml"), desk.read("deep/plan/settings.toml"));
}

#[test]
fn a_settings_file_that_is_an_input_or_is_not_ours_is_kept() {
    let desk = Desk::with_network(5);
    desk.ok("design net --nmed 2 --out plan");
    let saved = desk.read("plan/settings.toml");
    assert_eq!(desk.notes("design --settings plan/settings.toml --out plan"), "");
    assert_says(desk.notes("design --settings plan/settings.toml --nmed 1 --out plan"), &["design.settings.toml"]);
    assert_eq!(desk.read("plan/settings.toml"), saved);
    assert_says(desk.read("plan/design.settings.toml"), &["nmed = 1"]);

    desk.write("settings.toml", "theme = 'dark'");
    desk.ok("design net --out .");
    desk.ok("check net design.json");
    assert_eq!(desk.read("settings.toml"), "theme = 'dark'");
}

#[test]
fn a_copy_of_the_network_is_not_given_the_old_node_table() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out plan"));
    assert_says(desk.notes("check ./streets.csv plan"), &["--nodes-file plan/../nodes.csv"]);
    desk.copy("streets.csv", "new/streets.csv");
    desk.write("new/streets.nodes.csv", "id,demand\nExchange,5\n");
    assert!(!desk.run_with_input("check new/streets.csv plan", "").err.contains("settings.toml"));
}

#[test]
#[cfg(feature = "maps")]
fn check_and_plot_read_a_map_as_its_design_did() {
    let desk = Desk::new();
    desk.write("v.osm", std::fs::read(crate::common::in_project("examples/village/village.osm")).unwrap());
    let design = desk.json("design v.osm --nmed 3 --locvar 1 --max-drop 14 --out plan");
    assert_ne!(design["unserved"], serde_json::json!([]));
    for solution in ["plan", "plan/design.json", "plan/design.csv", "plan/PRSOLUT"] {
        assert_eq!(desk.json(&format!("check v.osm {solution}"))["cost"], design["cost"]);
    }
    assert_says(desk.notes("check v.osm plan"), &["taken from plan/settings.toml: --max-drop 14"]);
    assert_eq!(desk.ok("plot v.osm plan"), desk.ok("plot v.osm plan --max-drop 14"));
    desk.expect(1, "check v.osm plan --max-drop 1000");

    // Neither another form of the network nor a later run is held to them.
    desk.ok("convert v.osm v.json --max-drop 14 --nmed 3 --locvar 1");
    desk.ok("check v.json plan");
    assert_says(desk.notes("run v.osm --nmed 3 --out plan"), &["earlier run", "settings.toml"]);
    assert!(!desk.notes("check v.osm plan").contains("settings.toml"));
}
