//! Reading a network, whatever its format.

use std::path::Path;

use super::network::node_table_beside;
use super::recognise::{FileType, Wanted, recognise, refuse_foreign};
use super::text::TextFile;
use super::{Network, NetworkFormat, ReadOptions, csv, geojson, json, stp, text};
use crate::model::Parameter;
use crate::thesis::rdwr::{self, Document, FileKind};
use crate::{Error, Result, files, memory};

/// About what a network takes while it is read, for each byte of its text.
const MEMORY_PER_BYTE: usize = 3;

/// Reads a network, recognising its format from its content. `-` is standard input.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (streets, nodes) = (folder.path().join("streets.csv"), folder.path().join("nodes.csv"));
/// std::fs::write(&streets, "from;to;length\nMill;Quay;12,5\n")?;
/// std::fs::write(&nodes, "id;demand\nMill;\nQuay;3\n")?;
///
/// let mut options = opnet::exchange::ReadOptions::default();
/// options.nodes_file = Some(nodes);
/// let problem = opnet::exchange::read_problem(&streets, &options)?.problem;
/// assert_eq!(problem.names, ["Mill", "Quay"]);
/// assert_eq!(problem.scale.show_length(problem.arcs[0].length).to_string(), "12.5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_problem(path: &Path, options: &ReadOptions) -> Result<Network> {
    parse_problem(path, &files::read(path)?, options)
}

pub(super) fn parse_problem(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Network> {
    let as_format = |format| parse_as(format, path, bytes, options).map_err(|error| error.in_file(path));
    let found = match options.format {
        None if options.legacy.reads.is_some() => FileType::Network(NetworkFormat::Problem),
        Some(format) => refuse_foreign(path, bytes).map(|()| FileType::Network(format))?,
        None => recognise(path, bytes, Wanted::Network { has_node_table: options.nodes_file.is_some() })?,
    };
    let network = match found {
        FileType::Network(format) => as_format(format),
        FileType::Legacy { otherwise: Some(format) } => {
            as_format(NetworkFormat::Problem).or_else(|_| as_format(format))
        }
        _ => as_format(NetworkFormat::Problem),
    };
    Ok(Network { inputs: options.inputs(path), ..network? })
}

fn parse_as(format: NetworkFormat, path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Network> {
    refuse_idle_options(format, path, options)?;
    let stated =
        if format == NetworkFormat::Problem { bytes.into() } else { options.legacy.modern_text(path, bytes)? };
    let bytes = &*stated;
    memory::admit_items(
        "reading the network",
        bytes.len(),
        if format == NetworkFormat::Problem { 0 } else { MEMORY_PER_BYTE },
    )?;
    // The flags have been judged by the network's own file.
    let encoding = options.legacy.encoding.filter(|_| !options.legacy.is_shared);
    let in_utf8 = |bytes: Vec<u8>| {
        if let Some(encoding) = encoding { encoding.decode(&bytes).into_owned().into() } else { bytes }
    };
    match format {
        NetworkFormat::Problem => parse_deck(path, bytes, options),
        NetworkFormat::Json => Ok(Network::new(json::parse(path, &text::decode(bytes))?, format)),
        NetworkFormat::Stp => stp::parse(path, &text::decode(bytes), options),
        NetworkFormat::GeoJson => {
            let nodes = options
                .nodes_file
                .as_deref()
                .map(|path| files::read(path).map(|bytes| (path, in_utf8(bytes))))
                .transpose()?;
            let points = match &nodes {
                None => None,
                Some((path, bytes)) => Some(match recognise(path, bytes, Wanted::Network { has_node_table: false })? {
                    FileType::Network(NetworkFormat::GeoJson | NetworkFormat::Json) => {
                        geojson::Points::Layer(TextFile::new(path, bytes))
                    }
                    _ => geojson::Points::Table(TextFile::new(path, bytes)),
                }),
            };
            geojson::parse(path, &text::decode(bytes), points, options)
        }
        NetworkFormat::Csv => {
            let table =
                options.nodes_file.clone().or_else(|| Some(node_table_beside(path)).filter(|table| table.is_file()));
            let nodes =
                table.as_deref().map(|path| read_table(path).map(|bytes| (path, in_utf8(bytes)))).transpose()?;
            csv::parse(
                &TextFile::new(path, bytes),
                nodes.as_ref().map(|(path, bytes)| TextFile::new(path, bytes)),
                options,
            )
        }
    }
}

fn parse_deck(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Network> {
    let legacy = rdwr::ReadOptions { round_lengths: options.round_lengths, ..options.legacy.clone() };
    let document = Document::parse_in_part(path, bytes, Some(FileKind::Problem), &legacy)?;
    let lacks = |name: &str| document.lacking.iter().any(|lacking| lacking.eq_ignore_ascii_case(name));
    let assumed = Parameter::ALL.into_iter().filter(|parameter| lacks(parameter.name())).collect();
    Ok(Network {
        assumed,
        centre_assumed: lacks("CENT"),
        ..Network::new(document.into_problem()?, NetworkFormat::Problem)
    })
}

/// The bytes of a file that should be a table.
pub(super) fn read_table(path: &Path) -> Result<Vec<u8>> {
    let bytes = files::read(path)?;
    refuse_foreign(path, &bytes).map(|()| bytes)
}

/// An option that a format has no use for is refused, so that nobody takes it for obeyed.
fn refuse_idle_options(format: NetworkFormat, path: &Path, options: &ReadOptions) -> Result<()> {
    if options.nodes_file.is_some() && !matches!(format, NetworkFormat::Csv | NetworkFormat::GeoJson) {
        return Err(Error::invalid("--nodes-file", "only a CSV or GeoJSON network takes one"));
    }
    if options.nodes_file.as_deref().is_some_and(files::is_standard_stream) && files::is_standard_stream(path) {
        return Err(Error::invalid("--nodes-file", "standard input can be read only once"));
    }
    if options.skip_islands && format != NetworkFormat::GeoJson {
        return Err(Error::invalid("--skip-islands", "only the points of a GeoJSON network are snapped"));
    }
    if options.round_lengths.is_some() && format == NetworkFormat::Json {
        return Err(Error::invalid("--round-lengths", "the lengths of a JSON network are exact, and are not rounded"));
    }
    if options.decimal_mark.is_some() && !matches!(format, NetworkFormat::Csv | NetworkFormat::GeoJson) {
        return Err(Error::invalid("--decimal-mark", "only a table may have a decimal comma"));
    }
    if !options.legacy.bindings.is_empty() && options.legacy.reads.is_none() {
        return Err(Error::invalid("--bind", "it names the variables of --reads"));
    }
    Ok(())
}
