//! One WRITE statement.

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::super::items::{Channel, Run};
use super::failure;
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::{Outlet, Unended, Value, Writer, listed};
use crate::fortran::program::code::{Array, DataType, Editing, Item, Place, Target, Term, Transfer, Unit};
use crate::fortran::program::storage::{Cell, Mark, Reference, View};
use crate::fortran::program::units::{Access, Destination, File, MAX_OUTPUT_BYTES, STANDARD_OUTPUT};
use crate::message::message;

/// The steps that editing one value takes.
const EDITING_COST: u64 = 40;

/// The records of one statement.
#[derive(Default)]
pub struct Written {
    records: Vec<Vec<u8>>,
    bytes: usize,
}

impl Outlet for &mut Written {
    fn add(&mut self, record: &[u8]) -> Result<(), Fault> {
        self.bytes += record.len() + 32;
        self.records.push(record.to_vec());
        if self.bytes <= MAX_OUTPUT_BYTES { Ok(()) } else { Err(Cause::Medium(too_much()).nowhere()) }
    }

    fn records(&self) -> usize {
        self.records.len()
    }
}

pub type Pen<'f, 'w> = Writer<'f, &'w mut Written>;

fn too_much() -> String {
    format!("the program's output is past the limit of {} MiB", MAX_OUTPUT_BYTES >> 20)
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(super) fn write(&mut self, transfer: &'a Transfer) -> Outcome<Option<Target>> {
        let unit = match &transfer.unit {
            Unit::Internal(array, length) => {
                let outcome = self.write_internal(transfer, array, length.as_ref());
                return self.settle(&transfer.handlers, outcome);
            }
            Unit::Standard => STANDARD_OUTPUT,
            Unit::Numbered(unit) => self.unit_number(unit)?,
        };
        let destination =
            self.units.for_writing(unit, matches!(transfer.editing, Editing::Unformatted)).map_err(Halt::Limit)?;
        let (depth, calls, level) = (self.frames.len(), self.arguments.len(), self.memory.level());
        let outcome = self.write_to(destination, unit, transfer);
        match self.settle(&transfer.handlers, outcome).map_err(|halt| *halt) {
            // A pasted WRITE may lack its FORMAT or its arrays, which matters only if what it writes is wanted.
            Err(Halt::Fault(cause) | Halt::Refused(cause))
                if destination != Destination::Listing && self.frames.len() == depth =>
            {
                self.arguments.truncate(calls);
                self.memory.release(level);
                self.spend(EDITING_COST)?;
                if let Destination::File(file) = destination {
                    let flaw = || {
                        message![
                            "the file lacks what the WRITE of line ",
                            self.origin.line.to_string(),
                            " should have put in it: ",
                            cause.clone()
                        ]
                    };
                    if let Some(file) = &mut self.units.files[file] {
                        file.flaw.get_or_insert_with(flaw);
                    }
                }
                self.journal.remark_on_write(self.origin, cause);
                Ok(None)
            }
            other => other.map_err(Box::new),
        }
    }

    fn write_to(&mut self, destination: Destination, unit: i64, transfer: &'a Transfer) -> Outcome {
        let items = transfer.items.as_deref().map_err(|cause| Halt::Refused(cause.clone()))?;
        let busy = "a function in the list of a READ or a WRITE uses that statement's unit";
        let index = match destination {
            // Its list may still move a counter, or call a function.
            Destination::Nowhere => return self.walk(items, &mut Ignoring),
            Destination::Listing => {
                let unended = self.units.listing.as_mut().and_then(|listing| listing.unended.take());
                let (mut written, mut outcome) = (Written::default(), Ok(()));
                let unended = self.write_text(transfer, items, unended, &mut written).unwrap_or_else(|halt| {
                    outcome = Err(halt);
                    None
                });
                let Some(listing) = &mut self.units.listing else { return outcome };
                let text = &mut listing.text;
                if text.len() + written.bytes - 31 * written.records.len() > MAX_OUTPUT_BYTES {
                    return Err(Halt::Limit(too_much().into()).into());
                }
                written.records.iter().for_each(|record| text.extend(record.iter().chain(b"\n")));
                listing.unended = unended;
                return outcome;
            }
            Destination::File(index) => index,
        };
        let mut file = self.units.files[index].take().ok_or(busy)?;
        let outcome = self.write_file(&mut file, unit, transfer, items);
        self.units.files[index] = Some(file);
        outcome
    }

    fn write_file(&mut self, file: &mut File<'i>, unit: i64, transfer: &'a Transfer, items: &'a [Item]) -> Outcome {
        let (access, length) =
            self.units.connections.get(&unit).map_or((Access::Sequential, None), |it| (it.access, it.record_length));
        let is_unformatted = matches!(transfer.editing, Editing::Unformatted);
        if file.input.is_some() && (!file.is_begun || file.cards.supply.stream.is_some()) {
            file.flaw.get_or_insert_with(|| "the program has written to this input, which is not supported".into());
        }
        if file.flaw.is_some() {
            return self.walk(items, &mut Ignoring);
        }
        self.go_to_record(file, transfer)?;
        let mut written = Written::default();
        if is_unformatted {
            let mut bytes = Vec::new();
            self.walk(items, &mut Copying(&mut bytes))?;
            if access == Access::Stream {
                return self.put_in_stream(file, &bytes);
            }
            written.records.push(bytes);
        } else {
            file.unended = self.write_text(transfer, items, file.unended.take(), &mut written)?;
        }
        for mut record in written.records {
            if let Some(length) = length.filter(|_| transfer.record.is_some()) {
                // Some compilers count RECL= in words of four bytes.
                if record.len() > if is_unformatted { 4 * length } else { length } {
                    return Err(failure(format!("the record is longer than its RECL= of {length}")));
                }
                record.resize(length.max(record.len()), if is_unformatted { 0 } else { b' ' });
            }
            self.put_record(file, &record, transfer.record.is_none())?;
        }
        Ok(())
    }

    /// What does not fit is dropped, which matters only if the file is read.
    fn put_record(&mut self, file: &mut File<'i>, record: &[u8], is_last: bool) -> Outcome {
        let records = &mut file.cards.supply;
        self.units.held_bytes = self.units.held_bytes.saturating_sub(if is_last { records.cut() } else { 0 });
        match records.put(record, MAX_OUTPUT_BYTES.saturating_sub(self.units.held_bytes)) {
            Some(more) => self.units.held_bytes += more,
            None => file.flaw = Some(too_much().into()),
        }
        (file.cards.number, file.observed.is_written) = (records.position, true);
        self.spend(8 + record.len() as u64 / 16)
    }

    fn put_in_stream(&mut self, file: &mut File<'i>, bytes: &[u8]) -> Outcome {
        let (held, end) = (&mut file.cards.supply.held, file.offset + bytes.len());
        held.resize(1, Vec::new());
        let more = end.saturating_sub(held[0].len());
        if self.units.held_bytes + more > MAX_OUTPUT_BYTES {
            file.flaw = Some(too_much().into());
            return Ok(());
        }
        self.units.held_bytes += more;
        let length = held[0].len() + more;
        held[0].resize(length, 0);
        held[0][file.offset..end].copy_from_slice(bytes);
        (file.offset, file.observed.is_written) = (end, true);
        self.spend_on_bytes(more as u64)
    }

    /// Ends the record that a WRITE without advance has left.
    pub(super) fn end_unended(&mut self, file: &mut File<'i>) -> Outcome {
        file.unended.take().map_or(Ok(()), |(record, _)| self.put_record(file, &record, true))
    }

    /// The records of a CHARACTER variable, or of the buffer of ENCODE or DECODE.
    pub(super) fn internal_file(&mut self, array: &'a Array, length: Option<&'a Term>) -> Outcome<View> {
        let Some(length) = length else { return self.sized_view(array) };
        let (first, length) = (self.view(array)?.first, self.integer(length)?.clamp(1, i32::MAX.into()) as u32);
        let count = (first.high.saturating_sub(first.address) / length).min(100);
        Some(View::packed(first.part(0, length), [(1, count)]))
            .filter(|_| count > 0)
            .ok_or("the buffer is shorter than its count".into())
    }

    fn write_internal(&mut self, transfer: &'a Transfer, array: &'a Array, length: Option<&'a Term>) -> Outcome {
        let (view, mut written) = (self.internal_file(array, length)?, Written::default());
        let unended = self.write_text(transfer, transfer.items.as_deref().unwrap_or_default(), None, &mut written)?;
        for (index, record) in (0..).zip(written.records.into_iter().chain(unended.map(|unended| unended.0))) {
            let text = String::from_utf8_lossy(&record);
            if index >= view.count() || text.chars().count() > view.first.length as usize {
                return Err(failure("the WRITE needs more room than its CHARACTER variable has"));
            }
            self.spend_on_bytes(view.first.length.into())?;
            self.memory.set_text(view.first.at(view.nth(index)), &text, Mark::Computed);
        }
        Ok(())
    }

    /// Gives the record that it leaves open, if any.
    fn write_text(
        &mut self,
        transfer: &'a Transfer,
        items: &'a [Item],
        unended: Option<Unended>,
        written: &mut Written,
    ) -> Outcome<Option<Unended>> {
        let (chosen, advances) = (self.format(&transfer.editing)?, self.advances(transfer)?);
        let surcharge = EDITING_COST + chosen.get().map_or(0, |format| format.effort as u64 / 4);
        self.spend(surcharge)?;
        let (mut pen, mut follows_text) = (Writer::resuming(written, chosen.get(), unended.unwrap_or_default()), false);
        if let Editing::Namelist(group) = &transfer.editing {
            self.write_namelist(group, &mut pen)?;
        }
        self.walk(items, &mut |this: &mut Self, run: &Run| {
            this.spend(surcharge + u64::from(run.next.length) / 16)?;
            this.mind_unset(run);
            if chosen.get().is_some() {
                return this.edit(&mut pen, run.next, run.leaf.kind);
            }
            let is_joined = std::mem::replace(&mut follows_text, run.leaf.kind.is_text()) && follows_text;
            pen.put(if is_joined { b"" } else { b" " })?;
            Ok(pen.put(this.listed(run.next, run.leaf.kind).as_bytes())?)
        })?;
        Ok(pen.close(!advances)?)
    }

    fn mind_unset(&mut self, run: &Run) {
        if run.next.length > 0
            && self.memory.mark(run.next.address) == Mark::Unset
            && self.memory.bytes(run.next).iter().all(|&byte| byte == 0)
        {
            self.remark_unset(&Place::Fixed(0, run.variable), run.next.address);
        }
    }

    fn edit(&mut self, pen: &mut Pen, place: Reference, kind: DataType) -> Outcome {
        if let DataType::Complex(size) = kind {
            return [0, size]
                .into_iter()
                .try_for_each(|offset| self.edit(pen, place.part(offset.into(), size.into()), DataType::Real(size)));
        }
        let bits = |cell: Cell| self.memory.load(place.address, cell);
        let value = match (pen.letter()?, kind.cell()) {
            ('Z' | 'O' | 'B', _) if place.length <= 8 => {
                Value::Integer(self.memory.bytes(place).iter().rev().fold(0, |sum, &byte| sum << 8 | i64::from(byte)))
            }
            ('A', _) | (_, None) => Value::Text(self.memory.text(place)),
            (_, Some(cell)) if cell.is_real() => Value::Real(f64::from_bits(bits(cell))),
            (letter, Some(cell)) if letter == 'L' || letter == 'G' && matches!(kind, DataType::Logical(_)) => {
                Value::Logical(bits(cell) != 0)
            }
            (_, Some(cell)) => Value::Integer(bits(cell) as i64),
        };
        Ok(pen.value(&value, |text| text.chars().count())?)
    }

    /// A value as list-directed output spells it.
    pub(super) fn listed(&self, place: Reference, kind: DataType) -> String {
        let bits = |offset: u8| {
            kind.cell().map_or(0, |cell| self.memory.load(place.address.wrapping_add(offset.into()), cell))
        };
        match kind {
            DataType::Integer(size) => listed::integer(bits(0) as i64, size.into()),
            DataType::Real(size) => listed::real(f64::from_bits(bits(0)), size.into()),
            DataType::Complex(size) => {
                listed::complex([0, size].map(|offset| f64::from_bits(bits(offset))), size.into())
            }
            DataType::Logical(_) => if bits(0) == 0 { "F" } else { "T" }.into(),
            _ => self.memory.text(place),
        }
    }
}

struct Ignoring;

impl<'a, 'i> Channel<'a, 'i> for Ignoring {
    fn take(&mut self, machine: &mut Machine<'a, 'i>, run: &mut Run) -> Outcome {
        run.left = 0;
        machine.spend(1)
    }
}

/// Takes the bytes of an unformatted record.
struct Copying<'b>(&'b mut Vec<u8>);

impl<'a, 'i> Channel<'a, 'i> for Copying<'_> {
    fn take(&mut self, machine: &mut Machine<'a, 'i>, run: &mut Run) -> Outcome {
        let bytes = run.left.saturating_mul(run.next.length.into());
        if bytes.saturating_add(self.0.len() as u64) > MAX_OUTPUT_BYTES as u64 {
            return Err(Halt::Fault(too_much().into()).into());
        }
        machine.spend(run.left / 2 + bytes / 16 + 1)?;
        while run.left > 0 {
            self.0.extend(machine.memory.bytes(run.next));
            run.pass(1);
        }
        Ok(())
    }
}
