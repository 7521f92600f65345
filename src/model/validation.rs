//! Whether a problem is well formed. Whether it has a design is for `feasibility` to say.

use super::{Arc, Decimal, Node, Parameter, Problem, Site};
use crate::{Error, Result};

impl Problem {
    /// Checks that every node is in range and no value is negative. Every solver calls it first.
    pub fn validate(&self) -> Result<()> {
        let count = self.node_count();
        Self::admit_size(count as u64, self.arcs.len() as u64)?;
        if count == 0 {
            return Err(Error::invalid("NNOS", "a network needs at least one node"));
        }
        for (name, length) in
            [("names", self.names.len()), ("points", self.geometry.points.len()), ("drops", self.drops.len())]
        {
            if length != 0 && length != count {
                return Err(Error::invalid(name, format!("{length} entries for {count} nodes")));
            }
        }
        self.scale.validate()?;
        self.validate_planning()?;
        let outside = |node: Node| (node.index() >= count).then(|| format!("node {node} is not in 1..{count}"));
        let negative = |value: i64| (value < 0).then(|| format!("{value} is negative"));
        let centre = self.parameters.centre;
        let prices = Parameter::ALL.map(|parameter| (parameter.description().name, parameter.of(self)));
        let shortest_drop = ("a drop", self.scale.show_length(self.drops.iter().copied().min().unwrap_or_default()));
        let bad_arc = |arc: &Arc| {
            let overpaid = || (arc.paid_length > arc.length).then(|| "its duct is longer than itself".to_owned());
            outside(arc.from)
                .or(outside(arc.to))
                .or(negative(arc.length.0))
                .or(negative(arc.paid_length.0))
                .or_else(overpaid)
        };
        let bad_site = |node: Node, site: &Site| outside(node).or(site.cost.and_then(|cost| negative(cost.0)));
        let fault = (outside(centre).map(|cause| Error::invalid("CENT", cause)))
            .or_else(|| {
                let (name, value) = prices.into_iter().chain([shortest_drop]).find(|(_, value)| value.is_negative())?;
                Some(Error::invalid(name, format!("{value} is negative")))
            })
            .or_else(|| {
                (1..)
                    .zip(&self.demands)
                    .find_map(|(i, demand)| negative(demand.0).map(|cause| Error::invalid(format!("DEMI({i})"), cause)))
            })
            .or_else(|| {
                (1..)
                    .zip(&self.arcs)
                    .find_map(|(i, arc)| bad_arc(arc).map(|cause| Error::invalid(format!("arc {i}"), cause)))
            })
            .or_else(|| {
                self.sites.iter().find_map(|(&node, site)| {
                    bad_site(node, site).map(|cause| Error::invalid(format!("site {node}"), cause))
                })
            });
        fault.map_or(Ok(()), Err)?;
        for parameter in Parameter::stated(self) {
            parameter.admit(parameter.of(self)).map_err(|cause| Error::invalid(parameter.description().name, cause))?;
        }
        if self.is_a_bid() || self.bid != Default::default() { self.validate_bid() } else { Ok(()) }
    }

    fn validate_planning(&self) -> Result<()> {
        if !self.trench_prices.is_empty() && self.trench_prices.len() != self.arcs.len() {
            return Err(Error::invalid(
                "trench prices",
                format!("{} entries for {} arcs", self.trench_prices.len(), self.arcs.len()),
            ));
        }
        let limits = self.sites.values().filter_map(|site| site.capacity);
        let costs = self.sizes.iter().map(|size| (size.cost, self.scale.cost));
        let mut prices =
            costs.chain(self.trench_prices.iter().flatten().map(|&price| (price, self.scale.fixed_price())));
        if limits.chain(self.trench_prices.iter().flatten().copied()).any(Decimal::is_negative) {
            return Err(Error::invalid("a site's capacity or a street's trench price", "it is negative"));
        }
        if prices.any(|(price, places)| price.units(places).is_none()) {
            Err(Error::Overflow("the price of a size or a trench"))
        } else {
            Ok(())
        }
    }
}
