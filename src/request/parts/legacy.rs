//! How a legacy file is to be read.

use std::path::PathBuf;

use crate::fortran::{Blanks, Encoding, Floats, Program, Records};
use crate::message::{Notes, Setting};
use crate::request::settings::{Fields, Guarded, Kind, Visitor};
use crate::thesis::rdwr::{Columns, FileOptions, Layout, ReadOptions, WriteOptions};
use crate::{Result, files};

/// A layout is one of these names, or a file.
pub(crate) const LAYOUT: Kind = Kind::Path(&["default", "wide", "free"]);

/// How a legacy file is laid out and stored. Whatever is not given is recognised from its content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LegacySettings {
    /// The FORMATs: `default`, `wide`, `free`, or a layout file. Results are written in it too.
    pub layout: Option<PathBuf>,
    /// A file with the old program's declarations and READ statements.
    pub reads: Option<PathBuf>,
    /// Which of that program's variables each of the thesis's names is.
    pub bind: Vec<(String, String)>,
    /// The data set of a tape, an XMIT file or a job, by number or name.
    pub data_set: Option<String>,
    /// What a blank after a digit means.
    pub blanks: Option<Blanks>,
    /// Whether columns 73-80 hold data.
    pub columns: Option<Columns>,
    /// The encoding of text.
    pub encoding: Option<Encoding>,
    /// How records are told apart.
    pub records: Option<Records>,
    /// Whether column 1 is ASA carriage control.
    pub carriage_control: Option<bool>,
    /// How unformatted records keep their reals.
    pub floats: Option<Floats>,
    /// Whether a number's last digit may carry its sign.
    pub overpunch: Option<bool>,
}

impl Fields for LegacySettings {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            layout,
            reads,
            bind,
            data_set,
            blanks,
            columns,
            encoding,
            records,
            carriage_control,
            floats,
            overpunch,
        } = self;
        each(Setting::LAYOUT, &mut Guarded::of_kind(layout, LAYOUT));
        let refusal = "the statements need a file, as standard input may hold the data";
        each(Setting::READS, &mut Guarded::new(reads, |path| !files::is_standard_stream(path.as_ref()), refusal));
        let refusal = "give the thesis's name, =, and the program's, as in DEMI=IQ";
        each(Setting::BIND, &mut Guarded::new(bind, |text| text.as_encoded_bytes().contains(&b'='), refusal));
        each(Setting::DATA_SET, data_set);
        each(Setting::BLANKS, blanks);
        each(Setting::COLUMNS, columns);
        each(Setting::ENCODING, encoding);
        each(Setting::RECORDS, records);
        each(Setting::CARRIAGE_CONTROL, carriage_control);
        each(Setting::FLOATS, floats);
        each(Setting::OVERPUNCH, overpunch);
    }
}

impl LegacySettings {
    /// Reads the layout file and the READ statements.
    pub(crate) fn read_options(&self, notes: &Notes) -> Result<ReadOptions> {
        let Self { blanks, columns, encoding, records, carriage_control, floats, overpunch, .. } = *self;
        Ok(ReadOptions {
            layout: self.layout.as_deref().map(Layout::by_name).transpose()?,
            reads: self.reads.as_deref().map(Program::load).transpose()?,
            bindings: self.bind.clone(),
            data_set: self.data_set.clone(),
            notes: Some(notes.clone()),
            blanks,
            columns,
            encoding,
            records,
            carriage_control,
            floats,
            overpunch,
            ..ReadOptions::default()
        })
    }

    pub(crate) fn file_options(&self, zero_time: bool, notes: &Notes) -> Result<FileOptions> {
        Ok(FileOptions { zero_time, ..file_options(self.read_options(notes)?, false) })
    }
}

/// For a job that also writes. Its results get the wide layout when they need it only if no layout is named, and it
/// `may_widen` or its input has another program's FORMATs.
pub(crate) fn file_options(reading: ReadOptions, may_widen: bool) -> FileOptions {
    let named = reading.layout_of_results();
    let widen = (may_widen || reading.reads.is_some()) && named.is_none();
    let writing = WriteOptions { notes: reading.notes.clone(), ..WriteOptions::new(named.unwrap_or_default()) };
    FileOptions { reading, writing, zero_time: false, widen }
}
