//! `opnet tables`: the thesis's tables, printed and computed.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Outcome;
use crate::cli::args::LegacyArgs;
use crate::cli::print;
use crate::exchange::{ReadOptions, read_distances, read_problem};
use crate::support::wording::counted;
use crate::thesis::rdwr;
use crate::thesis::tables::{self, Data, Tables, TablesOptions};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  opnet tables
  opnet tables 4.10 4.11 --optimum
  opnet tables --out golden
  opnet tables --format markdown > tables.md
  opnet tables 4.2 --data cities.csv

The exit status is 1 if a computed value differs from the print for no known reason.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The tables, from 4.1 to 4.11 [default: those that can be computed, and a line for each of the others]
    #[arg(value_name = "ID", value_parser = find_table)]
    ids: Vec<String>,
    /// Show all eleven in full, with the printed values of those that cannot be computed
    #[arg(long, conflicts_with = "ids")]
    all: bool,
    /// Write every row's eight files, with TIME 0, as DIR/table-ID/test-N: the golden outputs
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The input that the thesis does not give: a distance matrix for 4.1-4.4, a network for 4.5-4.7
    #[arg(long, value_name = "FILE", requires = "ids")]
    data: Option<PathBuf>,
    /// Add a column with each row's optimal cost, from `opnet design`
    #[arg(long)]
    optimum: bool,
    /// How to show the tables
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Style,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    legacy: LegacyArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Style {
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    tables: &'a Tables,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    written: Vec<String>,
}

fn find_table(id: &str) -> std::result::Result<String, &'static str> {
    tables::ids().find(|&known| known == id).map(str::to_owned).ok_or("the tables are 4.1 to 4.11")
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (tables, written) = args.compute()?;
    match if args.json { Style::Json } else { args.format } {
        Style::Text => print::text(&tables.text())?,
        Style::Markdown => print::text(&tables.markdown())?,
        Style::Csv => print::text(&tables.csv()?)?,
        Style::Json => print::json(&Report { tables: &tables, written })?,
    }
    Ok(Outcome::done_if(tables.unexpected_differences == 0))
}

impl Args {
    /// The tables, and the folders that were written.
    pub(crate) fn compute(&self) -> Result<(Tables, Vec<String>)> {
        let files = self.legacy.file_options(true, false)?;
        let ids = if self.all { tables::ids().map(str::to_owned).collect() } else { self.ids.clone() };
        let mut options = TablesOptions { ids, data: None, optimum: self.optimum };
        options.data = self.data.as_deref().map(|path| read_data(path, &options, &files.reading)).transpose()?;
        let blame = |error: Error| if let Some(path) = &self.data { error.in_file(path) } else { error };
        let tables = tables::tables(&options).map_err(blame)?;

        let mut written = Vec::new();
        if let Some(out) = &self.out {
            let folders =
                files.protecting(self.data.as_deref()).write(|outputs| tables.stage_files(outputs, out, &files))?;
            print::note(&format!("the eight files of {} are in {}", counted(folders.len(), "row"), out.display()));
            written.extend(folders.iter().map(|folder| folder.display().to_string()));
        }
        Ok((tables, written))
    }
}

fn read_data(path: &Path, options: &TablesOptions, legacy: &rdwr::ReadOptions) -> Result<Data> {
    if options.lack_distances()? {
        return read_distances(path).map(|(distances, places)| Data::Distances(distances, places));
    }
    let network = read_problem(path, &ReadOptions { legacy: legacy.clone(), ..Default::default() })?;
    print::notes(&network.notes);
    print::warn_of_no_demand(&network.problem);
    Ok(Data::Network(network.problem))
}
