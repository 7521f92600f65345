//! What one structure must satisfy before a module works on it, whether it comes from a file or from a caller.

use rustc_hash::FxHashSet;

use super::levels::by_level;
use super::rdwr::ends_with_the_interconnection;
use crate::model::{
    Demand, DenseGraph, FlowProblem, FlowSolution, Length, LocationProblem, LocationSolution, Matrix, Node, Problem,
    Tariff, admit_dense_size,
};
use crate::{Error, Result};

/// A distance for a message.
pub(super) fn shown(length: Length) -> String {
    if length == Length::NO_ARC { "\"no arc\"".to_owned() } else { length.to_string() }
}

/// Arcs are undirected. In a complete graph, CENT must also be at a finite distance from every demand.
pub(super) fn graph(graph: &DenseGraph, is_complete: bool) -> Result<()> {
    symmetric("", &graph.lengths)?;
    let centre = graph.parameters.centre;
    let distances = graph.lengths.row(centre.index());
    match (0..distances.len()).find(|&node| graph.demands[node].0 > 0 && distances[node] == Length::NO_ARC) {
        Some(node) if is_complete => {
            Err(Error::Unreachable { node: (node + 1).to_string(), need: "has demand", centre: centre.to_string() })
        }
        _ => Ok(()),
    }
}

/// The valid problem that a caller's PRGRAPH stands for.
pub(super) fn problem_of(graph: &DenseGraph) -> Result<Problem> {
    admit_dense_size(graph.demands.len())?;
    has_entries("DIJ", graph.lengths.order(), graph.demands.len())?;
    symmetric("", &graph.lengths)?;
    let problem = graph.problem();
    problem.validate().map(|()| problem)
}

pub(super) fn location_problem(problem: &LocationProblem) -> Result<()> {
    let nodes = problem.site_costs.len();
    admit_dense_size(nodes)?;
    if nodes == 0 {
        return Err(Error::invalid("NNOS", "a network needs at least one node"));
    }
    has_entries("CSTLIG", problem.link_costs.order(), nodes)?;
    not_negative("CSTLOC", problem.site_costs.iter().map(|cost| cost.0))?;
    not_negative("CSTLIG", problem.link_costs.cells().iter().map(|cost| cost.0))
}

fn has_entries(field: &str, entries: usize, nodes: usize) -> Result<()> {
    if entries == nodes { Ok(()) } else { Err(Error::invalid(field, format!("{entries} entries for {nodes} nodes"))) }
}

fn not_negative(field: &str, values: impl IntoIterator<Item = i64>) -> Result<()> {
    let negative = values.into_iter().find(|&value| value < 0);
    negative.map_or(Ok(()), |value| Err(Error::invalid(field, format!("{value} is negative"))))
}

fn symmetric(prefix: &str, lengths: &Matrix<Length>) -> Result<()> {
    for (from, row) in lengths.rows().enumerate() {
        if let Some(to) = (0..from).find(|&to| row[to] != lengths.row(to)[from]) {
            let (here, back) = (shown(row[to]), shown(lengths.row(to)[from]));
            let cause = format!("it is {here}, but DIJ({},{}) is {back}, and arcs are undirected", to + 1, from + 1);
            return Err(Error::invalid(format!("{prefix}DIJ({},{})", from + 1, to + 1), cause));
        }
    }
    Ok(())
}

pub(super) fn location(location: &LocationSolution) -> Result<()> {
    let medians = distinct("MEDIAN", &location.medians)?;
    for (index, &median) in location.served_by.iter().enumerate().filter(|_| !medians.is_empty()) {
        let node = Node::from_index(index);
        if !medians.contains(&median) {
            return Err(Error::invalid(format!("DAD({node})"), format!("node {median} is not a median")));
        }
        if medians.contains(&node) && median != node {
            return Err(Error::invalid(format!("DAD({node})"), format!("it is {median}, but a median serves itself")));
        }
    }
    Ok(())
}

fn distinct(field: &str, nodes: &[Node]) -> Result<FxHashSet<Node>> {
    let mut seen = FxHashSet::default();
    match nodes.iter().zip(1..).find(|&(&node, _)| !seen.insert(node)) {
        Some((node, index)) => Err(Error::invalid(format!("{field}({index})"), format!("node {node} appears twice"))),
        None => Ok(seen),
    }
}

/// The nodes of a sub-network, once its head is found sound.
fn members(net: usize, root: Node, tariff: Tariff, nodes: &[Node], demands: &[Demand]) -> Result<FxHashSet<Node>> {
    not_negative(&format!("NET {net}, FIX or VAR"), [tariff.fixed, tariff.variable])?;
    has_entries(&format!("NET {net}, DEMI"), demands.len(), nodes.len())?;
    not_negative(&format!("NET {net}, DEMI"), demands.iter().map(|demand| demand.0))?;
    if nodes.first() != Some(&root) {
        return Err(Error::invalid(format!("NET {net}, NODIND(1)"), format!("it must be RAIZ, node {root}")));
    }
    distinct(&format!("NET {net}, NODIND"), nodes)
}

pub(super) fn flow_problems(problems: &[FlowProblem]) -> Result<()> {
    ends_with_the_interconnection(problems.iter().map(|problem| problem.net))?;
    problems.iter().try_for_each(flow_problem)
}

pub(super) fn flow_problem(FlowProblem { net, root, tariff, nodes, demands, lengths, .. }: &FlowProblem) -> Result<()> {
    members(*net, *root, *tariff, nodes, demands)?;
    has_entries(&format!("NET {net}, DIJ"), lengths.order(), nodes.len())?;
    not_negative(&format!("NET {net}, DIJ"), lengths.cells().iter().map(|length| length.0))?;
    symmetric(&format!("NET {net}, "), lengths)?;
    let Some(cell) = lengths.cells().iter().position(|&length| length == Length::NO_ARC) else { return Ok(()) };
    let field = format!("NET {net}, DIJ({},{})", cell / nodes.len() + 1, cell % nodes.len() + 1);
    Err(Error::invalid(field, "\"no arc\" has no place in a complete graph"))
}

pub(super) fn flow_solutions(solutions: &[FlowSolution]) -> Result<()> {
    ends_with_the_interconnection(solutions.iter().map(|solution| solution.net))?;
    solutions.iter().try_for_each(flow_solution)
}

pub(super) fn flow_solution(solution: &FlowSolution) -> Result<()> {
    let FlowSolution { net, root, tariff, nodes, demands, predecessors, .. } = solution;
    let members = members(*net, *root, *tariff, nodes, demands)?;
    has_entries(&format!("NET {net}, PREDNO"), predecessors.len(), nodes.len())?;
    for (node, index) in predecessors.iter().zip(1..) {
        let cause = match index {
            1 if node != root => "the root must be its own predecessor".to_owned(),
            _ if !members.contains(node) => format!("node {node} is not in NODIND"),
            _ => continue,
        };
        return Err(Error::invalid(format!("NET {net}, PREDNO({index})"), cause));
    }
    by_level(solution).map(drop)
}

/// Refuses a sub-network with a node that a network of so many nodes does not have.
pub(super) fn among_nodes(solution: &FlowSolution, count: usize) -> Result<()> {
    let Some(node) = solution.nodes.iter().find(|node| node.index() >= count) else { return Ok(()) };
    Err(Error::invalid(format!("NET {}, NODIND", solution.net), format!("node {node} is not in 1..{count}")))
}
