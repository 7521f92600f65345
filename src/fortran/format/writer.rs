//! Formatted and list-directed WRITE statements.

use super::cursor::{Cursor, Step};
use super::datum::Value;
use super::plain::Plain;
use super::specification::{Blanks, Control, Descriptor, Format};
use super::transfer::Sink;
use super::{edit, scan};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::medium::Output;
use crate::fortran::number::Number;

const MAX_RECORD_BYTES: usize = 1 << 24;
const LIST_COLUMNS: usize = 72;

/// Takes records of text.
pub(crate) trait Outlet {
    fn add(&mut self, record: &[u8]) -> Result<(), Fault>;

    fn records(&self) -> usize;
}

impl Outlet for Output<'_> {
    #[inline]
    fn add(&mut self, record: &[u8]) -> Result<(), Fault> {
        self.text(record)
    }

    fn records(&self) -> usize {
        self.count()
    }
}

/// A record that a statement has not ended, and the column where the next goes on.
pub(crate) type Unended = (Vec<u8>, usize);

/// Writes statements as records of text.
pub(crate) struct Writer<'a, O = Output<'a>> {
    output: O,
    cursor: Cursor<'a>,
    is_list: bool,
    record: Vec<u8>,
    column: usize,
    /// Whether writing over earlier text in the record is a fault.
    careful: bool,
    is_held: bool,
    /// Whether a scale factor that does not suit its field gives asterisks, and no fault.
    is_of_program: bool,
}

impl<'a, O: Outlet> Writer<'a, O> {
    pub(crate) fn new(output: O, careful: bool) -> Self {
        Self {
            output,
            cursor: Cursor::default(),
            is_list: false,
            record: Vec::new(),
            column: 0,
            careful,
            is_held: false,
            is_of_program: false,
        }
    }

    /// For one statement of a program, which goes on in the record that the last one left.
    pub(in crate::fortran) fn resuming(output: O, format: Option<&'a Format>, (record, column): Unended) -> Self {
        Self {
            cursor: format.map(Cursor::new).unwrap_or_default(),
            record,
            column,
            is_of_program: true,
            ..Self::new(output, false)
        }
    }

    /// Ends the statement, and its record too unless it `holds` that.
    pub(in crate::fortran) fn close(&mut self, holds: bool) -> Result<Option<Unended>, Fault> {
        while let Some(control) = self.cursor.closing_step() {
            self.obey(control)?;
        }
        if holds || self.is_held {
            return Ok(Some((std::mem::take(&mut self.record), self.column)));
        }
        self.end_record().map(|()| None)
    }

    /// The letter of the descriptor that the next value will have.
    pub(in crate::fortran) fn letter(&mut self) -> Result<char, Fault> {
        self.descriptor().map(|(descriptor, _)| descriptor.letter)
    }

    /// As in Fortran, a real is rounded, and a value that is too wide becomes asterisks. `columns` counts those of a text.
    pub(in crate::fortran) fn value(&mut self, value: &Value, columns: fn(&str) -> usize) -> Result<(), Fault> {
        let (mut descriptor, _) = self.descriptor()?;
        let (width, Cursor { scale, plus, .. }) = (descriptor.width, &self.cursor);
        let text = match (value, descriptor.letter) {
            (Value::Integer(whole), 'I' | 'Z' | 'O' | 'B' | 'G') => edit::integer(*whole, descriptor, *plus),
            (Value::Real(real), _) if descriptor.is_real() => {
                let is_free = width == 0 && (descriptor.letter != 'F' || descriptor.digits.is_none());
                if is_free {
                    descriptor = Descriptor { width: 60, digits: descriptor.digits.or(Some(9)), ..descriptor };
                }
                let text = match Number::exactly(*real) {
                    Some(number) => match edit::real(&number, descriptor, *scale, *plus) {
                        Err(_) if self.is_of_program => None,
                        edited => edited.map_err(|cause| self.fault(cause))?,
                    },
                    None => edit::special(*real, descriptor.width, *plus),
                };
                text.map(|text| if is_free { text.trim().to_owned() } else { text })
            }
            (Value::Logical(truth), 'L' | 'G') => edit::justified(if *truth { "T" } else { "F" }, width),
            (Value::Text(text), 'A' | 'G') => {
                let (count, mut end) = (columns(text), text.len());
                if (1..count).contains(&width) {
                    end = if count == end { width } else { text.chars().take(width).map(char::len_utf8).sum() };
                }
                self.column = self.column.saturating_add(width.saturating_sub(count));
                return self.field(&text.as_bytes()[..end]);
            }
            _ => return Err(self.fault(descriptor.mismatch("a descriptor of the value's type"))),
        };
        self.field(&text.map_or_else(|| vec![b'*'; width], String::into_bytes))
    }

    fn fault(&self, cause: Cause) -> Fault {
        cause.at(Span::record(self.output.records() + 1))
    }

    /// Obeys the FORMAT up to its next descriptor, and says how often that is due.
    #[inline]
    fn descriptor(&mut self) -> Result<(Descriptor, usize), Fault> {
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
            Control::Hold => self.is_held = true,
            Control::Records(count) => (0..*count).try_for_each(|_| self.end_record())?,
            _ => {}
        }
        Ok(())
    }

    #[inline]
    pub(in crate::fortran) fn end_record(&mut self) -> Result<(), Fault> {
        self.output.add(&self.record)?;
        self.record.clear();
        self.column = 0;
        Ok(())
    }

    pub(in crate::fortran) fn put(&mut self, text: &[u8]) -> Result<(), Fault> {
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

    fn field(&mut self, text: &[u8]) -> Result<(), Fault> {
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
        self.close(false).map(drop)
    }

    fn card(&mut self, text: &str) -> Result<(), Fault> {
        self.output.text(text.as_bytes())
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.output.finish()
    }
}
