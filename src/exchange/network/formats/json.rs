//! A problem as JSON: the fields of PROBLEM, and beside them whatever that file has no place for.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::model::{Cost, Decimal, Length, Level, Node, Overrides, Parameter, Point, Problem, Site, SiteRule, Size};
use crate::support::wording::quoted;
use crate::thesis::rdwr::{self, Document, FileKind, Text};
use crate::{Error, Result};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSite {
    node: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cost: Option<Decimal>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rule: Option<StoredRule>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    capacity: Option<Decimal>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    built: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredRule {
    Required,
    Forbidden,
}

pub(in crate::exchange) fn write(path: &Path, problem: &Problem, out: &mut dyn Write) -> Result<()> {
    fn member<T: Serialize>(name: &'static str, value: T, wanted: bool) -> Option<Result<(&'static str, String)>> {
        let failed = |failure: serde_json::Error| Error::invalid(name, failure.to_string());
        wanted.then(|| serde_json::to_string(&value).map(|json| (name, json)).map_err(failed))
    }
    let Problem { names, geometry, scale, .. } = problem;
    let points: Vec<_> = geometry.points.iter().map(|point| point.map(|point| [point.x, point.y])).collect();
    let ducts: Vec<_> = problem.arcs.iter().map(|arc| scale.show_length(arc.paid_length)).collect();
    let stored = |(node, site): (&Node, &Site)| StoredSite {
        node: node.number(),
        capacity: site.capacity,
        built: site.is_built,
        cost: site.cost.map(|cost| scale.show_cost(cost)),
        rule: match site.rule {
            SiteRule::Optional => None,
            SiteRule::Required => Some(StoredRule::Required),
            SiteRule::Forbidden => Some(StoredRule::Forbidden),
        },
    };
    let sites: Vec<_> = problem.sites.iter().map(stored).collect();
    let parameter = |it: Parameter| member(it.key(), it.of(problem), it.is_stated(problem));
    let more = [
        member("names", names, !names.is_empty()),
        member("points", &points, !points.is_empty()),
        member("geographic", true, geometry.geographic),
        member("sites", &sites, !sites.is_empty()),
        member("ducts", &ducts, problem.arcs.iter().any(|arc| arc.paid_length.0 > 0)),
        member(
            "drops",
            Vec::from_iter(problem.drops.iter().map(|&drop| scale.show_length(drop))),
            !problem.drops.is_empty(),
        ),
    ];
    let sizes = |name, sizes: &[Size]| {
        member(name, Vec::from_iter(sizes.iter().map(|size| [size.capacity, size.cost])), !sizes.is_empty())
    };
    let by_node = |name, amounts: &BTreeMap<Node, Decimal>| {
        member(name, Vec::from_iter(amounts.iter().map(|(node, amount)| (node.number(), amount))), !amounts.is_empty())
    };
    let more_centres: Vec<u32> = problem.centres().skip(1).map(Node::number).collect();
    let of_rules = [
        sizes("sizes", problem.sizes()),
        member("trench_prices", &problem.trench_prices, !problem.trench_prices.is_empty()),
        member("more_cent", &more_centres, !more_centres.is_empty()),
        by_node("centre_costs", &problem.bid.centre_costs),
        by_node("revenues", &problem.bid.revenues),
        sizes("local_cables", problem.cables(Level::Local)),
        sizes("interconnect_cables", problem.cables(Level::Interconnect)),
    ];
    let more: Vec<_> = more
        .into_iter()
        .chain(Parameter::of_rules().map(parameter))
        .chain(of_rules)
        .flatten()
        .collect::<Result<_>>()?;
    Document::from_problem(problem).write_json_with(path, &more, out)
}

pub(in crate::exchange) fn parse(path: &Path, text: &str) -> Result<Problem> {
    let (document, mut members) = rdwr::parse_json(Text::new(path, text), Some(FileKind::Problem))?;
    let mut problem = document.into_problem()?;
    if let Some(text) = members.take("names") {
        problem.names = names(text)?;
    }
    if let Some(text) = members.take("points") {
        let points: Vec<Option<[f64; 2]>> = text.get()?;
        problem.geometry.points = points.into_iter().map(|point| point.map(|[x, y]| Point { x, y })).collect();
    }
    problem.geometry.geographic = members.take("geographic").map_or(Ok(false), Text::get)?;
    members.take("sites").map_or(Ok(()), |text| add_sites(text, &mut problem))?;
    members.take("ducts").map_or(Ok(()), |text| add_ducts(text, &mut problem))?;
    if let Some(list) = members.take("drops") {
        let drops = list.items()?.map(|text| units(text, text.get()?, problem.scale.length).map(Length));
        problem.drops = drops.collect::<Result<_>>()?;
    }
    let mut values = Overrides::default();
    for parameter in Parameter::of_rules() {
        if let Some(text) = members.take(parameter.key()) {
            parameter.set(text.get()?, &mut values).map_err(|cause| text.fault(cause))?;
        }
    }
    problem.set(&values)?;
    members.take("sizes").map_or(Ok(()), |text| problem.set_sizes(&sizes(text)?))?;
    for (name, level) in [("local_cables", Level::Local), ("interconnect_cables", Level::Interconnect)] {
        members.take(name).map_or(Ok(()), |text| problem.set_cables(level, &sizes(text)?))?;
    }
    let count = problem.node_count();
    if let Some(list) = members.take("more_cent") {
        let more = list.items()?.map(|text| node(text, text.get()?, count));
        problem.set_centres(&[Ok(problem.parameters.centre)].into_iter().chain(more).collect::<Result<Vec<_>>>()?);
    }
    members.take("centre_costs").map_or(Ok(()), |list| problem.set_centre_costs(by_node(list, count)?))?;
    members.take("revenues").map_or(Ok(()), |list| problem.set_revenues(by_node(list, count)?))?;
    members.take("trench_prices").map_or(Ok(()), |text| problem.set_trench_prices(text.get()?))?;
    members.finish()?;
    problem.validate().map(|()| problem)
}

fn names(text: Text) -> Result<Vec<String>> {
    let (names, mut seen) = (text.get::<Vec<String>>()?, FxHashSet::default());
    match names.iter().find(|name| name.is_empty() || !seen.insert(name.as_str())) {
        Some(name) => Err(text.fault(format!("each node needs a name of its own, and {} is not one", quoted(name)))),
        None => Ok(names),
    }
}

fn sizes(text: Text) -> Result<Vec<Size>> {
    Ok(text.get::<Vec<[Decimal; 2]>>()?.into_iter().map(|[capacity, cost]| Size::new(capacity, cost)).collect())
}

fn node(text: Text, number: u32, count: usize) -> Result<Node> {
    let node = Node::from_number(number).filter(|node| node.index() < count);
    node.ok_or_else(|| text.fault(format!("node {number} is not in 1..{count}")))
}

/// From pairs of a node and an amount.
fn by_node(list: Text, count: usize) -> Result<BTreeMap<Node, Decimal>> {
    let mut amounts = BTreeMap::new();
    for text in list.items()? {
        let (number, amount) = text.get()?;
        if amounts.insert(node(text, number, count)?, amount).is_some() {
            return Err(text.fault(format!("node {number} is given twice")));
        }
    }
    Ok(amounts)
}

fn units(text: Text, value: Decimal, places: u32) -> Result<i64> {
    let cause =
        || format!("{value} cannot be kept with the {places} decimal places of its kind: state more in \"scale\"");
    value.units(places).ok_or_else(|| text.fault(cause()))
}

fn add_sites(list: Text, problem: &mut Problem) -> Result<()> {
    for text in list.items()? {
        let (StoredSite { node: number, cost, rule, capacity, built }, count) = (text.get()?, problem.node_count());
        let node = node(text, number, count)?;
        let cost = cost.map(|cost| units(text, cost, problem.scale.cost).map(Cost)).transpose()?;
        let rule = match rule {
            None => SiteRule::Optional,
            Some(StoredRule::Required) => SiteRule::Required,
            Some(StoredRule::Forbidden) => SiteRule::Forbidden,
        };
        if problem.sites.insert(node, Site { cost, rule, capacity, is_built: built }).is_some() {
            return Err(text.fault(format!("node {number} is given twice")));
        }
    }
    Ok(())
}

fn add_ducts(list: Text, problem: &mut Problem) -> Result<()> {
    let (ducts, count) = (list.items()?, problem.arcs.len());
    if ducts.len() != count {
        return Err(list.fault(format!("the list has a length of {}, but NARCS is {count}", ducts.len())));
    }
    for (text, arc) in ducts.zip(&mut problem.arcs) {
        arc.paid_length = Length(units(text, text.get()?, problem.scale.length)?);
    }
    Ok(())
}
