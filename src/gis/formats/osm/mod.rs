//! OpenStreetMap extracts: the ways that are streets, and the buildings.

mod extract;
mod pbf;
mod pbf_schema;
mod xml;

use std::path::Path;

use compact_str::CompactString;
use rayon::prelude::*;

use self::extract::{Building, Extract, Outline};
use crate::gis::geometry::Shape;
use crate::gis::layers::{Content, Graph, Layer, Reading, Stop, VertexNames, tags};
use crate::gis::streets::{StreetMap, Vertex};
use crate::message::{Setting, message};
use crate::model::{Crs, Point};
use crate::support::wording::{counted, sample};
use crate::table::cells::NodeFacts;
use crate::table::source::{MapFile, map_file};
use crate::{InputError, Result};

/// An outline around fewer square metres than this is a slip of the mouse.
const SMALLEST_BUILDING: f64 = 0.1;
const METRES_IN_A_DEGREE: f64 = 111_195.0;

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    Partial,
    Flat,
}

type Centroid = std::result::Result<Point, Flaw>;

pub(super) fn read(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let has_other_points = content == Content::Streets && reading.has_other_points;
    let mut extract = Extract::new(reading, content == Content::Streets, !has_other_points);
    if map_file(bytes) == Some(MapFile::Pbf) {
        pbf::read(path, bytes, &mut extract)
    } else {
        xml::read(path, bytes, &mut extract)
    }?;
    extract.sort();
    let (graph, clipped) = extract.graph()?;
    if content == Content::Streets && graph.map.segments.is_empty() {
        extract.reading.confirm_filters()?;
        let cause = if clipped > 0 || !extract.streets.is_empty() {
            "its ways' nodes are missing: ask Overpass for them with `(._;>;); out;`"
        } else {
            "no way in it is a street"
        };
        return Err(InputError::new(path, cause).into());
    }
    let centroids: Vec<_> = extract.buildings.par_iter().map(|building| extract.centroid(building)).collect();
    let [partial, flat] = [Flaw::Partial, Flaw::Flat].map(|flaw| {
        let flawed = extract.buildings.iter().zip(&centroids).filter(|(_, centroid)| **centroid == Err(flaw));
        flawed.map(|(building, _)| building.outline.id()).collect::<Vec<CompactString>>()
    });
    let lacking = format!("left out, as the extract lacks part of the outline: {}", sample(&partial));
    let invalid = format!("left out, as the outline encloses next to nothing: {}", sample(&flat));
    let remarks = [
        (clipped, "street", "cut where the extract lacks nodes".into()),
        (extract.filtered, "street", message!["left out by ", Setting::WHERE]),
        (partial.len(), "building", lacking.into()),
        (flat.len(), "building", invalid.into()),
        (extract.unclosed, "building", "left out, as the way is not closed".into()),
        (extract.not_customers, "building", "left out as no customer, such as a garage or a shed".into()),
        (extract.without_demand, "building", "counted as 1, as the tag for the demand is missing or no number".into()),
    ];
    let Extract { reading, buildings, lines, .. } = extract;
    for (count, noun, remark) in remarks.into_iter().filter(|entry| entry.0 > 0) {
        reading.note(path, message![counted(count, noun), " ", remark]);
    }
    if has_other_points {
        reading.note(path, message!["its buildings are not used, as ", Setting::NODES_FILE, " gives the points"]);
    }
    let stop = |(Building { outline, name, demand, attributes, .. }, centroid): (Building, Centroid)| {
        let id = outline.id();
        let names = if name.is_empty() { [id, name, "".into()] } else { [name, id, "".into()] };
        let facts = NodeFacts { demand: Some(demand), ..NodeFacts::default() };
        Some(Stop { point: centroid.ok()?, place: None, names, facts, attributes, vertex: None })
    };
    Ok(vec![Layer {
        crs: Some(Crs::wgs84()),
        lines,
        graph: (content == Content::Streets).then_some(graph),
        stops: buildings.into_iter().zip(centroids).filter_map(stop).collect(),
        states_demand: true,
        attribution: Some(tags::ATTRIBUTION),
        ..Layer::new(path)
    }])
}

impl Extract<'_, '_> {
    /// The streets, and how many of them lack a node.
    fn graph(&self) -> Result<(Graph, usize)> {
        let (mut map, mut ids, mut clipped) = (StreetMap::default(), Vec::new(), 0);
        let mut vertices = vec![Vertex::MAX; self.nodes.len()];
        for (line, &way) in (0..).zip(&self.streets) {
            let nodes: Vec<Option<usize>> = self.refs.get(way).iter().map(|&id| self.node(id)).collect();
            clipped += usize::from(nodes.contains(&None));
            for ends in nodes.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?])).filter(|ends| ends[0] != ends[1])
            {
                for node in ends {
                    if vertices[node] == Vertex::MAX {
                        vertices[node] = map.add_vertex(self.nodes[node].1)?;
                        ids.push(self.nodes[node].0);
                    }
                }
                map.add_segment(ends.map(|node| vertices[node]), line)?;
            }
        }
        Ok((Graph { map, names: VertexNames::Osm(ids) }, clipped))
    }

    fn centroid(&self, building: &Building) -> Centroid {
        let (mut shape, mut is_whole) = (Shape::default(), true);
        let mut add_ring = |ring: &[i64], is_hole| {
            let corners: Vec<Point> = ring.iter().filter_map(|&id| Some(self.nodes[self.node(id)?].1)).collect();
            is_whole &= corners.len() == ring.len() && !ring.is_empty() && ring.first() == ring.last();
            shape.add_ring(&corners, is_hole);
        };
        match &building.outline {
            Outline::Node(id) => add_ring(&[*id], false),
            Outline::Way(id) => add_ring(self.way(*id), false),
            Outline::Relation(_, members) => {
                for is_hole in [false, true] {
                    let ways = members.iter().filter(|member| member.1 == is_hole).map(|member| self.way(member.0));
                    rings(ways.collect()).iter().for_each(|ring| add_ring(ring, is_hole));
                }
            }
        }
        let Some((point, _)) = shape.centroid().filter(|_| is_whole) else {
            return building.centre.ok_or(Flaw::Partial);
        };
        let area = shape.area() * METRES_IN_A_DEGREE * METRES_IN_A_DEGREE * libm::cos(point.y.to_radians());
        if area < SMALLEST_BUILDING && !matches!(building.outline, Outline::Node(_)) {
            Err(Flaw::Flat)
        } else {
            Ok(point)
        }
    }
}

/// Ways joined end to end, in either direction, as far as they go.
fn rings(mut ways: Vec<&[i64]>) -> Vec<Vec<i64>> {
    let mut rings = Vec::new();
    while let Some(mut ring) = ways.pop().map(<[i64]>::to_vec) {
        while let Some(&end) = ring.last().filter(|&end| *end != ring[0])
            && let Some(at) = ways.iter().rposition(|way| way.first() == Some(&end) || way.last() == Some(&end))
        {
            let way = ways.remove(at);
            if way[0] == end { ring.extend(&way[1..]) } else { ring.extend(way.iter().rev().skip(1)) }
        }
        rings.push(ring);
    }
    rings
}
