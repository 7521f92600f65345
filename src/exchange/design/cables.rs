//! The cables that each link lays, where they come in sizes.

use serde::Serialize;

use crate::Result;
use crate::model::{Decimal, Level, PricedLink, Problem, Rule, Size};

/// So many cables of one size.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Cables {
    pub(crate) capacity: Decimal,
    pub(crate) count: u32,
    #[serde(skip)]
    pub(super) size: Size,
}

/// Those along one link.
#[derive(Clone, Default)]
pub(crate) struct Bundle {
    pub(crate) cables: Vec<Cables>,
    /// As a table has them: `2x12 1x48`.
    pub(crate) text: String,
}

/// One for each link; none at all if cables have no sizes.
pub(super) fn bundles(problem: &Problem, links: &[PricedLink]) -> Result<Vec<Bundle>> {
    let (upper, local) = (problem.catalogue(Level::Interconnect)?, problem.catalogue(Level::Local)?);
    let bundle = |priced: &PricedLink| {
        let catalogue = if priced.level == Level::Local { &local } else { &upper };
        let parts = catalogue.step(priced.link.flow).map(|step| catalogue.parts(step)).unwrap_or_default();
        let cables: Vec<Cables> =
            parts.into_iter().map(|(size, count)| Cables { capacity: size.capacity, count, size }).collect();
        let texts: Vec<String> = cables.iter().map(|laid| format!("{}x{}", laid.count, laid.capacity)).collect();
        Bundle { cables, text: texts.join(" ") }
    };
    Ok(if problem.has(Rule::Cables) { links.iter().map(bundle).collect() } else { Vec::new() })
}
