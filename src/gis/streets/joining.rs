//! Where lines meet: at a shared vertex, or where one ends on another.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Foot, SegmentIndex, Tangent};
use super::levels::Levels;
use super::lines::{Cut, SAME_PLACE, Segment, StreetMap, Vertex};
use crate::Result;
use crate::gis::geometry::Ruler;
use crate::model::Point;

/// An end this many metres from another line was probably meant to meet it.
const NEAR_MISS: f64 = 1.0;
/// An end joins no more lines than this, so that a large tolerance cannot join every line to every other.
const MOST_JOINED: usize = 8;

/// The vertex at each position. Positions are one if they agree to nine decimals: in degrees, a tenth of a millimetre.
#[derive(Default)]
pub(crate) struct Junctions(FxHashMap<[i64; 2], Vertex>);

impl Junctions {
    /// The vertex at `point`, which is added to `map` if there is none yet.
    pub(crate) fn vertex_at(&mut self, point: Point, map: &mut StreetMap) -> Result<Vertex> {
        let key = [point.x, point.y].map(|value| (value * 1e9).round() as i64);
        if let Some(&vertex) = self.0.get(&key) {
            return Ok(vertex);
        }
        let vertex = map.add_vertex(point)?;
        self.0.insert(key, vertex);
        Ok(vertex)
    }
}

/// What joining the ends did, and left undone.
#[derive(Default)]
pub(crate) struct Loose {
    pub(crate) joined: usize,
    /// The ends that meet nothing but nearly do, each with its gap.
    pub(crate) near_misses: Vec<(Point, f64)>,
}

impl StreetMap {
    /// Joins the end of each line to every other line within `tolerance`. A gap becomes a segment of the line that ends.
    pub(crate) fn join_ends(&mut self, ruler: &Ruler, tolerance: f64, levels: &Levels) -> Result<Loose> {
        let lines = self.segments.chunk_by(|a, b| a.line == b.line);
        let ends: Vec<(Vertex, u32)> = lines
            .flat_map(|line| [line[0].ends[0], line[line.len() - 1].ends[1]].map(|end| (end, line[0].line)))
            .collect();
        let (index, degrees) = (SegmentIndex::new(self, ruler, &[]), self.degrees());
        let others_near = |&(end, _): &(Vertex, u32)| {
            let radius = if degrees[end as usize] == 1 { tolerance.max(ruler.metres(NEAR_MISS)) } else { tolerance };
            let mut feet = index.within(&Tangent::new(ruler, self.vertices[end as usize]), radius);
            // A bridge that is drawn in two pieces does not join the street below their joint.
            if degrees[end as usize] > 1 && !levels.of_segments.is_empty() {
                let is_own = |foot: &&Foot| self.segments[foot.segment as usize].ends.contains(&end);
                let level = |foot: &Foot| levels.at(foot.segment, foot.share);
                let own: Vec<_> = feet.iter().filter(is_own).map(level).collect();
                feet.retain(|foot| own.iter().any(|&own| !levels.are_apart(own, level(foot))));
            }
            self.of_other_lines(end, feet)
        };
        let found: Vec<Vec<Foot>> = ends.par_iter().map(others_near).collect();

        let (mut loose, mut cuts, mut gaps) = (Loose::default(), Vec::new(), Vec::new());
        let (mut is_done, mut bridged) = (vec![false; self.vertices.len()], FxHashSet::default());
        for ((end, line), feet) in ends.into_iter().zip(found) {
            if feet.is_empty() || std::mem::replace(&mut is_done[end as usize], true) {
                continue;
            }
            let point = self.vertices[end as usize];
            if feet[0].distance > tolerance {
                loose.near_misses.push((point, feet[0].distance));
                continue;
            }
            loose.joined += 1;
            for Foot { segment, share, distance } in feet.into_iter().filter(|foot| foot.distance <= tolerance) {
                let met = match self.end_at(&Tangent::new(ruler, point), segment, share) {
                    Some(vertex) => vertex,
                    None => {
                        let [a, b] = self.ends_of(self.segments[segment as usize]);
                        let vertex =
                            if distance < SAME_PLACE { end } else { self.add_vertex(ruler.between(a, b, share))? };
                        cuts.push(Cut { segment, share, vertex });
                        vertex
                    }
                };
                if met != end && bridged.insert((met.min(end), met.max(end))) {
                    gaps.push(Segment { ends: [end, met], line });
                }
            }
        }
        self.cut(cuts);
        self.segments.extend(gaps);
        Ok(loose)
    }

    /// The nearest foot on each line that does not pass through `vertex`.
    fn of_other_lines(&self, vertex: Vertex, mut feet: Vec<Foot>) -> Vec<Foot> {
        let segment = |foot: &Foot| self.segments[foot.segment as usize];
        let mut met: FxHashSet<u32> =
            feet.iter().map(segment).filter(|it| it.ends.contains(&vertex)).map(|it| it.line).collect();
        feet.retain(|foot| met.insert(segment(foot).line));
        feet.truncate(MOST_JOINED);
        feet.shrink_to_fit();
        feet
    }

    /// The end of a segment that is at a `share` of the way along it, if one is.
    pub(super) fn end_at(&self, around: &Tangent<'_>, segment: u32, share: f64) -> Option<Vertex> {
        let segment = self.segments[segment as usize];
        let is_at_an_end = share.min(1.0 - share) * around.length(self.ends_of(segment)) < SAME_PLACE;
        is_at_an_end.then(|| segment.ends[usize::from(share > 0.5)])
    }
}
