//! OpenStreetMap's XML, also as Overpass and JOSM write it.

use std::path::Path;

use compact_str::CompactString;
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;

use super::extract::Extract;
use crate::Result;
use crate::gis::formats::xml::{Step, Xml};
use crate::gis::geometry::is_in_degrees;
use crate::model::Point;
use crate::support::wording::quoted;
use crate::table::text;

/// Stands for a node that Overpass has clipped away.
const NO_NODE: i64 = i64::MAX;

/// The children of the root that are read.
#[derive(Clone, Copy)]
enum Open {
    Node(i64, Point),
    Way(i64),
    Relation(i64),
    Remark,
    Other,
}

struct Reader<'x, 'e, 'r, 'a> {
    xml: Xml<'x>,
    extract: &'e mut Extract<'r, 'a>,
    open: Open,
    /// The kind, the id and the version of the latest element.
    latest: [CompactString; 3],
    tags: Vec<[CompactString; 2]>,
    /// A way's nodes, or those that a relation's latest member has within it.
    nodes: Vec<i64>,
    /// A relation's ways, each with whether it is a hole.
    members: Vec<(i64, bool)>,
    is_in_member_way: bool,
    /// `out geom` gives positions without ids. Those and their ways get ids below any that an editor makes up.
    unnamed: FxHashMap<[u64; 2], i64>,
    last_made_id: i64,
}

pub(super) fn read(path: &Path, bytes: &[u8], extract: &mut Extract<'_, '_>) -> Result<()> {
    let text = text::decode(bytes);
    let mut reader = Reader {
        xml: Xml::new(path, &text),
        extract,
        open: Open::Other,
        latest: Default::default(),
        tags: Vec::new(),
        nodes: Vec::new(),
        members: Vec::new(),
        is_in_member_way: false,
        unnamed: FxHashMap::default(),
        last_made_id: i64::MIN,
    };
    while let Some(step) = reader.xml.next()? {
        match (step, reader.xml.depth) {
            (Step::Open(element), 2) => reader.open_element(&element)?,
            (Step::Open(element), 3 | 4) => reader.open_detail(&element)?,
            (Step::Close(_), 2) => reader.close_member(),
            (Step::Close(content), 1) => reader.close_element(content)?,
            _ => {}
        }
    }
    Ok(())
}

impl Reader<'_, '_, '_, '_> {
    fn number(&self, name: &str, text: &str) -> Result<i64> {
        text.parse().map_err(|_| self.xml.fault(format!("its {name}, {}, is not a whole number", quoted(text))))
    }

    fn point(&self, lon: &str, lat: &str) -> Result<Point> {
        let point = lon.parse().ok().zip(lat.parse().ok()).map(|(x, y)| Point { x, y }).filter(is_in_degrees);
        point.ok_or_else(|| {
            self.xml.fault(format!("lon {} and lat {} are not a longitude and a latitude", quoted(lon), quoted(lat)))
        })
    }

    fn open_element(&mut self, element: &BytesStart<'_>) -> Result<()> {
        let [id, lon, lat, action, visible, version] =
            self.xml.attributes(element, ["id", "lon", "lat", "action", "visible", "version"])?;
        let (kind, [latest_kind, latest_id, latest_version]) = (element.name().0, &self.latest);
        let has_versions = !version.is_empty() && !latest_version.is_empty();
        if has_versions && latest_kind == kind && latest_id == id && latest_version != version {
            let advice = "take one day with `osmium time-filter`";
            return Err(self.xml.fault(format!("this is a history, with several versions of {kind} {id}: {advice}")));
        }
        self.open = match kind {
            _ if action == "delete" || visible == "false" => Open::Other,
            "node" => Open::Node(self.number("id", &id)?, self.point(&lon, &lat)?),
            "way" => Open::Way(self.number("id", &id)?),
            "relation" => Open::Relation(self.number("id", &id)?),
            "remark" => Open::Remark,
            _ => Open::Other,
        };
        (self.latest, self.extract.centre) = ([kind.into(), id.into(), version.into()], None);
        self.tags.clear();
        self.nodes.clear();
        self.members.clear();
        Ok(())
    }

    fn open_detail(&mut self, element: &BytesStart<'_>) -> Result<()> {
        match (element.name().0, self.open) {
            ("tag", _) => self.tags.push(self.xml.attributes(element, ["k", "v"])?.map(CompactString::from)),
            ("nd", Open::Way(_) | Open::Relation(_)) => {
                let [id, lon, lat] = self.xml.attributes(element, ["ref", "lon", "lat"])?;
                let point = (!lon.is_empty()).then(|| self.point(&lon, &lat)).transpose()?;
                let id = match point {
                    _ if !id.is_empty() => self.number("ref", &id)?,
                    Some(point) => *self.unnamed.entry([point.x, point.y].map(f64::to_bits)).or_insert_with(|| {
                        self.last_made_id += 1;
                        self.last_made_id
                    }),
                    None => NO_NODE,
                };
                self.nodes.push(id);
                point.map_or(Ok(()), |point| self.extract.add_node(id, point, &[]))?;
            }
            ("member", Open::Relation(_)) => {
                let [kind, id, role] = self.xml.attributes(element, ["type", "ref", "role"])?;
                self.is_in_member_way = kind == "way";
                if self.is_in_member_way {
                    self.members.push((self.number("ref", &id)?, role == "inner"));
                }
            }
            ("center", Open::Way(_) | Open::Relation(_)) => {
                let [lon, lat] = self.xml.attributes(element, ["lon", "lat"])?;
                self.extract.centre = Some(self.point(&lon, &lat)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn close_member(&mut self) {
        let has_own_nodes = std::mem::take(&mut self.is_in_member_way) && !self.nodes.is_empty();
        if let Some(member) = self.members.last_mut().filter(|_| has_own_nodes) {
            self.last_made_id += 1;
            member.0 = self.last_made_id;
            self.extract.add_way(member.0, self.nodes.drain(..), &[]);
        }
    }

    fn close_element(&mut self, content: &str) -> Result<()> {
        let tags: Vec<(&str, &str)> = self.tags.iter().map(|[key, value]| (key.as_str(), value.as_str())).collect();
        match self.open {
            Open::Node(id, point) => self.extract.add_node(id, point, &tags)?,
            Open::Way(id) => self.extract.add_way(id, self.nodes.iter().copied(), &tags),
            Open::Relation(id) => {
                let ways = self.members.iter().map(|&(way, is_hole)| (way, if is_hole { "inner" } else { "" }));
                self.extract.add_relation(id, ways, &tags);
            }
            Open::Remark if content.contains("error") => {
                let remark = quoted(content.trim());
                return Err(self.xml.fault(format!("the download is cut short, as Overpass says: {remark}")));
            }
            Open::Remark | Open::Other => {}
        }
        Ok(())
    }
}
