//! What a WKT says of a horizontal system, in terms that are the same for Esri's dialect, GDAL's and version 2.

use super::tree::Element;

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const LOCAL: &[&str] = &["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

/// Kinds of projection. Each goes by the first entry all of whose words are in its name.
const METHODS: [(&[&str], &str); 20] = [
    (&["auxiliary"], WEB),
    (&["pseudo", "mercator"], WEB),
    (&["transverse", "south"], SOUTH_ORIENTED),
    (&["transverse", "zoned"], "zoned"),
    (&["transverse"], TRANSVERSE),
    (&["gauss", "kr"], TRANSVERSE),
    (&["lambert", "west"], "westward conic"),
    (&["lambert", "conformal"], "conic"),
    (&["krovak", "modified"], "modified krovak"),
    (&["krovak"], KROVAK),
    (&["double", "stereo"], "oblique stereographic"),
    (&["oblique", "stereo"], "oblique stereographic"),
    (&["skew"], "oblique mercator"),
    (&["oblique", "mercator"], "oblique mercator"),
    (&["swiss"], "oblique mercator"),
    (&["mercator"], "mercator"),
    (&["cassini"], "cassini"),
    (&["polyconic"], "polyconic"),
    (&["albers"], "albers"),
    (&["azimuthal", "area"], "azimuthal equal area"),
];
pub(super) const WEB: &str = "web mercator";
pub(super) const KROVAK: &str = "krovak";
const TRANSVERSE: &str = "transverse mercator";
const SOUTH_ORIENTED: &str = "south-oriented mercator";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Geographic,
    Projected,
    Local,
}

/// What a parameter measures. The dialects agree on no more than this, as they differ in the names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quantity {
    Easting,
    Northing,
    Longitude,
    Latitude,
    Scale,
    Angle,
}

pub(super) struct Description<'a> {
    pub(super) kind: Kind,
    /// The text of the horizontal part.
    pub(super) source: &'a str,
    pub(super) name: &'a str,
    pub(super) code: Option<u32>,
    /// Those of the datum and of the geographic system.
    pub(super) datum_names: [&'a str; 2],
    /// The semi-major axis in metres, and the inverse flattening.
    pub(super) ellipsoid: [f64; 2],
    /// In degrees east of Greenwich.
    pub(super) meridian: f64,
    /// The metres or the degrees in a unit of the coordinates.
    pub(super) unit: f64,
    pub(super) method: String,
    /// In metres and degrees, without those that have their default.
    parameters: Vec<(Quantity, f64)>,
    /// PROJ's letters for axes that run south or west.
    pub(super) axes: Option<&'static str>,
    /// The shift to WGS 84 that the text states, as PROJ takes it.
    pub(super) shift: Option<String>,
    /// The PROJ string that GDAL adds where WKT has no words.
    pub(super) extension: Option<&'a str>,
}

impl<'a> Description<'a> {
    pub(super) fn of(text: &'a str) -> Option<Self> {
        let elements = Element::parse(text)?;
        let whole = elements.first().map(|first| first.child(&["SOURCECRS"]).unwrap_or(first))?;
        let kinds = [(PROJECTED, Kind::Projected), (LOCAL, Kind::Local), (GEOGRAPHIC, Kind::Geographic)];
        let (system, kind) = kinds.into_iter().find_map(|(keywords, kind)| Some((whole.find(keywords)?, kind)))?;
        if kind == Kind::Geographic && system.child(&["CS"]).is_some_and(|cs| cs.text(0) != "ellipsoidal") {
            return None;
        }
        let base = system.find(GEOGRAPHIC).unwrap_or(system);
        let datum = base.child(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"]);
        let ellipsoid = base.find(&["SPHEROID", "ELLIPSOID"]).and_then(|ellipsoid| {
            Some([ellipsoid.number(1)? * unit_of(ellipsoid).unwrap_or(1.0), ellipsoid.number(2)?])
        });
        let degrees = unit_of(base).map_or(1.0, f64::to_degrees);
        let meridian = base.child(&["PRIMEM", "PRIMEMERIDIAN"]).and_then(|meridian| match meridian.text(0) {
            // Programs disagree on whether this one is in grads.
            "Paris" => Some(2.337_229_17),
            _ => Some(meridian.number(1)? * unit_of(meridian).map_or(1.0, f64::to_degrees)),
        });
        let authority = system.child(&["AUTHORITY", "ID"]).filter(|id| id.text(0).eq_ignore_ascii_case("EPSG"));
        let mut description = Self {
            kind,
            source: system.source,
            name: system.text(0),
            code: authority.and_then(|id| id.text(1).parse().ok()),
            datum_names: [datum.map_or("", |datum| datum.text(0)), base.text(0)],
            ellipsoid: ellipsoid.unwrap_or_default(),
            meridian: meridian.unwrap_or(0.0),
            unit: if kind == Kind::Geographic { degrees } else { unit_of(system).unwrap_or(f64::NAN) },
            method: String::new(),
            parameters: Vec::new(),
            axes: None,
            shift: base.find(&["TOWGS84"]).and_then(shift_of),
            extension: system.child(&["EXTENSION"]).filter(|it| it.text(0) == "PROJ4").map(|it| it.text(1)),
        };
        if kind == Kind::Projected {
            description.add_projection(system, degrees);
        }
        Some(description)
    }

    fn add_projection(&mut self, system: &Element<'a>, degrees: f64) {
        let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
        let name = letters(conversion.child(&["PROJECTION", "METHOD"]).map_or("", |method| method.text(0)));
        let known = METHODS.iter().find(|(words, _)| words.iter().all(|word| name.contains(word)));
        self.method = known.map_or(name, |(_, method)| (*method).to_owned());
        let mut is_turned = None;
        for parameter in conversion.children.iter().filter(|child| child.is(&["PARAMETER"])) {
            let (name, Some(value), own) = (letters(parameter.text(0)), parameter.number(1), unit_of(parameter)) else {
                continue;
            };
            let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
            let (length, angle) = (value * own.unwrap_or(self.unit), value * own.map_or(degrees, f64::to_degrees));
            self.parameters.push(match () {
                // Esri turns Krovak's axes by three more parameters.
                () if self.method == KROVAK && has(&["xscale", "yscale", "rotation"]) => {
                    is_turned = is_turned.or(has(&["rotation"]).then_some(value != 0.0));
                    continue;
                }
                () if self.method == TRANSVERSE && has(&["scale"]) && value == -1.0 => {
                    self.method = SOUTH_ORIENTED.into();
                    continue;
                }
                () if has(&["scale"]) => (Quantity::Scale, value - 1.0),
                () if has(&["easting"]) => (Quantity::Easting, length),
                () if has(&["northing"]) => (Quantity::Northing, length),
                () if has(&["azimuth", "angle", "rotation", "colatitude"]) => {
                    (Quantity::Angle, angle.rem_euclid(360.0))
                }
                () if has(&["longitude", "meridian"]) => (Quantity::Longitude, angle.rem_euclid(360.0)),
                () => (Quantity::Latitude, angle),
            });
        }
        self.parameters.retain(|parameter| parameter.1 != 0.0);
        let axes = system.children.iter().filter(|child| child.is(&["AXIS"]));
        let directions: Vec<String> = axes.map(|axis| letters(axis.text(1))).take(2).collect();
        self.axes = match () {
            () if directions == ["south", "west"] || is_turned == Some(false) => Some("swu"),
            () if directions == ["west", "south"] || self.method == SOUTH_ORIENTED => Some("wsu"),
            () => None,
        };
        if self.method == "mercator" && self.ellipsoid == [6_378_137.0, 0.0] && self.parameters.is_empty() {
            self.method = WEB.into();
        }
    }

    pub(super) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        let ([a, flat], [other_a, other_flat]) = (self.ellipsoid, other.ellipsoid);
        (a - other_a).abs() < 0.01 && (flat - other_flat).abs() < 1e-4 && (self.meridian - other.meridian).abs() < 1e-6
    }

    /// Whether the two give a place the same coordinates, should their datums be the same.
    pub(super) fn has_numbers_of(&self, other: &Self) -> bool {
        let is_in = |all: &[(Quantity, f64)], &(quantity, value): &(Quantity, f64)| {
            let slack = match quantity {
                Quantity::Easting | Quantity::Northing => 0.02,
                Quantity::Scale => 2e-8,
                _ => 1e-6,
            };
            all.iter().any(|own| own.0 == quantity && (own.1 - value).abs() < slack)
        };
        (self.kind, &self.method, self.axes) == (other.kind, &other.method, other.axes)
            && self.has_ellipsoid_of(other)
            && (self.unit / other.unit - 1.0).abs() < 1e-8
            && self.parameters.iter().all(|parameter| is_in(&other.parameters, parameter))
            && other.parameters.iter().all(|parameter| is_in(&self.parameters, parameter))
    }
}

/// In metres or radians. Version 2 may give it for each axis.
fn unit_of(element: &Element<'_>) -> Option<f64> {
    let unit = element.child(UNITS).or_else(|| element.child(&["AXIS"])?.child(UNITS))?;
    unit.number(1).filter(|&size| size.is_normal() && size > 0.0)
}

/// Seven zeros are what some programs write when they know nothing.
fn shift_of(element: &Element<'_>) -> Option<String> {
    let values: Vec<f64> = (0..7).map(|at| element.number(at).unwrap_or(0.0)).collect();
    values.iter().any(|&value| value != 0.0).then(|| values.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
}

fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}
