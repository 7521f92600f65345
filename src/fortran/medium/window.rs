//! The next bytes of an input, which is either in memory or passes through a small buffer.

use std::borrow::Cow;
use std::io::Read;

use crate::files::Bytes;
use crate::fortran::fault::Cause;
use crate::support::memory;

/// Several times the longest block, and small enough to stay in the processor's cache.
pub(in crate::fortran) const WINDOW_BYTES: usize = if cfg!(fuzzing) { 1 << 8 } else { 1 << 17 };
/// In a stream, a longer run of filler is taken for data.
const MAX_PADDING_BYTES: usize = 1 << 20;
/// What padding fills a file up to a multiple of.
pub(super) const SECTOR_BYTES: usize = 128;
const HOLDING: &str = "holding one record";

pub(super) fn is_filler(byte: &u8) -> bool {
    matches!(byte, 0x00 | 0x1A)
}

pub(in crate::fortran) struct Window<'a> {
    buffer: Cow<'a, [u8]>,
    start: usize,
    input: Option<Bytes<'a>>,
    /// Kept back until the bytes before it are used up, so that a damaged file gives all that it can.
    fault: Option<std::io::Error>,
    /// The bytes that have left the buffer.
    dropped: u64,
    /// Something other than filler is known to come just before this position.
    data_end: u64,
}

impl<'a> Window<'a> {
    pub(in crate::fortran) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self { buffer: bytes.into(), start: 0, input: None, fault: None, dropped: 0, data_end: 0 }
    }

    pub(in crate::fortran) fn new(input: Bytes<'a>) -> Self {
        Self { input: Some(input), ..Self::of_bytes(&[]) }
    }

    pub(in crate::fortran) fn position(&self) -> u64 {
        self.dropped + self.start as u64
    }

    /// What has been fetched and not used.
    #[inline]
    pub(in crate::fortran) fn held(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// At least `least` unused bytes, unless the input ends first.
    #[inline]
    pub(in crate::fortran) fn ahead(&mut self, least: usize) -> Result<&[u8], Cause> {
        if self.buffer.len() - self.start < least {
            self.fetch(least)?;
        }
        Ok(self.held())
    }

    #[cold]
    fn fetch(&mut self, least: usize) -> Result<(), Cause> {
        if let Some(input) = &mut self.input {
            let buffer = self.buffer.to_mut();
            self.dropped += self.start as u64;
            buffer.drain(..std::mem::take(&mut self.start));
            let wanted = least.max(WINDOW_BYTES) - buffer.len();
            memory::reserve(HOLDING, buffer, wanted)?;
            match input.take(wanted as u64).read_to_end(buffer) {
                Ok(count) if count == wanted => {}
                outcome => (self.input, self.fault) = (None, outcome.err()),
            }
        }
        let is_short = self.held().len() < least;
        self.fault.take_if(|_| is_short).map_or(Ok(()), |fault| Err(Cause::Io(fault)))
    }

    /// Uses bytes that are held.
    #[inline]
    pub(in crate::fortran) fn advance(&mut self, count: usize) {
        self.start += count;
    }

    /// Moves up to `count` bytes to `out`, and says how many there were. Memory grows only with what really comes.
    #[inline]
    pub(in crate::fortran) fn take(&mut self, count: usize, out: &mut Vec<u8>) -> Result<usize, Cause> {
        let mut left = count;
        while left > 0 {
            let ahead = self.ahead(1)?;
            let piece = &ahead[..left.min(ahead.len())];
            let length = piece.len();
            if length == 0 {
                break;
            }
            memory::reserve(HOLDING, out, length)?;
            out.extend_from_slice(piece);
            self.advance(length);
            left -= length;
        }
        Ok(count - left)
    }

    /// Whether all that is left of a streamed file is a few words of zeros, which do not pad it to a whole sector.
    pub(super) fn ends_in_zeros(&mut self, word: usize) -> Result<bool, Cause> {
        const MOST_WORDS: usize = 3;
        let (position, is_streamed) = (self.position(), matches!(self.buffer, Cow::Owned(_)));
        let rest = self.ahead(MOST_WORDS * word + 1)?;
        let is_few = (1..=MOST_WORDS).any(|count| rest.len() == count * word);
        let is_padding = (position + rest.len() as u64).is_multiple_of(SECTOR_BYTES as u64);
        Ok(is_streamed && is_few && !is_padding && rest.iter().all(|&byte| byte == 0))
    }

    /// Whether nothing but filler is left.
    #[inline]
    pub(in crate::fortran) fn is_spent(&mut self) -> Result<bool, Cause> {
        let (position, mut seen) = (self.position(), 0);
        while position >= self.data_end {
            let is_streamed = self.input.is_some();
            let ahead = self.ahead(seen + 1)?;
            match ahead[seen..].iter().position(|byte| !is_filler(byte)) {
                Some(offset) => self.data_end = position + (seen + offset) as u64 + 1,
                None if ahead.len() == seen => return Ok(true),
                None if is_streamed && seen > MAX_PADDING_BYTES => self.data_end = position + seen as u64,
                None => seen = ahead.len(),
            }
        }
        Ok(false)
    }
}
