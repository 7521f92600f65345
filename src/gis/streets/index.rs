//! Finding the segments near a point.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::lines::StreetMap;
use crate::gis::geometry::{Bounds, Ruler};
use crate::model::Point;

/// Far from all streets, very many are almost equally near. No more than this many are compared.
const MOST_COMPARED: usize = 64;

/// The point of a segment that is nearest to another point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub(super) segment: u32,
    pub(super) share: f64,
    pub(super) distance: f64,
}

/// A plane that is true to scale around one point.
pub(super) struct Tangent<'a> {
    ruler: &'a Ruler,
    origin: Point,
    scales: [f64; 2],
}

impl<'a> Tangent<'a> {
    pub(super) fn new(ruler: &'a Ruler, origin: Point) -> Self {
        let scales = ruler.scales(origin).map(|scale| if scale.is_normal() { scale } else { 1.0 });
        Self { ruler, origin, scales }
    }

    fn place(&self, point: Point) -> [f64; 2] {
        let point = self.ruler.beside(point, self.origin);
        [(point.x - self.origin.x) * self.scales[0], (point.y - self.origin.y) * self.scales[1]]
    }

    /// A segment's start, and the way from there to its end.
    fn span(&self, [a, b]: [Point; 2]) -> ([f64; 2], [f64; 2]) {
        let b = self.ruler.beside(b, a);
        (self.place(a), [(b.x - a.x) * self.scales[0], (b.y - a.y) * self.scales[1]])
    }

    /// The share of the way along a segment that is nearest to the origin, and the distance to there.
    pub(super) fn foot(&self, ends: [Point; 2]) -> (f64, f64) {
        let ([x, y], [across, up]) = self.span(ends);
        let squared = across * across + up * up;
        let share = if squared > 0.0 { (-(x * across + y * up) / squared).clamp(0.0, 1.0) } else { 0.0 };
        (share, Point::default().distance(Point { x: x + share * across, y: y + share * up }))
    }

    pub(super) fn length(&self, ends: [Point; 2]) -> f64 {
        let (_, [x, y]) = self.span(ends);
        Point::default().distance(Point { x, y })
    }

    /// Whether two segments have one direction, to within a degree.
    pub(super) fn are_parallel(&self, one: [Point; 2], other: [Point; 2]) -> bool {
        let ((_, a), (_, b)) = (self.span(one), self.span(other));
        (a[0] * b[1] - a[1] * b[0]).abs() <= 0.0175 * self.length(one) * self.length(other)
    }
}

pub(super) struct SegmentIndex<'a> {
    map: &'a StreetMap,
    /// One plane for the whole map, in which distances are only roughly right.
    frame: Tangent<'a>,
    tree: RTree<GeomWithData<Line<[f64; 2]>, u32>>,
}

impl<'a> SegmentIndex<'a> {
    /// Of the segments that start at a vertex that `is_wanted`; of all if that is empty.
    pub(super) fn new(map: &'a StreetMap, ruler: &'a Ruler, is_wanted: &[bool]) -> Self {
        let first = map.vertices.first().copied().unwrap_or_default();
        let bounds = Bounds::of(map.vertices.iter().map(|&vertex| ruler.beside(vertex, first)));
        let frame = Tangent::new(ruler, bounds.map_or(first, Bounds::middle));
        let wanted =
            (0..).zip(&map.segments).filter(|(_, segment)| is_wanted.get(segment.ends[0] as usize) != Some(&false));
        let entries = wanted.map(|(index, &segment)| {
            let (start, way) = frame.span(map.ends_of(segment));
            GeomWithData::new(Line::new(start, [start[0] + way[0], start[1] + way[1]]), index)
        });
        let tree = RTree::bulk_load(entries.collect());
        Self { map, frame, tree }
    }

    /// The most that the frame can overstate a distance by, as a factor.
    fn stretch(&self, around: &Tangent<'_>) -> f64 {
        (self.frame.scales[0] / around.scales[0]).max(self.frame.scales[1] / around.scales[1]) * (1.0 + 1e-9)
    }

    fn foot(&self, around: &Tangent<'_>, segment: u32) -> Foot {
        let (share, distance) = around.foot(self.map.ends_of(self.map.segments[segment as usize]));
        Foot { segment, share, distance }
    }

    /// On the nearest segment, and of equally near ones on the first.
    pub(super) fn nearest(&self, around: &Tangent<'_>) -> Option<Foot> {
        let (stretch, mut best) = (self.stretch(around), None::<Foot>);
        let candidates = self.tree.nearest_neighbor_iter_with_distance_2(self.frame.place(around.origin));
        for (entry, squared) in candidates.take(MOST_COMPARED) {
            if best.is_some_and(|best| squared.sqrt() > best.distance * stretch + 1e-7) {
                break;
            }
            let foot = self.foot(around, entry.data);
            best = best.filter(|best| (best.distance, best.segment) < (foot.distance, foot.segment)).or(Some(foot));
        }
        best
    }

    /// On every segment within `distance`, the nearest first.
    pub(super) fn within(&self, around: &Tangent<'_>, distance: f64) -> Vec<Foot> {
        let radius = distance * self.stretch(around) + 1e-7;
        let near = self.tree.locate_within_distance(self.frame.place(around.origin), radius * radius);
        let mut feet: Vec<Foot> =
            near.map(|entry| self.foot(around, entry.data)).filter(|foot| foot.distance <= distance).collect();
        feet.sort_by(|a, b| a.distance.total_cmp(&b.distance).then(a.segment.cmp(&b.segment)));
        feet
    }
}
