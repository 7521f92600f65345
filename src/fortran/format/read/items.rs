//! One item of a formatted or list-directed READ, by the type of its variable.

use super::cards::Supply;
use super::list::List;
use super::reader::Reader;
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::format::datum::{Batch, Datum, Type};
use crate::fortran::format::plain::Plain;
use crate::fortran::format::scan;
use crate::fortran::format::specification::Descriptor;
use crate::fortran::medium::Floats;

/// An `i64` holds any number of this many digits.
const SHORT_DIGITS: usize = 18;

impl<S: Supply> Reader<'_, '_, S> {
    /// The next value, or `None` where a list leaves the variable alone.
    pub(in crate::fortran) fn item(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        if self.list.is_some() {
            return self.list_item(kind);
        }
        let (descriptor, _) = self.descriptor()?;
        self.formatted_item(kind, descriptor).map(Some)
    }

    /// Reads up to `most` numbers that are spelt in the usual ways into an empty batch. That is nearly all of a big
    /// file, and the rest is left for [`Reader::item`]. After a fault, the batch has those before it.
    pub(in crate::fortran) fn quick_items(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault> {
        let is_real = match kind {
            Type::Integer(_) => false,
            Type::Real(_) => true,
            _ => return Ok(()),
        };
        if self.cards.missing.as_ref().is_some_and(|missing| !missing.numbers().is_empty()) {
            return Ok(());
        }
        let keep = |batch: &mut Batch, (digits, exponent, length): (i64, i16, usize)| {
            batch.values.push(digits);
            if is_real {
                batch.exponents.push(exponent);
            }
            length
        };
        if let Some(list) = &mut self.list {
            let take = |text: &[u8]| {
                Some(keep(batch, quick(text, kind, 0, 0).filter(|found| List::ends_constant(text, found.2))?))
            };
            return list.quickly(self.cards, most, take);
        }
        let accept = 0..=if is_real { i64::MAX } else { i64::MAX >> (64 - 8 * kind.size()) };
        while batch.values.len() < most {
            let (descriptor, due) = self.descriptor()?;
            if descriptor.width == 0 || !(if is_real { descriptor.is_real() } else { descriptor.letter == 'I' }) {
                break;
            }
            let (width, decimals, scale) = (descriptor.width, descriptor.decimals(), self.cursor.scale);
            let (mut wanted, mut count) = (due.min(most - batch.values.len()), 0);
            if let Some(plain) = Plain::of(descriptor, scale, if is_real { decimals as u32 } else { 0 }) {
                count = plain.read(self.cards.ahead(), wanted, &accept, &mut batch.values);
                let mut outcome = Ok(());
                // A FORMAT like (8I10) stands where it did after each record.
                while outcome.is_ok() && count == due && batch.values.len() < most && self.cursor.is_whole_record(due) {
                    self.cards.go_to(count * width);
                    outcome = self.cards.leave().and_then(|()| self.cards.load());
                    wanted = if outcome.is_ok() { due.min(most - batch.values.len()) } else { 0 };
                    count = plain.read(self.cards.ahead(), wanted, &accept, &mut batch.values);
                }
                batch.exponents.resize(if is_real { batch.values.len() } else { 0 }, -(decimals as i16));
                outcome?;
            }
            let text = self.cards.ahead();
            while let Some(field) = text.get(count * width..(count + 1) * width).filter(|_| count < wanted)
                && let Some(found) = quick(field, kind, decimals, scale).filter(|found| found.2 == width)
            {
                keep(batch, found);
                count += 1;
            }
            self.cards.go_to(self.cards.column + count * width);
            self.cursor.consume(count);
            if count < wanted {
                break;
            }
        }
        Ok(())
    }

    /// The two parts of a complex number. In a list they stand in parentheses.
    pub(in crate::fortran) fn pair(&mut self, kind: Type) -> Result<Option<[Datum; 2]>, Fault> {
        let Some(list) = &mut self.list else {
            return Ok(self.item(kind)?.zip(self.item(kind)?).map(Into::into));
        };
        list.takes_pairs = true;
        let outcome = self.constant();
        self.list.iter_mut().for_each(|list| list.takes_pairs = false);
        let text = outcome.map(|()| self.text.clone())?;
        (!text.is_empty()).then(|| self.pair_of(&text, kind)).transpose()
    }

    pub(in crate::fortran) fn pair_of(&mut self, text: &[u8], kind: Type) -> Result<[Datum; 2], Fault> {
        let inner = text.strip_prefix(b"(").and_then(|text| text.strip_suffix(b")")).unwrap_or_default();
        match inner.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).collect::<Vec<_>>()[..] {
            [real @ [_, ..], imaginary @ [_, ..]] => Ok([self.value_of(real, kind)?, self.value_of(imaginary, kind)?]),
            _ => {
                let shown = crate::support::wording::quoted(&String::from_utf8_lossy(text));
                Err(Cause::Field(format!("{shown} is not a complex number such as (1,2)")).at(self.span.clone()))
            }
        }
    }

    /// A value as a list spells it.
    pub(in crate::fortran) fn value_of(&mut self, text: &[u8], kind: Type) -> Result<Datum, Fault> {
        text.clone_into(&mut self.text);
        self.listed(kind)
    }

    fn list_item(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        self.constant()?;
        (!self.text.is_empty()).then(|| self.listed(kind)).transpose()
    }

    /// The value of the constant in `text`.
    fn listed(&mut self, kind: Type) -> Result<Datum, Fault> {
        match (kind, &self.text[..]) {
            (Type::Character(length), [b'\'' | b'"', text @ ..] | text) => {
                Ok(self.text_or_missing(self.part(text, length as usize, false)))
            }
            _ => self.convert(kind, None),
        }
    }

    fn text_or_missing(&mut self, text: Vec<u8>) -> Datum {
        let is_missing = self.cards.missing.as_ref().is_some_and(|missing| missing.has_text(&text));
        if is_missing { self.missing() } else { Datum::Text(text) }
    }

    fn missing(&mut self) -> Datum {
        self.cards.audit.missing_count += 1;
        Datum::Missing
    }

    /// The same as [`Reader::converted`], unless the field holds a marker.
    fn convert(&mut self, kind: Type, descriptor: Option<Descriptor>) -> Result<Datum, Fault> {
        let Some(missing) = self.cards.missing.clone() else { return self.converted(kind, descriptor) };
        let (mut field, columns) = (Vec::new(), self.span.columns.clone());
        let end = columns.end.min(self.cards.supply.record().len());
        if descriptor.is_some() && columns.start < end {
            self.cards.supply.copy(columns.start..end, &mut field);
        }
        if missing.has_text(&self.text) || !field.is_ascii() && missing.has_text(&field) {
            return Ok(self.missing());
        }
        let value = self.converted(kind, descriptor)?;
        let is_marker = value.to_number().is_some_and(|number| missing.numbers().contains(&number));
        Ok(if is_marker { self.missing() } else { value })
    }

    fn formatted_item(&mut self, kind: Type, mut descriptor: Descriptor) -> Result<Datum, Fault> {
        if descriptor.letter == 'G' && !matches!(kind, Type::Real(_)) {
            let letter = match kind {
                Type::Integer(_) => 'I',
                Type::Logical(_) => 'L',
                _ => 'A',
            };
            descriptor = Descriptor { letter, digits: None, ..descriptor };
        }
        if descriptor.letter == 'Q' && matches!(kind, Type::Integer(_)) {
            self.cursor.consume(1);
            return Ok(Datum::Integer(self.cards.ahead().len() as i64));
        } else if descriptor.letter == 'A' {
            // A field that is wider than its variable loses its left end.
            let width = if descriptor.width == 0 { kind.size() } else { descriptor.width };
            if self.cards.supply.undecided().is_some() {
                self.choose_column_unit(width)?;
            }
            let field = self.columns(width);
            return Ok(self.text_or_missing(self.part(&field, kind.size(), true)));
        }
        let suits = match kind {
            Type::Integer(_) => descriptor.radix().is_some(),
            Type::Real(_) => descriptor.is_real(),
            Type::Logical(_) => descriptor.letter == 'L',
            Type::Character(_) => false,
        };
        if descriptor.width == 0 {
            return Err(Cause::Format(format!("{descriptor} needs a width to read by")).at(self.cards.span(0, 0)));
        } else if !suits {
            let start = self.cards.column;
            return Err(descriptor.mismatch(kind.noun()).at(self.cards.span(start, start + descriptor.width)));
        }
        self.field(descriptor.width)?;
        self.convert(kind, Some(descriptor))
    }

    /// The first or else the last columns of a text that the supply has copied.
    fn part(&self, text: &[u8], count: usize, is_last: bool) -> Vec<u8> {
        let skipped = |length: usize| if is_last { length.saturating_sub(count) } else { 0 };
        match std::str::from_utf8(text) {
            Ok(text) if S::COLUMNS_ARE_CHARACTERS && !text.is_ascii() => {
                text.chars().skip(skipped(text.chars().count())).take(count).collect::<String>().into()
            }
            _ => text.iter().skip(skipped(text.len())).take(count).copied().collect(),
        }
    }

    /// The number or logical in `text`.
    fn converted(&mut self, kind: Type, descriptor: Option<Descriptor>) -> Result<Datum, Fault> {
        let span = self.span.clone();
        let whole = match (kind, descriptor.and_then(Descriptor::radix)) {
            (Type::Integer(size), Some(radix @ (2 | 8 | 16))) => {
                scan::bits(&self.text, radix, self.blanks(), size.into()).map_err(|cause| cause.at(span))?
            }
            (Type::Integer(_), _) => {
                let listed = Descriptor { letter: 'I', width: self.text.len(), digits: None, exponent: None };
                let whole = self.scan(Some(descriptor.unwrap_or(listed)))?.units(0).unwrap_or_default();
                if whole == 0 && self.text.contains(&b'-') && self.text.contains(&b'0') {
                    self.cards.audit.negative_zero.get_or_insert(span);
                }
                whole
            }
            (Type::Real(_), _) => {
                let special = scan::special(&self.text).map(|value| Datum::Float {
                    bits: value.to_bits(),
                    size: 8,
                    floats: Floats::Ieee,
                });
                return special.map_or_else(|| self.scan(descriptor).map(Datum::real), Ok);
            }
            _ => return scan::logical(&self.text).map(Datum::Logical).map_err(|cause| cause.at(span)),
        };
        match kind.holds(whole) {
            true => Ok(Datum::Integer(whole)),
            false => Err(Cause::Field(format!("{whole} is too large for {kind}")).at(self.span.clone())),
        }
    }
}

/// The digits and the exponent of the number that a text begins with, after any blanks, and where it ends. This is the
/// short way with the usual spellings, which allocates nothing. `None` leaves the text to the general scanner.
#[inline(always)]
fn quick(text: &[u8], kind: Type, decimals: usize, scale: i32) -> Option<(i64, i16, usize)> {
    let mut at = text.iter().position(|&byte| byte != b' ')?;
    let is_negative = text[at] == b'-';
    at += usize::from(is_negative);
    let mut size = 0;
    let whole = digits(text, &mut at, &mut size);
    let signed = |size: u64| if is_negative { (size as i64).wrapping_neg() } else { size as i64 };
    match kind {
        Type::Integer(_) if (1..=SHORT_DIGITS).contains(&whole) && kind.holds(signed(size)) => {
            return (!is_negative || size > 0).then_some((signed(size), 0, at));
        }
        Type::Real(_) => {}
        _ => return None,
    }
    let has_point = text.get(at) == Some(&b'.');
    at += usize::from(has_point);
    let fraction = if has_point { digits(text, &mut at, &mut size) } else { 0 };
    if !(1..=SHORT_DIGITS).contains(&(whole + fraction)) || is_negative && size == 0 {
        return None;
    }
    let mut power = -scale;
    if let [b'E' | b'D' | b'e' | b'd', sign @ (b'+' | b'-'), ..] = text[at..] {
        let mut size = 0;
        at += 2;
        (1..=4).contains(&digits(text, &mut at, &mut size)).then_some(())?;
        power = if sign == b'-' { -(size as i32) } else { size as i32 };
    }
    let exponent = i16::try_from(power - if has_point { fraction } else { decimals } as i32).ok()?;
    Some((signed(size), exponent, at))
}

/// Appends the digits at `at` to `size`, and counts them. Past 19 digits the size means nothing.
#[inline(always)]
fn digits(text: &[u8], at: &mut usize, size: &mut u64) -> usize {
    let start = *at;
    while let Some(digit @ 0..=9) = text.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
        *size = size.wrapping_mul(10).wrapping_add(digit.into());
        *at += 1;
    }
    *at - start
}
