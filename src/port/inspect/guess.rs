//! The FORMATs that the columns of a deck suggest.
//!
//! A number ends in the last column of its field. So records whose numbers end in the same columns are likely to share a
//! FORMAT. Nothing shows where a point is implied, or where one integer ends and a touching one begins.

use std::fmt;

use crate::fortran::{SEQUENCE_COLUMNS, is_number};

const SAMPLED_RECORDS: usize = 5000;
const MAX_COLUMNS: usize = 1000;
/// Only the longest runs of records are told of.
const MAX_GUESSES: usize = 8;

/// One for a run of records.
#[derive(Debug, serde::Serialize)]
pub(super) struct Guess {
    first_record: usize,
    last_record: usize,
    format: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Integer,
    /// With its decimals.
    Fixed(usize),
    Scientific(usize),
    Text,
}

/// The columns that the values of one field take.
#[derive(Clone, Copy)]
struct Field {
    start: usize,
    end: usize,
    kind: Kind,
}

fn kind_of(word: &[u8]) -> Kind {
    let point = word.iter().position(|&byte| byte == b'.');
    let decimals = point.map_or(0, |point| word[point + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count());
    match point {
        _ if !is_number(word) => Kind::Text,
        _ if word[1..].iter().any(u8::is_ascii_alphabetic) && point.is_some() => Kind::Scientific(decimals),
        _ if !word[1..].iter().all(|byte| byte.is_ascii_digit() || *byte == b'.') => Kind::Text,
        Some(_) => Kind::Fixed(decimals),
        None => Kind::Integer,
    }
}

/// A word, parted before each sign that is not an exponent's, if that makes numbers of all of it.
fn parts(word: &[u8], start: usize) -> Vec<Field> {
    let mut end = start;
    let field = |part: &[u8]| {
        end += part.len();
        Field { start: end - part.len(), end, kind: kind_of(part) }
    };
    let all: Vec<Field> =
        word.chunk_by(|before, next| *next != b'-' || before.is_ascii_alphabetic()).map(field).collect();
    let are_numbers = all.iter().all(|field| field.kind != Kind::Text);
    // A date has no point.
    if are_numbers && word.contains(&b'.') { all } else { vec![Field { start, end, kind: kind_of(word) }] }
}

fn fields_of(card: &[u8]) -> Vec<Field> {
    let (mut fields, mut start) = (Vec::<Field>::new(), 0);
    for word in card.split(|&byte| byte == b' ') {
        for field in (!word.is_empty()).then(|| parts(word, start)).into_iter().flatten() {
            match fields.last_mut() {
                Some(last) if last.kind == Kind::Text && field.kind == Kind::Text => last.end = field.end,
                _ => fields.push(field),
            }
        }
        start += word.len() + 1;
    }
    fields
}

/// The fields that serve both, unless their numbers are out of line with each other or most of them are lost in text.
fn merged(known: &[Field], new: &[Field]) -> Option<Vec<Field>> {
    let mut all: Vec<Field> = known.iter().chain(new).copied().collect();
    all.sort_by_key(|field| field.start);
    let (mut fields, mut shared) = (Vec::<Field>::new(), 0);
    for field in all {
        match fields.last_mut().filter(|last| field.start < last.end) {
            Some(last) => {
                let kind = last.kind.max(field.kind);
                (kind == Kind::Text || last.end == field.end).then_some(())?;
                shared += usize::from(kind != Kind::Text);
                (last.end, last.kind) = (last.end.max(field.end), kind);
            }
            None => fields.push(field),
        }
    }
    let numbers = |fields: &[Field]| fields.iter().filter(|field| field.kind != Kind::Text).count();
    let (least, most) = (numbers(known).min(numbers(new)), numbers(known).max(numbers(new)));
    (2 * shared > least && 3 * numbers(&fields) >= 2 * most || most == 0).then_some(fields)
}

fn format_of(fields: &[Field]) -> String {
    let (mut descriptors, mut column) = (Vec::new(), 0);
    for &Field { end, kind, .. } in fields {
        let width = end - std::mem::replace(&mut column, end);
        descriptors.push(match kind {
            Kind::Integer => format!("I{width}"),
            Kind::Fixed(decimals) => format!("F{width}.{decimals}"),
            Kind::Scientific(decimals) => format!("E{width}.{decimals}"),
            Kind::Text => format!("A{width}"),
        });
    }
    let repeated = |run: &[String]| if run.len() > 1 { format!("{}{}", run.len(), run[0]) } else { run[0].clone() };
    format!("({})", descriptors.chunk_by(|a, b| a == b).map(repeated).collect::<Vec<_>>().join(","))
}

fn columns(line: &str) -> Vec<u8> {
    line.chars().take(MAX_COLUMNS).map(|letter| if letter.is_ascii() { letter as u8 } else { b'?' }).collect()
}

pub(super) fn formats(text: &str) -> Vec<Guess> {
    let cards: Vec<Vec<u8>> = text.lines().take(SAMPLED_RECORDS).map(|line| columns(line.trim_end())).collect();
    let number =
        |card: &Vec<u8>| card.get(SEQUENCE_COLUMNS).filter(|_| card.len() == SEQUENCE_COLUMNS.end).map(<[u8]>::to_vec);
    let numbers: Option<Vec<Vec<u8>>> = cards.iter().map(number).collect();
    let is_sequenced =
        numbers.is_some_and(|all| all.len() > 1 && all.is_sorted_by(|a, b| a < b) && !all.concat().contains(&b'.'));
    let mut runs: Vec<(usize, usize, Option<Vec<Field>>)> = Vec::new();
    for (record, card) in (1..).zip(&cards).filter(|(_, card)| !card.is_empty()) {
        let card = if is_sequenced { &card[..SEQUENCE_COLUMNS.start] } else { card };
        let words = || card.split(|byte| b" ,\t".contains(byte)).filter(|word| !word.is_empty());
        let is_list = card.iter().any(|byte| b",\t".contains(byte)) && words().all(is_number);
        let own = (!is_list).then(|| fields_of(card));
        match (runs.last_mut(), own) {
            (Some((_, last, None)), None) => *last = record,
            (Some((_, last, Some(known))), Some(own)) if let Some(both) = merged(known, &own) => {
                (*last, *known) = (record, both)
            }
            (_, own) => runs.push((record, record, own)),
        }
    }
    runs.retain(|run| run.2.as_ref().is_none_or(|fields| !fields.is_empty()));
    runs.sort_by_key(|run| std::cmp::Reverse(run.1 - run.0));
    runs.truncate(MAX_GUESSES);
    runs.sort_by_key(|run| run.0);
    let guess = |(first_record, last_record, fields): (usize, usize, Option<Vec<Field>>)| Guess {
        first_record,
        last_record,
        format: fields.map_or("*".into(), |fields| format_of(&fields)),
    };
    runs.into_iter().map(guess).collect()
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.first_record, self.last_record) {
            (first, last) if first == last => write!(f, "FORMAT {} for record {first}", self.format),
            (first, last) => write!(f, "FORMAT {} for records {first}-{last}", self.format),
        }
    }
}
