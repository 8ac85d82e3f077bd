//! Runs a Verilog module under Icarus or Verilator, given its signature.
//!
//! A [`Simulation`] is any Verilog, compiled. A [`Bench`] is one module in such a simulation, stepped a clock cycle at a
//! time. [`FunctionBench`] and [`ProcBench`] speak the two protocols on top of it, and [`VerilogBackend`] runs DSLX
//! tests on those.
//!
//! # Invariants
//!
//! - A simulator works in a temporary folder, and ends when its owner is dropped.
//! - Ports are known from the signature alone, so the Verilog may come from anywhere.
//! - An output with unknown bits, a failed assertion and a simulator that stops are errors, never values.

#![warn(missing_docs)]

mod bench;
mod evaluator;
mod fifos;
mod function;
mod launch;
mod process;
mod procs;
mod self_checking;
mod test_bench;

use std::fmt;
use std::path::PathBuf;

pub use bench::{Bench, Port, PortIndex};
use dslx_protos::ModuleSignatureProto;
pub use evaluator::{Hardware, VerilogBackend};
pub use fifos::Fifo;
pub use function::FunctionBench;
pub use launch::{Simulation, Simulator, Sources};
pub use procs::{ChannelIndex, Holdoff, ProcBench};
pub use self_checking::{Expectation, self_checking_bench};

/// A module to simulate, and what it needs.
#[derive(Clone, Copy, Debug)]
pub struct ModuleUnderTest<'a> {
    /// The module, with any others that were generated for it.
    pub verilog: &'a str,
    /// Otherwise it is read as Verilog-2005.
    pub is_system_verilog: bool,
    /// Names the module, and describes its ports and their timing.
    pub signature: &'a ModuleSignatureProto,
    /// Other sources, for the modules and packages that the design uses.
    pub libraries: &'a [PathBuf],
    /// Macros to define, besides `SIMULATION` and `ASSERT_ON`.
    pub defines: &'a [String],
    /// Those inside the module that are to be watched.
    pub fifos: &'a [Fifo],
}

/// Why a simulation did not give a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The design could not be simulated as asked.
    Setup(String),
    /// An assertion in the design failed, which ends the simulation.
    Assertion {
        /// As in the Verilog, where it may differ from the source.
        label: String,
        /// The first line of what it printed.
        message: String,
    },
    /// The hardware did something that its signature does not allow, or stopped.
    Fault(String),
}

impl<'a> ModuleUnderTest<'a> {
    /// A design that needs no other source. Either dialect will do.
    pub fn new(verilog: &'a str, signature: &'a ModuleSignatureProto) -> ModuleUnderTest<'a> {
        ModuleUnderTest {
            verilog,
            is_system_verilog: true,
            signature,
            libraries: &[],
            defines: &[],
            fifos: &[],
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Setup(message) | Error::Fault(message) => out.write_str(message),
            Error::Assertion { label, message } => {
                write!(out, "assertion `{label}` failed: {message}")
            }
        }
    }
}

impl std::error::Error for Error {}
