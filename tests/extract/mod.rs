//! Porting any data set: READ statements, containers, and the command `extract`.

mod command;
mod containers;
mod differential;
mod hercules;
mod networks;
mod random_programs;
mod refusals;
mod statements;

use opnet::exchange::extract;
use opnet::fortran::Program;
use opnet::rdwr::ReadOptions;
use serde_json::Value;

/// The JSON of what some statements read, or the message that stops them.
fn outcome(source: &str, data: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Value, String> {
    let desk = crate::common::Desk::new();
    desk.write("deck", data);
    let extraction =
        Program::parse("old.f".as_ref(), source).and_then(|program| extract(&desk.path("deck"), &program, options));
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
