//! A saved design as the start of a new search.

use std::collections::BTreeMap;
use std::path::Path;

use super::load::read_design;
use super::read;
use crate::check::check;
use crate::exchange::network::parsed::Network;
use crate::exchange::recognise::{FileType, Wanted, recognise};
use crate::exchange::sketch::{Finder, Sketch, Step};
use crate::model::{Demand, Design, Level, Link, Problem, Tree};
use crate::{InputError, Result};

/// The design itself if it is still valid, and otherwise what the network has left of it. Also returns a note.
pub(crate) fn read_start(path: &Path, bytes: &[u8], network: &Network) -> Result<(Design, String)> {
    let (problem, file) = (&network.problem, path.display());
    let (whole, is_modern) = match recognise(path, bytes, Wanted::Design, &[])? {
        FileType::Design(format) => {
            let stored = read::parse(path, bytes, format, problem).ok();
            (stored.filter(|it| it.faults.is_empty() && it.misplaced.is_empty()).map(|it| it.design), true)
        }
        _ => (Some(read_design(path, network, &Default::default())?.checked()?.design.clone()), false),
    };
    let costs = whole.as_ref().and_then(|design| check(problem, design).ok()?.into_costs().ok());
    let mended = format!("{file} is not valid for this problem, so the search starts from a mended copy");
    match (whole, costs) {
        (Some(design), Some(costs)) => {
            let cost = problem.scale.show_cost(costs.total);
            Ok((design, format!("{file} is still valid, and the search starts from its cost of {cost}")))
        }
        (Some(design), None) if !is_modern => Ok((design, mended)),
        _ => match remains(&Sketch::parse(path, bytes, problem)?, problem) {
            design if design.trees().any(|(_, tree)| !tree.links.is_empty()) || !design.local.is_empty() => {
                Ok((design, mended))
            }
            _ => Err(InputError::new(path, "no part of this design lies in the network").into()),
        },
    }
}

/// Its trees have no flows, and may have gaps.
fn remains(sketch: &Sketch, problem: &Problem) -> Design {
    let finder = Finder::new(problem);
    let (mut upper, mut local) = (Vec::new(), BTreeMap::<String, Vec<Link>>::new());
    for Step { level, root, ends: [from, to], .. } in finder.trace(sketch).0 {
        if level == Level::Local { local.entry(root).or_default() } else { &mut upper }.push(Link::new(
            from,
            to,
            Demand(0),
        ));
    }
    let sites = sketch.concentrators.iter().map(|(mark, _)| mark);
    let roots = sites.chain(sketch.centres.iter().filter(|_| sketch.concentrators.is_empty()));
    let trees = roots.filter_map(|mark| {
        let links = local.remove(&mark.label).unwrap_or_default();
        let root = finder.node(mark).or(links.first().map(|link| link.from))?;
        Some(Tree::new(root, Demand(0), links))
    });
    let mut design = Design::new(Tree::new(problem.parameters.centre, Demand(0), upper), trees.collect());
    design.left_out = sketch.left_out.iter().filter_map(|mark| finder.node(mark)).collect();
    design
}
