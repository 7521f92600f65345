//! `opnet inspect`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{argument, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::InspectRequest;

const EXAMPLES: &str = "\
Examples:
  opnet inspect tape.bin                        what it is, and its first records under a ruler
  opnet inspect deck --layout cards.toml        whether a layout file reads it
  opnet inspect deck --start 40 --show 5        records 40 to 44
  opnet inspect tape.aws --data-set 2           a tape's data sets, and the records of the second
  opnet inspect tape.bin --json";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(Setting::INPUT, "FILE", "Any file that opnet reads, or - for standard input"),
        flag(Setting::KIND, "FILE", "Which of the eight files it is [default: recognised from its content and name]"),
        flag(Setting::START, "RECORD", "The first record to show [default: 1, or just before a fault]"),
        flag(Setting::SHOW, "COUNT", "How many records to show [default: 12]"),
        switch(Setting::JSON, "Print the findings as one JSON object"),
    ];
    let about = "Say what a file is, and show its records under a column ruler";
    let help = Help { name: "inspect", about, examples: EXAMPLES.into(), flags };
    Command::new(help, InspectRequest::default(), show)
}

fn show(request: InspectRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let found = terminal::answer(&request)?;
    print::answer(&found, json)?;
    found.error.map_or(Ok(Exit::Done), Err)
}
