//! Porting any Fortran data set.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::exchange::{Extraction, extract, extract_records};
use crate::files::Outputs;
use crate::fortran::Program;
use crate::message::{Setting, message};
use crate::request::job::{Context, Job, needs, request, required};
use crate::request::parts::LegacySettings;
use crate::request::settings::{Fields, Listed, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// Ports a data set's records, or what its old program's READ statements take from it: `opnet extract`.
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
    /// The READ statements and the medium. A layout and bindings have no part in this.
    pub legacy: LegacySettings,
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
    /// Its records went to the output, and were not kept.
    Written,
}

impl Fields for ExtractRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { input, out, to, only, legacy, origin: _ } = self;
        each(Setting::INPUT, input);
        each(Setting::OUT, out);
        each(Setting::TO, to);
        each(Setting::ONLY, &mut Listed(only));
        legacy.visit(each);
    }
}

impl Job for ExtractRequest {
    type Answer = Extracted;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        if self.legacy.layout.is_some() || !self.legacy.bind.is_empty() {
            let cause =
                message![Setting::LAYOUT, " and ", Setting::BIND, " describe the eight files: use `opnet convert`"];
            return Err(Error::invalid("extract", cause));
        }
        let reads = (Setting::READS, self.legacy.reads.is_some());
        needs((Setting::ONLY, !self.only.is_empty()), reads)?;
        needs((Setting::TO, self.to == Some(ExtractFormat::Csv)), reads)?;
        if !reads.1 && self.format_by_name() == Some(ExtractFormat::Csv) {
            return Err(Error::invalid(
                Setting::OUT,
                message!["a table needs the fields that ", Setting::READS, " gives"],
            ));
        }
        Ok(())
    }

    fn perform(&self, context: &Context) -> Result<Extracted> {
        let (input, options) =
            (required(self.input.as_deref(), Setting::INPUT)?, self.legacy.read_options(&context.notes)?);
        let outputs = Outputs::protecting([input].into_iter().chain(options.files()));
        self.out.iter().try_for_each(|out| outputs.try_out(out))?;
        let format = self.to.or(self.format_by_name());
        match (&options.reads, &self.out) {
            (Some(program), out) => {
                let extraction = self.variables(input, program, &options)?;
                out.as_ref().map_or(Ok(()), |out| write_variables(&extraction, format, outputs, out))?;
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
    fn format_by_name(&self) -> Option<ExtractFormat> {
        crate::support::keyword::Keyword::from_word(self.out.as_ref()?.extension()?.to_str()?)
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
    outputs.stream(out, |pen| {
        let is_table = format == Some(ExtractFormat::Csv);
        if is_table { extraction.write_csv(pen) } else { extraction.write_json(pen) }
            .map_err(|cause| Error::io(out, cause))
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
