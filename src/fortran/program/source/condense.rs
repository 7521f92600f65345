//! Joins the lines of a statement, and takes out their comments and blanks.

use super::{Origin, Statement};

/// More than 900 continuation cards.
const MAX_STATEMENT_BYTES: usize = 65_536;
const MAX_NESTING: usize = 64;

#[derive(Default)]
pub struct Condenser {
    /// The statements that semicolons have ended.
    done: Vec<String>,
    text: String,
    /// The quote that the open string began with, or the characters that a Hollerith constant still has to come.
    quote: Option<char>,
    hollerith: usize,
    depth: usize,
    fault: Option<String>,
}

impl Condenser {
    pub fn is_in_string(&self) -> bool {
        self.quote.is_some() || self.hollerith > 0
    }

    /// Takes off the ampersand that continues a line of free form, and says whether there was one.
    pub fn take_ampersand(&mut self) -> bool {
        let is_continued = self.text.ends_with('&');
        self.text.truncate(self.text.len() - usize::from(is_continued));
        self.hollerith += usize::from(is_continued && self.hollerith > 0);
        is_continued
    }

    /// Says whether a comment ended the text.
    pub fn add(&mut self, text: &str) -> bool {
        for letter in text.chars() {
            let out = &mut self.text;
            match letter {
                _ if out.len() > MAX_STATEMENT_BYTES => {
                    self.fault = Some(format!("the statement is past the limit of {MAX_STATEMENT_BYTES} characters"));
                    break;
                }
                _ if self.hollerith > 0 => {
                    self.hollerith -= 1;
                    out.push(letter);
                    out.extend([letter == '\'', self.hollerith == 0].into_iter().filter(|&is| is).map(|_| '\''));
                }
                _ if self.quote.is_some() => {
                    self.quote = self.quote.filter(|&quote| quote != letter);
                    out.push(letter);
                }
                _ if letter.is_whitespace() => {}
                '!' => return true,
                ';' => self.done.push(std::mem::take(out)),
                'H' | 'h' if let Some((start, count)) = hollerith_count(out) => {
                    out.replace_range(start.., if out[..start].ends_with('\'') { ",'" } else { "'" });
                    self.hollerith = count;
                }
                '\'' if marks_record(out) => out.push_str(",REC="),
                _ => {
                    self.quote = matches!(letter, '\'' | '"').then_some(letter);
                    self.depth += usize::from(matches!(letter, '(' | '['));
                    self.depth = self.depth.saturating_sub(usize::from(matches!(letter, ')' | ']')));
                    if self.depth > MAX_NESTING {
                        self.fault = Some(format!("parentheses lie more than the limit of {MAX_NESTING} deep"));
                    }
                    out.push(letter.to_ascii_uppercase());
                }
            }
        }
        false
    }

    pub fn finish(mut self, origin: Origin, mut label: Option<u32>) -> Vec<Statement> {
        if self.fault.is_none() && self.is_in_string() {
            self.fault = Some("a string has no end".into());
        } else if self.fault.is_none() && self.depth > 0 {
            self.fault =
                Some("a closing parenthesis is missing; in fixed form, a continuation is marked in column 6".into());
        }
        if let Some(fault) = self.fault {
            return vec![Statement { origin, label, text: Err(fault) }];
        }
        let has_semicolon = !self.done.is_empty();
        let texts = self.done.into_iter().chain([self.text]);
        let statement = |mut text: String| {
            // One that follows a semicolon may have a label too.
            let digits = text.bytes().take_while(u8::is_ascii_digit).count();
            if label.is_none() && has_semicolon && (1..=5).contains(&digits) {
                label = text.drain(..digits).as_str().parse().ok();
            }
            (!text.is_empty() || label.is_some()).then(|| Statement { origin, label: label.take(), text: Ok(text) })
        };
        texts.filter_map(statement).collect()
    }
}

/// Where the count of a Hollerith constant begins, and the count, if an H after this text begins one.
fn hollerith_count(text: &str) -> Option<(usize, usize)> {
    let before = text.trim_end_matches(|last: char| last.is_ascii_digit());
    let count = text[before.len()..].parse().ok().filter(|&count| count > 0)?;
    // `REAL*8 H` and `DO 10 H` have none.
    let may_follow = text.starts_with("FORMAT(")
        || before.ends_with(['(', ',', '/', '=', '.', '+', '-'])
        || (before.ends_with('*')
            && (text.starts_with("DATA") || before.contains('/'))
            && !text.starts_with("CHARACTER"));
    may_follow.then_some((before.len(), count))
}

/// Whether an apostrophe after this text is IBM's way to give a record's number, as in `READ (8'K)`.
fn marks_record(text: &str) -> bool {
    let unit = ["READ(", "WRITE("].iter().find_map(|verb| text.strip_prefix(verb));
    unit.is_some_and(|unit| (1..32).contains(&unit.len()) && unit.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}
