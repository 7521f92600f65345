//! Puts the values of a READ in their variables, and in its row.

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::super::items::{Channel, Run};
use crate::fortran::fault::Fault;
use crate::fortran::format::{Batch, Datum, Reader, Type};
use crate::fortran::program::code::Leaf;
use crate::fortran::program::journal::Element;
use crate::fortran::program::storage::{Mark, Reference};
use crate::fortran::program::units::Records;

/// Small enough to stay in the processor's cache.
const LONGEST_BATCH: u64 = 1 << 11;

/// Where the values for a list come from.
pub trait Feed {
    /// `None` leaves the variable as it is.
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault>;

    fn pair(&mut self, kind: Type) -> Result<Option<[Datum; 2]>, Fault> {
        Ok(self.next(kind)?.zip(self.next(kind)?).map(Into::into))
    }

    /// Puts up to `most` numbers that need no care in an empty batch. It may stop at any time.
    fn quickly(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault>;

    /// That of the last value.
    fn record(&self) -> usize;
}

impl Feed for Reader<'_, '_, Records<'_>> {
    #[inline(always)]
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        self.item(kind)
    }

    fn pair(&mut self, kind: Type) -> Result<Option<[Datum; 2]>, Fault> {
        Reader::pair(self, kind)
    }

    fn quickly(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault> {
        self.quick_items(kind, most, batch)
    }

    fn record(&self) -> usize {
        self.cards.number
    }
}

/// One execution of a READ.
#[derive(Default)]
pub struct Reception {
    /// Its index among the READ statements.
    pub read: usize,
    pub count: u64,
    /// The steps that each value costs besides its own, under the FORMAT in use.
    pub surcharge: u64,
    /// The record that every value is said to come from, if the feed's own are not the file's.
    pub record: Option<usize>,
    /// Whether the values are the user's, and not what the program has written itself.
    pub is_data: bool,
    /// Those that an unformatted READ has taken, of its record or its stream.
    pub bytes: std::ops::Range<usize>,
    /// What the literals of its FORMAT are to get, in a deck that is being made.
    pub title: Option<String>,
    pub batch: Batch,
}

pub struct Receiver<'r, F>(pub &'r mut F, pub &'r mut Reception);

impl<'a, 'i, F: Feed> Channel<'a, 'i> for Receiver<'_, F> {
    fn take(&mut self, machine: &mut Machine<'a, 'i>, run: &mut Run) -> Outcome {
        let (Self(feed, reception), kind) = (self, run.leaf.kind.field(run.next.length));
        let is_followed =
            machine.memory.records.is_some() || machine.journal.trace.as_ref().is_some_and(|it| it.elements.is_some());
        let takes_batches = !is_followed && !run.leaf.kind.is_complex() && kind.size() <= 8;
        let failed = |machine: &Machine, run: &Run, fault| {
            Halt::Transfer(fault, Some(machine.label(run.variable, run.next.address)))
        };
        while run.left > 0 {
            let batch = &mut reception.batch;
            batch.values.clear();
            batch.exponents.clear();
            batch.floats = None;
            let outcome =
                if takes_batches { feed.quickly(kind, run.left.min(LONGEST_BATCH) as usize, batch) } else { Ok(()) };
            let taken = batch.values.len();
            if taken > 0 {
                let replaces = machine.memory.put_batch(run.next.address, run.stride, kind, batch);
                machine
                    .journal
                    .rows
                    .iter_mut()
                    .for_each(|rows| rows.add_batch(reception.read, run.leaf.column, batch, kind));
                let first = run.next;
                run.pass(taken - 1);
                machine.received(
                    reception,
                    run.variable,
                    first.at(first.address.max(run.next.address)),
                    run.leaf,
                    replaces,
                );
                reception.count += taken as u64 - 1;
                run.pass(1);
            }
            outcome.map_err(|fault| failed(machine, run, fault))?;
            machine.spend(2 + taken as u64 / 2 + reception.surcharge * (taken as u64 + 1))?;
            machine.mind_rows()?;
            if run.left > 0 && taken < LONGEST_BATCH as usize {
                let (pair, one);
                let values = if run.leaf.kind.is_complex() {
                    pair = feed.pair(kind).map_err(|fault| failed(machine, run, fault))?;
                    pair.as_ref().map_or(&[][..], |pair| pair)
                } else {
                    one = feed.next(kind).map_err(|fault| failed(machine, run, fault))?;
                    one.as_slice()
                };
                machine.journal.rows.iter_mut().for_each(|rows| rows.add(reception.read, run.leaf.column, values));
                machine.receive(reception, run.variable, run.next, run.leaf, values, feed.record())?;
                run.pass(1);
            }
        }
        Ok(())
    }
}

impl Machine<'_, '_> {
    /// `values` are one value, the two parts of a complex one, or none for a null value.
    pub(super) fn receive(
        &mut self,
        reception: &mut Reception,
        variable: u32,
        place: Reference,
        leaf: Leaf,
        values: &[Datum],
        record: usize,
    ) -> Outcome {
        let (kind, mut replaces) = (leaf.kind.field(place.length), false);
        for (address, datum) in (place.address..).step_by(kind.size().max(1)).zip(values) {
            replaces |= self.memory.put(address, kind, datum, Mark::Read);
            let record = u32::try_from(reception.record.unwrap_or(record)).ok();
            self.memory.records.iter_mut().for_each(|records| records.set(address, kind.size(), record));
        }
        self.received(reception, variable, place, leaf, replaces);
        if let Some(elements) = self.journal.trace.as_mut().and_then(|trace| trace.elements.as_mut()) {
            let view = self.code.variables.get(variable as usize).map(|found| found.view(&self.memory));
            let subscripts = view.unwrap_or_default().subscripts(place.address.into());
            elements.push(Element { column: leaf.column, subscripts, record: reception.record.unwrap_or(record) });
        }
        self.spend(20 + u64::from(place.length) / 4)
    }

    /// `last` is the value that lies furthest on.
    fn received(&mut self, reception: &mut Reception, variable: u32, last: Reference, leaf: Leaf, replaces: bool) {
        reception.count += 1;
        if let Some(found) = self.code.variables.get(variable as usize) {
            let end = last.address.saturating_add(last.length);
            self.journal.see(variable, found.view(&self.memory), end);
            if replaces && reception.is_data {
                self.journal.replace(variable, &self.code.reads[reception.read].columns[leaf.column].name);
            }
        }
    }

    pub(super) fn mind_rows(&self) -> Outcome {
        self.journal.rows.iter().try_for_each(|rows| rows.admit()).map_err(|cause| Halt::Limit(cause.into()).into())
    }
}
