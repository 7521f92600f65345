//! Whether a file suits a program before it runs, and what there is to say once it has.

use super::code::Code;
use super::unit::{Deck, Habits};
use super::variables::{Dimension, Variable};
use super::{Harvest, Program, located};
use crate::fortran::container::Opened;
use crate::fortran::format::{Blanks, Cards, Datum, Type};
use crate::fortran::medium::{Medium, RealBits, Sequential};
use crate::message::{Message, Setting, message};
use crate::support::wording::{counted, sample};
use crate::{Error, InputError, Result};

/// What a run has met, besides what the cards' audit keeps.
#[derive(Default)]
pub(super) struct Observed {
    /// The first unformatted record that was read in part and its bytes that were left, and how many there were.
    partial: Option<(usize, usize)>,
    partial_count: usize,
    /// The line of a READ whose END= left the statements.
    pub(super) lost_end: Option<usize>,
    /// Whether any READ had a FORMAT, and whether the last was list-directed.
    pub(super) has_columns: bool,
    pub(super) ends_in_list: bool,
    /// Whether OPEN said what blanks mean.
    pub(super) has_blank_mode: bool,
}

impl Observed {
    pub(super) fn add_partial(&mut self, record: usize, left: usize) {
        self.partial.get_or_insert((record, left));
        self.partial_count += 1;
    }
}

/// Refuses records that the statements cannot read, and settings that they have no use for.
pub(super) fn admit(code: &Code, file: &Sequential, habits: Habits) -> Result<()> {
    let framing = file.medium.records.framing;
    let for_text = [
        (Setting::BLANKS, habits.blanks.is_some()),
        (Setting::COLUMNS, habits.is_sequenced.is_some()),
        (Setting::CARRIAGE_CONTROL, habits.carriage_control == Some(true)),
        (Setting::OVERPUNCH, habits.overpunch == Some(true)),
    ];
    if code.reads_binary && framing.line_end().is_some() {
        let cause = message![
            "a READ has no format, but the file has no record lengths; for records of one size, give ",
            Setting::RECORDS.word("fb:LENGTH")
        ];
        Err(Error::invalid(Setting::READS, cause))
    } else if !code.reads_binary && framing.is_unformatted() {
        Err(Error::invalid(Setting::READS, "the records are unformatted, but every READ has a format"))
    } else if let Some((setting, _)) = for_text.iter().find(|(_, is_given)| *is_given && !code.reads_text) {
        Err(Error::invalid(*setting, "it is for text, and every READ is unformatted"))
    } else if habits.floats.is_some() && !code.reads_binary {
        Err(Error::invalid(Setting::FLOATS, "it is for unformatted records, and every READ has a format"))
    } else {
        Ok(())
    }
}

pub(super) fn harvest(
    program: &Program,
    data: &Opened,
    variables: Vec<Variable>,
    mut cards: Cards<Deck>,
    habits: Habits,
    observed: Observed,
) -> Result<Harvest> {
    if habits.blanks == Some(Blanks::Zero) && !observed.has_columns {
        let cause = "it is for fields of fixed width, and every READ is list-directed";
        return Err(Error::invalid(Setting::BLANKS, cause).in_file(&data.path));
    }
    let (code, medium, records_read) = (&program.code, cards.supply.file.medium, cards.supply.file.count);
    let mut remarks = of_fields(&cards, habits, &observed);
    let (records_unread, unread) = rest(&mut cards.supply.file, !code.reads_text);
    remarks.extend(unread);

    let mut kept = Vec::new();
    for (mut variable, declared) in variables.into_iter().zip(&code.variables) {
        let is_empty_array = declared.is_listed && !declared.dimensions.is_empty() && !variable.has_values();
        if is_empty_array {
            variable.dimensions = vec![Dimension { first: 1, extent: 0, stride: 1 }; declared.dimensions.len()];
        }
        if is_empty_array
            || variable.has_values() && (variable.was_read || declared.is_assigned || !declared.is_auxiliary)
        {
            variable.replaced *= u64::from(!declared.is_used);
            variable.measure();
            kept.push(variable);
        }
    }
    let general =
        cards.supply.file.guesses(data.encoding, data.records).into_iter().chain(of_variables(&kept, medium, code));
    let in_data = |(record, note): (usize, Message)| InputError {
        place: medium.place(record),
        ..InputError::new(&data.path, note)
    };
    let lost_end = observed
        .lost_end
        .map(|line| (line, "the file has ended, and END= leaves these statements, so they stop here".to_owned()));
    let in_source = code.notes.iter().cloned().chain(lost_end).map(|(line, note)| located(&program.path, line, note));
    let notes =
        general.map(|note| (0, note)).chain(remarks).map(in_data).chain(in_source).map(|note| note.message().into());
    Ok(Harvest {
        notes: notes.collect(),
        variables: kept,
        records_read,
        records_unread,
        medium,
        is_binary: code.reads_binary,
    })
}

fn of_fields(cards: &Cards<Deck>, habits: Habits, observed: &Observed) -> Vec<(usize, Message)> {
    let (audit, deck) = (&cards.audit, &cards.supply);
    let more = |count: usize| {
        if count > 1 { format!(", and so in {}", counted(count - 1, "more record")) } else { String::new() }
    };
    let mut notes = audit.notes("read as 0, or in a list leaves its variable as it was");
    notes.extend(deck.order.note());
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
    if let Some(record) = deck.first_wide.filter(|_| deck.file.medium.encoding.is_unicode() && observed.has_columns) {
        notes.push((
            record,
            "a column is taken to be a character, though a compiler would count the bytes of UTF-8".into(),
        ));
    }
    if deck.file.is_unterminated
        && deck.text.last().is_some_and(|last| last.is_ascii_digit() || *last == b'.')
        && (observed.ends_in_list || audit.unaligned.is_some())
    {
        notes.push((
            deck.file.count,
            "the file ends without a line end: if it was cut short, its last number is wrong".into(),
        ));
    }
    notes
}

/// How many records are left that are not blank, with a note on them.
fn rest(file: &mut Sequential, is_binary: bool) -> (usize, Vec<(usize, Message)>) {
    let (mut first, mut count, mut text) = (None, 0, Vec::new());
    let damage = loop {
        text.clear();
        match file
            .advance()
            .and_then(|is_found| if is_binary { Ok(is_found) } else { file.text(&mut text).map(|()| is_found) })
        {
            Ok(true) if is_binary || !text.trim_ascii().is_empty() => {
                (first, count) = (first.or(Some(file.count)), count + 1)
            }
            Ok(true) => {}
            outcome => break outcome.err(),
        }
    };
    let unread = first.map(|record| {
        let verb = if count == 1 { "is" } else { "are" };
        (record, message![counted(count, "record"), " {verb} left unread, from this one on"])
    });
    let damage = damage
        .map(|fault| (file.count + 1, message!["the file is damaged after the part that is read: ", fault.message()]));
    (count, unread.into_iter().chain(damage).collect())
}

fn of_variables(variables: &[Variable], medium: Medium, code: &Code) -> Vec<Message> {
    let mut notes = Vec::new();
    let lossy: Vec<&str> =
        variables.iter().filter(|variable| variable.replaced > 0).map(|variable| variable.name.as_str()).collect();
    if !lossy.is_empty() {
        notes.push(message![
            "only the last value that is read into ",
            sample(lossy),
            " is kept; a subscript would keep them all"
        ]);
    }
    if !code.reads_binary {
        return notes;
    }
    let is_real = |variable: &&Variable| variable.was_read && matches!(variable.kind, Type::Real(_));
    notes.extend(variables.iter().find(is_real).and(medium.floats_doubt()));
    notes.extend(variables.iter().filter_map(|variable| variable.misread(medium)).map(Message::from));
    notes
}

impl Variable {
    /// What is wrong, if the bits that were read into it look like those of another type.
    pub(crate) fn misread(&self, medium: Medium) -> Option<String> {
        let (name, kind) = (&self.name, self.kind);
        let floats =
            self.values().filter_map(|datum| if let Datum::Float { bits, .. } = *datum { Some(bits) } else { None });
        let mut floats = floats.filter(|&bits| bits != 0).take(1000).peekable();
        if floats.peek().is_some() && floats.all(|bits| bits >> (8 * kind.size() - 9) == 0) {
            return Some(format!(
                "{name} is {kind}, but its values are too small to be meant, as the bits of an INTEGER would be"
            ));
        }
        let integers =
            self.values().filter_map(|datum| if let Datum::Integer(whole) = *datum { Some(whole) } else { None });
        let (whole, real) = RealBits::new(kind.size(), medium.floats_or_usual()).misread(integers)?;
        Some(format!("{name} is {kind}, but has values such as {whole}, which is the bits of the REAL {real}"))
    }
}
