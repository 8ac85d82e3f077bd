//! Type annotations.

use dslx_diag::Span;

use super::{Expr, Ident, NodeId, ParametricArg, Path};

/// A type as it is written.
#[derive(Clone, Debug)]
pub struct Type {
    pub id: NodeId,
    pub span: Span,
    pub kind: TypeKind,
}

/// The forms of type.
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
    /// A member of a type that is more than a path: `Self::T`, `S<3>::T<4>`. As the head of a
    /// struct literal or pattern it may also be a variant: `Shape<8>::Point`.
    Member {
        ty: Box<Type>,
        name: Ident,
        args: Vec<ParametricArg>,
    },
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

/// Which end of a channel a type names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    In,
    Out,
}
