//! The features of a design that is a map. Those of a GeoPackage get the properties that they have in GeoJSON.

use std::path::Path;

use crate::exchange::formats::DesignFormat;
use crate::gis::formats::geojson::Document;
use crate::gis::layers::Feature;
use crate::gis::streets::Ground;
use crate::model::{Crs, Point};
use crate::table::fields::DESIGN;
use crate::table::text;
use crate::{InputError, Result};

/// Calls `visit` with each feature and its shape on the `ground`, which is empty if it has none there.
pub(in crate::exchange) fn for_each_feature(
    (path, bytes): (&Path, &[u8]),
    format: DesignFormat,
    ground: &mut Ground,
    mut visit: impl FnMut(&Feature<'_>, &[Point], &Ground) -> Result<()>,
) -> Result<()> {
    let mut place = |feature: &Feature<'_>, crs: Option<&Crs>| {
        feature.shape.validate().map_err(|cause| feature.geometry_fault(cause))?;
        let points = feature.shape.points.iter().chain(feature.shape.lines.iter().flatten()).copied().collect();
        let shape = ground.bring(points, crs).unwrap_or_default();
        visit(feature, &shape, ground)
    };
    if format == DesignFormat::GeoPackage {
        return of_geopackage(path, bytes, place);
    }
    let text = text::decode(bytes);
    let document = Document::parse(path, &text)?;
    if document.marker.as_ref().is_some_and(|marker| !marker.is_design()) {
        return Err(InputError::new(path, "this is a network, not a design").into());
    }
    let crs = document.crs.as_deref().and_then(|name| Crs::parse(name).ok());
    document.for_each_feature([DESIGN; 2], |feature| place(feature, crs.as_ref())).map(drop)
}

#[cfg(feature = "maps")]
fn of_geopackage(
    path: &Path,
    bytes: &[u8],
    mut visit: impl FnMut(&Feature<'_>, Option<&Crs>) -> Result<()>,
) -> Result<()> {
    use crate::gis::formats::geopackage::GeoPackage;
    use crate::gis::layers::Matcher;
    use crate::table::cells::Cells;
    use crate::table::fields::Field;
    use crate::table::source::layer_path;

    let package = GeoPackage::open(path, bytes)?;
    if let Some(lacking) = ["links", "concentrators"].into_iter().find(|name| package.layer(name).is_none()) {
        return Err(InputError::new(path, format!("it has no layer \"{lacking}\", so it is no design")).into());
    }
    let levels = [
        ("links", None),
        ("concentrators", Some("concentrator")),
        ("centre", Some("centre")),
        ("customers", Some("unserved")),
    ];
    for (name, level) in levels {
        let Some(layer) = package.layer(name) else { continue };
        let (path, crs) = (layer_path(path, name), package.known_crs(layer));
        let is_needed = |key: &str| level != Some("unserved") || matches!(key, "node" | "unserved");
        let (mut matcher, mut own_keys) = (Matcher::new(&path, [DESIGN; 2]), Vec::new());
        package.for_each_row(
            layer,
            &path,
            |key, _| is_needed(key),
            |place, shape, keys, mut values| {
                if own_keys.is_empty() {
                    let renamed = keys.iter().map(|key| if key == "node" { "root" } else { key });
                    own_keys.extend(renamed.chain(level.map(|_| "level")).map(str::to_owned));
                }
                values.extend(level.map(Into::into));
                let feature = matcher.feature(place, shape, &own_keys, &values)?;
                if level != Some("unserved") {
                    return visit(&feature, crs.as_ref());
                }
                // One with no node is no part of the problem. Any other is drawn where it lives, and not at its node.
                match feature.text(Field::Root).is_empty() || feature.property("unserved").is_none_or(str::is_empty) {
                    true => Ok(()),
                    false => visit(&Feature { shape: Default::default(), ..feature }, None),
                }
            },
        )?;
    }
    Ok(())
}

#[cfg(not(feature = "maps"))]
fn of_geopackage(path: &Path, _: &[u8], _: impl FnMut(&Feature<'_>, Option<&Crs>) -> Result<()>) -> Result<()> {
    Err(InputError::new(path, crate::table::source::NEEDS_MAPS).into())
}
