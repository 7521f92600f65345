//! A network's location problem for the exact solver.

use super::costs;
use crate::Result;
use crate::graph::{Adjacency, Streets, feasible_nodes, fill_rows};
use crate::model::{Cost, Labels, Length, NamedSitingProblem, Node, Problem, SitingProblem};

/// The problem that [`crfcpm`](super::crfcpm) states, ready for [`locate`](crate::locate()). Every node is a site, but
/// only those with demand are clients, so it takes larger networks than PRFCPME does.
///
/// ```
/// use opnet::thesis::lelrs::siting_problem;
///
/// let mut network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// network.parameters.max_concentrators = 6;
/// // The 1991 heuristics stop at 4819 (table 4.10, test 5).
/// assert_eq!(opnet::locate(&siting_problem(&network)?.problem, &Default::default())?.cost.0, 4773);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn siting_problem(network: &Problem) -> Result<NamedSitingProblem> {
    network.validate()?;
    let (parameters, nodes) = (&network.parameters, network.node_count());
    let clients: Vec<Node> = network.demanding_nodes().collect();
    SitingProblem::admit_size(clients.len() as u64, nodes as u64)?;
    let streets = Streets::of(network);
    feasible_nodes(network, &streets)?;
    let adjacency = Adjacency::new(&streets);

    let mut to_centre = vec![Length::NO_ARC; nodes];
    fill_rows(&adjacency, &[parameters.centre], &mut to_centre, |_, distance| Ok(distance))?;
    let site_costs = costs::site_costs(parameters, &network.sites, network.total_demand()?, &to_centre)?;
    crate::support::memory::admit_items("the location problem", clients.len() * nodes, 2 * size_of::<Cost>())?;
    let mut link_costs = vec![Cost::NO_ARC; clients.len() * nodes];
    fill_rows(&adjacency, &clients, &mut link_costs, |client, distance| {
        costs::link_cost(parameters, network.demands[client.index()], distance)
    })?;

    let labels = |nodes: &[Node]| match network.names.is_empty() {
        true => Labels::Numbers(nodes.iter().map(|node| node.number().into()).collect()),
        false => Labels::Names(nodes.iter().map(|&node| network.label(node).into()).collect()),
    };
    Ok(NamedSitingProblem {
        problem: SitingProblem {
            max_open: Some(parameters.max_concentrators.max(1)),
            required: network.required_sites().map(Node::index).collect(),
            ..SitingProblem::new(site_costs, link_costs)
        },
        places: network.scale.cost,
        notes: Vec::new(),
        weight_places: 0,
        capacities: network.nodes().map(|node| network.sites.get(&node).and_then(|site| site.capacity)).collect(),
        loads: clients.iter().map(|node| network.scale.show_demand(network.demands[node.index()])).collect(),
        sites: labels(&network.nodes().collect::<Vec<_>>()),
        clients: labels(&clients),
        originals: Default::default(),
        origin: "network",
    })
}
