//! The variables that an old program reads from a data set.

use std::path::Path;

use super::rows::ReadTable;
use crate::files::Input;
use crate::fortran::container::Opened;
use crate::fortran::{Harvest, Program};
use crate::message::Setting;
use crate::port::open::open;
use crate::support::wording::{quoted, sample};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// The variables that a program has read. Reals are exact decimals.
pub struct Extraction {
    pub(super) harvest: Harvest,
    /// The texts of the harvest's notes.
    pub(super) notes: Vec<String>,
    /// Whether the variables have been chosen, so that a table can give each a column.
    pub(super) is_selected: bool,
}

/// Runs an old program on a file, or on standard input for `-`.
///
/// `options` say what the file's content does not. Their layout, READ statements and bindings describe the eight files,
/// and have no part in this. The file is never held in memory.
///
/// ```
/// use opnet::fortran::Program;
///
/// let program = Program::load("examples/matrix/read.f".as_ref())?;
/// let mut matrix = opnet::exchange::extract("examples/matrix/truss.rsa".as_ref(), &program, &Default::default())?;
/// matrix.select(&["nrow", "ncol"])?;
///
/// let mut table = Vec::new();
/// matrix.write_csv(&mut table)?;
/// assert_eq!(table, b"NROW,NCOL\n6,6\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn extract(path: &Path, program: &Program, options: &ReadOptions) -> Result<Extraction> {
    extract_by(path, options, |deck| program.run(deck, options.habits(), false))
}

pub(super) fn extract_by(
    path: &Path,
    options: &ReadOptions,
    run: impl FnOnce(&Opened) -> Result<Harvest>,
) -> Result<Extraction> {
    let opened = open(path, Input::open(path)?, options)?;
    let mut harvest = run(&opened).map_err(|error| options.for_caller(error))?;
    options.tell(harvest.notes.clone());
    harvest.notes.splice(..0, opened.notes);
    let notes = harvest.notes.iter().map(ToString::to_string).collect();
    Ok(Extraction { harvest, notes, is_selected: false })
}

impl Extraction {
    /// The variables' names, in capitals.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.harvest.variables.iter().map(|variable| variable.name.as_str())
    }

    /// One for each READ statement that has read anything, in the order of first use. There are none unless the
    /// program's options ask for [`rows`](crate::fortran::ProgramOptions::rows).
    pub fn tables(&self) -> impl Iterator<Item = ReadTable<'_>> {
        let tables = self.harvest.tables.as_deref().unwrap_or_default();
        (1..).zip(tables).map(|(number, table)| ReadTable { table, number, digits: tables.len().ilog10() as usize + 1 })
    }

    pub(crate) fn has_rows(&self) -> bool {
        self.harvest.tables.is_some()
    }

    /// Those that hold reals, whose infinities and NaNs are words in JSON.
    #[cfg(feature = "python")]
    pub(crate) fn names_of_reals(&self) -> impl Iterator<Item = &str> {
        let reals = self.harvest.variables.iter().filter(|it| it.is_real());
        reals.map(|variable| variable.name.as_str())
    }

    /// Whatever was assumed or left unread.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Keeps only these variables, in this order, and only their columns of any rows.
    pub fn select(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        let names: Vec<String> = names.iter().map(|name| name.as_ref().trim().to_uppercase()).collect();
        let mut order = Vec::new();
        for name in &names {
            let mut columns = self.harvest.tables.iter().flatten().flat_map(|table| &table.columns);
            match self.names().position(|known| known == name) {
                None if !columns.any(|column| column.name.to_uppercase() == *name) => {
                    let columns = self.harvest.tables.iter().flatten().flat_map(|table| &table.columns);
                    let columns = columns.map(|column| column.name.as_str()).filter(|_| self.names().next().is_none());
                    let known = sample(self.names().chain(columns));
                    let cause = format!("nothing is read into {}; the variables are {known}", quoted(name));
                    return Err(Error::invalid(Setting::ONLY, cause));
                }
                position => order.extend(position),
            }
        }
        if let Some(tables) = &mut self.harvest.tables {
            tables
                .iter_mut()
                .for_each(|table| table.columns.retain(|column| names.contains(&column.name.to_uppercase())));
            tables.retain(|table| !table.columns.is_empty());
        }
        let mut all: Vec<_> = std::mem::take(&mut self.harvest.variables).into_iter().map(Some).collect();
        self.harvest.variables = order.into_iter().filter_map(|index| all[index].take()).collect();
        self.is_selected = true;
        Ok(())
    }
}

impl std::fmt::Debug for Extraction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Extraction").field("names", &self.names().collect::<Vec<_>>()).finish_non_exhaustive()
    }
}
