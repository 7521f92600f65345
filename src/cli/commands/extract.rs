//! `opnet extract`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Outcome;
use crate::cli::args::LegacyArgs;
use crate::exchange::{extract, extract_records};
use crate::files::{self, Outputs};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  opnet extract tape.aws --data-set 2                       its records, as UTF-8 lines
  opnet extract matrix.rsa --reads old.f --json             the variables that old.f reads
  opnet extract survey.xmi --reads old.f -o survey.csv      a row for each value
  opnet extract deck --reads old.f --only X,Y --to csv      a column for each of two arrays";

/// Port any Fortran data set: its records, or what its old program's READ statements take from it
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("layout", |arg| arg.hide(true)), mut_arg("bind", |arg| arg.hide(true)))]
pub(super) struct Args {
    /// Any file, on any medium, or - for standard input
    file: PathBuf,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// What to write the variables as [default: by the output's extension, or else json]
    #[arg(long, ignore_case = true, value_name = "FORMAT", requires = "reads")]
    to: Option<Form>,
    /// Keep only these variables; in CSV, lists then stand side by side, and one matrix is a grid
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "reads")]
    only: Vec<String>,
    /// Print the variables, or without --reads the records, as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    legacy: LegacyArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    Json,
    Csv,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let options = args.legacy.read_options()?;
    if options.layout.is_some() || !options.bindings.is_empty() {
        return Err(Error::invalid("extract", "--layout and --bind describe the eight files: use `opnet convert`"));
    }
    let (screen, inputs) = (Path::new("-"), [args.file.as_path()].into_iter().chain(options.files()));
    let (out, outputs) = (args.out.as_deref().unwrap_or(screen), Outputs::protecting(inputs));
    let has_extension = |wanted: &str| out.extension().is_some_and(|end| end.eq_ignore_ascii_case(wanted));
    outputs.admit(out)?;
    let Some(program) = &options.reads else {
        if has_extension("csv") {
            return Err(Error::invalid("--out", "a table needs the fields that --reads gives"));
        }
        let is_json = args.json || has_extension("json");
        return outputs
            .stream(out, |pen| write_records(&args.file, &options, is_json, out, pen))
            .map(|()| Outcome::Done);
    };
    let form = args.to.unwrap_or(if has_extension("csv") { Form::Csv } else { Form::Json });
    if args.json && form == Form::Csv && files::is_standard_stream(out) {
        return Err(Error::invalid("--json", "standard output is taken by the table"));
    }
    let mut extraction = extract(&args.file, program, &options)?;
    if !args.only.is_empty() {
        extraction.select(&args.only)?;
    }
    let write = |outputs: Outputs, path: &Path, form| {
        outputs.stream(path, |pen| {
            let outcome = if form == Form::Csv { extraction.write_csv(pen) } else { extraction.write_json(pen) };
            outcome.map_err(|source| Error::io(path, source))
        })
    };
    write(outputs, out, form)?;
    if args.json && !files::is_standard_stream(out) {
        write(Outputs::new(), screen, Form::Json)?;
    }
    Ok(Outcome::Done)
}

fn write_records(file: &Path, options: &ReadOptions, is_json: bool, out: &Path, pen: &mut dyn Write) -> Result<()> {
    let failed = |source| Error::io(out, source);
    if !is_json {
        return extract_records(file, options, |record| {
            pen.write_all(record.as_bytes()).and_then(|()| pen.write_all(b"\n")).map_err(failed)
        });
    }
    let mut before = "{\n  \"records\": [\n    ";
    extract_records(file, options, |record| {
        let written = pen.write_all(std::mem::replace(&mut before, ",\n    ").as_bytes());
        written.and_then(|()| Ok(serde_json::to_writer(&mut *pen, record)?)).map_err(failed)
    })?;
    writeln!(pen, "{}\n  ]\n}}", if before.starts_with('{') { before.trim_end() } else { "" }).map_err(failed)
}
