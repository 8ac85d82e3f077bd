//! Block IR to Verilog or SystemVerilog text.
//!
//! `translate` turns a block into a `Module`: flat vectors, with one operator on each net. `usage`
//! finds the nets that matter and those that can be written in place, `naming` names the rest, and
//! `print` writes them.
//!
//! Invariants:
//! - A module does what its block does, in every cycle from a reset on.
//! - Every operand has exactly the width that its operator needs, so Verilog's rules for extending
//!   expressions never change a value. The one exception is a signed product, which has a wire of its own.
//! - No operation gives `x` for known operands.
//! - A module's registers are loaded in one clocked block, but for those that an asynchronous reset
//!   leaves alone, which the language puts in a second.
//! - A user's text is escaped or checked wherever it is not meant to be Verilog.

#![warn(missing_docs)]

mod identifier;
pub mod layout;
mod module;
mod naming;
mod options;
mod print;
mod signal;
mod template;
mod thresholds;
mod translate;
mod usage;

use dslx_diag::Message;
use dslx_ir::{BlockId, InstanceId, Package, Pos};

pub use identifier::{
    Namespace, escaped_name, is_identifier, is_keyword, is_port_name, legal_name,
};
pub use naming::{ModuleNames, NetName};
pub use options::{Annotation, Dialect, Formats, Options};
pub use print::string_literal;

/// The text of some modules, and what is known about it.
#[derive(Clone, Debug, Default)]
pub struct Verilog {
    /// A whole file.
    pub text: String,
    /// In the order of the text.
    pub line_map: Vec<LineMapping>,
    /// For `Options::earlier_names` of a later run.
    pub names: Vec<ModuleNames>,
    /// Of blocks and FIFOs, in the order of the text.
    pub instances: Vec<InstanceLabel>,
}

/// What the Verilog calls an instance, whose name in the IR may be illegal or taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstanceLabel {
    /// The block that holds it.
    pub block: BlockId,
    /// Among that block's instances.
    pub instance: InstanceId,
    /// Its part of a hierarchical name.
    pub label: String,
}

/// Lines of Verilog, counted from 0, that come from one place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineMapping {
    /// A key of `Package::files`, and a position there.
    pub source: Pos,
    /// Of the statement.
    pub first_line: u32,
    /// Included.
    pub last_line: u32,
}

/// Writes one module for each of `blocks`, in that order.
pub fn emit(package: &Package, blocks: &[BlockId], options: &Options) -> Result<Verilog, Message> {
    options.check()?;
    let size = |&block: &BlockId| package.blocks[block].graph.len();
    let mut file = Verilog { text: print::OPENING.to_owned(), ..Verilog::default() };
    let mut lines = 1;
    for (at, module) in dslx_parallel::map(blocks, size, |&block| module(package, block, options))
        .into_iter()
        .enumerate()
    {
        let (module, length) = module?;
        if at > 0 {
            file.text.push('\n');
            lines += 1;
        }
        file.append(module, lines);
        lines += length;
    }
    file.text.push_str(print::CLOSING);
    Ok(file)
}

/// One module by itself, and the number of its lines.
fn module(package: &Package, block: BlockId, options: &Options) -> Result<(Verilog, u32), Message> {
    let module = translate::block(package, &package.blocks[block], options)?;
    let usage = usage::Usage::of(&module, options.max_inline_depth);
    let earlier = options.earlier_names.iter().find(|names| names.module == module.name);
    let (names, record) = naming::name_nets(&module, &usage, earlier);
    let (text, line_map, lines) = print::module(package, options, &module, &usage, &names);
    let instances = module.items.iter().filter_map(|item| match item {
        module::Item::Instance(placed) => Some(InstanceLabel {
            block,
            instance: placed.id,
            label: names.nets[placed.label].clone(),
        }),
        _ => None,
    });
    Ok((Verilog { text, line_map, names: vec![record], instances: instances.collect() }, lines))
}

impl Verilog {
    /// Adds a part, which will start at this line.
    fn append(&mut self, part: Verilog, line: u32) {
        self.text.reserve(part.text.len() + print::CLOSING.len());
        self.text.push_str(&part.text);
        self.line_map.extend(part.line_map.into_iter().map(|mapping| LineMapping {
            first_line: mapping.first_line + line,
            last_line: mapping.last_line + line,
            ..mapping
        }));
        self.names.extend(part.names);
        self.instances.extend(part.instances);
    }
}
