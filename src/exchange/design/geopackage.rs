//! A design as one GeoPackage, with layers for its links, concentrators, customers, drops and trenches.

use rusqlite::types::Value as Cell;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::layers::{Layer, Layers, system_of};
use super::styles::qml;
use crate::gis::formats::geopackage::identifier;
use crate::gis::geometry::Bounds;
use crate::model::{Crs, Point};
use crate::table::records::Value;
use crate::{Error, Result};

/// The tables of GeoPackage 1.2 that every file of features has, with its two undefined systems.
const SCHEMA: &str = "
    PRAGMA application_id = 1196444487;
    PRAGMA user_version = 10200;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
        geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";
/// A fixed date keeps the same design in the same bytes.
const LAST_CHANGE: &str = "1970-01-01T00:00:00.000Z";
/// The id of a system that has no EPSG code.
const OWN_SYSTEM: i32 = 100_000;
/// The table in which QGIS keeps the styles of layers.
const STYLES: &str = "
    CREATE TABLE layer_styles (
        id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
        f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
        useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME)";

pub(super) fn write(layers: &Layers<'_>) -> Result<Vec<u8>> {
    let problem = layers.handover.problem;
    if !layers.handover.checked.is_mappable() {
        return Err(Error::invalid("GeoPackage", "a node of the design has no coordinates"));
    }
    let credit = problem.survey().and_then(|survey| survey.attribution).unwrap_or_default();
    store(&layers.all(), &system_of(problem), credit).map_err(|cause| Error::invalid("GeoPackage", cause.to_string()))
}

fn store(layers: &[Layer<'_>], crs: &Crs, credit: &str) -> rusqlite::Result<Vec<u8>> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    let transaction = database.transaction()?;
    add_system(&transaction, &Crs::wgs84())?;
    let system = add_system(&transaction, crs)?;
    layers.iter().try_for_each(|layer| layer.store(&transaction, system, credit))?;
    add_styles(&transaction, layers)?;
    transaction.commit()?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}

fn add_styles(database: &Connection, layers: &[Layer<'_>]) -> rusqlite::Result<()> {
    database.execute_batch(STYLES)?;
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change) VALUES (?1, 'attributes', ?1, ?2)",
        ["layer_styles", LAST_CHANGE],
    )?;
    let mut insert = database
        .prepare("INSERT INTO layer_styles VALUES (NULL, '', '', ?1, 'geom', ?1, ?2, '', 1, '', '', NULL, ?3)")?;
    layers.iter().try_for_each(|layer| insert.execute([layer.name, &qml(layer.name), LAST_CHANGE]).map(drop))
}

/// Returns its id.
fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let Some(definition) = crs.well_known_text() else { return Ok(-1) };
    let code = crs.epsg.and_then(|code| i32::try_from(code).ok()).filter(|&code| code > 0);
    let (id, authority) = code.map_or((OWN_SYSTEM, "NONE"), |code| (code, "EPSG"));
    let name = definition.split('"').nth(1).unwrap_or(&definition);
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![name, id, authority, definition],
    )?;
    Ok(id)
}

impl Layer<'_> {
    fn store(&self, database: &Connection, system: i32, credit: &str) -> rusqlite::Result<()> {
        let (name, kind) = (self.name, if self.is_of_lines { "LINESTRING" } else { "POINT" });
        let types: Vec<&str> = (0..self.keys.len()).map(|column| self.column_type(column)).collect();
        let columns: String =
            self.keys.iter().zip(&types).map(|(key, kind)| format!(", {} {kind}", identifier(key))).collect();
        database.execute(
            &format!("CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{columns})"),
            [],
        )?;
        let bounds = Bounds::of(self.features.iter().flat_map(|feature| &feature.0).copied());
        let [west, south, east, north] =
            bounds.map_or([None; 4], |Bounds { low, high }| [low.x, low.y, high.x, high.y].map(Some));
        database.execute(
            "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
            params![name, credit, LAST_CHANGE, west, south, east, north, system],
        )?;
        database
            .execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", params![name, kind, system])?;
        let mut insert =
            database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{})", ", ?".repeat(self.keys.len())))?;
        for (points, values) in &self.features {
            let shape = self.geometry(points, system).map_or(Cell::Null, Cell::Blob);
            // SQLite turns the text of a number into the column's type.
            let cells = values.iter().map(|value| match value {
                Value::Empty => Cell::Null,
                Value::Text(text) => Cell::Text((*text).to_owned()),
                other => other.to_string().into(),
            });
            insert.execute(params_from_iter([shape].into_iter().chain(cells)))?;
        }
        Ok(())
    }

    fn column_type(&self, column: usize) -> &'static str {
        let is_label = column < self.first_attribute
            && matches!(self.keys[column], "from" | "to" | "root" | "node" | "concentrator" | "customers" | "parallel");
        let number = |value| if let Value::Number(number) = value { Some(number.places()) } else { None };
        let filled = self.features.iter().map(|feature| feature.1[column]).filter(|&value| value != Value::Empty);
        match filled.map(number).reduce(|a, b| Some(a?.max(b?))).flatten() {
            None if self.features.is_empty() && matches!(self.keys[column], "flow" | "length" | "cost" | "load") => {
                "REAL"
            }
            None => "TEXT",
            Some(0) if is_label || column >= self.first_attribute => "INTEGER",
            Some(_) => "REAL",
        }
    }

    /// The header, which says little-endian and no envelope, and then well-known binary.
    fn geometry(&self, points: &[Point], system: i32) -> Option<Vec<u8>> {
        let mut bytes =
            [&b"GP\0\x01"[..], &system.to_le_bytes(), &[1], &(1 + u32::from(self.is_of_lines)).to_le_bytes()].concat();
        if self.is_of_lines {
            bytes.extend((points.len() as u32).to_le_bytes());
        }
        bytes.extend(points.iter().flat_map(|point| [point.x, point.y]).flat_map(f64::to_le_bytes));
        (!points.is_empty()).then_some(bytes)
    }
}
