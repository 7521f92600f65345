//! `opnet sweep`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Flag, flag, switch};
use crate::cli::{print, shared_flags, terminal};
use crate::message::Setting;
use crate::model::Parameter;
use crate::request::SweepRequest;
use crate::request::networks::sweep::chart_needs_a_file;
use crate::{Result, files};

const EXAMPLES: &str = "Examples:
  opnet sweep city.problem --nmed 1..30 --cstins 0,1000 -o table.csv --plot chart.svg
  opnet sweep city.problem --nmed 0..10 --method both --json
  opnet sweep streets.csv --nodes-file nodes.csv --locvar 0.5..2:0.25 --cent Exchange,Market
  opnet sweep town.osm.pbf --trench 45 --revenue 500..3000:250 --plot bid.svg

VALUES is a list of numbers and ranges: 0,1000 or 1..30 (both ends included) or 0..100:25 (with a step).
Every combination is solved. --time-limit and --gap hold for each run; --threads is how many run at once.";

pub(super) fn command() -> Command {
    let mut flags = vec![
        flag(Setting::METHOD, "METHOD", "How to solve each case [default: design]").choices(&[
            ("design", "The best design, as `opnet design`"),
            ("run", "The 1991 method, as `opnet run`"),
            ("both", "A row for each"),
        ]),
        flag(Setting::OUT, "FILE", "Write the table to FILE.csv or FILE.json [default: standard output]")
            .short('o')
            .aliases(&["output"]),
        switch(Setting::JSON, "Print the table as one JSON object"),
        flag(
            Setting::PLOT,
            "FILE",
            "Draw cost, or a bid's profit and coverage, against the parameter with the most values, as SVG",
        )
        .aliases(&["chart"]),
        flag(
            Setting::CENT,
            "NODES",
            "The central node: names, numbers, ranges of numbers, `auto`, or one position as LON,LAT",
        )
        .under(shared_flags::PARAMETERS),
        switch(Setting::TOGETHER, "Give every run all of those centres, instead of trying each alone")
            .under(shared_flags::PARAMETERS),
    ];
    flags.extend(Parameter::ALL.map(|parameter| Flag { value: "VALUES", ..shared_flags::of_parameter(parameter) }));
    let about = "Solve a network for many parameter values, in one table and a chart";
    let help = Help { name: "sweep", about, examples: EXAMPLES.into(), flags };
    Command::new(help, SweepRequest::default(), show)
}

fn show(mut request: SweepRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    request.out.take_if(|out| files::is_standard_stream(out));
    let is_printed = json || request.out.is_none();
    if is_printed && request.plot.as_deref().is_some_and(files::is_standard_stream) {
        return Err(chart_needs_a_file());
    }
    let swept = terminal::answer(&request)?;
    if is_printed {
        print::text(if json { &swept.json } else { &swept.csv })?;
    }
    Ok(Exit::Done)
}
