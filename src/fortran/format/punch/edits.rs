//! Changes to records of free form, which keep the columns of whatever follows as far as there are blanks to spare.

use crate::fortran::fault::Fault;
use crate::fortran::format::read::Supply;

/// Words that are added go on in a new record past this column, which any card has.
const LAST_COLUMN: usize = 72;

/// A record from 0, and a byte in it.
pub(super) type Point = (usize, usize);

/// Records whose columns are their bytes, so that a reader's position is a [`Point`].
pub(super) struct Held<'a> {
    pub(super) records: &'a [Vec<u8>],
    pub(super) taken: usize,
}

impl Supply for Held<'_> {
    const COLUMNS_ARE_CHARACTERS: bool = true;

    fn advance(&mut self) -> Result<bool, Fault> {
        let is_found = self.taken < self.records.len();
        self.taken += usize::from(is_found);
        Ok(is_found)
    }

    fn record(&self) -> &[u8] {
        self.taken.checked_sub(1).map_or(&[], |last| &self.records[last])
    }
}

pub(super) struct Edit {
    pub(super) start: Point,
    pub(super) end: Point,
    /// An empty first one puts a separator before the others. One that begins with a line feed begins a record.
    pub(super) words: Vec<String>,
}

/// The text between two points.
pub(super) fn between(records: &[Vec<u8>], start: Point, end: Point) -> Vec<u8> {
    let part = |index: usize| {
        let record = &records[index];
        let end = if index == end.0 { end.1.min(record.len()) } else { record.len() };
        &record[if index == start.0 { start.1.min(end) } else { 0 }..end]
    };
    (start.0..=end.0).map(part).collect::<Vec<_>>().join(&b'\n')
}

/// The edits are in their order. If the records may not `wrap`, they stay as many as they are.
pub(super) fn apply(records: &[Vec<u8>], edits: &[Edit], separator: &str, wraps: bool) -> Vec<Vec<u8>> {
    let last = records.len().saturating_sub(1);
    let (mut text, mut from, mut excess) = (Vec::new(), (0, 0), 0);
    let column = |text: &[u8]| text.iter().rev().take_while(|&&byte| byte != b'\n').count();
    for Edit { start, end, words } in edits {
        keep(&mut text, between(records, from, *start), &mut excess);
        let (old, limit) = (&records[start.0], LAST_COLUMN.max(records[start.0].trim_ascii_end().len()));
        let blanks = text.iter().rev().take_while(|&&byte| byte == b' ').count();
        let is_aligned = start.0 == end.0 && (blanks > 1 || old.get(end.1..).is_some_and(|it| it.starts_with(b"  ")));
        if let (true, [word]) = (is_aligned && blanks > 0, &words[..]) {
            // A number keeps its last column.
            let blanks_now = (blanks + end.1 - start.1).saturating_sub(word.len()).max(1);
            text.resize(text.len() - blanks + blanks_now, b' ');
        }
        for (index, word) in words.iter().enumerate() {
            text.extend(if index > 0 { separator } else { "" }.as_bytes());
            let is_full = column(&text) + word.len() + 1 > limit && (index > 0 || *start == *end) && column(&text) > 2;
            if word.starts_with('\n') || wraps && is_full && !word.is_empty() {
                text.truncate(text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1));
                text.extend(b"\n ");
            }
            text.extend(word.trim_start_matches('\n').as_bytes());
        }
        (from, excess) = (*end, if start.0 == end.0 { column(&text) as isize - end.1 as isize } else { 0 });
    }
    keep(&mut text, between(records, from, (last, usize::MAX)), &mut excess);
    text.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect()
}

/// Appends old text, which has moved right by `excess` columns. Its first run of blanks makes up for that.
fn keep(text: &mut Vec<u8>, mut old: Vec<u8>, excess: &mut isize) {
    let line = old.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let is_plain = |&at: &usize| !line[..at].iter().any(|byte| b"'\"".contains(byte));
    if let Some(at) = line.windows(2).position(|pair| pair == b"  ").filter(is_plain) {
        let blanks = line[at..].iter().take_while(|&&byte| byte == b' ').count();
        let wanted = blanks.saturating_add_signed(-*excess).max(1);
        *excess += wanted as isize - blanks as isize;
        old.splice(at..at + blanks, std::iter::repeat_n(b' ', wanted));
    }
    text.extend(old);
}

/// The same words, with each run of equal ones as a repeat.
pub(super) fn repeated(words: Vec<String>) -> Vec<String> {
    let run = |run: &[String]| match (run.len(), run[0].as_str()) {
        (1, word) => word.to_owned(),
        (count, "1*") => format!("{count}*"),
        (count, word) => format!("{count}*{word}"),
    };
    words.chunk_by(|a, b| a == b).map(run).collect()
}
