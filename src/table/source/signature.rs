//! Files of maps and spreadsheets: those that are read, and those that must be converted first.

use std::path::Path;

use crate::table::text;
use crate::{InputError, Result};

const SAMPLE_BYTES: usize = 1 << 12;
pub(crate) const NEEDS_MAPS: &str = "reading it needs a build with the feature `maps`";
const CONVERT: &str = "convert it with `ogr2ogr NEW.gpkg FILE`";
const FROM_OSMIUM: &str = "convert it with `osmium cat FILE -o NEW.osm.pbf`";

/// A kind of file that the feature `maps` reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MapFile {
    Pbf,
    OsmXml,
    GraphMl,
    Shapefile,
    GeoPackage,
    Kml,
    Kmz,
    /// A zip archive that is no workbook.
    Archive,
    Workbook,
}

impl MapFile {
    fn description(self) -> &'static str {
        match self {
            Self::Pbf | Self::OsmXml => "an OpenStreetMap extract",
            Self::GraphMl => "a GraphML file",
            Self::Shapefile => "a shapefile",
            Self::GeoPackage => "a GeoPackage or an SQLite database",
            Self::Kml | Self::Kmz => "KML",
            Self::Archive => "a zip archive",
            Self::Workbook => "a workbook",
        }
    }
}

pub(crate) fn map_file(bytes: &[u8]) -> Option<MapFile> {
    let holds = |name: &[u8]| memchr::memmem::rfind(&bytes[bytes.len().saturating_sub(1 << 16)..], name).is_some();
    Some(match bytes {
        [0, 0, _, _, rest @ ..] if rest.starts_with(b"\x0a\x09OSMHeader") => MapFile::Pbf,
        [0, 0, 0x27, 0x0a, rest @ ..] if rest.starts_with(&[0; 20]) => MapFile::Shapefile,
        _ if bytes.starts_with(b"SQLite format 3\0") => MapFile::GeoPackage,
        _ if bytes.starts_with(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1") => MapFile::Workbook,
        [b'P', b'K', 3, 4, ..] if holds(b"xl/workbook.") || holds(b"META-INF/manifest.xml") => MapFile::Workbook,
        [b'P', b'K', 3, 4, ..] if holds(b".kml") && !holds(b".shp") => MapFile::Kmz,
        [b'P', b'K', 3, 4, ..] => MapFile::Archive,
        _ => match xml_root(bytes)?.as_str() {
            "osm" => MapFile::OsmXml,
            "graphml" => MapFile::GraphMl,
            "kml" | "kml:kml" => MapFile::Kml,
            _ => return None,
        },
    })
}

/// The name of the first element, for a file that starts as XML does.
fn xml_root(bytes: &[u8]) -> Option<String> {
    let sample = text::decode(&bytes[..bytes.len().min(SAMPLE_BYTES)]);
    let mut rest = sample.trim_start();
    let is_declared = rest.starts_with("<?xml");
    while rest.starts_with("<?") || rest.starts_with("<!") {
        rest = rest
            .split_once(if rest.starts_with("<!--") { "-->" } else { ">" })
            .map_or("", |(_, after)| after.trim_start());
    }
    let name =
        rest.strip_prefix('<').and_then(|tag| tag.split([' ', '>', '/', '\t', '\r', '\n']).next()).unwrap_or_default();
    (is_declared || matches!(name, "osm" | "graphml" | "kml" | "gpx")).then(|| name.to_owned())
}

/// Refuses a file of a kind that is known and never read, with the way to convert it.
pub(crate) fn refuse_unread(path: &Path, bytes: &[u8]) -> Result<()> {
    let head = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let is_json_with = |words: &[&str]| {
        head.trim_ascii_start().starts_with(b"{")
            && words.iter().all(|word| memchr::memmem::find(head, word.as_bytes()).is_some())
    };
    let (kind, advice) = match xml_root(bytes).as_deref() {
        _ if map_file(bytes).is_some() && cfg!(feature = "maps") => return Ok(()),
        _ if let Some(kind) = map_file(bytes) => (kind.description(), NEEDS_MAPS),
        Some("gpx") => ("GPX", "convert it with `ogr2ogr NEW.gpkg FILE tracks waypoints`"),
        Some("osmChange") => ("a list of changes to OpenStreetMap", "give a whole extract"),
        Some(_) => ("XML, such as GML", CONVERT),
        None if head.starts_with(b"fgb\x03") => ("FlatGeobuf", CONVERT),
        None if head.starts_with(b"\xff\xe0\x04o5m") => ("an o5m extract", FROM_OSMIUM),
        None if head.starts_with(b"PAR1") && bytes.ends_with(b"PAR1") => {
            ("Parquet", "save it as a GeoPackage or as CSV")
        }
        None if head.starts_with(b"AC10") && head.get(6) == Some(&0) => ("a DWG drawing", "save it as a GeoPackage"),
        None if String::from_utf8_lossy(head).split_whitespace().take(3).eq(["0", "SECTION", "2"]) => {
            ("a DXF drawing", CONVERT)
        }
        None if is_json_with(&["\"osm3s\"", "\"elements\""]) => {
            ("Overpass JSON", "ask for `[out:xml]`, or export GeoJSON")
        }
        None if is_json_with(&["\"Topology\"", "\"objects\""]) || is_json_with(&["\"Topology\"", "\"arcs\""]) => {
            ("TopoJSON", CONVERT)
        }
        None if is_json_with(&["\"esriGeometry"]) => ("Esri JSON", CONVERT),
        None => return Ok(()),
    };
    Err(InputError::new(path, format!("this is {kind}: {advice}")).into())
}

/// Likewise, where only text will do.
pub(crate) fn refuse_foreign(path: &Path, bytes: &[u8]) -> Result<()> {
    refuse_unread(path, bytes)?;
    map_file(bytes).map_or(Ok(()), |kind| {
        Err(InputError::new(path, format!("this is {}, which is not read here", kind.description())).into())
    })
}
