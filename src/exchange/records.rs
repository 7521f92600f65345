//! Arcs and nodes as flat records, which become a table's rows or a map's properties.

use std::fmt;

use serde::{Serialize, Serializer};

use super::csv::as_text;
use crate::model::{Decimal, Node, Parameter, Problem, Rule, SiteRule, Size};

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
            Parameter::stated(problem).map(|parameter| (parameter.key(), Value::Number(parameter.of(problem))));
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

/// A value under its column's name.
pub(super) type Cell<'a> = (&'static str, Value<'a>);

pub(super) fn arc_record(problem: &Problem, index: usize) -> [Cell<'_>; 6] {
    let arc = &problem.arcs[index];
    let (has_duct, whole) = (arc.paid_length.0 > 0, arc.paid_length == arc.length);
    [
        ("from", Value::node(problem, arc.from)),
        ("to", Value::node(problem, arc.to)),
        ("length", Value::Number(problem.scale.show_length(arc.length))),
        ("duct", Value::Flag(true).only_if(has_duct && whole)),
        ("duct_length", Value::Number(problem.scale.show_length(arc.paid_length)).only_if(has_duct && !whole)),
        ("trench", problem.own_trench_price(index).map_or(Value::Empty, Value::Number)),
    ]
}

/// The centre's record also holds the parameters.
pub(super) fn node_record(problem: &Problem, index: usize) -> impl Iterator<Item = Cell<'_>> {
    let node = Node::from_index(index);
    let is_centre = node == problem.parameters.centre;
    let (point, site) = (problem.position(node), problem.sites.get(&node).copied().unwrap_or_default());
    let [x, y] = if problem.geometry.geographic { ["lon", "lat"] } else { ["x", "y"] };
    let rule = match site.rule {
        SiteRule::Optional => Value::Empty,
        SiteRule::Required => Value::Text("required"),
        SiteRule::Forbidden => Value::Text("forbidden"),
    };
    let first = [
        ("id", Value::node(problem, node)),
        ("demand", Value::Number(problem.scale.show_demand(problem.demands[index]))),
        (x, point.map_or(Value::Empty, |point| Value::Coordinate(point.x))),
        (y, point.map_or(Value::Empty, |point| Value::Coordinate(point.y))),
        ("site_cost", site.cost.map_or(Value::Empty, |cost| Value::Number(problem.scale.show_cost(cost)))),
        ("site", rule),
        ("centre", Value::Flag(true).only_if(is_centre)),
    ];
    let drop = problem.drop(node);
    let more = [
        ("drop_length", Value::Number(problem.scale.show_length(drop)).only_if(drop.0 != 0)),
        ("capacity", site.capacity.map_or(Value::Empty, Value::Number)),
    ];
    let parameters = move |are_plain: bool| {
        let is_plain = |parameter: &Parameter| parameter.rule().is_none_or(|rule| Rule::PLAIN.contains(&rule));
        Parameter::ALL.into_iter().filter(move |parameter| is_plain(parameter) == are_plain).map(move |parameter| {
            let value = (is_centre && parameter.is_stated(problem)).then(|| parameter.of(problem));
            (parameter.description().column, value.map_or(Value::Empty, Value::Number))
        })
    };
    let sizes = ("sizes", Value::sizes(problem).only_if(is_centre));
    first.into_iter().chain(parameters(true)).chain(more).chain(parameters(false)).chain([sizes])
}
