//! `opnet diff`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{argument, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::DiffRequest;

const EXAMPLES: &str = "\
Examples:
  opnet diff golden/table-4.10/test-5 opnet-out
  opnet diff old/PRSOLUT new/PRSOLUT --all

Only values count: TIME, the layout and the medium do not. A file that is in one folder alone is a difference. \
The exit status is 1 if there is any difference.";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(Setting::A, "A", "A file or a folder, or - for standard input"),
        argument(Setting::B, "B", "What to compare it with"),
        flag(Setting::MAX, "N", "List at most this many differences for each file; all are counted [default: 20]"),
        switch(Setting::ALL, "List every difference"),
    ];
    let about = "Compare two of the eight files, or two folders of them, field by field";
    let help = Help { name: "diff", about, examples: EXAMPLES.into(), flags };
    Command::new(help, DiffRequest::default(), show)
}

fn show(request: DiffRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let compared = terminal::answer(&request)?;
    print::answer(&compared, json).map(|()| Exit::done_if(compared.same))
}
