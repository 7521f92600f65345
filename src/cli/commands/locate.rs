//! `opnet locate`.

use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Flag, argument, flag, switch};
use crate::cli::{print, shared_flags, terminal};
use crate::message::Setting;
use crate::model::Parameter;
use crate::request::LocateRequest;

const EXAMPLES: &str = "\
Examples:
  opnet locate pmed6.txt
  opnet locate opnet-out/PRFCPME --json
  opnet locate PROBLEM --nmed 6
  opnet locate distances.csv --fixed-cost 500 --require Depot --forbid 3,7
  opnet locate distances.csv --nmed 4 --weights people.csv --unreachable missing
  opnet locate homes.gpkg --nmed 5 --column demand=flats
  opnet locate rl1304.tsp --nmed 300 --distances floor";

const MATRIX: &str = "Distance matrix";

pub(super) fn command() -> Command {
    let flags = vec![
        argument(
            Setting::INPUT,
            "INPUT",
            "A distance matrix, a list of pairs, points, a network, a PRFCPME, or an OR-Library, UflLib or TSPLIB file; \
             - for standard input",
        ),
        flag(Setting::FIXED_COST, "F", "The cost of opening any site, in place of the file's"),
        flag(Setting::SITE_COSTS, "FILE", "A file with each site's cost: numbers in order, or name,cost rows"),
        flag(Setting::WEIGHTS, "FILE", "A file with each client's weight: numbers in order, or name,weight rows"),
        flag(Setting::REQUIRE, "SITES", "Sites that must open, by number or name, with commas between them")
            .aliases(&["required"]),
        flag(Setting::FORBID, "SITES", "Sites that must stay closed").aliases(&["forbidden"]),
        switch(Setting::CAPACITIES, "Obey the capacities of an OR-Library cap file [default: ignore them]"),
        flag(Setting::FROM, "FORMAT", "The input's format [default: recognised from its content]")
            .choices(shared_flags::FORMATS),
        Flag { help: "The most sites that may open", ..shared_flags::of_parameter(Parameter::Nmed) },
        Flag {
            help: "The most that any site serves; each client is then served whole",
            ..shared_flags::of_parameter(Parameter::Capacity)
        },
        flag(
            Setting::UNREACHABLE,
            "CELL",
            "A cell which means that the site cannot serve the client, such as 9999, or `missing` for empty cells, \
             NaN, NA and inf; may be repeated",
        )
        .under(MATRIX),
        flag(Setting::LABELS, "EDGES", "Which edges of the matrix hold names [default: recognised]")
            .under(MATRIX)
            .choices(&[
                ("none", "Every cell is a distance"),
                ("rows", "The first column names the clients"),
                ("columns", "The first row names the sites"),
                ("both", "Both do"),
            ]),
        flag(Setting::DECIMALS, "PLACES", "Round the numbers to this many decimals [default: keep them all]")
            .under(MATRIX),
        flag(
            Setting::DISTANCES,
            "HOW",
            "How to round the distances between points [default: exact, or what a TSPLIB file says]",
        )
        .under(MATRIX)
        .choices(&[
            ("floor", "Down to a whole number"),
            ("round", "To the nearest whole number"),
            ("exact", "To six decimals"),
        ]),
    ];
    let about = "Solve a location problem (p-median, plant location or both) to proven optimality";
    let help = Help { name: "locate", about, examples: EXAMPLES.into(), flags };
    Command::new(help, LocateRequest::default(), show)
}

fn show(request: LocateRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    print::answer(&terminal::answer(&request)?, json).map(|()| Exit::Done)
}
