//! Functions, one for each set of parametric values.

use dslx_bits::Value;
use dslx_diag::Span;

use crate::{ExprId, LocalId, ModuleId, TypeId};

/// A function, or one instance of a parametric one.
#[derive(Clone, Debug)]
pub struct Function {
    pub module: ModuleId,
    /// As in the source. A proc's functions are `config` (or its constructor's name) and `next`.
    pub name: String,
    /// The struct or proc that the function belongs to.
    pub owner: Option<String>,
    /// Of the name.
    pub span: Span,
    pub public: bool,
    /// In declaration order, the owner's first. Empty unless the function or its owner is parametric.
    pub parametrics: Vec<Parametric>,
    pub parameters: Vec<Parameter>,
    pub result: TypeId,
    /// The `#[sv_type]` of the struct, enum or alias that names the result type.
    pub result_sv_type: Option<String>,
    pub body: ExprId,
    /// Of the body and all that it calls.
    pub effects: Effects,
    /// The template of `#[extern_verilog]`, with its placeholders as written.
    pub extern_verilog: Option<String>,
    /// Marked `#[test]`, `#[quickcheck]` or `#[cfg(test)]`, or part of a proc that is for tests.
    pub test_only: bool,
}

/// One of a function's inputs.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Holds the name and type.
    pub local: LocalId,
    /// The `#[sv_type]` of the struct, enum or alias that names the type.
    pub sv_type: Option<String>,
}

/// A variable: a parameter, or a name that a pattern binds.
#[derive(Clone, Debug)]
pub struct Local {
    /// As in the source, so it is not unique and may contain `'`. Empty for a temporary.
    pub name: String,
    pub ty: TypeId,
    pub span: Span,
}

/// What a function does besides giving its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// It reaches `Assert`, `Fail`, `Cover`, `Trace` or `AssertThat`, so its IR takes an implicit token.
    pub reports: bool,
    /// It reaches `NewChannel` or `Spawn`.
    pub configures: bool,
    /// It reaches `Send`, `Receive`, `ReadState` or `WriteState`, so it only has meaning inside a proc.
    pub communicates: bool,
    /// It reaches a `Receive` that only peeks.
    pub peeks: bool,
}

impl std::ops::BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        self.reports |= other.reports;
        self.configures |= other.configures;
        self.communicates |= other.communicates;
        self.peeks |= other.peeks;
    }
}

/// A parametric, with the value that it has in this instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parametric {
    pub name: String,
    pub argument: Argument,
}

/// What a parametric is bound to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Value { ty: TypeId, value: Value },
    Type(TypeId),
}
