//! The numbers that steer the planned search's speed and memory. None of them can make a bound wrong.

/// Those that the tests change, so that small towns take the paths of large ones.
#[derive(Clone, Copy)]
pub(in crate::design) struct Tuning {
    /// A town is branched on if its Lagrangean relaxation has no more prices than this.
    pub max_prices: usize,
    /// The searches without the planning rules stop after this many rounds.
    pub max_plain_rounds: u64,
    /// The first stage of annealing looks at each node about so often.
    pub annealing_work: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { max_prices: 3_000_000, max_plain_rounds: 60, annealing_work: 100.0 }
    }
}
