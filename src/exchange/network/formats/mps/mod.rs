//! The design problem as a mixed-integer program in free MPS format, for any solver to verify.
//!
//! It is the two-layer multi-commodity flow model on the streets as given. It shares no code with the optimiser, and
//! takes none of its shortcuts.

mod planned;
mod program;

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use crate::files::Outputs;
use crate::graph::{Streets, reached_from};
use crate::model::{Arc, Cost, Demand, Level, Node, Problem, Rule, SiteRule, admit_required_sites};
use crate::{Error, Result};

const MAX_FLOW_VARIABLES: u64 = 20_000_000;

/// A node on one level.
#[derive(Clone, Copy, PartialEq)]
struct Spot(Level, Node);

impl Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.0 == Level::Local { 'L' } else { 'I' }, self.1)
    }
}

/// One direction of a street on one level, a site, or with no tail the way into a centre.
struct Way {
    name: String,
    tail: Option<Spot>,
    head: Spot,
    fixed: Cost,
    /// The cost of a unit of flow.
    variable: i64,
}

impl Way {
    fn is_site(&self) -> bool {
        self.tail.is_some_and(|tail| tail.0 != self.head.0)
    }
}

struct Model<'a> {
    problem: &'a Problem,
    levels: &'static [Level],
    /// `None` if all flow comes through the ways into the centres.
    root: Option<Spot>,
    ways: Vec<Way>,
    /// One commodity for each demand and each required site.
    sinks: Vec<(Spot, Demand)>,
    /// Those of all the customers. One that is left out gets its own back.
    drops: Cost,
    /// The most demand that may be left out.
    spare: Demand,
}

/// Writes the design problem as a mixed-integer program in free MPS format, for any solver to verify.
///
/// Its optimum is the cost of the best design, in the user's units. It has a flow variable for each demand on each arc,
/// direction and level, and more than 20,000,000 of them are refused.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("model.mps");
/// opnet::exchange::write_mps(&path, &opnet::generate(&opnet::GenerateOptions::new(5, 6, 2))?)?;
/// assert!(std::fs::read_to_string(&path)?.ends_with("ENDATA\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_mps(path: &Path, problem: &Problem) -> Result<()> {
    Outputs::new().write(|outputs| outputs.add(path, |out| write(problem, out)))
}

pub(in crate::exchange) fn write(problem: &Problem, out: &mut dyn Write) -> Result<()> {
    problem.validate()?;
    problem.admit_connected(&reached_from(&Streets::of(problem), problem.centres()))?;
    let needs_a_tree_for_each_site = |rule| match rule {
        Rule::SiteTerms | Rule::Ducts | Rule::Drops | Rule::Units => false,
        Rule::Centres | Rule::Revenue | Rule::Budget | Rule::Cover => false,
        Rule::Capacities | Rule::Reach | Rule::Trenches | Rule::Cables | Rule::Split => true,
    };
    let written = if problem.rules().any(needs_a_tree_for_each_site) {
        planned::program(problem)?.write(out)
    } else {
        Model::new(problem)?.write(out)
    };
    written.map_err(|source| Error::io(Path::new("the MPS file"), source))
}

impl<'a> Model<'a> {
    fn new(problem: &'a Problem) -> Result<Self> {
        let one_level = problem.parameters.max_concentrators == 0;
        let levels: &[Level] = if one_level { &[Level::Local] } else { &[Level::Interconnect, Level::Local] };
        // With two levels, rules that cannot be met make a model that another solver can prove infeasible.
        if one_level {
            admit_required_sites(problem.required_sites().count(), 0)?;
        }
        let has_entrances = problem.has(Rule::Centres) || problem.has_optional_customers();
        let root = (!has_entrances).then_some(Spot(levels[0], problem.parameters.centre));
        let demands = problem.nodes().map(|node| (Spot(Level::Local, node), problem.demands[node.index()]));
        let required = problem.required_sites().map(|node| (Spot(Level::Interconnect, node), Demand(0)));
        let sinks: Vec<_> =
            demands.filter(|sink| sink.1.0 > 0).chain(required).filter(|sink| Some(sink.0) != root).collect();

        let way_count = 2 * levels.len() * problem.arcs.len() + (levels.len() - 1) * problem.node_count();
        let value = way_count as u64 * sinks.len() as u64;
        Error::unless_within(
            "flow variables",
            value,
            MAX_FLOW_VARIABLES,
            "the model has one for each demand on each arc",
        )?;
        let largest_demand = sinks.iter().map(|sink| sink.1).max().unwrap_or_default();
        let mut ways = Vec::new();
        for (number, arc) in (1..).zip(&problem.arcs).filter(|(_, arc)| arc.from != arc.to) {
            for &level in levels {
                ways.extend(street_ways(problem, level, number, arc, largest_demand)?);
            }
        }
        let sites = problem.nodes().filter(|&node| !one_level && problem.site_rule(node) != SiteRule::Forbidden);
        ways.extend(sites.map(|node| Way {
            name: format!("S{node}"),
            tail: Some(Spot(Level::Interconnect, node)),
            head: Spot(Level::Local, node),
            fixed: problem.site_cost(node),
            variable: 0,
        }));
        ways.extend(problem.centres().filter(|_| has_entrances).map(|node| Way {
            name: format!("C{node}"),
            tail: None,
            head: Spot(levels[0], node),
            fixed: problem.centre_cost(node),
            variable: 0,
        }));
        let (drops, least_served) = (problem.drop_cost(problem.demanding_nodes())?, problem.least_served()?);
        let spare = Demand(problem.total_demand()?.0 - least_served.0);
        Ok(Self { problem, levels, root, ways, sinks, drops, spare })
    }

    /// Counts a column's cost against any budget.
    fn write_outlay(&self, out: &mut dyn Write, column: fmt::Arguments<'_>, cost: Cost) -> io::Result<()> {
        let cost = self.problem.scale.show_cost(cost);
        self.problem.budget().map_or(Ok(()), |_| writeln!(out, " {column} BUDGET {cost}"))
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "* yI<a>f, yL<a>r: arc a is built forwards or in reverse, on the interconnection or local level."
        )?;
        writeln!(
            out,
            "* yS<n>: node n holds a concentrator. x<way>_<sink>: the share of a demand that goes that way."
        )?;
        if self.root.is_none() {
            writeln!(out, "* yC<n>: the centre n is in use. z<n>: the customer at node n is left out.")?;
        }
        writeln!(out, "NAME OPNET")?;
        self.write_rows(out)?;
        self.write_columns(out)?;
        writeln!(out, "RHS\n RHS NMED {}", self.problem.parameters.max_concentrators)?;
        for (sink, _) in &self.sinks {
            writeln!(out, " RHS N{sink}_{sink} 1")?;
        }
        // The right-hand side of the objective is its constant, negated.
        let (problem, scale) = (self.problem, self.problem.scale);
        if self.drops.0 > 0 {
            writeln!(out, " RHS COST -{}", scale.show_cost(self.drops))?;
        }
        if let Some(budget) = problem.budget() {
            writeln!(out, " RHS BUDGET {}", scale.show_cost(Cost(budget.0 - self.drops.0)))?;
        }
        if problem.has(Rule::Cover) {
            writeln!(out, " RHS COVER {}", scale.show_demand(self.spare))?;
        }
        writeln!(out, "BOUNDS")?;
        problem.optional_customers().try_for_each(|(node, _)| writeln!(out, " UP BND z{node} 1"))?;
        for way in &self.ways {
            let required = way.is_site() && self.problem.site_rule(way.head.1) == SiteRule::Required;
            writeln!(out, " {} BND y{} 1", if required { "FX" } else { "UP" }, way.name)?;
        }
        writeln!(out, "ENDATA")
    }

    fn write_rows(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "ROWS\n N COST\n L NMED")?;
        for (_, row) in [(Rule::Budget, "BUDGET"), (Rule::Cover, "COVER")].iter().filter(|it| self.problem.has(it.0)) {
            writeln!(out, " L {row}")?;
        }
        for (sink, _) in &self.sinks {
            let spots = self.levels.iter().flat_map(|&level| self.problem.nodes().map(move |node| Spot(level, node)));
            for spot in spots.filter(|&spot| Some(spot) != self.root) {
                writeln!(out, " E N{spot}_{sink}")?;
            }
            for way in &self.ways {
                writeln!(out, " L B{}_{sink}", way.name)?;
            }
        }
        Ok(())
    }

    fn write_columns(&self, out: &mut dyn Write) -> io::Result<()> {
        let scale = self.problem.scale;
        writeln!(out, "COLUMNS\n MARKER 'MARKER' 'INTORG'")?;
        for way @ Way { name, .. } in &self.ways {
            writeln!(out, " y{name} COST {}", scale.show_cost(way.fixed))?;
            self.write_outlay(out, format_args!("y{name}"), way.fixed)?;
            if way.is_site() {
                writeln!(out, " y{name} NMED 1")?;
            }
            for (sink, _) in &self.sinks {
                writeln!(out, " y{name} B{name}_{sink} -1")?;
            }
        }
        for (node, revenue) in self.problem.optional_customers() {
            let drop = self.problem.drop_cost_of(node).0;
            writeln!(out, " z{node} COST {} NL{node}_L{node} 1", scale.show_cost(Cost(revenue.0 - drop)))?;
            self.write_outlay(out, format_args!("z{node}"), Cost(-drop))?;
            if self.problem.has(Rule::Cover) {
                writeln!(out, " z{node} COVER {}", scale.show_demand(self.problem.demands[node.index()]))?;
            }
        }
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        for (sink, demand) in &self.sinks {
            for Way { name, tail, head, variable, .. } in &self.ways {
                let cost = Cost(variable * demand.0);
                writeln!(out, " x{name}_{sink} COST {} B{name}_{sink} 1", scale.show_cost(cost))?;
                self.write_outlay(out, format_args!("x{name}_{sink}"), cost)?;
                let ends = [(*head, 1)].into_iter().chain(tail.map(|tail| (tail, -1)));
                for (end, sign) in ends.filter(|&(end, _)| Some(end) != self.root) {
                    writeln!(out, " x{name}_{sink} N{end}_{sink} {sign}")?;
                }
            }
        }
        Ok(())
    }
}

fn street_ways(problem: &Problem, level: Level, number: usize, arc: &Arc, largest: Demand) -> Result<[Way; 2]> {
    let tariff = problem.parameters.tariff(level);
    // Once the dearest use of the arc fits, so do its parts.
    tariff.cost(arc, largest).ok_or(Error::Overflow("an arc's cost"))?;
    let (fixed, variable) = (Cost(tariff.fixed * arc.unpaid_length().0), tariff.variable * arc.length.0);
    let letter = if level == Level::Local { 'L' } else { 'I' };
    Ok([('f', arc.from, arc.to), ('r', arc.to, arc.from)].map(|(direction, from, to)| Way {
        name: format!("{letter}{number}{direction}"),
        tail: Some(Spot(level, from)),
        head: Spot(level, to),
        fixed,
        variable,
    }))
}
