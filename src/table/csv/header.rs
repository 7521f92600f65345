//! Finding a table's header, below any title.

use csv::StringRecord;

use super::dialect::{SEPARATORS, close_gaps, even_rows, opening, reader};
use crate::table::fields::{Columns, Field, Schema};
use crate::table::text;

/// The columns of an arc list that has no header.
pub(crate) const ARC_ORDER: &[&str] = &["from", "to", "length"];
const MOST_TITLE_LINES: usize = 100;

pub(super) struct Header {
    pub(super) separator: u8,
    pub(super) names: Vec<String>,
    pub(super) columns: Columns,
    /// Where the header starts in the text.
    pub(super) start: usize,
    /// Where the rows start.
    pub(super) end: usize,
}

/// Every way of reading one of the first lines as a header.
fn candidates(text: &str, schema: Schema<'_>) -> impl Iterator<Item = Header> {
    let text = opening(text);
    let filled = text::lines(text).map(|(_, line)| line).filter(|line| line.chars().any(char::is_alphabetic));
    filled.take(MOST_TITLE_LINES).flat_map(move |line| {
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        SEPARATORS.into_iter().filter_map(move |separator| {
            let (mut reader, mut record) = (reader(&text[start..], separator), StringRecord::new());
            reader.read_record(&mut record).ok()?;
            close_gaps(&mut record, separator);
            let names: Vec<String> = record.iter().map(|name| name.trim().to_owned()).collect();
            let (columns, end) = (Columns::named(schema, &names), start + reader.position().byte() as usize);
            // A title in prose may hold the words "from" and "to" among others.
            let is_prose = separator == b' ' && columns.found.len() < names.len();
            // A row of data may well hold an "A", a "B" or an "x".
            let only_letters = !columns.found.is_empty() && columns.found.iter().all(|&(_, at)| names[at].len() == 1);
            let has_number = || names.iter().any(|name| name.starts_with(|c: char| c.is_ascii_digit()));
            let is_chance = only_letters && (columns.found.len() == 1 || has_number());
            (!is_prose && !is_chance).then_some(Header { separator, names, columns, start, end })
        })
    })
}

/// The first line that names all the `needed` fields, or else the one that comes nearest.
pub(super) fn find(text: &str, schema: Schema<'_>, needed: &[Field]) -> Option<Header> {
    let merit = |header: &Header| {
        let present = needed.iter().filter(|&&field| header.columns.has(field)).count();
        (present, header.columns.found.len().min(2), header.names.len().min(2))
    };
    let mut best: Option<Header> = None;
    for header in candidates(text, schema) {
        // Three known names make a header, even if one that is needed is not among them.
        if merit(&header) == (needed.len(), 2, 2) || header.columns.found.len() >= 3 {
            return Some(header);
        }
        if best.as_ref().is_none_or(|best| merit(&header) > merit(best)) {
            best = Some(header);
        }
    }
    best
}

pub(crate) fn has_header(text: &str, schema: Schema<'_>, needed: &[Field]) -> bool {
    find(text, schema, needed).is_some_and(|header| needed.iter().all(|&field| header.columns.has(field)))
}

/// A header for a table that has none: `order` names its columns, and those after the first `labels` hold numbers.
pub(super) fn implied(text: &str, schema: Schema<'_>, order: &[&str], labels: usize) -> Option<Header> {
    let (separator, rows) = even_rows(text)?;
    let numeric = |cell: &str| !cell.chars().any(char::is_alphabetic);
    let fits = rows[0].len() == order.len() && rows[0].iter().skip(labels).all(numeric);
    let names = order.iter().map(|&name| name.to_owned()).collect();
    fits.then(|| Header { separator, names, columns: Columns::named(schema, order), start: 0, end: 0 })
}

pub(crate) fn is_bare_arc_list(text: &str) -> bool {
    implied(text, Schema::new(&[]), ARC_ORDER, 2).is_some()
}
