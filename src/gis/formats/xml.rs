//! The elements of an XML file, one after another.

use std::borrow::Cow;
use std::path::Path;

use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::message::Message;
use crate::table::text;
use crate::{Error, InputError, Place, Result};

pub(crate) enum Step<'a> {
    Open(BytesStart<'a>),
    /// The end of the innermost element that is open, with the text in it if it has no children.
    Close(&'a str),
}

pub(crate) struct Xml<'a> {
    path: &'a Path,
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// How many elements are open.
    pub(crate) depth: usize,
    is_empty_open: bool,
    /// Where the content of the element that was opened last starts.
    content: Option<usize>,
}

impl<'a> Xml<'a> {
    pub(crate) fn new(path: &'a Path, text: &'a str) -> Self {
        Self { path, text, reader: quick_xml::Reader::from_str(text), depth: 0, is_empty_open: false, content: None }
    }

    pub(crate) fn offset(&self) -> usize {
        self.reader.buffer_position() as usize
    }

    /// An error at the line that has been reached.
    pub(crate) fn fault(&self, cause: impl Into<Message>) -> Error {
        InputError::new(self.path, cause).at(Place::Line(text::line_at(self.text, self.offset()))).into()
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        self.fault(format!("the file is damaged or cut short: {cause}"))
    }

    pub(crate) fn next(&mut self) -> Result<Option<Step<'a>>> {
        if std::mem::take(&mut self.is_empty_open) {
            (self.depth, self.content) = (self.depth - 1, None);
            return Ok(Some(Step::Close("")));
        }
        loop {
            let before = self.offset();
            let event = self.reader.read_event().map_err(|cause| self.damaged(cause))?;
            self.is_empty_open = matches!(event, Event::Empty(_));
            return match event {
                Event::Start(element) | Event::Empty(element) => {
                    (self.depth, self.content) = (self.depth + 1, Some(self.offset()));
                    Ok(Some(Step::Open(element)))
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    Ok(Some(Step::Close(
                        self.content.take().and_then(|start| self.text.get(start..before)).unwrap_or_default(),
                    )))
                }
                Event::Eof if self.depth > 0 => Err(self.damaged("it ends before its elements are closed")),
                Event::Eof => Ok(None),
                _ => continue,
            };
        }
    }

    /// The values of these attributes of an element; empty for those that it lacks.
    pub(crate) fn attributes<'e, const N: usize>(
        &self,
        element: &'e BytesStart<'_>,
        keys: [&str; N],
    ) -> Result<[Cow<'e, str>; N]> {
        let mut values = [const { Cow::Borrowed("") }; N];
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| self.damaged(cause))?;
            if let Some(at) = keys.iter().position(|&key| key == attribute.key.0) {
                values[at] =
                    attribute.normalized_value(XmlVersion::Explicit1_0).map_err(|cause| self.damaged(cause))?;
            }
        }
        Ok(values)
    }

    /// The text that [`Step::Close`] gave, as it is meant.
    pub(crate) fn content(&self, raw: &'a str) -> Result<Cow<'a, str>> {
        let verbatim = raw.trim().strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        verbatim.map_or_else(|| unescape(raw).map_err(|cause| self.damaged(cause)), |text| Ok(text.into()))
    }
}
