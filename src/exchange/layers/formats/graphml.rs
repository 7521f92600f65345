//! A street graph as OSMnx and networkx save it.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::super::{Feature, tags};
use super::wkt;
use super::xml::{Step, Xml};
use crate::exchange::cells::{Cells, duct_length};
use crate::exchange::draft::Draft;
use crate::exchange::fields::{ARCS, Choice, Columns, Field, NODES, Schema};
use crate::exchange::{Network, NetworkFormat, ReadOptions, text};
use crate::maps::{Bounds, Ruler};
use crate::model::{Crs, Decimal, Node, Point};
use crate::wording::counted;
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

struct Reader<'a> {
    path: &'a Path,
    options: &'a ReadOptions,
    draft: Draft,
    /// The edges whose twins in the other direction have not come yet, and how many of each.
    unpaired: FxHashMap<([Node; 2], Decimal), usize>,
    twins: usize,
    filtered: usize,
}

pub(in crate::exchange) fn parse(
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    let text = text::decode(bytes);
    let (mut xml, mut domains) = (Xml::new(path, &text), <[Domain<'_>; 3]>::default());
    let mut reader =
        Reader { path, options, draft: Draft::default(), unpaired: FxHashMap::default(), twins: 0, filtered: 0 };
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
                    if kind == 1 { reader.add_node(&names[0], &feature) } else { reader.add_edge(&names, &feature) }?;
                }
            },
        }
    }
    reader.finish(&of_graph, &domains[2].keys)
}

impl Domain<'_> {
    fn feature<'f>(
        &'f mut self,
        path: &'f Path,
        place: Place,
        schema: Schema<'f>,
        values: &'f [Cow<'f, str>],
    ) -> Feature<'f> {
        let columns = self.columns.get_or_insert_with(|| {
            let mut columns = Columns::named(schema, &self.keys);
            columns.claim_name(schema, &self.keys);
            columns
        });
        Feature {
            path,
            place,
            shape: Default::default(),
            own_id: "",
            schema,
            keys: &self.keys,
            values,
            columns,
            row: None,
        }
    }
}

impl Reader<'_> {
    fn node(&mut self, name: &str, feature: &Feature<'_>) -> Result<Node> {
        if name.is_empty() {
            return Err(InputError::new(self.path, "a node needs an id, and an edge a source and a target")
                .at(feature.place)
                .into());
        }
        self.draft.node(name)
    }

    fn add_node(&mut self, id: &str, feature: &Feature<'_>) -> Result<()> {
        let node = self.node(id, feature)?;
        let is_plane = feature.columns.has(Field::X);
        let [east, north] = if is_plane { [Field::X, Field::Y] } else { [Field::Longitude, Field::Latitude] };
        if let Some((x, y)) = feature.coordinate(east)?.zip(feature.coordinate(north)?) {
            self.draft.place(node, Point { x, y });
        }
        self.draft.describe(node, feature)
    }

    fn add_edge(&mut self, [source, target]: &[String; 2], feature: &Feature<'_>) -> Result<()> {
        let ends = [self.node(source, feature)?, self.node(target, feature)?];
        let (filters, tag) = (&self.options.map.filters, |key: &str| feature.property(key).unwrap_or_default());
        let is_barred =
            tags::is_highway_value(tag("highway")) && !tags::is_street(tag("highway"), tag("area"), filters);
        if is_barred || !filters.iter().all(|filter| filter.passes(tag(filter.key()))) {
            self.filtered += 1;
            return Ok(());
        }
        let length = feature.amount_in(Field::Length, feature.filled(Field::Length)?)?;
        self.draft.noise.watch(Field::Length, Some(length), feature);
        let paid_length = duct_length(feature, length)?;
        let trench = feature.amount(Field::Trench)?;
        if paid_length == Decimal::default() && trench.is_none() {
            if let Some(waiting @ 1..) = self.unpaired.get_mut(&([ends[1], ends[0]], length.rounded(6))) {
                *waiting -= 1;
                self.twins += 1;
                return Ok(());
            }
            *self.unpaired.entry((ends, length.rounded(6))).or_default() += 1;
        }
        let shape = wkt::single_line(feature.text(Field::Shape)).map_err(|cause| feature.fault(Field::Shape, cause))?;
        self.draft.add_arc(ends, length, paid_length)?;
        self.draft.add_trench_price(trench);
        self.draft.add_shape(&shape, feature.text(Field::Name));
        Ok(())
    }

    fn finish(self, of_graph: &[(String, Cow<'_, str>)], edge_keys: &[String]) -> Result<Network> {
        let (mut draft, file) = (self.draft, self.path.display());
        let filters = &self.options.map.filters;
        if let Some(filter) =
            filters.iter().find(|filter| !edge_keys.iter().any(|key| key.eq_ignore_ascii_case(filter.key())))
        {
            return Err(filter.unmet());
        }
        if draft.demands.is_empty() {
            return Err(InputError::new(self.path, "the graph has no nodes").into());
        }
        let stated = of_graph.iter().find(|(key, _)| key == "crs").map(|(_, name)| &**name);
        match self.options.map.crs.as_deref().or(stated).map(Crs::parse).transpose() {
            Err(cause) => return Err(InputError::new(self.path, cause).field("crs").into()),
            Ok(None) => draft.settle_degrees(),
            Ok(Some(crs)) => {
                let unit = Ruler::new(&crs, Bounds::of(draft.geometry.points.iter().flatten().copied())).unit();
                let survey = draft.survey.get_or_insert_default();
                (draft.geometry.geographic, survey.unit, survey.crs) = (crs.is_geographic, unit, crs);
            }
        }
        if edge_keys.iter().any(|key| key == "osmid") {
            let survey = draft.survey.get_or_insert_default();
            (survey.attribution, survey.is_named) = (Some(tags::ATTRIBUTION), vec![false; draft.demands.len()]);
        }
        let counts = [
            (self.twins, "that only run the other way along a street"),
            (self.filtered, "that their tags or --where rule out"),
        ];
        let skipped = counts.into_iter().filter(|entry| entry.0 > 0);
        draft
            .notes
            .extend(skipped.map(|(count, reason)| format!("{file}: skipped {} {reason}", counted(count, "edge"))));
        draft.number_if_possible();
        draft.finish(NetworkFormat::GraphMl, Node::default(), self.options)
    }
}
