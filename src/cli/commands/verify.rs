//! `opnet verify`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{argument, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::{CaseStatus, VerifyRequest};
use crate::{Error, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet verify golden                     the thesis's 25 tests
  opnet verify cases --junit results.xml  for a server of continuous integration
  opnet verify cases --bless              store the new results

A case is a folder with a PROBLEM file, or with a settings.toml for `design`, `run` or `extract`, which may hold its \
tolerances. The exit status is 1 if a case differs, and 2 if one cannot be run.";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(Setting::DIR, "DIR", "A case, or a folder with cases at any depth"),
        switch(Setting::BLESS, "Renew the stored files that differ: all of them, or none if a case cannot be run"),
        flag(Setting::JUNIT, "FILE", "Write the results as JUnit's XML too"),
        flag(Setting::THREADS, "T", "How many cases run at once [default: one for each core]"),
        switch(Setting::ALL, "List every difference"),
    ];
    let about = "Run every stored case again, and compare it with what is stored";
    let help = Help { name: "verify", about, examples: EXAMPLES.into(), flags };
    Command::new(help, VerifyRequest::default(), show)
}

fn show(request: VerifyRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let is_xml_printed = request.junit.as_deref().is_some_and(files::is_standard_stream);
    if is_xml_printed && json {
        return Err(Error::invalid(Setting::JSON, "standard output is taken by the XML"));
    }
    let verified = terminal::answer(&request)?;
    if json {
        print::json(&verified)?;
    } else if !is_xml_printed {
        print::coloured(&verified.message(print::has_colour()))?;
    }
    let has_error = verified.cases.iter().any(|case| case.status == CaseStatus::Error);
    Ok(if has_error { Exit::BadInput } else { Exit::done_if(verified.passed) })
}
