//! What a planner hands on: each customer with its concentrator, and the bill of quantities.

use serde::Serialize;

use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{
    Cable, Cost, Decimal, Demand, Length, Point, PricedLink, Problem, Quantities, Rule, Service, Size, trench_length,
};
use crate::table::csv::Sheet;
use crate::table::records::{Record, Value};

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) trenches: Option<Trenches>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) sizes: Vec<OfSize>,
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

#[derive(Serialize)]
pub(crate) struct Trenches {
    pub(crate) length: Decimal,
    cost: Decimal,
}

/// The concentrators of one size.
#[derive(Serialize)]
pub(crate) struct OfSize {
    pub(crate) capacity: Decimal,
    pub(crate) count: usize,
    pub(crate) load: Decimal,
    /// The load as a share of their capacity.
    pub(crate) fill: Decimal,
    /// With their sites'.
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

pub(super) const CUSTOMER_KEYS: [&str; 7] =
    ["id", "node", "concentrator", "demand", "path_length", "drop_length", "unserved"];

impl<'a> Handover<'a> {
    pub(crate) fn new(checked: &CheckedDesign<'a>) -> Result<Self> {
        let (problem, links) = (checked.problem, checked.design.priced_links(checked.problem)?);
        Ok(Self { problem, checked: checked.clone(), services: checked.design.services(problem, &links)?, links })
    }

    fn has_drops(&self) -> bool {
        self.problem.mapped_customers().is_some() || !self.problem.drops.is_empty()
    }

    pub(super) fn values(&self, service: &Service<'a>) -> [Value<'a>; 7] {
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

    pub(super) fn position(&self, service: &Service<'_>) -> Option<Point> {
        service.mapped.map(|customer| customer.point).or(self.problem.position(service.node))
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
        let trenches =
            self.problem.has(Rule::Trenches).then(|| trench_length(self.problem, &self.links)).transpose()?;
        Ok(Bill {
            unit: self.problem.survey().and_then(|survey| survey.unit),
            concentrators: Counted { count: concentrators, cost: scale.show_cost(costs.sites) },
            interconnect: laid(interconnect, costs.interconnect),
            local: laid(local, costs.local),
            drops: self.has_drops().then_some(drops),
            trenches: trenches
                .map(|length| Trenches { length: scale.show_length(length), cost: scale.show_cost(costs.trenches) }),
            sizes: self.sizes(),
        })
    }

    fn sizes(&self) -> Vec<OfSize> {
        let (scale, trees) = (self.problem.scale, &self.checked.design.local);
        let sized: Vec<_> = trees.iter().map(|tree| (self.problem.concentrator(tree), tree.load)).collect();
        let of_size = |size: Size| {
            // The design's total demand and cost fit, so these parts of them do.
            let own = sized.iter().filter(|((own, _), _)| *own == Some(size));
            let (count, load, cost) =
                own.fold((0, 0, 0), |sums, ((_, cost), load)| (sums.0 + 1, sums.1 + load.0, sums.2 + cost.0));
            let (load, cost) = (scale.show_demand(Demand(load)), scale.show_cost(Cost(cost)));
            let fill =
                Decimal::new((1000.0 * load.to_f64() / (count as f64 * size.capacity.to_f64())).round() as i64, 3);
            (count > 0).then_some(OfSize { capacity: size.capacity, count, load, fill, cost })
        };
        self.problem.ladder().into_iter().filter_map(|rung| of_size(rung.size)).collect()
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
        let Bill { unit, concentrators, interconnect, local, drops, trenches, sizes } = self.bill()?;
        let keys = [
            "item",
            "count",
            "length",
            "new_length",
            "duct_length",
            "flow_length",
            "unit",
            "cost",
            "size",
            "load",
            "fill",
        ];
        let keys = &keys[..keys.len() - if sizes.is_empty() { 3 } else { 0 }];
        let (mut sheet, count) = (Sheet::new(keys), |count: usize| Some(Decimal::from(count as i64)));
        let mut add = |item, cells: &[(&str, Option<Decimal>)]| {
            let cell = |key: &str| cells.iter().find(|cell| cell.0 == key).and_then(|cell| cell.1);
            sheet.row(keys.iter().map(|&key| match key {
                "item" => Value::Text(item),
                "unit" => cell("length").and(unit).map_or(Value::Empty, Value::Text),
                _ => cell(key).map_or(Value::Empty, Value::Number),
            }));
        };
        if sizes.is_empty() {
            add("concentrators", &[("count", count(concentrators.count)), ("cost", Some(concentrators.cost))]);
        }
        for OfSize { capacity, count: number, load, fill, cost } in sizes {
            add(
                "concentrators",
                &[
                    ("count", count(number)),
                    ("cost", Some(cost)),
                    ("size", Some(capacity)),
                    ("load", Some(load)),
                    ("fill", Some(fill)),
                ],
            );
        }
        for (item, laid) in [("interconnect", interconnect), ("local", local)] {
            let lengths = [
                ("length", Some(laid.length)),
                ("new_length", Some(laid.new_length)),
                ("duct_length", Some(laid.duct_length)),
            ];
            add(item, &[&lengths[..], &[("flow_length", laid.flow_length), ("cost", Some(laid.cost))]].concat());
        }
        trenches.iter().for_each(|dug| add("trenches", &[("length", Some(dug.length)), ("cost", Some(dug.cost))]));
        drops.iter().for_each(|drops| {
            add("drops", &[("count", count(drops.count)), ("length", Some(drops.length)), ("cost", Some(drops.cost))])
        });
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
