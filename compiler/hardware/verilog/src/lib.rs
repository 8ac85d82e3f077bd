//! Block IR to Verilog or SystemVerilog text.
//!
//! `translate` turns a block into a `Module`: flat vectors, with one operator on each net. `usage`
//! finds the nets that matter and those that can be written in place, `naming` names the rest, and
//! `print` writes them. Every operand has exactly the width that its operator needs, so Verilog's
//! rules for extending expressions never change a value.

mod identifier;
pub mod layout;
mod module;
mod naming;
mod options;
mod print;
mod signal;
mod template;
mod translate;
mod usage;

use dslx_ir::{BlockId, Package, Pos};

pub use identifier::is_keyword;
pub use identifier::{Namespace, is_identifier, legal_name};
pub use naming::{ModuleNames, NetName};
pub use options::{Annotation, Dialect, Formats, Options};
pub use print::string_literal;

#[derive(Clone, Debug, Default)]
pub struct Verilog {
    pub text: String,
    pub line_map: Vec<LineMapping>,
    /// For `Options::earlier_names` of a later run.
    pub names: Vec<ModuleNames>,
}

/// Lines of Verilog, counted from 0, that come from one place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineMapping {
    pub source: Pos,
    pub first_line: u32,
    pub last_line: u32,
}

/// Writes one module for each of `blocks`, in that order. The error is a message for the user.
pub fn emit(package: &Package, blocks: &[BlockId], options: &Options) -> Result<Verilog, String> {
    options.check()?;
    let mut file = print::File::new(package, options);
    let mut all_names = Vec::new();
    for &block in blocks {
        let module = translate::block(package, &package.blocks[block], options)?;
        let usage = usage::Usage::of(&module, options.max_inline_depth);
        let earlier = options.earlier_names.iter().find(|names| names.module == module.name);
        let (names, record) = naming::name_nets(&module, &usage, earlier);
        file.module(&module, &usage, &names);
        all_names.push(record);
    }
    let (text, line_map) = file.finish();
    Ok(Verilog { text, line_map, names: all_names })
}
