//! A sweep's rows as a table and as a chart.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::picture::{Chart, ChartPoint, Series, stacked};
use crate::Result;
use crate::exchange::json;
use crate::model::{Cost, CostBreakdown, Decimal, Method, Parameter, Problem, Rule};
use crate::support::keyword::Keyword;
use crate::sweep::{Answer, Case, Row, Search, Stages, Sweep};
use crate::table::csv::Sheet;
use crate::table::records::{Record, Value};

/// The table as CSV. A column that is empty in every row is left out.
pub fn sweep_csv(sweep: &Sweep<'_>) -> String {
    let errors = errors(sweep);
    let rows = records(sweep, &errors);
    let Some(first) = rows.first() else { return String::new() };
    let filled = |&column: &usize| rows.iter().any(|row| row.0[column].1 != Value::Empty);
    let columns: Vec<usize> = (0..first.0.len()).filter(filled).collect();
    let mut sheet = Sheet::new(columns.iter().map(|&column| first.0[column].0));
    rows.iter().for_each(|row| sheet.row(columns.iter().map(|&column| row.0[column].1)));
    String::from_utf8_lossy(&sheet.finish()).into_owned()
}

/// The table as one JSON object, without its empty cells.
pub fn sweep_json(sweep: &Sweep<'_>) -> Result<String> {
    #[derive(Serialize)]
    #[serde(tag = "format", rename = "opnet-sweep")]
    struct Table<'a> {
        version: u32,
        rows: Vec<Record<'a>>,
    }
    json::to_text(&Table { version: 1, rows: records(sweep, &errors(sweep)) }, false)
}

/// An SVG chart of cost against the parameter with the most values, with a line for each combination of the others.
///
/// Where customers may be left out, it shows the coverage too, and where they bring revenue, the profit in place of the cost.
pub fn sweep_chart(sweep: &Sweep<'_>) -> String {
    let is_in_use = |parameter: Parameter| !sweep.grid.values[parameter as usize].is_empty();
    let has_revenue = sweep.problem.has(Rule::Revenue) || is_in_use(Parameter::Revenue);
    let money = match has_revenue {
        true => chart(sweep, "Profit", |answer| answer.scale.show_cost(answer.costs.profit())),
        false => chart(sweep, "Cost", |answer| answer.scale.show_cost(answer.costs.total)),
    };
    let coverage = (has_revenue || is_in_use(Parameter::Cover))
        .then(|| chart(sweep, "Coverage (%)", |answer| Decimal::new(answer.coverage().floor(4), 2)));
    stacked(&[money].into_iter().chain(coverage).collect::<Vec<_>>())
}

fn errors(sweep: &Sweep<'_>) -> Vec<Option<String>> {
    sweep.rows().iter().map(|row| row.answer.as_ref().err().map(ToString::to_string)).collect()
}

/// `errors` has the text of each row's error. New columns go last, for scripts that count them.
fn records<'a>(sweep: &Sweep<'a>, errors: &'a [Option<String>]) -> Vec<Record<'a>> {
    let record = |(row, error): (&Row, &'a Option<String>)| {
        let (answer, error) = (row.answer.as_ref().ok(), ("error", error.as_deref().map_or(Value::Empty, Value::Text)));
        let cells = case_cells(sweep.problem, &row.case).chain(answer_cells(answer)).chain([error]);
        Record(
            cells
                .chain(search_cells(answer.and_then(|answer| answer.search)))
                .chain(rule_cells(&row.case, answer))
                .collect(),
        )
    };
    sweep.rows().iter().zip(errors).map(record).collect()
}

fn value_of(case: &Case, parameter: Parameter) -> Decimal {
    parameter.given(&case.values).unwrap_or_default()
}

fn whole(count: usize) -> Value<'static> {
    Value::Number(Decimal::from(count as i64))
}

fn case_cells<'a>(problem: &'a Problem, case: &Case) -> impl Iterator<Item = (&'static str, Value<'a>)> + use<'a> {
    let case = *case;
    let values =
        Parameter::of_thesis().map(move |parameter| (parameter.key(), Value::Number(value_of(&case, parameter))));
    let method = Value::Text(if case.method == Method::Thesis { "run" } else { "design" });
    [("test", whole(case.test)), ("cent", Value::node(problem, case.centre))]
        .into_iter()
        .chain(values)
        .chain([("method", method)])
}

fn answer_cells(answer: Option<&Answer>) -> [(&'static str, Value<'static>); 12] {
    let shown = |cost: Option<Cost>| {
        answer.zip(cost).map_or(Value::Empty, |(answer, cost)| Value::Number(answer.scale.show_cost(cost)))
    };
    let (costs, bound) =
        (answer.map(|answer| answer.costs), answer.and_then(|answer| Some(answer.search?.lower_bound)));
    let (total, stages) = (costs.map(|costs| costs.total), answer.and_then(|answer| answer.stages.as_ref()));
    let stage = |cost: fn(&Stages) -> Cost| shown(stages.map(cost));
    [
        ("cost", shown(total)),
        ("lower_bound", shown(bound)),
        ("optimal", bound.map_or(Value::Empty, |_| Value::Flag(bound == total))),
        ("concentrators", answer.map_or(Value::Empty, |answer| whole(answer.concentrators))),
        ("concentrator_cost", shown(costs.map(|costs| costs.sites))),
        ("interconnect_cost", shown(costs.map(|costs| costs.interconnect))),
        ("local_cost", shown(costs.map(|costs| costs.local))),
        ("ppmcf", stage(|stages| stages.location_cost)),
        ("ppmcf_lower", stage(|stages| stages.location_bound)),
        ("iterations", stages.map_or(Value::Empty, |stages| whole(stages.iterations))),
        ("pfcf", stage(|stages| stages.approximate_cost)),
        ("pp2", shown(stages.and(total))),
    ]
}

fn search_cells(search: Option<Search>) -> [(&'static str, Value<'static>); 3] {
    [
        ("status", search.map_or(Value::Empty, |search| Value::Text(search.status.name()))),
        ("subproblems", search.map_or(Value::Empty, |search| whole(search.subproblems as usize))),
        ("search_iterations", search.map_or(Value::Empty, |search| whole(search.iterations as usize))),
    ]
}

/// Empty where a rule is not in use.
fn rule_cells<'a>(case: &Case, answer: Option<&Answer>) -> impl Iterator<Item = (&'static str, Value<'a>)> {
    let case = *case;
    let cell = move |parameter: Parameter| {
        (parameter.key(), parameter.given(&case.values).map_or(Value::Empty, Value::Number))
    };
    let parameters =
        |are_of_a_bid: bool| Parameter::of_rules().filter(move |&it| (it >= Parameter::Revenue) == are_of_a_bid);
    let shown = |part: fn(&Answer) -> Cost| {
        answer
            .filter(|answer| part(answer) != Cost(0))
            .map_or(Value::Empty, |answer| Value::Number(answer.scale.show_cost(part(answer))))
    };
    let costs =
        [("trench_cost", shown(|answer| answer.costs.trenches)), ("drop_cost", shown(|answer| answer.costs.drops))];
    let bid = answer.filter(|answer| answer.is_a_bid);
    let money = |part: fn(&CostBreakdown) -> Cost| {
        bid.map_or(Value::Empty, |it| Value::Number(it.scale.show_cost(part(&it.costs))))
    };
    let of_a_bid = [
        ("investment", money(CostBreakdown::investment)),
        ("earned_revenue", money(|costs| costs.revenue)),
        ("lost_revenue", money(|costs| costs.lost_revenue)),
        ("profit", money(CostBreakdown::profit)),
        ("coverage", bid.map_or(Value::Empty, |answer| Value::Number(answer.coverage()))),
        ("centre_cost", shown(|answer| answer.costs.centres)),
    ];
    parameters(false).map(cell).chain(costs).chain(parameters(true).map(cell)).chain(of_a_bid)
}

fn chart(sweep: &Sweep<'_>, measure: &'static str, value: fn(&Answer) -> Decimal) -> Chart {
    let Sweep { problem, grid, .. } = sweep;
    let sizes = grid.values.each_ref().map(Vec::len);
    let most = sizes.into_iter().max().unwrap_or(0);
    // The centre is no number, so it takes the axis only if nothing else varies.
    let axis = sizes.iter().position(|&size| size == most).filter(|_| most > 1 || grid.centres.len() == 1);
    let name = |index: usize| Parameter::ALL[index].key().to_uppercase();

    let mut series: Vec<Series> = Vec::new();
    let mut by_name = FxHashMap::default();
    for Row { case, answer } in sweep.rows() {
        let method = if case.method == Method::Thesis { "1991 method" } else { "Exact method" }.to_owned();
        let others = (0..sizes.len()).filter(|&index| sizes[index] > 1 && Some(index) != axis);
        let values = others.map(|index| format!("{} {}", name(index), value_of(case, Parameter::ALL[index])));
        let centre = (axis.is_some() && grid.centres.len() > 1).then(|| format!("CENT {}", problem.label(case.centre)));
        let label = [method].into_iter().chain(values).chain(centre).collect::<Vec<_>>().join(", ");
        let line = *by_name.entry(label.clone()).or_insert_with(|| {
            let is_dashed = case.method == Method::Thesis && grid.methods.len() > 1;
            series.push(Series {
                name: label,
                family: series.len() / grid.methods.len(),
                is_dashed,
                points: Vec::new(),
            });
            series.len() - 1
        });
        let points = &mut series[line].points;
        let position = axis.map_or(Decimal::from(points.len() as i64), |index| value_of(case, Parameter::ALL[index]));
        let value = answer.as_ref().ok().map(value);
        points.push(ChartPoint { position, value, is_unproved: answer.as_ref().is_ok_and(Answer::is_unproved) });
    }
    for line in &mut series {
        line.points.sort_by(|a, b| a.position.to_f64().total_cmp(&b.position.to_f64()));
    }
    let centres = grid.centres.iter().filter(|_| axis.is_none()).map(|&node| problem.label(node).into_owned());
    Chart { measure, parameter: axis.map_or("CENT".to_owned(), name), categories: centres.collect(), series }
}
