//! A network from tables, as files or as the sheets of a workbook: which is the arc list, and what the others are.

use std::path::{Path, PathBuf};

use super::fields::{ARCS, Choice, Field, NODES, Schema};
use super::layers::{self, Content, Layer};
use super::network::node_table_beside;
use super::recognise::{MapFile, map_file, refuse_foreign};
use super::text::{self, TextFile};
use super::{Network, NetworkFormat, ReadOptions, csv, map, source};
use crate::Result;

/// The bytes of a file that should be a table. Of a workbook, that is the sheet that is named, or its only one.
pub(super) fn read_table(path: &Path) -> Result<Vec<u8>> {
    let bytes = source::read(path)?;
    if map_file(&bytes) == Some(MapFile::Workbook) {
        return layers::Workbook::open(path, &bytes)?.take(|_| true, "a table").map(|(_, text)| text);
    }
    refuse_foreign(path, &bytes).map(|()| bytes)
}

pub(super) fn parse(path: &Path, bytes: &[u8], options: &ReadOptions, chosen: &[Choice]) -> Result<Network> {
    let has = |bytes: &[u8], schema: Schema<'_>, needed: &[Field]| {
        csv::has_header(&text::decode(bytes), schema.with(chosen), needed)
    };
    let is_arc_list = |bytes: &[u8]| has(bytes, ARCS, &[Field::From, Field::To]);
    let mut others: Vec<(PathBuf, Vec<u8>)> = Vec::new();
    let mut sheet = None;
    if map_file(bytes).is_some() {
        let mut workbook = layers::Workbook::open(path, bytes)?;
        let has_lines = |bytes: &[u8]| memchr::memmem::find(bytes, b"LINESTRING").is_some();
        sheet = Some(workbook.take(|bytes| is_arc_list(bytes) || has_lines(bytes), "the streets")?);
        if options.nodes_files().next().is_none() {
            others.extend(
                workbook.take_any(
                    |bytes| has(bytes, NODES, &[Field::Id]) || layers::has_places(bytes, chosen),
                    "the nodes",
                )?,
            );
        }
    }
    let file = sheet.as_ref().map_or_else(|| TextFile::new(path, bytes), |(path, bytes)| TextFile::new(path, bytes));
    for path in options.nodes_files() {
        others.push(layers::read_points_file(path, options, chosen)?);
    }
    let has_arcs = csv::has_header(&file.text, ARCS.with(chosen), &[Field::From, Field::To, Field::Length]);
    if !has_arcs && csv::has_header(&file.text, NODES.with(chosen), &[Field::Shape]) {
        let mut reading = layers::Reading::new(options, chosen);
        let streets = reading.table(&file, Content::Streets)?;
        let points = reading.points(&others)?;
        return map::with_points(NetworkFormat::Csv, vec![streets], points, reading);
    }

    let is_node_table = |(path, bytes): &(PathBuf, Vec<u8>)| {
        !layers::is_layer(bytes) && csv::is_node_table(&TextFile::new(path, bytes), &file, chosen)
    };
    let beside = Some(node_table_beside(path)).filter(|table| sheet.is_none() && table.is_file());
    let nodes = match (others.iter().position(is_node_table), beside) {
        (Some(at), _) => Some(others.remove(at)),
        (None, Some(beside)) => Some(layers::read_points_file(&beside, options, chosen)?),
        (None, None) => None,
    };
    let nodes = nodes.as_ref().map(|(path, bytes)| TextFile::new(path, bytes));
    let network = csv::parse(&file, nodes, options, chosen, !others.is_empty())?;
    if others.is_empty() {
        return map::refuse_options(options).map(|()| network);
    }
    let mut reading = layers::Reading::new(options, chosen);
    let points = reading.points(&others)?;
    let streets = Layer::of_network(file.path, network, &mut reading)?;
    map::with_points(NetworkFormat::Csv, vec![streets], points, reading)
}
