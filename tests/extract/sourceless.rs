//! Decks with no program: a FORMAT, NAMELIST groups, and the markers of missing values.

use serde_json::{Value, json};

use crate::common::{Desk, assert_says, tapes};

const STATIONS: &str = "AB 1 12  105-20.5\nCD    3  ---   75\n";
const BY_FORMAT: &str = "--format (A4,I3,2F5.1) --missing=---";

fn values(found: &Value, read: usize) -> Vec<Value> {
    found["reads"][read]["rows"].as_array().unwrap().iter().map(|row| row["values"].clone()).collect()
}

#[test]
fn a_format_makes_a_row_of_every_record() {
    let desk = Desk::holding(&[("table", STATIONS), ("headed", &format!("A TITLE\n{STATIONS}")), ("empty", "")]);
    let found = desk.json(&format!("extract table {BY_FORMAT} --names id,n,x,\"y\""));
    let rows = [
        json!({"id": "AB 1", "n": 12, "x": 10.5, "\"y\"": -20.5}),
        json!({"id": "CD", "n": 3, "x": null, "\"y\"": 7.5}),
    ];
    assert_eq!((values(&found, 0), &found["records_read"]), (rows.into(), &json!(2)));
    let table = desk.ok(&format!("extract headed {BY_FORMAT} --header 1 --names =ID,N,P(2) --to csv"));
    assert_eq!(table, "record,'=ID,N,P(1),P(2)\n2,AB 1,12,10.5,-20.5\n3,CD,3,,7.5\n");
    assert_eq!(desk.ok(&format!("extract table {BY_FORMAT} --only v2 --to csv")), "record,V2\n1,12\n2,3\n");
    assert_eq!(desk.ok("extract empty --format 2I5 --to csv"), "record,V1,V2\n");
    assert_eq!(values(&desk.json("extract empty --format 2I5"), 0), [] as [Value; 0]);
    desk.write("list", "1,2.5\n3\n4\n");
    assert_eq!(desk.ok("extract list --format * --names A,B --to csv"), "record,A,B\n1,1,2.5\n2,3,4\n");

    desk.refuses("extract table --format (A4,I3,2F5.1) --names ID,N,X,Y", &["table, line 2, X", "---"]);
    desk.refuses("extract table --format (A4,I3,2F5.1) --names A,B(2)", &["--names", "several types"]);
    desk.refuses("extract table --format (A4,I3 --names A,B", &["--format", "parenthesis"]);
    desk.refuses("extract table --names A", &["--format"]);
    desk.refuses("extract table --format I3 --entry A", &["--reads"]);
    desk.refuses("extract table --format A4 -o rows.npz", &["npz"]);
}

#[test]
fn a_long_table_is_written_as_it_is_read() {
    let lines: String = (0..20_000).map(|row| format!("{row:6}{:6}\n", row % 77)).collect();
    let desk = Desk::holding(&[("table", &lines)]);
    let rows = values(&desk.json("extract table --format (I6,F6.1)"), 0);
    assert!(rows.iter().enumerate().all(|(index, row)| row["V1"] == index) && rows.len() == 20_000);
    let table = desk.ok("extract table --format (I6,F6.1) --to csv");
    assert_eq!((table.lines().count(), table.lines().last()), (20_001, Some("20000,19999,5.6")));
}

#[test]
fn a_marker_is_null_with_a_program_too() {
    let desk = Desk::holding(&[
        ("old.f", "dimension v(4)\nread '(4f6.1)', v\nread *, n, m"),
        ("deck", "   --- -9990        12.5\nNA 3\n"),
    ]);
    let line = "extract deck --reads old.f --missing=--- --missing=-999 --missing NA";
    assert_eq!(desk.json(line)["variables"], json!({"V": [null, null, 0, 12.5], "N": null, "M": 3}));
    assert_eq!(desk.json(&format!("{line} --missing="))["variables"]["V"], json!([null, null, null, 12.5]));
    assert_says(desk.notes(line), &["3 fields", "computes with 0"]);
    let rebuilt =
        desk.ok(&format!("{} --like deck --set V(1)=2 --set V(4)=null", line.replace("extract deck", "rebuild")));
    assert_eq!(rebuilt, "   2.0 -9990         ---\nNA 3\n");
}

#[test]
fn a_table_is_rebuilt_by_its_format() {
    let desk = Desk::holding(&[("table", &format!("A TITLE\n{STATIONS}"))]);
    let flags = format!("{BY_FORMAT} --header 1 --names id,n,p(2)");
    let mut all = desk.json(&format!("extract table {flags}"));
    all["reads"][0]["rows"].as_array_mut().unwrap().push(json!({"values": {"id": "São", "n": -1, "p": [null, 0]}}));
    desk.write("rows.json", all.to_string());
    assert_eq!(
        desk.ok(&format!("rebuild rows.json {flags} --like table")),
        format!("A TITLE\n{STATIONS}São -1  ---  0.0\n")
    );
    desk.ok(&format!("rebuild rows.json {flags} --to ebcdic -o cards"));
    assert_eq!(
        desk.bytes("cards"),
        tapes::cards("\nAB 1 12 10.5-20.5\nCD    3  ---  7.5\nSão  -1  ---  0.0", 80).concat()
    );
}

const GROUPS: &str = "A title\n &case n=3, x=1.5,2*4., name='EA''ST' ! note\n  on=.true., z=(1,2) /\n\
                      $GRID a(1,2)=5 b(3)=2 b(1:2)=2*7 p%q=word $END &case x(2)=1e3 /\n";

#[test]
fn namelist_groups_need_no_program() {
    let desk = Desk::holding(&[("case.nml", GROUPS)]);
    let found = desk.json("extract case.nml --namelist");
    let first = json!({"N": 3, "X": [1.5, 4.0, 4.0], "NAME": "EA'ST", "ON": true, "Z": [[1, 2]]});
    assert_eq!(values(&found, 0), [first, json!({"X": [null, 1000.0]})]);
    assert_eq!(values(&found, 1), [json!({"A(1,2)": 5, "B": [7, 7, 2], "P%Q": "word"})]);
    assert_eq!((&found["reads"][1]["routine"], &found["reads"][1]["line"]), (&json!("GRID"), &json!(4)));
    assert_says(&found["notes"], &["line 1", "in no group"]);
    desk.ok("extract case.nml --namelist -o tables");
    assert_eq!(desk.read("tables/2-GRID-line-4.csv"), "record,\"A(1,2)\",B(1),B(2),B(3),P%Q\n4,5,7,7,2,word\n");
    for (text, words) in [
        (" &a x=1", "no end"),
        ("1 2 3", "no NAMELIST group"),
        (" &a 1 /", "no name"),
        (" &a x=99999999999*1 /", "subscripts"),
    ] {
        desk.write("bad", text);
        desk.refuses("extract bad --namelist", &[words]);
    }
}

#[test]
fn namelist_groups_are_rebuilt_with_no_program() {
    let desk = Desk::holding(&[("case.nml", GROUPS)]);
    let set = |setting: &str| desk.ok(&format!("rebuild --like case.nml --namelist --set {setting}"));
    assert_eq!(set("n=4"), GROUPS.replace("n=3", "n=4"));
    assert_eq!(set("b(2)=0.5"), GROUPS.replace("2*7", "7, 0.5"));
    assert_eq!(set("grid.c=T"), GROUPS.replace("$GRID", "$GRID\n C=.TRUE.,"));
    desk.refuses("rebuild --like case.nml --namelist --set c=1 -o new", &["nothing is read", "C"]);

    let mut all = desk.json("extract case.nml --namelist");
    desk.write("rows.json", all.to_string());
    assert_eq!(desk.ok("rebuild rows.json --namelist --like case.nml"), GROUPS);
    desk.ok("rebuild rows.json --namelist -o new");
    assert_eq!(values(&desk.json("extract new --namelist"), 1), values(&all, 1));
    all["reads"][0]["rows"][0] = json!({"values": {"k": [1, 1, 1]}});
    desk.write("rows.json", all.to_string());
    assert_eq!(
        desk.ok("rebuild rows.json --namelist --like case.nml").lines().skip(2).collect::<Vec<_>>(),
        [" &CASE", " K=3*1", " /"]
    );
}
