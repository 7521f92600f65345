//! Positions on a map.

/// A position on a map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Point {
    /// Easting or longitude.
    pub x: f64,
    /// Northing or latitude.
    pub y: f64,
}

impl Point {
    pub(crate) fn distance(self, other: Self) -> f64 {
        let (across, up) = (self.x - other.x, self.y - other.y);
        (across * across + up * up).sqrt()
    }
}

/// Where things are. Pictures and maps use it; no solver does.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Geometry {
    /// Each node's position where it is known; empty if none is.
    pub points: Vec<Option<Point>>,
    /// Whether the points are known to be WGS 84 longitudes and latitudes.
    pub geographic: bool,
}
