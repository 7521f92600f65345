//! What a program has read, once it has ended.

mod choice;
mod remarks;
mod variable;

use std::sync::Arc;

pub use self::variable::Variable;
use super::code::Code;
use super::journal::{Remark, Table};
use super::machine::Remains;
use super::options::ProgramOptions;
use super::units::DECK;
use crate::fortran::Medium;
use crate::message::{Message, Note, Setting, message};
use crate::support::wording::{counted, sample};
use crate::{InputError, Result};

pub struct Harvest {
    /// Those that hold data: the first routine's in the order of first use, and then the others.
    pub variables: Vec<Variable>,
    /// One for each READ statement, if rows were asked for.
    pub tables: Option<Vec<Table>>,
    /// Whatever was assumed or left unread, each with its file and place.
    pub notes: Vec<Note>,
    pub records_read: usize,
    pub records_unread: usize,
    pub medium: Medium,
    /// Whether any READ from the deck was unformatted.
    pub is_binary: bool,
}

pub fn harvest(code: &Code, options: &ProgramOptions, remains: Remains) -> Result<Harvest> {
    let Remains { memory, mut units, journal, .. } = remains;
    let (variables, left_out) =
        if code.is_made_up { Default::default() } else { choice::variables(code, &Arc::new(memory), &journal) };
    let mut general: Vec<Message> = Vec::new();
    if journal.may_advise_rows && !journal.replaced.is_empty() {
        let names = sample(&journal.replaced);
        general.push(message![
            "only the last value that is read into {names} is kept; ",
            Setting::ROWS.on(),
            " gives them all"
        ]);
    }
    if journal.may_advise_rows && !left_out.is_empty() {
        let cause = "its storage is gone, or is shared with another type";
        general.push(message![
            "what is read into ",
            sample(&left_out),
            " is left out, as {cause}; ",
            Setting::ROWS.on(),
            " gives it"
        ]);
    }
    let audits = units.files.iter().flatten().map(|file| &file.cards.audit).chain([&journal.internal_audit]);
    if let count @ 1.. = audits.map(|audit| audit.missing_count).sum() {
        let use_of_it = (!code.is_made_up).then_some(", and the program computes with 0 for each");
        general.push(message!["the marker of a missing value is in ", counted(count, "field"), use_of_it]);
    }
    let mut accounts = Vec::new();
    for index in 0..units.input_count {
        let habits = units.habits(index);
        let Some(file) = &mut units.files[index] else { continue };
        let extra = if index == DECK { std::mem::take(&mut general) } else { Vec::new() };
        accounts.push(remarks::account(
            file,
            habits,
            extra,
            (index == DECK).then_some((&variables[..], &journal.internal_audit)),
        )?);
    }
    let mut notes: Vec<InputError> =
        accounts.iter_mut().flat_map(|account| std::mem::take(&mut account.notes)).collect();
    let on_program = |origin: super::source::Origin, note: Message| origin.error(&code.files, note);
    notes.extend(code.notes.iter().map(|(origin, note)| on_program(*origin, note.clone())));
    let (more_unset, start) = (journal.more_unset(), super::source::Origin::default());
    notes.extend(journal.remarks.into_iter().map(|remark| match remark {
        Remark::OnProgram(origin, note) => on_program(origin, note),
        Remark::OnData(note) => note,
    }));
    let unset =
        (more_unset > 0).then(|| message![counted(more_unset, "more variable"), " had no value when first used"]);
    let outputs = Some(units.outputs().map(|name| name.trim_start_matches("unit ")).collect::<Vec<_>>());
    let outputs = outputs
        .filter(|names| options.listing.is_some() && options.printer.is_none() && !names.is_empty())
        .map(|names| {
            message![
                "the program also writes to ",
                sample(&names),
                "; ",
                Setting::PRINTER.word(names[0]),
                " makes that the listing"
            ]
        });
    notes.extend(unset.into_iter().chain(outputs).map(|note| on_program(start, note)));
    let deck = accounts.into_iter().next().unwrap_or_default();
    Ok(Harvest {
        variables,
        tables: journal.rows.map(|rows| rows.into_tables()),
        notes: notes.into_iter().map(|note| note.message().into()).collect(),
        records_read: deck.records_read,
        records_unread: deck.records_unread,
        medium: deck.medium,
        is_binary: deck.is_binary,
    })
}
