//! The one place that says what a file is.
//!
//! Most formats announce themselves. Bare numbers do not: three columns may be an arc list or a distance matrix. So the
//! caller says what it wants, and the same rules serve every command.

mod cards;
mod file_type;
mod siting;

use std::path::Path;

use self::cards::has_cards;
pub(super) use self::file_type::FileType;
use self::file_type::LEGACY;
use super::formats::{DesignFormat, NetworkFormat};
use super::json;
use crate::table::fields::{ARCS, Choice, DESIGN, Field, NODES, Schema};
use crate::table::source::{MapFile, map_file, refuse_foreign, refuse_unread};
use crate::table::{csv, text};
use crate::thesis::rdwr;
use crate::{Result, fortran};

/// How much of a file its format is told from, where its start is enough.
const SAMPLE_BYTES: usize = 1 << 16;
/// In well-known text, and the starts of points, lines and polygons in hexadecimal well-known binary.
const SHAPE_WORDS: [&str; 11] =
    ["POINT", "STRING", "POLYGON", "CURVE", "SURFACE", "010100", "010200", "010300", "010400", "010500", "010600"];
const STP_MAGIC: &str = "33d32945";

/// What the caller can use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Network {
        has_node_table: bool,
    },
    /// A network, or any of the eight files.
    Data,
    Design,
    /// The user's other arguments settle a table that could be an arc list or a distance matrix.
    Siting {
        has_node_table: bool,
        has_site_costs: bool,
        has_labels: bool,
    },
}

/// What a file is, by its content and then its name. One of a kind that is known but not read is an error.
pub(super) fn recognise(path: &Path, bytes: &[u8], wanted: Wanted, chosen: &[Choice]) -> Result<FileType> {
    if map_file(bytes).is_none() && fortran::container::is_container(bytes) {
        return Ok(LEGACY);
    }
    if wanted == Wanted::Design && map_file(bytes).map(NetworkFormat::from) == Some(NetworkFormat::GeoPackage) {
        return Ok(FileType::Design(DesignFormat::GeoPackage));
    }
    if wanted == Wanted::Design {
        return refuse_foreign(path, bytes).map(|()| design(path, &text::decode(bytes)));
    }
    refuse_unread(path, bytes)?;
    if let Some(kind) = map_file(bytes) {
        return Ok(FileType::Network(kind.into()));
    }
    let sample = text::decode(&bytes[..bytes.len().min(SAMPLE_BYTES)]);
    Ok(match (wanted, network(bytes, &sample, chosen)) {
        (Wanted::Siting { has_node_table, has_site_costs, has_labels }, format) => {
            let may_be_table = !has_labels && format.is_none_or(|format| format == NetworkFormat::Csv);
            match may_be_table.then(|| siting::by_header(path, &sample, has_node_table, chosen)).transpose()?.flatten()
            {
                Some(format) => FileType::Siting(format),
                None => siting::recognise(path, bytes, format, has_node_table, [has_site_costs, has_labels], chosen),
            }
        }
        (Wanted::Data, Some(NetworkFormat::Json)) if !has_more_than_fields(bytes) => FileType::LegacyJson,
        (_, Some(format)) => FileType::Network(format),
        (Wanted::Network { has_node_table: true }, None) => FileType::Legacy { otherwise: Some(NetworkFormat::Csv) },
        (_, None) => FileType::Legacy { otherwise: meant_as(path, &sample).filter(|_| !has_cards(bytes)) },
    })
}

/// Whether a file that cannot be read in the format that it was taken for may as well be a deck with a few columns.
pub(super) fn only_looks_like(format: NetworkFormat, path: &Path, bytes: &[u8]) -> bool {
    let sample = text::decode(&bytes[..bytes.len().min(SAMPLE_BYTES)]);
    let is_named = NetworkFormat::from_extension(path).is_some() || map_file(bytes).is_some();
    // Far down, DOUBLE PRECISION A,B would pass for a header.
    let top: String = sample.split_inclusive('\n').take(10).collect();
    format == NetworkFormat::Csv && !is_named && !csv::has_header(&top, ARCS, &[Field::From, Field::To])
}

impl From<MapFile> for NetworkFormat {
    fn from(kind: MapFile) -> Self {
        match kind {
            MapFile::Pbf | MapFile::OsmXml => Self::Osm,
            MapFile::GraphMl => Self::GraphMl,
            MapFile::Shapefile | MapFile::Archive => Self::Shapefile,
            MapFile::Kml | MapFile::Kmz => Self::Kml,
            MapFile::GeoPackage => Self::GeoPackage,
            MapFile::Workbook => Self::Csv,
        }
    }
}

/// The modern format of a network, if it has one.
fn network(bytes: &[u8], sample: &str, chosen: &[Choice]) -> Option<NetworkFormat> {
    if sample.starts_with("\x1e{") {
        Some(NetworkFormat::GeoJson)
    } else if fortran::is_mainframe_or_binary(bytes) {
        None
    } else if rdwr::is_json(bytes) {
        let is_map = ["\"Feature", "\"geometry\"", "\"coordinates\""].iter().any(|word| sample.contains(word));
        Some(if is_map && !sample.contains("\"opnet-file\"") { NetworkFormat::GeoJson } else { NetworkFormat::Json })
    } else if is_stp(sample) {
        Some(NetworkFormat::Stp)
    } else {
        let has = |schema: Schema<'_>, needed: &[Field]| csv::has_header(sample, schema.with(chosen), needed);
        let has_shapes =
            || has(NODES, &[Field::Shape]) && SHAPE_WORDS.iter().any(|word| sample.to_ascii_uppercase().contains(word));
        (has(ARCS, &[Field::From, Field::To]) || csv::is_bare_arc_list(sample) || has_shapes())
            .then_some(NetworkFormat::Csv)
    }
}

fn design(path: &Path, text: &str) -> FileType {
    let Some(members) = json::members(text) else {
        let is_table = csv::has_header(text, DESIGN, &[Field::From, Field::To]);
        let otherwise = NetworkFormat::from_extension(path).filter(|&format| format == NetworkFormat::Csv);
        return if is_table { FileType::Design(DesignFormat::Csv) } else { FileType::Legacy { otherwise } };
    };
    if members.contains_key("features") {
        FileType::Design(DesignFormat::GeoJson)
    } else if members.is_empty() || members.contains_key("links") || members.contains_key("concentrators") {
        FileType::Design(DesignFormat::Json)
    } else {
        FileType::LegacyJson
    }
}

/// What a file in no known format looks like. A table whose header is not understood deserves a word on its columns.
fn meant_as(path: &Path, sample: &str) -> Option<NetworkFormat> {
    let has_words = text::lines(sample).next().is_some_and(|(_, line)| line.chars().any(char::is_alphabetic));
    let by_shape = (has_words && csv::could_be_table(sample)).then_some(NetworkFormat::Csv);
    by_shape.or(NetworkFormat::from_extension(path)).filter(|&format| format != NetworkFormat::Problem)
}

fn has_more_than_fields(bytes: &[u8]) -> bool {
    json::members(&text::decode(bytes))
        .is_some_and(|members| json::further_members().any(|key| members.contains_key(key)))
}

fn is_stp(text: &str) -> bool {
    text::lines(text).take(100).any(|(_, line)| {
        let words: Vec<String> = line.split_whitespace().take(3).map(str::to_lowercase).collect();
        match &words[..] {
            [first, ..] if first == STP_MAGIC => true,
            [first, second] => first == "section" && second == "graph",
            _ => false,
        }
    })
}
