//! One design in a picture, or the network alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::markup::grouped;
use super::position::Position;
use crate::Result;
use crate::check::{Bound, CheckedDesign};
use crate::exchange::design::bill::{OfSize, QuantityRows};
use crate::exchange::design::handover::Handover;
use crate::exchange::design::rows::Concentrator;
use crate::model::{
    Cost, CostBreakdown, Customer, Decimal, Demand, Length, Level, Method, Node, Parameter, PricedLink, Problem,
    Service,
};
use crate::report::money::Money;
use crate::table::records::Value;

/// What one design has and another lacks.
#[derive(Default)]
pub(super) struct Differences {
    /// Their indices.
    pub(super) links: Vec<usize>,
    pub(super) concentrators: Vec<Node>,
}

pub(super) struct Panel<'a> {
    pub(super) problem: &'a Problem,
    /// `None` where the network is shown alone.
    pub(super) design: Option<(&'a CheckedDesign<'a>, CostBreakdown)>,
    pub(super) links: Vec<PricedLink>,
    pub(super) concentrators: Vec<Concentrator<'a>>,
    pub(super) sizes: Vec<OfSize>,
    pub(super) services: Vec<Service<'a>>,
    /// Where each node of its own problem is on the page.
    pub(super) positions: Vec<Position>,
    /// The centres in use, each with the demand that it feeds, or all of them where there is no design.
    pub(super) centres: Vec<(Node, Demand)>,
    pub(super) left_out: Vec<(Node, Option<&'a Customer>)>,
    /// The text of each link's cables, if they have sizes.
    pub(super) cables: Vec<String>,
    /// The colour of each concentrator's area, as an index into the palette.
    pub(super) colours: FxHashMap<Node, u8>,
    labels: FxHashMap<Node, Value<'static>>,
    pub(super) quantities: QuantityRows,
    /// Beside the first panel or, in that one, the second. `None` if there is no other design.
    pub(super) differences: Option<Differences>,
    /// What sets it apart from others with the same title.
    pub(super) name: Option<String>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(checked: &'a CheckedDesign<'a>) -> Result<Self> {
        let handover = Handover::new(checked)?;
        let (design, sizes) = (Some((checked, checked.costs)), handover.sizes());
        let quantities = handover.quantity_rows()?;
        let Handover { links, concentrators, labels, services, bundles, .. } = handover;
        let (centres, left_out) = (checked.centres(), checked.design.customers_left_out(checked.problem));
        let cables = bundles.into_iter().map(|bundle| bundle.text).collect();
        Ok(Self {
            design,
            links,
            concentrators,
            sizes,
            services,
            centres,
            left_out,
            cables,
            labels,
            quantities,
            ..Self::bare(checked.problem)
        })
    }

    pub(super) fn bare(problem: &'a Problem) -> Self {
        let (links, concentrators, sizes, services, positions, colours, labels, quantities) = Default::default();
        let (centres, left_out, cables) =
            (problem.centres().map(|node| (node, Demand(0))).collect(), Vec::new(), Vec::new());
        Self {
            problem,
            design: None,
            links,
            concentrators,
            sizes,
            services,
            positions,
            centres,
            left_out,
            cables,
            colours,
            labels,
            quantities,
            differences: None,
            name: None,
        }
    }

    /// Places are compared, as the other may have divided a street elsewhere. Such a link counts as the other's too if
    /// that level reaches each of its ends that the other has.
    pub(super) fn differences_from(&self, other: &Self) -> Differences {
        let spot = |panel: &Self, node: Node| panel.at(node).map(f64::to_bits);
        let street = |panel: &Self, ends: [Node; 2]| {
            let [a, b] = ends.map(|end| spot(panel, end));
            [a.min(b), a.max(b)]
        };
        let laid =
            |panel: &Self, priced: &PricedLink| (priced.level, street(panel, [priced.link.from, priced.link.to]));
        let links: FxHashSet<_> = other.links.iter().map(|priced| laid(other, priced)).collect();
        let reached: FxHashSet<_> = links.iter().flat_map(|&(level, ends)| ends.map(|end| (level, end))).collect();
        let streets: FxHashSet<_> = other.problem.arcs.iter().map(|arc| street(other, [arc.from, arc.to])).collect();
        let spots: FxHashSet<_> = other.problem.nodes().map(|node| spot(other, node)).collect();
        let differs = |&at: &usize| {
            let (level, ends) = laid(self, &self.links[at]);
            let is_missed = |end| spots.contains(end) && !reached.contains(&(level, *end));
            !links.contains(&(level, ends)) && (streets.contains(&ends) || ends.iter().any(is_missed))
        };
        let sites: FxHashSet<_> = other.labels.keys().map(|&node| spot(other, node)).collect();
        let concentrators = self.concentrator_nodes().into_iter().filter(|&node| !sites.contains(&spot(self, node)));
        Differences { links: (0..self.links.len()).filter(differs).collect(), concentrators: concentrators.collect() }
    }

    /// Such as C07; empty for a node that has no concentrator.
    pub(super) fn short_label(&self, node: Node) -> String {
        self.labels.get(&node).map(ToString::to_string).unwrap_or_default()
    }

    pub(super) fn heading(&self) -> String {
        self.name.as_ref().map_or_else(|| self.title().to_owned(), |name| format!("{}: {name}", self.title()))
    }

    pub(super) fn currency(&self) -> Money {
        Money::new(self.problem.scale, self.design.map_or(Cost(0), |(_, costs)| costs.total))
    }

    pub(super) fn centre_nodes(&self) -> Vec<Node> {
        self.centres.iter().map(|centre| centre.0).collect()
    }

    /// Whether each centre's area is shaded.
    pub(super) fn has_districts(&self) -> bool {
        self.design.is_some() && self.centres.len() > 1
    }

    pub(super) fn concentrator_nodes(&self) -> Vec<Node> {
        self.concentrators.iter().map(|concentrator| concentrator.tree.root).collect()
    }

    pub(super) fn at(&self, node: Node) -> Position {
        self.positions[node.index()]
    }

    /// The colour of the area that the local tree at `root` serves.
    pub(super) fn colour_of(&self, root: Node) -> u8 {
        self.colours.get(&root).copied().unwrap_or(0)
    }

    /// A length with its unit, if that is known.
    pub(super) fn length(&self, length: Length) -> String {
        let unit = self.problem.survey().and_then(|survey| survey.unit).map(|unit| format!(" {unit}"));
        grouped(self.problem.scale.show_length(length)) + &unit.unwrap_or_default()
    }

    pub(super) fn title(&self) -> &'static str {
        let Some((checked, _)) = &self.design else { return "Network" };
        match (checked.method, checked.bound()) {
            _ if checked.is_optimal() => "Optimal design",
            (Some(Method::Thesis), _) => "1991 method",
            (Some(Method::Exact), Bound::Proved(_)) => "Best design found",
            _ => "Design",
        }
    }

    pub(super) fn money(&self, cost: Cost) -> String {
        grouped(self.currency().of(cost))
    }

    pub(super) fn total(&self) -> Option<Decimal> {
        self.design.map(|(_, costs)| self.problem.scale.show_cost(costs.total))
    }

    pub(super) fn links_of(&self, level: Level) -> impl Iterator<Item = &PricedLink> {
        self.links.iter().filter(move |link| link.level == level)
    }

    /// NMED and the prices, as the thesis names them.
    pub(super) fn parameters(&self) -> Vec<String> {
        let shown = |parameter: Parameter| {
            format!("{} {}", parameter.key().to_uppercase().replace('_', " "), parameter.of(self.problem))
        };
        let lists = [
            ("SIZE", self.problem.sizes()),
            ("LOCAL CABLE", self.problem.cables(Level::Local)),
            ("INTERCONNECT CABLE", self.problem.cables(Level::Interconnect)),
        ];
        Parameter::stated(self.problem)
            .map(shown)
            .chain(lists.into_iter().flat_map(|(name, sizes)| sizes.iter().map(move |size| format!("{name} {size}"))))
            .collect()
    }
}
