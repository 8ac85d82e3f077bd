//! The IR interpreter: functions, networks of procs, and blocks cycle by cycle.
//!
//! # Invariants
//!
//! - Every entry point expects a package that `dslx_ir::verify` accepts.
//! - It is the reference for the optimiser, the JIT and the code generator, and shares no logic with them. What each
//!   operation means comes from `dslx_bits`.
//! - A run gives the same values and events whether or not it moves to native code on the way.
//! - Unless the tiering is eager, nothing waits for a compiler. Its thread may outlive the run, so a program that has one
//!   must end without running the destructors of C++.
//! - Nothing here prints or touches a file.

#![warn(missing_docs)]

mod activation;
mod background;
mod batch;
mod block;
mod channel_text;
mod events;
mod flatten;
mod frame;
mod function;
mod handshake;
mod native_function;
mod procs;
mod queue_model;
mod sweep;
mod tiering;
mod tuning;
mod vectors;

pub use batch::{BATCH_SIZE, BatchForm, Column, CompiledBatch, RandomStream, Samples, stored_size};
pub use block::BlockSimulator;
pub use channel_text::format_channel_values;
pub use events::{Events, Failure, TraceMessage};
pub use flatten::{FlatBlock, FlatScope};
pub use function::{FunctionEvaluator, check_arguments};
pub use handshake::{Exchange, Handshake, Pins};
pub use native_function::{NativeCode, NativeFunction, Workload};
pub use procs::{Blocked, ProcRuntime, Transfer};
pub use sweep::Sweep;
pub use tiering::{
    CompiledActivation, CompiledFunction, CompiledProc, CompiledQueue, Compiler, Ports, Step,
    Tiering, break_even_steps, estimate_steps,
};
pub use vectors::with_widest_vectors;
