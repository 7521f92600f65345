//! Numbers as spreadsheets show them: with either decimal mark, grouped digits or a currency sign.

use std::borrow::Cow;

use crate::support::keyword::keywords;

const CURRENCIES: [&str; 5] = ["R$", "US$", "$", "€", "£"];
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What separates a number's decimals in a CSV file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1.234 is a little more than one, and 1,234 more than a thousand.
    Point,
    /// 1,234 is a little more than one, and 1.234 more than a thousand.
    Comma,
}

keywords!(DecimalMark { Point => "point", Comma => "comma" });

impl DecimalMark {
    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// What a number's own spelling says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// It has no point and no comma.
    Unmarked,
    /// It makes sense only with this decimal mark.
    Needs(DecimalMark),
    /// Its one mark, as in 1.234, may be decimal or may group thousands.
    Either(DecimalMark),
}

pub(crate) fn without_currency(text: &str) -> &str {
    if text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(|c: char| c.is_ascii_digit()) {
        return text;
    }
    let bare = CURRENCIES.iter().find_map(|sign| text.strip_prefix(sign).or(text.strip_suffix(sign)));
    bare.map_or(text, str::trim)
}

pub(crate) fn spelling(text: &str) -> Spelling {
    let Some(at) = text.bytes().rposition(|byte| byte == b'.' || byte == b',') else { return Spelling::Unmarked };
    let last = if text.as_bytes()[at] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
    let (before, after) = (text[..at].trim_start_matches(['-', '+', '−']), &text[at + 1..]);
    if before.bytes().any(|byte| char::from(byte) == last.character()) {
        Spelling::Needs(last.other())
    } else if is_leading_group(before) && is_group(after) {
        Spelling::Either(last)
    } else {
        Spelling::Needs(last)
    }
}

/// Whether any cell of these rows could be a number that needs the other mark: 1,5 or 1.234.567 against a point.
pub(super) fn may_contradict(rows: &str, separator: u8, mark: DecimalMark) -> bool {
    let (bytes, own, other) = (rows.as_bytes(), mark.character() as u8, mark.other().character() as u8);
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let has_other = match other == separator {
        true => bytes.contains(&b'"'),
        false => memchr::memchr_iter(other, bytes).any(|at| is_digit(at.wrapping_sub(1)) || is_digit(at + 1)),
    };
    has_other
        || memchr::memchr_iter(own, bytes).any(|at| bytes.get(at + 4) == Some(&own) && (1..4).all(|k| is_digit(at + k)))
}

fn is_leading_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_group(digits: &str) -> bool {
    digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number with a decimal point and no grouping. What is badly grouped is left for the parser to refuse.
pub(crate) fn plain(text: &str, mark: DecimalMark) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && mark == DecimalMark::Point)) {
        return text.into();
    }
    let (sign, unsigned) = text.strip_prefix(['-', '−']).map_or(("", text), |rest| ("-", rest));
    let (whole, fraction) = unsigned.split_once(mark.character()).map_or((unsigned, None), |(a, b)| (a, Some(b)));
    let groups: Vec<&str> = whole.split(|c| c == mark.other().character() || GROUPERS.contains(&c)).collect();
    if groups.len() > 1 && !(is_leading_group(groups[0]) && groups[1..].iter().all(|group| is_group(group))) {
        return text.into();
    }
    format!("{sign}{}{}{}", groups.concat(), fraction.map_or("", |_| "."), fraction.unwrap_or("")).into()
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn a_spelling_settles_the_mark_where_it_can() {
        for (typed, mark, meant) in [
            ("12,5", Comma, "12.5"),
            ("0,125", Comma, "0.125"),
            ("1234.567", Point, "1234.567"),
            ("1.234,5", Comma, "1234.5"),
            ("1,234,567", Point, "1234567"),
            ("1\u{a0}234,567", Comma, "1234.567"),
            ("1,5E+03", Comma, "1.5E+03"),
            ("−19,92", Comma, "-19.92"),
        ] {
            assert_eq!((spelling(typed), plain(typed, mark)), (Spelling::Needs(mark), meant.into()));
        }
        assert_eq!(spelling("1.234"), Spelling::Either(Point));
    }

    #[test]
    fn bad_grouping_is_no_number() {
        for typed in ["1,23,4", "1.2.3", "1 2", "12,34.5"] {
            assert!([Point, Comma].iter().all(|&mark| plain(typed, mark).parse::<f64>().is_err()), "{typed}");
        }
    }
}
