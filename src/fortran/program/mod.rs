//! A Fortran machine, which runs an old program to read that program's data.
//!
//! `source` makes statements of the files, `parser` parses each, and `resolve` gives their names a meaning and so makes
//! `code` of them. The `machine` runs that in its `storage`, with the `intrinsics` and the files of `units`, taking
//! `shortcuts` where it can. It keeps a `journal`, and `harvest` makes a result of what is left. To `rebuild` a deck, the
//! machine takes its values from a `script`.

mod code;
mod harvest;
mod intrinsics;
mod journal;
mod machine;
mod options;
mod parser;
mod rebuild;
mod resolve;
mod script;
mod shortcuts;
mod source;
mod sourceless;
mod storage;
mod units;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::harvest::{Harvest, Variable};
pub(crate) use self::journal::{Column, Element, Table};
use self::journal::{Trace, Visit};
use self::machine::{Drain, Remains, Task};
pub(crate) use self::options::Habits;
pub use self::options::ProgramOptions;
pub(crate) use self::rebuild::{Order as RebuildOrder, admit as admit_medium, on_tape};
pub(crate) use self::script::Target;
use self::source::{Source, Statement};
use self::units::Units;
use super::container::{self, Opened, Request};
use crate::files::{self, Input, Outputs};
use crate::message::Setting;
use crate::{Error, Result};

/// A Fortran program, or only the declarations and READ statements of one.
///
/// [`extract`](crate::exchange::extract()) runs one on any data set, and
/// [`ReadOptions::reads`](crate::rdwr::ReadOptions::reads) makes a network of what it reads. A statement that cannot be
/// parsed or run is an error only when it is reached.
///
/// ```
/// use opnet::fortran::Program;
///
/// assert!(Program::parse("old.f".as_ref(), "      READ(5,'(2I5)') N, M\n").is_ok());
/// let refusal = Program::parse("old.f".as_ref(), "      N = 1\n").unwrap_err();
/// assert!(refusal.to_string().starts_with("old.f: there is no READ statement"));
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    code: Arc<code::Code>,
    options: ProgramOptions,
    /// The records before the first that is read.
    header: usize,
    /// Whether it has no code, and reads NAMELIST groups by their own text.
    reads_any_group: bool,
}

impl Program {
    /// Reads a source file in fixed or free form, or a folder of them.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(&[path], &ProgramOptions::default())
    }

    /// The same for a program of several files and folders, which is to be run with these options.
    pub fn load_with(paths: &[impl AsRef<Path>], options: &ProgramOptions) -> Result<Self> {
        let paths = source::expand_folders(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        Self::compile(options, |source| {
            paths.iter().map(|(path, is_named)| Ok((path.clone(), *is_named, source.load(path)?))).collect()
        })
    }

    /// Parses the text of a source file. `path` names it in messages.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        Self::parse_with(path, text, &ProgramOptions::default())
    }

    /// The same with options. INCLUDE looks only in the folders that they name.
    pub fn parse_with(path: &Path, text: &str, options: &ProgramOptions) -> Result<Self> {
        Self::compile(options, |source| Ok(vec![(path.to_owned(), true, source.parse(path, text)?)]))
    }

    /// Stands in for a program that is lost. It passes over `header` records, and then reads these names by a FORMAT
    /// until the file ends. Its result is rows alone.
    ///
    /// A name such as `W(4)` is a list. With no names, each field has one of `V1`, `V2` and so on. The FORMAT `*` reads
    /// numbers in free form.
    pub fn of_format(format: &str, names: &[impl AsRef<str>], header: usize, options: &ProgramOptions) -> Result<Self> {
        let layout = sourceless::table::Layout::new(format, &names.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        let options = ProgramOptions { rows: true, ..options.clone() };
        let mut program = Self::parse_with("FORMAT".as_ref(), &layout.source(), &options)?;
        if let Some(code) = Arc::get_mut(&mut program.code) {
            layout.restore(code);
        }
        Ok(Self { header, ..program })
    }

    /// The same for a file of NAMELIST groups. Its result has a table for each group's name, with a row for each group.
    pub fn of_namelists(options: &ProgramOptions) -> Self {
        let code = code::Code { is_made_up: true, ..Default::default() }.into();
        Self { code, options: ProgramOptions { rows: true, ..options.clone() }, header: 0, reads_any_group: true }
    }

    /// `read` gives each file, whether it was named itself, and its statements.
    fn compile(
        options: &ProgramOptions,
        read: impl FnOnce(&mut Source) -> Result<Vec<(PathBuf, bool, Vec<Statement>)>>,
    ) -> Result<Self> {
        let entry = options.entry.as_deref().map(|entry| {
            let parsed = source::condensed(entry).and_then(|entry| parser::designator(&entry));
            parsed.ok_or_else(|| {
                Error::invalid(Setting::ENTRY, "give a routine's name and any arguments, as in INPUT(N=5)")
            })
        });
        let entry = entry.transpose()?;
        // The deepest statement needs more stack than some threads have.
        let code = stacker::grow(16 << 20, || {
            let mut source = Source::new(&options.include, parser::is_statement);
            let (mut units, mut named_files) = (Vec::new(), Vec::new());
            for (path, is_named, statements) in read(&mut source)? {
                // A file of a folder may be there only to be included.
                if is_named || !source.is_included(&path) {
                    units.extend(resolve::units(statements));
                    named_files
                        .extend(source.files.iter().position(|file| is_named && *file == path).map(|file| file as u32));
                }
            }
            let notes = source.notes.into_iter().map(|(origin, note)| (origin, note.into())).collect();
            let mut last_ends = vec![0; source.files.len()];
            for end in units.iter().filter(|unit| unit.has_end).filter_map(|unit| unit.lines.last()) {
                last_ends[end.origin.file as usize] = end.origin.line;
            }
            let code = code::Code { files: source.files, notes, last_ends, ..Default::default() };
            resolve::compile(units, &resolve::Choices { entry, skipped: &options.skip, named_files }, code)
        })?;
        let is_refusal = |step: &code::Step| matches!(step.operation, code::Operation::Refuse(_));
        if code.reads.is_empty() && options.listing.is_none() && !code.steps.iter().any(is_refusal) {
            let cause = "there is no READ statement; in fixed form, a line that begins with C is a comment";
            return Err(source::Origin::default().error(&code.files, cause).into());
        }
        Ok(Self { code: code.into(), options: options.clone(), header: 0, reads_any_group: false })
    }

    /// Those that it reads, but for the deck.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.code
            .files
            .iter()
            .filter(|_| !self.code.is_made_up)
            .chain(self.options.units.iter().map(|unit| &unit.1))
            .map(PathBuf::as_path)
    }

    /// Whether it is that of a FORMAT, whose rows can be taken as they come.
    pub(crate) fn is_one_table(&self) -> bool {
        self.code.is_made_up && !self.reads_any_group
    }

    /// Whether it stands for NAMELIST groups, whose tables are known by their names alone.
    pub(crate) fn reads_any_group(&self) -> bool {
        self.reads_any_group
    }

    /// The same table with no rows.
    pub(crate) fn empty_table(&self) -> Table {
        std::mem::take(journal::Rows::new(&self.code).table_mut(0))
    }

    /// For a network, each value remembers the record that it came from.
    pub(crate) fn run(&self, deck: &Opened, habits: Habits, is_for_network: bool) -> Result<Harvest> {
        self.harvest(deck, habits, Task { is_for_network, ..Task::default() })
    }

    /// The same for [one table](Self::is_one_table). The harvest has only the rows that `drain` has not taken.
    pub(crate) fn run_draining(&self, deck: &Opened, habits: Habits, drain: Drain) -> Result<Harvest> {
        self.harvest(deck, habits, Task { drain: Some(drain), ..Task::default() })
    }

    /// Keeps the rows, and no listing. If the values `are_followed`, the visits say where each was and went.
    pub(crate) fn run_for_rows(
        &self,
        deck: &Opened,
        habits: Habits,
        are_followed: bool,
    ) -> Result<(Harvest, Vec<Visit>)> {
        let options = ProgramOptions { rows: true, listing: None, printer: None, ..self.options.clone() };
        let (program, others) = (Self { options, ..self.clone() }, self.open_others()?);
        let trace = are_followed.then(|| Trace { visits: Vec::new(), elements: Some(Vec::new()) });
        let mut remains = program.execute(program.units(deck, &others, habits), Task { trace, ..Task::default() })?;
        let visits = remains.journal.trace.take().unwrap_or_default().visits;
        Ok((harvest::harvest(&self.code, &program.options, remains)?, visits))
    }

    fn harvest(&self, deck: &Opened, habits: Habits, task: Task) -> Result<Harvest> {
        let outputs = Outputs::protecting(self.files().chain([deck.file.as_path()]));
        self.options.listing.iter().try_for_each(|listing| outputs.try_out(listing))?;
        let others = self.open_others()?;
        let mut remains = self.execute(self.units(deck, &others, habits), task)?;
        let listing = remains.units.listing.take().unwrap_or_default().text;
        let mut harvest = harvest::harvest(&self.code, &self.options, remains)?;
        harvest.notes.splice(..0, others.iter().flat_map(|other| other.notes.clone()));
        if let Some(path) = &self.options.listing {
            outputs.stream(path, |out| out.write_all(&listing).map_err(|cause| Error::io(path, cause)))?;
        }
        Ok(harvest)
    }

    fn open_others<'i>(&self) -> Result<Vec<Opened<'i>>> {
        let open = |(_, path): &(String, PathBuf)| {
            let request =
                Request { choice: None, prefer: &|_, _| Ok(None), encoding: None, records: None, keeps_jobs: true };
            container::open(path, Input::open(path)?, request, |_, _| {})
        };
        self.options.units.iter().map(open).collect()
    }

    fn units<'i>(&self, deck: &Opened<'i>, others: &[Opened<'i>], habits: Habits) -> Units<'i> {
        let mut units = Units::new(deck, others, &self.options, habits);
        self.code.literals.iter().for_each(|(_, text)| units.mind_mention(text));
        let own = self.files().take(self.code.files.len()).position(|file| files::same_file(file, &deck.file));
        units.begin_deck_after(own.map_or(self.header, |own| self.code.last_ends[own] as usize));
        units
    }

    fn execute<'i>(&self, mut units: Units<'i>, task: Task) -> Result<Remains<'i>> {
        if !self.reads_any_group {
            return machine::run(&self.code, &self.options, units, task);
        }
        let (mut rows, mut tables) = (journal::Rows::new(&self.code), sourceless::groups::Tables::default());
        let name = units.files[units::DECK].as_ref().map(|deck| deck.name.clone()).unwrap_or_default();
        let note = sourceless::groups::read(&mut units, |group| tables.add(&mut rows, &name, group))?;
        let mut journal = journal::Journal::new(&self.code, false);
        journal.rows = Some(rows);
        note.into_iter().for_each(|note| journal.remark_on_data(note));
        Ok(Remains { memory: Default::default(), units, journal, script: None })
    }
}
