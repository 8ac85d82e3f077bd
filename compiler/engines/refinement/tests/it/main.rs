//! Compares procs with the hardware that the compiler makes of them, and with hardware that has been spoilt.

mod build;
mod proofs;
mod refutations;
