//! The arenas that hold a program.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{Expr, Function, Local, Module, Proc, TypeId, TypeKind, Types};

macro_rules! arena {
    ($(#[$doc:meta])* $id:ident, $prefix:literal, $item:ty, $field:ident, $add:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);
        entity_impl!($id, $prefix);

        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id]
            }
        }

        impl Program {
            /// Stores one for good, and gives its id.
            pub fn $add(&mut self, item: $item) -> $id {
                self.$field.push(item)
            }

            /// All of them, in the order in which they were added.
            pub fn $field(&self) -> impl DoubleEndedIterator<Item = ($id, &$item)> + ExactSizeIterator {
                self.$field.iter()
            }
        }
    };
}

arena!(
    /// A module.
    ModuleId, "module", Module, modules, add_module
);
arena!(
    /// A function, or one instance of a parametric one.
    FunctionId, "function", Function, functions, add_function
);
arena!(
    /// A proc, or one instance of a parametric one.
    ProcId, "proc", Proc, procs, add_proc
);
arena!(
    /// An expression.
    ExprId, "expr", Expr, exprs, add_expr
);
arena!(
    /// A variable. The numbering is program-wide; a back end picks its own frame slots.
    LocalId, "local", Local, locals, add_local
);

/// Everything that has been checked, across all modules. Index it with any id: `program[id]`.
#[derive(Debug, Default)]
pub struct Program {
    /// Every type that the program uses.
    pub types: Types,
    /// The most operations that unrolling may put in one function or proc, whoever converts it to IR.
    pub max_expanded_size: usize,
    modules: PrimaryMap<ModuleId, Module>,
    functions: PrimaryMap<FunctionId, Function>,
    procs: PrimaryMap<ProcId, Proc>,
    exprs: PrimaryMap<ExprId, Expr>,
    locals: PrimaryMap<LocalId, Local>,
}

impl Program {
    /// A program with nothing in it.
    pub fn new(max_expanded_size: usize) -> Program {
        Program { max_expanded_size, ..Program::default() }
    }

    /// For listing a module's items and tests as they are checked.
    pub fn module_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.modules[id]
    }

    /// The type of an expression's value.
    pub fn type_of(&self, expr: ExprId) -> TypeId {
        self[expr].ty
    }
}

impl Index<TypeId> for Program {
    type Output = TypeKind;

    fn index(&self, id: TypeId) -> &TypeKind {
        &self.types[id]
    }
}
