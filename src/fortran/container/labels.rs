//! Standard tape labels: IBM's in EBCDIC, and ANSI's in ASCII. Columns are counted from 0.

use std::ops::Range;

use super::walker::{Label, Organisation};
use crate::fortran::medium::Encoding;

pub(super) const COLUMNS: usize = 80;
const VOLUME: Range<usize> = 4..10;
const NAME: Range<usize> = 4..21;
const BLOCK_COUNT: Range<usize> = 54..60;
const RECORD_FORMAT: Range<usize> = 4..5;
const BLOCK_LENGTH: Range<usize> = 5..10;
const RECORD_LENGTH: Range<usize> = 10..15;
const CONTROL: Range<usize> = 36..37;
const BLOCKING: Range<usize> = 38..39;
const BUFFER_OFFSET: Range<usize> = 50..52;

/// One label.
pub(super) struct Card {
    letters: Vec<char>,
    is_ibm: bool,
}

impl Card {
    /// Six digits count the blocks.
    pub(super) const BLOCK_COUNT_LIMIT: u64 = 1_000_000;

    pub(super) fn parse(block: &[u8]) -> Option<Self> {
        let (block, padding) = block.split_at_checked(COLUMNS)?;
        let is_ibm = block[0] >= 0x80;
        // ANSI lets a label's block be longer, as machines with long words need.
        let is_padding = |byte: &u8| matches!(byte, b'^' | b' ' | 0);
        (padding.is_empty() || !is_ibm && (padding.len() < 16 || padding.iter().all(is_padding))).then_some(())?;
        let encoding = if is_ibm { Encoding::Ebcdic037 } else { Encoding::Latin1 };
        Some(Self { letters: encoding.decode(block).chars().collect(), is_ibm })
    }

    fn text(&self, columns: Range<usize>) -> String {
        self.letters[columns].iter().collect::<String>().trim().to_owned()
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.text(0..name.len()) == name
    }

    pub(super) fn is_header(&self) -> bool {
        ["VOL", "UVL", "HDR", "UHL"].iter().any(|name| self.is(name))
    }

    /// Whether it is the first label after the blocks of the data set of this name.
    pub(super) fn ends(&self, name: &str) -> bool {
        (self.is("EOF1") || self.is("EOV1")) && self.text(NAME) == name
    }

    /// The same label with another count of blocks.
    pub(super) fn counting(mut self, blocks: u64) -> Vec<u8> {
        self.letters.splice(BLOCK_COUNT, format!("{:06}", blocks % Self::BLOCK_COUNT_LIMIT).chars());
        let encoding = if self.is_ibm { Encoding::Ebcdic037 } else { Encoding::Latin1 };
        encoding.encode(&String::from_iter(self.letters)).unwrap_or_default()
    }

    /// The header of zeros that initialising a tape leaves.
    pub(super) fn is_placeholder(&self) -> bool {
        self.is("HDR1") && self.letters[NAME.start..].iter().all(|&letter| letter == '0')
    }

    pub(super) fn volume(&self) -> String {
        self.text(VOLUME).replace(char::is_control, "·")
    }

    /// Some programs leave it at 0.
    pub(super) fn block_count(&self) -> Option<u64> {
        self.text(BLOCK_COUNT).parse().ok().filter(|&count| count > 0)
    }

    /// Adds what a header label says.
    pub(super) fn fill(&self, label: &mut Label) {
        if self.is("HDR1") {
            (label.name, label.is_ibm) = (self.text(NAME), self.is_ibm);
        } else if self.is("HDR2") {
            let format = self.text(RECORD_FORMAT);
            label.organisation = match format.as_str() {
                "F" => Organisation::Fixed,
                "V" => Organisation::Variable,
                "D" => Organisation::Decimal,
                "U" => Organisation::Single,
                _ => return,
            };
            let size = |columns| self.text(columns).parse().ok().filter(|&size| size > 0);
            (label.blksize, label.lrecl) = (size(BLOCK_LENGTH), size(RECORD_LENGTH));
            label.buffer_offset = size(BUFFER_OFFSET).filter(|_| !self.is_ibm).unwrap_or(0);
            let attributes = match self.is_ibm {
                true => self.text(BLOCKING).replace('R', "BS") + &self.text(CONTROL),
                false => String::new(),
            };
            label.recfm = Some(format + &attributes.replace(|letter| !"BSAM".contains(letter), ""));
        }
    }
}

/// What IBM's labels say of a data set that is being written.
pub(super) struct Written<'a> {
    pub(super) volume: &'a str,
    pub(super) name: &'a str,
    /// On the tape, from 1.
    pub(super) number: usize,
    /// F or V; B, S, R for both, or a blank; A or a blank.
    pub(super) format: [char; 3],
    pub(super) lrecl: usize,
    pub(super) blksize: usize,
}

fn punched(text: String) -> Vec<u8> {
    Encoding::Ebcdic037.encode(&format!("{text:COLUMNS$}")).unwrap_or_default()
}

pub(super) fn volume_label(volume: &str) -> Vec<u8> {
    punched(format!("VOL1{volume:6}"))
}

impl Written<'_> {
    /// The two labels of a `group`, HDR or EOF. They have no date, so that equal data makes equal tapes.
    pub(super) fn labels(&self, group: &str, blocks: u64) -> [Vec<u8>; 2] {
        let Self { volume, name, number, format: [format, blocking, control], lrecl, blksize } = self;
        let blocks = blocks % Card::BLOCK_COUNT_LIMIT;
        [
            punched(format!("{group}1{name:17}{volume:6}0001{number:04}{:6} 00000 000000{blocks:06}OPNET", "")),
            punched(format!("{group}2{format}{blksize:05}{lrecl:05}40OPNET   /CONVERT   {control} {blocking}")),
        ]
    }
}
