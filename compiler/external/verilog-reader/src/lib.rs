//! Reads Verilog as blocks of IR, so that a proof can be about the text that goes to synthesis.
//!
//! Yosys parses, elaborates and flattens the text, and optimises nothing. Each cell of its netlist of words then
//! becomes a few operations.
//!
//! # Invariants
//!
//! - It shares no code with the printer of Verilog, which it is there to check.
//! - A bit that Verilog leaves undefined is an input that may have any value, never a constant.
//! - What a block cannot express is an error: latches, several clocks, falling edges, loops, black boxes and wires
//!   with several drivers.
//! - The text is read as synthesis reads it: with `SYNTHESIS` defined, and without its assertions.
//! - No path of the user's is part of a script, and no name unless it is a plain identifier.

#![warn(missing_docs)]

mod convert;
mod elaborate;
mod netlist;
mod rtlil;
mod source;

use dslx_bits::Value;
use dslx_ir::{Block, BlockId, Package, PortId, RegisterId};

pub use source::module_names;

/// The FIFO that the code generators leave to their users. If no source defines it, each instance becomes a FIFO of
/// the IR, with the instance's parameters.
pub const FIFO_MODULE: &str = "xls_fifo_wrapper";

/// One file of Verilog or SystemVerilog.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    /// What messages call it.
    pub name: &'a str,
    /// All of its text.
    pub text: &'a str,
}

/// What to read, and with which program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// By default, the one module of the first source that no other instantiates.
    pub top: Option<&'a str>,
    /// The path of Yosys, or nothing for the one on the `PATH`.
    pub yosys: &'a str,
    /// Gives a block for each module, rather than one for all.
    pub keeps_hierarchy: bool,
    /// The level of the reset of a missing [`FIFO_MODULE`].
    pub is_fifo_reset_active_low: bool,
}

/// A module, with all that it instantiates.
///
/// Its ports keep their names and order, and are all bit vectors. A register is named by its path, as in
/// `instance.name`, and has no reset value or load enable: those are multiplexers in front of it. A memory that is
/// written is one register of an array type, and one that is not is a literal.
#[derive(Clone, Debug)]
pub struct Module {
    /// Its top is the block.
    pub package: Package,
    /// Unless the hierarchy is kept, its only instances are FIFOs.
    pub block: BlockId,
    /// Inputs that the Verilog does not have. They follow its own ports, as they do in each inner block.
    pub undefined: Vec<Undefined>,
    /// What `initial` gives those of the block's own registers that it defines in full. The others start with any value.
    pub initial_values: Vec<(RegisterId, Value)>,
}

/// An input that stands for undefined bits, and so may have any value in each cycle.
#[derive(Clone, Debug)]
pub struct Undefined {
    /// An input of the block.
    pub port: PortId,
    /// Such as `a division by zero at alu.v:12`.
    pub cause: String,
}

impl Module {
    /// The block.
    pub fn definition(&self) -> &Block {
        &self.package.blocks[self.block]
    }

    /// The ports of [`Module::undefined`].
    pub fn undefined_ports(&self) -> Vec<PortId> {
        self.undefined.iter().map(|each| each.port).collect()
    }
}

/// Reads the design in the first source. The others hold the packages, macros and modules that it uses.
///
/// The error is a message for the user.
pub fn read(sources: &[Source], options: &Options) -> Result<Module, String> {
    let design = sources.first().ok_or("there is no Verilog to read")?;
    let top = source::choose_top(sources, options.top)?;
    let files = elaborate::Files::new(sources);
    let convert =
        |netlists| convert::convert(top, netlists, &files, options.is_fifo_reset_active_low);
    let module = elaborate::elaborate(&files, top, options).and_then(|elaborated| {
        // Only the flat design shows every fault, such as a loop through several modules.
        let flat = convert(elaborated.flat)?;
        elaborated.hierarchy.map_or(Ok(flat), convert)
    });
    module.map_err(|problem| format!("cannot read `{}`: {problem}", design.name))
}
