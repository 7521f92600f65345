//! Whether the columns of a record of UTF-8 are its bytes, as a compiler writes them, or its characters.

use std::cmp::Ordering;

use super::cards::{Supply, column_of};
use super::reader::Reader;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::cursor::{Cursor, Step};
use crate::fortran::format::scan;
use crate::fortran::format::specification::{Blanks, ColumnUnit, Control};
use crate::fortran::number::Number;
use crate::message::{Setting, message};

const MAX_FIELDS: usize = 1000;

/// The numbers that a FORMAT finds in the rest of a record, and how many signs there are that they are out of line.
/// `width` is that of its next field.
fn trial(mut cursor: Cursor, record: &[u8], mut column: usize, width: usize) -> (Vec<Option<Number>>, usize) {
    let (mut numbers, mut flaws, mut width) = (Vec::new(), 0, Some(width));
    for _ in 0..MAX_FIELDS {
        match cursor.step() {
            Ok(Step::Data(descriptor, _)) => {
                let end = column.saturating_add(width.take().unwrap_or(descriptor.width));
                let Some(field) = record.get(column..end.min(record.len())).filter(|_| end > column) else { break };
                flaws += usize::from(record.get(end).is_some_and(|byte| byte & 0xC0 == 0x80));
                if descriptor.is_real() || descriptor.radix().is_some() {
                    let (number, digits) =
                        (scan::number(field, descriptor, 0, Blanks::Null).ok(), field.trim_ascii_start());
                    let is_astray = !digits.is_empty() && (end > record.len() || digits.contains(&b' '));
                    flaws += usize::from(is_astray) + 2 * usize::from(number.is_none());
                    numbers.push(number);
                }
                cursor.consume(1);
                column = end;
            }
            Ok(Step::Control(Control::Records(_))) | Err(_) => break,
            Ok(Step::Control(control)) => column = control.moved(column),
        }
    }
    let around_the_end = record.get(column.saturating_sub(1)..).and_then(<[u8]>::first_chunk::<2>);
    flaws += usize::from(around_the_end.is_some_and(|pair| pair.iter().all(u8::is_ascii_digit)));
    while numbers.pop_if(|last| last.as_ref().is_some_and(Number::is_zero)).is_some() {}
    (numbers, flaws)
}

impl<S: Supply> Reader<'_, '_, S> {
    /// Takes the reading whose fields line up. `width` is that of the field which is due.
    #[cold]
    pub(super) fn choose_column_unit(&mut self, width: usize) -> Result<(), Fault> {
        let Some(bytes) = self.cards.supply.undecided() else { return Ok(()) };
        let characters: Vec<u8> = String::from_utf8_lossy(bytes).chars().map(column_of).collect();
        let [by_bytes, by_characters] =
            [bytes, &characters].map(|record| trial(self.cursor.clone(), record, self.cards.column, width));
        let matters =
            by_bytes.0 != by_characters.0 && [&by_bytes, &by_characters].iter().any(|it| !it.0.contains(&None));
        let shown = match by_bytes.1.cmp(&by_characters.1) {
            Ordering::Less => Some(ColumnUnit::Bytes),
            Ordering::Greater => Some(ColumnUnit::Characters),
            Ordering::Equal => None,
        };
        if self.cards.supply.decide(shown) || !matters {
            return Ok(());
        }
        let cause = message![
            "the record gives other numbers if its columns are bytes than if they are characters: give ",
            Setting::COLUMN_UNIT.word("bytes"),
            " for a file that a program wrote, or ",
            Setting::COLUMN_UNIT.word("characters")
        ];
        Err(Cause::Damaged(cause).at(Span::record(self.cards.number)))
    }
}
