//! The IR interpreter: functions, networks of procs, and blocks cycle by cycle.
//!
//! Every entry point expects a package that `dslx_ir::verify` accepts.

mod activation;
mod batch;
mod block;
mod events;
mod flatten;
mod frame;
mod function;
mod procs;
mod queue_model;
mod sweep;
mod tiering;

pub use batch::{BATCH_SIZE, Column, CompiledBatch, RandomStream, Samples, stored_size};
pub use block::BlockSimulator;
pub use events::{Events, Failure, TraceMessage};
pub use flatten::FlatBlock;
pub use function::{FunctionEvaluator, check_arguments};
pub use procs::{Blocked, ProcRuntime, Transfer};
pub use sweep::Sweep;
pub use tiering::{
    CompiledActivation, CompiledFunction, CompiledProc, Compiler, Ports, Step, Tiering,
    break_even_steps, estimate_steps,
};
