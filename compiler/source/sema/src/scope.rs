//! What a name can stand for, and the names that are in scope at one place.

use std::rc::Rc;

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::{Argument, ExprId, LocalId, ModuleId, Parametric, TypeId};
use dslx_syntax::ast;
use rustc_hash::FxHashMap;

use crate::expr::{Derived, Range, Shape};

/// An item, and the module that it is in.
#[derive(Clone, Copy)]
pub(crate) struct Def<'a> {
    pub module: ModuleId,
    pub item: &'a ast::Item,
    pub name: &'a ast::Ident,
}

impl<'a> Def<'a> {
    /// The span of the name, which identifies the item.
    pub fn span(self) -> Span {
        self.name.span
    }

    /// Of the name that the item itself declares. It differs for the struct that `#[fuzz_domain]` derives.
    pub fn declared_span(self) -> Span {
        self.item.name().map_or(self.span(), |name| name.span)
    }

    pub fn parametrics(self) -> &'a [ast::Parametric] {
        match &self.item.kind {
            ast::ItemKind::Function(function) => &function.parametrics,
            ast::ItemKind::Struct(definition) | ast::ItemKind::ProcStruct(definition) => {
                &definition.parametrics
            }
            ast::ItemKind::Enum(definition) => &definition.parametrics,
            ast::ItemKind::Proc(definition) => &definition.parametrics,
            _ => &[],
        }
    }

    /// Whether this is a proc that is written as a struct with an `impl`.
    pub fn is_proc_struct(self) -> bool {
        matches!(self.item.kind, ast::ItemKind::ProcStruct(_))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Callable<'a> {
    pub def: Def<'a>,
    pub function: &'a ast::Function,
    pub owner: Owner<'a>,
}

/// One variant of a sum type.
#[derive(Clone, Copy)]
pub(crate) struct Constructor<'a> {
    pub def: Def<'a>,
    pub index: usize,
    /// `None` while the type's parametrics are yet to be inferred.
    pub ty: Option<TypeId>,
}

/// The type in whose `impl` a function stands.
#[derive(Clone, Copy)]
pub(crate) enum Owner<'a> {
    None,
    Instance(TypeId),
    /// Its parametrics are yet to be inferred from the call.
    Generic(Def<'a>),
}

#[derive(Clone)]
pub(crate) enum Entity<'a> {
    Local(LocalId),
    Constant(TypeId, Value),
    /// A variable or constant with numbers that nothing gave a type, so each use may widen them.
    Untyped(Rc<(Entity<'a>, Shape)>),
    /// A constant range with more elements than an array may have. It can still be a fuzz domain, or
    /// what a loop runs over.
    HugeRange(Rc<Range>),
    /// An element of a proc's state, under explicit state access.
    State(u32, TypeId),
    /// `self` in a proc's `impl`.
    ProcSelf(TypeId),
    /// A call of a proc's constructor, which waits for `.spawn()`.
    Construction(ExprId),
    Type(TypeId),
    /// A module-level `type` item.
    Alias(TypeId, Def<'a>),
    /// A parametric struct or sum type without its arguments.
    Generic(Def<'a>),
    Function(Callable<'a>),
    Variant(Constructor<'a>),
    /// A function that `#[derive]` gives a type.
    Derived(Derived, Owner<'a>),
    Builtin(&'static str),
    /// A proc with `config`, `init` and `next`, and its parametrics if an alias has fixed them.
    Proc(Def<'a>, Option<Rc<[Parametric]>>),
    Trait,
    Module(ModuleId),
    /// Its definition failed to check.
    Broken,
}

impl Entity<'_> {
    pub fn of_argument(argument: &Argument) -> Self {
        match argument {
            Argument::Value { ty, value } => Entity::Constant(*ty, value.clone()),
            Argument::Type(ty) => Entity::Type(*ty),
        }
    }

    /// With the types that its numbers have when nothing widens them.
    pub fn settled(&self) -> &Self {
        if let Entity::Untyped(untyped) = self { &untyped.0 } else { self }
    }

    pub fn as_type(&self) -> Option<TypeId> {
        match self {
            Entity::Type(ty) | Entity::Alias(ty, _) => Some(*ty),
            _ => None,
        }
    }

    /// For messages: "`x` is a ...".
    pub fn noun(&self) -> &'static str {
        match self {
            Entity::Local(_) | Entity::Broken => "a variable",
            Entity::Untyped(untyped) => untyped.0.noun(),
            Entity::Constant(..) | Entity::HugeRange(_) => "a constant",
            Entity::Variant(_) => "a variant",
            Entity::State(..) => "a state element",
            Entity::ProcSelf(_) | Entity::Construction(_) | Entity::Proc(..) => "a proc",
            Entity::Type(_) | Entity::Alias(..) | Entity::Generic(_) => "a type",
            Entity::Function(_) | Entity::Derived(..) => "a function",
            Entity::Builtin(_) => "a built-in function",
            Entity::Trait => "a trait",
            Entity::Module(_) => "a module",
        }
    }
}

/// Names bound inside one another, each with a `T`.
pub(crate) struct Scope<'a, T> {
    bindings: Vec<Binding<'a, T>>,
    innermost: FxHashMap<&'a str, usize>,
}

pub(crate) struct Binding<'a, T> {
    pub name: &'a ast::Ident,
    pub meaning: T,
    shadowed: Option<usize>,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), innermost: FxHashMap::default() }
    }
}

impl<'a, T> Scope<'a, T> {
    pub fn bind(&mut self, name: &'a ast::Ident, meaning: T) {
        let shadowed = self.innermost.insert(name.as_str(), self.bindings.len());
        self.bindings.push(Binding { name, meaning, shadowed });
    }

    pub fn get(&self, name: &str) -> Option<&Binding<'a, T>> {
        self.innermost.get(name).map(|&index| &self.bindings[index])
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.bindings.iter().map(|binding| binding.name.as_str())
    }

    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets the names bound since `mark`.
    pub fn truncate(&mut self, mark: usize) {
        for binding in self.bindings.drain(mark..).rev() {
            match binding.shadowed {
                Some(index) => self.innermost.insert(binding.name.as_str(), index),
                None => self.innermost.remove(binding.name.as_str()),
            };
        }
    }
}

/// Which proc operations a place allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    Function,
    Config,
    Next,
    /// The body of a `#[test]` function, which may do what both of those do.
    Test,
}

/// One place in the source, under one set of parametric values.
pub(crate) struct Frame<'a> {
    pub module: ModuleId,
    pub scope: Scope<'a, Entity<'a>>,
    /// What `Self` is, inside an `impl`.
    pub owner: Option<TypeId>,
    /// The type whose own fields are being checked, with its parametrics. It has no id yet, but its
    /// fields may use the aliases and constants of its `impl`.
    pub defining: Option<(Def<'a>, Rc<[Parametric]>)>,
    pub context: Context,
    /// Inside a copy of the body of an unrolled loop.
    pub unrolled: bool,
    /// The variables that hold `self`'s channels, in a proc's `impl`.
    pub channels: Vec<LocalId>,
}

impl Frame<'_> {
    pub fn new(module: ModuleId) -> Self {
        Frame {
            module,
            scope: Scope::default(),
            owner: None,
            defining: None,
            context: Context::Function,
            unrolled: false,
            channels: Vec::new(),
        }
    }
}
