//! Sends each built-in function to its checker, and checks the small ones.

use dslx_bits::{Bits, Value, ceil_log2};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, Builtin, ExprId, TypeId, TypeKind};
use dslx_syntax::ast;

use super::ranges::Range;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported};
use crate::journal::Callee;
use crate::scope::Entity;

/// The built-in functions whose names have no `!`. A definition of the same name hides one.
/// A name that XLS lacks also belongs in `hides_impl_member`.
#[rustfmt::skip]
pub const BUILTIN_NAMES: &[&str] = &[
    "add_with_carry", "and_reduce", "array_rev", "array_size", "array_slice", "assert_eq", "assert_ge",
    "assert_gt", "assert_le", "assert_lt", "assert_ne", "bit_count", "bit_slice_update", "ceillog2",
    "checked_cast", "clz", "configured_value_or", "ctz", "decode", "element_count", "encode",
    "enumerate", "join", "map", "one_hot", "one_hot_sel", "or_reduce", "peek", "peek_if",
    "peek_if_non_blocking", "peek_non_blocking", "priority_sel", "range", "read", "recv", "recv_if",
    "recv_if_non_blocking", "recv_non_blocking", "rev", "send", "send_if", "signex", "slice", "smulp",
    "token", "umulp", "update", "widening_cast", "write", "xor_reduce", "zip",
];

/// Whether, inside an `impl`, a built-in's name means the built-in even if the `impl` defines it. That
/// holds only for the built-ins that XLS has, since code written for it may use the others' names.
pub(crate) fn hides_impl_member(name: &str) -> bool {
    let is_ours = name.starts_with("peek")
        || matches!(name, "assert_ge" | "assert_gt" | "assert_le" | "assert_ne");
    BUILTIN_NAMES.contains(&name) && !is_ours
}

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
    pub fn role(&self, argument: &str) -> String {
        format!("{argument} of `{}`", self.name)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn builtin_call(
        &mut self,
        call: Call<'a>,
        label: Option<&ast::Ident>,
    ) -> Checked<Draft<'a>> {
        if let Some(signature) = self.signature_for(call) {
            return self.with_signature(call, signature, |checker, call| {
                checker.builtin_call(call, label)
            });
        }
        self.journal_call(call.span, call.span, || Callee::Builtin(call.name.to_owned()));
        let checked = match (call.name, label) {
            ("send" | "send_if", _) => self.send(call, label),
            (name, _) if name.starts_with("recv") || name.starts_with("peek") => {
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
            (name, _) if name.starts_with("assert_") => self.comparing_assertion(call),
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
                let written = &call.arguments[0];
                if call.name == "array_size"
                    && let Some(Entity::HugeRange(range)) = self.huge_range(written, None)?
                {
                    let size = self.number(range.count.into(), TypeId::U32, call.span);
                    return Ok(self.done(size));
                }
                let argument = match call.name {
                    "clz" | "ctz" | "rev" | "encode" | "and_reduce" => {
                        self.follow_sized(written, want)?
                    }
                    _ => self.follow(written, want)?,
                };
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

    pub(super) fn require_bits(
        &mut self,
        ty: TypeId,
        span: Span,
        what: &str,
    ) -> Checked<(bool, u32)> {
        self.program
            .types
            .as_bits(ty)
            .map_or_else(|| self.wrong_kind(span, what, "a bits type", ty), Ok)
    }

    /// The built-ins of one argument.
    fn unary_builtin(&mut self, call: Call<'a>, argument: ExprId) -> Checked<ExprId> {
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

    fn comparing_assertion(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let operands = self.arguments(call)?;
        let [left, right] = self.same_typed(operands)?;
        let (_, op) = BinaryOp::ASSERTIONS
            .into_iter()
            .find(|(name, _)| *name == call.name)
            .ok_or(Reported)?;
        let builtin = Builtin::AssertThat(op);
        if !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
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
}
