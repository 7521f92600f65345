//! The text of NAMELIST groups. One begins with `&` or `$` and its name, and ends with `/`, `&END`, `$END` or `$`.

use super::cards::Supply;
use super::reader::Reader;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::format::scan;

const MAX_TOKEN_BYTES: usize = 1 << 20;

pub enum Token {
    /// With its subscripts, and without its equals sign.
    Name(String),
    /// How often it is due, and its text unless it is null. A string keeps its opening quote.
    Value(u64, Option<Vec<u8>>),
    End,
}

pub fn fault(reader: &Reader<impl Supply>, cause: String) -> Fault {
    Cause::Field(cause).at(reader.span.clone())
}

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_%".contains(byte)
}

fn pass(reader: &mut Reader<impl Supply>, count: usize) {
    reader.cards.go_to(reader.cards.column + count);
}

/// Goes to just after the group's name.
pub fn find_group(reader: &mut Reader<impl Supply>, name: &str) -> Result<(), Fault> {
    loop {
        reader.cards.load()?;
        let text = reader.cards.ahead();
        let text = &text[..text.iter().position(|&byte| byte == b'!').unwrap_or(text.len())];
        let is_start = |&at: &usize| {
            let length = text[at + 1..].iter().take_while(|byte| is_name_byte(byte)).count();
            text[at + 1..][..length].eq_ignore_ascii_case(name.as_bytes())
        };
        if let Some(at) = memchr::memchr2_iter(b'&', b'$', text).find(is_start) {
            pass(reader, at + 1 + name.len());
            return Ok(());
        }
    }
}

/// The length of the name that a text begins with, up to and with its equals sign.
fn name_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let mut is_part = |byte: &u8| {
        depth += i32::from(*byte == b'(') - i32::from(*byte == b')');
        depth > 0 || is_name_byte(byte) || *byte == b')'
    };
    let own = text.iter().take(1000).take_while(|byte| is_part(byte)).count();
    let rest = text[own..].trim_ascii_start();
    // Blanks may stand before the subscripts too.
    let rest = if rest.first() == Some(&b'(') {
        rest[rest.iter().take(1000).position(|&it| it == b')')? + 1..].trim_ascii_start()
    } else {
        rest
    };
    (text[0].is_ascii_alphabetic() && rest.first() == Some(&b'=')).then(|| text.len() - rest.len() + 1)
}

/// Goes to just after the name of the next group that begins a record or follows another, and gives that name. `skipped`
/// takes each record that holds other text.
pub fn next_group(reader: &mut Reader<impl Supply>, skipped: &mut impl FnMut(usize)) -> Result<String, Fault> {
    loop {
        let rest = reader.cards.ahead();
        let text = rest.trim_ascii_start();
        let length = text.iter().skip(1).take_while(|byte| is_name_byte(byte)).count();
        let blanks = rest.len() - text.len();
        match text {
            [b'&' | b'$', ..] => {
                let name = String::from_utf8_lossy(&text[1..=length]).to_uppercase();
                pass(reader, blanks + 1 + length);
                if name.starts_with(char::is_alphabetic) && name != "END" {
                    return Ok(name);
                }
            }
            [b'/', ..] if reader.cards.column + blanks > 0 => pass(reader, blanks + 1),
            _ => {
                if !matches!(text, [] | [b'!' | b'#', ..]) && reader.cards.column == 0 {
                    skipped(reader.cards.number);
                }
                reader.cards.load()?;
            }
        }
    }
}

/// The tokens of one group. The reader's span is where the last one began.
#[derive(Default)]
pub struct Tokens {
    /// Whether a comma now would only close the last value, and not stand for a null one.
    awaits_comma: bool,
}

impl Tokens {
    pub fn next(&mut self, reader: &mut Reader<impl Supply>) -> Result<Token, Fault> {
        loop {
            match token(reader)? {
                None if std::mem::take(&mut self.awaits_comma) => {}
                None => return Ok(Token::Value(1, None)),
                Some(token) => {
                    self.awaits_comma = matches!(token, Token::Value(..));
                    return Ok(token);
                }
            }
        }
    }
}

/// First, last and step of a subscript, where those that are left out are `whole`'s.
pub fn triplet(text: &str, whole: (i64, i64)) -> Option<(i64, i64, i64)> {
    let mut parts = text.split(':').map(|part| (!part.is_empty()).then(|| part.parse::<i32>().ok().map(i64::from)));
    let first = parts.next()?.unwrap_or(Some(whole.0))?;
    let last = parts.next().map_or(Some(first), |last| last.unwrap_or(Some(whole.1)))?;
    let step = parts.next().flatten().unwrap_or(Some(1)).filter(|&step| step > 0)?;
    (whole.0 <= first && first <= last && last <= whole.1).then_some((first, last, step))
}

/// The value of a constant whose variable is not known, or its two parts if it is complex.
pub fn untyped(reader: &mut Reader<impl Supply>, text: &[u8]) -> Result<Vec<Datum>, Fault> {
    let word = text.strip_prefix(b".").map_or(text, |rest| rest.strip_suffix(b".").unwrap_or(rest));
    let is_whole = matches!(text, [b'+' | b'-', digits @ ..] | digits if digits.iter().all(u8::is_ascii_digit));
    let kind = match text {
        [b'(', ..] => return reader.pair_of(text, Type::Real(8)).map(Vec::from),
        [b'\'' | b'"', ..] => Type::Character(u32::MAX),
        _ if is_whole && text.len() < 19 => Type::Integer(8),
        _ if ["T", "F", "TRUE", "FALSE"].iter().any(|it| it.as_bytes().eq_ignore_ascii_case(word)) => Type::Logical(4),
        _ if scan::is_number(text) || scan::special(text).is_some() => Type::Real(8),
        _ => Type::Character(u32::MAX),
    };
    reader.value_of(text, kind).map(|value| vec![value])
}

/// `None` is a comma.
fn token(reader: &mut Reader<impl Supply>) -> Result<Option<Token>, Fault> {
    while let first @ (None | Some(b' ' | b'\t' | b'!')) = reader.cards.ahead().first() {
        if matches!(first, None | Some(b'!')) { reader.cards.load()? } else { pass(reader, 1) }
    }
    let (start, text) = (reader.cards.column, reader.cards.ahead());
    let word = |text: &[u8]| text.iter().take_while(|byte| !b" \t,;/!&$".contains(byte)).count();
    reader.span = Span { record: reader.cards.number, columns: start..start + word(text).max(1) };
    if b"/&$".contains(&text[0]) {
        return Ok(Some(Token::End));
    } else if b",;".contains(&text[0]) {
        pass(reader, 1);
        return Ok(None);
    } else if let Some(length) = name_length(text) {
        let name = String::from_utf8_lossy(&text[..length - 1]).replace([' ', '\t'], "").to_uppercase();
        pass(reader, length);
        return Ok(Some(Token::Name(name)));
    }
    let counted = |text: &[u8], mark: u8| {
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let count: u64 = std::str::from_utf8(&text[..digits]).ok()?.parse().ok()?;
        (text.get(digits)?.to_ascii_uppercase() == mark).then_some((count, digits + 1))
    };
    let (times, length) = counted(text, b'*').unwrap_or((1, 0));
    pass(reader, length);
    let (text, mut value) = (reader.cards.ahead(), Vec::new());
    let length = match (text.first(), counted(text, b'H')) {
        (Some(&open @ (b'\'' | b'"' | b'(')), _) => {
            return enclosed(reader, open).map(|text| Some(Token::Value(times, Some(text))));
        }
        (_, Some((count, length))) => {
            value.push(b'\'');
            pass(reader, length);
            reader.cards.ahead().len().min(count as usize)
        }
        _ => word(text),
    };
    reader.cards.supply.copy(reader.cards.column..reader.cards.column + length, &mut value);
    pass(reader, length);
    Ok(Some(Token::Value(times, (!value.is_empty()).then_some(value))))
}

/// A string or a complex number, which may run over several records.
fn enclosed(reader: &mut Reader<impl Supply>, open: u8) -> Result<Vec<u8>, Fault> {
    let (mut text, close) = (vec![open], if open == b'(' { b')' } else { open });
    pass(reader, 1);
    while text.len() < MAX_TOKEN_BYTES {
        match *reader.cards.ahead() {
            [] => reader.cards.load()?,
            [first, second, ..] if first == open && second == open => {
                text.push(open);
                pass(reader, 2);
            }
            [byte, ..] if byte == close => {
                text.extend((open == b'(').then_some(close));
                pass(reader, 1);
                return Ok(text);
            }
            _ => {
                reader.cards.supply.copy(reader.cards.column..reader.cards.column + 1, &mut text);
                pass(reader, 1);
            }
        }
    }
    Err(fault(reader, "a string has no end".into()))
}
