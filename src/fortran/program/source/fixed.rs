//! Source in fixed form: a label in columns 1-5, a mark of continuation in column 6, and a statement up to column 72.

use std::borrow::Cow;

use super::condense::Condenser;
use super::free::is_comment_card;
use super::{Judge, Origin, Statement};

const LABEL_COLUMNS: usize = 5;
const LAST_COLUMN: usize = 72;
const TEXT_COLUMNS: usize = LAST_COLUMN - LABEL_COLUMNS - 1;
const SEQUENCE_COLUMNS: usize = 8;

enum Card<'a> {
    Comment,
    Initial(Option<u32>, Text<'a>),
    Continuation(Text<'a>),
    Misfit,
}

/// A card from column 7 to column 72, and whatever follows that.
#[derive(Clone, Copy)]
struct Text<'a> {
    own: &'a str,
    tail: &'a str,
}

impl<'a> Text<'a> {
    fn new(text: &'a str) -> Self {
        let (own, tail) = text.split_at(text.char_indices().nth(TEXT_COLUMNS).map_or(text.len(), |(end, _)| end));
        let tail = tail.trim_end();
        let is_sequence = tail.len() == SEQUENCE_COLUMNS
            && tail.ends_with(|last: char| last.is_ascii_digit())
            && tail.chars().all(|letter| letter.is_ascii_alphanumeric() || " .-$".contains(letter));
        let is_remark = is_sequence || tail.trim_start() == "&" || tail.trim_start().starts_with('!');
        Self { own, tail: if is_remark { "" } else { tail } }
    }

    /// Whether the statement seems to run on past column 72.
    fn runs_on(self) -> bool {
        let gap = self.own.len() - self.own.trim_end().len() + self.tail.len() - self.tail.trim_start().len();
        !self.tail.is_empty() && gap < 3
    }
}

fn card(line: &str) -> Card<'_> {
    let line = line.trim_start_matches('\u{C}');
    let indent = line.len() - line.trim_start().len();
    // A D in column 1 marked a line that was compiled only for debugging.
    let is_for_debugging = line.starts_with(['D', 'd']) && line[1..].starts_with([' ', '\t']) && {
        let label = line.get(1..LABEL_COLUMNS).unwrap_or_default();
        line[1..].starts_with('\t') || label.bytes().all(|byte| byte == b' ' || byte.is_ascii_digit())
    };
    if line.starts_with(['C', 'c', '*'])
        || is_for_debugging
        || indent >= LAST_COLUMN.min(line.len())
        || (line[indent..].starts_with('!') && (indent != LABEL_COLUMNS || line[..indent].contains('\t')))
    {
        return Card::Comment;
    }
    // A tab stands for the rest of the label field, and a digit after it marks a continuation.
    let tab = line.bytes().take(LABEL_COLUMNS + 1).position(|byte| byte == b'\t');
    let (label, mark, text) = match tab.map(|tab| (&line[..tab], &line[tab + 1..])) {
        Some((label, rest)) if label.trim().is_empty() && rest.starts_with(|first| matches!(first, '1'..='9')) => {
            (label, '1', &rest[1..])
        }
        Some((label, rest)) => (label, ' ', rest),
        None => {
            let Some((label, rest)) = line.split_at_checked(LABEL_COLUMNS.min(line.len())) else { return Card::Misfit };
            let mut rest = rest.chars();
            (label, rest.next().unwrap_or(' '), rest.as_str())
        }
    };
    let is_number = label.bytes().all(|byte| byte == b' ' || byte.is_ascii_digit());
    let number = label.bytes().filter(u8::is_ascii_digit).fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
    match mark {
        ' ' | '0' if is_number => Card::Initial((number > 0).then_some(number), Text::new(text)),
        _ if label.trim().is_empty() => Card::Continuation(Text::new(text)),
        _ => Card::Misfit,
    }
}

/// Whether the form is fixed. A few lines may fit no form, and a deck may follow the last END.
pub fn fits(lines: &[Cow<str>], leans_free: bool) -> bool {
    let is_end =
        |line: &Cow<str>| matches!(card(line), Card::Initial(_, text) if text.own.trim().eq_ignore_ascii_case("END"));
    let lines = &lines[..lines.iter().rposition(is_end).map_or(lines.len(), |last| last + 1)];
    let (mut initial, mut continued, mut misfits, mut ampersands, mut begins_well) = (0, 0, 0, 0, None);
    for line in lines {
        match card(line) {
            Card::Comment => continue,
            Card::Initial(..) => initial += 1,
            Card::Continuation(_) => continued += 1,
            Card::Misfit => misfits += 1,
        }
        begins_well.get_or_insert(continued == 0);
        let code = line.split('!').next().unwrap_or_default().trim_end();
        ampersands += usize::from(code.ends_with('&') && code.trim_start().len() > 1 && code.len() <= LAST_COLUMN);
    }
    let has_comment_cards = lines.iter().any(|line| is_comment_card(line));
    let is_plain = misfits + ampersands == 0 && begins_well == Some(true);
    let is_mostly = 10 * (misfits + ampersands) < initial && ampersands < continued.max(1) && has_comment_cards;
    (is_plain || is_mostly) && (!leans_free || continued > 0 && has_comment_cards)
}

/// The cards of one statement.
struct Group<'a> {
    origin: Origin,
    label: Option<u32>,
    /// Empty for a line that is no card.
    texts: Vec<Text<'a>>,
}

impl Group<'_> {
    fn condensed(&self, with_tails: bool) -> Vec<Statement> {
        let mut condenser = Condenser::default();
        for text in &self.texts {
            let has_comment = condenser.add(text.own);
            if condenser.is_in_string() {
                condenser.add(&" ".repeat(TEXT_COLUMNS - text.own.chars().count()));
            }
            if with_tails && !has_comment {
                condenser.add(text.tail);
            }
        }
        condenser.finish(self.origin, self.label)
    }

    /// The statement with what lies past column 72, if that makes another one.
    fn whole(&self, judge: Judge) -> Option<Vec<Statement>> {
        let whole = self.texts.iter().any(|text| !text.tail.is_empty()).then(|| self.condensed(true))?;
        let is_same = whole.iter().map(|it| &it.text).eq(self.condensed(false).iter().map(|it| &it.text));
        (!is_same && are_sound(&whole, judge)).then_some(whole)
    }
}

fn are_sound(statements: &[Statement], judge: Judge) -> bool {
    statements.iter().all(|statement| statement.text.as_deref().is_ok_and(judge))
}

/// Columns 73 and on count only where a statement is not whole without them, or runs on in a file of such long lines.
pub fn statements(lines: &[Cow<str>], file: u32, judge: Judge, notes: &mut Vec<(Origin, String)>) -> Vec<Statement> {
    let mut groups: Vec<Group> = Vec::new();
    for (line, text) in (1..).zip(lines) {
        let origin = Origin { file, line };
        match (card(text), groups.last_mut()) {
            (Card::Comment, _) => {}
            (Card::Initial(label, text), _) => groups.push(Group { origin, label, texts: vec![text] }),
            (Card::Continuation(text), Some(group)) if !group.texts.is_empty() => group.texts.push(text),
            _ => groups.push(Group { origin, label: None, texts: Vec::new() }),
        }
    }
    let runs_on = |group: &Group| group.texts.iter().any(|text| text.runs_on());
    let is_long = |group: &Group| group.texts.iter().any(|text| text.tail.len() > SEQUENCE_COLUMNS);
    let is_needed = |group: &Group| !are_sound(&group.condensed(false), judge);
    let is_wide = groups.iter().any(|it| runs_on(it) && (is_long(it) || is_needed(it)) && it.whole(judge).is_some());
    let (mut statements, mut first_whole, mut first_cut) = (Vec::new(), None, None);
    for group in &groups {
        match group.whole(judge) {
            _ if group.texts.is_empty() => {
                let cause = "the line is no statement of fixed form, whose columns 1-5 hold only a label";
                statements.push(Statement { origin: group.origin, label: None, text: Err(cause.into()) });
            }
            Some(whole) if is_wide && runs_on(group) || is_needed(group) => {
                first_whole.get_or_insert(group.origin);
                statements.extend(whole);
            }
            whole => {
                first_cut = first_cut.or((whole.is_some() && runs_on(group)).then_some(group.origin));
                statements.extend(group.condensed(false));
            }
        }
    }
    let whole = "the statement goes on past column 72, and is read whole, though an old compiler stopped there";
    let cut = "the statement is taken to end at column 72, as an old compiler took it, though text runs on from there";
    for (origin, note) in [(first_whole, whole), (first_cut, cut)] {
        notes.extend(origin.map(|origin| (origin, note.to_owned())).filter(|note| !notes.contains(note)));
    }
    statements
}
