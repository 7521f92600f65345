//! How to read a location problem, and what to add to it.

use std::path::PathBuf;

use crate::exchange::formats::SitingFormat;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parameters::GivenParameters;
use crate::model::{Decimal, PLAUSIBLE_PLACES, Whole};
use crate::support::keyword::keywords;
use crate::table::csv::number::DecimalMark;

/// How to read a location problem, and what to add to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SitingOptions {
    /// The format, if it is not to be recognised. That of a network goes in `reading`.
    pub format: Option<SitingFormat>,
    /// How to read a network. Its decimal mark also holds for matrices, and its legacy options for PRFCPME.
    pub reading: ReadOptions,
    /// A network's parameters. Any other input takes only NMED, the most sites that may open.
    pub parameters: GivenParameters,
    /// The cost of opening any site, in place of the file's.
    pub fixed_cost: Option<Decimal>,
    /// A file with each site's cost: numbers in order, or a row for each name.
    pub site_costs: Option<PathBuf>,
    /// A file with each client's weight, likewise.
    pub weights: Option<PathBuf>,
    /// The sites that must open. An entry is one name or number, or several with commas between them.
    pub required: Vec<String>,
    /// The sites that must stay closed, likewise.
    pub forbidden: Vec<String>,
    /// Which edges of a matrix hold names, if that is not to be recognised.
    pub labels: Option<MatrixLabels>,
    /// The cells of a matrix that mean "no way", such as `9999`, or `missing` for empty cells, NaN, NA and inf.
    pub unreachable: Vec<String>,
    /// Rounds the numbers of a matrix or a list to this many decimals.
    pub decimals: Option<u32>,
    /// How the distances between points are rounded. The default is `Exact`, and for TSPLIB what its file says.
    pub distances: Option<Distances>,
    /// Obeys the capacities of an OR-Library `cap` file, which are otherwise ignored.
    pub capacities: bool,
}

impl SitingOptions {
    pub(super) fn of_matrix(&self) -> MatrixOptions {
        let (unreachable, decimal_mark) = (self.unreachable.clone(), self.reading.decimal_mark);
        let is_stated = self.format == Some(SitingFormat::Matrix);
        MatrixOptions { unreachable, is_stated, labels: self.labels, decimals: self.decimals, decimal_mark }
    }

    pub(super) fn has_site_costs(&self) -> bool {
        self.fixed_cost.is_some() || self.site_costs.is_some()
    }
}

/// The value of `--unreachable` that stands for every way of writing no number.
pub(super) const ANY_MISSING: &str = "missing";

/// Which edges of a matrix hold names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixLabels {
    /// Every cell is a distance.
    None,
    /// The first column names the clients.
    Rows,
    /// The first row names the sites.
    Columns,
    /// Both do.
    Both,
}

keywords!(MatrixLabels { None => "none", Rows => "rows", Columns => "columns", Both => "both" });

#[derive(Clone, Debug, Default)]
pub(super) struct MatrixOptions {
    /// Whether the user says that the input is a matrix.
    pub(super) is_stated: bool,
    pub(super) labels: Option<MatrixLabels>,
    /// Cells that mean "this site cannot serve this client".
    pub(super) unreachable: Vec<String>,
    pub(super) decimal_mark: Option<DecimalMark>,
    /// Rounds every number to this many places.
    pub(super) decimals: Option<u32>,
}

/// What becomes of the fraction of a distance that is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distances {
    /// It is dropped.
    Floor,
    /// The distance is the nearest whole number.
    Round,
    /// It is kept, to six decimals.
    Exact,
}

keywords!(Distances { Floor => "floor", Round => "round", Exact => "exact" });

impl Distances {
    /// The most decimals that a distance keeps.
    pub(super) fn places(self, options: &SitingOptions) -> u32 {
        if self == Self::Exact { options.decimals.unwrap_or(PLAUSIBLE_PLACES) } else { 0 }
    }

    /// How a distance becomes whole units of `places`.
    pub(super) fn whole(self, places: u32) -> Whole {
        if self == Self::Floor { Whole::Down } else { Whole::Nearest(libm::exp10(places.into())) }
    }
}
