//! The pieces that messages and summaries are made of.

const LONGEST_QUOTATION: usize = 40;

/// A user's text in quotes for a message: cut if it is long, with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => format!("\"{}…\"", escaped(&text[..end])),
        None => format!("\"{}\"", escaped(text)),
    }
}

/// A user's text with its control characters spelt out, so that it can neither forge a line nor command a terminal.
pub(crate) fn escaped(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown
}

/// The first few of some texts, in quotes, and how many more there are.
pub(crate) fn sample<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    let mut texts = texts.into_iter();
    let first = texts.by_ref().take(5).map(|text| quoted(text.as_ref())).collect::<Vec<_>>().join(", ");
    match texts.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// A count with its noun: "1 row", "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The rows, each indented and right-aligned under the widest entry of its column.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(width, entry)| *width = entry.chars().count().max(*width));
    }
    let line = |row: &Vec<String>| {
        let padded: String = row.iter().zip(&widths).map(|(entry, &width)| format!("  {entry:>width$}")).collect();
        padded.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A character that takes one column and does nothing to a terminal.
pub(crate) fn visible(letter: char) -> char {
    match letter {
        '\t' => '→',
        _ if letter.is_control() => '·',
        _ => letter,
    }
}
