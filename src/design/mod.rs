//! The integrated optimiser.
