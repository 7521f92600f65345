//! One of two files that are compared, on whatever medium.

use std::path::Path;

use crate::Result;
use crate::files::{self, Input};
use crate::fortran::container::Opened;
use crate::fortran::{Framing, Sequential, Stated};
use crate::port::{Records, open};
use crate::thesis::rdwr::ReadOptions;

const SAMPLE_BYTES: usize = 1 << 16;

pub(super) struct Side {
    pub(super) opened: Opened<'static>,
    options: ReadOptions,
}

impl Side {
    /// `data_set` chooses within a container. The medium that `reading` states is not for a side that is plain text.
    pub(super) fn open(
        path: &Path,
        input: Input<'static>,
        data_set: Option<String>,
        reading: &ReadOptions,
    ) -> Result<Self> {
        let head = input.head(SAMPLE_BYTES);
        let is_utf8 = std::str::from_utf8(&head).err().is_none_or(|fault| fault.error_len().is_none());
        let is_plain = is_utf8 && !head.contains(&0) && (head.contains(&b'\n') || head.contains(&b'\r'));
        let mut options = ReadOptions { data_set, carriage_control: None, ..reading.clone() };
        if is_plain {
            (options.encoding, options.records) = (None, None);
        }
        let mut side = Self { opened: open(path, input, &options)?, options };
        // One line that lacks its line end is no deck of cards.
        let is_whole_cards = |size: usize| side.opened.input.length.is_multiple_of(size as u64);
        let is_one_line = |file: Sequential| {
            file.medium.records.framing == Framing::Fb && !file.medium.records.size.is_some_and(is_whole_cards)
        };
        if is_utf8 && !head.contains(&0) && side.opened.records.is_none() && side.sequential().is_none_or(is_one_line) {
            side.opened.records = Some(Framing::Lf.into());
        }
        Ok(side)
    }

    fn sequential(&self) -> Option<Sequential<'static>> {
        let Opened { input, encoding, records, .. } = &self.opened;
        Sequential::open(input, Stated { encoding: *encoding, records: *records, is_binary: false }).ok()
    }

    pub(super) fn is_text(&self) -> bool {
        // Lines have NUL only as padding. A short file may have too little else to tell by.
        let head = self.opened.input.head(SAMPLE_BYTES);
        let has_inner_nul = head.windows(2).any(|pair| pair[0] == 0 && !b"\0\r\n\x1A".contains(&pair[1]));
        let is_text = |Sequential { is_binary, medium, .. }: Sequential| {
            let has_lines = medium.records.framing.line_end().is_some() && !medium.encoding.is_utf16();
            !(is_binary || has_lines && has_inner_nul) || self.options.encoding.is_some()
        };
        self.sequential().is_some_and(is_text)
    }

    pub(super) fn records(&self) -> Result<Records<'_, 'static>> {
        Records::open(&self.opened, &self.options)
    }

    /// Its first lines. A fault among them is left for the reader of the whole to meet.
    pub(super) fn sample(&self, most: usize) -> Result<Vec<String>> {
        let (mut records, mut lines, mut bytes) = (self.records()?, Vec::new(), 0);
        while lines.len() < most
            && bytes < SAMPLE_BYTES
            && let Ok(Some(record)) = records.next()
        {
            lines.push(String::from_utf8_lossy(&record[..record.len().min(SAMPLE_BYTES)]).into_owned());
            bytes += record.len();
        }
        Ok(lines)
    }

    pub(super) fn has_extension(&self, known: &[&str]) -> bool {
        let name = files::unpacked_name(&self.opened.file);
        name.extension().is_some_and(|end| known.iter().any(|known| end.eq_ignore_ascii_case(known)))
    }
}
