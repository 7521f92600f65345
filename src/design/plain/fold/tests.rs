//! Folds of small networks that are nearly all taps, held against recursion over sets of terminals.

use fastrand::Rng;

use super::*;
use crate::design::shared::tests::networks::{arc, node, prices, site};
use crate::design::shared::tests::oracle;
use crate::model::{Demand, Problem, SiteRule};

/// A ring with a chord at times, and dead ends.
pub(in crate::design::plain) fn village(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.u32(4..=9);
    let ring = rng.u32(2..=count);
    let mut ends: Vec<_> = (0..ring).map(|from| (from, (from + 1) % ring)).collect();
    ends.extend((ring..count).map(|to| (if rng.bool() { to - 1 } else { rng.u32(..to) }, to)));
    ends.extend((rng.u8(..4) == 0).then(|| (rng.u32(..count), rng.u32(..count))));
    let has_ducts = rng.u8(..4) == 0;
    let street = |(from, to): (u32, u32)| {
        let longest = [2, 6, 60][rng.u32(..3) as usize];
        let mut street = arc(from as usize, to as usize, rng.i64(0..=longest));
        street.paid_length = Length(if has_ducts { rng.i64(0..=street.length.0) } else { 0 });
        street
    };
    let arcs = ends.into_iter().map(street).collect();
    let tariffs = [20, 6, 12, 2, 1500].map(|most| rng.i64(-most / 4..=most).max(0));
    let demands = (0..count).map(|_| Demand(rng.i64(0..=4).min(rng.i64(1..=9)))).collect();
    let mut problem = Problem::new(prices(rng.u32(..4) as usize, tariffs), demands, arcs);
    for _ in 0..if rng.u8(..3) == 0 { rng.u32(..=count) } else { 0 } {
        let rule = [SiteRule::Required, SiteRule::Forbidden, SiteRule::Optional][rng.u32(..5).div_ceil(2) as usize];
        problem.sites.insert(node(rng.u32(..count) as usize), site(rule, rng.bool().then(|| rng.i64(0..1500))));
    }
    problem
}

/// `least[set][sites][node]` serves `set` from `node` with at most so many site arcs.
fn optimum(network: &FlowNetwork) -> i64 {
    const NEVER: i64 = i64::MAX / 4;
    let (terminals, most) = (&network.terminals, network.max_sites);
    let mut least = vec![vec![vec![0; network.node_count()]; most + 1]];
    for set in 1..1_usize << terminals.len() {
        let flow: i64 = (0..terminals.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| terminals[bit].demand).sum();
        let mut costs = vec![vec![NEVER; network.node_count()]; most + 1];
        for sites in 0..=most {
            if set.is_power_of_two() {
                costs[sites][terminals[set.ilog2() as usize].node as usize] = 0;
            }
            for (part, share) in
                (1..set).filter(|part| part & set == *part).flat_map(|it| (0..=sites).map(move |s| (it, s)))
            {
                for (at, cost) in costs[sites].iter_mut().enumerate() {
                    *cost = (*cost).min(least[part][share][at] + least[set ^ part][sites - share][at]);
                }
            }
            for arc in (0..network.node_count()).flat_map(|_| &network.arcs).filter(|arc| !arc.site || sites > 0) {
                let onward = costs[sites - usize::from(arc.site)][arc.head as usize];
                let known = &mut costs[sites][arc.tail as usize];
                *known = (*known).min(onward + arc.fixed + arc.variable * flow);
            }
        }
        least.push(costs);
    }
    network.offset + least[least.len() - 1][most][network.root as usize]
}

/// How often each kind of folding was met.
#[derive(Debug, Default)]
struct Met {
    dead_ends: usize,
    runs: usize,
    underpriced: usize,
}

fn fold_villages(surcharge: i64, max_discount: i64) -> Met {
    let mut met = Met::default();
    for problem in (0..1200).map(village) {
        let Some(truth) = oracle::subsets(&problem) else { continue };
        let (layers, real) = Layers::new(&problem).unwrap();
        let allowance = Allowance::new(&layers.outline, surcharge, max_discount, 12);
        let (fold, network) = Fold::new(&layers, &real, &allowance, usize::MAX).unwrap();
        assert!(network.arcs.iter().all(|arc| arc.fixed >= 0 && arc.variable >= 0), "{problem:?}");
        let bound = optimum(&network);
        assert!(bound <= truth, "{bound} is above {truth} in {problem:?}");

        let tree = crate::design::plain::heuristic::shortest_path_tree(&network).unwrap();
        let unfolded = fold.unfold(&real, &tree.solution().unwrap().arcs);
        let verdict = crate::check(&problem, &layers.design(&real, &unfolded)).unwrap();
        assert!(verdict.faults.is_empty(), "{problem:?}");

        let is_merged = fold.paths.iter().any(|path| path.len() > 1);
        met.runs += usize::from(is_merged && network.max_sites > 0);
        met.dead_ends += usize::from(!is_merged && network.terminals.len() < real.terminals.len());
        met.underpriced += usize::from(bound < truth);
    }
    met
}

#[test]
fn a_fold_without_allowance_keeps_the_optimum() {
    let met = fold_villages(0, 0);
    assert!(met.dead_ends > 100 && met.underpriced == 0, "{met:?}");
}

#[test]
fn a_fold_with_discounts_is_never_above_the_optimum() {
    let met = fold_villages(0, 400);
    assert!(met.dead_ends > 100 && met.runs > 100 && met.underpriced > 20, "{met:?}");
}

#[test]
fn a_fold_with_a_surcharge_is_never_above_the_optimum() {
    let met = fold_villages(2000, 900);
    assert!(met.dead_ends > 100 && met.runs > 100 && met.underpriced > 20, "{met:?}");
}
