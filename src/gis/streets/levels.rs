//! Lines that pass over one another: where they cross, they share a position but no junction.

use super::lines::{StreetMap, Vertex};
use crate::Result;

/// Where a line is at one of its vertices, as far as its file says.
#[derive(Clone, Copy, Default)]
pub(crate) struct Level {
    /// OpenStreetMap's order of bridges and tunnels, with 0 for the ground.
    pub(crate) layer: i8,
    pub(crate) height: Option<f64>,
}

/// The levels at the two ends of each segment of a map; empty if all is on the ground.
#[derive(Default)]
pub(crate) struct Levels {
    pub(crate) of_segments: Vec<[Level; 2]>,
    /// Lines that are farther apart in height than this do not meet.
    pub(crate) clearance: f64,
}

impl Levels {
    pub(super) fn are_apart(&self, a: Level, b: Level) -> bool {
        a.layer != b.layer || a.height.zip(b.height).is_some_and(|(a, b)| (a - b).abs() > self.clearance)
    }

    /// At a `share` of the way along a segment.
    pub(super) fn at(&self, segment: u32, share: f64) -> Level {
        let [a, b] = self.of_segments.get(segment as usize).copied().unwrap_or_default();
        Level { height: a.height.zip(b.height).map(|(a, b)| a + share * (b - a)), ..a }
    }
}

impl StreetMap {
    /// Gives each level a vertex of its own where lines of different levels cross. Returns how many such places there are.
    ///
    /// A bridge that ends on a street is on another layer too, so only what goes on at both sides of the other is parted.
    pub(crate) fn part_crossings(&mut self, levels: &Levels) -> Result<usize> {
        let degrees = self.degrees();
        let mut ends: Vec<(Vertex, usize, usize)> = (0..levels.of_segments.len())
            .flat_map(|segment| [0, 1].map(|side| (self.segments[segment].ends[side], segment, side)))
            .filter(|end| degrees[end.0 as usize] >= 4)
            .collect();
        let bearing = |&(vertex, segment, side): &(Vertex, usize, usize)| {
            let [here, there] = [vertex, self.segments[segment].ends[1 - side]].map(|at| self.vertices[at as usize]);
            libm::atan2(there.y - here.y, there.x - here.x)
        };
        ends.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| bearing(a).total_cmp(&bearing(b))));
        let mut count = 0;
        for around in ends.chunk_by(|a, b| a.0 == b.0) {
            let mut storeys: Vec<Level> = Vec::new();
            let storey_of = |&(_, segment, side): &(Vertex, usize, usize)| {
                let level = levels.of_segments[segment][side];
                storeys.iter().position(|&storey| !levels.are_apart(storey, level)).unwrap_or_else(|| {
                    storeys.push(level);
                    storeys.len() - 1
                })
            };
            let of_ends: Vec<usize> = around.iter().take(usize::from(u8::MAX)).map(storey_of).collect();
            let crossing: Vec<usize> = (0..storeys.len()).filter(|&storey| crosses(&of_ends, storey)).collect();
            count += usize::from(crossing.len() > 1);
            for &storey in crossing.iter().skip(1) {
                let own = self.add_vertex(self.vertices[around[0].0 as usize])?;
                let moved = around.iter().zip(&of_ends).filter(|(_, of_end)| **of_end == storey);
                moved.for_each(|(&(_, segment, side), _)| self.segments[segment].ends[side] = own);
            }
        }
        Ok(count)
    }
}

/// Whether, going round a vertex, the ends on one storey have others between them on both sides.
fn crosses(storeys: &[usize], storey: usize) -> bool {
    let pairs = storeys.iter().zip(storeys.iter().cycle().skip(1));
    pairs.filter(|&(&own, &next)| own == storey && next != storey).count() > 1
}
