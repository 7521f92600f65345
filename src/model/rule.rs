//! The rules that a problem may have beyond the thesis's model.
//!
//! Whatever must honour every rule matches on [`Rule`], so a new one is a compile error there. Whatever honours only
//! some names those to [`Problem::rule_beyond`], so a new one is refused there.

use std::fmt;

use super::problem::{Arc, Parameters, Problem, Site};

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
}

impl Rule {
    /// Under these alone, each tree is priced by itself and any tree may serve any customer that it passes.
    pub(crate) const PLAIN: &[Self] = &[Self::SiteTerms, Self::Ducts, Self::Drops];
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
            backdrop: _,
        } = self;
        let Parameters {
            max_concentrators,
            centre: _,
            local: _,
            interconnect: _,
            site_cost: _,
            drop_price,
            trench_price,
            reach,
            capacity,
        } = *parameters;
        match rule {
            Rule::SiteTerms => !sites.is_empty(),
            Rule::Ducts => arcs.iter().any(|&Arc { from: _, to: _, length: _, paid_length }| paid_length.0 > 0),
            Rule::Drops => drop_price != 0,
            // With NMED 0 there is no concentrator to have one.
            Rule::Capacities => {
                let has_own = |&Site { cost: _, rule: _, capacity }: &Site| capacity.is_some();
                max_concentrators > 0 && (!sizes.is_empty() || capacity.is_some() || sites.values().any(has_own))
            }
            Rule::Reach => reach.is_some(),
            Rule::Trenches => trench_price != 0 || trench_prices.iter().flatten().any(|&price| price != 0.into()),
        }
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
