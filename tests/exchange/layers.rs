//! The layers and workbooks that GDAL saves, and GDAL's reading of our GeoPackage.

use std::fs;

use crate::common::{Desk, assert_says, in_project, outside_tool, rows};

const FLAGS: &str = "--column id=ref --column demand=flats --cent 007 --locvar 1";
/// 750 m of cable, and 4 × 600 + 2 × 250 of flow.
const COST: f64 = 3650.0;

fn with_samples() -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(in_project("tests/exchange/samples")).unwrap().map(Result::unwrap) {
        desk.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    desk
}

fn cost(desk: &Desk, arguments: &str) -> f64 {
    desk.json(&format!("design {arguments}"))["cost"].as_f64().unwrap()
}

#[test]
fn every_format_and_coordinate_system_gives_the_same_design() {
    let desk = with_samples();
    let streets = ["streets.geojson", "streets.shp", "streets.csv", "town.zip:streets", "town.gpkg.gz:streets"];
    let homes = ["homes.geojson", "homes.shp", "town.zip", "town.gpkg.gz:HOMES"];
    let pairs = streets.iter().flat_map(|streets| homes.map(|homes| format!("{streets} --nodes-file {homes}")));
    for input in pairs.chain(["town.zip", "town.gpkg.gz"].map(String::from)) {
        assert!((cost(&desk, &format!("{input} {FLAGS} --out plan")) - COST).abs() < 0.02, "{input}");
        assert_says(desk.read("plan/design.geojson"), &["Rua São João", "[500300.0,5500000.0]"]);
        let customers = rows(&desk.read("plan/customers.csv"));
        assert_eq!(
            [&customers[0]["id"], &customers[0]["owner"], &customers[1]["owner"]],
            ["007", "Zoë", "'=1+1"],
            "{input}"
        );
    }
}

#[test]
fn a_projection_that_distorts_is_measured_on_the_ellipsoid() {
    let desk = Desk::new();
    // One degree eastwards at 60° north, where Web Mercator doubles lengths.
    desk.write("street.csv", "wkt\n\"SRID=3857;LINESTRING (0 8399737.89, 111319.491 8399737.89)\"\n");
    desk.write("ends.csv", "lon,lat\n0,60\n1,60\n");
    assert!((cost(&desk, "street.csv --nodes-file ends.csv") - 55_799.47).abs() < 0.02);
    assert_says(desk.notes("design street.csv --nodes-file ends.csv"), &["distorts", "from EPSG:4326 into EPSG:3857"]);
}

#[test]
fn streets_are_chosen_by_any_attribute() {
    let desk = with_samples();
    for filter in ["kind=PAVED,cobbles", "kind!=track"] {
        assert!((cost(&desk, &format!("town.zip {FLAGS} --where {filter}")) - 3260.0).abs() < 0.02);
    }
}

#[test]
fn a_workbook_holds_both_tables() {
    let desk = with_samples();
    for book in ["tables.xlsx", "tables.ods", "tables.xlsx:arcs --nodes-file tables.ods:nodes"] {
        assert_eq!(cost(&desk, book), 3.734);
    }
    desk.refuses("design tables.xlsx:streets", &["no layer or sheet \"streets\"", "\"arcs\""]);
    desk.refuses("design streets.shp:roads", &["has layers"]);
}

#[test]
fn a_deleted_record_takes_its_shape_with_it() {
    let desk = with_samples();
    let mut table = fs::read(desk.path("homes.dbf")).unwrap();
    let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([table[at], table[at + 1]])));
    table[start + width] = b'*';
    desk.write("homes.dbf", table);
    assert!((cost(&desk, &format!("streets.shp --nodes-file homes.shp {FLAGS}")) - 750.0).abs() < 0.02);
}

#[test]
fn a_layer_in_the_wrong_place_is_refused_with_the_cause() {
    let desk = with_samples();
    for (table, cause) in [
        ("lon,lat\n49.65,15\n", "longitude and latitude are swapped"),
        ("x,y\n5500000,500000\n", "x and y are swapped"),
        ("x,y\n400,700\n", "another coordinate system"),
    ] {
        desk.write("far.csv", table);
        desk.refuses("design streets.shp --nodes-file far.csv", &["far.csv", "does not overlap", cause]);
    }
    desk.refuses("design streets.shp --nodes-file homes.shp --cent 49.65,15", &["swapped"]);
}

#[test]
fn no_part_of_an_input_is_overwritten() {
    with_samples().refuses("convert streets.shp streets.dbf --to json", &["will not be overwritten"]);
}

#[test]
fn an_archive_that_expands_past_the_limit_is_refused_unopened() {
    let desk = with_samples();
    let mut zip = fs::read(desk.path("town.zip")).unwrap();
    let entry = zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    zip[entry + 24..entry + 28].copy_from_slice(&(3_u32 << 30).to_le_bytes());
    desk.write("town.zip", zip);
    desk.refuses("design town.zip", &["more than the limit of 2 GiB"]);
}

#[test]
fn a_damaged_file_is_refused_or_is_a_valid_network() {
    let (desk, mut random) = (with_samples(), fastrand::Rng::with_seed(11));
    let mut package = Vec::new();
    std::io::copy(&mut flate2::read::GzDecoder::new(fs::File::open(desk.path("town.gpkg.gz")).unwrap()), &mut package)
        .unwrap();
    desk.write("town.gpkg", package);
    for name in [
        "streets.shp",
        "streets.shx",
        "streets.dbf",
        "streets.prj",
        "streets.csv",
        "town.zip",
        "town.gpkg",
        "tables.xlsx",
    ] {
        let (whole, mut refused) = (fs::read(desk.path(name)).unwrap(), 0);
        let input = if name.starts_with("streets") && name != "streets.csv" { "streets.shp" } else { name };
        for round in 0..60 {
            let mut bytes = whole.clone();
            (0..3).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..));
            bytes.truncate(if round % 4 == 0 { random.usize(..whole.len()) } else { whole.len() });
            desk.write(name, bytes);
            refused += usize::from(desk.open(input).inspect(|network| network.problem.validate().unwrap()).is_err());
        }
        assert!(refused > 0, "{name}");
        desk.write(name, whole);
    }
}

#[test]
fn gdal_reads_the_geopackage_in_the_system_of_the_input() {
    let desk = with_samples();
    for input in ["town.gpkg.gz", "town.zip"] {
        desk.ok(&format!("design {input} {FLAGS} --nmed 1 --intvar 9 --max-drop 25 --out plan"));
        let Some(mut ogrinfo) = outside_tool(&["ogrinfo"], "OPNET_REQUIRE_GDAL") else { return };
        let output = ogrinfo.arg("-al").arg(desk.path("plan/design.gpkg")).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        let listing = String::from_utf8(output.stdout).unwrap();
        let layer = |name: &str| listing.split("Layer name: ").find(|layer| layer.starts_with(name)).unwrap();
        assert_says(
            layer("links"),
            &["UTM zone 33N", "name (String) = Rua São João", "500300 5500000", "flow (Real) = 4"],
        );
        assert_says(layer("concentrators"), &["Feature Count: 1", "customers (Integer64) = 2", "load (Real) = 5"]);
        assert_says(
            layer("customers"),
            &[
                "Feature Count: 3",
                "id (String) = 008",
                "flats (Integer64) = 4",
                "owner (String) = =1+1",
                "beyond --max-drop",
            ],
        );
        assert_says(layer("drops"), &["Feature Count: 2", "length (Real) = 20"]);
    }
    desk.refuses("design plan/design.gpkg", &["\"drops\", \"links\", \"trenches\" could be the streets"]);
}
