//! What a contractor gets: the GeoPackage, the workbook and KML.

use serde_json::json;

use crate::common::{AWKWARD_NAMES, Desk, TOWN, assert_says, in_project, outside_tool, rows};

const BID: &str = "design village.osm --cent -20,45.0019 --nmed 4 --size 32:900 --trench 45 --drop-price 8 --revenue 2200 \
                   --local-cable 4:1 --local-cable 12:2 --gap 20% --out plan --kml";

/// A layer or a sheet as GDAL reads it; `None` without GDAL.
fn by_gdal(desk: &Desk, file: &str, layer: &str) -> Option<Vec<std::collections::BTreeMap<String, String>>> {
    let mut gdal = outside_tool(&["ogr2ogr"], "OPNET_REQUIRE_GDAL")?;
    gdal.args(["--config", "OGR_XLSX_HEADERS", "FORCE", "-f", "CSV"]).arg(desk.path(&format!("{layer}.csv")));
    assert!(gdal.arg(desk.path(file)).arg(layer).status().unwrap().success());
    let table = rows(&desk.read(&format!("{layer}.csv")));
    std::fs::remove_file(desk.path(&format!("{layer}.csv"))).unwrap();
    Some(table)
}

#[test]
fn the_layers_and_the_sheets_add_up_to_the_design() {
    let desk = Desk::new();
    desk.write("village.osm", std::fs::read(in_project("examples/village/village.osm")).unwrap());
    let design = desk.json(BID);
    assert_eq!(desk.json("check village.osm plan/design.gpkg")["cost"], design["cost"]);
    assert_says(&design["labels"], &["C01", "C02"]);
    let kml = desk.read("plan/design.kml");
    assert!(roxmltree::Document::parse(&kml).unwrap().descendants().any(|node| node.text() == Some("C01")));
    desk.ok(&BID.replace("plan", "again"));
    assert!(desk.bytes("plan/bill.xlsx") == desk.bytes("again/bill.xlsx"));

    let Some(trenches) = by_gdal(&desk, "plan/design.gpkg", "trenches") else { return };
    assert!(
        trenches
            .iter()
            .any(|row| row["contents"].starts_with("interconnect: flow") && row["contents"].contains("; C0"))
    );
    let adds_up = |file, layer, expected: &serde_json::Value| {
        let sum: f64 =
            by_gdal(&desk, file, layer).unwrap().iter().filter_map(|row| row["cost"].parse::<f64>().ok()).sum();
        assert!((sum - expected.as_f64().unwrap()).abs() < 1e-6, "{layer}: {sum}");
    };
    adds_up("plan/design.gpkg", "trenches", &design["breakdown"]["trenches"]);
    adds_up("plan/bill.xlsx", "Quantities", &design["investment"]);
    adds_up("plan/bill.xlsx", "Concentrators", &design["investment"]);
    assert_eq!(by_gdal(&desk, "plan/bill.xlsx", "Customers").unwrap().len(), 72);
    assert_eq!(by_gdal(&desk, "plan/design.kml", "customers").unwrap().len(), 72);
    let styles = by_gdal(&desk, "plan/design.gpkg", "layer_styles").unwrap();
    assert_eq!(styles.len(), 6);
    for style in styles {
        let qml = style["styleQML"].split_once('\n').unwrap().1;
        assert!(roxmltree::Document::parse(qml).unwrap().descendants().any(|node| node.has_tag_name("symbol")));
    }
}

#[test]
fn names_stay_text_in_the_workbook_and_each_home_has_its_total_length() {
    let desk = Desk::with_awkward_names();
    let design = desk.json(&format!("design {TOWN} --out plan"));
    let lengths: Vec<_> = design["assignment"].as_array().unwrap().iter().map(|home| &home["total_length"]).collect();
    assert_eq!(json!(lengths), json!([2.5, 5, 7.5, 10]));
    desk.refuses(&format!("design {TOWN} --out other --kml"), &["--kml", "a place on the Earth"]);
    let Some(customers) = by_gdal(&desk, "plan/bill.xlsx", "Customers") else { return };
    assert_eq!(customers.iter().map(|row| &*row["node"]).collect::<Vec<_>>(), AWKWARD_NAMES[1..]);
}

#[test]
fn a_geopackage_is_checked_after_an_edit_and_in_another_system() {
    let desk = Desk::new();
    desk.write("village.osm", std::fs::read(in_project("examples/village/village.osm")).unwrap());
    desk.ok("design village.osm --nmed 2 --locvar 1 --out plan");
    let Some(mut gdal) = outside_tool(&["ogr2ogr"], "OPNET_REQUIRE_GDAL") else { return };
    gdal.args(["-t_srs", "EPSG:32627"]).args(["utm.gpkg", "plan/design.gpkg"].map(|name| desk.path(name)));
    assert!(gdal.status().unwrap().success());
    desk.ok("check village.osm utm.gpkg --nmed 2 --locvar 1");
    let mut edit = outside_tool(&["ogrinfo"], "OPNET_REQUIRE_GDAL").unwrap();
    let swap = "UPDATE links SET geom = (SELECT geom FROM links WHERE fid = 30) WHERE fid = 1";
    assert!(edit.arg(desk.path("utm.gpkg")).args(["-q", "-sql", swap]).status().unwrap().success());
    assert_says(desk.expect(1, "check village.osm utm.gpkg --nmed 2 --locvar 1"), &["1 fault", "m from its street"]);
}
