//! Streets as vertices and the straight segments between them.

use crate::Result;
use crate::gis::geometry::Ruler;
use crate::model::{MAX_ARCS, Point, Problem};
use crate::support::sets::Sets;

/// An index into [`StreetMap::vertices`].
pub(crate) type Vertex = u32;

/// Lengths are kept to a thousandth of their unit, so places nearer than this are one.
pub(super) const SAME_PLACE: f64 = 0.001;

#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) ends: [Vertex; 2],
    /// The caller's number for the line that it is part of.
    pub(crate) line: u32,
}

/// The segments of each line follow one another, in order.
#[derive(Default)]
pub(crate) struct StreetMap {
    pub(crate) vertices: Vec<Point>,
    pub(crate) segments: Vec<Segment>,
}

/// A vertex that is to divide a segment, at a share of the way along it.
pub(super) struct Cut {
    pub(super) segment: u32,
    pub(super) share: f64,
    pub(super) vertex: Vertex,
}

impl StreetMap {
    pub(crate) fn add_vertex(&mut self, point: Point) -> Result<Vertex> {
        // Nodes are counted later, as the vertices along a street need not become any.
        if self.vertices.len() == MAX_ARCS {
            Problem::admit_size(0, MAX_ARCS as u64 + 1)?;
        }
        self.vertices.push(point);
        Ok(self.vertices.len() as Vertex - 1)
    }

    pub(crate) fn add_segment(&mut self, ends: [Vertex; 2], line: u32) -> Result<()> {
        Problem::admit_size(0, self.segments.len() as u64 + 1)?;
        self.segments.extend((ends[0] != ends[1]).then_some(Segment { ends, line }));
        Ok(())
    }

    pub(crate) fn ends_of(&self, segment: Segment) -> [Point; 2] {
        segment.ends.map(|vertex| self.vertices[vertex as usize])
    }

    pub(crate) fn length_of(&self, segment: Segment, ruler: &Ruler) -> f64 {
        let [a, b] = self.ends_of(segment);
        ruler.length(a, b)
    }

    /// How many segments meet at each vertex, up to 255.
    pub(super) fn degrees(&self) -> Vec<u8> {
        let mut degrees = vec![0_u8; self.vertices.len()];
        for vertex in self.segments.iter().flat_map(|segment| segment.ends) {
            degrees[vertex as usize] = degrees[vertex as usize].saturating_add(1);
        }
        degrees
    }

    /// Whether each vertex is in the connected piece that has the most length, and its share of all the length.
    pub(crate) fn largest_piece(&self, ruler: &Ruler) -> (Vec<bool>, f64) {
        let (mut pieces, mut lengths) = (Sets::new(self.vertices.len()), vec![0.0; self.vertices.len()]);
        self.segments.iter().for_each(|segment| _ = pieces.join_all(segment.ends.map(|end| end as usize)));
        // Only shares matter, so one scale serves the whole map.
        let [across, up] = ruler.scales(self.vertices.first().copied().unwrap_or_default());
        for &segment in &self.segments {
            let [a, b] = self.ends_of(segment);
            let b = ruler.beside(b, a);
            lengths[pieces.find(segment.ends[0]) as usize] += libm::hypot((b.x - a.x) * across, (b.y - a.y) * up);
        }
        let largest = (0..lengths.len()).rev().max_by(|&a, &b| f64::total_cmp(&lengths[a], &lengths[b]));
        let share = largest.map_or(1.0, |largest| lengths[largest] / lengths.iter().sum::<f64>());
        ((0..lengths.len()).map(|vertex| Some(pieces.leader(vertex)) == largest).collect(), share)
    }

    /// Divides the segments, and keeps their order.
    pub(super) fn cut(&mut self, mut cuts: Vec<Cut>) {
        cuts.sort_by(|a, b| a.segment.cmp(&b.segment).then(a.share.total_cmp(&b.share)));
        let mut divided = Vec::with_capacity(self.segments.len() + cuts.len());
        let mut cuts = cuts.into_iter().peekable();
        for (index, &Segment { ends: [mut from, to], line }) in (0..).zip(&self.segments) {
            let between = std::iter::from_fn(|| cuts.next_if(|cut| cut.segment == index)).map(|cut| cut.vertex);
            for next in between.chain([to]) {
                divided.extend((from != next).then_some(Segment { ends: [from, next], line }));
                from = next;
            }
        }
        self.segments = divided;
    }
}
