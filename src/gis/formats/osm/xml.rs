//! OpenStreetMap's XML, also as Overpass and JOSM write it.

use std::path::Path;

use compact_str::CompactString;

use super::extract::Extract;
use crate::Result;
use crate::gis::formats::xml::{Step, Xml};
use crate::gis::geometry::is_in_degrees;
use crate::model::Point;
use crate::support::wording::quoted;
use crate::table::text;

/// The children of the root that are read.
#[derive(Clone, Copy)]
enum Open {
    Node(i64, Point),
    Way(i64),
    Relation(i64),
    Remark,
    Other,
}

pub(super) fn read(path: &Path, bytes: &[u8], extract: &mut Extract<'_, '_>) -> Result<()> {
    let text = text::decode(bytes);
    let (mut xml, mut open) = (Xml::new(path, &text), Open::Other);
    let mut tags: Vec<[CompactString; 2]> = Vec::new();
    // A way's nodes, or a relation's ways with whether each is a hole.
    let mut members: Vec<(i64, bool)> = Vec::new();
    while let Some(step) = xml.next()? {
        let number = |name: &str, text: &str| {
            text.parse::<i64>().map_err(|_| xml.fault(format!("its {name}, {}, is not a whole number", quoted(text))))
        };
        let point = |lon: &str, lat: &str| {
            let point = lon.parse().ok().zip(lat.parse().ok()).map(|(x, y)| Point { x, y }).filter(is_in_degrees);
            point.ok_or_else(|| {
                xml.fault(format!("lon {} and lat {} are not a longitude and a latitude", quoted(lon), quoted(lat)))
            })
        };
        match step {
            Step::Open(element) if xml.depth == 2 => {
                let [id, lon, lat, action, visible] =
                    xml.attributes(&element, ["id", "lon", "lat", "action", "visible"])?;
                open = match element.name().0 {
                    _ if action == "delete" || visible == "false" => Open::Other,
                    "node" => Open::Node(number("id", &id)?, point(&lon, &lat)?),
                    "way" => Open::Way(number("id", &id)?),
                    "relation" => Open::Relation(number("id", &id)?),
                    "remark" => Open::Remark,
                    _ => Open::Other,
                };
                tags.clear();
                members.clear();
            }
            Step::Open(element) if xml.depth == 3 => match (element.name().0, open) {
                ("tag", _) => tags.push(xml.attributes(&element, ["k", "v"])?.map(CompactString::from)),
                ("nd", Open::Way(_)) => {
                    let [id, lon, lat] = xml.attributes(&element, ["ref", "lon", "lat"])?;
                    members.push((number("ref", &id)?, false));
                    if !lon.is_empty() {
                        extract.add_node(number("ref", &id)?, point(&lon, &lat)?, &[])?;
                    }
                }
                ("member", Open::Relation(_)) => {
                    let [kind, id, role] = xml.attributes(&element, ["type", "ref", "role"])?;
                    members.extend(
                        (kind == "way").then(|| number("ref", &id)).transpose()?.map(|id| (id, role == "inner")),
                    );
                }
                _ => {}
            },
            Step::Close(content) if xml.depth == 1 => {
                let tags: Vec<(&str, &str)> = tags.iter().map(|[key, value]| (key.as_str(), value.as_str())).collect();
                match open {
                    Open::Node(id, point) => extract.add_node(id, point, &tags)?,
                    Open::Way(id) => extract.add_way(id, members.iter().map(|member| member.0), &tags),
                    Open::Relation(id) => {
                        extract.add_relation(
                            id,
                            members.iter().map(|&(way, is_hole)| (way, if is_hole { "inner" } else { "" })),
                            &tags,
                        );
                    }
                    Open::Remark if content.contains("error") => {
                        return Err(xml.fault(format!(
                            "the download is cut short, as Overpass says: {}",
                            quoted(content.trim())
                        )));
                    }
                    Open::Remark | Open::Other => {}
                }
            }
            _ => {}
        }
    }
    Ok(())
}
