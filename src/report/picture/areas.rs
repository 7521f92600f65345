//! A colour for each concentrator's area.

use super::markup::LOCAL;
use super::position::Position;

/// After Okabe and Ito, and Tol, without the interconnection's vermilion and the concentrators' yellow.
pub(super) const PALETTE: [&str; 8] =
    [LOCAL, "#009e73", "#cc79a7", "#332288", "#56b4e9", "#999933", "#882255", "#117733"];
/// The shading of each centre's district, light enough for any tree to show on it.
pub(super) const SHADES: [&str; 6] = ["#dcecf7", "#fdebcf", "#dff2e3", "#f5e0ee", "#e8e4f7", "#f3f2cf"];
/// About so many spots stand for all the areas together, each of which is compared with every other.
const MOST_SPOTS: usize = 4000;

/// An index into the palette for each area, given by the positions of its nodes: the colour whose nearest use so far is
/// the farthest away.
pub(super) fn colours(areas: &[Vec<Position>]) -> Vec<u8> {
    let each = (MOST_SPOTS / areas.len().max(1)).max(1);
    let mut coloured: Vec<(Position, u8)> = Vec::new();
    let choose = |area: &Vec<Position>| {
        let spots = area.iter().step_by(area.len().div_ceil(each).max(1));
        let mut nearest = [f64::INFINITY; PALETTE.len()];
        for [x, y] in spots.clone() {
            for &([other_x, other_y], colour) in coloured.iter().rev().take(MOST_SPOTS) {
                let squared = (x - other_x) * (x - other_x) + (y - other_y) * (y - other_y);
                nearest[usize::from(colour)] = nearest[usize::from(colour)].min(squared);
            }
        }
        let colour = (0..PALETTE.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0) as u8;
        coloured.extend(spots.map(|&spot| (spot, colour)));
        colour
    };
    areas.iter().map(choose).collect()
}
