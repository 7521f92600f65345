//! Porting any Fortran data set.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::exchange::{Extraction, extract, extract_records};
use crate::files::{self, Outputs};
use crate::fortran::Program;
use crate::message::{Setting, message};
use crate::port::extract::write_table;
use crate::request::job::{Context, Job, needs, request, required};
use crate::request::parts::{LegacySettings, SourcelessSettings};
use crate::request::settings::{Fields, Listed, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::support::wording::counted;
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// The extensions of formats that a user may hope for, and that are not written.
const UNWRITTEN: &str = "npz npy parquet feather arrow h5 hdf5 nc mat pkl pickle xlsx xls ods";

/// Ports a data set's records, or what its old program reads from it: `opnet extract`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExtractRequest {
    /// Any file on any medium, which must be given.
    pub input: Option<PathBuf>,
    /// The file to write, or `-` for standard output. Records then pass through a small buffer, however many they are.
    pub out: Option<PathBuf>,
    /// What to write. By default the output's extension decides, and failing that variables are JSON and records are lines.
    pub to: Option<ExtractFormat>,
    /// The variables to keep.
    pub only: Vec<String>,
    /// The program and the medium. A layout and bindings have no part in this.
    pub legacy: LegacySettings,
    /// What stands in for the program, if there is none.
    pub sourceless: SourcelessSettings,
    origin: Origin,
}

request!(ExtractRequest => Extracted);

/// What an [`ExtractRequest`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExtractFormat {
    /// One object.
    Json,
    /// A table, which needs READ statements.
    Csv,
}

keywords!(ExtractFormat { Json => "json", Csv => "csv" });

/// What was taken from a data set.
#[derive(Debug)]
#[non_exhaustive]
pub enum Extracted {
    /// What the READ statements read.
    Variables(Box<Extraction>),
    /// Its records as text, or in hexadecimal if they are binary.
    Records(Vec<String>),
    /// Its records, or the rows of a FORMAT, went to the output and were not kept.
    Written,
}

impl Fields for ExtractRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { input, out, to, only, legacy, sourceless, origin: _ } = self;
        each(Setting::INPUT, input);
        each(Setting::OUT, out);
        each(Setting::TO, to);
        each(Setting::ONLY, &mut Listed(only));
        each(Setting::ROWS, &mut legacy.program.rows);
        sourceless.visit(each);
        each(Setting::MISSING, &mut legacy.program.missing);
        legacy.visit(each);
    }
}

impl Job for ExtractRequest {
    type Answer = Extracted;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        self.sourceless.refuse_conflicts(&self.legacy, "extract")?;
        let reads = (Setting::READS, self.has_values());
        let extension = self.out.as_ref().and_then(|out| out.extension()?.to_str()).map(str::to_lowercase);
        if let Some(other) = extension.filter(|it| self.to.is_none() && UNWRITTEN.split(' ').any(|known| known == it)) {
            let cause = format!("a .{other} file is not written: write JSON or CSV, or save the result in Python");
            return Err(Error::invalid(Setting::OUT, cause));
        }
        needs((Setting::ONLY, !self.only.is_empty()), reads)?;
        needs((Setting::ROWS, self.legacy.program.rows), reads)?;
        let is_same = |(out, listing): (&PathBuf, &PathBuf)| out == listing || files::same_file(out, listing);
        if self.out.as_ref().zip(self.legacy.program.listing.as_ref()).is_some_and(is_same) {
            return Err(Error::invalid(
                Setting::LISTING,
                message!["the values go there: name another file, or give ", Setting::OUT],
            ));
        }
        needs((Setting::TO, self.to == Some(ExtractFormat::Csv)), reads)?;
        if !reads.1 && self.format_by_name() == Some(ExtractFormat::Csv) {
            return Err(Error::invalid(
                Setting::OUT,
                message!["a table needs the fields that ", Setting::READS, " or ", Setting::FORMAT, " gives"],
            ));
        }
        Ok(())
    }

    fn perform(&self, context: &Context) -> Result<Extracted> {
        let (input, options) = (
            required(self.input.as_deref(), Setting::INPUT)?,
            self.sourceless.read_options(&self.legacy, &context.notes)?,
        );
        let outputs = Outputs::protecting([input].into_iter().chain(options.files()));
        let folder = self.folder_of_tables();
        match folder {
            Some(folder) => outputs.try_out(&folder.join("table.csv"))?,
            None => self.out.iter().try_for_each(|out| outputs.try_out(out))?,
        }
        let format = self.to.or(self.format_by_name());
        match (&options.reads, &self.out) {
            (Some(program), Some(out)) if program.is_one_table() && folder.is_none() && self.only.is_empty() => {
                let is_csv = format == Some(ExtractFormat::Csv);
                let write = |pen: &mut dyn Write| write_table(input, program, &options, is_csv, out, pen);
                outputs.stream(out, write).map(|()| Extracted::Written)
            }
            (Some(program), out) => {
                let extraction = self.variables(input, program, &options)?;
                match (folder, out) {
                    (Some(folder), _) => write_tables(&extraction, outputs, folder)?,
                    (None, Some(out)) => write_variables(&extraction, format, outputs, out)?,
                    (None, None) => {}
                }
                Ok(Extracted::Variables(extraction.into()))
            }
            (None, Some(out)) => {
                let write = |pen: &mut dyn Write| write_records(input, &options, format, out, pen);
                outputs.stream(out, write).map(|()| Extracted::Written)
            }
            (None, None) => kept_records(input, &options, context).map(Extracted::Records),
        }
    }
}

impl ExtractRequest {
    /// Whether anything says what the records mean.
    pub(crate) fn has_values(&self) -> bool {
        self.legacy.reads.is_some() || self.sourceless.is_given()
    }

    fn format_by_name(&self) -> Option<ExtractFormat> {
        crate::support::keyword::Keyword::from_word(self.out.as_ref()?.extension()?.to_str()?)
    }

    /// Rows go to a folder, unless the output is a stream or is named as a file of either format.
    fn folder_of_tables(&self) -> Option<&Path> {
        let has_rows = self.legacy.program.rows || self.sourceless.is_given();
        let out = self.out.as_deref().filter(|_| has_rows && self.to != Some(ExtractFormat::Json))?;
        let is_named_so = out.extension().is_none() || out.as_os_str().as_encoded_bytes().ends_with(b"/");
        let is_meant = is_named_so || self.to.is_some() && self.format_by_name().is_none();
        (out.is_dir() || is_meant && !files::is_stream(out)).then_some(out)
    }

    fn variables(&self, input: &Path, program: &Program, options: &ReadOptions) -> Result<Extraction> {
        let mut extraction = extract(input, program, options)?;
        if !self.only.is_empty() {
            extraction.select(&self.only)?;
        }
        Ok(extraction)
    }
}

pub(crate) fn write_variables(
    extraction: &Extraction,
    format: Option<ExtractFormat>,
    outputs: Outputs,
    out: &Path,
) -> Result<()> {
    let tables: Option<Vec<_>> = extraction.has_rows().then(|| extraction.tables().collect());
    outputs.stream(out, |pen| {
        let written = match (format, tables.as_deref()) {
            (Some(ExtractFormat::Csv), None) => extraction.write_csv(pen),
            (Some(ExtractFormat::Csv), Some([only])) => only.write_csv(pen),
            (Some(ExtractFormat::Csv), Some(all)) => {
                let cause =
                    format!("the rows are {}, one for each READ, so they need a folder", counted(all.len(), "table"));
                return Err(Error::invalid(Setting::OUT, cause));
            }
            _ => extraction.write_json(pen),
        };
        written.map_err(|cause| Error::io(out, cause))
    })
}

fn write_tables(extraction: &Extraction, outputs: Outputs, folder: &Path) -> Result<()> {
    outputs.write(|outputs| {
        extraction.tables().try_for_each(|table| {
            let path = folder.join(format!("{}.csv", table.name()));
            outputs.add(&path, |pen| table.write_csv(pen).map_err(|cause| Error::io(&path, cause)))
        })
    })
}

fn kept_records(input: &Path, options: &ReadOptions, context: &Context) -> Result<Vec<String>> {
    let mut records = Vec::new();
    extract_records(input, options, |record| {
        if context.monitor.interrupt.is_raised() {
            return Err(Error::io(input, ErrorKind::Interrupted.into()));
        }
        records.push(record.to_owned());
        Ok(())
    })?;
    Ok(records)
}

fn write_records(
    input: &Path,
    options: &ReadOptions,
    format: Option<ExtractFormat>,
    out: &Path,
    pen: &mut dyn Write,
) -> Result<()> {
    let failed = |source| Error::io(out, source);
    if format.is_none() {
        return extract_records(input, options, |record| {
            pen.write_all(record.as_bytes()).and_then(|()| pen.write_all(b"\n")).map_err(failed)
        });
    }
    let mut before = "{\n  \"records\": [\n    ";
    extract_records(input, options, |record| {
        let written = pen.write_all(std::mem::replace(&mut before, ",\n    ").as_bytes());
        written.and_then(|()| Ok(serde_json::to_writer(&mut *pen, record)?)).map_err(failed)
    })?;
    writeln!(pen, "{}\n  ]\n}}", if before.starts_with('{') { before.trim_end() } else { "" }).map_err(failed)
}
