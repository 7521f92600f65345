//! ALGPHC, *algoritmo montar grafo completo*: the shortest distances between all nodes (section 3.3).

mod centre;
mod dijkstra;

use rayon::prelude::*;

pub use centre::best_centre;
pub(crate) use dijkstra::{Adjacency, Dijkstra};

use crate::Result;
use crate::model::{DenseGraph, Length, Matrix, Node};

/// DIJKSC: the complete graph of shortest distances.
pub(crate) fn dijksc(graph: &DenseGraph, adjacency: &Adjacency) -> Result<DenseGraph> {
    let order = graph.lengths.order();
    let mut lengths = Matrix::filled(order, Length::NO_ARC);
    let rows = lengths.cells_mut().par_chunks_exact_mut(order).enumerate();
    rows.try_for_each_init(
        || Dijkstra::new(adjacency),
        |search, (source, row)| {
            search.start(Node::from_index(source));
            while let Some((node, distance)) = search.settle()? {
                row[node.index()] = distance;
            }
            Ok::<(), crate::Error>(())
        },
    )?;
    Ok(DenseGraph { parameters: graph.parameters, demands: graph.demands.clone(), lengths, seconds: 0.0 })
}
