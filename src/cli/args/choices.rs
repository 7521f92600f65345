//! The library's enums as the values of flags, with their help.

use clap::builder::PossibleValue;

use crate::exchange::{DecimalMark, MatrixLabels, NetworkFormat};
use crate::fortran::{Blanks, Encoding, Floats, Framing, Padding};
use crate::keyword::Keyword;
use crate::report::PictureFormat;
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
    Csv => "An arc list and a node table",
    GeoJson => "LineStrings and Points, in longitude and latitude",
    Stp => "A Steiner tree problem from SteinLib or PACE",
});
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
