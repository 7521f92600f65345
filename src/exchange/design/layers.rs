//! A design as layers of features, for a GeoPackage, KML, a workbook and Python's frames.

use std::cell::OnceCell;

use super::customers::CustomerTable;
use super::handover::Handover;
use super::rows::{Concentrator, KEYS};
use super::trenches::Trench;
use crate::model::{Crs, Decimal, Level, Node, Point, Problem, Service};
use crate::table::records::Value;

/// How many of a design's keys every link has here.
const LINK_KEYS: usize = 7;
/// SQLite allows 2,000.
const MOST_COLUMNS: usize = 1900;

/// A feature has no points if it has no place.
type Feature<'a> = (Vec<Point>, Vec<Value<'a>>);

pub(super) struct Layer<'a> {
    pub(super) name: &'static str,
    pub(super) is_of_lines: bool,
    pub(super) keys: Vec<&'a str>,
    /// The columns from this one on are the user's own.
    pub(super) first_attribute: usize,
    pub(super) features: Vec<Feature<'a>>,
}

impl<'a> Layer<'a> {
    pub(super) fn new(
        name: &'static str,
        is_of_lines: bool,
        keys: &[&'a str],
        features: impl Iterator<Item = Feature<'a>>,
    ) -> Self {
        Self { name, is_of_lines, keys: keys.into(), first_attribute: keys.len(), features: features.collect() }
    }
}

/// Holds the texts that the layers refer to, once they are needed.
pub(crate) struct Layers<'a> {
    pub(super) handover: &'a Handover<'a>,
    customers: OnceCell<CustomerTable<'a>>,
    /// Each with its contents.
    trenches: OnceCell<Vec<(Trench, String)>>,
}

/// That of the shapes.
pub(super) fn system_of(problem: &Problem) -> Crs {
    let own = problem.survey().map(|survey| survey.crs.clone()).filter(|crs| crs.wkt.is_some() || crs.proj.is_some());
    own.or(problem.geometry.geographic.then(Crs::wgs84)).unwrap_or_default()
}

impl<'a> Layers<'a> {
    pub(crate) fn new(handover: &'a Handover<'a>) -> Self {
        Self { handover, customers: OnceCell::new(), trenches: OnceCell::new() }
    }

    pub(super) fn all(&self) -> [Layer<'_>; 6] {
        [self.links(), self.concentrators(), self.customers(), self.drops(), self.centres(), self.trenches()]
    }

    fn at(&self, node: Node) -> Vec<Point> {
        self.handover.problem.position(node).into_iter().collect()
    }

    fn label(&self, node: Node) -> Value<'static> {
        self.handover.labels.get(&node).copied().unwrap_or(Value::Empty)
    }

    fn links(&self) -> Layer<'_> {
        let Handover { problem, checked, links, .. } = self.handover;
        let parallel = links.iter().any(|priced| priced.link.parallel.is_some()).then_some("parallel");
        let more_keys = ["duct_length", "name"].into_iter().chain(self.handover.cables_key()).chain(["label"]);
        let keys: Vec<&str> = KEYS[..LINK_KEYS].iter().copied().chain(more_keys).chain(parallel).collect();
        let features = links.iter().enumerate().map(|(index, priced)| {
            let (name, duct) = (problem.street_name(priced.arc), problem.arcs[priced.arc].paid_length);
            let own = checked.link_values(priced);
            let mut values = own[..LINK_KEYS].to_vec();
            values
                .extend([Value::Number(problem.scale.show_length(duct)), Value::Text(name).only_if(!name.is_empty())]);
            values.extend(self.handover.cables_cell(Some(index)));
            values.push(self.label(priced.root).only_if(priced.level == Level::Local));
            values.extend(parallel.map(|_| own[KEYS.len() - 1]));
            (problem.shape(priced.arc, priced.link.from).unwrap_or_default(), values)
        });
        Layer::new("links", true, &keys, features)
    }

    pub(super) fn concentrators(&self) -> Layer<'_> {
        let Handover { problem, concentrators, services, .. } = self.handover;
        let counts = Service::count_by_concentrator(services);
        let features = concentrators.iter().map(|&Concentrator { tree, size, cost }| {
            let values = vec![
                Value::node(problem, tree.root),
                Value::Number(problem.scale.show_demand(tree.load)),
                Value::Number((counts.get(&tree.root).copied().unwrap_or(0) as i64).into()),
                Value::Number(problem.scale.show_cost(cost)),
                size.map_or(Value::Empty, |size| Value::Number(size.capacity)),
                self.label(tree.root),
            ];
            (self.at(tree.root), values)
        });
        Layer::new("concentrators", false, &["node", "load", "customers", "cost", "size", "label"], features)
    }

    /// Those that are served come first. A column of their own has numbers if that loses nothing, such as a leading zero.
    pub(super) fn customers(&self) -> Layer<'_> {
        let table = self.customers.get_or_init(|| self.handover.customer_table());
        let used: Vec<usize> = table.used_columns().into_iter().take(MOST_COLUMNS).collect();
        let keys: Vec<&str> = used.iter().map(|&at| &*table.keys[at]).collect();
        let rows = table
            .rows
            .iter()
            .map(|row| (row.point.into_iter().collect(), used.iter().map(|&at| row.value(at)).collect()));
        let first_attribute = used.partition_point(|&at| at < table.first_attribute);
        let mut layer = Layer { first_attribute, ..Layer::new("customers", false, &keys, rows) };
        for column in first_attribute..keys.len() {
            let numbers = layer.features.iter().map(|feature| as_number(feature.1[column])).collect::<Option<Vec<_>>>();
            layer.features.iter_mut().zip(numbers.into_iter().flatten()).for_each(|(it, number)| it.1[column] = number);
        }
        layer
    }

    pub(super) fn drops(&self) -> Layer<'_> {
        let problem = self.handover.problem;
        let features = self.handover.services.iter().filter_map(|service| {
            let (customer, length) = (service.mapped?, Value::Number(problem.scale.show_length(service.drop)));
            let [node, concentrator] = [service.node, service.concentrator].map(|node| Value::node(problem, node));
            let values = vec![Value::Text(&customer.id), node, concentrator, length];
            Some((vec![problem.position(service.node)?, customer.point], values))
        });
        Layer::new("drops", true, &["id", "node", "concentrator", "length"], features)
    }

    fn centres(&self) -> Layer<'_> {
        let feature = |(centre, _)| (self.at(centre), vec![Value::node(self.handover.problem, centre)]);
        Layer::new("centre", false, &["node"], self.handover.checked.centres().into_iter().map(feature))
    }

    pub(super) fn trenches(&self) -> Layer<'_> {
        let (problem, scale) = (self.handover.problem, self.handover.problem.scale);
        let described = |trench| {
            let contents = self.handover.contents(&trench);
            (trench, contents)
        };
        let trenches = self.trenches.get_or_init(|| self.handover.trenches().into_iter().map(described).collect());
        let features = trenches.iter().map(|(trench, contents)| {
            let (street, name) = (&problem.arcs[trench.arc], problem.street_name(trench.arc));
            let mut values = trench.ends.map(|end| Value::node(problem, end)).to_vec();
            values.push(Value::Text(name).only_if(!name.is_empty()));
            let lengths = [street.unpaid_length(), street.paid_length].map(|length| scale.show_length(length));
            let flows = [Level::Interconnect, Level::Local].map(|level| self.handover.flow_in(trench, level));
            values.extend(
                [lengths, [trench.price, scale.show_cost(trench.cost)], flows].concat().into_iter().map(Value::Number),
            );
            values.push(Value::Text(contents));
            (problem.shape(trench.arc, street.from).unwrap_or_default(), values)
        });
        let keys = [
            "from",
            "to",
            "name",
            "length",
            "duct_length",
            "price",
            "cost",
            "interconnect_flow",
            "local_flow",
            "contents",
        ];
        Layer::new("trenches", true, &keys, features)
    }
}

fn as_number(value: Value<'_>) -> Option<Value<'_>> {
    let Value::Text(text) = value else { return Some(value) };
    let number: Decimal = text.parse().ok()?;
    let rest = text.strip_prefix(&number.to_string())?;
    rest.trim_matches(['.', '0']).is_empty().then_some(Value::Number(number))
}
