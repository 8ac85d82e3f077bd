//! Patterns that name a type: `Point { x, .. }`, `Option::Some(x)` and `Option::None`.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Pattern, TypeId, VariantForm, VariantPattern};
use dslx_syntax::ast::{self, PatternKind};

use super::{Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::report::counted;
use crate::scope::{Constructor, Entity};

/// Checks the pattern of one field, of the given type.
pub(super) type CheckPart<'a, 'c> =
    &'c mut dyn FnMut(&mut Checker<'a>, &'a ast::Pattern, TypeId) -> Checked<Pattern>;

impl<'a> Checker<'a> {
    /// `None` if the pattern is of another kind.
    pub(super) fn constructor_pattern(
        &mut self,
        pattern: &'a ast::Pattern,
        want: Want,
        check: CheckPart<'a, '_>,
    ) -> Checked<Option<Pattern>> {
        let span = pattern.span;
        let (constructor, fields) = match &pattern.kind {
            PatternKind::Value(value) if self.program.types.as_sum(want.ty).is_some() => {
                let Some((Entity::Variant(constructor), arguments)) =
                    self.resolve_reference(value).transpose()?
                else {
                    return Ok(None);
                };
                self.refuse_variant_parametrics(constructor, arguments)?;
                self.payload_for(constructor, VariantForm::Unit, want, span)?;
                (constructor, Pattern::Wildcard)
            }
            PatternKind::Variant { constructor: head, members } => {
                let (entity, arguments) = self.resolve_reference(head).ok_or(Reported)??;
                let Entity::Variant(constructor) = entity else {
                    return self.wrong_entity(head.span, &entity, "a variant with fields");
                };
                self.refuse_variant_parametrics(constructor, arguments)?;
                let payload = self.payload_for(constructor, VariantForm::Tuple, want, span)?;
                self.require_field_count(constructor, members, span)?;
                let fields =
                    self.tuple_pattern(members, payload, span, |checker, member, _, ty| {
                        check(checker, member, ty)
                    })?;
                (constructor, fields)
            }
            PatternKind::Struct { ty: head, fields, has_rest } => {
                let Some(constructor) = self.constructor_in(head)? else {
                    let declared = self.struct_for(head, want)?;
                    let owner = self.quote(want.ty);
                    return self
                        .field_patterns((&owner, declared, want.ty), fields, *has_rest, span, check)
                        .map(Some);
                };
                let payload = self.payload_for(constructor, VariantForm::Struct, want, span)?;
                let (owner, declared) =
                    (constructor.quoted(), constructor.member().payload.named_fields());
                (
                    constructor,
                    self.field_patterns(
                        (&owner, declared, payload),
                        fields,
                        *has_rest,
                        span,
                        check,
                    )?,
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(self.variant_pattern(want.ty, constructor.index, fields)))
    }

    pub(super) fn variant_pattern(&self, sum: TypeId, index: usize, fields: Pattern) -> Pattern {
        let variants =
            &self.program.types.as_sum(sum).expect("a variant is of a sum type").variants;
        Pattern::Variant(Box::new(VariantPattern {
            index: index as u32,
            tag: (variants.len() > 1).then(|| variants[index].tag.clone()),
            payload: variants[index].payload,
            fields,
        }))
    }

    /// The variant that the head of a struct literal or pattern names, if it names one.
    pub(super) fn constructor_in(
        &mut self,
        head: &'a ast::Type,
    ) -> Checked<Option<Constructor<'a>>> {
        let (entity, arguments) = match &head.kind {
            ast::TypeKind::Path(path) if path.segments.len() > 1 => {
                (self.resolve_path(path)?, &path.args)
            }
            ast::TypeKind::Member { ty, name, args } => {
                (self.member_of_annotation(ty, name)?, args)
            }
            _ => return Ok(None),
        };
        let Entity::Variant(constructor) = entity else { return Ok(None) };
        self.refuse_variant_parametrics(constructor, arguments).map(|()| Some(constructor))
    }

    /// The tuple of the variant's fields, if the matched value can be of that variant.
    fn payload_for(
        &mut self,
        constructor: Constructor<'a>,
        form: VariantForm,
        want: Want,
        span: Span,
    ) -> Checked<TypeId> {
        let shape = match constructor.ty {
            Some(ty) if ty != want.ty => Shape::Fixed(ty),
            None if !self.is_instance(want.ty, constructor.def) => {
                Shape::Undecided(constructor.def.span())
            }
            _ => {
                self.require_form(constructor, form, span)?;
                let sum = self.program.types.as_sum(want.ty).ok_or(Reported)?;
                return Ok(sum.variants[constructor.index].payload);
            }
        };
        self.mismatch(span, want, &shape)
    }

    fn require_field_count(
        &mut self,
        constructor: Constructor<'a>,
        members: &[ast::Pattern],
        span: Span,
    ) -> Checked<()> {
        let count = constructor.member().payload.types().len();
        let written =
            members.iter().filter(|member| !matches!(member.kind, PatternKind::Rest)).count();
        if written == count || (written < count && written < members.len()) {
            return Ok(());
        }
        let message = format!(
            "{} has {}, but this pattern has {written}",
            constructor.quoted(),
            counted(count, "field")
        );
        self.fail(
            Diagnostic::new(codes::WRONG_ARGUMENT_COUNT, span, message)
                .secondary(constructor.member().span, "it is declared here"),
        )
    }

    /// The fields of the struct that `head` names, which must be the type of the matched value.
    fn struct_for(&mut self, head: &'a ast::Type, want: Want) -> Checked<&'a [ast::Field]> {
        let ty = match self.bare_generic(head)? {
            Some(def) if self.is_instance(want.ty, def) => want.ty,
            _ => self.resolve_type_like(head, Some(want.ty))?,
        };
        let def = self.instances.struct_def(ty).filter(|def| {
            matches!(def.item.kind, ast::ItemKind::Struct(_)) && def.span() == def.declared_span()
        });
        match def {
            None => self.wrong_kind(head.span, "the type of a struct pattern", "a struct", ty),
            Some(_) if ty != want.ty => self.mismatch(head.span, want, &Shape::Fixed(ty)),
            Some(def) => Ok(def.fields()),
        }
    }

    /// One pattern for each declared field. `whole` is the struct, or the tuple of a variant's fields.
    fn field_patterns(
        &mut self,
        (owner, declared, whole): (&str, &[ast::Field], TypeId),
        written: &'a [ast::FieldPattern],
        has_rest: bool,
        span: Span,
        check: CheckPart<'a, '_>,
    ) -> Checked<Pattern> {
        let order = self.field_order(owner, declared, written.iter().map(|field| &field.name))?;
        if !has_rest {
            self.require_all_fields(owner, declared, &order, span)?;
        }
        let patterns = order.into_iter().enumerate().map(|(index, at)| match at {
            Some(at) => {
                let ty = self.program.types.member(whole, index).ok_or(Reported)?;
                check(self, &written[at].pattern, ty)
            }
            None => Ok(Pattern::Wildcard),
        });
        check_all(patterns).map(Pattern::Tuple)
    }
}
