//! Checked modules, for programs that inspect or rewrite DSLX. It is what stands behind the
//! `xls_dslx_*` functions of the C API, so it takes a module apart as XLS does.
//!
//! A [`Workspace`] checks a text and gives a [`Module`], whose members are nodes that say what is
//! written. The module's [`TypeInfo`] says what that means: types, constants and calls.
//!
//! Invariants:
//! - A node never changes, and stays at its address for as long as its workspace lives. So does
//!   whatever a [`TypeInfo`] gives. A rewrite makes a new module.
//! - Nothing here borrows the checker's program or a syntax tree, and all is `Send` and `Sync`.
//! - The text of a module is DSLX with the same meaning as its source. Where XLS's text has that
//!   property, it is the same text.
//! - An imported module is checked in full only once its own [`TypeInfo`] is asked for.
//!
//! Whatever checks a module needs the checker's large stack. That is each method of [`Workspace`],
//! [`Module::type_info`] and [`TypeInfo::imported`] for an import, and [`Call::callee_info`].

#![warn(missing_docs)]

mod calls;
mod environment;
mod harvest;
mod info;
mod module;
#[allow(missing_docs, reason = "most fields are named for the syntax that they hold")]
mod nodes;
mod outline;
mod print;
mod rewrite;
mod types;
mod value;
mod workspace;

pub use calls::{Call, CallGraph, CallSite};
pub use environment::{Binding, Environment};
pub use info::TypeInfo;
pub use module::Module;
pub use nodes::{
    Alias, Annotation, Attribute, AttributeArgument, Constant, Enum, Expression, Field, Form,
    Function, Import, Member, MemberKind, Origin, Parametric, Quickcheck, Reference, Struct, Sum,
    Variant,
};
pub use rewrite::{CallRule, Specialisation};
pub use types::{Type, TypeKind};
pub use value::Value;
pub use workspace::{Importer, Workspace};

/// An error is a message for the user. Faults in DSLX are rendered with their places.
pub type Result<T> = std::result::Result<T, String>;
