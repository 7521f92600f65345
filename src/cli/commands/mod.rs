//! The commands, one file each: its help, its defaults, and how its answer is printed.

mod check;
mod completions;
mod convert;
mod design;
mod diff;
mod extract;
mod generate;
mod inspect;
mod locate;
mod modules;
mod plot;
mod rebuild;
mod run;
mod solved;
mod sweep;
mod tables;
mod verify;

use std::ffi::OsString;

use super::command::{Command, Exit};
use crate::Result;

fn all() -> Vec<Command> {
    let first = [
        design::command,
        run::command,
        locate::command,
        check::command,
        tables::command,
        diff::command,
        verify::command,
        generate::command,
    ];
    let last = [convert::command, inspect::command, extract::command, rebuild::command, sweep::command, plot::command];
    first.map(|make| make()).into_iter().chain(modules::commands()).chain(last.map(|make| make())).collect()
}

pub(super) fn run(line: Vec<OsString>) -> Result<Exit> {
    let (commands, is_named) = (all(), |name: &str| line.iter().any(|word| word == name));
    let parser = |command: &Command| match is_named(command.help.name) || is_named(completions::NAME) {
        true => command.parser(),
        false => command.outline(),
    };
    let mut program = clap::Command::new("opnet")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Designs two-level networks: a centre feeds concentrators, which feed the demand points")
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands.iter().map(parser))
        .subcommand(completions::parser());
    let matches = program.try_get_matches_from_mut(&line).unwrap_or_else(|usage| usage.exit());
    let (name, matches) = matches.subcommand().unwrap_or(("", &matches));
    match commands.iter().find(|command| command.help.name == name) {
        Some(command) => command.run(matches),
        None => completions::run(matches, &mut program),
    }
}
