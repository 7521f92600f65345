//! Which of OpenStreetMap's tags make a street, and which a customer.

use crate::gis::options::{StreetFilter, listed_values};
use crate::table::cells::yes_or_no;
use crate::table::fields::is_among;

pub(crate) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL";
pub(crate) const MERGED: &str = "a tag that holds a list counts for each of its values";

const NOT_STREETS: &str = "motorway motorway_link proposed construction abandoned platform raceway corridor elevator";
/// By these a column called `highway` is known for OpenStreetMap's.
const USUAL_STREETS: &str = "trunk primary secondary tertiary unclassified residential living_street service pedestrian \
                             track road footway path cycleway steps bridleway busway";
const NOT_CUSTOMERS: &str = "no garage garages carport shed roof greenhouse ruins construction";
/// The keys of lines that are something else.
pub(crate) const OTHER_LINES: [&str; 6] = ["waterway", "railway", "boundary", "barrier", "power", "aerialway"];
/// A line with one of these keys and no `highway` is an outline or a route.
pub(crate) const OTHER_OUTLINES: [&str; 7] =
    ["building", "natural", "landuse", "leisure", "amenity", "route", "aeroway"];
/// The keys of points that are something else, unless they are buildings too.
pub(crate) const OTHER_POINTS: [&str; 10] =
    ["amenity", "natural", "barrier", "railway", "power", "entrance", "shop", "man_made", "public_transport", "place"];
/// Where exports keep an element's id, or its kind.
pub(crate) const ID_KEYS: [&str; 6] = ["@id", "osm_id", "osm_way_id", "osmid", "element", "element_type"];

/// Whether a name is an element's id, such as `way/123`.
pub(crate) fn is_osm_id(name: &str) -> bool {
    name.split_once('/').is_some_and(|(kind, _)| matches!(kind, "node" | "way" | "relation"))
}

pub(crate) fn is_highway_value(value: &str) -> bool {
    listed_values(value)
        .any(|kind| is_among(kind.trim_end_matches("_link"), USUAL_STREETS) || is_among(kind, NOT_STREETS))
}

/// Whether cable may be laid along a way. A filter that lists kinds of highway may also list the excluded ones.
///
/// An edge that was merged from several ways is no street if one of them is none.
pub(crate) fn is_street(highway: &str, area: &str, filters: &[StreetFilter]) -> bool {
    let is_allowed = |kind| !is_among(kind, NOT_STREETS) || filters.iter().any(|filter| filter.lists("highway", kind));
    !highway.is_empty() && area != "yes" && listed_values(highway).all(is_allowed)
}

/// The level of a line, by its tags `layer`, `bridge` and `tunnel`.
pub(crate) fn layer<'t>(tag: impl Fn(&str) -> &'t str) -> i8 {
    let is = |key| matches!(tag(key), "viaduct" | "aqueduct") || yes_or_no(tag(key)) == Some(true);
    // In a drawing, `layer` is something else, and mostly no small number.
    let stated = tag("layer").trim_end_matches(".0").parse().ok().filter(|layer| (-5..=5).contains(layer));
    stated.filter(|&layer| layer != 0).unwrap_or_else(|| i8::from(is("bridge")) - i8::from(is("tunnel")))
}

pub(crate) fn is_customer(building: &str) -> bool {
    !building.is_empty() && !is_among(building, NOT_CUSTOMERS)
}
