//! What every part of one search shares.

use super::tuning::Tuning;
use crate::limits::Watch;

pub(in crate::design) struct Context {
    pub watch: Watch,
    /// The search stops after this many rounds.
    pub max_rounds: u64,
    pub tuning: Tuning,
}

impl Context {
    /// Whether time is up or the user has interrupted.
    pub fn expired(&self) -> bool {
        self.watch.expired()
    }
}
