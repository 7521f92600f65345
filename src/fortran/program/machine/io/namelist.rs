//! NAMELIST input and output.

use std::collections::BTreeMap;

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::receive::Reception;
use super::write::Pen;
use crate::fortran::format::namelist::{Token, Tokens, fault, find_group, triplet};
use crate::fortran::format::{Datum, Reader};
use crate::fortran::program::code::{DataType, Member, Namelist, UNNAMED};
use crate::fortran::program::storage::View;
use crate::fortran::program::units::{File, Records};

type Cards<'c, 'i> = Reader<'c, 'static, Records<'i>>;

/// The elements that the values after a name go to.
pub(super) struct Aim<'m> {
    member: &'m Member,
    view: View,
    /// Positions in the array. After one element come those that follow it.
    pub(super) positions: Box<dyn Iterator<Item = u64>>,
    /// The offset and the length of a substring.
    part: (u32, u32),
}

pub(super) fn aim<'m>(member: &'m Member, view: View, subscripts: &str) -> Option<Aim<'m>> {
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
        let (mut target, mut tokens): (Option<Aim>, _) = (None, Tokens::default());
        loop {
            self.spend(20)?;
            let (times, text) = match tokens.next(reader)? {
                Token::End => return Ok(()),
                Token::Value(times, text) => (times, text),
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
