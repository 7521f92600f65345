//! The bill as a workbook: a summary, the quantities, each concentrator's area, and the customers.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};
use rustc_hash::FxHashMap;

use super::handover::Handover;
use super::layers::Layers;
use crate::check::Bound;
use crate::model::{Cost, Decimal, Demand, Length, Level, Node, Parameter, Rule};
use crate::table::records::Value;
use crate::{Error, Result};

/// Those of a sheet, without its header.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_CELL: usize = 32_767;
/// A column is about as wide as its first cells, in characters.
const WIDTHS: std::ops::RangeInclusive<usize> = 9..=50;
const ROWS_MEASURED: usize = 200;

struct Sheet<'a> {
    name: &'static str,
    keys: Vec<&'a str>,
    rows: Vec<Vec<Value<'a>>>,
}

pub(super) fn write(layers: &Layers<'_>) -> Result<Vec<u8>> {
    let ((keys, rows), customers) = (layers.handover.quantity_rows()?, layers.customers());
    let sheets = [
        summary(layers.handover),
        Sheet { name: "Quantities", keys, rows },
        areas(layers.handover),
        Sheet {
            name: "Customers",
            keys: customers.keys,
            rows: customers.features.into_iter().map(|it| it.1).collect(),
        },
    ];
    store(&sheets).map_err(|cause| Error::invalid("workbook", cause.to_string()))
}

/// An amount shared out, to four places.
fn each(amount: Decimal, count: Decimal) -> Value<'static> {
    let share = (count != 0.into()).then(|| (1e4 * amount.to_f64() / count.to_f64()).round() as i128);
    share.and_then(|share| Decimal::nearly(share, 4)).map_or(Value::Empty, Value::Number)
}

fn summary<'a>(Handover { problem, checked, services, .. }: &'a Handover<'a>) -> Sheet<'a> {
    let (costs, scale) = (checked.costs, problem.scale);
    let money = |cost: Cost| Value::Number(scale.show_cost(cost));
    let (investment, homes) = (scale.show_cost(costs.investment()), Decimal::from(services.len() as i64));
    let demand = scale.show_demand(Demand(checked.design.local.iter().map(|tree| tree.load.0).sum()));
    let beyond = problem.survey().map_or(0, |survey| survey.unserved.len());
    let unserved = (beyond + checked.design.customers_left_out(problem).len()) as i64;
    let has_revenue = problem.has(Rule::Revenue);
    let credit = problem.survey().and_then(|survey| survey.attribution);
    let amounts = [
        ("Concentrators", money(costs.sites)),
        ("Interconnection", money(costs.interconnect)),
        ("Local trees", money(costs.local)),
        ("Trenches", money(costs.trenches)),
        ("Drops", money(costs.drops)),
        ("Centres", money(costs.centres).only_if(problem.has(Rule::Centres))),
        ("Investment", money(costs.investment())),
        ("Revenue", money(costs.revenue).only_if(has_revenue)),
        ("Profit", money(costs.profit()).only_if(has_revenue)),
        ("Lost revenue", money(costs.lost_revenue).only_if(has_revenue)),
        ("Cost", money(costs.total)),
        ("Lower bound", if let Bound::Proved(bound) = checked.bound() { money(bound) } else { Value::Empty }),
        ("Cost per home", each(investment, homes)),
        ("Cost per unit of demand", each(investment, demand)),
    ];
    let facts = [("Homes served", homes), ("Homes not served", unserved.into()), ("Demand served", demand)];
    let parameters = Parameter::stated(problem).map(|parameter| (parameter.key(), parameter.of(problem)));
    let facts = facts.into_iter().chain(parameters).map(|(name, number)| (name, Value::Number(number)));
    let amounts = amounts.into_iter().filter(|row| row.1 != Value::Empty).map(|(name, it)| vec![Value::Text(name), it]);
    let facts = facts.chain(credit.map(|credit| ("Map data", Value::Text(credit))));
    let rows = amounts.chain(facts.map(|(name, value)| vec![Value::Text(name), Value::Empty, value]));
    Sheet { name: "Summary", keys: vec!["item", "amount", "value"], rows: rows.collect() }
}

/// What one local tree has, beside its concentrator. Each is a part of a sum that fits.
#[derive(Clone, Copy, Default)]
struct Area {
    homes: i64,
    length: i64,
    cables: i64,
    trenches: i64,
    drops: i64,
}

/// The trees in a trench share its cost equally. The last row has what no area pays, so that all add up to the investment.
fn areas<'a>(handover: &'a Handover<'a>) -> Sheet<'a> {
    let Handover { problem, checked, concentrators, links, services, labels, .. } = handover;
    let (scale, mut areas) = (problem.scale, FxHashMap::<Node, Area>::default());
    for priced in links.iter().filter(|priced| priced.level == Level::Local) {
        let area = areas.entry(priced.root).or_default();
        (area.length, area.cables) = (area.length + priced.length.0, area.cables + priced.cost.0);
    }
    for trench in handover.trenches() {
        for priced in trench.links.iter().map(|&index| &links[index]).filter(|priced| priced.level == Level::Local) {
            areas.entry(priced.root).or_default().trenches += trench.cost.0 / trench.links.len() as i64;
        }
    }
    services.iter().for_each(|service| areas.entry(service.concentrator).or_default().homes += 1);
    let mut serving: Vec<(Node, Node)> = services.iter().map(|service| (service.node, service.concentrator)).collect();
    serving.sort_unstable();
    serving.dedup();
    serving.into_iter().for_each(|(node, root)| areas.entry(root).or_default().drops += problem.drop_cost_of(node).0);

    let (mut rest, mut rows) = (checked.costs.investment().0, Vec::new());
    let mut trees: Vec<_> = checked.design.local.iter().enumerate().collect();
    trees.sort_by_cached_key(|(_, tree)| labels.get(&tree.root).map(ToString::to_string));
    for (index, tree) in trees {
        let Area { homes, length, cables, trenches, drops } = areas.get(&tree.root).copied().unwrap_or_default();
        let (size, site) = concentrators.get(index).map_or((None, 0), |it| (it.size, it.cost.0));
        let cost = site + cables + trenches + drops;
        let mut row = vec![labels.get(&tree.root).copied().unwrap_or(Value::Empty), Value::node(problem, tree.root)];
        row.push(size.map_or(Value::Empty, |size| Value::Number(size.capacity)));
        row.extend([scale.show_demand(tree.load), homes.into(), scale.show_length(Length(length))].map(Value::Number));
        row.extend([site, cables, trenches, drops, cost].map(|it| Value::Number(scale.show_cost(Cost(it)))));
        row.push(each(scale.show_cost(Cost(cost)), homes.into()));
        rest -= cost;
        rows.push(row);
    }
    let keys = vec![
        "label",
        "node",
        "size",
        "load",
        "homes",
        "cable_length",
        "concentrator_cost",
        "cable_cost",
        "trench_cost",
        "drop_cost",
        "cost",
        "cost_per_home",
    ];
    let (mut shared, rest) = (vec![Value::Empty; keys.len() - 2], scale.show_cost(Cost(rest)));
    shared[0] = Value::Text("shared");
    shared.extend([Value::Number(rest), each(rest, (services.len() as i64).into())]);
    rows.push(shared);
    Sheet { name: "Concentrators", keys, rows }
}

fn store(sheets: &[Sheet<'_>]) -> std::result::Result<Vec<u8>, XlsxError> {
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    let (money, plain) = (Format::new().set_num_format("#,##0.00"), Format::new());
    // A fixed date keeps the same design in the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(1991, 1, 1)?));
    let cut = |text: &str| text.chars().take(LONGEST_CELL).collect::<String>();
    for Sheet { name, keys, rows } in sheets {
        for (part, rows) in (1..).zip(rows.chunks(MOST_ROWS).chain(rows.is_empty().then_some(&rows[..]))) {
            let sheet = workbook.add_worksheet();
            sheet
                .set_name(if part == 1 { (*name).to_owned() } else { format!("{name} {part}") })?
                .set_freeze_panes(1, 0)?;
            for (column, key) in (0..).zip(keys) {
                let cells = || rows.iter().map(|row| row.get(usize::from(column)).copied().unwrap_or(Value::Empty));
                let widest =
                    cells().take(ROWS_MEASURED).map(|cell| cell.as_typed().chars().count()).fold(key.len(), usize::max);
                sheet.set_column_width(column, (widest + 3).clamp(*WIDTHS.start(), *WIDTHS.end()) as f64)?;
                sheet.write_string_with_format(0, column, cut(key), &bold)?;
                let format = if key.contains("cost") || *key == "amount" { &money } else { &plain };
                for (row, cell) in (1..).zip(cells()).filter(|(_, cell)| *cell != Value::Empty) {
                    match cell {
                        Value::Number(number) => {
                            sheet.write_number_with_format(row, column, number.to_f64(), format)?
                        }
                        other => sheet.write_string(row, column, cut(&other.as_typed()))?,
                    };
                }
            }
        }
    }
    workbook.save_to_buffer()
}
