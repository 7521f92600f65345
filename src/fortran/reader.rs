//! Formatted and list-directed READ statements.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::cursor::{Cursor, Step};
use super::format::{Control, Descriptor};
use super::list::List;
use super::plain::Plain;
use super::{Audit, Blanks, Cards, Cause, Fault, Format, Number, Source, Span, scan};

/// Reads statements from records of text.
pub(crate) struct Reader<'a> {
    cards: Cards<'a>,
    pub(super) cursor: Cursor<'a>,
    /// Present while the statement is list-directed.
    list: Option<List>,
    span: Span,
    decimals: u32,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(cards: Cards<'a>) -> Self {
        Self { cards, cursor: Cursor::default(), list: None, span: Span::default(), decimals: 0 }
    }

    pub(crate) fn into_audit(self) -> Audit {
        self.cards.audit
    }

    pub(super) fn blanks(&self) -> Blanks {
        self.cursor.blanks.unwrap_or(self.cards.rules.blanks)
    }

    /// Obeys the FORMAT up to its next descriptor, and says how often that is due.
    #[inline]
    pub(super) fn descriptor(&mut self) -> Result<(Descriptor, usize), Fault> {
        loop {
            match self.cursor.step().map_err(|cause| cause.at(Span::record(self.cards.number)))? {
                Step::Data(descriptor, count) => return Ok((descriptor, count)),
                Step::Control(control) => self.obey(control)?,
            }
        }
    }

    #[inline]
    fn obey(&mut self, control: &Control) -> Result<(), Fault> {
        let cards = &mut self.cards;
        match control {
            Control::Right(columns) => cards.go_to(cards.column.saturating_add(*columns)),
            Control::Left(columns) => cards.go_to(cards.column.saturating_sub(*columns)),
            Control::Column(column) => cards.go_to(*column),
            // Skipping it lets one FORMAT serve for writing and for reading back.
            Control::Literal(text) => cards.go_to(cards.column.saturating_add(text.len())),
            Control::Records(count) => (0..*count).try_for_each(|_| cards.leave().and_then(|()| cards.load()))?,
            _ => {}
        }
        Ok(())
    }

    /// Takes the next `width` columns, or fewer where the record ends or, if `numeric`, a comma comes.
    pub(super) fn field(&mut self, width: usize, numeric: bool) -> Result<Cow<'a, [u8]>, Fault> {
        let cards = &mut self.cards;
        cards.uncover(width)?;
        let (start, ahead) = (cards.column, cards.ahead());
        let text = &ahead[..width.min(ahead.len())];
        self.cursor.consume(1);
        if let Some(comma) = memchr::memchr(b',', text).filter(|_| numeric) {
            self.span = cards.span(start, start + comma + 1);
            cards.audit.loose.get_or_insert_with(|| self.span.clone());
            cards.go_to(start + comma + 1);
            return Ok(text[..comma].into());
        }
        self.span = cards.span(start, start.saturating_add(width));
        cards.go_to(self.span.columns.end);
        if text.trim_ascii().iter().any(u8::is_ascii_whitespace) || text.contains(&b'\t') {
            cards.audit.loose.get_or_insert_with(|| self.span.clone());
        }
        if text.len() == width || !cards.rules.careful {
            return Ok(text.into());
        }
        if !cards.terminated && cards.audit.loose.is_none() && cards.audit.unaligned.is_none() {
            return Err(Cause::Cut.at(self.span.clone()));
        }
        let mut padded = text.to_vec();
        padded.resize(cards.rules.width.map_or(width, |end| width.min(end.saturating_sub(start))), b' ');
        Ok(padded.into())
    }

    /// The next constant of a list, or `None` for a null value.
    pub(super) fn constant(&mut self) -> Result<Option<&[u8]>, Fault> {
        let Some(list) = &mut self.list else { return Ok(None) };
        if list.next(&mut self.cards)?.is_none() {
            self.cards.note_blank(&list.span);
        }
        self.span = list.span.clone();
        Ok(list.current())
    }

    fn formatted_number(&mut self) -> Result<Number, Fault> {
        let (descriptor, _) = self.descriptor()?;
        let field = self.field(descriptor.width, true)?;
        let Cards { rules, audit, .. } = &self.cards;
        let is_first = self.span.record == audit.first_record && self.span.columns.start == 0;
        if rules.is_guess && is_first && field.trim_ascii().contains(&b' ') {
            return Err(Cause::Field("the field holds more than one number".into()).at(self.span.clone()));
        }
        self.decimals = if descriptor.letter == 'F' { descriptor.decimals() as u32 } else { 0 };
        let scan = |blanks| scan::number(&field, descriptor, self.cursor.scale, blanks);
        let text = field.trim_ascii_start();
        if text.is_empty() {
            self.cards.note_blank(&self.span);
        } else if self.cursor.blanks.is_none()
            && text.contains(&b' ')
            && scan(Blanks::Null).ok() != scan(Blanks::Zero).ok()
        {
            self.cards.audit.unaligned.get_or_insert_with(|| self.span.clone());
        }
        scan(self.blanks()).map_err(|cause| cause.at(self.span.clone()))
    }
}

impl<'a> Source<'a> for Reader<'a> {
    fn begin(&mut self, format: Option<&'a Format>, _count: usize) -> Result<(), Fault> {
        self.cursor = format.map(Cursor::new).unwrap_or_default();
        self.list = format.is_none().then(List::default);
        self.cards.load()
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
        let constant = self.constant()?.unwrap_or_default();
        scan::real(constant, 0, 0, Blanks::Null).map_err(|cause| cause.at(self.span.clone()))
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
        if let Some(list) = &self.list {
            list.end(&self.cards)?;
        }
        while let Some(control) = self.cursor.closing_step() {
            self.obey(control)?;
        }
        self.cards.leave()
    }

    fn remainder(&self) -> Option<Span> {
        self.cards.remainder()
    }
}
