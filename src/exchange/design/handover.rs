//! What a planner hands on: each customer with its concentrator, and the bill of quantities.

use serde::Serialize;

use super::super::csv::Sheet;
use super::super::records::{Record, Value};
use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{Cable, Cost, Decimal, Length, Point, PricedLink, Problem, Quantities, Service};

pub(crate) struct Handover<'a> {
    problem: &'a Problem,
    checked: CheckedDesign<'a>,
    pub(crate) links: Vec<PricedLink>,
    pub(crate) services: Vec<Service<'a>>,
}

/// The bill of quantities, in the user's units.
#[derive(Serialize)]
pub(crate) struct Bill {
    pub(crate) unit: Option<&'static str>,
    pub(crate) concentrators: Counted,
    pub(crate) interconnect: Laid,
    pub(crate) local: Laid,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) drops: Option<Drops>,
}

#[derive(Serialize)]
pub(crate) struct Counted {
    pub(crate) count: usize,
    cost: Decimal,
}

#[derive(Serialize)]
pub(crate) struct Laid {
    pub(crate) length: Decimal,
    pub(crate) new_length: Decimal,
    pub(crate) duct_length: Decimal,
    /// `None` if it has more than 18 digits.
    pub(crate) flow_length: Option<Decimal>,
    cost: Decimal,
}

#[derive(Serialize)]
pub(crate) struct Drops {
    pub(crate) count: usize,
    pub(crate) length: Decimal,
    cost: Decimal,
}

/// The customers as a table, with those that are not served last.
pub(super) struct CustomerTable<'a> {
    pub(super) keys: Vec<String>,
    pub(super) rows: Vec<CustomerRow<'a>>,
    /// The columns from this one on are the customers' own.
    pub(super) first_attribute: usize,
}

pub(super) struct CustomerRow<'a> {
    pub(super) point: Option<Point>,
    own: [Value<'a>; 7],
    attributes: &'a [(u32, compact_str::CompactString)],
}

const CUSTOMER_KEYS: [&str; 7] = ["id", "node", "concentrator", "demand", "path_length", "drop_length", "unserved"];

impl<'a> Handover<'a> {
    pub(crate) fn new(checked: &CheckedDesign<'a>) -> Result<Self> {
        let (problem, links) = (checked.problem, checked.design.priced_links(checked.problem)?);
        Ok(Self { problem, checked: checked.clone(), services: checked.design.services(problem, &links)?, links })
    }

    fn has_drops(&self) -> bool {
        self.problem.mapped_customers().is_some() || !self.problem.drops.is_empty()
    }

    fn values(&self, service: &Service<'a>) -> [Value<'a>; 7] {
        let (problem, length) = (self.problem, |length| Value::Number(self.problem.scale.show_length(length)));
        [
            service.mapped.map_or(Value::Empty, |customer| Value::Text(&customer.id)),
            Value::node(problem, service.node),
            Value::node(problem, service.concentrator),
            Value::Number(service.demand),
            length(service.path_length),
            length(service.drop).only_if(self.has_drops()),
            Value::Empty,
        ]
    }

    pub(super) fn assignment(&self) -> Vec<Record<'a>> {
        self.services.iter().map(|service| Record::new(CUSTOMER_KEYS, self.values(service))).collect()
    }

    pub(super) fn unserved(&self) -> Vec<Record<'a>> {
        let left_out = self.problem.survey().into_iter().flat_map(|survey| &survey.unserved);
        left_out
            .map(|customer| Record::new(["id", "reason"], [Value::Text(&customer.id), Value::Text(&customer.reason)]))
            .collect()
    }

    pub(crate) fn bill(&self) -> Result<Bill> {
        let Quantities { interconnect, local, concentrators, customers, drop_length } =
            self.checked.design.quantities(self.problem, &self.links, self.services.len())?;
        let (scale, costs) = (self.problem.scale, self.checked.costs);
        let laid = |Cable { length, duct_length, flow_length }, cost: Cost| Laid {
            length: scale.show_length(length),
            new_length: scale.show_length(Length(length.0 - duct_length.0)),
            duct_length: scale.show_length(duct_length),
            flow_length: Decimal::nearly(flow_length, scale.length + scale.demand),
            cost: scale.show_cost(cost),
        };
        let drops =
            Drops { count: customers, length: scale.show_length(drop_length), cost: scale.show_cost(costs.drops) };
        Ok(Bill {
            unit: self.problem.survey().and_then(|survey| survey.unit),
            concentrators: Counted { count: concentrators, cost: scale.show_cost(costs.sites) },
            interconnect: laid(interconnect, costs.interconnect),
            local: laid(local, costs.local),
            drops: self.has_drops().then_some(drops),
        })
    }

    pub(super) fn customer_table(&self) -> CustomerTable<'a> {
        let survey = self.problem.survey();
        let attributes = |row: u32| survey.map_or(&[][..], |survey| survey.attributes.rows.get(row as usize));
        let served = self.services.iter().map(|service| CustomerRow {
            point: service.mapped.map(|customer| customer.point).or(self.problem.position(service.node)),
            own: self.values(service),
            attributes: service.mapped.map_or(&[], |customer| attributes(customer.attributes)),
        });
        let unserved = survey.into_iter().flat_map(|survey| &survey.unserved).map(|customer| {
            let mut own = [Value::Empty; 7];
            (own[0], own[6]) = (Value::Text(&customer.id), Value::Text(&customer.reason));
            CustomerRow { point: Some(customer.point), own, attributes: attributes(customer.attributes) }
        });
        let mut keys: Vec<String> = CUSTOMER_KEYS.map(str::to_owned).into();
        for key in survey.iter().flat_map(|survey| &survey.attributes.keys) {
            let mut key = key.clone();
            while keys
                .iter()
                .map(String::as_str)
                .chain(["fid", "geom", "x", "y", "lon", "lat"])
                .any(|taken| taken.eq_ignore_ascii_case(&key))
            {
                key.insert_str(0, "input_");
            }
            keys.push(key);
        }
        CustomerTable { keys, rows: served.chain(unserved).collect(), first_attribute: CUSTOMER_KEYS.len() }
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

    /// A row for each item. The costs add up to the design's.
    pub(crate) fn quantities_csv(&self) -> Result<Vec<u8>> {
        let Bill { unit, concentrators, interconnect, local, drops } = self.bill()?;
        let (mut sheet, none) = (
            Sheet::new(["item", "count", "length", "new_length", "duct_length", "flow_length", "unit", "cost"]),
            Value::Empty,
        );
        let (unit, count) = (unit.map_or(none, Value::Text), |count: usize| Value::Number((count as i64).into()));
        sheet.row([
            Value::Text("concentrators"),
            count(concentrators.count),
            none,
            none,
            none,
            none,
            none,
            Value::Number(concentrators.cost),
        ]);
        for (item, Laid { length, new_length, duct_length, flow_length, cost }) in
            [("interconnect", interconnect), ("local", local)]
        {
            let [length, new, duct, cost] = [length, new_length, duct_length, cost].map(Value::Number);
            sheet.row([
                Value::Text(item),
                none,
                length,
                new,
                duct,
                flow_length.map_or(none, Value::Number),
                unit,
                cost,
            ]);
        }
        if let Some(drops) = drops {
            sheet.row([
                Value::Text("drops"),
                count(drops.count),
                Value::Number(drops.length),
                none,
                none,
                none,
                unit,
                Value::Number(drops.cost),
            ]);
        }
        Ok(sheet.finish())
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
