//! Logic at the level of gates: and-inverter graphs, and the SAT queries on them that need no SMT solver.
//!
//! IR becomes a [`Circuit`] of a few word operations, and that becomes an [`Aig`].
//!
//! This crate checks the optimiser, so it shares no logic with that, nor with the interpreters. The code
//! generator uses it only to prove that conditions exclude each other. Every budget counts work rather than
//! time, so an answer is the same on every machine.

mod aig;
mod aiger;
mod arithmetic;
mod blast;
mod circuit;
mod classes;
mod encoding;
mod exclusion;
mod identities;
mod sat;
mod smtlib;
mod sweep;

pub use aig::{Aig, Lit, Word};
pub use aiger::{Port, write_aiger};
pub use blast::{Adders, Blasted, blast};
pub use circuit::{Check, Circuit, TooLarge, Tree};
pub use classes::{find_by_simulation, try_every_input};
pub use encoding::Encoding;
pub use exclusion::at_most_one_holds;
pub use sat::{Satisfiable, Solver, satisfy};
pub use smtlib::{Script, function_as_lambda, smt_symbol};
pub use sweep::{Effort, Swept, sweep};
