//! Each customer with its concentrator, and those that are not served.

use compact_str::CompactString;

use super::handover::Handover;
use crate::model::{Customer, Decimal, Node, Point, Service};
use crate::table::csv::Sheet;
use crate::table::records::{Record, Value};

const CUSTOMER_KEYS: [&str; 9] = [
    "id",
    "node",
    "concentrator",
    "demand",
    "path_length",
    "drop_length",
    "unserved",
    "total_length",
    "concentrator_label",
];

/// Why a customer of the problem is not served.
pub(crate) const LEFT_OUT: &str = "the design leaves it out";

/// The customers as a table, with those that are not served last.
pub(super) struct CustomerTable<'a> {
    pub(super) keys: Vec<String>,
    pub(super) rows: Vec<CustomerRow<'a>>,
    /// The columns from this one on are the customers' own.
    pub(super) first_attribute: usize,
}

pub(super) struct CustomerRow<'a> {
    pub(super) point: Option<Point>,
    own: [Value<'a>; 9],
    attributes: &'a [(u32, CompactString)],
}

impl<'a> Handover<'a> {
    fn values(&self, service: &Service<'a>) -> [Value<'a>; 9] {
        let (problem, length) = (self.problem, |length| Value::Number(self.problem.scale.show_length(length)));
        [
            service.mapped.map_or(Value::Empty, |customer| Value::Text(&customer.id)),
            Value::node(problem, service.node),
            Value::node(problem, service.concentrator),
            Value::Number(service.demand),
            length(service.path_length),
            length(service.drop).only_if(self.has_drops()),
            Value::Empty,
            length(service.total_length),
            self.labels.get(&service.concentrator).copied().unwrap_or(Value::Empty),
        ]
    }

    fn position(&self, service: &Service<'_>) -> Option<Point> {
        service.mapped.map(|customer| customer.point).or(self.problem.position(service.node))
    }

    pub(super) fn assignment(&self) -> Vec<Record<'a>> {
        self.services.iter().map(|service| Record::new(CUSTOMER_KEYS, self.values(service))).collect()
    }

    fn left_out(&self) -> Vec<(Node, Option<&'a Customer>)> {
        self.checked.design.customers_left_out(self.problem)
    }

    fn left_out_values(&self, node: Node, mapped: Option<&'a Customer>) -> [Value<'a>; 9] {
        let (problem, mut own) = (self.problem, [Value::Empty; 9]);
        let demand = problem.demand_of(node, mapped);
        own[0] = mapped.map_or(Value::Empty, |customer| Value::Text(&customer.id));
        (own[1], own[3], own[6]) = (Value::node(problem, node), Value::Number(demand), Value::Text(LEFT_OUT));
        own
    }

    /// First those that are no part of the problem, and then those that the design leaves out.
    pub(super) fn unserved(&self) -> Vec<Record<'a>> {
        let beyond = self.problem.survey().into_iter().flat_map(|survey| &survey.unserved);
        let beyond = beyond.map(|it| Record::new(["id", "reason"], [Value::Text(&it.id), Value::Text(&it.reason)]));
        let left_out = self.left_out().into_iter().map(|(node, mapped)| {
            let [id, node, _, demand, _, _, reason, ..] = self.left_out_values(node, mapped);
            let id = if id == Value::Empty { node } else { id };
            Record::new(["id", "reason", "node", "demand"], [id, reason, node, demand])
        });
        beyond.chain(left_out).collect()
    }

    pub(super) fn customer_table(&self) -> CustomerTable<'a> {
        let survey = self.problem.survey();
        let attributes = |row: u32| survey.map_or(&[][..], |survey| survey.attributes.rows.get(row as usize));
        let served = self.services.iter().map(|service| CustomerRow {
            point: self.position(service),
            own: self.values(service),
            attributes: service.mapped.map_or(&[], |customer| attributes(customer.attributes)),
        });
        let unserved = survey.into_iter().flat_map(|survey| &survey.unserved).map(|customer| {
            let mut own = [Value::Empty; 9];
            (own[0], own[6]) = (Value::Text(&customer.id), Value::Text(&customer.reason));
            CustomerRow { point: Some(customer.point), own, attributes: attributes(customer.attributes) }
        });
        let left_out = self.left_out().into_iter().map(|(node, mapped)| CustomerRow {
            point: mapped.map(|customer| customer.point).or(self.problem.position(node)),
            own: self.left_out_values(node, mapped),
            attributes: mapped.map_or(&[], |customer| attributes(customer.attributes)),
        });
        let mut keys: Vec<String> = CUSTOMER_KEYS.map(str::to_owned).into();
        for key in survey.iter().flat_map(|survey| &survey.attributes.keys) {
            let mut key = key.clone();
            while keys
                .iter()
                .map(String::as_str)
                .chain(["fid", "geom", "geometry", "x", "y", "lon", "lat"])
                .any(|taken| taken.eq_ignore_ascii_case(&key))
            {
                key.insert_str(0, "input_");
            }
            keys.push(key);
        }
        CustomerTable {
            keys,
            rows: served.chain(left_out).chain(unserved).collect(),
            first_attribute: CUSTOMER_KEYS.len(),
        }
    }

    pub(crate) fn customers_csv(&self) -> Vec<u8> {
        let table = self.customer_table();
        let (used, is_placed) = (table.used_columns(), table.rows.iter().any(|row| row.point.is_some()));
        let axes = if self.problem.geometry.geographic { ["lon", "lat"] } else { ["x", "y"] };
        let mut sheet = Sheet::new(
            used.iter().map(|&at| &*table.keys[at]).chain(axes.into_iter().filter(|_| is_placed)).map(Value::Text),
        );
        for row in &table.rows {
            let place = row.point.map_or([Value::Empty; 2], |point| [point.x, point.y].map(Value::Coordinate));
            // A negative number is no formula, so it needs no guard.
            let plain = |value| {
                if let Value::Text(text) = value
                    && let Ok(number) = text.parse::<Decimal>()
                    && text.starts_with('-')
                {
                    Value::Number(number)
                } else {
                    value
                }
            };
            sheet.row(used.iter().map(|&at| plain(row.value(at))).chain(place.into_iter().filter(|_| is_placed)));
        }
        sheet.finish()
    }
}

impl CustomerTable<'_> {
    /// The columns that say something. An `id` or a `demand` of the input that only repeats ours does not.
    pub(super) fn used_columns(&self) -> Vec<usize> {
        let mut is_used: Vec<bool> = (0..self.keys.len()).map(|at| (1..5).contains(&at)).collect();
        let twins: Vec<Option<usize>> = self
            .keys
            .iter()
            .map(|key| CUSTOMER_KEYS.iter().position(|own| key.strip_prefix("input_") == Some(own)))
            .collect();
        for row in &self.rows {
            is_used.iter_mut().zip(row.own).for_each(|(is_used, value)| *is_used |= value != Value::Empty);
            for (key, text) in row.attributes {
                let at = self.first_attribute + *key as usize;
                is_used[at] |= twins[at].is_none_or(|own| row.own[own].to_string() != **text);
            }
        }
        (0..self.keys.len()).filter(|&at| is_used[at]).collect()
    }
}

impl<'a> CustomerRow<'a> {
    pub(super) fn value(&self, column: usize) -> Value<'a> {
        let attribute = || self.attributes.iter().find(|(key, _)| *key as usize + self.own.len() == column);
        self.own.get(column).copied().unwrap_or_else(|| attribute().map_or(Value::Empty, |(_, text)| Value::Text(text)))
    }
}
