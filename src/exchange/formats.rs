//! The formats that are read and written, by what they hold.

use std::path::Path;

use crate::support::keyword::{Keyword, keywords};

/// A way of storing a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum NetworkFormat {
    /// The thesis's PROBLEM file, in any layout and on any medium.
    Problem,
    /// The JSON that `opnet convert` writes.
    Json,
    /// An arc list and a node table, or a table of shapes as WKT; also as sheets of a workbook.
    Csv,
    /// Lines, points and polygons, also one feature a line.
    GeoJson,
    /// A Steiner tree problem from SteinLib or PACE.
    Stp,
    /// An OpenStreetMap extract, as PBF or XML. It is only read, like the formats below.
    Osm,
    /// A shapefile, or a zip archive of them.
    Shapefile,
    /// A GeoPackage.
    GeoPackage,
    /// A graph as OSMnx saves it.
    GraphMl,
    /// KML, also zipped as KMZ.
    Kml,
}

keywords!(NetworkFormat {
    Problem => "problem legacy fortran",
    Json => "json",
    Csv => "csv",
    GeoJson => "geojson",
    Stp => "stp gr",
    Osm => "osm pbf",
    Shapefile => "shapefile shp",
    GeoPackage => "geopackage gpkg",
    GraphMl => "graphml",
    Kml => "kml kmz",
});

impl NetworkFormat {
    /// The format that a file's extension stands for, if any.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        // The other words for a PROBLEM file are no extensions.
        Self::from_word(extension)
            .filter(|&format| format != Self::Problem || extension.eq_ignore_ascii_case("problem"))
    }
}

/// A way of storing a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DesignFormat {
    /// All of it, with its parameters, its bound and the fingerprint of its problem.
    Json,
    /// A row for each concentrator and link.
    Csv,
    /// A LineString for each link, and a Point for each concentrator and the centre.
    GeoJson,
    /// The thesis's file, which has the trees but not their flows. It is in the wide layout if a cost needs that.
    Prsolut,
    /// Layers of links, concentrators, customers, drops and trenches. It needs the feature `maps`.
    GeoPackage,
    /// The same layers for Google Earth. It needs that feature too, and is not read back.
    Kml,
    /// The bill, with sheets for the summary, the quantities, the concentrators and the customers. Likewise.
    Workbook,
}

impl DesignFormat {
    pub(crate) fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "xlsx" => return Some(Self::Workbook),
            "kml" => return Some(Self::Kml),
            _ => {}
        }
        match NetworkFormat::from_extension(path)? {
            NetworkFormat::Json => Some(Self::Json),
            NetworkFormat::Csv => Some(Self::Csv),
            NetworkFormat::GeoJson => Some(Self::GeoJson),
            NetworkFormat::GeoPackage => Some(Self::GeoPackage),
            _ => None,
        }
    }
}

/// A way of storing a location problem, other than as a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SitingFormat {
    /// The thesis's file, on any medium.
    Prfcpme,
    /// OR-Library's p-median graph.
    Pmed,
    /// OR-Library's warehouse location. Its capacities count only on request.
    Cap,
    /// UflLib's simple format.
    UflLib,
    /// A row for each client and a column for each site, plain or CSV.
    Matrix,
    /// A row for each pair of a client and a site.
    Pairs,
    /// A table or a layer of points, at straight-line or geodesic distances.
    Points,
    /// TSPLIB's points.
    Tsplib,
}

keywords!(SitingFormat {
    Prfcpme => "prfcpme",
    Pmed => "pmed",
    Cap => "cap orlib",
    UflLib => "ufllib simple ufl",
    Matrix => "matrix",
    Pairs => "pairs",
    Points => "points",
    Tsplib => "tsplib tsp",
});
