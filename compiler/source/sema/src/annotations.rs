//! Turns type annotations into types.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{AliasName, Direction, TypeId, TypeKind};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::{Draft, Shape, Want};
use crate::scope::{Def, Entity};

impl<'a> Checker<'a> {
    pub fn resolve_type(&mut self, annotation: &'a ast::Type) -> Checked<TypeId> {
        self.build_type(annotation).inspect(|ty| self.journal_annotation(annotation.span, *ty))
    }

    fn build_type(&mut self, annotation: &'a ast::Type) -> Checked<TypeId> {
        let span = annotation.span;
        match &annotation.kind {
            ast::TypeKind::Sized { signed, width } => Ok(self.program.types.bits(*signed, *width)),
            ast::TypeKind::Bits { signed, width } => {
                let width = self.dimension(width)?;
                self.bits_type(*signed, width, span)
            }
            ast::TypeKind::AnySign { signed, width } => {
                let signed = self.constant_bool(signed, "a type's signedness");
                let width = self.dimension(width)?;
                self.bits_type(signed?, width, span)
            }
            ast::TypeKind::Token => Ok(TypeId::TOKEN),
            ast::TypeKind::SelfType => match self.frame.owner {
                Some(owner) => Ok(owner),
                None => self.error(
                    codes::UNKNOWN_NAME,
                    span,
                    "`Self` has a meaning only inside an `impl`",
                ),
            },
            ast::TypeKind::Generic => {
                self.error(codes::INVALID_TYPE, span, "only a parametric can be declared as `type`")
            }
            ast::TypeKind::Path(path) => self.named_type(path),
            ast::TypeKind::Member { ty, name, args } => {
                let entity = self.member_of_annotation(ty, name)?;
                self.entity_type(&entity, args, span)
            }
            ast::TypeKind::Tuple(members) => {
                let members = check_all(members.iter().map(|member| self.resolve_type(member)))?;
                self.tuple_type(members, span)
            }
            ast::TypeKind::Array { element, size } => {
                let element = self.resolve_type(element);
                let size = self.dimension(size)?;
                self.array_type(element?, size, span)
            }
            ast::TypeKind::Channel { payload, dims, direction } => {
                let payload = self.payload_type(payload)?;
                let sizes = check_all(dims.iter().map(|size| self.dimension(size)))?;
                let direction =
                    if *direction == ast::Direction::In { Direction::In } else { Direction::Out };
                self.channel_type(payload, direction, &sizes, span)
            }
            ast::TypeKind::Error => Err(Reported),
        }
    }

    pub fn named_type(&mut self, path: &'a ast::Path) -> Checked<TypeId> {
        let entity = self.resolve_path(path)?;
        self.entity_type(&entity, &path.args, path.span)
    }

    /// The type that `entity`, which is named at `span`, is with these parametric arguments.
    pub fn entity_type(
        &mut self,
        entity: &Entity<'a>,
        arguments: &'a [ast::ParametricArg],
        span: Span,
    ) -> Checked<TypeId> {
        match (entity, entity.as_type()) {
            (Entity::Generic(def), _) => self.instantiate_type(*def, arguments, span),
            (_, Some(ty)) => self.refuse_parametrics(arguments, "this type").map(|()| ty),
            _ => self.wrong_entity(span, entity, "a type"),
        }
    }

    pub fn type_argument(&mut self, argument: &'a ast::ParametricArg) -> Checked<TypeId> {
        match argument {
            ast::ParametricArg::Type(annotation) => self.resolve_type(annotation),
            ast::ParametricArg::Expr(ast::Expr { kind: ast::ExprKind::Path(path), .. }) => {
                self.named_type(path)
            }
            ast::ParametricArg::Expr(expr) => match self
                .resolve_reference(expr)
                .transpose()?
                .and_then(|(entity, _)| entity.as_type())
            {
                Some(ty) => Ok(ty),
                None => self.error(
                    codes::WRONG_KIND_OF_NAME,
                    expr.span,
                    "expected a type, but this is a value",
                ),
            },
        }
    }

    /// A width or an array size.
    pub fn dimension(&mut self, expr: &'a ast::Expr) -> Checked<u64> {
        let value = self.constant(
            expr,
            Want::new(TypeId::U32).note("a width or an array size is a `u32`"),
            "a width or an array size",
        )?;
        Ok(value.bits().to_u64_saturating())
    }

    pub fn payload_type(&mut self, annotation: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.resolve_type(annotation)?;
        self.refuse_channels(ty, annotation.span, "a channel").map(|()| ty)
    }

    pub fn refuse_channels(&mut self, ty: TypeId, span: Span, holder: &str) -> Checked<()> {
        if !self.program.types.contains_channel(ty) {
            return Ok(());
        }
        let diagnostic =
            Diagnostic::new(codes::INVALID_TYPE, span, format!("{holder} cannot hold a channel"));
        self.fail(diagnostic.label(format!("this is {}", self.quote(ty))))
    }

    /// `sizes` are in source order: innermost first.
    pub fn channel_type(
        &mut self,
        payload: TypeId,
        direction: Direction,
        sizes: &[u64],
        span: Span,
    ) -> Checked<TypeId> {
        let channel = self.program.types.intern(TypeKind::Channel { payload, direction });
        sizes.iter().try_fold(channel, |element, size| self.array_type(element, *size, span))
    }

    /// The parametric struct that an annotation names without giving arguments.
    pub fn bare_generic(&mut self, annotation: &ast::Type) -> Checked<Option<Def<'a>>> {
        match &annotation.kind {
            ast::TypeKind::Path(path) if path.args.is_empty() => match self.resolve_path(path)? {
                Entity::Generic(def) => Ok(Some(def)),
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    fn alias_def(&mut self, annotation: &ast::Type) -> Option<(TypeId, Def<'a>)> {
        let ast::TypeKind::Path(path) = &annotation.kind else { return None };
        match self.resolve_path(path) {
            Ok(Entity::Alias(ty, def)) => Some((ty, def)),
            _ => None,
        }
    }

    /// The alias that an annotation, or its innermost array element, is written with.
    pub fn alias_in(&mut self, annotation: &ast::Type) -> Option<AliasName> {
        if let ast::TypeKind::Array { element, .. } = &annotation.kind {
            return self.alias_in(element);
        }
        self.alias_def(annotation).map(|(ty, def)| AliasName {
            module: def.module,
            name: def.name.to_string(),
            ty,
        })
    }

    /// The `#[sv_type]` of the alias, struct or enum that an annotation of the type `ty` names.
    pub fn sv_type_of(&mut self, annotation: &ast::Type, ty: TypeId) -> Option<String> {
        let of_alias = self
            .alias_def(annotation)
            .and_then(|(_, def)| self.string_attribute(&def.item.attributes, "sv_type"));
        of_alias.or_else(|| self.program.types.sv_type(ty).map(str::to_owned))
    }

    /// The type that an annotation asks for. `None` if there is none, or if it leaves parametrics of a struct open.
    pub fn annotated_type(&mut self, annotation: Option<&'a ast::Type>) -> Checked<Option<Want>> {
        match annotation {
            Some(annotation) if !self.leaves_parametrics_open(annotation)? => {
                Ok(Some(Want::because(
                    self.resolve_type(annotation)?,
                    annotation.span,
                    "expected because of this",
                )))
            }
            _ => Ok(None),
        }
    }

    fn leaves_parametrics_open(&mut self, annotation: &ast::Type) -> Checked<bool> {
        Ok(match &annotation.kind {
            ast::TypeKind::Path(path) => match self.resolve_path(path)? {
                Entity::Generic(def) => def
                    .parametrics()
                    .iter()
                    .skip(path.args.len())
                    .any(|parametric| parametric.default.is_none()),
                _ => false,
            },
            ast::TypeKind::Array { element, .. } => self.leaves_parametrics_open(element)?,
            ast::TypeKind::Tuple(members) => {
                check_all(members.iter().map(|member| self.leaves_parametrics_open(member)))?
                    .contains(&true)
            }
            _ => false,
        })
    }

    /// Resolves an annotation, taking any parametrics that it leaves open from the same place in `model`.
    pub fn resolve_type_like(
        &mut self,
        annotation: &'a ast::Type,
        model: Option<TypeId>,
    ) -> Checked<TypeId> {
        let Some(model) =
            model.filter(|_| self.leaves_parametrics_open(annotation).unwrap_or(false))
        else {
            return self.resolve_type(annotation);
        };
        match &annotation.kind {
            ast::TypeKind::Array { element, size } => {
                let element =
                    self.resolve_type_like(element, self.program.types.member(model, 0))?;
                let size = self.dimension(size)?;
                self.array_type(element, size, annotation.span)
            }
            ast::TypeKind::Tuple(members) => {
                let members = members.iter().enumerate().map(|(index, member)| {
                    self.resolve_type_like(member, self.program.types.member(model, index))
                });
                let members = check_all(members)?;
                self.tuple_type(members, annotation.span)
            }
            ast::TypeKind::Path(path) => match self.resolve_path(path)? {
                Entity::Generic(def) if self.is_instance(model, def) => {
                    self.instantiate_struct_like(def, &path.args, model, path.span)
                }
                _ => self.error(
                    codes::TYPE_MISMATCH,
                    path.span,
                    format!(
                        "expected `{}`, found {}",
                        self.sources.snippet(path.span),
                        self.quote(model)
                    ),
                ),
            },
            _ => self.resolve_type(annotation),
        }
    }

    /// Drafts a value that may have an annotation. `want` helps only if that leaves parametrics open.
    pub fn draft_annotated(
        &mut self,
        value: &'a ast::Expr,
        annotation: Option<&'a ast::Type>,
        want: Option<Want>,
    ) -> Checked<Draft<'a>> {
        let Some(annotation) = annotation else { return self.draft(value, want) };
        let checked = match self.annotated_type(Some(annotation))? {
            Some(want) => self.expect(value, want)?,
            None => {
                let draft = self.draft(value, None)?;
                let model = match (want, &draft.shape) {
                    (Some(want), _) => want.ty,
                    (None, Shape::Array { element, .. }) => self
                        .natural_type(element, value.span)
                        .and_then(|element| self.array_type(element, 1, value.span))?,
                    (None, shape) => self.natural_type(shape, value.span)?,
                };
                let ty = self.resolve_type_like(annotation, Some(model))?;
                self.finish(draft, Want::because(ty, annotation.span, "expected because of this"))?
            }
        };
        Ok(self.done(checked))
    }
}
