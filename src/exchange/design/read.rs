//! Reading a design back as it stands, faults included, for `check` to judge.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::misplaced::Part;
use super::{FORMAT, VERSION};
use crate::check::Claim;
use crate::exchange::formats::DesignFormat;
use crate::exchange::sketch::for_each_feature;
use crate::gis::formats::geojson::{json_fault, scalar_text};
use crate::gis::streets::Ground;
use crate::graph::Streets;
use crate::model::{Decimal, Demand, Design, Fingerprint, Level, Link, Method, Node, Problem, Tree};
use crate::support::wording::quoted;
use crate::table::cells::{Cells, sum};
use crate::table::csv::Table;
use crate::table::fields::{DESIGN, Field};
use crate::table::text;
use crate::{Error, Result};

const NEEDED: [Field; 4] = [Field::Level, Field::From, Field::To, Field::Flow];

/// A design from a file, with what the file claims of it.
pub(super) struct StoredDesign {
    pub(super) design: Design,
    pub(super) method: Option<Method>,
    pub(super) cost: Option<Decimal>,
    pub(super) claim: Option<Claim>,
    /// Where the file contradicts itself.
    pub(super) faults: Vec<String>,
    /// What is drawn where its node or its street is not.
    pub(super) misplaced: Vec<String>,
}

/// What a JSON design says that it costs and was made by.
pub(super) fn stated_cost_and_method(bytes: &[u8]) -> Option<(Decimal, Method)> {
    let text = text::decode(bytes);
    let file: JsonDesign<'_> = serde_json::from_str(&text).ok()?;
    file.cost.zip(file.method)
}

pub(super) fn parse(path: &Path, bytes: &[u8], format: DesignFormat, problem: &Problem) -> Result<StoredDesign> {
    let (mut parts, mut misplaced) = (Parts::new(problem), Vec::new());
    match format {
        DesignFormat::Json => return parse_json(path, &text::decode(bytes), parts),
        DesignFormat::Csv => {
            let text = text::decode(bytes);
            Table::open((path, &text), DESIGN, &NEEDED, &[], None)?.for_each_row(|row| parts.add_row(row).map(drop))?;
            if parts.rows == parts.links.len() {
                parts.infer_from_links();
            }
        }
        _ => {
            let streets = Streets::of(problem);
            for_each_feature((path, bytes), format, &mut Ground::of(problem), |feature, shape, ground| {
                let part = parts.add_row(feature)?.filter(|_| !shape.is_empty());
                misplaced.extend(part.and_then(|part| part.misplaced(shape, problem, &streets, ground)));
                Ok(())
            })?;
        }
    }
    // No layer of a GeoPackage has the cost of the drops.
    parts.cost.take_if(|_| format == DesignFormat::GeoPackage);
    Ok(StoredDesign { misplaced, ..parts.assemble()? })
}

#[derive(Deserialize)]
struct JsonDesign<'a> {
    format: Option<String>,
    version: Option<u32>,
    method: Option<Method>,
    cost: Option<Decimal>,
    lower_bound: Option<Decimal>,
    optimal: Option<bool>,
    /// Files without one are read all the same, but their bound is unverified.
    fingerprint: Option<Fingerprint>,
    #[serde(borrow)]
    concentrators: Vec<&'a RawValue>,
    #[serde(borrow)]
    links: Vec<JsonLink<'a>>,
    #[serde(borrow, default)]
    unserved: Vec<JsonUnserved<'a>>,
}

/// One with no node is no part of the problem.
#[derive(Deserialize)]
struct JsonUnserved<'a> {
    #[serde(borrow)]
    node: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct JsonLink<'a> {
    level: Level,
    #[serde(borrow)]
    from: &'a RawValue,
    #[serde(borrow)]
    to: &'a RawValue,
    flow: Decimal,
    #[serde(borrow)]
    root: Option<&'a RawValue>,
    parallel: Option<u32>,
}

fn parse_json(path: &Path, text: &str, mut parts: Parts<'_>) -> Result<StoredDesign> {
    let file: JsonDesign<'_> = serde_json::from_str(text).map_err(|failure| json_fault(path, &failure))?;
    if let Some(format) = file.format.filter(|format| format != FORMAT) {
        return Err(Error::invalid("format", format!("{} is not \"{FORMAT}\"", quoted(&format))));
    }
    if let Some(version) = file.version.filter(|&version| version != VERSION) {
        return Err(Error::invalid("version", format!("{version} needs a newer opnet; this one reads {VERSION}")));
    }
    for label in file.concentrators {
        let node = parts.labels.node(&scalar_text(label)).map_err(|cause| Error::invalid("concentrators", cause))?;
        parts.concentrators.push(node);
    }
    for (number, stored) in (1..).zip(&file.links) {
        let fault = |cause| Error::invalid(format!("link {number}"), cause);
        let node = |label| parts.labels.node(&scalar_text(label)).map_err(fault);
        let link = Link::new(node(stored.from)?, node(stored.to)?, parts.labels.flow(stored.flow).map_err(fault)?);
        let root = stored.root.map(node).transpose()?;
        parts.links.push((stored.level, root, Link { parallel: stored.parallel, ..link }));
    }
    for label in file.unserved.iter().filter_map(|customer| customer.node) {
        let node = parts.labels.node(&scalar_text(label)).map_err(|cause| Error::invalid("unserved", cause))?;
        parts.left_out.insert(node);
    }
    let mut stored = parts.assemble()?;
    if let (Some(cost), Some(bound)) = (file.cost, file.lower_bound) {
        if bound.exceeds(cost) {
            stored.faults.push(format!("the lower bound, {bound}, is above the cost, {cost}"));
        } else if file.optimal == Some(true) && bound != cost {
            stored.faults.push(format!("the design is called optimal, but its lower bound, {bound}, is not its cost"));
        }
    }
    let claim = file.lower_bound.map(|bound| Claim { bound, proved_for: file.fingerprint, ending: None });
    Ok(StoredDesign { method: file.method, cost: file.cost, claim, ..stored })
}

/// From the user's terms to the problem's.
struct Labels<'a> {
    problem: &'a Problem,
    by_name: FxHashMap<&'a str, Node>,
}

impl Labels<'_> {
    fn node(&self, label: &str) -> std::result::Result<Node, String> {
        let named = || self.by_name.get(label).or_else(|| self.by_name.get(&*text::canonical(label))).copied();
        let found = if self.by_name.is_empty() { self.problem.find(label) } else { named() };
        found.ok_or_else(|| format!("the network has no node {}", quoted(label)))
    }

    fn flow(&self, flow: Decimal) -> std::result::Result<Demand, String> {
        flow.units(self.problem.scale.demand).map(Demand).ok_or_else(|| format!("no sum of demands is {flow}"))
    }
}

/// The concentrators and links of a design, before they are sorted into trees.
struct Parts<'a> {
    problem: &'a Problem,
    labels: Labels<'a>,
    concentrators: Vec<Node>,
    /// Several customers may share a node.
    left_out: BTreeSet<Node>,
    links: Vec<(Level, Option<Node>, Link)>,
    rows: usize,
    /// The sum of the rows' costs, while every row has one.
    cost: Option<Decimal>,
}

impl<'a> Parts<'a> {
    fn new(problem: &'a Problem) -> Self {
        let labels =
            Labels { problem, by_name: problem.names.iter().map(String::as_str).zip(problem.nodes()).collect() };
        Self {
            problem,
            labels,
            concentrators: Vec::new(),
            left_out: BTreeSet::new(),
            links: Vec::new(),
            rows: 0,
            cost: Some(Decimal::default()),
        }
    }

    /// Returns the part that the row is, if that has a place.
    fn add_row(&mut self, row: &impl Cells) -> Result<Option<Part>> {
        self.rows += 1;
        let node = |field| self.labels.node(row.filled(field)?).map_err(|cause| row.fault(field, cause));
        let link = |level| -> Result<_> {
            let flow = self.labels.flow(row.amount_in(Field::Flow, row.filled(Field::Flow)?)?);
            let root = (!row.text(Field::Root).is_empty()).then(|| node(Field::Root)).transpose()?;
            let flow = flow.map_err(|cause| row.fault(Field::Flow, cause))?;
            let parallel = Some(row.text(Field::Parallel)).filter(|text| !text.is_empty()).map(str::parse).transpose();
            let parallel = parallel.map_err(|_| row.fault(Field::Parallel, "it is not a whole number"))?;
            Ok((level, root, Link { parallel, ..Link::new(node(Field::From)?, node(Field::To)?, flow) }))
        };
        let mut add_link = |link: (_, _, Link)| {
            self.links.push(link);
            Some(Part::Link([link.2.from, link.2.to]))
        };
        let part = match row.filled(Field::Level)?.to_lowercase().as_str() {
            "local" => add_link(link(Level::Local)?),
            "interconnect" => add_link(link(Level::Interconnect)?),
            "concentrator" => {
                let site = node(Field::Root)?;
                self.concentrators.push(site);
                Some(Part::Point("concentrator", site))
            }
            "unserved" => {
                self.left_out.insert(node(Field::Root)?);
                None
            }
            "drops" | "trenches" => None,
            "centre" => {
                let centre = node(Field::Root).ok().map(|centre| Part::Point("centre", centre));
                if row.text(Field::Cost).is_empty() {
                    return Ok(centre);
                }
                centre
            }
            other => {
                return Err(
                    row.fault(Field::Level, format!("{} is not local, interconnect or concentrator", quoted(other)))
                );
            }
        };
        self.cost = self.cost.zip(row.amount(Field::Cost)?).and_then(|(before, cost)| sum(before, cost));
        Ok(part)
    }

    /// For a table of links alone: concentrators are where the interconnection leaves flow or a local tree starts, and
    /// whoever may be left out is, unless a tree leaves flow there.
    fn infer_from_links(&mut self) {
        let (problem, mut left) = (self.problem, BTreeMap::<(Level, Node), i128>::new());
        for &(level, root, Link { from, to, flow, .. }) in &self.links {
            *left.entry((level, to)).or_default() += i128::from(flow.0);
            *left.entry((level, from)).or_default() -= if root == Some(from) { 0 } else { flow.0.into() };
        }
        let stops = |level| left.iter().filter(move |&(at, &flow)| at.0 == level && flow > 0).map(|(at, _)| at.1);
        let roots = self.links.iter().filter(|link| link.0 == Level::Local).filter_map(|link| link.1);
        let roots: BTreeSet<Node> = roots.chain(stops(Level::Interconnect)).chain(problem.required_sites()).collect();
        let served: BTreeSet<Node> = stops(Level::Local).chain(roots.iter().copied()).collect();
        self.left_out.extend(problem.optional_customers().map(|it| it.0).filter(|node| !served.contains(node)));
        self.concentrators.extend(roots.into_iter().filter(|_| problem.parameters.max_concentrators > 0));
        self.cost.take_if(|_| !self.concentrators.is_empty() || !self.left_out.is_empty());
    }

    fn assemble(mut self) -> Result<StoredDesign> {
        let (problem, mut faults) = (self.problem, Vec::new());
        let (centres, is_one_level): (Vec<Node>, _) =
            (problem.centres().collect(), problem.parameters.max_concentrators == 0);
        if is_one_level && !self.concentrators.is_empty() {
            faults.push("the design has concentrators, but NMED is 0".to_owned());
        } else if is_one_level {
            self.concentrators.clone_from(&centres);
        }
        self.infer_roots(Level::Local, &self.concentrators.clone());
        self.infer_roots(Level::Interconnect, &centres);
        let trees = |roots: &[Node]| Vec::from_iter(roots.iter().map(|&root| Tree::new(root, Demand(0), Vec::new())));
        let (mut upper, mut local) = (trees(&centres), trees(&self.concentrators));
        let mut tree_at = FxHashMap::default();
        self.concentrators.iter().enumerate().for_each(|(at, &root)| _ = tree_at.entry(root).or_insert(at));
        for &(level, root, link) in &self.links {
            let tree = match level {
                Level::Interconnect => upper.iter_mut().find(|tree| root.is_none_or(|root| root == tree.root)),
                Level::Local => root.and_then(|root| tree_at.get(&root)).map(|&at| &mut local[at]),
            };
            match tree {
                Some(tree) => tree.links.push(link),
                None => {
                    let source = if level == Level::Local { "any concentrator" } else { "the centre" };
                    let (from, to) = (problem.label(link.from), problem.label(link.to));
                    faults.push(format!("the link from {from} to {to} is not fed from {source}"));
                }
            }
        }
        set_loads(problem, &mut local, &self.left_out).ok_or(Error::Overflow("the sum of the flows"))?;
        local.retain(|tree| !is_one_level || centres.len() == 1 || tree.load.0 > 0 || !tree.links.is_empty());
        let design = Design::fed(problem, upper, local, self.left_out.into_iter().collect());
        Ok(StoredDesign { design, method: None, cost: self.cost, claim: None, faults, misplaced: Vec::new() })
    }

    /// Gives each link of one level that names no root to the one of `roots` from which it is reached first.
    fn infer_roots(&mut self, wanted: Level, roots: &[Node]) {
        let mut leaving: FxHashMap<Node, Vec<usize>> = FxHashMap::default();
        for (index, &(level, root, link)) in self.links.iter().enumerate() {
            if level == wanted && root.is_none() {
                leaving.entry(link.from).or_default().push(index);
            }
        }
        // The interconnection from one centre may pass another, but a local tree may well pass a concentrator.
        let entered: BTreeSet<Node> = leaving.values().flatten().map(|&index| self.links[index].2.to).collect();
        let roots = roots.iter().filter(|root| wanted == Level::Local || !entered.contains(root));
        let mut frontier: VecDeque<_> = roots.map(|&root| (root, root)).collect();
        while let Some((node, root)) = frontier.pop_front() {
            for index in leaving.remove(&node).unwrap_or_default() {
                self.links[index].1 = Some(root);
                frontier.push_back((self.links[index].2.to, root));
            }
        }
    }
}

/// A tree's load is the flow out of its root, and the root's own demand unless another tree brings it or it is left out.
fn set_loads(problem: &Problem, local: &mut [Tree], left_out: &BTreeSet<Node>) -> Option<()> {
    let mut unserved: Vec<i128> = problem.demands.iter().map(|demand| demand.0.into()).collect();
    left_out.iter().for_each(|node| unserved[node.index()] = 0);
    for tree in &*local {
        for link in &tree.links {
            unserved[link.to.index()] -= i128::from(link.flow.0);
            if link.from != tree.root {
                unserved[link.from.index()] += i128::from(link.flow.0);
            }
        }
    }
    for tree in &mut *local {
        let own = Demand(std::mem::take(&mut unserved[tree.root.index()]).max(0).try_into().ok()?);
        let sent = tree.links.iter().filter(|link| link.from == tree.root).map(|link| link.flow);
        tree.load = Demand::checked_sum(sent.chain([own]))?;
    }
    Demand::checked_sum(local.iter().map(|tree| tree.load)).map(drop)
}
