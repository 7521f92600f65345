//! Node names on the map, as many as fit without covering each other.

use super::markup::{Escaped, Px, pinned, shortened};
use super::panel::Panel;
use super::position::Position;
use super::scene::Scene;
use crate::model::Node;

const MOST_LABELS: usize = 45;
const LONGEST_LABEL: usize = 24;
const LETTER_WIDTH: f64 = 6.6;
const LINE_HEIGHT: f64 = 12.0;

/// A box by its top left and bottom right corners.
type Area = [Position; 2];

pub(super) fn draw(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let problem = panel.problem;
    let mut nodes = panel.centre_nodes();
    let demands: Vec<Node> = problem.demanding_nodes().collect();
    let mut add = |group: &[Node]| {
        if group.len() <= MOST_LABELS {
            let new: Vec<Node> = group.iter().copied().filter(|node| !nodes.contains(node)).collect();
            nodes.extend(new);
        }
        nodes.len()
    };
    let major = add(&panel.concentrator_nodes());
    add(&demands);
    if problem.node_count() <= MOST_LABELS / 2 {
        add(&problem.nodes().collect::<Vec<_>>());
    }
    let customers: Vec<_> =
        problem.mapped_customers().into_iter().flatten().filter(|_| demands.len() <= MOST_LABELS).collect();
    let spot = |rank: usize, node: Node| {
        let own = customers.iter().find(|customer| customer.node == node).filter(|_| rank >= major);
        own.and_then(|customer| scene.place(customer.point)).unwrap_or(panel.at(node))
    };
    let radius = |rank: usize| if rank < major { 9.0 } else { 4.0 };
    let around = |rank: usize, [x, y]: Position| [-radius(rank), radius(rank)].map(|offset| [x + offset, y + offset]);
    let mut taken: Vec<Area> = nodes.iter().enumerate().map(|(rank, &node)| around(rank, spot(rank, node))).collect();
    let lines: Vec<[Position; 2]> =
        panel.links.iter().map(|priced| [priced.link.from, priced.link.to].map(|end| panel.at(end))).collect();

    for (rank, &node) in nodes.iter().enumerate() {
        let name = if problem.is_named(node) {
            shortened(&problem.label(node), LONGEST_LABEL)
        } else {
            panel.short_label(node)
        };
        let at = spot(rank, node);
        let width = LETTER_WIDTH * name.chars().count() as f64;
        let free =
            places(at, radius(rank) + 2.0, width).filter(|area| width > 0.0 && is_free(area, scene.size, &taken));
        let crossings = |area: &Area| lines.iter().filter(|&&line| crosses(area, line)).count();
        let Some([[left, _], [right, bottom]]) = free.min_by_key(crossings) else {
            continue;
        };
        taken.push([[left, bottom - LINE_HEIGHT], [right, bottom]]);
        let (x, anchor) = if left < at[0] { (right, "end") } else { (left, "start") };
        let (x, y, weight) = (Px(x - at[0]), Px(bottom - at[1] - 2.0), if rank < major { "bold" } else { "normal" });
        let text = format!(
            "<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\" font-size=\"11.5\" font-weight=\"{weight}\" \
             stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\">{}</text>",
            Escaped(&name)
        );
        pinned(out, "label", at, &text);
    }
}

/// The places for a label around a node, the best first: at its corners, then beside it.
fn places([x, y]: Position, gap: f64, width: f64) -> impl Iterator<Item = Area> {
    let (above, below) = (y - gap / 2.0 - LINE_HEIGHT - 2.0, y + gap / 2.0 + 2.0);
    let rows = [(above, gap), (below, gap), (y - LINE_HEIGHT / 2.0, 1.5 * gap)];
    let top_lefts = rows.into_iter().flat_map(move |(top, gap)| [[x + gap, top], [x - gap - width, top]]);
    top_lefts.map(move |[left, top]| [[left, top], [left + width, top + LINE_HEIGHT]])
}

fn overlap(a: &Area, b: &Area) -> bool {
    (0..2).all(|axis| a[0][axis] < b[1][axis] && b[0][axis] < a[1][axis])
}

fn is_free(area: &Area, map: [f64; 2], taken: &[Area]) -> bool {
    area[0][0] >= 0.0 && area[1][0] <= map[0] && !taken.iter().any(|other| overlap(area, other))
}

/// Whether a line runs through an area: it does if their boxes overlap and the area has corners on both its sides.
fn crosses(area: &Area, [from, to]: [Position; 2]) -> bool {
    let span = [[from[0].min(to[0]), from[1].min(to[1])], [from[0].max(to[0]), from[1].max(to[1])]];
    let is_left = |x: f64, y: f64| (to[0] - from[0]) * (y - from[1]) > (to[1] - from[1]) * (x - from[0]);
    let corners_left =
        || area.iter().flat_map(|a| area.iter().map(|b| is_left(a[0], b[1]))).filter(|&left| left).count();
    overlap(area, &span) && (1..4).contains(&corners_left())
}
