//! A file that is in memory, with its medium recognised and its records taken off it.

use std::borrow::Cow;

use super::lines::{self, USUAL_LENGTHS, stream_framing, stream_text, without_line_end, without_padding};
use super::{admit_decoding, encodings, framed_medium, length_framing, refuse_foreign};
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::medium::description::{Framing, Medium, Padding, Records};
use crate::fortran::medium::encoding::Encoding;
use crate::fortran::medium::frames::{Framer, Frames};
use crate::message::{Setting, message};

/// The records of a file.
pub(crate) enum Content<'a> {
    /// Each ends in a line feed, but for a last line that had no line end.
    Text(Cow<'a, str>),
    Binary(Frames),
}

/// A file, with its medium known.
pub(crate) struct Volume<'a> {
    pub(crate) medium: Medium,
    pub(crate) content: Content<'a>,
}

impl<'a> Volume<'a> {
    /// Recognises whatever `encoding` and `records` do not state.
    pub(crate) fn open(bytes: &'a [u8], encoding: Option<Encoding>, records: Option<Records>) -> Result<Self, Fault> {
        refuse_foreign(bytes)?;
        if records.is_some_and(|records| records.framing == Framing::Stream) {
            return Err(Cause::Damaged(message!["a stream has no records, so it takes ", Setting::READS]).nowhere());
        }
        let found = records.or_else(|| length_framing(bytes));
        let Some((found, mut framer)) = found.and_then(|found| Some((found, Framer::new(found)?))) else {
            return Self::from_stream(bytes, encoding, records);
        };
        let frames = Frames::read(&mut framer, bytes)?;
        let (medium, is_binary) = framed_medium(&frames, encoding, found, true);
        if is_binary {
            return Ok(Self { medium, content: Content::Binary(frames) });
        }
        let framing = if let Framer::Descriptors(unblocker) = framer { unblocker.framing() } else { found.framing };
        admit_decoding(2 * bytes.len())?;
        let (mut text, decoder) = (String::with_capacity(bytes.len()), medium.encoding.decoder());
        frames.iter().for_each(|frame| lines::push_card(&decoder.decode(frame), &mut text));
        let records = Records { framing, ..medium.records };
        Ok(Self { medium: Medium { records, ..medium }, content: Content::Text(text.into()) })
    }

    /// Whether it is card images of a length that is in common use.
    pub(crate) fn has_usual_cards(&self) -> bool {
        self.medium.records.size.is_some_and(|size| USUAL_LENGTHS.contains(&size))
    }

    fn from_stream(bytes: &'a [u8], encoding: Option<Encoding>, records: Option<Records>) -> Result<Self, Fault> {
        let encoding = encoding.unwrap_or_else(|| encodings::recognise(bytes, true));
        admit_decoding(encoding.most_decoded(bytes))?;
        let mut text = stream_text(bytes, encoding);
        let length = without_padding(&text).len();
        let padding = text[length..].chars().next().map(|filler| match filler {
            '\0' => Padding::Nul,
            _ => Padding::CtrlZ,
        });
        match &mut text {
            Cow::Borrowed(text) => *text = &text[..length],
            Cow::Owned(text) => text.truncate(length),
        }
        let mut records = records.unwrap_or_else(|| stream_framing(&text).into());
        if records.framing != Framing::Lf || memchr::memchr3(b'\r', 0, 0x0C, text.as_bytes()).is_some() {
            admit_decoding(text.len() + text.len() / 8)?;
        }
        let text = if records.framing == Framing::Fb {
            let text = without_line_end(&text);
            let size = *records.size.get_or_insert_with(|| lines::lengths(text, text.chars().count())[0]);
            lines::split_cards(text, size, padding == Some(Padding::Nul))?.into()
        } else {
            lines::with_line_feeds(text, records.framing)
        };
        Ok(Self { medium: Medium { encoding, records, padding, ..Medium::default() }, content: Content::Text(text) })
    }
}
