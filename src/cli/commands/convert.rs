//! `opnet convert`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Flag, argument, flag, switch};
use crate::cli::{print, terminal};
use crate::exchange::Converted;
use crate::message::Setting;
use crate::request::ConvertRequest;
use crate::{Error, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet convert tape.bin PROBLEM                     any medium to plain text
  opnet convert deck PROBLEM --layout cards.toml     read another program's FORMATs
  opnet convert PROBLEM tape.bin --to ebcdic         80-column card images
  opnet convert PROBLEM deck --to-layout cards.toml --to-encoding ebcdic-037 --to-records fb:80
  opnet convert deck PROBLEM --reads old.f           read by the old program's statements
  opnet convert cards.txt cards.bin --to ebcdic      any other deck, record by record
  opnet convert opnet-out run.aws                    a labelled tape of the eight files
  opnet convert opnet-out wide --to-layout wide      a whole folder
  opnet convert PRSOLUT solution.json                any of the eight files as JSON, and back
  opnet convert PROBLEM streets.csv                  also writes streets.nodes.csv
  opnet convert PROBLEM model.mps --nmed 5           the exact model, for any MIP solver";

const OUTPUT: [Flag; 3] = [
    flag(Setting::TO, "FORMAT", "The format to write [default: by the output's extension, or else problem]").choices(
        &[
            ("problem", "One of the eight files, in the layout and on the medium of the --to-… options"),
            ("wide", "The same, with --to-layout wide"),
            ("free", "The same, with --to-layout free"),
            ("ebcdic", "The same, with --to-encoding ebcdic-037"),
            ("unformatted", "The same, with --to-records unformatted"),
            ("aws", "The same, or a folder of them, on an AWS tape with standard labels"),
            ("json", "One of the eight files, or a whole network, with nothing left out"),
            ("csv", "An arc list, with its node table beside it as NAME.nodes.csv"),
            ("geojson", "A map, for a network with coordinates"),
            ("stp", "The network's Steiner tree problem"),
            ("mps", "The exact model that `opnet design` solves"),
            ("deck", "The input's records as they are, whatever they hold, on the medium of the --to-… options"),
        ],
    ),
    flag(Setting::TO_LAYOUT, "NAME|FILE", "The FORMATs to write: default (8I10), wide (4I20), free, or a layout file"),
    switch(Setting::KEEP_TITLES, "Write the input's title cards even if the layout has none"),
];

pub(super) fn command() -> Command {
    let mut flags = vec![
        argument(
            Setting::INPUT,
            "INPUT",
            "A network, one of the eight files or a folder of them, any other deck, or -",
        ),
        argument(Setting::OUTPUT, "OUTPUT", "The file or folder to write, or - for standard output"),
        flag(
            Setting::KIND,
            "FILE",
            "Which of the eight files the input is [default: recognised from its content and name]",
        ),
        switch(Setting::JSON, "Print what was written as one JSON object"),
    ];
    flags.extend(OUTPUT.map(|flag| flag.under("Output")));
    let about = "Port a file or a folder between layouts, media and modern formats";
    let help = Help { name: "convert", about, examples: EXAMPLES.into(), flags };
    Command::new(help, ConvertRequest::default(), show)
}

fn show(request: ConvertRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    if json && request.output.as_deref().is_some_and(files::is_standard_stream) {
        return Err(Error::invalid(Setting::JSON, "standard output is taken by the converted file"));
    }
    let converted = terminal::answer(&request)?;
    if json {
        let entry = |Converted { kind, is_deck, from, to }: &Converted| serde_json::json!({ "file": if *is_deck { "deck" } else { kind.name() }, "from": from.to_string_lossy(), "to": to.to_string_lossy() });
        print::json(&serde_json::json!({ "converted": converted.iter().map(entry).collect::<Vec<_>>() }))?;
    }
    Ok(Exit::Done)
}
