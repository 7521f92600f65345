//! Input and output: what all its statements share.

mod files;
mod namelist;
mod punch;
mod read;
mod receive;
mod unformatted;
mod write;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Machine;
use super::halt::{Halt, Outcome};
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::Batch;
use crate::fortran::program::code::{Editing, Handlers, Place, Target, Term, Transfer};
use crate::fortran::program::storage::{Cell, Mark};
use crate::fortran::program::units::{File, UNSET_UNITS};
use crate::fortran::{Audit, Format};
use crate::support::wording::quoted;

const MAX_KEPT_FORMATS: usize = 256;
/// What IOSTAT= gets for a fault. gfortran has this for a bad value, and others for other faults.
const ERROR_STATUS: i64 = 5010;

#[derive(Default)]
pub struct Transfers<'i> {
    /// Whether a READ is under way.
    pub is_reading: bool,
    /// The file and the record of the last READ that was not internal.
    pub last_record: Option<(usize, usize)>,
    /// Kept for its room.
    batch: Batch,
    /// Serves every internal READ in turn.
    internal: Option<Box<File<'i>>>,
    /// The formats that have been worked out, by their texts.
    computed: FxHashMap<String, Rc<Format>>,
    /// Those into whose Hollerith fields a READ has put other text.
    changed: FxHashMap<usize, Rc<Format>>,
}

/// The format of a statement, if it has one.
enum Chosen<'a> {
    None,
    Fixed(&'a Format),
    Computed(Rc<Format>),
}

impl Chosen<'_> {
    fn get(&self) -> Option<&Format> {
        match self {
            Self::None => None,
            Self::Fixed(format) => Some(format),
            Self::Computed(format) => Some(format),
        }
    }
}

/// How a statement has failed, in a way that it may handle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    End,
    RecordEnd,
    Error,
}

/// One that a statement may handle.
fn failure(cause: impl Into<String>) -> Box<Halt> {
    Cause::Field(cause.into()).nowhere().into()
}

impl<'a> Machine<'a, '_> {
    pub(super) fn transfer(&mut self, transfer: &'a Transfer) -> Outcome<Option<Target>> {
        match transfer.read {
            Some(read) => self.read(transfer, read),
            None => self.write(transfer),
        }
    }

    /// Ends the records that are still open, and hands on what internal READs have met.
    pub(super) fn finish_transfers(&mut self) {
        if let Some(listing) = &mut self.units.listing
            && let Some((record, _)) = listing.unended.take()
        {
            listing.text.extend(record);
        }
        self.journal.internal_audit =
            self.transfers.internal.take().map_or_else(Audit::default, |file| file.cards.audit);
    }

    fn unit_number(&mut self, unit: &'a Term) -> Outcome<i64> {
        if let Term::Load(cell, place @ (Place::Fixed(..) | Place::Bound(..))) = unit {
            let address = self.address(place)?;
            if self.memory.mark(address) == Mark::Unset && self.memory.load(address, *cell) == 0 {
                return Ok(UNSET_UNITS - i64::from(address));
            }
        }
        self.integer(unit)
    }

    fn format(&mut self, editing: &'a Editing) -> Outcome<Chosen<'a>> {
        let text = match editing {
            Editing::Fixed(index) => return self.fixed_format(*index),
            Editing::Assigned(label) => {
                let label = self.integer(label)?;
                let found =
                    self.routine().and_then(|routine| routine.formats.iter().find(|known| i64::from(known.0) == label));
                return self.fixed_format(found.ok_or("the format's variable has not been assigned a label")?.1);
            }
            Editing::Text(array, is_text) => {
                let view = self.view(array)?;
                let rest = view.first.high.saturating_sub(view.first.address);
                let length = if *is_text && !view.is_assumed() { view.bytes().min(rest.into()) as u32 } else { rest };
                self.memory.text(view.first.part(0, length.min(10_000))).trim_end_matches([' ', '\0']).to_owned()
            }
            Editing::Varying(pieces) => {
                let mut text = String::new();
                for (piece, number) in pieces {
                    text += piece;
                    text.extend(
                        number.as_ref().map(|number| self.integer(number)).transpose()?.map(|it| it.to_string()),
                    );
                }
                text
            }
            Editing::Unusable(cause) => return Err(Halt::Refused(cause.clone()).into()),
            _ => return Ok(Chosen::None),
        };
        self.spend_on_bytes(text.len() as u64)?;
        if let Some(known) = self.transfers.computed.get(&text) {
            return Ok(Chosen::Computed(known.clone()));
        }
        self.spend(10 * text.len() as u64)?;
        let format = Rc::new(
            Format::of_program(&text).map_err(|fault| format!("the format is {}: {fault}", quoted(text.trim())))?,
        );
        if self.transfers.computed.len() == MAX_KEPT_FORMATS {
            self.transfers.computed.clear();
        }
        self.transfers.computed.insert(text, format.clone());
        Ok(Chosen::Computed(format))
    }

    fn fixed_format(&self, index: usize) -> Outcome<Chosen<'a>> {
        match (self.transfers.changed.get(&index), &self.code.formats[index]) {
            (Some(changed), _) => Ok(Chosen::Computed(changed.clone())),
            (None, Ok(format)) => Ok(Chosen::Fixed(format)),
            (None, Err(cause)) => Err(Halt::Refused(cause.as_str().into()).into()),
        }
    }

    fn advances(&mut self, transfer: &'a Transfer) -> Outcome<bool> {
        Ok(transfer
            .advance
            .as_ref()
            .map(|word| self.word(word))
            .transpose()?
            .is_none_or(|word| !word.eq_ignore_ascii_case("NO")))
    }

    fn set_count(&mut self, answer: &'a Option<(Place, Cell)>, count: i64) -> Outcome {
        if let Some((place, cell)) = answer {
            let address = self.address(place)?;
            self.memory.store(address, *cell, count as u64);
            self.memory.raise(address, Mark::Given);
        }
        Ok(())
    }

    /// Sets the status. Gives `None` if the failure is not handled, and otherwise where the program goes on.
    fn handle(
        &mut self,
        handlers: &'a Handlers,
        failure: Option<(Failure, &Fault)>,
    ) -> Outcome<Option<Option<Target>>> {
        let (status, target) = match failure.map(|failure| failure.0) {
            None => (0, None),
            Some(Failure::End) => (-1, handlers.at_end),
            Some(Failure::RecordEnd) => (-2, handlers.at_record_end),
            Some(Failure::Error) => (ERROR_STATUS, handlers.at_error),
        };
        if status != 0 && target.is_none() && handlers.status.is_none() {
            return Ok(None);
        }
        self.set_count(&handlers.status, status)?;
        if let Some((place, (_, fault))) = handlers.message.as_ref().zip(failure) {
            let place = self.locate(place)?;
            self.memory.set_text(place, &fault.to_string(), Mark::Given);
        }
        // Making the fault's message takes longer than most statements.
        self.spend(if status == 0 { 0 } else { 50 })?;
        Ok(Some(target))
    }

    /// For the statements other than READ.
    fn settle(&mut self, handlers: &'a Handlers, outcome: Outcome) -> Outcome<Option<Target>> {
        match outcome.map_err(|halt| *halt) {
            Ok(()) => self.handle(handlers, None).map(Option::flatten),
            Err(Halt::Transfer(fault, _)) => self
                .handle(handlers, Some((Failure::Error, &fault)))?
                .ok_or_else(|| Halt::Fault(fault.message()).into()),
            Err(other) => Err(other.into()),
        }
    }
}
