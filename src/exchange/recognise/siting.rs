//! Telling the formats of a location problem apart by their shape.

use std::path::Path;

use super::cards::has_cards;
use super::file_type::{FileType, LEGACY};
use crate::exchange::formats::{NetworkFormat, SitingFormat};
use crate::message::{Setting, message};
use crate::support::wording::sample;
use crate::table::csv::{self, Grid, Table};
use crate::table::fields::{ARCS, Choice, Field, NODES, PAIR, PAIRS, Schema, is_id_heading};
use crate::table::pairs::PairList;
use crate::table::text;
use crate::thesis::rdwr::FileKind;
use crate::{Error, InputError, Result};

/// No card holds more numbers than this, so a few such lines are enough to tell a matrix.
const WIDEST_CARD: usize = 80;

/// The format that a file's own words give away, if any. A table that may be points or a matrix is an error.
pub(super) fn by_header(
    path: &Path,
    sample: &str,
    has_node_table: bool,
    chosen: &[Choice],
) -> Result<Option<SitingFormat>> {
    let has = |schema: Schema<'_>, needed: &[Field]| csv::has_header(sample, schema.with(chosen), needed);
    if is_tsplib(sample) {
        return Ok(Some(SitingFormat::Tsplib));
    } else if has_node_table && is_arc_list(sample, chosen) {
        return Ok(None);
    } else if has(PAIRS, &PAIR) {
        return Ok(Some(SitingFormat::Pairs));
    }
    let Some(axes) =
        [[Field::Longitude, Field::Latitude], [Field::X, Field::Y]].into_iter().find(|axes| has(NODES, axes))
    else {
        return Ok(None);
    };
    let Ok(table) = Table::open((path, sample), NODES.with(chosen), &axes, &[], None) else {
        return Ok(Some(SitingFormat::Points));
    };
    let (mut others, mut has_row_x) = (table.unused_columns(), false);
    // The sample may end within a row, which is no matter here.
    let _ = table.for_each_row(|row| {
        has_row_x |= row.cells().next() == Some(table.heading(axes[0]));
        let numeric = table.names().iter().zip(row.cells()).filter(|(_, cell)| !cell.contains(char::is_alphabetic));
        let numeric: Vec<&String> = numeric.map(|(name, _)| name).collect();
        others.retain(|other| numeric.iter().any(|name| name == other) && !is_id_heading(other));
        Ok(())
    });
    match others[..] {
        _ if has_row_x => Ok(None),
        [_, _, ..] => Err(doubt(path, &others)),
        [only] if only.len() == 1 => Err(doubt(path, &others)),
        _ => Ok(Some(SitingFormat::Points)),
    }
}

fn doubt(path: &Path, columns: &[&str]) -> Error {
    let cause = message![
        "the table has coordinates, and ",
        sample(columns),
        " may be sites: pass ",
        Setting::FROM.word("matrix"),
        " if they are, or ",
        Setting::FROM.word("points"),
        " to measure between the coordinates"
    ];
    InputError::new(path, cause).into()
}

/// `network` is the modern format that the file would have as a network.
pub(super) fn recognise(
    path: &Path,
    bytes: &[u8],
    network: Option<NetworkFormat>,
    has_node_table: bool,
    [has_site_costs, has_labels]: [bool; 2],
    chosen: &[Choice],
) -> FileType {
    let text = text::decode(bytes);
    let has_all_pairs =
        || PairList::find(&Grid::new(path, &text, None, None)).is_some_and(|list| list.ends.is_complete);
    let is_network = |format: &NetworkFormat| {
        *format != NetworkFormat::Csv
            || has_node_table
            || (!has_site_costs && is_arc_list(&text, chosen) && !has_lettered_sites(&text) && !has_all_pairs())
            || csv::has_header(&text, NODES.with(chosen), &[Field::Shape])
    };
    match network.filter(is_network) {
        Some(NetworkFormat::Json) if text.contains("\"CSTLIG\"") => FileType::LegacyJson,
        Some(format) => FileType::Network(format),
        None => match by_shape(path, bytes, &text) {
            Some(SitingFormat::Matrix) if !has_labels && is_list_of_pairs(path, &text) => {
                FileType::Siting(SitingFormat::Pairs)
            }
            format => format.map_or(LEGACY, FileType::Siting),
        },
    }
}

/// With no header, only a long and complete list is beyond doubt. The reader of matrices asks about any other.
fn is_list_of_pairs(path: &Path, text: &str) -> bool {
    PairList::find(&Grid::new(path, text, None, None)).is_some_and(|PairList { ends, header, measures }| {
        let is_plain = ends.is_complete && ends.columns == [0, 1] && measures == [2];
        !header.is_empty() || (is_plain && text::lines(text).nth(8).is_some())
    })
}

/// The format of a file of numbers; `None` for one of the eight files.
fn by_shape(path: &Path, bytes: &[u8], text: &str) -> Option<SitingFormat> {
    let numbers = text::after_titles(text);
    let lines = || text::lines(numbers).map(|(_, line)| line).filter(|line| !line.trim().is_empty());
    let counts = lines().next().map(|line| line.split_ascii_whitespace().map(|token| token.parse().ok()).collect());
    let counts: Vec<u128> =
        counts.and_then(|counts: Option<Vec<u64>>| counts).into_iter().flatten().map(u128::from).collect();
    let width = |line: &str| line.split([' ', '\t', ',', ';']).filter(|token| !token.is_empty()).count();
    let is_rectangle = || {
        let Some(second) = lines().nth(1).map(width) else { return false };
        lines().take(if second > WIDEST_CARD { 3 } else { usize::MAX }).all(|line| width(line) == second)
    };
    let token_count = || numbers.split_ascii_whitespace().count() as u128;
    match counts[..] {
        [_, _, 0] if text.trim_start().starts_with("FILE") => Some(SitingFormat::UflLib),
        [nodes @ (1..), edges, (1..)] if is_pmed(nodes, edges, lines().skip(1)) => Some(SitingFormat::Pmed),
        [sites @ (1..), clients, 0] if Some(token_count() - 3) == sites.checked_mul(clients + 2) => {
            Some(SitingFormat::UflLib)
        }
        _ if FileKind::from_path(path).is_some() => None,
        _ if is_rectangle() => Some(SitingFormat::Matrix),
        [sites @ (1..), clients] if sites.max(clients) < 1 << 32 => {
            let as_prfcpme = 3 + sites + sites * sites == token_count() && lines().last().map(width) == Some(1);
            let as_cap = 2 + 2 * sites + clients * (sites + 1) == token_count() || lines().nth(1).map(width) == Some(2);
            (as_cap && !as_prfcpme).then_some(SitingFormat::Cap)
        }
        _ if has_cards(bytes) && !is_matrix_of_eight(text) => None,
        _ => Some(SitingFormat::Matrix),
    }
}

/// Columns A and B may be the ends of arcs, but with no node table they are far likelier two sites.
fn has_lettered_sites(text: &str) -> bool {
    let table = Table::open((Path::new(""), text), ARCS, &[Field::From], &[], None);
    table.is_ok_and(|table| table.heading(Field::From).eq_ignore_ascii_case("a"))
}

fn is_arc_list(text: &str, chosen: &[Choice]) -> bool {
    csv::has_header(text, ARCS.with(chosen), &[Field::From, Field::To, Field::Length])
}

/// Either sign is enough, so that a file that is cut short, or has one bad node, is refused and not read as a matrix.
fn is_pmed<'a>(nodes: u128, edges: u128, lines: impl Iterator<Item = &'a str>) -> bool {
    let (mut count, mut all_join_nodes) = (0, true);
    for line in lines {
        let is_node = |token: &str| token.parse::<u64>().is_ok_and(|node| (1..=nodes).contains(&node.into()));
        count += 1;
        all_join_nodes = all_join_nodes && line.split_ascii_whitespace().take(2).all(is_node);
    }
    count == edges || all_join_nodes
}

/// PROBLEM starts with eight numbers too, but has NARCS alone on a line, which no such matrix has.
fn is_matrix_of_eight(text: &str) -> bool {
    let lines = || text::lines(text).map(|(_, line)| line.trim()).filter(|line| !line.is_empty());
    let is_table = lines().take(3).filter(|line| line.matches([',', ';', '\t']).count() >= 7).count() == 3;
    is_table && !lines().any(|line| line.trim_end_matches([',', ';']).parse::<u64>().is_ok())
}

fn is_tsplib(text: &str) -> bool {
    let has = |key: &str| text::lines(text).take(50).any(|(_, line)| line.trim_start().starts_with(key));
    has("NODE_COORD_SECTION") || (has("DIMENSION") && has("EDGE_WEIGHT_TYPE"))
}
