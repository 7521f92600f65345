//! The whole 1991 method, in memory (figure 3.4).

use std::path::Path;

pub use super::run_options::RunOptions;

use super::opsnet::stages;
use super::rdwr::FileOptions;
use super::rdwr::{Document, FileKind};
use super::{alfcfl, lelrs, mgrphs};
use crate::check::{self, CheckedDesign};
use crate::files::Outputs;
use crate::limits::{Ending, Status};
use crate::model::{
    Cost, DenseGraph, Design, FlowProblem, FlowSolution, LocationProblem, LocationSolution, Method, Node, Parameter,
    Problem, Rule, StreetSolution, admit_dense_size,
};
use crate::support::memory;
use crate::{Error, Result};

/// Everything that the 1991 method computes: the content of its files, and the design that they describe.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Run {
    /// PRGRAPH.
    pub graph: DenseGraph,
    /// PRGRPHC.
    pub complete_graph: DenseGraph,
    /// PRFCPME.
    pub location_problem: LocationProblem,
    /// PRSFCPM. Its upper bound is the tables' PPMCF.
    pub location: LocationSolution,
    /// PRFCFLW.
    pub flow_problems: Vec<FlowProblem>,
    /// PRSFCFL.
    pub flow_solutions: Vec<FlowSolution>,
    /// PRSOLUT.
    pub street_solutions: Vec<StreetSolution>,
    /// PRSOLUT's trees, with their flows.
    pub design: Design,
    /// PFCF: the cost of the concentrators and of the trees on the complete graph.
    pub approximate_cost: Cost,
    /// PP2: the cost of the design.
    pub cost: Cost,
    pub(crate) location_ending: Option<Ending>,
}

impl Run {
    /// Why the search for the medians stopped, under [`RunOptions::exact_location`]. It says nothing of the design.
    pub fn location_status(&self) -> Option<Status> {
        self.location_ending.map(|ending| ending.status)
    }

    /// The design, ready to be drawn or written. The 1991 method gives it no bound.
    pub fn checked<'a>(&'a self, problem: &'a Problem) -> Result<CheckedDesign<'a>> {
        Ok(CheckedDesign::new(problem, &self.design)?.made_by(Some(Method::Thesis)))
    }

    /// Writes the eight files of the run of `problem` into a folder, all or none.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    /// let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
    /// opnet::run(&network, &Default::default())?.write_files(folder, &network, &Default::default())?;
    /// assert_eq!(std::fs::read_dir(folder)?.count(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_files(&self, folder: &Path, problem: &Problem, options: &FileOptions) -> Result<()> {
        options.protecting([]).write(|outputs| self.stage_files(outputs, folder, problem, &FileKind::ALL, options))
    }

    /// Prepares the files of these kinds.
    pub(crate) fn stage_files(
        &self,
        outputs: &mut Outputs,
        folder: &Path,
        problem: &Problem,
        kinds: &[FileKind],
        options: &FileOptions,
    ) -> Result<()> {
        let scale = problem.scale;
        let documents = [
            Document::from_problem(problem),
            Document::from_graph(FileKind::Prgraph, &self.graph, scale),
            Document::from_graph(FileKind::Prgrphc, &self.complete_graph, scale),
            Document::from_location_problem(&self.location_problem, scale),
            Document::from_location_solution(&self.location, scale),
            Document::from_flow_problems(&self.flow_problems, scale),
            Document::from_flow_solutions(&self.flow_solutions, scale),
            Document::from_street_solutions(&self.street_solutions, scale),
        ];
        let wanted = documents.into_iter().filter(|document| kinds.contains(&document.kind()));
        options.stage(outputs, wanted.map(|document| (folder.join(document.kind().name()), document)).collect())
    }
}

/// Designs a network as the thesis does: places the concentrators first, and lays the trees afterwards.
///
/// It takes at most [`MAX_DENSE_NODES`](crate::model::MAX_DENSE_NODES) nodes. Site costs and required or forbidden
/// sites are honoured. Existing ducts lower the cost of the design, but do not steer it. The design has
/// passed [`check`](crate::check()).
///
/// ```
/// use opnet::{GenerateOptions, RunOptions};
///
/// // Table 4.10, test 4.
/// let network = opnet::generate(&GenerateOptions::new(60, 240, 10))?;
/// let run = opnet::run(&network, &RunOptions::default())?;
/// assert_eq!((run.location.upper_bound.0, run.approximate_cost.0, run.cost.0), (3208, 3608, 3568));
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn run(problem: &Problem, options: &RunOptions) -> Result<Run> {
    admit_dense_size(problem.node_count())?;
    if let Some(rule) = problem.rule_beyond(Rule::PLAIN) {
        return Err(Error::invalid(
            "the 1991 method",
            format!("it and its eight files cannot hold {rule}: use `opnet design`"),
        ));
    }
    if problem.certain_drop_cost()? != Cost(0) {
        let cause = "the 1991 method and its files know no drops: use `opnet design`";
        return Err(Error::invalid(Parameter::DropPrice.setting(), cause));
    }
    // Three matrices, and a sorted row for each demand.
    let bytes =
        problem.node_count() * (3 * size_of::<Cost>() * problem.node_count() + 10 * problem.demanding_nodes().count());
    memory::admit("the 1991 method", bytes as u64)?;
    let required: Vec<Node> = problem.required_sites().collect();
    let (graph, complete_graph) = mgrphs::graphs(problem)?;
    let location_problem = lelrs::costs::location_problem(&complete_graph, &problem.sites)?;
    let (location, location_ending) = lelrs::solve(&location_problem, &required, options)?;
    let flow_problems = stages::flow_problems(&complete_graph, &location)?;
    let flow_solutions = flow_problems.iter().map(alfcfl::solve).collect::<Result<Vec<_>>>()?;
    let (street_solutions, design) = stages::on_the_streets(problem, &flow_solutions)?;
    let breakdown = check::confirm(problem, &design)?;
    let approximate_cost = Cost::checked_sum(flow_solutions.iter().map(|tree| tree.cost).chain([breakdown.sites]));
    Ok(Run {
        approximate_cost: approximate_cost.ok_or(Error::Overflow("the design's cost"))?,
        cost: breakdown.total,
        graph,
        complete_graph,
        location_problem,
        location,
        flow_problems,
        flow_solutions,
        street_solutions,
        design,
        location_ending,
    })
}
