//! Type annotations.

use dslx_diag::Span;

use super::{Expr, NodeId, Path};

#[derive(Clone, Debug)]
pub struct Type {
    pub id: NodeId,
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `u1` to `u64`, `s1` to `s64`, and `bool`, which is `u1`.
    Sized {
        signed: bool,
        width: u32,
    },
    /// `uN[width]`, `sN[width]`, `bits[width]`.
    Bits {
        signed: bool,
        width: Box<Expr>,
    },
    /// `xN[signed][width]`.
    AnySign {
        signed: Box<Expr>,
        width: Box<Expr>,
    },
    Token,
    /// `Self`.
    SelfType,
    /// `type`, the "type" of a generic parametric: `T: type`.
    Generic,
    Path(Path),
    /// `()`, `(a, b)`, and both `(a,)` and `(a)`.
    Tuple(Vec<Type>),
    /// `element[size]`; `u8[2][3]` is three of `u8[2]`.
    Array {
        element: Box<Type>,
        size: Box<Expr>,
    },
    /// `chan<payload>[dims]... in`. As with arrays, the last dimension is the outermost.
    Channel {
        payload: Box<Type>,
        dims: Vec<Expr>,
        direction: Direction,
    },
    /// A syntax error, already reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    In,
    Out,
}
