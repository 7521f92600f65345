//! The groups of a NAMELIST file, whose values alone say what types they have.

use rustc_hash::FxHashMap;

use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::namelist::{Token, Tokens, fault, next_group, triplet, untyped};
use crate::fortran::format::punch::{Member, Wanted};
use crate::fortran::format::{Datum, Reader};
use crate::fortran::program::journal::{Rows, Table};
use crate::fortran::program::units::{Connection, DECK, File, Records, Units};
use crate::message::message;
use crate::support::wording::{counted, quoted};
use crate::{InputError, Result};

/// For one group, with its repeats spread out.
const MAX_VALUES: u64 = if cfg!(fuzzing) { 1000 } else { 10_000_000 };

/// One group as the file has it.
pub struct Found {
    pub name: String,
    /// Its first and its last, from 1.
    pub records: (usize, usize),
    /// Each with whether it has subscripts.
    pub members: Vec<(Member, bool)>,
}

/// The name that an assignment's values are kept under, and their places there. Only one subscript from 1 on says
/// where they lie, so any other stays in the name.
pub fn places(name: &str) -> (String, Box<dyn Iterator<Item = u64>>) {
    let most = MAX_VALUES as i64;
    let parts = name.strip_suffix(')').and_then(|rest| rest.split_once('('));
    match parts.and_then(|(own, subscript)| Some((own, subscript, triplet(subscript, (1, most))?))) {
        Some((own, subscript, (first, last, step))) => {
            let last = if subscript.contains(':') { last } else { most };
            (own.into(), Box::new((first as u64 - 1..last as u64).step_by(step as usize)))
        }
        None => (name.into(), Box::new(0..MAX_VALUES)),
    }
}

fn members(reader: &mut Reader<'_, 'static, Records>) -> std::result::Result<Vec<(Member, bool)>, Fault> {
    let (mut all, mut known) = (Vec::<(Member, bool)>::new(), FxHashMap::default());
    let (mut tokens, mut target, mut room) = (Tokens::default(), None, MAX_VALUES);
    loop {
        match (tokens.next(reader)?, &mut target) {
            (Token::End, _) => return Ok(all),
            (Token::Name(name), _) => {
                let (own, places) = places(&name);
                let index = *known.entry(own.clone()).or_insert(all.len());
                let has_subscript = own != name;
                all.extend((index == all.len()).then(|| (Member { name: own, kind: None, values: Vec::new() }, false)));
                all[index].1 |= has_subscript;
                target = Some((index, places));
            }
            (Token::Value(_, None), None) => {}
            (Token::Value(times, None), Some((_, places))) => drop(places.take(times as usize).count()),
            (Token::Value(_, Some(text)), None) => {
                return Err(fault(
                    reader,
                    format!("{} is no name with an equals sign", quoted(&String::from_utf8_lossy(&text))),
                ));
            }
            (Token::Value(times, Some(text)), Some((index, places))) => {
                let (value, member) = (Wanted(untyped(reader, &text)?), &mut all[*index].0);
                for _ in 0..times {
                    let full = || fault(reader, format!("{} has more values than its subscripts allow", member.name));
                    let (place, length) = (places.next().ok_or_else(full)? as usize, member.values.len());
                    let too_many = || fault(reader, format!("the group is past the limit of {MAX_VALUES} values"));
                    let cost = (place + 1).saturating_sub(length).max(1) + text.len() / 32;
                    room = room.checked_sub(cost as u64).ok_or_else(too_many)?;
                    member.values.resize(length.max(place + 1), Wanted::default());
                    member.values[place] = value.clone();
                }
            }
        }
    }
}

/// Hands each group of the deck to `each`, and gives a note on any other text.
pub fn read(units: &mut Units, mut each: impl FnMut(Found) -> Result<()>) -> Result<Option<InputError>> {
    let (habits, missing) = (units.habits(DECK), units.missing.clone());
    let Some(file): Option<&mut Box<File>> = units.files[DECK].as_mut() else { return Ok(None) };
    file.begin(&Connection::default(), habits, false, false)?;
    let (path, medium) =
        (file.name.clone(), file.cards.supply.stream.as_ref().map(|it| it.file.medium).unwrap_or_default());
    (file.cards.missing, file.observed.has_text) = (missing, true);
    let (mut reader, mut skipped, mut count) = (Reader::new(&mut file.cards), (0, 0), 0);
    loop {
        let name = match next_group(&mut reader, &mut |record| {
            skipped = (if skipped.1 == 0 { record } else { skipped.0 }, skipped.1 + 1)
        }) {
            Err(Fault { cause: Cause::EndOfFile, .. }) => break,
            name => name.map_err(|fault| fault.in_file(path.as_ref(), medium))?,
        };
        let first = reader.cards.number;
        let members = members(&mut reader).map_err(|fault| {
            let excerpt = fault.span.excerpt(&String::from_utf8_lossy(&reader.cards.supply.text), 0);
            let fault = match fault.cause {
                Cause::EndOfFile => Fault::medium(
                    first,
                    "the group has no end: a slash or a quote is missing, or the file is cut short",
                ),
                _ => fault,
            };
            InputError { field: Some(name.clone()), excerpt, ..fault.in_file(path.as_ref(), medium) }
        })?;
        each(Found { name, records: (first, reader.cards.number), members })?;
        count += 1;
    }
    file.observed.furthest = file.cards.supply.position;
    if count == 0 {
        return Err(InputError::new(
            path.as_ref(),
            "it has no NAMELIST group, which begins a line with & or $ and a name",
        )
        .into());
    }
    let note =
        message!["text that is in no group is passed over, in ", counted(skipped.1, "record"), " from this one on"];
    Ok((skipped.1 > 0).then(|| InputError { place: medium.place(skipped.0), ..InputError::new(path.as_ref(), note) }))
}

/// Makes a table of the groups of each name.
#[derive(Default)]
pub struct Tables(FxHashMap<String, (usize, FxHashMap<String, usize>)>);

impl Tables {
    pub fn add(&mut self, rows: &mut Rows, source: &str, Found { name, records, members }: Found) -> Result<()> {
        let (read, columns) = self.0.entry(name.clone()).or_insert_with(|| {
            let table = Table {
                source: source.into(),
                line: records.0 as u32,
                routine: name,
                is_namelist: true,
                ..Table::default()
            };
            (rows.add_table(table), FxHashMap::default())
        });
        for (Member { name, values, .. }, has_subscript) in members {
            let column = *columns.entry(name).or_insert_with_key(|name| rows.add_column(*read, name));
            let is_real = |value: &Wanted| {
                value.0.iter().any(|it| matches!(it, Datum::Decimal { .. } | Datum::Long(_) | Datum::Float { .. }))
            };
            let own = &mut rows.table_mut(*read).columns[column];
            // A complex number alone would pass for a list of two.
            own.is_list |= has_subscript || values.len() > 1 || values.iter().any(|value| value.0.len() == 2);
            own.is_real |= values.iter().any(is_real);
            for value in &values {
                rows.add(*read, column, &value.0);
                is_real(value).then(|| rows.mark_as_real(*read, column));
            }
        }
        rows.end_row(*read, records.0, None);
        rows.admit().map_err(|cause| InputError::new(source.as_ref(), cause).into())
    }
}
