//! Compares two streams of lines, in memory that does not grow with their length.

mod fields;
mod line;
mod queue;

use self::fields::Fields;
pub(super) use self::line::{Grammar, Line, Source};
use self::queue::Queue;
use super::align::{Alignment, Pair};
use super::tally::Tally;
use crate::Result;

/// The lines of each side that are searched for the place where the two agree again: first a few, and then many.
const WINDOWS: [usize; 2] = [1 << 10, 1 << 16];
/// After so many that agree, two lines that differ were changed in their place.
const AGREEING_LINES: usize = 24;

/// Says whether any two lines had different carriage control.
pub(super) fn compare(sources: [&mut dyn Source; 2], grammar: Grammar, tally: &mut Tally) -> Result<bool> {
    let sides = sources.map(|source| Queue::new(source, grammar, tally.rules));
    let mut walk = Walk { sides, fields: Fields::new(grammar, tally.rules), was_short: false };
    loop {
        tally.mind_interrupt()?;
        let [a, b] = &mut walk.sides;
        Queue::pass_over_identical(a, b)?;
        if [a.fill(2)?, b.fill(2)?] == [0; 2] {
            return Ok(walk.fields.has_other_control);
        } else if !walk.take_first_pair(tally)? {
            walk.realign(tally)?;
        }
    }
}

struct Walk<'w> {
    sides: [Queue<'w>; 2],
    fields: Fields<'w>,
    /// Whether the last search of the large window settled only a little.
    was_short: bool,
}

impl Walk<'_> {
    /// Settles the first line of each side, if it needs no search to see that they belong together.
    fn take_first_pair(&mut self, tally: &mut Tally) -> Result<bool> {
        let [a, b] = &self.sides;
        let (Some(own), Some(other)) = (a.line(0), b.line(0)) else { return Ok(false) };
        if self.fields.judge([own, other]) || self.fields.are_plainly_partners([own, other], [a.line(1), b.line(1)]) {
            self.fields.record([own, other], tally);
            self.sides.iter_mut().for_each(|side| side.remove(1));
            return Ok(true);
        }
        let [a, b] = &mut self.sides;
        a.fill(1 + AGREEING_LINES).and(b.fill(1 + AGREEING_LINES))?;
        let mut agree =
            |own: usize, other: usize| a.line(own).zip(b.line(other)).is_some_and(|(a, b)| self.fields.judge([a, b]));
        let is_alone = (1..=AGREEING_LINES).all(|index| agree(index, index)) && !agree(0, 1) && !agree(1, 0);
        if is_alone {
            self.record(&[[Some(0); 2]], tally);
        }
        Ok(is_alone)
    }

    /// Settles the lines from a difference on, as far as their pairing is sure.
    fn realign(&mut self, tally: &mut Tally) -> Result<()> {
        for size in WINDOWS {
            let [a, b] = &mut self.sides;
            let (counts, lead) = ([a.fill(size)?, b.fill(size)?], a.lines_ahead() - b.lines_ahead());
            let are_last = [a.ends_after(counts[0]), b.ends_after(counts[1])];
            let alignment = Alignment::new(a.sketches(counts[0]), b.sketches(counts[1]));
            let window = Window { counts, are_last, alignment };
            let pairs = match size == WINDOWS[0] {
                _ if are_last == [true; 2] || counts.contains(&0) => window.alignment.pairs,
                true if let Some(end) = window.end_of_run(size / 4) => window.first(end),
                true => continue,
                false => window.settled(lead, &mut self.was_short),
            };
            self.record(&pairs, tally);
            break;
        }
        Ok(())
    }

    fn record(&mut self, pairs: &[Pair], tally: &mut Tally) {
        for pair in pairs {
            match [0, 1].map(|side| self.sides[side].line(pair[side]?)) {
                [Some(a), Some(b)] => {
                    self.fields.judge([a, b]);
                    self.fields.record([a, b], tally);
                }
                lines => self.fields.record_whole(lines, tally),
            }
        }
        for (index, side) in self.sides.iter_mut().enumerate() {
            side.remove(pairs.iter().filter(|pair| pair[index].is_some()).count());
        }
    }
}

/// The first lines of both sides. Its last pairs mean nothing, because their true partners may lie beyond it.
struct Window<'s> {
    counts: [usize; 2],
    are_last: [bool; 2],
    alignment: Alignment<'s>,
}

impl Window<'_> {
    fn first(mut self, count: usize) -> Vec<Pair> {
        self.alignment.pairs.truncate(count);
        self.alignment.pairs
    }

    /// How many pairs come before either side has passed this many eighths of its lines.
    fn pairs_within(&self, eighths: usize) -> usize {
        let is_past =
            |pair: &Pair, side: usize| !self.are_last[side] && pair[side] > Some(self.counts[side] * eighths / 8);
        self.alignment.pairs.iter().take_while(|pair| !is_past(pair, 0) && !is_past(pair, 1)).count().max(1)
    }

    /// The end of the last run of so many sound pairs.
    fn end_of_run(&self, length: usize) -> Option<usize> {
        let (mut run, mut end) = (0, None);
        for (index, &pair) in self.alignment.pairs[..self.pairs_within(7)].iter().enumerate() {
            run = if self.alignment.is_sound(pair) { run + 1 } else { 0 };
            end = (run >= length).then_some(index + 1).or(end);
        }
        end
    }

    /// What is taken from the large window, which is a good part of it at least every second time.
    ///
    /// `lead` is about how many more lines A has left than B.
    fn settled(self, lead: f64, was_short: &mut bool) -> Vec<Pair> {
        let (end, longer) = (self.end_of_run(1), usize::from(lead < 0.0));
        let is_short = end.is_none_or(|end| end < self.pairs_within(2));
        let may_be_short = !std::mem::replace(was_short, is_short);
        match end {
            Some(end) if !is_short || may_be_short => self.first(end),
            // An insertion that is longer than the window is passed over by halves.
            None if lead.abs() > (self.counts[longer] / 2) as f64 => {
                let lone = |index: usize| [0, 1].map(|side| (side == longer).then_some(index));
                (0..self.counts[longer].div_ceil(2)).map(lone).collect()
            }
            _ => {
                let half = self.pairs_within(4);
                self.first(half)
            }
        }
    }
}
