//! What a picture shows: a network fitted to the page, and a panel for each design on it.

use rustc_hash::FxHashMap;

use super::areas;
use super::markup::grouped;
use super::panel::Panel;
use super::placement::{Basis, Placement, Projection, unit_of};
use super::position::{Bounds, Position};
use crate::Result;
use crate::check::{Bound, CheckedDesign};
use crate::limits::gap;
use crate::model::{Arc, Decimal, Node, Point, Problem, Rule, Tree};
use crate::report::money::difference;

const MARGIN: f64 = 36.0;
const TALLEST_SPACING: f64 = 130.0;

pub(super) struct Scene<'a> {
    pub(super) problem: &'a Problem,
    pub(super) panels: Vec<Panel<'a>>,
    /// The name of the network's file.
    pub(super) input: Option<String>,
    /// The width and height of one map, in pixels.
    pub(super) size: [f64; 2],
    projection: Projection,
    frame: Frame,
    /// The unit of length and how many of it a pixel stands for, where the map is to scale.
    pub(super) ground: Option<(&'static str, f64)>,
    pub(super) basis: Basis,
    /// 1 for a small network, and less as its marks would crowd each other.
    pub(super) boldness: f64,
    /// The flow of the widest line, the same in every panel.
    pub(super) most_flow: i64,
}

impl<'a> Scene<'a> {
    pub(super) fn new(problem: &'a Problem, designs: &'a [CheckedDesign<'a>]) -> Result<Self> {
        problem.validate()?;
        let mut panels = designs.iter().map(Panel::new).collect::<Result<Vec<_>>>()?;
        if panels.is_empty() {
            panels.push(Panel::bare(problem));
        }
        let has_same_streets = |panel: &Panel<'_>| have_same_streets(panel.problem, problem);
        let links = panels.iter().filter(|panel| has_same_streets(panel)).flat_map(|panel| &panel.links);
        let mut links: Vec<Arc> =
            links.map(|priced| Arc::new(priced.link.from, priced.link.to, priced.length)).collect();
        // A design gets the same layout whichever file it comes from.
        links.sort_by_key(|link| (link.from, link.to));
        let (Placement { positions, basis }, projection) = (Placement::new(problem, &links), Projection::new(problem));
        let surveyed = problem.survey().filter(|_| basis == Basis::Coordinates).into_iter().flat_map(|survey| {
            let customers = survey.customers.iter().flatten().map(|customer| &customer.point);
            (0..problem.arcs.len()).flat_map(|arc| problem.bends(arc)).chain(customers)
        });
        let others: Vec<Position> = surveyed.map(|&point| projection.place(point)).collect();
        let frame = Frame::new(
            Bounds::of(positions.iter().chain(&others)),
            positions.len() + others.len(),
            if panels.len() == 1 { 900.0 } else { 680.0 },
        );
        let mut known_colours = FxHashMap::default();
        for panel in &mut panels {
            let own = |node| panel.problem.position(node).map_or(positions[0], |point| projection.place(point));
            let unfitted =
                if has_same_streets(panel) { positions.clone() } else { panel.problem.nodes().map(own).collect() };
            panel.positions = unfitted.into_iter().map(|position| frame.fit(position)).collect();
            let mut trees: Vec<&Tree> = panel.design.iter().flat_map(|(checked, _)| &checked.design.local).collect();
            // A design gets the same colours whichever file it comes from.
            trees.sort_by_key(|tree| tree.root);
            let colours = areas::colours(panel.problem, &trees, &panel.positions, &known_colours);
            panel.colours = trees.iter().map(|tree| tree.root).zip(colours).collect();
            known_colours.extend(&panel.colours);
        }
        for index in 0..panels.len() {
            let other = panels.get(usize::from(index == 0));
            panels[index].differences = other.map(|other| panels[index].differences_from(other));
            let has_twin = panels.iter().filter(|other| other.title() == panels[index].title()).count() > 1;
            panels[index].name = has_twin.then(|| format!("no. {}", index + 1));
        }
        let unit = unit_of(problem).filter(|_| basis == Basis::Coordinates && frame.scale > 0.0);
        let (size, ground) = (frame.size, unit.map(|(unit, per_position)| (unit, per_position / frame.scale)));
        let boldness = (8.0 / (problem.node_count() as f64).sqrt()).sqrt().clamp(0.3, 1.0);
        let most_flow =
            panels.iter().flat_map(|panel| &panel.links).map(|priced| priced.link.flow.0).max().unwrap_or(0);
        Ok(Self { problem, panels, input: None, size, projection, frame, ground, basis, boldness, most_flow })
    }

    pub(super) fn is_schematic(&self) -> bool {
        self.basis != Basis::Coordinates
    }

    /// Where a point of the map is on the page, unless the picture is only a diagram.
    pub(super) fn place(&self, point: Point) -> Option<Position> {
        (!self.is_schematic()).then(|| self.frame.fit(self.projection.place(point)))
    }

    /// The bends of one of a panel's arcs, in order from its end at `start`.
    pub(super) fn bends(&self, panel: &Panel<'_>, arc: usize, start: Node) -> Vec<Position> {
        let mut bends: Vec<Position> = panel.problem.bends(arc).iter().filter_map(|&bend| self.place(bend)).collect();
        if panel.problem.arcs[arc].from != start {
            bends.reverse();
        }
        bends
    }

    /// Whom the map must credit.
    pub(super) fn attribution(&self) -> Option<String> {
        Some(format!("Map data {}", self.problem.survey()?.attribution?))
    }

    pub(super) fn title(&self) -> String {
        self.panels.iter().map(Panel::heading).collect::<Vec<_>>().join(" and ")
    }

    /// A panel's cost, and how good that is: by its bound, or beside the cheapest panel with the same parameters.
    pub(super) fn verdict(&self, panel: &Panel<'_>) -> String {
        let Some((subject, costs)) = &panel.design else {
            return format!(
                "{} nodes, {} streets",
                grouped(self.problem.node_count()),
                grouped(self.problem.arcs.len())
            );
        };
        let rivals = self.panels.iter().filter(|other| other.problem.parameters == panel.problem.parameters);
        let own = panel.total().map_or(0.0, Decimal::to_f64);
        let least = rivals.filter_map(Panel::total).map(Decimal::to_f64).fold(f64::MAX, f64::min);
        let quality = match subject.bound() {
            _ if subject.is_optimal() => ", proved optimal".to_owned(),
            _ if least < own && least > 0.0 => format!(", {} above the cheapest shown", percent(own / least - 1.0)),
            Bound::Proved(bound) => {
                // Rounded up, so as to claim no more than is proved.
                let most = (1e4 * gap(costs.total, bound)).ceil() / 1e4;
                format!(", bound {}, gap {}", grouped(panel.currency().bound(bound, costs.total)), percent(most))
            }
            _ => String::new(),
        };
        let doubt = match subject.bound() {
            Bound::Unverified(stated) => format!("; the saved bound, {}, is unverified", grouped(stated)),
            _ => String::new(),
        };
        let profit = panel.problem.has(Rule::Revenue).then(|| format!("Profit {}. ", panel.money(costs.profit())));
        let change = self.change_from_the_first(panel).unwrap_or_default();
        format!("{}Cost {}{quality}{change}{doubt}", profit.unwrap_or_default(), panel.money(costs.total))
    }

    fn change_from_the_first(&self, panel: &Panel<'_>) -> Option<String> {
        let (first, own) = (self.panels.first().filter(|&first| !std::ptr::eq(first, panel))?.total()?, panel.total()?);
        let (amount, word) =
            if own.exceeds(first) { (difference(own, first)?, "more") } else { (difference(first, own)?, "less") };
        Some(match amount == 0.into() {
            true => "; the same as the first".to_owned(),
            false => format!("; {} {word} than the first", grouped(panel.currency().show(amount))),
        })
    }
}

/// Their ducts may differ.
pub(super) fn have_same_streets(one: &Problem, other: &Problem) -> bool {
    let street = |arc: &Arc| (arc.from, arc.to, arc.length);
    one.node_count() == other.node_count() && one.arcs.iter().map(street).eq(other.arcs.iter().map(street))
}

fn percent(fraction: f64) -> String {
    if fraction < 0.0001 { "less than 0.01%".to_owned() } else { format!("{:.2}%", 100.0 * fraction) }
}

/// How positions are scaled into a map.
#[derive(Clone, Copy)]
struct Frame {
    bounds: Bounds,
    scale: f64,
    size: [f64; 2],
}

impl Frame {
    /// For `count` positions within `bounds`, on a map of this width.
    fn new(bounds: Bounds, count: usize, width: f64) -> Self {
        let (extent, room) = (bounds.size(), width - 2.0 * MARGIN);
        // A handful of nodes would look lost on a full page.
        let tallest = room.min(TALLEST_SPACING * (count as f64).sqrt());
        let scale = Some((room / extent[0]).min(tallest / extent[1])).filter(|scale| scale.is_finite()).unwrap_or(0.0);
        Self { bounds, scale, size: [width, (extent[1] * scale + 2.0 * MARGIN).max(width / 4.0).round()] }
    }

    fn fit(self, position: Position) -> Position {
        let (low, extent) = (self.bounds.low, self.bounds.size());
        [0, 1].map(|axis| (position[axis] - low[axis] - extent[axis] / 2.0) * self.scale + self.size[axis] / 2.0)
    }
}
