//! Node names on the map, as many as fit without covering each other.

use super::layout::Position;
use super::map::pinned;
use super::markup::{Escaped, Px, shortened};
use super::scene::{Panel, Scene};
use crate::model::Node;

const MOST_LABELS: usize = 45;
const LONGEST_LABEL: usize = 24;
const LETTER_WIDTH: f64 = 6.6;
const LINE_HEIGHT: f64 = 12.0;

/// A box by its top left and bottom right corners.
type Area = [Position; 2];

pub(super) fn draw(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let problem = panel.problem;
    let mut nodes = vec![problem.parameters.centre];
    let demands: Vec<Node> = problem.nodes().filter(|node| problem.demands[node.index()].0 > 0).collect();
    let mut add = |group: &[Node]| {
        if group.len() <= MOST_LABELS {
            let new: Vec<Node> = group.iter().copied().filter(|node| !nodes.contains(node)).collect();
            nodes.extend(new);
        }
        nodes.len()
    };
    let major = add(&panel.concentrators);
    add(&demands);
    if problem.node_count() <= MOST_LABELS / 2 {
        add(&problem.nodes().collect::<Vec<_>>());
    }
    let radius = |rank: usize| if rank < major { 9.0 } else { 4.0 };
    let around = |rank: usize, [x, y]: Position| [-radius(rank), radius(rank)].map(|reach| [x + reach, y + reach]);
    let mut taken: Vec<Area> = nodes.iter().enumerate().map(|(rank, &node)| around(rank, scene.at(node))).collect();

    for (rank, &node) in nodes.iter().enumerate() {
        let (name, at) = (shortened(&problem.label(node), LONGEST_LABEL), scene.at(node));
        let width = LETTER_WIDTH * name.chars().count() as f64;
        let free = corners(at, radius(rank) + 2.0, width).into_iter().filter(|area| is_free(area, scene.size, &taken));
        let neighbours = linked_to(scene, panel, node);
        let crossings = |area: &Area| neighbours.iter().filter(|&&far| crosses(area, at, far)).count();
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

/// The four places for a label around a node, the best first.
fn corners([x, y]: Position, gap: f64, width: f64) -> [Area; 4] {
    let (above, below) = (y - gap / 2.0 - LINE_HEIGHT - 2.0, y + gap / 2.0 + 2.0);
    let top_lefts = [[x + gap, above], [x - gap - width, above], [x + gap, below], [x - gap - width, below]];
    top_lefts.map(|[left, top]| [[left, top], [left + width, top + LINE_HEIGHT]])
}

fn overlap(a: &Area, b: &Area) -> bool {
    (0..2).all(|axis| a[0][axis] < b[1][axis] && b[0][axis] < a[1][axis])
}

fn is_free(area: &Area, map: [f64; 2], taken: &[Area]) -> bool {
    area[0][0] >= 0.0 && area[1][0] <= map[0] && !taken.iter().any(|other| overlap(area, other))
}

fn linked_to(scene: &Scene<'_>, panel: &Panel<'_>, node: Node) -> Vec<Position> {
    let links = panel.links.iter().map(|priced| priced.link).filter(|link| link.from == node || link.to == node);
    links.map(|link| scene.at(if link.from == node { link.to } else { link.from })).collect()
}

/// Whether the line between two spots runs through an area, judged at 20 points along it.
fn crosses(area: &Area, from: Position, to: Position) -> bool {
    let along = |step: u8| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / 20.0);
    (1..=20).map(along).any(|spot| overlap(area, &[spot, spot]))
}
