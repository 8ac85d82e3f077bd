//! Expressions, statements and patterns.

use dslx_diag::Span;

use super::{Attribute, Const, Ident, Integer, NodeId, ParametricArg, Path, Type, TypeAlias};

/// An expression.
#[derive(Clone, Debug)]
pub struct Expr {
    pub id: NodeId,
    pub span: Span,
    pub kind: ExprKind,
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn without_parens(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Paren(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    /// The expression inside any parentheses and `type:` prefixes.
    pub fn without_prefixes(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Paren(inner) | ExprKind::Typed { value: inner, .. } = &expr.kind {
            expr = inner;
        }
        expr
    }
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `42`, `0xff`, `-1`. A minus sign directly before the digits is part of the literal.
    Integer(Integer),
    Bool(bool),
    Char(u8),
    /// With escapes decoded.
    String(Vec<u8>),
    /// `ty:value`. The value is an `Integer`, `Bool`, `Char`, `Array` or `Tuple`, perhaps in
    /// parentheses or under further types, as in `Word:uN[96]:0`. Only the first type counts.
    Typed {
        ty: Box<Type>,
        value: Box<Expr>,
    },
    /// `x`, `self`, `m::f<3>`, `Enum::A`, `Alias::MAX`, `Struct::new`.
    Path(Path),
    /// A member of a type that is more than a path: `u8::MAX`, `Self::new`, `S<3>::f<4>`.
    TypeMember {
        ty: Box<Type>,
        name: Ident,
        args: Vec<ParametricArg>,
    },
    Paren(Box<Expr>),
    Tuple(Vec<Expr>),
    /// `[a, b]`, or `[a, b, ...]` when `fill` is set.
    Array {
        elements: Vec<Expr>,
        fill: bool,
    },
    Struct(Box<StructLiteral>),
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        op_span: Span,
        lhs: Box<Expr>,
        rhs: Box<Expr>,
    },
    /// `value as ty`.
    Cast {
        value: Box<Expr>,
        ty: Box<Type>,
    },
    /// `start..end`, `start..=end`.
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
    },
    /// `base.name`.
    Field {
        base: Box<Expr>,
        name: Ident,
    },
    /// `base.0`.
    TupleIndex {
        base: Box<Expr>,
        index: u32,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    /// `base[start:end]`.
    Slice {
        base: Box<Expr>,
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
    },
    /// `base[start+:ty]`.
    WidthSlice {
        base: Box<Expr>,
        start: Box<Expr>,
        ty: Box<Type>,
    },
    /// Explicit parametrics are on the callee, a `Path` or `TypeMember`.
    Call {
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// `receiver.name<parametrics>(args)`, `.spawn()` included.
    MethodCall(Box<MethodCall>),
    /// `name!<parametrics>(args)`, apart from `unroll_for!` and `const_assert!`.
    Macro(Box<Macro>),
    Block(Block),
    If(If),
    Match(Match),
    For(Box<For>),
    Lambda(Box<Lambda>),
    /// `spawn proc<parametrics>(args)`.
    Spawn {
        proc: Box<Path>,
        args: Vec<Expr>,
    },
    Channel(Box<ChannelDecl>),
    /// `'label: operation`.
    Labelled {
        label: Ident,
        operation: Box<Expr>,
    },
    /// A syntax error, already reported.
    Error,
}

/// A prefix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Concat,
    Shl,
    Shr,
    And,
    Xor,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    LogicalAnd,
    LogicalOr,
}

impl BinaryOp {
    /// How it is spelled.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Add => "+",
            Self::Sub => "-",
            Self::Concat => "++",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::And => "&",
            Self::Xor => "^",
            Self::Or => "|",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::LogicalAnd => "&&",
            Self::LogicalOr => "||",
        }
    }

    /// Higher binds tighter. All operators group from the left.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Mul | Self::Div | Self::Rem => 9,
            Self::Add | Self::Sub | Self::Concat => 8,
            Self::Shl | Self::Shr => 7,
            Self::And => 6,
            Self::Xor => 5,
            Self::Or => 4,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => 3,
            Self::LogicalAnd => 2,
            Self::LogicalOr => 1,
        }
    }

    /// Whether it is `==`, `<` or the like, which do not chain.
    pub fn is_comparison(self) -> bool {
        self.precedence() == Self::Eq.precedence()
    }
}

/// `ty { fields, ..base }`.
#[derive(Clone, Debug)]
pub struct StructLiteral {
    /// A `Path`, a `Member` or `Self`.
    pub ty: Type,
    pub fields: Vec<FieldInit>,
    pub base: Option<Expr>,
}

/// `name: value`. In the shorthand `name`, the value is a `Path` with the name's span.
#[derive(Clone, Debug)]
pub struct FieldInit {
    pub name: Ident,
    pub value: Expr,
}

/// `receiver.method(arguments)`
#[derive(Clone, Debug)]
pub struct MethodCall {
    pub receiver: Expr,
    pub name: Ident,
    pub parametrics: Vec<ParametricArg>,
    pub args: Vec<Expr>,
}

/// `name!<parametrics>(arguments)`
#[derive(Clone, Debug)]
pub struct Macro {
    /// With its `!`. The parser accepts any name.
    pub name: Ident,
    pub parametrics: Vec<ParametricArg>,
    pub args: Vec<Expr>,
}

/// Statements in braces.
#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The last expression, when no semicolon follows it.
    pub tail: Option<Box<Expr>>,
    pub span: Span,
}

/// One step of a [`Block`].
#[derive(Clone, Debug)]
pub enum Statement {
    Let(Box<Let>),
    Const(Box<Const>),
    TypeAlias(Box<TypeAlias>),
    ConstAssert(ConstAssert),
    Expr(Expr),
}

/// `let pattern: ty = value;`. Each name in the pattern is a new variable.
#[derive(Clone, Debug)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub value: Expr,
    pub span: Span,
}

/// `const_assert!(condition);`.
#[derive(Clone, Debug)]
pub struct ConstAssert {
    pub condition: Expr,
    pub span: Span,
}

/// `if a { .. } else if b { .. } else { .. }`, flat however long it is.
#[derive(Clone, Debug)]
pub struct If {
    /// Never empty.
    pub branches: Vec<Branch>,
    pub otherwise: Option<Box<Block>>,
}

/// A condition of an `if`, and the block that it guards.
#[derive(Clone, Debug)]
pub struct Branch {
    /// Set on every branch of a `const if`, and from an `else const if` onwards.
    pub is_const: bool,
    pub condition: Expr,
    pub body: Block,
}

/// `match subject { arms }`
#[derive(Clone, Debug)]
pub struct Match {
    pub is_const: bool,
    pub subject: Box<Expr>,
    pub arms: Vec<Arm>,
}

/// `patterns if guard => body`
#[derive(Clone, Debug)]
pub struct Arm {
    /// The alternatives of `a | b`. Never empty.
    pub patterns: Vec<Pattern>,
    /// The condition of `pattern if guard => value`.
    pub guard: Option<Expr>,
    pub value: Expr,
    pub span: Span,
}

/// `for pattern: ty in iterable { body }(init)`.
#[derive(Clone, Debug)]
pub struct For {
    pub kind: ForKind,
    /// As in a `let`; meant to match `(element, accumulator)`.
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub iterable: Expr,
    pub body: Block,
    pub init: Expr,
}

/// Which keyword begins a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForKind {
    Plain,
    /// `unroll_for!`
    Unrolled,
    /// `const for`
    Const,
}

/// `|params| -> return_type body`.
#[derive(Clone, Debug)]
pub struct Lambda {
    pub params: Vec<LambdaParam>,
    pub return_type: Option<Type>,
    pub body: Expr,
}

/// A parameter of a lambda.
#[derive(Clone, Debug)]
pub struct LambdaParam {
    pub name: Ident,
    pub ty: Option<Type>,
}

/// `#[channel(..)] chan<payload, depth>[dims]...(name)`.
#[derive(Clone, Debug)]
pub struct ChannelDecl {
    pub attributes: Vec<Attribute>,
    pub payload: Type,
    pub depth: Option<Expr>,
    pub dims: Vec<Expr>,
    /// Absent only in retired syntax, which has had its warning.
    pub name: Option<Expr>,
}

/// What a `let`, a loop or an arm takes a value apart with.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub id: NodeId,
    pub span: Span,
    pub kind: PatternKind,
}

impl Pattern {
    /// The patterns directly inside this one.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let (listed, named): (&[Pattern], &[FieldPattern]) = match &self.kind {
            PatternKind::Tuple(members) | PatternKind::Variant { members, .. } => (members, &[]),
            PatternKind::Struct { fields, .. } => (&[], fields),
            PatternKind::Wildcard
            | PatternKind::Rest
            | PatternKind::Name(_)
            | PatternKind::Shorthand(_)
            | PatternKind::Value(_)
            | PatternKind::Range { .. }
            | PatternKind::Error => (&[], &[]),
        };
        listed.iter().chain(named.iter().map(|field| &field.pattern))
    }
}

/// `name: pattern` in a struct pattern, or `name` alone, whose pattern is a `Shorthand`.
#[derive(Clone, Debug)]
pub struct FieldPattern {
    pub name: Ident,
    pub pattern: Pattern,
}

/// The forms of pattern.
#[derive(Clone, Debug)]
pub enum PatternKind {
    /// `_`
    Wildcard,
    /// `..`, at most once among the members of a tuple or variant, and nowhere else.
    Rest,
    /// A new binding or, in a `match`, perhaps a value in scope to compare with.
    Name(Ident),
    /// The `x` of `Point { x }`, which is a new binding even in a `match`.
    Shorthand(Ident),
    /// `(a, b)`, and both `(a,)` and `(a)`.
    Tuple(Vec<Pattern>),
    /// `Option::Some(a)`. The constructor is a `Path` or a `TypeMember`.
    Variant {
        constructor: Box<Expr>,
        members: Vec<Pattern>,
    },
    /// `Point { x, y: 0, .. }`, for a struct or for a variant with named fields.
    Struct {
        ty: Box<Type>,
        fields: Vec<FieldPattern>,
        has_rest: bool,
    },
    /// A literal, a path of several segments, or a type's member.
    Value(Box<Expr>),
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
    },
    /// A syntax error, already reported.
    Error,
}
