//! `opnet extract`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Role, argument, flag, switch};
use crate::cli::terminal;
use crate::files::Outputs;
use crate::message::Setting;
use crate::request::legacy::extract::write_variables;
use crate::request::{ExtractFormat, ExtractRequest, Extracted};
use crate::{Error, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet extract tape.aws --data-set 2                       its records, as UTF-8 lines
  opnet extract matrix.rsa --reads old.f --json             the variables that old.f reads
  opnet extract cases --reads src --rows -o tables/         a table for each READ of a whole program
  opnet extract cases --reads src --listing out.txt         what that program prints
  opnet extract table --format '(A4,2F5.1)' --names ID,X,Y  a row for each record, with no program
  opnet extract case.nml --namelist                         a row for each NAMELIST group
  opnet extract survey.xmi --reads old.f -o survey.csv      a row for each value
  opnet extract deck --reads old.f --only X,Y --to csv      a column for each of two arrays";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(Setting::INPUT, "FILE", "Any file, on any medium, or - for standard input"),
        flag(Setting::OUT, "FILE", "The file to write [default: standard output]").short('o'),
        flag(
            Setting::TO,
            "json|csv",
            "What to write the variables as [default: by the output's extension, or else json]",
        ),
        flag(
            Setting::ONLY,
            "NAMES",
            "Keep only these variables; in CSV, lists then stand side by side, and one matrix is a grid",
        ),
        switch(
            Setting::ROWS,
            "Give every execution of every READ too; as CSV, that is a folder with a file for each statement",
        ),
        switch(Setting::JSON, "Print the variables, or without --reads the records, as one JSON object"),
        flag(Setting::LAYOUT, "NAME|FILE", "").role(Role::Hidden),
        flag(Setting::BIND, "NAME=VARIABLE", "").role(Role::Hidden),
    ];
    let about = "Port any Fortran data set: its records, or what its old program reads from it";
    let help = Help { name: "extract", about, examples: EXAMPLES.into(), flags };
    Command::new(help, ExtractRequest::default(), show)
}

fn show(mut request: ExtractRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let is_printed = files::is_standard_stream(request.out.get_or_insert("-".into()));
    if json && !request.has_values() {
        request.to.get_or_insert(ExtractFormat::Json);
    } else if json && is_printed && request.to == Some(ExtractFormat::Csv) {
        return Err(Error::invalid(Setting::JSON, "standard output is taken by the table"));
    }
    if let (Extracted::Variables(extraction), true) = (terminal::answer(&request)?, json && !is_printed) {
        write_variables(&extraction, None, Outputs::new(), "-".as_ref())?;
    }
    Ok(Exit::Done)
}
