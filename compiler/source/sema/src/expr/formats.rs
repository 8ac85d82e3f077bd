//! The macros that print values: `trace_fmt!`, `vtrace_fmt!`, `trace!` and `assert_fmt!`.

use dslx_bits::FormatPreference;
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Builtin, ExprId, ExprKind, Format, FormatPiece, Pattern, Statement, TypeId};
use dslx_syntax::ast;

use super::builtins::Call;
use super::{Draft, Shape};
use crate::checker::{Checked, Checker, check_all};
use crate::report::counted;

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

impl<'a> Checker<'a> {
    /// Splits the first of `arguments`, and checks that the rest are one for each placeholder.
    pub(super) fn format_string(
        &mut self,
        arguments: &[ast::Expr],
        name: &str,
        span: Span,
    ) -> Checked<(Vec<String>, Vec<FormatPreference>)> {
        let Some((string @ ast::Expr { kind: ast::ExprKind::String(bytes), .. }, arguments)) =
            arguments.split_first()
        else {
            let span = arguments.first().map_or(span, |argument| argument.span);
            return self.error(
                codes::INVALID_FORMAT,
                span,
                format!("`{name}` needs a string literal here, as its format"),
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
        Ok((texts, placeholders))
    }

    /// A format string and its arguments.
    fn format(&mut self, arguments: &'a [ast::Expr], call: Call<'a>) -> Checked<Format> {
        let (texts, placeholders) = self.format_string(arguments, call.name, call.span)?;
        let values = check_all(arguments[1..].iter().map(|argument| {
            let value = self.infer(argument)?;
            self.refuse_channels(self.type_of(value), argument.span, "a message").map(|()| value)
        }))?;
        let mut values = values
            .into_iter()
            .zip(placeholders)
            .map(|(value, preference)| FormatPiece::Argument { value, preference });
        let pieces = texts.into_iter().flat_map(|text| {
            [(!text.is_empty()).then_some(FormatPiece::Text(text)), values.next()]
        });
        Ok(Format { pieces: pieces.flatten().collect() })
    }

    pub(super) fn trace_format(&mut self, call: Call<'a>) -> Checked<Draft<'a>> {
        self.refuse_parametrics(call.parametrics, &format!("`{}`", call.name))?;
        let (mut verbosity, mut arguments, span) = (0, call.arguments, call.span);
        if let ("vtrace_fmt!", [level, rest @ ..]) = (call.name, arguments) {
            let what = "the verbosity of `vtrace_fmt!`";
            let draft = self.draft(level, None)?;
            let level = self.settle_or(draft, TypeId::U32)?;
            if self.program.types.as_scalar(self.type_of(level)).is_none() {
                return self.wrong_kind(arguments[0].span, what, "a number", self.type_of(level));
            }
            let value = self.evaluate(level, what)?;
            if self.program.types.is_signed(self.type_of(level)) && value.bits().msb() {
                return self.error(
                    codes::OUT_OF_BOUNDS,
                    arguments[0].span,
                    format!("{what} cannot be negative"),
                );
            }
            verbosity = value.bits().to_u64_saturating().try_into().unwrap_or(u32::MAX);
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
    pub(super) fn trace(&mut self, call: Call<'a>) -> Checked<ExprId> {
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

    pub(super) fn assert_format(&mut self, call: Call<'a>) -> Checked<ExprId> {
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
