//! `opnet generate`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Role, flag, switch};
use crate::cli::{print, shared_flags, terminal};
use crate::exchange::NetworkFormat;
use crate::message::Setting;
use crate::request::GenerateRequest;
use crate::{Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet generate --nodes 60 --arcs 240 --demands 10 -o PROBLEM     (the thesis's network 6)
  opnet generate --nodes 2000 --arcs 5000 --demands 700 --nmed 300 --seed 7 | opnet run -
  opnet generate --kind streets --nodes 10000 --demands 500 -o town.csv

The thesis's kind has NMED = demands, LOCFIX 1, LOCVAR 20, INTFIX 1, INTVAR 10 and CSTINS 0 unless they are \
given; streets have NMED = demands / 20, LOCFIX 10, LOCVAR 5, INTFIX 10, INTVAR 1 and CSTINS 50000. CENT is \
the best centre for the thesis's kind up to 10,000 nodes, and otherwise the node in the middle of the demands.";

pub(super) fn command() -> Command {
    let flags = vec![
        flag(Setting::KIND, "KIND", "The family of networks [default: thesis]").choices(&[
            ("thesis", "Arcs between random points, exactly as in section 4.3 of the thesis"),
            ("streets", "A town: a bent grid of streets in metres, with gaps, and demand that gathers in districts"),
        ]),
        flag(Setting::NODES, "N", "NNOS, the number of nodes").role(Role::Required),
        flag(Setting::ARCS, "M", "NARCS, the number of arcs [default for streets: 1.4 for each node]"),
        flag(Setting::DEMANDS, "K", "NOSDEM, the number of nodes with a demand, of 1 each").role(Role::Required),
        flag(Setting::SEED, "S", "The start of the random numbers [default: 0, as in the thesis's networks]"),
        flag(Setting::OUTPUT, "FILE", "The file to write; a name in .csv or .json keeps the coordinates [default: -]")
            .short('o')
            .aliases(&["out"]),
        flag(Setting::TO, "FORMAT", "The format to write [default: from the file's name, else problem]")
            .choices(shared_flags::FORMATS),
        switch(
            Setting::JSON,
            "With -o, print what was generated as one JSON object; without it, print the network as JSON",
        ),
    ];
    let about = "Make a random network: the thesis's kind, or a street-like one";
    let help = Help { name: "generate", about, examples: EXAMPLES.into(), flags };
    Command::new(help, GenerateRequest::default(), show)
}

fn show(mut request: GenerateRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let prints_network = files::is_standard_stream(request.output.get_or_insert("-".into()));
    if json && prints_network {
        request.to = Some(NetworkFormat::Json);
    }
    let generated = terminal::answer(&request)?;
    if json && !prints_network {
        print::json(&generated)?;
    }
    Ok(Exit::Done)
}
