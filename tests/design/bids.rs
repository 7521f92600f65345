//! Several centres, revenue, a budget, a cover, cables, a split and units: the optimum, and every file that carries them.

use opnet::Error;
use opnet::model::{Level, Size};
use serde_json::{Value, json};

use super::networks::{checked, odd, on_threads, town};
use super::oracle::subsets;
use super::planned_oracle::{CENTRES, REVENUE, bid, brute_force, with_terms};
use crate::common::{Desk, TOWN, assert_says, in_project, rows, texts};

const TERMS: &str = "--nmed 3 --cent A --cent F --column revenue=worth --column centre_cost=office --trench 2 --cstins 5 \
    --size 2:10 --size 3:16 --units 2 --split 2 --local-cable 1:1 --local-cable 4:2.5 --interconnect-cable 2:1 \
    --budget 900 --cover 85%";

/// A road with a centre at each end. Z is far out and brings little, and E has no revenue.
fn road() -> Desk {
    Desk::with_tables(
        "from,to,length\nA,B,10\nB,C,10\nC,D,200\nD,E,10\nE,F,10\nC,Z,90\n",
        "id,demand,x,y,worth,office,site\nA,,0,0,,7,forbidden\nB,2,10,0,300,,\nC,3,20,0,300,,forbidden\n\
         D,2,220,0,250.5,,\nE,1,230,0,,,\nF,,240,0,,9,\nZ,1,20,90,40,,\n",
    )
}

#[test]
fn each_term_alone_and_any_mix_give_the_optimum_of_brute_force() {
    let (mut impossible, mut with_two_centres, mut with_some_left_out) = (0, 0, 0);
    for seed in 0..960 {
        let problem = bid(seed);
        match (checked(&problem, &on_threads(1)), brute_force(&problem)) {
            (Ok(best), Some(optimum)) => {
                assert_eq!((best.cost.0, best.lower_bound.0), (optimum, optimum), "seed {seed}: {problem:?}");
                assert_eq!(best.design.cost(&problem).unwrap(), best.costs(), "seed {seed}");
                with_two_centres += usize::from(best.design.centres(&problem).len() > 1);
                with_some_left_out += usize::from(!best.design.left_out.is_empty() && best.costs().revenue.0 > 0);
            }
            (Err(Error::Infeasible(_) | Error::Unreachable { .. }), None) => impossible += 1,
            (outcome, optimum) => panic!("seed {seed}: {outcome:?} for {optimum:?}: {problem:?}"),
        }
    }
    assert!(
        impossible > 50 && with_two_centres > 10 && with_some_left_out > 50,
        "{impossible} {with_two_centres} {with_some_left_out}"
    );
}

#[test]
fn centres_and_revenue_give_the_optimum_in_the_plain_and_the_steiner_search() {
    for seed in 0..600 {
        let mut problem = with_terms(odd(seed, 30, 7), [CENTRES, REVENUE, CENTRES | REVENUE][seed as usize % 3], seed);
        if seed % 2 == 0 {
            (problem.parameters.max_concentrators, problem.parameters.local.variable) = (0, 0);
            problem.parameters.local.fixed += 2;
            problem.sites.clear();
        }
        let best = checked(&problem, &on_threads(1)).ok().map(|best| (best.cost.0, best.optimal));
        assert_eq!(best, subsets(&problem).map(|optimum| (optimum, true)), "seed {seed}: {problem:?}");
    }
}

#[test]
fn finds_the_optima_that_highs_proved() {
    let data = |name: &str| std::fs::read_to_string(in_project("tests/design/bids").join(name)).unwrap();
    for line in data("optima.tsv").lines().skip(1) {
        let [name, optimum, _, flags] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let desk = Desk::with_tables(data(&format!("{name}.csv")), data(&format!("{name}.nodes.csv")));
        // A proof with cables takes seconds, so those need only enclose the optimum.
        let gap = if flags.contains("cable") { 0.05 } else { 0.0 };
        let best = desk.json(&format!("design {TOWN} {flags} --gap {gap} --time-limit 600"));
        let [bound, cost] = ["lower_bound", "cost"].map(|key| best[key].as_f64().unwrap());
        assert!((bound..=cost).contains(&optimum.parse().unwrap()) && cost - bound <= gap * cost, "{name}");
    }
}

#[test]
fn the_bid_does_not_depend_on_the_threads() {
    let mut problem = town(600, 120, 3);
    let all = checked(&problem, &on_threads(1)).unwrap().cost.0;
    let demand: i64 = problem.demands.iter().map(|demand| demand.0).sum();
    problem.parameters.revenue = Some((3 * all / 2 / demand).into());
    let plain = problem.clone();
    (problem.parameters.budget, problem.parameters.split) = (Some((all / 2).into()), Some(4));
    problem.set_cables(Level::Local, &[Size::new(8.into(), 1.into())]).unwrap();
    for (problem, gap) in [(plain, 0.0), (problem, 0.1)] {
        let [one, three] = [1, 3].map(|threads| {
            let mut options = on_threads(threads);
            options.limits.gap = gap;
            checked(&problem, &options).unwrap()
        });
        assert!((1..120).contains(&one.design.left_out.len()));
        assert_eq!(one, three);
    }
}

#[test]
fn every_form_of_a_bid_has_its_accounts_and_passes_the_check() {
    let desk = road();
    let design = desk.json(&format!("design {TOWN} {TERMS} --out plan --plot plan.svg"));
    let number = |value: &Value| value.as_f64().unwrap();
    assert_eq!(
        [&design["centres"], &design["unserved"][0]["id"], &design["optimal"]],
        [&json!(["A", "F"]), &json!("Z"), &json!(true)]
    );
    assert_eq!(
        [&design["revenue"], &design["breakdown"]["lost_revenue"], &design["breakdown"]["centres"]].map(number),
        [850.5, 40.0, 16.0]
    );
    assert_eq!(number(&design["cost"]), number(&design["investment"]) + 40.0);
    assert_eq!(number(&design["profit"]), 850.5 - number(&design["investment"]));
    let feeder = design["links"].as_array().unwrap().iter().find(|link| link["from"] == "A").unwrap();
    assert_eq!(
        [&feeder["root"], &feeder["flow"], &feeder["cables"]],
        [&json!("A"), &json!(3), &json!([{"capacity": 2, "count": 2}])]
    );

    for file in ["", "/design.json", "/design.csv", "/design.geojson"] {
        let verdict = desk.json(&format!("check {TOWN} plan{file}"));
        assert_eq!([&verdict["cost"], &verdict["profit"]], [&design["cost"], &design["profit"]], "{file}");
    }
    assert_eq!(desk.json("design --settings plan/settings.toml"), design);
    let bill = rows(&desk.read("plan/quantities.csv"));
    assert_eq!(
        bill.iter().filter_map(|row| row["cost"].parse::<f64>().ok()).sum::<f64>(),
        number(&design["investment"])
    );
    let cable = bill.iter().find(|row| row["item"] == "interconnect_cable").unwrap();
    let feeders = design["links"].as_array().unwrap().iter().filter(|link| link["level"] == feeder["level"]);
    let laid: f64 = feeders.map(|link| number(&link["length"]) * number(&link["cables"][0]["count"])).sum();
    assert_eq!([&cable["size"], &cable["length"]], ["2", &laid.to_string()]);
    assert_says(desk.read("plan/customers.csv"), &["the design leaves it out"]);
    assert_says(desk.read("plan.svg"), &["class=\"district\"", "class=\"unserved\""]);
    assert_says(
        texts(&desk.read("plan.svg")).join("\n"),
        &["Profit", "Lost revenue", "F, demand 3", "LOCAL CABLE 4:2.5"],
    );
    assert_says(
        desk.ok(&format!("design {TOWN} {TERMS}")),
        &["Investment", "Profit", "leaves out 1 customer", "cable of 2"],
    );
}

#[test]
fn the_check_holds_a_design_to_each_term() {
    let desk = road();
    desk.ok(&format!("design {TOWN} {TERMS} --out plan"));
    assert_eq!(desk.json(&format!("check {TOWN} plan --cent F --cent A"))["optimal"], true);
    for (flags, fault) in [
        ("--budget 100", "but the budget is 100"),
        ("--cover 95%", "a demand of 8 is served out of 9, but the cover is 95%"),
        ("--split 5", "which needs 1"),
        ("--units 1", "no size holds"),
        ("--cent A", "not fed from the centre"),
        ("--local-cable 9:1", "the stated cost"),
    ] {
        assert_says(desk.expect(1, &format!("check {TOWN} plan {flags}")), &[fault]);
    }
    for flags in ["--budget 901", "--cover 40%", "--units 3", "--revenue 0.5"] {
        assert_eq!(desk.json(&format!("check {TOWN} plan {flags}"))["optimal"], false, "{flags}");
    }
    desk.write("dropped.csv", "level,from,to,flow,root\nunserved,,,,B\n");
    assert_says(desk.expect(1, &format!("check {TOWN} dropped.csv")), &["B is left out, but has no revenue"]);
}

#[test]
fn a_network_keeps_the_terms_in_every_format_that_can() {
    let desk = road();
    let design = desk.json(&format!("design {TOWN} {TERMS} --revenue 2.25"));
    for name in ["town.json", "town.csv", "town.geojson"] {
        desk.ok(&format!("convert {TOWN} {name} {TERMS} --revenue 2.25"));
        assert_eq!(desk.json(&format!("design {name}")), design, "{name}");
    }
    for flags in
        ["--cent A --cent F", "--revenue 1", "--budget 9", "--cover 1", "--local-cable 1:1", "--split 2", "--units 2"]
    {
        desk.refuses(&format!("convert {TOWN} PROBLEM --nmed 1 {flags}"), &["no place for"]);
        desk.refuses(&format!("run {TOWN} --nmed 1 {flags}"), &["eight files cannot hold"]);
        desk.refuses(&format!("locate {TOWN} {flags}"), &["no such rule"]);
    }
    desk.ok(&format!("convert {TOWN} town.stp --column revenue=worth"));
    assert_says(desk.read("town.stp"), &["RootP 1\n", "TP 7 40\n", "T 5\n"]);
    assert_eq!(
        desk.json("design town.stp")["cost"],
        desk.json(&format!("design {TOWN} --column revenue=worth"))["cost"]
    );
    desk.write("rootless.stp", desk.read("town.stp").replace("RootP 1", "TP 1 1").replace("T 5", "TP 5 1"));
    desk.refuses("design rootless.stp", &["no RootP"]);
    desk.ok("convert town.json town.mps");
    assert_says(desk.read("town.mps"), &[" C6 COST 9\n", " z7 COST 40\n", " n2_2f_2 COST 25\n"]);
    desk.ok(&format!("convert {TOWN} plain.mps --cent A --cent F --column revenue=worth --budget 99"));
    assert_says(desk.read("plain.mps"), &[" yC6 COST 0\n", " z7 COST 40 NL7_L7 1\n", " RHS BUDGET 99\n"]);
}

#[test]
fn a_column_of_revenue_counts_only_if_it_is_named() {
    let desk = Desk::with_tables("from,to,length\nA,B,10\n", "id,demand,Revenue,centre_cost\nA,,,5\nB,1,4,\n");
    assert_eq!(desk.json(&format!("design {TOWN}"))["cost"], 10);
    assert_says(
        desk.notes(&format!("design {TOWN}")),
        &["--column revenue=Revenue", "--column centre_cost=centre_cost"],
    );
    assert_eq!(desk.json(&format!("design {TOWN} --column revenue=Revenue"))["cost"], 4);
    assert_eq!(desk.json(&format!("design {TOWN} --column centre_cost=centre_cost"))["cost"], 15);
    assert_says(
        desk.notes(&format!("design {TOWN} --column centre_cost=centre_cost --cent B")),
        &["nor named by --cent"],
    );
}

#[test]
fn two_numbers_in_a_settings_file_are_centres_only_in_quotes() {
    let desk = Desk::with_tables("from,to,length\n1,2,10\n2,3,10\n", "id,demand,x,y\n1,1,0,0\n2,,10,0\n3,1,20,0\n");
    for (cent, cost) in [(r#"["1", "3"]"#, 0), ("[1, 3]", 20), ("[[0, 1], [20, 1]]", 0)] {
        desk.write("own.toml", format!("cent = {cent}"));
        assert_eq!(desk.json(&format!("design {TOWN} --settings own.toml"))["cost"], cost, "{cent}");
    }
    desk.ok(&format!("design {TOWN} --cent 1 --cent 3 --out plan"));
    assert_eq!(desk.json("design --settings plan/settings.toml")["centres"], json!([1, 3]));
}

#[test]
fn an_impossible_bid_names_its_cause() {
    let desk = Desk::with_tables(
        "from,to,length\nA,B,10\nB,C,10\nD,E,5\n",
        "id,demand,worth\nA,,\nB,4,\nC,4,99\nD,,\nE,2,1\n",
    );
    for (flags, cause) in [
        ("--cent A --cent D --budget 20", "what must be served costs at least 25, but the budget is 20"),
        ("--column revenue=worth --budget 9", "what must be served costs at least 10, but the budget is 9"),
        ("--cover 90%", "the cover asks for a demand of 9, but the streets lead to only 8"),
        ("--cover 80% --budget 15", "the budget"),
        ("--cent A --cent D --nmed 1", "the separate pieces of the streets need 2 concentrators, but NMED is 1"),
        ("--cover 70% --nmed 1 --capacity 5", "the demand that must be served is 7"),
    ] {
        desk.refuses(&format!("design {TOWN} {flags}"), &["no solution exists", cause]);
    }
    for (flags, cause) in [
        ("--cover 90", "such as 90%"),
        ("--split 0", "less than 1"),
        ("--units 1.5", "whole"),
        ("--local-cable 0:1", "holds nothing"),
    ] {
        desk.refuses(&format!("design {TOWN} {flags}"), &[cause]);
    }
}

#[test]
fn a_sweep_shows_profit_and_coverage() {
    let desk = Desk::with_tables("from,to,length\nA,B,10\nB,C,30\n", "id,demand,drop_length\nA,,\nB,1,1\nC,3,1\n");
    let cells = |flags: &str, keys: [&str; 3]| {
        let table = desk.json(&format!("sweep {TOWN} {flags}"));
        table["rows"].as_array().unwrap().iter().map(|row| json!(keys.map(|key| &row[key]))).collect::<Value>()
    };
    let by_revenue = cells("--revenue 5,20 --budget 15,50 --plot bid.svg", ["budget", "profit", "coverage"]);
    assert_eq!(by_revenue, json!([[15, 0, 0], [15, 10, 0.25], [50, 0, 0], [50, 40, 1]]));
    assert_says(texts(&desk.read("bid.svg")).join("\n"), &["Profit against REVENUE", "Coverage (%) against REVENUE"]);
    let by_cover = cells("--cover 25%..75%:50% --drop-price 0,2", ["cover", "drop_price", "cost"]);
    assert_eq!(by_cover, json!([[0.25, 0, 10], [0.25, 2, 12], [0.75, 0, 40], [0.75, 2, 42]]));
}

#[test]
fn a_sweep_takes_the_centres_of_a_bid_in_turn_or_together() {
    let desk = Desk::with_tables(
        "from,to,length\nA,B,10\nB,C,30\nC,D,5\n",
        "id,demand,x,y\nA,,0,0\nB,1,10,0\nC,1,40,0\nD,,45,0\n",
    );
    desk.write("bid.toml", "centre = [[0.0, 0.0], [45.0, 0.0]]\nrevenue = 20\n");
    let profits = |flags: &str| {
        let table = desk.json(&format!("sweep {TOWN} --settings bid.toml {flags}"));
        table["rows"].as_array().unwrap().iter().map(|row| row["profit"].clone()).collect::<Value>()
    };
    assert_eq!(profits(""), json!([10, 15]));
    assert_eq!(profits("--together"), json!([25]));
}
