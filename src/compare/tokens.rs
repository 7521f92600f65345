//! Cuts a line into words and numbers, as Fortran prints them.

use std::ops::Range;

use super::number::{Printed, digits};
use super::rules::special;

/// Between the cells of a row, once its quotes are gone.
pub(super) const CELL_END: char = '\u{1F}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// What stands in a number's field and is none: asterisks, NaN or Infinity.
    Filler,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) bytes: Range<usize>,
    pub(super) kind: Kind,
}

impl Token {
    pub(super) fn of<'t>(&self, line: &'t str) -> &'t str {
        &line[self.bytes.clone()]
    }
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || *byte == b'_' || *byte >= 0x80
}

pub(super) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn begins_number(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// Appends those of `line[part]`.
pub(super) fn words(line: &str, part: Range<usize>, tokens: &mut Vec<Token>) {
    let (text, mut at) = (&line.as_bytes()[..part.end], part.start);
    let run = |from: usize, test: fn(&u8) -> bool| from + text[from..].iter().take_while(|byte| test(byte)).count();
    loop {
        at = run(at, is_blank);
        let Some(&first) = text.get(at) else { return };
        let body = at + usize::from(matches!(first, b'+' | b'-'));
        let follows_word = at > part.start && is_letter(&text[at - 1]);
        // The point of NO.5 belongs to its word.
        if begins_number(&text[body..]) && !(follows_word && first == b'.') {
            at = numbers(text, at..body, follows_word && body == at, tokens);
            continue;
        }
        let letters = run(body, is_letter);
        let (end, kind) = match first {
            b'*' => (run(at, |byte| *byte == b'*'), Kind::Filler),
            _ if special(&line[at..letters]).is_some() => (letters, Kind::Filler),
            _ if body == at && letters > at => (letters, Kind::Word),
            _ => (at + 1, Kind::Word),
        };
        tokens.push(Token { bytes: at..end, kind });
        at = end;
    }
}

/// Takes the number that has this sign, or several whose fields touch, and gives its end.
#[inline]
fn numbers(text: &[u8], sign: Range<usize>, follows_word: bool, tokens: &mut Vec<Token>) -> usize {
    let after_digits = |from: usize| from + digits(&text[from..]).0.len();
    let next_point = |end: usize| text.get(end) == Some(&b'.') && text.get(end + 1).is_some_and(u8::is_ascii_digit);
    let point = after_digits(sign.end);
    let has_point = text.get(point) == Some(&b'.');
    let mut end = if has_point { after_digits(point + 1) } else { point };
    if has_point && next_point(end) {
        while next_point(end) {
            end = after_digits(end + 1);
        }
        let run = sign.start..end;
        return touching(text, run.clone(), tokens).unwrap_or_else(|| {
            tokens.push(Token { bytes: run, kind: Kind::Word });
            end
        });
    }
    if has_point || !follows_word {
        end += exponent(&text[end..], has_point);
    }
    // A07 is a name, and is not A7.
    let is_name = follows_word && !has_point && text[sign.end] == b'0' && end > sign.end + 1;
    tokens.push(Token { bytes: sign.start..end, kind: if is_name { Kind::Word } else { Kind::Number } });
    end
}

/// The length of the exponent that a text begins with, which may be 0.
#[inline]
fn exponent(text: &[u8], has_point: bool) -> usize {
    let goes_on = |rest: &[u8]| matches!(rest, [b'.', b'0'..=b'9', ..]);
    match text {
        [b'E' | b'D' | b'Q', b' ', b'0'..=b'9', b'0'..=b'9', rest @ ..] if has_point && !begins_number(rest) => 4,
        [b'E' | b'e' | b'D' | b'd' | b'Q' | b'q', rest @ ..] => {
            let sign = usize::from(matches!(rest, [b'+' | b'-', ..]));
            let (own, rest) = digits(&rest[sign..]);
            match own.len() {
                0 => 0,
                // Such as 3e10 in a checksum.
                _ if !has_point && sign == 0 && (rest.first().is_some_and(is_letter) || own.len() > 3) => 0,
                // The next field begins at once.
                length if length > 4 || length > 2 && goes_on(rest) => 1 + sign + 2,
                length => 1 + sign + length,
            }
        }
        // Three digits take the letter's column.
        [b'+' | b'-', b'1'..=b'9', b'0'..=b'9', b'0'..=b'9', rest @ ..] if has_point => match rest {
            [b'0', b'.', b'0'..=b'9', ..] if is_in_e_form(&rest[2..]) => 4,
            [b'0'..=b'9' | b'.', ..] => 0,
            _ => 4,
        },
        _ => 0,
    }
}

/// Whether the digits that a text begins with have an exponent.
fn is_in_e_form(text: &[u8]) -> bool {
    matches!(
        digits(text).1,
        [b'E' | b'D' | b'Q', b'+' | b'-' | b' ', b'0'..=b'9', ..]
            | [b'+' | b'-', b'1'..=b'9', b'0'..=b'9', b'0'..=b'9']
            | [b'+' | b'-', b'1'..=b'9', b'0'..=b'9', b'0'..=b'9', b' ' | b'-' | b'0', ..]
    )
}

/// Parts digits with several points among them, and gives the end of what it has taken.
///
/// Only a full field touches the one before it. So if all have the same FORMAT, they have the places of the last, and
/// all but the first have one width. `None` if that does not fit, as for 06.08.91.
#[cold]
fn touching(text: &[u8], run: Range<usize>, tokens: &mut Vec<Token>) -> Option<usize> {
    let points: Vec<usize> = run.clone().filter(|&at| text[at] == b'.').collect();
    let mut last_end = run.end;
    let mut points = &points[..];
    if matches!(text[run.end..], [b'E' | b'D' | b'Q', ..]) && exponent(&text[run.end..], true) > 0 {
        // An E field has one digit before its point, and is taken by itself.
        let (last, others) = points.split_last()?;
        (last_end, points) = (Some(last - 1).filter(|end| others.last() < Some(end))?, others);
    }
    let places = last_end - points.last()?;
    let ends: Vec<usize> = points.iter().map(|point| point + places).collect();
    let width = ends.get(1).map_or(usize::MAX, |second| second - ends[0]);
    let is_even = ends.windows(2).all(|pair| pair[1] - pair[0] == width);
    // Without a digit before the point, only the first could have had one.
    let has_room = width > places || width == places && points[0] == run.start;
    if !(is_even && has_room && ends[0] - run.start <= width) {
        return None;
    }
    let starts = [run.start].into_iter().chain(ends.iter().copied());
    tokens.extend(starts.zip(&ends).map(|(start, &end)| Token { bytes: start..end, kind: Kind::Number }));
    Some(last_end)
}

/// The tokens of a line whose fields may touch, if they end where the numbers of `other` do. That is of the same length.
pub(super) fn words_like(line: &str, start: usize, other: &[Token], other_length: usize) -> Option<Vec<Token>> {
    let (text, mut tokens, mut from) = (line.as_bytes(), Vec::new(), start);
    let ends = other.iter().filter(|token| token.kind != Kind::Word).map(|token| token.bytes.end);
    for end in ends.filter_map(|end| (end + text.len()).checked_sub(other_length)).filter(|&end| end > start) {
        match text[end - 1..] {
            // No field begins with a spare zero, so 1023 is not 1 and 23.
            [b'0'..=b'9', b'0', b'0'..=b'9', ..] => return None,
            [b'0'..=b'9' | b'.' | b'*', b'0'..=b'9' | b'.' | b'*', ..] => words(line, from..end, &mut tokens),
            _ => continue,
        }
        from = end;
    }
    words(line, from..text.len(), &mut tokens);
    Some(tokens)
}

/// Appends one for each cell of a row. A cell such as 007 is a code, and no number.
pub(super) fn cells(line: &str, tokens: &mut Vec<Token>) {
    let mut start = 0;
    for cell in line.split(CELL_END) {
        let kind = match Printed::parse(cell) {
            Some(number) if number.is_real || !matches!(cell.as_bytes(), [b'0', _, ..]) => Kind::Number,
            _ => Kind::Word,
        };
        tokens.push(Token { bytes: start..start + cell.len(), kind });
        start += cell.len() + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_found_where_they_touch() {
        for expected in [
            "0.1234D+03|-0.2500D-01",
            "0.1234E+03|0.2500E-01|.25E+01",
            "0.41-101|0.42+100|-0.5E 03",
            "1.50|-100.25|-12|-1234",
            "-23.456|789.012|100.000",
            ".1234|.5678",
            "12.50|0.1234E+03",
            "COST|123.45|****|NaN|-Infinity",
            "NO|.|5|=|1e-05|,|X|12|é",
            "06.08.91|/|1.2.3",
            "3|e|10|ab",
        ] {
            let (line, mut tokens) = (expected.replace('|', ""), Vec::new());
            words(&line, 0..line.len(), &mut tokens);
            assert_eq!(tokens.iter().map(|token| token.of(&line)).collect::<Vec<_>>().join("|"), expected);
        }
    }
}
