//! From an arc list and a node table to a network.

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::draft::Draft;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::gis::formats::wkt;
use crate::gis::options::MapOptions;
use crate::message::{Setting, message};
use crate::model::{Decimal, Node, Point};
use crate::support::wording::{counted, quoted, sample};
use crate::table::cells::{Cells, duct_length};
use crate::table::csv::{ARC_ORDER, Table, has_header};
use crate::table::fields::{ARCS, Choice, DESIGN, Field, NODES, Schema, plain_word};
use crate::table::text::{self, TextFile};
use crate::table::words::Words;
use crate::{Error, InputError, Result};

const NODE_ORDERS: &[&[&str]] = &[&["id", "demand"], &["id", "demand", "x", "y"]];
/// Names are looked up many at a time, so that their cache misses overlap.
const BATCH_ROWS: usize = 4096;
const BATCHES_AHEAD: usize = 4;
/// An arc list has fewer nodes than one for this many bytes, unless it is tiny.
const BYTES_PER_NODE: usize = 4;
pub(in crate::exchange) const NO_DEMAND: &str = "no node has demand";

struct NamedArc {
    ends: [CompactString; 2],
    length: Decimal,
    paid_length: Decimal,
    trench: Option<Decimal>,
    /// Its shape and its name, in a table that has shapes.
    course: Option<Box<(Vec<Point>, CompactString)>>,
}

/// `has_points` says that a layer of points will be joined to the network.
pub(in crate::exchange) fn parse(
    file: &TextFile<'_>,
    nodes: Option<TextFile<'_>>,
    options: &ReadOptions,
    chosen: &[Choice],
    has_points: bool,
) -> Result<Network> {
    let (path, text) = (file.path, &*file.text);
    refuse_other_tables(path, text, chosen)?;
    let needed = [Field::From, Field::To, Field::Length];
    let mut arcs = Table::open((path, text), ARCS.with(chosen), &needed, &[ARC_ORDER], options.decimal_mark)?;
    if arcs.has(Field::Shape) {
        arcs = arcs.with_names(ARCS.with(chosen));
    }
    let mut draft = Draft::expecting_numbers(text.len() / BYTES_PER_NODE);
    draft.findings.noise.name(Field::Length, arcs.heading(Field::Length));
    if let Some(table) = nodes {
        let nodes_path = table.path;
        if !options.nodes_files().any(|named| named == nodes_path) {
            draft.findings.note(format!("the node table is {}", nodes_path.display()));
        }
        draft.findings.add_notes(table.encoding_note());
        let nodes = Table::open(
            (nodes_path, &table.text),
            NODES.with(chosen),
            &[Field::Id],
            NODE_ORDERS,
            options.decimal_mark,
        )?;
        // Where the demands come from a layer of points, the table need only place the nodes.
        if !has_points && !nodes.has(Field::Demand) && !nodes.unused_columns().is_empty() {
            return Err(nodes.lacks("demand"));
        }
        let rows = read_nodes(&nodes, &mut draft).map_err(|error| error.in_file(nodes_path))?;
        read_arcs(&arcs, &options.map, &mut draft)?;
        compare_tables(rows.len(), &mut draft, |node, cause| nodes.fault(rows[node], Field::Id, cause))?;
        draft.findings.notes.retain(|note| !has_points || *note != NO_DEMAND.into());
    } else {
        draft.findings.add_notes(
            (!has_points)
                .then(|| message!["there is no node table, so no node has demand: pass ", Setting::NODES_FILE]),
        );
        read_arcs(&arcs, &options.map, &mut draft)?;
    }
    let Some(first_name) = draft.names.first().cloned() else {
        return Err(InputError::new(path, "there are no rows below the header").into());
    };
    // OSMnx lists a one-way street once, which a cable does not mind.
    draft.findings.sifting.one_way = arcs.names().iter().any(|name| name == "osmid").then_some(0);
    if arcs.has(Field::Shape) {
        draft.settle_degrees();
    }
    draft.number_if_possible();
    let numbered = first_name.parse().ok().and_then(Node::from_number).filter(|_| draft.names.is_empty());
    let mut network = draft.finish(NetworkFormat::Csv, numbered.unwrap_or_default(), options)?;
    network.add_notes(file.encoding_note());
    Ok(network)
}

/// Whether a table describes the nodes of an arc list, as opposed to points that are to be joined to its streets.
pub(in crate::exchange) fn is_node_table(table: &TextFile<'_>, arcs: &TextFile<'_>, chosen: &[Choice]) -> bool {
    let (of_nodes, of_arcs) = (NODES.with(chosen), ARCS.with(chosen));
    let has = |needed: &[Field]| has_header(&table.text, of_nodes, needed);
    let has_places = has(&[Field::X, Field::Y]) || has(&[Field::Longitude, Field::Latitude]) || has(&[Field::Shape]);
    if !has_places || !has_header(&arcs.text, of_arcs, &[Field::Shape]) {
        return true;
    }
    let names = |file: &TextFile<'_>, schema, fields: &[Field]| {
        let (table, mut names) =
            (Table::open((file.path, &file.text), schema, fields, &[], None).ok()?, FxHashSet::default());
        // A bad row ends the search; the reading proper will report it.
        let _ = table.for_each_row(|row| {
            names.extend(fields.iter().map(|&field| CompactString::from(row.text(field))));
            Ok(())
        });
        Some(names)
    };
    let both = names(table, of_nodes, &[Field::Id]).zip(names(arcs, of_arcs, &[Field::From, Field::To]));
    both.is_some_and(|(ids, ends)| 2 * ids.intersection(&ends).count() >= ids.len())
}

fn refuse_other_tables(path: &Path, text: &str, chosen: &[Choice]) -> Result<()> {
    let has = |schema: Schema<'_>, needed: &[Field]| has_header(text, schema.with(chosen), needed);
    let cause = if !has(ARCS, &[Field::From, Field::To]) && has(NODES, &[Field::Id, Field::Demand]) {
        message!["this is a node table: give the arc list as the input, and this with ", Setting::NODES_FILE]
    } else if has(DESIGN, &[Field::Level, Field::Root, Field::From, Field::To, Field::Flow]) {
        "this is a design, not a network".into()
    } else {
        return Ok(());
    };
    Err(InputError::new(path, cause).into())
}

/// Looking names up takes as long as cutting rows, so another thread does it, in the same order.
fn read_arcs(table: &Table<'_>, map: &MapOptions, draft: &mut Draft) -> Result<()> {
    let (sender, batches) = mpsc::sync_channel::<Vec<NamedArc>>(BATCHES_AHEAD);
    let mut words = Words::default();
    thread::scope(|scope| {
        let adding = scope.spawn(|| batches.into_iter().try_for_each(|batch| add_arcs(&batch, draft)));
        // A send fails only after the other thread has, and its error is the one to report.
        let cut = cut_arcs(table, map, &mut words, move |batch| drop(sender.send(batch)));
        adding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(cut)
    })?;
    draft.findings.add_notes(words.notes(table.path()));
    draft.findings.add_notes(table.notes());
    Ok(())
}

fn cut_arcs(table: &Table<'_>, map: &MapOptions, words: &mut Words, deliver: impl Fn(Vec<NamedArc>)) -> Result<()> {
    let mut batch = Vec::new();
    table.for_each_row(|row| {
        let name = |field| row.filled(field).map(|name| CompactString::from(&*text::canonical(name)));
        let ends = [name(Field::From)?, name(Field::To)?];
        let length = row.amount_in(Field::Length, row.filled(Field::Length)?)?;
        let course = table.has(Field::Shape).then(|| {
            // The length is stated, so a shape that cannot be read spoils only the drawing.
            let shape = wkt::single_line(row.text(Field::Shape)).unwrap_or_else(|cause| {
                table
                    .remark("shape", row.start, || format!("this street, and any like it, is drawn straight: {cause}"));
                Vec::new()
            });
            Box::new((shape, row.text(Field::Name).into()))
        });
        words.watch(Field::Trench, row)?;
        batch.push(NamedArc {
            ends,
            length,
            paid_length: duct_length(row, length)?,
            trench: map.trench_price(|key| row.property(key)).or(row.amount_unless_words(Field::Trench)?),
            course,
        });
        if batch.len() == BATCH_ROWS {
            deliver(std::mem::replace(&mut batch, Vec::with_capacity(BATCH_ROWS)));
        }
        Ok(())
    })?;
    deliver(batch);
    Ok(())
}

fn add_arcs(batch: &[NamedArc], draft: &mut Draft) -> Result<()> {
    batch.iter().try_for_each(|NamedArc { ends: [from, to], length, paid_length, trench, course }| {
        let ends = [draft.canonical_node(from)?, draft.canonical_node(to)?];
        draft.add_arc(ends, *length, *paid_length)?;
        draft.add_trench_price(*trench);
        course.iter().for_each(|course| draft.add_shape(&course.0, &course.1));
        Ok(())
    })
}

/// Returns where each node's row starts.
fn read_nodes(table: &Table<'_>, draft: &mut Draft) -> Result<Vec<usize>> {
    draft.geometry.geographic = table.has(Field::Longitude) && table.has(Field::Latitude);
    let axes = if draft.geometry.geographic { [Field::Longitude, Field::Latitude] } else { [Field::X, Field::Y] };
    for (one, other, names) in [(Field::X, Field::Y, ["x", "y"]), (Field::Longitude, Field::Latitude, ["lon", "lat"])] {
        if table.has(one) != table.has(other) {
            return Err(table.lacks(names[usize::from(table.has(one))]));
        }
    }
    let mut rows = Vec::new();
    table.for_each_row(|row| {
        let name = row.filled(Field::Id)?;
        let node = draft.node(name)?;
        if let Some(&earlier) = rows.get(node.index()) {
            return Err(row.fault(Field::Id, format!("{} is on line {} already", quoted(name), table.line(earlier))));
        }
        rows.push(row.start);
        if let Some(point) = row.point(axes, draft.geometry.geographic)? {
            draft.place(node, point);
        }
        draft.describe(node, row)
    })?;
    draft.findings.end_table(table.path());
    draft.findings.add_notes(table.notes());
    Ok(rows)
}

/// Points out the nodes that only one table has, since a misspelt name makes a new node. The node table has `rows`.
pub(in crate::exchange) fn compare_tables(
    rows: usize,
    draft: &mut Draft,
    fault: impl Fn(usize, String) -> Error,
) -> Result<()> {
    let (listed, unlisted) = draft.names.split_at(rows);
    let mut on_street = vec![false; draft.names.len()];
    draft.arcs.iter().flat_map(|arc| arc.ends).for_each(|node| on_street[node.index()] = true);
    let is_centre = |node: usize| draft.centres.iter().any(|centre| centre.index() == node);
    let has_demand = |node: usize| draft.demands[node] != Decimal::default();
    let stranded = |&node: &usize| !on_street[node] && (has_demand(node) || is_centre(node));
    if let Some(node) = (0..rows).find(stranded).filter(|_| !draft.arcs.is_empty()) {
        let word = plain_word(&listed[node]);
        let alike = unlisted.iter().find(|name| plain_word(name) == word);
        let hint = alike.map(|name| format!("; the arc list has {}", quoted(name))).unwrap_or_default();
        let need = if has_demand(node) { "has demand" } else { "is the centre" };
        let cause = format!("{} {need}, but no arc reaches it{hint}", quoted(&listed[node]));
        return Err(fault(node, cause));
    }
    let mut notes = Vec::new();
    if !(0..rows).any(has_demand) {
        notes.push(NO_DEMAND.to_owned());
    }
    if !unlisted.is_empty() {
        let count = counted(unlisted.len(), "node");
        notes.push(format!("{count} in the arc list only, and so without demand: {}", sample(unlisted)));
        notes.extend(look_alikes(&draft.names, rows));
    }
    draft.findings.add_notes(notes);
    Ok(())
}

/// Points out a name past the first `listed` that differs from another only by its case or its spaces.
fn look_alikes(names: &[String], listed: usize) -> Option<String> {
    let folded = |name: &'_ String| name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let mut seen = FxHashMap::default();
    let mut worded = names.iter().enumerate().filter(|(_, name)| name.contains(char::is_alphabetic));
    let (first, second) =
        worded.find_map(|(at, name)| Some((seen.insert(folded(name), name).filter(|_| at >= listed)?, name)))?;
    Some(format!("{} and {} are read as two nodes: if they are one, spell them alike", quoted(first), quoted(second)))
}
