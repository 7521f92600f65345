//! The legend, which is also the cost breakdown.

use super::areas::{PALETTE, SHADES};
use super::map::{Mark, colour, colours_demands, line_width};
use super::markup::{DIFFERS, Px, STREET, TRENCH, UNSERVED, grouped, shortened};
use super::panel::{Differences, Panel};
use super::scene::Scene;
use crate::exchange::design::bill::OfSize;
use crate::model::{Demand, Length, Level, Node, Rule, trench_length};
use crate::support::wording::counted;

/// Every symbol is drawn around the origin, within this far to the left and right.
pub(super) const SYMBOL_HALF_WIDTH: f64 = 18.0;

/// No more are named.
const MOST_CENTRES: usize = 6;
const MOST_COLOURS: usize = 4;

pub(super) struct Entry {
    /// SVG elements.
    pub(super) symbol: String,
    pub(super) name: &'static str,
    pub(super) detail: String,
    pub(super) cost: Option<String>,
}

/// The parts of a design with their costs, ending in the total; nothing for a network alone.
pub(super) fn costs(scene: &Scene<'_>, panel: &Panel<'_>) -> Vec<Entry> {
    let Some((checked, costs)) = panel.design else { return Vec::new() };
    let entry = |symbol, name, detail, cost| Entry { symbol, name, detail, cost: Some(panel.money(cost)) };
    let lines = |level, name, cost| {
        let (symbol, detail) = describe_level(scene, panel, level);
        entry(symbol, name, detail, cost)
    };
    let limit = panel.problem.parameters.max_concentrators;
    let mut entries = Vec::new();
    if limit > 0 {
        let detail = format!("{} of at most {}", grouped(panel.concentrators.len()), grouped(limit));
        let of_size = |size: &OfSize| format!(", {} of size {}", grouped(size.count), grouped(size.capacity));
        let detail = detail + &panel.sizes.iter().map(of_size).collect::<String>();
        entries.push(entry(Mark::Concentrator.shape(1.0), "Concentrators", detail, costs.sites));
        entries.push(lines(Level::Interconnect, "Interconnection", costs.interconnect));
    }
    entries.push(lines(Level::Local, if limit > 0 { "Local trees" } else { "Local tree" }, costs.local));
    if let Some(length) = trench_length(panel.problem, &panel.links).ok().filter(|_| panel.problem.has(Rule::Trenches))
    {
        let symbol = stroke(TRENCH, 7.0);
        entries.push(entry(symbol, "Trenches", format!("length {}", panel.length(length)), costs.trenches));
    }
    if let Ok(length @ Length(1..)) = panel.problem.drop_length(checked.design.served(panel.problem)) {
        let symbol = stripes(&area_colours(panel), [0.45; 2]);
        entries.push(entry(symbol, "Drops", format!("length {}", panel.length(length)), costs.drops));
    }
    if panel.problem.has(Rule::Centres) {
        let detail = format!("{} of {}", grouped(panel.centres.len()), grouped(panel.problem.centres().count()));
        entries.push(entry(Mark::Centre.shape(0.85), "Centres", detail, costs.centres));
    }
    if panel.problem.has(Rule::Revenue) {
        entries.push(entry(String::new(), "Investment", String::new(), costs.investment()));
        entries.push(entry(
            unserved_dot(),
            "Lost revenue",
            counted(panel.left_out.len(), "customer"),
            costs.lost_revenue,
        ));
    }
    entries.push(entry(String::new(), "Total", String::new(), costs.total));
    entries
}

/// The first few that are in use.
fn area_colours(panel: &Panel<'_>) -> Vec<&'static str> {
    let is_used = |index: &usize| {
        panel.colours.values().any(|&colour| usize::from(colour) == *index) || *index == 0 && panel.colours.is_empty()
    };
    (0..PALETTE.len()).filter(is_used).take(MOST_COLOURS).map(|index| PALETTE[index]).collect()
}

/// A wedge in several colours, given half of its width at each end.
fn stripes(colours: &[&str], [thin, thick]: [f64; 2]) -> String {
    let edge = |index: usize| {
        let share = index as f64 / colours.len() as f64;
        (Px(SYMBOL_HALF_WIDTH * (2.0 * share - 1.0)), Px(thin + (thick - thin) * share))
    };
    let stripe = |(index, colour)| {
        let ((left, low), (right, high)) = (edge(index), edge(index + 1));
        format!("<path d=\"M{left} -{low}L{right} -{high}V{high}L{left} {low}z\" fill=\"{colour}\"/>")
    };
    colours.iter().enumerate().map(stripe).collect()
}

fn demand_dots(scene: &Scene<'_>, panel: &Panel<'_>) -> String {
    if panel.design.is_none() || !colours_demands(scene, panel) {
        return Mark::Demand.shape(1.0);
    }
    let colours = area_colours(panel);
    let dot = |(index, colour)| {
        let x = Px(9.0 * (index as f64 - (colours.len() - 1) as f64 / 2.0));
        format!("<circle cx=\"{x}\" r=\"3.5\" fill=\"{colour}\"/>")
    };
    colours.iter().enumerate().map(dot).collect()
}

fn unserved_dot() -> String {
    format!("<circle r=\"3.5\" fill=\"{UNSERVED}\"/>")
}

fn stroke(colour: &str, width: f64) -> String {
    format!("<path d=\"M-{SYMBOL_HALF_WIDTH} 0H{SYMBOL_HALF_WIDTH}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>")
}

/// A wedge from the level's narrowest line to its widest, and its length and flows in words.
fn describe_level(scene: &Scene<'_>, panel: &Panel<'_>, level: Level) -> (String, String) {
    let flows = || panel.links_of(level).map(|priced| priced.link.flow);
    let range = [flows().min(), flows().max()].map(Option::unwrap_or_default);
    let colours = if level == Level::Local { area_colours(panel) } else { vec![colour(level)] };
    let wedge = stripes(&colours, range.map(|flow| line_width(scene, level, flow.0) / 2.0));
    if flows().next().is_none() {
        return (wedge, "no links".to_owned());
    }
    let scale = panel.problem.scale;
    let length = Length::checked_sum(panel.links_of(level).map(|priced| priced.length));
    let length = length.map(|length| format!("length {}, ", panel.length(length))).unwrap_or_default();
    let [least, most] = range.map(|flow| grouped(scale.show_demand(flow)));
    let flow = if least == most { most } else { format!("{least} to {most}") };
    (wedge, format!("{length}flow {flow}"))
}

/// What the network has before any design.
pub(super) fn network(scene: &Scene<'_>, panel: &Panel<'_>) -> Vec<Entry> {
    let problem = panel.problem;
    let entry = |symbol, name, detail| Entry { symbol, name, detail, cost: None };
    let points = grouped(problem.demands.iter().filter(|&&demand| demand > Demand(0)).count());
    let total = problem.total_demand().map(|total| format!(", demand {}", grouped(problem.scale.show_demand(total))));
    let street = stroke(STREET, 1.5);
    let unserved = problem.survey().map_or(0, |survey| survey.unserved.len()) + panel.left_out.len();
    let unserved = (unserved > 0).then(|| entry(unserved_dot(), "Not served", grouped(unserved)));
    let centre = |(&(node, load), shade): (&(Node, Demand), &&str)| {
        let (mark, label) = (Mark::Centre.shape(0.85), shortened(&problem.label(node), 40));
        match panel.has_districts() {
            true => entry(
                stroke(shade, 16.0) + &mark,
                "Centre",
                format!("{label}, demand {}", grouped(problem.scale.show_demand(load))),
            ),
            false => entry(mark, "Centre", label),
        }
    };
    let centres = panel.centres.iter().zip(SHADES.iter().cycle()).take(MOST_CENTRES).map(centre);
    let always = [
        entry(demand_dots(scene, panel), "Demand points", points + &total.unwrap_or_default()),
        entry(street, "Streets", grouped(problem.arcs.len())),
    ];
    let differs = panel.differences.as_ref().map(|Differences { links, concentrators }| {
        let length = Length::checked_sum(links.iter().map(|&at| panel.links[at].length)).unwrap_or_default();
        let detail =
            format!("{}, and cable of length {}", counted(concentrators.len(), "concentrator"), panel.length(length));
        entry(stroke(DIFFERS, 10.0), "Only here", detail)
    });
    centres.chain(always).chain(unserved).chain(differs).collect()
}

pub(super) const SCHEMATIC: &str = "The network has no coordinates, so this is a diagram and not to scale.";
