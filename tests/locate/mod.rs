//! The location solver, and the files that it reads.

mod capacities;
mod gis;
mod inputs;
mod optimality;
mod signs;
