//! What every file and picture of a design is made from.

use super::rows::Concentrator;
use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{PricedLink, Problem, Service};

/// A checked design with its links priced, its concentrators sized and its customers assigned, once for all outputs.
pub(crate) struct Handover<'a> {
    pub(super) problem: &'a Problem,
    pub(super) checked: CheckedDesign<'a>,
    pub(crate) concentrators: Vec<Concentrator<'a>>,
    pub(crate) links: Vec<PricedLink>,
    pub(crate) services: Vec<Service<'a>>,
}

impl<'a> Handover<'a> {
    pub(crate) fn new(checked: &CheckedDesign<'a>) -> Result<Self> {
        let (problem, links) = (checked.problem, checked.design.priced_links(checked.problem)?);
        let (concentrators, services) = (checked.sized_concentrators(), checked.design.services(problem, &links)?);
        Ok(Self { problem, checked: checked.clone(), concentrators, links, services })
    }

    pub(super) fn has_drops(&self) -> bool {
        self.problem.mapped_customers().is_some() || !self.problem.drops.is_empty()
    }
}
