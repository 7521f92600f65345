//! The choice of CENT: the 1-median of the demands (section 4.3), without a distance matrix.

use rayon::prelude::*;

use super::{Adjacency, ShortestPaths, Streets, reached_from};
use crate::model::{MAX_DENSE_NODES, Node, Problem};
use crate::{Error, Result};

/// The most nodes and arcs that all the searches of an exact choice may visit together: some seconds' work.
const MAX_VISITS: usize = 200_000_000;
/// How many districts stand for the demands of a larger network.
const DISTRICTS: usize = 48;

/// The node with the least demand-weighted sum of distances; the lowest-numbered one in a tie.
///
/// Past 10,000 nodes, and where (nodes + arcs) × (nodes with demand) is also past 200,000,000, the answer is an estimate:
/// the demands are gathered into 48 districts first.
///
/// ```
/// let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// assert_eq!(opnet::best_centre(&network)?.number(), 14);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn best_centre(problem: &Problem) -> Result<Node> {
    problem.validate()?;
    // With this total and every distance below 2⁶³, no weighted sum can leave an i128.
    let total = i128::from(problem.total_demand()?.0);
    let demanding: Vec<Node> = problem.demanding_nodes().collect();
    let Some(&first) = demanding.first() else { return Ok(Node::default()) };
    let streets = Streets::of(problem);
    let reached = reached_from(&streets, [first]);
    if let Some(&apart) = demanding.iter().find(|node| !reached[node.index()]) {
        let (a, b) = (problem.label(first), problem.label(apart));
        return Err(Error::invalid("CENT", format!("no node can reach the demands at both {a} and {b}")));
    }
    let candidates: Vec<Node> = problem.nodes().filter(|node| reached[node.index()]).collect();
    let adjacency = Adjacency::new(&streets);
    let visits = demanding.len().saturating_mul(problem.node_count() + problem.arcs.len());
    if problem.node_count() > MAX_DENSE_NODES && visits > MAX_VISITS && demanding.len() > DISTRICTS {
        return from_every_source(&adjacency, &candidates, &districts(problem, &adjacency, &demanding)?);
    }
    let sources: Vec<_> = demanding.iter().map(|&node| (node, problem.demands[node.index()].0)).collect();
    // Elimination needs few searches on a map, but almost one for each node on a random graph.
    match by_elimination(problem, &adjacency, candidates.clone(), total, demanding.len() / 2)? {
        Some(centre) => Ok(centre),
        None => from_every_source(&adjacency, &candidates, &sources),
    }
}

/// Searches from the most promising candidate and drops those that the triangle inequality rules out.
/// Gives up after `budget` searches.
fn by_elimination(
    problem: &Problem,
    adjacency: &Adjacency,
    mut candidates: Vec<Node>,
    total: i128,
    budget: usize,
) -> Result<Option<Node>> {
    let mut search = ShortestPaths::new(adjacency);
    let mut bounds = vec![0_i128; problem.node_count()];
    let mut best = (i128::MAX, Node::default());
    let mut settled = Vec::new();
    for _ in 0..budget {
        let Some(&source) = candidates.iter().min_by_key(|node| bounds[node.index()]) else { break };
        search.start([source]);
        settled.clear();
        while let Some((node, distance)) = search.settle()? {
            settled.push((node, distance.0, problem.demands[node.index()].0));
        }
        let sum: i128 = settled.iter().map(|&(_, distance, demand)| i128::from(distance) * i128::from(demand)).sum();
        best = best.min((sum, source));
        // A node at distance x has a sum of at least Σ demand·|distance − x|, which is linear between settled nodes.
        let (mut nearer_demand, mut nearer_sum) = (0, 0);
        for &(node, distance, demand) in &settled {
            let (x, demand) = (i128::from(distance), i128::from(demand));
            let bound = (nearer_demand * x - nearer_sum) + (sum - nearer_sum - (total - nearer_demand) * x);
            bounds[node.index()] = bounds[node.index()].max(bound);
            nearer_demand += demand;
            nearer_sum += demand * x;
        }
        candidates.retain(|&node| (bounds[node.index()], node) < best);
    }
    Ok(candidates.is_empty().then_some(best.1))
}

/// Nodes spread evenly through the demands, each with all the demand that is nearest to it.
fn districts(problem: &Problem, adjacency: &Adjacency, demanding: &[Node]) -> Result<Vec<(Node, i64)>> {
    let seat = |district: usize| demanding[(2 * district + 1) * demanding.len() / (2 * DISTRICTS)];
    let mut districts: Vec<(Node, i64)> = (0..DISTRICTS).map(|district| (seat(district), 0)).collect();
    let mut district_of = vec![0_u8; problem.node_count()];
    let mut search = ShortestPaths::new(adjacency);
    search.start(districts.iter().map(|&(seat, _)| seat));
    for (&(seat, _), district) in districts.iter().zip(0..) {
        district_of[seat.index()] = district;
    }
    while let Some((node, _)) = search.settle()? {
        district_of[node.index()] = district_of[search.predecessor(node).index()];
        districts[usize::from(district_of[node.index()])].1 += problem.demands[node.index()].0;
    }
    Ok(districts)
}

/// The candidate with the least weighted sum of distances to these nodes.
fn from_every_source(adjacency: &Adjacency, candidates: &[Node], weighted: &[(Node, i64)]) -> Result<Node> {
    let share = weighted.len().div_ceil(rayon::current_num_threads());
    let partial_sums = weighted.par_chunks(share).map(|sources| {
        let mut search = ShortestPaths::new(adjacency);
        let mut sums = vec![0_i128; adjacency.node_count()];
        for &(source, weight) in sources {
            search.start([source]);
            while let Some((node, distance)) = search.settle()? {
                sums[node.index()] += i128::from(weight) * i128::from(distance.0);
            }
        }
        Ok(sums)
    });
    let partial_sums = partial_sums.collect::<Result<Vec<_>>>()?;
    let sum = |node: &Node| partial_sums.iter().map(|sums| sums[node.index()]).sum::<i128>();
    Ok(candidates.iter().copied().min_by_key(sum).unwrap_or_default())
}
