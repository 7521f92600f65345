//! The constants of a list-directed READ.

use std::rc::Rc;

use super::edits::{self, Edit, Held, Point};
use super::spell;
use super::wanted::Wanted;
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::format::read::{Cards, List, Missing, Reader, Rules};

/// One value of the old records. Those of a repeat, and the nulls after a slash, lie at the same place.
struct Constant {
    start: Point,
    end: Point,
    text: Option<Vec<u8>>,
}

struct Value {
    kind: Type,
    count: usize,
    wanted: Wanted,
}

/// Gathers the values of one statement, and then makes its records out of the old ones.
pub struct ListPunch<'a> {
    cards: Cards<'static, Held<'a>>,
    list: List,
    /// How many of the old records' constants belong to the statement, unless it takes as many as it did.
    old_count: Option<usize>,
    constants: Vec<Constant>,
    values: Vec<Value>,
    words: Vec<String>,
}

impl<'a> ListPunch<'a> {
    /// There is at least one record.
    pub fn new(
        records: &'a [Vec<u8>],
        old_count: Option<usize>,
        rules: Rules<'static>,
        missing: Option<Rc<Missing>>,
    ) -> Self {
        let (mut cards, mut list) = (Cards::new(Held { records, taken: 0 }, 1, rules), List::default());
        (cards.missing, list.takes_pairs) = (missing, true);
        Self { cards, list, old_count, constants: Vec::new(), values: Vec::new(), words: Vec::new() }
    }

    fn scan_to(&mut self, count: usize) {
        while self.constants.len() < count.min(self.old_count.unwrap_or(usize::MAX)) {
            let Ok(text) = self.list.next(&mut self.cards).map(|text| text.map(<[u8]>::to_vec)) else {
                self.old_count = Some(self.constants.len());
                return;
            };
            let start = (self.list.span.record - 1, self.list.span.columns.start);
            // A null value lies just before its comma or its slash.
            let is_separator = b",;/".contains(&self.cards.supply.records[start.0][start.1]);
            let end = if is_separator { start } else { (self.cards.number - 1, self.cards.column) };
            self.constants.push(Constant { start, end, text });
        }
    }

    fn parsed(&mut self, text: Option<&[u8]>, kind: Type, count: usize) -> Option<Vec<Datum>> {
        let (Some(text), mut reader) = (text, Reader::new(&mut self.cards)) else { return Some(Vec::new()) };
        if count == 2 {
            reader.pair_of(text, kind).map(Vec::from).ok()
        } else {
            reader.value_of(text, kind).map(|one| vec![one]).ok()
        }
    }

    /// Takes the next value, of `count` parts, and gives it as it will be read. With none, the old one stays.
    pub fn add(&mut self, kind: Type, count: usize, wanted: Option<&Wanted>) -> Result<Vec<Datum>, Fault> {
        let index = self.values.len();
        self.scan_to(index + 1);
        let old = self.constants.get(index).map(|old| old.text.clone());
        let old = old.and_then(|text| self.parsed(text.as_deref(), kind, count));
        let Some(wanted) = wanted.cloned().or(old.clone().map(Wanted)) else {
            let cause = if index < self.constants.len() {
                Cause::Field(format!("it is not {}", kind.noun()))
            } else {
                Cause::EndOfFile
            };
            return Err(cause.nowhere());
        };
        self.add_wanted(kind, count, wanted, old).map_err(|cause| Cause::Unwritable(cause).nowhere())
    }

    fn add_wanted(
        &mut self,
        kind: Type,
        count: usize,
        wanted: Wanted,
        old: Option<Vec<Datum>>,
    ) -> Result<Vec<Datum>, String> {
        let parts = if wanted.0.is_empty() { Vec::new() } else { wanted.parts(count)? };
        let word = spell::constant(&parts, Some(kind), self.cards.missing.as_deref());
        let kept = old.filter(|old| wanted.is(old) || wanted.0 == *old);
        let word = if kept.is_some() { word.unwrap_or_default() } else { word? };
        let text = match word.strip_prefix('\'') {
            Some(rest) => format!("'{}", rest[..rest.len() - 1].replace("''", "'")),
            None => word.clone(),
        };
        let found = kept.or_else(|| self.parsed((word != "1*").then_some(text.as_bytes()), kind, count));
        let found = found.filter(|found| wanted.is(found) || wanted.0 == *found);
        let found = found.ok_or_else(|| format!("{wanted} would not come back from a list as {kind}"))?;
        self.values.push(Value { kind, count, wanted });
        self.words.push(word);
        Ok(found)
    }

    fn is_kept(&mut self, old: usize, new: usize) -> bool {
        let (text, Value { kind, count, .. }) = (self.constants[old].text.clone(), &self.values[new]);
        let found = self.parsed(text.as_deref(), *kind, *count);
        found.is_some_and(|found| self.values[new].wanted.is(&found) || self.values[new].wanted.0 == found)
    }

    /// How many of the old records the statement took, and what takes their place.
    pub fn finish(mut self, wraps: bool) -> (usize, Vec<Vec<u8>>) {
        self.scan_to(self.old_count.unwrap_or(0));
        let (old, new) = (self.constants.len(), self.values.len());
        let records = &self.cards.supply.records[..self.constants.last().map_or(1, |last| last.end.0 + 1)];
        // Values that were added or removed lie before those that the two lists end alike in.
        let most = if old == new { 0 } else { old.min(new).saturating_sub(1) };
        let alike = (1..=most).take_while(|back| self.is_kept(old - back, new - back)).count();
        let first_of = |index: usize| if index + alike >= old { new + index - old } else { index.min(new - alike) };
        let (mut all, mut index) = (Vec::new(), 0);
        while index < old {
            let Constant { start, end, .. } = self.constants[index];
            let next = index + self.constants[index..].iter().take_while(|it| it.start == start).count();
            let values = first_of(index)..first_of(next);
            let is_kept =
                values.len() >= next - index && (index..next).zip(values.clone()).all(|(a, b)| self.is_kept(a, b));
            let mut words = self.words[values].to_vec();
            let is_slash = start == end && records[start.0][start.1] == b'/';
            while is_slash && words.pop_if(|last| last == "1*").is_some() {}
            let before = index.checked_sub(1).map_or(start, |last| self.constants[last].end);
            let added = |words: &[String]| [&[String::new()], words].concat();
            all.extend(match words.len().saturating_sub(next - index) {
                0 if is_kept => None,
                _ if is_kept && start != end => Some(Edit { start: end, end, words: added(&words[next - index..]) }),
                _ if words.is_empty() => Some(Edit { start: before, end, words }),
                _ if start == end => Some(Edit { start, end, words: added(&words) }),
                _ if next - index > 1 => Some(Edit { start, end, words: edits::repeated(words) }),
                _ => Some(Edit { start, end, words }),
            });
            index = next;
        }
        if old == 0 && new > 0 {
            all.push(Edit { start: (0, 0), end: (0, 0), words: [&[String::new()], &self.words[..]].concat() });
        }
        (records.len(), edits::apply(records, &all, " ", wraps))
    }
}
