//! Reads one of the eight files from unformatted records, in the first layout that fits them.

use super::deck::Heading;
use super::layout::Plan;
use super::layout_file::MAX_STATED_TITLES;
use super::parse::{Failure, Task};
use super::readings::{Reading, Refusal};
use super::{FileKind, ReadOptions};
use crate::fortran::{self, BinaryReader, Frames, Medium, RealBits, Span};
use crate::message::{Setting, message};

pub(super) fn read(
    kind: FileKind,
    records: &Frames,
    medium: Medium,
    bytes: usize,
    plans: &[Plan],
    options: &ReadOptions,
) -> Result<Reading, Box<Refusal>> {
    let mut heading = Heading::default();
    let is_text = |record: &&[u8]| record.len() >= 4 && record.iter().all(|&byte| byte >= b' ');
    for record in records.iter().take_while(is_text).take(MAX_STATED_TITLES + 1) {
        let is_ebcdic = record.iter().filter(|&&byte| byte == 0x40 || byte > 0x80).count() * 2 > record.len();
        let card = fortran::decode_text(record, options.encoding.or(is_ebcdic.then_some(fortran::Encoding::Ebcdic037)));
        heading.add(&card).map_err(|cause| Box::new(Failure::at(Span::record(heading.cards), cause).into()))?;
    }
    let mut best_refusal = None;
    for plan in plans.iter().filter(|plan| !plan.is_free()) {
        let mut source = BinaryReader::new(records, heading.cards, medium, (plan.integer_bytes, plan.real_bytes));
        let real_bits = Some(RealBits::new(plan.integer_bytes, medium.floats_or_usual()));
        match (Task { real_bits, round_lengths: options.round_lengths, ..Task::new(kind, plan, &heading, bytes) })
            .read(&mut source)
        {
            Ok((document, mut notes)) => {
                notes.extend(medium.floats_doubt().filter(|_| plan.has_reals(kind)).map(|doubt| (0, doubt)));
                let double = "the record's length suggests REAL*8, but twice as many REAL*4 would fit it too; real_bytes settles that";
                notes.extend(source.first_double.map(|record| (record, double.into())));
                return Ok(Reading {
                    document,
                    layout: plan.name.clone(),
                    has_control: false,
                    ignored: Vec::new(),
                    blanks: None,
                    notes,
                    doubts: 0,
                    has_blanks: false,
                    has_columns: false,
                });
            }
            Err(mut failure) => {
                if (1..=records.len()).contains(&failure.span.record) {
                    failure.cause.push(message![
                        "; if the file has REAL or INTEGER*2 values, describe them with ",
                        Setting::LAYOUT.word("FILE"),
                        " or ",
                        Setting::READS.word("FILE")
                    ]);
                }
                Refusal::from(failure).keep_in(&mut best_refusal);
            }
        }
    }
    Err(best_refusal.unwrap_or_else(|| Failure::default().into()).into())
}
