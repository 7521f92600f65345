//! Chooses among the ways in which a text of cards can be read, and refuses to guess between two that differ.
//!
//! A reading is *aligned* if every number is right-justified in its field. An aligned, valid reading is taken at
//! once. Otherwise all valid readings must agree.

use std::cmp::Reverse;
use std::ops::Range;

use super::deck::{self, Deck};
use super::layout::Plan;
use super::parse::{Failure, Noted, Task};
use super::{Columns, Document, FileKind, ReadOptions};
use crate::fortran::{self, Audit, Blanks, Cards, Cause, Lines, Reader, Rules, SEQUENCE_COLUMNS, Span};
use crate::memory;

const LONGEST_NUMBER: usize = 20;
/// Most readings fail within a few cards, so a big file is first tried on this much of its start.
const PROBE_BYTES: usize = 1 << 16;

/// One way to read the cards.
#[derive(Clone, Copy)]
struct Way<'a> {
    plan: &'a Plan,
    has_control: bool,
    /// Whether columns 73-80 are ignored although the plan does not say so.
    is_sequenced: bool,
    blanks: Blanks,
}

impl<'a> Way<'a> {
    fn ignored(self) -> &'a [Range<usize>] {
        if self.is_sequenced { std::slice::from_ref(&SEQUENCE_COLUMNS) } else { &self.plan.ignored }
    }
}

/// A valid reading.
pub(crate) struct Reading {
    pub(crate) document: Document<'static>,
    pub(crate) layout: String,
    pub(crate) has_control: bool,
    pub(crate) ignored: Vec<Range<usize>>,
    /// The rule that blanks were read by, if it mattered.
    pub(crate) blanks: Option<Blanks>,
    /// Whatever may surprise, each with its record.
    pub(crate) notes: Vec<(usize, String)>,
    /// How many fields were blank or out of line.
    pub(super) doubts: usize,
    /// Whether any was blank, and so read as zero.
    pub(super) has_blanks: bool,
    /// Whether any statement has fields of fixed width.
    pub(super) has_columns: bool,
}

/// Why there is no one reading.
pub(super) struct Refusal {
    pub(super) failure: Failure,
    pub(super) excerpt: Option<String>,
    /// The higher, the likelier that this is the fault that the user has to mend.
    pub(super) rank: (bool, usize, Reverse<bool>),
    pub(super) is_ambiguity: bool,
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self { rank: (true, failure.values_read, Reverse(false)), failure, excerpt: None, is_ambiguity: false }
    }
}

impl Refusal {
    /// Whether the file at least began as its kind does.
    pub(super) fn has_header(&self) -> bool {
        self.failure.statements_read > 0 || self.is_ambiguity
    }

    /// Keeps the likelier of two refusals, and of equals the first.
    pub(super) fn keep_in(self, best: &mut Option<Self>) {
        if best.as_ref().is_none_or(|best| self.rank > best.rank) {
            *best = Some(self);
        }
    }
}

struct Valid<'a> {
    way: Way<'a>,
    document: Document<'static>,
    notes: Vec<(usize, String)>,
    audit: Audit,
}

fn is_aligned(audit: &Audit) -> bool {
    audit.unaligned.is_none() && audit.loose.is_none()
}

pub(super) struct Search<'a> {
    kind: FileKind,
    text: &'a str,
    /// The size of the whole text, of which a probe has only the start.
    bytes: usize,
    /// For a probe: whether any reading has come to the end of its text.
    reached_end: bool,
    options: &'a ReadOptions,
    overpunch: bool,
    best_refusal: Option<Refusal>,
    /// An aligned reading that ran into a cut, which a list-directed one would not notice.
    cut: Option<Refusal>,
}

impl<'a> Search<'a> {
    pub(super) fn new(kind: FileKind, text: &'a str, options: &'a ReadOptions) -> Self {
        let overpunch = options.overpunch.unwrap_or_else(|| fortran::shows_overpunch(text.as_bytes()));
        Self { kind, text, bytes: text.len(), reached_end: false, options, overpunch, best_refusal: None, cut: None }
    }

    /// The one reading of the text in any of `plans`. If `first_is_named`, a valid reading in it ends the search.
    pub(super) fn run(mut self, plans: &'a [Plan], first_is_named: bool) -> Result<Reading, Box<Refusal>> {
        let stated = self.options.carriage_control;
        let mut valid = Vec::new();
        for has_control in [false, true] {
            if !stated.map_or_else(|| !has_control || deck::may_have_control(self.text), |is| is == has_control) {
                continue;
            }
            for (index, plan) in plans.iter().enumerate() {
                let is_guess = has_control && stated.is_none();
                if is_guess && plan.is_free() && !(valid.is_empty() && deck::shows_control(self.text)) {
                    continue;
                }
                let found = self.variations(plan, has_control);
                let is_aligned = !plan.is_free() && found.iter().all(|found| is_aligned(&found.audit));
                if !found.is_empty() && (is_aligned || (index == 0 && first_is_named && !is_guess)) {
                    return self.settle(found, true);
                }
                if !is_guess || plan.is_free() || (plan.builtin.is_none() && valid.is_empty()) {
                    valid.extend(found);
                }
            }
        }
        // Whoever says how to read blanks means a file of fixed columns.
        if self.options.blanks.is_some() && valid.iter().any(|found| !found.way.plan.is_free()) {
            valid.retain(|found| !found.way.plan.is_free());
        }
        match self.cut.take() {
            Some(cut) => Err(cut.into()),
            None => self.settle(valid, false),
        }
    }

    /// Whether the start of a big text already shows that no reading in this plan is valid.
    fn fails_early(&mut self, plan: &'a Plan, has_control: bool) -> bool {
        if self.text.len() <= 2 * PROBE_BYTES {
            return false;
        }
        let start = &self.text[..self.text.floor_char_boundary(PROBE_BYTES)];
        let start = start.rfind('\n').filter(|&end| end > PROBE_BYTES / 2).map_or(start, |end| &start[..=end]);
        let mut probe = Self { bytes: self.bytes, ..Self::new(self.kind, start, self.options) };
        probe.variations(plan, has_control);
        let refusal = probe.best_refusal.filter(|_| !probe.reached_end);
        refusal.map(|refusal| refusal.keep_in(&mut self.best_refusal)).is_some()
    }

    /// The valid readings in one plan, with and without columns 73-80.
    fn variations(&mut self, plan: &'a Plan, has_control: bool) -> Vec<Valid<'a>> {
        if self.fails_early(plan, has_control) {
            return Vec::new();
        }
        let columns = if plan.ignored.is_empty() { self.options.columns } else { Some(Columns::All) };
        let way = Way { plan, has_control, is_sequenced: columns == Some(Columns::First72), blanks: Blanks::Null };
        let is_copied = has_control || !way.ignored().is_empty() || !self.text.is_ascii();
        if let Some(error) =
            is_copied.then(|| memory::admit_items("holding the cards", self.text.len(), 1).err()).flatten()
        {
            Refusal::from(Failure::at(Span::default(), error.to_string())).keep_in(&mut self.best_refusal);
            return Vec::new();
        }
        let deck = Deck::new(self.text, has_control, way.ignored());
        let mut found = self.both_blank_rules(way, &deck);
        let stray = found.iter().find_map(|found| found.audit.sequence.clone());
        if columns.is_some() || (stray.is_none() && !found.is_empty()) {
            return found;
        }
        let share = deck::sequenced_share(&deck.columns);
        if let Some(span) = stray.clone().filter(|_| share <= 0.5) {
            let failure = Failure { values_read: usize::MAX, ..Cause::Unread.at(span).into() };
            Refusal { excerpt: deck.excerpt(&failure.span), ..failure.into() }.keep_in(&mut self.best_refusal);
            found.clear();
        } else if stray.is_some() || share == 1.0 {
            let way = Way { is_sequenced: true, ..way };
            found.splice(..0, self.both_blank_rules(way, &Deck::new(self.text, has_control, way.ignored())));
        }
        found
    }

    fn both_blank_rules(&mut self, way: Way<'a>, deck: &Deck) -> Vec<Valid<'a>> {
        let stated = self.options.blanks.or(way.plan.blanks);
        let way = Way { blanks: stated.unwrap_or_default(), ..way };
        let (outcome, audit) = self.attempt(way, deck, None);
        let mut found = Vec::new();
        let blanks_matter = audit.unaligned.is_some() && stated.is_none();
        match outcome {
            Ok((document, notes)) => found.push(Valid { way, document, notes, audit }),
            Err(failure) => self.record(way, deck, failure, &audit),
        }
        let way = Way { blanks: Blanks::Zero, ..way };
        match blanks_matter.then(|| self.attempt(way, deck, None)) {
            Some((Ok((document, notes)), audit)) => found.push(Valid { way, document, notes, audit }),
            Some((Err(failure), _)) => self.note_reach(&failure),
            None => {}
        }
        self.reached_end |= !found.is_empty();
        found
    }

    fn attempt(&self, way: Way, deck: &Deck, stop: Option<(usize, usize, usize)>) -> (Result<Noted, Failure>, Audit) {
        let heading = match deck.heading(way.plan.titles, self.kind.statements()[0].fields.len(), self.overpunch) {
            Ok(heading) => heading,
            Err((record, cause)) => return (Err(Failure::at(Span::record(record), cause)), Audit::default()),
        };
        let whole = way.plan.full_cards.then(|| Deck::new(self.text, way.has_control, &[]));
        let rules = Rules {
            blanks: way.blanks,
            careful: true,
            is_guess: way.plan.builtin.is_some(),
            width: way.is_sequenced.then_some(SEQUENCE_COLUMNS.start),
            blanked: &way.plan.ignored,
            overpunch: self.overpunch,
            observant: false,
        };
        let mut cards =
            Cards::new(Lines::new(&deck.columns, whole.as_ref().map(|deck| &*deck.columns)), heading.cards, rules);
        let kind = self.kind;
        let task =
            Task { stop, round_lengths: self.options.round_lengths, ..Task::new(kind, way.plan, &heading, self.bytes) };
        let outcome = task.read(&mut Reader::new(&mut cards)).map_err(|mut failure| {
            if failure.values_read == 0 && failure.span.columns.is_empty() && heading.cards > 0 {
                failure.cause = format!("no line holds the numbers that begin a {kind} file");
                (failure.span, failure.field) = (Span::default(), None);
            }
            failure
        });
        (outcome, cards.audit)
    }

    fn note_reach(&mut self, failure: &Failure) {
        if self.text.len() == self.bytes {
            return;
        }
        // A probe may end inside a long line, of which carriage control takes a column.
        let last_line = self.text.rsplit('\n').next().map_or(0, |line| line.chars().count());
        self.reached_end |= failure.is_end || (last_line > 0 && failure.span.columns.end + 1 >= last_line);
    }

    fn record(&mut self, way: Way, deck: &Deck, mut failure: Failure, audit: &Audit) {
        self.note_reach(&failure);
        if way.plan.is_free() && failure.span.columns.len() > LONGEST_NUMBER && !failure.cause.contains("--layout") {
            failure.cause += "; if these are fields that touch, give their FORMAT with --layout FILE";
        }
        let in_header = |span: &Option<Span>| span.as_ref().is_some_and(|span| span.record == audit.first_record);
        let is_plausible = way.plan.builtin.is_none() || !(in_header(&audit.unaligned) || in_header(&audit.loose));
        let rank =
            (is_plausible, failure.values_read.saturating_sub(audit.blank_count), Reverse(in_header(&audit.blank)));
        let is_cut = failure.is_cut && is_aligned(audit) && !in_header(&audit.blank);
        let best = if is_cut { &mut self.cut } else { &mut self.best_refusal };
        if best.as_ref().is_none_or(|best| rank > best.rank) {
            *best = Some(Refusal { excerpt: deck.excerpt(&failure.span), failure, rank, is_ambiguity: false });
        }
    }

    /// Unless the readings are `is_certain`, their layout is only the one that fits.
    fn settle(mut self, mut valid: Vec<Valid>, is_certain: bool) -> Result<Reading, Box<Refusal>> {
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
                let cause = format!(
                    "in free form {reading}, with an exponent, but it is likelier a slip: mend it, or give --layout free"
                );
                let excerpt = Deck::new(self.text, chosen.way.has_control, &[]).excerpt(&span);
                return Err(Refusal {
                    excerpt,
                    is_ambiguity: true,
                    rank: (true, usize::MAX, Reverse(false)),
                    failure: Failure::at(span, cause),
                }
                .into());
            }
            let header = self.kind.statements()[0].fields.len();
            let began_aligned = |refusal: &&Refusal| refusal.rank.0 && refusal.rank.1 >= header && !refusal.rank.2.0;
            if let Some(Refusal { failure, .. }) =
                self.best_refusal.as_ref().filter(began_aligned).filter(|_| was_alone)
            {
                chosen.notes.push((
                    failure.span.record,
                    "the file leaves its fixed columns here, so all of it is read in free form".into(),
                ));
            }
        }
        Ok(self.describe(chosen, was_alone))
    }

    fn ambiguity(&self, first: &Valid, second: &Valid, place: (usize, usize, usize)) -> Refusal {
        let (section, field, index) = place;
        let flag = |own: Way, other: Way| match own {
            _ if own.is_sequenced != other.is_sequenced => if own.is_sequenced {
                "--columns 72 (columns 73-80 are sequence numbers)"
            } else {
                "--columns 80 (columns 73-80 are data)"
            }
            .to_owned(),
            _ if own.plan.name != other.plan.name => format!("--layout {}", own.plan.name),
            Way { blanks: Blanks::Null, .. } => "--blanks null (BN: blanks are ignored)".to_owned(),
            Way { blanks: Blanks::Zero, .. } => "--blanks zero (BZ: blanks are zeros)".to_owned(),
        };
        let show = |own: &Valid, other: &Valid| {
            let value = own.document.sections[section].fields[field].get(index);
            format!(
                "{} with {}",
                value.map_or("\"no arc\"".into(), |value| value.to_string()),
                flag(own.way, other.way)
            )
        };
        let deck = Deck::new(self.text, first.way.has_control, first.way.ignored());
        let located = self.attempt(first.way, &deck, Some(place)).0.err().unwrap_or_default();
        let cause = format!("two readings are valid and differ: {}, or {}", show(first, second), show(second, first));
        let rank = (true, usize::MAX, Reverse(false));
        Refusal {
            excerpt: deck.excerpt(&located.span),
            failure: Failure { cause, ..located },
            rank,
            is_ambiguity: true,
        }
    }

    fn describe(&self, Valid { way, document, mut notes, audit }: Valid, was_alone: bool) -> Reading {
        let was_stated = self.options.blanks.or(way.plan.blanks).is_some();
        if let Some(span) = audit.unaligned.as_ref().filter(|_| !was_stated) {
            let rule = if way.blanks == Blanks::Zero { "are read as zeros (BZ)" } else { "are ignored (BN)" };
            notes.push((span.record, format!("blanks after a digit {rule}, as the other reading is not valid")));
        }
        notes.extend(audit.notes("read as 0"));
        if way.is_sequenced && was_alone && self.options.columns.is_none() {
            notes.push((1, "columns 73-80 are taken for sequence numbers, as they are not valid data".to_owned()));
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
            notes.push((self.text.lines().count(), note.to_owned()));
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
