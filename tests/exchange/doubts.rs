//! The warnings about inputs that are well formed but implausible, and columns that are not what their names say.

use serde_json::json;

use crate::common::{Desk, assert_says};

const STREET: &str = "wkt\n\"SRID=25832;LINESTRING (500000 5500000, 500900 5500000)\"\n";
const HOMES: &str = "id,x,y\na,500100,5500010\nb,500200,5500010\nc,500300,5500010\nd,500400,5500010\n";

#[test]
fn both_solvers_warn_of_twins_and_strays() {
    for (more, words) in [
        ("", ""),
        ("e,500400.01,5500010\n", "warning: 1 customer at the same place as another, such as \"e\" and \"d\""),
        ("e,509000,5500010\n", "warning: 1 point far from all the others"),
    ] {
        let desk = Desk::holding(&[("street.csv", STREET), ("homes.csv", &format!("{HOMES}{more}"))]);
        for command in ["design street.csv --nodes-file homes.csv", "locate homes.csv --nmed 1 --crs EPSG:25832"] {
            let notes = desk.notes(command);
            assert!(notes.contains(words) && notes.contains("warning") != words.is_empty(), "{command}: {notes}");
        }
    }
}

#[test]
fn a_filter_or_a_piece_that_keeps_little_is_named() {
    let line = |at: u32| format!("\"LINESTRING (500000 {0}, 500900 {0})\",{1}\n", 5_500_000 + 50 * at, at.min(1));
    let streets = format!("wkt,kind\n{}", (0..5).map(line).collect::<String>());
    let desk = Desk::holding(&[("streets.csv", &streets), ("homes.csv", HOMES)]);
    let notes = |flags: &str| desk.notes(&format!("design streets.csv --nodes-file homes.csv {flags}"));
    assert_says(notes("--where kind=0"), &["warning: only a small part of the streets is left by --where: 1 of 5"]);
    assert_says(notes("--skip-islands"), &["warning: the largest connected piece", "20%"]);
    assert!(!notes("").contains("warning"));
}

#[test]
fn directions_that_are_lost_are_named() {
    let nodes = ("nodes.csv", "id,demand\nA,0\nB,0\nC,1\n");
    for (back, is_directed) in [("", false), ("B,A,1\nC,B,2\n", false), ("B,A,1\nC,B,9\n", true)] {
        let desk = Desk::holding(&[("arcs.csv", &format!("from,to,length\nA,B,1\nB,C,2\n{back}")), nodes]);
        assert_eq!(desk.notes("design arcs.csv --nodes-file nodes.csv").contains("undirected"), is_directed);
    }
    for kind in ["directed", "undirected"] {
        let edge = r#"<edge source="A" target="B"><data key="l">1</data></edge>"#;
        let graph =
            format!(r#"<graphml><key id="l" attr.name="length"/><graph edgedefault="{kind}">{edge}</graph></graphml>"#);
        let notes = Desk::holding(&[("town.graphml", &graph)]).notes("design town.graphml");
        assert_eq!(notes.contains("warning: it looks directed"), kind == "directed");
    }
}

#[test]
fn ids_are_unique_and_cannot_forge_a_line() {
    let homes = "name,x,y\n\"Shop\u{1b}[2J\",500100,5500010\nShop,500200,5500010\nShop,500300,5500010\n";
    let desk = Desk::holding(&[("street.csv", STREET), ("homes.csv", homes)]);
    let design = desk.json("design street.csv --nodes-file homes.csv");
    assert_eq!([1, 2].map(|at| &design["assignment"][at]["id"]), [&json!("Shop"), &json!("Shop#3")]);
    for command in ["design", "design --nmed 3 --cent auto", "locate --nmed 3", "run --nmed 3 --out run"] {
        let outcome = desk.outcome(0, &format!("{command} street.csv --nodes-file homes.csv"), "");
        assert!(!(outcome.out + &outcome.err).contains('\u{1b}'), "{command}");
    }
}

#[test]
fn a_trench_or_capacity_column_of_words_gets_a_note() {
    let with = |trenches: [&str; 2], capacities: [&str; 2]| {
        let arcs = format!("from,to,length,trench\nA,B,1,{}\nB,C,2,{}\n", trenches[0], trenches[1]);
        let nodes = format!("id,demand,capacity\nA,0,{}\nC,1,{}\n", capacities[0], capacities[1]);
        Desk::holding(&[("town.csv", &arcs), ("town.nodes.csv", &nodes)])
    };
    let desk = with(["soft", "0.6 x 0.3"], ["", "high"]);
    assert_says(desk.notes("design town.csv"), &["\"trench\" holds no numbers", "\"capacity\" holds no numbers"]);
    assert_eq!(desk.json("design town.csv")["cost"], 3);
    with(["soft", "4"], ["", ""]).refuses("design town.csv", &["line 2", "\"soft\" is not a number"]);
    with(["", ""], ["4", "high"]).refuses("design town.csv", &["line 3", "\"high\" is not a number"]);

    let layer = STREET.replace("wkt", "trench,wkt").replace("\"SRID", "rock,\"SRID");
    let desk = Desk::holding(&[("street.csv", &layer), ("homes.csv", HOMES)]);
    assert_says(desk.notes("design street.csv --nodes-file homes.csv"), &["\"trench\" holds no numbers"]);
}

#[test]
fn check_says_why_a_design_for_another_reading_does_not_fit() {
    let streets = |layer: &str| {
        format!(
            "wkt,layer\n\"LINESTRING (0 0,100 0,200 0,200 100,100 100)\",\n\"LINESTRING (100 -50,100 0,100 100)\",{layer}\n"
        )
    };
    let desk = Desk::holding(&[("streets.csv", &streets("")), ("ends.csv", "x,y\n0,0\n100,100\n")]);
    desk.ok("design streets.csv --nodes-file ends.csv --out plan");
    desk.write("streets.csv", streets("1"));
    let outcome = desk.outcome(1, "check streets.csv plan --nodes-file ends.csv", "");
    assert_says(outcome.err, &["it no longer fits and must be made again: no junction is made at 1 crossing"]);
}
