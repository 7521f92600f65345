//! The streets as a graph: adjacency, shortest paths, connected pieces and the centre.

mod adjacency;
mod centre;
mod dijkstra;
mod paths;
mod pieces;
mod sweeps;

pub(crate) use adjacency::{Adjacency, Streets};
pub use centre::best_centre;
pub(crate) use dijkstra::{Dijkstra, UNREACHED};
pub(crate) use paths::{ShortestPaths, all_distances, fill_rows};
pub(crate) use pieces::{feasible_nodes, pieces, pieces_of_centres, reached_from};
