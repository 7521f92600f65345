//! Part of the API: a program that is built on clap can take these enums as the values of its own flags.

use clap::builder::PossibleValue;

use crate::exchange::{DecimalMark, Distances, MatrixLabels, NetworkFormat, Sites, Snap};
use crate::fortran::{Blanks, Encoding, Floats, Framing, Padding};
use crate::report::PictureFormat;
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::Columns;

macro_rules! value_enums {
    ($($name:ty),+) => {$(
        impl clap::ValueEnum for $name {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(PossibleValue::new(self.name()).aliases(self.words().split(' ').skip(1)))
            }
        }
    )+};
}

value_enums!(Blanks, Columns, Encoding, Floats, Framing, Padding);
value_enums!(DecimalMark, Distances, MatrixLabels, NetworkFormat, PictureFormat, Sites, Snap);
