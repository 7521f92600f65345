//! Recomputing a table. The solvers get a row's parameters, and never its printed results.

use std::path::Path;

use super::printed::{KnownDifference, PrintedRow, known_differences};
use super::{Agreement, Cell, Data, Optimum, Row, Source, Subject, Table, TablesOptions, Value};
use crate::design::design;
use crate::graph::best_centre;
use crate::model::{Cost, Decimal, Demand, LocationProblem, Matrix, Overrides, Problem};
use crate::thesis::alfcpm::{StepRule, alfcpm};
use crate::thesis::random;
use crate::thesis::rdwr::{Document, FileKind};
use crate::thesis::run::{RunOptions, run};
use crate::thesis::stopwatch::timed;
use crate::{Error, Result};

const FITTED: &str = "the subgradient details are reconstructed, so LINF and NITER are ours and not the 1991 program's";

type Results = Vec<(&'static str, Value)>;

pub(super) fn table(source: &Source, options: &TablesOptions) -> Result<Table> {
    let own_data = own_data(source.subject)?;
    let data = own_data.as_ref().or(options.data.as_ref());
    let known = known_differences()?;
    let mut rows = Vec::new();
    for (test, printed) in (1..).zip(source.printed_rows()?) {
        let (computed, problem) = match data {
            None => (None, None),
            Some(Data::Distances(distances, places)) => {
                (Some(timed(|| locate_plants(distances, *places, printed.parameter("f")))?), None)
            }
            Some(Data::Network(network)) => {
                let problem = row_problem(network, &printed)?;
                (Some(timed(|| design_network(&problem))?), Some(problem))
            }
        };
        let (results, seconds) = computed.unzip();
        let results = results.unwrap_or_default();
        let optimum =
            problem.as_ref().filter(|_| options.optimum && printed.prints("PP2")).map(best_design).transpose()?;
        let known: Vec<_> = known.iter().filter(|known| known.table == source.id && known.test == test).collect();
        let cells =
            printed.results.into_iter().map(|(column, value)| compare(column, value, &results, &known)).collect();
        rows.push(Row {
            test,
            parameters: printed.parameters,
            cells,
            seconds_1991: printed.seconds,
            seconds,
            optimum,
            problem,
        });
    }
    Ok(Table { id: source.id, title: source.title, notes: note(source, data).into_iter().collect(), rows })
}

fn own_data(subject: Subject) -> Result<Option<Data>> {
    let network = match subject {
        Subject::Cities(_) | Subject::LostNetwork(_) => return Ok(None),
        Subject::Small(text) => {
            Document::parse(Path::new("PROBLEM"), text.as_bytes(), Some(FileKind::Problem), &Default::default())?
                .into_problem()?
        }
        Subject::Random(nodes, arcs, demands) => {
            let mut network = random::network(nodes, arcs, demands, 0)?;
            network.parameters.centre = best_centre(&network)?;
            network
        }
    };
    Ok(Some(Data::Network(network)))
}

fn note(source: &Source, data: Option<&Data>) -> Option<String> {
    let (expected, wanted) = match source.subject {
        Subject::Cities(count) => (count, "a distance matrix"),
        Subject::LostNetwork(count) => (count, "a PROBLEM file"),
        Subject::Small(_) | Subject::Random(..) => return None,
    };
    let given = match data {
        None => {
            return Some(format!("input data not available: `opnet tables {} --data FILE` takes {wanted}", source.id));
        }
        Some(Data::Distances(distances, _)) => distances.order(),
        Some(Data::Network(network)) => network.node_count(),
    };
    Some(match given == expected {
        true => "computed from the data supplied; another edition than the thesis's gives other values".to_owned(),
        false => format!("computed from the data supplied, which has {given} nodes where the thesis's had {expected}"),
    })
}

/// Tables 4.1-4.4: every city is a client and a site, any number may open, and MAX_IT is 3n.
fn locate_plants(distances: &Matrix<Cost>, places: u32, site_cost: i64) -> Result<Results> {
    let cities = distances.order();
    let site_cost = Decimal::from(site_cost).units(places).ok_or(Error::Overflow("a site's cost"))?;
    let problem = LocationProblem {
        max_medians: cities,
        site_costs: vec![Cost(site_cost); cities],
        link_costs: distances.clone(),
        seconds: 0.0,
    };
    let solution = alfcpm(&problem, StepRule::Thesis, Some(3 * cities))?;
    let cost = |cost: Cost| Value::Number(Decimal::new(cost.0, places));
    Ok(vec![
        ("p", count(solution.medians.len())),
        ("LSUP", cost(solution.upper_bound)),
        ("LINF", cost(solution.lower_bound)),
        ("NITER", count(solution.iterations)),
    ])
}

fn count(count: usize) -> Value {
    Value::Number((count as i64).into())
}

/// The network with a row's parameters, and with unit demands as in all of the thesis's tests.
fn row_problem(network: &Problem, row: &PrintedRow) -> Result<Problem> {
    let mut problem = network.clone();
    let one = Decimal::from(1).units(problem.scale.demand).ok_or(Error::Overflow("a demand"))?;
    problem.demands.iter_mut().filter(|demand| demand.0 > 0).for_each(|demand| *demand = Demand(one));
    let price = |name| Some(row.parameter(name).into());
    problem.set(&Overrides {
        max_concentrators: Some(row.parameter("NMED") as usize),
        local_fixed: price("LOCFIX"),
        local_variable: price("LOCVAR"),
        interconnect_fixed: price("INTFIX"),
        interconnect_variable: price("INTVAR"),
        site_cost: price("CSTINS"),
        ..Overrides::default()
    })?;
    Ok(problem)
}

fn design_network(problem: &Problem) -> Result<Results> {
    let run = run(problem, &RunOptions::default())?;
    let cost = |cost| Value::Number(problem.scale.show_cost(cost));
    Ok(vec![
        ("medians", Value::Nodes(run.location.medians.iter().map(|node| node.number()).collect())),
        ("PPMCF", cost(run.location.upper_bound)),
        ("proved", Value::Flag(run.location.upper_bound == run.location.lower_bound)),
        ("PFCF", cost(run.approximate_cost)),
        ("PP2", cost(run.cost)),
    ])
}

fn best_design(problem: &Problem) -> Result<Optimum> {
    let best = design(problem, &Default::default())?;
    let show = |cost| problem.scale.show_cost(cost);
    Ok(Optimum {
        cost: show(best.cost),
        lower_bound: show(best.lower_bound),
        optimal: best.optimal,
        status: best.status,
    })
}

fn compare(column: String, printed: Option<Value>, results: &Results, known: &[&KnownDifference]) -> Cell {
    let computed = results.iter().find(|(name, _)| *name == column).map(|(_, value)| value.clone());
    let computed = match (&printed, computed) {
        (None, _) => None,
        (Some(Value::Number(_)), Some(Value::Nodes(nodes))) => Some(count(nodes.len())),
        (_, computed) => computed,
    };
    let (status, reason) = match &computed {
        None => (Agreement::NotCompared, None),
        Some(_) if computed == printed => (Agreement::Same, None),
        Some(_) if column == "LINF" || column == "NITER" => (Agreement::KnownDifference, Some(FITTED.to_owned())),
        Some(value) => match known.iter().find(|known| known.column == column && known.computed == value.to_string()) {
            Some(known) => (Agreement::KnownDifference, Some(known.reason.clone())),
            None => (Agreement::Difference, None),
        },
    };
    Cell { column, printed, computed, status, reason }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_difference_excuses_only_its_own_value() {
        let known = known_differences().unwrap();
        let known: Vec<_> = known.iter().filter(|known| known.table == "4.10").collect();
        let status = |value| compare("PPMCF".into(), Some(count(3619)), &vec![("PPMCF", count(value))], &known).status;
        assert_eq!(
            [3619, 6909, 6910].map(status),
            [Agreement::Same, Agreement::KnownDifference, Agreement::Difference]
        );
    }
}
