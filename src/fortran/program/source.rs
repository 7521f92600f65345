//! From the lines of a program, in fixed or free form, to its statements.

use super::Refusal;

const LABEL_COLUMNS: usize = 5;
const LAST_COLUMN: usize = 72;
const CARD_COLUMNS: usize = 80;
/// More than 255 continuation cards.
const MAX_STATEMENT_BYTES: usize = 20_000;
pub(super) const MAX_NESTING: usize = 32;

pub(super) struct Statement {
    /// Its first line.
    pub(super) line: usize,
    pub(super) label: Option<u32>,
    /// In capitals and without blanks, but for its strings. A Hollerith constant has become a string.
    pub(super) text: String,
}

#[derive(Default)]
pub(super) struct Source {
    pub(super) statements: Vec<Statement>,
    pub(super) notes: Vec<Refusal>,
}

/// A line of fixed form.
enum Card {
    Comment,
    Initial { label: Option<u32>, text: String },
    Continuation(String),
}

/// The form is fixed if every line fits that, unless the file is named as free form and need not be read so.
pub(super) fn statements(text: &str, is_named_free: bool) -> Result<Source, Refusal> {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']).replace('\u{A0}', " ");
    let lines: Vec<&str> = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')).collect();
    let cards: Option<Vec<Card>> = lines.iter().map(|line| card(line)).collect();
    let begins_well = |cards: &Vec<Card>| {
        matches!(cards.iter().find(|card| !matches!(card, Card::Comment)), Some(Card::Initial { .. }))
    };
    let continues = |cards: &Vec<Card>| cards.iter().any(|card| matches!(card, Card::Continuation(_)));
    let has_ampersand = lines.iter().any(|line| {
        let code = line.split('!').next().unwrap_or_default().trim_end();
        code.ends_with('&')
            && code.trim_start().len() > 1
            && !line.starts_with(['C', 'c', '*'])
            && code.len() != LAST_COLUMN + 1
    });
    let mut builder = Builder::default();
    match cards
        .filter(begins_well)
        .filter(|cards| !has_ampersand && (!is_named_free || continues(cards) && has_comment_cards(&lines)))
    {
        Some(cards) => (1..).zip(cards).try_for_each(|(line, card)| builder.add_card(line, card))?,
        None => (1..).zip(lines).try_for_each(|(line, text)| builder.add_line(line, text))?,
    }
    builder.close()?;
    Ok(builder.source)
}

/// Whether any line is a comment that free form would not take for one.
fn has_comment_cards(lines: &[&str]) -> bool {
    lines.iter().any(|line| is_comment_card(line))
}

fn is_comment_card(line: &str) -> bool {
    let rest = line
        .strip_prefix(['C', 'c'])
        .filter(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'));
    rest.is_some_and(|rest| !rest.trim_start().starts_with(['=', '(']) || rest.starts_with("=="))
}

fn card(line: &str) -> Option<Card> {
    let line = line.trim_start_matches('\u{C}');
    let code: String = line.chars().take(LAST_COLUMN).collect();
    let indent = code.len() - code.trim_start().len();
    // A D in column 1 marked a line that was compiled only for debugging.
    if line.starts_with(['C', 'c', '*'])
        || line.starts_with("D     ")
        || code.trim().is_empty()
        || (code[indent..].starts_with('!') && indent != LABEL_COLUMNS)
    {
        return Some(Card::Comment);
    }
    // A tab stands for the rest of the label field, and a digit after it marks a continuation.
    let (label, mark, text) = match line.split_once('\t').filter(|(label, _)| label.len() <= LABEL_COLUMNS) {
        Some((label, rest)) if label.trim().is_empty() && rest.starts_with(|first| matches!(first, '1'..='9')) => {
            (label, "1", &rest[1..])
        }
        Some((label, rest)) => (label, " ", rest),
        None => (line.get(..LABEL_COLUMNS)?, line.get(LABEL_COLUMNS..=LABEL_COLUMNS)?, &line[LABEL_COLUMNS + 1..]),
    };
    let (digits, text) = (label.replace(' ', ""), text.to_owned());
    match mark {
        " " | "0" if digits.is_empty() => Some(Card::Initial { label: None, text }),
        " " | "0" => Some(Card::Initial { label: Some(digits.parse().ok()?), text }),
        _ => digits.is_empty().then_some(Card::Continuation(text)),
    }
}

/// Joins lines, and takes out their comments and blanks.
#[derive(Default)]
struct Builder {
    source: Source,
    open: Option<Statement>,
    /// The quote that the open string began with, or the characters that a Hollerith constant still has to come.
    quote: Option<char>,
    hollerith: usize,
    depth: usize,
    /// Whether the last line of free form ended in an ampersand.
    is_continued: bool,
}

impl Builder {
    fn begin(&mut self, line: usize, label: Option<u32>) -> Result<(), Refusal> {
        self.close()?;
        self.open = Some(Statement { line, label, text: String::new() });
        Ok(())
    }

    fn close(&mut self) -> Result<(), Refusal> {
        let Some(statement) = self.open.take() else { return Ok(()) };
        if self.quote.is_some() || self.hollerith > 0 {
            return Err((statement.line, "a string has no end".into()));
        } else if self.depth > 0 {
            return Err((
                statement.line,
                "a closing parenthesis is missing; in fixed form, a continuation is marked in column 6".into(),
            ));
        }
        self.source.statements.extend((!statement.text.is_empty() || statement.label.is_some()).then_some(statement));
        Ok(())
    }

    fn add_card(&mut self, line: usize, card: Card) -> Result<(), Refusal> {
        let text = match card {
            Card::Comment => return Ok(()),
            Card::Initial { label, text } => self.begin(line, label).map(|()| text)?,
            Card::Continuation(text) => text,
        };
        let width = LAST_COLUMN - LABEL_COLUMNS - 1;
        let (own, tail) = text.split_at(text.char_indices().nth(width).map_or(text.len(), |(end, _)| end));
        let tail = tail.trim_end();
        let is_full = tail.len() == CARD_COLUMNS - LAST_COLUMN && tail.ends_with(|last: char| last.is_ascii_digit());
        let is_word = tail.chars().all(|letter| letter.is_ascii_alphanumeric() || " .-$&".contains(letter));
        let is_apart = own.ends_with("  ") || is_word && own.ends_with(' ');
        let is_identifier = tail == "&" || is_full || is_apart && tail.len() <= CARD_COLUMNS - LAST_COLUMN;
        let has_comment = self.add_text(line, &format!("{own:width$}"))?;
        if !has_comment && !is_identifier && !tail.is_empty() && !tail.trim_start().starts_with('!') {
            let note = "the statement goes on past column 72, and is read whole, though an old compiler stopped there";
            self.source.notes.push((line, note.into()));
            self.add_text(line, tail)?;
        }
        Ok(())
    }

    fn add_line(&mut self, line: usize, text: &str) -> Result<(), Refusal> {
        let mut rest = text.trim_start();
        if rest.is_empty() || rest.starts_with('!') || (!self.is_continued && is_comment_card(text)) {
            return Ok(());
        }
        if std::mem::take(&mut self.is_continued) {
            rest = rest.strip_prefix('&').unwrap_or(text);
        } else {
            let (digits, after) =
                rest.split_at(rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len()));
            let label = (!digits.is_empty()).then(|| digits.parse()).transpose();
            self.begin(line, label.map_err(|_| (line, "the label is too long".to_owned()))?)?;
            rest = after;
        }
        self.add_text(line, rest.trim_end())?;
        if let Some(statement) = self.open.as_mut().filter(|statement| statement.text.ends_with('&')) {
            statement.text.pop();
            self.is_continued = true;
        }
        Ok(())
    }

    /// Says whether a comment ended it.
    fn add_text(&mut self, line: usize, text: &str) -> Result<bool, Refusal> {
        for letter in text.chars() {
            let Some(Statement { text: out, line: first, .. }) = &mut self.open else { break };
            if out.len() > MAX_STATEMENT_BYTES {
                return Err((*first, format!("the statement is past the limit of {MAX_STATEMENT_BYTES} characters")));
            }
            match letter {
                _ if self.hollerith > 0 => {
                    self.hollerith -= 1;
                    out.extend(
                        [Some(letter), (letter == '\'').then_some('\''), (self.hollerith == 0).then_some('\'')]
                            .into_iter()
                            .flatten(),
                    );
                }
                _ if self.quote.is_some() => {
                    self.quote = self.quote.filter(|&quote| quote != letter);
                    out.push(letter);
                }
                '!' => return Ok(true),
                ';' => self.begin(line, None)?,
                'H' | 'h' if let Some((start, count)) = hollerith_count(out) => {
                    out.replace_range(start.., if out[..start].ends_with('\'') { ",'" } else { "'" });
                    self.hollerith = count;
                }
                '(' if self.depth == MAX_NESTING => {
                    return Err((*first, format!("parentheses lie more than the limit of {MAX_NESTING} deep")));
                }
                _ if letter.is_whitespace() => {}
                _ => {
                    self.quote = matches!(letter, '\'' | '"').then_some(letter);
                    self.depth = (self.depth + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
                    out.push(letter.to_ascii_uppercase());
                }
            }
        }
        Ok(false)
    }
}

/// Where the count of a Hollerith constant begins, and the count, if an H after this text begins one.
fn hollerith_count(text: &str) -> Option<(usize, usize)> {
    let before = text.trim_end_matches(|last: char| last.is_ascii_digit());
    let count = text[before.len()..].parse().ok().filter(|&count| count > 0)?;
    // `REAL*8 H` and `DO 10 H` have none.
    let may_follow = text.starts_with("FORMAT(")
        || before.ends_with(['(', ',', '/', '=', '.'])
        || (before.ends_with('*') && text.starts_with("DATA"));
    may_follow.then_some((before.len(), count))
}
