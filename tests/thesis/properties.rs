//! What must hold on every network, tried on seeded random ones.

use std::path::Path;

use fastrand::Rng;
use opnet::model::{Arc, Cost, Demand, Length, Parameters, Problem, Scale, Site, SiteRule};
use opnet::rdwr::{Document, FileKind, Layout, ReadOptions, WriteOptions};
use opnet::{GenerateOptions, Limits, NetworkKind, Run, RunOptions, StepRule};

use super::oracle::{self, Answers};
use crate::common::networks::{node, random_problem, subsets};

fn problems(count: u64, most_nodes: usize) -> impl Iterator<Item = Problem> {
    (0..count).map(move |seed| random_problem(&mut Rng::with_seed(seed), most_nodes))
}

fn run(problem: &Problem) -> Run {
    opnet::run(problem, &RunOptions::default()).unwrap()
}

fn assert_follows_the_plain_rules(problem: &Problem, step_rule: StepRule) {
    let mut options = RunOptions::default();
    options.step_rule = step_rule;
    let run = opnet::run(problem, &options).unwrap();
    assert_eq!(Answers::of(&run), oracle::solve(problem, step_rule), "{problem:?}");
}

#[test]
fn small_networks_get_the_answers_of_the_plain_rules() {
    for problem in problems(600, 18) {
        assert_follows_the_plain_rules(&problem, StepRule::Thesis);
        assert_follows_the_plain_rules(&problem, StepRule::GalvaoRaggi);
    }
}

#[test]
fn generated_networks_get_the_answers_of_the_plain_rules() {
    for (kind, seed) in [NetworkKind::Thesis, NetworkKind::Streets].into_iter().flat_map(|kind| [(kind, 1), (kind, 2)])
    {
        let mut options = GenerateOptions::new(120, 220, 45);
        (options.kind, options.seed) = (kind, seed);
        let mut problem = opnet::generate(&options).unwrap();
        problem.parameters.max_concentrators = 7 * seed as usize;
        assert_follows_the_plain_rules(&problem, StepRule::Thesis);
    }
}

#[test]
fn lengths_past_32_bits_get_the_answers_of_the_plain_rules() {
    for mut problem in problems(60, 14) {
        problem.arcs.iter_mut().for_each(|arc| arc.length.0 *= 3_000_000_019);
        assert_follows_the_plain_rules(&problem, StepRule::Thesis);
    }
}

#[test]
#[ignore = "the plain rules take about a minute here: run it with --release -- --ignored"]
fn the_benchmark_network_gets_the_answers_of_the_plain_rules() {
    let mut problem = opnet::generate(&GenerateOptions::new(2000, 5000, 700)).unwrap();
    problem.parameters.max_concentrators = 300;
    assert_follows_the_plain_rules(&problem, StepRule::Thesis);
}

#[test]
fn the_bounds_enclose_the_optimum_and_the_exact_phase_finds_it() {
    let mut exactly = RunOptions::default();
    exactly.exact_location = Some(Limits::default());
    for problem in problems(300, 10).filter(|problem| problem.parameters.max_concentrators > 0) {
        let Run { location_problem: costs, location, .. } = run(&problem);
        let cost = |open: Vec<usize>| {
            let service = costs.link_costs.rows().map(|row| open.iter().map(|&site| row[site].0).min().unwrap());
            Cost(open.iter().map(|&site| costs.site_costs[site].0).chain(service).sum())
        };
        let optimum = subsets(problem.node_count(), costs.max_medians).map(cost).min().unwrap();
        assert!(location.lower_bound <= optimum && optimum <= location.upper_bound, "{problem:?}");

        let exact = opnet::run(&problem, &exactly).unwrap();
        assert_eq!((exact.location.lower_bound, exact.location.upper_bound), (optimum, optimum), "{problem:?}");
        assert_passes_the_check(&problem, &exact);
    }
}

fn assert_passes_the_check(problem: &Problem, run: &Run) {
    for verdict in [opnet::check(problem, &run.design), opnet::check_prsolut(problem, &run.street_solutions)] {
        let verdict = verdict.unwrap();
        assert_eq!((verdict.faults, verdict.cost.map(|cost| cost.total)), (vec![], Some(run.cost)), "{problem:?}");
    }
}

#[test]
fn every_design_passes_the_check() {
    problems(600, 30).for_each(|problem| assert_passes_the_check(&problem, &run(&problem)));
}

#[test]
fn designs_with_site_rules_and_ducts_pass_the_check() {
    let mut rng = Rng::with_seed(7);
    for mut problem in problems(400, 16).filter(|problem| problem.parameters.max_concentrators > 1) {
        for rule in [SiteRule::Optional, SiteRule::Forbidden, SiteRule::Required, SiteRule::Required] {
            let mut site = Site::default();
            (site.rule, site.cost) = (rule, rng.bool().then(|| Cost(rng.i64(0..500))));
            problem.sites.insert(node(rng.usize(..problem.node_count())), site);
        }
        problem.arcs.iter_mut().for_each(|arc| arc.paid_length = Length(rng.i64(0..=arc.length.0)));
        assert_passes_the_check(&problem, &run(&problem));
    }
}

#[test]
fn the_best_centre_has_the_least_weighted_distance() {
    for problem in problems(300, 40) {
        let distances = run(&problem).complete_graph.lengths;
        let sum = |row: &[Length]| row.iter().zip(&problem.demands).map(|(d, demand)| d.0 * demand.0).sum::<i64>();
        let (_, best) = distances.rows().map(sum).zip(0..).min().unwrap();
        assert_eq!(opnet::best_centre(&problem).unwrap(), node(best), "{problem:?}");
    }
}

#[test]
fn the_estimated_centre_of_a_large_town_is_near_its_middle() {
    let side = 120;
    let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    let streets = across.chain((side..side * side).map(|at| (at - side, at)));
    let arcs = streets.map(|(a, b)| Arc::new(node(a), node(b), Length(1))).collect();
    let mut rng = Rng::with_seed(0);
    let demands = (0..side * side).map(|_| Demand(rng.i64(0..2))).collect();
    let centre = opnet::best_centre(&Problem::new(Parameters::default(), demands, arcs)).unwrap().index();
    assert!([centre / side, centre % side].iter().all(|at| at.abs_diff(side / 2) < side / 10), "{centre}");
}

#[test]
fn every_structure_survives_writing_and_reading() {
    for (problem, layout) in problems(120, 20).zip([Layout::default(), Layout::wide()].into_iter().cycle()) {
        let (mut run, scale) = (run(&problem), Scale::default());
        // TIME has two decimals in a file.
        let mut times = vec![&mut run.graph.seconds, &mut run.complete_graph.seconds];
        times.extend([&mut run.location_problem.seconds, &mut run.location.seconds]);
        times.extend(run.flow_problems.iter_mut().map(|net| &mut net.seconds));
        times.extend(run.flow_solutions.iter_mut().map(|net| &mut net.seconds));
        times.extend(run.street_solutions.iter_mut().map(|net| &mut net.seconds));
        times.into_iter().for_each(|seconds| *seconds = 1.25);
        let again = |document: Document| {
            let (path, mut bytes) = (Path::new("file"), Vec::new());
            document.write(path, &WriteOptions::new(layout.clone()), &mut bytes).unwrap();
            Document::parse(path, &bytes, Some(document.kind()), &ReadOptions::default()).unwrap()
        };
        let graph = |kind, graph| again(Document::from_graph(kind, graph, scale)).into_graph().unwrap();
        assert_eq!(again(Document::from_problem(&problem)).into_problem().unwrap(), problem);
        assert_eq!(graph(FileKind::Prgraph, &run.graph), run.graph);
        assert_eq!(graph(FileKind::Prgrphc, &run.complete_graph), run.complete_graph);
        let read = again(Document::from_location_problem(&run.location_problem, scale));
        assert_eq!(read.into_location_problem().unwrap(), run.location_problem);
        let read = again(Document::from_location_solution(&run.location, scale));
        assert_eq!(read.into_location_solution().unwrap(), run.location);
        let read = again(Document::from_flow_problems(&run.flow_problems, scale));
        assert_eq!(read.into_flow_problems().unwrap(), run.flow_problems);
        let read = again(Document::from_flow_solutions(&run.flow_solutions, scale));
        assert_eq!(read.into_flow_solutions().unwrap(), run.flow_solutions);
        let read = again(Document::from_street_solutions(&run.street_solutions, scale));
        assert_eq!(read.into_street_solutions().unwrap(), run.street_solutions);
    }
}
