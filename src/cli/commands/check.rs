//! `opnet check`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{argument, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::CheckRequest;

const EXAMPLES: &str = "\
Examples:
  opnet check PROBLEM opnet-out/PRSOLUT
  opnet check opnet-out/PROBLEM opnet-out
  opnet check streets.csv design.json --nodes-file nodes.csv --nmed 6
  opnet check town.osm.pbf plan --reprice --trench 60

A parameter that neither a flag nor the network gives is taken from the design, \
and how the network was read from the settings.toml beside it. The exit status is 1 if the design is not valid.";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(
            Setting::SOLUTION,
            "SOLUTION",
            "The design: a PRSOLUT, JSON, CSV, GeoJSON or GeoPackage file, a folder that holds one, or - for standard input",
        ),
        switch(Setting::REPRICE, "Price the design by the parameters given here, beside what it cost when it was made"),
    ];
    let about = "Verify a design against its network, and recompute its cost";
    let help = Help { name: "check", about, examples: EXAMPLES.into(), flags };
    Command::new(help, CheckRequest::default(), show)
}

fn show(request: CheckRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let judged = terminal::answer(&request)?;
    print::answer(&judged, json).map(|()| Exit::done_if(judged.is_valid()))
}
