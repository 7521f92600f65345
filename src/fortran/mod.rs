//! FORTRAN 77 input and output: FORMAT, records and character sets. This module knows nothing of networks.
