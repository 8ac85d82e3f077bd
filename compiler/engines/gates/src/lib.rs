//! Logic at the level of gates: and-inverter graphs, and the SAT queries on them that need no SMT solver.
//!
//! IR becomes a [`Circuit`] of a few word operations, and that becomes an [`Aig`]. A [`Problem`] is a question
//! about such gates that remembers their words, so that algebra and case splits can work on it.
//!
//! This crate checks the optimiser, so it shares no logic with that, nor with the interpreters. The code
//! generator uses it only to prove that conditions exclude each other. Every budget counts work rather than
//! time, so an answer is the same on every machine.
//!
//! Simulation and the shapes of gates only ever propose. Two gates merge once SAT or algebra has proved them equal, and
//! each step of algebra adds a multiple of an identity, so a wrong guess costs time and nothing else.

mod aig;
mod aiger;
mod algebra;
mod arithmetic;
mod blast;
mod circuit;
mod cubes;
mod encoding;
mod exclusion;
mod operations;
mod problem;
mod ranges;
#[cfg(test)]
mod samples;
mod sat;
mod simulation;
mod smtlib;
mod sweep;
mod tuning;

pub use aig::{Aig, Lit, Word};
pub use aiger::{Port, write_aiger};
pub use blast::{Adders, Blasted, blast};
pub use circuit::{Check, Circuit, TooLarge, Tree};
pub use encoding::Encoding;
pub use exclusion::at_most_one_holds;
pub use operations::Operation;
pub use problem::{Abstraction, Problem, Splits};
pub use sat::{Satisfiable, Solver, satisfy};
pub use simulation::{find_by_simulation, try_every_input};
pub use smtlib::{Script, function_as_lambda, smt_symbol};
pub use sweep::{Effort, Swept, sweep};
