//! Runs a netlist of standard cells.
//!
//! [`read_liberty`] condenses a cell library to what its cells compute. [`Netlist::parse`] reads
//! structural Verilog, [`elaborate`] flattens the two into a [`FlatNetlist`] of one-bit gates, and a
//! [`Simulation`] runs that with no delays, on 0, 1 and unknown.
//!
//! A gate gives a known level only if no value of its unknown inputs could change that. The crate shares
//! no logic with the compiler, so it can check what synthesis has made of the compiler's Verilog.

#![warn(missing_docs)]

mod elaborate;
mod error;
mod flat;
mod formula;
mod level;
mod liberty;
mod simulation;
mod storage;
mod verilog;

pub use elaborate::elaborate;
pub use error::Error;
pub use flat::{FlatNetlist, Port, Probe};
pub use level::Level;
pub use liberty::read_liberty;
pub use simulation::Simulation;
pub use verilog::Netlist;
