//! The design problem as a mixed-integer program in MPS format.
