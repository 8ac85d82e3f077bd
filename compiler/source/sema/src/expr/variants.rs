//! Values of sum types: `Option::None`, `Option::Some(x)` and `Shape::Point { x, y }`.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, TypeId, TypeKind, VariantForm};
use dslx_syntax::ast::{self, Payload};

use super::calls::Operand;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::inference::Evidence;
use crate::scope::{Constructor, Def, Frame};

impl<'a> Constructor<'a> {
    pub fn member(self) -> &'a ast::EnumMember {
        &self.def.variants()[self.index]
    }

    /// `Option::Some`, in backquotes.
    pub fn quoted(self) -> String {
        format!("`{}::{}`", self.def.name, self.member().name)
    }
}

impl<'a> Checker<'a> {
    /// For each variant of a sum type, the tuple of its fields.
    pub(super) fn payloads_of(&self, sum: TypeId) -> Vec<TypeId> {
        let variants = self.program.types.as_sum(sum).into_iter().flat_map(|sum| &sum.variants);
        variants.map(|variant| variant.payload).collect()
    }

    /// Refuses a value or pattern that is written in another form than its variant is declared in.
    pub(super) fn require_form(
        &mut self,
        constructor: Constructor<'a>,
        written: VariantForm,
        span: Span,
    ) -> Checked<()> {
        let member = constructor.member();
        let (form, how) = match member.payload {
            Payload::Unit => (VariantForm::Unit, "has no fields, and takes no brackets"),
            Payload::Tuple(_) => (VariantForm::Tuple, "takes its fields in parentheses"),
            Payload::Struct(_) => (VariantForm::Struct, "takes its fields by name, in braces"),
        };
        if form == written {
            return Ok(());
        }
        let message = format!("{} {how}", constructor.quoted());
        self.fail(
            Diagnostic::new(codes::WRONG_KIND_OF_NAME, span, message)
                .secondary(member.span, "it is declared here"),
        )
    }

    /// Parametrics belong to the type, not to its variant.
    pub(super) fn refuse_variant_parametrics(
        &mut self,
        constructor: Constructor<'a>,
        arguments: &[ast::ParametricArg],
    ) -> Checked<()> {
        let Some(first) = arguments.first() else { return Ok(()) };
        let (ty, variant) = (constructor.def.name, &constructor.member().name);
        let diagnostic = Diagnostic::new(
            codes::WRONG_PARAMETRICS,
            first.span(),
            "a variant takes no parametrics",
        );
        self.fail(diagnostic.help(format!("give them to its type: `{ty}<...>::{variant}`")))
    }

    pub(super) fn unit_variant(
        &mut self,
        constructor: Constructor<'a>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        self.require_form(constructor, VariantForm::Unit, span)?;
        self.construct(constructor, Vec::new(), None, span)
    }

    pub(super) fn tuple_variant(
        &mut self,
        constructor: Constructor<'a>,
        fields: Vec<Operand<'a>>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        self.require_form(constructor, VariantForm::Tuple, span)?;
        let member = constructor.member();
        let (count, definition) = (member.payload.types().len(), Some(member.name.span));
        self.require_count(&constructor.quoted(), count, fields.len(), definition, span)?;
        self.construct(constructor, fields, want, span)
    }

    pub(super) fn struct_variant(
        &mut self,
        constructor: Constructor<'a>,
        literal: &'a ast::StructLiteral,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        self.require_form(constructor, VariantForm::Struct, literal.ty.span)?;
        if let Some(base) = &literal.base {
            let message = "a variant cannot take its fields from another value, which may be of another variant";
            return self.error(codes::INVALID_OPERAND, base.span, message);
        }
        let declared = constructor.member().payload.named_fields();
        let names = literal.fields.iter().map(|field| &field.name);
        let order = self.field_order(&constructor.quoted(), declared, names)?;
        self.require_all_fields(&constructor.quoted(), declared, &order, literal.ty.span)?;
        let fields =
            order.into_iter().flatten().map(|at| Operand::Written(&literal.fields[at].value));
        self.construct(constructor, fields.collect(), want, span)
    }

    /// For each declared field, its place among those that are written.
    pub(super) fn field_order<'n>(
        &mut self,
        owner: &str,
        declared: &[ast::Field],
        written: impl Iterator<Item = &'n ast::Ident> + Clone,
    ) -> Checked<Vec<Option<usize>>> {
        let unique = self.refuse_repeats(written.clone());
        let mut order = vec![None; declared.len()];
        let known = check_all(written.enumerate().map(|(at, name)| {
            let Some(index) = declared.iter().position(|field| field.name.text == name.text) else {
                return self.no_such_field(
                    owner,
                    name,
                    declared.iter().map(|field| field.name.as_str()),
                );
            };
            self.note_name(name.span, declared[index].name.span, &crate::scope::Entity::Broken);
            order[index] = Some(at);
            Ok(())
        }));
        unique.and(known).map(|_| order)
    }

    pub(super) fn require_all_fields(
        &mut self,
        owner: &str,
        declared: &[ast::Field],
        order: &[Option<usize>],
        span: Span,
    ) -> Checked<()> {
        let missing = declared.iter().zip(order).filter(|(_, at)| at.is_none());
        let missing: Vec<String> = missing.map(|(field, _)| format!("`{}`", field.name)).collect();
        if missing.is_empty() {
            return Ok(());
        }
        let message = format!("this {owner} lacks {}", crate::report::shorten(missing.join(", ")));
        self.fail(
            Diagnostic::new(codes::MISSING_FIELD, span, message)
                .help("give every field; a pattern may end in `..` instead"),
        )
    }

    /// A variant, from one operand for each of its fields.
    fn construct(
        &mut self,
        constructor: Constructor<'a>,
        fields: Vec<Operand<'a>>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let Constructor { def, index, ty } = constructor;
        if let Some(ty) = ty.or(want.map(|want| want.ty).filter(|ty| self.is_instance(*ty, def))) {
            return self.finish_variant(ty, index, fields, span).map(|value| self.done(value));
        }
        let drafts = check_all(fields.into_iter().map(|field| self.draft_operand(field, None)))?;
        let evidence = constructor.member().payload.types().into_iter().zip(&drafts);
        let evidence: Vec<_> = evidence
            .map(|(annotation, draft)| Evidence {
                annotation,
                shape: &draft.shape,
                span: draft.span,
                may_guess: true,
            })
            .collect();
        let shape = self.instance_shape(def, &evidence, span)?;
        self.defer(shape.clone(), None, span, move |checker, want| {
            if !checker.is_instance(want.ty, def) {
                return checker.mismatch(span, want, &shape);
            }
            checker.finish_variant(
                want.ty,
                index,
                drafts.into_iter().map(Operand::Drafted).collect(),
                span,
            )
        })
    }

    /// As much as the fields of one variant say about the parametrics of its type.
    fn instance_shape(
        &mut self,
        def: Def<'a>,
        evidence: &[Evidence<'a, '_>],
        span: Span,
    ) -> Checked<Shape> {
        let is_shown = self.infer_from(def, evidence, false).iter().all(Option::is_some);
        let is_open = |evidence: &Evidence| {
            matches!(evidence.shape, Shape::Array { open: true, .. } | Shape::Array { size: 0, .. })
        };
        let is_known = is_shown
            || (!evidence.iter().any(is_open)
                && (self.infer_from(def, evidence, true).iter().zip(def.parametrics()))
                    .all(|(guess, parametric)| guess.is_some() || parametric.default.is_some()));
        if !is_known {
            return Ok(Shape::Undecided(def.span()));
        }
        let parametrics =
            self.bind_parametrics(&mut Frame::new(def.module), def, &[], evidence, span)?;
        let ty = self.struct_instance(def, parametrics, span)?;
        Ok(if is_shown { Shape::Fixed(ty) } else { Shape::Guess(ty) })
    }

    fn finish_variant(
        &mut self,
        ty: TypeId,
        index: usize,
        fields: Vec<Operand<'a>>,
        span: Span,
    ) -> Checked<ExprId> {
        let TypeKind::Sum(id) = self.program[ty] else { return Err(Reported) };
        let drafts = check_all(fields.into_iter().enumerate().map(|(at, operand)| {
            let field = &self.program.types[id].variants[index].fields[at];
            let want = Want::because(field.ty, field.span, "the field is declared here");
            self.finish_operand(operand, want).map(|value| self.done(value))
        }))?;
        let payload = self.program.types[id].variants[index].payload;
        let fields = self.finish_record(drafts, Want::new(payload), span)?;
        Ok(match &self.program[fields].kind {
            ExprKind::Literal(fields) => {
                self.literal(self.program.types.variant_value(id, index, fields), ty, span)
            }
            _ => self.emit(ExprKind::Variant { index: index as u32, fields }, ty, span),
        })
    }
}
