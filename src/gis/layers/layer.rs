//! What is kept of a layer: its lines, and its points with what they stand for.

use std::path::{Path, PathBuf};

use compact_str::CompactString;

use crate::Place;
use crate::gis::streets::{StreetMap, Vertex};
use crate::message::{Message, Setting, message};
use crate::model::{Crs, Decimal, Lists, Point};
use crate::table::cells::NodeFacts;

pub(crate) fn no_streets() -> Message {
    message![
        "there is no LineString, and so no street: name the streets as the input, and points with ",
        Setting::NODES_FILE
    ]
}

/// What a street's attributes say.
#[derive(Clone, Default)]
pub(crate) struct Line {
    pub(crate) name: CompactString,
    /// The share of it that has a duct.
    pub(crate) duct: Decimal,
    /// Its own trench price.
    pub(crate) trench: Option<Decimal>,
    /// Its length, if that is not to be measured.
    pub(crate) length: Option<Decimal>,
    pub(crate) place: Option<Place>,
    /// Above 0 for a bridge, and below for a tunnel.
    pub(crate) layer: i8,
    /// Of each of its points, if its file has them.
    pub(crate) heights: Box<[f64]>,
}

/// A customer, a site or the centre.
#[derive(Clone)]
pub(crate) struct Stop {
    pub(crate) point: Point,
    pub(crate) place: Option<Place>,
    /// What it is called, the best first; some may be empty.
    pub(crate) names: [CompactString; 3],
    pub(crate) facts: NodeFacts,
    /// Its row of the attributes.
    pub(crate) attributes: u32,
    /// The vertex of its layer's graph that it is.
    pub(crate) vertex: Option<Vertex>,
}

impl Stop {
    pub(crate) fn may_be_a_customer(&self) -> bool {
        let NodeFacts { demand, is_centre, is_site, .. } = self.facts;
        demand.map_or(!is_centre && !is_site, |demand| demand != Decimal::default())
    }
}

pub(crate) enum VertexNames {
    /// The id of the OpenStreetMap node at each.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    Osm(Vec<i64>),
    /// The first vertices are the nodes of a network.
    Nodes(Vec<String>),
}

/// Streets whose file says where they meet.
pub(crate) struct Graph {
    pub(crate) map: StreetMap,
    pub(crate) names: VertexNames,
}

#[derive(Default)]
pub(crate) struct Layer {
    pub(crate) path: PathBuf,
    /// `None` if the file does not say.
    pub(crate) crs: Option<Crs>,
    /// Whether its format means longitude and latitude where the file does not say.
    pub(crate) implies_degrees: bool,
    pub(crate) lines: Vec<Line>,
    /// The shape of each of the lines, unless there is a graph.
    pub(crate) shapes: Lists<Point>,
    pub(crate) graph: Option<Graph>,
    pub(crate) stops: Vec<Stop>,
    /// Whether its customers state their demands. If not, each counts for 1.
    pub(crate) states_demand: bool,
    pub(crate) attribution: Option<&'static str>,
    /// Whether it is a program's table, and no file.
    pub(crate) is_frame: bool,
}

impl Layer {
    pub(crate) fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }

    pub(crate) fn is_osm(&self) -> bool {
        matches!(self.graph, Some(Graph { names: VertexNames::Osm(_), .. }))
    }

    /// The two ends and the length of each line that states one.
    pub(crate) fn stated_lengths(&self) -> impl Iterator<Item = ([Point; 2], f64)> {
        let of_graph = self.graph.iter().flat_map(|Graph { map, .. }| {
            let lines = map.segments.chunk_by(|a, b| a.line == b.line);
            lines.map(|line| (line[0].line as usize, [map.ends_of(line[0])[0], map.ends_of(line[line.len() - 1])[1]]))
        });
        let drawn = (0..self.lines.len()).filter_map(|at| {
            let shape = self.shapes.get(at);
            Some((at, [*shape.first()?, *shape.last()?]))
        });
        of_graph.chain(drawn).filter_map(|(at, ends)| Some((ends, self.lines[at].length?.to_f64())))
    }

    /// Every position in it.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Point> {
        let vertices = self.graph.iter().flat_map(|graph| &graph.map.vertices);
        self.shapes.items().iter().chain(vertices).chain(self.stops.iter().map(|stop| &stop.point)).copied()
    }
}
