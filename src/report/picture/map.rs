//! One panel's map, as SVG elements. Lines of one width share a path, which keeps a city's picture small and quick.

use std::collections::BTreeMap;

use super::areas::{PALETTE, SHADES};
use super::labels;
use super::markup::{DIFFERS, Escaped, INK, INTERCONNECT, LOCAL, Px, STREET, TRENCH, UNSERVED, pinned, put};
use super::panel::{Differences, Panel};
use super::placement::Basis;
use super::position::Position;
use super::scene::Scene;
use crate::model::{Customer, Level, Node, PricedLink};

const WIDTH_STEPS: f64 = 16.0;
/// A path is cut soon after this, because XML parsers refuse an attribute of many megabytes.
const LONG_PATH_BYTES: usize = 100_000;

/// The three kinds of node that stand out.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Centre,
    Concentrator,
    Demand,
}

impl Mark {
    /// The mark around the origin, `size` times as large as in a legend.
    pub(super) fn shape(self, size: f64) -> String {
        let outline = "stroke=\"#fff\" stroke-width=\"1.2\"";
        match self {
            Self::Centre => {
                let (outer, inner) = (Px(11.0 * size), Px(3.0 * size));
                format!(
                    "<path d=\"M0-{outer}L{outer} 0 0 {outer}-{outer} 0z\" fill=\"{INK}\" {outline}/><circle r=\"{inner}\" fill=\"#fff\"/>"
                )
            }
            Self::Concentrator => {
                let (half, side) = (Px(7.0 * size), Px(14.0 * size));
                format!(
                    "<rect x=\"-{half}\" y=\"-{half}\" width=\"{side}\" height=\"{side}\" fill=\"#f5c518\" stroke=\"{INK}\" stroke-width=\"1.5\"/>"
                )
            }
            Self::Demand => format!("<circle r=\"{}\" fill=\"{INK}\"/>", Px(3.5 * size)),
        }
    }
}

pub(super) fn colour(level: Level) -> &'static str {
    if level == Level::Local { LOCAL } else { INTERCONNECT }
}

fn width_step(scene: &Scene<'_>, flow: i64) -> u8 {
    (WIDTH_STEPS * (flow as f64 / scene.most_flow.max(1) as f64).sqrt()).round() as u8
}

/// The interconnection is wider for the same flow, so that it shows beneath a local link on the same street.
fn step_width(scene: &Scene<'_>, level: Level, step: u8) -> f64 {
    let least = if level == Level::Local { 1.0 } else { 4.5 };
    least * scene.boldness.max(0.45) + 6.5 * scene.boldness.max(0.6) * f64::from(step) / WIDTH_STEPS
}

pub(super) fn line_width(scene: &Scene<'_>, level: Level, flow: i64) -> f64 {
    step_width(scene, level, width_step(scene, flow))
}

pub(super) fn draw(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let problem = panel.problem;
    out.push_str("<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    districts(out, scene, panel);
    let streets = problem.arcs.iter().enumerate().map(|(index, arc)| (index, [arc.from, arc.to]));
    // Where the layout ignores the streets, they are long and many.
    let faintness = if scene.basis == Basis::Designs { 0.6 } else { 1.5 };
    strokes(out, "streets", STREET, faintness * scene.boldness.max(0.45), &segments(scene, panel, streets));
    let dug = panel
        .links
        .iter()
        .filter(|priced| problem.trench_price(priced.arc) > 0 && problem.arcs[priced.arc].unpaid_length().0 > 0);
    let dug: BTreeMap<usize, [Node; 2]> = dug.map(|priced| (priced.arc, [priced.link.from, priced.link.to])).collect();
    strokes(out, "trenches", TRENCH, 14.0 * scene.boldness, &segments(scene, panel, dug));
    if let Some(Differences { links, concentrators }) = &panel.differences {
        let links =
            links.iter().map(|&at| &panel.links[at]).map(|priced| (priced.arc, [priced.link.from, priced.link.to]));
        strokes(out, "differs", DIFFERS, 15.0 * scene.boldness.max(0.45), &segments(scene, panel, links));
        let spots = concentrators.iter().map(|&node| panel.at(node)).map(|[x, y]| format!("M{} {}h0", Px(x), Px(y)));
        strokes(out, "differs", DIFFERS, 36.0 * scene.boldness.max(0.7), &spots.collect::<String>());
    }
    for (level, class) in [(Level::Interconnect, "interconnect"), (Level::Local, "local")] {
        let mut by_style: BTreeMap<(u8, u8), Vec<_>> = BTreeMap::new();
        for priced in panel.links_of(level) {
            let (link, area) = (priced.link, if level == Level::Local { panel.colour_of(priced.root) } else { 0 });
            by_style
                .entry((width_step(scene, link.flow.0), area))
                .or_default()
                .push((priced.arc, [link.from, link.to]));
        }
        for ((step, area), links) in by_style {
            let colour = if level == Level::Local { PALETTE[usize::from(area)] } else { colour(level) };
            strokes(out, class, colour, step_width(scene, level, step), &segments(scene, panel, links));
        }
    }
    customers(out, scene, panel);
    out.push_str("</g>\n");
    marks(out, scene, panel);
    labels::draw(out, scene, panel);
}

/// A broad band beneath all that each centre feeds.
fn districts(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let Some((checked, _)) = panel.design.filter(|_| panel.has_districts()) else { return };
    let feeders: BTreeMap<Node, Node> =
        checked.design.local.iter().map(|tree| tree.root).zip(checked.design.feeders()).collect();
    for (&(centre, _), shade) in panel.centres.iter().zip(SHADES.iter().cycle()) {
        let is_own = |priced: &&PricedLink| {
            centre == if priced.level == Level::Local { feeders[&priced.root] } else { priced.root }
        };
        let links = panel.links.iter().filter(is_own).map(|priced| (priced.arc, [priced.link.from, priced.link.to]));
        let [x, y] = panel.at(centre);
        let path = format!("M{} {}h0{}", Px(x), Px(y), segments(scene, panel, links));
        strokes(out, "district", shade, 48.0 * scene.boldness.max(0.7), &path);
    }
}

/// Whether the demands have the colours of their areas. In a crowd, black dots would hide those of the trees.
pub(super) fn colours_demands(scene: &Scene<'_>, panel: &Panel<'_>) -> bool {
    scene.boldness <= 0.5 || (!scene.is_schematic() && panel.problem.mapped_customers().is_some())
}

/// A map's customers are drawn where they are, each with its drop and in its area's colour. Others are at their nodes.
fn customers(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let (problem, mut areas) = (panel.problem, vec![None; panel.problem.node_count()]);
    panel.services.iter().for_each(|service| areas[service.node.index()] = Some(panel.colour_of(service.concentrator)));
    let mut paths: BTreeMap<Option<u8>, [String; 2]> = BTreeMap::new();
    let mut is_drawn = vec![false; problem.node_count()];
    panel.left_out.iter().for_each(|(node, _)| is_drawn[node.index()] = true);
    let is_left_out = is_drawn.clone();
    for customer in problem.mapped_customers().into_iter().flatten().filter(|it| !is_left_out[it.node.index()]) {
        let Some([x, y]) = scene.place(customer.point) else { break };
        let ([drops, dots], [from_x, from_y]) =
            (paths.entry(areas[customer.node.index()]).or_default(), panel.at(customer.node));
        put!(drops, "M{} {}L{} {}", Px(from_x), Px(from_y), Px(x), Px(y));
        put!(dots, "M{} {}h0", Px(x), Px(y));
        is_drawn[customer.node.index()] = true;
    }
    let is_coloured = colours_demands(scene, panel);
    for node in problem.demanding_nodes().filter(|node| !is_drawn[node.index()]) {
        let ([x, y], area) = (panel.at(node), areas[node.index()].filter(|_| is_coloured));
        put!(&mut paths.entry(area).or_default()[1], "M{} {}h0", Px(x), Px(y));
    }
    let colour = |area: &Option<u8>| area.map_or(INK, |area| PALETTE[usize::from(area)]);
    paths
        .iter()
        .for_each(|(area, [drops, _])| strokes(out, "drops", colour(area), 0.9 * scene.boldness.max(0.45), drops));
    if scene.boldness > 0.5 {
        paths.values().for_each(|[_, dots]| strokes(out, "halos", "#fff", 9.5 * scene.boldness, dots));
    }
    // Many thousands of dots would hide the trees.
    let fineness = (3000.0 / problem.demanding_nodes().count() as f64).sqrt().clamp(0.6, 1.0);
    paths
        .iter()
        .for_each(|(area, [_, dots])| strokes(out, "demands", colour(area), 7.0 * scene.boldness * fineness, dots));
    let mut left_out = String::new();
    let is_on_page = |position: &Position| (0..2).all(|axis| (0.0..scene.size[axis]).contains(&position[axis]));
    let beyond =
        problem.survey().into_iter().flat_map(|survey| &survey.unserved).filter_map(|it| scene.place(it.point));
    let place = |&(node, mapped): &(Node, Option<&Customer>)| {
        mapped.and_then(|it| scene.place(it.point)).unwrap_or(panel.at(node))
    };
    for [x, y] in beyond.filter(is_on_page).chain(panel.left_out.iter().map(place)) {
        put!(&mut left_out, "M{} {}h0", Px(x), Px(y));
    }
    strokes(out, "unserved", UNSERVED, 7.0 * scene.boldness, &left_out);
}

fn marks(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let size = scene.boldness.max(0.7);
    let crowding = (60.0 / panel.concentrators.len() as f64).sqrt().clamp(0.4, 1.0);
    let centres = panel.centre_nodes();
    let mut mark = |class: &str, node: Node, shape: String| {
        let title = format!("<title>{}: {class}</title>", Escaped(&panel.problem.label(node)));
        pinned(out, class, panel.at(node), &(title + &shape));
    };
    for node in panel.concentrator_nodes() {
        // At the centre, the square must show around the diamond.
        let own_size = if centres.contains(&node) { 1.45 * size } else { size * crowding };
        let own_demand = (panel.problem.demands[node.index()].0 > 0).then(|| Mark::Demand.shape(0.8 * own_size));
        mark("concentrator", node, Mark::Concentrator.shape(own_size) + &own_demand.unwrap_or_default());
    }
    centres.iter().for_each(|&centre| mark("centre", centre, Mark::Centre.shape(size)));
}

fn strokes(out: &mut String, class: &str, colour: &str, width: f64, mut path: &str) {
    while !path.is_empty() {
        let next_move = path.get(LONG_PATH_BYTES..).and_then(|rest| rest.find('M'));
        let piece;
        (piece, path) = path.split_at(next_move.map_or(path.len(), |at| LONG_PATH_BYTES + at));
        put!(out, "<path class=\"{class}\" stroke=\"{colour}\" stroke-width=\"{}\" d=\"{piece}\"/>\n", Px(width));
    }
}

/// Arcs by their indices, each from the first of its ends to the second.
fn segments(scene: &Scene<'_>, panel: &Panel<'_>, arcs: impl IntoIterator<Item = (usize, [Node; 2])>) -> String {
    let (mut path, mut pen) = (String::new(), None);
    for (arc, [from, to]) in arcs {
        let [x0, y0] = panel.at(from);
        if pen.replace(to) != Some(from) {
            put!(&mut path, "M{} {}", Px(x0), Px(y0));
        }
        for [x, y] in scene.bends(panel, arc, from).into_iter().chain([panel.at(to)]) {
            put!(&mut path, "L{} {}", Px(x), Px(y));
        }
    }
    path
}
