//! Procs in both styles, and the expressions that configure them.

use dslx_diag::catalogue::syntax::{
    MALFORMED_PROC, REMOVED_SYNTAX, RETIRED_SYNTAX, UNEXPECTED_TOKEN,
};
use dslx_diag::{Diagnostic, Span};

use super::Parser;
use super::expr::Context;
use super::item::Owner;
use crate::ast::*;
use crate::token::TokenKind as T;

const FUNCTIONS: [&str; 3] = ["config", "init", "next"];

impl Parser<'_> {
    pub(super) fn proc(&mut self) -> ItemKind {
        self.bump();
        let name = self.name("the proc's name");
        if self.eat(T::Equal) {
            let target = self.path();
            self.expect_separator(T::Semicolon);
            return ItemKind::ProcAlias(Box::new(ProcAlias { name, target }));
        }
        let (mark, earlier_errors) = (self.scope.mark(), self.error_count);
        let parametrics = self.parametrics();
        let items = self.items(Owner::Proc);
        self.scope.unwind(mark);

        let proc = Proc { name, parametrics, items };
        let is_in_config_style = |item: &Item| match item.kind {
            ItemKind::Member(_) => self.source(item.span).ends_with(';'),
            ref kind => matches!(kind, ItemKind::Function(_)),
        };
        if !proc.items.iter().any(is_in_config_style) {
            return ItemKind::ProcStruct(into_struct(proc));
        }
        if self.error_count == earlier_errors {
            self.check_functions(&proc);
        }
        ItemKind::Proc(proc)
    }

    fn check_functions(&mut self, proc: &Proc) {
        for wanted in FUNCTIONS {
            let functions =
                proc.items.iter().filter(|item| matches!(item.kind, ItemKind::Function(_)));
            let mut names = functions.filter_map(Item::name).filter(|name| name.text == wanted);
            let error = match (names.next(), names.next()) {
                (Some(_), None) => continue,
                (Some(first), Some(second)) => Diagnostic::new(
                    MALFORMED_PROC,
                    second.span,
                    format!("`{wanted}` is defined twice"),
                )
                .secondary(first.span, "first defined here"),
                (None, _) => {
                    let message = format!("proc `{}` has no `{wanted}`", proc.name);
                    Diagnostic::new(MALFORMED_PROC, proc.name.span, message)
                        .help("a proc needs `config(..) { .. }`, `init { .. }` and `next(state: T) { .. }`")
                }
            };
            self.report(error);
        }
    }

    /// A member, or one of the three functions.
    pub(super) fn proc_item(&mut self) -> ItemKind {
        if self.at(T::Fn) {
            let keyword = self.bump();
            let error =
                Diagnostic::new(UNEXPECTED_TOKEN, keyword, "a proc's functions have no `fn`");
            self.report(error.fix("remove it", keyword.to(self.span().before()), ""));
        }
        if matches!(self.peek(1), T::OpenParen | T::OpenBrace) {
            return ItemKind::Function(Box::new(self.proc_function()));
        }
        let start = self.span();
        let member = self.field("a member's name");
        if self.span() == start {
            self.bump();
        }
        self.end_member();
        ItemKind::Member(Box::new(member))
    }

    /// Members end in `;`, or are separated by `,` in a proc with an `impl`.
    pub(super) fn end_member(&mut self) {
        if !self.eat(T::Comma) && !self.at(T::CloseBrace) {
            self.expect_separator(T::Semicolon);
        }
    }

    fn proc_function(&mut self) -> Function {
        let name = self.bump_name();
        if !FUNCTIONS.contains(&name.as_str()) {
            let message =
                format!("a proc's functions are `config`, `init` and `next`, not `{name}`");
            let error = Diagnostic::new(MALFORMED_PROC, name.span, message);
            self.report(error.did_you_mean(name.span, &name.text, FUNCTIONS));
        }
        let mark = self.scope.mark();
        let has_params = name.text == "config" || name.text == "next";
        let params = if has_params || self.at(T::OpenParen) { self.params() } else { Vec::new() };
        if name.text == "init" && self.previous_end != name.span.end {
            let span = Span { start: name.span.end, ..self.after_previous() };
            let error = Diagnostic::new(UNEXPECTED_TOKEN, span, "`init` has no parameter list");
            self.report(error.fix("remove it", span, ""));
        }
        let body = self.body();
        self.scope.unwind(mark);
        if name.text == "next" {
            self.warn_of_token_param(&params, body.span);
        }
        Function { name, parametrics: Vec::new(), params, return_type: None, body: Some(body) }
    }

    fn warn_of_token_param(&mut self, params: &[Field], body: Span) {
        let [token, state] = params else { return };
        if matches!(token.ty.kind, TypeKind::Token) && !body.is_empty() {
            let edit = |span, replacement| dslx_diag::Edit { span, replacement };
            let after_brace = Span { start: body.start + 1, end: body.start + 1, ..body };
            let edits = vec![
                edit(token.span.to(state.span.before()), String::new()),
                edit(after_brace, format!(" let {} = join();", token.name)),
            ];
            let warning =
                Diagnostic::new(RETIRED_SYNTAX, token.span, "`next` no longer takes a token");
            self.report(warning.fix_with("make one with `join()`", edits));
        }
    }

    pub(super) fn spawn(&mut self) -> ExprKind {
        self.bump();
        let proc = Box::new(self.path());
        let args = self.arguments();
        if self.at(T::OpenParen) && !self.at_line_start() {
            let start = self.span();
            self.arguments();
            let span = self.since(start);
            let error = Diagnostic::new(REMOVED_SYNTAX, span, "`spawn` no longer takes a state");
            self.report(error.fix(
                "remove this, and give the state in the proc's `init`",
                span,
                "",
            ));
        }
        ExprKind::Spawn { proc, args }
    }

    pub(super) fn channel_decl(&mut self) -> ExprKind {
        let attributes = self.attributes();
        let opening = self.span_ahead(1);
        if !self.expect(T::Chan) || !self.expect(T::Less) {
            return ExprKind::Error;
        }
        let payload = self.ty();
        let depth = self.eat(T::Comma).then(|| self.expr_in(Context::PARAMETRIC));
        self.close(opening, T::Greater);
        let dims = self.dimensions();
        let name = self.channel_name();
        ExprKind::Channel(Box::new(ChannelDecl { attributes, payload, depth, dims, name }))
    }

    fn channel_name(&mut self) -> Option<Expr> {
        let opening = self.span();
        if !self.eat(T::OpenParen) {
            let place = self.after_previous();
            let warning = Diagnostic::new(RETIRED_SYNTAX, place, "a channel should have a name");
            self.report(warning.fix("give it one", place, "(\"name\")"));
            return None;
        }
        let name = self.expr();
        self.close(opening, T::CloseParen);
        Some(name)
    }
}

fn into_struct(proc: Proc) -> Struct {
    let (mut fields, mut items) = (Vec::new(), Vec::new());
    for item in proc.items {
        match item.kind {
            ItemKind::Member(member) => {
                let span = item.span.before().to(member.span);
                fields.push(Field { attributes: item.attributes, span, ..*member });
            }
            _ => items.push(item),
        }
    }
    Struct { name: proc.name, parametrics: proc.parametrics, fields, items }
}
