//! A Fortran machine, which runs an old program to read that program's data.
//!
//! `source` makes statements of the files, `parser` parses each, and `resolve` gives their names a meaning and so makes
//! `code` of them. The `machine` runs that in its `storage`, with the `intrinsics` and the files of `units`, taking
//! `shortcuts` where it can. It keeps a `journal`, and `harvest` makes a result of what is left.

mod code;
mod harvest;
mod intrinsics;
mod journal;
mod machine;
mod options;
mod parser;
mod resolve;
mod shortcuts;
mod source;
mod storage;
mod units;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::harvest::{Harvest, Variable};
pub(crate) use self::journal::Table;
pub(crate) use self::options::Habits;
pub use self::options::ProgramOptions;
use self::source::{Source, Statement};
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
        Ok(Self { code: code.into(), options: options.clone() })
    }

    /// Those that it reads, but for the deck.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.code.files.iter().chain(self.options.units.iter().map(|unit| &unit.1)).map(PathBuf::as_path)
    }

    /// For a network, each value remembers the record that it came from.
    pub(crate) fn run(&self, deck: &Opened, habits: Habits, is_for_network: bool) -> Result<Harvest> {
        let outputs = Outputs::protecting(self.files().chain([deck.file.as_path()]));
        self.options.listing.iter().try_for_each(|listing| outputs.try_out(listing))?;
        let open = |(_, path): &(String, PathBuf)| {
            let request =
                Request { choice: None, prefer: &|_, _| Ok(None), encoding: None, records: None, keeps_jobs: true };
            container::open(path, Input::open(path)?, request, |_, _| {})
        };
        let others = self.options.units.iter().map(open).collect::<Result<Vec<_>>>()?;
        let mut units = units::Units::new(deck, &others, &self.options, habits);
        self.code.literals.iter().for_each(|(_, text)| units.mind_mention(text));
        let own = self.code.files.iter().position(|file| files::same_file(file, &deck.file));
        own.inspect(|&own| units.begin_deck_after(self.code.last_ends[own] as usize));
        let mut remains = machine::run(&self.code, &self.options, units, is_for_network)?;
        let listing = remains.units.listing.take().unwrap_or_default().text;
        let mut harvest = harvest::harvest(&self.code, &self.options, remains)?;
        harvest.notes.splice(..0, others.iter().flat_map(|other| other.notes.clone()));
        if let Some(path) = &self.options.listing {
            outputs.stream(path, |out| out.write_all(&listing).map_err(|cause| Error::io(path, cause)))?;
        }
        Ok(harvest)
    }
}
