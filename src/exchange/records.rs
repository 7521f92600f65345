//! Arcs and nodes as flat records, which become a table's rows or a map's properties.

use std::fmt;

use serde::{Serialize, Serializer};

use super::csv::as_text;
use crate::model::Parameter;
use crate::model::{Decimal, Node, Problem, SiteRule, Size};

/// One cell or property. It displays as a CSV cell and serialises as JSON.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Empty,
    Text(&'a str),
    Number(Decimal),
    Coordinate(f64),
    Flag(bool),
    /// As `48:2000 144:4500`.
    Sizes(&'a [Size]),
}

impl<'a> Value<'a> {
    /// A node's name, or its number if nodes have no names.
    pub(crate) fn node(problem: &'a Problem, node: Node) -> Self {
        problem.names.get(node.index()).map_or(Self::Number(i64::from(node.number()).into()), |name| Self::Text(name))
    }

    fn sizes(problem: &'a Problem) -> Self {
        Self::Sizes(problem.sizes()).only_if(!problem.sizes().is_empty())
    }

    pub(crate) fn only_if(self, wanted: bool) -> Self {
        if wanted { self } else { Self::Empty }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => as_text(text).fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Coordinate(number) => number.fmt(f),
            Self::Flag(flag) => f.write_str(if *flag { "yes" } else { "no" }),
            Self::Sizes(sizes) => f.write_str(&sizes.iter().map(Size::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) => text.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::Coordinate(number) => number.serialize(serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Sizes(_) => serializer.collect_str(self),
        }
    }
}

/// Named values, which serialise as an object without the empty ones.
pub(crate) struct Record<'a>(pub(crate) Vec<(&'static str, Value<'a>)>);

impl<'a> Record<'a> {
    pub(crate) fn new<const N: usize>(keys: [&'static str; N], values: [Value<'a>; N]) -> Self {
        Self(keys.into_iter().zip(values).collect())
    }

    /// CENT, NMED and the prices.
    pub(crate) fn parameters(problem: &'a Problem) -> Self {
        let numbers =
            Parameter::stated(problem).map(|parameter| (parameter.name(), Value::Number(parameter.of(problem))));
        Self(
            [("cent", Value::node(problem, problem.parameters.centre))]
                .into_iter()
                .chain(numbers)
                .chain([("sizes", Value::sizes(problem))])
                .collect(),
        )
    }
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied().filter(|(_, value)| *value != Value::Empty))
    }
}

pub(super) const ARC_KEYS: [&str; 6] = ["from", "to", "length", "duct", "duct_length", "trench"];

pub(super) fn arc_record(problem: &Problem, index: usize) -> [Value<'_>; 6] {
    let arc = &problem.arcs[index];
    let (has_duct, whole) = (arc.paid_length.0 > 0, arc.paid_length == arc.length);
    [
        Value::node(problem, arc.from),
        Value::node(problem, arc.to),
        Value::Number(problem.scale.show_length(arc.length)),
        Value::Flag(true).only_if(has_duct && whole),
        Value::Number(problem.scale.show_length(arc.paid_length)).only_if(has_duct && !whole),
        problem.own_trench_price(index).map_or(Value::Empty, Value::Number),
    ]
}

pub(super) fn node_keys(problem: &Problem) -> [&'static str; 20] {
    let [x, y] = if problem.geometry.geographic { ["lon", "lat"] } else { ["x", "y"] };
    let [nmed, locfix, locvar, intfix, intvar, cstins] = Parameter::ALL.map(Parameter::name);
    [
        "id",
        "demand",
        x,
        y,
        "site_cost",
        "site",
        "centre",
        nmed,
        locfix,
        locvar,
        intfix,
        intvar,
        cstins,
        "drop_price",
        "drop_length",
        "capacity",
        "trench_price",
        "reach",
        "common_capacity",
        "sizes",
    ]
}

/// The centre's record also holds the parameters.
pub(super) fn node_record(problem: &Problem, index: usize) -> [Value<'_>; 20] {
    let node = Node::from_index(index);
    let is_centre = node == problem.parameters.centre;
    let point = problem.position(node);
    let site = problem.sites.get(&node).copied().unwrap_or_default();
    let [nmed, locfix, locvar, intfix, intvar, cstins, drop_price, trench, reach, capacity] =
        Parameter::EVERY.map(|parameter| {
            if is_centre && parameter.is_stated(problem) { Value::Number(parameter.of(problem)) } else { Value::Empty }
        });
    [
        Value::node(problem, node),
        Value::Number(problem.scale.show_demand(problem.demands[index])),
        point.map_or(Value::Empty, |point| Value::Coordinate(point.x)),
        point.map_or(Value::Empty, |point| Value::Coordinate(point.y)),
        site.cost.map_or(Value::Empty, |cost| Value::Number(problem.scale.show_cost(cost))),
        match site.rule {
            SiteRule::Optional => Value::Empty,
            SiteRule::Required => Value::Text("required"),
            SiteRule::Forbidden => Value::Text("forbidden"),
        },
        Value::Flag(true).only_if(is_centre),
        nmed,
        locfix,
        locvar,
        intfix,
        intvar,
        cstins,
        drop_price,
        Value::Number(problem.scale.show_length(problem.drop(node))).only_if(problem.drop(node).0 != 0),
        site.capacity.map_or(Value::Empty, Value::Number),
        trench,
        reach,
        capacity,
        Value::sizes(problem).only_if(is_centre),
    ]
}
