//! The scale bar of a map whose unit is known.

use super::markup::{INK, Px, grouped, put, text};
use super::scene::Scene;

/// The bar is the longest round length within this many pixels.
const LONGEST: f64 = 140.0;

pub(super) fn draw(out: &mut String, scene: &Scene<'_>) {
    let Some((unit, per_pixel)) = scene.ground else { return };
    let power = libm::exp10(libm::log10(LONGEST * per_pixel).floor());
    let length = [5.0, 2.0, 1.0]
        .map(|step| step * power)
        .into_iter()
        .find(|&length| length <= LONGEST * per_pixel)
        .unwrap_or(power);
    let label = match unit {
        "m" if length >= 1000.0 => format!("{} km", grouped(length / 1000.0)),
        _ => format!("{} {unit}", grouped(length as f32)),
    };
    let (base, width) = (scene.size[1] - 12.0, length / per_pixel);
    put!(
        out,
        "<g class=\"scale\"><path d=\"M24 {}v5h{}v-5\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.5\"/>\n",
        Px(base - 5.0),
        Px(width)
    );
    text(out, [30.0 + width, base], "font-size=\"11\"", &label);
    out.push_str("</g>\n");
}
