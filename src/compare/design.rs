//! What changes from one saved design to another, in a planner's terms.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use super::align::by_name;

/// From design A to design B. Amounts are in the user's units.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DesignChanges {
    /// The cost of each part, and then the total.
    pub costs: Vec<Amounts>,
    /// The concentrators that only B has.
    pub opened: Vec<String>,
    /// Those that only A has.
    pub closed: Vec<String>,
    /// The capacities of those that both have in different sizes.
    pub resized: Vec<Amounts>,
    /// For each level, the length of cable that only A has, and that only B has.
    pub cable: Vec<Amounts>,
    /// The customers that have another concentrator.
    pub moved: Vec<Move>,
}

/// One figure of both designs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Amounts {
    /// The part, concentrator or level that it is of.
    pub name: String,
    /// In the first.
    pub a: f64,
    /// In the second.
    pub b: f64,
}

/// A customer whose concentrator has changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// Its id, or else its node.
    pub customer: String,
    /// Its concentrator in the first design, if that serves it.
    pub a: Option<String>,
    /// The same in the second.
    pub b: Option<String>,
}

/// A node, by its number or its name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Name(String);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Self(match serde_json::Value::deserialize(from)? {
            serde_json::Value::String(name) => name,
            number => number.to_string(),
        }))
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Saved {
    cost: f64,
    breakdown: serde_json::Map<String, serde_json::Value>,
    concentrators: Vec<Name>,
    links: Vec<Link>,
    assignment: Vec<Service>,
    quantities: Bill,
}

#[derive(Deserialize)]
struct Link {
    level: String,
    from: Name,
    to: Name,
    parallel: Option<u32>,
    length: f64,
}

#[derive(Deserialize)]
struct Service {
    id: Option<Name>,
    node: Name,
    concentrator: Name,
    demand: f64,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Bill {
    sizes: Vec<Size>,
}

#[derive(Deserialize)]
struct Size {
    capacity: f64,
}

/// Without the bits that adding decimals as floats leaves.
fn tidy(sum: f64) -> f64 {
    format!("{sum:.12e}").parse().unwrap_or(sum)
}

impl Saved {
    fn part(&self, name: &str) -> f64 {
        self.breakdown.get(name).and_then(serde_json::Value::as_f64).unwrap_or(0.0)
    }

    /// Each concentrator has the smallest size that holds its load.
    fn capacities(&self) -> BTreeMap<&Name, f64> {
        let mut loads = BTreeMap::<&Name, f64>::new();
        self.assignment.iter().for_each(|it| *loads.entry(&it.concentrator).or_default() += it.demand);
        let sizes = || self.quantities.sizes.iter().map(|size| size.capacity);
        let fitting = |load: f64| sizes().filter(|&capacity| capacity >= tidy(load)).min_by(f64::total_cmp);
        loads.into_iter().filter_map(|(name, load)| Some((name, fitting(load)?))).collect()
    }

    fn lacking_in(&self, other: &Self) -> Vec<String> {
        let lone = by_name(&self.concentrators, &other.concentrators).into_iter().filter(|pair| pair[1].is_none());
        lone.filter_map(|pair| Some(self.concentrators[pair[0]?].0.clone())).collect()
    }
}

impl DesignChanges {
    /// `None` if either lacks what a design has.
    pub(super) fn between(documents: [&RawValue; 2]) -> Option<Self> {
        let [a, b] = documents.map(|document| serde_json::from_str::<Saved>(document.get()).ok());
        let (a, b) = (a?, b?);
        let parts = a.breakdown.keys().chain(b.breakdown.keys().filter(|name| !a.breakdown.contains_key(*name)));
        let mut costs: Vec<_> =
            parts.map(|name| Amounts { name: name.clone(), a: a.part(name), b: b.part(name) }).collect();
        costs.push(Amounts { name: "total".into(), a: a.cost, b: b.cost });
        let sizes = b.capacities();
        let resized = a.capacities().into_iter().filter_map(|(name, a)| {
            sizes.get(name).filter(|&&b| b != a).map(|&b| Amounts { name: name.0.clone(), a, b })
        });
        let (opened, closed, resized) = (b.lacking_in(&a), a.lacking_in(&b), resized.collect());
        Some(Self { costs, opened, closed, resized, cable: cable([&a, &b]), moved: moves([&a, &b]) })
    }
}

/// A cable is the same in either direction, and for any concentrator.
fn cable(designs: [&Saved; 2]) -> Vec<Amounts> {
    let [a, b] = designs.map(|design| {
        design.links.iter().map(|Link { level, from, to, parallel, .. }| (level, from.min(to), from.max(to), parallel))
    });
    let mut lengths = BTreeMap::<&str, [f64; 2]>::new();
    for pair in by_name(a, b).into_iter().filter(|pair| pair.contains(&None)) {
        let side = usize::from(pair[0].is_none());
        let links = pair[side].map(|index| &designs[side].links[index]);
        links.iter().for_each(|link| lengths.entry(&link.level).or_default()[side] += link.length);
    }
    lengths.into_iter().map(|(level, [a, b])| Amounts { name: level.into(), a: tidy(a), b: tidy(b) }).collect()
}

fn moves(designs: [&Saved; 2]) -> Vec<Move> {
    fn customer(service: &Service) -> &Name {
        service.id.as_ref().unwrap_or(&service.node)
    }
    let [a, b] = designs.map(|design| design.assignment.iter().map(customer));
    let moved = by_name(a, b).into_iter().filter_map(|pair| {
        let services = [0, 1].map(|side| pair[side].map(|index| &designs[side].assignment[index]));
        let [a, b] = services.map(|service| service.map(|it| it.concentrator.0.clone()));
        (a != b).then_some(Move { customer: customer(services[0].or(services[1])?).0.clone(), a, b })
    });
    moved.collect()
}
