//! From a file in any format to its layers.

use std::path::{Path, PathBuf};

use super::{geojson, table};
use crate::gis::layers::{Content, Layer, Reading};
use crate::table::source::map_file;
use crate::table::text;
use crate::{InputError, Result};
#[cfg(feature = "maps")]
use {
    super::{geopackage, kml, osm, shapefile},
    crate::table::source::{Archive, MapFile},
};

/// What reads one format. It is given the file's name, its content unpacked, and what the user named it for.
///
/// Every reader keeps these rules:
///
/// - It gives at least one layer, in the file's own coordinates and order. Layers are aligned later.
/// - A layer's `crs` is what the file states, and is never guessed from the numbers.
/// - Features go through a [`Collector`](crate::gis::layers::Collector), which checks their shapes and applies the
///   filters, so that a property means the same in every format. OpenStreetMap has a graph and tags instead.
/// - Whatever it skips or assumes is noted in the `Reading`.
/// - A damaged file is an error that names the file and any feature, and never a panic.
type Reader = fn(&Path, &[u8], Content, &mut Reading<'_>) -> Result<Vec<Layer>>;

fn reader(bytes: &[u8]) -> Reader {
    match map_file(bytes) {
        None if is_layer(bytes) => geojson::read,
        None => table::read,
        #[cfg(feature = "maps")]
        Some(kind) => match kind {
            MapFile::Pbf | MapFile::OsmXml => osm::read,
            MapFile::Shapefile => shapefile::read_beside,
            MapFile::Archive => read_archive,
            MapFile::Kml => kml::read,
            MapFile::Kmz => read_kmz,
            MapFile::GeoPackage => geopackage::read,
            MapFile::GraphMl | MapFile::Workbook => {
                |path, _, _, _| Err(InputError::new(path, "this is a network, not a layer of points").into())
            }
        },
        #[cfg(not(feature = "maps"))]
        Some(_) => |path, _, _, _| Err(InputError::new(path, crate::table::source::NEEDS_MAPS).into()),
    }
}

pub(crate) fn read_layers(
    path: &Path,
    bytes: &[u8],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<Layer>> {
    reader(bytes)(path, bytes, content, reading).map_err(|error| error.in_file(path))
}

/// The layers of some files of points, each with its name.
pub(crate) fn read_points(files: &[(PathBuf, Vec<u8>)], reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let layers = files.iter().map(|(path, bytes)| read_layers(path, bytes, Content::Points, reading));
    Ok(layers.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// A zip archive holds shapefiles, or else one file of another format.
#[cfg(feature = "maps")]
fn read_archive(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let is_read = |inner: &Vec<u8>| {
        is_layer(inner)
            && !matches!(map_file(inner), Some(MapFile::Archive | MapFile::Kmz | MapFile::Workbook | MapFile::GraphMl))
    };
    match shapefile::lone_other_member(path, bytes)?.filter(is_read) {
        Some(inner) => read_layers(path, &inner, content, reading),
        None => shapefile::read_archive(path, bytes, content, reading),
    }
}

/// Beside its KML, a KMZ file holds icons and pictures.
#[cfg(feature = "maps")]
fn read_kmz(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let (mut archive, mut layers) = (Archive::open(path, bytes)?, Vec::new());
    for (at, name) in archive.names().iter().enumerate() {
        if name.to_ascii_lowercase().ends_with(".kml") && !name.starts_with("__MACOSX") {
            layers.extend(kml::read(path, &archive.read(at)?, content, reading)?);
        }
    }
    if layers.is_empty() { read_archive(path, bytes, content, reading) } else { Ok(layers) }
}

/// Whether a file of points is anything but a table.
pub(crate) fn is_layer(bytes: &[u8]) -> bool {
    map_file(bytes).is_some()
        || text::decode(&bytes[..bytes.len().min(1 << 12)]).trim_start().starts_with(['{', '\x1e'])
}
