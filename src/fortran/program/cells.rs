//! The elements of one variable, packed so that small values take little memory.
//!
//! An element is up to 96 bits: its kind, whether the statements gave it, and its value. These are cut into planes of
//! 32, and a plane exists only once some element needs it. Most data fits the first, and zeros there are "no value".

use std::borrow::Cow;

use crate::fortran::format::{Batch, Datum};
use crate::support::memory;

const HOLDING: &str = "holding the variables";

const KIND_MASK: u32 = 7;
const INTEGER: u32 = 1;
/// With an exponent that takes `SHORT_EXPONENT_BITS`, or else 16.
const SHORT_DECIMAL: u32 = 2;
const DECIMAL: u32 = 3;
const FLOAT: u32 = 4;
const LOGICAL: u32 = 5;
/// The value is an index among those that do not fit.
const ASIDE: u32 = 6;
const GIVEN: u32 = 8;
const TAG_BITS: u32 = 4;
const SHORT_EXPONENT_BITS: u32 = 6;

/// Makes numbers near zero small, whatever their sign.
#[inline(always)]
fn folded(value: i64) -> u128 {
    u128::from(((value << 1) ^ (value >> 63)) as u64)
}

#[inline(always)]
fn unfolded(bits: u128) -> i64 {
    (bits as u64 >> 1) as i64 ^ -(bits as i64 & 1)
}

#[inline(always)]
fn tagged(kind: u32, value: u128) -> u128 {
    value << TAG_BITS | u128::from(kind)
}

#[inline(always)]
fn decimal(digits: i64, exponent: i16) -> u128 {
    match folded(exponent.into()) {
        power if power >> SHORT_EXPONENT_BITS == 0 => {
            tagged(SHORT_DECIMAL, folded(digits) << SHORT_EXPONENT_BITS | power)
        }
        power => tagged(DECIMAL, folded(digits) << i16::BITS | power),
    }
}

#[inline(always)]
fn float(bits: u64, size: usize, is_ibm: bool) -> u128 {
    tagged(
        FLOAT,
        u128::from(bits & (u64::MAX >> (64 - 8 * size))) << 2 | u128::from(is_ibm) << 1 | u128::from(size == 8),
    )
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    planes: [Vec<u32>; 3],
    /// The record that each value came from, if that is asked for.
    records: Option<Vec<u32>>,
    aside: Vec<Datum>,
    /// One past the last element with a value.
    pub(super) end: usize,
}

/// Where a value is from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Statements,
    Record(usize),
}

fn extend(plane: &mut Vec<u32>, size: usize) -> Result<(), String> {
    let outcome = match size - plane.len() {
        _ if plane.is_empty() => memory::zeroed(HOLDING, size).map(|zeros| *plane = zeros),
        more => memory::reserve(HOLDING, plane, more).map(|()| plane.resize(size, 0)),
    };
    outcome.map_err(|error| error.to_string())
}

impl Cells {
    pub(super) fn new(is_scalar: bool, keeps_records: bool) -> Self {
        let plane = || vec![0; usize::from(is_scalar)];
        Self { planes: [plane(), Vec::new(), Vec::new()], records: keeps_records.then(plane), ..Self::default() }
    }

    /// The elements that there is room for.
    pub(super) fn len(&self) -> usize {
        self.planes[0].len()
    }

    pub(super) fn grow(&mut self, size: usize) -> Result<(), String> {
        let [first, others @ ..] = &mut self.planes;
        let in_use = others.iter_mut().filter(|plane| !plane.is_empty());
        [first].into_iter().chain(in_use).chain(&mut self.records).try_for_each(|plane| extend(plane, size))
    }

    #[inline(always)]
    fn packed(&self, offset: usize) -> u128 {
        let word = |plane: usize| self.planes[plane].get(offset).map_or(0, |&word| u128::from(word) << (32 * plane));
        word(0) | word(1) | word(2)
    }

    #[inline]
    pub(super) fn integer(&self, offset: usize) -> Option<i64> {
        let packed = self.packed(offset);
        (packed as u32 & KIND_MASK == INTEGER).then(|| unfolded(packed >> TAG_BITS))
    }

    #[inline(always)]
    pub(super) fn get(&self, offset: usize) -> Option<Cow<'_, Datum>> {
        let packed = self.packed(offset);
        let value = packed >> TAG_BITS;
        let decimal = |bits: u32| Datum::Decimal {
            digits: unfolded(value >> bits),
            exponent: unfolded(value % (1 << bits)) as i16,
        };
        Some(Cow::Owned(match packed as u32 & KIND_MASK {
            INTEGER => Datum::Integer(unfolded(value)),
            SHORT_DECIMAL => decimal(SHORT_EXPONENT_BITS),
            DECIMAL => decimal(i16::BITS),
            FLOAT => Datum::Float {
                bits: (value >> 2) as u64,
                size: if value & 1 == 0 { 4 } else { 8 },
                is_ibm: value & 2 != 0,
            },
            LOGICAL => Datum::Logical(value != 0),
            ASIDE => return Some(Cow::Borrowed(&self.aside[value as usize])),
            _ => return None,
        }))
    }

    /// Appends a finite number as JSON spells it, and says whether the element is one.
    #[inline(always)]
    pub(super) fn spell(&self, offset: usize, out: &mut Vec<u8>) -> bool {
        match self.planes[0].get(offset) {
            Some(&word) if word & KIND_MASK == INTEGER && self.planes[1].is_empty() => {
                Datum::Integer(unfolded((word >> TAG_BITS).into())).spell(out)
            }
            _ => self.get(offset).is_some_and(|datum| datum.spell(out)),
        }
    }

    pub(super) fn record(&self, offset: usize) -> Option<usize> {
        self.records.as_ref()?.get(offset).filter(|&&record| record > 0).map(|&record| record as usize)
    }

    /// Whether an element has a value, and unless `with_given` one from the data.
    #[inline(always)]
    pub(super) fn is_set(&self, offset: usize, with_given: bool) -> bool {
        // Memory that was never written is not touched to find that out.
        offset < self.end && self.planes[0][offset] != 0 && (with_given || self.planes[0][offset] & GIVEN == 0)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, offset: usize, datum: Datum, origin: Origin) -> Result<(), String> {
        let packed = match datum {
            // Text is replaced where it lies, so that a loop cannot use up the memory.
            _ if !self.aside.is_empty() && self.planes[0][offset] & KIND_MASK == ASIDE => {
                self.set_aside(offset, datum)?
            }
            Datum::Integer(whole) => tagged(INTEGER, folded(whole)),
            Datum::Decimal { digits, exponent } => decimal(digits, exponent),
            Datum::Float { bits, size, is_ibm } => float(bits, size.into(), is_ibm),
            Datum::Logical(truth) => tagged(LOGICAL, truth.into()),
            Datum::Long(_) | Datum::Text(_) => self.set_aside(offset, datum)?,
        };
        let (given, record) = if let Origin::Record(record) = origin { (0, record) } else { (GIVEN, 0) };
        let packed = packed | u128::from(given);
        self.planes[0][offset] = packed as u32;
        if packed >> 32 != 0 || !self.planes[1].is_empty() {
            self.set_word(1, offset, (packed >> 32) as u32)?;
            if packed >> 64 != 0 || !self.planes[2].is_empty() {
                self.set_word(2, offset, (packed >> 64) as u32)?;
            }
        }
        if let Some(records) = &mut self.records {
            records[offset] = u32::try_from(record).unwrap_or(0);
        }
        self.end = self.end.max(offset + 1);
        Ok(())
    }

    /// Whether [`Cells::set_batch`] may be used, which does not know the values' records.
    pub(super) fn takes_batches(&self) -> bool {
        self.records.is_none()
    }

    /// Puts numbers from the data a stride apart, and counts those from the data that they replace.
    pub(super) fn set_batch(&mut self, place: (usize, isize), batch: &Batch, size: usize) -> Result<u64, String> {
        let values = batch.values.iter().copied();
        match batch.is_ibm {
            Some(is_ibm) => self.set_all(place, values.map(|bits| float(bits as u64, size, is_ibm))),
            None if batch.exponents.is_empty() => {
                self.set_all(place, values.map(|whole| tagged(INTEGER, folded(whole))))
            }
            None => {
                self.set_all(place, values.zip(&batch.exponents).map(|(digits, &exponent)| decimal(digits, exponent)))
            }
        }
    }

    #[inline(always)]
    fn set_all(
        &mut self,
        (first, stride): (usize, isize),
        values: impl ExactSizeIterator<Item = u128> + Clone,
    ) -> Result<u64, String> {
        let offsets = (0..values.len() as isize).map(|index| first.wrapping_add_signed(index * stride));
        let Some(last) = offsets.clone().next_back() else { return Ok(0) };
        let replaced = if first.min(last) < self.end {
            offsets.clone().filter(|&offset| self.is_set(offset, false)).count()
        } else {
            0
        };
        let (size, all) = (self.len(), values.clone().fold(0, |all, packed| all | packed));
        for (plane, shift) in
            self.planes.iter_mut().zip([0, 32, 64]).filter(|(plane, shift)| !plane.is_empty() || all >> shift != 0)
        {
            extend(plane, size)?;
            let words = values.clone().map(|packed| if shift == 0 { packed as u32 } else { (packed >> shift) as u32 });
            match stride {
                1 => plane[first..=last].iter_mut().zip(words).for_each(|(slot, word)| *slot = word),
                _ => offsets.clone().zip(words).for_each(|(offset, word)| plane[offset] = word),
            }
        }
        self.end = self.end.max(first.max(last) + 1);
        Ok(replaced as u64)
    }

    #[inline(always)]
    fn set_word(&mut self, plane: usize, offset: usize, word: u32) -> Result<(), String> {
        if self.planes[plane].is_empty() {
            let size = self.len();
            extend(&mut self.planes[plane], size)?;
        }
        self.planes[plane][offset] = word;
        Ok(())
    }

    #[inline(never)]
    fn set_aside(&mut self, offset: usize, datum: Datum) -> Result<u128, String> {
        let packed = self.packed(offset);
        if packed as u32 & KIND_MASK == ASIDE {
            self.aside[(packed >> TAG_BITS) as usize] = datum;
            return Ok(tagged(ASIDE, packed >> TAG_BITS));
        }
        if self.aside.len() == self.aside.capacity() {
            let length = if let Datum::Text(text) = &datum { text.len() } else { 0 };
            memory::admit_items(HOLDING, self.aside.len(), 3 * size_of::<Datum>() + length)
                .map_err(|error| error.to_string())?;
        }
        self.aside.push(datum);
        Ok(tagged(ASIDE, self.aside.len() as u128 - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_comes_back_whatever_lay_there_before() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let (mut cells, mut plain) = (Cells::new(false, false), vec![None; 3]);
            cells.grow(3).unwrap();
            for _ in 0..8 {
                let whole = random.i64(..) >> random.u32(..64);
                let datum = match random.u8(..5) {
                    0 => Datum::Integer(whole),
                    1 => Datum::Decimal { digits: whole, exponent: random.i16(..) >> random.u32(..16) },
                    2 => Datum::Float { bits: whole as u64, size: 8, is_ibm: random.bool() },
                    3 => Datum::Logical(random.bool()),
                    _ => Datum::Text(whole.to_string().into()),
                };
                let offset = random.usize(..3);
                cells
                    .set(offset, datum.clone(), if random.bool() { Origin::Statements } else { Origin::Record(1) })
                    .unwrap();
                plain[offset] = Some(datum);
                assert_eq!((0..3).map(|offset| cells.get(offset).map(Cow::into_owned)).collect::<Vec<_>>(), plain);
            }
        }
    }
}
