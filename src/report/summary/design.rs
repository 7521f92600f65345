//! A design's cost and quality, in words.

use std::fmt::Write;

use super::{percent_gap, stopped_by};
use crate::check::{Bound, CheckedDesign};
use crate::exchange::design::bill::{Bill, Laid, OfSize, Trenches};
use crate::exchange::design::handover::Handover;
use crate::limits::Ending;
use crate::model::{Cost, Decimal, Demand, Level, Node, Problem, Rule};
use crate::report::money::Money;
use crate::support::wording::{aligned, counted, escaped};

/// How many concentrators or centres the summary names.
const MAX_NAMED: usize = 50;

/// The concentrators, the costs, the quantities and what is proved, as `opnet design` prints them.
pub fn design_summary(checked: &CheckedDesign<'_>) -> String {
    let CheckedDesign { problem, design, costs, .. } = *checked;
    let sites = design.concentrators(problem);
    let mut text = match problem.parameters.max_concentrators {
        0 if problem.has(Rule::Centres) => "One local tree from each centre in use (NMED 0)\n".to_owned(),
        0 => format!("One local tree from {} (NMED 0)\n", escaped(&problem.label(problem.parameters.centre))),
        _ if sites.is_empty() && problem.has_demand() => "No concentrators: no customer is served\n".to_owned(),
        _ if sites.is_empty() => "No concentrators: there is no demand\n".to_owned(),
        allowed => format!("Concentrators ({} of at most {allowed}): {}\n", sites.len(), named(problem, &sites)),
    };
    if problem.has(Rule::Centres) {
        let (in_use, all) = (design.centres(problem), problem.centres().count());
        let _ = writeln!(text, "Centres ({} of {all}): {}", in_use.len(), named(problem, &in_use));
    }
    text += &coverage(checked).unwrap_or_default();
    text.push('\n');
    let parts = [
        ("Sites", costs.sites),
        ("Interconnection", costs.interconnect),
        ("Local trees", costs.local),
        ("Trenches", costs.trenches),
        ("Drops", costs.drops),
        ("Centres", costs.centres),
        ("Investment", costs.investment()),
        ("Revenue", costs.revenue),
        ("Profit", costs.profit()),
        ("Lost revenue", costs.lost_revenue),
        ("Cost", costs.total),
    ];
    let parts = parts.into_iter().filter(|part| match part.0 {
        "Drops" => problem.parameters.drop_price != 0,
        "Trenches" => problem.has(Rule::Trenches),
        "Centres" => problem.has(Rule::Centres),
        "Investment" => problem.has_optional_customers() || problem.has(Rule::Budget),
        "Revenue" | "Profit" | "Lost revenue" => problem.has(Rule::Revenue),
        _ => true,
    });
    let money = Money::new(problem.scale, costs.total);
    let mut rows: Vec<_> = parts.map(|(name, cost)| (name, money.of(cost))).collect();
    if let Bound::Proved(bound) = checked.bound() {
        rows.push(("Lower bound", money.bound(bound, costs.total)));
    }
    let width = rows.iter().map(|(_, cost)| cost.len()).max().unwrap_or(0);
    for (name, cost) in rows {
        // What follows is what the search minimises, and no part of the accounts above it.
        text.extend((name == "Lost revenue").then_some('\n'));
        let _ = writeln!(text, "{name:<17}{cost:>width$}");
    }
    let bill = Handover::new(checked).and_then(|handover| handover.bill()).map(|bill| quantities(&bill, problem));
    format!(
        "{text}\n{}\n{}{}",
        quality(checked),
        checked.ending().and_then(stop).unwrap_or_default(),
        bill.unwrap_or_default()
    )
}

fn named(problem: &Problem, nodes: &[Node]) -> String {
    let mut named: Vec<_> = nodes.iter().take(MAX_NAMED).map(|&node| escaped(&problem.label(node))).collect();
    named.extend((nodes.len() > MAX_NAMED).then(|| "…".into()));
    if named.is_empty() { "none".to_owned() } else { named.join(", ") }
}

/// How many are served, where some may be left out.
fn coverage(&CheckedDesign { problem, design, .. }: &CheckedDesign<'_>) -> Option<String> {
    let total = problem.total_demand().ok().filter(|total| total.0 > 0 && problem.has_optional_customers())?;
    let served = Demand(design.local.iter().map(|tree| tree.load.0).sum());
    let percent = Decimal::new((1000 * i128::from(served.0) / i128::from(total.0)) as i64, 1);
    let left_out = counted(design.customers_left_out(problem).len(), "customer");
    let [served, total] = [served, total].map(|demand| problem.scale.show_demand(demand));
    Some(format!("Serves a demand of {served} out of {total} ({percent}%), and leaves out {left_out}\n"))
}

/// The bill as a table, without the rows and columns that would be empty.
fn quantities(
    Bill { unit, interconnect, local, drops, trenches, trench_prices, sizes, units, cables, .. }: &Bill,
    problem: &Problem,
) -> String {
    let has_ducts = [interconnect, local].iter().any(|laid| laid.duct_length != 0.into());
    let row = |name: &str, [length, new, duct, flow]: [String; 4]| {
        let parts = [new, duct].into_iter().filter(|_| has_ducts);
        [format!("{name:<15}"), length].into_iter().chain(parts).chain([flow]).collect::<Vec<_>>()
    };
    let cable = |name, laid: &Laid| {
        let cells = [Some(laid.length), Some(laid.new_length), Some(laid.duct_length), laid.flow_length];
        row(name, cells.map(|cell| cell.map_or_else(String::new, |value| value.to_string())))
    };
    let by_size = |level| {
        let own = cables.iter().filter(move |cable| cable.level == level);
        own.map(|it| {
            row(&format!("- cable of {}", it.capacity), [it.length.to_string(), "".into(), "".into(), "".into()])
        })
    };
    let length = unit.map_or("length".into(), |unit| format!("length ({unit})"));
    let mut rows = vec![row("To build", [length, "new".into(), "in duct".into(), "flow × length".into()])];
    rows.extend((problem.parameters.max_concentrators > 0).then(|| cable("Interconnection", interconnect)));
    rows.extend(by_size(Level::Interconnect));
    rows.push(cable("Local cable", local));
    rows.extend(by_size(Level::Local));
    rows.extend(trenches.iter().map(|dug| row("Trenches", [dug.length.to_string(), "".into(), "".into(), "".into()])));
    let at_price = |dug: &Trenches| {
        Some(row(&format!("- at {}", dug.price?), [dug.length.to_string(), "".into(), "".into(), "".into()]))
    };
    rows.extend(trench_prices.iter().filter_map(at_price));
    rows.extend(
        drops.iter().map(|drops| {
            row(&counted(drops.count, "drop"), [drops.length.to_string(), "".into(), "".into(), "".into()])
        }),
    );
    let table: String = aligned(&rows).lines().map(|line| format!("{}\n", line.trim())).collect();
    let filled = |size: &OfSize| {
        format!(
            "{} of size {}, {:.0}% full\n",
            counted(size.count, "concentrator"),
            size.capacity,
            100.0 * size.fill.to_f64()
        )
    };
    let units: Vec<String> = units.iter().map(|units| format!("{} of size {}", units.count, units.capacity)).collect();
    let units = (!units.is_empty()).then(|| format!("Their units: {}\n", units.join(", ")));
    let table = table + &sizes.iter().map(filled).chain(units).collect::<String>();
    let unserved = problem.survey().map(|survey| survey.unserved.len()).filter(|&count| count > 0);
    format!(
        "\n{table}{}",
        unserved.map(|count| format!("Not served: {}\n", counted(count, "customer"))).unwrap_or_default()
    )
}

fn quality(checked: &CheckedDesign<'_>) -> String {
    match checked.bound() {
        _ if checked.is_optimal() => "Proved optimal.".to_owned(),
        Bound::Proved(bound) if checked.problem.has(Rule::Revenue) => format!(
            "Not proved optimal: no design makes more profit by more than {}, which is {} of the cost.",
            Money::new(checked.problem.scale, checked.costs.total).at_most(Cost(checked.costs.total.0 - bound.0)),
            percent_gap(checked.costs.total, bound)
        ),
        Bound::Proved(bound) => {
            format!(
                "Not proved optimal: no design is cheaper by more than {}.",
                percent_gap(checked.costs.total, bound)
            )
        }
        Bound::Unverified(stated) => {
            format!("Its lower bound, {stated}, is unverified: it may belong to another problem.")
        }
        Bound::Unknown => "There is no lower bound.".to_owned(),
    }
}

fn stop(Ending { status, effort }: Ending) -> Option<String> {
    let (subproblems, iterations) =
        (counted(effort.subproblems as usize, "subproblem"), counted(effort.iterations as usize, "iteration"));
    Some(format!("Stopped {}, after {subproblems} and {iterations}.\n", stopped_by(status)?))
}
