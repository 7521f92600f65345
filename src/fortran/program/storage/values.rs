//! Putting in the values that are read, and getting them out again as they were spelt.

use super::memory::{Cell, Mark, Memory};
use super::spelling::{Form, Spelling, spelling};
use super::view::Reference;
use crate::fortran::format::{Batch, Datum, Type, nearest};
use crate::fortran::medium::{Floats, floats};

/// Past this, a number with more than 18 digits is kept only as its bits.
const MAX_LONG_NUMBERS: usize = if cfg!(fuzzing) { 100 } else { 20_000_000 };

fn cell_of(kind: Type) -> Cell {
    if let Type::Real(size) = kind { Cell::real(size.into()) } else { Cell::integer(kind.size()) }
}

impl Memory {
    /// Whether a copy of a number has to take more than its bits along.
    #[inline(always)]
    pub fn has_facts(&self) -> bool {
        !self.spellings.is_empty() || self.records.is_some()
    }

    #[inline]
    pub fn copy_facts(&mut self, to: u32, from: u32, size: usize) {
        self.spellings.set(to, size, self.spellings.get(from, size).filter(|known| known.form != Form::None));
        if let Some(records) = &mut self.records {
            records.set(to, size, records.get(from, size));
        }
    }

    /// Stores a value that suits the type, and says whether it replaces one that was read.
    pub fn put(&mut self, address: u32, kind: Type, datum: &Datum, mark: Mark) -> bool {
        let (cell, size, place) = (cell_of(kind), kind.size(), Reference::alone(address, kind.size() as u32));
        let replaces = self.raise(address, mark) == Mark::Read as u8 && size > 0;
        let (value, known) = match *datum {
            Datum::Text(ref text) => {
                self.set_text(place, &String::from_utf8_lossy(text), mark);
                if !matches!(kind, Type::Character(_)) {
                    self.mark_as_text(address, size);
                }
                return replaces;
            }
            Datum::Decimal { digits, exponent } => {
                self.put_decimal(address, size, digits, exponent);
                return replaces;
            }
            Datum::Missing => {
                self.bytes_mut(place).fill(if matches!(kind, Type::Character(_)) { b' ' } else { 0 });
                self.raise_all(place.part(0, if matches!(kind, Type::Character(_)) { place.length } else { 0 }), mark);
                self.spellings.set(
                    address,
                    size,
                    spelling(Form::Missing, 0).filter(|_| !matches!(kind, Type::Character(_))),
                );
                return replaces;
            }
            Datum::Integer(whole) => (whole as u64, None),
            Datum::Logical(truth) => (truth.into(), None),
            Datum::Float { bits, floats, .. } => (
                datum.to_float(kind).unwrap_or_default().to_bits(),
                spelling(Form::Foreign(floats), bits as i64).filter(|_| floats != Floats::Ieee),
            ),
            Datum::Long(ref number) => {
                let index = Some(self.long_numbers.len()).filter(|&index| index < MAX_LONG_NUMBERS);
                self.long_numbers.extend(index.map(|_| (**number).clone()));
                (
                    datum.to_float(kind).unwrap_or_default().to_bits(),
                    index.and_then(|it| spelling(Form::Long, it as i64)),
                )
            }
        };
        self.store(address, cell, value);
        self.spellings.set(address, size, known);
        replaces
    }

    /// FORTRAN 66 kept text in numbers.
    pub fn mark_as_text(&mut self, address: u32, size: usize) {
        self.spellings.set(address, size, spelling(Form::Text, self.load(address, Cell::integer(size)) as i64));
    }

    #[inline(always)]
    fn put_decimal(&mut self, address: u32, size: usize, digits: i64, exponent: i16) {
        match size {
            4 => self.store(address, Cell::Integer4, nearest::single(digits, exponent).to_bits().into()),
            _ => self.store(address, Cell::Real8, nearest::double(digits, exponent).to_bits()),
        }
        let known = Spelling { payload: digits, exponent, form: Form::Decimal };
        self.spellings.set(address, size, (!nearest::comes_back(digits, exponent, size)).then_some(known));
    }

    /// Stores numbers that have been read a stride apart, and says whether any replaces one that was read.
    pub fn put_batch(&mut self, first: u32, stride: i32, kind: Type, batch: &Batch) -> bool {
        let (size, values) = (kind.size(), &batch.values);
        let address = |index: usize| first.wrapping_add((index as u32).wrapping_mul(stride as u32));
        let each = values.iter().enumerate().map(|(index, &value)| (address(index), value));
        match (batch.floats, size) {
            (Some(foreign), _) if foreign != Floats::Ieee => each.for_each(|(address, bits)| {
                let bits = floats::bits_of(bits, size);
                self.store(address, cell_of(kind), floats::value(bits, size, foreign).to_bits());
                self.spellings.set(address, size, spelling(Form::Foreign(foreign), bits as i64));
            }),
            (None, 4) if !batch.exponents.is_empty() => each
                .zip(&batch.exponents)
                .for_each(|((at, digits), &exponent)| self.put_decimal(at, 4, digits, exponent)),
            (None, _) if !batch.exponents.is_empty() => each
                .zip(&batch.exponents)
                .for_each(|((at, digits), &exponent)| self.put_decimal(at, size, digits, exponent)),
            _ => {
                match size {
                    4 => each.clone().for_each(|(address, bits)| self.store(address, Cell::Integer4, bits as u64)),
                    _ => each.clone().for_each(|(address, bits)| self.store(address, Cell::integer(size), bits as u64)),
                }
                if !self.spellings.is_empty() {
                    each.for_each(|(address, _)| self.spellings.set(address, size, None));
                }
            }
        }
        (0..values.len()).fold(false, |any, index| any | (self.raise(address(index), Mark::Read) == Mark::Read as u8))
    }

    /// The value that is stored, if any has been.
    #[inline]
    pub fn get(&self, address: u32, kind: Type) -> Option<Datum> {
        let (size, place) = (kind.size(), Reference::alone(address, kind.size() as u32));
        if let Type::Character(_) = kind {
            let is_set = (0..place.length).any(|offset| self.mark(address + offset) > Mark::Unset);
            return is_set.then(|| Datum::Text(self.text(place).replace('\0', " ").into_bytes()));
        } else if self.mark(address) == Mark::Unset {
            return None;
        }
        let bits = self.load(address, Cell::integer(size));
        let known = self.spellings.get(address, size).filter(|known| known.form != Form::None);
        Some(known.and_then(|known| self.spelt(known, place, kind)).unwrap_or(match kind {
            Type::Real(4) => Datum::Float { bits: u64::from(bits as u32), size: 4, floats: Floats::Ieee },
            Type::Real(_) => Datum::Float { bits, size: 8, floats: Floats::Ieee },
            Type::Logical(_) => Datum::Logical(bits != 0),
            _ => Datum::Integer(bits as i64),
        }))
    }

    fn spelt(&self, Spelling { payload, exponent, form }: Spelling, place: Reference, kind: Type) -> Option<Datum> {
        let datum = match (form, kind) {
            (Form::Text, _) if self.load(place.address, Cell::integer(kind.size())) == payload as u64 => {
                return Some(Datum::Text(self.text(place).into_bytes()));
            }
            (Form::Missing, _) if self.load(place.address, Cell::integer(kind.size())) == 0 => {
                return Some(Datum::Missing);
            }
            (Form::Decimal, Type::Real(_)) => Datum::Decimal { digits: payload, exponent },
            (Form::Long, Type::Real(_)) => Datum::Long(self.long_numbers.get(payload as usize)?.clone().into()),
            (Form::Foreign(floats), Type::Real(size)) => Datum::Float { bits: payload as u64, size, floats },
            _ => return None,
        };
        (datum.to_float(kind)?.to_bits() == self.load(place.address, cell_of(kind))).then_some(datum)
    }
}
