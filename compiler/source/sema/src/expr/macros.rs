//! Built-ins whose names end in `!`.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Builtin, ExprId, ExprKind, TypeId, TypeKind};
use dslx_syntax::ast;

use super::builtins::{BUILTIN_NAMES, Call};
use super::{Draft, Want};
use crate::checker::{Checked, Checker};
use crate::journal::Callee;
use crate::scope::Entity;
use crate::tuning::FILLED_ELEMENTS_PER_UNIT;

/// The built-ins whose names end in `!`.
pub const MACRO_NAMES: &[&str] = &[
    "all_ones!",
    "assert!",
    "assert_fmt!",
    "const_assert!",
    "cover!",
    "fail!",
    "gate!",
    "trace!",
    "trace_fmt!",
    "unroll_for!",
    "vtrace_fmt!",
    "zero!",
];

fn is_verilog_identifier(label: &str) -> bool {
    label.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
}

impl<'a> Checker<'a> {
    pub(super) fn macro_call(
        &mut self,
        call: &'a ast::Macro,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let name = &call.name;
        let call = Call {
            name: name.as_str(),
            parametrics: &call.parametrics,
            arguments: &call.args,
            want,
            span,
        };
        self.macro_by_name(call, name)
    }

    fn macro_by_name(&mut self, call: Call<'a>, name: &ast::Ident) -> Checked<Draft<'a>> {
        let span = call.span;
        if let Some(signature) = self.signature_for(call) {
            return self.with_signature(call, signature, |checker, call| {
                checker.macro_by_name(call, name)
            });
        }
        self.journal_call(span, name.span, || Callee::Builtin(call.name.to_owned()));
        let checked = match call.name {
            "trace_fmt!" | "vtrace_fmt!" => return self.trace_format(call),
            "trace!" => self.trace(call),
            "zero!" | "all_ones!" => {
                let [] = self.arguments(Call { parametrics: &[], ..call })?;
                let ty = self.filled_type(call)?;
                self.filled(ty, call.name == "all_ones!", span)
            }
            "assert!" => {
                let [condition, label] = self.arguments(call)?;
                let (condition, label) = (
                    self.condition(condition),
                    self.constant_text(label, "the label of `assert!`"),
                );
                Ok(self.emit(
                    ExprKind::Assert { condition: condition?, label: label? },
                    TypeId::UNIT,
                    span,
                ))
            }
            "assert_fmt!" => self.assert_format(call),
            "cover!" => {
                let [label, condition] = self.arguments(call)?;
                let (label, condition) = (
                    self.identifier_label(label, "the label of `cover!`"),
                    self.condition(condition),
                );
                Ok(self.emit(
                    ExprKind::Cover { label: label?, condition: condition? },
                    TypeId::UNIT,
                    span,
                ))
            }
            "fail!" | "gate!" => return self.pass_through(call),
            _ => self.unknown_macro(name),
        };
        Ok(self.done(checked?))
    }

    fn unknown_macro<T>(&mut self, name: &ast::Ident) -> Checked<T> {
        let diagnostic = Diagnostic::new(
            codes::UNKNOWN_NAME,
            name.span,
            format!("there is no macro named `{name}`"),
        );
        self.fail(match name.as_str().trim_end_matches('!') {
            function if BUILTIN_NAMES.contains(&function) => {
                diagnostic.fix("that built-in is a function, with no `!`", name.span, function)
            }
            "print" | "println" | "eprintln" | "dbg" => {
                diagnostic.help("`trace_fmt!(\"x is {}\", x)` prints a line")
            }
            _ => diagnostic.did_you_mean(name.span, name.as_str(), MACRO_NAMES),
        })
    }

    /// The faults of a macro's call that show without types.
    pub fn check_macro_spelling(&mut self, call: &'a ast::Macro, span: Span) -> Checked<()> {
        let name = call.name.as_str();
        match (name, &call.args[..]) {
            ("trace_fmt!", arguments) | ("vtrace_fmt!" | "assert_fmt!", [_, arguments @ ..]) => {
                self.format_string(arguments, name, span).map(drop)
            }
            ("fail!" | "cover!", [label @ ast::Expr { kind: ast::ExprKind::String(_), .. }, _]) => {
                self.identifier_label(label, &format!("the label of `{name}`")).map(drop)
            }
            _ if MACRO_NAMES.contains(&name) => Ok(()),
            _ => self.unknown_macro(&call.name),
        }
    }

    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        self.expect(expr, Want::new(TypeId::BOOL).note("a condition is a `bool`"))
    }

    fn identifier_label(&mut self, expr: &'a ast::Expr, what: &str) -> Checked<String> {
        let label = self.constant_text(expr, what)?;
        if is_verilog_identifier(&label) {
            return Ok(label);
        }
        let diagnostic = Diagnostic::new(
            codes::INVALID_LABEL,
            expr.span,
            format!("{what} must be a Verilog identifier"),
        );
        self.fail(
            diagnostic
                .help("start with a letter or `_`, and go on with letters, digits, `_` or `$`"),
        )
    }

    /// `fail!` and `gate!`, which have the type of their second argument.
    fn pass_through(&mut self, call: Call<'a>) -> Checked<Draft<'a>> {
        let ([first, value], span) = (self.arguments(call)?, call.span);
        let label = (call.name == "fail!")
            .then(|| self.identifier_label(first, "the label of `fail!`"))
            .transpose();
        let condition = (call.name == "gate!").then(|| self.condition(first)).transpose();
        let value = self.draft(value, call.want)?;
        let (label, condition) = (label?, condition?);
        self.defer(value.shape.clone(), call.want, span, move |checker, want| {
            let value = checker.finish(value, want)?;
            Ok(match condition {
                Some(condition) => {
                    checker.builtin(Builtin::Gate, vec![condition, value], want.ty, span)
                }
                None => checker.emit(
                    ExprKind::Fail { label: label.unwrap_or_default(), fallback: value },
                    want.ty,
                    span,
                ),
            })
        })
    }

    /// The `T` of `zero!<T>()`, whose parametrics may be left to the place.
    fn filled_type(&mut self, call: Call<'a>) -> Checked<TypeId> {
        if let (
            [ast::ParametricArg::Expr(ast::Expr { kind: ast::ExprKind::Path(path), .. })],
            Some(want),
        ) = (call.parametrics, call.want)
            && let Entity::Generic(def) = self.resolve_path(path)?
            && self.is_instance(want.ty, def)
        {
            return self.instantiate_struct_like(def, &path.args, want.ty, path.span);
        }
        self.type_parametric(call)
    }

    /// The value of a type that has all its bits clear, or all set.
    pub(super) fn filled(&mut self, ty: TypeId, ones: bool, span: Span) -> Checked<ExprId> {
        let mut work = 0;
        let value = self.filled_value(ty, ones, &mut work, span)?;
        self.spend(work / FILLED_ELEMENTS_PER_UNIT, span)?;
        Ok(self.literal(value, ty, span))
    }

    fn filled_value(
        &mut self,
        ty: TypeId,
        ones: bool,
        work: &mut u64,
        span: Span,
    ) -> Checked<Value> {
        let fill = |width| if ones { Bits::ones(width) } else { Bits::zero(width) };
        *work += 1;
        let members = match &self.program[ty] {
            TypeKind::Bits { width, .. } => return Ok(Value::Bits(fill(*width))),
            TypeKind::Enum(id) => {
                let definition = &self.program.types[*id];
                let value = fill(definition.width);
                if definition.variants.iter().any(|variant| variant.value == value) {
                    return Ok(Value::Bits(value));
                }
                let message = format!(
                    "no variant of `{}` is {}",
                    definition.name,
                    if ones { "all ones" } else { "zero" }
                );
                return self.fail(
                    Diagnostic::new(codes::INVALID_TYPE, span, message)
                        .secondary(definition.span, "it is defined here"),
                );
            }
            &TypeKind::Sum(id) => {
                let definition = &self.program.types[id];
                let tag = fill(self.program.types.bit_count(definition.tag) as u32);
                let Some(index) = definition.variants.iter().position(|variant| variant.tag == tag)
                else {
                    let bits = if ones { "all ones" } else { "zero" };
                    let message =
                        format!("no variant of `{}` has a tag that is {bits}", definition.name);
                    return self.fail(
                        Diagnostic::new(codes::INVALID_TYPE, span, message)
                            .secondary(definition.span, "it is defined here"),
                    );
                };
                let fields =
                    self.filled_value(definition.variants[index].payload, ones, work, span)?;
                return Ok(self.program.types.variant_value(id, index, &fields));
            }
            &TypeKind::Array { element, size } => {
                *work += u64::from(size);
                return Ok(Value::array(std::iter::repeat_n(
                    self.filled_value(element, ones, work, span)?,
                    size as usize,
                )));
            }
            kind if matches!(kind, TypeKind::Token | TypeKind::Channel { .. })
                || self.is_proc_type(ty) =>
            {
                return self.error(
                    codes::INVALID_TYPE,
                    span,
                    format!("{} has no bits to fill", self.quote(ty)),
                );
            }
            TypeKind::Tuple(members) => members.clone(),
            _ => self
                .as_struct(ty)
                .into_iter()
                .flat_map(|definition| &definition.fields)
                .map(|field| field.ty)
                .collect(),
        };
        members
            .into_iter()
            .map(|member| self.filled_value(member, ones, work, span))
            .collect::<Checked<Vec<_>>>()
            .map(Value::tuple)
    }
}
