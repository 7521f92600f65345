//! A file of any size, taken one record at a time.

use std::io::{self, Read};

use super::description::{Framing, Medium, Records, Stated};
use super::detect;
use super::detect::{FILLERS, STRAY_LINE_FEED};
use super::encoding::{Decoder, Encoding};
use super::frames::Framer;
use super::markers::Markers;
use super::window::{SECTOR_BYTES, WINDOW_BYTES, Window, is_filler};
use crate::files::{Bytes, Input};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::message::{Message, Setting, message};
use crate::support::memory;

/// How much of a file its medium is told from.
pub(super) const HEAD_BYTES: usize = if cfg!(fuzzing) { 1 << 9 } else { 1 << 20 };
const SHOWN_BYTES: usize = 32;
const MAX_LINE_BYTES: usize = 1 << 28;

enum Splitter {
    Lines,
    Cards(usize),
    Framed(Framer),
    /// A stream has no records, and is shown a few bytes at a time.
    Bytes,
}

pub(crate) struct Sequential<'a> {
    pub(crate) medium: Medium,
    /// Whether the first records are not text.
    pub(crate) is_binary: bool,
    /// The records so far.
    pub(crate) count: usize,
    /// Whether the last line had no line end.
    pub(in crate::fortran) is_unterminated: bool,
    pub(in crate::fortran) shows_overpunch: bool,
    /// The first record that was not UTF-8 as those before it were.
    first_latin: Option<usize>,
    /// Another encoding that the file's start could be in.
    doubt: Option<Message>,
    window: Window<'a>,
    splitter: Splitter,
    /// For the bytes in the window.
    decoder: Decoder,
    is_utf8: bool,
    may_be_latin: bool,
    record: Vec<u8>,
}

impl<'a> Sequential<'a> {
    /// Recognises whatever is not stated.
    pub(crate) fn open(input: &Input<'a>, stated: Stated) -> Result<Self, Fault> {
        let head = input.head(HEAD_BYTES);
        let begins = |markers| begins(markers, &head, input);
        let (medium, is_binary) = detect::medium_of(&head, input.length, stated, begins)?;
        let splitter = match (Framer::new(medium.records), medium.records.framing) {
            (Some(framer), _) => Splitter::Framed(framer),
            (None, Framing::Fb) => Splitter::Cards(medium.records.size_or_usual(false)),
            (None, Framing::Stream) => Splitter::Bytes,
            (None, _) => Splitter::Lines,
        };
        let (mut reader, mut coding) = (input.reader()?, medium.encoding);
        let is_plain = coding == Encoding::Utf8 && medium.records.framing != Framing::Nel;
        let is_marked = coding.is_utf16() || coding == Encoding::Utf8Bom;
        if matches!(splitter, Splitter::Lines if !is_plain) || matches!(splitter, Splitter::Cards(_) if is_marked) {
            (reader, coding) = (Box::new(Transcoded::new(reader, medium)), Encoding::Utf8);
        }
        let sample = detect::sample_text(&head, medium);
        Ok(Self {
            medium,
            is_binary,
            count: 0,
            is_unterminated: false,
            shows_overpunch: detect::shows_overpunch(sample.as_bytes()),
            doubt: detect::encoding_doubt(medium.encoding, &sample).filter(|_| !is_binary),
            first_latin: None,
            window: Window::new(reader),
            splitter,
            decoder: coding.decoder(),
            is_utf8: coding == Encoding::Utf8,
            may_be_latin: stated.encoding.is_none(),
            record: Vec::new(),
        })
    }

    /// Moves to the next record, if there is one.
    #[inline(always)]
    pub(crate) fn advance(&mut self) -> Result<bool, Fault> {
        self.record.clear();
        let outcome = match self.splitter {
            Splitter::Lines => self.line(),
            Splitter::Cards(size) => self.card(size),
            Splitter::Framed(ref mut framer) => framer.next(&mut self.window, &mut self.record),
            Splitter::Bytes => self.window.take(SHOWN_BYTES, &mut self.record).map(|count| count > 0),
        };
        let is_found = outcome.map_err(|cause| cause.at(Span::record(self.count + 1)))?;
        self.count += usize::from(is_found);
        Ok(is_found)
    }

    /// The bytes and the records so far.
    pub(crate) fn progress(&self) -> (u64, usize) {
        (self.window.position(), self.count)
    }

    /// Its records, with the blocking that those so far have shown.
    pub(in crate::fortran) fn records_as_found(&self) -> Records {
        match &self.splitter {
            Splitter::Framed(Framer::Descriptors(unblocker)) => unblocker.as_found(),
            _ => self.medium.records,
        }
    }

    /// Whether its records have been made UTF-8, so that [`Sequential::progress`] counts the bytes of that.
    pub(in crate::fortran) fn is_transcoded(&self) -> bool {
        self.is_utf8 && (self.medium.encoding != Encoding::Utf8 || self.medium.records.framing == Framing::Nel)
    }

    /// Notes on what had to be guessed, given what was stated.
    pub(crate) fn guesses(&self, encoding: Option<Encoding>, records: Option<Records>) -> Vec<Message> {
        let is_cut_up =
            records.is_none_or(|records| records.size.is_none()) && self.medium.records.framing == Framing::Fb;
        let cards = self.medium.records.size.filter(|_| is_cut_up).map(|size| {
            message![
                "nothing marks where its records end, so they are taken as {size} columns; ",
                Setting::RECORDS.word("fb:LENGTH"),
                " can say otherwise"
            ]
        });
        let latin = self
            .first_latin
            .map(|record| message!["record {record} is not UTF-8 as those before it are, so it is read as latin-1"]);
        cards.into_iter().chain(self.doubt.clone().filter(|_| encoding.is_none())).chain(latin).collect()
    }

    /// The record as it is stored. A line has been made UTF-8.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.record
    }

    /// Appends the record as UTF-8, without any filler after it.
    #[inline]
    pub(crate) fn text(&mut self, out: &mut Vec<u8>) -> Result<(), Fault> {
        memory::reserve("decoding a record", out, 2 * self.record.len())
            .map_err(|error| Cause::from(error).at(Span::record(self.count)))?;
        let length = self.record.len() - self.record.iter().rev().take_while(|&&byte| byte == 0).count();
        let length = if self.medium.encoding.is_utf16() && !self.is_utf8 { self.record.len() } else { length };
        let text = &self.record[..length];
        let text = if self.is_utf8 { text.strip_prefix(b"\x0C").unwrap_or(text) } else { text };
        if self.is_utf8 && (text.is_ascii() || std::str::from_utf8(text).is_ok()) {
            out.extend_from_slice(text);
        } else if self.is_utf8 && self.may_be_latin {
            self.first_latin.get_or_insert(self.count);
            out.extend(Encoding::Latin1.decode(text).as_bytes());
        } else {
            self.decoder.append(text, out);
        }
        Ok(())
    }

    /// Puts the same in an empty `out`, after which the record is gone. Says whether it is known to be ASCII.
    #[inline]
    pub(in crate::fortran) fn take_text(&mut self, out: &mut Vec<u8>) -> Result<bool, Fault> {
        let is_plain = self.is_utf8 && self.record.is_ascii() && !matches!(self.record[..], [0x0C, ..] | [.., 0]);
        if is_plain {
            std::mem::swap(&mut self.record, out);
        }
        if is_plain { Ok(true) } else { self.text(out).map(|()| false) }
    }

    #[inline]
    fn line(&mut self) -> Result<bool, Cause> {
        let held = self.window.held();
        if let Some(end) = memchr::memchr2(b'\n', b'\r', held)
            .filter(|&end| held[end] == b'\n' && held[0] != 0x1A && end <= WINDOW_BYTES)
        {
            self.record.extend_from_slice(&held[..end]);
            self.window.advance(end + 1);
            return Ok(true);
        }
        if self.count > 0 && self.window.ahead(1)?.first() == Some(&0x1A) {
            // CP/M and DOS leave anything at all in the rest of the last sector.
            if self.window.ahead(SECTOR_BYTES + 1)?.len() <= SECTOR_BYTES {
                return Ok(false);
            }
        }
        loop {
            let ahead = self.window.ahead(1)?;
            let (end, length) = (memchr::memchr2(b'\n', b'\r', ahead), ahead.len());
            if length == 0 {
                let length = String::from_utf8_lossy(&self.record).trim_end_matches(FILLERS).len();
                self.record.truncate(length);
                self.is_unterminated = length > 0;
                return Ok(length > 0);
            } else if self.record.len() > MAX_LINE_BYTES {
                return Err(Cause::Medium(format!("a line is past the limit of {} MiB", MAX_LINE_BYTES >> 20)));
            }
            self.window.take(end.unwrap_or(length), &mut self.record)?;
            if end.is_some() {
                let is_return = self.window.held()[0] == b'\r';
                let length = match if is_return { self.window.ahead(3)? } else { &[] } {
                    [_, b'\n', ..] => 2,
                    [_, b'\r', b'\n', ..] => 3,
                    _ => 1,
                };
                self.window.advance(length);
                return Ok(true);
            }
        }
    }

    fn card(&mut self, size: usize) -> Result<bool, Cause> {
        if !self.is_binary && self.window.is_spent()? {
            return Ok(false);
        }
        let mut found = self.window.take(size, &mut self.record)?;
        if self.is_utf8 && !self.is_binary && !self.record.is_ascii() {
            // Columns are characters, and some of these have several bytes.
            let is_inner = |byte: &u8| byte & 0xC0 == 0x80;
            found -= self.record.iter().filter(|byte| is_inner(byte)).count();
            while let Some(byte) = self.window.ahead(1)?.first().copied().filter(|byte| found < size || is_inner(byte))
            {
                self.window.take(1, &mut self.record)?;
                found += usize::from(!is_inner(&byte));
            }
        }
        if found == size {
            return Ok(true);
        }
        let rest = self.decoder.decode(&self.record);
        match rest.trim_matches(|letter: char| letter.is_whitespace() || FILLERS.contains(&letter)) {
            _ if found == 0 => Ok(false),
            "" if !self.is_binary => Ok(false),
            _ if !self.is_binary && self.record.last().is_some_and(is_filler) => Ok(true),
            _ => Err(detect::short_card(found, size)),
        }
    }
}

/// Whether a file is binary, and either has no record lengths or only seems to begin with one.
pub(crate) fn is_unmarked(bytes: &[u8], encoding: Option<Encoding>, records: Option<Records>) -> bool {
    let Ok(mut file) = Sequential::open(&Input::of_bytes(bytes), Stated { encoding, records, is_binary: false }) else {
        return false;
    };
    let framing = file.medium.records.framing;
    let is_guess = records.is_none() && (!framing.has_lengths() || file.advance().is_err());
    framing == Framing::Stream || is_guess && (file.is_binary || framing.has_lengths()) && encoding.is_none()
}

/// Whether a file begins with a record between two markers, however long that is.
fn begins(markers: Markers, head: &[u8], input: &Input) -> bool {
    let is_far = |end: &u64| (head.len() as u64..=input.length).contains(&(end + markers.size as u64 - 1));
    let Some(end) = markers.first_end(head).filter(is_far) else {
        return markers.begins(head);
    };
    let mut trailing = vec![0; markers.size];
    let found = input.reader().and_then(|mut reader| {
        io::copy(&mut reader.by_ref().take(end), &mut io::sink())?;
        reader.read_exact(&mut trailing)
    });
    found.is_ok() && markers.closes(head, &trailing)
}

/// Text in any encoding as UTF-8, with line feeds for the line ends of EBCDIC.
struct Transcoded<'a> {
    input: Bytes<'a>,
    medium: Medium,
    /// Present where a character may be cut by the end of a chunk.
    unicode: Option<encoding_rs::Decoder>,
    pending: io::Cursor<Vec<u8>>,
    is_done: bool,
}

impl<'a> Transcoded<'a> {
    fn new(input: Bytes<'a>, medium: Medium) -> Self {
        let unicode = match medium.encoding {
            Encoding::Utf16Le => Some(encoding_rs::UTF_16LE),
            Encoding::Utf16Be => Some(encoding_rs::UTF_16BE),
            other => other.is_unicode().then_some(encoding_rs::UTF_8),
        };
        let unicode = unicode.map(encoding_rs::Encoding::new_decoder_with_bom_removal);
        Self { input, medium, unicode, pending: io::Cursor::default(), is_done: false }
    }
}

impl Read for Transcoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.pending.position() == self.pending.get_ref().len() as u64 && !self.is_done {
            let mut chunk = vec![0; WINDOW_BYTES];
            let count = self.input.read(&mut chunk)?;
            self.is_done = count == 0;
            let mut text = String::new();
            if let Some(decoder) = &mut self.unicode {
                text.reserve(decoder.max_utf8_buffer_length(count).unwrap_or_default());
                let _ = decoder.decode_to_string(&chunk[..count], &mut text, self.is_done);
            } else {
                text = self.medium.encoding.decode(&chunk[..count]).into_owned();
            }
            let (is_nel, is_ebcdic) = (self.medium.records.framing == Framing::Nel, self.medium.encoding.is_ebcdic());
            if !text.is_ascii() && (is_nel || is_ebcdic) {
                text =
                    text.replace(|letter| is_nel && letter == '\u{85}' || is_ebcdic && letter == STRAY_LINE_FEED, "\n");
            }
            self.pending = io::Cursor::new(text.into_bytes());
        }
        self.pending.read(buffer)
    }
}
