//! A text of cards as one reading sees it: without carriage control and ignored columns, and with its titles found.

use std::borrow::Cow;
use std::ops::Range;

use crate::fortran::{Order, SEQUENCE_COLUMNS, Span, column_of, is_number, is_overpunched};
use crate::model::Scale;

const SCALE_MARK: &str = "OPNET SCALE";
const MAX_TITLES: usize = 100;
/// How much of a card is looked at to tell a title from data.
const TELLING_COLUMNS: usize = 1024;

/// The first card of a file whose whole numbers stand for decimals. A program that does not know it stops on it.
pub(super) fn scale_card(scale: Scale) -> String {
    format!("{SCALE_MARK} LENGTH {} DEMAND {} COST {}", scale.length, scale.demand, scale.cost)
}

/// The cards above the data.
#[derive(Default)]
pub(super) struct Heading {
    pub(super) cards: usize,
    pub(super) titles: Vec<String>,
    pub(super) scale: Option<Scale>,
}

impl Heading {
    /// Takes one more card, or says why it is a damaged scale card.
    pub(super) fn add(&mut self, card: &str) -> Result<(), String> {
        self.cards += 1;
        if !is_scale_card(card) {
            // A variable record may hold what would end a line.
            self.titles.push(card.trim_end().replace(['\r', '\n'], "\u{FFFD}"));
            return Ok(());
        }
        let words: Vec<_> = card.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).take(8).collect();
        let scale = match words.join(" ").to_uppercase().split(' ').collect::<Vec<_>>()[..] {
            ["OPNET", "SCALE", "LENGTH", length, "DEMAND", demand, "COST", cost] if self.scale.is_none() => {
                let places = || {
                    Some(Scale { length: length.parse().ok()?, demand: demand.parse().ok()?, cost: cost.parse().ok()? })
                };
                places().filter(|scale| scale.validate().is_ok())
            }
            _ => None,
        };
        let example = || format!("a file may have one scale card, such as {}", scale_card(Scale::new(2, 0, 2)));
        self.scale = Some(scale.ok_or_else(example)?);
        Ok(())
    }
}

/// Takes in damaged cards too, because one that passed for a title would change every value.
pub(super) fn is_scale_card(card: &str) -> bool {
    // Most cards have no need of a closer look.
    if memchr::memchr2(b'S', b's', card.as_bytes()).is_none() {
        return false;
    }
    let card = card.chars().take(200).collect::<String>().to_uppercase();
    let words = ["OPNET", "SCALE", "LENGTH", "DEMAND", "COST"];
    card.contains(SCALE_MARK) || words.iter().filter(|word| card.contains(**word)).count() >= 4
}

pub(super) struct Deck<'a> {
    /// The records as they were found.
    text: &'a str,
    has_control: bool,
    ignored: &'a [Range<usize>],
    /// The same records at one byte a column.
    pub(super) columns: Cow<'a, [u8]>,
}

impl<'a> Deck<'a> {
    pub(super) fn new(text: &'a str, has_control: bool, ignored: &'a [Range<usize>]) -> Self {
        let mut deck = Self { text, has_control, ignored, columns: text.as_bytes().into() };
        if has_control || !ignored.is_empty() || !text.is_ascii() {
            let mut columns = Vec::with_capacity(text.len());
            text.split_inclusive('\n').for_each(|line| deck.add_card(line, &mut columns));
            deck.columns = columns.into();
        }
        deck
    }

    fn add_card(&self, line: &str, columns: &mut Vec<u8>) {
        let (start, card) = (columns.len(), line.strip_suffix('\n').unwrap_or(line));
        if card.is_ascii() {
            columns.extend(&card.as_bytes()[card.len().min(self.has_control.into())..]);
        } else {
            columns.extend(card.chars().skip(self.has_control.into()).map(column_of));
        }
        let length = columns.len() - start;
        for range in self.ignored {
            columns[start + range.start.min(length)..start + range.end.min(length)].fill(b' ');
        }
        let was_whole = self.ignored.last().is_some_and(|range| range.contains(&length.saturating_sub(1)));
        if was_whole {
            columns.truncate(start + columns[start..].trim_ascii_end().len());
        }
        if was_whole || line.ends_with('\n') {
            columns.push(b'\n');
        }
    }

    /// The scale card and the titles, either `stated` many or all that are not numbers. An error has its record.
    pub(super) fn heading(
        &self,
        stated: Option<usize>,
        header_fields: usize,
        overpunch: bool,
    ) -> Result<Heading, (usize, String)> {
        let mut heading = Heading::default();
        let is_punched = |card: &[u8]| {
            overpunch && words(card).next().is_some() && words(card).all(|word| is_number(word) || is_overpunched(word))
        };
        for (line, card) in self.text.lines().zip(self.columns.split(|&byte| byte == b'\n')) {
            let is_wanted = match stated {
                Some(stated) => heading.titles.len() < stated,
                None => heading.titles.len() < MAX_TITLES && is_title(card, header_fields) && !is_punched(card),
            };
            if !is_wanted && !is_scale_card(line) {
                break;
            }
            let kept = line.chars().skip(self.has_control.into()).zip(0..).map(|(letter, column)| {
                if self.ignored.iter().any(|range| range.contains(&column)) { ' ' } else { letter }
            });
            heading.add(&kept.collect::<String>()).map_err(|cause| (heading.cards, cause))?;
        }
        if heading.titles.iter().all(String::is_empty) {
            heading.titles.clear();
        }
        Ok(heading)
    }

    /// The card of a span with the span underlined; for a long card, only the part around it.
    pub(super) fn excerpt(&self, span: &Span) -> Option<String> {
        span.excerpt(self.text.lines().nth(span.record.checked_sub(1)?)?, self.has_control.into())
    }
}

/// The order of the sequence numbers in some columns. With a `label`, cards that lack it have data there.
pub(super) fn order(text: &str, has_control: bool, columns: &Range<usize>, label: Option<&str>) -> Order {
    let mut order = Order::default();
    for (record, line) in (1..).zip(text.lines()) {
        let field: String = line.chars().skip(columns.start + usize::from(has_control)).take(columns.len()).collect();
        if label.is_none_or(|label| field.starts_with(label) && !field.contains(' ')) {
            order.add(record, field.as_bytes());
        }
    }
    order
}

pub(super) fn words(card: &[u8]) -> impl Iterator<Item = &[u8]> {
    card.split(|byte| b" \t,;".contains(byte)).filter(|word| !word.is_empty())
}

/// How many numbers a card begins with.
pub(crate) fn leading_numbers(card: &str) -> usize {
    words(card.as_bytes()).take_while(|word| is_number(word)).count()
}

/// Whether a card is text. A header with one spoiled number is not, so that its fault is reported.
pub(super) fn is_title(card: &[u8], header_fields: usize) -> bool {
    let card = &card[..card.len().min(TELLING_COLUMNS)];
    let is_spoiled_number = |word: &[u8]| {
        let count = |wanted: &[u8]| word.iter().filter(|byte| wanted.contains(byte)).count();
        word.len() - count(b"0123456789Oo*.+-") <= usize::from(word[0].is_ascii_digit()) && count(b"-") <= 1
    };
    let is_text = |word: &[u8]| !is_number(word) && !is_spoiled_number(word);
    let numbers = || words(card).take(64).filter(|word| !is_text(word)).count();
    match words(card).next() {
        _ if !card.iter().any(u8::is_ascii_digit) => true,
        Some([b'#' | b'!', ..] | [b'/', b'/', ..]) => true,
        Some(first) if is_text(first) => numbers() < 7,
        _ => words(card).take(64).any(is_text) && numbers() + 1 < header_fields,
    }
}

/// Whether every record begins with an ASA carriage-control character.
pub(super) fn may_have_control(text: &str) -> bool {
    text.lines().all(|line| matches!(line.bytes().next(), None | Some(b' ' | b'0' | b'1' | b'-' | b'+')))
}

/// Whether a text that may have carriage control begins with some, or has a line that only starts a new page.
pub(super) fn shows_control(text: &str) -> bool {
    text.starts_with(['1', '0', '-', '+']) || (text.starts_with(' ') && text.contains("\n1\n"))
}

/// The share of the cards that end in columns 73-80.
pub(super) fn sequenced_share(columns: &[u8]) -> f64 {
    let lengths = columns.split(|&byte| byte == b'\n').map(|card| card.trim_ascii_end().len());
    let (mut cards, mut sequenced) = (0_u32, 0_u32);
    for length in lengths.filter(|&length| length > 0) {
        cards += 1;
        sequenced += u32::from(SEQUENCE_COLUMNS.contains(&(length - 1)));
    }
    f64::from(sequenced) / f64::from(cards.max(1))
}
