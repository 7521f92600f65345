//! The thesis's tables 4.1-4.11, printed and computed values side by side.

mod compute;
mod printed;
mod render;
mod table;

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::rdwr::{FileKind, FileOptions};
use super::run::run;
use crate::files::{self, Outputs};
use crate::message::{Setting, message};
use crate::model::{Cost, Matrix, Problem};
use crate::{Error, Result};
use printed::{SOURCES, Source, Subject};
pub use table::{Agreement, Cell, Optimum, Row, Table, Value};

/// The numbers of the tables.
pub fn ids() -> impl Iterator<Item = &'static str> {
    SOURCES.iter().map(|source| source.id)
}

/// An input that the thesis does not give.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "its variants are released, and there is only ever one")]
pub enum Data {
    /// For tables 4.1-4.4: the distances between cities, and their decimal places.
    Distances(Matrix<Cost>, u32),
    /// For tables 4.5-4.7. Every demand counts as 1, and each row sets the parameters.
    Network(Problem),
}

/// What [`tables`] computes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TablesOptions {
    /// The tables, such as `"4.10"`. With none, all are taken, and those that cannot be computed are shown in brief.
    pub ids: Vec<String>,
    /// The input of those tables, if the thesis does not give it.
    pub data: Option<Data>,
    /// Finds each row's optimal design too.
    pub optimum: bool,
}

impl TablesOptions {
    /// Whether the tables lack [`Data::Distances`], and not a [`Data::Network`]. An error unless all lack the same.
    pub fn lack_distances(&self) -> Result<bool> {
        let sources = self.sources()?;
        if sources.iter().all(|source| matches!(source.subject, Subject::Cities(_))) {
            Ok(true)
        } else if sources.iter().all(|source| matches!(source.subject, Subject::LostNetwork(_))) {
            Ok(false)
        } else {
            Err(misplaced_data())
        }
    }

    fn sources(&self) -> Result<Vec<&'static Source>> {
        let unknown = |id| Error::invalid(format!("table {id}"), "the tables are 4.1 to 4.11");
        let find = |id: &String| SOURCES.iter().find(|source| source.id == id).ok_or_else(|| unknown(id.clone()));
        if self.ids.is_empty() { Ok(SOURCES.iter().collect()) } else { self.ids.iter().map(find).collect() }
    }
}

fn misplaced_data() -> Error {
    Error::invalid(Setting::DATA, "it is for tables 4.1-4.4 (a distance matrix) or else for 4.5-4.7 (a network)")
}

/// Recomputes tables, and compares them with the print.
///
/// ```
/// use opnet::thesis::tables::{TablesOptions, tables};
///
/// let all = tables(&TablesOptions::default())?;
/// assert_eq!((all.costs_same, all.costs_compared, all.unexpected_differences), (69, 71, 0));
/// assert!(all.text().starts_with("Table 4.8"));
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn tables(options: &TablesOptions) -> Result<Tables> {
    if let Some(data) = &options.data
        && matches!(data, Data::Distances(..)) != options.lack_distances()?
    {
        return Err(misplaced_data());
    }
    let tables = options.sources()?.into_iter().map(|source| compute::table(source, options)).collect::<Result<_>>()?;
    Ok(Tables::new(tables, options.ids.is_empty()))
}

/// Some tables, and the tally of their cells. It serialises as `opnet tables --json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tables {
    /// How many printed costs were recomputed.
    pub costs_compared: usize,
    /// How many of those are the same.
    pub costs_same: usize,
    /// The cells of any kind that differ for a known reason.
    pub known_differences: usize,
    /// Those that differ for none.
    pub unexpected_differences: usize,
    /// The tables, in the order that was asked for.
    pub tables: Vec<Table>,
    /// Whether a table that was not computed gets only a line of text.
    #[serde(skip)]
    is_brief: bool,
}

impl Tables {
    fn new(tables: Vec<Table>, is_brief: bool) -> Self {
        let cells = || tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row.cells);
        let costs = || cells().filter(|cell| ["LSUP", "LINF", "PPMCF", "PFCF", "PP2"].contains(&cell.column.as_str()));
        Self {
            costs_compared: costs().filter(|cell| cell.status != Agreement::NotCompared).count(),
            costs_same: costs().filter(|cell| cell.status == Agreement::Same).count(),
            known_differences: cells().filter(|cell| cell.status == Agreement::KnownDifference).count(),
            unexpected_differences: cells().filter(|cell| cell.status == Agreement::Difference).count(),
            tables,
            is_brief,
        }
    }

    /// Writes the eight files of every row that designs a network, in `table-ID/test-N` below `folder`, and returns
    /// those folders. With [`FileOptions::zero_time`] and the default layout they are the golden outputs.
    pub fn write_files(&self, folder: &Path, options: &FileOptions) -> Result<Vec<PathBuf>> {
        options.protecting([]).write(|outputs| self.stage_files(outputs, folder, options)).map_err(Error::with_flags)
    }

    pub(crate) fn stage_files(
        &self,
        outputs: &mut Outputs,
        folder: &Path,
        options: &FileOptions,
    ) -> Result<Vec<PathBuf>> {
        files::refuse_stream_as_folder(folder)?;
        let mut written = Vec::new();
        for table in &self.tables {
            for (test, problem) in table.rows.iter().filter_map(|row| Some((row.test, row.problem.as_ref()?))) {
                let folder = folder.join(format!("table-{}", table.id)).join(format!("test-{test}"));
                if !written.contains(&folder) {
                    // A run's matrices are too large to keep for every row, so it is made again.
                    run(problem, &Default::default())?.stage_files(
                        outputs,
                        &folder,
                        problem,
                        &FileKind::ALL,
                        options,
                    )?;
                    written.push(folder);
                }
            }
        }
        if written.is_empty() {
            let cause = message![
                "only tables 4.8-4.11, and 4.5-4.7 with ",
                Setting::DATA,
                ", design a network and so have the eight files"
            ];
            return Err(Error::invalid(Setting::OUT, cause));
        }
        Ok(written)
    }
}
