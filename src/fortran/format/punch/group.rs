//! The assignments of a NAMELIST group.

use std::collections::BTreeMap;

use super::edits::{self, Edit, Held, Point};
use super::spell;
use super::wanted::Wanted;
use crate::fortran::format::datum::Type;
use crate::fortran::format::read::namelist::{Token, Tokens, find_group, untyped};
use crate::fortran::format::read::{Cards, Reader, Rules};

/// Bounds what the repeats of one group are spread into.
const MAX_VALUES: usize = 10_000_000;

/// A name, and the values that it is to have, by their places in its array.
pub struct Member {
    pub name: String,
    pub kind: Option<Type>,
    pub values: Vec<Wanted>,
}

/// Gives the member that a name with its subscripts belongs to, and the places that its values go to.
pub type Members<'m> = dyn FnMut(&str) -> Option<(String, Box<dyn Iterator<Item = u64>>)> + 'm;

/// A constant, which a repeat makes several values of.
struct Constant {
    start: Point,
    end: Point,
    value: Wanted,
    places: Vec<usize>,
}

/// One `NAME=` and what follows it.
struct Assignment {
    member: String,
    start: Point,
    end: Point,
    constants: Vec<Constant>,
    /// The place that one more value would go to.
    next_place: Option<u64>,
}

/// A group as some records have it.
pub struct Group<'a> {
    records: &'a [Vec<u8>],
    assignments: Vec<Assignment>,
    /// Just after its name, and just before its end.
    inner: (Point, Point),
}

impl<'a> Group<'a> {
    /// The records of one that has no values.
    pub fn empty(name: &str) -> Vec<Vec<u8>> {
        vec![format!(" &{name}").into(), b" /".into()]
    }

    /// The first group of a name, if the records have one that is whole.
    pub fn find(records: &'a [Vec<u8>], name: &str, members: &mut Members) -> Option<Self> {
        let mut cards = Cards::new(Held { records, taken: 0 }, 0, Rules::default());
        let (mut reader, mut tokens, mut room) = (Reader::new(&mut cards), Tokens::default(), MAX_VALUES);
        find_group(&mut reader, name).ok()?;
        let (first, mut assignments) = ((reader.cards.number - 1, reader.cards.column), Vec::<Assignment>::new());
        let mut places = (Box::new(0..0_u64) as Box<dyn Iterator<Item = u64>>).peekable();
        loop {
            let token = tokens.next(&mut reader).ok()?;
            let start = (reader.span.record - 1, reader.span.columns.start);
            let end = (reader.cards.number - 1, reader.cards.column);
            match (token, assignments.last_mut()) {
                (Token::End, _) => {
                    return Some(Self { records: &records[..=start.0], assignments, inner: (first, start) });
                }
                (Token::Name(name), _) => {
                    let (member, own) = members(&name)?;
                    places = own.peekable();
                    let next_place = places.peek().copied();
                    assignments.push(Assignment { member, start, end, constants: Vec::new(), next_place });
                }
                (Token::Value(times, text), Some(last)) => {
                    room = room.checked_sub(usize::try_from(times).ok()?)?;
                    let own = places.by_ref().take(times as usize).map(|place| place as usize).collect();
                    last.next_place = None;
                    if let Some(text) = text {
                        let value = Wanted(untyped(&mut reader, &text).ok()?);
                        (last.end, last.next_place) = (end, places.peek().copied());
                        last.constants.push(Constant { start, end, value, places: own });
                    }
                }
                (Token::Value(..), None) => {}
            }
        }
    }

    /// How many records it takes, with those before it.
    pub fn record_count(&self) -> usize {
        self.records.len()
    }

    /// Those records, with these members and no others. An error has the member's name.
    pub fn with(&self, members: &[Member]) -> Result<Vec<Vec<u8>>, (String, String)> {
        let mut all = Vec::new();
        let mut added = Vec::new();
        for member in members {
            let own = |cause| (member.name.clone(), cause);
            let indices = (0..self.assignments.len()).filter(|&index| self.assignments[index].member == member.name);
            match indices.collect::<Vec<_>>()[..] {
                [] => added.extend(whole(member, "\n").map_err(own)?),
                ref indices => self.change(member, indices, &mut all).map_err(own)?,
            }
        }
        let is_gone = |index: &usize| {
            let Assignment { member, constants, .. } = &self.assignments[*index];
            !constants.is_empty() && members.iter().all(|other| other.name != *member)
        };
        all.extend((0..self.assignments.len()).filter(is_gone).map(|index| self.removal(index)));
        if !added.is_empty() {
            // Just after the group's name they need no comma before them, and disturb no comment.
            let start = self.inner.0;
            added
                .last_mut()
                .into_iter()
                .for_each(|last| last.push_str(if self.assignments.is_empty() { "" } else { "," }));
            all.push(Edit { start, end: start, words: added });
        }
        all.sort_by_key(|edit| (edit.start, edit.end));
        Ok(edits::apply(self.records, &all, ", ", true))
    }

    /// Takes an assignment away with its commas, and leaves any comment after it.
    fn removal(&self, index: usize) -> Edit {
        let Assignment { start, end, .. } = self.assignments[index];
        let next = self.assignments.get(index + 1).map_or(self.inner.1, |next| next.start);
        let rest = &self.records[end.0][end.1..if next.0 == end.0 { next.1 } else { self.records[end.0].len() }];
        Edit {
            start,
            end: (end.0, end.1 + rest.iter().take_while(|byte| b" ,".contains(byte)).count()),
            words: Vec::new(),
        }
    }

    fn change(&self, member: &Member, indices: &[usize], all: &mut Vec<Edit>) -> Result<(), String> {
        let constants = || indices.iter().flat_map(|&index| &self.assignments[index].constants);
        // Of two values for one place, the later counts.
        let old: BTreeMap<usize, Point> =
            constants().flat_map(|it| it.places.iter().map(|&place| (place, it.start))).collect();
        let new: Vec<usize> = (0..member.values.len()).filter(|&place| !member.values[place].0.is_empty()).collect();
        let last = &self.assignments[indices[indices.len() - 1]];
        let more = new.get(old.len()..).unwrap_or_default();
        let follows =
            more.iter().zip(last.next_place.unwrap_or(u64::MAX)..u64::MAX).filter(|(a, b)| **a as u64 == *b).count();
        if !old.keys().eq(new.iter().take(old.len())) || follows < more.len() {
            let Assignment { start, end, .. } = self.assignments[indices[0]];
            let words = whole(member, "")?;
            all.push(if words.is_empty() { self.removal(indices[0]) } else { Edit { start, end, words } });
            all.extend(indices[1..].iter().map(|&index| self.removal(index)));
            return Ok(());
        }
        let words = |places: &[usize]| -> Result<Vec<String>, String> {
            places.iter().map(|&place| spell::constant(&member.values[place].0, member.kind, None)).collect()
        };
        for Constant { start, end, value, places } in constants() {
            let is_changed =
                |place: &usize| old[place] == *start && !is_read_as(value, &member.values[*place], member.kind);
            if places.iter().any(is_changed) {
                all.push(Edit { start: *start, end: *end, words: edits::repeated(words(places)?) });
            }
        }
        if !more.is_empty() {
            all.push(Edit { start: last.end, end: last.end, words: [vec![String::new()], words(more)?].concat() });
        }
        Ok(())
    }
}

/// A text is cut to its variable, and a logical is any word that begins with its letter.
fn is_read_as(old: &Wanted, wanted: &Wanted, kind: Option<Type>) -> bool {
    let word = |value: &Wanted| value.0[0].word();
    wanted.is(&old.0)
        || old.is_text()
            && match kind {
                Some(Type::Logical(_)) => {
                    word(old).trim_start_matches('.').to_lowercase().starts_with(&word(wanted)[..1])
                }
                Some(kind) if wanted.is_text() => {
                    word(old).chars().take(kind.size()).collect::<String>().trim_end() == word(wanted)
                }
                _ => false,
            }
}

/// The words of one assignment of all a member's values.
fn whole(member: &Member, before: &str) -> Result<Vec<String>, String> {
    let count = member.values.iter().rposition(|value| !value.0.is_empty()).map_or(0, |last| last + 1);
    let words = member.values[..count].iter().map(|value| spell::constant(&value.0, member.kind, None));
    let mut words = edits::repeated(words.collect::<Result<_, _>>()?);
    words.iter_mut().take(1).for_each(|first| *first = format!("{before}{}={first}", member.name));
    Ok(words)
}
