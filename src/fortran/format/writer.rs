//! Formatted and list-directed WRITE statements.

use super::cursor::{Cursor, Step};
use super::plain::Plain;
use super::specification::{Blanks, Control, Descriptor, Format};
use super::transfer::Sink;
use super::{edit, scan};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::medium::Output;
use crate::fortran::number::Number;

const MAX_RECORD_BYTES: usize = 1 << 24;
const LIST_COLUMNS: usize = 72;

/// Writes statements as records of text.
pub(crate) struct Writer<'a> {
    output: Output<'a>,
    pub(super) cursor: Cursor<'a>,
    is_list: bool,
    record: Vec<u8>,
    column: usize,
    /// Whether writing over earlier text in the record is a fault.
    careful: bool,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(output: Output<'a>, careful: bool) -> Self {
        Self { output, cursor: Cursor::default(), is_list: false, record: Vec::new(), column: 0, careful }
    }

    pub(super) fn fault(&self, cause: Cause) -> Fault {
        cause.at(Span::record(self.output.count() + 1))
    }

    /// Obeys the FORMAT up to its next descriptor, and says how often that is due.
    #[inline]
    pub(super) fn descriptor(&mut self) -> Result<(Descriptor, usize), Fault> {
        loop {
            match self.cursor.step().map_err(|cause| self.fault(cause))? {
                Step::Data(descriptor, count) => return Ok((descriptor, count)),
                Step::Control(control) => self.obey(control)?,
            }
        }
    }

    #[inline]
    fn obey(&mut self, control: &Control) -> Result<(), Fault> {
        match control {
            Control::Right(columns) => self.column = self.column.saturating_add(*columns),
            Control::Left(columns) => self.column = self.column.saturating_sub(*columns),
            Control::Column(column) => self.column = *column,
            Control::Literal(text) => self.put(text)?,
            Control::Records(count) => (0..*count).try_for_each(|_| self.end_record())?,
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn end_record(&mut self) -> Result<(), Fault> {
        self.output.text(&self.record)?;
        self.record.clear();
        self.column = 0;
        Ok(())
    }

    fn put(&mut self, text: &[u8]) -> Result<(), Fault> {
        let end = self.column.saturating_add(text.len());
        if end > MAX_RECORD_BYTES {
            return Err(self.fault(Cause::Format(format!("a record is past the limit of {MAX_RECORD_BYTES} bytes"))));
        }
        self.record.resize(self.record.len().max(end), b' ');
        if self.careful && self.record[self.column..end].iter().any(|&byte| byte != b' ') {
            return Err(self.fault(Cause::Format("the FORMAT goes back and writes over an earlier field".into())));
        }
        self.record[self.column..end].copy_from_slice(text);
        self.column = end;
        Ok(())
    }

    pub(super) fn field(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.cursor.consume(1);
        self.put(text)
    }

    fn list_item(&mut self, text: &str) -> Result<(), Fault> {
        if self.column > 0 && self.column + text.len() >= LIST_COLUMNS {
            self.end_record()?;
        }
        self.column += usize::from(self.column > 0);
        self.put(text.as_bytes())
    }

    /// The field for a value, and whether reading it gives the value back.
    fn edited(&self, value: &Number, descriptor: Descriptor) -> Result<(String, bool), Cause> {
        let Cursor { scale, plus, .. } = self.cursor;
        let text = match descriptor.radix() {
            Some(_) => value.rounded(0).units(0).and_then(|whole| edit::integer(whole, descriptor, plus)),
            None if descriptor.is_real() => edit::real(value, descriptor, scale, plus)?,
            None => return Err(descriptor.mismatch("a number")),
        };
        let text = text.ok_or_else(|| Cause::DoesNotFit(descriptor.to_string()))?;
        let is_exact = scan::number(text.as_bytes(), descriptor, scale, Blanks::Null).is_ok_and(|read| read == *value);
        Ok((text, is_exact))
    }
}

impl<'a> Sink<'a> for Writer<'a> {
    fn begin(&mut self, format: Option<&'a Format>) {
        self.cursor = format.map(Cursor::new).unwrap_or_default();
        self.is_list = format.is_none();
    }

    fn run(&mut self, values: &[i64], places: u32) -> Result<usize, Fault> {
        let (mut done, mut may_take_lines) = (0, true);
        while done < values.len() && !self.is_list {
            let (descriptor, due) = self.descriptor()?;
            let appends = self.column >= self.record.len() && !self.cursor.plus;
            let Some(plain) = Plain::of(descriptor, self.cursor.scale, places).filter(|_| appends) else { break };
            if self.column.saturating_add(due.min(values.len() - done).saturating_mul(plain.width)) > MAX_RECORD_BYTES {
                break;
            }
            if may_take_lines && self.cursor.is_whole_record(due) {
                // The last value stays behind, because its record may have to go on.
                let lines =
                    self.output.plain_lines(|out| plain.write_lines(&values[done..values.len() - 1], due, out))?;
                (done, may_take_lines) = (done + lines * due, false);
            }
            let wanted = due.min(values.len() - done);
            self.record.resize(self.column, b' ');
            let count = plain.write(&values[done..done + wanted], &mut self.record);
            self.column = self.record.len();
            self.cursor.consume(count);
            done += count;
            if count < wanted {
                break;
            }
        }
        Ok(done)
    }

    fn number(&mut self, value: &Number, may_round: bool) -> Result<bool, Fault> {
        if self.is_list {
            return self.list_item(&value.to_string()).map(|()| true);
        }
        let (descriptor, _) = self.descriptor()?;
        let (text, is_exact) = self.edited(value, descriptor).map_err(|cause| self.fault(cause))?;
        if !is_exact && !may_round {
            return Err(self.fault(Cause::Inexact(descriptor.to_string())));
        }
        self.field(text.as_bytes()).map(|()| is_exact)
    }

    fn end(&mut self) -> Result<(), Fault> {
        while let Some(control) = self.cursor.closing_step() {
            self.obey(control)?;
        }
        self.end_record()
    }

    fn card(&mut self, text: &str) -> Result<(), Fault> {
        self.output.text(text.as_bytes())
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.output.finish()
    }
}
