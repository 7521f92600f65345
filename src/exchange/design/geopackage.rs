//! A design as one GeoPackage, with layers for its links, concentrators, customers and drops.

use rusqlite::types::Value as Cell;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::handover::Handover;
use super::rows::{Concentrator, KEYS};
use crate::gis::formats::geopackage::identifier;
use crate::gis::geometry::Bounds;
use crate::model::{Crs, Decimal, Node, Point};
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
/// How many of a design's keys a link has here.
const LINK_KEYS: usize = 7;
/// SQLite allows 2,000.
const MOST_COLUMNS: usize = 1900;

struct Layer<'a> {
    name: &'static str,
    is_of_lines: bool,
    keys: Vec<&'a str>,
    /// The columns from this one on are the user's text, which may all be numbers.
    first_untyped: usize,
    features: Vec<(Vec<Point>, Vec<Value<'a>>)>,
}

pub(super) fn write(handover: &Handover<'_>) -> Result<Vec<u8>> {
    let (problem, checked) = (handover.problem, &handover.checked);
    if !checked.is_mappable() {
        return Err(Error::invalid("GeoPackage", "a node of the design has no coordinates"));
    }
    let (scale, at) = (problem.scale, |node: Node| problem.position(node).into_iter().collect::<Vec<_>>());
    let layer = |name, is_of_lines, keys: &[&'static str], features| Layer {
        name,
        is_of_lines,
        keys: keys.into(),
        first_untyped: keys.len(),
        features,
    };

    let links = handover.links.iter().enumerate().map(|(index, priced)| {
        let (name, duct) = (problem.street_name(priced.arc), scale.show_length(problem.arcs[priced.arc].paid_length));
        let more = [Value::Number(duct), Value::Text(name).only_if(!name.is_empty())];
        (
            problem.shape(priced.arc, priced.link.from).unwrap_or_default(),
            [&checked.link_values(priced)[..LINK_KEYS], &more, handover.cables_cell(Some(index)).as_slice()].concat(),
        )
    });
    let mut counts = vec![0_i64; problem.node_count()];
    handover.services.iter().for_each(|service| counts[service.concentrator.index()] += 1);
    let concentrators = handover.concentrators.iter().map(|&Concentrator { tree, size, cost }| {
        let numbers = [scale.show_demand(tree.load), counts[tree.root.index()].into(), scale.show_cost(cost)];
        (
            at(tree.root),
            [
                &[Value::node(problem, tree.root)],
                &numbers.map(Value::Number)[..],
                &[size.map_or(Value::Empty, |size| Value::Number(size.capacity))],
            ]
            .concat(),
        )
    });
    let drops = handover.services.iter().filter_map(|service| {
        let (customer, length) = (service.mapped?, Value::Number(scale.show_length(service.drop)));
        let values = vec![
            Value::Text(&customer.id),
            Value::node(problem, service.node),
            Value::node(problem, service.concentrator),
            length,
        ];
        Some((vec![problem.position(service.node)?, customer.point], values))
    });
    let table = handover.customer_table();
    let centres = checked.centres().into_iter().map(|(centre, _)| (at(centre), vec![Value::node(problem, centre)]));
    let used: Vec<usize> = table.used_columns().into_iter().take(MOST_COLUMNS).collect();
    let customers = Layer {
        name: "customers",
        is_of_lines: false,
        keys: used.iter().map(|&at| &*table.keys[at]).collect(),
        first_untyped: used.partition_point(|&at| at < table.first_attribute),
        features: table
            .rows
            .iter()
            .map(|row| (row.point.into_iter().collect(), used.iter().map(|&at| row.value(at)).collect()))
            .collect(),
    };
    let layers = [
        layer(
            "links",
            true,
            &[&KEYS[..LINK_KEYS], &["duct_length", "name"], handover.cables_key().as_slice()].concat(),
            links.collect(),
        ),
        layer("concentrators", false, &["node", "load", "customers", "cost", "size"], concentrators.collect()),
        customers,
        layer("drops", true, &["id", "node", "concentrator", "length"], drops.collect()),
        layer("centre", false, &["node"], centres.collect()),
    ];
    let own = problem.survey().map(|survey| survey.crs.clone()).filter(|crs| crs.wkt.is_some() || crs.proj.is_some());
    let crs = own.or(problem.geometry.geographic.then(Crs::wgs84)).unwrap_or_default();
    let credit = problem.survey().and_then(|survey| survey.attribution).unwrap_or_default();
    store(&layers, &crs, credit).map_err(|cause| Error::invalid("GeoPackage", cause.to_string()))
}

fn store(layers: &[Layer<'_>], crs: &Crs, credit: &str) -> rusqlite::Result<Vec<u8>> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    let transaction = database.transaction()?;
    add_system(&transaction, &Crs::wgs84())?;
    let system = add_system(&transaction, crs)?;
    layers.iter().try_for_each(|layer| layer.store(&transaction, system, credit))?;
    transaction.commit()?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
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
        let is_label = column < self.first_untyped
            && matches!(self.keys[column], "from" | "to" | "root" | "node" | "concentrator" | "customers");
        let number = |value: Value<'_>| match value {
            Value::Number(number) => Some(number),
            Value::Text(text) if column >= self.first_untyped => text.parse::<Decimal>().ok().filter(|number| {
                let spelled = number.to_string();
                text.strip_prefix(&spelled).is_some_and(|rest| rest.trim_matches(['.', '0']).is_empty())
            }),
            _ => None,
        };
        let filled = self.features.iter().map(|feature| feature.1[column]).filter(|&value| value != Value::Empty);
        match filled.map(|value| number(value).map(Decimal::places)).reduce(|a, b| Some(a?.max(b?))).flatten() {
            None if self.features.is_empty() && matches!(self.keys[column], "flow" | "length" | "cost" | "load") => {
                "REAL"
            }
            None => "TEXT",
            Some(0) if is_label || column >= self.first_untyped => "INTEGER",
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
