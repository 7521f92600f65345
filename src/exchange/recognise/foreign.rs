//! Files that people hold networks in, but that must be exported first.

use std::path::Path;

use crate::{InputError, Result};

const SAVE_AS_CSV: &str = "save each sheet as CSV";
const CONVERT: &str = "convert it with `ogr2ogr -t_srs EPSG:4326 NEW.geojson FILE [LAYER]`";

/// How each kind of file starts, what it is, and what to do with it.
const KINDS: [(&[u8], &str, &str); 7] = [
    (b"PK\x03\x04", "a workbook or a zip archive", "save each sheet as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Excel workbook", SAVE_AS_CSV),
    (b"SQLite format 3\0", "a GeoPackage or an SQLite database", CONVERT),
    (b"\0\0\x27\x0a\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", "a shapefile", CONVERT),
    (b"\0\0\0\x0d\x0a\x09OSMHeader", "an OpenStreetMap extract", CONVERT),
    (b"\0\0\0\x0e\x0a\x09OSMHeader", "an OpenStreetMap extract", CONVERT),
    (b"<?xml", "XML, such as KML, GML or OSM", CONVERT),
];

/// Refuses a file of one of these kinds, with the way to convert it.
pub(in crate::exchange) fn refuse_foreign(path: &Path, bytes: &[u8]) -> Result<()> {
    match KINDS.iter().find(|(start, ..)| bytes.starts_with(start)) {
        Some((_, kind, advice)) => Err(InputError::new(path, format!("this is {kind}: {advice}")).into()),
        None => Ok(()),
    }
}
