//! Going on from a design: as a start, as an earlier phase, or for its sites.

use std::time::Duration;

use opnet::model::{Demand, Link, SiteRule};
use opnet::{Error, check};
use serde_json::json;

use super::networks::{checked, node, odd, on_threads, site, town};
use super::planned_oracle::{CENTRES, REVENUE, bid, brute_force, planned, with_terms};
use crate::common::{Desk, assert_says, in_project, rows};

const VILLAGE: &str = "village.osm --cent -20,45.0019 --nmed 4 --locfix 30 --locvar 2 --intfix 10 --cstins 4000";

fn village() -> Desk {
    let desk = Desk::new();
    desk.write("village.osm", std::fs::read(in_project("examples/village/village.osm")).unwrap());
    desk
}

#[test]
fn any_start_leads_to_the_optimum_and_no_result_is_dearer_than_a_valid_one() {
    let (mut valid, mut mended) = (0, 0);
    for seed in 0..400 {
        let mut problem = match seed % 4 {
            0 => bid(seed / 4),
            1 => planned(seed / 4),
            _ => with_terms(odd(seed, 30, 7), [0, CENTRES, REVENUE][seed as usize % 3], seed),
        };
        if seed % 4 == 3 {
            (problem.parameters.max_concentrators, problem.parameters.local.variable) = (0, 0);
            problem.sites.clear();
        }
        let mut earlier = problem.clone();
        (earlier.parameters.local.fixed, earlier.parameters.interconnect.variable) = (90, 7);
        earlier.demands.rotate_left(usize::from(seed % 5 == 0));
        let (Ok(best), Ok(old)) = (checked(&problem, &on_threads(1)), opnet::design(&earlier, &on_threads(1))) else {
            continue;
        };
        let (mut options, mut start) = (on_threads(1), old.design);
        start.interconnect.links.extend((seed % 7 == 0).then(|| Link::new(node(999), node(0), Demand(1))));
        let verdict = check(&problem, &start).ok().filter(|verdict| verdict.is_valid());
        options.start = Some(start);
        let again = checked(&problem, &options).unwrap();
        assert_eq!((again.cost, again.optimal), (best.cost, true), "seed {seed}");
        options.limits.time = Some(Duration::ZERO);
        match verdict.and_then(|verdict| verdict.cost) {
            Some(costs) => {
                assert!(checked(&problem, &options).unwrap().cost <= costs.total, "seed {seed}");
                valid += 1;
            }
            None => mended += 1,
        }
    }
    assert!(valid > 100 && mended > 30, "{valid} {mended}");
}

#[test]
fn a_mended_start_keeps_most_of_a_good_design() {
    for trench_price in [0, 5] {
        let mut problem = town(1500, 300, 3);
        let mut options = on_threads(2);
        (problem.parameters.trench_price, options.limits.gap) = (trench_price, 0.06);
        let old = checked(&problem, &options).unwrap();
        let newcomer = problem.demands.iter().position(|demand| demand.0 == 0).unwrap();
        (problem.demands[newcomer], options.limits.gap, options.start) = (Demand(1), 1.0, Some(old.design.clone()));
        let new = checked(&problem, &options).unwrap();
        assert!(new.cost.0 < old.cost.0 + old.cost.0 / 100, "{} {}", new.cost, old.cost);
    }
}

#[test]
fn a_built_concentrator_pays_for_no_size() {
    let mut with_sizes = 0;
    for seed in 0..500 {
        let mut problem = if seed % 2 == 0 { planned(seed / 2) } else { bid(seed) };
        if problem.sizes().is_empty() || problem.parameters.max_concentrators == 0 {
            continue;
        }
        let mut built = site(SiteRule::Required, Some(0));
        (built.is_built, built.capacity) = (true, (seed % 3 > 0).then(|| problem.sizes()[0].capacity));
        problem.sites.insert(node(seed as usize % problem.node_count()), built);
        match (checked(&problem, &on_threads(1)), brute_force(&problem)) {
            (Ok(best), Some(optimum)) => {
                assert_eq!((best.cost.0, best.lower_bound.0), (optimum, optimum), "seed {seed}: {problem:?}");
                with_sizes += 1;
            }
            (Err(Error::Internal(fault)), _) => panic!("seed {seed}: {fault}"),
            (outcome, optimum) => assert_eq!((outcome.is_ok(), optimum), (false, None), "seed {seed}"),
        }
    }
    assert!(with_sizes > 40, "{with_sizes}");
}

#[test]
fn every_form_of_a_design_serves_as_a_start_as_built_and_for_its_sites() {
    let (desk, rules) = (village(), "--trench 45 --size 16:300 --size 32:500");
    let first = desk.json(&format!("design {VILLAGE} {rules} --gap 10% --out plan"));
    for file in ["", "/design.json", "/design.csv", "/design.geojson", "/design.gpkg"] {
        let again = desk.json(&format!("design {VILLAGE} {rules} --time-limit 0 --start plan{file}"));
        assert!(again["cost"].as_f64() <= first["cost"].as_f64(), "{file}");
        let later = desk.json(&format!("design {VILLAGE} {rules} --gap 50% --built plan{file}"));
        let parts = ["concentrators", "trenches"].map(|part| later["breakdown"][part].as_f64().unwrap());
        assert_eq!(parts, [0.0; 2], "{file}");
        let kept =
            desk.json(&format!("design {VILLAGE} --cstins 1 --sites-from plan{file}").replace("--cstins 4000", ""));
        assert_eq!(kept["concentrators"], first["concentrators"], "{file}");
    }
    let of_layer = desk.json(&format!("design {VILLAGE} --sites-from plan/design.gpkg:concentrators"));
    assert_eq!(of_layer["concentrators"], first["concentrators"]);
    desk.refuses(&format!("design {VILLAGE} --start plan --out plan"), &["will not be overwritten"]);
    desk.refuses(&format!("design {VILLAGE} --built village.osm"), &["village.osm"]);
}

#[test]
fn a_second_phase_finds_the_first_where_new_homes_have_divided_the_streets() {
    let desk = village();
    let first = desk.json(&format!("design {VILLAGE} --max-drop 20 --out one"));
    let notes = desk.notes(&format!("design {VILLAGE} --built one --out two"));
    assert!(!notes.contains("warning"), "{notes}");
    let second: serde_json::Value = serde_json::from_str(&desk.read("two/design.json")).unwrap();
    let in_duct = second["quantities"]["local"]["duct_length"].as_f64().unwrap();
    assert!(in_duct > 0.9 * first["quantities"]["local"]["length"].as_f64().unwrap(), "{in_duct}");
    assert_eq!(second["breakdown"]["concentrators"], 0);
    assert_eq!(desk.json("check village.osm two")["optimal"], true);
    assert_says(desk.notes(&format!("design {VILLAGE} --start one")), &["mended"]);
    assert_eq!(desk.json("design village.osm --built one")["parameters"]["cent"], "-20,45.0019");
    let drawn = desk.json("plot village.osm one two -o both.svg");
    assert_eq!([0, 1].map(|at| &drawn["designs"][at]["cost"]), [&first["cost"], &second["cost"]]);
}

#[test]
fn a_cabinet_that_was_dragged_fails_the_check_and_becomes_the_site() {
    let desk = village();
    desk.ok(&format!("design {VILLAGE} --out plan"));
    let map = desk.read("plan/design.geojson");
    let line = map.lines().find(|line| line.contains("\"C01\"")).unwrap();
    let moved = format!("{}\"coordinates\":[-19.9995,45.0021]}}}},", line.split("\"coordinates\"").next().unwrap());
    desk.write("plan/design.geojson", map.replace(line, &moved));
    assert_says(desk.expect(1, "check village.osm plan/design.geojson"), &["concentrator n3 has been moved"]);
    let sites = |flags: &str| {
        let design = desk.json(&format!("design {VILLAGE} --sites-from plan/design.geojson {flags}"));
        (design["concentrators"].clone(), design["cost"].as_f64().unwrap())
    };
    let [(on_the_street, cost), (with_a_lead, more)] = ["", "--leads"].map(sites);
    assert_eq!([on_the_street, with_a_lead], [(); 2].map(|()| json!(["n5", "n11", "way/79", "site 1"])));
    assert!(more > cost);
    desk.write("damaged.geojson", map.replacen("\"length\":", "\"length\":-", 1));
    desk.refuses(&format!("design {VILLAGE} --sites-from damaged.geojson"), &["feature 1", "length"]);
}

#[test]
fn an_extract_keeps_its_buildings_beside_a_centre_a_cabinet_and_a_duct() {
    let desk = village();
    let point = |properties, at| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": at}});
    let line = json!({"type": "LineString", "coordinates": [[-19.9983512, 45.0021596], [-19.9908684, 45.0026095]]});
    let features = [
        point(json!({"id": "Office", "centre": "yes"}), [-20.0, 45.0022]),
        point(json!({"id": "Old", "site": "required"}), [-19.9908684, 45.0026095]),
        json!({"type": "Feature", "properties": {"duct": "yes"}, "geometry": line}),
    ];
    desk.write("own.geojson", json!({"type": "FeatureCollection", "features": features}).to_string());
    let flags = "design village.osm --nodes-file own.geojson --nmed 3 --locfix 30 --locvar 2 --intfix 10";
    assert_says(desk.notes(flags), &["1 duct added", "are not priced without --leads: \"Office\""]);
    let [plain, led] = ["", "--leads"].map(|more| desk.json(&format!("{flags} {more}")));
    assert_eq!((plain["assignment"].as_array().unwrap().len(), &plain["parameters"]["cent"]), (72, &json!("Office")));
    assert!(plain["quantities"]["interconnect"]["duct_length"].as_f64().unwrap() > 500.0);
    let lead = led["cost"].as_f64().unwrap() - plain["cost"].as_f64().unwrap();
    assert!((250.0..400.0).contains(&lead), "{lead}");
}

#[test]
fn streets_get_their_trench_prices_by_attribute() {
    let desk =
        Desk::with_tables("from,to,length,Surface\nA,B,10,asphalt\nB,C,20,grass\nC,D,5,\n", "id,demand\nA,\nD,1\n");
    let flags = "design streets.csv --nodes-file nodes.csv --trench 7 --trench-by surface=asphalt,setts:80 --trench-by surface!=:3";
    assert_eq!(desk.json(&format!("{flags} --out plan"))["breakdown"]["trenches"], 895);
    let bill = rows(&desk.read("plan/quantities.csv"));
    let trenches: Vec<_> =
        bill.iter().filter(|row| row["item"] == "trenches").map(|row| [&*row["price"], &row["length"]]).collect();
    assert_eq!(trenches, [["3", "20"], ["7", "5"], ["80", "10"]]);
    assert_says(desk.notes(&format!("{flags} --trench-by kind=x:9")), &["no street gets its price from --trench-by"]);
    desk.refuses(&format!("{flags} --trench-by asphalt"), &["KEY=A,B:PRICE"]);
    let by_tag = village().json(&format!("design {VILLAGE} --gap 50% --trench-by highway=residential:2"));
    assert!(by_tag["breakdown"]["trenches"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_design_is_priced_anew_beside_its_old_cost() {
    let desk = Desk::with_tables("from,to,length\nA,B,10\nB,C,20\n", "id,demand\nA,\nC,2\n");
    desk.ok("design streets.csv --nodes-file nodes.csv --locfix 3 --out plan");
    assert_says(desk.expect(1, "check streets.csv plan --locfix 4"), &["stated cost"]);
    for file in ["", "/design.csv", "/PRSOLUT"] {
        let verdict = desk.json(&format!("check streets.csv plan{file} --reprice --locfix 2 --trench 0.5"));
        let figures = ["valid", "old_cost", "cost", "difference", "lower_bound"].map(|key| &verdict[key]);
        assert_eq!(json!(figures), json!([true, 90, 75, -15, null]), "{file}");
    }
    assert_says(desk.ok("check streets.csv plan --reprice --locfix 4"), &["as made", "Cost", "90  120", "+30"]);
    assert_says(desk.expect(1, "check streets.csv plan --reprice --reach 5"), &["the reach is 5"]);
}
