//! When a problem has a design at all. Every solver asks here, so that they refuse the same problems in the same words.

use super::{Demand, Node, Problem, SiteRule};
use crate::{Error, Result};

impl Problem {
    /// Refuses a problem that has no design. `reached` says which nodes are connected to a centre.
    pub(crate) fn admit(&self, reached: &[bool]) -> Result<()> {
        self.admit_connected(reached)?;
        // No flow is more than this, so solvers add flows unchecked.
        self.total_demand()?;
        let limit = self.parameters.max_concentrators;
        admit_required_sites(self.required_sites().count(), limit)?;
        let is_open = |node: Node| reached[node.index()] && self.site_rule(node) != SiteRule::Forbidden;
        let least = self.least_served()?;
        if limit > 0 && (least.0 > 0 || self.required_customers().next().is_some()) && !self.nodes().any(is_open) {
            return Err(Error::Infeasible("every site that CENT can reach is forbidden".to_owned()));
        }
        let within_reach = self.demands.iter().zip(reached).filter(|(_, reached)| **reached).map(|(it, _)| it.0).sum();
        if least.0 > within_reach {
            let [least, most] = [least, Demand(within_reach)].map(|demand| self.scale.show_demand(demand));
            return Err(Error::Infeasible(format!(
                "the cover asks for a demand of {least}, but the streets lead to only {most}"
            )));
        }
        Ok(())
    }

    /// Refuses centres whose separate `pieces` of the streets cannot each have the concentrators that they need.
    pub(crate) fn admit_pieces(&self, pieces: &[Vec<Node>]) -> Result<()> {
        let (limit, mut needed) = (self.parameters.max_concentrators, 0);
        for piece in pieces.iter().filter(|_| limit > 0 && pieces.len() > 1) {
            let with_rule = |rule| piece.iter().filter(|&&node| self.site_rule(node) == rule).count();
            let is_required = |&node: &Node| self.demands[node.index()].0 > 0 && self.revenue(node).is_none();
            let has_customers = piece.iter().any(is_required);
            if has_customers && with_rule(SiteRule::Forbidden) == piece.len() {
                let centre = self.label(piece[0]);
                return Err(Error::Infeasible(format!("every site that the centre {centre} can reach is forbidden")));
            }
            needed += with_rule(SiteRule::Required).max(has_customers.into());
        }
        let cause = || format!("the separate pieces of the streets need {needed} concentrators, but NMED is {limit}");
        if needed > limit { Err(Error::Infeasible(cause())) } else { Ok(()) }
    }

    /// Refuses a demand or a required site that is cut off from every centre, unless it may be left out.
    pub(crate) fn admit_connected(&self, reached: &[bool]) -> Result<()> {
        let demanding = self.required_customers().map(|node| (node, "has demand"));
        let required = self.required_sites().map(|node| (node, "is a required site"));
        let Some((node, need)) = demanding.chain(required).find(|(node, _)| !reached[node.index()]) else {
            return Ok(());
        };
        Err(Error::Unreachable {
            node: self.label(node).into(),
            need,
            centre: self.centres().map(|centre| self.label(centre)).collect::<Vec<_>>().join(" or "),
        })
    }
}

/// Refuses more required sites than may be open.
pub(crate) fn admit_required_sites(required: usize, limit: usize) -> Result<()> {
    if required <= limit {
        return Ok(());
    }
    let sites = if required == 1 { "site is" } else { "sites are" };
    Err(Error::Infeasible(format!("{required} {sites} required, but NMED is {limit}")))
}
