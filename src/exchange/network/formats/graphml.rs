//! A street graph as OSMnx and networkx save it.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::graph::GraphReader;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::gis::formats::wkt;
use crate::gis::formats::xml::{Step, Xml};
use crate::gis::layers::Feature;
use crate::model::Node;
use crate::table::cells::Cells;
use crate::table::fields::{ARCS, Choice, Columns, Field, NODES, Schema};
use crate::table::text;
use crate::{InputError, Place, Result};

/// The data of the graph, of nodes or of edges.
#[derive(Default)]
struct Domain<'a> {
    keys: Vec<String>,
    defaults: Vec<Cow<'a, str>>,
    by_id: FxHashMap<String, usize>,
    columns: Option<Columns>,
}

/// What the text of the element that is open will be.
#[derive(Clone, Copy)]
enum Awaited {
    Nothing,
    Datum(usize),
    /// The default of the latest key of these domains.
    Default([bool; 3]),
}

const DOMAINS: [&str; 3] = ["graph", "node", "edge"];

pub(in crate::exchange) fn parse(
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    let text = text::decode(bytes);
    let (mut xml, mut domains) = (Xml::new(path, &text), <[Domain<'_>; 3]>::default());
    let mut reader = GraphReader::new(path, options, true);
    let (mut of_graph, mut values) = (Vec::new(), Vec::new());
    // The node or edge that is open: its domain, its depth, and its id or ends.
    let mut open = None::<(usize, usize, [String; 2])>;
    let (mut awaited, mut latest_key, mut counted_to) = (Awaited::Nothing, [false; 3], (0, 1));
    while let Some(step) = xml.next()? {
        match step {
            Step::Open(element) => {
                let [id, scope, name, key, source, target] =
                    xml.attributes(&element, ["id", "for", "attr.name", "key", "source", "target"])?;
                awaited = Awaited::Nothing;
                match element.local_name().as_ref() {
                    "key" => {
                        latest_key = DOMAINS.map(|domain| scope == domain || scope == "all" || scope.is_empty());
                        for (domain, _) in domains
                            .iter_mut()
                            .zip(latest_key)
                            .filter(|(domain, is_for)| *is_for && domain.columns.is_none() && open.is_none())
                        {
                            domain.by_id.insert(id.to_string(), domain.keys.len());
                            domain.keys.push(if name.is_empty() { &id } else { &name }.to_string());
                            domain.defaults.push("".into());
                        }
                    }
                    "graph" => reader.is_directed = xml.attributes(&element, ["edgedefault"])? == ["directed"],
                    "default" => awaited = Awaited::Default(latest_key),
                    "node" | "edge" if open.is_some() => return Err(xml.fault("graphs within nodes are not read")),
                    "node" => {
                        (open, values) = (Some((1, xml.depth, [id.into(), String::new()])), domains[1].defaults.clone())
                    }
                    "edge" => {
                        (open, values) =
                            (Some((2, xml.depth, [source.into(), target.into()])), domains[2].defaults.clone())
                    }
                    "hyperedge" => return Err(xml.fault("a hyperedge is no street")),
                    "data" => {
                        let domain = &domains[open.as_ref().map_or(0, |open| open.0)];
                        awaited = domain.by_id.get(&*key).map_or(Awaited::Nothing, |&at| Awaited::Datum(at));
                    }
                    _ => {}
                }
            }
            Step::Close(raw) => match std::mem::replace(&mut awaited, Awaited::Nothing) {
                Awaited::Datum(at) if open.is_some() => values[at] = xml.content(raw)?,
                Awaited::Datum(at) => of_graph.push((domains[0].keys[at].clone(), xml.content(raw)?)),
                Awaited::Default(is_for) => {
                    for (domain, _) in domains.iter_mut().zip(is_for).filter(|(_, is_for)| *is_for) {
                        domain
                            .defaults
                            .last_mut()
                            .into_iter()
                            .for_each(|last| *last = xml.content(raw).unwrap_or_default());
                    }
                }
                Awaited::Nothing => {
                    let Some((kind, _, names)) = open.take_if(|open| open.1 > xml.depth) else { continue };
                    counted_to = (
                        xml.offset(),
                        counted_to.1 + text::line_at(&text[counted_to.0..], xml.offset() - counted_to.0) - 1,
                    );
                    let schema = if kind == 1 { NODES } else { ARCS }.with(chosen);
                    let feature = domains[kind].feature(path, Place::Line(counted_to.1), schema, &values);
                    let first = node(&mut reader, &names[0], &feature)?;
                    if kind == 1 {
                        reader.describe_node(first, &feature)?;
                    } else {
                        let ends = [first, node(&mut reader, &names[1], &feature)?];
                        reader.add_edge(ends, &feature, || wkt::single_line(feature.text(Field::Shape)))?;
                    }
                }
            },
        }
    }
    let crs = of_graph.iter().find(|(key, _)| key == "crs").map(|(_, name)| &**name);
    reader.finish(NetworkFormat::GraphMl, crs, &domains[2].keys)
}

impl Domain<'_> {
    fn feature<'f>(
        &'f mut self,
        path: &'f Path,
        place: Place,
        schema: Schema<'f>,
        values: &'f [Cow<'f, str>],
    ) -> Feature<'f> {
        let columns = self.columns.get_or_insert_with(|| Columns::with_name(schema, &self.keys));
        Feature::new(path, place, schema, &self.keys, columns, values)
    }
}

fn node(reader: &mut GraphReader<'_>, name: &str, feature: &Feature<'_>) -> Result<Node> {
    if name.is_empty() {
        let cause = "a node needs an id, and an edge a source and a target";
        return Err(InputError::new(feature.path, cause).at(feature.place).into());
    }
    reader.draft.node(name)
}
