//! MGRPHS, *montar grafos*: the network as a matrix of arc lengths and as one of shortest distances (section 3.3).

use crate::algphc::{self, Adjacency};
use crate::model::{DenseGraph, Length, MAX_DENSE_NODES, Matrix, Problem, Streets};
use crate::stopwatch::timed;
use crate::{Error, Result};

/// Refuses a network that is too large for matrices.
pub(crate) fn admit_size(nodes: usize) -> Result<()> {
    if nodes <= MAX_DENSE_NODES {
        return Ok(());
    }
    Err(Error::TooLarge {
        what: "nodes",
        value: nodes as u64,
        limit: MAX_DENSE_NODES as u64,
        reason: "the 1991 method's matrices and files grow with the square of that number; `opnet design` has no such limit",
    })
}

/// PRGRAPH and PRGRPHC.
pub(crate) fn mgrphs(problem: &Problem) -> Result<(DenseGraph, DenseGraph)> {
    problem.validate()?;
    admit_size(problem.node_count())?;
    let streets = Streets::new(problem.node_count(), &problem.arcs);
    problem.reachable(&streets)?;
    let (graph, seconds) = timed(|| arc_lengths(problem))?;
    let graph = DenseGraph { seconds, ..graph };
    let (complete, seconds) = timed(|| algphc::dijksc(&graph, &Adjacency::new(&streets)))?;
    Ok((graph, DenseGraph { seconds, ..complete }))
}

/// The shortest of any parallel arcs counts, and a node is at distance 0 from itself.
fn arc_lengths(problem: &Problem) -> Result<DenseGraph> {
    let mut lengths = Matrix::filled(problem.node_count(), Length::NO_ARC);
    for arc in &problem.arcs {
        if arc.length == Length::NO_ARC {
            return Err(Error::Overflow("an arc's length"));
        }
        for (near, far) in [(arc.from, arc.to), (arc.to, arc.from)] {
            let cell = &mut lengths.row_mut(near.index())[far.index()];
            *cell = arc.length.min(*cell);
        }
    }
    (0..problem.node_count()).for_each(|node| lengths.row_mut(node)[node] = Length(0));
    Ok(DenseGraph { parameters: problem.parameters, demands: problem.demands.clone(), lengths, seconds: 0.0 })
}
