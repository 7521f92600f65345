//! Sizes, capacities, reach and trenches: the optimum, the checker, and every file that carries them.

use opnet::Error;
use opnet::model::{Demand, Problem, SiteRule};
use serde_json::json;

use super::networks::{arc, checked, node, on_threads, prices, site, town};
use super::planned_oracle::{brute_force, planned};
use crate::common::{Desk, TOWN, assert_says, in_project, rows, texts};

const SEEDS: u64 = 640;
const RULES: &str = "--nmed 9 --trench 12.5 --size 90:500 --size 200:1200.5 --reach 900";

#[test]
fn every_mix_of_rules_gives_the_optimum_of_brute_force() {
    let (mut impossible, mut with_shared_arcs) = (0, 0);
    for seed in 0..SEEDS {
        let problem = planned(seed);
        match (checked(&problem, &on_threads(1)), brute_force(&problem)) {
            (Ok(best), Some(optimum)) => {
                assert_eq!((best.cost.0, best.lower_bound.0), (optimum, optimum), "seed {seed}: {problem:?}");
                let mut streets: Vec<_> = best
                    .design
                    .local
                    .iter()
                    .flat_map(|tree| &tree.links)
                    .map(|link| link.from.min(link.to).index() * 9 + link.from.max(link.to).index())
                    .collect();
                streets.sort_unstable();
                with_shared_arcs += usize::from(streets.windows(2).any(|pair| pair[0] == pair[1]));
            }
            (Err(Error::Infeasible(_)), None) => impossible += 1,
            (outcome, optimum) => panic!("seed {seed}: {outcome:?} for {optimum:?}: {problem:?}"),
        }
    }
    assert!(impossible > 20 && with_shared_arcs > 2, "{impossible} {with_shared_arcs}");
}

/// Two sites on the left, two customers on the right, and one bridge.
#[test]
fn two_trees_on_one_street_pay_for_two_cables_and_one_trench() {
    let arcs = vec![arc(0, 1, 1), arc(1, 2, 100), arc(2, 3, 1)];
    let mut problem = Problem::new(prices(2, [1, 0, 0, 0, 0]), [0, 0, 1, 1].map(Demand).to_vec(), arcs);
    problem.sites.extend([2, 3].map(|at| (node(at), site(SiteRule::Forbidden, None))));
    (problem.parameters.capacity, problem.parameters.trench_price) = (Some(1.into()), 10);
    let best = checked(&problem, &on_threads(1)).unwrap();
    let costs = best.design.cost(&problem).unwrap();
    assert_eq!((costs.local.0, costs.trenches.0, best.optimal), (202, 1020, true));
}

#[test]
fn proves_the_optima_that_highs_proved() {
    let data = |name: &str| std::fs::read_to_string(in_project("tests/design/planning").join(name)).unwrap();
    for line in data("optima.tsv").lines().skip(1) {
        let [name, optimum, flags] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let desk = Desk::with_tables(data(&format!("{name}.csv")), data(&format!("{name}.nodes.csv")));
        let command = format!("design {TOWN} {flags} --time-limit 600");
        if optimum == "none" {
            desk.refuses(&command, &["no solution exists"]);
        } else {
            let best = desk.json(&command);
            assert_eq!([&best["cost"], &best["lower_bound"]].map(ToString::to_string), [optimum; 2], "{name}");
        }
    }
}

#[test]
fn the_design_does_not_depend_on_the_threads() {
    for (nodes, demands, gap) in [(14, 6, 0.0), (600, 120, 0.25)] {
        let mut problem = town(nodes, demands, 3);
        let total: i64 = problem.demands.iter().map(|demand| demand.0).sum();
        (problem.parameters.capacity, problem.parameters.trench_price, problem.parameters.max_concentrators) =
            (Some((total / 3).into()), 30, 20);
        let [one, three] = [1, 3].map(|threads| {
            let mut options = on_threads(threads);
            options.limits.gap = gap;
            checked(&problem, &options).unwrap()
        });
        assert_eq!(one, three);
    }
}

#[test]
fn a_city_with_few_sites_to_spare_has_a_design_even_with_no_time() {
    let (mut problem, mut options) = (town(5000, 1000, 1), on_threads(1));
    (problem.parameters.max_concentrators, problem.parameters.reach) = (42, Some(1000.into()));
    options.limits.time = Some(std::time::Duration::ZERO);
    assert!(checked(&problem, &options).unwrap().design.local.len() > 30);
}

#[test]
fn the_bound_of_a_town_sees_a_short_reach_on_any_threads() {
    let mut problem = town(500, 100, 2);
    (problem.parameters.max_concentrators, problem.parameters.reach) = (60, Some(450.into()));
    let [one, three] = [1, 3].map(|threads| {
        let mut options = on_threads(threads);
        (options.limits.gap, options.limits.time) = (0.15, Some(std::time::Duration::from_secs(60)));
        checked(&problem, &options).unwrap()
    });
    assert_eq!((&one, one.status), (&three, opnet::Status::Gap));
    problem.parameters.reach = None;
    assert!(one.lower_bound.0 > checked(&problem, &on_threads(1)).unwrap().cost.0 * 7 / 5);
}

#[test]
fn an_impossible_request_names_its_cause() {
    let desk = Desk::with_tables(
        "from,to,length\nA,B,10\nB,C,10\nC,D,10\n",
        "id,demand,site\nA,4,\nB,4,\nC,4,\nD,1,forbidden\n",
    );
    for (flags, cause) in [
        ("--nmed 3 --size 3:10", "node A has a demand of 4, but the largest size or capacity is 3"),
        ("--nmed 2 --capacity 6", "the demand is 13, but the capacity of 2 concentrators"),
        ("--nmed 3 --reach 9.9", "node D is out of every site's reach"),
        ("--nmed 1 --reach 10", "2 customers are too far apart"),
        ("--nmed 2 --capacity 7", "no choice of at most NMED sites"),
    ] {
        desk.refuses(&format!("design {TOWN} {flags}"), &["no solution exists", cause]);
    }
    let stopped = desk.refusal(&format!("design {TOWN} --nmed 2 --capacity 7 --time-limit 0"));
    assert!(stopped.contains("one may exist") && !stopped.contains("no solution"), "{stopped}");
}

#[test]
fn every_form_of_a_design_is_held_to_the_rules() {
    let desk = Desk::with_town();
    let design = desk.json(&format!("design {TOWN} {RULES} --gap 20% --out plan --plot plan.svg"));
    assert!(!desk.path("plan/PRSOLUT").exists());
    for file in ["", "/design.json", "/design.csv", "/design.geojson"] {
        let verdict = desk.json(&format!("check {TOWN} plan{file} --nmed 9"));
        assert_eq!(
            [&verdict["cost"], &verdict["trench_cost"]],
            [&design["cost"], &design["breakdown"]["trenches"]],
            "{file}"
        );
    }
    for (flag, fault) in [
        ("--reach 100", "but the reach is 100"),
        ("--size 20:500", "no size holds"),
        ("--trench 12", "the stated cost"),
    ] {
        assert_says(desk.expect(1, &format!("check {TOWN} plan --nmed 9 {flag}")), &[fault]);
    }
    let bill = rows(&desk.read("plan/quantities.csv"));
    let total = |key: &str| bill.iter().filter_map(|row| row[key].parse::<f64>().ok()).sum::<f64>();
    assert!((total("cost") - design["cost"].as_f64().unwrap()).abs() < 1e-6);
    assert_eq!(total("count") as usize, design["concentrators"].as_array().unwrap().len());
    assert!(bill.iter().filter_map(|row| row["fill"].parse::<f64>().ok()).all(|fill| fill > 0.0 && fill <= 1.0));
    assert_says(texts(&desk.read("plan.svg")).join("\n"), &["Trenches", " of size ", "REACH 900"]);
}

#[test]
fn a_bound_is_not_kept_for_other_rules() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --reach 5000 --out plan"));
    assert_eq!(desk.json(&format!("check {TOWN} plan"))["optimal"], true);
    for flag in ["--reach 6000", "--capacity 99999"] {
        assert_eq!(desk.json(&format!("check {TOWN} plan {flag}"))["optimal"], false);
    }
}

#[test]
fn a_link_says_which_of_parallel_streets_it_takes() {
    let desk = Desk::with_tables("from,to,length,trench\nA,B,10,50\nA,B,12,1\n", "id,demand,x,y\nA,,0,0\nB,1,9,0\n");
    for (flags, cost, parallel) in [("", 24, 2), ("--reach 11", 510, 1)] {
        let design = desk.json(&format!("design {TOWN} {flags} --out plan"));
        assert_eq!([&design["cost"], &design["links"][0]["parallel"]], [cost, parallel]);
        ["json", "csv", "geojson"]
            .iter()
            .for_each(|form| assert_eq!(desk.json(&format!("check {TOWN} plan/design.{form}"))["cost"], cost));
    }
}

#[test]
fn a_network_keeps_the_rules_in_every_format_that_can() {
    let desk = Desk::with_tables(
        "from,to,length,trench\nA,B,10,0.25\nB,C,12,\n",
        "id,demand,x,y,capacity\nA,,0,0,2.5\nB,1,9,0,\nC,2,9,9,0\n",
    );
    let design = desk.json(&format!("design {TOWN} {RULES} --capacity 1"));
    for name in ["town.json", "town.csv", "town.geojson"] {
        desk.ok(&format!("convert {TOWN} {name} {RULES} --capacity 1"));
        assert_eq!(desk.json(&format!("design {name}")), design, "{name}");
    }
    desk.refuses("convert town.json PROBLEM", &["no place for"]);
    desk.refuses("run town.json", &["eight files cannot hold"]);
    assert_says(desk.notes("convert town.json town.stp"), &["sizes or capacities; a reach; trenches"]);
    desk.ok("convert town.json town.mps");
    assert_says(desk.read("town.mps"), &[" T1 COST 2.5\n", " T2 COST 150\n", " S2_3 COST 1200.5\n"]);
}

#[test]
fn a_sweep_varies_the_rules() {
    let desk = Desk::with_tables("from,to,length\nA,B,10\nB,C,10\n", "id,demand\nA,2\nC,2\n");
    let table = desk.json(&format!("sweep {TOWN} --nmed 2 --cstins 100 --capacity 1,2,4 --trench 0,3"));
    let cells: Vec<_> = table["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["capacity"], row["trench"], row["cost"]]))
        .collect();
    assert_eq!(json!(cells), json!([[1, 0, null], [1, 3, null], [2, 0, 200], [2, 3, 260], [4, 0, 120], [4, 3, 180]]));
}
