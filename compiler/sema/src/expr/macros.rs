//! Built-ins whose names end in `!`.

use dslx_bits::{Bits, FormatPreference, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    Builtin, ExprId, ExprKind, Format, FormatPiece, Pattern, Statement, TypeId, TypeKind,
};
use dslx_syntax::ast;

use super::builtins::Call;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, check_all};
use crate::report::counted;
use crate::scope::Entity;

const MACRO_NAMES: &[&str] = &[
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

/// Splits a format string into texts, and the placeholders between them.
fn split_format(format: &str) -> Result<(Vec<String>, Vec<FormatPreference>), String> {
    let (mut texts, mut placeholders, mut text, mut rest) =
        (Vec::new(), Vec::new(), String::new(), format);
    while let Some(start) = rest.find(['{', '}']) {
        text += &rest[..start];
        rest = &rest[start..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            text += &rest[..1];
            rest = &rest[2..];
            continue;
        }
        let end = rest
            .find('}')
            .filter(|end| *end > 0)
            .ok_or_else(|| format!("this format string has an unmatched `{}`", &rest[..1]))?;
        let placeholder = &rest[..=end];
        placeholders.push(
            FormatPreference::from_placeholder(placeholder)
                .ok_or_else(|| format!("`{placeholder}` is not a placeholder"))?,
        );
        texts.push(std::mem::take(&mut text));
        rest = &rest[end + 1..];
    }
    texts.push(text + rest);
    Ok((texts, placeholders))
}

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
            _ => {
                let diagnostic = Diagnostic::new(
                    codes::UNKNOWN_NAME,
                    name.span,
                    format!("there is no macro named `{name}`"),
                );
                self.fail(diagnostic.did_you_mean(name.span, name.as_str(), MACRO_NAMES))
            }
        };
        Ok(self.done(checked?))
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
        /// Elements that count as one expression of the program.
        const ELEMENTS_PER_UNIT: u64 = 16;
        let mut work = 0;
        let value = self.filled_value(ty, ones, &mut work, span)?;
        self.spend(work / ELEMENTS_PER_UNIT, span)?;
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
            &TypeKind::Array { element, size } => {
                *work += u64::from(size);
                return Ok(Value::array(std::iter::repeat_n(
                    self.filled_value(element, ones, work, span)?,
                    size as usize,
                )));
            }
            TypeKind::Token | TypeKind::Channel { .. } => {
                return self.error(
                    codes::INVALID_TYPE,
                    span,
                    format!("{} has no bits to fill", self.quote(ty)),
                );
            }
            TypeKind::Tuple(members) => members.clone(),
            TypeKind::Struct(id) => {
                self.program.types[*id].fields.iter().map(|field| field.ty).collect()
            }
        };
        members
            .into_iter()
            .map(|member| self.filled_value(member, ones, work, span))
            .collect::<Checked<Vec<_>>>()
            .map(Value::tuple)
    }

    /// A format string and its arguments.
    fn format(&mut self, arguments: &'a [ast::Expr], call: Call<'a>) -> Checked<Format> {
        let Some((string @ ast::Expr { kind: ast::ExprKind::String(bytes), .. }, arguments)) =
            arguments.split_first()
        else {
            let span = arguments.first().map_or(call.span, |argument| argument.span);
            return self.error(
                codes::INVALID_FORMAT,
                span,
                format!("`{}` needs a string literal here, as its format", call.name),
            );
        };
        let (texts, placeholders) =
            split_format(&String::from_utf8_lossy(bytes)).or_else(|message| {
                let known: Vec<_> =
                    FormatPreference::ALL.iter().map(|(.., placeholder)| *placeholder).collect();
                let help = format!(
                    "the placeholders are {}; write `{{{{` or `}}}}` for a brace",
                    known.join(" ")
                );
                self.fail(Diagnostic::new(codes::INVALID_FORMAT, string.span, message).help(help))
            })?;
        if placeholders.len() != arguments.len() {
            let message = format!(
                "this format has {}, but is given {}",
                counted(placeholders.len(), "placeholder"),
                counted(arguments.len(), "argument")
            );
            return self.error(codes::INVALID_FORMAT, string.span, message);
        }
        let values = check_all(arguments.iter().map(|argument| self.infer(argument)))?;
        let mut values = values
            .into_iter()
            .zip(placeholders)
            .map(|(value, preference)| FormatPiece::Argument { value, preference });
        let pieces = texts.into_iter().flat_map(|text| {
            [(!text.is_empty()).then_some(FormatPiece::Text(text)), values.next()]
        });
        Ok(Format { pieces: pieces.flatten().collect() })
    }

    fn trace_format(&mut self, call: Call<'a>) -> Checked<Draft<'a>> {
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        let (mut verbosity, mut arguments, span) = (0, call.arguments, call.span);
        if let ("vtrace_fmt!", [level, rest @ ..]) = (call.name, arguments) {
            let what = "the verbosity of `vtrace_fmt!`";
            let draft = self.draft(level, None)?;
            let level = self.settle_or(draft, TypeId::U32)?;
            if self.program.types.as_scalar(self.type_of(level)).is_none() {
                return self.wrong_kind(arguments[0].span, what, "a number", self.type_of(level));
            }
            verbosity = self
                .evaluate(level, what)?
                .bits()
                .to_u64_saturating()
                .try_into()
                .unwrap_or(u32::MAX);
            arguments = rest;
        }
        let format = self.format(arguments, call)?;
        let trace = self.emit(ExprKind::Trace { format, verbosity }, TypeId::UNIT, span);
        // It gives a token, as upstream's does, unless the place wants nothing.
        self.defer(Shape::Guess(TypeId::TOKEN), call.want, span, move |checker, want| {
            match want.ty {
                TypeId::UNIT => Ok(trace),
                TypeId::TOKEN => {
                    let token = checker.builtin(Builtin::Join, Vec::new(), TypeId::TOKEN, span);
                    Ok(checker.after(trace, token, span))
                }
                _ => checker.mismatch(span, want, &Shape::Fixed(TypeId::TOKEN)),
            }
        })
    }

    /// `trace!(x)` prints `x` and gives it.
    fn trace(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let ([argument], span) = (self.arguments(call)?, call.span);
        let value = self.follow(argument, call.want)?;
        let mut statements = Vec::new();
        let local = self.keep(value, &mut statements);
        let [shown, result] = [(); 2].map(|()| self.read_local(local, span));
        let source =
            self.sources.snippet(argument.span).split_whitespace().collect::<Vec<_>>().join(" ");
        let pieces = vec![
            FormatPiece::Text(format!("trace of {source}: ")),
            FormatPiece::Argument { value: shown, preference: FormatPreference::Default },
        ];
        let value = self.emit(
            ExprKind::Trace { format: Format { pieces }, verbosity: 0 },
            TypeId::UNIT,
            span,
        );
        statements.push(Statement { pattern: Pattern::Wildcard, value });
        Ok(self.sequence(statements, result, span))
    }

    fn assert_format(&mut self, call: Call<'a>) -> Checked<ExprId> {
        self.refuse_parametrics(call.parametrics, "`assert_fmt!`")?;
        let Some((condition, rest)) = call.arguments.split_first() else {
            return self.error(
                codes::WRONG_ARGUMENT_COUNT,
                call.span,
                "`assert_fmt!` takes a condition, a format and its arguments",
            );
        };
        let (condition, format) = (self.condition(condition), self.format(rest, call));
        let texts = check_all(format?.pieces.into_iter().map(|piece| match piece {
            FormatPiece::Text(text) => Ok(text),
            FormatPiece::Argument { value: expr, preference } => {
                let value = self.evaluate(expr, "an argument of `assert_fmt!`")?;
                Ok(self.program.types.trace_value(self.type_of(expr), &value, preference))
            }
        }))?;
        Ok(self.emit(
            ExprKind::Assert { condition: condition?, label: texts.concat() },
            TypeId::UNIT,
            call.span,
        ))
    }
}
