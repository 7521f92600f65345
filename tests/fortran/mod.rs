//! The FORMAT interpreter, beside gfortran.

mod differential;
mod limits;
mod random_cases;
