//! The report: one page that needs nothing else, with the maps, their costs and the data to explore them.

use super::areas::PALETTE;
use super::legend::{self, SCHEMATIC, SYMBOL_HALF_WIDTH};
use super::markup::{Escaped, Px, grouped, put};
use super::panel::Panel;
use super::scene::Scene;
use super::{map, page_data};
use crate::exchange::design::rows::Concentrator;
use crate::model::{Cost, Level};
use crate::table::records::Value;

const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/view.js"),
    include_str!("page/things.js"),
    include_str!("page/find.js"),
    include_str!("page/controls.js")
);
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const CONTROLS: &str = r#"<nav><button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button> <button id="zoom-reset">Whole network</button>
<span class="finder"><input id="find" type="search" autocomplete="off" placeholder="Find a home, street or node"
aria-label="Find a home, street or node"><span id="matches" hidden></span></span> <span id="tally" role="status"></span></nav>"#;
const FRAME: &str = r#"<div class="frame" tabindex="0" role="application"
aria-label="Map. The arrows pan, plus and minus zoom, and Enter shows what is in the middle.">"#;
const DETAILS: &str =
    r#"<div class="details" hidden><p role="status"></p><button aria-label="Close the details">×</button></div>"#;

pub(super) fn report(scene: &Scene<'_>) -> String {
    let schematic = if scene.is_schematic() { SCHEMATIC } else { "" };
    let input = Escaped(scene.input.as_deref().unwrap_or("OPNET"));
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{input}: {}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<header>\n<h1>{input}</h1>\n\
         <p>Drag to pan, scroll or pinch to zoom, and click on anything for its details. {schematic}</p>\n\
         {CONTROLS}\n</header>\n<main>\n",
        Escaped(&scene.title())
    );
    for panel in &scene.panels {
        section(&mut out, scene, panel);
    }
    // With no "<" in it, no name can end the script element or open a comment.
    let data = page_data::of(scene).to_string().replace('<', "\\u003c");
    put!(&mut out, "</main>\n<div id=\"tip\" role=\"status\" hidden></div>\n");
    put!(&mut out, "<script id=\"data\" type=\"application/json\">{data}</script>\n");
    put!(&mut out, "<script>\n{SCRIPT}</script>\n</body>\n</html>\n");
    out
}

fn section(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>) {
    let [width, height] = scene.size.map(Px);
    put!(out, "<section>\n<h2>{}</h2>\n<p>{}</p>\n{FRAME}\n", Escaped(&panel.heading()), scene.verdict(panel));
    put!(out, "<svg class=\"map\" viewBox=\"0 0 {width} {height}\" style=\"aspect-ratio: {width} / {height}\">\n");
    map::draw(out, scene, panel);
    out.push_str("<path class=\"route\"/><path class=\"chosen\"/><path class=\"focus\"/>\n</svg>\n");
    out.extend(scene.ground.map(|_| "<div class=\"scale\"></div>\n"));
    out.push_str("</div>\n");
    out.extend(scene.attribution().map(|credit| format!("<div class=\"credit\">{}</div>\n", Escaped(&credit))));
    put!(out, "{DETAILS}\n<div class=\"wide\"><table class=\"costs\">\n");
    for entry in legend::network(scene, panel).into_iter().chain(legend::costs(scene, panel)) {
        let (class, half) = (if entry.symbol.is_empty() { " class=\"total\"" } else { "" }, SYMBOL_HALF_WIDTH);
        put!(out, "<tr{class}><td><svg viewBox=\"-{half} -10 {} 20\">{}</svg>", 2.0 * half, entry.symbol);
        put!(out, "<th>{}<td>{}<td>{}\n", entry.name, unbroken(&entry.detail), entry.cost.unwrap_or_default());
    }
    out.push_str("</table></div>\n");
    if panel.design.is_some() {
        put!(out, "<p class=\"parameters\">{}</p>\n", panel.parameters().join(" · "));
    }
    quantity_table(out, panel);
    concentrator_table(out, panel);
    out.push_str("</section>\n");
}

/// A text in which no line ends between a length and its unit.
fn unbroken(detail: &str) -> String {
    let clause = |clause: &str| match clause.rsplit_once("length ") {
        Some((start, length)) => format!("{}length <span>{}</span>", Escaped(start), Escaped(length)),
        None => Escaped(clause).to_string(),
    };
    detail.split(", ").map(clause).collect::<Vec<_>>().join(", ")
}

fn concentrator_table(out: &mut String, panel: &Panel<'_>) {
    if panel.concentrators.is_empty() {
        return;
    }
    let problem = panel.problem;
    out.push_str(
        "<div class=\"wide\"><table class=\"concentrators\">\n\
         <tr><th>Concentrator<th>Demand served<th>Links<th>Site cost<th>Local tree\n",
    );
    let mut links = panel.links_of(Level::Local);
    // The total has been computed without overflow, so a part of it has none.
    let mut cost_of =
        |it: &Concentrator<'_>| Cost(links.by_ref().take(it.tree.links.len()).map(|link| link.cost.0).sum());
    let mut rows: Vec<_> = panel.concentrators.iter().map(|it| (it, cost_of(it))).collect();
    rows.sort_by_cached_key(|row| panel.short_label(row.0.tree.root));
    for (&Concentrator { tree, size, cost: site }, cost) in rows {
        let held = size.map(|size| format!(" of {}", grouped(size.capacity))).unwrap_or_default();
        let (site, load) = (panel.money(site), grouped(problem.scale.show_demand(tree.load)) + &held);
        put!(
            out,
            "<tr><td><i style=\"background: {}\"></i><button data-node=\"{}\">{}</button> {}",
            PALETTE[usize::from(panel.colour_of(tree.root))],
            tree.root.index(),
            panel.short_label(tree.root),
            Escaped(&problem.label(tree.root))
        );
        put!(out, "<td>{load}<td>{}<td>{site}<td>{}\n", grouped(tree.links.len()), panel.money(cost));
    }
    out.push_str("</table></div>\n");
}

/// The rows of `quantities.csv`, without the columns that are empty.
fn quantity_table(out: &mut String, panel: &Panel<'_>) {
    let (keys, rows) = &panel.quantities;
    if rows.is_empty() {
        return;
    }
    let used: Vec<usize> = (0..keys.len()).filter(|&at| rows.iter().any(|row| row[at] != Value::Empty)).collect();
    out.push_str("<div class=\"wide\"><table class=\"quantities\">\n<caption>Bill of quantities</caption>\n<tr>");
    used.iter().for_each(|&at| put!(out, "<th>{}", keys[at].replace("flow_", "flow × ").replace('_', " ")));
    for row in rows {
        out.push_str("\n<tr>");
        for &at in &used {
            let text = match row[at] {
                Value::Number(cost) if keys[at] == "cost" => grouped(panel.currency().show(cost)),
                Value::Number(number) => grouped(number),
                other => other.as_typed().replace('_', " "),
            };
            put!(out, "<td>{text}");
        }
    }
    out.push_str("\n</table></div>\n");
}
