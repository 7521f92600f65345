//! XMIT files, also called NETDATA, as TSO's TRANSMIT and CMS's SENDFILE write them.
//!
//! Records are cut into segments, each after a byte of length and one of flags. Control records describe the files with
//! *text units*: a key, a count, and that many values with their lengths.

use std::collections::BTreeMap;

use super::unread::Unread;
use super::walker::{Label, MAX_DATA_SETS, MAX_PIECE_BYTES, Organisation, Step, Walker};
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Encoding, Window};

const FIRST: u8 = 0x80;
const LAST: u8 = 0x40;
const CONTROL: u8 = 0x20;
/// `INMR0`, and then the digit of a control record.
const PREFIX: &[u8] = b"\xC9\xD5\xD4\xD9\xF0";
const HEADER: u8 = 0xF1;
const FILE: u8 = 0xF2;
const DATA: u8 = 0xF3;
const TRAILER: u8 = 0xF6;

const DSNAME: u16 = 0x0002;
const MESSAGE: u16 = 0x0028;
const BLKSIZE: u16 = 0x0030;
const LRECL: u16 = 0x0042;
const RECFM: u16 = 0x0049;
const UTILITY: u16 = 0x1028;

/// For the note that a sender may put before the data.
pub(super) const MESSAGE_NAME: &str = "MESSAGE";

pub(super) fn begins(bytes: &[u8]) -> bool {
    matches!(bytes, [8..=255, flags, rest @ ..] if flags & CONTROL != 0 && rest.starts_with(PREFIX) && rest.get(5) == Some(&HEADER))
}

pub(super) struct Xmit<'a> {
    window: Window<'a>,
    /// The files that have been announced, by number.
    labels: BTreeMap<u64, Label>,
    begun: u64,
    open: Option<Label>,
    is_done: bool,
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

fn halfword(bytes: &mut &[u8]) -> Option<u16> {
    bytes.split_off(..2).map(|bytes| number(bytes) as u16)
}

impl<'a> Xmit<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        Self { window, labels: BTreeMap::new(), begun: 0, open: None, is_done: false }
    }

    /// Joins the segments of the next record, and says whether it is a control record.
    fn record(&mut self, record: &mut Vec<u8>) -> Result<bool, Cause> {
        let cut = || Cause::Medium("the file ends before its trailer: it is cut short".into());
        let mut is_open = false;
        record.clear();
        loop {
            let position = self.window.position() + 1;
            let &[length, flags] = self.window.ahead(2)?.first_chunk().ok_or_else(cut)?;
            if length < 2 || (flags & FIRST == 0) != is_open || record.len() > MAX_PIECE_BYTES {
                return Err(Cause::Medium(format!(
                    "byte {position} does not begin a segment: the file is damaged, as by a transfer in text mode"
                )));
            }
            self.window.advance(2);
            if self.window.take(usize::from(length) - 2, record)? + 2 < length.into() {
                return Err(cut());
            } else if flags & LAST != 0 {
                return Ok(flags & CONTROL != 0);
            }
            is_open = true;
        }
    }

    /// A library has one such record for each utility that it passed through.
    fn announce(&mut self, mut units: &[u8]) -> Option<()> {
        let file = number(units.split_off(..4)?);
        let label = (file <= MAX_DATA_SETS as u64).then(|| self.labels.entry(file).or_default())?;
        while !units.is_empty() {
            let (key, count) = (halfword(&mut units)?, halfword(&mut units)?);
            let value = |_| halfword(&mut units).and_then(|length| units.split_off(..usize::from(length)));
            let values: Vec<&[u8]> = (0..count).map(value).collect::<Option<_>>()?;
            let text = || {
                values
                    .iter()
                    .take(22)
                    .map(|part| Encoding::Ebcdic037.decode(&part[..part.len().min(44)]).trim().to_owned())
                    .collect::<Vec<_>>()
                    .join(".")
            };
            let amount = values.first().and_then(|value| usize::try_from(number(value)).ok());
            match key {
                DSNAME => label.name = text(),
                MESSAGE => label.name = MESSAGE_NAME.into(),
                UTILITY if text() == "IEBCOPY" => label.unread = Some(Unread::LIBRARY),
                UTILITY if text() != "INMCOPY" => label.unread = Some(Unread::TRANSFORMED),
                BLKSIZE if label.blksize.is_none() => label.blksize = amount,
                LRECL if label.lrecl.is_none() => label.lrecl = amount,
                RECFM if label.recfm.is_none() => set_format(label, *values.first()?.first()?),
                _ => {}
            }
        }
        Some(())
    }
}

/// The bits are those of a data control block.
fn set_format(label: &mut Label, bits: u8) {
    let (letter, organisation) = match bits >> 6 {
        2 => ('F', Organisation::Fixed),
        1 => ('V', Organisation::Single),
        _ => ('U', Organisation::Single),
    };
    let others = [(0x10, 'B'), (0x08, 'S'), (0x04, 'A'), (0x02, 'M')].into_iter().filter(|(bit, _)| bits & bit != 0);
    label.recfm = Some([letter].into_iter().chain(others.map(|(_, letter)| letter)).collect());
    label.organisation = organisation;
}

impl Walker for Xmit<'_> {
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause> {
        while !self.is_done {
            if !self.record(piece)? {
                self.open.get_or_insert_default();
                return Ok(Step::Piece);
            }
            let ended = match piece.strip_prefix(PREFIX) {
                Some([FILE, units @ ..]) => {
                    self.announce(units).ok_or_else(|| Cause::Medium("a file's description is damaged".into()))?;
                    None
                }
                Some([DATA, ..]) => {
                    self.begun += 1;
                    self.open.replace(self.labels.remove(&self.begun).unwrap_or_default())
                }
                Some([TRAILER, ..]) => {
                    self.is_done = true;
                    self.open.take()
                }
                _ => None,
            };
            if let Some(label) = ended {
                return Ok(Step::End(label));
            }
        }
        Ok(Step::Done)
    }

    fn interrupted(&mut self) -> Label {
        self.open.take().unwrap_or_default()
    }
}
