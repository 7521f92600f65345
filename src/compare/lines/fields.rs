//! Compares two lines field by field.

use std::ops::Range;

use super::line::{Grammar, Line};
use crate::compare::align::{BAND, cheapest};
use crate::compare::finding::{Extent, Finding, Spot};
use crate::compare::rules::{Likeness, Rules, words};
use crate::compare::sketch::LONE;
use crate::compare::tally::Tally;
use crate::compare::tokens::{CELL_END, Kind, Token, words_like};

/// As a share. Reals that are further apart may well be from different lines.
const MOST_ROUNDING: f64 = 1e-3;

/// Such lines have their fields in the same places.
fn differ_only_in_digits([a, b]: [&Line; 2]) -> bool {
    let is_alike = |(a, b): (u8, u8)| (a == b) | (a.is_ascii_digit() & b.is_ascii_digit());
    let are_as_long = a.start == b.start && a.text.len() == b.text.len();
    are_as_long && a.text.bytes().zip(b.text.bytes()).fold(true, |all, pair| all & is_alike(pair))
}

/// Two fields that are not the same. One is empty where the other has no partner.
struct Change {
    bytes: [Range<usize>; 2],
    /// The place of its token, which for a cell is its column.
    index: usize,
    likeness: Likeness,
}

pub(super) struct Fields<'f> {
    grammar: Grammar<'f>,
    rules: &'f Rules,
    tokens: [Vec<Token>; 2],
    /// Those of the two lines that were judged last.
    changes: Vec<Change>,
    /// Whether those have so little in common that one replaces the other.
    are_unrelated: bool,
    pub(super) has_other_control: bool,
}

impl<'f> Fields<'f> {
    pub(super) fn new(grammar: Grammar<'f>, rules: &'f Rules) -> Self {
        let (tokens, changes) = Default::default();
        Self { grammar, rules, tokens, changes, are_unrelated: false, has_other_control: false }
    }

    /// Says whether two lines agree.
    pub(super) fn judge(&mut self, lines: [&Line; 2]) -> bool {
        self.changes.clear();
        self.are_unrelated = false;
        if lines[0].text == lines[1].text {
            return true;
        }
        let (is_text, [own, others]) = (matches!(self.grammar, Grammar::Words), &mut self.tokens);
        self.grammar.split(lines[0], own);
        if is_text && differ_only_in_digits(lines) {
            others.clone_from(own)
        } else {
            self.grammar.split(lines[1], others)
        }
        if is_text && self.tokens[0].len() != self.tokens[1].len() {
            self.part_by_columns(lines);
        }
        let lengths = [self.tokens[0].len(), self.tokens[1].len()];
        let related = if is_text && lengths[0] != lengths[1] { self.align(lines) } else { self.pair_in_turn(lines) };
        self.are_unrelated = is_text && 2 * related < lengths[0].max(lengths[1]);
        !self.changes.iter().any(|change| change.likeness.counts())
    }

    /// Whether the lines that were judged last differ only as rounding makes them, and by much more from the `next`.
    pub(super) fn are_plainly_partners(&self, lines: [&Line; 2], next: [Option<&Line>; 2]) -> bool {
        let is_rounding = |change: &Change| match change.likeness {
            Likeness::Reals(deviation) => deviation.relative < MOST_ROUNDING,
            other => !other.counts(),
        };
        let is_far = |side: usize| {
            let (own, next) = (&lines[side].text, next[side].map_or("", |line| &line.text));
            let at = own.bytes().zip(next.bytes()).take_while(|(own, next)| own == next).count();
            let is_in_last_digits =
                |token: &Token| token.bytes.contains(&at) && at > token.bytes.start + 3 && token.of(own).contains('.');
            at < own.len() && !self.tokens[side].iter().any(is_in_last_digits)
        };
        self.changes.iter().all(is_rounding) && is_far(0) && is_far(1)
    }

    /// Where the fields of one line touch, those of the other may show where they end.
    fn part_by_columns(&mut self, lines: [&Line; 2]) {
        let fewer = usize::from(self.tokens[1].len() < self.tokens[0].len());
        let (own, other) = (lines[fewer], lines[1 - fewer]);
        if own.content().len() == other.content().len()
            && let Some(parted) = words_like(&own.text, own.start, &self.tokens[1 - fewer], other.text.len())
            && parted.len() == self.tokens[1 - fewer].len()
        {
            self.tokens[fewer] = parted;
        }
    }

    fn likeness(&self, lines: [&Line; 2], [a, b]: [usize; 2]) -> (Likeness, bool) {
        let (a, b) = (&self.tokens[0][a], &self.tokens[1][b]);
        let (own, other) = (a.of(&lines[0].text), b.of(&lines[1].text));
        let likeness = match (a.kind, b.kind) {
            _ if own == other => Likeness::Same,
            (Kind::Number, Kind::Number) => self.rules.fields(own, other),
            _ => words(own, other),
        };
        (likeness, likeness == Likeness::Same || a.kind != Kind::Word && b.kind != Kind::Word)
    }

    /// Says whether the two tokens are the same word, or are both in the field of a number.
    fn pair(&mut self, lines: [&Line; 2], places: [usize; 2]) -> bool {
        let (likeness, are_related) = self.likeness(lines, places);
        if likeness != Likeness::Same {
            let bytes = [0, 1].map(|side| self.tokens[side][places[side]].bytes.clone());
            self.changes.push(Change { bytes, index: places[0], likeness });
        }
        are_related
    }

    /// Notes a token with no partner. `gap` is where that would be in the other line.
    fn lone(&mut self, side: usize, index: usize, gap: usize) {
        let mut bytes = [gap..gap, gap..gap];
        bytes[side] = self.tokens[side][index].bytes.clone();
        let is_text = matches!(self.grammar, Grammar::Words);
        match self.changes.last_mut() {
            // Words that are inserted together are one difference.
            Some(last) if is_text && last.bytes[1 - side] == (gap..gap) => last.bytes[side].end = bytes[side].end,
            _ if bytes[side].is_empty() => {}
            _ => self.changes.push(Change { bytes, index, likeness: Likeness::Other }),
        }
    }

    /// Gives how many tokens are related, as [`Fields::align`] does.
    fn pair_in_turn(&mut self, lines: [&Line; 2]) -> usize {
        let shared = self.tokens[0].len().min(self.tokens[1].len());
        let related = (0..shared).filter(|&index| self.pair(lines, [index; 2])).count();
        for side in 0..2 {
            (shared..self.tokens[side].len()).for_each(|index| self.lone(side, index, lines[1 - side].text.len()));
        }
        related
    }

    fn align(&mut self, lines: [&Line; 2]) -> usize {
        let cost = |a, b| match self.likeness(lines, [a, b]) {
            (likeness, _) if !likeness.counts() => 0,
            (_, true) => LONE,
            (_, false) => 2 * LONE - 1,
        };
        let (mut related, mut ends) = (0, lines.map(|line| line.start));
        for pair in cheapest([self.tokens[0].len(), self.tokens[1].len()], BAND, cost) {
            match pair {
                [Some(a), Some(b)] => {
                    related += usize::from(self.pair(lines, [a, b]));
                    ends = [self.tokens[0][a].bytes.end, self.tokens[1][b].bytes.end];
                }
                [Some(a), None] => self.lone(0, a, ends[1]),
                [None, b] => b.into_iter().for_each(|b| self.lone(1, b, ends[0])),
            }
        }
        related
    }

    /// Adds what [`Fields::judge`] has just found in these lines.
    pub(super) fn record(&mut self, lines: [&Line; 2], tally: &mut Tally) {
        self.has_other_control |= lines[0].text[..lines[0].start].trim() != lines[1].text[..lines[1].start].trim();
        if self.are_unrelated && self.changes.iter().any(|change| change.likeness.counts()) {
            return self.record_whole(lines.map(Some), tally);
        }
        for Change { bytes, index, likeness } in &self.changes {
            tally.add(*likeness, || {
                let (column, is_text) = match self.grammar {
                    Grammar::Words => (None, true),
                    Grammar::Cells(names) => {
                        (Some(names.get(*index).cloned().unwrap_or(format!("column {}", index + 1))), false)
                    }
                };
                let text =
                    |side: usize| Some(&lines[side].text[bytes[side].clone()]).filter(|it| !is_text || !it.is_empty());
                let spot = |side: usize| Some(self.spot(lines[side], Some(bytes[side].clone())));
                Finding::new(Extent::Field, column.as_deref(), [text(0), text(1)]).at([spot(0), spot(1)])
            });
        }
    }

    /// Adds a line that has no partner, or that another has replaced.
    pub(super) fn record_whole(&self, lines: [Option<&Line>; 2], tally: &mut Tally) {
        tally.differ(|| {
            let texts = lines.map(|line| line.map(|line| line.content().trim().replace(CELL_END, ",")));
            let spots = lines.map(|line| line.map(|line| self.spot(line, None)));
            Finding::new(Extent::Line, None, texts.each_ref().map(Option::as_deref)).at(spots)
        });
    }

    fn spot(&self, line: &Line, field: Option<Range<usize>>) -> Spot {
        match self.grammar {
            Grammar::Words => Spot::in_line(line.number, &line.text, field),
            // The row is shown without its quotes and in A's order, so its columns are not the file's.
            Grammar::Cells(_) => {
                Spot { columns: None, ..Spot::in_line(line.number, &line.text.replace(CELL_END, ","), field) }
            }
        }
    }
}
