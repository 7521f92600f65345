//! The formats that the feature `maps` adds.

mod archive;
mod dbf;
mod geopackage;
pub(in crate::exchange) mod graph;
pub(in crate::exchange) mod graphml;
mod osm;
mod shapefile;
pub(in crate::exchange) mod wkb;
pub(in crate::exchange) mod wkt;
mod workbook;
mod xml;

use std::path::{Path, PathBuf};

pub(in crate::exchange) use geopackage::identifier;
pub(in crate::exchange) use workbook::Workbook;

use super::{Content, Layer, Reading};
use crate::exchange::map::NO_STREETS;
use crate::exchange::recognise::MapFile;
use crate::exchange::source;
use crate::support::wording::{quoted, sample};
use crate::{Error, InputError, Result};

pub(super) fn read(
    kind: MapFile,
    path: &Path,
    bytes: &[u8],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<Layer>> {
    match kind {
        MapFile::Pbf | MapFile::OsmXml => osm::read(kind, path, bytes, content, reading).map(|layer| vec![layer]),
        MapFile::Shapefile => shapefile::read_beside(path, bytes, content, reading).map(|layer| vec![layer]),
        MapFile::Archive => shapefile::read_archive(path, bytes, content, reading),
        MapFile::GeoPackage => geopackage::read(path, bytes, content, reading),
        MapFile::GraphMl | MapFile::Workbook => {
            Err(InputError::new(path, "this is a network, not a layer of points").into())
        }
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    InputError::new(path, format!("the file is damaged or cut short: {cause}")).into()
}

/// Runs another crate's parser, which may panic on a file that breaks its assumptions.
fn guarded<T>(path: &Path, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    crate::support::panics::contain(parse).unwrap_or_else(|| Err(damaged(path, "its structure is not valid")))
}

/// What one layer of the file at `path` goes by.
fn layer_path(path: &Path, name: &str) -> PathBuf {
    format!("{}:{name}", source::split(path).0.display()).into()
}

/// Which of `names` the user asks for as `FILE:LAYER`, if any.
fn named_layer(path: &Path, names: &[String]) -> Result<Option<usize>> {
    let (file, Some(wanted)) = source::split(path) else { return Ok(None) };
    let found = names
        .iter()
        .position(|name| name == wanted)
        .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    let unknown =
        || InputError::new(file, format!("it has no layer or sheet {}, but {}", quoted(wanted), sample(names)));
    Ok(Some(found.ok_or_else(unknown)?))
}

fn doubt<'a>(path: &Path, what: &str, names: impl IntoIterator<Item = &'a String>, flag: &str) -> Error {
    let names: Vec<&String> = names.into_iter().collect();
    let example = layer_path(path, names.first().map_or("", |name| name));
    InputError::new(
        path,
        format!("any of {} could be {what}: name one, as in {flag}{}", sample(names), example.display()),
    )
    .into()
}

/// Which of a file's layers to read: the one that is named, or else its streets and its points, where there is no doubt.
fn choose_layers(
    path: &Path,
    names: &[String],
    has_lines: &[bool],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<usize>> {
    if let Some(named) = named_layer(path, names)? {
        return Ok(vec![named]);
    }
    let (lines, points): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(|&at| has_lines[at]);
    let wants_points = content == Content::Points || reading.options.nodes_files().next().is_none();
    let mut chosen = Vec::new();
    for (kind, is_wanted, what, flag) in
        [(lines, content == Content::Streets, "the streets", ""), (points, wants_points, "the points", "--nodes-file ")]
    {
        match kind[..] {
            [_, _, ..] if is_wanted => return Err(doubt(path, what, kind.iter().map(|&at| &names[at]), flag)),
            [only] if is_wanted => chosen.push(only),
            [] if is_wanted && chosen.is_empty() => {
                return Err(InputError::new(
                    path,
                    if content == Content::Streets { NO_STREETS } else { "it has no layer of points or polygons" },
                )
                .into());
            }
            _ => {}
        }
    }
    if names.len() > 1 {
        reading.note(path, format!("of its layers, read {}", sample(chosen.iter().map(|&at| &names[at]))));
    }
    Ok(chosen)
}
