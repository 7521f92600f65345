//! The bill of quantities: what a design has to be built of.

use std::collections::BTreeMap;

use serde::Serialize;

use super::handover::Handover;
use crate::model::{Cable, Cost, Decimal, Demand, Length, Level, Quantities, Rule, Size, trench_length, trenches};
use crate::table::csv::Sheet;
use crate::table::records::Value;
use crate::{Error, Result};

/// With their keys.
pub(crate) type QuantityRows = (Vec<&'static str>, Vec<Vec<Value<'static>>>);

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
    /// The same by price, where there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) trench_prices: Vec<Trenches>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) sizes: Vec<OfSize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) units: Vec<Units>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) cables: Vec<OfCable>,
    #[serde(skip_serializing_if = "Option::is_none")]
    centres: Option<Counted>,
}

/// The units of one size, of which the concentrators are made up.
#[derive(Serialize)]
pub(crate) struct Units {
    pub(crate) capacity: Decimal,
    pub(crate) count: usize,
}

/// One level's cables of one size. Their cost is a part of that level's.
#[derive(Serialize)]
pub(crate) struct OfCable {
    pub(crate) level: Level,
    pub(crate) capacity: Decimal,
    pub(crate) length: Decimal,
    cost: Decimal,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) price: Option<Decimal>,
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

impl Handover<'_> {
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
            trenches: trenches.map(|length| Trenches {
                price: None,
                length: scale.show_length(length),
                cost: scale.show_cost(costs.trenches),
            }),
            trench_prices: self.trenches_by_price()?,
            sizes: self.sizes(),
            units: self.units()?,
            cables: self.cables()?,
            centres: (self.problem.has(Rule::Centres))
                .then(|| Counted { count: self.checked.centres().len(), cost: scale.show_cost(costs.centres) }),
        })
    }

    /// From the cheapest up; none unless there are several.
    fn trenches_by_price(&self) -> Result<Vec<Trenches>> {
        let (problem, mut sums) = (self.problem, BTreeMap::<i64, [i64; 2]>::new());
        let links = if problem.trench_prices.is_empty() { &[][..] } else { &self.links };
        for (arc, cost) in trenches(problem, links)? {
            // These are parts of sums that fit.
            let [length, paid] = sums.entry(problem.trench_price(arc)).or_default();
            (*length, *paid) = (*length + problem.arcs[arc].unpaid_length().0, *paid + cost.0);
        }
        sums.retain(|_, [length, _]| *length > 0);
        let row = |(&price, &[length, cost]): (&i64, &[i64; 2])| Trenches {
            price: Some(Decimal::new(price, problem.scale.fixed_price())),
            length: problem.scale.show_length(Length(length)),
            cost: problem.scale.show_cost(Cost(cost)),
        };
        Ok(sums.iter().filter(|_| sums.len() > 1).map(row).collect())
    }

    /// The sizes that are in use, from the smallest up, if a site may hold several.
    fn units(&self) -> Result<Vec<Units>> {
        let (catalogue, mut units) = (self.problem.unit_catalogue()?, Vec::<Units>::new());
        let steps = self
            .concentrators
            .iter()
            .filter_map(|one| catalogue.step(one.tree.load).or(catalogue.steps().first().copied()));
        for (Size { capacity, .. }, count) in steps.flat_map(|step| catalogue.parts(step)) {
            let at = units.partition_point(|known| capacity.exceeds(known.capacity));
            match units.get_mut(at).filter(|known| known.capacity == capacity) {
                Some(known) => known.count += count as usize,
                None => units.insert(at, Units { capacity, count: count as usize }),
            }
        }
        Ok(units)
    }

    /// The cables that are in use, by level and in the order of their catalogue.
    fn cables(&self) -> Result<Vec<OfCable>> {
        let (scale, mut rows) = (self.problem.scale, Vec::new());
        for level in [Level::Interconnect, Level::Local] {
            let sizes = self.problem.cables(level);
            for (_, &size) in sizes.iter().enumerate().filter(|(at, size)| !sizes[..*at].contains(size)) {
                let laid = self.links.iter().zip(&self.bundles).filter(|(priced, _)| priced.level == level);
                let lengths = laid.flat_map(|(priced, bundle)| {
                    let own = bundle.cables.iter().filter(move |cables| cables.size == size);
                    own.map(|cables| i128::from(cables.count) * i128::from(priced.length.0))
                });
                let length =
                    i64::try_from(lengths.sum::<i128>()).map_err(|_| Error::Overflow("the bill of quantities"))?;
                // It is a part of the design's cost, which fits.
                let cost = scale.show_cost(Cost(length * size.cost.floor(scale.fixed_price())));
                rows.extend((length > 0).then(|| OfCable {
                    level,
                    capacity: size.capacity,
                    length: scale.show_length(Length(length)),
                    cost,
                }));
            }
        }
        Ok(rows)
    }

    /// The sizes that are in use, from the smallest up.
    pub(crate) fn sizes(&self) -> Vec<OfSize> {
        let scale = self.problem.scale;
        let of_size = |size: Size| {
            // The design's total demand and cost fit, so these parts of them do.
            let own = self.concentrators.iter().filter(|one| one.size == Some(size));
            let (count, load, cost) =
                own.fold((0, 0, 0), |sums, one| (sums.0 + 1, sums.1 + one.tree.load.0, sums.2 + one.cost.0));
            let (load, cost) = (scale.show_demand(Demand(load)), scale.show_cost(Cost(cost)));
            let fill =
                Decimal::new((1000.0 * load.to_f64() / (count as f64 * size.capacity.to_f64())).round() as i64, 3);
            (count > 0).then_some(OfSize { capacity: size.capacity, count, load, fill, cost })
        };
        self.problem.ladder().into_iter().filter_map(|rung| of_size(rung.size)).collect()
    }

    pub(crate) fn quantities_csv(&self) -> Result<Vec<u8>> {
        let (keys, rows) = self.quantity_rows()?;
        let mut sheet = Sheet::new(keys);
        rows.into_iter().for_each(|row| sheet.row(row));
        Ok(sheet.finish())
    }

    /// A row for each item. The costs add up to the design's investment.
    pub(crate) fn quantity_rows(&self) -> Result<QuantityRows> {
        let Bill {
            unit,
            concentrators,
            interconnect,
            local,
            drops,
            trenches,
            trench_prices,
            sizes,
            units,
            cables,
            centres,
        } = self.bill()?;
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
        let mut keys = keys[..keys.len() - if sizes.is_empty() && cables.is_empty() { 3 } else { 0 }].to_vec();
        keys.extend((!trench_prices.is_empty()).then_some("price"));
        let (mut rows, count) = (Vec::new(), |count: usize| Some(Decimal::from(count as i64)));
        let mut add = |item, cells: &[(&str, Option<Decimal>)]| {
            let cell = |key: &str| cells.iter().find(|cell| cell.0 == key).and_then(|cell| cell.1);
            rows.push(Vec::from_iter(keys.iter().map(|&key| match key {
                "item" => Value::Text(item),
                "unit" => cell("length").and(unit).map_or(Value::Empty, Value::Text),
                _ => cell(key).map_or(Value::Empty, Value::Number),
            })));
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
        units.iter().for_each(|it| add("units", &[("count", count(it.count)), ("size", Some(it.capacity))]));
        let levels = [
            (Level::Interconnect, "interconnect", "interconnect_cable", interconnect),
            (Level::Local, "local", "local_cable", local),
        ];
        for (level, item, cable_item, laid) in levels {
            // The cables have rows of their own, so the level keeps the rest of its cost.
            let (own, scale) = (|| cables.iter().filter(|cable| cable.level == level), self.problem.scale);
            let rest = laid.cost.floor(scale.cost) - own().map(|cable| cable.cost.floor(scale.cost)).sum::<i64>();
            let lengths = [
                ("length", Some(laid.length)),
                ("new_length", Some(laid.new_length)),
                ("duct_length", Some(laid.duct_length)),
            ];
            add(
                item,
                &[&lengths[..], &[("flow_length", laid.flow_length), ("cost", Some(scale.show_cost(Cost(rest))))]]
                    .concat(),
            );
            own().for_each(|it| {
                add(cable_item, &[("length", Some(it.length)), ("cost", Some(it.cost)), ("size", Some(it.capacity))])
            });
        }
        for dug in trenches.iter().filter(|_| trench_prices.is_empty()).chain(&trench_prices) {
            add("trenches", &[("length", Some(dug.length)), ("cost", Some(dug.cost)), ("price", dug.price)]);
        }
        drops.iter().for_each(|drops| {
            add("drops", &[("count", count(drops.count)), ("length", Some(drops.length)), ("cost", Some(drops.cost))])
        });
        centres.iter().for_each(|it| add("centres", &[("count", count(it.count)), ("cost", Some(it.cost))]));
        Ok((keys, rows))
    }
}
