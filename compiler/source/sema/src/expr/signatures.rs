//! Explicit parametrics on built-ins, as in `assert_eq<u32>(1, 2)`.
//!
//! Each argument that such a parametric says something about is checked against the built-in's
//! signature, and kept in a variable. The built-in's own checker then sees a call without parametrics.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{LocalId, Statement};
use dslx_syntax::ast;

use super::builtins::Call;
use super::{Draft, Want};
use crate::checker::{Checked, Checker, Reported};
use crate::inference::Evidence;
use crate::lint::Node;
use crate::report::counted;
use crate::scope::{Def, Entity, Frame};

/// A DSLX trait with the parametrics and parameters of most built-ins. A macro lacks its `!`.
pub const BUILTIN_SIGNATURES: &str = include_str!("signatures.x");

/// Those whose first parametric is a type that nothing else gives. Their own checkers read it.
const NEED_A_TYPE: [&str; 4] = ["checked_cast", "configured_value_or", "decode", "widening_cast"];

fn own_parametrics(call: Call<'_>) -> usize {
    usize::from(NEED_A_TYPE.contains(&call.name))
}

/// How a built-in of `count` parameters is called, such as `recv(tok, channel)`.
pub(super) fn builtin_usage(name: &str, count: usize) -> Option<String> {
    let (_, rest) =
        BUILTIN_SIGNATURES.split_once(&format!("fn {}<", name.trim_end_matches('!')))?;
    let parameters = rest.split(['(', ')']).nth(1)?.split(", ");
    let names = Vec::from_iter(parameters.filter_map(|parameter| parameter.split(':').next()));
    let is_complete = names.len() == count && !NEED_A_TYPE.contains(&name);
    is_complete.then(|| format!("{name}({})", names.join(", ")))
}

impl<'a> Checker<'a> {
    /// The signature of the built-in, if the call has parametrics that only it can make sense of.
    pub(super) fn signature_for(&mut self, call: Call<'a>) -> Option<Def<'a>> {
        let has_none = matches!(call.name, "zero!" | "all_ones!" | "bit_count" | "element_count");
        if has_none || call.parametrics.len() <= own_parametrics(call) {
            return None;
        }
        let tree = self.instances.signatures.unwrap_or_else(|| {
            self.parse(self.sources.add("<built-ins>", BUILTIN_SIGNATURES), false).0
        });
        self.instances.signatures = Some(tree);
        let ast::ItemKind::Trait(built_ins) = &tree.items.first()?.kind else { return None };
        built_ins.items.iter().find_map(|item| {
            let name = item.name().filter(|name| name.text == call.name.trim_end_matches('!'))?;
            Some(Def { module: self.frame.module, item, name })
        })
    }

    pub(super) fn with_signature(
        &mut self,
        call: Call<'a>,
        def: Def<'a>,
        check: impl FnOnce(&mut Self, Call<'a>) -> Checked<Draft<'a>>,
    ) -> Checked<Draft<'a>> {
        let ast::ItemKind::Function(signature) = &def.item.kind else { return Err(Reported) };
        let (name, declared) = (format!("`{}`", call.name), def.parametrics());
        if let Some(extra) = call.parametrics.get(declared.len()) {
            let message = format!("{name} takes at most {}", counted(declared.len(), "parametric"));
            return self.error(codes::WRONG_PARAMETRICS, extra.span(), message);
        }
        self.require_count(&name, signature.params.len(), call.arguments.len(), None, call.span)?;
        let mut frame = Frame::new(def.module);
        for (parametric, written) in declared.iter().zip(call.parametrics) {
            let argument = self.explicit_argument(&mut frame, parametric, written)?;
            frame.scope.bind(&parametric.name, Entity::of_argument(&argument));
        }
        let given = &declared[..call.parametrics.len()];
        let is_given =
            |name: &ast::Ident| given.iter().any(|parametric| parametric.name.text == name.text);
        let mut statements: Vec<Statement> = Vec::new();
        let result = self.scoped(|checker| {
            let mut arguments = Vec::new();
            for (parameter, written) in signature.params.iter().zip(call.arguments) {
                arguments.push(if Node::Type(&parameter.ty).names(&is_given) {
                    let value = checker.signature_argument(def, &mut frame, parameter, written)?;
                    let local = checker.keep(value, &mut statements);
                    checker.name_for(local, &parameter.name, written.span).clone()
                } else {
                    written.clone()
                });
            }
            let arguments = checker.arenas.exprs.alloc_extend(arguments);
            let parametrics = &call.parametrics[..own_parametrics(call)];
            let draft = check(checker, Call { parametrics, arguments, want: None, ..call })?;
            match signature.return_type.as_ref().filter(|_| given.len() == declared.len()) {
                Some(annotation) => {
                    let ty =
                        checker.within(&mut frame, |checker| checker.resolve_type(annotation))?;
                    let last = call.parametrics[given.len() - 1].span();
                    checker.finish(draft, Want::because(ty, last, "expected because of this"))
                }
                None => checker.settle(draft),
            }
        })?;
        let whole = self.sequence(statements, result, call.span);
        Ok(self.done(whole))
    }

    /// Checks one argument, which may show parametrics that are not given.
    fn signature_argument(
        &mut self,
        def: Def<'a>,
        frame: &mut Frame<'a>,
        parameter: &'a ast::Field,
        written: &'a ast::Expr,
    ) -> Checked<dslx_hir::ExprId> {
        let (draft, annotation) = (self.draft(written, None)?, &parameter.ty);
        let is_open = |frame: &Frame<'a>| {
            Node::Type(annotation).names(&|name| frame.scope.get(name.as_str()).is_none())
        };
        for guess in [false, true] {
            if is_open(frame) {
                let evidence =
                    Evidence { annotation, shape: &draft.shape, span: draft.span, may_guess: true };
                for (parametric, shown) in
                    def.parametrics().iter().zip(self.infer_from(def, &[evidence], guess))
                {
                    if let (None, Some((argument, _))) =
                        (frame.scope.get(parametric.name.as_str()), shown)
                    {
                        frame.scope.bind(&parametric.name, Entity::of_argument(&argument));
                    }
                }
            }
        }
        if is_open(frame) {
            let (wanted, found) =
                (self.sources.snippet(annotation.span), self.describe_shape(&draft.shape));
            let message = format!("expected `{wanted}`, found {found}");
            return self.fail(Diagnostic::new(codes::TYPE_MISMATCH, written.span, message));
        }
        let ty = self.within(frame, |checker| checker.resolve_type(annotation))?;
        self.finish(draft, Want::new(ty).note("the call's parametrics give that type"))
    }

    /// An expression at `span` that reads `local`, which is bound under a name that no source can spell.
    pub(super) fn name_for(
        &mut self,
        local: LocalId,
        stem: &ast::Ident,
        span: Span,
    ) -> &'a ast::Expr {
        let name = ast::Ident { text: format!("#{stem}").into(), span: span.before() };
        let name: &'a ast::Ident = self.arenas.names.alloc(name);
        self.frame.scope.bind(name, Entity::Local(local));
        let path = ast::Path { segments: [name.clone()].into(), args: Vec::new(), span };
        self.made_up(span, ast::ExprKind::Path(path))
    }
}
