//! The definitions of sum types.

use dslx_bits::{Bits, ceil_log2};
use dslx_diag::{Diagnostic, catalogue::sema as codes};
use dslx_hir::{Field, Parametric, Sum, SumVariant, TypeId, VariantForm};
use dslx_syntax::ast::{self, Payload};
use rustc_hash::FxHashMap;

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::Want;
use crate::report::counted;
use crate::scope::Def;

impl<'a> Checker<'a> {
    pub(super) fn check_sum(
        &mut self,
        def: Def<'a>,
        definition: &'a ast::Enum,
        parametrics: &[Parametric],
    ) -> Checked<TypeId> {
        self.refuse_repeated_variants(def)?;
        let (tag, tags) = self.tags(definition)?;
        let members = definition.members.iter().zip(tags);
        let variants = check_all(members.map(|(member, tag)| self.check_variant(member, tag)))?;
        let widths = variants.iter().map(|variant| self.program.types.bit_count(variant.payload));
        let payload_width = widths.max().unwrap_or(0);
        // The payload is one bit vector, so it has the limit of one.
        self.bits_type(false, payload_width, def.span())?;
        let sv_type = self.string_attribute(&def.item.attributes, "sv_type");
        let ty = self.program.types.add_sum(Sum {
            module: def.module,
            name: def.name.to_string(),
            span: def.span(),
            parametrics: parametrics.to_vec(),
            tag,
            payload_width: payload_width as u32,
            variants,
            sv_type,
        });
        self.instances.struct_defs.insert(ty, def);
        self.bounded(ty, def.span())
    }

    pub(super) fn refuse_repeated_variants(&mut self, def: Def<'a>) -> Checked<()> {
        let variants = self.refuse_repeats(def.variants().iter().map(|member| &member.name));
        let fields = def.variants().iter().map(|member| {
            self.refuse_repeats(member.payload.named_fields().iter().map(|field| &field.name))
        });
        check_all(fields).and(variants)
    }

    /// The type of the tag, and each variant's. Variants without values count up from zero.
    fn tags(&mut self, definition: &'a ast::Enum) -> Checked<(TypeId, Vec<Bits>)> {
        let members = &definition.members;
        let has_values = members.iter().any(|member| member.value.is_some());
        let needed = ceil_log2(members.len() as u64);
        let (ty, span) = match &definition.ty {
            Some(annotation) => (self.resolve_type(annotation)?, annotation.span),
            None if has_values => (self.implied_underlying_type(definition)?, definition.name.span),
            None => (self.program.types.bits(false, needed), definition.name.span),
        };
        let Some((_, width)) = self.program.types.as_bits(ty) else {
            return self.wrong_kind(span, "the type of an enum's tag", "a bits type", ty);
        };
        if !has_values {
            if width < needed {
                let variants = counted(members.len(), "variant");
                let message = format!("{} cannot tell {variants} apart", self.quote(ty));
                let diagnostic = Diagnostic::new(codes::INVALID_TYPE, span, message);
                return self
                    .fail(diagnostic.help(format!("they need `u{needed}`, or no type at all")));
            }
            return Ok((
                ty,
                (0..members.len() as u64).map(|tag| Bits::from_u64(width, tag)).collect(),
            ));
        }
        let want = Want::because(ty, span, "the type of the enum's tag");
        let mut first_spans = FxHashMap::default();
        let tags = check_all(members.iter().map(|member| {
            let value = member.value.as_ref().ok_or(Reported)?;
            let tag = self.constant(value, want, "a variant's tag")?.bits().clone();
            match first_spans.insert(tag.clone(), value.span) {
                None => Ok(tag),
                Some(first) => self.fail(
                    Diagnostic::new(
                        codes::DUPLICATE_DEFINITION,
                        value.span,
                        "two variants have one tag",
                    )
                    .secondary(first, "this is the other"),
                ),
            }
        }))?;
        Ok((ty, tags))
    }

    fn check_variant(&mut self, member: &'a ast::EnumMember, tag: Bits) -> Checked<SumVariant> {
        let (form, fields) = match &member.payload {
            Payload::Unit => (VariantForm::Unit, Vec::new()),
            Payload::Struct(fields) => (
                VariantForm::Struct,
                check_all(fields.iter().map(|field| self.check_field(field)))?,
            ),
            Payload::Tuple(annotations) => {
                let fields = annotations.iter().enumerate().map(|(index, annotation)| {
                    Ok(Field {
                        name: index.to_string(),
                        span: annotation.span,
                        ty: self.resolve_type(annotation)?,
                        alias: self.alias_in(annotation),
                    })
                });
                (VariantForm::Tuple, check_all(fields)?)
            }
        };
        for field in &fields {
            self.refuse_channels(field.ty, field.span, "a variant")?;
            if self.program.types.layout(field.ty).contains_token() || self.is_proc_type(field.ty) {
                return self.wrong_kind(field.span, "a variant's field", "made of bits", field.ty);
            }
        }
        let payload =
            self.tuple_type(fields.iter().map(|field| field.ty).collect(), member.span)?;
        Ok(SumVariant {
            name: member.name.to_string(),
            span: member.name.span,
            tag,
            form,
            fields,
            payload,
        })
    }
}
