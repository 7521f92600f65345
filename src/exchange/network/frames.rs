//! A network from frames: a graph's nodes and edges or a map's streets, with any points to join to them.

use std::path::Path;

use super::formats::csv::{NO_DEMAND, compare_tables};
use super::graph::GraphReader;
use super::map::assemble::assemble;
use super::map::network_layer::as_layer;
use super::options::ReadOptions;
use super::parsed::Network;
use super::read::complete;
use crate::exchange::formats::NetworkFormat;
use crate::gis::formats::wkt;
use crate::gis::layers::{Content, Layer, Reading};
use crate::model::{Node, Problem};
use crate::table::cells::Cells;
use crate::table::fields::{ARCS, Choice, Field, NODES, usual_name};
use crate::table::frame::{Frame, match_columns};
use crate::{Error, InputError, Result};

/// What decides whether an edge is a street, beside the user's own filters.
const STREET_TAGS: [&str; 2] = ["highway", "area"];
/// Frames are tables, and their designs get the same files.
const FORMAT: NetworkFormat = NetworkFormat::Csv;

pub(crate) struct Graph {
    /// Each node's, from [`distinct_names`](crate::table::frame::distinct_names).
    pub(crate) names: Vec<String>,
    /// A row for each of the first nodes.
    pub(crate) nodes: Frame,
    pub(crate) edges: Frame,
    /// The two ends of each edge in turn, as positions among the names.
    pub(crate) ends: Vec<u32>,
    pub(crate) is_directed: bool,
    /// Whether only equal labels join the nodes to the edges, so that a misspelt one makes a new node.
    pub(crate) is_of_tables: bool,
}

pub(crate) fn read_graph(graph: Graph, points: &[Frame], options: &ReadOptions) -> Result<Network> {
    let (chosen, name) = (Choice::all(&options.columns)?, graph.edges.name.clone());
    let mut network = graph.into_network(options, &chosen)?;
    network.notes.retain(|note| note != NO_DEMAND);
    if points.is_empty() {
        options.refuse_those_of_points()?;
        return complete(network, options, &chosen);
    }
    let mut reading = options.map_reading(&chosen);
    reading.confirm_filters_elsewhere();
    let streets = as_layer(&name, network, &mut reading)?;
    with_points(streets, points, reading, options)
}

pub(crate) fn read_map(streets: &Frame, points: &[Frame], options: &ReadOptions) -> Result<Network> {
    let chosen = Choice::all(&options.columns)?;
    let mut reading = options.map_reading(&chosen);
    with_points(streets.layer(Content::Streets, &mut reading)?, points, reading, options)
}

fn with_points(streets: Layer, points: &[Frame], mut reading: Reading<'_>, options: &ReadOptions) -> Result<Network> {
    let chosen = reading.chosen;
    let points = points.iter().map(|frame| frame.layer(Content::Points, &mut reading)).collect::<Result<_>>()?;
    complete(assemble(FORMAT, vec![streets], points, reading, options)?, options, chosen)
}

impl Graph {
    fn into_network(self, options: &ReadOptions, chosen: &[Choice]) -> Result<Network> {
        let Self { names, nodes, edges, ends, is_directed, is_of_tables } = self;
        Problem::admit_size(names.len() as u64, edges.rows as u64)?;
        if nodes.rows > names.len()
            || ends.len() != 2 * edges.rows
            || ends.iter().any(|&end| end as usize >= names.len())
        {
            return Err(Error::invalid("graph", "its edges do not match its nodes"));
        }
        let mut reader = GraphReader::new(&edges.name, options, is_directed);
        reader.draft.demands.resize(names.len(), Default::default());
        reader.draft.names = names;

        let mut is_in_degrees = false;
        nodes.for_each_row(NODES.with(chosen), is_of_tables, |row, feature| {
            let shape = nodes.shape(row).map_err(|cause| feature.geometry_fault(cause))?;
            is_in_degrees = feature.columns.has(Field::Longitude) && !feature.columns.has(Field::X);
            reader.describe_node(Node::from_index(row), feature)?;
            // A frame that has been reprojected keeps its old columns, and only its geometry is in its stated system.
            if let [point] = shape.points[..] {
                reader.draft.place(Node::from_index(row), point);
                is_in_degrees = false;
            }
            Ok(())
        })?;
        edges.for_each_row(ARCS.with(chosen), is_of_tables, |row, feature| {
            let line = || match feature.text(Field::Shape) {
                "" if edges.shapes.is_empty() => Ok(Vec::new()),
                "" => edges.shape(row)?.into_line().ok_or_else(|| "it is not one line".to_owned()),
                text => wkt::single_line(text),
            };
            reader.add_edge([0, 1].map(|side| Node::from_index(ends[2 * row + side] as usize)), feature, line)
        })?;
        if is_of_tables && nodes.rows > 0 {
            let fault = |row, cause| InputError::new(&nodes.name, cause).at(Frame::place(row)).into();
            compare_tables(nodes.rows, &mut reader.draft, fault)?;
        }
        let crs = nodes.crs.as_deref().or(edges.crs.as_deref()).or(is_in_degrees.then_some("EPSG:4326"));
        reader.finish(FORMAT, crs, &edges.keys)
    }
}

/// The columns of a table of arcs or of nodes that are read, each with the usual name of its role, which may be empty.
pub(crate) fn roles(
    name: &Path,
    keys: &[String],
    is_of_arcs: bool,
    options: &ReadOptions,
) -> Result<Vec<(&'static str, usize)>> {
    let chosen = Choice::all(&options.columns)?;
    let schema = if is_of_arcs { ARCS } else { NODES }.with(&chosen);
    let columns = match_columns(name, schema, keys)?;
    let claims = columns.found.iter().copied().chain(columns.clashes.iter().map(|&(field, _, rival)| (field, rival)));
    let filters = options.map.filters.iter().chain(options.map.trench_by.iter().map(|price| &price.streets));
    let tags = STREET_TAGS.into_iter().chain(filters.map(|filter| filter.key()));
    let tags = tags.filter(|_| is_of_arcs).filter_map(|tag| keys.iter().position(|key| key.eq_ignore_ascii_case(tag)));
    Ok(claims.map(|(field, at)| (usual_name(schema, field), at)).chain(tags.map(|at| ("", at))).collect())
}
