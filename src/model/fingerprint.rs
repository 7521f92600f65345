//! A digest of a problem, which ties a bound to the problem that it was proved for.
//!
//! Saved designs hold it, so the bytes that are hashed must never change. A new rule adds bytes only where it is used.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Arc, Bid, Decimal, Level, Node, Parameter, Parameters, Problem, Rule, Site, SiteRule, Size, Tariff};
use crate::support::wording::hexadecimal;

/// Problems with one fingerprint have the same designs at the same costs, up to the names of their nodes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Fingerprint(String);

impl Problem {
    /// SHA-256 of all that bears on the optimum of a valid problem, in the user's units. The file format, the order of
    /// named nodes, the order and direction of the arcs, and the coordinates do not count.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        // Naming every field makes a new one a compile error here, until it is hashed or passed over.
        let Self {
            parameters,
            demands,
            arcs,
            sites: _,
            names,
            geometry: _,
            scale,
            drops: _,
            sizes: _,
            trench_prices: _,
            bid: Bid { more_centres: _, centre_costs: _, revenues: _, local_cables: _, interconnect_cables: _ },
            backdrop: _,
        } = self;
        let Parameters {
            max_concentrators: _,
            centre: _,
            local: Tariff { fixed: _, variable: _ },
            interconnect: _,
            site_cost: _,
            drop_price: _,
            trench_price: _,
            reach: _,
            capacity: _,
            revenue: _,
            budget: _,
            cover: _,
            split: _,
            units: _,
        } = parameters;
        let Site { cost: _, rule: _, capacity: _, is_built: _ } = Site::default();
        let Size { capacity: _, cost: _ } = Size::new(0.into(), 0.into());
        let mut order: Vec<Node> = self.nodes().collect();
        if !names.is_empty() {
            order.sort_by_key(|node| &names[node.index()]);
        }
        let mut ranks = vec![0_u32; order.len()];
        (0..).zip(&order).for_each(|(rank, node)| ranks[node.index()] = rank);
        let ranked = |&Arc { from, to, length, paid_length }: &Arc| {
            let (a, b) = (ranks[from.index()], ranks[to.index()]);
            (a.min(b), a.max(b), length, paid_length)
        };
        let mut streets: Vec<_> = arcs.iter().map(ranked).collect();
        streets.sort_unstable();

        let mut hash = Sha256::new();
        let whole = |number: u32| Decimal::from(i64::from(number));
        let mut centres: Vec<(u32, Node)> = self.centres().map(|node| (ranks[node.index()], node)).collect();
        centres.sort_unstable();
        let sizes = [order.len() as u32, streets.len() as u32, centres[0].0];
        add(&mut hash, sizes.map(whole));
        Parameter::of_thesis().for_each(|parameter| add(&mut hash, [parameter.of(self)]));
        for &node in &order {
            let rule = match self.site_rule(node) {
                SiteRule::Optional => 0,
                SiteRule::Required => 1,
                SiteRule::Forbidden => 2,
            };
            add(
                &mut hash,
                [scale.show_demand(demands[node.index()]), scale.show_cost(self.site_cost(node)), whole(rule)],
            );
        }
        for (a, b, length, paid_length) in streets {
            add(&mut hash, [whole(a), whole(b), scale.show_length(length), scale.show_length(paid_length)]);
        }
        let mut has_planning_rules = false;
        for rule in self.rules() {
            match rule {
                // Each node and each street above has these.
                Rule::SiteTerms | Rule::Ducts => {}
                Rule::Drops => {
                    hash.update("drops");
                    let length = scale.show_length(self.drop_length(self.demanding_nodes()).unwrap_or_default());
                    add(&mut hash, [Parameter::DropPrice.of(self), length]);
                }
                // Any one of these three brings in the bytes of all. A new rule needs bytes of its own.
                Rule::Capacities | Rule::Reach | Rule::Trenches => has_planning_rules = true,
                Rule::Centres => {
                    hash.update("centres");
                    add(&mut hash, [whole(centres.len() as u32)]);
                    centres
                        .iter()
                        .for_each(|it| add(&mut hash, [whole(it.0), scale.show_cost(self.centre_cost(it.1))]));
                }
                Rule::Revenue => self.add_optional_customers(&mut hash, &order),
                Rule::Cover => {
                    self.add_optional_customers(&mut hash, &order);
                    self.add_parameter(&mut hash, Parameter::Cover);
                }
                Rule::Budget => self.add_parameter(&mut hash, Parameter::Budget),
                Rule::Cables => self.add_cables(&mut hash),
                Rule::Split => self.add_parameter(&mut hash, Parameter::Split),
                // The planning rules' bytes have the sizes that the units make up.
                Rule::Units => self.add_parameter(&mut hash, Parameter::Units),
            }
        }
        if has_planning_rules {
            self.add_planning_rules(&mut hash, &order, &ranks);
        }
        Fingerprint(hexadecimal(&hash.finalize()))
    }

    fn add_parameter(&self, hash: &mut Sha256, parameter: Parameter) {
        hash.update(parameter.key());
        add(hash, [parameter.of(self)]);
    }

    /// Each one's drop counts, since it is saved by leaving the customer out.
    fn add_optional_customers(&self, hash: &mut Sha256, order: &[Node]) {
        hash.update("optional");
        for &node in order {
            let terms = self.revenue(node).map(|revenue| [revenue, self.drop_cost_of(node)]);
            add(hash, terms.map_or([Decimal::from(-1); 2], |terms| terms.map(|it| self.scale.show_cost(it))));
        }
    }

    fn add_cables(&self, hash: &mut Sha256) {
        hash.update("cables");
        for cables in [Level::Local, Level::Interconnect].map(|level| self.cables(level)) {
            let mut pairs: Vec<_> = cables.iter().map(|cable| [cable.capacity, cable.cost]).collect();
            pairs.sort_unstable_by_key(|pair| pair.map(Decimal::to_bytes));
            add(hash, [(pairs.len() as i64).into()]);
            pairs.into_iter().for_each(|pair| add(hash, pair));
        }
    }

    fn add_planning_rules(&self, hash: &mut Sha256, order: &[Node], ranks: &[u32]) {
        let (scale, ladder, none) = (self.scale, self.ladder(), Decimal::from(-1));
        hash.update("planning");
        add(hash, [(ladder.len() as i64).into(), self.parameters.reach.unwrap_or(none)]);
        ladder.iter().for_each(|rung| add(hash, [rung.size.capacity, rung.size.cost]));
        for &node in order {
            let capacity = self.site_capacity(node).map_or(none, |capacity| scale.show_demand(capacity));
            add(hash, [capacity, self.parameters.reach.map_or(none, |_| scale.show_length(self.drop(node)))]);
        }
        for &node in order.iter().filter(|&&node| self.is_built(node)) {
            hash.update("built");
            add(hash, [i64::from(ranks[node.index()]).into()]);
        }
        let street = |(index, arc): (usize, &Arc)| {
            let [a, b] = [arc.from, arc.to].map(|end| i64::from(ranks[end.index()]));
            (a.min(b), a.max(b), arc.length, arc.paid_length, self.trench_price(index))
        };
        let mut streets: Vec<_> = self.arcs.iter().enumerate().map(street).collect();
        streets.sort_unstable();
        streets.iter().for_each(|street| add(hash, [Decimal::new(street.4, scale.fixed_price())]));
    }
}

fn add<const N: usize>(hash: &mut Sha256, numbers: [Decimal; N]) {
    hash.update(numbers.map(Decimal::to_bytes).as_flattened());
}
