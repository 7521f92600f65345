//! The steps from the medians to the trees on the streets, in memory.

use crate::graph::{Adjacency, Streets};
use crate::model::{
    Demand, DenseGraph, Design, FlowProblem, FlowSolution, Length, LocationSolution, Matrix, Node, Problem,
    StreetSolution, Tariff, Tree,
};
use crate::thesis::alrnet;
use crate::thesis::stopwatch::timed;
use crate::{Error, Result};

/// PRFCFLW: a local problem for each median, then the interconnection.
pub(in crate::thesis) fn flow_problems(complete: &DenseGraph, location: &LocationSolution) -> Result<Vec<FlowProblem>> {
    let mut customers = vec![Vec::new(); complete.demands.len()];
    for (index, (&demand, median)) in complete.demands.iter().zip(&location.served_by).enumerate() {
        if demand.0 > 0 {
            customers[median.index()].push((Node::from_index(index), demand));
        }
    }
    let (mut problems, mut loads) = (Vec::new(), Vec::new());
    for (net, &median) in (1..).zip(&location.medians) {
        let served = &customers[median.index()];
        let load = Demand::checked_sum(served.iter().map(|&(_, demand)| demand));
        loads.push((median, load.ok_or(Error::Overflow("the total demand"))?));
        problems.push(flow_problem(complete, net, median, complete.parameters.local, served)?);
    }
    loads.sort_unstable();
    problems.push(flow_problem(complete, 0, complete.parameters.centre, complete.parameters.interconnect, &loads)?);
    Ok(problems)
}

/// The sub-network of `root` and of `members`, which are in ascending order and may include it.
fn flow_problem(
    complete: &DenseGraph,
    net: usize,
    root: Node,
    tariff: Tariff,
    members: &[(Node, Demand)],
) -> Result<FlowProblem> {
    let (problem, seconds) = timed(|| {
        let at_root = members.iter().copied().find(|&(node, _)| node == root).unwrap_or((root, Demand(0)));
        let others = members.iter().copied().filter(|&(node, _)| node != root);
        let (nodes, demands): (Vec<Node>, Vec<Demand>) = std::iter::once(at_root).chain(others).unzip();
        let mut lengths = Matrix::filled(nodes.len(), Length(0))?;
        for (row, from) in nodes.iter().enumerate() {
            for (cell, to) in lengths.row_mut(row).iter_mut().zip(&nodes) {
                *cell = complete.lengths.row(from.index())[to.index()];
                if *cell == Length::NO_ARC {
                    return Err(Error::invalid(format!("NET {net}"), format!("no path joins nodes {from} and {to}")));
                }
            }
        }
        Ok(FlowProblem { net, root, tariff, nodes, demands, lengths, seconds: 0.0 })
    })?;
    Ok(FlowProblem { seconds, ..problem })
}

/// PRSOLUT, and the design that it describes.
pub(in crate::thesis) fn on_the_streets(
    problem: &Problem,
    approximations: &[FlowSolution],
) -> Result<(Vec<StreetSolution>, Design)> {
    let adjacency = Adjacency::new(&Streets::of(problem));
    let laid = approximations.iter().map(|approximation| timed(|| alrnet::lay(approximation, &adjacency)));
    let (mut trees, times): (Vec<Tree>, Vec<f64>) = laid.collect::<Result<_>>()?;
    let design = Design::new(trees.pop().unwrap_or_default(), trees);
    let nets = design.street_solutions(problem)?.into_iter().zip(times);
    Ok((nets.map(|(net, seconds)| StreetSolution { seconds, ..net }).collect(), design))
}
