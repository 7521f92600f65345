//! `opnet completions`.

use clap::{Arg, ArgMatches, value_parser};
use clap_complete::Shell;

use crate::cli::command::Exit;
use crate::{Result, files};

pub(super) const NAME: &str = "completions";

const EXAMPLES: &str = "Examples:
  opnet completions bash > ~/.local/share/bash-completion/completions/opnet
  opnet completions zsh > ~/.zfunc/_opnet
  opnet completions fish > ~/.config/fish/completions/opnet.fish";

pub(super) fn parser() -> clap::Command {
    let shell = Arg::new("SHELL").help("The shell").required(true).ignore_case(true).value_parser(value_parser!(Shell));
    let about = "Print a script that completes commands and flags in your shell";
    clap::Command::new(NAME).about(about).after_help(EXAMPLES).arg(shell)
}

pub(super) fn run(matches: &ArgMatches, program: &mut clap::Command) -> Result<Exit> {
    // Into memory first, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    matches.get_one::<Shell>("SHELL").inspect(|&&shell| clap_complete::generate(shell, program, "opnet", &mut script));
    files::write_standard_output(&script).map(|()| Exit::Done)
}
