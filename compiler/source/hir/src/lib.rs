//! The typed program: DSLX with names resolved, parametrics substituted and sugar removed.
//!
//! Invariants:
//! - A [`Program`] only grows. An id stays valid, and what it names never changes, so constants can
//!   be evaluated while the rest of the program is still being checked.
//! - Every expression has one concrete type, and its operands have the types that its kind documents.
//! - Nothing is recursive: a function is added after every function that it calls.
//! - Within a function, each [`LocalId`] is bound in exactly one place, and used only within the scope
//!   of that binding.
//!
//! Methods, lambdas, generics, aliases, named constants, struct syntax, `unroll_for!` and the `const`
//! forms do not appear here. A back end sees only their results.

#![warn(missing_docs)]

mod display;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod expr;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod function;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod module;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod procs;
mod program;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod sums;
#[allow(
    missing_docs,
    reason = "plain data, whose fields are described where their names do not suffice"
)]
mod types;
mod visit;

pub use expr::{
    Arm, BinaryOp, Builtin, Expr, ExprKind, Format, FormatPiece, Iterable, Loop, Pattern,
    Statement, UnaryOp, VariantPattern,
};
pub use function::{Argument, Effects, Function, Local, Parameter, Parametric};
pub use module::{FuzzDomain, Item, ItemKind, Module, QuickcheckCases, Test, TestKind};
pub use procs::{
    ChannelAttributes, ChannelDeclaration, FlopKind, Member, PortAttributes, Proc, Receive, Send,
    StateElement,
};
pub use program::{ExprId, FunctionId, LocalId, ModuleId, ProcId, Program};
pub use sums::{Sum, SumVariant, VariantForm, packed_offsets};
pub use types::{
    AliasName, CHANNEL_HANDLE_WIDTH, Direction, Enum, EnumId, Field, Struct, StructId, SumId,
    TypeId, TypeKind, Types, Variant,
};
