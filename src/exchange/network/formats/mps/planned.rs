//! The program for the planning rules, with a tree for each site and a flow for each demand in each.

use super::MAX_FLOW_VARIABLES;
use super::program::{BINARY, Program, Terms};
use crate::model::{Cost, Decimal, Demand, Level, Node, Problem, Rule, SiteRule, admit_required_sites};
use crate::{Error, Result};

const LEGEND: &str = "\
* S<n>_<q>: node n holds a concentrator of the q-th size. A<k>_<n>: it serves the demand at k. T<a>: arc a is dug.
* y<tree>_<a>f, r: a tree, I or the local one of a site, runs along arc a. x<tree>_<a>f_<k>: so does the flow to k.
";
const LEGEND_OF_A_BID: &str = "\
* C<n>: the centre n is in use, and c<n>_<k> feeds k. z<k>: k is left out. F<n>: the fibres that the site n needs, which
* flow as xI_<a>f_F. n<tree>_<a>f_<q>: how many cables of the q-th size the tree lays.
";
const TOO_LARGE: Error = Error::Overflow("an arc's cost");

/// An arc in one direction.
struct Way {
    name: String,
    arc: usize,
    ends: [Node; 2],
}

struct Builder<'a> {
    problem: &'a Problem,
    ways: Vec<Way>,
    program: Program,
    /// The columns that count against a budget.
    outlays: Terms,
}

pub(super) fn program(problem: &Problem) -> Result<Program> {
    let is_one_level = problem.parameters.max_concentrators == 0;
    if is_one_level {
        admit_required_sites(problem.required_sites().count(), 0)?;
    }
    let is_site = |&node: &Node| {
        if is_one_level { problem.is_centre(node) } else { problem.site_rule(node) != SiteRule::Forbidden }
    };
    let (sites, customers): (Vec<Node>, Vec<Node>) =
        (problem.nodes().filter(is_site).collect(), problem.demanding_nodes().collect());
    let flows = (2 * problem.arcs.len() as u64 * (sites.len() as u64 + 1)).saturating_mul(customers.len() as u64 + 1);
    let reason = "the model has one for each demand, site and arc";
    Error::unless_within("flow variables", flows, MAX_FLOW_VARIABLES / 10, reason)?;
    let arcs = problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to);
    let both = |(at, arc): (usize, &crate::model::Arc)| {
        [('f', [arc.from, arc.to]), ('r', [arc.to, arc.from])].map(|(mark, ends)| Way {
            name: format!("{}{mark}", at + 1),
            arc: at,
            ends,
        })
    };
    let mut builder =
        Builder { problem, ways: arcs.flat_map(both).collect(), program: Program::default(), outlays: Terms::new() };
    builder.program.legend = [LEGEND, if problem.is_a_bid() { LEGEND_OF_A_BID } else { "" }].concat();
    builder.add_streets(&sites)?;
    builder.add_sites(&sites, &customers)?;
    for &customer in &customers {
        builder.add_customer(customer, &sites)?;
    }
    for site in problem.required_sites() {
        builder.add_feed(&format!("S{site}"), Demand(0), 1, (Terms::new(), 1), |node| {
            (Vec::new(), (node == site).into())
        })?;
    }
    builder.add_fibres(&sites, &customers)?;
    builder.add_cables(&sites, &customers)?;
    builder.add_limits()?;
    Ok(builder.program)
}

impl Builder<'_> {
    fn column(&mut self, name: &str, factors: &[i64], whole_up_to: Option<i64>) -> Result<()> {
        let cost = factors.iter().try_fold(1_i64, |product, &factor| product.checked_mul(factor)).ok_or(TOO_LARGE)?;
        self.program.column(name, self.problem.scale.show_cost(Cost(cost)), whole_up_to);
        self.outlays.extend(self.problem.budget().map(|_| (name.to_owned(), cost)));
        Ok(())
    }

    /// The centres that are columns; none if CENT is alone and free.
    fn entrances(&self) -> Vec<Node> {
        self.problem.centres().filter(|_| self.problem.has(Rule::Centres)).collect()
    }

    /// The trenches, and each tree's cables in them.
    fn add_streets(&mut self, sites: &[Node]) -> Result<()> {
        let problem = self.problem;
        let trees: Vec<_> = trees(sites).collect();
        for centre in self.entrances() {
            self.column(&format!("C{centre}"), &[problem.centre_cost(centre).0], BINARY)?;
        }
        for (at, arc) in problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            let (trench, length) = (format!("T{}", at + 1), arc.unpaid_length().0);
            self.column(&trench, &[problem.trench_price(at), length], BINARY)?;
            for (tree, level, _) in &trees {
                let cables = ['f', 'r'].map(|mark| format!("y{tree}_{}{mark}", at + 1));
                cables.iter().try_for_each(|cable| {
                    self.column(cable, &[problem.parameters.tariff(*level).fixed, length], BINARY)
                })?;
                self.program.row(
                    cables.map(|cable| (cable, 1)).into_iter().chain([(trench.clone(), -1)]).collect(),
                    'L',
                    0,
                );
            }
        }
        Ok(())
    }

    fn add_sites(&mut self, sites: &[Node], customers: &[Node]) -> Result<()> {
        let (problem, total) = (self.problem, self.problem.total_demand()?.0);
        let mut sizes: Vec<(i64, i64)> =
            problem.ladder().iter().map(|rung| (rung.capacity.0.min(total), rung.cost.0)).collect();
        sizes.extend(sizes.is_empty().then_some((total, 0)));
        let mut all = Terms::new();
        for &site in sites {
            let own = if problem.parameters.max_concentrators == 0 { 0 } else { problem.site_cost(site).0 };
            let names: Vec<String> = (1..=sizes.len()).map(|size| format!("S{site}_{size}")).collect();
            for (name, size) in names.iter().zip(&sizes) {
                let size_cost = if problem.is_built(site) { 0 } else { size.1 };
                self.column(name, &[own.checked_add(size_cost).ok_or(Error::Overflow("a site's cost"))?], BINARY)?;
            }
            let open = |factor: i64| names.iter().map(move |name| (name.clone(), factor));
            self.program.row(
                open(1).collect(),
                if problem.site_rule(site) == SiteRule::Required { 'E' } else { 'L' },
                1,
            );
            all.extend(open(1));
            let limit = problem.site_capacity(site).map_or(total, |capacity| capacity.0);
            let mut load: Terms =
                names.iter().zip(&sizes).map(|(name, size)| (name.clone(), -size.0.min(limit))).collect();
            for customer in customers {
                let served = format!("A{customer}_{site}");
                self.column(&served, &[0], BINARY)?;
                self.program.row(open(-1).chain([(served.clone(), 1)]).collect(), 'L', 0);
                load.push((served, problem.demands[customer.index()].0));
            }
            self.program.row(load, 'L', 0);
        }
        let limit = Some(problem.parameters.max_concentrators).filter(|&limit| limit > 0).unwrap_or(usize::MAX);
        self.program.row(all, 'L', limit.min(sites.len().max(1)) as i64);
        Ok(())
    }

    fn add_customer(&mut self, customer: Node, sites: &[Node]) -> Result<()> {
        let (problem, label) = (self.problem, customer.to_string());
        let (demand, served) = (problem.demands[customer.index()], |site: Node| format!("A{customer}_{site}"));
        let mut choices: Terms = sites.iter().map(|&site| (served(site), 1)).collect();
        let mut supply = (Terms::new(), 1);
        if let Some(revenue) = problem.revenue(customer) {
            let (name, drop) = (format!("z{customer}"), problem.drop_cost_of(customer).0);
            self.program.column(&name, problem.scale.show_cost(Cost(revenue.0 - drop)), BINARY);
            self.outlays.push((name.clone(), -drop));
            choices.push((name.clone(), 1));
            supply.0.push((name, -1));
        }
        self.program.row(choices, 'E', 1);
        let fed = |node: Node| (Vec::from_iter(sites.binary_search(&node).map(|_| (served(node), -1))), 0);
        self.add_feed(&label, if problem.has(Rule::Split) { Demand(0) } else { demand }, 1, supply, fed)?;
        for &site in sites {
            let kept = |node: Node| (vec![(served(site), i64::from(node == site) - i64::from(node == customer))], 0);
            self.add_flow((&site.to_string(), Level::Local), &label, (demand, 1), kept)?;
            // A flow that splits is as long as its mean path, so its shortest path keeps the reach too.
            if let Some(reach) = problem.reach() {
                let lengths = self
                    .ways
                    .iter()
                    .map(|way| (format!("x{site}_{}_{customer}", way.name), problem.arcs[way.arc].length.0));
                self.program.row(lengths.chain([(served(site), problem.drop(customer).0 - reach.0)]).collect(), 'L', 0);
            }
        }
        Ok(())
    }

    /// One flow of at most `most` in the interconnection. The centres together send the terms and the constant of
    /// `supply`, and `balance` is as for [`Self::add_flow`].
    fn add_feed(
        &mut self,
        label: &str,
        demand: Demand,
        most: i64,
        supply: (Terms, i64),
        balance: impl Fn(Node) -> (Terms, i64),
    ) -> Result<()> {
        let (problem, entrances, from) = (self.problem, self.entrances(), |centre: Node| format!("c{centre}_{label}"));
        for &centre in &entrances {
            self.column(&from(centre), &[0], None)?;
            self.program.row(vec![(from(centre), 1), (format!("C{centre}"), -most)], 'L', 0);
        }
        let supplied = |node: Node| {
            let (mut terms, mut right_side) = balance(node);
            if entrances.contains(&node) {
                terms.push((from(node), 1));
            } else if entrances.is_empty() && node == problem.parameters.centre {
                terms.extend(supply.0.iter().cloned());
                right_side -= supply.1;
            }
            // A column may stand in a row only once.
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            let sums =
                terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0.clone(), same.iter().map(|it| it.1).sum()));
            (sums.collect(), right_side)
        };
        self.add_flow(("I", Level::Interconnect), label, (demand, most), supplied)
    }

    /// Under a split, the whole number of fibres that each site needs, and their flow.
    fn add_fibres(&mut self, sites: &[Node], customers: &[Node]) -> Result<()> {
        let (problem, Some(splitter)) = (self.problem, self.problem.splitter()) else { return Ok(()) };
        let (most, fibres) =
            (problem.most_flow(Level::Interconnect)?.0 / splitter.fibre, |site: Node| format!("F{site}"));
        for &site in sites {
            self.column(&fibres(site), &[0], Some(most))?;
            let load = customers.iter().map(|it| (format!("A{it}_{site}"), problem.demands[it.index()].0));
            self.program.row(load.chain([(fibres(site), -splitter.load)]).collect(), 'L', 0);
        }
        let fed = |node: Node| (Vec::from_iter(sites.binary_search(&node).map(|_| (fibres(node), -1))), 0);
        self.add_feed(
            "F",
            Demand(splitter.fibre),
            most,
            (sites.iter().map(|&site| (fibres(site), 1)).collect(), 0),
            fed,
        )
    }

    /// The cables that hold each tree's flows. A flow might then gain by splitting, so a tree enters each node once.
    fn add_cables(&mut self, sites: &[Node], customers: &[Node]) -> Result<()> {
        let (problem, ways) = (self.problem, std::mem::take(&mut self.ways));
        let is_laid = |level| level == Level::Local || problem.parameters.max_concentrators > 0;
        for (tree, level, site) in trees(sites).filter(|it| !problem.cables(it.1).is_empty() && is_laid(it.1)) {
            let (cables, scale, most) = (problem.cables(level), problem.scale, problem.most_flow(level)?.0);
            let places = cables.iter().map(|cable| cable.capacity.places()).fold(scale.demand, u32::max);
            let finer = |flow: i64| Decimal::new(flow, scale.demand).units(places).ok_or(TOO_LARGE);
            let mut entering = vec![Terms::new(); problem.node_count()];
            for Way { name, arc, ends } in &ways {
                entering[ends[1].index()].push((format!("y{tree}_{name}"), 1));
                let flow = |label: &dyn std::fmt::Display, each| Ok((format!("x{tree}_{name}_{label}"), finer(each)?));
                let mut held: Terms = match problem.splitter().filter(|_| site.is_none()) {
                    Some(splitter) => vec![flow(&"F", splitter.fibre)?],
                    None => {
                        customers.iter().map(|it| flow(it, problem.demands[it.index()].0)).collect::<Result<_>>()?
                    }
                };
                let counts: Vec<String> = (1..=cables.len()).map(|size| format!("n{tree}_{name}_{size}")).collect();
                for (count, cable) in counts.iter().zip(cables) {
                    let (capacity, price) = (cable.capacity.floor(places), cable.cost.floor(scale.fixed_price()));
                    self.column(count, &[price, problem.arcs[*arc].length.0], Some(finer(most)? / capacity + 1))?;
                    held.push((count.clone(), -capacity));
                }
                self.program.row(held, 'L', 0);
                // Each demand needs some cable, which tightens the relaxation.
                for customer in customers {
                    let laid = counts.iter().map(|count| (count.clone(), -1));
                    self.program.row(laid.chain([(format!("x{tree}_{name}_{customer}"), 1)]).collect(), 'L', 0);
                }
            }
            let entrances = if site.is_none() { self.entrances() } else { Vec::new() };
            entrances.iter().for_each(|centre| entering[centre.index()].push((format!("C{centre}"), 1)));
            let root = site.or(entrances.is_empty().then_some(problem.parameters.centre));
            problem
                .nodes()
                .zip(entering)
                .for_each(|(node, terms)| self.program.row(terms, 'L', (Some(node) != root).into()));
        }
        Ok(())
    }

    /// The drops, and any budget and cover.
    fn add_limits(&mut self) -> Result<()> {
        let (problem, drops) = (self.problem, self.problem.drop_cost(self.problem.demanding_nodes())?);
        if drops.0 > 0 {
            self.program.constant(problem.scale.show_cost(drops));
        }
        if let Some(budget) = problem.budget() {
            self.program.row(std::mem::take(&mut self.outlays), 'L', budget.0 - drops.0);
        }
        if problem.has(Rule::Cover) {
            let left_out = problem.demanding_nodes().map(|node| (format!("z{node}"), problem.demands[node.index()].0));
            self.program.row(left_out.collect(), 'L', problem.total_demand()?.0 - problem.least_served()?.0);
        }
        Ok(())
    }

    /// One flow of at most `most` in one tree. `balance` gives the further terms and the right side for each node's inflow less its outflow.
    fn add_flow(
        &mut self,
        (tree, level): (&str, Level),
        label: &str,
        (demand, most): (Demand, i64),
        balance: impl Fn(Node) -> (Terms, i64),
    ) -> Result<()> {
        let (problem, ways) = (self.problem, std::mem::take(&mut self.ways));
        let mut rows: Vec<(Terms, i64)> = problem.nodes().map(balance).collect();
        for Way { name, arc, ends: [tail, head] } in &ways {
            let flow = format!("x{tree}_{name}_{label}");
            self.column(
                &flow,
                &[problem.parameters.tariff(level).variable, problem.arcs[*arc].length.0, demand.0],
                None,
            )?;
            // With NMED 0 there is no interconnection, so each centre feeds only its own site.
            let most = if level == Level::Interconnect && problem.parameters.max_concentrators == 0 { 0 } else { most };
            self.program.row(vec![(flow.clone(), 1), (format!("y{tree}_{name}"), -most)], 'L', 0);
            rows[head.index()].0.push((flow.clone(), 1));
            rows[tail.index()].0.push((flow, -1));
        }
        rows.into_iter().for_each(|(terms, right_side)| self.program.row(terms, 'E', right_side));
        self.ways = ways;
        Ok(())
    }
}

/// Each tree's name and level, and its site if it is local.
fn trees(sites: &[Node]) -> impl Iterator<Item = (String, Level, Option<Node>)> {
    let local = sites.iter().map(|&site| (site.to_string(), Level::Local, Some(site)));
    local.chain([("I".into(), Level::Interconnect, None)])
}
