//! The placemarks of a KML file, as Google Earth, Google My Maps and GDAL write them.

use std::borrow::Cow;
use std::path::Path;

use super::xml::{Step, Xml};
use crate::gis::geometry::{Position, Shape};
use crate::gis::layers::{Collector, Content, Feature, Layer, Matcher, Reading};
use crate::message::Note;
use crate::model::Crs;
use crate::support::wording::{counted, quoted};
use crate::table::text;
use crate::{InputError, Place, Result};

#[derive(Default)]
struct Placemark<'a> {
    id: String,
    keys: Vec<String>,
    values: Vec<Cow<'a, str>>,
    shape: Shape,
    /// The positions of the geometry that is open.
    positions: Vec<Position>,
    /// Whether their heights count. By default a geometry lies on the ground.
    is_aloft: bool,
    /// The rings of the polygon that is open, the outer one first.
    rings: Vec<Vec<Position>>,
}

pub(super) fn read(path: &Path, bytes: &[u8], _: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    let text = text::decode(bytes);
    let (mut xml, mut matcher) = (Xml::new(path, &text), Matcher::new(path, reading.schemas()));
    let mut collector = Collector::new(path, reading);
    // The elements that are open, each with its attribute `name`, or for a folder its own name.
    let mut open: Vec<(String, String)> = Vec::new();
    let (mut placemark, mut count, mut links) = (None::<Placemark<'_>>, 0, 0);
    while let Some(step) = xml.next()? {
        let raw = match step {
            Step::Open(element) => {
                let ([id, name], tag) = (xml.attributes(&element, ["id", "name"])?, element.local_name());
                links += usize::from(tag.as_ref() == "NetworkLink");
                if tag.as_ref() == "Placemark" {
                    (placemark, count) = (Some(Placemark { id: id.into(), ..Placemark::default() }), count + 1);
                }
                open.push((tag.as_ref().to_owned(), name.into()));
                continue;
            }
            Step::Close(raw) => raw,
        };
        // A description may hold any HTML.
        let (Some((tag, name)), content) = (open.pop(), xml.content(raw).unwrap_or(raw.into())) else { continue };
        let (parent, place) = (open.last_mut(), Place::Feature(count));
        match (tag.as_str(), &mut placemark, parent) {
            ("name", None, Some((parent, folder))) if parent == "Folder" => *folder = content.trim().to_owned(),
            ("Placemark", Some(mark), _) => {
                let folder = open.iter().rfind(|(tag, _)| tag == "Folder");
                folder.into_iter().for_each(|(_, name)| mark.set_default("folder", name.clone().into()));
                let Placemark { id, keys, values, shape, .. } = placemark.take().unwrap_or_default();
                collector.add(&Feature { own_id: &id, ..matcher.feature(place, shape, &keys, &values)? })?;
            }
            ("name" | "description", Some(mark), Some((parent, _))) if parent == "Placemark" => {
                mark.set_default(&tag, content);
            }
            ("value", Some(mark), Some((parent, key))) if parent == "Data" => mark.set(key, content),
            ("SimpleData", Some(mark), _) => mark.set(&name, content),
            (_, Some(mark), parent) => mark
                .close_geometry(&tag, parent.map_or("", |parent| &parent.0), &content)
                .map_err(|cause| InputError::new(path, cause).at(place).field("geometry"))?,
            _ => {}
        }
    }
    let layer = collector.finish(matcher.unused("properties"));
    if links > 0 {
        let cause = "to other files, which are not followed: save their content in this one";
        reading.findings.note(Note::warning(format!("{}: it has {} {cause}", path.display(), counted(links, "link"))));
    }
    Ok(vec![Layer { crs: Some(Crs::wgs84()), ..layer }])
}

impl<'a> Placemark<'a> {
    fn set(&mut self, key: &str, value: Cow<'a, str>) {
        match self.keys.iter().position(|own| own.eq_ignore_ascii_case(key)) {
            Some(at) if !value.trim().is_empty() => self.values[at] = value,
            Some(_) => {}
            None => self.set_default(key, value),
        }
    }

    fn set_default(&mut self, key: &str, value: Cow<'a, str>) {
        if !self.keys.iter().any(|own| own.eq_ignore_ascii_case(key)) {
            self.keys.push(key.to_owned());
            self.values.push(value);
        }
    }

    fn close_geometry(&mut self, tag: &str, parent: &str, content: &str) -> std::result::Result<(), String> {
        match tag {
            "coordinates" => self.positions = tuples(content)?,
            "coord" => self.positions.push(position(content.split_whitespace(), content)?),
            "altitudeMode" => self.is_aloft = matches!(content.trim(), "absolute" | "relativeToGround"),
            "Point" | "LineString" | "LinearRing" | "Track" => {
                let (mut positions, is_aloft) =
                    (std::mem::take(&mut self.positions), std::mem::take(&mut self.is_aloft));
                positions.iter_mut().for_each(|position| position.height = position.height.filter(|_| is_aloft));
                match (tag, parent) {
                    _ if positions.is_empty() => {}
                    ("Point", _) => self.shape.points.push(positions[0].point),
                    (_, "outerBoundaryIs") => self.rings.insert(0, positions),
                    (_, "innerBoundaryIs") => self.rings.push(positions),
                    _ => self.shape.add_line(&positions)?,
                }
            }
            "Polygon" => self.shape.add_polygon(&std::mem::take(&mut self.rings)),
            _ => {}
        }
        Ok(())
    }
}

/// Blanks part the positions, but many files also have them after commas.
fn tuples(text: &str) -> std::result::Result<Vec<Position>, String> {
    let text = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    text.split_whitespace().map(|tuple| position(tuple.trim_end_matches(',').split(','), tuple)).collect()
}

fn position<'t>(numbers: impl Iterator<Item = &'t str>, text: &str) -> std::result::Result<Position, String> {
    match numbers.map(|number| number.parse().ok()).collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[x, y]) => Ok(Position::new(x, y, None)),
        Some(&[x, y, height]) => Ok(Position::new(x, y, Some(height))),
        _ => Err(format!("{} is not a longitude, a latitude and perhaps a height", quoted(text))),
    }
}
