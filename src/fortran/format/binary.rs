//! Unformatted READ and WRITE statements, one record each. A FORMAT only says which values are real.

use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::specification::Format;
use super::transfer::{Sink, Source};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::medium::{Frames, Medium, Output, floats};
use crate::fortran::number::Number;

/// The types of a statement's values. With no FORMAT, all are integers.
#[derive(Clone, Default)]
struct Types<'a>(Option<Cursor<'a>>);

impl Types<'_> {
    /// Whether the next value is real, and how many of its type are due.
    fn peek(&mut self) -> Result<(bool, usize), Cause> {
        let Some(cursor) = &mut self.0 else { return Ok((false, usize::MAX)) };
        cursor.skip_to_data().map(|(descriptor, due)| (descriptor.is_real(), due))
    }

    fn consume(&mut self, count: usize) {
        self.0.iter_mut().for_each(|cursor| cursor.consume(count));
    }

    fn reals_among(mut self, mut count: usize) -> Result<usize, Cause> {
        let mut reals = 0;
        while count > 0 {
            let (is_real, due) = self.peek()?;
            let run = due.min(count);
            self.consume(run);
            (count, reals) = (count - run, reals + if is_real { run } else { 0 });
        }
        Ok(reals)
    }
}

fn types(format: Option<&Format>) -> Types<'_> {
    Types(format.filter(|format| format.has_reals()).map(Cursor::new))
}

/// Reads statements from unformatted records.
pub(crate) struct BinaryReader<'a> {
    records: &'a Frames,
    medium: Medium,
    integer_size: usize,
    /// If it is not stated, the size of a real follows from each record's length.
    stated_real_size: Option<usize>,
    real_size: usize,
    /// The first record whose reals were taken to have eight bytes.
    pub(crate) first_double: Option<usize>,
    number: usize,
    rest: &'a [u8],
    types: Types<'a>,
    was_real: bool,
}

impl<'a> BinaryReader<'a> {
    /// `sizes` are those of an integer and of a real.
    pub(crate) fn new(records: &'a Frames, skipped: usize, medium: Medium, sizes: (usize, Option<usize>)) -> Self {
        Self {
            records,
            medium,
            integer_size: sizes.0,
            stated_real_size: sizes.1,
            real_size: 4,
            first_double: None,
            number: skipped,
            rest: &[],
            types: Types::default(),
            was_real: false,
        }
    }
}

impl<'a> Source<'a> for BinaryReader<'a> {
    fn begin(&mut self, format: Option<&'a Format>, count: usize) -> Result<(), Fault> {
        self.number += 1;
        self.rest = self.records.get(self.number - 1).ok_or_else(|| Cause::EndOfFile.at(self.span()))?;
        self.types = types(format);
        let (length, size) = (self.rest.len(), self.integer_size);
        let reals = self.types.clone().reals_among(count.min(length)).map_err(|cause| cause.at(self.span()))?;
        let needed = |real_size: usize| (count - reals) as u64 * size as u64 + (reals * real_size) as u64;
        let found = [4, 8].into_iter().find(|&size| needed(size) == length as u64);
        let stated = self.stated_real_size.filter(|_| reals > 0);
        self.real_size = found.filter(|&size| stated.is_none_or(|stated| stated == size)).ok_or_else(|| {
            let (need, by) = (needed(stated.unwrap_or(4)), stated.map(|size| format!(" with real_bytes = {size}")));
            let cause = format!("the record has {length} bytes, but its {count} values need {need}");
            Fault::medium(self.number, cause + &by.unwrap_or_default())
        })?;
        if self.real_size == 8 && stated.is_none() && count > 1 {
            self.first_double.get_or_insert(self.number);
        }
        Ok(())
    }

    fn run(&mut self, most: usize, places: u32, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> Result<(), Fault> {
        let (is_real, due) = self.types.peek().map_err(|cause| cause.at(self.span()))?;
        if !is_real && places == 0 {
            let (before, is_little) = (out.len(), self.medium.is_little_endian());
            let values = self.rest.chunks_exact(self.integer_size).map(|bytes| Medium::integer(bytes, is_little));
            out.extend(values.take(most.min(due)).take_while(|value| accept.contains(value)));
            self.rest = &self.rest[(out.len() - before) * self.integer_size..];
            self.types.consume(out.len() - before);
        }
        Ok(())
    }

    fn number(&mut self) -> Result<Number, Fault> {
        let (is_real, _) = self.types.peek().map_err(|cause| cause.at(self.span()))?;
        self.types.consume(1);
        self.was_real = is_real;
        let size = if is_real { self.real_size } else { self.integer_size };
        let bytes = self.rest.split_off(..size).ok_or_else(|| Cause::Cut.at(self.span()))?;
        let whole = Medium::integer(bytes, self.medium.is_little_endian());
        if !is_real {
            return Ok(Number::from_units(whole, 0));
        }
        floats::decode(floats::bits_of(whole, size), size, self.medium.floats_or_usual())
            .ok_or_else(|| Cause::Field("it is infinite or not a number".into()).at(self.span()))
    }

    fn decimals(&self) -> u32 {
        0
    }

    fn was_binary_real(&self) -> bool {
        self.was_real
    }

    fn span(&self) -> Span {
        Span::record(self.number)
    }

    fn record(&self) -> usize {
        self.number
    }

    fn end(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn remainder(&self) -> Option<Span> {
        (self.number < self.records.len()).then(|| Span::record(self.number + 1))
    }
}

/// Writes statements as unformatted records.
pub(crate) struct BinaryWriter<'a> {
    output: Output<'a>,
    integer_size: usize,
    real_size: usize,
    record: Vec<u8>,
    types: Types<'a>,
}

impl<'a> BinaryWriter<'a> {
    pub(crate) fn new(output: Output<'a>, integer_size: usize, real_size: usize) -> Self {
        Self { output, integer_size, real_size, record: Vec::new(), types: Types::default() }
    }

    fn fault(&self, cause: Cause) -> Fault {
        cause.at(Span::record(self.output.count() + 1))
    }

    fn fits(&self, whole: i64) -> bool {
        matches!(whole >> (8 * self.integer_size - 1), 0 | -1)
    }

    fn put(&mut self, bits: u64, size: usize) {
        self.output.medium.put(bits, size, &mut self.record);
        self.types.consume(1);
    }
}

impl<'a> Sink<'a> for BinaryWriter<'a> {
    fn begin(&mut self, format: Option<&'a Format>) {
        self.types = types(format);
    }

    fn run(&mut self, values: &[i64], places: u32) -> Result<usize, Fault> {
        let (is_real, due) = self.types.peek().map_err(|cause| self.fault(cause))?;
        let most = if is_real || places > 0 { 0 } else { due };
        let count = values.iter().take(most).take_while(|&&whole| whole >= 0 && self.fits(whole)).count();
        values[..count].iter().for_each(|&whole| self.put(whole as u64, self.integer_size));
        Ok(count)
    }

    fn number(&mut self, value: &Number, may_round: bool) -> Result<bool, Fault> {
        let (is_real, _) = self.types.peek().map_err(|cause| self.fault(cause))?;
        let (name, size) = if is_real { ("REAL", self.real_size) } else { ("INTEGER", self.integer_size) };
        let kind = self.output.medium.floats_or_usual();
        let stored = if is_real {
            floats::encode(value, size, kind)
                .map(|bits| (bits, floats::decode(bits, size, kind).as_ref() == Some(value)))
        } else {
            value.rounded(0).units(0).filter(|&whole| self.fits(whole)).map(|whole| (whole as u64, value.places() == 0))
        };
        let (bits, is_exact) = stored.ok_or_else(|| self.fault(Cause::DoesNotFit(format!("{name}*{size}"))))?;
        if !is_exact && !may_round {
            return Err(self.fault(Cause::Inexact(format!("{name}*{size}"))));
        }
        self.put(bits, size);
        Ok(is_exact)
    }

    fn end(&mut self) -> Result<(), Fault> {
        self.output.binary(&self.record)?;
        self.record.clear();
        Ok(())
    }

    fn card(&mut self, text: &str) -> Result<(), Fault> {
        let encoding = self.output.medium.encoding;
        let lacking = |letter| self.fault(Cause::Medium(format!("{encoding} has no character {letter:?}")));
        let bytes = encoding.encode(&format!("{text:80}")).map_err(lacking)?;
        self.output.binary(&bytes)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.output.finish()
    }
}
