//! The input part of an old program, which is run to read that program's data.
//!
//! `source` makes statements of the text, `grammar` parses each into `syntax`, `compile` turns them into `code`, and the
//! `machine` runs that on a `unit`, filling `variables`.

mod cells;
mod code;
mod compile;
mod evaluate;
mod expressions;
mod grammar;
mod machine;
mod remarks;
mod source;
mod symbols;
mod syntax;
mod terms;
mod transfer;
mod unit;
mod variables;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use unit::Habits;
pub(crate) use variables::Variable;

use super::container::Opened;
use super::medium::decode_text;
use crate::message::Note;
use crate::{InputError, Place, Result, files};

const MAX_SOURCE_BYTES: usize = 1 << 20;

/// The declarations and READ statements of a Fortran program, with the loops and tests around them.
///
/// [`extract`](crate::exchange::extract()) runs one on any data set, and
/// [`ReadOptions::reads`](crate::rdwr::ReadOptions::reads) makes a network of what it reads.
///
/// ```
/// use opnet::fortran::Program;
///
/// assert!(Program::parse("old.f".as_ref(), "      READ(5,'(2I5)') N, M\n").is_ok());
/// let refusal = Program::parse("old.f".as_ref(), "      READ(5,*) N\n      CALL MORE(N)\n").unwrap_err();
/// assert!(refusal.to_string().starts_with("old.f, line 2"));
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    path: PathBuf,
    code: Arc<code::Code>,
}

/// What a program has read.
pub(crate) struct Harvest {
    /// Those that hold data, in the order in which the statements first use them.
    pub(crate) variables: Vec<Variable>,
    /// Whatever was assumed or left unread, each with its file and place.
    pub(crate) notes: Vec<Note>,
    pub(crate) records_read: usize,
    pub(crate) records_unread: usize,
    pub(crate) medium: super::Medium,
    /// Whether any READ is unformatted.
    pub(crate) is_binary: bool,
}

/// A fault in the statements, with its line.
type Refusal = (usize, String);

impl Program {
    /// Reads a file of statements, in fixed or free form.
    pub fn load(path: &Path) -> Result<Self> {
        let input = files::Input::open(path)?;
        let head = input.head(MAX_SOURCE_BYTES + 1);
        let mut cards = super::Sequential::open(&files::Input::of_bytes(&head), Default::default())
            .map_err(|fault| InputError::new(path, fault.message()))?;
        if cards.medium.records.framing.line_end().is_some() || head.len() > MAX_SOURCE_BYTES {
            return Self::parse(path, &decode_text(&head, None).replace('\u{85}', "\n"));
        }
        // The source may have come off the same tape as the data.
        let mut text = Vec::new();
        while cards
            .advance()
            .and_then(|is_found| cards.text(&mut text).map(|()| is_found))
            .map_err(|fault| fault.in_file(path, cards.medium))?
        {
            text.push(b'\n');
        }
        Self::parse(path, &String::from_utf8_lossy(&text))
    }

    /// Parses the text of such a file. `path` names it in messages.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(InputError::new(
                path,
                format!("the statements are past the limit of {MAX_SOURCE_BYTES} bytes"),
            )
            .into());
        }
        let is_free = path
            .extension()
            .and_then(|end| end.to_str())
            .is_some_and(|end| ["f90", "f95", "f03", "f08"].iter().any(|free| end.eq_ignore_ascii_case(free)));
        let compiled = source::statements(text, is_free).and_then(compile::compile);
        let code = compiled.map_err(|(line, cause)| located(path, line, cause))?;
        Ok(Self { path: path.to_owned(), code: code.into() })
    }

    pub(crate) fn file(&self) -> &Path {
        &self.path
    }

    /// If it `keeps_records`, each value remembers the record that it came from.
    pub(crate) fn run(&self, data: &Opened, habits: Habits, keeps_records: bool) -> Result<Harvest> {
        machine::run(self, data, habits, keeps_records)
    }
}

/// Line 0 is the file as a whole.
fn located(path: &Path, line: usize, cause: String) -> InputError {
    InputError { place: (line > 0).then_some(Place::Line(line as u64)), ..InputError::new(path, cause) }
}
