//! Reading a network, whatever its format.

use std::collections::BTreeSet;
use std::path::Path;

use super::formats::{json, layers, stp, tables};
use super::options::{ReadOptions, Sites};
use super::parsed::Network;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::plausibility;
use crate::exchange::recognise::{FileType, Wanted, recognise};
use crate::message::{Note, Setting, Value, message};
use crate::model::{Decimal, Parameter, Site, SiteRule};
use crate::support::memory;
use crate::table::fields::Choice;
use crate::table::source::{self, map_file, refuse_foreign, refuse_unread};
use crate::table::text;
use crate::thesis::rdwr::{self, Document, FileKind};
use crate::{Error, Result, files};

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
    parse_problem(path, &source::read(path)?, options)
}

pub(in crate::exchange) fn parse_problem(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Network> {
    let chosen = Choice::all(&options.columns)?;
    let as_format = |format| parse_as(format, path, bytes, options, &chosen).map_err(|error| error.in_file(path));
    let found = match options.format {
        None if options.legacy.reads.is_some() => FileType::Network(NetworkFormat::Problem),
        Some(format) if map_file(bytes).map(NetworkFormat::from) == Some(format) => {
            refuse_unread(path, bytes).map(|()| FileType::Network(format))?
        }
        Some(format) => refuse_foreign(path, bytes).map(|()| FileType::Network(format))?,
        None => {
            recognise(path, bytes, Wanted::Network { has_node_table: options.nodes_files().next().is_some() }, &chosen)?
        }
    };
    let network = match found {
        FileType::Network(format) => as_format(format),
        FileType::Legacy { otherwise: Some(format) } => {
            as_format(NetworkFormat::Problem).or_else(|_| as_format(format))
        }
        _ => as_format(NetworkFormat::Problem),
    }?;
    let network = complete(network, options, &chosen).map_err(|error| error.in_file(path))?;
    let inputs = [options.inputs(path), network.inputs.clone()].concat();
    Ok(Network { inputs, origin: Some((path.to_owned(), options.clone()).into()), ..network })
}

/// The last step of any reader.
pub(in crate::exchange) fn complete(mut network: Network, options: &ReadOptions, chosen: &[Choice]) -> Result<Network> {
    Choice::confirm(chosen)?;
    let doubts = plausibility::of_network(&network.problem, network.sifting, network.format == NetworkFormat::Csv);
    network.add_notes(doubts);
    if options.sites == Sites::Listed {
        forbid_unlisted_sites(&mut network)?;
        network.has_only_listed_sites = true;
    }
    let in_force: BTreeSet<String> = network.problem.trench_prices.iter().flatten().map(Decimal::to_string).collect();
    for idle in options.map.trench_by.iter().filter(|it| !in_force.contains(&it.price.to_string())) {
        let given = Setting::TRENCH_BY.with(Value::Name(idle.to_string()));
        network.add_notes([Note::warning(message!["no street gets its price from ", given])]);
    }
    network.go_on_from_earlier(options).map(|()| network)
}

fn parse_as(
    format: NetworkFormat,
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    refuse_idle_options(format, path, options)?;
    if format == NetworkFormat::Problem {
        return parse_deck(path, bytes, options);
    }
    let is_map_file = map_file(bytes).is_some();
    let stated = options.legacy.modern_text(path, if is_map_file { &[] } else { bytes })?;
    let bytes = if is_map_file { bytes } else { &stated };
    memory::admit_items("reading the network", bytes.len(), MEMORY_PER_BYTE)?;
    match format {
        NetworkFormat::Json => Ok(Network::new(json::parse(path, &text::decode(bytes))?, format)),
        NetworkFormat::Stp => stp::parse(path, &text::decode(bytes), options),
        NetworkFormat::Csv => tables::parse(path, bytes, options, chosen),
        _ => layers::parse(format, path, bytes, options, chosen),
    }
}

fn forbid_unlisted_sites(Network { problem, listed_sites, .. }: &mut Network) -> Result<()> {
    let mut is_listed = vec![false; problem.node_count()];
    let with_own_terms =
        problem.sites.iter().filter(|(_, site)| site.rule != SiteRule::Forbidden).map(|(node, _)| node);
    listed_sites.iter().chain(with_own_terms).for_each(|node| is_listed[node.index()] = true);
    if !is_listed.contains(&true) {
        return Err(Error::invalid(
            Setting::SITES.word("listed"),
            "no point is marked as a site, and none has a site cost",
        ));
    }
    let others = problem.nodes().filter(|node| !is_listed[node.index()]);
    problem.sites.extend(others.map(|node| (node, Site { rule: SiteRule::Forbidden, ..Site::default() })));
    Ok(())
}

fn parse_deck(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Network> {
    let legacy = rdwr::ReadOptions { round_lengths: options.round_lengths, ..options.legacy.clone() };
    let document = Document::parse_in_part(path, bytes, Some(FileKind::Problem), &legacy)?;
    let lacks = |name: &str| document.lacking.iter().any(|lacking| lacking.eq_ignore_ascii_case(name));
    let assumed = Parameter::of_thesis().filter(|parameter| lacks(parameter.key())).collect();
    Ok(Network {
        assumed,
        centre_assumed: lacks("CENT"),
        ..Network::new(document.into_problem()?, NetworkFormat::Problem)
    })
}

/// An option that a format has no use for is refused, so that nobody takes it for obeyed.
fn refuse_idle_options(format: NetworkFormat, path: &Path, options: &ReadOptions) -> Result<()> {
    let is_plain = matches!(format, NetworkFormat::Problem | NetworkFormat::Json | NetworkFormat::Stp);
    if is_plain && options.nodes_files().next().is_some() {
        return Err(Error::invalid(Setting::NODES_FILE, "only a CSV network or a map takes one"));
    }
    if options.nodes_files().chain([path]).filter(|path| files::is_standard_stream(path)).count() > 1 {
        return Err(Error::invalid(Setting::NODES_FILE, "standard input can be read only once"));
    }
    if is_plain && !options.map.trench_by.is_empty() {
        return Err(Error::invalid(Setting::TRENCH_BY, "only the streets of a table or a map have attributes"));
    }
    if is_plain {
        options.refuse_those_of_maps()?;
    }
    if options.round_lengths.is_some() && format == NetworkFormat::Json {
        return Err(Error::invalid(
            Setting::ROUND_LENGTHS,
            "the lengths of a JSON network are exact, and are not rounded",
        ));
    }
    if options.decimal_mark.is_some() && is_plain {
        return Err(Error::invalid(Setting::DECIMAL_MARK, "only a table may have a decimal comma"));
    }
    if !options.legacy.bindings.is_empty() && options.legacy.reads.is_none() {
        return Err(Error::invalid(Setting::BIND, message!["it names the variables of ", Setting::READS]));
    }
    Ok(())
}
