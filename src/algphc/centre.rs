//! The choice of CENT: the 1-median of the demands (section 4.3), without a distance matrix.

use rayon::prelude::*;

use super::{Adjacency, Dijkstra};
use crate::model::{Node, Problem, Streets};
use crate::{Error, Result};

/// The node with the least demand-weighted sum of distances; the lowest-numbered one in a tie.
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
    let demanding: Vec<Node> = problem.nodes().filter(|node| problem.demands[node.index()].0 > 0).collect();
    let Some(&first) = demanding.first() else { return Ok(Node::default()) };
    let streets = Streets::new(problem.node_count(), &problem.arcs);
    let reached = streets.reached_from(first);
    if let Some(&apart) = demanding.iter().find(|node| !reached[node.index()]) {
        let (a, b) = (problem.label(first), problem.label(apart));
        return Err(Error::invalid("CENT", format!("no node can reach the demands at both {a} and {b}")));
    }
    let candidates: Vec<Node> = problem.nodes().filter(|node| reached[node.index()]).collect();
    let adjacency = Adjacency::new(&streets);
    // Elimination needs few searches on a map, but almost one for each node on a random graph.
    match by_elimination(problem, &adjacency, candidates.clone(), total, demanding.len() / 2)? {
        Some(centre) => Ok(centre),
        None => from_every_demand(problem, &adjacency, &candidates, &demanding),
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
    let mut search = Dijkstra::new(adjacency);
    let mut bounds = vec![0_i128; problem.node_count()];
    let mut best = (i128::MAX, Node::default());
    let mut settled = Vec::new();
    for _ in 0..budget {
        let Some(&source) = candidates.iter().min_by_key(|node| bounds[node.index()]) else { break };
        search.start(source);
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

fn from_every_demand(
    problem: &Problem,
    adjacency: &Adjacency,
    candidates: &[Node],
    demanding: &[Node],
) -> Result<Node> {
    let share = demanding.len().div_ceil(rayon::current_num_threads());
    let partial_sums = demanding.par_chunks(share).map(|sources| {
        let mut search = Dijkstra::new(adjacency);
        let mut sums = vec![0_i128; problem.node_count()];
        for &source in sources {
            search.start(source);
            while let Some((node, distance)) = search.settle()? {
                sums[node.index()] += i128::from(problem.demands[source.index()].0) * i128::from(distance.0);
            }
        }
        Ok(sums)
    });
    let partial_sums = partial_sums.collect::<Result<Vec<_>>>()?;
    let sum = |node: &Node| partial_sums.iter().map(|sums| sums[node.index()]).sum::<i128>();
    Ok(candidates.iter().copied().min_by_key(sum).unwrap_or_default())
}
