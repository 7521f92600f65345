//! What every file and picture of a design is made from.

use rustc_hash::FxHashMap;

use super::cables::{Bundle, bundles};
use super::rows::Concentrator;
use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{Node, PricedLink, Problem, Rule, Service};
use crate::table::records::Value;

/// A checked design with its links priced, its concentrators sized and its customers assigned, once for all outputs.
pub(crate) struct Handover<'a> {
    pub(super) problem: &'a Problem,
    pub(super) checked: CheckedDesign<'a>,
    pub(crate) concentrators: Vec<Concentrator<'a>>,
    /// Theirs, such as C07, from west to east, so that moving one seldom changes the others'.
    pub(crate) labels: FxHashMap<Node, Value<'static>>,
    pub(crate) links: Vec<PricedLink>,
    /// One for each link, or none at all.
    pub(crate) bundles: Vec<Bundle>,
    pub(crate) services: Vec<Service<'a>>,
}

impl<'a> Handover<'a> {
    pub(crate) fn new(checked: &CheckedDesign<'a>) -> Result<Self> {
        let (problem, links) = (checked.problem, checked.design.priced_links(checked.problem)?);
        let (concentrators, services) = (checked.sized_concentrators(), checked.design.services(problem, &links)?);
        let bundles = bundles(problem, &links)?;
        let mut sites = checked.design.concentrators(problem);
        let easting = |node: &Node| problem.position(*node).map_or(0.0, |point| point.x);
        sites.sort_unstable_by(|a, b| easting(a).total_cmp(&easting(b)).then(a.cmp(b)));
        let digits = sites.len().to_string().len().max(2) as u8;
        let labels = sites.into_iter().zip((1..).map(|number| Value::Label(number, digits))).collect();
        Ok(Self { problem, checked: checked.clone(), concentrators, labels, links, bundles, services })
    }

    /// The key of a further column for the links' cables, if they have sizes.
    pub(super) fn cables_key(&self) -> Option<&'static str> {
        self.problem.has(Rule::Cables).then_some("cables")
    }

    /// That column's cell for a link, by its index. Any other row has an empty one.
    pub(super) fn cables_cell(&self, link: Option<usize>) -> Option<Value<'_>> {
        let text = link.and_then(|link| self.bundles.get(link)).map_or("", |bundle| &bundle.text);
        self.cables_key().map(|_| Value::Text(text).only_if(!text.is_empty()))
    }

    pub(super) fn has_drops(&self) -> bool {
        self.problem.mapped_customers().is_some() || !self.problem.drops.is_empty()
    }
}
