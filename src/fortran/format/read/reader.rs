//! Formatted and list-directed READ statements.

use std::ops::RangeInclusive;

use super::cards::{Cards, Lines, Supply};
use super::list::List;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::cursor::{Cursor, Step};
use crate::fortran::format::plain::Plain;
use crate::fortran::format::scan;
use crate::fortran::format::specification::{Blanks, Control, Descriptor, Format};
use crate::fortran::format::transfer::Source;
use crate::fortran::number::Number;
use crate::message::{Setting, Value, message};

const MAX_LITERALS: usize = 1000;

/// Reads statements from records of text.
pub(crate) struct Reader<'a, 'r, S = Lines<'r>> {
    pub(in crate::fortran) cards: &'a mut Cards<'r, S>,
    pub(in crate::fortran::format) cursor: Cursor<'a>,
    /// Present while the statement is list-directed.
    pub(super) list: Option<List>,
    /// The last numeric field or constant, and its place.
    pub(super) text: Vec<u8>,
    pub(in crate::fortran) span: Span,
    decimals: u32,
    /// The columns that the FORMAT's literals have passed over, if they are wanted.
    pub(in crate::fortran) literals: Option<Vec<(Span, Vec<u8>)>>,
}

impl<'a, 'r, S: Supply> Reader<'a, 'r, S> {
    pub(crate) fn new(cards: &'a mut Cards<'r, S>) -> Self {
        let (cursor, list, text, span) = Default::default();
        Self { cards, cursor, list, text, span, decimals: 0, literals: None }
    }

    /// Begins a statement. A FORMAT of `None` is list-directed.
    pub(in crate::fortran) fn start(&mut self, format: Option<&'a Format>) -> Result<(), Fault> {
        self.resume(format);
        self.cards.load()
    }

    /// The same, in the record that the last statement did not leave.
    pub(in crate::fortran) fn resume(&mut self, format: Option<&'a Format>) {
        self.cursor = format.map(Cursor::new).unwrap_or_default();
        self.list = format.is_none().then(List::default);
    }

    pub(in crate::fortran) fn finish(&mut self) -> Result<(), Fault> {
        if let Some(list) = &self.list {
            list.end(self.cards)?;
        }
        self.pause().and_then(|()| self.cards.leave())
    }

    /// Ends a statement that does not leave its record.
    pub(in crate::fortran) fn pause(&mut self) -> Result<(), Fault> {
        while let Some(control) = self.cursor.closing_step() {
            self.obey(control)?;
        }
        Ok(())
    }

    pub(in crate::fortran::format) fn blanks(&self) -> Blanks {
        self.cursor.blanks.unwrap_or(self.cards.rules.blanks)
    }

    /// Obeys the FORMAT up to its next descriptor, and says how often that is due.
    #[inline]
    pub(in crate::fortran::format) fn descriptor(&mut self) -> Result<(Descriptor, usize), Fault> {
        loop {
            match self.cursor.step().map_err(|cause| cause.at(Span::record(self.cards.number)))? {
                Step::Data(descriptor, count) => {
                    if self.cards.supply.undecided().is_some() && descriptor.width > 0 {
                        self.choose_column_unit(descriptor.width)?;
                    }
                    return Ok((descriptor, count));
                }
                Step::Control(control) => self.obey(control)?,
            }
        }
    }

    #[inline]
    fn obey(&mut self, control: &Control) -> Result<(), Fault> {
        let cards = &mut *self.cards;
        match control {
            Control::Literal(text)
                if let Some(literals) = self.literals.as_mut().filter(|it| it.len() < MAX_LITERALS) =>
            {
                let (mut found, count) = (Vec::new(), text.len().min(cards.ahead().len()));
                if count > 0 {
                    cards.supply.copy(cards.column..cards.column + count, &mut found);
                }
                found.resize(found.len() + text.len() - count, b' ');
                literals.push((cards.span(cards.column, control.moved(cards.column)), found));
            }
            Control::Records(count) => return (0..*count).try_for_each(|_| cards.leave().and_then(|()| cards.load())),
            _ => {}
        }
        cards.go_to(control.moved(cards.column));
        Ok(())
    }

    /// Takes the next `width` columns as text, or fewer where the record ends.
    pub(super) fn columns(&mut self, width: usize) -> Vec<u8> {
        let (start, mut text) = (self.cards.column, Vec::new());
        if let found @ 1.. = width.min(self.cards.ahead().len()) {
            self.cards.supply.copy(start..start + found, &mut text);
        }
        self.cursor.consume(1);
        self.cards.go_to(start.saturating_add(width));
        text
    }

    /// Takes the next `width` columns as a number's `text`, or fewer where the record ends or a comma comes.
    pub(super) fn field(&mut self, width: usize) -> Result<(), Fault> {
        let (cards, text) = (&mut *self.cards, &mut self.text);
        cards.uncover(width)?;
        let (start, ahead) = (cards.column, cards.ahead());
        text.clear();
        text.extend(&ahead[..width.min(ahead.len())]);
        self.cursor.consume(1);
        if let Some(comma) = memchr::memchr(b',', text) {
            self.span = cards.span(start, start + comma + 1);
            cards.audit.loose.get_or_insert_with(|| self.span.clone());
            cards.go_to(start + comma + 1);
            text.truncate(comma);
            return Ok(());
        }
        self.span = cards.span(start, start.saturating_add(width));
        cards.go_to(self.span.columns.end);
        if text.trim_ascii().iter().any(u8::is_ascii_whitespace) || text.contains(&b'\t') {
            cards.audit.loose.get_or_insert_with(|| self.span.clone());
        }
        // Under a FORMAT's own BZ, gfortran makes no zeros of the columns that a short line lacks.
        let is_card = cards.rules.observant && (self.cursor.blanks.is_none() || cards.rules.blanks == Blanks::Zero);
        if text.len() == width || !(cards.rules.careful || is_card) {
            return Ok(());
        }
        if !cards.supply.is_terminated() && cards.audit.loose.is_none() && cards.audit.unaligned.is_none() {
            return Err(Cause::Cut.at(self.span.clone()));
        }
        text.resize(cards.rules.width.map_or(width, |end| width.min(end.saturating_sub(start))), b' ');
        Ok(())
    }

    /// Takes the next constant of a list as `text`. A null value leaves that empty.
    pub(super) fn constant(&mut self) -> Result<(), Fault> {
        let Some(list) = &mut self.list else { return Ok(()) };
        self.text.clear();
        match list.next(self.cards)? {
            Some(constant) => self.text.extend(constant),
            None => self.cards.note_blank(&list.span),
        }
        self.span = list.span.clone();
        Ok(())
    }

    /// The number in `text`, as a descriptor has it or else as a list does. Whatever is doubtful goes in the audit.
    pub(super) fn scan(&mut self, descriptor: Option<Descriptor>) -> Result<Number, Fault> {
        let (blanks, scale, span) = (self.blanks(), self.cursor.scale, &self.span);
        let (field, cards) = (&self.text, &mut *self.cards);
        let scan = |text: &[u8], blanks| match descriptor {
            Some(descriptor) => scan::number(text, descriptor, scale, blanks),
            None => scan::real(text, 0, 0, Blanks::Null),
        };
        let text = field.trim_ascii_start();
        if text.is_empty() && descriptor.is_some() {
            cards.note_blank(span);
        } else if self.cursor.blanks.is_none()
            && text.contains(&b' ')
            && scan(field, Blanks::Null).ok() != scan(field, Blanks::Zero).ok()
        {
            cards.audit.unaligned.get_or_insert_with(|| span.clone());
        }
        let reading =
            |number: &Number| format!("{:?} is read as {number}", String::from_utf8_lossy(field.trim_ascii()));
        let cause = match scan(field, blanks) {
            Ok(number) => {
                if cards.audit.bare_exponent.is_none() && scan::has_bare_exponent(text) {
                    cards.audit.bare_exponent = Some((span.clone(), reading(&number)));
                }
                return Ok(number);
            }
            Err(_) if cards.rules.observant && descriptor.is_some() && scan::lacks_digits(text) => {
                cards.note_blank(span);
                return Ok(Number::default());
            }
            Err(cause) => cause,
        };
        match scan::without_overpunch(field).and_then(|plain| scan(&plain, blanks).ok()) {
            Some(number) if cards.rules.overpunch => {
                cards.audit.overpunch.get_or_insert_with(|| (span.clone(), reading(&number)));
                Ok(number)
            }
            // An O is far likelier a mistyped zero, as the cause says.
            Some(number) if !field.contains(&b'O') => {
                let setting = Setting::OVERPUNCH.with(Value::Yes);
                let cause = message!["{cause}; if its sign is overpunched, ", setting, " reads it as {number}"];
                Err(Cause::Advised(cause).at(span.clone()))
            }
            _ => Err(cause.at(span.clone())),
        }
    }

    fn formatted_number(&mut self) -> Result<Number, Fault> {
        let (descriptor, _) = self.descriptor()?;
        self.field(descriptor.width)?;
        let is_first = self.span.record == self.cards.audit.first_record && self.span.columns.start == 0;
        if self.cards.rules.is_guess && is_first && self.text.trim_ascii().contains(&b' ') {
            return Err(Cause::Field("the field holds more than one number".into()).at(self.span.clone()));
        }
        self.decimals = if descriptor.letter == 'F' { descriptor.decimals() as u32 } else { 0 };
        self.scan(Some(descriptor))
    }
}

impl<'a> Source<'a> for Reader<'a, '_> {
    fn begin(&mut self, format: Option<&'a Format>, _count: usize) -> Result<(), Fault> {
        self.start(format)
    }

    fn run(&mut self, most: usize, places: u32, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> Result<(), Fault> {
        let mut left = if self.list.is_some() { 0 } else { most };
        while left > 0 {
            let (descriptor, due) = self.descriptor()?;
            let Some(plain) = Plain::of(descriptor, self.cursor.scale, places) else { break };
            let wanted = due.min(left);
            let count = plain.read(self.cards.ahead(), wanted, accept, out);
            self.cards.go_to(self.cards.column + count * plain.width);
            self.cursor.consume(count);
            left = if count < wanted { 0 } else { left - count };
        }
        Ok(())
    }

    fn number(&mut self) -> Result<Number, Fault> {
        if self.list.is_none() {
            return self.formatted_number();
        }
        self.decimals = 0;
        self.constant()?;
        self.scan(None)
    }

    fn decimals(&self) -> u32 {
        self.decimals
    }

    fn span(&self) -> Span {
        self.span.clone()
    }

    fn record(&self) -> usize {
        self.cards.number
    }

    fn end(&mut self) -> Result<(), Fault> {
        self.finish()
    }

    fn remainder(&self) -> Option<Span> {
        self.cards.remainder()
    }
}
