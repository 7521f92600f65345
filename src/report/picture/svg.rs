//! The still picture: for each design a heading, the map and the legend.

use super::legend::{self, Entry, SCHEMATIC, SYMBOL_HALF_WIDTH};
use super::markup::{MUTED, Px, STREET, open_svg, put, text};
use super::panel::Panel;
use super::scene::Scene;
use super::{map, scale_bar};

const HEADING_HEIGHT: f64 = 58.0;
const ROW_HEIGHT: f64 = 21.0;
const INDENT: f64 = 24.0;
/// That of a capital letter in a footnote, on average.
const LETTER_WIDTH: f64 = 6.3;
const PANELS_IN_A_ROW: usize = 2;

pub(super) fn picture(scene: &Scene<'_>) -> String {
    let legend = |panel| legend::network(scene, panel).into_iter().chain(legend::costs(scene, panel)).collect();
    let legends: Vec<Vec<Entry>> = scene.panels.iter().map(legend).collect();
    let rows = legends.iter().map(Vec::len).max().unwrap_or(0)
        + 1
        + scene.panels.iter().map(|panel| parameter_lines(scene, panel).len()).fold(1, usize::max)
        + usize::from(scene.is_schematic() || scene.attribution().is_some());
    let (width, height) = (scene.size[0], HEADING_HEIGHT + scene.size[1] + ROW_HEIGHT * rows as f64);
    let (across, down) = (scene.panels.len().min(PANELS_IN_A_ROW), scene.panels.len().div_ceil(PANELS_IN_A_ROW));

    let mut out = open_svg(width * across as f64, height * down as f64, &scene.title());
    for (index, (panel, entries)) in scene.panels.iter().zip(&legends).enumerate() {
        let (left, top) = (width * (index % across) as f64, height * (index / across) as f64);
        put!(&mut out, "<g transform=\"translate({} {})\">\n", Px(left), Px(top));
        text(&mut out, [INDENT, 30.0], "font-size=\"18\" font-weight=\"bold\"", &panel.heading());
        text(&mut out, [INDENT, 50.0], "", &scene.verdict(panel));
        put!(&mut out, "<g class=\"map\" transform=\"translate(0 {HEADING_HEIGHT})\">\n");
        map::draw(&mut out, scene, panel);
        scale_bar::draw(&mut out, scene);
        put!(
            &mut out,
            "</g>\n<g class=\"legend\" transform=\"translate(0 {})\">\n",
            Px(HEADING_HEIGHT + scene.size[1])
        );
        draw_legend(&mut out, scene, panel, entries);
        out.push_str("</g>\n</g>\n");
    }
    out + "</svg>\n"
}

fn draw_legend(out: &mut String, scene: &Scene<'_>, panel: &Panel<'_>, entries: &[Entry]) {
    let right = scene.size[0] - INDENT;
    let muted = format!("fill=\"{MUTED}\"");
    put!(out, "<path d=\"M{INDENT} 0H{right}\" stroke=\"{STREET}\"/>\n");
    let mut baseline = ROW_HEIGHT;
    for entry in entries {
        let weight = if entry.symbol.is_empty() { "font-weight=\"bold\"" } else { "" };
        put!(
            out,
            "<g transform=\"translate({} {})\">{}</g>\n",
            INDENT + SYMBOL_HALF_WIDTH,
            baseline - 4.5,
            entry.symbol
        );
        text(out, [INDENT + 48.0, baseline], weight, entry.name);
        text(out, [INDENT + 160.0, baseline], &muted, &entry.detail);
        if let Some(cost) = &entry.cost {
            text(out, [right, baseline], format!("text-anchor=\"end\" {weight}").trim_end(), cost);
        }
        baseline += ROW_HEIGHT;
    }
    let footnotes = [scene.is_schematic().then(|| SCHEMATIC.to_owned()), scene.attribution()];
    for footnote in parameter_lines(scene, panel).into_iter().chain(footnotes.into_iter().flatten()) {
        text(out, [INDENT, baseline], &format!("{muted} font-size=\"11\""), &footnote);
        baseline += 15.0;
    }
}

/// A design's parameters, in lines that fit the picture.
fn parameter_lines(scene: &Scene<'_>, panel: &Panel<'_>) -> Vec<String> {
    let (room, mut lines) = (((scene.size[0] - 2.0 * INDENT) / LETTER_WIDTH) as usize, Vec::<String>::new());
    for parameter in panel.design.map(|_| panel.parameters()).unwrap_or_default() {
        match lines.last_mut().filter(|line| line.chars().count() + 3 + parameter.len() <= room) {
            Some(line) => put!(line, " · {parameter}"),
            None => lines.push(parameter),
        }
    }
    lines
}
