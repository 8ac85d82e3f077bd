//! The syntax tree: plain data, in which every node carries its span.
//!
//! Nothing is resolved here. Parentheses are nodes, and [`crate::tokenize`] gives the
//! punctuation and comments between spans, so the source can be rebuilt byte for byte.

#![allow(missing_docs, reason = "most fields are named for the syntax that they hold")]

mod expr;
mod item;
mod ty;

use dslx_diag::Span;
use smallvec::SmallVec;
pub use smol_str::SmolStr;

pub use expr::*;
pub use item::*;
pub use ty::*;

/// Names an expression, pattern or type within its module.
///
/// Ids are sparse, and do not depend on which function bodies have been parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// A name, and where it is written.
#[derive(Clone, Debug)]
pub struct Ident {
    pub text: SmolStr,
    pub span: Span,
}

impl Ident {
    /// The name alone.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl std::fmt::Display for Ident {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// `name`, `module::name`, `module::Enum::MEMBER`, or any of them followed by `<ARGS>`.
#[derive(Clone, Debug)]
pub struct Path {
    /// Never empty.
    pub segments: SmallVec<[Ident; 1]>,
    pub args: Vec<ParametricArg>,
    pub span: Span,
}

impl Path {
    /// The name, if the path is nothing more than one.
    pub fn as_ident(&self) -> Option<&Ident> {
        match self.segments.as_slice() {
            [name] if self.args.is_empty() => Some(name),
            _ => None,
        }
    }
}

/// One argument between `<` and `>`.
#[derive(Clone, Debug)]
pub enum ParametricArg {
    /// A literal, a braced expression (an [`ExprKind::Block`]), `u8::MAX`, or a path without
    /// arguments. Such a path may well name a type: only name resolution can tell.
    Expr(Expr),
    /// Something that can only be a type.
    Type(Type),
}

impl ParametricArg {
    /// Where it is written.
    pub fn span(&self) -> Span {
        match self {
            Self::Expr(expr) => expr.span,
            Self::Type(ty) => ty.span,
        }
    }
}

/// The base in which a number is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Binary,
    Decimal,
    Hexadecimal,
}

/// An integer literal of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    pub negative: bool,
    /// The magnitude, least significant word first, with no high zero word. Zero is empty.
    pub words: SmallVec<[u64; 2]>,
    pub radix: Radix,
}

impl Integer {
    /// The number of bits in the magnitude; 0 for zero.
    pub fn magnitude_width(&self) -> u64 {
        let unused = self.words.last().map_or(0, |word| word.leading_zeros());
        self.words.len() as u64 * 64 - u64::from(unused)
    }

    /// The value, if it is neither negative nor too large.
    pub fn to_u64(&self) -> Option<u64> {
        match *self.words.as_slice() {
            [] => Some(0),
            [word] if !self.negative => Some(word),
            _ => None,
        }
    }
}

/// `#[name]`, `#[name(ARGS)]`, or the same with `#!` for a whole module.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Ident,
    pub args: Vec<AttributeArg>,
    pub span: Span,
}

/// `value` or `key = value`.
#[derive(Clone, Debug)]
pub struct AttributeArg {
    pub key: Option<Ident>,
    pub value: AttributeValue,
    pub span: Span,
}

/// What follows the `=` in an attribute's argument, or stands there alone.
#[derive(Clone, Debug)]
pub enum AttributeValue {
    /// A name or keyword, `true` and `false` included.
    Word(Ident),
    Integer(Integer),
    /// With escapes decoded.
    String(String),
    /// The text between backquotes.
    Code(String),
}
