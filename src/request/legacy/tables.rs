//! The thesis's tables, printed and computed.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::exchange::{ReadOptions, read_distances, read_problem};
use crate::message::{Notes, Setting};
use crate::request::job::{Context, Job, request};
use crate::request::parts::{LegacySettings, warn_of_no_demand};
use crate::request::settings::{Fields, Guarded, Origin, Visitor};
use crate::support::wording::counted;
use crate::thesis::rdwr;
use crate::thesis::tables::{self, Data, Tables, TablesOptions};
use crate::{Error, Result};

/// Computes the thesis's tables again, beside the printed values: `opnet tables`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TablesRequest {
    /// The tables, from `4.1` to `4.11`. With none, those that cannot be computed are shown in brief.
    pub ids: Vec<String>,
    /// Shows all eleven in full.
    pub all: bool,
    /// A folder for every row's eight files, which are the golden outputs.
    pub out: Option<PathBuf>,
    /// The input that the thesis does not give: a distance matrix for 4.1-4.4, a network for 4.5-4.7.
    pub data: Option<PathBuf>,
    /// Finds each row's optimal design too.
    pub optimum: bool,
    /// The layout and medium of that network, and the layout of those files.
    pub legacy: LegacySettings,
    origin: Origin,
}

request!(TablesRequest => Recomputed);

/// The tables. It serialises as `opnet tables` prints it.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Recomputed {
    /// Printed and computed.
    #[serde(flatten)]
    pub tables: Tables,
    /// The folders that were written.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub written: Vec<String>,
}

impl Fields for TablesRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { ids, all, out, data, optimum, legacy, origin: _ } = self;
        each(
            Setting::IDS,
            &mut Guarded::new(ids, |id| tables::ids().any(|known| id == known), "the tables are 4.1 to 4.11"),
        );
        each(Setting::ALL, all);
        each(Setting::OUT, out);
        each(Setting::DATA, data);
        each(Setting::OPTIMUM, optimum);
        legacy.visit(each);
    }
}

impl Job for TablesRequest {
    type Answer = Recomputed;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        match (self.all, self.data.is_some(), self.ids.is_empty()) {
            (true, _, false) => Err(Error::invalid(Setting::ALL, "it cannot be used with a table's ID")),
            (_, true, true) => Err(Error::invalid(Setting::DATA, "it needs the ID of the table that it is for")),
            _ => Ok(()),
        }
    }

    fn perform(&self, Context { notes, .. }: &Context) -> Result<Recomputed> {
        let files = self.legacy.file_options(true, notes)?;
        let ids = if self.all { tables::ids().map(str::to_owned).collect() } else { self.ids.clone() };
        let mut options = TablesOptions { ids, data: None, optimum: self.optimum };
        options.data = self.data.as_deref().map(|path| read_data(path, &options, &files.reading, notes)).transpose()?;
        let blame = |error: Error| if let Some(path) = &self.data { error.in_file(path) } else { error };
        let tables = tables::tables(&options).map_err(blame)?;

        let mut written = Vec::new();
        if let Some(out) = &self.out {
            let outputs = files.protecting(self.data.as_deref());
            let folders = outputs.write(|outputs| tables.stage_files(outputs, out, &files))?;
            notes.add(format!("the eight files of {} are in {}", counted(folders.len(), "row"), out.display()));
            written.extend(folders.iter().map(|folder| folder.display().to_string()));
        }
        Ok(Recomputed { tables, written })
    }
}

fn read_data(path: &Path, options: &TablesOptions, legacy: &rdwr::ReadOptions, notes: &Notes) -> Result<Data> {
    if options.lack_distances()? {
        return read_distances(path).map(|(distances, places)| Data::Distances(distances, places));
    }
    let mut network = read_problem(path, &ReadOptions { legacy: legacy.clone(), ..Default::default() })?;
    notes.extend(network.take_notes());
    warn_of_no_demand(&network.problem, notes);
    Ok(Data::Network(network.problem))
}
