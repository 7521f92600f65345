//! Text and numbers on their way into SVG and HTML.

use std::fmt::{self, Display};

use super::position::Position;
use crate::model::Decimal;
pub(super) use crate::support::markup::Escaped;

pub(super) const INK: &str = "#1f2933";
pub(super) const MUTED: &str = "#616e7c";
pub(super) const STREET: &str = "#cfd5db";
pub(super) const TRENCH: &str = "#eadfce";
pub(super) const DIFFERS: &str = "#ffe45c";
pub(super) const UNSERVED: &str = "#9aa5b1";
// Okabe and Ito's vermilion and blue, which readers with any common colour blindness can tell apart.
pub(super) const INTERCONNECT: &str = "#d55e00";
pub(super) const LOCAL: &str = "#0072b2";

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut *$out, format_args!($($format)*));
    }};
}
pub(super) use put;

/// A position or size, to a hundredth of a pixel.
pub(super) struct Px(pub(super) f64);

impl Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Decimal::new((self.0 * 100.0).round() as i64, 2).fmt(f)
    }
}

/// A number with commas between its thousands.
pub(super) fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let whole = text.find('.').unwrap_or(text.len());
    for at in (1 + usize::from(text.starts_with('-'))..whole).rev().filter(|at| (whole - at).is_multiple_of(3)) {
        text.insert(at, ',');
    }
    text
}

/// A text of at most `most` characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most { text.to_owned() } else { text.chars().take(most - 1).chain(['…']).collect() }
}

/// Opens an SVG document with a white ground.
pub(super) fn open_svg(width: f64, height: f64, title: &str) -> String {
    let (width, height, title) = (Px(width), Px(height), Escaped(title));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" \
         fill=\"{INK}\">\n<title>{title}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
    )
}

pub(super) fn text(out: &mut String, [x, y]: [f64; 2], attributes: &str, content: &str) {
    let gap = if attributes.is_empty() { "" } else { " " };
    put!(out, "<text x=\"{}\" y=\"{}\"{gap}{attributes}>{}</text>\n", Px(x), Px(y), Escaped(content));
}

/// Something fixed to a spot on the map. The report keeps the inner group's size as the map is zoomed.
pub(super) fn pinned(out: &mut String, class: &str, [x, y]: Position, content: &str) {
    put!(out, "<g class=\"{class}\" transform=\"translate({} {})\"><g class=\"pin\">{content}</g></g>\n", Px(x), Px(y));
}
