//! A walk through a FORMAT, with its repeats and its reversion.

use super::specification::{Blanks, Control, Descriptor, Format, Op};
use crate::fortran::fault::Cause;

const NEW_RECORD: &Control = &Control::Records(1);

/// The state of one formatted statement.
#[derive(Clone, Default)]
pub(super) struct Cursor<'a> {
    ops: &'a [Op],
    reversion: Option<usize>,
    next: usize,
    /// The open groups: where each begins, and how many passes it has left.
    groups: Vec<(usize, usize)>,
    /// The descriptor that is being repeated, and how many times it is still due.
    due: Option<(Descriptor, usize)>,
    pub(super) has_reverted: bool,
    pub(super) scale: i32,
    pub(super) plus: bool,
    /// Set once the FORMAT itself says BN or BZ.
    pub(super) blanks: Option<Blanks>,
}

/// The next thing that a statement has to do.
pub(super) enum Step<'a> {
    /// Transfer up to this many values, then call [`Cursor::consume`].
    Data(Descriptor, usize),
    /// Move, or copy a literal.
    Control(&'a Control),
}

impl<'a> Cursor<'a> {
    pub(super) fn new(format: &'a Format) -> Self {
        Self { ops: &format.ops, reversion: format.reversion, ..Self::default() }
    }

    /// The next step while values remain.
    #[inline]
    pub(super) fn step(&mut self) -> Result<Step<'a>, Cause> {
        loop {
            match self.advance() {
                Some(Step::Control(Control::Colon)) => {}
                Some(step) => return Ok(step),
                None => {
                    let exhausted = || Cause::Format("the FORMAT has no field left for this value".into());
                    (self.next, self.has_reverted) = (self.reversion.ok_or_else(exhausted)?, true);
                    return Ok(Step::Control(NEW_RECORD));
                }
            }
        }
    }

    /// The next control once no value remains, until a descriptor, a colon or the end stops the statement.
    pub(super) fn closing_step(&mut self) -> Option<&'a Control> {
        match self.advance()? {
            Step::Data(..) | Step::Control(Control::Colon) => None,
            Step::Control(control) => Some(control),
        }
    }

    /// The next descriptor and how often it is due, for a transfer that has no columns.
    pub(super) fn skip_to_data(&mut self) -> Result<(Descriptor, usize), Cause> {
        loop {
            if let Step::Data(descriptor, count) = self.step()? {
                return Ok((descriptor, count));
            }
        }
    }

    /// Whether `due` values are one whole record of a FORMAT like `(8I10)`, after which it stands where it does now.
    pub(super) fn is_whole_record(&self, due: usize) -> bool {
        matches!(self.ops, [Op::Data(count, _)] if *count == due)
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.due = self.due.filter(|&(_, due)| due > count).map(|(descriptor, due)| (descriptor, due - count));
    }

    #[inline]
    fn advance(&mut self) -> Option<Step<'a>> {
        loop {
            if let Some((descriptor, count)) = self.due {
                return Some(Step::Data(descriptor, count));
            }
            let op = self.ops.get(self.next)?;
            self.next += 1;
            match op {
                Op::Data(count, descriptor) => self.due = Some((*descriptor, *count)),
                Op::Open(passes) => self.groups.push((self.next, *passes)),
                Op::Close => {
                    if let Some((start, passes @ 2..)) = self.groups.pop() {
                        self.groups.push((start, passes - 1));
                        self.next = start;
                    }
                }
                Op::Control(Control::Scale(power)) => self.scale = *power,
                Op::Control(Control::Plus(plus)) => self.plus = *plus,
                Op::Control(Control::Blanks(blanks)) => self.blanks = Some(*blanks),
                Op::Control(control) => return Some(Step::Control(control)),
            }
        }
    }
}
