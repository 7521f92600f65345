//! Flat records, which become a table's rows, a map's properties or JSON objects.

use std::borrow::Cow;
use std::fmt;

use serde::{Serialize, Serializer};

use super::csv::as_text;
use crate::model::{Decimal, Level, Node, Parameter, Problem, Size};

/// One cell or property. It displays as a CSV cell and serialises as JSON.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Empty,
    Text(&'a str),
    Number(Decimal),
    Coordinate(f64),
    Flag(bool),
    /// A concentrator's short label, such as C07, by its number and how many digits that has.
    Label(u32, u8),
    /// As `48:2000 144:4500`.
    Sizes(&'a [Size]),
    /// A list in JSON. The names are those of all the nodes, or none.
    Nodes(&'a [Node], &'a [String]),
}

impl<'a> Value<'a> {
    /// A node's name, or its number if nodes have no names.
    pub(crate) fn node(problem: &'a Problem, node: Node) -> Self {
        Self::named(&problem.names, node)
    }

    fn named(names: &'a [String], node: Node) -> Self {
        names.get(node.index()).map_or(Self::Number(i64::from(node.number()).into()), |name| Self::Text(name))
    }

    pub(crate) fn sizes(sizes: &'a [Size]) -> Self {
        Self::Sizes(sizes).only_if(!sizes.is_empty())
    }

    /// As it displays, but without the guard that a CSV cell gets against formulas.
    pub(crate) fn as_typed(&self) -> Cow<'a, str> {
        if let Self::Text(text) = self { (*text).into() } else { self.to_string().into() }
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
            Self::Label(number, digits) => write!(f, "C{number:00$}", usize::from(*digits)),
            Self::Flag(flag) => f.write_str(if *flag { "yes" } else { "no" }),
            Self::Sizes(sizes) => f.write_str(&sizes.iter().map(Size::to_string).collect::<Vec<_>>().join(" ")),
            Self::Nodes(nodes, names) => f.write_str(
                &nodes.iter().map(|&node| Self::named(names, node).to_string()).collect::<Vec<_>>().join(" "),
            ),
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
            Self::Label(..) | Self::Sizes(_) => serializer.collect_str(self),
            Self::Nodes(nodes, names) => serializer.collect_seq(nodes.iter().map(|&node| Self::named(names, node))),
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
        let (first, more) = (problem.parameters.centre, &problem.bid.more_centres);
        let centres = [
            ("cent", Value::node(problem, first)),
            ("more_cent", Value::Nodes(more, &problem.names).only_if(!more.is_empty())),
        ];
        let sizes = [
            ("sizes", problem.sizes()),
            ("local_cables", problem.cables(Level::Local)),
            ("interconnect_cables", problem.cables(Level::Interconnect)),
        ];
        Self(centres.into_iter().chain(numbers).chain(sizes.map(|(key, sizes)| (key, Value::sizes(sizes)))).collect())
    }
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied().filter(|(_, value)| *value != Value::Empty))
    }
}
