//! What a module's nodes mean.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use crate::nodes::Place;
use crate::{Call, CallGraph, CallSite, Expression, Function, Module, Origin, Result, Type, Value};

/// The types and constants of one module's own items, or those of one instance of a parametric
/// function together with its module's. It knows nothing of another module's nodes.
#[derive(Debug)]
pub struct TypeInfo {
    pub(crate) module: Weak<Module>,
    pub(crate) facts: Facts,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// Of annotations, and of the names of types and constants.
    pub types: FxHashMap<Place, Arc<Type>>,
    /// Of the names of constants, of variants, and of parametrics whose defaults were needed.
    pub values: FxHashMap<Place, (Arc<Type>, dslx_bits::Value)>,
}

impl TypeInfo {
    /// The module that it is about, unless the workspace is gone.
    pub fn module(&self) -> Option<Arc<Module>> {
        self.module.upgrade()
    }

    fn find<T>(&self, origin: &Origin, look: impl Fn(&Facts) -> Option<T>) -> Option<T> {
        let module = self.module().filter(|module| origin.is_in(module))?;
        look(&self.facts).or_else(|| look(&module.info.get()?.facts))
    }

    /// The type of an annotation, a constant, a struct, an enum or a sum type. `None` if it depends
    /// on parametrics that have no values here.
    pub fn type_of(&self, node: &Origin) -> Option<Arc<Type>> {
        self.find(node, |facts| facts.types.get(&node.place).cloned())
    }

    /// The value of a constant, a variant, a parametric's default or a type's parametric argument.
    pub fn value_of(&self, expression: &Expression) -> Result<Value> {
        let origin = &expression.origin;
        let value = match expression.argument {
            Some(index) => self.type_of(origin).and_then(|ty| ty.parametrics.get(index).cloned()),
            None => self.find(origin, |facts| {
                facts.values.get(&origin.place).map(|(ty, value)| Value::typed(value, Some(ty)))
            }),
        };
        value.ok_or_else(|| format!("`{}` has no constant value here", expression.text))
    }

    /// Whether a function's IR takes a token, because it asserts, traces or covers.
    pub fn takes_implicit_token(&self, function: &Function) -> Result<bool> {
        let name = &function.name;
        self.find(&function.origin, |_| Some(()))
            .ok_or_else(|| format!("`{name}` belongs to another module"))?;
        function.takes_implicit_token().ok_or_else(|| format!("`{name}` has no instance"))
    }

    /// The information of `other`, if that is this module or one that it imports.
    pub fn imported<'a>(&self, other: &'a Module) -> Option<&'a TypeInfo> {
        let own = self.module()?;
        let is_import = own.workspace.ptr_eq(&other.workspace)
            && own.imports.contains(&other.source.import_path);
        (is_import || std::ptr::eq(&*own, other)).then(|| other.type_info())?
    }

    /// This module's calls of a parametric function, or its spawns of a proc's function, once for
    /// each instance of the caller. They are in the order of checking.
    pub fn calls_of(&self, callee: &Function) -> Vec<Call> {
        let is_wanted =
            |call: &Call| std::ptr::eq(&*call.site.callee, callee) && call.callee_info.is_some();
        self.module().map(|module| module.calls(is_wanted)).unwrap_or_default()
    }

    /// The first of [`TypeInfo::calls_of`] for each instance of the callee.
    pub fn distinct_calls_of(&self, callee: &Function) -> Vec<Call> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut calls = self.calls_of(callee);
        calls.retain(|call| seen.insert(call.callee_parametrics.clone()));
        calls
    }

    /// Whether a call is written in this module.
    pub fn holds(&self, site: &CallSite) -> bool {
        self.module.ptr_eq(&site.origin.module)
    }

    /// What the functions of `module` call. It must be this module or one that it imports.
    pub fn call_graph(&self, module: &Module) -> Result<CallGraph> {
        self.imported(module)
            .map(|_| CallGraph::of(module))
            .ok_or_else(|| format!("the module `{}` is not imported here", module.name))
    }
}
