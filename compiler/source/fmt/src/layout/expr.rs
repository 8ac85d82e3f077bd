//! Expressions.

use dslx_syntax::TokenKind as T;
use dslx_syntax::ast::*;

use super::list::COMMA_IF_BROKEN;
use crate::writer::Writer;

impl Writer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) {
        self.group(|w| w.ungrouped_expr(expr));
    }

    fn ungrouped_expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            Integer(_) | Bool(_) | Char(_) | String(_) | Error => self.tokens_until(expr.span.end),
            Typed { ty, value } => {
                self.ty(ty);
                self.token(T::Colon);
                self.expr(value);
            }
            Path(path) => self.path(path),
            TypeMember { ty, name, args } => {
                self.ty(ty);
                self.tokens_until(name.span.end);
                self.parametric_args(args, expr.span.end);
            }
            Paren(inner) => {
                self.token(T::OpenParen);
                self.expr(inner);
                self.token(T::CloseParen);
            }
            Tuple(elements) => self.tuple(elements),
            Array { elements, fill } => self.array(elements, *fill),
            Struct(literal) => self.struct_literal(literal),
            Unary { operand, .. } => self.unary(operand),
            Binary { op_span, lhs, rhs, .. } => self.binary(lhs, op_span.end, rhs),
            Cast { value, ty } => {
                self.expr(value);
                self.space();
                self.token(T::As);
                self.line();
                self.ty(ty);
            }
            Range { start, end, .. } => self.range(start, end),
            Field { base, .. } | TupleIndex { base, .. } => {
                self.expr(base);
                self.tokens_until(expr.span.end);
            }
            Index { base, index } => {
                self.expr(base);
                self.dimension(index);
            }
            Slice { base, start, end } => self.slice(expr, base, start.as_deref(), |w| {
                end.iter().for_each(|end| w.expr(end));
            }),
            WidthSlice { base, start, ty } => self.slice(expr, base, Some(start), |w| w.ty(ty)),
            Call { callee, args } => {
                self.expr(callee);
                self.argument_list(args, Self::expr);
            }
            MethodCall(call) => {
                self.expr(&call.receiver);
                self.tokens_until(call.name.span.end);
                self.parametric_args(&call.parametrics, expr.span.end);
                self.group(|w| w.argument_list(&call.args, Self::expr));
            }
            Macro(call) => {
                self.token(T::MacroName);
                self.parametric_args(&call.parametrics, expr.span.end);
                self.argument_list(&call.args, Self::expr);
            }
            Block(block) => self.block(block),
            If(chain) => self.if_chain(chain),
            Match(arms) => self.match_expr(arms),
            For(each) => self.for_loop(each),
            Lambda(lambda) => self.lambda(lambda),
            Spawn { proc, args } => {
                self.eat_word(T::Spawn);
                self.path(proc);
                self.argument_list(args, Self::expr);
            }
            Channel(channel) => self.channel(channel),
            Labelled { operation, .. } => {
                self.token(T::Label);
                self.eat_word(T::Colon);
                self.expr(operation);
            }
        }
    }

    fn unary(&mut self, operand: &Expr) {
        let is_minus = self.at(T::Minus);
        self.any_token();
        // Against the digits, the sign would become part of the literal.
        if is_minus && self.at(T::Number) {
            self.space();
        }
        self.expr(operand);
    }

    fn binary(&mut self, lhs: &Expr, operator_end: u32, rhs: &Expr) {
        self.expr(lhs);
        self.space();
        self.tokens_until(operator_end);
        self.group(|w| {
            w.line();
            w.expr(rhs);
        });
    }

    pub(super) fn range(&mut self, start: &Expr, end: &Expr) {
        self.expr(start);
        self.any_token();
        self.expr(end);
    }

    /// A long slice breaks before its colon, unless the source breaks it only further on.
    fn slice(
        &mut self,
        whole: &Expr,
        base: &Expr,
        start: Option<&Expr>,
        extent: impl FnOnce(&mut Self),
    ) {
        self.expr(base);
        self.token(T::OpenBracket);
        self.aligned(|w| {
            start.iter().for_each(|start| w.expr(start));
            let breaks_later =
                !w.at_line_start() && w.source(w.upcoming().start, whole.span.end).contains('\n');
            w.group(|w| {
                if start.is_some() && !breaks_later && !w.at_short_extent(whole) {
                    w.soft_line();
                }
                w.any_token();
                extent(w);
            });
        });
        self.token(T::CloseBracket);
    }

    /// At the colon of a slice with so little after it that a line of its own would gain nothing.
    fn at_short_extent(&self, slice: &Expr) -> bool {
        const SHORTEST_MOVED: usize = 24;
        let extent = self.source(self.upcoming().start, slice.span.end);
        !self.at_line_start()
            && extent.split_whitespace().map(str::len).sum::<usize>() < SHORTEST_MOVED
    }

    fn tuple(&mut self, elements: &[Expr]) {
        self.bracketed(|w| match elements {
            [only] => {
                w.expr(only);
                w.token(T::Comma);
            }
            _ => w.group(|w| w.fill(elements, COMMA_IF_BROKEN, Self::expr)),
        });
    }

    fn array(&mut self, elements: &[Expr], fill: bool) {
        let entries: Vec<_> = elements.iter().map(Some).chain(fill.then_some(None)).collect();
        self.bracketed(|w| {
            w.fill(&entries, COMMA_IF_BROKEN.filter(|_| !fill), |w, entry| match entry {
                Some(element) => w.expr(element),
                None => w.token(T::Ellipsis),
            });
        });
    }

    fn struct_literal(&mut self, literal: &StructLiteral) {
        self.ty(&literal.ty);
        self.space();
        let fields = literal.fields.iter().map(|field| &field.value);
        let values: Vec<_> = fields.chain(&literal.base).collect();
        self.braced_list(
            &values,
            COMMA_IF_BROKEN.filter(|_| literal.base.is_none()),
            |w, value| {
                if w.eat(T::DotDot) || w.upcoming().start == value.span.start {
                    return w.expr(value);
                }
                w.any_token();
                w.token(T::Colon);
                w.after_label(value);
            },
        );
    }

    fn lambda(&mut self, lambda: &Lambda) {
        if lambda.params.is_empty() && self.eat_word(T::Bar) {
            self.token(T::Bar);
        } else if !self.eat(T::BarBar) {
            self.aligned_list(&lambda.params, |w, param| {
                w.any_token();
                w.annotation(param.ty.as_ref());
            });
        }
        if let Some(ty) = &lambda.return_type {
            self.spaced(T::Arrow);
            self.ty(ty);
        }
        self.space();
        self.expr(&lambda.body);
    }

    fn channel(&mut self, channel: &ChannelDecl) {
        self.attributes(&channel.attributes);
        self.token(T::Chan);
        self.token(T::Less);
        self.ty(&channel.payload);
        if let Some(depth) = &channel.depth {
            self.eat_word(T::Comma);
            self.expr(depth);
        }
        self.token(T::Greater);
        channel.dims.iter().for_each(|size| self.dimension(size));
        if let Some(name) = &channel.name {
            self.token(T::OpenParen);
            self.expr(name);
            self.token(T::CloseParen);
        }
    }
}
