//! Lists of pairs, points and TSPLIB files.

use serde_json::{Value, json};

use crate::common::{Desk, assert_says};

fn with(table: &str) -> Desk {
    let desk = Desk::new();
    desk.write("input", table);
    desk
}

fn solve(table: &str, flags: &str) -> Value {
    let result = with(table).json(&format!("locate input --nmed 1 {flags}"));
    json!([result["cost"], result["open"][0]])
}

#[test]
fn the_weights_tell_the_clients_from_the_sites() {
    let table = "distance,name,DestinationName,demand\n1.5,S1,007.1,10\n9,S1,008,1\n4,S2,007.1,10\n1,S2,008,1\n";
    assert_eq!(solve(table, ""), json!([24, "S1"]));
    assert_eq!(with(table).json("locate input --nmed 1")["assignment"][0]["client"], "007.1");
    assert_eq!(solve(table, "--column client=name --column demand="), json!([5.5, "007.1"]));
}

#[test]
fn a_pair_with_no_distance_has_no_way() {
    let table = "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\na,x,1,1,1,3\na,y,1,5,1,7\nb,x,,,,NULL\nb,y,1,2,1,4\n";
    assert_eq!(solve(table, ""), json!([11, "y"]));
    assert_says(with(table).notes("locate input --nmed 1"), &["1 pair with no distance"]);
    assert_eq!(solve("InputID,TargetID,Distance\n1,2,5\n1,3,7\n2,1,5\n2,3,1\n3,1,7\n3,2,1\n", ""), json!([6, 2]));
}

#[test]
fn computed_distances_keep_the_decimals_that_fit() {
    let desk = with("client,site,distance,demand\na,x,1234.5678901234567,900000\n");
    assert_says(desk.notes("locate input --nmed 1"), &["\"distance\" has more decimals"]);
    assert!((desk.json("locate input --nmed 1")["cost"].as_f64().unwrap() - 1_111_111_101.111).abs() < 0.01);
}

#[test]
fn points_are_measured_in_a_plane_or_on_the_ellipsoid() {
    assert_eq!(solve("name,x,y,demand\nA,0,0,5\nB,3,4,1\nC,1,1,1\n", ""), json!([6.414214, "A"]));
    assert_eq!(solve("name,x,y,demand\nA,0,0,5\nB,3,4,1\nC,1,1,1\n", "--distances floor"), json!([6, "A"]));
    assert_eq!(solve("id,lon,lat,site\nA,0,0,\nB,1,0,yes\n", "--sites listed --distances round"), json!([111319, "B"]));
    let point = |x: f64, weight| json!({"type": "Feature", "properties": {"flats": weight}, "geometry": {"type": "Point", "coordinates": [x, 0]}});
    let layer = json!({"type": "FeatureCollection", "features": [point(0.0, 1), point(0.001, 3)]}).to_string();
    assert_eq!(solve(&layer, "--column demand=flats"), json!([111.319491, 2]));
}

#[test]
fn tsplib_distances_are_rounded_as_asked() {
    let file =
        "NAME : three\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.7e0 0\n3 4.5 0\nEOF\n";
    for (flags, cost) in [("", json!(5)), ("--distances floor", json!(3)), ("--distances exact", json!(4.5))] {
        assert_eq!(solve(file, flags), json!([cost, 2]));
    }
    with(&file.replace("3 4.5 0\n", "")).refuses("locate input --nmed 1", &["DIMENSION", "has 2 points"]);
    with(&file.replace("EUC_2D", "GEO")).refuses("locate input --nmed 1", &["line 3", "GEO"]);
}

#[test]
fn ids_coordinates_and_weights_are_no_sites() {
    for header in ["OBJECTID,fid,pop", "parcel-id,InputId,homes"] {
        assert_eq!(solve(&format!("{header},Madrid,Oslo\n7,1,2,50,60\n9,2,1,50,10\n"), ""), json!([130, "Oslo"]));
    }
    let table = "id,lon,lat,North,South\na,1,2,50,60\nb,3,4,50,10\n";
    with(table).refuses("locate input --nmed 1", &["--from matrix", "--from points"]);
    assert_eq!(solve(table, "--from matrix"), json!([70, "South"]));
    assert_eq!(solve("town,X,Y,Z\nX,0,1,2\nY,1,0,1\nZ,2,1,0\n", ""), json!([2, "Y"]));
}

#[test]
fn a_doubt_is_a_question() {
    for (table, question) in [
        ("parcel,North,South\n1,100,900\n2,200,800\n3,700,50\n", "--labels both"),
        ("id,weight,population,A,B\nx,1,2,3,4\n", "--column demand=NAME"),
        ("from,to,length\nA,B,1\nB,C,2\nC,D,3\n", "--from pairs"),
        ("client,site,distance\na,x,1\na,x,2\n", "another distance"),
        ("id,x,y\nA,1,2\nB,3,4\nTotal,4,6\n", "totals"),
    ] {
        with(table).refuses("locate input --nmed 1", &[question]);
    }
}
