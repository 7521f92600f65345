//! OR-Library's pmed and cap files, and UflLib's simple format.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use crate::Result;
use crate::exchange::location::amounts::Amounts;
use crate::exchange::location::options::SitingOptions;
use crate::graph::{Streets, all_distances};
use crate::message::message;
use crate::model::{
    Arc, Cost, Decimal, Length, MAX_ARCS, MAX_SITING_CELLS, NamedSitingProblem, Node, Parameter, SitingProblem,
};

/// `nodes edges p`, then `from to length` for each edge. Of repeated edges the last counts, as the published optima need.
pub(in crate::exchange) fn pmed(path: &Path, text: &str) -> Result<NamedSitingProblem> {
    let mut tokens = Tokens::new(path, text);
    let nodes = tokens.count("the number of nodes", 1, MAX_SITING_CELLS.isqrt())?;
    let edges = tokens.count("the number of edges", 0, MAX_ARCS)?;
    let medians = tokens.count("the number of medians", 1, MAX_SITING_CELLS)?;
    let (mut ends, mut lengths) = (Vec::new(), Amounts::default());
    for edge in 1..=edges {
        let mut end = || tokens.count(format_args!("an end of edge {edge} of {edges}"), 1, nodes);
        let (a, b) = (Node::from_index(end()? - 1), Node::from_index(end()? - 1));
        ends.push((a.min(b), a.max(b)));
        lengths.push(Some(tokens.amount(format_args!("the length of edge {edge}"))?))?;
    }
    tokens.finish()?;
    let mut seen = FxHashSet::with_capacity_and_hasher(ends.len(), Default::default());
    let latest = ends.iter().zip(&lengths.units).rev().filter(|&(&ends, _)| seen.insert(ends));
    let arcs: Vec<Arc> = latest.map(|(&(from, to), length)| Arc::new(from, to, Length(length.0))).collect();
    let distances = all_distances(&Streets::new(nodes, &arcs))?;
    let links =
        Amounts { units: distances.cells().iter().map(|length| Cost(length.0)).collect(), places: lengths.places };
    let mut input = NamedSitingProblem::from_costs(Amounts { units: vec![Cost(0); nodes], places: 0 }, links)?;
    input.problem.max_open = Some(medians);
    Ok(input)
}

/// `sites clients`, then `capacity cost` for each site, then `demand costs…` for each client. Capacities are ignored,
/// and the costs already allow for the demands.
pub(in crate::exchange) fn cap(path: &Path, text: &str, options: &SitingOptions) -> Result<NamedSitingProblem> {
    let mut tokens = Tokens::new(path, text);
    let (sites, clients) = sites_and_clients(&mut tokens)?;
    let (mut site_costs, mut link_costs) = (Amounts::default(), Amounts::default());
    let (mut capacities, mut loads) = (Vec::new(), Vec::new());
    for site in 1..=sites {
        let field = format_args!("the capacity of site {site}");
        let capacity = tokens.word(field)?;
        let stated = (!capacity.eq_ignore_ascii_case("capacity")).then(|| Decimal::parse_amount(capacity)).transpose();
        let stated = stated.map_err(|cause| tokens.fault(field, cause.about(capacity)))?;
        if options.capacities && stated.is_none() && options.parameters.values.capacity.is_none() {
            return Err(
                tokens.fault(field, message!["the file leaves it open: give it with ", Parameter::Capacity.setting()])
            );
        }
        capacities.push(stated.filter(|_| options.capacities));
        site_costs.push(Some(tokens.amount(format_args!("the cost of site {site}"))?))?;
    }
    for client in 1..=clients {
        loads.push(tokens.amount(format_args!("the demand of client {client}"))?);
        for site in 1..=sites {
            link_costs.push(Some(tokens.amount(format_args!("the cost of client {client} at site {site}"))?))?;
        }
    }
    tokens.finish()?;
    Ok(NamedSitingProblem { capacities, loads, ..NamedSitingProblem::from_costs(site_costs, link_costs)? })
}

/// `sites clients 0`, then `number cost costs…` for each site.
pub(in crate::exchange) fn simple(path: &Path, text: &str) -> Result<NamedSitingProblem> {
    let mut tokens = Tokens::new(path, text);
    let (sites, clients) = sites_and_clients(&mut tokens)?;
    tokens.count("the 0 after the counts", 0, 0)?;
    let (mut site_costs, mut by_site) = (Amounts::default(), Amounts::default());
    for site in 1..=sites {
        tokens.count(format_args!("the number of site {site}"), site, site)?;
        site_costs.push(Some(tokens.amount(format_args!("the cost of site {site}"))?))?;
        for client in 1..=clients {
            by_site.push(Some(tokens.amount(format_args!("the cost of client {client} at site {site}"))?))?;
        }
    }
    tokens.finish()?;
    let units = (0..clients).flat_map(|client| by_site.units[client..].iter().step_by(clients)).copied().collect();
    NamedSitingProblem::from_costs(site_costs, Amounts { units, places: by_site.places })
}

fn sites_and_clients(tokens: &mut Tokens) -> Result<(usize, usize)> {
    let sites = tokens.count("the number of sites", 1, MAX_SITING_CELLS)?;
    let clients = tokens.count("the number of clients", 0, MAX_SITING_CELLS)?;
    SitingProblem::admit_size(clients as u64, sites as u64)?;
    Ok((sites, clients))
}
