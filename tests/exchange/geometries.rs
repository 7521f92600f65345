//! Curves, PostGIS's forms, KML, Overpass's shorter outputs, code pages, and lines that pass over one another.

use serde_json::{Value, json};

use super::fuzzed;
use crate::common::{Desk, assert_says, in_project, rows};

/// The cost of the way along these lines from 0,0 to 200,0.
fn way(lines: &[&str]) -> f64 {
    let table: String = lines.iter().map(|line| format!("\"{line}\"\n")).collect();
    let desk = Desk::holding(&[("lines.csv", &format!("wkt\n{table}")), ("ends.csv", "x,y\n0,0\n200,0\n")]);
    desk.json("design lines.csv --nodes-file ends.csv --crs local")["cost"].as_f64().unwrap()
}

/// A line as PostGIS writes it, with so many numbers for each position.
fn hexadecimal(code: u32, srid: &[u32], count: u32, numbers: &[f64]) -> String {
    let counts = [&[code], srid, &[count]].concat().into_iter().flat_map(u32::to_le_bytes);
    let bytes = [1].into_iter().chain(counts).chain(numbers.iter().flat_map(|number| number.to_le_bytes()));
    bytes.map(|byte| format!("{byte:02X}")).collect()
}

#[test]
fn a_curve_is_as_long_as_its_arcs() {
    let half = 100.0 * std::f64::consts::PI;
    for (curve, length) in [
        ("CIRCULARSTRING (0 0, 100 100, 200 0)", half),
        ("CIRCULARSTRING (0 0, 100 -100, 200 0)", half),
        ("circularstring z (0 0 1, 50 50 2, 100 0 3, 150 -50 4, 200 0 5)", half),
        ("CIRCULARSTRING (0 0, 100 0, 200 0)", 200.0),
        ("CIRCULARSTRING (0 0, 200 0, 0 0)", half),
        ("COMPOUNDCURVE ((0 0, 100 0), CIRCULARSTRING (100 0, 150 50, 200 0))", 100.0 + half / 2.0),
        ("MULTICURVE ((0 0, 100 0), EMPTY, CIRCULARSTRING (100 0, 150 50, 200 0))", 100.0 + half / 2.0),
        (&hexadecimal(8, &[], 3, &[0.0, 0.0, 100.0, 100.0, 200.0, 0.0]), half),
    ] {
        assert!((way(&[curve]) - length).abs() < 0.1, "{curve}");
    }
}

#[test]
fn heights_measures_and_systems_do_not_disturb_a_line() {
    for line in [
        "LINESTRING(0 0 5,200 0 6)",
        "SRID=25832;LINESTRINGM(0 0 5,200 0 6)",
        "LINESTRING ZM (0 0 5 1,2e2 0 6 2)",
        "GEOMETRYCOLLECTION (POINT EMPTY, MULTILINESTRING ((0 0, 200 0)))",
        &hexadecimal(0xA000_0002, &[25832], 2, &[0.0, 0.0, 5.0, 200.0, 0.0, 6.0]),
        &hexadecimal(3002, &[], 2, &[0.0, 0.0, 5.0, 1.0, 200.0, 0.0, 6.0, 2.0]),
    ] {
        assert_eq!(way(&[line]), 200.0, "{line}");
    }
}

#[test]
fn a_malformed_geometry_is_refused() {
    let nested = format!("{}POINT (0 0){}", "GEOMETRYCOLLECTION (".repeat(99), ")".repeat(99));
    for (cell, cause) in [
        ("LINESTRING (0 0, 1)", "two coordinates"),
        ("LINESTRING (0 0, 1 1) (2 2)", "expected its end"),
        ("CIRCULARSTRING (0 0, 1 1)", "odd number"),
        ("0102000000FFFFFFFF", "end too soon"),
        (&nested, "too deeply"),
    ] {
        let desk = Desk::holding(&[("lines.csv", &format!("wkt\n\"LINESTRING (0 0, 1 1)\"\n\"{cell}\"\n"))]);
        desk.refuses("design lines.csv", &["line 3", cause]);
    }
}

/// A street eastwards and these lines, with a way round them. The customer is north of the street's middle.
fn with_crossing(lines: &[(Value, Value)]) -> f64 {
    let fixed = [(json!({}), json!([[0, 0, 0], [100, 0, 0], [200, 0, 0], [200, 100, 0], [100, 100, 0]]))];
    let feature = |(properties, points): &(Value, Value)| json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": points}});
    let map =
        json!({"type": "FeatureCollection", "features": fixed.iter().chain(lines).map(feature).collect::<Vec<_>>()});
    let desk = Desk::holding(&[("map.geojson", &map.to_string()), ("ends.csv", "x,y\n0,0\n100,100\n")]);
    desk.json("design map.geojson --nodes-file ends.csv --crs local")["cost"].as_f64().unwrap()
}

#[test]
fn lines_meet_only_on_one_level() {
    let (across, north, south) =
        (json!([[100, -50], [100, 0], [100, 100]]), json!([[100, 0], [100, 100]]), json!([[100, -50], [100, 0]]));
    for (tags, cost) in
        [(json!({"layer": "1"}), 400.0), (json!({"tunnel": "T"}), 400.0), (json!({"layer": "roads"}), 200.0)]
    {
        assert_eq!(with_crossing(&[(tags.clone(), across.clone())]), cost, "{tags}");
        assert_eq!(with_crossing(&[(tags.clone(), north.clone()), (tags.clone(), south.clone())]), cost, "{tags}");
        // A bridge that ends on the street joins it.
        assert_eq!(with_crossing(&[(tags.clone(), north.clone())]), 200.0, "{tags}");
    }
    for (height, cost) in [(0.5, 200.0), (6.0, 400.0), (-6.0, 400.0)] {
        assert_eq!(with_crossing(&[(json!({}), json!([[100, -50, 0], [100, 0, height], [100, 100, 0]]))]), cost);
    }
}

const KML: &str = r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Plan</name>
  <Folder><name>Streets</name><Placemark><name>High Street</name><description><![CDATA[<b>old</b>]]></description>
    <LineString><tessellate>1</tessellate><coordinates>10,50,0 10.002, 50, 0</coordinates></LineString></Placemark></Folder>
  <Folder><name>Rivers</name><Placemark><LineString><coordinates>10,50 10.001,50.001</coordinates></LineString></Placemark></Folder>
  <Placemark><name>Exchange</name><ExtendedData><Data name="centre"><value>yes</value></Data></ExtendedData>
    <LookAt><longitude>3</longitude></LookAt><Point><coordinates>10,50</coordinates></Point></Placemark>
  <Placemark><name>Mill &amp; Co</name><ExtendedData><SchemaData><SimpleData name="demand">3</SimpleData></SchemaData></ExtendedData>
    <MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>
      10.0019,49.9999 10.0021,49.9999 10.0021,50.0001 10.0019,50.0001 10.0019,49.9999
    </coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark>
  <NetworkLink><Link><href>more.kml</href></Link></NetworkLink>
</Document></kml>"#;

#[test]
fn kml_has_streets_and_points_with_their_data() {
    let desk = Desk::holding(&[("plan.kml", KML)]);
    let notes = desk.notes("design plan.kml --where folder=Streets --out plan");
    assert_says(notes, &["skipped 1 line by --where", "warning: plan.kml: it has 1 link"]);
    let customers = rows(&desk.read("plan/customers.csv"));
    assert_eq!(["id", "demand", "path_length"].map(|key| &customers[0][key]), ["Mill & Co", "3", "143.392"]);

    let mut zip = zip::ZipWriter::new(std::fs::File::create(desk.path("plan.kmz")).unwrap());
    for (name, content) in [("doc.kml", KML), ("files/icon.png", "")] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, content.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    assert_eq!(desk.json("design plan.kmz")["cost"], json!(143.392));

    desk.write("bad.kml", KML.replace("10,50<", "10;50<"));
    desk.refuses("design bad.kml", &["feature 3", "\"10;50\""]);
}

#[test]
fn overpass_may_give_centres_and_positions_without_ids() {
    let desk = Desk::holding(&[(
        "town.osm",
        r#"<osm><way id="1"><nd lat="50" lon="10"/><nd lat="50" lon="10.001"/><tag k="highway" v="service"/></way>
        <way id="2"><nd lat="50" lon="10.001"/><nd lat="50" lon="10.002"/><nd/><tag k="highway" v="service"/></way>
        <way id="3"><center lat="50" lon="10"/><nd ref="7"/><nd ref="8"/><nd ref="9"/><nd ref="7"/><tag k="building" v="yes"/></way>
        <way id="4"><center lat="50" lon="10.001"/><tag k="building" v="yes"/></way>
        <relation id="5"><center lat="50" lon="10.002"/><tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation></osm>"#,
    )]);
    let design = desk.json("design town.osm");
    assert_eq!((&design["cost"], design["assignment"].as_array().unwrap().len()), (&json!(143.392), 3));
}

#[test]
fn an_attribute_table_is_read_in_its_code_page() {
    let (desk, folder) = (Desk::new(), in_project("tests/exchange/cases/maps"));
    for (layer, name) in [("cp850.shp", "São João"), ("ldid201.shp", "Москва")] {
        let mut command = desk.command(&format!("design street-in-degrees.geojson --nodes-file {layer} --json"));
        assert_says(String::from_utf8(command.current_dir(&folder).output().unwrap().stdout).unwrap(), &[name]);
    }
}

#[test]
fn no_damage_to_a_table_or_a_geometry_makes_a_reader_panic() {
    let read = |name: &str| std::fs::read(in_project("tests/exchange/cases").join(name)).unwrap();
    let curve = b"CURVEPOLYGON (COMPOUNDCURVE ((0 0, 2 0), CIRCULARSTRING (2 0, 1 1, 0 0)))".to_vec();
    let checks = [
        (fuzzed::tables as fn(&[u8]), read("tables/triangle-empty.csv")),
        (fuzzed::tables, read("tables/r5r-pairs.csv")),
        (fuzzed::attributes, read("maps/ldid201.dbf")),
        (fuzzed::geometries, curve),
    ];
    for (check, bytes) in checks {
        for at in 0..bytes.len() {
            check(&bytes[..at]);
            check(&[&bytes[..at], &[bytes[at] ^ 0x11], &bytes[at + 1..]].concat());
        }
    }
}
