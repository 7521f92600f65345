//! The library's enums as the values of flags, with their help.

use clap::builder::PossibleValue;

use crate::exchange::{DecimalMark, Distances, MatrixLabels, NetworkFormat, Sites, Snap};
use crate::fortran::{Blanks, Encoding, Floats, Framing, Padding};
use crate::report::PictureFormat;
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::Columns;

fn possible_value(value: impl Keyword) -> PossibleValue {
    PossibleValue::new(value.name()).aliases(value.words().split(' ').skip(1))
}

macro_rules! choices {
    ($name:ty $({ $($variant:ident => $help:literal),+ $(,)? })?) => {
        impl clap::ValueEnum for $name {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(possible_value(*self)$(.help(match self { $(Self::$variant => $help),+ }))?)
            }
        }
    };
}

choices!(Blanks);
choices!(Columns);
choices!(Encoding);
choices!(Floats);
choices!(Framing);
choices!(Padding);
choices!(NetworkFormat {
    Problem => "The thesis's PROBLEM file, in any layout and on any medium",
    Json => "The JSON that `opnet convert` writes",
    Csv => "An arc list and a node table, or shapes as WKT; also in a workbook",
    GeoJson => "Lines, points and polygons",
    Stp => "A Steiner tree problem from SteinLib or PACE",
    Osm => "An OpenStreetMap extract, as PBF or XML",
    Shapefile => "A shapefile, or a zip archive of them",
    GeoPackage => "A GeoPackage",
    GraphMl => "A graph as OSMnx saves it",
});
choices!(Sites { Any => "All that are not forbidden", Listed => "Those that are marked as sites, or have a site cost" });
choices!(Snap {
    Edge => "At the nearest point of the nearest street",
    Vertex => "At the nearest vertex; lines then join only at shared vertices",
});
choices!(Distances { Floor => "Down to a whole number", Round => "To the nearest whole number", Exact => "To six decimals" });
choices!(DecimalMark {
    Point => "1.234 is a little more than one, and 1,234 more than a thousand",
    Comma => "1,234 is a little more than one, and 1.234 more than a thousand",
});
choices!(MatrixLabels {
    None => "Every cell is a distance",
    Rows => "The first column names the clients",
    Columns => "The first row names the sites",
    Both => "Both do",
});
choices!(PictureFormat {
    Svg => "A picture with a legend",
    Html => "A self-contained report to pan, zoom and hover over",
});
