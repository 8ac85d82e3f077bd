//! What a module declares, as it is written. Each `text` is in XLS's canonical layout.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Weak};

use dslx_diag::Span;
use dslx_hir::QuickcheckCases;

use crate::Module;

/// A range of a module's source. Unlike a span, it is the same in every check that reads the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn contains(self, other: Place) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Place {
        Place { start: span.start, end: span.end }
    }
}

/// Where a node stands. That of a definition is its name.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) module: Weak<Module>,
    pub(crate) place: Place,
}

impl Origin {
    /// The module, unless its workspace is gone.
    pub fn module(&self) -> Option<Arc<Module>> {
        self.module.upgrade()
    }

    /// The member of the module that this definition is, if it is at the top level.
    pub fn member(&self) -> Option<Arc<Member>> {
        self.module()?.member_at(self.place).cloned()
    }

    pub(crate) fn is_in(&self, module: &Module) -> bool {
        std::ptr::eq(self.module.as_ptr(), module)
    }
}

/// One declaration at the top level of a module.
#[derive(Debug)]
pub struct Member {
    pub kind: MemberKind,
    /// At the name, or at the whole item if it has none.
    pub origin: Origin,
    /// The item that it is, or the proc of which it is a function.
    pub(crate) item: Place,
}

/// The forms of declaration.
#[derive(Debug)]
pub enum MemberKind {
    /// Also `P.config`, `P.init` and `P.next`, which stand before their proc `P`.
    Function(Arc<Function>),
    Test(Arc<Function>),
    FuzzTest(Arc<Function>),
    Quickcheck(Quickcheck),
    Proc,
    TestProc,
    /// A proc that is declared as a struct is.
    ProcStruct(Arc<Struct>),
    ProcAlias,
    Alias(Arc<Alias>),
    Struct(Arc<Struct>),
    Enum(Arc<Enum>),
    Sum(Sum),
    Constant(Constant),
    Import(Arc<Import>),
    Use,
    ConstAssert,
    Impl,
    Trait,
}

/// A function, a method, a function of a proc, or a built-in.
#[derive(Debug)]
pub struct Function {
    pub origin: Origin,
    pub name: String,
    pub is_public: bool,
    pub attributes: Vec<Attribute>,
    /// Those of its proc, for a function of one.
    pub parametrics: Vec<Arc<Parametric>>,
    pub parameters: Vec<Field>,
    /// `None` if none is written. For a function of a proc, it follows from the members or the state.
    pub return_type: Option<Arc<Annotation>>,
    /// A built-in has none.
    pub body: Option<Expression>,
    pub text: String,
    pub(crate) extent: Place,
    /// 0 until an instance has been checked, and then 1, or 2 if any instance reports.
    pub(crate) reports: AtomicU8,
}

impl Function {
    /// Whether it asserts, traces or covers, so that its IR takes a token. `None` for a parametric
    /// function of which no instance has been checked.
    pub fn takes_implicit_token(&self) -> Option<bool> {
        Some(self.reports.load(Ordering::Relaxed)).filter(|&known| known > 0).map(|known| known > 1)
    }

    pub(crate) fn note_instance(&self, reports: bool) {
        self.reports.fetch_max(1 + u8::from(reports), Ordering::Relaxed);
    }
}

/// `#[name(arguments)]`
#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub arguments: Vec<AttributeArgument>,
    pub text: String,
}

/// The forms of an attribute's argument.
#[derive(Debug, PartialEq, Eq)]
pub enum AttributeArgument {
    /// A bare name or number.
    Word(String),
    /// A string in quotes.
    Literal(String),
    /// `key = "value"` or `key = value`.
    KeyedText(String, String),
    /// `key = 5`
    KeyedNumber(String, i64),
}

/// `N: u32 = {default}`
#[derive(Debug)]
pub struct Parametric {
    pub name: String,
    pub ty: Arc<Annotation>,
    /// `None` also if the default is a type.
    pub default: Option<Expression>,
}

/// `name: ty`, in a struct or among a function's parameters.
#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub ty: Arc<Annotation>,
}

/// A `#[quickcheck]`.
#[derive(Debug)]
pub struct Quickcheck {
    pub function: Arc<Function>,
    pub cases: QuickcheckCases,
    pub text: String,
}

/// `type name = ty;`
#[derive(Debug)]
pub struct Alias {
    pub origin: Origin,
    pub name: String,
    pub ty: Arc<Annotation>,
    pub text: String,
}

/// A struct, or a proc that is written as one.
#[derive(Debug)]
pub struct Struct {
    pub origin: Origin,
    pub name: String,
    pub parametrics: Vec<Arc<Parametric>>,
    pub fields: Vec<Field>,
    pub text: String,
}

/// An enum of named numbers.
#[derive(Debug)]
pub struct Enum {
    pub origin: Origin,
    pub name: String,
    pub underlying: Option<Arc<Annotation>>,
    pub variants: Vec<Variant>,
    pub text: String,
}

/// `name = value`, in an [`Enum`].
#[derive(Debug)]
pub struct Variant {
    pub name: String,
    pub value: Expression,
}

/// An enum whose variants may carry values.
#[derive(Debug)]
pub struct Sum {
    pub origin: Origin,
    pub name: String,
    pub is_parametric: bool,
    pub variant_count: usize,
    pub text: String,
}

/// `const name = value;`
#[derive(Debug)]
pub struct Constant {
    pub origin: Origin,
    pub name: String,
    pub value: Expression,
    pub text: String,
}

/// `import a.b.c;`
#[derive(Debug)]
pub struct Import {
    pub path: Vec<String>,
}

/// An expression, as a whole.
#[derive(Debug)]
pub struct Expression {
    /// At what has its value: the name of a constant, variant or parametric, or else a type.
    pub origin: Origin,
    pub text: String,
    /// Its position among the parametric arguments of that type.
    pub(crate) argument: Option<usize>,
}

/// A type as it is written.
#[derive(Debug)]
pub struct Annotation {
    pub origin: Origin,
    pub form: Form,
}

/// The forms of annotation that have parts to inspect.
#[derive(Debug)]
pub enum Form {
    /// `element[size]`. `uN[8]` is not one.
    Array(Arc<Annotation>),
    Reference(Reference),
    Other,
}

/// A type by its name, such as `Word` or `bus::Request<8>`.
#[derive(Debug)]
pub struct Reference {
    /// The last segment.
    pub name: String,
    /// Whether there is a `::` before the name.
    pub is_qualified: bool,
    /// The import that stands before the `::`.
    pub import: Option<Arc<Import>>,
    /// Weak, or a long chain of aliases would be freed by as deep a recursion.
    pub(crate) alias: Weak<Alias>,
    /// `None` for an argument that can only be a type.
    pub arguments: Vec<Option<Expression>>,
}

impl Reference {
    /// The alias of this module or proc that a bare name stands for.
    pub fn alias(&self) -> Option<Arc<Alias>> {
        self.alias.upgrade()
    }
}
