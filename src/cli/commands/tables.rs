//! `opnet tables`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing, Style};
use crate::cli::flag::{Role, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::TablesRequest;
use crate::request::job::excludes;

const EXAMPLES: &str = "\
Examples:
  opnet tables
  opnet tables 4.10 4.11 --optimum
  opnet tables --out golden
  opnet tables --format markdown > tables.md
  opnet tables 4.2 --data cities.csv

The exit status is 1 if a computed value differs from the print for no known reason.";

pub(super) fn command() -> Command {
    let flags = vec![
        flag(
            Setting::IDS,
            "ID",
            "The tables, from 4.1 to 4.11 [default: those that can be computed, and a line for each of the others]",
        )
        .role(Role::Argument { is_required: false }),
        switch(Setting::ALL, "Show all eleven in full, with the printed values of those that cannot be computed"),
        flag(
            Setting::OUT,
            "DIR",
            "Write every row's eight files, with TIME 0, as DIR/table-ID/test-N: the golden outputs",
        )
        .short('o'),
        flag(
            Setting::DATA,
            "FILE",
            "The input that the thesis does not give: a distance matrix for 4.1-4.4, a network for 4.5-4.7",
        ),
        switch(Setting::OPTIMUM, "Add a column with each row's optimal cost, from `opnet design`"),
        flag(Setting::FORMAT, "FORMAT", "How to show the tables: text, markdown, csv or json [default: text]"),
        switch(Setting::JSON, "The same as --format json"),
    ];
    let about = "Recompute the thesis's tables beside the printed values";
    let help = Help { name: "tables", about, examples: EXAMPLES.into(), flags };
    Command::new(help, TablesRequest::default(), show)
}

fn show(request: TablesRequest, Printing { json, style, .. }: Printing) -> Result<Exit> {
    excludes((Setting::JSON, json), (Setting::FORMAT, style.is_some()))?;
    let answer = terminal::answer(&request)?;
    match style.unwrap_or(if json { Style::Json } else { Style::Text }) {
        Style::Text => print::text(&answer.tables.text())?,
        Style::Markdown => print::text(&answer.tables.markdown())?,
        Style::Csv => print::text(&answer.tables.csv()?)?,
        Style::Json => print::json(&answer)?,
    }
    Ok(Exit::done_if(answer.tables.unexpected_differences == 0))
}
