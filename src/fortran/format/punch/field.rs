//! The fields of a FORMAT.

use std::ops::Range;

use super::spell;
use super::wanted::{is_same, shown, typed};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::cursor::Step;
use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::format::read::{Reader, Supply};
use crate::fortran::format::specification::{Control, Descriptor};

/// Records whose current one can be changed.
pub trait Punchable: Supply {
    /// Puts a text in the place of some columns, which may lie past the record's end.
    fn replace(&mut self, columns: Range<usize>, text: &str);

    /// Adds blanks up to a column.
    fn fill_to(&mut self, column: usize);

    /// The columns that a text takes.
    fn width(&self, text: &str) -> usize;
}

impl<S: Punchable> Reader<'_, '_, S> {
    /// Makes the next field give a value, and reads it. A blank field of a new card gets its 0 written out.
    pub(in crate::fortran) fn punch(
        &mut self,
        kind: Type,
        wanted: &Datum,
        is_new: impl Fn(&S) -> bool,
    ) -> Result<Option<Datum>, Fault> {
        let (descriptor, _) = self.descriptor()?;
        let (cursor, start, record) = (self.cursor.clone(), self.cards.column, self.cards.number);
        let refusal = |cause: String| Cause::Unwritable(cause).at(Span::record(record));
        let takes_text = descriptor.letter == 'A' || matches!(kind, Type::Character(_));
        let width = if descriptor.width == 0 { kind.size() } else { descriptor.width };
        let is_blank = self.cards.ahead().iter().take(width).all(|&byte| byte == b' ');
        match self.item(kind) {
            Ok(Some(found)) if is_same(wanted, &found) && !(is_blank && is_new(&self.cards.supply)) => {
                return Ok(Some(found));
            }
            // It counts what is left of the record, and has no field.
            counted if descriptor.letter == 'Q' => return counted,
            Err(fault) if matches!(fault.cause, Cause::Format(_)) => return Err(fault),
            _ => {}
        }
        let (value, end) = (typed(wanted, kind, takes_text).map_err(refusal)?, self.cards.column);
        let text = match value {
            Datum::Missing => spell::marker(self.cards.missing.as_deref()),
            Datum::Text(_) => Ok(value.word()),
            _ => spell::field(&value, descriptor, cursor.scale, self.blanks()),
        };
        let (text, supply) = (text.map_err(refusal)?, &mut self.cards.supply);
        // A field that is wider than its variable loses its left end.
        let room = if takes_text { width.min(kind.size()) } else { width };
        let unfit = || refusal(format!("{} does not fit {}", shown(wanted), Descriptor { width: room, ..descriptor }));
        let blanks = " ".repeat(room.checked_sub(supply.width(&text)).ok_or_else(unfit)?);
        let has_comma = !takes_text && end > start && supply.record().get(end - 1) == Some(&b',');
        match (takes_text, has_comma) {
            (true, _) => supply.replace(start + width - room..start + width, &(text + &blanks)),
            (_, true) => supply.replace(start..end - usize::from(!blanks.is_empty()), &text),
            _ => supply.replace(start..start + width, &(blanks + &text)),
        }
        if room < width {
            // gfortran takes the last characters that the record has, and not those of the field.
            supply.fill_to(start + width);
        }
        (self.cursor, self.cards.column) = (cursor, start);
        match self.item(kind)? {
            Some(found) if is_same(&value, &found) || is_same(wanted, &found) => Ok(Some(found)),
            found => {
                let found = shown(&found.unwrap_or(Datum::Missing));
                Err(refusal(format!("{} would come back as {found}", shown(wanted))))
            }
        }
    }

    /// Blanks up to so many of the numbers and texts that follow in this record, which the READ no longer takes.
    pub(in crate::fortran) fn erase(&mut self, mut count: u64) {
        let (mut cursor, mut column, supply) = (self.cursor.clone(), self.cards.column, &mut self.cards.supply);
        while count > 0 && column < supply.record().len() {
            match cursor.step() {
                Ok(Step::Data(Descriptor { width, .. }, _)) if width > 0 && column >= self.cards.column => {
                    supply.replace(column..column + width, &" ".repeat(width));
                    cursor.consume(1);
                    (column, count) = (column + width, count - 1);
                }
                Ok(Step::Control(control)) if !matches!(control, Control::Records(_)) => column = control.moved(column),
                _ => return,
            }
        }
    }
}
