//! Struct literals.

use dslx_bits::Value;
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning};
use dslx_hir::{ExprId, FuzzDomain, TypeId};
use dslx_syntax::ast;
use rustc_hash::FxHashMap;

use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::inference::Evidence;
use crate::scope::{Context, Def, Entity, Frame};

/// The drafts of a literal's fields in declaration order, and of its `..base`.
struct Parts<'a> {
    fields: Vec<Option<Draft<'a>>>,
    base: Option<Draft<'a>>,
}

impl<'a> Checker<'a> {
    pub(super) fn struct_literal(
        &mut self,
        literal: &'a ast::StructLiteral,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        if let Some(constructor) = self.constructor_in(&literal.ty)? {
            return self.struct_variant(constructor, literal, want, span);
        }
        if let ast::TypeKind::Path(path) = &literal.ty.kind {
            let entity = self.resolve_path(path)?;
            if self.struct_def_of(&entity).is_some_and(Def::is_proc_struct)
                && self.frame.context != Context::Config
            {
                return self.error(
                    codes::INVALID_PROC,
                    path.span,
                    "only a proc's constructor can make one",
                );
            }
        }
        let ty = match &literal.ty.kind {
            ast::TypeKind::Path(path) => match self.resolve_path(path)? {
                Entity::Generic(def)
                    if path.args.len() < def.parametrics().len() && def.variants().is_empty() =>
                {
                    match want.filter(|want| self.is_instance(want.ty, def)) {
                        Some(want) => {
                            self.instantiate_struct_like(def, &path.args, want.ty, path.span)?
                        }
                        None => return self.inferred_struct(def, &path.args, literal, span),
                    }
                }
                other => self.entity_type(&other, &path.args, path.span)?,
            },
            _ => self.resolve_type(&literal.ty)?,
        };
        let Some(def) = self.instances.struct_def(ty).filter(|_| self.as_struct(ty).is_some())
        else {
            return self.wrong_kind(
                literal.ty.span,
                "the type of a struct literal",
                "a struct",
                ty,
            );
        };
        let value = if def.span() != def.declared_span() {
            self.domain_literal(def, literal, ty, span)?
        } else {
            let parts = self.draft_parts(def, literal, Some(ty))?;
            self.finish_struct(parts, literal, ty, span)?
        };
        Ok(self.done(value))
    }

    /// A literal of the struct that `#[fuzz_domain]` derives. Its fields hold ranges and lists, and may be
    /// left out. Its value only says which of `Instances::fuzz_domains` it stands for.
    fn domain_literal(
        &mut self,
        def: Def<'a>,
        literal: &'a ast::StructLiteral,
        ty: TypeId,
        span: Span,
    ) -> Checked<ExprId> {
        let names = || def.fields().iter().map(|field| field.name.as_str());
        let given = check_all(literal.fields.iter().map(|field| {
            match names().any(|name| name == field.name.as_str()) {
                true => self.check_field_domain(def, field),
                false => self.no_such_field(&format!("`{}`", def.name), &field.name, names()),
            }
        }))?;
        let domain_of = |name: &str| {
            let at = literal.fields.iter().position(|field| field.name.as_str() == name);
            match (at, &literal.base) {
                (Some(at), _) => given[at].clone(),
                (None, Some(base)) => FuzzDomain::Unknown(base.span),
                (None, None) => FuzzDomain::Any,
            }
        };
        self.instances.fuzz_domains.push(FuzzDomain::Members(names().map(domain_of).collect()));
        let number = Value::from_u64(32, self.instances.fuzz_domains.len() as u64);
        Ok(self.literal(Value::tuple([number]), ty, span))
    }

    pub fn is_instance(&self, ty: TypeId, def: Def<'a>) -> bool {
        self.program.types.definition(ty).is_some_and(|(_, _, span, _)| span == def.span())
    }

    /// A literal whose fields decide the struct's parametrics.
    fn inferred_struct(
        &mut self,
        def: Def<'a>,
        explicit: &'a [ast::ParametricArg],
        literal: &'a ast::StructLiteral,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let parts = self.draft_parts(def, literal, None)?;
        let of_base = parts
            .base
            .as_ref()
            .and_then(Draft::fixed_type)
            .filter(|ty| explicit.is_empty() && self.is_instance(*ty, def));
        let given = || {
            def.fields()
                .iter()
                .zip(&parts.fields)
                .filter_map(|(field, draft)| Some((field, draft.as_ref()?)))
        };
        let ty = match of_base {
            Some(ty) => ty,
            None => {
                let evidence: Vec<_> = given()
                    .map(|(field, draft)| Evidence {
                        annotation: &field.ty,
                        shape: &draft.shape,
                        span: draft.span,
                        may_guess: true,
                    })
                    .collect();
                let parametrics = self.bind_parametrics(
                    &mut Frame::new(def.module),
                    def,
                    explicit,
                    &evidence,
                    literal.ty.span,
                )?;
                self.struct_instance(def, parametrics, literal.ty.span)?
            }
        };
        let is_open = explicit.is_empty()
            && of_base.is_none()
            && given().any(|(_, draft)| draft.fixed_type().is_none());
        self.defer(
            if is_open { Shape::Guess(ty) } else { Shape::Fixed(ty) },
            None,
            span,
            move |checker, want| {
                if !checker.is_instance(want.ty, def) {
                    return checker.mismatch(span, want, &Shape::Fixed(ty));
                }
                checker.finish_struct(parts, literal, want.ty, span)
            },
        )
    }

    fn draft_parts(
        &mut self,
        def: Def<'a>,
        literal: &'a ast::StructLiteral,
        ty: Option<TypeId>,
    ) -> Checked<Parts<'a>> {
        let declared = def.fields();
        let indices: FxHashMap<&str, usize> =
            declared.iter().map(|field| field.name.as_str()).zip(0..).collect();
        let unique = self.refuse_repeats(literal.fields.iter().map(|field| &field.name));
        let mut fields: Vec<_> = declared.iter().map(|_| None).collect();
        let drafted = check_all(literal.fields.iter().map(|field| {
            let Some(&index) = indices.get(field.name.as_str()) else {
                return self.no_such_field(
                    &format!("`{}`", def.name),
                    &field.name,
                    indices.keys().copied(),
                );
            };
            let want = ty.map(|ty| self.field_want(ty, index)).transpose()?;
            fields[index] = Some(self.draft(&field.value, want)?);
            Ok(())
        }));
        let base =
            literal.base.as_ref().map(|base| self.draft(base, ty.map(Want::new))).transpose()?;
        unique.and(drafted)?;
        let missing: Vec<_> = declared
            .iter()
            .zip(&fields)
            .filter(|(_, draft)| draft.is_none())
            .map(|(field, _)| format!("`{}`", field.name))
            .collect();
        match &base {
            None if !missing.is_empty() => {
                let message = format!(
                    "this `{}` lacks {}",
                    def.name,
                    crate::report::shorten(missing.join(", "))
                );
                let diagnostic = Diagnostic::new(codes::MISSING_FIELD, literal.ty.span, message);
                return self.fail(diagnostic.help(
                    "give every field, or end with `..other` to take the rest from another value",
                ));
            }
            Some(base) if missing.is_empty() => {
                self.report(
                    Diagnostic::new(
                        warning::USELESS_STRUCT_SPLAT,
                        base.span,
                        "every field is given, so this supplies none",
                    )
                    .help("remove it"),
                );
            }
            _ => {}
        }
        Ok(Parts { fields, base })
    }

    fn field_want(&self, ty: TypeId, index: usize) -> Checked<Want> {
        let field = &self.as_struct(ty).ok_or(Reported)?.fields[index];
        Ok(Want::because(field.ty, field.span, "the field is declared here"))
    }

    fn finish_struct(
        &mut self,
        parts: Parts<'a>,
        literal: &ast::StructLiteral,
        ty: TypeId,
        span: Span,
    ) -> Checked<ExprId> {
        if self.options.record {
            literal
                .fields
                .iter()
                .try_for_each(|field| self.field_index(ty, &field.name).map(drop))?;
        }
        let mut statements = Vec::new();
        let base = parts
            .base
            .map(|base| {
                self.finish(base, Want::because(ty, literal.ty.span, "expected because of this"))
            })
            .transpose()?;
        let base = base.map(|base| self.keep(base, &mut statements));
        let fields = check_all(parts.fields.into_iter().enumerate().map(|(index, draft)| {
            let value = match draft {
                Some(draft) => self.finish(draft, self.field_want(ty, index)?)?,
                None => {
                    let base = self.read_local(base.ok_or(Reported)?, span);
                    self.field(base, index, span)
                }
            };
            Ok(self.done(value))
        }))?;
        let value = self.finish_record(fields, Want::new(ty), span)?;
        Ok(self.sequence(statements, value, span))
    }

    pub fn field_index(&mut self, ty: TypeId, name: &ast::Ident) -> Checked<usize> {
        let fields = self.as_struct(ty).map_or(&[][..], |definition| &definition.fields);
        match fields.iter().position(|field| field.name == name.as_str()) {
            Some(index) => {
                self.note_field(name.span, fields[index].span, fields[index].ty);
                Ok(index)
            }
            None => {
                let declared = self.instances.struct_def(ty).map_or(&[][..], Def::fields);
                self.no_such_field(
                    &self.quote(ty),
                    name,
                    declared.iter().map(|field| field.name.as_str()),
                )
            }
        }
    }

    pub(super) fn no_such_field<'n, T>(
        &mut self,
        owner: &str,
        name: &ast::Ident,
        fields: impl Iterator<Item = &'n str>,
    ) -> Checked<T> {
        let diagnostic = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            name.span,
            format!("{owner} has no field `{name}`"),
        );
        self.fail(diagnostic.did_you_mean(name.span, name.as_str(), fields))
    }
}
