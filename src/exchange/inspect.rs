//! Saying what a file is, where that may be a network in a modern format.

use std::path::Path;

use super::formats::NetworkFormat;
use super::network::options::ReadOptions;
use super::network::read::parse_problem;
use super::recognise::{FileType, Wanted, only_looks_like, recognise};
use crate::Result;
use crate::port::inspect::{InspectOptions, Inspection, inspect_with};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::Document;

/// Says what a file is. One that is damaged still has findings, and an [`Inspection::error`] beside them.
///
/// ```
/// let found = opnet::exchange::inspect("legacy-data/networks/network-4.problem".as_ref(), &Default::default())?;
/// assert!(found.error.is_none() && found.to_string().contains("NNOS 5"));
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn inspect(path: &Path, options: &InspectOptions) -> Result<Inspection> {
    inspect_with(path, options, |found, path, bytes, legacy| {
        match recognise(path, bytes, Wanted::Data, &[])? {
            FileType::LegacyJson => {
                found.format = NetworkFormat::Json.name();
                found.add_document(&Document::parse(path, bytes, options.kind, legacy)?);
            }
            FileType::Network(format) if legacy.reads.is_none() => {
                let network =
                    parse_problem(path, bytes, &ReadOptions { legacy: legacy.clone(), ..ReadOptions::default() });
                if network.is_err() && only_looks_like(format, path, bytes) {
                    return Ok(false);
                }
                found.format = format.name();
                let network = network?;
                found.add_document(&Document::from_problem(&network.problem));
                (found.file, found.notes) = (None, network.notes);
            }
            _ => return Ok(false),
        }
        Ok(true)
    })
}
