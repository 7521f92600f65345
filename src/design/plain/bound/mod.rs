//! Lower bounds from the multi-commodity flow relaxation, which has one commodity for each terminal.
//!
//! Its dual gives each commodity a potential at each node, zero at the root. Where the potential rises along an arc by
//! more than the commodity's variable cost, the commodity pays the rest towards the arc's fixed cost. The bound is the
//! sum of the potentials at the terminals, less what is paid beyond any arc's fixed cost. Any potentials give a bound,
//! so they can be sparse, and can be found in floating point and then checked in integers.
//!
//! With fixed costs `f`, variable costs `v`, demands `d`, potentials `π` and the multiplier `μ` of at most `p` sites:
//!
//! ```text
//! payment  w(k,a) = max(0, π(k, head) − π(k, tail) − d(k)·v(a))
//! slack    s(a)   = f(a) + μ·[a is a site arc] − Σ_k w(k,a)
//! bound    L      = offset + Σ_k π(k, terminal k) − μ·p + Σ_a min(0, s(a))
//! ```
//!
//! `docs/model.md` derives this.

mod capacity;
mod cones;
mod district;
mod dual;
mod fixing;
mod heights;
mod iterate;
mod lanes;
mod raise;
mod regions;
mod relaxation;
mod rounding;
mod sample;
mod ties;

pub(super) use dual::{Dual, whole_bound};
pub(super) use relaxation::Relaxation;

use super::network::Arc;

/// One commodity's part of an [`Estimate`].
#[derive(Clone, Debug, Default)]
pub(super) struct Commodity {
    /// The positive potentials, by node.
    pub potentials: Vec<(u32, f32)>,
    /// The positive shares of its demand, by arc.
    pub flows: Vec<(u32, f32)>,
}

/// The multiplier's step, and how far it moved in the latest run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct MultiplierStep {
    length: f32,
    drift: f32,
}

/// An approximate solution of the relaxation and its dual. Nothing is proved by it.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// One for each terminal.
    pub commodities: Vec<Commodity>,
    /// How far each arc is built, from 0 to 1.
    pub built: Vec<f32>,
    /// The Lagrange multiplier of the limit on sites, which is added to the fixed cost of every site arc.
    pub multiplier: f64,
    pub multiplier_step: MultiplierStep,
    /// How far a flow moves for each unit of cost that it gains. The potentials' steps are its inverse.
    pub primal_step: f64,
    /// One for each row of any side rules.
    pub row_multipliers: Vec<f32>,
}

impl Estimate {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.commodities.iter().map(|it| size_of_val(&*it.potentials) + size_of_val(&*it.flows)).sum()
    }

    /// An arc's fixed cost and multiplier.
    pub fn lagrangean_cost(&self, arc: &Arc) -> f64 {
        arc.fixed as f64 + if arc.site { self.multiplier } else { 0.0 }
    }

    /// The part of an arc's fixed cost and multiplier that is not yet built.
    pub fn unbuilt_cost(&self, index: u32, arc: &Arc) -> i64 {
        (self.lagrangean_cost(arc) * f64::from(1.0 - self.built[index as usize].min(1.0))) as i64
    }
}
