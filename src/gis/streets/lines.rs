//! Streets as vertices and the straight segments between them.

use crate::Result;
use crate::gis::geometry::Ruler;
use crate::graph::{Streets, pieces};
use crate::model::{Arc, Length, MAX_ARCS, Node, Point, Problem};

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

    /// Whether each vertex is in the connected piece that has the most.
    pub(crate) fn largest_piece(&self) -> Vec<bool> {
        let node = |vertex: Vertex| Node::from_index(vertex as usize);
        let arcs: Vec<Arc> =
            self.segments.iter().map(|&Segment { ends: [a, b], .. }| Arc::new(node(a), node(b), Length(0))).collect();
        let mut is_in = vec![false; self.vertices.len()];
        let pieces = pieces(&Streets::new(self.vertices.len(), &arcs));
        pieces.first().into_iter().flatten().for_each(|node| is_in[node.index()] = true);
        is_in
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
