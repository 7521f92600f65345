//! Coordinate systems. The points of `cases/systems/points.tsv` are where PROJ 9 puts them, by the EPSG register.

use crate::common::{Desk, assert_says, in_project, outside_tool};

struct Sample {
    code: String,
    degrees: [f64; 2],
    own: [f64; 2],
    verdict: String,
    wkt: String,
}

fn samples() -> Vec<Sample> {
    let table = std::fs::read_to_string(in_project("tests/exchange/cases/systems/points.tsv")).unwrap();
    let sample = |row: &str| {
        let cells: Vec<&str> = row.split('\t').collect();
        let [degrees, own] = [[2, 3], [4, 5]].map(|axes| axes.map(|at| cells[at].parse().unwrap()));
        Sample { code: cells[0].into(), degrees, own, verdict: cells[6].into(), wkt: cells[7].into() }
    };
    table.lines().skip(1).map(sample).collect()
}

impl Sample {
    /// A home in this system with `prj` beside it, and a tiny street in degrees at the same place.
    fn desk(&self, prj: &str) -> Desk {
        let ([x, y], [lon, lat]) = (self.own, self.degrees);
        let street = format!("wkt\n\"SRID=4326;LINESTRING ({lon} {lat}, {} {lat})\"\n", lon + 1e-6);
        Desk::holding(&[("street.csv", &street), ("home.csv", &format!("x,y\n{x},{y}\n")), ("home.prj", prj)])
    }
}

const DESIGN: &str = "design street.csv --nodes-file home.csv";

fn drop_length(desk: &Desk, flags: &str) -> f64 {
    desk.json(&format!("{DESIGN} {flags}"))["drop_length"].as_f64().unwrap()
}

#[test]
fn a_home_is_where_proj_puts_it_or_the_doubt_is_named() {
    for sample in samples() {
        let desk = sample.desk(&sample.wkt);
        match &*sample.verdict {
            "near" => {
                assert!(drop_length(&desk, "") < 10.0 && !desk.notes(DESIGN).contains("no shift"), "{}", sample.wkt)
            }
            "datum" => assert_says(desk.notes(DESIGN), &["warning: home.csv: no shift is known for the datum"]),
            cause => desk.refuses(DESIGN, &[cause, "ogr2ogr"]),
        }
    }
}

#[test]
fn nothing_moves_between_two_spellings_of_one_system() {
    for sample in samples().iter().filter(|sample| sample.own[0].abs() > 180.0) {
        let (desk, [x, y]) = (sample.desk(&sample.wkt), sample.own);
        desk.write("street.csv", format!("wkt\n\"SRID={};LINESTRING ({x} {y}, {} {y})\"\n", sample.code, x + 1.0));
        assert!(drop_length(&desk, "") == 0.0 && !desk.notes(DESIGN).contains("brought"), "{}", sample.wkt);
    }
}

#[test]
fn a_grid_of_ones_own_keeps_its_datum() {
    let britain = samples().remove(0);
    let moved = Sample { own: [britain.own[0] - 1000.0, britain.own[1]], ..britain };
    let prj = moved.wkt.replace("400000.0", "399000.0");
    assert!(drop_length(&moved.desk(&prj), "") < 10.0);
    let unknown = prj.replace("OSGB_1936", "Mine");
    assert_says(moved.desk(&unknown).notes(DESIGN), &["warning", "datum \"D_Mine\""]);
    let stated = unknown.replace("299.3249646]", "299.3249646],TOWGS84[375,-111,431,0,0,0,0]");
    assert!(drop_length(&moved.desk(&stated), "") < 10.0);
    assert_says(moved.desk(&stated).notes(DESIGN), &["warning: home.csv: the datum has only a rough shift"]);
}

#[test]
fn a_proj_string_goes_into_a_geopackage_as_wkt() {
    let desk = Desk::holding(&[("street.csv", "wkt\n\"LINESTRING (0 0, 500 0)\"\n"), ("home.csv", "x,y\n500,300\n")]);
    desk.write("plan.toml", "crs = \"+proj=tmerc +lat_0=50 +lon_0=10 +ellps=GRS80\"\n");
    desk.ok(&format!("{DESIGN} --settings plan.toml --out plan"));
    desk.write("there.csv", "wkt\n\"SRID=4326;LINESTRING (10 50, 10.00697 50)\"\n");
    let again = desk.json("design there.csv --nodes-file plan/design.gpkg:customers");
    assert!((again["drop_length"].as_f64().unwrap() - 300.0).abs() < 1.0, "{again}");
    if let Some(mut gdal) = outside_tool(&["ogrinfo"], "OPNET_REQUIRE_GDAL") {
        let output = gdal.arg("-so").arg(desk.path("plan/design.gpkg")).arg("customers").output().unwrap();
        assert_says(String::from_utf8_lossy(&output.stdout), &["Transverse Mercator"]);
    }
}
