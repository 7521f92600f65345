//! One network solved for many sets of parameters, in parallel.
//!
//! ```
//! use opnet::sweep::{SweepOptions, sweep};
//!
//! let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
//! let mut options = SweepOptions::default();
//! options.max_concentrators = vec![0, 6, 10];
//! let table = sweep(&network, &options)?;
//! let costs: Vec<i64> = table.rows().iter().flat_map(|row| &row.answer).map(|answer| answer.costs.total.0).collect();
//! assert_eq!(costs, [6818, 4478, 3528]);
//! assert!(opnet::report::sweep_csv(&table).starts_with("test,cent,nmed"));
//! # Ok::<(), opnet::Error>(())
//! ```

mod grid;
mod row;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub use row::{Answer, Case, Row, Search, Stages};

use crate::Result;
use crate::design::{BestDesign, DesignOptions, design};
use crate::limits::Limits;
use crate::model::{Decimal, Demand, Design, Method, Node, Parameter, Problem};
use crate::support::wording::counted;
use crate::thesis::run::{RunOptions, run};
use grid::Grid;

/// The most runs in one sweep.
pub const MAX_RUNS: u64 = 100_000;

/// The values to try, in the user's units. Every combination is one test, and every method solves every test. An empty
/// list keeps the problem's own value.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// CENT, each in place of all the problem's centres.
    pub centres: Vec<Node>,
    /// NMED.
    pub max_concentrators: Vec<usize>,
    /// LOCFIX.
    pub local_fixed: Vec<Decimal>,
    /// LOCVAR.
    pub local_variable: Vec<Decimal>,
    /// INTFIX.
    pub interconnect_fixed: Vec<Decimal>,
    /// INTVAR.
    pub interconnect_variable: Vec<Decimal>,
    /// CSTINS.
    pub site_cost: Vec<Decimal>,
    /// Prices of a unit of trench.
    pub trench_price: Vec<Decimal>,
    /// Longest paths along a local tree.
    pub reach: Vec<Decimal>,
    /// Capacities of a size that costs nothing.
    pub capacity: Vec<Decimal>,
    /// Prices of a unit of drop length.
    pub drop_price: Vec<Decimal>,
    /// Revenues of a unit of demand.
    pub revenue: Vec<Decimal>,
    /// Limits on the investment.
    pub budget: Vec<Decimal>,
    /// Least shares of the demand that are served, from 0 to 1.
    pub cover: Vec<Decimal>,
    /// Ratios of the splitters.
    pub split: Vec<u32>,
    /// Limits on the units at a site.
    pub units: Vec<u32>,
    /// With none, the exact one.
    pub methods: Vec<Method>,
    /// The time and the gap hold for each run. The threads are how many runs go at once.
    pub limits: Limits,
    /// By parameter, in place of the lists above.
    pub(crate) listed: BTreeMap<Parameter, Vec<Decimal>>,
    observer: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl SweepOptions {
    fn values(&self, parameter: Parameter) -> Vec<Decimal> {
        if let Some(values) = self.listed.get(&parameter) {
            return values.clone();
        }
        match parameter {
            Parameter::Nmed => self.max_concentrators.iter().map(|&limit| Parameter::show_limit(limit)).collect(),
            Parameter::Locfix => self.local_fixed.clone(),
            Parameter::Locvar => self.local_variable.clone(),
            Parameter::Intfix => self.interconnect_fixed.clone(),
            Parameter::Intvar => self.interconnect_variable.clone(),
            Parameter::Cstins => self.site_cost.clone(),
            Parameter::DropPrice => self.drop_price.clone(),
            Parameter::Trench => self.trench_price.clone(),
            Parameter::Reach => self.reach.clone(),
            Parameter::Capacity => self.capacity.clone(),
            Parameter::Revenue => self.revenue.clone(),
            Parameter::Budget => self.budget.clone(),
            Parameter::Cover => self.cover.clone(),
            Parameter::Split => self.split.iter().map(|&ratio| i64::from(ratio).into()).collect(),
            Parameter::Units => self.units.iter().map(|&most| i64::from(most).into()).collect(),
        }
    }

    /// Has `observer` called after each run, with how many are done and how many there are.
    #[must_use]
    pub fn on_row(self, observer: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

/// The runs of a sweep. [`report`](crate::report) makes a table or a chart of them.
#[derive(Debug)]
pub struct Sweep<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) grid: Grid,
    rows: Vec<Row>,
}

impl Sweep<'_> {
    /// The method changes fastest, then NMED, then the prices, and the centre last.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn into_rows(self) -> Vec<Row> {
        self.rows
    }

    /// How many runs were left out, have no design, or stopped before a proof.
    pub fn notes(&self) -> Vec<String> {
        let answers = || self.rows.iter().flat_map(|row| &row.answer);
        let remarks = [
            (self.grid.run_count() as usize - self.rows.len(), "left out, because of the interrupt"),
            (self.rows.len() - answers().count(), "with no design: see the column \"error\""),
            (
                answers().filter(|answer| answer.is_unproved()).count(),
                "stopped before a proof: see the column \"lower_bound\"",
            ),
        ];
        let remarks = remarks.into_iter().filter(|&(number, _)| number > 0);
        remarks.map(|(number, remark)| format!("{} {remark}", counted(number, "run"))).collect()
    }
}

/// Solves every case, each on one thread, so that the number of threads cannot change a result.
///
/// A case with no design keeps its row, unless none has one. After an interrupt, the rows begun so far are returned.
pub fn sweep<'a>(problem: &'a Problem, options: &SweepOptions) -> Result<Sweep<'a>> {
    options.limits.validate()?;
    let grid = Grid::new(problem, options);
    let mut rows = solve_all(problem, &grid.cases()?, options);
    let hopeless = !rows.is_empty() && rows.iter().all(|row| row.answer.is_err());
    if let Some(index) = rows.iter().position(Row::is_fatal).or(hopeless.then_some(0)) {
        rows.swap_remove(index).answer?;
    }
    Ok(Sweep { problem, grid, rows })
}

fn solve_all(problem: &Problem, cases: &[Case], options: &SweepOptions) -> Vec<Row> {
    let limits = &options.limits;
    let (next, done, failed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let work = || {
        let mut rows = Vec::new();
        while !limits.interrupt.is_raised() && !failed.load(Ordering::Relaxed) {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(&case) = cases.get(index) else { break };
            let row = Row { case, answer: solve(problem, &case, options) };
            failed.fetch_or(row.is_fatal(), Ordering::Relaxed);
            rows.push((index, row));
            options
                .observer
                .iter()
                .for_each(|observer| observer(done.fetch_add(1, Ordering::Relaxed) + 1, cases.len()));
        }
        rows
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if limits.threads == 0 { cores() } else { limits.threads };
    // Plain threads, because a pool's worker would take up further cases while it waits for a search's own pool.
    let mut rows = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads.min(cases.len())).map(|_| scope.spawn(work)).collect();
        let mut rows = work();
        for helper in helpers {
            rows.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        rows
    });
    rows.sort_by_key(|&(index, _)| index);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn solve(original: &Problem, case: &Case, options: &SweepOptions) -> Result<Answer> {
    let mut problem = original.clone();
    problem.set(&case.values)?;
    if !options.centres.is_empty() {
        problem.set_centres(&[case.centre]);
    }
    let answer = |design: &Design, search, stages| {
        let (costs, concentrators) = (design.cost(&problem)?, design.concentrators(&problem).len());
        let served = Demand::checked_sum(design.local.iter().map(|tree| tree.load)).unwrap_or_default();
        let (demand, is_a_bid) = (problem.total_demand()?, problem.is_a_bid());
        Ok(Answer { scale: problem.scale, costs, concentrators, served, demand, is_a_bid, search, stages })
    };
    match case.method {
        Method::Thesis => {
            let run = run(&problem, &RunOptions::default())?;
            let stages = Stages {
                location_cost: run.location.upper_bound,
                location_bound: run.location.lower_bound,
                iterations: run.location.iterations,
                approximate_cost: run.approximate_cost,
            };
            answer(&run.design, None, Some(stages))
        }
        Method::Exact => {
            let mut limits = options.limits.clone();
            limits.threads = 1;
            let best = design(&problem, &DesignOptions { limits, start: None })?;
            let BestDesign { lower_bound, status, subproblems, iterations, .. } = best;
            answer(&best.design, Some(Search { lower_bound, status, subproblems, iterations }), None)
        }
    }
}
