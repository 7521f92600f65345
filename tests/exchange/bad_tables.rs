//! A bad table is refused with its file, line, column and cause.

use crate::common::{Desk, TOWN, assert_says};

const STREETS: &str = "from,to,length\nA,B,1\n";
const NODES: &str = "id,demand\nA,\nB,1\n";

#[test]
fn a_bad_arc_is_located() {
    for (row, column, cause) in [
        ("B,C,1O,", "column 3 (\"length\")", "\"1O\" is not a number"),
        ("B,C,-4,", "column 3", "negative"),
        ("B,C,NaN,", "column 3", "not a number"),
        ("B,C,#REF!,", "column 3", "not a number"),
        ("B,C,1e30,", "column 3", "too many digits"),
        ("B,C", "column 3", "empty"),
        ("Total,,12,", "column 2", "empty"),
        ("B,C,12,maybe", "column 4", "not yes, no"),
        ("B,C,12,150%", "column 4", "not yes, no"),
        ("B,C,12,5,yes", "column 5", "under no header"),
        ("B,\"C,12,\nC,D,1,", "column 2", "not closed"),
    ] {
        let desk = Desk::with_tables(format!("Title\r\nfrom,to,length,duct\r\nA,B,1,\r\n\r\n{row}\r\n"), NODES);
        assert_says(desk.network().unwrap_err(), &["streets.csv", "line 5", column, cause]);
    }
}

#[test]
fn a_bad_node_is_located() {
    for (row, column, cause) in [
        ("A,2,,,,", "column 1", "on line 2 already"),
        (",2,,,,", "column 1", "empty"),
        ("b,2,,,,", "column 1", "no arc reaches it; the arc list has \"B\""),
        ("B,many,,,,", "column 2", "not a number"),
        ("B,1,5,,,", "column 4", "unlike its pair"),
        ("B,1,5,95,,", "column 4", "degrees"),
        ("B,1,inf,5,,", "column 3", "not a coordinate"),
        ("B,1,,,perhaps,", "column 5", "not required, forbidden or optional"),
        ("B,1,,,,maybe", "column 6", "neither yes nor no"),
    ] {
        let desk = Desk::with_tables(STREETS, format!("id,demand,lon,lat,site,centre\nA,,,,,yes\n{row}\n"));
        assert_says(desk.network().unwrap_err(), &["nodes.csv", "line 3", column, cause]);
    }
}

#[test]
fn a_bad_header_names_what_it_lacks() {
    for (streets, nodes, parts) in [
        ("", NODES, ["streets.csv", "empty"]),
        ("from,to,width\nA,B,1\n", NODES, ["no column is called \"length\"", "\"width\""]),
        ("from,to,length,distance\nA,B,1,2\n", NODES, ["could both be \"length\"", "column 4"]),
        (STREETS, "id,people\nB,1\n", ["nodes.csv", "no column is called \"demand\""]),
        (STREETS, "id,demand,x\nB,1,2\n", ["nodes.csv", "no column is called \"y\""]),
        (STREETS, "demand,site,centre\n1,required,no\n", ["line 1", "no column is called \"id\""]),
        (STREETS, "id,demand,centre\nZ,,yes\n", ["line 2", "is the centre, but no arc reaches it"]),
        ("WKT,name\n\"LINESTRING (0 0,1 1)\",A\n", NODES, ["nodes.csv", "no column is called \"lon\""]),
        ("here,there,length\nA,B,1\n", NODES, ["line 1", "no column is called \"from\""]),
        (NODES, STREETS, ["this is a node table", "--nodes-file"]),
    ] {
        assert_says(Desk::with_tables(streets, nodes).network().unwrap_err(), &parts);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_what_to_do() {
    for (start, advice) in [
        (&b"PK\x03\x04\x14\0\x06\0"[..], "as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "as CSV"),
        (b"fgb\x03fgb\0", "ogr2ogr"),
        (b"<?xml version='1.0'?><gpx>", "GPX"),
        (b"\xff\xe0\x04o5m2", "osmium"),
        (br#"{"version": 0.6, "osm3s": {}, "elements": []}"#, "Overpass"),
        (b"\x1f\x8b\x08\0", "gzip"),
    ] {
        assert_says(Desk::with_tables(start, NODES).network().unwrap_err(), &["streets.csv", advice]);
        assert_says(Desk::with_tables(STREETS, start).network().unwrap_err(), &["nodes.csv", advice]);
    }
}

#[test]
fn every_command_refuses_a_bad_row_and_writes_nothing() {
    let desk = Desk::with_tables("from,to,length\nA,B,ten\n", NODES);
    for command in
        ["run _ -o out", "design _ -o out", "convert _ out/a.json", "plot _ -o out/a.svg", "sweep _ -o out/a"]
    {
        assert_says(desk.refusal(&command.replace('_', TOWN)), &["streets.csv", "line 2", "column 3"]);
        assert!(!desk.path("out").exists(), "{command}");
    }
}

#[test]
fn a_damaged_table_is_refused_or_is_a_valid_network() {
    let (desk, mut random) = (Desk::with_town(), fastrand::Rng::with_seed(6));
    let tables = ["streets.csv", "nodes.csv"].map(|name| (name, desk.read(name).into_bytes()));
    let mut refused = 0;
    for round in 0..400 {
        let (name, clean) = &tables[round % 2];
        let mut bytes = clean.clone();
        for _ in 0..random.usize(1..4) {
            let span = if random.bool() { 80 } else { bytes.len() };
            bytes[random.usize(..span)] = *random.choice(b",;\"\r\n\t\0 .-e9'#\xe7\xff").unwrap();
        }
        bytes.truncate(if round % 5 == 0 { random.usize(..bytes.len()) } else { bytes.len() });
        desk.write(name, bytes);
        match desk.network() {
            Ok(network) => network.problem.validate().unwrap(),
            Err(error) => {
                assert_says(error, &[".csv"]);
                refused += 1;
            }
        }
        desk.write(name, clean);
    }
    assert!(refused > 100, "{refused}");
}
