//! Lower bounds from the multi-commodity flow relaxation, which has one commodity for each terminal.
//!
//! Its dual gives each commodity a potential at each node, zero at the root. Where the potential rises along an arc by
//! more than the commodity's variable cost, the commodity pays the rest towards the arc's fixed cost. The bound is the
//! sum of the potentials at the terminals, less what is paid beyond any arc's fixed cost. Any potentials give a bound,
//! so they can be sparse, and can be found in floating point and then checked in integers.

mod dual;
mod fixing;
mod layout;
mod relaxation;

pub(super) use dual::Dual;
pub(super) use relaxation::Relaxation;

/// One commodity's part of an [`Estimate`].
#[derive(Clone, Debug, Default)]
pub(super) struct Commodity {
    /// The positive potentials, by node.
    pub potentials: Vec<(u32, f64)>,
    /// The positive shares of its demand, by arc.
    pub flows: Vec<(u32, f32)>,
}

/// An approximate solution of the relaxation and its dual. Nothing is proved by it.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// One for each terminal.
    pub commodities: Vec<Commodity>,
    /// How far each arc is built, from 0 to 1.
    pub built: Vec<f32>,
    /// The multiplier of the limit on sites.
    pub toll: f64,
}
