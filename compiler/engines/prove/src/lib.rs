//! Proofs about functions, and their SMT-LIB form. The only user of Z3.
//!
//! # Invariants
//!
//! - A counterexample is always replayed on the IR interpreter before it is returned.
//! - A search that gives up is [`Verdict::Unknown`], never a proof.
//! - Budgets count steps. A timeout can end a search, but never changes its answer, and nor does the number of
//!   threads.
//! - A hint is proved before it is relied on.
//! - Functions are flattened by `dslx_gates`, which shares no code with the optimiser, so a proof can check that.

#![warn(missing_docs)]

mod activations;
mod claims;
mod limits;
mod query;
mod race;
mod sat;
mod script;
mod search;
mod solver;
mod tuning;

pub use activations::{Activations, unroll_activations};
pub use claims::{
    Counterexample, Domain, Subject, Verdict, Violation, prove_assertions, prove_chain,
    prove_equivalence, prove_property,
};
pub use limits::Limits;
pub use sat::Sat;
pub use script::{Obligation, standalone_script};
pub use search::{Found, search, search_chain, search_gates};
pub use solver::solver_version;
