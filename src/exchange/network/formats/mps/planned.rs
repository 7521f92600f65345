//! The program for capacities, a reach or trenches, with a tree for each site and a flow for each demand in each.

use std::fmt::Write as _;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::MAX_FLOW_VARIABLES;
use crate::model::{Cost, Demand, Level, Node, Problem, SiteRule, admit_required_sites};
use crate::{Error, Result};

const LEGEND: &str = "\
* S<n>_<q>: node n holds a concentrator of the q-th size. A<k>_<n>: it serves the demand at k. T<a>: arc a is dug.
* y<tree>_<a>f, r: a tree, I or the local one of a site, runs along arc a. x<tree>_<a>f_<k>: so does the flow to k.
";

/// A row's terms are gathered by column, as the format lists them.
#[derive(Default)]
pub(super) struct Program {
    rows: String,
    right_sides: String,
    /// Each column's name, its lines, and whether it is binary.
    columns: Vec<(String, String, bool)>,
    by_name: FxHashMap<String, usize>,
    row_count: usize,
}

type Terms = Vec<(String, i64)>;

impl Program {
    fn column(&mut self, name: &str, cost: impl std::fmt::Display, is_binary: bool) {
        self.by_name.insert(name.to_owned(), self.columns.len());
        self.columns.push((name.to_owned(), format!(" {name} COST {cost}\n"), is_binary));
    }

    /// `sense` is E or L.
    fn row(&mut self, terms: Terms, sense: char, right_side: i64) {
        self.row_count += 1;
        let row = self.row_count;
        let _ = writeln!(self.rows, " {sense} R{row}");
        if right_side != 0 {
            let _ = writeln!(self.right_sides, " RHS R{row} {right_side}");
        }
        for (name, factor) in terms.into_iter().filter(|term| term.1 != 0) {
            let _ = writeln!(self.columns[self.by_name[&name]].1, " {name} R{row} {factor}");
        }
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{LEGEND}NAME OPNET\nROWS\n N COST\n{}COLUMNS\n MARKER 'MARKER' 'INTORG'\n", self.rows)?;
        let of_kind = |is_binary: bool| self.columns.iter().filter(move |column| column.2 == is_binary);
        of_kind(true).try_for_each(|column| out.write_all(column.1.as_bytes()))?;
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        of_kind(false).try_for_each(|column| out.write_all(column.1.as_bytes()))?;
        write!(out, "RHS\n{}BOUNDS\n", self.right_sides)?;
        of_kind(true).try_for_each(|column| writeln!(out, " UP BND {} 1", column.0))?;
        writeln!(out, "ENDATA")
    }
}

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
}

pub(super) fn program(problem: &Problem) -> Result<Program> {
    let (parameters, is_one_level) = (problem.parameters, problem.parameters.max_concentrators == 0);
    if is_one_level {
        admit_required_sites(problem.required_sites().count(), 0)?;
    }
    let is_site = |&node: &Node| {
        if is_one_level { node == parameters.centre } else { problem.site_rule(node) != SiteRule::Forbidden }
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
    let mut builder = Builder { problem, ways: arcs.flat_map(both).collect(), program: Program::default() };
    builder.add_streets(&sites)?;
    builder.add_sites(&sites, &customers)?;
    for &customer in &customers {
        builder.add_customer(customer, &sites)?;
    }
    for site in problem.required_sites() {
        builder.add_flow(("I", Level::Interconnect), &format!("S{site}"), Demand(0), |node| {
            (Vec::new(), i64::from(node == site) - i64::from(node == parameters.centre))
        })?;
    }
    if let drops @ Cost(1..) = problem.drop_cost()? {
        let _ = writeln!(builder.program.right_sides, " RHS COST -{}", problem.scale.show_cost(drops));
    }
    Ok(builder.program)
}

impl Builder<'_> {
    fn column(&mut self, name: &str, factors: &[i64], is_binary: bool) -> Result<()> {
        let cost = factors
            .iter()
            .try_fold(1_i64, |product, &factor| product.checked_mul(factor))
            .ok_or(Error::Overflow("an arc's cost"))?;
        self.program.column(name, self.problem.scale.show_cost(Cost(cost)), is_binary);
        Ok(())
    }

    /// The trenches, and each tree's cables in them.
    fn add_streets(&mut self, sites: &[Node]) -> Result<()> {
        let problem = self.problem;
        let trees: Vec<_> = sites
            .iter()
            .map(|site| (site.to_string(), Level::Local))
            .chain([("I".into(), Level::Interconnect)])
            .collect();
        for (at, arc) in problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            let (trench, length) = (format!("T{}", at + 1), arc.unpaid_length().0);
            self.column(&trench, &[problem.trench_price(at), length], true)?;
            for (tree, level) in &trees {
                let cables = ['f', 'r'].map(|mark| format!("y{tree}_{}{mark}", at + 1));
                cables.iter().try_for_each(|cable| {
                    self.column(cable, &[problem.parameters.tariff(*level).fixed, length], true)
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
                self.column(name, &[own.checked_add(size.1).ok_or(Error::Overflow("a site's cost"))?], true)?;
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
                self.column(&served, &[0], true)?;
                self.program.row(open(-1).chain([(served.clone(), 1)]).collect(), 'L', 0);
                load.push((served, problem.demands[customer.index()].0));
            }
            self.program.row(load, 'L', 0);
        }
        self.program.row(all, 'L', problem.parameters.max_concentrators.clamp(1, sites.len().max(1)) as i64);
        Ok(())
    }

    fn add_customer(&mut self, customer: Node, sites: &[Node]) -> Result<()> {
        let (problem, label) = (self.problem, customer.to_string());
        let (demand, served) = (problem.demands[customer.index()], |site: Node| format!("A{customer}_{site}"));
        self.program.row(sites.iter().map(|&site| (served(site), 1)).collect(), 'E', 1);
        let fed = |node: Node| {
            (
                Vec::from_iter(sites.binary_search(&node).map(|_| (served(node), -1))),
                -i64::from(node == problem.parameters.centre),
            )
        };
        self.add_flow(("I", Level::Interconnect), &label, demand, fed)?;
        for &site in sites {
            let kept = |node: Node| (vec![(served(site), i64::from(node == site) - i64::from(node == customer))], 0);
            self.add_flow((&site.to_string(), Level::Local), &label, demand, kept)?;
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

    /// One flow in one tree. `balance` gives the further terms and the right side for each node's inflow less its outflow.
    fn add_flow(
        &mut self,
        (tree, level): (&str, Level),
        label: &str,
        demand: Demand,
        balance: impl Fn(Node) -> (Terms, i64),
    ) -> Result<()> {
        let (problem, ways) = (self.problem, std::mem::take(&mut self.ways));
        let mut rows: Vec<(Terms, i64)> = problem.nodes().map(balance).collect();
        for Way { name, arc, ends: [tail, head] } in &ways {
            let flow = format!("x{tree}_{name}_{label}");
            self.column(
                &flow,
                &[problem.parameters.tariff(level).variable, problem.arcs[*arc].length.0, demand.0],
                false,
            )?;
            self.program.row(vec![(flow.clone(), 1), (format!("y{tree}_{name}"), -1)], 'L', 0);
            rows[head.index()].0.push((flow.clone(), 1));
            rows[tail.index()].0.push((flow, -1));
        }
        rows.into_iter().for_each(|(terms, right_side)| self.program.row(terms, 'E', right_side));
        self.ways = ways;
        Ok(())
    }
}
