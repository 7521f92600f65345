//! Runs of segments that become one arc each.

use super::lines::StreetMap;

/// A range of a map's segments, each of which starts where the one before it ends.
pub(crate) type Chain = std::ops::Range<usize>;

impl StreetMap {
    /// Marks as a node each vertex where lines meet or end, and returns the chains between nodes.
    pub(crate) fn chains(&self, is_node: &mut [bool]) -> Vec<Chain> {
        is_node.iter_mut().zip(self.degrees()).for_each(|(is_node, degree)| *is_node |= !matches!(degree, 0 | 2));
        for run in self.segments.chunk_by(|a, b| a.line == b.line && a.ends[1] == b.ends[0]) {
            is_node[run[0].ends[0] as usize] = true;
            is_node[run[run.len() - 1].ends[1] as usize] = true;
        }
        let mut start = 0;
        let ends = (1..).zip(&self.segments).filter(|(_, segment)| is_node[segment.ends[1] as usize]);
        ends.map(|(end, _)| std::mem::replace(&mut start, end)..end).collect()
    }

    /// Marks as a node each vertex beside one that `is_special`. Costs change evenly along a chain, so a concentrator
    /// gains from a vertex inside one only where the end beyond it is forbidden or has a cost of its own.
    pub(crate) fn keep_neighbours(&self, is_special: &[bool], is_node: &mut [bool]) {
        let touching = self.segments.iter().filter(|segment| segment.ends.iter().any(|&end| is_special[end as usize]));
        touching.flat_map(|segment| segment.ends).for_each(|end| is_node[end as usize] = true);
    }
}
