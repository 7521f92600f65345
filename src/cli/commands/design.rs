//! `opnet design`.

use super::solved;
use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{flag, switch};
use crate::cli::terminal;
use crate::message::Setting;
use crate::request::DesignRequest;

const EXAMPLES: &str = "\
Examples:
  opnet design town.osm.pbf --nmed 10 --locfix 30 --locvar 0.5 --intfix 20 --cstins 8000 --out plan --plot plan.html
  opnet design streets.shp --nodes-file homes.gpkg:flats --column demand=units --cent 26.95,60.53
  opnet design PROBLEM                                    the best design, with its proof
  opnet design PROBLEM --nmed 5 --out best                other parameters; writes design.json and PRSOLUT
  opnet design streets.csv --nodes-file homes.csv --plot town.svg
  opnet design --settings plan/settings.toml --nmed 12    an earlier run again, with one change
  opnet design --settings plan/settings.toml --trench 46 --start plan   go on from that design
  opnet design city.stp --time-limit 10 --gap 1% --json   stop early, with a valid bound";

pub(super) fn command() -> Command {
    let flags = vec![flag(Setting::OUT, "DIR", "Write the design into this folder, as design.json and PRSOLUT, for a map with its customers, bill and GeoPackage, \
             and with the settings.toml that repeats the run [default: write nothing]").short('o'),
        flag(Setting::START, "DESIGN", "Begin from this saved design, mended if need be; the result is no dearer than it is"),
        switch(Setting::KML, "Also write design.kml into that folder, for Google Earth"),
    ];
    let about = "Find the best two-level design, with a lower bound that proves it";
    let help = Help { name: "design", about, examples: EXAMPLES.into(), flags };
    Command::new(help, DesignRequest::default(), show)
}

fn show(request: DesignRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    solved::show(&request.plot, json, || terminal::answer(&request), "")
}
