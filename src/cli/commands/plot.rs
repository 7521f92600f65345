//! `opnet plot`.

use std::io::IsTerminal;

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Role, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::PlotRequest;
use crate::{Error, Result, files};

const EXAMPLES: &str = "Examples:
  opnet plot opnet-out -o design.svg                               what `run` left in its folder
  opnet plot town.geojson -o town.svg                              the network alone
  opnet plot streets.csv --nodes-file nodes.csv best -o best.svg   the design in a folder
  opnet plot city.problem 1991 best -o report.html                 two designs side by side

A design is priced with the parameters that it was made with, unless flags override them: those in design.json,
or in the PROBLEM beside a PRSOLUT. Its bound is shown as unverified unless it was proved for this very problem.";

pub(super) fn command() -> Command {
    let flags = vec![
        flag(
            Setting::DESIGNS,
            "DESIGN",
            "Designs to draw: JSON, CSV, GeoJSON, GeoPackage or PRSOLUT files, or folders that `run` or `design` wrote",
        )
        .role(Role::Argument { is_required: false }),
        flag(Setting::OUT, "FILE", "Write FILE.svg or FILE.html; may be repeated [default: standard output]")
            .short('o')
            .aliases(&["output", "plot"]),
        flag(Setting::TO, "KIND", "What to write, whatever the file is called [default: by its extension, else svg]")
            .choices(&[
                ("svg", "A picture with a legend"),
                ("html", "A self-contained report to pan, zoom and hover over"),
            ]),
        switch(Setting::JSON, "Print what was drawn as one JSON object"),
    ];
    let about = "Draw a network and its designs, as an SVG picture or an HTML report";
    let help = Help { name: "plot", about, examples: EXAMPLES.into(), flags };
    Command::new(help, PlotRequest::default(), show)
}

fn show(mut request: PlotRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    if request.out.is_empty() {
        if json || std::io::stdout().is_terminal() {
            return Err(Error::invalid(Setting::OUT, "name the picture: -o FILE.svg or -o FILE.html"));
        }
        request.out.push("-".into());
    }
    if json && request.out.iter().any(|path| files::is_standard_stream(path)) {
        return Err(Error::invalid(Setting::OUT, "standard output is taken by --json"));
    }
    let plotted = terminal::answer(&request)?;
    if json {
        print::json(&plotted)?;
    }
    Ok(Exit::Done)
}
