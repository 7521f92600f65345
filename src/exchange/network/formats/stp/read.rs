//! From a Steiner tree problem to a network.

use std::path::Path;

use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::draft::Draft;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::model::{Decimal, Node, Point, Problem};
use crate::support::wording::quoted;
use crate::table::text;
use crate::{Error, InputError, Place, Result};

/// Terminals get a demand of 1, and their prizes as revenues. CENT is the root, or else the first terminal.
pub(in crate::exchange) fn parse(path: &Path, text: &str, options: &ReadOptions) -> Result<Network> {
    let mut reader = Reader::default();
    let mut section: Option<String> = None;
    let mut last_line = 1;
    for (number, line) in text::lines(text) {
        last_line = number;
        let mut words = line.split('#').next().unwrap_or(line).split_whitespace();
        let Some(keyword) = words.next().map(str::to_lowercase) else { continue };
        let outcome = match (section.as_deref(), keyword.as_str()) {
            (None, "eof") => break,
            (None, "section") => {
                section = Some(reader.open(&words.collect::<Vec<_>>().join(" ")));
                Ok(())
            }
            (None, "e" | "t") => Err("this line is outside any SECTION".to_owned()),
            (None, _) => Ok(()),
            (Some(name), "end") => {
                let outcome = reader.close(name);
                section = None;
                outcome
            }
            (Some(name), _) => reader.entry(name, &keyword, &mut words),
        };
        outcome.map_err(|cause| InputError::new(path, cause).at(Place::Line(number)).field(keyword.to_uppercase()))?;
    }
    let lacking = match section {
        Some(name) => format!("the file ends inside SECTION {name}"),
        None if reader.draft.demands.is_empty() => "there is no SECTION Graph with nodes".to_owned(),
        None if reader.stated_terminals.is_none() => "there is no SECTION Terminals with a count".to_owned(),
        None if reader.draft.centres.is_empty() && reader.is_all_prizes() => {
            "its terminals have prizes, but there is no RootP: a design needs a centre".to_owned()
        }
        None => return reader.finish(options),
    };
    Err(InputError::new(path, lacking).at(Place::Line(last_line)).into())
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    stated_edges: Option<u64>,
    stated_terminals: Option<u64>,
    /// Those that must be served.
    terminals: Vec<Node>,
    /// How many of them are a `RootP`, which some files count as a terminal and some do not.
    prize_roots: usize,
}

type Words<'a> = std::str::SplitWhitespace<'a>;
type Fault = String;

impl Reader {
    fn open(&mut self, name: &str) -> String {
        let section = name.to_lowercase();
        if !["comment", "comments", "graph", "terminals", "coordinates"].contains(&section.as_str()) {
            self.draft.findings.note(format!("SECTION {} is not used", quoted(name)));
        }
        section
    }

    fn entry(&mut self, section: &str, keyword: &str, words: &mut Words<'_>) -> std::result::Result<(), Fault> {
        let shown = |error: Error| error.to_string();
        match (section, keyword) {
            ("graph", "nodes") if self.draft.demands.is_empty() => {
                let count = next(words, "a count")?;
                Problem::admit_size(count, 0).map_err(shown)?;
                self.draft.demands = vec![Decimal::default(); count as usize];
            }
            ("graph", "edges") => {
                Problem::admit_size(0, *self.stated_edges.insert(next(words, "a count")?)).map_err(shown)?;
            }
            ("graph", "e") => {
                let (ends, length) =
                    ([self.node(words)?, self.node(words)?], words.next().ok_or("a length is missing")?);
                let length =
                    Decimal::parse_amount(length).map_err(|cause| format!("the length {}", cause.about(length)))?;
                self.draft.add_arc(ends, length, Decimal::default()).map_err(shown)?;
            }
            ("graph", "arcs" | "a") => return Err("one-way arcs are not supported: streets are undirected".into()),
            ("terminals", "terminals") => self.stated_terminals = Some(next(words, "a count")?),
            ("terminals", "t") => self.terminals.push(self.node(words)?),
            ("terminals", "root") => self.draft.centres = vec![self.node(words)?],
            ("terminals", "rootp") => {
                let node = self.node(words)?;
                self.terminals.push(node);
                self.prize_roots += 1;
                if self.draft.centres.is_empty() {
                    self.draft.centres.push(node);
                }
            }
            ("terminals", "tp") => {
                let (node, prize) = (self.node(words)?, words.next().ok_or("a prize is missing")?);
                let prize =
                    Decimal::parse_amount(prize).map_err(|cause| format!("the prize {}", cause.about(prize)))?;
                if self.draft.revenues.insert(node, prize).is_some() {
                    return Err(format!("node {node} has a prize already"));
                }
            }
            ("coordinates", "dd") => {
                let node = self.node(words)?;
                let point = Point { x: next(words, "a coordinate")?, y: next(words, "a coordinate")? };
                if !(point.x.is_finite() && point.y.is_finite()) {
                    return Err("a coordinate is not a finite number".into());
                }
                self.draft.place(node, point);
            }
            ("graph" | "terminals", _) => return Err(format!("unexpected in SECTION {section}")),
            _ => return Ok(()),
        }
        words.next().map_or(Ok(()), |extra| Err(format!("{} is one value too many", quoted(extra))))
    }

    fn node(&self, words: &mut Words<'_>) -> std::result::Result<Node, Fault> {
        let (number, count) = (next(words, "a node")?, self.draft.demands.len());
        let node = Node::from_number(number).filter(|node| node.index() < count);
        node.ok_or_else(|| format!("node {number} is not in 1..{count}"))
    }

    fn close(&self, section: &str) -> std::result::Result<(), Fault> {
        let (what, stated, found) = match section {
            "graph" => ("edges", self.stated_edges, self.draft.arcs.len()),
            "terminals" => {
                let found = self.terminals.len() + self.draft.revenues.len();
                let counts_roots = self.stated_terminals != Some((found - self.prize_roots) as u64);
                ("terminals", self.stated_terminals, if counts_roots { found } else { found - self.prize_roots })
            }
            _ => return Ok(()),
        };
        match stated {
            Some(stated) if stated != found as u64 => Err(format!("{stated} {what} are announced, but {found} follow")),
            _ => Ok(()),
        }
    }

    fn is_all_prizes(&self) -> bool {
        self.terminals.is_empty() && !self.draft.revenues.is_empty()
    }

    fn finish(mut self, options: &ReadOptions) -> Result<Network> {
        self.draft.revenues.keys().for_each(|node| self.draft.demands[node.index()] = 1.into());
        for terminal in &self.terminals {
            self.draft.demands[terminal.index()] = 1.into();
            self.draft.revenues.remove(terminal);
        }
        let first = self.terminals.first().copied().unwrap_or_default();
        self.draft.finish(NetworkFormat::Stp, first, options)
    }
}

fn next<T: std::str::FromStr>(words: &mut Words<'_>, what: &str) -> std::result::Result<T, Fault> {
    let word = words.next().ok_or_else(|| format!("{what} is missing"))?;
    word.parse().map_err(|_| format!("{} is not {what}", quoted(word)))
}
