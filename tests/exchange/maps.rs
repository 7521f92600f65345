//! GeoJSON in and out.

use opnet::model::Problem;
use serde_json::{Value, json};

use crate::common::{Desk, TOWN, assert_says, outside_tool, rows};

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn collection(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

/// A street along the equator, and one that leaves its middle vertex northwards.
fn streets() -> [Value; 2] {
    [
        feature("LineString", json!([[0, 0], [0.01, 0], [0.02, 0]]), json!({"name": "Equator"})),
        feature("MultiLineString", json!([[[0.01, 0, 12], [0.01, 0.01, 15]]]), Value::Null),
    ]
}

fn points() -> [Value; 3] {
    [
        feature("Point", json!([0.02, 0]), json!({"name": "East", "demand": 2})),
        feature("Point", json!([0, 0]), json!({"name": "Exchange", "role": "centre"})),
        feature("Point", json!([0.01, 0.0101]), json!({"name": "<b>&\"", "Demanda": "3"})),
    ]
}

fn with_map() -> Desk {
    let desk = Desk::new();
    desk.write("map.geojson", collection(&[&streets()[..], &points()].concat()));
    desk
}

#[test]
fn lines_join_at_shared_vertices_and_have_geodesic_lengths() {
    let network = with_map().open("map.geojson").unwrap();
    let problem = &network.problem;
    // On WGS 84, a degree at the equator is 111,319.49 m eastwards and 110,574.28 m northwards.
    let lengths: Vec<_> = problem.arcs.iter().map(|arc| problem.scale.show_length(arc.length).to_string()).collect();
    assert_eq!(lengths, ["1113.195", "1113.195", "1105.743"]);
    assert_eq!(problem.demands.iter().map(|demand| demand.0).collect::<Vec<_>>(), [0, 0, 2, 3]);
    assert_eq!(problem.label(problem.parameters.centre), "Exchange");
    assert_says(network.notes.join("\n"), &["largest snap distance is 11.06 m", "feature 5"]);
}

#[test]
fn the_points_may_be_a_layer_of_their_own() {
    let desk = with_map();
    desk.write("streets.geojson", collection(&streets()));
    desk.write("homes.geojson", collection(&points()));
    assert_eq!(desk.json("design streets.geojson --nodes-file homes.geojson"), desk.json("design map.geojson"));
}

#[test]
fn the_points_may_be_a_spreadsheet() {
    let desk = with_map();
    desk.write("streets.geojson", collection(&streets()));
    let rows = "East;2;0;0,02;\n\nExchange;;0;0;sim\n\"<b>&\"\"\";3;0,0101;0,01;\n";
    for header in ["Nome;Nº de clientes;Latitude;Longitude;Central", "name;demand;Y;X;centre"] {
        desk.write("homes.csv", format!("{header}\n{rows}"));
        let output = desk.command("design streets.geojson --nodes-file homes.csv --json").output().unwrap();
        assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap(), desk.json("design map.geojson"));
        assert_says(String::from_utf8_lossy(&output.stderr), &["11.06 m (homes.csv, line 5)"]);
    }
    for (table, cause) in [
        ("id,demand\nA,1\n", "no column is called \"lon\""),
        ("x,y\n611000,7797000\n", "degrees"),
        ("id,lon,lat\nA,,\n", "line 2, column 2"),
    ] {
        desk.write("homes.csv", table);
        assert_says(desk.refusal("design streets.geojson --nodes-file homes.csv"), &["homes.csv", cause]);
    }
}

#[test]
fn a_point_goes_by_its_id_or_its_name_and_no_corner_looks_like_one() {
    let desk = Desk::new();
    desk.write("streets.geojson", collection(&streets()));
    desk.write("homes.csv", "id,name,lon,lat\n7,East,0.02,0\n8,West,0,0\n");
    let design = desk.json("design streets.geojson --nodes-file homes.csv --cent West");
    let ends = |at: usize| json!([design["links"][at]["from"], design["links"][at]["to"]]);
    assert_eq!([ends(0), ends(1)], [json!(["8", "n2"]), json!(["n2", "7"])]);
}

#[test]
fn a_point_beside_a_street_that_leads_nowhere_is_located_and_can_be_moved() {
    let desk = Desk::new();
    let island = feature("LineString", json!([[0.01, 0.0101], [0.011, 0.0101]]), json!({}));
    desk.write("map.geojson", collection(&[&[island][..], &streets(), &points()].concat()));
    assert_says(desk.refusal("design map.geojson"), &["feature 6", "--skip-islands", "cannot reach"]);
    assert_eq!(desk.json("design map.geojson --skip-islands")["cost"], with_map().json("design map.geojson")["cost"]);
}

#[test]
fn points_snap_across_the_180th_meridian() {
    let (desk, home) = (Desk::new(), feature("Point", json!([-179.9999, 0]), json!({})));
    let street = feature("LineString", json!([[-179.99, 0], [179.9999, 0]]), json!({}));
    desk.write("map", collection(&[street, home.clone(), home]));
    let demands = |problem: Problem| problem.demands.iter().map(|demand| demand.0).collect::<Vec<_>>();
    assert_eq!(demands(desk.open("map").unwrap().problem), [0, 0, 1, 1]);
    assert_eq!(desk.json("design map --cent 1")["cost"], 1102.063);
    assert_says(desk.notes("design map --snap vertex"), &["2 points snapped to 1 node", "22.26 m", "counts for 1"]);
    let merged = desk.json("design map --snap vertex --cent 1");
    assert_eq!((&merged["links"][0]["flow"], merged["assignment"].as_array().unwrap().len()), (&json!(2), 2));
}

#[test]
fn an_end_joins_a_line_within_the_tolerance_and_a_crossing_does_not() {
    let desk = Desk::new();
    let side = |from: f64| feature("LineString", json!([[0.005, from], [0.005, 0.001]]), json!({}));
    let home = feature("Point", json!([0.005, 0.001]), json!({"demand": 1}));
    let write = |from| {
        desk.write("map.geojson", collection(&[streets()[0].clone(), side(from), points()[1].clone(), home.clone()]))
    };
    write(0.00000005);
    assert_eq!(desk.json("design map.geojson")["cost"], 667.172);
    write(0.000005);
    assert_says(
        desk.refusal("design map.geojson"),
        &["1 loose end within a metre", "--join-within 0.56", "cannot reach"],
    );
    assert_eq!(desk.json("design map.geojson --join-within 0.56")["cost"], 667.171);
    write(-0.001);
    assert_says(desk.refusal("design map.geojson --join-within 5"), &["cannot reach"]);
}

#[test]
fn a_centre_at_a_position_divides_its_street_and_is_found_again() {
    let desk = with_map();
    let design = desk.json("design map.geojson --cent 0.015,-0.0002 --out plan");
    assert_eq!((&design["cost"], &design["parameters"]["cent"]), (&json!(2218.938), &json!("0.015,-0.0002")));
    for file in ["design.json", "design.csv", "design.geojson", "PRSOLUT"] {
        assert_eq!(desk.json(&format!("check map.geojson plan/{file} --cent 0.015,-0.0002"))["cost"], 2218.938);
    }
    assert_eq!(desk.json("plot map.geojson plan -o plan.svg")["designs"][0]["optimal"], true);
    assert_eq!(desk.json("design map.geojson --cent 0.02,0")["parameters"]["cent"], "East");
    desk.refuses("design map.geojson --cent 40,5", &["from the nearest street"]);
}

#[test]
fn the_price_of_drops_is_in_every_form_of_a_design_and_in_its_proof() {
    let desk = with_map();
    let (free, priced) = (desk.json("design map.geojson"), desk.json("design map.geojson --drop-price 2.5 --out plan"));
    assert_eq!([&free["cost"], &priced["cost"], &priced["lower_bound"]], [3332.133, 3359.7755, 3359.7755]);
    assert_eq!([&priced["drop_length"], &priced["breakdown"]["drops"]], [11.057, 27.6425]);
    for file in ["design.json", "design.csv", "design.geojson", "PRSOLUT"] {
        assert_eq!(desk.json(&format!("check map.geojson plan/{file}"))["cost"], priced["cost"], "{file}");
    }
    assert_ne!(free["fingerprint"], priced["fingerprint"]);
    for format in ["json", "csv", "geojson"] {
        desk.ok(&format!("convert map.geojson network.{format} --drop-price 2.5"));
        assert_eq!(desk.json(&format!("design network.{format}"))["fingerprint"], priced["fingerprint"], "{format}");
    }
    desk.refuses("run map.geojson --drop-price 1", &["--drop-price"]);
}

#[test]
fn the_assignment_and_the_bill_agree_with_the_links() {
    let desk = Desk::with_town();
    let design = desk.json(&format!("design {TOWN} --out plan"));
    let number = |value: &Value| value.as_f64().unwrap();
    let served = design["assignment"].as_array().unwrap();
    let by_customers: f64 = served.iter().map(|one| number(&one["demand"]) * number(&one["path_length"])).sum();
    let local = design["links"].as_array().unwrap().iter().filter(|link| link["level"] == "local");
    let by_links: f64 = local.map(|link| number(&link["flow"]) * number(&link["length"])).sum();
    let billed = &design["quantities"]["local"];
    assert!((by_customers - by_links).abs() < 1e-6 && (number(&billed["flow_length"]) - by_links).abs() < 1e-6);
    assert!((20.0 * number(&billed["new_length"]) + 0.4 * by_links - number(&billed["cost"])).abs() < 1e-6);
    let total: f64 =
        rows(&desk.read("plan/quantities.csv")).iter().map(|row| row["cost"].parse::<f64>().unwrap()).sum();
    assert!((total - number(&design["cost"])).abs() < 1e-6);
    assert_eq!(rows(&desk.read("plan/customers.csv")).len(), served.len());
}

#[test]
fn in_an_export_of_openstreetmap_only_buildings_are_customers() {
    let (desk, ring) = (Desk::new(), json!([[[0.001, 0.0001], [0.0011, 0.0001], [0.0011, 0.0002]]]));
    let features = [
        feature("LineString", json!([[0, 0], [0.01, 0]]), json!({"highway": "residential"})),
        feature("Polygon", ring.clone(), json!({"name": "Home", "building": "yes"})),
        feature("Polygon", ring.clone(), json!({"building": "shed"})),
        feature("Polygon", ring, json!({"landuse": "grass"})),
        feature("Point", json!([0.005, 0]), json!({"natural": "tree"})),
        feature("Point", json!([0.006, 0]), json!({"id": "node/7", "historic": "memorial"})),
    ];
    desk.write("export.geojson", collection(&features));
    let design = desk.json("design export.geojson");
    assert_eq!((design["assignment"].as_array().unwrap().len(), &design["assignment"][0]["id"]), (1, &json!("Home")));
    assert_says(desk.notes("design export.geojson"), &["skipped 4 features", "OpenStreetMap contributors"]);
}

#[test]
fn a_flag_for_maps_is_obeyed_or_refused() {
    let desk = with_map();
    for (flags, words) in [
        ("--where kind=paved", "no line has an attribute \"kind\""),
        ("--where name=Nowhere", "no line passes"),
        ("--column demand=flats", "has a column \"flats\""),
        ("--column colour=name", "no role"),
        ("--sites listed", "no point is marked"),
        ("--snap vertex --join-within 1", "--join-within"),
        ("--crs EPSG:1", "not known"),
    ] {
        desk.refuses(&format!("design map.geojson {flags}"), &[words]);
    }
    for flag in ["--max-drop 5", "--snap vertex", "--where a=b", "--crs local"] {
        Desk::with_town().refuses(&format!("design {TOWN} {flag}"), &["it is for a map"]);
    }
}

#[test]
fn a_bad_feature_is_located() {
    let desk = Desk::new();
    for (bad, cause) in [
        (feature("LineString", json!([[611000, 7797000], [611100, 7797000]]), json!({})), "ogr2ogr"),
        (feature("LineString", json!([[0, 0]]), json!({})), "two positions"),
        (feature("Point", json!([0, 0]), json!({"demand": -1})), "negative"),
        (feature("Point", json!([0, 0]), json!({"demand": "lots"})), "property \"demand\""),
        (feature("Polygon", json!([]), json!({"demand": 4})), "no Point"),
        (feature("Point", json!([1e300, 0]), json!({})), "no position"),
        (feature("Point", json!([0, 120]), json!({})), "swapped"),
        (feature("MultiPoint", json!([[0, 0], [1, 0]]), json!({"demand": 4})), "each of its 2 points"),
    ] {
        desk.write("map.geojson", collection(&[&streets()[..], &[bad]].concat()));
        assert_says(desk.open("map.geojson").unwrap_err(), &["map.geojson", "feature 3", cause]);
    }
    desk.write("map.geojson", collection(&points()));
    assert_says(desk.open("map.geojson").unwrap_err(), &["no LineString"]);
    desk.write("map.geojson", &collection(&streets())[..90]);
    assert_says(desk.open("map.geojson").unwrap_err(), &["map.geojson", "line 1"]);
}

#[test]
fn a_design_comes_back_with_level_flow_and_cost_on_every_link() {
    let desk = with_map();
    desk.ok("design map.geojson --locvar 1 --out out");
    let map: Value = serde_json::from_str(&desk.read("out/design.geojson")).unwrap();
    let lines = map["features"].as_array().unwrap().iter().filter(|line| line["geometry"]["type"] == "LineString");
    let summary = |line: &Value| json!(["level", "flow", "cost"].map(|key| &line["properties"][key])).to_string();
    let mut links: Vec<String> = lines.map(summary).collect();
    links.sort();
    assert_eq!(links, [r#"["local",2,3339.585]"#, r#"["local",3,4422.972]"#, r#"["local",5,6679.17]"#]);
}

#[test]
fn gdal_reads_a_design_and_a_network() {
    let desk = with_map();
    desk.ok("design map.geojson --nmed 1 --locvar 1 --cstins 0.5 --out out");
    desk.ok("convert map.geojson network.geojson");
    let ogrinfo = |name: &str| {
        let output =
            outside_tool(&["ogrinfo"], "OPNET_REQUIRE_GDAL")?.arg("-al").arg(desk.path(name)).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        Some(String::from_utf8(output.stdout).unwrap())
    };
    let Some(design) = ogrinfo("out/design.geojson") else { return };
    let table = rows(&desk.read("out/design.csv"));
    assert_says(&design, &[&format!("Feature Count: {}", table.len() + 1), "WGS 84", "LINESTRING (", "= <b>&\""]);
    for row in table {
        let fields = [("level (String)", "level"), ("flow (Integer)", "flow"), ("cost (Real)", "cost")];
        fields.iter().for_each(|(field, key)| assert_says(&design, &[&format!("{field} = {}\n", row[*key])]));
    }
    assert_says(ogrinfo("network.geojson").unwrap(), &["Feature Count: 7", "length (Real) = 1105.743"]);
}
