//! From a map to a network.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::cells::{Cells, NodeFacts, duct_length, duct_share, product};
use super::super::draft::Draft;
use super::super::fields::{ARCS, Field, NODES, Schema};
use super::super::text::{self, counted, quoted};
use super::super::{Format, Network, ReadOptions};
use super::features::{Document, Feature};
use super::snap::{Earth, Snapper};
use super::write::Content;
use crate::model::{Decimal, Node, Point, SiteRule, Streets};
use crate::{Error, InputError, Result, files};

/// Lengths are in metres, to the millimetre.
const LENGTH_PLACES: u32 = 3;
const REPROJECT: &str = "convert it with `ogr2ogr -t_srs EPSG:4326 NEW.geojson OLD.geojson`";
/// A street's ends and length come from its shape, so only its duct is read from its properties.
const STREETS: Schema = &[ARCS[3]];

pub(in crate::exchange) fn parse(path: &Path, text: &str, options: &ReadOptions) -> Result<Network> {
    let document = Document::parse(path, text)?;
    match document.marker.as_ref().map(|marker| (marker.content, marker.geographic)) {
        Some((Content::Design, _)) => Err(InputError::new(path, "this is a design, not a network").into()),
        Some((Content::Network, geographic)) if options.nodes_file.is_none() => {
            read_ours(&document, geographic, options)
        }
        _ => {
            let second_bytes = options.nodes_file.as_deref().map(files::read).transpose()?.unwrap_or_default();
            let second_text = text::decode(&second_bytes);
            let mut layers = vec![(path, document)];
            if let Some(nodes_path) = &options.nodes_file {
                if !second_text.trim_start().starts_with('{') {
                    return Err(
                        InputError::new(nodes_path, "the nodes of a GeoJSON network must be GeoJSON Points").into()
                    );
                }
                layers.push((nodes_path, Document::parse(nodes_path, &second_text)?));
            }
            read_map(&layers, options)
        }
    }
}

/// A map that we wrote names the ends and the length of every street, so that nothing changes on a round trip.
fn read_ours(document: &Document<'_>, geographic: bool, options: &ReadOptions) -> Result<Network> {
    let mut draft = Draft::default();
    draft.geometry.geographic = geographic;
    let unused = document.for_each_feature([ARCS, NODES], |feature| {
        if !feature.shape.lines.is_empty() {
            let ends = [draft.node(feature.filled(Field::From)?)?, draft.node(feature.filled(Field::To)?)?];
            let length = feature.amount_in(Field::Length, feature.filled(Field::Length)?)?;
            return draft.add_arc(ends, length, duct_length(feature, length)?);
        }
        let node = draft.node(feature.filled(Field::Id)?)?;
        feature.shape.points.iter().for_each(|&point| draft.place(node, point));
        draft.describe(node, NodeFacts::read(feature)?, feature)
    })?;
    draft.notes.extend(unused);
    draft.number_if_possible();
    draft.finish(Format::GeoJson, Node::default(), options.round_lengths)
}

fn read_map(layers: &[(&Path, Document<'_>)], options: &ReadOptions) -> Result<Network> {
    let mut streets = StreetReader { draft: Draft::default(), earth: Earth::new(), nodes: FxHashMap::default() };
    let (mut skipped, mut any_demand) = (0, false);
    for (path, document) in layers {
        if let Some(crs) = document.crs.as_deref().filter(|crs| !is_geographic(crs)) {
            return Err(InputError::new(path, format!("{} is not in degrees: {REPROJECT}", quoted(crs)))
                .field("crs")
                .into());
        }
        let unused = document.for_each_feature([STREETS, NODES], |feature| {
            skipped += usize::from(feature.shape.lines.is_empty() && feature.shape.points.is_empty());
            any_demand |= !feature.shape.points.is_empty() && feature.columns.has(Field::Demand);
            streets.add(feature)
        })?;
        streets.draft.notes.extend(unused);
    }
    let mut draft = streets.draft;
    draft.geometry.geographic = true;
    if draft.demands.is_empty() {
        return Err(Error::invalid("features", "there is no LineString, and so no street"));
    }
    if skipped > 0 {
        draft.notes.push(format!("skipped {} with neither lines nor points", counted(skipped, "feature")));
    }
    let mut points = PointReader::new(&draft, any_demand);
    for (_, document) in layers {
        document.for_each_feature([STREETS, NODES], |feature| points.add(feature, &mut draft))?;
    }
    draft.notes.extend(points.notes());
    draft.names = points.node_names(draft.demands.len());
    let mut network = draft.finish(Format::GeoJson, points.first.unwrap_or_default(), options.round_lengths)?;
    let problem = &network.problem;
    let reached = Streets::new(problem.node_count(), &problem.arcs).reached_from(problem.parameters.centre);
    if let apart @ 1.. = reached.iter().filter(|&&reached| !reached).count() {
        let count = counted(apart, "node");
        network.notes.push(format!("{count} cannot be reached from the centre: lines join only at a shared vertex"));
    }
    Ok(Network { aliases: points.names, ..network })
}

/// CRS84, or one of EPSG's codes for longitude and latitude.
fn is_geographic(crs: &str) -> bool {
    let code = crs.rsplit([':', '/']).next().unwrap_or(crs);
    code.starts_with("CRS8") || code.parse().is_ok_and(|code: u32| (4000..5000).contains(&code))
}

struct StreetReader {
    draft: Draft,
    earth: Earth,
    nodes: FxHashMap<[i64; 2], Node>,
}

impl StreetReader {
    fn add(&mut self, feature: &Feature<'_>) -> Result<()> {
        let mut positions = feature.shape.lines.iter().flatten().chain(&feature.shape.points);
        if let Some(Point { x, y }) = positions.find(|point| point.x.abs() > 180.0 || point.y.abs() > 90.0) {
            return Err(feature.geometry_fault(format!("[{x}, {y}] is not a longitude and a latitude: {REPROJECT}")));
        }
        let share = duct_share(feature)?;
        for pair in feature.shape.lines.iter().flat_map(|line| line.windows(2)) {
            let ends = [self.node(pair[0])?, self.node(pair[1])?];
            if ends[0] != ends[1] {
                let millimetres = (self.earth.metres(pair[0], pair[1]) * 1000.0).round();
                let length = Decimal::new(millimetres as i64, LENGTH_PLACES);
                self.draft.add_arc(ends, length, product(length, share).ok_or(Error::Overflow("a duct's length"))?)?;
            }
        }
        Ok(())
    }

    /// Vertices are one node if they agree to nine decimals, a tenth of a millimetre.
    fn node(&mut self, point: Point) -> Result<Node> {
        let key = [point.x, point.y].map(|degrees| (degrees * 1e9).round() as i64);
        if let Some(&node) = self.nodes.get(&key) {
            return Ok(node);
        }
        let node = self.draft.add_node()?;
        self.draft.place(node, point);
        self.nodes.insert(key, node);
        Ok(node)
    }
}

struct PointReader {
    snapper: Snapper,
    /// Whether any point states a demand. If none does, each counts for 1.
    any_demand: bool,
    first: Option<Node>,
    count: usize,
    occupied: FxHashSet<Node>,
    /// The largest snap distance, and its feature.
    farthest: (f64, u64),
    names: BTreeMap<String, Node>,
    own_names: BTreeMap<Node, String>,
}

impl PointReader {
    fn new(draft: &Draft, any_demand: bool) -> Self {
        Self {
            snapper: Snapper::new(&draft.geometry.points),
            any_demand,
            first: None,
            count: 0,
            occupied: FxHashSet::default(),
            farthest: (-1.0, 0),
            names: BTreeMap::new(),
            own_names: BTreeMap::new(),
        }
    }

    fn add(&mut self, feature: &Feature<'_>, draft: &mut Draft) -> Result<()> {
        for (node, metres) in feature.shape.points.iter().filter_map(|&point| self.snapper.snap(point)) {
            let mut facts = NodeFacts::read(feature)?;
            if !self.any_demand && !facts.is_centre && facts.site_cost.is_none() && facts.rule == SiteRule::Optional {
                facts.demand = Some(1.into());
            }
            draft.describe(node, facts, feature)?;
            self.first.get_or_insert(node);
            self.count += 1;
            self.occupied.insert(node);
            if metres > self.farthest.0 {
                self.farthest = (metres, feature.number);
            }
            for name in [feature.text(Field::Id), feature.name()] {
                if !name.is_empty() && !self.names.contains_key(name) {
                    self.names.insert(name.to_owned(), node);
                    self.own_names.entry(node).or_insert_with(|| name.to_owned());
                }
            }
        }
        Ok(())
    }

    fn notes(&self) -> Vec<String> {
        if self.count == 0 {
            return vec!["there is no Point, so no node has demand: add some, or pass --nodes-file".into()];
        }
        let ((metres, feature), points, nodes) = (self.farthest, self.count, self.occupied.len());
        let (points, nodes) = (counted(points, "point"), counted(nodes, "node"));
        let snapped =
            format!("{points} snapped to {nodes}; the largest snap distance is {metres:.2} m (feature {feature})");
        let unit = "no point has a \"demand\" property, so each demand point counts for 1";
        [snapped].into_iter().chain((!self.any_demand).then(|| unit.to_owned())).collect()
    }

    /// A node takes the name of its first point; the others keep their numbers, marked if a point has that name.
    fn node_names(&self, count: usize) -> Vec<String> {
        let name = |node: Node| {
            self.own_names.get(&node).cloned().unwrap_or_else(|| {
                let mut name = node.to_string();
                while self.names.contains_key(&name) {
                    name.insert(0, 'n');
                }
                name
            })
        };
        if self.own_names.is_empty() { Vec::new() } else { (0..count).map(Node::from_index).map(name).collect() }
    }
}
