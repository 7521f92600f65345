//! Between documents and the model's structures. Each list of fields here is in the order of `schema.rs`.

use super::document::Values;
use super::schema::Unit;
use super::{Document, Field, FileKind, Section};
use crate::model::{
    Arc, Cost, Decimal, Demand, DenseGraph, FlowProblem, FlowSolution, Length, LocationProblem, LocationSolution,
    Matrix, Node, Parameters, Problem, Scale, StreetSolution, Tariff,
};
use crate::{Error, Result};

/// TIME is kept to hundredths of a second.
const TIME_PLACES: u32 = 2;

fn one(value: i64) -> Values<'static> {
    Values::Owned(vec![value])
}

fn whole(value: usize) -> Values<'static> {
    one(i64::try_from(value).unwrap_or(i64::MAX))
}

fn list<T>(items: &[T], value: impl Fn(&T) -> i64) -> Values<'static> {
    Values::Owned(items.iter().map(value).collect())
}

fn number(node: &Node) -> i64 {
    node.number().into()
}

fn time(seconds: f64) -> Values<'static> {
    one((seconds * 100.0).round() as i64)
}

fn network_header(parameters: &Parameters, demands: &[Demand]) -> Vec<Values<'static>> {
    let Parameters { max_concentrators, centre, local, interconnect, site_cost, .. } = *parameters;
    let mut values = vec![whole(demands.len()), whole(max_concentrators), one(number(&centre))];
    values.extend([local.fixed, local.variable, interconnect.fixed, interconnect.variable, site_cost.0].map(one));
    values.push(list(demands, |demand| demand.0));
    values
}

impl<'a> Document<'a> {
    fn of(kind: FileKind, scale: Scale, sections: impl IntoIterator<Item = Vec<Values<'a>>>) -> Self {
        let section = |values: Vec<Values<'a>>| {
            let mut section = Section { fields: Vec::new() };
            for ((spec, shape), values) in kind.specs().zip(values) {
                let count = shape.counter().and_then(|name| section.scalar(name)).unwrap_or(1) as usize;
                let places =
                    spec.unit.places(scale).unwrap_or(if spec.unit == Unit::Seconds { TIME_PLACES } else { 0 });
                section.fields.push(Field { spec, shape, count, places, values });
            }
            section
        };
        Self {
            kind,
            scale,
            titles: Vec::new(),
            is_foreign: false,
            lacking: Vec::new(),
            sections: sections.into_iter().map(section).collect(),
        }
    }

    /// PROBLEM. It has no place for names, coordinates, special sites or ducts.
    pub fn from_problem(problem: &Problem) -> Self {
        let mut values = network_header(&problem.parameters, &problem.demands);
        let arcs = &problem.arcs;
        values.extend([
            whole(arcs.len()),
            list(arcs, |arc| number(&arc.from)),
            list(arcs, |arc| number(&arc.to)),
            list(arcs, |arc| arc.length.0),
        ]);
        Self::of(FileKind::Problem, problem.scale, [values])
    }

    /// PRGRPHC if `kind` says so, and otherwise PRGRAPH.
    pub fn from_graph(kind: FileKind, graph: &'a DenseGraph, scale: Scale) -> Self {
        let mut values = network_header(&graph.parameters, &graph.demands);
        values.extend([Values::Lengths(graph.lengths.cells()), time(graph.seconds)]);
        Self::of(if kind == FileKind::Prgrphc { kind } else { FileKind::Prgraph }, scale, [values])
    }

    /// PRFCPME.
    pub fn from_location_problem(problem: &'a LocationProblem, scale: Scale) -> Self {
        let values = vec![
            whole(problem.site_costs.len()),
            whole(problem.max_medians),
            Values::Costs(&problem.site_costs),
            Values::Costs(problem.link_costs.cells()),
            time(problem.seconds),
        ];
        Self::of(FileKind::Prfcpme, scale, [values])
    }

    /// PRSFCPM.
    pub fn from_location_solution(solution: &LocationSolution, scale: Scale) -> Self {
        let values = vec![
            whole(solution.served_by.len()),
            whole(solution.medians.len()),
            one(solution.upper_bound.0),
            one(solution.lower_bound.0),
            whole(solution.iterations),
            list(&solution.medians, number),
            list(&solution.served_by, number),
            time(solution.seconds),
        ];
        Self::of(FileKind::Prsfcpm, scale, [values])
    }

    /// PRFCFLW.
    pub fn from_flow_problems(problems: &'a [FlowProblem], scale: Scale) -> Self {
        let values = |problem: &'a FlowProblem| {
            vec![
                whole(problem.net),
                whole(problem.nodes.len()),
                one(number(&problem.root)),
                one(problem.tariff.fixed),
                one(problem.tariff.variable),
                list(&problem.nodes, number),
                list(&problem.demands, |demand| demand.0),
                Values::Lengths(problem.lengths.cells()),
                time(problem.seconds),
            ]
        };
        Self::of(FileKind::Prfcflw, scale, problems.iter().map(values))
    }

    /// PRSFCFL.
    pub fn from_flow_solutions(solutions: &[FlowSolution], scale: Scale) -> Self {
        let values = |solution: &FlowSolution| {
            vec![
                whole(solution.net),
                whole(solution.nodes.len()),
                one(number(&solution.root)),
                one(solution.tariff.fixed),
                one(solution.tariff.variable),
                one(solution.cost.0),
                list(&solution.nodes, number),
                list(&solution.demands, |demand| demand.0),
                list(&solution.predecessors, number),
                time(solution.seconds),
            ]
        };
        Self::of(FileKind::Prsfcfl, scale, solutions.iter().map(values))
    }

    /// PRSOLUT.
    pub fn from_street_solutions(solutions: &[StreetSolution], scale: Scale) -> Self {
        let values = |solution: &StreetSolution| {
            vec![
                whole(solution.net),
                whole(solution.predecessors.len()),
                one(number(&solution.root)),
                one(solution.cost.0),
                list(&solution.predecessors, |node| node.as_ref().map_or(0, number)),
                time(solution.seconds),
            ]
        };
        Self::of(FileKind::Prsolut, scale, solutions.iter().map(values))
    }

    fn each<T>(self, wanted: FileKind, build: impl Fn(Taker<'a>) -> T) -> Result<Vec<T>> {
        if self.kind != wanted && (self.kind, wanted) != (FileKind::Prgrphc, FileKind::Prgraph) {
            return Err(Error::invalid(self.kind.name(), format!("a {wanted} file is needed here")));
        }
        self.check_sizes()?;
        Ok(self.sections.into_iter().map(|section| build(Taker(section))).collect())
    }

    fn only<T: Default>(self, wanted: FileKind, build: impl Fn(Taker<'a>) -> T) -> Result<T> {
        Ok(self.each(wanted, build)?.pop().unwrap_or_default())
    }

    /// Refuses a document made from a structure whose parts disagree in size.
    pub(super) fn check_sizes(&self) -> Result<()> {
        if self.sections.is_empty() {
            return Err(Error::invalid(self.kind.name(), "it needs at least one sub-network"));
        }
        for field in self.sections.iter().flat_map(Section::fields) {
            let (statements, each) = field.shape.extent(field.count, false);
            if statements.checked_mul(each) != Some(field.len()) {
                return Err(Error::invalid(field.name(), format!("{} values for {} nodes", field.len(), field.count)));
            }
        }
        Ok(())
    }

    /// The content of PROBLEM.
    pub fn into_problem(self) -> Result<Problem> {
        let scale = self.scale;
        self.only(FileKind::Problem, |mut fields| {
            let ends = fields.list("EXTR1", node).into_iter().zip(fields.list("EXTR2", node));
            let arcs = ends.zip(fields.list("DIST", Length)).map(|((from, to), length)| Arc::new(from, to, length));
            Problem { scale, ..Problem::new(fields.parameters(), fields.list("DEMI", Demand), arcs.collect()) }
        })
    }

    /// The content of PRGRAPH or PRGRPHC.
    pub fn into_graph(self) -> Result<DenseGraph> {
        self.only(FileKind::Prgraph, |mut fields| DenseGraph {
            parameters: fields.parameters(),
            demands: fields.list("DEMI", Demand),
            lengths: fields.matrix("DIJ", Length),
            seconds: fields.seconds(),
        })
    }

    /// The content of PRFCPME.
    pub fn into_location_problem(self) -> Result<LocationProblem> {
        self.only(FileKind::Prfcpme, |mut fields| LocationProblem {
            max_medians: fields.whole("NMED"),
            site_costs: fields.list("CSTLOC", Cost),
            link_costs: fields.matrix("CSTLIG", Cost),
            seconds: fields.seconds(),
        })
    }

    /// The content of PRSFCPM.
    pub fn into_location_solution(self) -> Result<LocationSolution> {
        self.only(FileKind::Prsfcpm, |mut fields| LocationSolution {
            upper_bound: Cost(fields.scalar("LSUP")),
            lower_bound: Cost(fields.scalar("LINF")),
            iterations: fields.whole("NITER"),
            medians: fields.list("MEDIAN", node),
            served_by: fields.list("DAD", node),
            seconds: fields.seconds(),
        })
    }

    /// The content of PRFCFLW.
    pub fn into_flow_problems(self) -> Result<Vec<FlowProblem>> {
        self.each(FileKind::Prfcflw, |mut fields| FlowProblem {
            net: fields.whole("NET"),
            root: node(fields.scalar("RAIZ")),
            tariff: fields.tariff("FIX", "VAR"),
            nodes: fields.list("NODIND", node),
            demands: fields.list("DEMI", Demand),
            lengths: fields.matrix("DIJ", Length),
            seconds: fields.seconds(),
        })
    }

    /// The content of PRSFCFL.
    pub fn into_flow_solutions(self) -> Result<Vec<FlowSolution>> {
        self.each(FileKind::Prsfcfl, |mut fields| FlowSolution {
            net: fields.whole("NET"),
            root: node(fields.scalar("RAIZ")),
            tariff: fields.tariff("FIX", "VAR"),
            cost: Cost(fields.scalar("LSUP")),
            nodes: fields.list("NODIND", node),
            demands: fields.list("DEMI", Demand),
            predecessors: fields.list("PREDNO", node),
            seconds: fields.seconds(),
        })
    }

    /// The content of PRSOLUT.
    pub fn into_street_solutions(self) -> Result<Vec<StreetSolution>> {
        self.each(FileKind::Prsolut, |mut fields| StreetSolution {
            net: fields.whole("NET"),
            root: node(fields.scalar("RAIZ")),
            cost: Cost(fields.scalar("LSUP")),
            predecessors: fields.list("PRDRES", |number| Node::from_number(number as u32)),
            seconds: fields.seconds(),
        })
    }
}

/// The last sub-network is NET 0, which shows that the file was not cut between two of them.
pub(crate) fn ends_with_the_interconnection(nets: impl Iterator<Item = usize>) -> Result<()> {
    let mut nets = nets.zip(1..).peekable();
    while let Some((net, position)) = nets.next() {
        match nets.peek() {
            None if net == 0 => return Ok(()),
            Some(_) if net != position => {
                return Err(Error::invalid(
                    format!("NET {net}"),
                    format!("NET {position} should come here, and NET 0 last"),
                ));
            }
            _ => {}
        }
    }
    Err(Error::invalid("NET 0", "the interconnection is not at the end of the file: is it cut short?"))
}

/// A node number whose range was checked when it was read.
fn node(number: i64) -> Node {
    Node::from_number(number as u32).unwrap_or_default()
}

/// Hands a section's fields over by name.
struct Taker<'a>(Section<'a>);

impl Taker<'_> {
    fn scalar(&self, name: &str) -> i64 {
        self.0.scalar(name).unwrap_or(0)
    }

    fn whole(&self, name: &str) -> usize {
        usize::try_from(self.scalar(name)).unwrap_or(usize::MAX)
    }

    fn tariff(&self, fixed: &str, variable: &str) -> Tariff {
        Tariff { fixed: self.scalar(fixed), variable: self.scalar(variable) }
    }

    fn parameters(&self) -> Parameters {
        Parameters {
            max_concentrators: self.whole("NMED"),
            centre: node(self.scalar("CENT")),
            local: self.tariff("LOCFIX", "LOCVAR"),
            interconnect: self.tariff("INTFIX", "INTVAR"),
            site_cost: Cost(self.scalar("CSTINS")),
            ..Parameters::default()
        }
    }

    fn seconds(&self) -> f64 {
        self.0.fields().find(|field| field.is_time()).and_then(|field| field.get(0)).map_or(0.0, Decimal::to_f64)
    }

    /// Collecting into a type of the same size reuses the allocation, so a matrix is not copied.
    fn list<T>(&mut self, name: &str, convert: impl Fn(i64) -> T) -> Vec<T> {
        let position = self.0.fields().position(|field| field.name() == name);
        let values = position.map(|position| self.0.fields.remove(position).values.into_vec());
        values.unwrap_or_default().into_iter().map(convert).collect()
    }

    fn matrix<T: Default>(&mut self, name: &str, convert: impl Fn(i64) -> T) -> Matrix<T> {
        let cells = self.list(name, convert);
        Matrix::from_cells(cells.len().isqrt(), cells).unwrap_or_default()
    }
}
