//! Whether two files that a module reads come from one run. Each error speaks of the later file.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::lelrs::costs;
use super::levels::by_level;
use super::soundness::{among_nodes, shown};
use crate::graph::{Adjacency, ShortestPaths, Streets, all_distances};
use crate::model::{Cost, Demand, DenseGraph, FlowSolution, Length, LocationSolution, Node, Problem};
use crate::{Error, Result};

fn same<T: PartialEq + Display>(field: impl Display, found: T, expected: T) -> Result<()> {
    match found == expected {
        true => Ok(()),
        false => Err(Error::invalid(field.to_string(), format!("it is {found} where {expected} is expected"))),
    }
}

/// PRGRPHC against PRGRAPH.
pub(super) fn graphs(graph: &DenseGraph, complete: &DenseGraph) -> Result<()> {
    let head = |graph: &DenseGraph| {
        let (nodes, parameters) = (graph.demands.len(), graph.parameters);
        let (local, interconnect) = (parameters.local, parameters.interconnect);
        let (medians, centre) = (parameters.max_concentrators as i64, parameters.centre.number().into());
        [
            nodes as i64,
            medians,
            centre,
            local.fixed,
            local.variable,
            interconnect.fixed,
            interconnect.variable,
            parameters.site_cost.0,
        ]
    };
    let names = ["NNOS", "NMED", "CENT", "LOCFIX", "LOCVAR", "INTFIX", "INTVAR", "CSTINS"];
    for (name, (found, expected)) in names.into_iter().zip(head(complete).into_iter().zip(head(graph))) {
        same(name, found, expected)?;
    }
    for ((found, expected), node) in complete.demands.iter().zip(&graph.demands).zip(1..) {
        same(format_args!("DEMI({node})"), found, expected)?;
    }
    let (shortest, order) = (all_distances(&Streets::of(&graph.problem()))?, graph.demands.len());
    let cells = complete.lengths.cells().iter().zip(shortest.cells()).enumerate();
    cells.filter(|(cell, (found, expected))| found != expected && cell / order != cell % order).try_for_each(
        |(cell, (&found, &expected))| {
            same(format_args!("DIJ({},{})", cell / order + 1, cell % order + 1), shown(found), shown(expected))
        },
    )
}

/// PRSFCPM against PRGRPHC: its medians must be allowed, and cost what it says.
pub(super) fn location(complete: &DenseGraph, location: &LocationSolution) -> Result<()> {
    let parameters = &complete.parameters;
    same("NNOS", location.served_by.len(), complete.demands.len())?;
    let (count, limit) = (location.medians.len(), parameters.max_concentrators);
    if count > limit.max(1) {
        return Err(Error::invalid("NMED", format!("it is {count} where at most {limit} are allowed")));
    }
    let total = Demand::checked_sum(complete.demands.iter().copied()).ok_or(Error::Overflow("the total demand"))?;
    if count == 0 && total.0 > 0 {
        return Err(Error::invalid("NMED", "it is 0, but there is demand to serve"));
    }
    let to_centre = complete.lengths.row(parameters.centre.index());
    let site_costs = costs::site_costs(parameters, &BTreeMap::new(), total, to_centre)?;
    let mut parts: Vec<Cost> = location.medians.iter().map(|median| site_costs[median.index()]).collect();
    for ((&demand, median), row) in complete.demands.iter().zip(&location.served_by).zip(complete.lengths.rows()) {
        if demand.0 > 0 {
            parts.push(costs::link_cost(parameters, demand, row[median.index()])?);
        }
    }
    match Cost::checked_sum(parts).filter(|&cost| cost != Cost::NO_ARC) {
        Some(cost) => same("LSUP", location.upper_bound, cost),
        None => Err(Error::invalid("MEDIAN", "one of them is at a node that cannot have a median")),
    }
}

/// PRSFCFL, whose last sub-network is NET 0, against PRGRAPH: the same prices, demands and distances.
pub(super) fn trees(graph: &Problem, solutions: &[FlowSolution]) -> Result<()> {
    let (parameters, nodes) = (&graph.parameters, graph.demands.len());
    let (adjacency, limit) = (Adjacency::new(&Streets::of(graph)), parameters.max_concentrators);
    if solutions.len() > limit.max(1) + 1 {
        return Err(Error::invalid(format!("NET {}", solutions.len() - 1), format!("NMED is only {limit}")));
    }
    // What the local trees, and then the interconnection, have yet to account for at each node.
    let (mut demands, mut loads) = (graph.demands.clone(), vec![Demand(0); nodes]);
    for solution @ FlowSolution { net, root, tariff, .. } in solutions {
        let (prices, owed) =
            if *net == 0 { (parameters.interconnect, &mut loads) } else { (parameters.local, &mut demands) };
        among_nodes(solution, nodes)?;
        if *net == 0 || limit == 0 {
            same(format_args!("NET {net}, RAIZ"), *root, parameters.centre)?;
        }
        same(format_args!("NET {net}, FIX"), tariff.fixed, prices.fixed)?;
        same(format_args!("NET {net}, VAR"), tariff.variable, prices.variable)?;
        for ((node, &demand), index) in solution.nodes.iter().zip(&solution.demands).zip(1..) {
            same(format_args!("NET {net}, DEMI({index})"), demand, std::mem::take(&mut owed[node.index()]))?;
        }
        let load = Demand::checked_sum(solution.demands.iter().copied()).ok_or(Error::Overflow("the total demand"))?;
        loads[root.index()] = if *net == 0 { Demand(0) } else { load };
        same(format_args!("NET {net}, LSUP"), i128::from(solution.cost.0), tree_cost(&adjacency, solution)?)?;
    }
    match (0..nodes).find(|&node| demands[node].0 > 0 || loads[node].0 > 0) {
        Some(node) => Err(Error::invalid("NODIND", format!("no sub-network serves node {}", node + 1))),
        None => Ok(()),
    }
}

/// A tree's cost on the complete graph, from the streets.
fn tree_cost(adjacency: &Adjacency, solution: &FlowSolution) -> Result<i128> {
    let mut search = ShortestPaths::new(adjacency);
    let mut flows: BTreeMap<Node, i128> =
        solution.nodes.iter().zip(&solution.demands).map(|(&node, demand)| (node, demand.0.into())).collect();
    let mut cost = 0_i128;
    for (node, parent) in by_level(solution)?.into_iter().rev() {
        let flow = flows[&node];
        *flows.entry(parent).or_default() += flow;
        let price = i128::from(solution.tariff.fixed) + i128::from(solution.tariff.variable) * flow;
        let length = distance(&mut search, node, parent)?.ok_or_else(|| {
            Error::invalid(format!("NET {}, PREDNO", solution.net), format!("no street leads from {node} to {parent}"))
        })?;
        cost = cost.saturating_add(price.saturating_mul(length.0.into()));
    }
    Ok(cost)
}

fn distance(search: &mut ShortestPaths, from: Node, to: Node) -> Result<Option<Length>> {
    search.start([from]);
    while let Some((node, distance)) = search.settle()? {
        if node == to {
            return Ok(Some(distance));
        }
    }
    Ok(None)
}
