//! One READ statement: its file, its record, and what happens if it fails.

use std::path::Path;
use std::rc::Rc;

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::receive::{Receiver, Reception};
use super::{Failure, failure};
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::{Reader, Supply};
use crate::fortran::program::code::{Array, Editing, Item, NOWHERE, Target, Term, Transfer, Unit};
use crate::fortran::program::journal::Visit;
use crate::fortran::program::units::{ANSWERS, Access, Connection, DECK, File, Records, STANDARD_INPUT};
use crate::message::{Message, Setting, message};
use crate::support::wording::counted;
use crate::{InputError, Place};

/// A READ that has failed.
struct Failed {
    failure: Failure,
    fault: Fault,
    /// The element that it was at.
    field: Option<String>,
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(super) fn read(&mut self, transfer: &'a Transfer, read: usize) -> Outcome<Option<Target>> {
        let batch = std::mem::take(&mut self.transfers.batch);
        let mut reception = Reception { read, batch, ..Reception::default() };
        let was_reading = std::mem::replace(&mut self.transfers.is_reading, true);
        let (file, failed) = match &transfer.unit {
            Unit::Internal(array, length) => {
                (None, self.read_internal(transfer, array, length.as_ref(), &mut reception)?)
            }
            Unit::Standard => self.read_external(transfer, STANDARD_INPUT, &mut reception)?,
            Unit::Numbered(unit) => {
                self.unit_number(unit).and_then(|unit| self.read_external(transfer, unit, &mut reception))?
            }
        };
        let is_first = !self.journal.has_read[read];
        self.journal.has_read[read] |= failed.is_none();
        let target = match failed {
            None => self.handle(&transfer.handlers, None)?.flatten(),
            Some(failed) => self.recover(transfer, file, failed, &reception, is_first)?,
        };
        (self.transfers.batch, self.transfers.is_reading) = (reception.batch, was_reading);
        Ok(target)
    }

    /// Parts what a statement may handle from what stops the program.
    fn sorted(outcome: Outcome<bool>) -> Outcome<Option<Failed>> {
        match outcome.map_err(|halt| *halt) {
            Ok(false) => Ok(None),
            Ok(true) => Ok(Some(Failed {
                failure: Failure::RecordEnd,
                fault: Cause::Field("the record ends".into()).nowhere(),
                field: None,
            })),
            Err(Halt::Transfer(fault, field)) => {
                let failure = if matches!(fault.cause, Cause::EndOfFile) { Failure::End } else { Failure::Error };
                Ok(Some(Failed { failure, fault, field }))
            }
            Err(other) => Err(other.into()),
        }
    }

    /// A row is kept if its statement has read a value, or has passed over a record.
    fn end_row(&mut self, reception: &Reception, record: usize, file: Option<usize>, is_whole: bool) -> Outcome {
        if let Some(rows) = self.journal.rows.as_mut().filter(|_| is_whole || reception.count > 0) {
            let name = file
                .filter(|&file| file != DECK)
                .and_then(|file| self.units.files[file].as_ref())
                .map(|file| file.name.as_str());
            rows.end_row(reception.read, record, name);
            if let Some(drain) = &mut self.drain {
                rows.drain(drain).map_err(Halt::Other)?;
            }
        }
        self.mind_rows()
    }

    fn read_internal(
        &mut self,
        transfer: &'a Transfer,
        array: &'a Array,
        length: Option<&'a Term>,
        reception: &mut Reception,
    ) -> Outcome<Option<Failed>> {
        let view = self.internal_file(array, length)?;
        self.spend(view.count().saturating_add(view.bytes() / 8))?;
        let mut file = self.transfers.internal.take().unwrap_or_else(|| File::new(String::new(), None));
        let records = (0..view.count())
            .map(|index| self.memory.text(view.first.at(view.nth(index))).replace('\0', " ").into_bytes());
        file.cards.supply.held = records.collect();
        file.seek(0);
        // Its faults are placed at the record that the text is likely to have come from.
        let (source, record) = self.transfers.last_record.unzip();
        let record = record.unwrap_or(0);
        (file.cards.number, reception.record) = (record.saturating_sub(1), Some(record));
        reception.is_data = source.is_some();
        file.cards.rules.blanks = self.units.habits(DECK).blanks.unwrap_or_default();
        if let Some(deck) = &self.units.files[DECK] {
            (file.cards.rules.overpunch, file.cards.supply.counting) =
                (deck.cards.rules.overpunch, deck.cards.supply.counting);
        }
        file.cards.missing.clone_from(&self.units.missing);
        let outcome = match self.punch_internal(&mut file, &view, transfer, reception) {
            Ok(true) => Ok(false),
            Ok(false) => self.read_text(&mut file, transfer, reception),
            Err(halt) => Err(halt),
        };
        self.transfers.internal = Some(file);
        let failed = Self::sorted(outcome)?;
        self.end_row(reception, record, source, failed.is_none()).map(|()| failed)
    }

    fn read_external(
        &mut self,
        transfer: &'a Transfer,
        unit: i64,
        reception: &mut Reception,
    ) -> Outcome<(Option<usize>, Option<Failed>)> {
        let (index, connection) = self.units.for_reading(unit).map_err(Halt::Refused)?;
        let mut connection = Connection { name: None, ..*connection };
        let mut file = self.units.files[index]
            .take()
            .ok_or("a function in the list of a READ or a WRITE uses that statement's unit")?;
        let is_unformatted = matches!(transfer.editing, Editing::Unformatted);
        if transfer.record.is_some() {
            connection.access = Access::Direct;
        } else if is_unformatted && file.is_stream {
            connection.access = Access::Stream;
        }
        reception.is_data = file.input.is_some() || file.observed.has_text;
        self.journal.trace.iter_mut().flat_map(|trace| &mut trace.elements).for_each(Vec::clear);
        let (before, mut first) = (file.progress(), 0);
        let outcome = self.position(&mut file, index, transfer, &connection).and_then(|()| {
            let is_stream = is_unformatted && connection.access == Access::Stream;
            first = if is_stream { 1 } else { file.cards.supply.position + usize::from(!file.is_in_record) };
            if index == DECK
                && let Some(met_record_end) = self.punch_deck(&mut file, transfer, &connection, reception)?
            {
                return Ok(met_record_end);
            }
            let records = &file.cards.supply;
            match transfer.editing {
                _ if transfer.record.is_some() && records.stream.is_none() && first > records.held.len() => {
                    Err(failure(format!("the file has no record {first}")))
                }
                Editing::Unformatted => self.read_bytes(&mut file, transfer, &connection, reception).map(|()| false),
                _ => self.read_text(&mut file, transfer, reception),
            }
        });
        let (position, after) = (file.cards.supply.position, file.progress());
        file.cards.number = position;
        if position > file.observed.furthest {
            let is_text = file.input.is_some() || !is_unformatted;
            let records = position - std::mem::replace(&mut file.observed.furthest, position);
            match file.input {
                Some(_) => self.budget.earn(records, after.0.saturating_sub(before.0)),
                None if is_text => self.budget.earn(0, 0),
                None => {}
            }
        }
        let (records, first) = (first.saturating_sub(1)..position, file.first_record.take().unwrap_or(first));
        if index != DECK && self.units.is_deck_free() {
            self.units.mind_mention(&String::from_utf8_lossy(&file.cards.supply.text));
        }
        self.units.files[index] = Some(file);
        self.transfers.last_record = Some((index, position)).filter(|_| position > 0).or(self.transfers.last_record);
        let failed = Self::sorted(outcome)?;
        self.spend_on_bytes(after.1 - before.1)?;
        let is_whole = failed.as_ref().is_none_or(|failed| failed.failure == Failure::RecordEnd);
        if let Some(trace) = self.journal.trace.as_mut().filter(|_| index == DECK) {
            let Reception { read, count, ref bytes, .. } = *reception;
            let row = self.journal.rows.as_ref().filter(|_| is_whole || count > 0).map(|rows| rows.count(read));
            let elements = trace.elements.as_mut().map(std::mem::take).unwrap_or_default();
            trace.visits.push(Visit {
                read,
                records,
                bytes: bytes.clone(),
                row,
                count,
                has_failed: !is_whole,
                has_met_end: failed.as_ref().is_some_and(|failed| failed.failure == Failure::End),
                elements,
            });
            self.spend(20)?;
        }
        self.end_row(reception, first, Some(index), is_whole).map(|()| (Some(index), failed))
    }

    /// Makes a file ready for a READ, and goes to the record that this names.
    fn position(
        &mut self,
        file: &mut File<'i>,
        index: usize,
        transfer: &'a Transfer,
        connection: &Connection,
    ) -> Outcome {
        let (habits, is_unformatted) = (self.units.habits(index), matches!(transfer.editing, Editing::Unformatted));
        if let Some(flaw) = &file.flaw {
            return Err(Halt::Fault(flaw.clone()).into());
        }
        file.begin(connection, habits, is_unformatted, self.code.has_unformatted_read).map_err(Halt::Other)?;
        self.end_unended(file)?;
        file.cards.rules.blanks = habits.blanks.or(connection.blanks).unwrap_or_default();
        file.observed.has_blank_mode |= connection.blanks.is_some();
        if file.connection.is_none() {
            (file.connection, file.cards.missing) = (Some(connection.clone()), self.units.missing.clone());
        }
        if is_unformatted && file.representation.is_none() {
            file.representation = Some(self.representation(file, index, connection));
        }
        self.go_to_record(file, transfer)
    }

    pub(super) fn go_to_record(&mut self, file: &mut File<'i>, transfer: &'a Transfer) -> Outcome {
        let [record, position] = [&transfer.record, &transfer.position].map(|term| {
            let number = term.as_ref().map(|term| self.integer(term)).transpose()?;
            number
                .map(|it| {
                    u32::try_from(it.saturating_sub(1)).map_err(|_| failure(format!("there is no position {it}")))
                })
                .transpose()
        });
        record?.inspect(|&record| file.seek(record as usize));
        match position? {
            Some(_) if !matches!(transfer.editing, Editing::Unformatted) => {
                return Err(Halt::Refused("POS= is supported only for unformatted transfers".into()).into());
            }
            position => file.offset = position.map_or(file.offset, |position| position as usize),
        }
        Ok(())
    }

    pub(super) fn items_of(transfer: &'a Transfer) -> &'a [Item] {
        transfer.items.as_deref().unwrap_or_default()
    }

    /// Says whether a READ without advance has met the end of its record.
    pub(super) fn read_text(
        &mut self,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        reception: &mut Reception,
    ) -> Outcome<bool> {
        self.read_text_by(file, transfer, reception, |this, reader, reception| {
            this.walk(Self::items_of(transfer), &mut Receiver(reader, reception))
        })
    }

    /// The same, where `take_items` does what is to be done with the statement's list.
    pub(super) fn read_text_by(
        &mut self,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        reception: &mut Reception,
        take_items: impl FnOnce(&mut Self, &mut Reader<'_, 'static, Records<'i>>, &mut Reception) -> Outcome,
    ) -> Outcome<bool> {
        let (chosen, advances) = (self.format(&transfer.editing)?, self.advances(transfer)?);
        let format = chosen.get();
        let observed = &mut file.observed;
        (observed.has_text, observed.has_columns) = (true, observed.has_columns || format.is_some());
        observed.ends_in_list = matches!(transfer.editing, Editing::List);
        if let Editing::Namelist(group) = &transfer.editing {
            return self.read_namelist(file, group, reception).map(|()| false);
        }
        // A FORMAT may take many steps between two values.
        reception.surcharge = format.map_or(0, |format| format.effort as u64 / 64);
        self.spend(reception.surcharge * 8)?;
        let mut reader = Reader::new(&mut file.cards);
        let literals = if let Editing::Fixed(index) = transfer.editing {
            format.filter(|it| it.has_literals()).zip(Some(index))
        } else {
            None
        };
        reader.literals = literals.map(|_| Vec::new());
        if std::mem::take(&mut file.is_in_record) {
            reader.resume(format)
        } else {
            reader.start(format)?
        }
        let start = reader.cards.column;
        take_items(self, &mut reader, reception)?;
        if matches!(transfer.editing, Editing::Varying(_)) && self.format(&transfer.editing)?.get() != format {
            return Err(Halt::Refused(
                "the READ changes an expression in its own FORMAT, which is not supported".into(),
            )
            .into());
        }
        if advances {
            reader.finish()?
        } else {
            reader.pause()?
        }
        if let Some(((format, index), found)) = literals.zip(reader.literals) {
            let (spans, mut texts): (Vec<_>, Vec<_>) = found.into_iter().unzip();
            reception.title.take().inspect(|title| super::punch::put_title(file, title, &spans, &mut texts));
            self.spend(format.to_string().len() as u64)?;
            self.journal.rows.iter_mut().for_each(|rows| rows.add_literals(reception.read, &texts));
            self.transfers.changed.insert(index, Rc::new(format.with_literals(&texts)));
        }
        let (end, length) = (file.cards.column, file.cards.supply.record().len());
        self.set_count(&transfer.size, end.min(length).saturating_sub(start) as i64)?;
        file.is_in_record = !advances && end <= length;
        Ok(!advances && end > length)
    }

    /// Where a fault in the data is, and what it is.
    fn located(&self, file: Option<usize>, Failed { fault, field, .. }: &Failed, cause: Message) -> InputError {
        let shown = if file.is_some() {
            file.and_then(|file| self.units.files[file].as_deref())
        } else {
            self.transfers.internal.as_deref()
        };
        let is_at_hand = |file: &&File| file.cards.number == fault.span.record;
        let excerpt = shown
            .filter(is_at_hand)
            .and_then(|file| fault.span.excerpt(&String::from_utf8_lossy(&file.cards.supply.text), 0));
        let (source, record) = match file {
            Some(file) => (file, fault.span.record),
            None => self.transfers.last_record.unwrap_or_default(),
        };
        let medium = self.units.files[source]
            .as_ref()
            .and_then(|file| file.cards.supply.stream.as_ref())
            .map(|it| it.file.medium);
        let place = medium.map_or((record > 0).then_some(Place::Record(record as u64)), |medium| medium.place(record));
        let (program, line) = (self.code.files[self.origin.file as usize].display(), self.origin.line);
        let read = message![" (in the READ of {program}, line {line}", self.chain(), ")"];
        let order = shown.and_then(|file| file.observed.evidence.doubt(file.representation.as_ref()?.medium));
        let cause = message![cause, (!self.code.is_made_up).then_some(read), order.map(|order| message!["; ", order])];
        InputError { place, field: field.clone(), excerpt, ..InputError::new(Path::new(self.file_name(source)), cause) }
    }

    /// `is_first` says whether the statement has never read anything before.
    fn recover(
        &mut self,
        transfer: &'a Transfer,
        file: Option<usize>,
        failed: Failed,
        reception: &Reception,
        is_first: bool,
    ) -> Outcome<Option<Target>> {
        let is_input = file.is_some_and(|file| file < self.units.input_count);
        // A fault in the medium is none that the program could have met.
        let may_handle =
            !matches!(failed.fault.cause, Cause::Medium(_) | Cause::Damaged(_) | Cause::Io(_) | Cause::Cut);
        let handled =
            if may_handle { self.handle(&transfer.handlers, Some((failed.failure, &failed.fault)))? } else { None };
        let Some(target) = handled else {
            // Many programs read case after case, until the end of the deck makes them fail.
            let is_cyclic = self.options.rows || !self.code.reads[reception.read].is_in_loop;
            if failed.failure == Failure::End && is_input && reception.count == 0 && !is_first && is_cyclic {
                return Err(Halt::Ended(Some(
                    "the deck has ended, and this READ has no END=, so the program stops here".into(),
                ))
                .into());
            }
            let cause = match (failed.failure, file) {
                (Failure::End, None) => "the READ needs more than its CHARACTER variable holds".into(),
                (Failure::End, Some(file)) if self.file_name(file) == ANSWERS => {
                    message!["the program asks for more: add another ", Setting::ANSWER]
                }
                _ => failed.fault.message(),
            };
            return Err(Halt::Data(self.located(file, &failed, cause)).into());
        };
        let note = match failed.failure {
            Failure::End if is_input && reception.count > 0 => {
                Some(message!["the file ends early, after ", counted(reception.count as usize, "value")])
            }
            Failure::End if is_input && is_first => Some("the file has ended, so nothing is read".into()),
            Failure::Error => Some(message![
                failed.fault.message(),
                if target.is_some() {
                    ", so the program takes its ERR= branch"
                } else {
                    ", and the program goes on with IOSTAT= set"
                }
            ]),
            _ => None,
        };
        if let Some(note) = note.filter(|_| self.journal.is_first_failure(reception.read)) {
            let note = self.located(file, &failed, note);
            self.journal.remark_on_data(InputError { excerpt: None, ..note });
        }
        match (target, failed.failure) {
            (Some(NOWHERE), Failure::End) => {
                Err(Halt::Ended(Some("the file has ended, and END= leaves these statements, so they stop here".into()))
                    .into())
            }
            (Some(NOWHERE), _) => Err(Halt::Data(self.located(file, &failed, failed.fault.message())).into()),
            _ => Ok(target),
        }
    }
}
