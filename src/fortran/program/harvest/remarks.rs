//! What there is to say of an input once the program has ended.

use super::variable::Variable;
use crate::fortran::format::{Audit, Blanks, Cards, ColumnUnit, Supply};
use crate::fortran::medium::Medium;
use crate::fortran::program::options::Habits;
use crate::fortran::program::units::{Connection, File, Observed, Records};
use crate::message::{Message, Setting, message};
use crate::support::wording::counted;
use crate::{Error, InputError, Result};

const BLANK_FIELD: &str = "read as 0, or in a list leaves its variable as it was";

#[derive(Default)]
pub struct Account {
    pub notes: Vec<InputError>,
    pub records_read: usize,
    pub records_unread: usize,
    pub medium: Medium,
    pub is_binary: bool,
}

/// `general` are notes on the file as a whole. For the deck, there are the variables and what internal READs have met.
pub fn account(
    file: &mut File,
    habits: Habits,
    mut general: Vec<Message>,
    of_deck: Option<(&[Variable], &Audit)>,
) -> Result<Account> {
    let Some(opened) = file.input.clone() else { return Ok(Account::default()) };
    file.begin(&Connection::default(), habits, false, true)?;
    let (observed, records_read) = (&file.observed, file.observed.furthest);
    if of_deck.is_some() {
        refuse_idle(habits, file.cards.missing.is_some(), observed).map_err(|error| error.in_file(&opened.path))?;
    }
    let mut remarks = of_fields(&file.cards, habits, observed);
    let internal = of_deck.map(|(_, audit)| Audit { blank: None, ..audit.clone() });
    remarks.extend(internal.iter().flat_map(|audit| audit.notes(BLANK_FIELD)));
    let (is_binary, binary) = (observed.has_binary, file.representation.as_ref().map(|it| it.medium));
    let on_numbers = binary.map(|medium| of_numbers(medium, observed)).unwrap_or_default();
    let (records_unread, unread) = rest(file);
    let stream = file.cards.supply.stream.as_ref();
    let medium = stream.map(|stream| stream.file.medium);
    general.splice(..0, stream.iter().flat_map(|stream| stream.file.guesses(opened.encoding, opened.records)));
    general.extend(on_numbers);
    let variables = of_deck.filter(|_| is_binary).map_or(&[][..], |deck| deck.0);
    general.extend(
        variables.iter().filter_map(|variable| variable.misread(binary.unwrap_or_default())).map(Message::from),
    );
    let medium = medium.unwrap_or_default();
    let located = |(record, note): (usize, Message)| InputError {
        place: medium.place(record),
        ..InputError::new(&opened.path, note)
    };
    let notes = general.into_iter().map(|note| (0, note)).chain(remarks).chain(unread).map(located).collect();
    Ok(Account { notes, records_read, records_unread, medium, is_binary })
}

/// What was assumed of unformatted records, and what speaks against that.
fn of_numbers(medium: Medium, observed: &Observed) -> Vec<Message> {
    let (taken, other) = if medium.is_little_endian() { ("little", "big") } else { ("big", "little") };
    let order = (!medium.records.framing.has_lengths() && medium.byte_order.is_none()).then(|| {
        message![
            "nothing shows the byte order, so the numbers are taken as {taken}-endian; the other is ",
            Setting::BYTE_ORDER.word(other)
        ]
    });
    let floats = medium.floats_doubt().filter(|_| observed.has_binary_reals);
    [order, observed.evidence.doubt(medium), floats].into_iter().flatten().collect()
}

/// Refuses settings that the READ statements have had no use for.
fn refuse_idle(habits: Habits, has_markers: bool, observed: &Observed) -> Result<()> {
    let for_text = [
        (Setting::BLANKS, habits.blanks.is_some()),
        (Setting::COLUMNS, habits.is_sequenced.is_some()),
        (Setting::CARRIAGE_CONTROL, habits.carriage_control == Some(true)),
        (Setting::OVERPUNCH, habits.overpunch == Some(true)),
        (Setting::COLUMN_UNIT, habits.column_unit.is_some()),
        (Setting::MISSING, has_markers),
    ];
    if let Some((setting, _)) =
        for_text.iter().find(|(_, is_given)| *is_given && observed.has_binary && !observed.has_text)
    {
        Err(Error::invalid(*setting, "it is for text, and every READ is unformatted"))
    } else if (habits.floats.is_some() || habits.byte_order.is_some()) && !observed.has_binary {
        let setting = if habits.floats.is_some() { Setting::FLOATS } else { Setting::BYTE_ORDER };
        Err(Error::invalid(setting, "it is for unformatted records, and every READ has a format"))
    } else if habits.blanks == Some(Blanks::Zero) && !observed.has_columns {
        Err(Error::invalid(Setting::BLANKS, "it is for fields of fixed width, and every READ is list-directed"))
    } else {
        Ok(())
    }
}

fn of_fields(cards: &Cards<Records>, habits: Habits, observed: &Observed) -> Vec<(usize, Message)> {
    let (audit, records) = (&cards.audit, &cards.supply);
    let more = |count: usize| {
        if count > 1 { format!(", and so in {}", counted(count - 1, "more record")) } else { String::new() }
    };
    let mut notes = audit.notes(BLANK_FIELD);
    let Some(stream) = &records.stream else { return notes };
    notes.extend(stream.order.note());
    if let Some(span) = audit.unaligned.as_ref().filter(|_| habits.blanks.is_none() && !observed.has_blank_mode) {
        let note = message![
            "a number does not end in its field's last column, and the blanks after it are ignored (BN); ",
            "FORTRAN 66 took them for zeros, as ",
            Setting::BLANKS.word("zero"),
            " does"
        ];
        notes.push((span.record, note));
    }
    if let Some(span) = &audit.unread {
        let columns = format!("columns {}-{}", span.columns.start + 1, span.columns.end);
        notes.push((span.record, message!["{columns} hold text that is not read", more(audit.unread_count)]));
    }
    if let Some(span) = audit.listed_sequence.as_ref().filter(|_| habits.is_sequenced.is_none()) {
        notes.push((
            span.record,
            message![
                "columns 73-80 are read as a value; if they are a sequence number, give ",
                Setting::COLUMNS.number(72)
            ],
        ));
    }
    if let Some((record, left)) = observed.partial {
        notes.push((
            record,
            message!["the last ", counted(left, "byte"), " of the record are not read", more(observed.partial_count)],
        ));
    }
    if let Some(record) = observed.halved {
        let cause = "the record is as long as if its numbers had twice their size, so they are likely to be wrong";
        notes.push((
            record,
            message!["{cause}: declare its reals as REAL*8, as a compiler may have been told to make them"],
        ));
    }
    if let Some(record) = records.first_wide.filter(|_| records.counting.is_open && observed.has_columns) {
        let note = match records.counting.unit {
            Some(ColumnUnit::Bytes) => "a column is taken to be a byte of UTF-8, as the fields line up so".into(),
            _ => message![
                "a column is taken to be a character, though a compiler would count the bytes of UTF-8, as ",
                Setting::COLUMN_UNIT.word("bytes"),
                " does"
            ],
        };
        notes.push((record, note));
    }
    if stream.file.is_unterminated
        && records.text.last().is_some_and(|last| last.is_ascii_digit() || *last == b'.')
        && (observed.ends_in_list || audit.unaligned.is_some())
    {
        notes.push((
            stream.file.count,
            "the file ends without a line end: if it was cut short, its last number is wrong".into(),
        ));
    }
    notes
}

/// How many records are left that are not blank, with a note on them.
fn rest(file: &mut File) -> (usize, Vec<(usize, Message)>) {
    let is_binary = file.observed.has_binary && !file.observed.has_text;
    let bytes = file
        .observed
        .furthest_byte
        .map(|read| file.cards.supply.held.iter().map(Vec::len).sum::<usize>().saturating_sub(read));
    file.seek(file.observed.furthest);
    let (records, mut first, mut count) = (&mut file.cards.supply, None, 0);
    let damage = loop {
        match if is_binary { records.next_bytes().map(|found| found.is_some()) } else { records.advance() } {
            Ok(true) if is_binary || !records.text.trim_ascii().is_empty() => {
                (first, count) = (first.or(Some(records.position)), count + 1)
            }
            Ok(true) => {}
            outcome => break outcome.err(),
        }
    };
    let unread = first.map(|record| {
        let verb = if count == 1 { "is" } else { "are" };
        (record, message![counted(count, "record"), " {verb} left unread, from this one on"])
    });
    let bytes = bytes
        .filter(|&left| left > 0)
        .map(|left| (0, message!["the last ", counted(left, "byte"), " of the file are not read"]));
    let damage = damage.map(|fault| {
        (records.position + 1, message!["the file is damaged after the part that is read: ", fault.message()])
    });
    (count, unread.into_iter().chain(bytes).chain(damage).collect())
}
