//! A tree of Verilog or SystemVerilog that a program builds for itself, as with XLS's VAST. The compiler's own
//! Verilog does not come from here.
//!
//! # Invariants
//!
//! - The text is XLS's for the same tree, byte for byte, since callers compare it. That includes its oddities.
//! - A [`File`] owns all of its nodes, and an id means nothing in another. A node refers only to earlier ones.
//! - What could not be printed is refused when it is made, with a message for the user.
//! - Names, comments and inline text are printed as they are given: the caller is the author of this Verilog.

#![warn(missing_docs)]

mod expression;
mod module;
mod print;
mod statement;
mod types;

use cranelift_entity::PrimaryMap;

pub use expression::{Binary, Expr, ExprId, NameKind, Unary};
pub use module::{Direction, Module, ModuleId, Port};
pub use statement::{Always, BlockId, Choice, ChoiceId, Instantiation, Statement};
pub use types::{DataKind, DataType, Def, TypeId};

/// The error is a message for the user.
pub type Result<T = ()> = std::result::Result<T, String>;

/// The language. It decides only how unpacked dimensions are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `name[0:3]`
    Verilog,
    /// `name[4]`
    SystemVerilog,
}

/// What stands outside any module.
#[derive(Clone, Debug)]
enum Item {
    Module(ModuleId),
    Include(String),
    Comment(String),
    BlankLine,
}

/// One file of Verilog. Its `Display` is the text.
pub struct File {
    language: Language,
    items: Vec<Item>,
    modules: PrimaryMap<ModuleId, Module>,
    blocks: PrimaryMap<BlockId, Vec<Statement>>,
    choices: PrimaryMap<ChoiceId, Choice>,
    exprs: PrimaryMap<ExprId, Expr>,
    types: PrimaryMap<TypeId, DataType>,
}

impl File {
    /// A file with nothing in it.
    pub fn new(language: Language) -> File {
        let (items, modules, blocks, choices, exprs, types) = Default::default();
        File { language, items, modules, blocks, choices, exprs, types }
    }

    /// Appends `` `include "path" ``.
    pub fn add_include(&mut self, path: &str) {
        self.items.push(Item::Include(path.to_owned()));
    }

    /// Appends a comment, which may have several lines.
    pub fn add_comment(&mut self, text: &str) {
        self.items.push(Item::Comment(text.to_owned()));
    }

    /// Appends an empty line.
    pub fn add_blank_line(&mut self) {
        self.items.push(Item::BlankLine);
    }
}
