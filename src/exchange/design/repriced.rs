//! A design at other prices than those that it was made with.

use std::sync::OnceLock;

use super::saved::{Before, DesignReadOptions, SavedDesign};
use super::sources;
use crate::Result;
use crate::check::check;
use crate::exchange::network::parsed::Network;

/// Judges a design by the parameters of `options`, then the network's, and then its own, whatever cost it states.
/// `read` must prefer the design's own to the network's.
pub(crate) fn reprice(
    read: impl Fn(&DesignReadOptions) -> Result<SavedDesign>,
    network: &Network,
    options: &DesignReadOptions,
) -> Result<SavedDesign> {
    let own = DesignReadOptions { legacy: options.legacy.clone(), ..DesignReadOptions::default() };
    // A design that is alone may not say what it was made with.
    let mut saved = match read(&own) {
        Ok(saved) if saved.fits() => saved,
        _ => read(options)?,
    };
    let (Ok(design), Some(costs)) = (&saved.design, saved.verdict.cost) else { return Ok(saved) };
    let (scale, mut problem) = (saved.problem.scale, saved.problem.clone());
    let total = saved.stated_cost.unwrap_or(scale.show_cost(costs.total));
    options.parameters.or(&sources::of_network(network)).apply_with_note(&mut problem)?;
    saved.verdict = check(&problem, design)?;
    saved.design = saved.verdict.clone().into_costs().map(|_| design.clone());
    saved.verdict.faults.extend(saved.misplaced.clone());
    saved.before = Some(Before { total, parts: (total == scale.show_cost(costs.total)).then_some((costs, scale)) });
    Ok(SavedDesign { problem, stated_cost: None, claim: None, fingerprint: OnceLock::new(), ..saved })
}
