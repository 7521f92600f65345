//! Records under a column ruler.

use std::fmt::Write;

use crate::fortran::Content;
use crate::support::wording::visible;

/// A print line, with its carriage control.
const MAX_COLUMNS: usize = 133;
const MAX_WORDS: usize = 8;
const WORD: usize = 4;
pub(super) const SHOWN_BYTES: usize = MAX_WORDS * WORD;

/// The start of one record: its text, or its bytes in hexadecimal.
#[derive(Debug, serde::Serialize)]
pub(super) struct Shown {
    record: usize,
    /// In columns, or in bytes.
    length: usize,
    text: String,
}

pub(super) fn select(content: &Content, skipped: usize, count: usize) -> Vec<Shown> {
    let card = |card: &str| (card.chars().count(), card.chars().take(MAX_COLUMNS).collect());
    match content {
        Content::Text(text) => numbered(text.lines().skip(skipped).take(count).map(card), skipped),
        Content::Binary(all) => numbered(all.iter().skip(skipped).take(count).map(words), skipped),
    }
}

/// The same for bytes that are in no records.
pub(super) fn select_bytes(bytes: &[u8], skipped: usize, count: usize) -> Vec<Shown> {
    numbered(bytes.chunks(SHOWN_BYTES).skip(skipped).take(count).map(words), skipped)
}

fn words(bytes: &[u8]) -> (usize, String) {
    let word = |word: &[u8]| word.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
    (bytes.len(), bytes.chunks(WORD).take(MAX_WORDS).map(word).collect::<Vec<_>>().join(" "))
}

fn numbered(starts: impl Iterator<Item = (usize, String)>, skipped: usize) -> Vec<Shown> {
    starts.enumerate().map(|(at, (length, text))| Shown { record: skipped + at + 1, length, text }).collect()
}

pub(super) fn draw(shown: &[Shown], is_binary: bool, total: usize) -> String {
    let Some(last) = shown.last() else { return String::new() };
    let (margin, limit) = (last.record.to_string().len().max(3), if is_binary { SHOWN_BYTES } else { MAX_COLUMNS });
    let ruler: String = if is_binary {
        (0..MAX_WORDS).map(|word| format!("{:<9}", format!("byte {}", word * WORD + 1))).collect()
    } else {
        let widest = shown.iter().map(|record| record.length).max().unwrap_or(0);
        (1..=widest.next_multiple_of(10).clamp(80, MAX_COLUMNS)).map(mark).collect()
    };
    let mut text = format!("\n{:margin$}  {}\n", "", ruler.trim_end());
    for Shown { record, length, text: start } in shown {
        let start: String = start.chars().map(visible).collect();
        let rest = if *length > limit { format!("… ({length} in all)") } else { String::new() };
        let _ = writeln!(text, "{record:>margin$} |{}{rest}", start.trim_end());
    }
    if last.record < total {
        let _ = writeln!(text, "{:margin$}  … and {} more", "", total - last.record);
    }
    text
}

fn mark(column: usize) -> char {
    match column % 10 {
        0 => char::from(b'0' + (column / 10 % 10) as u8),
        5 => '+',
        _ => '.',
    }
}
