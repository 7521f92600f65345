//! The rules that a problem may have beyond the thesis's model.
//!
//! Whatever must honour every rule matches on [`Rule`], so a new one is a compile error there. Whatever honours only
//! some names those to [`Problem::rule_beyond`], so a new one is refused there.

use std::fmt;

use super::problem::{Arc, Bid, Parameters, Problem, Site};

macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident => $words:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Rule {
            $($(#[$doc])* $variant),+
        }

        impl Rule {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];
        }

        /// What follows "it cannot hold".
        impl fmt::Display for Rule {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $words),+
                })
            }
        }
    };
}

rules! {
    /// Some sites have their own cost, or are required or forbidden.
    SiteTerms => "site costs and rules",
    /// Some streets have a duct, and pay no fixed cost along it.
    Ducts => "ducts",
    /// The line from each customer to its street has a price.
    Drops => "the price of drops",
    /// A concentrator's load is limited, by its size or by its site.
    Capacities => "sizes or capacities",
    /// A path along a local tree is limited in length.
    Reach => "a reach",
    /// A street is dug once, however many trees use it.
    Trenches => "trenches",
    /// There are several centres, or the one has a cost.
    Centres => "several centres or their costs",
    /// Some customers bring a revenue, and may be left out.
    Revenue => "revenue",
    /// The investment is limited.
    Budget => "a budget",
    /// Any customer may be left out, but a share of the demand is served.
    Cover => "a cover",
    /// A link lays the cheapest set of cables that holds its flow.
    Cables => "cable sizes",
    /// A concentrator puts only a part of its load on the interconnection.
    Split => "a split",
    /// A site may hold several sizes together.
    Units => "several units at a site",
}

impl Rule {
    /// Under these alone, each tree is priced by itself and any tree may serve any customer that it passes.
    pub(crate) const PLAIN: &[Self] = &[Self::SiteTerms, Self::Ducts, Self::Drops];
    /// Under any of these, a design is reported as a bid.
    const OF_A_BID: &[Self] =
        &[Self::Centres, Self::Revenue, Self::Budget, Self::Cover, Self::Cables, Self::Split, Self::Units];
}

impl Problem {
    /// Whether the rule is in force.
    pub(crate) fn has(&self, rule: Rule) -> bool {
        // Naming every field makes a new one a compile error here, until it belongs to a rule or is passed over.
        let Self {
            parameters,
            demands: _,
            arcs,
            sites,
            names: _,
            geometry: _,
            scale: _,
            drops: _,
            sizes,
            trench_prices,
            bid: Bid { more_centres: _, centre_costs: _, revenues, local_cables, interconnect_cables },
            backdrop: _,
        } = self;
        let Parameters {
            max_concentrators,
            centre,
            local: _,
            interconnect: _,
            site_cost: _,
            drop_price,
            trench_price,
            reach,
            capacity,
            revenue,
            budget,
            cover,
            split,
            units,
        } = *parameters;
        match rule {
            Rule::SiteTerms => !sites.is_empty(),
            Rule::Ducts => arcs.iter().any(|&Arc { from: _, to: _, length: _, paid_length }| paid_length.0 > 0),
            Rule::Drops => drop_price != 0,
            // With NMED 0 there is no concentrator to have one.
            Rule::Capacities => {
                let has_own = |&Site { cost: _, rule: _, capacity, is_built: _ }: &Site| capacity.is_some();
                max_concentrators > 0 && (!sizes.is_empty() || capacity.is_some() || sites.values().any(has_own))
            }
            Rule::Reach => reach.is_some(),
            Rule::Trenches => trench_price != 0 || trench_prices.iter().flatten().any(|&price| price != 0.into()),
            Rule::Centres => self.centres().nth(1).is_some() || self.centre_cost(centre).0 > 0,
            Rule::Revenue => revenue.is_some() || revenues.keys().any(|&node| self.revenue(node).is_some()),
            Rule::Budget => budget.is_some(),
            Rule::Cover => cover.is_some(),
            Rule::Cables => !local_cables.is_empty() || (max_concentrators > 0 && !interconnect_cables.is_empty()),
            Rule::Split => max_concentrators > 0 && split.is_some(),
            Rule::Units => max_concentrators > 0 && units > Some(1),
        }
    }

    pub(crate) fn is_a_bid(&self) -> bool {
        Rule::OF_A_BID.iter().any(|&rule| self.has(rule))
    }

    /// Whether a design may leave customers out.
    pub(crate) fn has_optional_customers(&self) -> bool {
        self.has(Rule::Revenue) || self.has(Rule::Cover)
    }

    /// The rules that are in force.
    pub(crate) fn rules(&self) -> impl Iterator<Item = Rule> {
        Rule::ALL.iter().copied().filter(|&rule| self.has(rule))
    }

    /// The first rule that is in force and is none of those that the caller has `honoured`.
    pub(crate) fn rule_beyond(&self, honoured: &[Rule]) -> Option<Rule> {
        Rule::ALL.iter().copied().find(|rule| !honoured.contains(rule) && self.has(*rule))
    }
}
