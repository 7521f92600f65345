//! A finished network as a layer of streets.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::exchange::network::parsed::Network;
use crate::gis::layers::{Graph, Layer, Line, Reading, Stop, VertexNames};
use crate::gis::streets::{StreetMap, Vertex};
use crate::model::{Crs, Decimal, Level, Parameter, SiteRule};
use crate::table::cells::NodeFacts;
use crate::{Error, Result};

/// A network as streets that points can be joined to. Its nodes, lengths, demands and parameters stay.
pub(in crate::exchange) fn as_layer(path: &Path, mut network: Network, reading: &mut Reading<'_>) -> Result<Layer> {
    let (problem, scale, mut map) = (&network.problem, network.problem.scale, StreetMap::default());
    let mut layer = Layer { states_demand: true, ..Layer::new(path) };
    let mut is_listed = vec![false; problem.node_count()];
    network.listed_sites.iter().for_each(|node| is_listed[node.index()] = true);
    for node in problem.nodes() {
        let unplaced = || {
            Error::invalid(
                format!("node {}", problem.label(node)),
                "it has no coordinates, so no point can be joined to its streets",
            )
        };
        let point = problem.position(node).ok_or_else(unplaced)?;
        let (vertex, site) = (Some(map.add_vertex(point)?), problem.sites.get(&node).copied().unwrap_or_default());
        let facts = NodeFacts {
            demand: Some(scale.show_demand(problem.demands[node.index()])),
            site_cost: site.cost.map(|cost| scale.show_cost(cost)),
            rule: site.rule,
            capacity: site.capacity,
            revenue: problem.bid.revenues.get(&node).copied(),
            centre_cost: problem.bid.centre_costs.get(&node).copied(),
            is_centre: !network.centre_assumed && problem.is_centre(node),
            is_site: site.cost.is_some() || site.rule == SiteRule::Required,
            is_listed: is_listed[node.index()],
            ..NodeFacts::default()
        };
        let is_for_a_centre = facts.is_centre || facts.centre_cost.is_some();
        if problem.demands[node.index()].0 > 0 || is_for_a_centre || facts.is_listed || site != Default::default() {
            let names = [(*problem.label(node)).into(), "".into(), "".into()];
            layer.stops.push(Stop { point, place: None, names, facts, attributes: u32::MAX, vertex });
        }
    }
    let mut drawn = FxHashSet::default();
    for (index, arc) in problem.arcs.iter().enumerate() {
        // OSMnx lists a street once for each direction, and its customers must not be shared between the two.
        let shape = problem.shape(index, arc.from.min(arc.to)).unwrap_or_default();
        let shape: Vec<[u64; 2]> = shape.iter().map(|point| [point.x, point.y].map(f64::to_bits)).collect();
        let lengths = [arc.length, arc.paid_length].map(|length| scale.show_length(length).rounded(2));
        if !drawn.insert((arc.from.min(arc.to), arc.from.max(arc.to), lengths, problem.trench_price(index), shape)) {
            continue;
        }
        let mut from = arc.from.index() as Vertex;
        let bends: Vec<Vertex> =
            problem.bends(index).iter().map(|&bend| map.add_vertex(bend)).collect::<Result<_>>()?;
        for to in bends.into_iter().chain([arc.to.index() as Vertex]) {
            map.add_segment([std::mem::replace(&mut from, to), to], layer.lines.len() as u32)?;
        }
        let share = i128::from(arc.paid_length.0) * 1_000_000 / i128::from(arc.length.0.max(1));
        let (duct, length) = (Decimal::new(share as i64, 6), Some(scale.show_length(arc.length)));
        layer.lines.push(Line {
            name: problem.street_name(index).into(),
            duct,
            trench: problem.own_trench_price(index),
            length,
            ..Line::default()
        });
    }
    let stated = problem
        .survey()
        .map(|survey| survey.crs.clone())
        .filter(|crs| crs.epsg.is_some() || crs.proj.is_some() || crs.wkt.is_some());
    layer.crs = stated.or(problem.geometry.geographic.then(Crs::wgs84));
    layer.attribution = problem.survey().and_then(|survey| survey.attribution);
    let names = VertexNames::Nodes(problem.nodes().map(|node| problem.label(node).into_owned()).collect());
    layer.graph = Some(Graph { map, names });
    let given = Parameter::stated(problem).filter(|parameter| !network.assumed.contains(parameter));
    reading.findings.parameters.extend(given.map(|parameter| (parameter, parameter.of(problem))));
    reading.findings.sizes.extend(problem.sizes());
    reading.findings.local_cables.extend(problem.cables(Level::Local));
    reading.findings.interconnect_cables.extend(problem.cables(Level::Interconnect));
    network.notes.retain(|note| !note.contains("and all are kept"));
    reading.findings.add_notes(network.take_notes());
    reading.findings.corrections.extend(network.corrections);
    (reading.findings.noise, reading.findings.sifting) = (network.noise, network.sifting);
    Ok(layer)
}
