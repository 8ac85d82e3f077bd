//! Proofs about functions, and their SMT-LIB form. The only user of Z3.
//!
//! A counterexample is always replayed on the IR interpreter before it is returned.

mod claims;
mod script;
mod search;
mod smtlib;
mod solver;

pub use claims::{
    Counterexample, Domain, Subject, Verdict, Violation, prove_assertions, prove_equivalence,
    prove_property,
};
pub use script::{Obligation, standalone_script};
pub use solver::solver_version;
