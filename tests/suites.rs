//! Every suite, in one program: each further one would compile the shared helpers and link the library again.

#![cfg(feature = "cli")]

mod architecture;
mod check;
mod cli;
mod common;
mod compare;
mod design;
mod exchange;
mod extract;
mod formats;
mod fortran;
mod locate;
mod rdwr;
mod report;
mod request;
mod sweep;
mod thesis;
