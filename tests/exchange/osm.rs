//! OpenStreetMap extracts and OSMnx's graphs.

use serde_json::{Value, json};

use crate::common::osm::Extract;
use crate::common::tapes::bzip2;
use crate::common::{Desk, assert_says, texts};

/// Nodes on a grid of a thousandth of a degree at the equator, where node 23 is 2 east and 3 north.
fn extract(elements: &str) -> Desk {
    let node = |id: i32| {
        format!("<node id='{id}' lon='{}' lat='{}'/>", f64::from(id / 10) / 1000.0, f64::from(id % 10) / 1000.0)
    };
    let desk = Desk::new();
    desk.write("town.osm", format!("<osm>{elements}{}</osm>", (1..100).map(node).collect::<String>()));
    desk
}

fn way(id: i32, nodes: &[i32], tags: &str) -> String {
    let tag = |(key, value)| format!("<tag k='{key}' v='{value}'/>");
    let tags: String = tags.split('|').filter_map(|pair| pair.split_once('=')).map(tag).collect();
    format!("<way id='{id}'>{}{tags}</way>", nodes.iter().map(|node| format!("<nd ref='{node}'/>")).collect::<String>())
}

fn ids(design: &Value) -> Vec<&str> {
    design["assignment"].as_array().unwrap().iter().map(|customer| customer["id"].as_str().unwrap()).collect()
}

#[test]
fn every_form_of_an_extract_gives_one_network() {
    let (desk, extract) = (Desk::new(), Extract::grid(300));
    desk.write("xml", extract.xml());
    desk.write("pbf", extract.pbf());
    desk.write("packed", bzip2(extract.xml().as_bytes()));
    let problem = desk.open("pbf").unwrap().problem;
    assert_eq!(problem.demands.iter().map(|demand| demand.0).sum::<i64>(), 300);
    assert_eq!(problem.parameters.centre, opnet::best_centre(&problem).unwrap());
    assert!(["xml", "packed"].iter().all(|name| desk.open(name).unwrap().problem == problem));
}

#[test]
fn cable_follows_streets_only_and_a_bridge_is_no_junction() {
    let home = "<node id='500' lon='0.003' lat='0.0031'><tag k='building' v='yes'/></node>";
    let streets = [
        way(1, &[11, 51, 55, 35, 33], "highway=residential|name=Long &amp; Winding"),
        way(2, &[33, 30], "highway=service"),
    ];
    let others = ["railway=rail", "highway=motorway", "highway=pedestrian|area=yes", "boundary=administrative"]
        .map(|tags| way(3, &[11, 33], tags));
    let desk = extract(&format!("{home}{}{}", streets.concat(), others.concat()));
    let design = desk.json("design town.osm --cent n11 --out plan");
    assert_eq!(design["cost"], 1320.305);
    let map: Value = serde_json::from_str(&desk.read("plan/design.geojson")).unwrap();
    let link = &map["features"][0];
    assert_eq!(
        (&link["properties"]["name"], link["geometry"]["coordinates"].as_array().unwrap().len()),
        (&json!("Long & Winding"), 5)
    );
    assert!(desk.json("design town.osm --cent n11 --where highway=motorway")["cost"].as_f64().unwrap() < 320.0);
}

#[test]
fn only_whole_buildings_that_people_use_are_customers() {
    let relation = |id, ways: &str| {
        let member = |(way, role)| format!("<member type='way' ref='{way}' role='{role}'/>");
        let members: String = ways.split(' ').filter_map(|pair| pair.split_once(':')).map(member).collect();
        format!(
            "<relation id='{id}'>{members}<tag k='type' v='multipolygon'/><tag k='building' v='school'/></relation>"
        )
    };
    let elements = [
        way(1, &[10, 90, 777, 99, 89], "highway=residential"),
        way(2, &[11, 21, 22, 12, 11], "building=house|building:flats=6"),
        way(3, &[31, 41, 42, 31], "building=garage"),
        way(4, &[31, 41, 42], "building=yes"),
        way(5, &[31, 41, 888, 31], "building=yes"),
        way(6, &[31, 41, 51, 31], "building=yes"),
        way(7, &[51, 91, 95], ""),
        way(8, &[51, 55, 95], ""),
        way(9, &[62, 72, 74, 64, 62], ""),
        relation(1, "7:outer 9:inner 8:outer"),
        relation(2, "7:outer 404:outer"),
    ];
    let desk = extract(&elements.concat());
    let design = desk.json("design town.osm --column demand=building:flats --out plan");
    assert_eq!(ids(&design), ["way/2", "relation/1"]);
    assert_eq!([0, 1].map(|at| &design["assignment"][at]["demand"]), [6, 1]);
    assert_says(desk.read("plan/customers.csv"), &["school,,0.007071429,0.003"]);
    let said = [
        "1 street cut",
        "\"way/5\", \"relation/2\"",
        "next to nothing: \"way/6\"",
        "not closed",
        "garage",
        "111 m of streets lie apart",
    ];
    assert_says(desk.notes("design town.osm"), &said);

    desk.write("homes.csv", "id,lon,lat\nMine,0.002,0.0001\n");
    assert_eq!(ids(&desk.json("design town.osm --nodes-file homes.csv")), ["Mine"]);
    desk.write("homes.csv", "id,lon,lat\nMine,40,5\n");
    desk.refuses("design town.osm --nodes-file homes.csv", &["homes.csv", "does not overlap"]);
}

#[test]
fn a_picture_has_drops_areas_a_scale_and_the_credit_but_no_ids() {
    let desk = Desk::new();
    desk.write("town.pbf", Extract::grid(40).pbf());
    let design = desk.json("design town.pbf --nmed 3 --locvar 5 --plot town.svg");
    let svg = desk.read("town.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let drops: Vec<_> = picture.descendants().filter(|node| node.attribute("class") == Some("drops")).collect();
    assert_eq!(drops.iter().map(|path| path.attribute("stroke")).collect::<std::collections::BTreeSet<_>>().len(), 3);
    assert_eq!(
        drops.iter().map(|path| path.attribute("d").unwrap().matches('L').count()).sum::<usize>(),
        ids(&design).len()
    );
    assert!(
        svg.matches("class=\"label\"").count() == 3
            && ["C03", "50 m"].iter().all(|&it| texts(&svg).contains(&it.into())),
        "{:?}",
        texts(&svg)
    );
    assert_says(svg + design["attribution"].as_str().unwrap(), &["Map data © OpenStreetMap contributors"]);
}

#[test]
fn a_cut_extract_is_refused() {
    let (desk, extract) = (Desk::new(), Extract::grid(100));
    for bytes in [extract.pbf(), extract.xml().into()] {
        for kept in [bytes.len() / 3, bytes.len() / 2, bytes.len() - 9] {
            desk.write("cut", &bytes[..kept]);
            assert_says(desk.open("cut").unwrap_err(), &["cut short"]);
        }
    }
    desk.write("cut", [&extract.pbf()[..], &[0, 0]].concat());
    assert_says(desk.open("cut").unwrap_err(), &["cut short"]);
}

#[test]
fn points_join_the_shapes_of_a_graph_whose_lengths_are_stated() {
    let desk = Desk::new();
    let shape = "LINESTRING (30 0, 30 0.001, 30.001 0.001, 30.001 0)";
    let keys = [("crs", "graph"), ("x", "node"), ("y", "node"), ("length", "edge"), ("geometry", "edge")];
    let keys = keys.map(|(name, scope)| format!("<key id='k{name}' for='{scope}' attr.name='{name}'/>")).concat();
    let node = |id, x| format!("<node id='{id}'><data key='kx'>{x}</data><data key='ky'>0</data></node>");
    let edge = |a, b| {
        format!(
            "<edge source='{a}' target='{b}'><data key='klength'>400</data><data key='kgeometry'>{shape}</data></edge>"
        )
    };
    let parts = [node(11, 30.0), node(12, 30.001), edge(12, 11), edge(11, 12)].concat();
    desk.write("graph", format!("<graphml>{keys}<graph><data key='kcrs'>epsg:4326</data>{parts}</graph></graphml>"));
    desk.write("edges.csv", format!("u,v,length,geometry\n11,12,400,\"{shape}\"\n12,11,400,\"{shape}\"\n"));
    desk.write("homes.csv", "id,lon,lat\nH,30.0005,0.0011\n");
    assert_eq!(desk.open("graph").unwrap().problem.arcs.len(), 1);
    for input in ["graph", "edges.csv"] {
        let design = desk.json(&format!("design {input} --nodes-file homes.csv --cent 11"));
        assert_eq!([&design["cost"], &design["drop_length"]], [200.0, 11.057], "{input}");
        desk.ok(&format!("convert {input} joined.json --nodes-file homes.csv"));
        assert_eq!(desk.open("joined.json").unwrap().problem.arcs.len(), 2, "{input}");
    }
}

#[test]
fn a_converted_extract_keeps_its_shapes() {
    let desk = extract(&[way(1, &[11, 51, 55], "highway=path"), way(2, &[56, 66, 67, 56], "building=yes")].concat());
    let shape = |input: &str| {
        desk.ok(&format!("design {input} --cent n11 --out plan"));
        serde_json::from_str::<Value>(&desk.read("plan/design.geojson")).unwrap()["features"][0]["geometry"].clone()
    };
    for name in ["network.geojson", "network.csv"] {
        desk.ok(&format!("convert town.osm {name}"));
        assert_eq!(shape(name), shape("town.osm"));
        assert_eq!(desk.open(name).unwrap().problem, desk.open("town.osm").unwrap().problem);
    }
}
