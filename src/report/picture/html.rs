//! The report: one page that needs nothing else, with the maps, their costs and the data for hovering.

use serde_json::{Value, json};

use super::areas::PALETTE;
use super::legend::{self, SCHEMATIC, SYMBOL_HALF_WIDTH};
use super::map;
use super::markup::{Escaped, Px, grouped, put};
use super::position::Position;
use super::scene::{Panel, Scene};
use crate::exchange::design::rows::Concentrator;
use crate::model::{Cost, Level, Node, PricedLink, Service, SiteRule};

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const CONTROLS: &str = r#"<nav><button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button> <button id="zoom-reset">Whole network</button>
<input id="find" type="search" placeholder="Find a node" aria-label="Find a node"></nav>"#;

pub(super) fn report(scene: &Scene<'_>) -> String {
    let schematic = if scene.is_schematic() { SCHEMATIC } else { "" };
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>OPNET: {}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<header>\n<h1>OPNET</h1>\n\
         <p>Drag to pan, scroll to zoom, and point at a node or a link for its details. {schematic}</p>\n\
         {CONTROLS}\n</header>\n<main>\n",
        scene.title()
    );
    for panel in &scene.panels {
        section(&mut out, scene, panel);
    }
    // With no "<" in it, no name can end the script element or open a comment.
    let data = hover_data(scene).to_string().replace('<', "\\u003c");
    put!(&mut out, "</main>\n<div id=\"tip\" role=\"status\" hidden></div>\n");
    put!(&mut out, "<script id=\"data\" type=\"application/json\">{data}</script>\n");
    put!(&mut out, "<script>\n{SCRIPT}</script>\n</body>\n</html>\n");
    out
}

fn section(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let [width, height] = scene.size.map(Px);
    put!(out, "<section>\n<h2>{}</h2>\n<p>{}</p>\n", panel.title(), scene.verdict(panel));
    out.push_str("<div class=\"frame\">\n");
    put!(out, "<svg class=\"map\" viewBox=\"0 0 {width} {height}\" style=\"aspect-ratio: {width} / {height}\">\n");
    map::draw(out, scene, panel);
    out.push_str("<path class=\"focus\"/>\n</svg>\n");
    out.extend(scene.ground.map(|_| "<div class=\"scale\"></div>\n"));
    out.extend(scene.attribution().map(|credit| format!("<div class=\"credit\">{}</div>\n", Escaped(&credit))));
    out.push_str("</div>\n<table class=\"costs\">\n");
    for entry in legend::network(panel).into_iter().chain(legend::costs(scene, panel)) {
        let (class, half) = (if entry.symbol.is_empty() { " class=\"total\"" } else { "" }, SYMBOL_HALF_WIDTH);
        put!(out, "<tr{class}><td><svg viewBox=\"-{half} -10 {} 20\">{}</svg>", 2.0 * half, entry.symbol);
        put!(out, "<th>{}<td>{}<td>{}\n", entry.name, Escaped(&entry.detail), entry.cost.unwrap_or_default());
    }
    out.push_str("</table>\n");
    if panel.design.is_some() {
        put!(out, "<p class=\"parameters\">{}</p>\n", panel.parameters().join(" · "));
    }
    concentrator_table(out, panel);
    out.push_str("</section>\n");
}

fn concentrator_table(out: &mut String, panel: &Panel<'_>) {
    if panel.concentrators.is_empty() {
        return;
    }
    let problem = panel.problem;
    out.push_str(
        "<table class=\"concentrators\">\n<tr><th>Concentrator<th>Demand served<th>Links<th>Site cost<th>Local tree\n",
    );
    let mut links = panel.links_of(Level::Local);
    for &Concentrator { tree, size, cost: site } in &panel.concentrators {
        // The total has been computed without overflow, so a part of it has none.
        let cost = Cost(links.by_ref().take(tree.links.len()).map(|priced| priced.cost.0).sum());
        let held = size.map(|size| format!(" of {}", grouped(size.capacity))).unwrap_or_default();
        let (site, load) = (panel.money(site), grouped(problem.scale.show_demand(tree.load)) + &held);
        put!(
            out,
            "<tr><td><i style=\"background: {}\"></i><button data-node=\"{}\">{}</button>",
            PALETTE[usize::from(panel.colour_of(tree.root))],
            tree.root.index(),
            Escaped(&problem.label(tree.root))
        );
        put!(out, "<td>{load}<td>{}<td>{site}<td>{}\n", grouped(tree.links.len()), panel.money(cost));
    }
    out.push_str("</table>\n");
}

/// Amounts go as text, because JavaScript's numbers would round them.
fn hover_data(scene: &Scene<'_>) -> Value {
    let first = &scene.panels[0];
    // Designs mostly share their nodes, which are then stored once.
    let panel = |(index, panel): (usize, &Panel<'_>)| {
        let is_shared = index > 0 && panel.positions == first.positions && panel.problem.sites == first.problem.sites;
        json!({ "nodes": (!is_shared).then(|| node_data(panel)), "design": design_data(scene, panel) })
    };
    json!({
        "size": scene.size,
        "boldness": scene.boldness,
        "ground": scene.ground,
        "panels": scene.panels.iter().enumerate().map(panel).collect::<Value>(),
    })
}

fn hundredths<'a>(positions: impl IntoIterator<Item = &'a Position>) -> Value {
    positions.into_iter().flatten().map(|value| (value * 100.0).round() as i64).collect()
}

fn node_data(panel: &Panel<'_>) -> Value {
    let (problem, scale) = (panel.problem, panel.problem.scale);
    let demanding = problem.demands.iter().enumerate().filter(|(_, demand)| demand.0 > 0);
    let rule = |rule| match rule {
        SiteRule::Optional => "",
        SiteRule::Required => "Required site",
        SiteRule::Forbidden => "Forbidden site",
    };
    let site = |(node, site): (&Node, &crate::model::Site)| {
        json!([node.index(), [rule(site.rule), site.cost.map(|cost| grouped(scale.show_cost(cost)))]])
    };
    json!({
        "hundredths": hundredths(&panel.positions),
        "names": problem.names,
        "demands": demanding.map(|(node, &demand)| json!([node, grouped(scale.show_demand(demand))])).collect::<Value>(),
        "sites": problem.sites.iter().map(site).collect::<Value>(),
    })
}

fn design_data(scene: &Scene<'_>, panel: &Panel<'_>) -> Value {
    let scale = panel.problem.scale;
    let link = |(index, &PricedLink { level, root, link, arc, length, cost }): (usize, &PricedLink)| {
        let cables = panel.cables.get(index).filter(|text| !text.is_empty()).map(|text| format!(", in {text}"));
        let (flow, length) =
            (grouped(scale.show_demand(link.flow)) + &cables.unwrap_or_default(), panel.length(length));
        let root = (level == Level::Local).then_some(root.index());
        json!([
            link.from.index(),
            link.to.index(),
            root,
            flow,
            length,
            panel.money(cost),
            hundredths(&scene.bends(panel, arc, link.from)),
            panel.problem.street_name(arc)
        ])
    };
    let customer = |service: &Service<'_>| {
        let (customer, [path, drop]) =
            (service.mapped?, [service.path_length, service.drop].map(|length| panel.length(length)));
        let (at, id) = (
            hundredths([&scene.place(customer.point)?]),
            Some(&*customer.id).filter(|&id| id != panel.problem.label(service.node)),
        );
        Some(json!([at, service.node.index(), id, service.concentrator.index(), grouped(service.demand), path, drop]))
    };
    let trees = panel.concentrators.iter().map(|concentrator| concentrator.tree);
    json!({
        "centres": panel.centres.iter().map(|centre| centre.0.index()).collect::<Value>(),
        "loads": trees.map(|tree| json!([tree.root.index(), grouped(scale.show_demand(tree.load))])).collect::<Value>(),
        "customers": panel.services.iter().filter_map(customer).collect::<Value>(),
        "links": panel.links.iter().enumerate().map(link).collect::<Value>(),
    })
}
