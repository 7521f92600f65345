//! A network from tables, as files or as the sheets of a workbook: which is the arc list, and what the others are.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::map::assemble::assemble;
use crate::exchange::network::map::network_layer::as_layer;
use crate::exchange::network::options::{ReadOptions, node_table_beside};
use crate::exchange::network::parsed::Network;
use crate::exchange::network::points_file::read_points_file;
use crate::gis::formats::read::{is_layer, read_points};
use crate::gis::formats::table::{self, has_places};
use crate::gis::layers::Content;
use crate::table::csv;
use crate::table::fields::{ARCS, Choice, Field, NODES, Schema};
use crate::table::source::{Workbook, map_file};
use crate::table::text::{self, TextFile};

pub(in crate::exchange) fn parse(
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    let has = |bytes: &[u8], schema: Schema<'_>, needed: &[Field]| {
        csv::has_header(&text::decode(bytes), schema.with(chosen), needed)
    };
    let is_arc_list = |bytes: &[u8]| has(bytes, ARCS, &[Field::From, Field::To]);
    let mut others: Vec<(PathBuf, Vec<u8>)> = Vec::new();
    let mut sheet = None;
    if map_file(bytes).is_some() {
        let mut workbook = Workbook::open(path, bytes)?;
        let has_lines = |bytes: &[u8]| memchr::memmem::find(bytes, b"LINESTRING").is_some();
        sheet = Some(workbook.take(|bytes| is_arc_list(bytes) || has_lines(bytes), "the streets")?);
        if options.nodes_files().next().is_none() {
            others.extend(
                workbook.take_any(|bytes| has(bytes, NODES, &[Field::Id]) || has_places(bytes, chosen), "the nodes")?,
            );
        }
    }
    let file = sheet.as_ref().map_or_else(|| TextFile::new(path, bytes), |(path, bytes)| TextFile::new(path, bytes));
    for path in options.nodes_files() {
        others.push(read_points_file(path, options, chosen)?);
    }
    let has_arcs = csv::has_header(&file.text, ARCS.with(chosen), &[Field::From, Field::To, Field::Length]);
    if !has_arcs && csv::has_header(&file.text, NODES.with(chosen), &[Field::Shape]) {
        let mut reading = options.map_reading(chosen);
        let streets = table::layer(&file, Content::Streets, &mut reading)?;
        let points = read_points(&others, &mut reading)?;
        return assemble(NetworkFormat::Csv, vec![streets], points, reading, options);
    }

    let is_node_table = |(path, bytes): &(PathBuf, Vec<u8>)| {
        !is_layer(bytes) && super::csv::is_node_table(&TextFile::new(path, bytes), &file, chosen)
    };
    let beside = Some(node_table_beside(path)).filter(|table| sheet.is_none() && table.is_file());
    let nodes = match (others.iter().position(is_node_table), beside) {
        (Some(at), _) => Some(others.remove(at)),
        (None, Some(beside)) => Some(read_points_file(&beside, options, chosen)?),
        (None, None) => None,
    };
    let nodes = nodes.as_ref().map(|(path, bytes)| TextFile::new(path, bytes));
    let network = super::csv::parse(&file, nodes, options, chosen, !others.is_empty())?;
    if others.is_empty() {
        return options.refuse_those_of_maps().map(|()| network);
    }
    let mut reading = options.map_reading(chosen);
    let points = read_points(&others, &mut reading)?;
    let streets = as_layer(file.path, network, &mut reading)?;
    assemble(NetworkFormat::Csv, vec![streets], points, reading, options)
}
