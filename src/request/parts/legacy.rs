//! How a legacy file is to be read.

use std::ffi::OsStr;
use std::path::PathBuf;

use crate::fortran::{Blanks, ByteOrder, Encoding, Floats, Program, ProgramOptions, Records};
use crate::message::{Notes, Setting};
use crate::request::job::needs;
use crate::request::settings::{Fields, FirstAndRest, Guarded, Kind, Listed, Visitor, for_each_given};
use crate::thesis::rdwr::{Columns, FileOptions, Layout, ReadOptions, WriteOptions};
use crate::{Result, files};

/// A layout is one of these names, or a file.
pub(crate) const LAYOUT: Kind = Kind::Path(&["default", "wide", "free"]);

/// How a legacy file is laid out and stored. Whatever is not given is recognised from its content.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LegacySettings {
    /// The FORMATs: `default`, `wide`, `free`, or a layout file. Results are written in it too.
    pub layout: Option<PathBuf>,
    /// The old program's source, or a folder of its sources. Its declarations and READ statements alone will do.
    pub reads: Option<PathBuf>,
    /// Its other files and folders.
    pub more_reads: Vec<PathBuf>,
    /// How that program is run.
    pub program: ProgramOptions,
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
    /// The order of their numbers' bytes.
    pub byte_order: Option<ByteOrder>,
    /// Whether a number's last digit may carry its sign.
    pub overpunch: Option<bool>,
}

impl Fields for LegacySettings {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            layout,
            reads,
            more_reads,
            program,
            bind,
            data_set,
            blanks,
            columns,
            encoding,
            records,
            carriage_control,
            floats,
            byte_order,
            overpunch,
        } = self;
        each(Setting::LAYOUT, &mut Guarded::of_kind(layout, LAYOUT));
        let refusal = "the statements need a file, as standard input may hold the data";
        let is_file = |path: &OsStr| !files::is_standard_stream(path.as_ref());
        each(Setting::READS, &mut Guarded::new(&mut FirstAndRest(reads, more_reads), is_file, refusal));
        program.visit(each);
        let refusal = "give the thesis's name, =, and the program's, as in DEMI=IQ";
        each(Setting::BIND, &mut Guarded::new(bind, |text| text.as_encoded_bytes().contains(&b'='), refusal));
        each(Setting::DATA_SET, data_set);
        each(Setting::BLANKS, blanks);
        each(Setting::COLUMNS, columns);
        each(Setting::ENCODING, encoding);
        each(Setting::RECORDS, records);
        each(Setting::CARRIAGE_CONTROL, carriage_control);
        each(Setting::FLOATS, floats);
        each(Setting::BYTE_ORDER, byte_order);
        each(Setting::OVERPUNCH, overpunch);
    }
}

/// Rows and the markers of missing values are no settings of a network.
impl Fields for ProgramOptions {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            include,
            units,
            arguments,
            answers,
            entry,
            skip,
            listing,
            printer,
            rows: _,
            max_steps,
            missing: _,
            column_unit,
        } = self;
        each(Setting::INCLUDE, include);
        let refusal = "give a unit's number or a file's name in the program, =, and a file, as in 8=roads.dat";
        let is_pair =
            |text: &OsStr| text.to_str().and_then(|it| it.split_once('=')).is_some_and(|(_, file)| file != "-");
        each(Setting::UNIT, &mut Guarded::new(units, is_pair, refusal));
        each(Setting::ARG, arguments);
        each(Setting::ANSWER, answers);
        each(Setting::ENTRY, entry);
        each(Setting::SKIP, &mut Listed(skip));
        each(Setting::LISTING, listing);
        each(Setting::PRINTER, printer);
        each(Setting::MAX_STEPS, max_steps);
        each(Setting::COLUMN_UNIT, column_unit);
    }
}

impl LegacySettings {
    fn load_program(&self) -> Result<Option<Program>> {
        let paths: Vec<&PathBuf> = self.reads.iter().chain(&self.more_reads).collect();
        let mut given = None;
        for_each_given(&mut self.program.clone(), |setting, _, _| given = given.or(Some(setting)));
        given.into_iter().try_for_each(|setting| needs((setting, true), (Setting::READS, !paths.is_empty())))?;
        needs((Setting::PRINTER, self.program.printer.is_some()), (Setting::LISTING, self.program.listing.is_some()))?;
        (!paths.is_empty()).then(|| Program::load_with(&paths, &self.program)).transpose()
    }

    /// Reads the layout file and the READ statements.
    pub(crate) fn read_options(&self, notes: &Notes) -> Result<ReadOptions> {
        self.read_options_with(self.load_program()?, notes)
    }

    pub(super) fn read_options_with(&self, reads: Option<Program>, notes: &Notes) -> Result<ReadOptions> {
        let Self { blanks, columns, encoding, records, carriage_control, floats, byte_order, overpunch, .. } = *self;
        Ok(ReadOptions {
            layout: self.layout.as_deref().map(Layout::by_name).transpose()?,
            reads,
            bindings: self.bind.clone(),
            data_set: self.data_set.clone(),
            notes: Some(notes.clone()),
            blanks,
            columns,
            encoding,
            records,
            carriage_control,
            floats,
            byte_order,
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
