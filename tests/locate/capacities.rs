//! Location with capacities.

use fastrand::Rng;
use opnet::model::Cost;
use opnet::{Error, Limits, SitingProblem};
use serde_json::json;

use crate::common::Desk;

fn random_problem(seed: u64, [most_sites, most_clients]: [u32; 2]) -> SitingProblem {
    let rng = &mut Rng::with_seed(seed);
    let (sites, clients, dearest) =
        (rng.u32(1..=most_sites) as usize, rng.u32(1..=most_clients) as usize, [4, 60][rng.u32(..2) as usize]);
    let site_costs = (0..sites).map(|_| Cost(rng.i64(0..2 * dearest))).collect();
    let links = (0..sites * clients)
        .map(|_| if rng.u8(..12) == 0 { Cost::NO_ARC } else { Cost(rng.i64(0..dearest)) })
        .collect();
    let mut problem = SitingProblem::new(site_costs, links);
    problem.weights = (0..clients).map(|_| rng.i64(0..4)).collect();
    problem.loads = (0..clients * usize::from(rng.bool())).map(|_| rng.i64(0..7)).collect();
    problem.capacities = (0..sites).map(|_| rng.i64(2..=4 + 7 * clients as i64 / sites as i64)).collect();
    problem.max_open = rng.bool().then(|| rng.u32(sites as u32 / 2..=sites as u32).max(1) as usize);
    (problem.required, problem.forbidden) =
        ((0..usize::from(rng.u8(..4) == 0)).collect(), (1..sites).filter(|_| rng.u8(..9) == 0).collect());
    problem
}

fn brute_force(problem: &SitingProblem) -> Option<i64> {
    let (sites, clients) = (problem.site_count(), problem.client_count());
    let cost = |code: usize| {
        let (mut room, mut open, mut cost) = (problem.capacities.clone(), problem.required.clone(), 0);
        for (client, site) in (0..clients).map(|client| (client, code / sites.pow(client as u32) % sites)) {
            let (weight, link) = (problem.weights[client], problem.link_costs[client * sites + site]);
            room[site] -= problem.loads.get(client).unwrap_or(&weight);
            (room[site] >= 0 && (link != Cost::NO_ARC || weight == 0) && !problem.forbidden.contains(&site))
                .then_some(())?;
            open.extend((!open.contains(&site)).then_some(site));
            cost += weight * link.0;
        }
        (open.len() <= problem.max_open.unwrap_or(sites))
            .then(|| cost + open.iter().map(|&site| problem.site_costs[site].0).sum::<i64>())
    };
    (0..sites.pow(clients as u32)).filter_map(cost).min()
}

#[test]
fn the_optimum_is_that_of_brute_force() {
    let (mut limits, mut impossible, mut split) = (Limits::default(), 0, 0);
    limits.threads = 1;
    for seed in 0..5000 {
        let problem = random_problem(seed, [4, 7]);
        match (opnet::locate(&problem, &limits), brute_force(&problem)) {
            (Ok(best), Some(optimum)) => {
                assert_eq!([best.cost.0, best.lower_bound.0], [optimum; 2], "seed {seed}: {problem:?}");
                split += usize::from(best.subproblems > 1);
            }
            (Err(Error::Infeasible(_)), None) => impossible += 1,
            (outcome, optimum) => panic!("seed {seed}: {outcome:?} for {optimum:?}: {problem:?}"),
        }
    }
    assert!(impossible > 50 && split > 10, "{impossible} {split}");
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    for problem in (0..30).map(|seed| random_problem(seed, [12, 40])) {
        let [one, three] = [1, 3].map(|threads| {
            let mut limits = Limits::default();
            limits.threads = threads;
            match opnet::locate(&problem, &limits) {
                Err(Error::Infeasible(_)) => None,
                outcome => Some(outcome.unwrap()),
            }
        });
        assert_eq!(one, three);
    }
}

#[test]
fn capacities_come_from_a_row_a_flag_or_a_cap_file() {
    let desk = Desk::new();
    let solve = |table: &str, flags: &str| {
        desk.write("input", table);
        let result = desk.json(&format!("locate input {flags}"));
        json!([result["cost"], result["open"]])
    };
    let table = "client,North,South,capacity used\na,1,9,2.5\nb,1,5,2\nfixed cost,3,4,\n";
    assert_eq!(solve(table, ""), json!([5, ["North"]]));
    assert_eq!(solve(table, "--capacity 4.4"), json!([13, ["North", "South"]]));
    assert_eq!(solve(&format!("{table}capacity,2.4,,\n"), ""), json!([17, ["North", "South"]]));
    assert_eq!(
        solve("id,North,South,demand\na,1,9,3\nb,1,5,2\n", "--nmed 2 --capacity 4"),
        json!([13, ["North", "South"]])
    );
    desk.refuses("locate input --nmed 1 --capacity 4", &["holds only 80%"]);
    desk.refuses("locate input --nmed 2 --capacity 2", &["client a uses more than"]);
    desk.refuses("locate input --nmed 2 --reach 2", &["--reach"]);
    let cap = "2 3\n4 3\n9 4\n3\n1 9\n2\n1 5\n1\n1 2\n";
    assert_eq!(solve(cap, "--from cap"), json!([6, [1]]));
    assert_eq!(solve(cap, "--from cap --capacities"), json!([14, [1, 2]]));
}
