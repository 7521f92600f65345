//! Walks a list of items, and puts a value in each.

use super::cells::Origin;
use super::code::{Count, Item, Place};
use super::unit::Feed;
use super::variables::Store;
use crate::fortran::fault::Fault;
use crate::fortran::format::{Datum, Type};

/// What stops a program.
pub(super) enum Halt {
    /// A fault in the statements, or in what they compute.
    Program(String),
    /// A fault in the data, with the element that was being read.
    Data(Fault, Option<String>),
    /// It has taken too many steps without reading on.
    Endless,
}

impl From<String> for Box<Halt> {
    fn from(cause: String) -> Self {
        Halt::Program(cause).into()
    }
}

impl From<Fault> for Box<Halt> {
    fn from(fault: Fault) -> Self {
        Halt::Data(fault, None).into()
    }
}

pub(super) type Outcome<T = ()> = Result<T, Box<Halt>>;

/// The steps that a program may take, besides those that reading earns it.
pub(super) const MAX_STEPS: i64 = if cfg!(fuzzing) { 2000 } else { 50_000_000 };
/// For each record that is read, and for each of its bytes.
pub(super) const STEPS_PER_RECORD: i64 = 200;
pub(super) const STEPS_PER_BYTE: i64 = 20;

/// Small enough to stay in the processor's cache.
const LONGEST_BATCH: u64 = 1 << 11;

impl Store<'_> {
    /// Adds the steps that reading up to this byte and record has earned.
    #[cold]
    pub(super) fn refuel(&mut self, (bytes, records): (u64, usize)) -> Outcome {
        let earned = (bytes as i64).saturating_mul(STEPS_PER_BYTE).saturating_add(records as i64 * STEPS_PER_RECORD);
        self.fuel += earned - std::mem::replace(&mut self.earned, earned);
        if self.fuel >= 0 { Ok(()) } else { Err(Halt::Endless.into()) }
    }

    #[inline(always)]
    fn step(&mut self, cost: i64, feed: &impl Feed) -> Outcome {
        self.fuel -= cost;
        if self.fuel >= 0 { Ok(()) } else { self.refuel(feed.progress()) }
    }

    pub(super) fn set_counter(&mut self, counter: usize, value: i64) -> Result<(), String> {
        self.variables[counter].cells.set(0, Datum::Integer(value), Origin::Statements)
    }

    pub(super) fn transfer<F: Feed>(&mut self, items: &[Item], feed: &mut F) -> Outcome {
        for item in items {
            match item {
                Item::One(place) => self.one(place, feed)?,
                Item::Whole(variable) => {
                    self.prepare(*variable)?;
                    let array = &self.variables[*variable];
                    if array.dimensions.iter().any(|dimension| dimension.extent == usize::MAX) {
                        return Err(
                            format!("{} ends in *, so a loop must say how much of it is meant", array.name).into()
                        );
                    }
                    self.run(*variable, (0, 1), array.size() as u64, feed).1?;
                }
                Item::Loop(inner, count) => {
                    self.repeat(count, |store| store.transfer(inner, feed).and_then(|()| store.step(1, feed)))?
                }
                Item::Run(place, count) => {
                    if !self.stride_through(place, count, feed)? {
                        self.repeat(count, |store| store.one(place, feed))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn repeat(&mut self, count: &Count, mut body: impl FnMut(&mut Self) -> Outcome) -> Outcome {
        let passes = self.passes(count)?;
        for pass in 0..passes.count {
            self.set_counter(count.counter, passes.after(pass)?)?;
            body(self)?;
        }
        Ok(self.set_counter(count.counter, passes.after(passes.count)?)?)
    }

    /// Takes a loop as one run through the storage, if both its ends are in bounds. Says whether it did.
    fn stride_through<F: Feed>(&mut self, place: &Place, count: &Count, feed: &mut F) -> Outcome<bool> {
        let passes = self.passes(count)?;
        let own_bounds = count.terms.iter().any(|term| term.mentions(&|variable| variable == count.counter));
        // Growing an array that ends in * for a count that is wrong would cost memory before the file could show it.
        let is_open = self.declared[place.variable].dimensions.iter().any(|bounds| bounds.1.is_none())
            && !self.declared[place.variable].is_allocatable;
        if passes.count < 2 || own_bounds || is_open {
            return Ok(false);
        }
        let mut offset = |pass| self.set_counter(count.counter, passes.after(pass)?).and_then(|()| self.locate(place));
        let (Ok(last), Ok(first)) = (offset(passes.count - 1), offset(0)) else { return Ok(false) };
        let stride = (last as i64 - first as i64) / i64::try_from(passes.count - 1).unwrap_or(i64::MAX);
        let (done, outcome) = self.run(place.variable, (first, stride as isize), passes.count, feed);
        // After END=, old programs took the counter for the number of values that there had been.
        self.set_counter(count.counter, passes.after(done)?)?;
        outcome.map(|()| true)
    }

    /// Fills `count` elements from an offset on, a stride apart. Says how many it filled.
    #[inline]
    fn run<F: Feed>(
        &mut self,
        variable: usize,
        (mut offset, stride): (usize, isize),
        count: u64,
        feed: &mut F,
    ) -> (u64, Outcome) {
        let kind = self.variables[variable].kind;
        let (cost, surcharge) = (if F::IS_DATA { 4 } else { 1 } + kind.size() as i64 / 16, self.surcharge);
        let mut done = 0;
        while done < count {
            let (target, batch) = (&mut self.variables[variable], &mut self.batch);
            batch.values.clear();
            batch.exponents.clear();
            batch.is_ibm = None;
            let most = if target.cells.takes_batches() { (count - done).min(LONGEST_BATCH) } else { 0 };
            let (read, taken) = (feed.quickly(kind, most as usize, batch), batch.values.len());
            let mut outcome: Outcome = target.receive_batch((offset, stride), batch).map_err(Into::into);
            (offset, done) = (offset.wrapping_add_signed(stride * taken as isize), done + taken as u64);
            outcome = outcome.and_then(|()| read.map_err(|fault| Halt::Data(fault, Some(target.label(offset))).into()));
            outcome = outcome.and_then(|()| self.step(cost + taken as i64 + surcharge * (taken as i64 + 1), feed));
            if done < count {
                outcome = outcome.and_then(|()| self.fill(variable, offset, kind, feed));
                (offset, done) = (offset.wrapping_add_signed(stride), done + u64::from(outcome.is_ok()));
            }
            if outcome.is_err() {
                return (done, outcome);
            }
        }
        (count, Ok(()))
    }

    #[inline(always)]
    fn fill<F: Feed>(&mut self, variable: usize, offset: usize, kind: Type, feed: &mut F) -> Outcome {
        let target = &mut self.variables[variable];
        match feed.next(kind) {
            Ok(Some(datum)) if F::IS_DATA => Ok(target.receive(offset, datum, feed.origin())?),
            Ok(Some(datum)) => Ok(target.cells.set(offset, datum, feed.origin())?),
            Ok(None) => Ok(()),
            Err(fault) if F::IS_DATA => Err(Halt::Data(fault, Some(target.label(offset))).into()),
            Err(fault) => Err(format!("{}: {fault}", target.label(offset)).into()),
        }
    }

    fn one<F: Feed>(&mut self, place: &Place, feed: &mut F) -> Outcome {
        let offset = self.locate(place)?;
        let Some(ends) = &place.substring else { return self.run(place.variable, (offset, 0), 1, feed).1 };
        let columns = self.columns(place.variable, ends)?;
        let mut whole: Vec<char> = match self.variables[place.variable].get(offset).as_deref() {
            Some(Datum::Text(text)) => String::from_utf8_lossy(text).chars().collect(),
            _ => Vec::new(),
        };
        self.step(1 + self.surcharge + columns.end.max(whole.len()) as i64 / 4, feed)?;
        let target = &mut self.variables[place.variable];
        let part = feed
            .next(Type::Character(columns.len() as u16))
            .map_err(|fault| Halt::Data(fault, Some(target.label(offset))))?;
        let Some(Datum::Text(part)) = part else { return Ok(()) };
        whole.resize(whole.len().max(columns.end), ' ');
        let part = String::from_utf8_lossy(&part);
        whole[columns]
            .iter_mut()
            .zip(part.chars().chain(std::iter::repeat(' ')))
            .for_each(|(slot, letter)| *slot = letter);
        target.was_read |= F::IS_DATA;
        Ok(target.cells.set(offset, Datum::Text(whole.into_iter().collect::<String>().into_bytes()), feed.origin())?)
    }
}
