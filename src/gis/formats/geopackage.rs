//! The layers of a GeoPackage.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::choice::choose_layers;
use super::wkb;
use crate::gis::geometry::Shape;
use crate::gis::layers::{Collector, Content, Layer, Matcher, Reading};
use crate::gis::options::MapOptions;
use crate::model::Crs;
use crate::table::source::{self, damaged, layer_path};
use crate::{InputError, Place, Result};

/// Views and virtual tables are left out, since reading one runs whatever the file says.
const LAYERS: &str = "SELECT g.table_name, g.column_name, upper(g.geometry_type_name), g.srs_id \
                      FROM gpkg_geometry_columns g JOIN sqlite_master m ON lower(m.name) = lower(g.table_name) \
                      WHERE m.type = 'table' AND m.rootpage > 0 ORDER BY g.table_name";
const OWN_TABLES: &str = "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND rootpage > 0 \
                          AND name IN ('gpkg_geometry_columns', 'gpkg_spatial_ref_sys')";
const SYSTEM: &str =
    "SELECT upper(organization), organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
/// An extension's column, for the systems that only version 2 of WKT can describe.
const SECOND_DEFINITION: &str = "SELECT definition_12_063 FROM gpkg_spatial_ref_sys WHERE srs_id = ?";

pub(crate) struct Entry {
    table: String,
    column: String,
    kind: String,
    system: i64,
}

pub(crate) struct GeoPackage {
    database: Connection,
    entries: Vec<Entry>,
}

pub(super) fn read(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let package = GeoPackage::open(path, bytes)?;
    let names: Vec<String> = package.entries.iter().map(|entry| entry.table.clone()).collect();
    let has_lines = package.entries.iter().map(|entry| entry.has_lines(&package.database));
    let has_lines: Vec<bool> = has_lines.collect::<rusqlite::Result<_>>().map_err(|cause| damaged(path, cause))?;
    let chosen = choose_layers(path, &names, &has_lines, content, reading)?;
    let read = |at: usize| package.read(&package.entries[at], &layer_path(path, &names[at]), content, reading);
    chosen.into_iter().map(read).collect()
}

impl GeoPackage {
    pub(crate) fn open(path: &Path, bytes: &[u8]) -> Result<Self> {
        let (file, failed) = (source::split(path).0, |cause| damaged(path, cause));
        if Path::new(&format!("{}-wal", file.display())).metadata().is_ok_and(|log| log.len() > 0) {
            let cause = "its latest changes are still in the -wal file beside it: close the program that has it open";
            return Err(InputError::new(file, cause).into());
        }
        let database = open(bytes).map_err(failed)?;
        if database.query_row(OWN_TABLES, [], |row| row.get::<_, i64>(0)).map_err(failed)? < 2 {
            let cause =
                "this is an SQLite database, but no GeoPackage of features: convert it with `ogr2ogr NEW.gpkg FILE`";
            return Err(InputError::new(file, cause).into());
        }
        Ok(Self { entries: entries(&database).map_err(failed)?, database })
    }

    pub(crate) fn layer(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.table.eq_ignore_ascii_case(name))
    }

    /// A layer's system, if it states one that is known.
    pub(crate) fn known_crs(&self, layer: &Entry) -> Option<Crs> {
        let options = MapOptions::default();
        layer.crs(&self.database, Path::new(""), Content::Points, &Reading::new(&options, &[], None, false)).ok()?
    }

    /// Calls `visit` with each row's shape, keys and values. `is_wanted` gets each column, and whether it is the key.
    pub(crate) fn for_each_row(
        &self,
        layer: &Entry,
        path: &Path,
        is_wanted: impl Fn(&str, bool) -> bool,
        mut visit: impl FnMut(Place, Shape, &[String], Vec<Cow<'_, str>>) -> Result<()>,
    ) -> Result<()> {
        let failed = |cause| damaged(path, cause);
        let mut listing = self.database.prepare("SELECT name, pk FROM pragma_table_info(?)").map_err(failed)?;
        let columns =
            listing.query_map([&layer.table], |row| Ok((row.get::<_, String>(0)?, row.get::<_, i64>(1)? > 0)));
        let mut columns: Vec<(String, bool)> = columns.and_then(Iterator::collect).map_err(failed)?;
        columns.retain(|(name, is_key)| !name.eq_ignore_ascii_case(&layer.column) && is_wanted(name, *is_key));
        let keys: Vec<String> = columns.into_iter().map(|column| column.0).collect();
        let selected: Vec<String> = [&layer.column].into_iter().chain(&keys).map(|name| identifier(name)).collect();
        let query = format!("SELECT {} FROM {}", selected.join(", "), identifier(&layer.table));
        let mut query = self.database.prepare(&query).map_err(failed)?;
        let (mut rows, mut number) = (query.query([]).map_err(failed)?, 0);
        while let Some(row) = rows.next().map_err(failed)? {
            number += 1;
            let place = Place::Feature(number);
            let shape = match row.get_ref(0).map_err(failed)? {
                ValueRef::Null => Default::default(),
                cell => wkb::parse(cell.as_blob().unwrap_or_default())
                    .map_err(|cause| InputError::new(path, cause).at(place).field("geometry"))?,
            };
            let values = (1..=keys.len()).map(|at| row.get_ref(at).map(as_text));
            visit(place, shape, &keys, values.collect::<rusqlite::Result<_>>().map_err(failed)?)?;
        }
        Ok(())
    }

    fn read(&self, layer: &Entry, path: &Path, content: Content, reading: &mut Reading<'_>) -> Result<Layer> {
        let (crs, chosen) = (layer.crs(&self.database, path, content, reading)?, reading.chosen);
        let is_wanted = |name: &str, is_key: bool| {
            !is_key || !name.eq_ignore_ascii_case("fid") || chosen.iter().any(|choice| choice.names(name))
        };
        let (mut matcher, mut collector) = (Matcher::new(path, reading.schemas()), Collector::new(path, reading));
        self.for_each_row(layer, path, is_wanted, |place, shape, keys, values| {
            collector.add(&matcher.feature(place, shape, keys, &values)?)
        })?;
        Ok(Layer { crs, ..collector.finish(matcher.unused("properties")) })
    }
}

fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    // A database in memory cannot be in write-ahead mode, which these two bytes of the header say.
    let (start, rest) = (bytes.get(..18).unwrap_or(bytes), bytes.get(20..).unwrap_or_default());
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, start.chain(&[1, 1][..]).chain(rest), bytes.len(), true)?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    Ok(database)
}

fn entries(database: &Connection) -> rusqlite::Result<Vec<Entry>> {
    let mut query = database.prepare(LAYERS)?;
    query
        .query_map([], |row| {
            Ok(Entry { table: row.get(0)?, column: row.get(1)?, kind: row.get(2)?, system: row.get(3)? })
        })?
        .collect()
}

/// A name as SQL takes it.
pub(crate) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', ""))
}

impl Entry {
    fn has_lines(&self, database: &Connection) -> rusqlite::Result<bool> {
        if !self.kind.starts_with("GEOM") {
            return Ok(self.kind.contains("LINE") || (self.kind.contains("CURVE") && !self.kind.contains("POLYGON")));
        }
        let mut query =
            database.prepare(&format!("SELECT {} FROM {}", identifier(&self.column), identifier(&self.table)))?;
        let is_line = |cell: ValueRef<'_>| {
            cell.as_blob().is_ok_and(|blob| wkb::parse(blob).map_or(true, |shape| !shape.lines.is_empty()))
        };
        query.query_map([], |row| row.get_ref(0).map(is_line))?.find(|found| *found != Ok(false)).unwrap_or(Ok(false))
    }

    fn crs(&self, database: &Connection, path: &Path, content: Content, reading: &Reading<'_>) -> Result<Option<Crs>> {
        let found = database.query_row(SYSTEM, [self.system], |row| {
            Ok((row.get::<_, String>(0)?, row.get::<_, i64>(1)?, row.get::<_, String>(2)?))
        });
        // GDAL gives a layer with no system a made-up one.
        let is_defined = |(_, _, wkt): &(String, i64, String)| self.system > 0 && !wkt.contains("Undefined ");
        let Some((authority, code, wkt)) = found.optional().map_err(|cause| damaged(path, cause))?.filter(is_defined)
        else {
            return Ok(None);
        };
        let registered = Crs::parse(&code.to_string()).ok().filter(|crs| authority == "EPSG" && crs.proj.is_some());
        let second = || database.query_row(SECOND_DEFINITION, [self.system], |row| row.get(0)).ok();
        let wkt = if wkt.contains('[') { wkt } else { second().unwrap_or(wkt) };
        registered.map_or_else(|| reading.stated_crs(path, Some(&wkt), content), |crs| Ok(Some(crs)))
    }
}

fn as_text(cell: ValueRef<'_>) -> Cow<'_, str> {
    match cell {
        ValueRef::Null | ValueRef::Blob(_) => "".into(),
        ValueRef::Integer(value) => value.to_string().into(),
        ValueRef::Real(value) => value.to_string().into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes),
    }
}
