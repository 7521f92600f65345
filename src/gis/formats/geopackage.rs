//! The layers of a GeoPackage.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::choice::choose_layers;
use super::wkb;
use crate::gis::layers::{Collector, Content, Layer, Matcher, Reading};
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

struct Entry {
    table: String,
    column: String,
    kind: String,
    system: i64,
}

pub(super) fn read(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let (file, failed) = (source::split(path).0, |cause| damaged(path, cause));
    if Path::new(&format!("{}-wal", file.display())).metadata().is_ok_and(|log| log.len() > 0) {
        return Err(InputError::new(
            file,
            "its latest changes are still in the -wal file beside it: close the program that has it open",
        )
        .into());
    }
    let database = open(bytes).map_err(failed)?;
    if database.query_row(OWN_TABLES, [], |row| row.get::<_, i64>(0)).map_err(failed)? < 2 {
        return Err(InputError::new(
            file,
            "this is an SQLite database, but no GeoPackage of features: convert it with `ogr2ogr NEW.gpkg FILE`",
        )
        .into());
    }
    let entries = entries(&database).map_err(failed)?;
    let names: Vec<String> = entries.iter().map(|entry| entry.table.clone()).collect();
    let has_lines: Vec<bool> =
        entries.iter().map(|entry| entry.has_lines(&database)).collect::<rusqlite::Result<_>>().map_err(failed)?;
    let chosen = choose_layers(path, &names, &has_lines, content, reading)?;
    chosen.into_iter().map(|at| entries[at].read(&database, &layer_path(path, &names[at]), content, reading)).collect()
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

    fn read(&self, database: &Connection, path: &Path, content: Content, reading: &mut Reading<'_>) -> Result<Layer> {
        let (crs, failed) = (self.crs(database, path, content, reading)?, |cause| damaged(path, cause));
        let mut listing = database.prepare("SELECT name, pk FROM pragma_table_info(?)").map_err(failed)?;
        let columns = listing.query_map([&self.table], |row| Ok((row.get::<_, String>(0)?, row.get::<_, i64>(1)? > 0)));
        let columns: Vec<(String, bool)> = columns.and_then(Iterator::collect).map_err(failed)?;
        let is_row_number = |(name, is_key): &(String, bool)| {
            *is_key && name.eq_ignore_ascii_case("fid") && !reading.chosen.iter().any(|choice| choice.names(name))
        };
        let keys: Vec<String> = columns
            .into_iter()
            .filter(|column| !column.0.eq_ignore_ascii_case(&self.column) && !is_row_number(column))
            .map(|column| column.0)
            .collect();
        let selected: Vec<String> = [&self.column].into_iter().chain(&keys).map(|name| identifier(name)).collect();
        let mut query = database
            .prepare(&format!("SELECT {} FROM {}", selected.join(", "), identifier(&self.table)))
            .map_err(failed)?;
        let (mut rows, mut matcher) = (query.query([]).map_err(failed)?, Matcher::new(path, reading.schemas()));
        let (mut collector, mut number) = (Collector::new(path, reading), 0);
        while let Some(row) = rows.next().map_err(failed)? {
            number += 1;
            let place = Place::Feature(number);
            let shape = match row.get_ref(0).map_err(failed)? {
                ValueRef::Null => Default::default(),
                cell => wkb::parse(cell.as_blob().unwrap_or_default())
                    .map_err(|cause| InputError::new(path, cause).at(place).field("geometry"))?,
            };
            let values: Vec<_> = (1..=keys.len())
                .map(|at| row.get_ref(at).map(as_text))
                .collect::<rusqlite::Result<_>>()
                .map_err(failed)?;
            collector.add(&matcher.feature(place, shape, &keys, &values)?)?;
        }
        Ok(Layer { crs, ..collector.finish(matcher.unused("properties")) })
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
