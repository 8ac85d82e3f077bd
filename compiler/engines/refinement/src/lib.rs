//! Compares procs, and the hardware of procs, by the values on their channels: under any stalls, and for ever.
//!
//! Both designs become networks of *processes*, which have activations but no clock. `source` does that for IR, and
//! `hardware` for blocks, with a proof that they follow their processes. `matching` pairs the processes, and `lockstep`
//! proves each pair equal, and `order` that their sends and receives are not swapped.
//! If any of that fails, `replay` looks for a run in which the two differ.
//!
//! # Invariants
//!
//! - Whatever is guessed, from names, shapes, simulation or hints, is then proved. A wrong guess only costs a proof.
//! - Hardware that may hang while its neighbours are willing is never [`Verdict::Proved`].
//! - A [`Counterexample`] is a run that the interpreters have made of both designs.
//! - Nothing here shares logic with the optimiser, the code generator or the printer of Verilog.
//! - Budgets count work. The clock can end a comparison, but never turns one verdict into the other.

#![warn(missing_docs)]

mod hardware;
mod lockstep;
mod logic;
mod matching;
mod order;
mod process;
mod replay;
mod source;
mod subject;
mod tuning;
mod verdict;

use dslx_ir::{BlockId, ChannelPorts, Package, PortId, ProcId};
use dslx_prove::Limits;

pub use replay::{Counterexample, Fault};
pub use verdict::{Verdict, compare};

/// One side of a comparison.
#[derive(Clone, Debug)]
pub enum Design<'a> {
    /// A proc and all that it spawns. It may still have calls and loops.
    Procs(&'a Package, ProcId),
    /// A block, from the code generator or from Verilog.
    Hardware(Hardware<'a>),
}

/// A block, and how to drive it. A network can be proved only if it still has a block for each proc and FIFO.
#[derive(Clone, Debug)]
pub struct Hardware<'a> {
    /// Holds the block, and all that it instantiates.
    pub package: &'a Package,
    /// The outermost block.
    pub top: BlockId,
    /// What ends the names of a channel's data, valid and ready ports, in any block.
    pub suffixes: [String; 3],
    /// With none, they are the block's own, or else those that the names of its ports suggest.
    pub channels: Vec<ChannelPorts>,
    /// The port, and whether it is active when low. Without one it is the block's own, or else the input that acts so.
    pub reset: Option<(PortId, bool)>,
    /// Inputs that are always set, such as a clock enable.
    pub held_high: Vec<PortId>,
    /// Inputs that stand for undefined bits.
    pub undefined: Vec<PortId>,
}

impl<'a> Hardware<'a> {
    /// With the usual names of ports, and nothing else given.
    pub fn new(package: &'a Package, top: BlockId) -> Hardware<'a> {
        let suffixes = ["", "_vld", "_rdy"].map(str::to_owned);
        let (channels, reset, held_high, undefined) = Default::default();
        Hardware { package, top, suffixes, channels, reset, held_high, undefined }
    }
}

/// Whether a block is that of a proc, rather than of a function.
pub fn has_channels(hardware: &Hardware) -> bool {
    !hardware.terminals().is_empty()
}

/// What helps a comparison, and what ends it.
#[derive(Clone, Default)]
pub struct Options<'a> {
    /// The deadline, and who hears of the progress.
    pub limits: Limits<'a>,
    /// Forms that the procs took on their way from the source to the hardware, in that order. They are not trusted.
    pub hints: Vec<(&'a Package, ProcId)>,
    /// Bounds the search for a difference once a proof has failed: so many rounds of bounded search and random runs.
    pub effort: Option<u32>,
}
