//! Chooses among the ways in which a text of cards can be read, and refuses to guess between two that differ.
//!
//! A reading is *aligned* if every number is right-justified in its field. An aligned, valid reading is taken at
//! once. Otherwise all valid readings must agree.

mod verdict;

use std::cmp::Reverse;
use std::ops::Range;

use super::deck::{self, Deck};
use super::layout::Plan;
use super::parse::{Failure, Noted, Task};
use super::{Columns, Document, FileKind, ReadOptions};
use crate::fortran::{self, Audit, Blanks, Cards, Cause, Lines, Reader, Rules, SEQUENCE_COLUMNS, Span};
use crate::message::{Message, Setting, message};
use crate::support::memory;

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
    pub(crate) notes: Vec<(usize, Message)>,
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
    /// Whether the file is a PROBLEM as far as its arcs.
    pub(super) is_in_arcs: bool,
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self {
            rank: (true, failure.values_read, Reverse(false)),
            failure,
            excerpt: None,
            is_ambiguity: false,
            is_in_arcs: false,
        }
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
    notes: Vec<(usize, Message)>,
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
    came_to_end: bool,
    options: &'a ReadOptions,
    overpunch: bool,
    best_refusal: Option<Refusal>,
    /// An aligned reading that ran into a cut, which a list-directed one would not notice.
    cut: Option<Refusal>,
}

impl<'a> Search<'a> {
    pub(super) fn new(kind: FileKind, text: &'a str, options: &'a ReadOptions) -> Self {
        let overpunch = options.overpunch.unwrap_or_else(|| fortran::shows_overpunch(text.as_bytes()));
        Self { kind, text, bytes: text.len(), came_to_end: false, options, overpunch, best_refusal: None, cut: None }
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
        let refusal = probe.best_refusal.filter(|_| !probe.came_to_end);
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
            Refusal::from(Failure::at(Span::default(), error.message())).keep_in(&mut self.best_refusal);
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
            Some((Err(failure), _)) => self.note_end(&failure),
            None => {}
        }
        self.came_to_end |= !found.is_empty();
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
                failure.cause = message!["no line holds the numbers that begin a {kind} file"];
                (failure.span, failure.field) = (Span::default(), None);
            }
            failure
        });
        (outcome, cards.audit)
    }

    fn note_end(&mut self, failure: &Failure) {
        if self.text.len() == self.bytes {
            return;
        }
        // A probe may end inside a long line, of which carriage control takes a column.
        let last_line = self.text.rsplit('\n').next().map_or(0, |line| line.chars().count());
        self.came_to_end |= failure.is_end || (last_line > 0 && failure.span.columns.end + 1 >= last_line);
    }

    fn record(&mut self, way: Way, deck: &Deck, mut failure: Failure, audit: &Audit) {
        self.note_end(&failure);
        let names_layout = failure.cause.mentions().any(|mention| mention.key() == Setting::LAYOUT.key());
        if way.plan.is_free() && failure.span.columns.len() > LONGEST_NUMBER && !names_layout {
            let layout = Setting::LAYOUT.word("FILE");
            failure.cause.push(message!["; if these are fields that touch, give their FORMAT with ", layout]);
        }
        let in_header = |span: &Option<Span>| span.as_ref().is_some_and(|span| span.record == audit.first_record);
        let is_plausible = way.plan.builtin.is_none() || !(in_header(&audit.unaligned) || in_header(&audit.loose));
        let rank =
            (is_plausible, failure.values_read.saturating_sub(audit.blank_count), Reverse(in_header(&audit.blank)));
        let is_cut = failure.is_cut && is_aligned(audit) && !in_header(&audit.blank);
        let best = if is_cut { &mut self.cut } else { &mut self.best_refusal };
        if best.as_ref().is_none_or(|best| rank > best.rank) {
            *best = Some(Refusal { excerpt: deck.excerpt(&failure.span), rank, ..failure.into() });
        }
    }
}
