//! Checking PRSOLUT, which gives trees and their costs but no flows.

use rustc_hash::FxHashSet;

use super::overlap::{Outcome, Overlap};
use super::prices::tree_costs;
use super::{ArcIndex, Rooted, Verdict, breakdown, site_faults, unserved};
use crate::Result;
use crate::model::{Cost, Demand, Design, Level, Link, Node, Problem, Rule, StreetSolution, Tree};

/// Like [`check`](crate::check()), for the sub-networks of a PRSOLUT file. Each LSUP must be its tree's real cost.
///
/// PRSOLUT does not say who serves a demand that lies on several local trees. It is valid if some choice gives every
/// stated LSUP; the thesis's own, the nearest median, is tried first.
pub fn check_prsolut(problem: &Problem, nets: &[StreetSolution]) -> Result<Verdict> {
    Ok(recover_design(problem, nets)?.0)
}

/// The verdict on a PRSOLUT and, unless its trees are broken, the design that it stands for.
pub(crate) fn recover_design(problem: &Problem, nets: &[StreetSolution]) -> Result<(Verdict, Option<Design>)> {
    problem.validate()?;
    problem.total_demand()?;
    if let Some(rule) = problem.rule_beyond(Rule::PLAIN) {
        let cause = format!(
            "it does not say who serves whom, so it cannot be held to {rule}: check the design as JSON, CSV or GeoJSON"
        );
        return Err(crate::Error::invalid("PRSOLUT", cause));
    }
    let arc_index = ArcIndex::new(problem);
    let mut faults = numbering_faults(nets);
    // The interconnection goes first; the local trees keep their order, which settles ties.
    let mut nets: Vec<&StreetSolution> = nets.iter().collect();
    nets.sort_by_key(|net| net.net != 0);
    let mut trees = Vec::new();
    for net in &nets {
        let in_net = |cause| format!("NET {}, {cause}", net.net);
        trees.extend(rooted(&arc_index, net).map_err(|causes| faults.extend(causes.into_iter().map(in_net))));
    }
    if !faults.is_empty() {
        return Ok((Verdict::broken(faults), None));
    }
    let (interconnect, local) = (&trees[0], &trees[1..]);
    faults = site_faults(problem, &trees[..1], local);
    let covered: FxHashSet<Node> = local.iter().flat_map(|tree| tree.nodes.iter().copied()).collect();
    faults.extend(unserved(problem, |node| covered.contains(&node)));
    if !faults.is_empty() {
        return Ok((Verdict::broken(faults), None));
    }
    let stated: Vec<i128> = nets.iter().map(|net| net.cost.0.into()).collect();
    let (flows, outcome) = Overlap::new(&arc_index, &trees)?.flows_that_cost(&stated)?;
    let costs = tree_costs(&arc_index, &trees, &flows)?;
    let cost = breakdown(problem, local, costs[0], &costs[1..])?;
    for (net, &real) in nets.iter().zip(&costs).filter(|(net, real)| **real != i128::from(net.cost.0)) {
        let (stated, real) = (problem.scale.show_cost(net.cost), problem.scale.show_cost(Cost(real as i64)));
        faults.push(format!("NET {}: LSUP is {stated}, but the tree costs {real}", net.net));
    }
    if outcome == Outcome::GaveUp {
        faults.push("too many demands lie on several trees to try every choice: check the design as JSON".to_owned());
    }
    let local = local.iter().zip(&flows[1..]).map(|(tree, flows)| with_flows(tree, flows)).collect();
    Ok((Verdict { faults, cost: Some(cost) }, Some(Design::new(with_flows(interconnect, &flows[0]), local))))
}

/// No flow is more than the total demand, which fits.
fn with_flows(tree: &Rooted, flows: &[i128]) -> Tree {
    let link = |place: usize| Link::new(tree.parent_node(place), tree.nodes[place], Demand(flows[place] as i64));
    Tree::new(tree.root(), Demand(flows[0] as i64), (1..flows.len()).map(link).collect())
}

fn numbering_faults(nets: &[StreetSolution]) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let repeated = nets.iter().filter(|net| !seen.insert(net.net));
    let mut faults: Vec<String> = repeated.map(|net| format!("NET {} appears twice", net.net)).collect();
    if !seen.contains(&0) {
        faults.push("NET 0, the interconnection, is missing".to_owned());
    }
    faults
}

fn rooted(arc_index: &ArcIndex, net: &StreetSolution) -> std::result::Result<Rooted, Vec<String>> {
    let (entries, nodes) = (net.predecessors.len(), arc_index.problem.node_count());
    if entries != nodes {
        return Err(vec![format!("NNOS is {entries}, but the network has {nodes} nodes")]);
    }
    if net.predecessors.get(net.root.index()) != Some(&Some(net.root)) {
        return Err(vec![format!("RAIZ {} is not its own predecessor", net.root)]);
    }
    let links = arc_index.problem.nodes().zip(&net.predecessors).filter(|&(node, _)| node != net.root);
    let level = if net.net == 0 { Level::Interconnect } else { Level::Local };
    Rooted::new(arc_index, level, net.root, links.filter_map(|(node, &from)| Some((from?, node))))
}
