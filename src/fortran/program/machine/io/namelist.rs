//! NAMELIST input and output. A group begins with `&` or `$` and its name, and ends with `/`, `&END`, `$END` or `$`.

use std::collections::BTreeMap;

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::receive::Reception;
use super::write::Pen;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::{Datum, Reader, Supply};
use crate::fortran::program::code::{DataType, Member, Namelist, UNNAMED};
use crate::fortran::program::storage::View;
use crate::fortran::program::units::{File, Records};

const MAX_TOKEN_BYTES: usize = 1 << 20;

type Cards<'c, 'i> = Reader<'c, 'static, Records<'i>>;

enum Token {
    /// With its subscripts, and without its equals sign.
    Name(String),
    /// How often it is due, and its text unless it is null. A string keeps its opening quote.
    Value(u64, Option<Vec<u8>>),
    Comma,
    End,
}

fn fault(reader: &Cards, cause: String) -> Fault {
    Cause::Field(cause).at(reader.span.clone())
}

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_%".contains(byte)
}

fn pass(reader: &mut Cards, count: usize) {
    reader.cards.go_to(reader.cards.column + count);
}

/// Goes to just after the group's name.
fn find_group(reader: &mut Cards, name: &str) -> Result<(), Fault> {
    loop {
        reader.cards.load()?;
        let text = reader.cards.ahead();
        let text = &text[..text.iter().position(|&byte| byte == b'!').unwrap_or(text.len())];
        let is_start = |&at: &usize| {
            let length = text[at + 1..].iter().take_while(|byte| is_name_byte(byte)).count();
            text[at + 1..][..length].eq_ignore_ascii_case(name.as_bytes())
        };
        if let Some(at) = memchr::memchr2_iter(b'&', b'$', text).find(is_start) {
            pass(reader, at + 1 + name.len());
            return Ok(());
        }
    }
}

/// The length of the name that a text begins with, up to and with its equals sign.
fn name_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let mut is_part = |byte: &u8| {
        depth += i32::from(*byte == b'(') - i32::from(*byte == b')');
        depth > 0 || is_name_byte(byte) || *byte == b')'
    };
    let own = text.iter().take(1000).take_while(|byte| is_part(byte)).count();
    let rest = text[own..].trim_ascii_start();
    // Blanks may stand before the subscripts too.
    let rest = if rest.first() == Some(&b'(') {
        rest[rest.iter().take(1000).position(|&it| it == b')')? + 1..].trim_ascii_start()
    } else {
        rest
    };
    (text[0].is_ascii_alphabetic() && rest.first() == Some(&b'=')).then(|| text.len() - rest.len() + 1)
}

fn token(reader: &mut Cards) -> Result<Token, Fault> {
    while let first @ (None | Some(b' ' | b'\t' | b'!')) = reader.cards.ahead().first() {
        if matches!(first, None | Some(b'!')) { reader.cards.load()? } else { pass(reader, 1) }
    }
    let (start, text) = (reader.cards.column, reader.cards.ahead());
    let word = |text: &[u8]| text.iter().take_while(|byte| !b" \t,;/!&$".contains(byte)).count();
    reader.span = Span { record: reader.cards.number, columns: start..start + word(text).max(1) };
    if b"/&$".contains(&text[0]) {
        return Ok(Token::End);
    } else if b",;".contains(&text[0]) {
        pass(reader, 1);
        return Ok(Token::Comma);
    } else if let Some(length) = name_length(text) {
        let name = String::from_utf8_lossy(&text[..length - 1]).replace([' ', '\t'], "").to_uppercase();
        pass(reader, length);
        return Ok(Token::Name(name));
    }
    let counted = |text: &[u8], mark: u8| {
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let count: u64 = std::str::from_utf8(&text[..digits]).ok()?.parse().ok()?;
        (text.get(digits)?.to_ascii_uppercase() == mark).then_some((count, digits + 1))
    };
    let (times, length) = counted(text, b'*').unwrap_or((1, 0));
    pass(reader, length);
    let (text, mut value) = (reader.cards.ahead(), Vec::new());
    let length = match (text.first(), counted(text, b'H')) {
        (Some(&open @ (b'\'' | b'"' | b'(')), _) => {
            return enclosed(reader, open).map(|text| Token::Value(times, Some(text)));
        }
        (_, Some((count, length))) => {
            value.push(b'\'');
            pass(reader, length);
            reader.cards.ahead().len().min(count as usize)
        }
        _ => word(text),
    };
    reader.cards.supply.copy(reader.cards.column..reader.cards.column + length, &mut value);
    pass(reader, length);
    Ok(Token::Value(times, (!value.is_empty()).then_some(value)))
}

/// A string or a complex number, which may run over several records.
fn enclosed(reader: &mut Cards, open: u8) -> Result<Vec<u8>, Fault> {
    let (mut text, close) = (vec![open], if open == b'(' { b')' } else { open });
    pass(reader, 1);
    while text.len() < MAX_TOKEN_BYTES {
        match *reader.cards.ahead() {
            [] => reader.cards.load()?,
            [first, second, ..] if first == open && second == open => {
                text.push(open);
                pass(reader, 2);
            }
            [byte, ..] if byte == close => {
                text.extend((open == b'(').then_some(close));
                pass(reader, 1);
                return Ok(text);
            }
            _ => {
                reader.cards.supply.copy(reader.cards.column..reader.cards.column + 1, &mut text);
                pass(reader, 1);
            }
        }
    }
    Err(fault(reader, "a string has no end".into()))
}

/// The elements that the values after a name go to.
struct Aim<'m> {
    member: &'m Member,
    view: View,
    /// Positions in the array. After one element come those that follow it.
    positions: Box<dyn Iterator<Item = u64>>,
    /// The offset and the length of a substring.
    part: (u32, u32),
}

/// First, last and step of a subscript, where those that are left out are `whole`'s.
fn triplet(text: &str, whole: (i64, i64)) -> Option<(i64, i64, i64)> {
    let mut parts = text.split(':').map(|part| (!part.is_empty()).then(|| part.parse::<i32>().ok().map(i64::from)));
    let first = parts.next()?.unwrap_or(Some(whole.0))?;
    let last = parts.next().map_or(Some(first), |last| last.unwrap_or(Some(whole.1)))?;
    let step = parts.next().flatten().unwrap_or(Some(1)).filter(|&step| step > 0)?;
    (whole.0 <= first && first <= last && last <= whole.1).then_some((first, last, step))
}

fn aim<'m>(member: &'m Member, view: View, subscripts: &str) -> Option<Aim<'m>> {
    let mut groups = subscripts.split_terminator(')').map(|group| group.strip_prefix('('));
    let (count, mut part) = (view.count(), (0, view.first.length));
    let mut positions: Box<dyn Iterator<Item = u64>> = Box::new(0..count);
    if let Some(group) = (view.rank > 0).then(|| groups.next()).flatten() {
        let (group, mut stride) = (group?, 1);
        let all: Vec<&str> = group.split(',').collect();
        positions = Box::new(0..1);
        for (subscript, axis) in all.iter().zip(view.axes()) {
            // One subscript may count through an array of any rank.
            let upper = if all.len() == 1 { i64::from(axis.lower) + count as i64 - 1 } else { axis.upper() };
            let (first, last, step) = triplet(subscript, (axis.lower.into(), upper))?;
            let (inner, lower): (Vec<u64>, i64) = (positions.collect(), axis.lower.into());
            let offsets = (first..=last).step_by(step as usize).map(move |index| (index - lower) as u64 * stride);
            positions =
                Box::new(offsets.flat_map(move |offset| inner.clone().into_iter().map(move |inner| inner + offset)));
            stride *= u64::from(axis.count);
        }
        (all.len() == view.rank || all.len() == 1).then_some(())?;
        if !group.contains(':') {
            positions = Box::new(positions.next()?..count);
        }
    }
    if let Some(group) = groups.next() {
        let (first, last, _) = triplet(group.filter(|_| member.leaf.kind.is_text())?, (1, part.1.into()))?;
        part = (first as u32 - 1, (last - first + 1) as u32);
    }
    groups.next().is_none().then_some(Aim { member, view, positions, part })
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(super) fn read_namelist(
        &mut self,
        file: &mut File<'i>,
        group: &'a Namelist,
        reception: &mut Reception,
    ) -> Outcome {
        let (mut reader, mut given) = (Reader::new(&mut file.cards), BTreeMap::new());
        find_group(&mut reader, &group.name)?;
        file.first_record = Some(reader.cards.supply.position);
        let outcome = self.read_members(&mut reader, group, reception, &mut given);
        // An array's values keep their places in its row.
        let mut next = (usize::MAX, 0);
        for ((column, position), values) in given {
            let gap = position - if column == next.0 { next.1 } else { 0 };
            self.spend(gap)?;
            self.journal.rows.iter_mut().for_each(|rows| (0..gap).for_each(|_| rows.add(reception.read, column, &[])));
            self.journal.rows.iter_mut().for_each(|rows| rows.add(reception.read, column, &values));
            next = (column, position + 1);
        }
        outcome
    }

    fn read_members(
        &mut self,
        reader: &mut Cards,
        group: &'a Namelist,
        reception: &mut Reception,
        given: &mut BTreeMap<(usize, u64), Vec<Datum>>,
    ) -> Outcome {
        let (mut target, mut awaits_comma): (Option<Aim>, bool) = (None, false);
        loop {
            self.spend(20)?;
            let (times, text) = match token(reader)? {
                Token::End => return Ok(()),
                Token::Comma if std::mem::take(&mut awaits_comma) => continue,
                Token::Comma => (1, None),
                Token::Value(times, text) => {
                    awaits_comma = true;
                    (times, text)
                }
                Token::Name(name) => {
                    let (own, subscripts) = name.split_at(name.find('(').unwrap_or(name.len()));
                    let member = group.members.iter().find(|member| member.name == own);
                    let member =
                        member.ok_or_else(|| fault(reader, format!("{own} is not in the NAMELIST {}", group.name)))?;
                    let view = self.sized_view(&member.array)?;
                    self.spend(if subscripts.contains(':') { view.count() } else { 0 })?;
                    target = Some(
                        aim(member, view, subscripts)
                            .ok_or_else(|| fault(reader, format!("{name} is out of bounds")))?,
                    );
                    awaits_comma = false;
                    continue;
                }
            };
            for _ in 0..times {
                let next = target.as_mut().and_then(|aim| Some((aim.positions.next()?, &*aim)));
                match (next, &text) {
                    (Some((position, aim)), Some(text)) => {
                        self.read_member(reader, aim, position, text, reception, given)?
                    }
                    (Some(_), None) => self.spend(1)?,
                    (None, None) => break,
                    (None, Some(text)) => {
                        let shown = crate::support::wording::quoted(&String::from_utf8_lossy(text));
                        return Err(fault(
                            reader,
                            format!("{shown} is no name, and no variable is left to take it as a value"),
                        )
                        .into());
                    }
                }
            }
        }
    }

    fn read_member(
        &mut self,
        reader: &mut Cards,
        aim: &Aim,
        position: u64,
        text: &[u8],
        reception: &mut Reception,
        given: &mut BTreeMap<(usize, u64), Vec<Datum>>,
    ) -> Outcome {
        let (leaf, variable) = (aim.member.leaf, aim.member.array.variable().unwrap_or(UNNAMED));
        let place = aim.view.first.at(aim.view.nth(position)).part(aim.part.0, aim.part.1);
        let kind = leaf.kind.field(place.length);
        let values = match text {
            [b'\'' | b'"', letters @ ..] => {
                let letters: String = String::from_utf8_lossy(letters).chars().collect();
                match leaf.kind.is_text() || letters.chars().count() <= kind.size() {
                    true => Ok(vec![Datum::Text(letters.chars().take(kind.size()).collect::<String>().into_bytes())]),
                    false => Err(fault(reader, format!("the text is too long for {kind}"))),
                }
            }
            _ if leaf.kind.is_text() => Err(fault(reader, "a text needs quotes around it".into())),
            _ if leaf.kind.is_complex() => reader.pair_of(text, kind).map(Vec::from),
            _ => reader.value_of(text, kind).map(|value| vec![value]),
        };
        let values = values.map_err(|fault| Halt::Transfer(fault, Some(self.label(variable, place.address))))?;
        self.receive(reception, variable, place, leaf, &values, reader.cards.number)?;
        if self.journal.rows.is_some() {
            self.spend(50)?;
            given.insert((leaf.column, position), values);
        }
        Ok(())
    }

    pub(super) fn write_namelist(&mut self, group: &'a Namelist, pen: &mut Pen) -> Outcome {
        pen.put(format!("&{}", group.name).as_bytes())?;
        for Member { name, array, leaf } in &group.members {
            let view = self.sized_view(array)?;
            self.spend(view.count().saturating_mul(40).saturating_add(view.bytes()))?;
            pen.end_record()?;
            pen.put(format!(" {name}=").as_bytes())?;
            let mut values =
                (0..view.count()).map(|index| self.listed(view.first.at(view.nth(index)), leaf.kind)).peekable();
            for written in 1.. {
                let Some(value) = values.next() else { break };
                let times = 1 + std::iter::from_fn(|| values.next_if_eq(&value)).count();
                let value = match leaf.kind {
                    kind if kind.is_text() => format!("\"{}\"", value.replace('"', "\"\"")),
                    DataType::Integer(_) => format!("{:1$}", value.trim_start(), value.len()),
                    kind if kind.is_complex() || times > 1 => value.trim_start().to_owned(),
                    _ => value,
                };
                let times = if times > 1 { format!(" {times}*") } else { String::new() };
                pen.put(format!("{times}{value},").as_bytes())?;
                if written % 5 == 0 && values.peek().is_some() {
                    pen.end_record().and_then(|()| pen.put(b" "))?;
                }
            }
        }
        Ok(pen.end_record().and_then(|()| pen.put(b" /"))?)
    }
}
