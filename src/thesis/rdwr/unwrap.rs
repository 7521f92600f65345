//! From a file to the data set that is meant in it, and whether the settings that were given have any use there.

use std::borrow::Cow;
use std::path::Path;

use super::readings::Reading;
use super::{Columns, FileKind, Folder, ReadOptions};
use crate::files::Input;
use crate::fortran::container::{self, Container, DataSet, Opened, Request};
use crate::fortran::{Blanks, Content, Habits, SEQUENCE_COLUMNS, Volume};
use crate::message::{Message, Setting, message};
use crate::{Error, InputError, Result};

impl ReadOptions {
    pub(crate) fn habits(&self) -> Habits {
        let Self { blanks, carriage_control, overpunch, floats, byte_order, .. } = *self;
        let is_sequenced = self.columns.map(|columns| columns == Columns::First72);
        Habits { blanks, is_sequenced, carriage_control, overpunch, floats, byte_order, column_unit: None }
    }

    /// The data set that is chosen, or else the one that is named as the file that is wanted, by default PROBLEM.
    pub(crate) fn unwrap<'a>(
        &self,
        path: &Path,
        input: Input<'a>,
        kind: Option<FileKind>,
        visit: impl FnMut(&Container, &DataSet),
    ) -> Result<Opened<'a>> {
        let prefer = |path: &Path, sets: &[DataSet]| {
            let tape = Folder::of_tape(path, sets);
            match (tape.position(kind.unwrap_or(FileKind::Problem))?, kind) {
                (None, Some(kind)) if tape.kinds().count() > 1 => {
                    Err(InputError::new(path, format!("it holds no {kind}")).into())
                }
                (found, _) => Ok(found),
            }
        };
        let is_idle = self.is_shared
            && self.data_set.is_some()
            && matches!(Container::open(&input, self.encoding, self.records), Ok(None));
        if is_idle {
            self.refuse_idle(path, Some((Setting::DATA_SET, "it holds no data sets")))?;
        }
        let choice = self.data_set.as_deref().filter(|_| !is_idle);
        let request =
            Request { choice, prefer: &prefer, encoding: self.encoding, records: self.records, keeps_jobs: false };
        container::open(path, input, request, visit)
    }

    /// The bytes of a data set, and the options that read them. `whole` is the file that it was found in.
    pub(crate) fn content<'a>(&self, opened: &Opened, whole: &'a [u8]) -> Result<(Cow<'a, [u8]>, Self)> {
        if let Some(fault) = &opened.fault {
            return Err(InputError::new(&opened.path, fault.clone()).into());
        }
        let is_at_hand =
            !opened.is_member() && opened.input.compression.is_none() && opened.input.length == whole.len() as u64;
        let bytes = if is_at_hand { whole.into() } else { opened.input.read_all(&opened.path)?.into() };
        Ok((bytes, Self { encoding: opened.encoding, records: opened.records, data_set: None, ..self.clone() }))
    }

    /// A setting that a file has no use for is refused, so that nobody takes it for obeyed. Where it may be meant for
    /// another of the command's files, a note says so instead.
    pub(crate) fn refuse_idle(
        &self,
        path: &Path,
        idle: Option<(impl Into<Message>, impl Into<Message>)>,
    ) -> Result<()> {
        let Some((setting, reason)) = idle else { return Ok(()) };
        if self.is_shared {
            self.tell([InputError::new(path, message![setting, " does not apply, as ", reason]).message()]);
            return Ok(());
        }
        Err(Error::invalid(setting, message!["it cannot be obeyed, as ", reason]).in_file(path))
    }

    /// The first setting that a file in a modern format has no use for. A layout also describes the results.
    pub(crate) fn idle_in_modern_file(&self) -> Option<(Setting, &'static str)> {
        let given = [
            (Setting::READS, self.reads.is_some() && !self.is_shared),
            (Setting::DATA_SET, self.data_set.is_some()),
            (Setting::RECORDS, self.records.is_some_and(|records| records.framing.line_end().is_none())),
            (Setting::ENCODING, self.encoding.is_some_and(|encoding| encoding.is_ebcdic() || self.is_shared)),
            (Setting::FLOATS, self.floats.is_some()),
            (Setting::BYTE_ORDER, self.byte_order.is_some()),
        ];
        first_given(&given).or(self.first_for_cards()).map(|setting| (setting, "the file is in a modern format"))
    }

    /// A modern file as UTF-8 if its encoding is stated, once the settings that it has no use for are refused.
    pub(crate) fn modern_text<'a>(&self, path: &Path, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        self.refuse_idle(path, self.idle_in_modern_file())?;
        Ok(match self.encoding.filter(|_| !self.is_shared).map(|encoding| encoding.decode(bytes)) {
            Some(Cow::Owned(text)) => text.into_bytes().into(),
            _ => bytes.into(),
        })
    }

    fn first_for_cards(&self) -> Option<Setting> {
        let given = [
            (Setting::BLANKS, self.blanks == Some(Blanks::Zero)),
            (Setting::COLUMNS, self.columns == Some(Columns::First72)),
            (Setting::CARRIAGE_CONTROL, self.carriage_control == Some(true)),
            (Setting::OVERPUNCH, self.overpunch == Some(true)),
        ];
        first_given(&given)
    }

    /// The first setting that a reading has not obeyed.
    pub(super) fn idle_in(&self, volume: &Volume, reading: &Reading) -> Option<(Setting, Message)> {
        let skips_sequence = reading
            .ignored
            .iter()
            .any(|range| range.start <= SEQUENCE_COLUMNS.start && range.end >= SEQUENCE_COLUMNS.end);
        match volume.content {
            Content::Binary(_) => self.first_for_cards().map(|setting| (setting, "the records are unformatted".into())),
            _ if self.floats.is_some() => Some((Setting::FLOATS, "the records are text".into())),
            _ if self.byte_order.is_some() => Some((Setting::BYTE_ORDER, "the records are text".into())),
            _ if self.blanks == Some(Blanks::Zero) && !reading.has_columns => Some((
                Setting::BLANKS,
                message![
                    "the file is read in free form, where a blank ends a number: give its FORMAT with ",
                    Setting::LAYOUT,
                    " or ",
                    Setting::READS
                ],
            )),
            _ if self.columns.is_some_and(|columns| (columns == Columns::First72) != skips_sequence) => {
                Some((Setting::COLUMNS, "the layout says otherwise with its ignore_columns".into()))
            }
            _ => None,
        }
    }
}

fn first_given(settings: &[(Setting, bool)]) -> Option<Setting> {
    settings.iter().find(|(_, is_given)| *is_given).map(|(setting, _)| *setting)
}
