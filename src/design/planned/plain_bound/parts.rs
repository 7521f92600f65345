//! The two problems without planning rules whose optima add up to a bound: the trenches, and the cables with the sites.

use crate::Result;
use crate::design::planned::layout::Layout;
use crate::design::planned::town::{Edge, INTERCONNECT, LOCAL, Town};
use crate::design::shared::SearchResult;
use crate::limits::Effort;
use crate::model::{Arc, Cost, Decimal, Demand, Design, Length, Level, Node, Parameters, Problem, Rule, Tariff};

/// The further places that costs get, so that a price for a unit of flow can stand for a cable's or a splitter's.
const FINER_PLACES: u32 = 3;
/// A town that may cost more has no room for them.
const DEAREST_TO_REFINE: i128 = 1 << 45;

/// Solves a problem without planning rules. If it is told to be quick, any design will do.
pub(in crate::design::planned) type Solver<'a> = &'a (dyn Fn(&Problem, bool) -> Result<SearchResult> + Sync);

/// A problem with the town's nodes and arcs.
#[derive(Clone)]
pub(super) struct Part {
    pub problem: Problem,
    /// How many of its units of cost make one of the town's.
    pub fineness: i64,
}

/// What a search made of a part, in the town's units.
#[derive(Default)]
pub(super) struct Solved {
    pub design: Design,
    pub layout: Layout,
    pub cost: i128,
    pub bound: i128,
    pub effort: Effort,
}

impl Part {
    /// The cables and sites, and the trenches if they need a part of their own. Every customer must be served in both.
    pub fn both(town: &Town<'_>) -> Result<(Self, Option<Self>)> {
        let (given, mut plain) = (town.problem.parameters, without_planning_rules(town));
        // With one level, a trench is only a dearer cable, or a cable a dearer trench.
        let is_one_level = given.max_concentrators == 0;
        let is_in_cables = is_one_level && town.problem.trench_prices.is_empty();
        let is_in_trenches = is_one_level && !is_in_cables && given.local.variable == 0;
        let is_needed = town.problem.has(Rule::Trenches) && !is_in_cables;
        let mut trenches = is_needed.then(|| steiner_problem(town, &plain, is_in_trenches));
        if is_in_cables {
            plain.parameters.local.fixed = given.local.fixed.saturating_add(given.trench_price);
        } else if let Some(trenches) = trenches.as_mut().filter(|_| is_in_trenches) {
            let cost = |centre| (centre, town.problem.centre_cost(centre).0.into());
            trenches.bid.centre_costs = town.problem.centres().map(cost).collect();
            (plain.parameters.local.fixed, plain.bid.centre_costs) = Default::default();
        }
        let is_refined = (town.has_any_cables() || town.splitter.is_some())
            && town.dearest < DEAREST_TO_REFINE
            && plain.set_finer(&Default::default(), plain.scale.cost + FINER_PLACES).is_ok();
        let fineness = if is_refined { 10_i64.pow(FINER_PLACES) } else { 1 };
        if let Some(splitter) = town.splitter {
            plain.parameters.interconnect.variable /= splitter.load / splitter.fibre;
        }
        Ok((Self { problem: plain, fineness }, trenches.map(|problem| Self { problem, fineness: 1 })))
    }

    /// The mean flow on each level of a design, by length.
    pub fn mean_flows(&self, design: &Design) -> [f64; 2] {
        let links = design.priced_links(&self.problem).unwrap_or_default();
        [Level::Local, Level::Interconnect].map(|level| {
            let own = links.iter().filter(|priced| priced.level == level);
            let [length, carried] = own.fold([1.0, 0.0], |[length, carried], priced| {
                [length + priced.length.0 as f64, carried + priced.length.0 as f64 * priced.link.flow.0 as f64]
            });
            carried / length
        })
    }

    /// Adds a price for length and one for flow that together stay below each level's cables. They are chosen to come
    /// closest at the usual `flows`.
    pub fn add_cables(&mut self, town: &Town<'_>, flows: [f64; 2]) {
        for index in [LOCAL, INTERCONNECT] {
            let Tariff { fixed, variable } = line_below_cables(town, index, flows[index], self.fineness);
            let parameters = &mut self.problem.parameters;
            let tariff = if index == LOCAL { &mut parameters.local } else { &mut parameters.interconnect };
            (tariff.fixed, tariff.variable) = (tariff.fixed + fixed, tariff.variable + variable);
        }
    }

    /// The same with every site cheaper by so much.
    pub fn with_cheaper_sites(&self, saving: i64) -> Self {
        let mut cheaper = self.clone();
        let Problem { sites, parameters, .. } = &mut cheaper.problem;
        let costs = sites.values_mut().filter_map(|site| site.cost.as_mut()).chain([&mut parameters.site_cost]);
        costs.for_each(|cost| *cost = Cost((cost.0 - saving * self.fineness).max(0)));
        cheaper
    }

    /// The same with these customers optional, at these prizes.
    pub fn with_prizes(&self, prizes: impl Iterator<Item = (u32, i64)>) -> Self {
        let (mut part, places) = (self.clone(), self.problem.scale.cost);
        let revenue = |(node, prize): (u32, i64)| {
            (Node::from_index(node as usize), Decimal::new(prize.saturating_mul(self.fineness), places))
        };
        part.problem.bid.revenues = prizes.map(revenue).collect();
        part
    }

    pub fn solve(&self, town: &Town<'_>, solver: Solver<'_>, is_quick: bool) -> Result<Solved> {
        let SearchResult { design, cost, bound, effort } = solver(&self.problem, is_quick)?;
        let layout = Layout::of(&design, &self.problem, town).unwrap_or_default();
        let [cost, bound] = [cost, bound].map(|it| i128::from(it / self.fineness));
        Ok(Solved { design, layout, cost, bound, effort })
    }
}

/// The tangent at `usual` to the lower convex envelope of what a level's cables cost for each demand, in a
/// unit of cost that is `fineness` times as fine.
pub(in crate::design::planned) fn line_below_cables(
    town: &Town<'_>,
    level: usize,
    usual: f64,
    fineness: i64,
) -> Tariff {
    let splitter = town.splitter.filter(|_| level == INTERCONNECT);
    let most = if level == LOCAL { town.sizes[town.sizes.len() - 1].0 } else { town.total_demand };
    let (most, mut corners) = (most.min(town.total_demand), Vec::new());
    // A required site may have a link that carries nothing.
    corners.extend((level == INTERCONNECT && town.problem.required_sites().next().is_some()).then_some((0, 0)));
    for step in town.cables(level).steps() {
        let held = splitter.map_or(step.capacity.0, |it| (step.capacity.0 / it.fibre).saturating_mul(it.load));
        corners.push((i128::from(held.min(most)), i128::from(step.price) * i128::from(fineness)));
        if held >= most {
            break;
        }
    }
    let at = |slope: i128| corners.iter().map(|&(held, price)| price - slope * held).min().unwrap_or(0);
    // The height at `usual` is concave in the slope, which can be no steeper than leaves the fixed price at 0.
    let steepest = corners.iter().filter_map(|&(held, price)| price.checked_div(held)).min().unwrap_or(0);
    let (mut low, mut high) = (0, steepest);
    while low < high {
        let middle = (low + high) / 2;
        (low, high) = if ((at(middle) - at(middle + 1)) as f64) < usual { (middle + 1, high) } else { (low, middle) };
    }
    let [fixed, variable] = [at(low), low].map(|price| price.min(i64::MAX.into()) as i64);
    Tariff { fixed, variable }
}

/// A problem that has all of the town's designs that serve everybody, at no higher cost, and that has no drops.
fn without_planning_rules(town: &Town<'_>) -> Problem {
    let mut plain = town.problem.clone();
    town.stranded.iter().for_each(|node| plain.demands[node.index()] = Demand(0));
    for rule in Rule::ALL {
        let parameters = &mut plain.parameters;
        match rule {
            Rule::SiteTerms | Rule::Ducts | Rule::Centres => {}
            Rule::Drops => parameters.drop_price = 0,
            Rule::Capacities => {
                (parameters.capacity, plain.sizes) = (None, Vec::new());
                plain.sites.values_mut().for_each(|site| site.capacity = None);
            }
            Rule::Reach => parameters.reach = None,
            Rule::Trenches => (parameters.trench_price, plain.trench_prices) = (0, Vec::new()),
            // `Part::with_prizes` stands for these three.
            Rule::Revenue => (parameters.revenue, plain.bid.revenues) = Default::default(),
            Rule::Budget => parameters.budget = None,
            Rule::Cover => parameters.cover = None,
            Rule::Cables => (plain.bid.local_cables, plain.bid.interconnect_cables) = Default::default(),
            Rule::Split => parameters.split = None,
            Rule::Units => parameters.units = None,
        }
    }
    plain
}

/// Each arc's length is the cost of its trench, and the centres are free.
fn steiner_problem(town: &Town<'_>, plain: &Problem, with_cables: bool) -> Problem {
    let dug = |(arc, edge): (&Arc, &Edge)| {
        Arc::new(arc.from, arc.to, Length(edge.trench + if with_cables { edge.fixed[LOCAL] } else { 0 }))
    };
    let mut demands: Vec<Demand> = plain.demands.iter().map(|demand| Demand(demand.0.min(1))).collect();
    plain.required_sites().for_each(|node| demands[node.index()] = Demand(1));
    let parameters = Parameters { local: Tariff { fixed: 1, variable: 0 }, ..Parameters::default() };
    let mut problem = Problem::new(parameters, demands, plain.arcs.iter().zip(&town.edges).map(dug).collect());
    problem.set_centres(&plain.centres().collect::<Vec<_>>());
    problem
}
