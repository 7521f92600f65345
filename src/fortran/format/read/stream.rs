//! Reads a file through a small window, if it is exactly what plain FORMATs write: unsigned numbers, right-justified,
//! in lines with nothing else. Anything more is a fault here, and is left for the general reader to judge.

use std::ops::RangeInclusive;

use crate::files::Bytes;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::cursor::{Cursor, Step};
use crate::fortran::format::plain::Plain;
use crate::fortran::format::specification::{Control, Descriptor, Format};
use crate::fortran::format::transfer::Source;
use crate::fortran::medium::{WINDOW_BYTES, Window};
use crate::fortran::number::Number;

fn not_plain() -> Fault {
    Cause::Unread.nowhere()
}

/// Statements from a stream of plain lines.
pub(crate) struct Stream<'a> {
    window: Window<'a>,
    cursor: Cursor<'a>,
    decimals: u32,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(input: Bytes<'a>) -> Self {
        Self { window: Window::new(input), cursor: Cursor::default(), decimals: 0 }
    }

    /// At least `least` unread bytes, or half a window, unless the file ends first.
    #[inline]
    fn ahead(&mut self, least: usize) -> Result<&[u8], Fault> {
        self.window.ahead(least.min(WINDOW_BYTES / 2)).map_err(Cause::nowhere)
    }

    #[inline]
    fn expect(&mut self, byte: u8, count: usize) -> Result<(), Fault> {
        let found = self.ahead(count)?.get(..count).is_some_and(|found| found.iter().all(|&found| found == byte));
        self.window.advance(if found { count } else { return Err(not_plain()) });
        Ok(())
    }

    fn obey(&mut self, control: &Control) -> Result<(), Fault> {
        match *control {
            Control::Records(count) => self.expect(b'\n', count),
            Control::Right(columns) => self.expect(b' ', columns),
            _ => Err(not_plain()),
        }
    }

    fn descriptor(&mut self) -> Result<(Descriptor, usize), Fault> {
        loop {
            match self.cursor.step().map_err(Cause::nowhere)? {
                Step::Data(descriptor, count) => return Ok((descriptor, count)),
                Step::Control(control) => self.obey(control)?,
            }
        }
    }

    #[inline]
    fn fields(
        &mut self,
        plain: Plain,
        most: usize,
        accept: &RangeInclusive<i64>,
        out: &mut Vec<i64>,
    ) -> Result<usize, Fault> {
        let count = plain.read(self.ahead(most.saturating_mul(plain.width))?, most, accept, out);
        self.window.advance(count * plain.width);
        Ok(count)
    }
}

impl<'a> Source<'a> for Stream<'a> {
    fn begin(&mut self, format: Option<&'a Format>, _count: usize) -> Result<(), Fault> {
        self.cursor = Cursor::new(format.ok_or_else(not_plain)?);
        Ok(())
    }

    fn run(&mut self, most: usize, places: u32, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> Result<(), Fault> {
        let mut left = most;
        while left > 0 {
            let (descriptor, due) = self.descriptor()?;
            let Some(plain) = Plain::of(descriptor, self.cursor.scale, places) else { break };
            let mut count = self.fields(plain, due.min(left), accept, out)?;
            if self.cursor.is_whole_record(due) {
                while count == due && left > due {
                    self.expect(b'\n', 1)?;
                    left -= due;
                    count = self.fields(plain, due.min(left), accept, out)?;
                }
            }
            self.cursor.consume(count);
            left = if count < due.min(left) { 0 } else { left - count };
        }
        Ok(())
    }

    fn number(&mut self) -> Result<Number, Fault> {
        let (descriptor, _) = self.descriptor()?;
        self.decimals = descriptor.decimals() as u32;
        let plain = Plain::of(descriptor, self.cursor.scale, self.decimals).ok_or_else(not_plain)?;
        let mut value = Vec::new();
        self.fields(plain, 1, &(0..=i64::MAX), &mut value)?;
        self.cursor.consume(1);
        Ok(Number::from_units(value.pop().ok_or_else(not_plain)?, self.decimals))
    }

    fn decimals(&self) -> u32 {
        self.decimals
    }

    fn span(&self) -> Span {
        Span::default()
    }

    fn record(&self) -> usize {
        0
    }

    fn end(&mut self) -> Result<(), Fault> {
        while let Some(control) = self.cursor.closing_step() {
            self.obey(control)?;
        }
        self.expect(b'\n', 1)?;
        self.ahead(1).map(drop)
    }

    fn remainder(&self) -> Option<Span> {
        (!self.window.held().is_empty()).then(Span::default)
    }
}
