//! Two texts, such as the listings of an old program and of its port.

use super::carriage::{control_length, has_control};
use super::lines::{self, Grammar, Line, Source};
use super::side::Side;
use super::tally::Tally;
use crate::Result;
use crate::message::{Setting, message};
use crate::port::Records;
use crate::table::text::canonical;

const SAMPLE_LINES: usize = 1000;

struct Text<'t> {
    records: Records<'t, 'static>,
    control_length: fn(&str) -> usize,
}

impl Source for Text<'_> {
    fn next(&mut self, line: &mut Line) -> Result<bool> {
        let Some(record) = self.records.next()? else { return Ok(false) };
        line.text.clear();
        match std::str::from_utf8(record) {
            Ok(text) if text.is_ascii() => line.text.push_str(text),
            _ => line.text.push_str(&canonical(&String::from_utf8_lossy(record))),
        }
        (line.number, line.start) = (line.number + 1, (self.control_length)(&line.text));
        Ok(true)
    }

    fn progress(&self) -> f64 {
        self.records.progress()
    }
}

pub(super) fn compare(sides: &[Side; 2], tally: &mut Tally) -> Result<()> {
    let stated = tally.rules.reading.carriage_control;
    let found = has_control(&[sides[0].sample(SAMPLE_LINES)?, sides[1].sample(SAMPLE_LINES)?]);
    let text = |side: usize| {
        let control_length: fn(&str) -> usize = match (stated, found[side]) {
            (Some(true), _) => |line| usize::from(line.starts_with([' ', '0', '1', '+', '-'])),
            (None, true) => control_length,
            _ => |_| 0,
        };
        sides[side].records().map(|records| Text { records, control_length })
    };
    let (mut a, mut b) = (text(0)?, text(1)?);
    if lines::compare([&mut a, &mut b], Grammar::Words, tally)? && stated.is_none() {
        let whose = if found == [true; 2] {
            ""
        } else if found[0] {
            " of A"
        } else {
            " of B"
        };
        let otherwise = Setting::CARRIAGE_CONTROL.word("no");
        tally.remark(message!["column 1{whose} is taken as carriage control; ", otherwise, " compares it"]);
    }
    [a, b].into_iter().for_each(|text| text.records.finish());
    Ok(())
}
