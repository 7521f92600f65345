//! Shortest paths along the streets.

use rayon::prelude::*;

use super::{Adjacency, Dijkstra, Streets, sweeps};
use crate::model::{Length, Matrix, Node};
use crate::{Error, Result};

/// Every sum is capped here, one short of "no arc", so that an overflow is noticed and never wraps.
const TOO_FAR: i64 = Length::NO_ARC.0 - 1;

/// A reusable search by length, which hands out one settled node at a time.
pub(crate) struct ShortestPaths<'a> {
    adjacency: &'a Adjacency,
    search: Dijkstra,
}

impl<'a> ShortestPaths<'a> {
    pub(crate) fn new(adjacency: &'a Adjacency) -> Self {
        Self { adjacency, search: Dijkstra::new(adjacency.node_count()) }
    }

    /// Forgets the last search, and begins another from the nearest of `sources`.
    pub(crate) fn start(&mut self, sources: impl IntoIterator<Item = Node>) {
        self.search.clear();
        sources.into_iter().for_each(|source| self.search.offer(source.index() as u32, 0, source.index() as u32));
    }

    /// The nearest node not yet settled, with its distance.
    pub(crate) fn settle(&mut self) -> Result<Option<(Node, Length)>> {
        let Some((index, distance)) = self.search.settle() else { return Ok(None) };
        if distance == TOO_FAR {
            return Err(Error::Overflow("a shortest distance"));
        }
        let node = Node::from_index(index as usize);
        for &(far, length) in self.adjacency.around(node) {
            self.search.offer(far.index() as u32, distance.saturating_add(length.0).min(TOO_FAR), index);
        }
        Ok(Some((node, Length(distance))))
    }

    /// The node before a settled one on its path. A source is its own predecessor.
    pub(crate) fn predecessor(&self, node: Node) -> Node {
        Node::from_index(self.search.via(node.index() as u32) as usize)
    }
}

/// The shortest distance between any two nodes, or "no arc".
pub(crate) fn all_distances(streets: &Streets<'_>) -> Result<Matrix<Length>> {
    let adjacency = &Adjacency::new(streets);
    if let Some(distances) = sweeps::distances(streets, adjacency) {
        return Ok(distances);
    }
    let sources: Vec<Node> = (0..adjacency.node_count()).map(Node::from_index).collect();
    let mut distances = Matrix::filled(sources.len(), Length::NO_ARC)?;
    fill_rows(adjacency, &sources, distances.cells_mut(), |_, distance| Ok(distance))?;
    Ok(distances)
}

/// Searches from each source, and writes a `value` of it and the distance in its row, at every node that it reaches.
pub(crate) fn fill_rows<T: Send>(
    adjacency: &Adjacency,
    sources: &[Node],
    rows: &mut [T],
    value: impl Fn(Node, Length) -> Result<T> + Sync,
) -> Result<()> {
    rows.par_chunks_exact_mut(adjacency.node_count()).zip(sources).try_for_each_init(
        || ShortestPaths::new(adjacency),
        |search, (row, &source)| {
            search.start([source]);
            while let Some((node, distance)) = search.settle()? {
                row[node.index()] = value(source, distance)?;
            }
            Ok::<(), Error>(())
        },
    )
}
