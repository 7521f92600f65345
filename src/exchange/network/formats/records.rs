//! A network's arcs and nodes as records, which become a table's rows or a map's properties.

use std::collections::BTreeMap;

use crate::model::{Decimal, Level, Node, Parameter, Problem, Rule, SiteRule};
use crate::table::records::Value;

/// A value under its column's name.
pub(in crate::exchange) type Cell<'a> = (&'static str, Value<'a>);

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

/// CENT's record also holds the parameters.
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
        ("centre", Value::Flag(true).only_if(problem.is_centre(node))),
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
    let own =
        |amounts: &BTreeMap<Node, Decimal>| amounts.get(&node).map_or(Value::Empty, |&amount| Value::Number(amount));
    let last = [
        ("sizes", Value::sizes(problem.sizes()).only_if(is_centre)),
        ("opnet_local_cables", Value::sizes(problem.cables(Level::Local)).only_if(is_centre)),
        ("opnet_interconnect_cables", Value::sizes(problem.cables(Level::Interconnect)).only_if(is_centre)),
        ("opnet_revenue", own(&problem.bid.revenues)),
        ("opnet_centre_cost", own(&problem.bid.centre_costs)),
    ];
    first.into_iter().chain(parameters(true)).chain(more).chain(parameters(false)).chain(last)
}
