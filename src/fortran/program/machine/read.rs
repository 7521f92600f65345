//! One READ statement: its unit, its format, and what happens at the end of the file.

use super::{Connection, Machine};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::{Datum, Format, Reader};
use crate::fortran::program::cells::Origin;
use crate::fortran::program::code::{Editing, Item, Place, Read, Term, Unit};
use crate::fortran::program::transfer::{Halt, Outcome};
use crate::fortran::program::unit::Unformatted;

impl<'a> Machine<'a, '_> {
    /// Makes sure that a READ is from the one file, and goes on where the last one ended.
    fn connect(&mut self, unit: &Term) -> Outcome {
        let name = self.unit_name(unit)?;
        let (first, line) = self.unit.get_or_insert_with(|| (name.clone(), self.line));
        if *first != name {
            let cause =
                format!("this READ is from another unit than that of line {line}: give the statements of one file");
            return Err(cause.into());
        }
        match self.connections.get(&name) {
            Some(Connection { obstacle: Some((line, mode)), .. }) => {
                self.line = *line;
                Err(format!("{mode} changes what is read, and is not followed").into())
            }
            Some(Connection { left_at: Some(line), .. }) => {
                let cause = format!(
                    "the READ of line {} would begin the file again or read another, and the file is read once",
                    self.line
                );
                self.line = *line;
                Err(cause.into())
            }
            Some(Connection { blanks: Some(blanks), .. }) if self.habits.blanks.is_none() => {
                (self.cards.rules.blanks, self.observed.has_blank_mode) = (*blanks, true);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn read(&mut self, read: &'a Read) -> Outcome<Option<usize>> {
        let outcome = match (&read.unit, &read.editing) {
            (Unit::Numbered(unit), Editing::Unformatted) => {
                self.connect(unit).and_then(|()| self.unformatted(&read.items))
            }
            (Unit::Numbered(unit), _) => self.connect(unit).and_then(|()| self.formatted(read)),
            (Unit::Internal(text), _) => self.internal(text, read),
        };
        let is_end = matches!(
            outcome.as_ref().map_err(|halt| &**halt),
            Err(Halt::Data(Fault { cause: Cause::EndOfFile, .. }, _))
        );
        if !is_end || (read.at_end.is_none() && read.status.is_none()) {
            outcome.map_err(|halt| match (*halt, &read.unit) {
                (Halt::Data(Fault { cause: Cause::EndOfFile, .. }, field), Unit::Internal(_)) => {
                    let cause = Cause::Field("the READ needs more than its CHARACTER variable holds".into());
                    Halt::Data(cause.at(Span::record(self.cards.supply.file.count)), field)
                }
                (halt, _) => halt,
            })?;
        }
        if let Some(status) = &read.status {
            self.set_status(status, -i64::from(is_end))?;
        }
        // Meeting the end earns no steps, and takes longer than one.
        self.store.fuel -= if is_end { 20 } else { 0 };
        Ok(read.at_end.filter(|_| is_end))
    }

    fn set_status(&mut self, place: &Place, status: i64) -> Outcome {
        let offset = self.store.locate(place)?;
        Ok(self.store.variables[place.variable].cells.set(offset, Datum::Integer(status), Origin::Statements)?)
    }

    fn unformatted(&mut self, items: &[Item]) -> Outcome {
        let file = &mut self.cards.supply.file;
        if !file.advance()? {
            return Err(Cause::EndOfFile.at(Span::record(file.count + 1)).into());
        }
        self.cards.number = file.count;
        let mut record = Unformatted::new(file, &self.decoder);
        self.store.transfer(items, &mut record)?;
        if !record.rest.is_empty() && !items.is_empty() {
            self.observed.add_partial(file.count, record.rest.len());
        }
        Ok(())
    }

    fn formatted(&mut self, read: &'a Read) -> Outcome {
        let text = match &read.editing {
            Editing::Computed(text) => Some(self.store.text(text)?.into_bytes()),
            Editing::Stored(array) => Some(self.texts(&Item::Whole(*array))?.concat()),
            _ => None,
        };
        if let Some(text) = text.filter(|text| self.computed.as_ref().is_none_or(|(last, _)| last != text)) {
            let shown = crate::support::wording::quoted(String::from_utf8_lossy(&text).trim());
            let format = Format::at_run_time(&text).map_err(|fault| format!("the format is {shown}: {fault}"))?;
            self.computed = Some((text, format));
        }
        let format = match &read.editing {
            Editing::Fixed(index) => Some(&self.code.formats[*index]),
            Editing::List | Editing::Unformatted => None,
            _ => self.computed.as_ref().map(|(_, format)| format),
        };
        self.observed.has_columns |= format.is_some();
        self.observed.ends_in_list = format.is_none() && self.cards.supply.internal.is_none();
        // A FORMAT may take many steps between two values.
        self.store.surcharge = format.map_or(0, |format| format.effort as i64 / 8);
        self.store.fuel -= self.store.surcharge;
        let mut reader = Reader::new(&mut self.cards);
        let outcome =
            reader.start(format).map_err(Into::into).and_then(|()| self.store.transfer(&read.items, &mut reader));
        self.store.surcharge = 0;
        outcome?;
        Ok(reader.finish()?)
    }

    /// The text in a variable, or in each element of an array up to the first that has none.
    fn texts(&mut self, item: &Item) -> Outcome<Vec<Vec<u8>>> {
        match item {
            Item::One(place) => Ok(vec![self.store.text(&Term::Variable(place.clone()))?.into_bytes()]),
            Item::Whole(array) => {
                let (mut texts, length) = (Vec::new(), self.store.variables[*array].kind.size());
                while let Some(Datum::Text(text)) =
                    self.store.variables[*array].get(texts.len()).map(|datum| datum.into_owned())
                {
                    texts.extend(if let Datum::Text(text) = self.store.padded(&text, length) {
                        Some(text)
                    } else {
                        None
                    });
                }
                Ok(texts)
            }
            _ => Err("a section of an array cannot be read from".to_owned().into()),
        }
    }

    fn internal(&mut self, text: &Item, read: &'a Read) -> Outcome {
        let mut records = self.texts(text)?;
        records.reverse();
        // Faults are placed at the record that the text came from, and rereading a text leaves nothing unread.
        let (number, rules) = (self.cards.number, self.cards.rules);
        (self.cards.number, self.cards.rules.observant) = (number.saturating_sub(1), false);
        self.cards.supply.internal = Some(records);
        let outcome = self.formatted(read);
        (self.cards.number, self.cards.rules, self.cards.supply.internal) = (number, rules, None);
        self.store.fuel -= 20;
        outcome
    }
}
