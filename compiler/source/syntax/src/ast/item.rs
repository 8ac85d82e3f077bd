//! Modules and what they declare.

use std::sync::{Arc, OnceLock};

use dslx_diag::{Diagnostic, FileId, Span};

use super::{Attribute, Block, ConstAssert, Expr, Ident, Path, Type};
use crate::parser::Deferred;

/// One file.
#[derive(Debug)]
pub struct Module {
    pub file: FileId,
    pub text: Arc<str>,
    /// The `#![...]` attributes, wherever they stand.
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
    pub(crate) deferred: Deferred,
}

impl Module {
    /// The body of one of this module's functions, parsed now if it was skipped.
    pub fn body<'a>(&self, function: &'a Function) -> Option<&'a Body> {
        let body = function.body.as_ref()?;
        Some(body.parsed.get_or_init(|| crate::parser::parse_body(self, body)))
    }

    /// The comma-separated expressions between the backquotes of an attribute's argument.
    pub fn code(&self, argument: &super::AttributeArg) -> Option<(Vec<Expr>, Vec<Diagnostic>)> {
        let super::AttributeValue::Code(_) = argument.value else { return None };
        let span = argument.span;
        let (before, rest) = self.source(span).split_once('`')?;
        let start = span.start + before.len() as u32 + 1;
        let end = start + rest.strip_suffix('`')?.len() as u32;
        Some(crate::parser::parse_code(self, Span::new(span.file, start, end)))
    }

    /// The source text under a span of this module.
    pub fn source(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }
}

/// A member of a module, `impl`, trait or proc. The parser checks which kinds may stand where.
#[derive(Debug)]
pub struct Item {
    /// The parser checks their form, not their names or arguments.
    pub attributes: Vec<Attribute>,
    pub is_public: bool,
    pub kind: ItemKind,
    /// From the first attribute to the last token.
    pub span: Span,
}

impl Item {
    /// The one name that the item declares, if there is such a name.
    pub fn name(&self) -> Option<&Ident> {
        match &self.kind {
            ItemKind::Import(import) => import.alias.as_ref().or(import.path.last()),
            ItemKind::Const(item) => Some(&item.name),
            ItemKind::TypeAlias(item) => Some(&item.name),
            ItemKind::Struct(item) => Some(&item.name),
            ItemKind::Enum(item) => Some(&item.name),
            ItemKind::Function(item) => Some(&item.name),
            ItemKind::Proc(item) => Some(&item.name),
            ItemKind::ProcStruct(item) => Some(&item.name),
            ItemKind::ProcAlias(item) => Some(&item.name),
            ItemKind::Trait(item) => Some(&item.name),
            ItemKind::Member(item) => Some(&item.name),
            ItemKind::Use(_) | ItemKind::Impl(_) | ItemKind::ConstAssert(_) => None,
        }
    }

    /// Its first attribute of this name.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name.text == name)
    }
}

/// The forms of declaration.
#[derive(Debug)]
pub enum ItemKind {
    Import(Import),
    Use(UseTree),
    Const(Box<Const>),
    TypeAlias(Box<TypeAlias>),
    Struct(Struct),
    Enum(Box<Enum>),
    Function(Box<Function>),
    /// A proc with `config`, `init` and `next` inside it.
    Proc(Proc),
    /// A proc declared as a struct is, whose `new` and `next` are in an `impl`.
    ProcStruct(Struct),
    ProcAlias(Box<ProcAlias>),
    Impl(Box<Impl>),
    Trait(Trait),
    ConstAssert(ConstAssert),
    /// `name: type;`, only in a [`Proc`]. Its attributes are on the item.
    Member(Box<Field>),
}

/// `import a.b.c as alias;`
#[derive(Debug)]
pub struct Import {
    /// Never empty.
    pub path: Vec<Ident>,
    pub alias: Option<Ident>,
}

/// `a::b::c`, or `a::b::{children}`.
#[derive(Debug)]
pub struct UseTree {
    /// Never empty.
    pub path: Vec<Ident>,
    /// Empty when the path itself is what is used.
    pub children: Vec<UseTree>,
    pub span: Span,
}

impl UseTree {
    /// The full path of everything used. Each binds its last segment.
    pub fn leaves(&self) -> Vec<Vec<&Ident>> {
        if self.children.is_empty() {
            return vec![self.path.iter().collect()];
        }
        let tails = self.children.iter().flat_map(UseTree::leaves);
        tails.map(|tail| self.path.iter().chain(tail).collect()).collect()
    }
}

/// `const NAME: type = value;`
#[derive(Clone, Debug)]
pub struct Const {
    pub name: Ident,
    pub ty: Option<Type>,
    pub value: Expr,
    pub span: Span,
}

/// `type Name = type;`
#[derive(Clone, Debug)]
pub struct TypeAlias {
    pub name: Ident,
    pub ty: Type,
    pub span: Span,
}

/// `N: u32 = {default}`, or `T: type = default` with [`super::TypeKind::Generic`].
#[derive(Debug)]
pub struct Parametric {
    pub name: Ident,
    pub ty: Type,
    pub default: Option<super::ParametricArg>,
    pub span: Span,
}

/// A struct, or a proc that is written as one.
#[derive(Debug)]
pub struct Struct {
    pub name: Ident,
    pub parametrics: Vec<Parametric>,
    pub fields: Vec<Field>,
    /// The `TypeAlias`, `Const` and `ConstAssert` items of a proc. A struct has none.
    pub items: Vec<Item>,
}

/// `name: ty`: a struct's field, a proc's member or a function's parameter.
#[derive(Debug)]
pub struct Field {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    /// A bare `self` has the type `Self`, with the name's span.
    pub ty: Type,
    pub span: Span,
}

/// `enum Name<parametrics> : ty { members }`: named numbers, or a sum type.
#[derive(Debug)]
pub struct Enum {
    pub name: Ident,
    pub parametrics: Vec<Parametric>,
    /// The type of the numbers, or of a sum type's tag.
    pub ty: Option<Type>,
    /// Either all have a value, or none has.
    pub members: Vec<EnumMember>,
}

impl Enum {
    /// Whether this is a sum type. Only a list of `NAME = value` is not, or an empty list with a type.
    pub fn is_sum(&self) -> bool {
        let is_variant = |member: &EnumMember| {
            member.value.is_none() || !matches!(member.payload, Payload::Unit)
        };
        !self.parametrics.is_empty()
            || self.members.iter().any(is_variant)
            || (self.members.is_empty() && self.ty.is_none())
    }
}

/// `Name payload = value`, of which only the name must be there.
#[derive(Debug)]
pub struct EnumMember {
    pub name: Ident,
    pub payload: Payload,
    pub value: Option<Expr>,
    pub span: Span,
}

/// What a variant carries. `Name`, `Name()` and `Name {}` are three different forms.
#[derive(Debug)]
pub enum Payload {
    Unit,
    Tuple(Vec<Type>),
    Struct(Vec<Field>),
}

impl Payload {
    /// The type of each field, in order.
    pub fn types(&self) -> Vec<&Type> {
        match self {
            Payload::Unit => Vec::new(),
            Payload::Tuple(types) => types.iter().collect(),
            Payload::Struct(fields) => fields.iter().map(|field| &field.ty).collect(),
        }
    }

    /// The fields that have names.
    pub fn named_fields(&self) -> &[Field] {
        match self {
            Payload::Struct(fields) => fields,
            Payload::Unit | Payload::Tuple(_) => &[],
        }
    }
}

/// A function, a method, or the `config`, `init` or `next` of a proc.
#[derive(Debug)]
pub struct Function {
    pub name: Ident,
    pub parametrics: Vec<Parametric>,
    /// A method's first parameter is named `self`. In retired syntax, which has had its
    /// warning, a proc's `next` takes a token before its state.
    pub params: Vec<Field>,
    pub return_type: Option<Type>,
    /// Read it with [`Module::body`]. Absent only in a trait.
    pub body: Option<LazyBody>,
}

/// A function's body, which may not have been parsed yet. [`Module::body`] gives it.
#[derive(Debug)]
pub struct LazyBody {
    pub span: Span,
    pub(crate) parsed: OnceLock<Body>,
    /// Where the names of the function and what encloses it are kept for a later parse.
    pub(crate) scope: std::ops::Range<usize>,
}

/// A function's body, once it is parsed.
#[derive(Debug)]
pub struct Body {
    pub block: Block,
    /// What was found on parsing a skipped body, for the first user to report. The faults of a
    /// body that was not skipped come with the module's.
    pub diagnostics: Vec<Diagnostic>,
}

/// A proc with `config`, `init` and `next`.
#[derive(Debug)]
pub struct Proc {
    pub name: Ident,
    pub parametrics: Vec<Parametric>,
    /// In source order: `Member`, `Const`, `TypeAlias`, `ConstAssert`, and one `Function` each
    /// named `config`, `init` and `next`. One that is missing has been reported.
    pub items: Vec<Item>,
}

impl Proc {
    /// Its `config`, `init` or `next`.
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.items.iter().find_map(|item| match &item.kind {
            ItemKind::Function(function) if function.name.text == name => Some(&**function),
            _ => None,
        })
    }

    /// Its members, in order.
    pub fn members(&self) -> impl Iterator<Item = &Field> {
        self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Member(member) => Some(&**member),
            _ => None,
        })
    }
}

/// `proc Name = Target<ARGS>;`
#[derive(Debug)]
pub struct ProcAlias {
    pub name: Ident,
    pub target: Path,
}

/// `impl Target { .. }` or `impl Target<N, M> { .. }`.
#[derive(Debug)]
pub struct Impl {
    pub target: Path,
    /// `Const`, `TypeAlias` and `Function`.
    pub items: Vec<Item>,
}

/// `trait Name { signatures }`
#[derive(Debug)]
pub struct Trait {
    pub name: Ident,
    /// `Function`s, which may lack bodies.
    pub items: Vec<Item>,
}
