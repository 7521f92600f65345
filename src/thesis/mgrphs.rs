//! MGRPHS, *montar grafos*: the network as a matrix of arc lengths and as one of shortest distances (section 3.3).

use std::path::Path;

use super::file_set::FileSet;
use super::rdwr::Document;
use super::rdwr::FileKind::{self, Prgraph, Prgrphc};
use super::rdwr::FileOptions;
use super::stopwatch::timed;
use super::{Scaled, algphc};
use crate::graph::{Streets, feasible_nodes};
use crate::model::{DenseGraph, Length, Matrix, Problem, admit_dense_size};
use crate::support::memory;
use crate::{Error, Result};

/// From PROBLEM to PRGRAPH and PRGRPHC.
///
/// ```
/// use std::path::Path;
/// use opnet::thesis::mgrphs::mgrphs;
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let golden = Path::new("golden/table-4.9/test-3");
/// let complete = mgrphs(&golden.join("PROBLEM"), &out.join("PRGRAPH"), &out.join("PRGRPHC"), &Default::default())?;
/// assert_eq!(complete.content.lengths.order(), 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn mgrphs(problem: &Path, prgraph: &Path, prgrphc: &Path, options: &FileOptions) -> Result<Scaled<DenseGraph>> {
    mgrphs_with(problem, prgraph, prgrphc, options, |_| Ok(()))
}

/// The same, once `change` has altered the problem that was read, as by giving it other parameters.
///
/// ```
/// use std::path::Path;
/// use opnet::thesis::mgrphs::mgrphs_with;
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let golden = Path::new("golden/table-4.9/test-3");
/// let (prgraph, prgrphc) = (out.join("PRGRAPH"), out.join("PRGRPHC"));
/// let complete = mgrphs_with(&golden.join("PROBLEM"), &prgraph, &prgrphc, &Default::default(), |problem| {
///     problem.parameters.max_concentrators = 2;
///     Ok(())
/// })?;
/// assert_eq!(complete.content.parameters.max_concentrators, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn mgrphs_with(
    problem: &Path,
    prgraph: &Path,
    prgrphc: &Path,
    options: &FileOptions,
    change: impl FnOnce(&mut Problem) -> Result<()>,
) -> Result<Scaled<DenseGraph>> {
    FileSet::work(&[(FileKind::Problem, problem)], &[(Prgraph, prgraph), (Prgrphc, prgrphc)], options, |files| {
        let mut problem = files.read(FileKind::Problem)?.into_problem()?;
        change(&mut problem)?;
        files.set_scale(problem.scale);
        let (graph, complete) = graphs(&problem).map_err(files.blame(FileKind::Problem))?;
        files.write(Document::from_graph(Prgraph, &graph, problem.scale))?;
        files.write(Document::from_graph(Prgrphc, &complete, problem.scale))?;
        Ok(complete)
    })
}

/// PRGRAPH and PRGRPHC, unless the problem has no design.
pub(super) fn graphs(problem: &Problem) -> Result<(DenseGraph, DenseGraph)> {
    problem.validate()?;
    admit_dense_size(problem.node_count())?;
    feasible_nodes(problem, &Streets::of(problem))?;
    memory::admit_items("holding PRGRAPH and PRGRPHC", problem.node_count().pow(2), 2 * size_of::<Length>())?;
    let (lengths, seconds) = timed(|| arc_lengths(problem))?;
    let graph = DenseGraph { parameters: problem.parameters, demands: problem.demands.clone(), lengths, seconds };
    Ok((graph, algphc::complete_graph(problem)?))
}

/// The shortest of any parallel arcs counts, and a node is at distance 0 from itself.
fn arc_lengths(problem: &Problem) -> Result<Matrix<Length>> {
    let mut lengths = Matrix::filled(problem.node_count(), Length::NO_ARC)?;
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
    Ok(lengths)
}
