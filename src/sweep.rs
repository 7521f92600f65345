//! One problem solved under many parameter sets.
