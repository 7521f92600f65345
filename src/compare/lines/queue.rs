//! The lines of one side that have been read and not yet settled.

use std::collections::VecDeque;

use super::line::{Grammar, Line, Source};
use crate::Result;
use crate::compare::rules::Rules;
use crate::compare::sketch::Sketch;
use crate::compare::tokens::{CELL_END, Token, is_blank};

/// No more lines are read ahead once they hold this much.
const WINDOW_BYTES: usize = 16 << 20;
const SPARE_BYTES: usize = 256;

pub(super) struct Queue<'q> {
    source: &'q mut dyn Source,
    grammar: Grammar<'q>,
    rules: &'q Rules,
    lines: VecDeque<Line>,
    /// Those of the first lines.
    sketches: VecDeque<Sketch>,
    bytes: usize,
    /// The line that is being read. Its storage is used again.
    next: Line,
    spare: String,
    tokens: Vec<Token>,
    is_at_end: bool,
}

impl<'q> Queue<'q> {
    pub(super) fn new(source: &'q mut dyn Source, grammar: Grammar<'q>, rules: &'q Rules) -> Self {
        let (lines, sketches, next, spare, tokens) = Default::default();
        Self { source, grammar, rules, lines, sketches, bytes: 0, next, spare, tokens, is_at_end: false }
    }

    /// The quick way through lines that need no looking at.
    pub(super) fn pass_over_identical(a: &mut Self, b: &mut Self) -> Result<()> {
        while a.line(0).zip(b.line(0)).is_some_and(|(own, other)| own.text == other.text) {
            a.remove(1);
            b.remove(1);
        }
        while a.lines.is_empty() && b.lines.is_empty() && !a.is_at_end && !b.is_at_end {
            let are_read = [a.read()?, b.read()?];
            if are_read != [true; 2] || a.next.text != b.next.text {
                [&mut *a, &mut *b].into_iter().zip(are_read).filter(|it| it.1).for_each(|it| it.0.keep());
            }
        }
        Ok(())
    }

    fn read(&mut self) -> Result<bool> {
        self.is_at_end = self.is_at_end || !self.source.next(&mut self.next)?;
        Ok(!self.is_at_end)
    }

    /// Queues the line that has been read, unless it is blank or ignored.
    fn keep(&mut self) {
        let (line, rules) = (&self.next, self.rules);
        let is_dropped = match self.grammar {
            Grammar::Words => {
                let is_ignored = || rules.ignores(&line.text) || line.start > 0 && rules.ignores(line.content());
                line.content().as_bytes().iter().all(is_blank) || is_ignored()
            }
            Grammar::Cells(_) => {
                let is_ignored = || !rules.ignore.is_empty() && rules.ignores(&line.text.replace(CELL_END, ","));
                line.text.chars().all(|letter| letter == CELL_END) || is_ignored()
            }
        };
        if !is_dropped {
            self.bytes += line.text.len();
            let mut text = std::mem::take(&mut self.spare);
            text.clone_from(&line.text);
            self.lines.push_back(Line { text, ..*line });
        }
    }

    /// Reads ahead, and gives how many lines there are, up to `most`.
    pub(super) fn fill(&mut self, most: usize) -> Result<usize> {
        while self.lines.len() < most && self.bytes < WINDOW_BYTES && self.read()? {
            self.keep();
        }
        Ok(self.lines.len().min(most))
    }

    pub(super) fn line(&self, index: usize) -> Option<&Line> {
        self.lines.get(index)
    }

    pub(super) fn ends_after(&self, count: usize) -> bool {
        self.is_at_end && self.lines.len() == count
    }

    /// An estimate of those that are not settled, to the end of the file.
    pub(super) fn lines_ahead(&self) -> f64 {
        let unread = self.next.number as f64 * (1.0 / self.source.progress().clamp(1e-9, 1.0) - 1.0);
        self.lines.len() as f64 + if self.is_at_end { 0.0 } else { unread }
    }

    pub(super) fn sketches(&mut self, count: usize) -> &[Sketch] {
        for line in self.lines.range(self.sketches.len().min(count)..count) {
            self.grammar.split(line, &mut self.tokens);
            self.sketches.push_back(Sketch::new(&line.text, &self.tokens));
        }
        &self.sketches.make_contiguous()[..count]
    }

    pub(super) fn remove(&mut self, count: usize) {
        for line in self.lines.drain(..count) {
            self.bytes -= line.text.len();
            // The room of a long line must not pass to a short one that is held.
            self.spare = Some(line.text).filter(|text| text.capacity() <= SPARE_BYTES).unwrap_or_default();
        }
        self.sketches.drain(..count.min(self.sketches.len()));
    }
}
