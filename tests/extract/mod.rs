//! Porting any data set: old programs, containers, and the commands `extract` and `rebuild`.

mod binary;
mod command;
mod containers;
mod decks;
mod differential;
mod hercules;
mod listings;
mod networks;
mod programs;
mod random_computations;
mod random_programs;
mod rebuild;
mod refusals;
mod rows;
mod sourceless;
mod statements;

use opnet::exchange::extract;
use opnet::fortran::{Program, ProgramOptions};
use opnet::rdwr::ReadOptions;
use serde_json::Value;

/// The JSON of what some statements read, or the message that stops them.
fn outcome(source: &str, data: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Value, String> {
    outcome_of(Program::parse("old.f".as_ref(), source), data, options)
}

fn outcome_with(source: &str, data: impl AsRef<[u8]>, options: &ProgramOptions) -> Result<Value, String> {
    outcome_of(Program::parse_with("old.f".as_ref(), source, options), data, &ReadOptions::default())
}

fn outcome_of(program: opnet::Result<Program>, data: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Value, String> {
    let desk = crate::common::Desk::new();
    desk.write("deck", data);
    let extraction = program.and_then(|program| extract(&desk.path("deck"), &program, options));
    let mut json = Vec::new();
    extraction.map_err(|error| error.to_string())?.write_json(&mut json).unwrap();
    Ok(serde_json::from_slice(&json).unwrap())
}

/// Records between gfortran's little-endian markers.
fn unformatted(records: &[Vec<u8>]) -> Vec<u8> {
    let marked = |record: &Vec<u8>| {
        [&(record.len() as u32).to_le_bytes()[..], record, &(record.len() as u32).to_le_bytes()].concat()
    };
    records.iter().flat_map(marked).collect()
}
