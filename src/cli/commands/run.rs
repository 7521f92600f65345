//! `opnet run`.

use super::solved;
use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{flag, switch};
use crate::cli::terminal;
use crate::message::Setting;
use crate::request::RunRequest;

const EXAMPLES: &str = "\
Examples:
  opnet run legacy-data/networks/network-6.problem --nmed 6
  opnet run PROBLEM --out results --zero-time --json
  opnet run streets.csv --nodes-file nodes.csv --cent auto --plot design.svg
  opnet run PROBLEM --exact-location

It takes at most 10,000 nodes, because its files grow with the square of that number. `opnet design` \
finds cheaper designs, with a bound, and has no such limit.";

pub(super) fn command() -> Command {
    let flags = vec![
        flag(Setting::OUT, "DIR", "The folder for the eight files [default: opnet-out]").short('o'),
        switch(Setting::EXACT_LOCATION, "Place the concentrators with `opnet locate` in place of the 1991 heuristics"),
    ];
    let about = "Design a network by the 1991 method, and write its eight files";
    let help = Help { name: "run", about, examples: EXAMPLES.into(), flags };
    let mut request = RunRequest::default();
    request.out = Some(solved::FOLDER_OF_A_RUN.into());
    Command::new(help, request, show)
}

fn show(request: RunRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let last_line = request.out.as_ref().map(|out| format!("The files are in {}\n", out.display()));
    solved::show(&request.plot, json, || terminal::answer(&request), &last_line.unwrap_or_default())
}
