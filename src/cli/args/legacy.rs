//! The flags that say how a legacy file is to be read, for every command that reads one.

use std::path::PathBuf;

use crate::Result;
use crate::cli::print;
use crate::fortran::{Blanks, Encoding, Floats, Program, Records};
use crate::thesis::rdwr::{Columns, FileOptions, Layout, ReadOptions, WriteOptions};

/// All of these are recognised from a file's content unless they are given.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Legacy files (recognised from the content unless given)")]
pub(crate) struct LegacyArgs {
    /// The FORMATs: default (8I10), wide (4I20), free, or a layout file. Results are written in it too
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<PathBuf>,
    /// The old program's declarations and READ statements, to read the file by
    #[arg(long, value_name = "FILE", value_parser = parse_source)]
    reads: Option<PathBuf>,
    /// Which of their variables one of the thesis's is, as in DEMI=IQ or 'EXTR1=ARC(*,1)'; may be repeated
    #[arg(long, value_name = "NAME=VARIABLE", requires = "reads", value_parser = parse_binding)]
    bind: Vec<(String, String)>,
    /// The data set of a tape, an XMIT file or a job, by number or name
    #[arg(long, value_name = "N|NAME")]
    data_set: Option<String>,
    /// What a blank after a digit means: nothing (BN) or a zero (BZ)
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "null|zero")]
    blanks: Option<Blanks>,
    /// The last column of data: 72 if columns 73-80 are sequence numbers
    #[arg(long, hide_possible_values = true, value_name = "72|80")]
    columns: Option<Columns>,
    /// utf-8, utf-16le, utf-16be, latin-1, cp437, cp850, cp860, or ebcdic-037, -500, -1047 or -275
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// lf, crlf, cr, nel, fb[:LENGTH], v, vb, vbs, rdw[-le][-exclusive], cms, unformatted[-8][-be] or unformatted-ibm
    #[arg(long, value_name = "KIND")]
    records: Option<Records>,
    /// Whether column 1 is ASA carriage control
    #[arg(long, hide_possible_values = true, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new())]
    carriage_control: Option<bool>,
    /// The reals of unformatted records [default: ieee between gfortran's markers, and otherwise ibm]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "ieee|ibm")]
    floats: Option<Floats>,
    /// Whether a number's last digit may carry its sign, as in 7{ for 70 and 1J for -11
    #[arg(long, hide_possible_values = true, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new())]
    overpunch: Option<bool>,
    /// Whether the command reads a second file by these flags.
    #[arg(skip)]
    pub(crate) is_shared: bool,
}

fn parse_source(text: &str) -> std::result::Result<PathBuf, &'static str> {
    if text == "-" { Err("the statements need a file, as standard input may hold the data") } else { Ok(text.into()) }
}

fn parse_binding(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, variable) = text.split_once('=').ok_or("give the thesis's name, =, and the program's, as in DEMI=IQ")?;
    Ok((name.to_owned(), variable.to_owned()))
}

impl LegacyArgs {
    pub(crate) fn read_options(&self) -> Result<ReadOptions> {
        let Self { blanks, columns, encoding, records, carriage_control, floats, overpunch, is_shared, .. } = *self;
        Ok(ReadOptions {
            layout: self.layout.as_deref().map(Layout::by_name).transpose()?,
            reads: self.reads.as_deref().map(Program::load).transpose()?,
            bindings: self.bind.clone(),
            data_set: self.data_set.clone(),
            notify: Some(print::note),
            blanks,
            columns,
            encoding,
            records,
            carriage_control,
            floats,
            overpunch,
            is_shared,
            ..ReadOptions::default()
        })
    }

    /// For a command that also writes. Its results get the wide layout when they need it only if no layout is
    /// named, and it `may_widen` or its input has another program's FORMATs.
    pub(crate) fn file_options(&self, zero_time: bool, may_widen: bool) -> Result<FileOptions> {
        let reading = self.read_options()?;
        let named = reading.layout_of_results();
        let widen = (may_widen || reading.reads.is_some()) && named.is_none();
        let writing = WriteOptions { notify: Some(print::note), ..WriteOptions::new(named.unwrap_or_default()) };
        Ok(FileOptions { reading, writing, zero_time, widen })
    }
}
