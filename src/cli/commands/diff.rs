//! `opnet diff`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{argument, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::DiffRequest;

const EXAMPLES: &str = "\
Examples:
  opnet diff golden/table-4.10/test-5 opnet-out            two runs of the 1991 method
  opnet diff old.lst new.lst --rtol 1e-6 --ignore 'CPU'    two listings, but for rounding and timings
  opnet diff expected results --last-digit 1               two trees of text, JSON and CSV
  opnet diff plan-a plan-b                                 two designs
  opnet diff a.deck b.deck --reads old.f                   two decks, by what a program reads

Only values count: the medium, blanks, the spelling of a number and the TIME of the eight files do not. \
Integers must be equal. The exit status is 1 if there is any difference.";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(Setting::A, "A", "A file or a folder, or - for standard input"),
        argument(Setting::B, "B", "What to compare it with"),
        switch(Setting::ALL, "List every difference"),
    ];
    let about = "Compare two files or trees field by field: listings, JSON, CSV, decks, designs, the eight files";
    let help = Help { name: "diff", about, examples: EXAMPLES.into(), flags };
    Command::new(help, DiffRequest::default(), show)
}

fn show(request: DiffRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let compared = terminal::answer(&request)?;
    let printed = if json { print::json(&compared) } else { print::coloured(&compared.message(print::has_colour())) };
    printed.map(|()| Exit::done_if(compared.same))
}
