//! Each bound and each reduction against brute force.

use fastrand::Rng;

use super::ascent::Ascent;
use super::costs::{Costs, Wanted};
use super::crossover::cross;
use super::instance::{Instance, Link};
use super::regions::solve_apart;
use super::relaxation::Relaxation;
use super::search::Found;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution};
use super::tuning::Schedule;
use super::{locate, stages, start};
use crate::limits::{Effort, Limits, Watch};
use crate::model::{Cost, Plane, Point, SitingProblem, Whole, flags};

const UNIT: i64 = 1 << 10;
const THOROUGH: Schedule = Schedule { steps_in_a_round: 40, max_rounds: 10, tolerance: 0.0 };

fn watch() -> Watch {
    let mut limits = Limits::default();
    limits.time = None;
    Watch::start(&limits)
}

/// Triangles of sites, whose sides are clients that want one of their ends, and a few clients between any sites.
fn triangles(rng: &mut Rng, count: u32) -> Instance {
    let site_costs = (0..3 * count).map(|_| rng.i64(8..12) * UNIT).collect();
    let mut instance = Instance::new(UNIT, rng.usize(count as usize..=3 * count as usize), 0, site_costs);
    let sides = (0..3 * count).map(|site| ([site, site / 3 * 3 + (site + 1) % 3], 30));
    let between: Vec<_> = (0..count).map(|_| ([rng.u32(..3), rng.u32(3..3 * count)], 8)).collect();
    for (sites, ceiling) in sides.chain(between) {
        let mut links = sites.map(|site| Link { cost: rng.i64(0..4) * UNIT, site });
        links.sort_by_key(|link| link.cost);
        instance.add_client(links, rng.i64(4..ceiling) * UNIT);
    }
    instance
}

fn subsets(sites: usize, most: usize) -> impl Iterator<Item = Vec<usize>> {
    let sets = (0_u32..1 << sites).filter(move |set| set.count_ones() as usize <= most);
    sets.map(move |set| (0..sites).filter(|site| set >> site & 1 == 1).collect())
}

fn solutions(instance: &Instance) -> impl Iterator<Item = Solution> {
    subsets(instance.site_count(), instance.max_open).map(|open| Solution { cost: instance.cost_of(&open), open })
}

fn agrees(subproblem: &Subproblem, solution: &Solution) -> bool {
    subproblem.sites(State::Open).all(|site| solution.open.contains(&site))
        && !subproblem.sites(State::Closed).any(|site| solution.open.contains(&site))
}

fn optimum(instance: &Instance) -> i64 {
    solutions(instance).map(|solution| solution.cost).min().unwrap()
}

fn root(instance: &Instance) -> Subproblem {
    let assignment = Assignment::descend(instance, &[], &Vec::from_iter(0..instance.site_count()), &watch());
    start::root(instance, &assignment.solution(), &assignment.into_services())
}

#[test]
fn centring_lifts_a_bound_that_stays_valid_and_loses_no_solution_within_the_cutoff() {
    let (mut lifted, mut closed, mut opened, mut cut) = (0, 0, 0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let instance = triangles(rng, 3);
        let mut subproblem = root(&instance);
        subproblem.settle(rng.usize(..9), rng.choice([State::Open, State::Closed]).unwrap());
        let all: Vec<Solution> = solutions(&instance).filter(|solution| agrees(&subproblem, solution)).collect();
        let least = all.iter().map(|solution| solution.cost).min().unwrap();
        let mut relaxation = Relaxation::new(&instance, &subproblem);
        for _ in 0..4 {
            let before = relaxation.bound;
            relaxation.centre(&subproblem, relaxation.price());
            assert!((before..=least).contains(&relaxation.bound), "seed {seed}");
            lifted += usize::from(relaxation.bound > before);
        }
        let (cutoff, before) = (least + rng.i64(0..3) * UNIT, subproblem.clone());
        relaxation.fix_sites(&mut subproblem, cutoff);
        closed += subproblem.sites(State::Closed).count() - before.sites(State::Closed).count();
        opened += subproblem.sites(State::Open).count() - before.sites(State::Open).count();
        let clients = || 0..instance.client_count();
        cut += clients().filter(|&client| relaxation.cost_limit(client, cutoff) < instance.ceilings[client]).count();
        for solution in all.iter().filter(|solution| solution.cost <= cutoff) {
            let is_open = flags(9, &solution.open);
            assert!(agrees(&subproblem, solution), "seed {seed}");
            assert!(clients().all(|client| instance.paid(client, &is_open) < relaxation.cost_limit(client, cutoff)));
        }
    }
    assert!(lifted > 200 && closed > 10 && opened > 10 && cut > 100, "{lifted} {closed} {opened} {cut}");
}

#[test]
fn a_reduced_subproblem_without_twins_keeps_its_optimum() {
    let (mut twins, mut dropped) = (0, 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let plain = triangles(rng, 3);
        let site_costs = plain.site_costs.iter().copied().chain([rng.i64(8..12) * UNIT]).collect();
        let mut instance = Instance::new(UNIT, plain.max_open, 0, site_costs);
        let and_twin = |&link: &Link| [link].into_iter().chain((link.site == 0).then_some(Link { site: 9, ..link }));
        for (client, &ceiling) in plain.ceilings.iter().enumerate() {
            instance.add_client(plain.row(client).iter().flat_map(and_twin), ceiling);
        }
        let mut subproblem = root(&instance);
        subproblem.settle(rng.usize(1..5), State::Open);
        subproblem.settle(rng.usize(5..9), State::Closed);
        let least = solutions(&instance).filter(|solution| agrees(&subproblem, solution)).map(|it| it.cost).min();
        subproblem.close_twins(&instance);
        twins += subproblem.sites(State::Closed).count() - 1;
        let reduced = subproblem.reduce(&instance);
        dropped += instance.client_count() - reduced.instance.client_count();
        let best = reduced.lift(&solutions(&reduced.instance).min_by_key(|solution| solution.cost).unwrap());
        assert_eq!([Some(best.cost), Some(instance.cost_of(&best.open))], [least; 2], "seed {seed}");
    }
    assert!(twins >= 200 && dropped > 100, "{twins} {dropped}");
}

#[test]
fn regions_give_valid_bounds_above_the_linear_relaxation() {
    let (mut stronger, mut proved, mut repeated, watch) = (0, 0, 0, watch());
    for seed in 0..400 {
        let instance = triangles(&mut Rng::with_seed(seed), 4);
        let (least, mut root) = (optimum(&instance), root(&instance));
        let best = Solution { open: Vec::new(), cost: instance.cost_of(&[]) };
        Ascent::new(&instance, &watch).run(&mut root, &mut best.clone(), THOROUGH);
        root.states.fill(State::Free);
        let (mut found, mut passes) = (Found { best, lower_bound: 0, effort: Effort::default() }, 0);
        solve_apart(&instance, &root, &mut found, &watch, |found| {
            assert!(found.lower_bound <= least && found.best.open.len() <= instance.max_open, "seed {seed}");
            assert_eq!(found.best.cost, instance.cost_of(&found.best.open));
            passes += 1;
            false
        });
        stronger += usize::from(found.lower_bound > instance.round_up(root.bound));
        proved += usize::from(found.lower_bound == found.best.cost);
        repeated += usize::from(passes > 1);
    }
    assert!(stronger > 60 && proved > 120 && repeated > 7, "{stronger} {proved} {repeated}");
}

#[test]
fn a_mixture_keeps_the_limit_and_is_no_worse_than_a_parent_that_does() {
    let mut better = 0;
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let instance = triangles(rng, 4);
        let parents = [(); 2].map(|()| Vec::from_iter((0..12).filter(|_| rng.bool())));
        let allowed = parents.iter().filter(|open| open.len() <= instance.max_open);
        let Some(least) = allowed.map(|open| instance.cost_of(open)).min() else { continue };
        let mixed = cross(&instance, &parents[0], &parents[1]).unwrap();
        assert!(mixed.open.len() <= instance.max_open && mixed.cost <= least, "seed {seed}");
        better += usize::from(mixed.cost < least);
    }
    assert!(better > 100, "{better}");
}

/// Points on a small grid, so that some coincide, as a plane and as a matrix.
fn scattered(rng: &mut Rng, sites: usize, clients: usize) -> [SitingProblem; 2] {
    let mut points =
        |count| Vec::from_iter((0..count).map(|_| Point { x: rng.u8(..24).into(), y: rng.u8(..24).into() }));
    let (clients, sites) = (points(clients), points(sites));
    let whole = rng.choice([Whole::Down, Whole::Up, Whole::Nearest(10.0)]).unwrap();
    let plane = Plane { clients, sites, whole, longest: 400, factor: rng.choice([1, 10]).unwrap() };
    let (sites, clients, dearest) = (plane.sites.len(), plane.clients.len(), rng.choice([0, 50]).unwrap());
    let matrix = SitingProblem {
        weights: (0..clients).map(|_| rng.i64(0..4)).collect(),
        max_open: Some(rng.usize(2..=2 + sites / 4)),
        required: (0..rng.usize(..2)).map(|_| rng.usize(1..sites)).collect(),
        forbidden: vec![0],
        ..SitingProblem::new(
            (0..sites).map(|_| Cost(rng.i64(0..=dearest))).collect(),
            (0..clients * sites).map(|cell| plane.cost(cell / sites, cell % sites)).collect(),
        )
    };
    [SitingProblem { link_costs: Vec::new(), plane: Some(plane), ..matrix.clone() }, matrix]
}

#[test]
fn short_lists_only_lower_costs_and_grow_until_the_optimum_is_proved() {
    let (mut lowered, mut cores, watch) = (0, 0, watch());
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = scattered(rng, 10, 30)[seed as usize % 2].clone();
        problem.link_costs.iter_mut().for_each(|cost| *cost = Cost(rng.i64(0..100)));
        let costs = Costs::new(&problem, Vec::from_iter(1..10)).unwrap();
        let sites = Vec::from_iter(0..costs.site_count());
        let short = costs.instance(&sites, |_| Wanted::Nearest { depth: 2, cost_limit: i64::MAX }, &watch).unwrap();
        let mut least = i64::MAX;
        for Solution { open, cost } in
            solutions(&short).filter(|it| !it.open.is_empty() || !problem.required.is_empty())
        {
            let price = costs.price(&open);
            assert!(cost <= price, "seed {seed}");
            least = least.min(price);
        }
        lowered += usize::from(optimum(&short) < least);
        let found = stages::solve(&costs, 1, &watch).unwrap();
        assert_eq!([found.best.cost, found.lower_bound], [least; 2], "seed {seed}");
        cores += usize::from(found.effort.subproblems > 1);
    }
    assert!(lowered > 200 && cores > 30, "{lowered} {cores}");
}

#[test]
fn a_plane_gives_the_optimum_of_its_matrix() {
    for seed in 0..12 {
        let [plane, matrix] = scattered(&mut Rng::with_seed(seed), 900, 200);
        let [of_plane, of_matrix] = [&plane, &matrix].map(|problem| locate(problem, &Limits::default()).unwrap());
        assert_eq!((of_plane.cost, of_plane.optimal), (of_matrix.cost, true), "seed {seed}");
        assert_eq!(of_plane.served_by, super::nearest::nearest_sites(&matrix, &of_plane.open));
        assert!(Costs::new(&plane, Vec::from_iter(1..900)).unwrap().site_count() < 600);
    }
}
