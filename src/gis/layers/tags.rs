//! Which of OpenStreetMap's tags make a street, and which a customer.

use crate::gis::options::StreetFilter;
use crate::table::fields::is_among;

pub(crate) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL";

const NOT_STREETS: &str = "motorway motorway_link proposed construction abandoned platform raceway corridor elevator";
/// By these a column called `highway` is known for OpenStreetMap's.
const USUAL_STREETS: &str = "trunk primary secondary tertiary unclassified residential living_street service pedestrian \
                             track road footway path cycleway steps bridleway busway";
const NOT_CUSTOMERS: &str = "no garage garages carport shed roof greenhouse ruins construction";
/// The keys of lines that are something else.
pub(crate) const OTHER_LINES: [&str; 6] = ["waterway", "railway", "boundary", "barrier", "power", "aerialway"];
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
    is_among(value.trim_end_matches("_link"), USUAL_STREETS) || is_among(value, NOT_STREETS)
}

/// Whether cable may be laid along a way. A filter that lists kinds of highway may also list the excluded ones.
pub(crate) fn is_street(highway: &str, area: &str, filters: &[StreetFilter]) -> bool {
    let is_asked_for = || filters.iter().any(|filter| filter.lists("highway", highway));
    !highway.is_empty() && area != "yes" && (!is_among(highway, NOT_STREETS) || is_asked_for())
}

pub(crate) fn is_customer(building: &str) -> bool {
    !building.is_empty() && !is_among(building, NOT_CUSTOMERS)
}
