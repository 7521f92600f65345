//! What a data set's blocks show, and how its records follow from that and from its label.

use super::unread::{self, Unread};
use super::walker::{Label, Organisation};
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Framing, MAX_BLOCK_BYTES, Records, USUAL_LENGTHS, describe_record, is_block, is_ebcdic};
use crate::message::{Message, Setting, message};

/// What the pieces show.
#[derive(Clone, Debug, Default)]
pub(super) struct Shape {
    count: u64,
    bytes: u64,
    /// How many descriptors the pieces would need as records.
    segments: u64,
    first: usize,
    last: usize,
    /// Whether a piece other than the last differs in length from the first.
    is_ragged: bool,
    has_non_block: bool,
    is_binary: bool,
    has_lines: bool,
    unread: Option<Unread>,
    is_nested: bool,
    /// Whether the first piece has more of ASCII's blanks and line feeds than of EBCDIC's blanks.
    is_ascii: bool,
    longest: usize,
}

impl Shape {
    pub(super) fn add(&mut self, piece: &[u8]) {
        if self.count == 0 {
            let data = &piece[..piece.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
            let line_ends: &[u8] = if is_ebcdic(data) { b"\x15\x25" } else { b"\n" };
            self.is_binary = data.contains(&0) || data.is_empty();
            self.has_lines = !self.is_binary && data.iter().any(|byte| line_ends.contains(byte));
            let count = |wanted: &[u8]| data.iter().filter(|byte| wanted.contains(byte)).count();
            self.is_ascii = count(b" \n") > count(b"\x40") && !is_ebcdic(data) && 8 * count(b" \n") > count(&[0]);
            self.is_nested = super::xmit::begins(piece) || crate::files::compression_of(piece).is_some();
            (self.first, self.last, self.unread) = (piece.len(), piece.len(), unread::recognise(piece));
        }
        self.is_ragged |= self.last != self.first || piece.len() > self.first;
        self.longest = self.longest.max(piece.len());
        self.has_non_block |= !is_block(piece);
        self.segments += piece.len().div_ceil(MAX_BLOCK_BYTES - 4).max(1) as u64;
        (self.count, self.bytes, self.last) = (self.count + 1, self.bytes + piece.len() as u64, piece.len());
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The length of card images that would fill these blocks.
    fn card_length(&self) -> Option<usize> {
        let divides = |length: &usize| self.first.is_multiple_of(*length) && self.last.is_multiple_of(*length);
        let largest = || (20..=self.last.min(MAX_BLOCK_BYTES)).rev().find(divides).filter(|_| self.first > 256);
        USUAL_LENGTHS.into_iter().find(divides).or_else(largest).filter(|_| !self.is_ragged && !self.is_binary)
    }
}

/// How pieces become a stream whose records can be told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Packing {
    Joined,
    /// Each is a record, and gets a descriptor.
    Described,
    /// Each record's decimal length becomes a descriptor.
    Decimal,
}

impl Packing {
    /// Replaces the content of `out`.
    pub(super) fn pack(self, piece: &mut Vec<u8>, out: &mut Vec<u8>) -> Result<(), Cause> {
        out.clear();
        match self {
            Self::Joined => std::mem::swap(piece, out),
            Self::Described => describe_record(piece, out),
            Self::Decimal => {
                let mut rest = &piece[..];
                while rest.iter().any(|&byte| byte != b'^') {
                    let length = rest.get(..4).and_then(|digits| std::str::from_utf8(digits).ok()?.parse().ok());
                    let record = length.and_then(|length: usize| rest.get(4..length));
                    let record =
                        record.ok_or_else(|| Cause::Medium("a record's length does not fit its block".into()))?;
                    describe_record(record, out);
                    rest = &rest[4 + record.len()..];
                }
            }
        }
        Ok(())
    }
}

/// One data set of a container.
#[derive(Clone, Debug)]
pub(crate) struct DataSet {
    /// From 1.
    pub(crate) number: usize,
    pub(super) label: Label,
    shape: Shape,
}

impl DataSet {
    pub(super) fn new(number: usize, mut label: Label, shape: Shape) -> Self {
        label.name = label.name.chars().map(|letter| if letter.is_control() { '·' } else { letter }).collect();
        label.unread = label.unread.or(shape.unread);
        label.lrecl = label.lrecl.filter(|&length| length > 0);
        Self { number, label, shape }
    }

    /// Empty on a tape without labels.
    pub(crate) fn name(&self) -> &str {
        &self.label.name
    }

    /// Its name, or else its number.
    pub(crate) fn title(&self) -> String {
        if self.name().is_empty() { self.number.to_string() } else { self.name().to_owned() }
    }

    /// RECFM, LRECL and BLKSIZE, where the container gives them.
    pub(crate) fn attributes(&self) -> (Option<&str>, Option<usize>, Option<usize>) {
        (self.label.recfm.as_deref(), self.label.lrecl, self.label.blksize)
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.label.length.unwrap_or(self.shape.bytes)
    }

    /// Why it cannot be read whole.
    pub(crate) fn obstacle(&self) -> Option<String> {
        self.label.unread.map(Unread::refusal).or_else(|| self.label.fault.as_ref().map(Message::to_string))
    }

    /// Whether its machine says that any text in it is EBCDIC, and nothing in it says otherwise.
    pub(super) fn is_surely_ebcdic(&self) -> bool {
        self.label.is_ibm && !self.shape.is_ascii && !self.shape.is_nested
    }

    /// The size that its blocks were filled to.
    pub(super) fn block_size(&self) -> usize {
        self.label.blksize.unwrap_or(self.shape.longest)
    }

    pub(super) fn length(&self, packing: Packing) -> u64 {
        self.bytes() + if packing == Packing::Described { 4 * self.shape.segments } else { 0 }
    }

    /// How to make a stream of it and which records that has, with whatever had to be guessed.
    pub(super) fn medium(&self, stated: Option<Records>) -> (Packing, Option<Records>, Option<Message>) {
        let (shape, described) = (&self.shape, Some(Framing::Rdw.into()));
        let guess = |records: &str| {
            Some(message!["no label gives its RECFM, so {records}; ", Setting::RECORDS, " can say otherwise"])
        };
        let found = match (self.label.organisation, self.label.lrecl.or(self.label.blksize)) {
            (Organisation::Lines, _) => return (Packing::Joined, Some(Framing::Lf.into()), None),
            (Organisation::Fixed, Some(length @ 1..)) => (Packing::Joined, Some(Records::fixed(length)), None),
            (Organisation::Variable, _) => (Packing::Joined, Some(Framing::Vbs.into()), None),
            (Organisation::Cms, _) => (Packing::Joined, Some(Framing::Cms.into()), None),
            (Organisation::Decimal, _) => (Packing::Decimal, described, None),
            _ if shape.is_nested || shape.has_lines || shape.is_empty() => (Packing::Joined, None, None),
            _ if !shape.has_non_block => (Packing::Joined, Some(Framing::Vbs.into()), None),
            (Organisation::Single, _) => (Packing::Described, described, None),
            _ => match shape.card_length() {
                Some(length) => (
                    Packing::Joined,
                    Some(Records::fixed(length)),
                    guess(&format!("it is taken as cards of {length} columns")),
                ),
                None => (Packing::Described, described, guess("each block is taken as one record")),
            },
        };
        match stated {
            None => found,
            Some(stated) if stated.framing.is_variable() && found.0 != Packing::Joined => (found.0, found.1, None),
            Some(_) => (Packing::Joined, stated, None),
        }
    }
}
