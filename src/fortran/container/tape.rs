//! From a tape's blocks and tape marks to its data sets.
//!
//! With standard labels, a data set is three files of the tape: its header labels, its blocks and its trailer labels.
//! Where the marks between those were lost, the labels alone tell them apart.

use std::ops::Range;

use super::labels::Card;
use super::walker::{Label, Organisation, Step, Walker};
use crate::fortran::fault::Cause;
use crate::message::Message;

/// What a drive meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Met {
    Block,
    Mark,
    End,
}

/// An image of a tape.
pub(super) trait Drive {
    /// Replaces `block` with the next one, if that is what comes.
    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause>;

    /// Where what was met last lies in the image, if that is one that can be written.
    fn extent(&self) -> Range<u64> {
        0..0
    }
}

pub(super) struct Tape<D> {
    drive: D,
    volume: Option<String>,
    /// The data set whose blocks are being read.
    open: Option<Label>,
    has_header: bool,
    /// Whether any data set has had one.
    is_labelled: bool,
    blocks: u64,
    /// A label that has been read too soon.
    ahead: Option<Vec<u8>>,
}

impl<D: Drive> Tape<D> {
    pub(super) fn new(drive: D) -> Self {
        Self { drive, volume: None, open: None, has_header: false, is_labelled: false, blocks: 0, ahead: None }
    }

    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        let Some(ahead) = self.ahead.take() else { return self.drive.read(block) };
        *block = ahead;
        Ok(Met::Block)
    }

    /// Takes off what ANSI's labels allow around a block's records: a prefix, and circumflexes after them.
    fn trim(label: &Label, block: &mut Vec<u8>) {
        block.drain(..label.buffer_offset.min(block.len()));
        if let (Organisation::Fixed, Some(length), false) = (label.organisation, label.lrecl, label.is_ibm) {
            let data = block.iter().rposition(|&byte| byte != b'^').map_or(0, |last| last + 1);
            block.truncate(data.next_multiple_of(length));
        }
    }

    /// Reads up to a data set's first block, or to what stands in its place.
    fn begin(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        (self.has_header, self.blocks) = (false, 0);
        loop {
            match self.read(block)? {
                Met::Block => match Card::parse(block).filter(Card::is_header) {
                    Some(card) if card.is("VOL1") => self.volume = Some(card.volume()),
                    Some(card) if card.is_placeholder() => return Ok(Met::End),
                    Some(card) if card.is("HDR1") || self.has_header => {
                        (self.has_header, self.is_labelled) = (true, true);
                        card.fill(self.open.get_or_insert_default());
                    }
                    Some(_) if self.volume.is_some() => {}
                    _ => {
                        self.open.get_or_insert_default();
                        return Ok(Met::Block);
                    }
                },
                Met::Mark if self.has_header => return self.drive.read(block),
                // Whatever lies after a labelled tape's last mark is left from an earlier use.
                Met::Mark if self.is_labelled => return Ok(Met::End),
                Met::Mark => {}
                Met::End => return Ok(Met::End),
            }
        }
    }

    /// Reads the trailer labels, and says what they show to be missing.
    fn trailer(&mut self) -> Result<Option<String>, Cause> {
        let (mut block, mut fault) =
            (Vec::new(), Some("its trailer labels are missing: the tape is cut short".to_owned()));
        while self.read(&mut block)? == Met::Block {
            match Card::parse(&block) {
                Some(card) if card.is("HDR1") => {
                    self.ahead = Some(block);
                    break;
                }
                Some(card) if card.is("EOV1") => fault = Some("it goes on on another volume".into()),
                Some(card) if card.is("EOF1") => {
                    let lost = card.block_count().filter(|&stated| stated != self.blocks % Card::BLOCK_COUNT_LIMIT);
                    fault = lost.map(|stated| {
                        format!("its trailer label counts {stated} blocks, but there are {}", self.blocks)
                    });
                }
                _ => {}
            }
        }
        Ok(fault)
    }
}

impl<D: Drive> Walker for Tape<D> {
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause> {
        let met = if self.open.is_some() { self.drive.read(piece) } else { self.begin(piece) };
        let met = met.map_err(|cause| match self.open {
            Some(_) => Cause::Medium(format!("block {}: {cause}", self.blocks + 1)),
            None => cause,
        })?;
        if let (Met::Block, Some(label)) = (met, &mut self.open) {
            if self.has_header && Card::parse(piece).is_some_and(|card| card.ends(&label.name)) {
                self.ahead = Some(std::mem::take(piece));
            } else {
                let own = self.drive.extent();
                let start = label.extent.as_ref().map_or(own.start, |earlier| earlier.start);
                label.extent = Some(start..own.end).filter(|_| !own.is_empty() && label.buffer_offset == 0);
                Self::trim(label, piece);
                self.blocks += 1;
                return Ok(Step::Piece);
            }
        }
        let fault = if self.has_header { self.trailer()?.map(Message::from) } else { None };
        let is_unclosed = met == Met::End && !self.has_header;
        Ok(self.open.take().map_or(Step::Done, |label| Step::End(Label { fault, is_unclosed, ..label })))
    }

    fn interrupted(&mut self) -> Label {
        self.open.take().unwrap_or_default()
    }

    fn volume(&self) -> Option<String> {
        self.volume.clone()
    }
}
