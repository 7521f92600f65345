//! Measuring on a map: in a plane, or on the WGS 84 ellipsoid.

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::crs::Reprojection;
use crate::model::{Crs, Point};

/// A projection that changes lengths by more than this share is not measured in.
const MOST_DISTORTION: f64 = 0.01;
const SAMPLE_STREETS: usize = 1000;
const UNITS: [(&str, f64); 4] = [("m", 1.0), ("ft", 0.3048), ("km", 1000.0), ("yd", 0.9144)];

pub(crate) fn is_in_degrees(point: &Point) -> bool {
    point.x.abs() <= 180.0 && point.y.abs() <= 90.0
}

/// The rectangle around some points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) low: Point,
    pub(crate) high: Point,
}

impl Bounds {
    pub(crate) fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self { low: point, high: point }).reduce(|a, b| Self {
            low: Point { x: a.low.x.min(b.low.x), y: a.low.y.min(b.low.y) },
            high: Point { x: a.high.x.max(b.high.x), y: a.high.y.max(b.high.y) },
        })
    }

    pub(crate) fn middle(self) -> Point {
        self.low.towards(self.high, 0.5)
    }

    pub(crate) fn is_in_degrees(self) -> bool {
        is_in_degrees(&self.low) && is_in_degrees(&self.high)
    }

    /// Its point that is nearest to `point`.
    pub(crate) fn nearest(self, point: Point) -> Point {
        Point { x: point.x.max(self.low.x).min(self.high.x), y: point.y.max(self.low.y).min(self.high.y) }
    }
}

impl Point {
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        Self { x: self.x + share * (other.x - self.x), y: self.y + share * (other.y - self.y) }
    }

    pub(crate) fn swapped(self) -> Self {
        Self { x: self.y, y: self.x }
    }
}

pub(crate) struct Earth(Geodesic);

impl Earth {
    pub(crate) fn new() -> Self {
        Self(Geodesic::wgs84())
    }

    pub(crate) fn metres(&self, a: Point, b: Point) -> f64 {
        self.0.inverse(a.y, a.x, b.y, b.x)
    }

    fn eccentricity_squared(&self) -> f64 {
        self.0.flattening() * (2.0 - self.0.flattening())
    }

    /// The radius of curvature across the meridian.
    fn normal(&self, sin_lat: f64) -> f64 {
        self.0.equatorial_radius() / (1.0 - self.eccentricity_squared() * sin_lat * sin_lat).sqrt()
    }

    /// A position in space, where straight distances have no trouble with the poles or the 180th meridian.
    fn in_space(&self, point: Point) -> [f64; 3] {
        let (sin_lat, cos_lat) = libm::sincos(point.y.to_radians());
        let (sin_lon, cos_lon) = libm::sincos(point.x.to_radians());
        let normal = self.normal(sin_lat);
        [normal * cos_lat * cos_lon, normal * cos_lat * sin_lon, normal * (1.0 - self.eccentricity_squared()) * sin_lat]
    }

    /// The metres in a degree of longitude and of latitude.
    fn degree(&self, latitude: f64) -> [f64; 2] {
        let (sin_lat, cos_lat) = libm::sincos(latitude.to_radians());
        let (normal, squared) = (self.normal(sin_lat), self.eccentricity_squared());
        [normal * cos_lat.max(1e-6), normal * (1.0 - squared) / (1.0 - squared * sin_lat * sin_lat)]
            .map(f64::to_radians)
    }
}

/// How the lengths of one map are measured.
pub(crate) enum Ruler {
    /// In the map's own unit, which is so many metres, if that is known.
    Plane(Option<f64>),
    /// In metres, between longitudes and latitudes.
    Degrees(Earth),
    /// In metres, once a projection that distorts them is undone.
    Unprojected(Earth, Box<Reprojection>),
}

impl Ruler {
    /// The ruler for a map that covers `bounds`.
    pub(crate) fn new(crs: &Crs, bounds: Option<Bounds>) -> Self {
        if crs.is_geographic {
            return Self::Degrees(Earth::new());
        }
        let plane = Self::Plane(crs.metres_per_unit);
        let (Some(bounds), Some(unit), Ok(back)) = (bounds, crs.metres_per_unit, Reprojection::new(crs, &Crs::wgs84()))
        else {
            return plane;
        };
        let unprojected = Self::Unprojected(Earth::new(), back.into());
        let scales = [bounds.low, bounds.middle(), bounds.high].map(|point| unprojected.scales(point));
        let is_distorted = scales.as_flattened().iter().any(|scale| (scale / unit - 1.0).abs() > MOST_DISTORTION);
        if is_distorted && scales.as_flattened().iter().all(|scale| scale.is_normal()) { unprojected } else { plane }
    }

    /// The ruler in metres for a plane in another unit, if the lengths that its streets state are in metres, as OSMnx
    /// leaves them when it projects a graph. `streets` gives the two ends and the stated length of each.
    pub(crate) fn for_stated_metres(
        &self,
        crs: &Crs,
        streets: impl Iterator<Item = ([Point; 2], f64)>,
    ) -> Option<Self> {
        let &Self::Plane(Some(unit)) = self else { return None };
        let ratios = streets.map(|([a, b], stated)| stated / a.distance(b)).filter(|ratio| ratio.is_normal());
        let mut ratios: Vec<f64> = ratios.take(SAMPLE_STREETS).collect();
        ratios.sort_by(f64::total_cmp);
        // A street is as long as the straight line between its ends, or somewhat longer.
        let (median, is_likely) = (*ratios.get(ratios.len() / 2)?, |ratio| (0.98..2.0).contains(&ratio));
        let back = (is_likely(median / unit) && !is_likely(median)).then(|| Reprojection::new(crs, &Crs::wgs84()))?;
        Some(Self::Unprojected(Earth::new(), back.ok()?.into()))
    }

    /// Not a number where a projection cannot be undone.
    pub(crate) fn length(&self, a: Point, b: Point) -> f64 {
        match self {
            Self::Plane(_) => a.distance(b),
            Self::Degrees(earth) => earth.metres(a, b),
            Self::Unprojected(earth, back) => {
                back.apply(a).zip(back.apply(b)).map_or(f64::NAN, |(a, b)| earth.metres(a, b))
            }
        }
    }

    /// The length of a unit of x and of y, near `point`.
    pub(crate) fn scales(&self, point: Point) -> [f64; 2] {
        const STEP: f64 = 10.0;
        match self {
            Self::Plane(_) => [1.0; 2],
            Self::Degrees(earth) => earth.degree(point.y),
            Self::Unprojected(..) => [Point { x: point.x + STEP, ..point }, Point { y: point.y + STEP, ..point }]
                .map(|beside| self.length(point, beside) / STEP),
        }
    }

    /// `point` with the longitude that is nearest to that of `near`, which differs across the 180th meridian.
    pub(crate) fn beside(&self, point: Point, near: Point) -> Point {
        match self {
            Self::Degrees(_) if (point.x - near.x).abs() > 180.0 => {
                Point { x: point.x - 360_f64.copysign(point.x - near.x), ..point }
            }
            _ => point,
        }
    }

    /// The point at a `share` of the way from `a` to `b`.
    pub(in crate::gis) fn between(&self, a: Point, b: Point, share: f64) -> Point {
        let Point { x, y } = self.beside(a.towards(self.beside(b, a), share), Point::default());
        // Further digits would only swell the files that are written.
        Point { x: (x * 1e10).round() / 1e10, y: (y * 1e10).round() / 1e10 }
    }

    pub(in crate::gis) fn in_space(&self, point: Point) -> [f64; 3] {
        if let Self::Degrees(earth) = self { earth.in_space(point) } else { [point.x, point.y, 0.0] }
    }

    /// So many metres in the unit of length. A unit that is not known is taken for a metre.
    pub(crate) fn metres(&self, metres: f64) -> f64 {
        if let Self::Plane(Some(unit)) = self { metres / unit } else { metres }
    }

    /// The symbol of the unit of length, if that is known.
    pub(crate) fn unit(&self) -> Option<&'static str> {
        let Self::Plane(metres) = self else { return Some("m") };
        UNITS
            .iter()
            .find(|(_, known)| metres.is_some_and(|metres| (metres / known - 1.0).abs() < 1e-4))
            .map(|unit| unit.0)
    }

    /// A length for a message.
    pub(crate) fn show(&self, length: f64) -> String {
        format!("{length:.2} {}", self.unit().unwrap_or("units"))
    }
}
