//! Finds what names and paths stand for.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ModuleId, TypeId, TypeKind};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported};
use crate::expr::{BUILTIN_NAMES, MACRO_NAMES, hides_impl_member};
use crate::scope::{Callable, Constructor, Def, Entity, Owner};

const BITS_ATTRIBUTES: [&str; 3] = ["MAX", "MIN", "ZERO"];

/// The DSLX for a Rust integer type such as `i32`, or for one too wide to have a keyword.
fn type_spelling(name: &str) -> Option<String> {
    let (letter, width) = name.split_at_checked(1)?;
    let letter = match letter {
        "u" => 'u',
        "s" | "i" => 's',
        _ => return None,
    };
    match (width, width.parse::<u32>()) {
        ("size", _) if name != "ssize" => Some(format!("{letter}32")),
        (_, Ok(width @ (8 | 16 | 32 | 64))) => Some(format!("{letter}{width}")),
        (_, Ok(width @ 65..)) => Some(format!("{letter}N[{width}]")),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    pub fn bind(&mut self, name: &'a ast::Ident, entity: Entity<'a>) {
        self.note_name(name.span, name.span, &entity);
        self.frame.scope.bind(name, entity);
    }

    /// The module-level item with this name. One is in scope only from its definition onwards.
    pub fn visible_item(&self, name: &ast::Ident) -> Option<Def<'a>> {
        let def = self.modules[self.frame.module].names.get(name.as_str())?;
        // A name from the command line is in a file of its own.
        (def.span().start <= name.span.start || def.span().file != name.span.file).then_some(*def)
    }

    /// `None` if no variable, parametric or item has this name.
    pub fn lookup(&mut self, name: &ast::Ident) -> Option<Checked<Entity<'a>>> {
        if let Some(binding) = self.frame.scope.get(name.as_str()) {
            let (definition, entity) = (binding.name.span, binding.meaning.clone());
            self.note_name(name.span, definition, &entity);
            return Some(if matches!(entity, Entity::Broken) { Err(Reported) } else { Ok(entity) });
        }
        let item = self.visible_item(name);
        let member = self
            .frame
            .owner
            .and_then(|owner| self.impl_member(self.instances.struct_def(owner)?, name.as_str()));
        // A member of the `impl` hides an item of the module from its definition onwards.
        match member.filter(|member| {
            (item.is_none() || member.span().start < name.span.start)
                && !hides_impl_member(name.as_str())
        }) {
            Some(member) => Some(self.use_item(member, self.frame.owner, name.span)),
            None if item.is_none() => self.member_of_unfinished_type(name),
            None => item.map(|item| self.use_item(item, None, name.span)),
        }
    }

    fn use_item(&mut self, def: Def<'a>, owner: Option<TypeId>, at: Span) -> Checked<Entity<'a>> {
        let entity = self.resolve_item(def, owner, at);
        self.note_name(at, def.span(), entity.as_ref().unwrap_or(&Entity::Broken));
        entity
    }

    pub fn resolve_name(&mut self, name: &ast::Ident) -> Checked<Entity<'a>> {
        if let Some(found) = self.lookup(name) {
            return found;
        }
        match BUILTIN_NAMES.iter().find(|builtin| **builtin == name.as_str()) {
            Some(builtin) => Ok(Entity::Builtin(builtin)),
            None => self.unknown_name(name, self.frame.scope.names().collect()),
        }
    }

    pub fn unknown_name<T>(&mut self, name: &ast::Ident, locals: Vec<&'a str>) -> Checked<T> {
        let module = &self.modules[self.frame.module];
        if module.may_lack_items {
            return Err(Reported);
        }
        let diagnostic = Diagnostic::new(
            codes::UNKNOWN_NAME,
            name.span,
            format!("cannot find `{name}` in this scope"),
        );
        let diagnostic = if let Some(later) = module.names.get(name.as_str()) {
            diagnostic
                .secondary(later.span(), "it is defined here, later")
                .help("move the definition above its first use")
        } else if name.as_str() == "_" {
            diagnostic.label("`_` discards a value, and cannot be read")
        } else if let Some(spelling) = type_spelling(name.as_str()) {
            diagnostic.fix("DSLX spells that type like this", name.span, spelling)
        } else if let Some(owner) = self.sole_enum_with(name.as_str()) {
            diagnostic.fix(
                format!("it is a member of `{owner}`"),
                name.span.before(),
                format!("{owner}::"),
            )
        } else if name.as_str() == "std" {
            diagnostic.fix(
                "import the standard library",
                Span::new(name.span.file, 0, 0),
                "import std;\n",
            )
        } else {
            let candidates = module.names.keys().chain(BUILTIN_NAMES).copied().chain(locals);
            // A macro is offered only to someone who has left out its `!`.
            let as_macro =
                MACRO_NAMES.iter().filter(|own| own.strip_suffix('!') == Some(name.as_str()));
            let candidates = candidates.chain(as_macro.copied());
            diagnostic.did_you_mean(name.span, name.as_str(), candidates)
        };
        self.fail(diagnostic)
    }

    /// The enum of this module that has a member of this name, if just one has.
    fn sole_enum_with(&self, member: &str) -> Option<&'a ast::Ident> {
        let mut owners = self.modules[self.frame.module].tree.items.iter().filter_map(|item| {
            let ast::ItemKind::Enum(definition) = &item.kind else { return None };
            definition.members.iter().any(|own| own.name.text == member).then_some(&definition.name)
        });
        owners.next().filter(|_| owners.next().is_none())
    }

    /// What `ty::name` stands for.
    pub fn member_of_annotation(
        &mut self,
        ty: &'a ast::Type,
        name: &ast::Ident,
    ) -> Checked<Entity<'a>> {
        if let (ast::TypeKind::SelfType, Some((def, _))) = (&ty.kind, &self.frame.defining) {
            let message = format!("`{}` has no alias or constant `{name}`", def.name);
            return self
                .member_of_unfinished_type(name)
                .unwrap_or_else(|| self.error(codes::UNKNOWN_MEMBER, name.span, message));
        }
        let ty = self.resolve_type(ty)?;
        self.type_member(ty, name)
    }

    /// What a path stands for, its parametric arguments aside.
    pub fn resolve_path(&mut self, path: &ast::Path) -> Checked<Entity<'a>> {
        let mut entity = self.resolve_name(&path.segments[0])?;
        for pair in path.segments.windows(2) {
            entity = self.member(entity, pair[0].span, &pair[1])?;
        }
        Ok(entity)
    }

    /// What an expression stands for, if it is a path or a type's member, with the parametric arguments at its end.
    pub fn resolve_reference(
        &mut self,
        expr: &'a ast::Expr,
    ) -> Option<Checked<(Entity<'a>, &'a [ast::ParametricArg])>> {
        match &expr.without_parens().kind {
            ast::ExprKind::Path(path) => {
                Some(self.resolve_path(path).map(|entity| (entity, &path.args[..])))
            }
            ast::ExprKind::TypeMember { ty, name, args } => {
                Some(self.member_of_annotation(ty, name).map(|entity| (entity, &args[..])))
            }
            _ => None,
        }
    }

    fn member(
        &mut self,
        subject: Entity<'a>,
        subject_span: Span,
        name: &ast::Ident,
    ) -> Checked<Entity<'a>> {
        match subject {
            Entity::Module(module) => self.module_member(module, name),
            Entity::Type(ty) | Entity::Alias(ty, _) => self.type_member(ty, name),
            Entity::Generic(owner) => {
                if let Some(variant) = self.constructor(owner, None, name) {
                    return Ok(variant);
                }
                if let Some(method) = self.derived_by(owner, name.as_str()) {
                    return Ok(Entity::Derived(method, Owner::Generic(owner)));
                }
                if let Some(def) = self.impl_member(owner, name.as_str())
                    && let ast::ItemKind::Function(function) = &def.item.kind
                {
                    self.note_name(name.span, def.span(), &Entity::Broken);
                    return Ok(Entity::Function(Callable {
                        def,
                        function,
                        owner: Owner::Generic(owner),
                    }));
                }
                let ty = self.instantiate_type(owner, &[], subject_span)?;
                self.type_member(ty, name)
            }
            other => {
                let message = format!(
                    "`{}` is {}, which has no members",
                    self.sources.snippet(subject_span),
                    other.noun()
                );
                self.error(codes::UNKNOWN_MEMBER, name.span, message)
            }
        }
    }

    fn constructor(
        &mut self,
        def: Def<'a>,
        ty: Option<TypeId>,
        name: &ast::Ident,
    ) -> Option<Entity<'a>> {
        let index = def.variants().iter().position(|member| member.name.text == name.text)?;
        let entity = Entity::Variant(Constructor { def, index, ty });
        self.note_name(name.span, def.variants()[index].name.span, &entity);
        Some(entity)
    }

    pub fn module_member(&mut self, module: ModuleId, name: &ast::Ident) -> Checked<Entity<'a>> {
        let def = self.public_item(module, name)?;
        self.use_item(def, None, name.span)
    }

    pub fn public_item(&mut self, module: ModuleId, name: &ast::Ident) -> Checked<Def<'a>> {
        let (names, module_name) = (&self.modules[module].names, &self.program[module].name);
        let Some(&def) = names.get(name.as_str()) else {
            let public =
                names.values().filter(|def| def.item.is_public).map(|def| def.name.as_str());
            let diagnostic = Diagnostic::new(
                codes::UNKNOWN_MEMBER,
                name.span,
                format!("module `{module_name}` has no member `{name}`"),
            );
            return self.fail(diagnostic.did_you_mean(name.span, name.as_str(), public));
        };
        if !def.item.is_public {
            let diagnostic = Diagnostic::new(
                codes::PRIVATE_ITEM,
                name.span,
                format!("`{name}` is private to module `{module_name}`"),
            );
            return self.fail(diagnostic.note_at(def.span(), "it is defined here, without `pub`"));
        }
        Ok(def)
    }

    pub fn impl_member(&self, owner: Def<'a>, name: &str) -> Option<Def<'a>> {
        self.modules[owner.module].impls.get(owner.name.as_str())?.get(name).copied()
    }

    pub fn impl_names(&self, owner: Def<'a>) -> Vec<&'a str> {
        self.modules[owner.module]
            .impls
            .get(owner.name.as_str())
            .into_iter()
            .flat_map(|members| members.keys().copied())
            .collect()
    }

    pub fn type_member(&mut self, ty: TypeId, name: &ast::Ident) -> Checked<Entity<'a>> {
        if let Some(method) = self.derived(ty, name.as_str()) {
            return Ok(Entity::Derived(method, Owner::Instance(ty)));
        }
        let def = self.instances.struct_def(ty);
        if let Some(variant) = def.and_then(|def| self.constructor(def, Some(ty), name)) {
            return Ok(variant);
        }
        let types = &self.program.types;
        let candidates: Vec<&str> = match types[ty] {
            TypeKind::Bits { signed, width } => {
                let value = match (name.as_str(), signed) {
                    ("MAX", true) => Some(Bits::signed_max(width)),
                    ("MAX", false) => Some(Bits::ones(width)),
                    ("MIN", true) => Some(Bits::signed_min(width)),
                    ("MIN" | "ZERO", _) => Some(Bits::zero(width)),
                    _ => None,
                };
                if let Some(value) = value {
                    return Ok(Entity::Constant(ty, Value::Bits(value)));
                }
                BITS_ATTRIBUTES.to_vec()
            }
            TypeKind::Enum(id) => {
                if let Some(variant) = self
                    .instances
                    .variant(id, name.as_str())
                    .map(|index| &types[id].variants[index])
                {
                    let (definition, entity) =
                        (variant.span, Entity::Constant(ty, Value::Bits(variant.value.clone())));
                    self.note_name(name.span, definition, &entity);
                    return Ok(entity);
                }
                types[id].variants.iter().map(|variant| variant.name.as_str()).collect()
            }
            _ => match def {
                Some(owner) => match self.impl_member(owner, name.as_str()) {
                    Some(def) => return self.use_item(def, Some(ty), name.span),
                    None => {
                        let variants = owner.variants().iter().map(|member| member.name.as_str());
                        self.impl_names(owner).into_iter().chain(variants).collect()
                    }
                },
                None => Vec::new(),
            },
        };
        let diagnostic = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            name.span,
            format!("{} has no member `{name}`", self.quote(ty)),
        );
        self.fail(match self.program[ty] {
            TypeKind::Array { .. } if matches!(name.as_str(), "len" | "size") => {
                diagnostic.help("write `array_size(array)`")
            }
            _ if def.is_some() && matches!(name.as_str(), "to_bits" | "from_bits") => {
                let wanted = if name.text == "to_bits" { "ToBits" } else { "FromBits" };
                diagnostic.help(format!("put `#[derive({wanted})]` before the type's definition"))
            }
            _ if BUILTIN_NAMES.contains(&name.as_str()) => {
                diagnostic.help(format!("it is a function: write `{name}(value, ...)`"))
            }
            _ => diagnostic.did_you_mean(name.span, name.as_str(), candidates),
        })
    }

    /// An error that what is written at `span` is the wrong sort of thing. `wanted` is such as "a type".
    pub fn wrong_entity<T>(&mut self, span: Span, entity: &Entity<'a>, wanted: &str) -> Checked<T> {
        let text = self.sources.snippet(span);
        let diagnostic = Diagnostic::new(
            codes::WRONG_KIND_OF_NAME,
            span,
            format!("expected {wanted}, but `{text}` is {}", entity.noun()),
        );
        self.fail(match (entity, wanted) {
            (Entity::Function(_) | Entity::Derived(..) | Entity::Builtin(_), "a value") => {
                diagnostic.help(format!("call it: `{text}(...)`"))
            }
            (Entity::State(..), "a value") => {
                diagnostic.fix("read it", span, format!("read({text})"))
            }
            (Entity::Proc(..), "a function") => {
                diagnostic.help("start a proc with `spawn`, in another proc's `config`")
            }
            _ => diagnostic,
        })
    }
}
