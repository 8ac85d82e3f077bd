//! Runs HIR as bytecode: constants, functions and networks of procs.
//!
//! Invariants:
//! - A run is deterministic, and DSLX calls do not use the machine's stack.
//! - An array that nothing will read again is updated in place.
//! - Nothing here does I/O: traces and transfers go to an [`Observer`].

#![warn(missing_docs)]

mod bytecode;
mod compile;
mod difference;
mod evaluator;
mod execute;
mod failure;
mod narrow;
mod observer;
mod operations;
mod procs;
mod thread;
mod tuning;

pub use difference::describe_differences;
pub use evaluator::{Constant, Evaluator, Options};
pub use failure::{Failure, assertion_failure};
pub use observer::Observer;
pub use procs::{
    Channel, ChannelId, Hierarchy, Instance, InstanceId, Network, ProcObserver, Transfer, Wait,
    WaitCause, deadlock, elaborate,
};
