//! The eight commands that run one module or entry point, from files to files.

use super::solved::FOLDER_OF_A_RUN;
use crate::Result;
use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::flag;
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::{Module, ModuleRequest};
use crate::support::keyword::Keyword;

pub(super) fn commands() -> impl Iterator<Item = Command> {
    Module::ALL.iter().copied().map(command)
}

fn command(module: Module) -> Command {
    let (about, example) = match module {
        Module::Mgrphs => {
            ("One module: PROBLEM to PRGRAPH and PRGRPHC (arc lengths and shortest distances)", "--nmed 6 --zero-time")
        }
        Module::Lelrs => ("One module: PRGRPHC to PRFCPME and PRSFCPM (crfcpm, then rsfcpm)", "--step-rule 2.20"),
        Module::Opsnet => (
            "One module: PRGRAPH, PRGRPHC and PRSFCPM to PRFCFLW, PRSFCFL and PRSOLUT (crfcfl, svfcfl, svreal)",
            "--json",
        ),
        Module::Crfcpm => ("One entry point: PRGRPHC to PRFCPME (the location problem)", "--layout wide"),
        Module::Rsfcpm => ("One entry point: PRFCPME to PRSFCPM (the medians)", "--max-it 600 --json"),
        Module::Crfcfl => {
            ("One entry point: PRGRPHC and PRSFCPM to PRFCFLW (the sub-networks' flow problems)", "--zero-time")
        }
        Module::Svfcfl => ("One entry point: PRFCFLW to PRSFCFL (the trees on the complete graph)", "--json"),
        Module::Svreal => ("One entry point: PRGRAPH and PRSFCFL to PRSOLUT (the trees on the streets)", "--json"),
    };
    let flags = vec![
        flag(Setting::DIR, "DIR", "The folder or the tape that holds the files [default: opnet-out]"),
        flag(Setting::OUT, "DIR", "The folder to write in [default: that of --dir]").short('o'),
    ];
    let name = module.name();
    let examples = format!("Examples:\n  opnet {name} --dir work\n  opnet {name} --dir work {example}");
    let mut request = ModuleRequest::default();
    (request.module, request.dir) = (Some(module), Some(FOLDER_OF_A_RUN.into()));
    Command::new(Help { name, about, examples, flags }, request, show)
}

fn show(request: ModuleRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    print::answer(&terminal::answer(&request)?, json).map(|()| Exit::Done)
}
