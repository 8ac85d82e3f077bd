//! Built-in functions, apart from those of procs.

use dslx_bits::{Bits, Value, ceil_log2};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, Builtin, ExprId, ExprKind, TypeId, TypeKind};
use dslx_syntax::ast;

use super::literals::holds;
use super::ranges::Range;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, check_all};

/// The built-in functions whose names have no `!`. A definition of the same name hides one.
#[rustfmt::skip]
pub const BUILTIN_NAMES: &[&str] = &[
    "add_with_carry", "and_reduce", "array_rev", "array_size", "array_slice", "assert_eq", "assert_lt",
    "bit_count", "bit_slice_update", "ceillog2", "checked_cast", "clz", "configured_value_or", "ctz",
    "decode", "element_count", "encode", "enumerate", "join", "map", "one_hot", "one_hot_sel",
    "or_reduce", "priority_sel", "range", "read", "recv", "recv_if", "recv_if_non_blocking",
    "recv_non_blocking", "rev", "send", "send_if", "signex", "slice", "smulp", "token", "umulp",
    "update", "widening_cast", "write", "xor_reduce", "zip",
];

/// A call of a built-in function or macro.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub name: &'a str,
    pub parametrics: &'a [ast::ParametricArg],
    pub arguments: &'a [ast::Expr],
    pub want: Option<Want>,
    pub span: Span,
}

impl Call<'_> {
    fn role(&self, argument: &str) -> String {
        format!("{argument} of `{}`", self.name)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn builtin_call(
        &mut self,
        call: Call<'a>,
        label: Option<&ast::Ident>,
    ) -> Checked<Draft<'a>> {
        let checked = match (call.name, label) {
            ("send" | "send_if", _) => self.send(call, label),
            ("recv" | "recv_if" | "recv_non_blocking" | "recv_if_non_blocking", _) => {
                self.receive(call, label)
            }
            ("read" | "write", _) => self.access_state(call, label),
            (_, Some(label)) => self.misplaced_label(label),
            ("map", _) => return self.map(call),
            ("range", _) => {
                let bounds = self.arguments(call)?;
                return self.range_array(bounds, false, call.want, call.span);
            }
            ("join" | "token", _) => self.join_tokens(call),
            ("assert_eq" | "assert_lt", _) => self.comparing_assertion(call),
            ("bit_count" | "element_count", _) => self.count(call),
            ("configured_value_or", _) => self.configured_value(call),
            ("update", _) => self.update(call),
            ("array_slice" | "slice", _) => self.array_slice(call),
            ("zip", _) => self.zip(call),
            ("one_hot", _) => self.one_hot(call),
            ("one_hot_sel" | "priority_sel", _) => self.select(call),
            ("bit_slice_update", _) => self.bit_slice_update(call),
            ("signex", _) => self.sign_extend(call),
            ("umulp" | "smulp", _) => self.partial_product(call),
            ("add_with_carry", _) => self.add_with_carry(call),
            _ => {
                self.require_count(
                    &format!("`{}`", call.name),
                    1,
                    call.arguments.len(),
                    None,
                    call.span,
                )?;
                // These give the type of their argument.
                let want = call.want.filter(|_| {
                    matches!(call.name, "clz" | "ctz" | "rev" | "array_rev" | "ceillog2")
                });
                let argument = self.follow(&call.arguments[0], want)?;
                self.unary_builtin(call, argument)
            }
        };
        Ok(self.done(checked?))
    }

    /// An argument whose type is that of the call: its own if it has one, and otherwise the wanted one.
    pub(super) fn follow(
        &mut self,
        argument: &'a ast::Expr,
        want: Option<Want>,
    ) -> Checked<ExprId> {
        let draft = self.draft(argument, want)?;
        match want.filter(|_| draft.fixed_type().is_none()) {
            Some(want) => self.finish(draft, want),
            None => self.settle(draft),
        }
    }

    /// The arguments of a built-in that takes `N` of them and no parametrics.
    pub(super) fn arguments<const N: usize>(
        &mut self,
        call: Call<'a>,
    ) -> Checked<[&'a ast::Expr; N]> {
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        self.require_count(&format!("`{}`", call.name), N, call.arguments.len(), None, call.span)?;
        Ok(std::array::from_fn(|index| &call.arguments[index]))
    }

    /// The type in `name<T>(...)`.
    pub(super) fn type_parametric(&mut self, call: Call<'a>) -> Checked<TypeId> {
        match call.parametrics {
            [only] => self.type_argument(only),
            _ => self.error(
                codes::WRONG_PARAMETRICS,
                call.span,
                format!("`{0}` takes one type: `{0}<T>(...)`", call.name),
            ),
        }
    }

    fn require_bits(&mut self, ty: TypeId, span: Span, what: &str) -> Checked<(bool, u32)> {
        self.program
            .types
            .as_bits(ty)
            .map_or_else(|| self.wrong_kind(span, what, "a bits type", ty), Ok)
    }

    /// The built-ins of one argument, which `map` can apply too.
    pub(super) fn unary_builtin(&mut self, call: Call<'a>, argument: ExprId) -> Checked<ExprId> {
        let (own, span, what) = (self.type_of(argument), call.span, call.role("the argument"));
        if matches!(call.name, "decode" | "checked_cast" | "widening_cast") {
            return self.conversion(call, argument);
        }
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        let (builtin, ty) = match call.name {
            "array_rev" => {
                (Builtin::ArrayReverse, self.require_array(argument, &what).map(|_| own)?)
            }
            "array_size" => {
                let (_, size) = self.require_array(argument, &what)?;
                let size = self.number(size.into(), TypeId::U32, span);
                return Ok(self.after(argument, size, span));
            }
            "enumerate" => {
                let (_, count) = self.require_array(argument, &what)?;
                let indices = self.range_literal(
                    &Range {
                        ty: TypeId::U32,
                        start: Bits::zero(32),
                        count,
                        shape: Shape::Fixed(TypeId::U32),
                    },
                    span,
                )?;
                return self.pair_up(indices, argument, span);
            }
            "ceillog2" => {
                return self
                    .require_unsigned(argument, &what)
                    .map(|width| self.ceiling_log2(argument, width, span));
            }
            "encode" => {
                let width = self.require_unsigned(argument, &what)?;
                (Builtin::Encode, self.program.types.bits(false, ceil_log2(width.into())))
            }
            "clz" => (Builtin::LeadingZeros, own),
            "ctz" => (Builtin::TrailingZeros, own),
            "rev" => (Builtin::Reverse, own),
            "and_reduce" => (Builtin::AndReduce, TypeId::BOOL),
            "or_reduce" => (Builtin::OrReduce, TypeId::BOOL),
            "xor_reduce" => (Builtin::XorReduce, TypeId::BOOL),
            name => {
                return self.error(
                    codes::WRONG_ARGUMENT_COUNT,
                    span,
                    format!("`{name}` does not take exactly one argument"),
                );
            }
        };
        if builtin != Builtin::ArrayReverse {
            self.require_unsigned(argument, &what)?;
        }
        Ok(self.builtin(builtin, vec![argument], ty, span))
    }

    /// `if x == 0 { 0 } else { width - clz(x - 1) }`.
    fn ceiling_log2(&mut self, argument: ExprId, width: u32, span: Span) -> ExprId {
        let ty = self.type_of(argument);
        let mut statements = Vec::new();
        let local = self.keep(argument, &mut statements);
        let [tested, decreased] = [(); 2].map(|()| self.read_local(local, span));
        let [zero, then, one, all] =
            [0, 0, 1, width].map(|number| self.number(number.into(), ty, span));
        let condition = self.emit_binary(BinaryOp::Equal, tested, zero, TypeId::BOOL, span);
        let less = self.emit_binary(BinaryOp::Subtract, decreased, one, ty, span);
        let zeros = self.builtin(Builtin::LeadingZeros, vec![less], ty, span);
        let otherwise = self.emit_binary(BinaryOp::Subtract, all, zeros, ty, span);
        let result = self.emit(ExprKind::If { condition, then, otherwise }, ty, span);
        self.sequence(statements, result, span)
    }

    fn conversion(&mut self, call: Call<'a>, argument: ExprId) -> Checked<ExprId> {
        let (own, ty, span) = (self.type_of(argument), self.type_parametric(call)?, call.span);
        let from =
            self.require_bits(own, self.program[argument].span, &call.role("the argument"))?;
        let to = self.require_bits(ty, call.parametrics[0].span(), &call.role("the type"))?;
        match call.name {
            "checked_cast" => Ok(self.builtin(Builtin::CheckedCast, vec![argument], ty, span)),
            "decode" if to.0 => {
                self.wrong_kind(call.parametrics[0].span(), &call.role("the type"), "unsigned", ty)
            }
            "decode" => self
                .require_unsigned(argument, &call.role("the argument"))
                .map(|_| self.builtin(Builtin::Decode, vec![argument], ty, span)),
            _ if holds(to, from) => Ok(self.convert(argument, ty, span)),
            _ => {
                let diagnostic = Diagnostic::new(
                    codes::INVALID_CAST,
                    span,
                    format!("{} does not hold every value of {}", self.quote(ty), self.quote(own)),
                );
                self.fail(diagnostic.help("use `checked_cast` or `as` to narrow"))
            }
        }
    }

    fn comparing_assertion(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let operands = self.arguments(call)?;
        let [left, right] = self.same_typed(operands)?;
        let builtin =
            if call.name == "assert_eq" { Builtin::AssertEqual } else { Builtin::AssertLess };
        if builtin == Builtin::AssertLess {
            self.require_bits(self.type_of(left), operands[0].span, &call.role("an argument"))?;
        }
        Ok(self.builtin(builtin, vec![left, right], TypeId::UNIT, call.span))
    }

    fn count(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [] = self.arguments(Call { parametrics: &[], ..call })?;
        let ty = self.type_parametric(call)?;
        let count = match &self.program[ty] {
            _ if call.name == "bit_count" => self.program.types.bit_count(ty),
            TypeKind::Array { size, .. } => (*size).into(),
            TypeKind::Tuple(members) => members.len() as u64,
            TypeKind::Struct(id) => self.program.types[*id].fields.len() as u64,
            _ => self.program.types.bit_count(ty),
        };
        if count > u32::MAX.into() {
            return self.error(
                codes::OUT_OF_BOUNDS,
                call.span,
                format!("the count, {count}, does not fit in a `u32`"),
            );
        }
        Ok(self.number(count, TypeId::U32, call.span))
    }

    fn configured_value(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [label, default] = self.arguments(Call { parametrics: &[], ..call })?;
        let label = self.constant_text(label, &call.role("the label"))?;
        let default = match call.parametrics {
            [] => self.follow(default, call.want)?,
            _ => self.type_parametric(call).and_then(|ty| self.expect(default, Want::new(ty)))?,
        };
        let (ty, mut value) =
            (self.type_of(default), self.evaluate(default, &call.role("the default"))?);
        if let Some(text) = self.options.configured_values.get(&label) {
            let Some(bits) = self.parse_configured(text.trim(), ty) else {
                let message = format!(
                    "`{label}` is configured as `{text}`, which is not a value of {}",
                    self.quote(ty)
                );
                return self.fail(
                    Diagnostic::new(codes::INVALID_CONFIGURED_VALUE, call.span, message)
                        .help("give a number, `true`, `false` or `Enum::VARIANT`"),
                );
            };
            value = Value::Bits(bits);
        }
        Ok(self.literal(value, ty, call.span))
    }

    fn parse_configured(&self, text: &str, ty: TypeId) -> Option<Bits> {
        let types = &self.program.types;
        match (&types[ty], text) {
            (TypeKind::Enum(id), _) => {
                let mut path = text.rsplit("::");
                let (name, owner) = (path.next()?, path.next());
                let variant = types[*id].variants.iter().find(|variant| variant.name == name)?;
                owner.is_none_or(|owner| owner == types[*id].name).then(|| variant.value.clone())
            }
            (_, "true" | "false") if ty == TypeId::BOOL => Some(Bits::from_bool(text == "true")),
            (&TypeKind::Bits { signed, width }, _) => {
                let digits = text.strip_prefix(&format!("{}:", types.display(ty))).unwrap_or(text);
                let number = dslx_bits::Number::parse(digits).ok()?;
                (if signed { number.fits_signed(width) } else { number.fits_unsigned(width) })
                    .then(|| number.to_bits(width))
            }
            _ => None,
        }
    }

    fn update(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [array, index, value] = self.arguments(call)?;
        let mut statements = Vec::new();
        let what = call.role("an index");
        let (array, indices) =
            (self.follow(array, call.want), self.indices(index, &what, &mut statements));
        let (mut array, indices) = (array?, indices?);
        let ty = self.type_of(array);
        let mut element = ty;
        for _ in &indices {
            let Some((inner, _)) = self.program.types.as_array(element) else {
                let wanted = if indices.len() == 1 {
                    "an array".to_owned()
                } else {
                    format!("an array of {} dimensions", indices.len())
                };
                return self.wrong_kind(
                    call.arguments[0].span,
                    &call.role("the first argument"),
                    &wanted,
                    ty,
                );
            };
            element = inner;
        }
        let value = self.expect(
            value,
            Want::because(
                element,
                call.arguments[0].span,
                "expected to match the elements of this",
            ),
        )?;
        if indices.is_empty() {
            return self.wrong_kind(
                index.span,
                &what,
                "unsigned bits, or a tuple of them",
                TypeId::UNIT,
            );
        }
        if !statements.is_empty() {
            let mut first = Vec::new();
            let local = self.keep(array, &mut first);
            (array, statements) = (self.read_local(local, call.span), [first, statements].concat());
        }
        let updated = self.builtin(
            Builtin::ArrayUpdate,
            [vec![array], indices, vec![value]].concat(),
            ty,
            call.span,
        );
        Ok(self.sequence(statements, updated, call.span))
    }

    /// One index, or a tuple of them.
    fn indices(
        &mut self,
        expr: &'a ast::Expr,
        what: &str,
        statements: &mut Vec<dslx_hir::Statement>,
    ) -> Checked<Vec<ExprId>> {
        if let ast::ExprKind::Tuple(members) = &expr.without_parens().kind {
            return check_all(members.iter().map(|member| self.position(member, what)));
        }
        let draft = self.draft(expr, None)?;
        let index = self.settle_or(draft, TypeId::U32)?;
        let indices = match &self.program[self.type_of(index)] {
            TypeKind::Tuple(members) => self.unpack(index, members.len(), statements),
            _ => vec![index],
        };
        check_all(
            indices.into_iter().map(|index| self.require_unsigned(index, what).map(|_| index)),
        )
    }

    fn array_slice(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [array, start, model] = self.arguments(call)?;
        let (array, start) = (self.infer(array), self.position(start, &call.role("the start")));
        let (array, start) = (array?, start?);
        let (element, size) = self.require_array(array, &call.role("the first argument"))?;
        let element = Want::because(
            element,
            call.arguments[0].span,
            "expected to match the elements of this",
        );
        let model = match (&model.kind, call.want) {
            (ast::ExprKind::Array { fill: true, .. }, Some(want)) => self.expect(model, want)?,
            _ => self.array_of(model, Some(element), &call.role("the last argument"))?.0,
        };
        let (_, wanted_size) = self.require_array(model, &call.role("the last argument"))?;
        if size == 0 && wanted_size > 0 {
            return self.error(
                codes::OUT_OF_BOUNDS,
                call.span,
                "cannot slice elements out of an empty array",
            );
        }
        let ty = self.array_type(element.ty, wanted_size.into(), call.span)?;
        let slice = self.builtin(Builtin::ArraySlice, vec![array, start], ty, call.span);
        Ok(self.after(model, slice, call.span))
    }

    fn zip(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let arguments: [_; 2] = self.arguments(call)?;
        let pair =
            call.want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let [left, right] = [0, 1].map(|index| {
            let element = pair.and_then(|pair| self.member_want(pair, index).ok());
            self.array_of(arguments[index], element, &call.role("an argument"))
                .map(|(array, ..)| array)
        });
        self.pair_up(left?, right?, call.span)
    }

    fn pair_up(&mut self, left: ExprId, right: ExprId, span: Span) -> Checked<ExprId> {
        let what = "an argument of `zip`";
        let ((first, size), (second, other_size)) =
            (self.require_array(left, what)?, self.require_array(right, what)?);
        if size != other_size {
            return self.error(codes::TYPE_MISMATCH, span, format!("`zip` needs arrays of one size, but these have {size} and {other_size} elements"));
        }
        let pair = self.tuple_type(vec![first, second], span)?;
        let ty = self.array_type(pair, size.into(), span)?;
        Ok(self.builtin(Builtin::Zip, vec![left, right], ty, span))
    }

    fn one_hot(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [value, priority] = self.arguments(call)?;
        let (value, condition) =
            (self.infer(value), self.expect(priority, Want::new(TypeId::BOOL)));
        let (value, condition, span) = (value?, condition?, call.span);
        let width = self.require_unsigned(value, &call.role("the first argument"))?;
        let ty = self.bits_type(false, u64::from(width) + 1, span)?;
        if let Some(priority) = self.try_evaluate(condition) {
            return Ok(self.builtin(
                Builtin::OneHot { lsb_priority: !priority.bits().is_zero() },
                vec![value],
                ty,
                span,
            ));
        }
        let mut statements = Vec::new();
        let local = self.keep(value, &mut statements);
        let [then, otherwise] = [true, false].map(|lsb_priority| {
            let value = self.read_local(local, span);
            self.builtin(Builtin::OneHot { lsb_priority }, vec![value], ty, span)
        });
        let chosen = self.emit(ExprKind::If { condition, then, otherwise }, ty, span);
        Ok(self.sequence(statements, chosen, span))
    }

    fn select(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let (builtin, [selector, cases], default) = match call.name {
            "one_hot_sel" => (Builtin::OneHotSelect, self.arguments(call)?, None),
            _ => self.arguments(call).map(|[selector, cases, default]| {
                (Builtin::PrioritySelect, [selector, cases], Some(default))
            })?,
        };
        let default = default.map(|default| self.draft(default, call.want)).transpose()?;
        let of_default = default.as_ref().and_then(|default| {
            Some(Want::because(default.fixed_type()?, default.span, "expected to match this"))
        });
        let (array, ty, _) =
            self.array_of(cases, of_default.or(call.want), &call.role("the cases"))?;
        let (_, count) = self.require_array(array, &call.role("the cases"))?;
        self.require_bits(ty, cases.span, &call.role("each case"))?;
        let selector_type = self.bits_type(false, count.into(), cases.span)?;
        let mut arguments = vec![
            self.expect(
                selector,
                Want::because(
                    selector_type,
                    cases.span,
                    "the selector has one bit for each of these",
                ),
            )?,
            array,
        ];
        arguments.extend(
            default
                .map(|default| {
                    self.finish(default, Want::because(ty, cases.span, "expected to match these"))
                })
                .transpose()?,
        );
        Ok(self.builtin(builtin, arguments, ty, call.span))
    }

    fn bit_slice_update(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [subject, start, update] = self.arguments(call)?;
        let arguments = check_all([
            self.follow(subject, call.want),
            self.position(start, &call.role("the start")),
            self.draft(update, None).and_then(|update| self.sized(update)),
        ])?;
        for argument in &arguments {
            self.require_unsigned(*argument, &call.role("each argument"))?;
        }
        let ty = self.type_of(arguments[0]);
        Ok(self.builtin(Builtin::BitSliceUpdate, arguments, ty, call.span))
    }

    /// An argument whose width is part of its meaning, so that an untyped literal will not do.
    fn sized(&mut self, draft: Draft<'a>) -> Checked<ExprId> {
        if matches!(draft.shape, Shape::Number { .. }) {
            return self.fail(
                Diagnostic::new(
                    codes::CANNOT_INFER,
                    draft.span,
                    "the width of this number matters here",
                )
                .help("give it a type, as in `u8:1`"),
            );
        }
        self.settle(draft)
    }

    fn sign_extend(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [value, model] = self.arguments(call)?;
        let value = self.draft(value, None).and_then(|value| self.sized(value));
        let model = self.draft(model, call.want).and_then(|model| self.sized(model));
        let (value, model, span) = (value?, model?, call.span);
        let (_, width) = self.require_bits(
            self.type_of(value),
            call.arguments[0].span,
            &call.role("each argument"),
        )?;
        self.require_bits(
            self.type_of(model),
            call.arguments[1].span,
            &call.role("each argument"),
        )?;
        let signed = self.program.types.bits(true, width);
        let signed = self.convert(value, signed, span);
        let extended = self.convert(signed, self.type_of(model), span);
        Ok(self.after(model, extended, span))
    }

    fn partial_product(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let operands = self.arguments(call)?;
        let [left, right] = self.same_typed(operands)?;
        let (own, signed) = (self.type_of(left), call.name == "smulp");
        let (own_signed, width) =
            self.require_bits(own, operands[0].span, &call.role("each argument"))?;
        if own_signed != signed {
            return self.wrong_kind(
                operands[0].span,
                &call.role("each argument"),
                if signed { "signed" } else { "unsigned" },
                own,
            );
        }
        // Each half alone means nothing, so it is unsigned, unless the place asks for the operands' type.
        let (unsigned, as_operands) =
            (self.program.types.bits(false, width), self.tuple_type(vec![own, own], call.span)?);
        let ty = if call.want.is_some_and(|want| want.ty == as_operands) {
            as_operands
        } else {
            self.tuple_type(vec![unsigned, unsigned], call.span)?
        };
        Ok(self.builtin(Builtin::PartialProduct { signed }, vec![left, right], ty, call.span))
    }

    fn add_with_carry(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let (operands, span) = (self.arguments(call)?, call.span);
        let operands = self.same_typed(operands)?;
        let (ty, width) = (
            self.type_of(operands[0]),
            self.require_unsigned(operands[0], &call.role("each argument"))?,
        );
        let wide = self.bits_type(false, u64::from(width) + 1, span)?;
        let [left, right] = operands.map(|operand| self.convert(operand, wide, span));
        let sum = self.emit_binary(BinaryOp::Add, left, right, wide, span);
        let mut statements = Vec::new();
        let sum = self.keep(sum, &mut statements);
        let parts = [(width, TypeId::BOOL), (0, ty)].map(|(start, ty)| {
            let value = self.read_local(sum, span);
            self.emit(ExprKind::Slice { value, start }, ty, span)
        });
        self.tuple_after(statements, parts.to_vec(), span)
    }
}
