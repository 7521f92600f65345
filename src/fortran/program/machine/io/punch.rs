//! READ statements that make their deck. Each takes a row from the script, and punches it where it would have read it.

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::super::items::Run;
use super::namelist::aim;
use super::receive::{Feed, Reception};
use super::unformatted::Unformatted;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::punch::{Group, ListPunch, Member, Punchable, Wanted, punch_bytes};
use crate::fortran::format::{Datum, Supply, Type};
use crate::fortran::program::code::{Editing, Namelist, Transfer};
use crate::fortran::program::script::{Due, Lack, Row, Script, Turn};
use crate::fortran::program::storage::{Mark, View};
use crate::fortran::program::units::{Access, Connection, DECK, File, MAX_OUTPUT_BYTES};

/// What a punch costs beyond a READ.
const STEPS_PER_VALUE: u64 = 40;

fn unwritable(cause: String) -> Fault {
    Cause::Unwritable(cause).nowhere()
}

/// Puts a title in the columns that the literals of a FORMAT have been read from.
pub(super) fn put_title(file: &mut File, title: &str, spans: &[Span], texts: &mut [Vec<u8>]) {
    let (records, mut letters) = (&mut file.cards.supply, title.chars().chain(std::iter::repeat(' ')));
    let position = records.position;
    for (span, text) in spans.iter().zip(texts) {
        let part: String = letters.by_ref().take(span.columns.len()).collect();
        records.position = span.record - 1;
        if part.as_bytes() != *text && records.advance().is_ok_and(|is_found| is_found) {
            records.replace(span.columns.clone(), &part);
            *text = part.into();
        }
    }
    records.position = position - 1;
    let _ = records.advance();
}

impl<'a, 'i> Machine<'a, 'i> {
    /// Gives `None` if the statement is to read the deck as that now is, and otherwise what [`Machine::read_text`] does.
    #[inline]
    pub(super) fn punch_deck(
        &mut self,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        connection: &Connection,
        reception: &mut Reception,
    ) -> Outcome<Option<bool>> {
        let Some(mut script) = self.script.take() else { return Ok(None) };
        let outcome = self.take_turn(&mut script, file, transfer, connection, reception);
        self.script = Some(script);
        outcome
    }

    fn take_turn(
        &mut self,
        script: &mut Script,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        connection: &Connection,
        reception: &mut Reception,
    ) -> Outcome<Option<bool>> {
        let is_unformatted = matches!(transfer.editing, Editing::Unformatted);
        let is_stream = is_unformatted && connection.access == Access::Stream;
        let (records, handlers) = (&mut file.cards.supply, &transfer.handlers);
        if connection.access == Access::Direct {
            script.lay(&mut records.held, 0..usize::MAX, true);
        }
        let is_read_again = match is_stream {
            true => file.offset < records.held.first().map_or(0, Vec::len),
            false => file.is_in_record || records.position < records.held.len(),
        };
        let may_fail = handlers.at_end.is_some() || handlers.status.is_some() || handlers.at_error.is_some();
        let due =
            Due { read: reception.read, may_fail, is_read_again, has_items: !Self::items_of(transfer).is_empty() };
        let mut row = match script.turn(self.code, due).map_err(Halt::Other)? {
            Turn::Punch(row) => row,
            Turn::Read(visit) => {
                visit.inspect(|&visit| script.lay_visit(&mut records.held, visit, is_read_again, is_stream));
                return Ok(None);
            }
        };
        let (start, before) = (records.position - usize::from(file.is_in_record), records.held.len());
        if start.saturating_sub(before) * (connection.record_length.unwrap_or(0) + 32) + file.offset > MAX_OUTPUT_BYTES
        {
            return Err(
                Halt::Limit(format!("the deck is past the limit of {} MiB", MAX_OUTPUT_BYTES >> 20).into()).into()
            );
        }
        row.visit
            .filter(|_| !is_stream)
            .inspect(|&visit| script.lay_visit(&mut records.held, visit, is_read_again, false));
        let laid = records.held.len();
        records.held.resize(if is_stream { 1 } else { laid.max(start + 1) }, Vec::new());
        script.origins.resize(records.held.len(), None);
        script.begin_row(&mut row, &records.held, start, is_read_again);
        self.budget.earn(1, 80);

        let outcome = match &transfer.editing {
            Editing::Unformatted => self.punch_record(script, &mut row, file, transfer, is_stream, reception),
            Editing::Namelist(group) => self.punch_group(script, &mut row, file, group, reception),
            Editing::List => self.punch_list(script, &mut row, file, transfer, reception),
            _ => self.punch_fields(script, &mut row, file, transfer, laid, reception),
        };
        // What the old row had beyond the end of the new one goes.
        let records = &mut file.cards.supply;
        let is_taken = outcome.is_ok() || reception.count > 0;
        let end = if is_taken {
            records.position.max(if is_read_again { records.held.len().min(before) } else { 0 })
        } else {
            before
        };
        if !(is_read_again && is_taken && matches!(transfer.editing, Editing::List | Editing::Namelist(_))) {
            records.held.truncate(end);
        }
        records.position = records.position.min(records.held.len());
        script.origins.resize(records.held.len(), None);
        script.end_row(self.code, &row, start..records.position, outcome.is_ok()).map_err(Halt::Other)?;
        outcome.map(Some)
    }

    /// Walks a statement's list. `punch` makes the next value of so many parts what is wanted, and gives it.
    fn punch_items(
        &mut self,
        script: &mut Script,
        row: &mut Row,
        transfer: &'a Transfer,
        reception: &mut Reception,
        mut punch: impl FnMut(Type, usize, Option<&Wanted>) -> Result<Vec<Datum>, Fault>,
    ) -> Outcome {
        self.walk(Self::items_of(transfer), &mut |this: &mut Self, run: &Run| {
            let (column, view) = (&this.code.reads[row.read].columns[run.leaf.column], this.view_of(run.variable));
            let subscripts = || view.subscripts(run.next.address.into());
            let label = || column.name.clone() + &subscripts();
            let wanted = match script.next_value(row, run.leaf, &column.name, subscripts) {
                Ok(wanted) => wanted,
                Err(Lack::End) => return Err(Halt::Transfer(Cause::EndOfFile.nowhere(), Some(label())).into()),
                Err(Lack::Refusal(cause)) => {
                    return Err(Halt::Other(script.refusal(this.code, row, label(), cause)).into());
                }
            };
            let (kind, parts) = (run.leaf.kind.field(run.next.length), 1 + usize::from(run.leaf.kind.is_complex()));
            let values = punch(kind, parts, wanted.as_ref()).map_err(|fault| match fault.cause {
                Cause::Unwritable(cause) => Halt::Other(script.refusal(this.code, row, label(), cause.into())),
                _ => Halt::Transfer(fault, Some(label())),
            })?;
            this.budget.earn(1, kind.size() as u64);
            this.journal.rows.iter_mut().for_each(|rows| rows.add(row.read, run.leaf.column, &values));
            this.receive(reception, run.variable, run.next, run.leaf, &values, 0)?;
            this.spend(STEPS_PER_VALUE).and_then(|()| this.mind_rows())
        })
    }

    /// The records after the first `laid` are new.
    fn punch_fields(
        &mut self,
        script: &mut Script,
        row: &mut Row,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        laid: usize,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        (file.cards.supply.grows, reception.title) = (true, row.title.take());
        let old_count = script.old_count(row).unwrap_or(0);
        let outcome = self.read_text_by(file, transfer, reception, |this, reader, reception| {
            let outcome = this.punch_items(script, row, transfer, reception, |kind, count, wanted| {
                let parts = wanted.map(|wanted| wanted.parts(count)).transpose().map_err(unwritable)?;
                let one = |index: usize| match &parts {
                    Some(parts) => reader.punch(kind, &parts[index], |records| records.position > laid),
                    None => reader.item(kind),
                };
                (0..count).map(one).filter_map(Result::transpose).collect()
            });
            reader.erase(old_count.saturating_sub(reception.count));
            outcome
        });
        file.cards.supply.grows = false;
        outcome
    }

    fn punch_list(
        &mut self,
        script: &mut Script,
        row: &mut Row,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        let (cards, is_internal) = (&mut file.cards, row.is_internal);
        let (start, old_count) = (cards.supply.position, script.old_count(row).map(|count| count as usize));
        let old_count = old_count.or((!row.is_read_again).then_some(0));
        let mut list = ListPunch::new(&cards.supply.held[start..], old_count, cards.rules, cards.missing.clone());
        let outcome =
            self.punch_items(script, row, transfer, reception, |kind, count, wanted| list.add(kind, count, wanted));
        let (taken, records) = list.finish(!is_internal);
        let end = start + records.len();
        if is_internal {
            cards.supply.held.splice(start..start + taken, records);
        } else {
            script.exchange(&mut cards.supply.held, start..start + taken, records);
        }
        file.seek(end);
        file.observed.has_text = true;
        outcome.map(|()| false)
    }

    fn punch_group(
        &mut self,
        script: &mut Script,
        row: &mut Row,
        file: &mut File<'i>,
        group: &'a Namelist,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        let views =
            group.members.iter().map(|member| self.sized_view(&member.array)).collect::<Outcome<Vec<View>>>()?;
        let find = |name: &str| {
            let (own, subscripts) = name.split_at(name.find('(').unwrap_or(name.len()));
            let index = group.members.iter().position(|member| member.name == own)?;
            Some((index, aim(&group.members[index], views[index], subscripts)?.positions))
        };
        let mut members: Vec<Member> = (group.members.iter().zip(&views))
            .map(|(member, view)| Member {
                name: member.name.clone(),
                kind: Some(member.leaf.kind.field(view.first.length)),
                values: row.take_column(member.leaf.column),
            })
            .collect();
        script.apply_settings(&mut members, |name| {
            find(name).and_then(|(index, mut places)| Some((index, places.next()?)))
        });
        let (held, start) = (&mut file.cards.supply.held, file.cards.supply.position);
        let mut places = |name: &str| find(name).map(|(index, places)| (group.members[index].name.clone(), places));
        if Group::find(&held[start..], &group.name, &mut places).is_none() {
            let end = held.len()
                - usize::from(held.len() == start + 1 && held[start].is_empty() && script.origins[start].is_none());
            script.exchange(held, end..held.len(), Group::empty(&group.name));
        }
        let refusal = |name, cause: String| Halt::Other(script.refusal(self.code, row, name, cause.into()));
        let damaged = || refusal(group.name.clone(), "the old deck's group cannot be read".into());
        let old = Group::find(&held[start..], &group.name, &mut places).ok_or_else(damaged)?;
        if let Some((member, view)) =
            members.iter().zip(&views).find(|(it, view)| it.values.len() as u64 > view.count())
        {
            return Err(refusal(member.name.clone(), format!("it has room for only {} values", view.count())).into());
        }
        let (taken, records) = (old.record_count(), old.with(&members).map_err(|(name, cause)| refusal(name, cause))?);
        self.spend(members.iter().map(|member| member.values.len() as u64).sum::<u64>() + held.len() as u64)?;
        script.exchange(held, start..start + taken, records);
        file.observed.has_text = true;
        self.read_namelist(file, group, reception).map(|()| false)
    }

    fn punch_record(
        &mut self,
        script: &mut Script,
        row: &mut Row,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        is_stream: bool,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        let (records, Some(representation)) = (&mut file.cards.supply, &file.representation) else { return Ok(false) };
        let (index, start) = if is_stream { (0, file.offset) } else { (records.position, 0) };
        let record = &mut records.held[index];
        let (old, old_end) = script.old_bytes(row, record, start, is_stream);
        let (mut feed, mut bytes) = (Unformatted::new(&old, 0, representation), Vec::new());
        let outcome = self.punch_items(script, row, transfer, reception, |kind, count, wanted| {
            let parts = wanted.map(|wanted| wanted.parts(count)).transpose().map_err(unwritable)?;
            let mut one = |index: usize| {
                let (own, start) = (feed.rest.get(..kind.size()).unwrap_or_default(), bytes.len());
                let found = feed.next(kind).ok().flatten();
                let wanted = parts.as_ref().map(|parts| &parts[index]);
                let new = wanted.map(|wanted| punch_bytes(kind, wanted, found.as_ref(), representation.medium));
                bytes.extend(new.transpose().map_err(unwritable)?.flatten().as_deref().unwrap_or(own));
                Unformatted::new(&bytes[start..], 0, representation).next(kind)
            };
            (0..count).filter_map(|index| one(index).transpose()).collect()
        });
        let end = old_end.unwrap_or(start + bytes.len()).min(record.len());
        file.offset = if is_stream { start + bytes.len() } else { 0 };
        record.splice(start..end, bytes);
        (records.position, file.observed.has_binary) = (index + 1, true);
        outcome.map(|()| false)
    }

    /// A READ from a CHARACTER variable that is to get other values changes the text, and the card that this came from.
    /// Says whether the statement has been done.
    pub(super) fn punch_internal(
        &mut self,
        file: &mut File<'i>,
        view: &View,
        transfer: &'a Transfer,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        let is_from_deck = self.transfers.last_record.is_some_and(|(file, _)| file == DECK);
        let is_plain = view.count() == 1 && !matches!(transfer.editing, Editing::Namelist(_));
        let Some(mut script) = self.script.take_if(|_| is_from_deck && is_plain) else { return Ok(false) };
        let outcome = script.internal_row(self.code, reception.read).map_or(Ok(false), |mut row| {
            let before = file.cards.supply.held[0].clone();
            let outcome = match transfer.editing {
                Editing::List => self.punch_list(&mut script, &mut row, file, transfer, reception),
                _ => self.punch_fields(&mut script, &mut row, file, transfer, usize::MAX, reception),
            };
            let [before, after] = [&before, &file.cards.supply.held[0]].map(|text| String::from_utf8_lossy(text));
            if let Some(deck) = self.units.files[DECK].as_mut().filter(|_| before.trim_end() != after.trim_end()) {
                let (length, offset) = (view.first.length as usize, (view.first.address - view.first.low) as usize);
                let carried = script.carry(&mut deck.cards.supply.held, [&before, &after], offset, length);
                carried
                    .map_err(|cause| Halt::Other(script.refusal(self.code, &row, row.changed.clone(), cause.into())))?;
                self.memory.set_text(view.first, &after, Mark::Read);
            }
            outcome.map(|_| true)
        });
        self.script = Some(script);
        outcome
    }
}
