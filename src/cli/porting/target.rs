//! The flags that say what `convert` writes.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::legacy::{self, note};
use crate::fortran::{Encoding, Framing, Medium, Padding, Records};
use crate::rdwr::WriteOptions;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Target {
    /// One of the eight files, in the layout and on the medium of the --to-… options
    #[value(name = "problem", alias = "fortran", alias = "legacy")]
    Fortran,
    /// One of the eight files, or a whole network, with nothing left out
    Json,
    /// An arc list, with its node table beside it as NAME.nodes.csv
    Csv,
    /// A map, for a network with coordinates
    #[value(name = "geojson")]
    GeoJson,
    /// The network's Steiner tree problem
    #[value(alias = "gr")]
    Stp,
    /// The exact model that `opnet design` solves
    Mps,
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Output")]
pub(super) struct TargetArgs {
    /// The format to write [default: by the output's extension, or else problem]
    #[arg(long, ignore_case = true, value_name = "FORMAT")]
    to: Option<Target>,
    /// The FORMATs to write: default (8I10), wide (4I20), free, or a layout file
    #[arg(long, value_name = "NAME|FILE")]
    to_layout: Option<PathBuf>,
    /// utf-8, utf-8-bom, utf-16le, utf-16be, latin-1, or ebcdic-037, -500, -1047 or -275 [default: utf-8]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "NAME")]
    to_encoding: Option<Encoding>,
    /// lf, crlf, cr, nel, fb[:LENGTH], v, vb[:BLOCK], vbs[:BLOCK], rdw, unformatted, unformatted-be or
    /// unformatted-ibm [default: lf, or fb:80 for EBCDIC]
    #[arg(long, value_name = "KIND")]
    to_records: Option<Records>,
    /// Begin each record with an ASA carriage-control character
    #[arg(long)]
    to_carriage_control: bool,
    /// Fill the file to a multiple of 128 bytes
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "ctrl-z|nul")]
    to_padding: Option<Padding>,
    /// Write the input's title cards even if the layout has none
    #[arg(long)]
    keep_titles: bool,
}

impl TargetArgs {
    /// The format to write to the file `output`, or to a folder.
    pub(super) fn target(&self, output: Option<&Path>) -> Result<Target> {
        let by_extension = || Target::from_str(output?.extension()?.to_str()?, true).ok();
        let target = self.to.or_else(by_extension).unwrap_or(Target::Fortran);
        if target != Target::Fortran && *self != (Self { to: self.to, ..Self::default() }) {
            let cause = "--keep-titles and the --to-… options describe Fortran files, and the output is another format";
            return Err(Error::invalid("--to", cause));
        }
        Ok(target)
    }

    pub(super) fn write_options(&self) -> Result<WriteOptions> {
        let is_ibm = self.to_records.is_some_and(|records| records.framing == Framing::UnformattedIbm);
        let encoding = self.to_encoding.unwrap_or(if is_ibm { Encoding::Ebcdic037 } else { Encoding::Utf8 });
        let usual = if encoding.is_ebcdic() { Framing::Fb } else { Framing::Lf };
        let records = self.to_records.unwrap_or(usual.into());
        Ok(WriteOptions {
            layout: self.to_layout.as_deref().map(legacy::layout).transpose()?.unwrap_or_default(),
            medium: Medium { encoding, records, carriage_control: self.to_carriage_control, padding: self.to_padding },
            keep_titles: self.keep_titles,
            notify: Some(note),
        })
    }

    /// The layout file, which no output may replace.
    pub(super) fn inputs(&self) -> Option<PathBuf> {
        self.to_layout.clone().filter(|name| legacy::builtin(name).is_none())
    }
}
