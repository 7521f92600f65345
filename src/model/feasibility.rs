//! When a problem has a design at all. Every solver asks here, so that they refuse the same problems in the same words.

use super::{Node, Problem, SiteRule};
use crate::{Error, Result};

impl Problem {
    /// Refuses a problem that has no design. `reached` says which nodes are connected to the centre.
    pub(crate) fn admit(&self, reached: &[bool]) -> Result<()> {
        self.admit_connected(reached)?;
        // No flow is more than this, so solvers add flows unchecked.
        self.total_demand()?;
        let limit = self.parameters.max_concentrators;
        admit_required_sites(self.required_sites().count(), limit)?;
        let is_open = |node: Node| reached[node.index()] && self.site_rule(node) != SiteRule::Forbidden;
        if limit > 0 && self.has_demand() && !self.nodes().any(is_open) {
            return Err(Error::Infeasible("every site that CENT can reach is forbidden".to_owned()));
        }
        Ok(())
    }

    /// Refuses a demand or a required site that is cut off from the centre.
    pub(crate) fn admit_connected(&self, reached: &[bool]) -> Result<()> {
        let demanding = self.demanding_nodes().map(|node| (node, "has demand"));
        let required = self.required_sites().map(|node| (node, "is a required site"));
        let Some((node, need)) = demanding.chain(required).find(|(node, _)| !reached[node.index()]) else {
            return Ok(());
        };
        Err(Error::Unreachable {
            node: self.label(node).into(),
            need,
            centre: self.label(self.parameters.centre).into(),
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
