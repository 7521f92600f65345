//! A design as KML, with a folder for each layer.

use std::fmt::Write;

use super::layers::{Layer, Layers, system_of};
use super::styles::{Look, looks};
use crate::gis::geometry::Reprojection;
use crate::model::Crs;
use crate::support::markup::Escaped;
use crate::table::records::Value;
use crate::{Error, Result};

const PIXELS_IN_A_MILLIMETRE: f64 = 3.8;
/// The size of a mark that is drawn at the scale 1.
const FULL_MARK: f64 = 4.0;

pub(super) fn write(layers: &Layers<'_>) -> Result<Vec<u8>> {
    let (problem, crs) = (layers.handover.problem, system_of(layers.handover.problem));
    let way = Reprojection::new(&crs, &Crs::wgs84())
        .ok()
        .filter(|_| !crs.is_local() && layers.handover.checked.is_mappable());
    let unplaced =
        || Error::invalid("KML", "it needs longitudes and latitudes, and the network has no place on the Earth");
    let way = way.ok_or_else(unplaced)?;
    let credit = problem.survey().and_then(|survey| survey.attribution).unwrap_or_default();
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>\n\
         <name>Design</name><description>{}</description>\n",
        Escaped(credit)
    );
    let layers = layers.all();
    layers.iter().flat_map(|layer| looks(layer.name)).for_each(|look| out += &style(look));
    for layer in layers.iter().filter(|layer| !layer.features.is_empty()) {
        // Trenches would hide the cables.
        let visibility = if layer.name == "trenches" { "<visibility>0</visibility>" } else { "" };
        let _ = writeln!(out, "<Folder><name>{}</name>{visibility}", layer.name);
        for (points, values) in layer.features.iter().filter(|feature| !feature.0.is_empty()) {
            let corners = points.iter().map(|&point| way.apply(point).map(|at| format!("{:.8},{:.8}", at.x, at.y)));
            let corners = corners.collect::<Option<Vec<_>>>().ok_or_else(unplaced)?.join(" ");
            let (kind, draping) =
                if layer.is_of_lines { ("LineString", "<tessellate>1</tessellate>") } else { ("Point", "") };
            let (name, look, data) = properties(layer, values);
            let _ = writeln!(
                out,
                "<Placemark>{name}{visibility}<styleUrl>#{look}</styleUrl><ExtendedData>{data}</ExtendedData>\
                 <{kind}>{draping}<coordinates>{corners}</coordinates></{kind}></Placemark>"
            );
        }
        out += "</Folder>\n";
    }
    Ok((out + "</Document></kml>\n").into())
}

/// A feature's name, the name of its look, and its data.
fn properties(layer: &Layer<'_>, values: &[Value<'_>]) -> (String, &'static str, String) {
    let filled = || layer.keys.iter().zip(values).filter(|(_, value)| **value != Value::Empty);
    let text = |key: &str| filled().find(|cell| *cell.0 == key).map(|cell| cell.1.as_typed());
    let name = match layer.name {
        "concentrators" => text("label"),
        "centre" => text("node"),
        _ => None,
    };
    let is_second = text("level").is_some_and(|level| layer.name == "links" && level == "local")
        || (layer.name == "customers" && text("concentrator").is_none());
    let datum = |(key, value): (&&str, &Value<'_>)| {
        format!("<Data name=\"{}\"><value>{}</value></Data>", Escaped(key), Escaped(&value.as_typed()))
    };
    let name = name.map(|name| format!("<name>{}</name>", Escaped(&name))).unwrap_or_default();
    (name, looks(layer.name)[usize::from(is_second)].name, filled().map(datum).collect())
}

fn style(&Look { name, colour: [red, green, blue], size, .. }: &Look) -> String {
    let colour = format!("<color>ff{blue:02x}{green:02x}{red:02x}</color>");
    let (scale, width) = (size / FULL_MARK, (size * PIXELS_IN_A_MILLIMETRE).max(1.0));
    format!(
        "<Style id=\"{name}\"><IconStyle>{colour}<scale>{scale:.2}</scale></IconStyle>\
         <LineStyle>{colour}<width>{width:.1}</width></LineStyle></Style>\n"
    )
}
