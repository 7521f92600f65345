//! The search for a problem without planning rules, where a design is one tree in a network of two layers.
//!
//! `docs/model.md` derives it, under "Two-level design".

mod acyclic;
mod ascent;
mod bound;
mod coarse;
mod connected;
mod constrained;
mod context;
mod distant;
mod fold;
mod heuristic;
mod incumbent;
mod layers;
mod network;
mod outline;
mod reduce;
mod search;
mod side_rules;
mod skeleton;
mod stages;
mod subproblem;
#[cfg(test)]
mod tests;
mod tuning;

pub(super) use self::constrained::Constrained;
pub(super) use self::context::Context;
use self::heuristic::Improver;
use self::layers::Layers;
pub(super) use self::network::{Arc, FlowNetwork, Terminal};
pub(super) use self::side_rules::{Barriers, COMMODITIES_PER_MASK, Capacity, Row, SideRules};
pub(super) use self::tuning::Tuning;
use super::shared::SearchResult;
use crate::model::{Design, Problem};
use crate::{Error, Result};

/// A problem with its layered network.
pub(super) struct Plain<'a> {
    layers: Layers<'a>,
    network: FlowNetwork,
}

impl<'a> Plain<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        Layers::new(problem).map(|(layers, network)| Self { layers, network })
    }

    /// A design much like one that is not valid, with no bound.
    pub fn mend(&self, start: &Design, context: &Context) -> Option<SearchResult> {
        let Self { layers, network } = self;
        let mut improver = Improver::new(layers.imitate(network, start)?, 0, context);
        improver.descend_everywhere();
        let (cost, design) = (improver.tree.solution()?.cost, layers.design(network, &improver.tree));
        Some(SearchResult { design, cost, bound: 0, effort: Default::default() })
    }

    pub fn solve(&self, start: Option<&Design>, context: &Context) -> Result<SearchResult> {
        let Self { layers, network } = self;
        let start = start.and_then(|start| layers.imitate(network, start)?.solution());
        let found = stages::solve(layers, network, start, context).ok_or(Error::Overflow("the design's cost"))?;
        let design = layers.design(network, &found.best.tree(network));
        Ok(SearchResult { design, cost: found.best.cost, bound: found.bound, effort: found.effort })
    }
}
