//! Expressions and patterns.
//!
//! Operands are evaluated once each, in the order of their fields. Only `If`, `Match`, `For` and `Map`
//! evaluate a part conditionally or repeatedly; an effect inside such a part happens only when, and as
//! often as, that part is reached.

use dslx_bits::{Bits, FormatPreference, Value};
use dslx_diag::Span;

use crate::{ChannelDeclaration, ExprId, FunctionId, LocalId, ProcId, Receive, Send, TypeId};

/// An expression with its type.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

/// What an expression computes.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A constant of any type: a number, string, named constant, parametric, enum variant or range.
    Literal(Value),
    Local(LocalId),
    /// Runs the statements in order, then gives `result`.
    Block {
        statements: Vec<Statement>,
        result: ExprId,
    },
    /// A tuple, or a struct with its fields in declaration order.
    Tuple(Vec<ExprId>),
    /// An array. There may be fewer expressions than the type has elements (`[a, b, ...]`): the last
    /// value then fills the rest. There are none only if the size is zero.
    Array(Vec<ExprId>),
    /// The variant at `index` of a sum type. `fields` is a tuple.
    Variant {
        index: u32,
        fields: ExprId,
    },
    /// A member of a tuple or struct, or at index 0 the tag of a sum type.
    Field {
        base: ExprId,
        index: u32,
    },
    /// An array element. The index is unsigned, of any width. Out of range, a test fails and hardware
    /// gives the last element.
    Index {
        array: ExprId,
        index: ExprId,
    },
    /// Bits from `start` upwards, as many as the type has, all within `value`.
    Slice {
        value: ExprId,
        start: u32,
    },
    /// Bits from the unsigned `start` upwards, as many as the type has; those beyond `value` are zero.
    DynamicSlice {
        value: ExprId,
        start: ExprId,
    },
    Unary {
        op: UnaryOp,
        operand: ExprId,
    },
    Binary {
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    },
    /// Converts to the expression's type. Among bits types and enums it truncates, or extends by the
    /// signedness of the operand. Between bits and a one-dimensional array of bits the bit counts are
    /// equal, and element 0 is the most significant.
    Cast(ExprId),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// Gives the body of the first arm that matches. There is at least one arm. The arms without guards
    /// cover every value but the unnamed encodings of enums and tags: on those a test fails and hardware
    /// takes the last arm, whatever its guard says.
    Match {
        subject: ExprId,
        arms: Vec<Arm>,
    },
    For(Box<Loop>),
    /// An array of `body`, evaluated with `element` bound to each element of `array` in turn.
    Map {
        array: ExprId,
        element: LocalId,
        body: ExprId,
    },
    Call {
        function: FunctionId,
        arguments: Vec<ExprId>,
    },
    Builtin {
        builtin: Builtin,
        arguments: Vec<ExprId>,
    },
    /// `assert!` and `assert_fmt!`: fails if the condition is false. Gives `()`.
    Assert {
        condition: ExprId,
        label: String,
    },
    /// `fail!`: fails when reached. Hardware goes on with `fallback`.
    Fail {
        label: String,
        fallback: ExprId,
    },
    /// `cover!`: counts how often it is reached with a true condition. Gives `()`.
    Cover {
        label: String,
        condition: ExprId,
    },
    /// `trace_fmt!`, `vtrace_fmt!` and `trace!`: prints a line. Gives `()`.
    Trace {
        format: Format,
        verbosity: u32,
    },

    /// Makes a channel, or an array of them, and gives `(sending end, receiving end)`.
    /// Only reached from a proc's `config`.
    NewChannel(Box<ChannelDeclaration>),
    /// Makes an instance of a proc, by calling its `config` with the arguments. Gives `()`.
    /// Only reached from a proc's `config`.
    Spawn {
        proc: ProcId,
        arguments: Vec<ExprId>,
    },
    /// Gives a token. Only reached from a proc's `next`, as are the kinds below.
    Send(Box<Send>),
    Receive(Box<Receive>),
    /// The value that this element of [`crate::Proc::state`] had when the activation began.
    ReadState {
        element: u32,
        label: Option<String>,
    },
    /// Sets the element's value for the next activation. One that is not written keeps its value.
    /// Gives `()`.
    WriteState {
        element: u32,
        value: ExprId,
        label: Option<String>,
    },
}

/// `let pattern = value;`. The pattern always matches; an expression statement has a wildcard.
#[derive(Clone, Debug)]
pub struct Statement {
    pub pattern: Pattern,
    pub value: ExprId,
}

/// One alternative of a `match`.
#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// A `bool` that must also hold. It sees the pattern's variables, and is evaluated only if the
    /// pattern matches and no earlier arm was taken.
    pub guard: Option<ExprId>,
    pub body: ExprId,
    /// Of the pattern.
    pub span: Span,
}

/// Tests a value, and binds its parts to variables.
#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Bind(LocalId),
    /// One pattern for each member of a tuple or field of a struct.
    Tuple(Vec<Pattern>),
    /// Matches one variant of a sum type.
    Variant(Box<VariantPattern>),
    /// Matches a value equal to this `Literal` or `Local`, of any type.
    Equals(ExprId),
    /// Matches `low..=high`, compared by `signed`. Nothing matches if `low` is above `high`.
    Range {
        low: Bits,
        high: Bits,
        signed: bool,
    },
    /// Matches if any alternative does. None of them binds a variable.
    Or(Vec<Pattern>),
}

/// What [`Pattern::Variant`] tests and takes apart.
#[derive(Clone, Debug)]
pub struct VariantPattern {
    /// Among the variants of the sum type.
    pub index: u32,
    /// `None` if the type has no other variant.
    pub tag: Option<Bits>,
    /// The tuple of the variant's fields.
    pub payload: TypeId,
    /// Matches that tuple.
    pub fields: Pattern,
}

/// `for (element, accumulator) in iterable { body }(initial)`. Both patterns always match. The value
/// of `body` is the next accumulator, and the last accumulator is the value of the loop.
#[derive(Clone, Debug)]
pub struct Loop {
    pub iterable: Iterable,
    pub initial: ExprId,
    pub element: Pattern,
    pub accumulator: Pattern,
    pub body: ExprId,
}

/// What a loop runs over.
#[derive(Clone, Debug)]
pub enum Iterable {
    /// `count` consecutive numbers of type `ty`, from `start`. The count may be zero.
    Range {
        ty: TypeId,
        start: Bits,
        count: u32,
    },
    Array(ExprId),
}

/// An operator on one bit vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
}

/// Unless noted, both operands have the same bits type, whose signedness picks the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    /// Also `&&`, which evaluates both of its operands.
    And,
    /// Also `||`, which evaluates both of its operands.
    Or,
    Xor,
    /// The amount is unsigned, of any width.
    ShiftLeft,
    /// Arithmetic if the left operand is signed. The amount is unsigned, of any width.
    ShiftRight,
    /// The operands have the same type, which may be any.
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Two unsigned bit vectors, the left being the more significant; or two arrays of one element type.
    Concat,
}

impl BinaryOp {
    /// Each built-in that asserts a comparison, with that comparison.
    pub const ASSERTIONS: [(&str, BinaryOp); 6] = [
        ("assert_eq", BinaryOp::Equal),
        ("assert_ne", BinaryOp::NotEqual),
        ("assert_lt", BinaryOp::Less),
        ("assert_le", BinaryOp::LessEqual),
        ("assert_gt", BinaryOp::Greater),
        ("assert_ge", BinaryOp::GreaterEqual),
    ];

    /// The name of the built-in that asserts this comparison. Empty for any other operator.
    pub fn assertion(self) -> &'static str {
        Self::ASSERTIONS.iter().find(|(_, op)| *op == self).map_or("", |(name, _)| name)
    }
}

/// Built-in functions, each with its arguments. Result sizes are those of the expression's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `(x)`: the count of leading zeros, in the type of `x`.
    LeadingZeros,
    /// `(x)`: the count of trailing zeros, in the type of `x`.
    TrailingZeros,
    /// `(x)`: the bits in reverse order.
    Reverse,
    /// `(x)`
    AndReduce,
    /// `(x)`
    OrReduce,
    /// `(x)`
    XorReduce,
    /// `(x)`, as [`Bits::encode`].
    Encode,
    /// `(x)`, as [`Bits::decode`].
    Decode,
    /// `(x)`, as [`Bits::one_hot`].
    OneHot { lsb_priority: bool },
    /// `(selector, cases)`: the OR of the elements of the array `cases` whose selector bit is set.
    OneHotSelect,
    /// `(selector, cases, default)`: the element for the lowest set bit, or `default` if none is set.
    PrioritySelect,
    /// `(subject, start, update)`, as [`Bits::slice_update`].
    BitSliceUpdate,
    /// `(left, right)`: `umulp` or `smulp`. Two bit vectors whose wrapping sum is the product.
    PartialProduct { signed: bool },
    /// `(x)`: as [`ExprKind::Cast`] between bits types, but a test fails if the number changes.
    CheckedCast,
    /// `(array, start)`, as [`Value::array_slice`]. A test does not fail past the end.
    ArraySlice,
    /// `(array)`
    ArrayReverse,
    /// `(array, index..., value)`: one or more unsigned indices, outermost first. Out of range, a test
    /// fails and hardware leaves the array as it is.
    ArrayUpdate,
    /// `(left, right)`: an array of pairs, from two arrays of one size.
    Zip,
    /// `(condition, value)`: `gate!`. The value if the condition is true, otherwise all zeros.
    Gate,
    /// `(left, right)`: `assert_eq` and its kin. Fails unless this comparison holds. Gives `()`.
    AssertThat(BinaryOp),
    /// `(token...)`: a token that comes after all of them. There may be none.
    Join,
}

/// A format string with its arguments in place.
#[derive(Clone, Debug)]
pub struct Format {
    pub pieces: Vec<FormatPiece>,
}

/// A part of what a trace prints.
#[derive(Clone, Debug)]
pub enum FormatPiece {
    /// Literal text, with `{{` and `}}` already reduced to single braces.
    Text(String),
    /// A value of any type, to be printed as [`crate::Types::trace_value`] does.
    Argument { value: ExprId, preference: FormatPreference },
}
