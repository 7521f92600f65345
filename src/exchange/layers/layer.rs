//! What is kept of a layer: its lines, and its points with what they stand for.

use std::path::{Path, PathBuf};

use compact_str::CompactString;
use rustc_hash::FxHashSet;

use super::Reading;
use crate::exchange::Network;
use crate::exchange::cells::NodeFacts;
use crate::maps::{StreetMap, Vertex};
use crate::model::{Crs, Decimal, Lists, Parameter, Point, SiteRule};
use crate::{Error, Place, Result};

/// What a street's attributes say.
#[derive(Clone, Default)]
pub(in crate::exchange) struct Line {
    pub(in crate::exchange) name: CompactString,
    /// The share of it that has a duct.
    pub(in crate::exchange) duct: Decimal,
    /// Its own trench price.
    pub(in crate::exchange) trench: Option<Decimal>,
    /// Its length, if that is not to be measured.
    pub(in crate::exchange) length: Option<Decimal>,
    pub(in crate::exchange) place: Option<Place>,
}

/// A customer, a site or the centre.
#[derive(Clone)]
pub(in crate::exchange) struct Stop {
    pub(in crate::exchange) point: Point,
    pub(in crate::exchange) place: Option<Place>,
    /// What it is called, the best first; some may be empty.
    pub(in crate::exchange) names: [CompactString; 3],
    pub(in crate::exchange) facts: NodeFacts,
    /// Its row of the attributes.
    pub(in crate::exchange) attributes: u32,
    /// The vertex of its layer's graph that it is.
    pub(in crate::exchange) vertex: Option<Vertex>,
}

pub(in crate::exchange) enum VertexNames {
    /// The id of the OpenStreetMap node at each.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    Osm(Vec<i64>),
    /// The first vertices are the nodes of a network.
    Nodes(Vec<String>),
}

/// Streets whose file says where they meet.
pub(in crate::exchange) struct Graph {
    pub(in crate::exchange) map: StreetMap,
    pub(in crate::exchange) names: VertexNames,
}

#[derive(Default)]
pub(in crate::exchange) struct Layer {
    pub(in crate::exchange) path: PathBuf,
    /// `None` if the file does not say.
    pub(in crate::exchange) crs: Option<Crs>,
    /// Whether its format means longitude and latitude where the file does not say.
    pub(in crate::exchange) implies_degrees: bool,
    pub(in crate::exchange) lines: Vec<Line>,
    /// The shape of each of the lines, unless there is a graph.
    pub(in crate::exchange) shapes: Lists<Point>,
    pub(in crate::exchange) graph: Option<Graph>,
    pub(in crate::exchange) stops: Vec<Stop>,
    /// Whether its customers state their demands. If not, each counts for 1.
    pub(in crate::exchange) states_demand: bool,
    pub(in crate::exchange) attribution: Option<&'static str>,
}

impl Layer {
    pub(in crate::exchange) fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }

    pub(in crate::exchange) fn is_osm(&self) -> bool {
        matches!(self.graph, Some(Graph { names: VertexNames::Osm(_), .. }))
    }

    /// Every position in it.
    pub(in crate::exchange) fn positions(&self) -> impl Iterator<Item = Point> {
        let vertices = self.graph.iter().flat_map(|graph| &graph.map.vertices);
        self.shapes.items().iter().chain(vertices).chain(self.stops.iter().map(|stop| &stop.point)).copied()
    }

    /// A network as streets that points can be joined to. Its nodes, lengths, demands and parameters stay.
    pub(in crate::exchange) fn of_network(path: &Path, network: Network, reading: &mut Reading<'_>) -> Result<Self> {
        let (problem, scale, mut map) = (&network.problem, network.problem.scale, StreetMap::default());
        let mut layer = Self { states_demand: true, ..Self::new(path) };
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
                is_centre: !network.centre_assumed && node == problem.parameters.centre,
                is_site: site.cost.is_some() || site.rule == SiteRule::Required,
                is_listed: is_listed[node.index()],
                has_other_role: false,
            };
            if problem.demands[node.index()].0 > 0 || facts.is_centre || facts.is_listed || site != Default::default() {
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
            if !drawn.insert((arc.from.min(arc.to), arc.from.max(arc.to), lengths, problem.trench_price(index), shape))
            {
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
                place: None,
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
        reading.draft.parameters.extend(given.map(|parameter| (parameter, parameter.of(problem))));
        reading.draft.sizes.extend(problem.sizes());
        reading.draft.noise = network.noise;
        reading.draft.notes.extend(network.notes.into_iter().filter(|note| !note.contains("and all are kept")));
        Ok(layer)
    }
}
