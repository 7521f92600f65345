//! The flags that say how a map becomes a network.

use super::parse_amount;
use crate::exchange::{MapOptions, Snap, StreetFilter};
use crate::model::Decimal;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Maps")]
pub(super) struct MapArgs {
    /// Take only the lines with one of these values as streets, or with KEY!=A,B only the others; may be repeated
    #[arg(long = "where", value_name = "KEY=A,B")]
    filters: Vec<StreetFilter>,
    /// Join the end of a line to any other line this near [default: 1 cm]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = parse_amount)]
    join_within: Option<Decimal>,
    /// Leave out, and list, the customers that are farther than this from every street
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = parse_amount)]
    max_drop: Option<Decimal>,
    /// Where points join the streets [default: edge]
    #[arg(long, value_name = "PLACE", ignore_case = true)]
    snap: Option<Snap>,
    /// Join the points to the largest connected piece of the streets only
    #[arg(long)]
    pub(super) skip_islands: bool,
    /// The streets' coordinate system: EPSG:CODE, a PROJ string, or `local` for a plan [default: what the file says]
    #[arg(long, value_name = "SYSTEM")]
    crs: Option<String>,
}

impl MapArgs {
    pub(super) fn options(&self) -> MapOptions {
        let Self { filters, join_within, max_drop, snap, crs, .. } = self.clone();
        MapOptions { crs, filters, join_within, max_drop, snap }
    }
}
