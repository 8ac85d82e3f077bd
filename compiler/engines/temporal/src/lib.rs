//! Proofs about all time: that a [`Machine`] of registers and logic never reaches a bad state.
//!
//! A machine is built in IR, from blocks, from procs or by hand. [`check_safety`] turns what the bad state depends on
//! into gates. Then random simulation, bounded search, induction and IC3 take turns, helped by invariants that are
//! guessed from simulation and kept only if they are inductive.
//!
//! [`prove_proc_assertions`] and [`reach_covers`] ask that of a network of procs as its source runs, and
//! [`prove_deadlock_free`] of its hardware.
//!
//! # Invariants
//!
//! - Before [`Safety::Proved`] is returned, a fresh solver checks the final invariant by induction.
//! - Before a [`Run`] is returned, it is replayed on the machine's IR, with the interpreter's meaning of each operation.
//! - A [`Scenario`] is also replayed on the interpreter of procs, and a [`Deadlock`] is proved to last.
//! - A search that gives up is [`Safety::Unknown`], and says how many steps it has covered.
//! - Hints are checked, never trusted.
//! - Budgets count work. The clock can end a search, but never turns one verdict into the other.

#![warn(missing_docs)]

mod budget;
mod deadlock;
mod design;
mod invariants;
mod machine;
mod procs;
mod search;
mod substitution;
mod system;
mod tuning;
mod waveform;

pub use budget::Limits;
pub use deadlock::{
    Deadlock, Hardware, Liveness, Need, Wait, prove_deadlock_free, prove_deadlock_free_quickly,
};
pub use design::Domains;
pub use machine::{BlockWires, Check, CheckKind, Machine, PowerOn, Run};
pub use procs::{
    AssertionReport, Cover, Procs, Reachability, Scenario, prove_proc_assertions, reach_covers,
};
pub use search::{Safety, check_safety, check_safety_by_any_run};
