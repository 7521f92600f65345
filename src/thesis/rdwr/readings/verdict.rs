//! What comes of the valid readings: one, with its notes, or the place where two differ.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Reading, Refusal, Search, Valid, Way, is_aligned};
use crate::fortran::{Blanks, SEQUENCE_COLUMNS};
use crate::message::{Message, Setting, message};
use crate::support::wording::quoted;
use crate::thesis::rdwr::deck::{self, Deck};
use crate::thesis::rdwr::parse::Failure;

impl Search<'_> {
    /// Unless the readings are `is_certain`, their layout is only the one that fits.
    pub(super) fn settle(mut self, mut valid: Vec<Valid>, is_certain: bool) -> Result<Reading, Box<Refusal>> {
        let Some((first, others)) = valid.split_first() else {
            return Err(self.best_refusal.take().unwrap_or_else(|| Failure::default().into()).into());
        };
        for other in others {
            if let Some(place) = first.document.first_difference(&other.document) {
                return Err(self.ambiguity(first, other, place).into());
            }
        }
        // Of readings that agree, a list-directed one describes a file that is out of line best.
        let chosen = valid.iter().position(|found| found.way.plan.is_free()).unwrap_or(0);
        let was_alone = valid.len() == 1;
        let mut chosen = valid.swap_remove(chosen);
        if chosen.way.plan.is_free() && !is_certain {
            if let Some((span, reading)) = chosen.audit.bare_exponent {
                let cause = message![
                    "in free form {reading}, with an exponent, but it is likelier a slip: mend it, or give ",
                    Setting::LAYOUT.word("free")
                ];
                let excerpt = Deck::new(self.text, chosen.way.has_control, &[]).excerpt(&span);
                return Err(Refusal {
                    excerpt,
                    is_ambiguity: true,
                    rank: (true, usize::MAX, Reverse(false)),
                    ..Failure::at(span, cause).into()
                }
                .into());
            }
            let header = self.kind.statements()[0].fields.len();
            let began_aligned = |refusal: &&Refusal| refusal.rank.0 && refusal.rank.1 >= header && !refusal.rank.2.0;
            if let Some(Refusal { failure: Failure { span, field, .. }, .. }) =
                self.best_refusal.as_ref().filter(began_aligned).filter(|_| was_alone)
            {
                let card = self.text.lines().nth(span.record.saturating_sub(1)).unwrap_or_default();
                let text: String = card.chars().skip(span.columns.start).take(span.columns.len()).collect();
                let (first, last, name) =
                    (span.columns.start + 1, span.columns.end, field.as_ref().map(|name| format!(" for {name}")));
                let held =
                    (last >= first).then(|| message![", where columns {first}-{last} hold ", quoted(&text), name]);
                chosen.notes.push((
                    span.record,
                    message!["the file leaves its fixed columns here", held, ", so all of it is read in free form"],
                ));
            }
        }
        Ok(self.describe(chosen, was_alone))
    }

    fn ambiguity(&self, first: &Valid, second: &Valid, place: (usize, usize, usize)) -> Refusal {
        let (section, field, index) = place;
        let show = |own: &Valid, other: &Valid| {
            let value = own.document.sections[section].fields[field].get(index);
            let value = value.map_or("\"no arc\"".into(), |value| value.to_string());
            message!["{value} with ", choosing(own.way, other.way)]
        };
        let deck = Deck::new(self.text, first.way.has_control, first.way.ignored());
        let located = self.attempt(first.way, &deck, Some(place)).0.err().unwrap_or_default();
        let cause = message!["two readings are valid and differ: ", show(first, second), ", or ", show(second, first)];
        let rank = (true, usize::MAX, Reverse(false));
        Refusal {
            excerpt: deck.excerpt(&located.span),
            rank,
            is_ambiguity: true,
            ..Failure { cause, ..located }.into()
        }
    }

    fn describe(&self, Valid { way, document, mut notes, audit }: Valid, was_alone: bool) -> Reading {
        let was_stated = self.options.blanks.or(way.plan.blanks).is_some();
        if let Some(span) = audit.unaligned.as_ref().filter(|_| !was_stated) {
            let rule = if way.blanks == Blanks::Zero { "are read as zeros (BZ)" } else { "are ignored (BN)" };
            notes.push((span.record, message!["blanks after a digit {rule}, as the other reading is not valid"]));
        }
        notes.extend(audit.notes("read as 0"));
        if way.is_sequenced && was_alone && self.options.columns.is_none() {
            notes.push((1, "columns 73-80 are taken for sequence numbers, as they are not valid data".into()));
        }
        let is_numbered = |columns: &&Range<usize>| way.plan.sequence.is_some() || columns.end >= SEQUENCE_COLUMNS.end;
        if let Some(columns) =
            way.ignored().last().filter(is_numbered).or(audit.sequence.is_some().then_some(&SEQUENCE_COLUMNS))
        {
            let label = way.plan.full_cards.then(|| way.plan.sequence.as_deref().unwrap_or_default());
            notes.extend(deck::order(self.text, way.has_control, columns, label).note());
        }
        let ends_in_list = way.plan.transfers.last().is_some_and(|transfer| transfer.format.is_none());
        if (ends_in_list || audit.unaligned.is_some())
            && self.text.ends_with(|last: char| last.is_ascii_digit() || last == '.')
        {
            let note = "the file ends without a line end: if it was cut short, its last number is wrong";
            notes.push((self.text.lines().count(), note.into()));
        }
        Reading {
            document,
            layout: way.plan.name.clone(),
            has_control: way.has_control,
            ignored: way.ignored().to_vec(),
            blanks: audit.unaligned.is_some().then_some(way.blanks),
            notes,
            has_blanks: audit.blank.is_some(),
            has_columns: way.plan.transfers.iter().any(|transfer| transfer.format.is_some()),
            doubts: audit.blank_count + usize::from(way.plan.is_free() || !is_aligned(&audit)),
        }
    }
}

/// The setting that chooses one way of reading over another.
fn choosing(own: Way, other: Way) -> Message {
    match (own.is_sequenced, other.is_sequenced, own.blanks) {
        (true, false, _) => message![Setting::COLUMNS.number(72), " (columns 73-80 are sequence numbers)"],
        (false, true, _) => message![Setting::COLUMNS.number(80), " (columns 73-80 are data)"],
        _ if own.plan.name != other.plan.name => Setting::LAYOUT.word(&own.plan.name).into(),
        (.., Blanks::Null) => message![Setting::BLANKS.word("null"), " (BN: blanks are ignored)"],
        (.., Blanks::Zero) => message![Setting::BLANKS.word("zero"), " (BZ: blanks are zeros)"],
    }
}
