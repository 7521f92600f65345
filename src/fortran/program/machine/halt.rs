//! What stops a program, and whether that is an error or only worth a note.

use super::Machine;
use crate::fortran::fault::Fault;
use crate::message::{Message, Setting, message};
use crate::support::wording::visible;
use crate::{Error, InputError, Result};

/// A longer chain of calls is cut in a message.
const SHOWN_CALLS: usize = 6;
const SHOWN_LINES: usize = 5;

pub enum Halt {
    /// The program is over, perhaps with something to say.
    Ended(Option<Message>),
    /// A statement cannot be run.
    Refused(Message),
    /// A statement does what it must not, such as to divide by 0.
    Fault(Message),
    Limit(Message),
    /// A READ or a WRITE has failed, at this element. The statement may yet handle that.
    Transfer(Fault, Option<String>),
    /// A fault in the data, which has its own place.
    Data(InputError),
    Other(Error),
}

pub type Outcome<T = ()> = std::result::Result<T, Box<Halt>>;

impl From<String> for Box<Halt> {
    fn from(cause: String) -> Self {
        Halt::Fault(cause.into()).into()
    }
}

impl From<&str> for Box<Halt> {
    fn from(cause: &str) -> Self {
        Halt::Fault(cause.into()).into()
    }
}

impl From<Fault> for Box<Halt> {
    fn from(fault: Fault) -> Self {
        Halt::Transfer(fault, None).into()
    }
}

impl Machine<'_, '_> {
    /// Once the deck has been read, the rest of a program is wanted only for its listing.
    pub(super) fn may_end(&mut self) -> bool {
        let is_spent = self.script.as_ref().map(|script| script.is_spent());
        self.options.listing.is_none() && is_spent.unwrap_or_else(|| self.units.are_spent())
    }

    pub(super) fn conclude(&mut self, halt: Halt) -> Result<()> {
        // The variables of a program that has gone wrong cannot be trusted, but what it read before can.
        let (cause, is_harmless) = match halt {
            Halt::Ended(note) => {
                note.into_iter().for_each(|note| self.journal.remark(self.origin, note));
                return Ok(());
            }
            Halt::Other(error) => return Err(error),
            Halt::Data(error) => return Err(error.into()),
            Halt::Refused(cause) => (cause, true),
            Halt::Fault(cause) | Halt::Limit(cause) => (cause, self.options.rows && !self.transfers.is_reading),
            Halt::Transfer(fault, _) => (fault.message(), false),
        };
        let (chain, may_end) = (self.chain(), self.may_end());
        if is_harmless && may_end {
            self.journal
                .remark(self.origin, message!["the deck has been read, and the program ends here: ", cause, chain]);
            return Ok(());
        }
        let advice = match may_end && self.journal.may_advise_rows && !self.transfers.is_reading {
            true => message!["; the deck had been read, and ", Setting::ROWS.on(), " gives what was read"],
            false => Message::default(),
        };
        let place = self
            .transfers
            .last_record
            .as_ref()
            .map(|(file, record)| format!(" (after record {record} of {})", self.file_name(*file)));
        let error = self.origin.error(&self.code.files, message![cause, chain, place.unwrap_or_default(), advice]);
        Err(InputError { excerpt: self.last_printed(), ..error }.into())
    }

    /// What a program printed before it failed often says why.
    fn last_printed(&self) -> Option<String> {
        let lines = self
            .units
            .listing
            .as_ref()?
            .text
            .rsplit(|&byte| byte == b'\n')
            .filter(|line| !line.trim_ascii().is_empty());
        let shown = |line: &[u8]| {
            String::from_utf8_lossy(&line[..line.len().min(132)]).chars().map(visible).collect::<String>()
        };
        let last: Vec<String> = lines.take(SHOWN_LINES).map(shown).collect();
        let lines: String = last.iter().rev().map(|line| format!("\n  |{}", line.trim_end())).collect();
        (!last.is_empty()).then(|| format!("  the listing ends:{lines}"))
    }

    pub(super) fn file_name(&self, file: usize) -> &str {
        self.units.files[file].as_ref().map_or("a file", |file| &file.name)
    }

    /// The calls that have led to the statement at hand.
    pub(super) fn chain(&self) -> String {
        let calls = self.frames.iter().skip(1).rev().map(|frame| {
            let (name, file) =
                (&self.code.entries[frame.entry].name, self.code.files[frame.caller.file as usize].display());
            format!("{name}, called from {file}, line {}", frame.caller.line)
        });
        let mut calls: Vec<String> = calls.take(SHOWN_CALLS).collect();
        calls.extend(
            (self.frames.len() > SHOWN_CALLS + 1)
                .then(|| format!("{} more calls", self.frames.len() - SHOWN_CALLS - 1)),
        );
        calls.iter().map(|call| format!("; in {call}")).collect()
    }
}
