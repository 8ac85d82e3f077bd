//! Runs a Verilog module under Icarus or Verilator, given its signature.
//!
//! A [`Bench`] is the module in a simulator's process, stepped one clock cycle at a time over a pipe.
//! [`FunctionBench`] and [`ProcBench`] speak the two protocols on top of it.

mod bench;
mod evaluator;
mod function;
mod process;
mod procs;
mod self_checking;
mod test_bench;

use std::fmt;
use std::path::PathBuf;

pub use bench::{Bench, Port, PortIndex};
use dslx_protos::ModuleSignatureProto;
pub use evaluator::{Hardware, VerilogBackend};
pub use function::FunctionBench;
pub use process::Simulator;
pub use procs::{ChannelIndex, Holdoff, ProcBench};
pub use self_checking::{Expectation, self_checking_bench};

#[derive(Clone, Copy, Debug)]
pub struct ModuleUnderTest<'a> {
    pub verilog: &'a str,
    pub is_system_verilog: bool,
    pub signature: &'a ModuleSignatureProto,
    /// Other sources, for the modules and packages that the design uses.
    pub libraries: &'a [PathBuf],
    /// Macros to define, besides `SIMULATION` and `ASSERT_ON`.
    pub defines: &'a [String],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The design could not be simulated as asked.
    Setup(String),
    Assertion {
        label: String,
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
