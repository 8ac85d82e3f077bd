//! Checks items on demand, and remembers each result.

mod functions;
mod fuzz_tests;
mod proc_structs;
mod procs;
mod root;
mod sums;
mod test_networks;
mod tops;
mod types;

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Argument, EnumId, FunctionId, Parametric, ProcId, TypeId};
use dslx_syntax::ast::{self, ItemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::{Checked, Checker};
use crate::expr::Shape;
use crate::limits::exceeded;
use crate::scope::{Callable, Def, Entity, Frame, Owner};
use crate::tuning::EXPRESSIONS_PER_INSTANCE;

/// An item by the span of its name, the struct that it is a member of, and its parametrics.
type Key = (Span, Option<TypeId>, Vec<Parametric>);

#[derive(Default)]
pub(crate) struct Instances<'a> {
    items: FxHashMap<(Span, Option<TypeId>), Checked<Entity<'a>>>,
    functions: FxHashMap<Key, Checked<FunctionId>>,
    structs: FxHashMap<Key, Checked<TypeId>>,
    procs: FxHashMap<Key, Checked<ProcId>>,
    procs_by_constructor: FxHashMap<FunctionId, Checked<ProcId>>,
    defaults: FxHashMap<Key, Argument>,
    struct_defs: FxHashMap<TypeId, Def<'a>>,
    variants: FxHashMap<EnumId, FxHashMap<&'a str, usize>>,
    /// Whether any name stands for an [`Entity::HugeRange`].
    pub has_huge_range: bool,
    /// What each literal of a struct that `#[fuzz_domain]` derives stands for. Its value is its
    /// number here, counted from 1 so that `zero!` names none.
    pub fuzz_domains: Vec<dslx_hir::FuzzDomain>,
    /// The signatures of the built-in functions, once a call has needed them.
    pub signatures: Option<&'a ast::Module>,
    /// The name of each `const` that has been checked.
    pub checked_constants: FxHashSet<Span>,
    /// What is being checked, outermost first: its definition, its name, and where it was asked for.
    active: Vec<(Span, &'a str, Span)>,
}

impl<'a> Instances<'a> {
    /// The item that defines a struct, a sum type, or a proc that is written as a struct.
    pub fn struct_def(&self, ty: TypeId) -> Option<Def<'a>> {
        self.struct_defs.get(&ty).copied()
    }

    pub fn variant(&self, id: EnumId, name: &str) -> Option<usize> {
        self.variants.get(&id)?.get(name).copied()
    }

    pub fn known_default(
        &self,
        parametric: Span,
        owner: Option<TypeId>,
        earlier: &[Parametric],
    ) -> Option<Argument> {
        self.defaults.get(&(parametric, owner, earlier.to_vec())).cloned()
    }

    pub fn remember_default(
        &mut self,
        parametric: Span,
        owner: Option<TypeId>,
        earlier: &[Parametric],
        argument: Argument,
    ) {
        self.defaults.insert((parametric, owner, earlier.to_vec()), argument);
    }
}

impl<'a> Checker<'a> {
    /// Runs `work` to check a definition that is needed `at` a place. `instance` describes its parametrics.
    pub fn enter<T>(
        &mut self,
        definition: Span,
        name: &'a str,
        at: Span,
        instance: Option<String>,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let active = &self.instances.active;
        if let Some(start) = active.iter().position(|(active, ..)| *active == definition) {
            let diagnostic = Diagnostic::new(
                codes::RECURSION,
                at,
                format!("`{name}` is defined in terms of itself"),
            );
            let steps = active[start + 1..].iter().rev();
            let diagnostic = steps.fold(diagnostic, |diagnostic, (_, name, at)| {
                diagnostic.note_at(*at, format!("through this use of `{name}`"))
            });
            return self
                .fail(diagnostic.help(
                    "DSLX has no recursion, as hardware has a fixed size; use a `for` loop",
                ));
        }
        let limit = self.options.limits.max_instantiation_depth;
        if active.len() >= limit as usize {
            let message = "definitions use one another too deeply".to_owned();
            return self.stop(exceeded(at, message, "max_instantiation_depth", limit.into()));
        }
        self.spend(EXPRESSIONS_PER_INSTANCE, at)?;
        self.instances.active.push((definition, name, at));
        let chain_length = self.reports.chain.len();
        self.reports.chain.extend(instance.map(|instance| (at, instance)));
        let depth = self.reach.depth();
        let inherited = std::mem::replace(&mut self.reach.inherited, depth);
        let result = self.descend(at, work);
        self.reach.inherited = inherited;
        self.reports.chain.truncate(chain_length);
        self.instances.active.pop();
        result
    }

    fn enter_item<T>(
        &mut self,
        def: Def<'a>,
        parametrics: &[Parametric],
        at: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let instance = (!parametrics.is_empty()).then(|| self.describe_instance(def, parametrics));
        // A fault in an item without parametrics does not depend on what led to it.
        let outer = instance
            .is_none()
            .then(|| (std::mem::take(&mut self.reports.chain), std::mem::take(&mut self.reach)));
        let demotion = self.reports.demotion.take();
        let result = self.enter(def.span(), def.name.as_str(), at, instance, |checker| {
            checker.journal_instance(def, parametrics, work)
        });
        self.reports.demotion = demotion;
        if let Some(outer) = outer {
            (self.reports.chain, self.reach) = outer;
        }
        result
    }

    /// What an item of a module, or of the `impl` of `owner`, stands for.
    pub fn resolve_item(
        &mut self,
        def: Def<'a>,
        owner: Option<TypeId>,
        at: Span,
    ) -> Checked<Entity<'a>> {
        match &def.item.kind {
            ItemKind::Function(function) => {
                return Ok(Entity::Function(Callable {
                    def,
                    function,
                    owner: owner.map_or(Owner::None, Owner::Instance),
                }));
            }
            ItemKind::Proc(_) => return Ok(Entity::Proc(def, None)),
            ItemKind::Struct(_) | ItemKind::ProcStruct(_) | ItemKind::Enum(_)
                if !def.parametrics().is_empty() =>
            {
                return Ok(Entity::Generic(def));
            }
            _ => {}
        }
        if let Some(known) = self.instances.items.get(&(def.span(), owner)) {
            return known.clone();
        }
        let (mut frame, parametrics) = self.member_frame(def, owner);
        let excuses = self.reach.excuses;
        let result = match &def.item.kind {
            ItemKind::Enum(definition) if definition.is_sum() => {
                self.struct_instance(def, Vec::new(), at).map(Entity::Type)
            }
            ItemKind::Struct(_) | ItemKind::ProcStruct(_) => {
                self.struct_instance(def, Vec::new(), at).map(Entity::Type)
            }
            _ => self.enter_item(def, &parametrics, at, |checker| {
                checker.within(&mut frame, |checker| checker.check_item(def))
            }),
        };
        if self.reach.excuses == excuses {
            self.instances.items.insert((def.span(), owner), result.clone());
        }
        result
    }

    /// An alias or constant in the `impl` of the type whose fields are being checked.
    pub fn member_of_unfinished_type(&mut self, name: &ast::Ident) -> Option<Checked<Entity<'a>>> {
        let (owner, parametrics) = self.frame.defining.clone()?;
        let def = self.impl_member(owner, name.as_str())?;
        let mut frame = self.frame_with(owner, &parametrics);
        frame.defining = Some((owner, parametrics));
        let check = |checker: &mut Self| match &def.item.kind {
            ItemKind::TypeAlias(alias) => checker.check_alias(alias),
            ItemKind::Const(constant) => checker.check_const(constant),
            _ => checker.error(
                codes::RECURSION,
                name.span,
                format!("the fields of `{}` cannot use its functions", owner.name),
            ),
        };
        let entity = self.enter(def.span(), def.name.as_str(), name.span, None, |checker| {
            checker.within(&mut frame, check)
        });
        self.note_name(name.span, def.span(), entity.as_ref().unwrap_or(&Entity::Broken));
        Some(entity)
    }

    /// The frame in which an item is defined, and the parametrics of its owner.
    pub fn member_frame(
        &self,
        def: Def<'a>,
        owner: Option<TypeId>,
    ) -> (Frame<'a>, Vec<Parametric>) {
        let Some((ty, owner_def)) = owner.and_then(|ty| Some((ty, self.instances.struct_def(ty)?)))
        else {
            return (Frame::new(def.module), Vec::new());
        };
        let parametrics = self.program.types.parametrics(ty);
        (Frame { owner, ..self.frame_with(owner_def, parametrics) }, parametrics.to_vec())
    }

    fn check_item(&mut self, def: Def<'a>) -> Checked<Entity<'a>> {
        match &def.item.kind {
            ItemKind::Const(constant) => self.check_const(constant),
            ItemKind::TypeAlias(alias) => Ok(match self.check_alias(alias)? {
                Entity::Type(ty) if self.frame.owner.is_none() => Entity::Alias(ty, def),
                other => other,
            }),
            ItemKind::Enum(definition) => self.check_enum(def, definition).map(Entity::Type),
            ItemKind::ProcAlias(alias) => self.check_proc_alias(alias),
            ItemKind::Import(_) | ItemKind::Use(_) => self.resolve_import(def),
            _ => Ok(Entity::Trait),
        }
    }

    pub fn check_const(&mut self, constant: &'a ast::Const) -> Checked<Entity<'a>> {
        if let Some(range) = self.huge_range(&constant.value, constant.ty.as_ref())? {
            return Ok(range);
        }
        let draft = self.draft_annotated(&constant.value, constant.ty.as_ref(), None)?;
        let is_module_level =
            self.instances.active.last().is_some_and(|(span, ..)| *span == constant.name.span);
        if is_module_level && matches!(draft.shape, Shape::Number { .. }) {
            let diagnostic = Diagnostic::new(
                codes::CANNOT_INFER,
                constant.value.span,
                format!("constant `{}` needs a type", constant.name),
            );
            return self.fail(diagnostic.fix("give it one", constant.name.span.after(), ": u32"));
        }
        let shape = draft.shape.clone();
        let value = self.settle(draft)?;
        self.instances.checked_constants.insert(constant.name.span);
        let ty = self.type_of(value);
        let constant = Entity::Constant(ty, self.evaluate(value, "the value of a `const`")?);
        Ok(self.with_shape(constant, ty, &shape))
    }

    pub fn check_alias(&mut self, alias: &'a ast::TypeAlias) -> Checked<Entity<'a>> {
        match self.bare_generic(&alias.ty)? {
            Some(def) => Ok(Entity::Generic(def)),
            None => self.resolve_type(&alias.ty).map(Entity::Type),
        }
    }

    /// Binds a name to what checking its definition gave.
    pub fn bind_checked(
        &mut self,
        name: &'a ast::Ident,
        entity: Checked<Entity<'a>>,
    ) -> Checked<()> {
        self.bind(name, entity.clone().unwrap_or(Entity::Broken));
        entity.map(drop)
    }
}
