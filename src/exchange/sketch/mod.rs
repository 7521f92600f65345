//! A saved design as labels, lengths and positions, which can be laid over a network that has changed since.

mod features;
mod trace;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::Value;

pub(super) use self::features::for_each_feature;
pub(super) use self::trace::{Finder, Step};
use super::formats::DesignFormat;
use super::recognise::{FileType, Wanted, recognise};
use crate::gis::formats::geojson::json_fault;
use crate::gis::streets::Ground;
use crate::model::{Decimal, Level, Point, Problem};
use crate::table::cells::{Cells, sum};
use crate::table::csv::Table;
use crate::table::fields::{DESIGN, Field};
use crate::table::text;
use crate::{InputError, Result};

/// A node, as the design knew it. The label may be empty.
#[derive(Clone)]
pub(super) struct Mark {
    pub(super) label: String,
    pub(super) point: Option<Point>,
}

struct Stroke {
    level: Level,
    root: String,
    ends: [Mark; 2],
    length: Option<Decimal>,
}

#[derive(Default)]
pub(super) struct Sketch {
    /// Each with the capacity of its size.
    pub(super) concentrators: Vec<(Mark, Option<Decimal>)>,
    pub(super) centres: Vec<Mark>,
    pub(super) left_out: Vec<Mark>,
    links: Vec<Stroke>,
}

/// The file of a folder of results that says the most about where its design lies. Any other path is itself.
pub(super) fn file_in(path: &Path) -> PathBuf {
    let names = ["design.geojson", "design.json", "PRSOLUT"].into_iter().filter(|_| path.is_dir());
    names.map(|name| path.join(name)).find(|file| file.is_file()).unwrap_or_else(|| path.to_owned())
}

impl Sketch {
    /// Its positions are in the system of `problem`.
    pub(super) fn parse(path: &Path, bytes: &[u8], problem: &Problem) -> Result<Self> {
        let none = || InputError::new(path, "it holds no design as JSON, CSV, GeoJSON or GeoPackage").into();
        Self::parse_if_any(path, bytes, problem)?.ok_or_else(none)
    }

    /// `None` for a file of another kind, such as a layer of points.
    pub(super) fn parse_if_any(path: &Path, bytes: &[u8], problem: &Problem) -> Result<Option<Self>> {
        let mut sketch = Self::default();
        let Ok(FileType::Design(format)) = recognise(path, bytes, Wanted::Design, &[]) else { return Ok(None) };
        match format {
            DesignFormat::Json => {
                sketch.add_json(&serde_json::from_str(&text::decode(bytes)).map_err(|it| json_fault(path, &it))?);
            }
            DesignFormat::Csv => {
                let text = text::decode(bytes);
                let table = Table::open((path, &text), DESIGN, &[Field::Level], &[], None)?;
                table.for_each_row(|row| sketch.add_row(row, &[]))?;
            }
            _ => {
                let is_placed = !problem.geometry.points.is_empty();
                for_each_feature((path, bytes), format, &mut Ground::of(problem), |feature, shape, _| {
                    sketch.add_row(feature, if is_placed { shape } else { &[] })
                })?;
            }
        }
        if sketch.centres.is_empty() {
            let top = if sketch.concentrators.is_empty() { Level::Local } else { Level::Interconnect };
            let first = sketch.links.iter().find(|link| link.level == top && link.root == link.ends[0].label);
            sketch.centres.extend(first.map(|link| link.ends[0].clone()));
        }
        Ok(Some(sketch).filter(|it| !(it.links.is_empty() && it.concentrators.is_empty() && it.centres.is_empty())))
    }

    fn add_row(&mut self, row: &impl Cells, shape: &[Point]) -> Result<()> {
        let mark = |field, point: Option<&Point>| Mark { label: row.text(field).to_owned(), point: point.copied() };
        let link = |level| -> Result<_> {
            let ends = [mark(Field::From, shape.first()), mark(Field::To, shape.last())];
            Ok(Stroke { level, root: row.text(Field::Root).to_owned(), ends, length: row.amount(Field::Length)? })
        };
        let own = mark(Field::Root, shape.first());
        match row.text(Field::Level).to_lowercase().as_str() {
            "local" => self.links.push(link(Level::Local)?),
            "interconnect" => self.links.push(link(Level::Interconnect)?),
            "concentrator" => self.concentrators.push((own, row.amount(Field::Capacity)?)),
            "centre" => self.centres.push(own),
            "unserved" => self.left_out.push(own),
            _ => {}
        }
        Ok(())
    }

    fn add_json(&mut self, design: &Value) {
        fn list(value: &Value) -> impl Iterator<Item = &Value> {
            value.as_array().into_iter().flatten()
        }
        let label = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let (mark, number) = (|value| Mark { label: label(value), point: None }, |value| label(value).parse().ok());
        self.links.extend(list(&design["links"]).map(|link| Stroke {
            level: if link["level"] == "local" { Level::Local } else { Level::Interconnect },
            root: label(&link["root"]),
            ends: [mark(&link["from"]), mark(&link["to"])],
            length: number(&link["length"]),
        }));
        let mut loads = FxHashMap::<String, Decimal>::default();
        for customer in list(&design["assignment"]) {
            let load = loads.entry(label(&customer["concentrator"])).or_default();
            *load = number(&customer["demand"]).and_then(|demand| sum(*load, demand)).unwrap_or(*load);
        }
        for site in list(&design["concentrators"]).map(mark) {
            // The sizes in use are listed from the smallest up.
            let mut sizes = list(&design["quantities"]["sizes"]).filter_map(|size| number(&size["capacity"]));
            let load = loads.get(&site.label).copied().unwrap_or_default();
            self.concentrators.push((site, sizes.find(|&size| !load.exceeds(size))));
        }
        let first = design["parameters"].get("cent");
        self.centres.extend(first.into_iter().chain(list(&design["parameters"]["more_cent"])).map(mark));
        self.left_out.extend(list(&design["unserved"]).filter_map(|customer| customer.get("node")).map(mark));
    }
}
