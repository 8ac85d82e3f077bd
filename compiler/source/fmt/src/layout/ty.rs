//! Types, paths, parametrics, patterns and attributes.

use dslx_syntax::TokenKind as T;
use dslx_syntax::ast::*;

use super::list::COMMA_IF_BROKEN;
use crate::writer::Writer;

impl Writer<'_> {
    pub(super) fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Sized { .. } | TypeKind::Token | TypeKind::SelfType => self.any_token(),
            TypeKind::Generic | TypeKind::Error => self.tokens_until(ty.span.end),
            TypeKind::Bits { width, .. } => {
                self.any_token();
                self.dimension(width);
            }
            TypeKind::AnySign { signed, width } => {
                self.any_token();
                self.dimension(signed);
                self.dimension(width);
            }
            TypeKind::Path(path) => self.path(path),
            TypeKind::Member { ty: owner, name, args } => {
                self.ty(owner);
                self.tokens_until(name.span.end);
                self.parametric_args(args, ty.span.end);
            }
            TypeKind::Tuple(elements) => {
                self.group(|w| w.bracketed(|w| w.fill(elements, None, Self::ty)))
            }
            TypeKind::Array { element, size } => {
                self.ty(element);
                self.dimension(size);
            }
            TypeKind::Channel { payload, dims, .. } => {
                self.token(T::Chan);
                self.token(T::Less);
                self.ty(payload);
                self.token(T::Greater);
                dims.iter().for_each(|size| self.dimension(size));
                self.space();
                self.any_token();
            }
        }
    }

    /// `: type`, if there is one.
    pub(super) fn annotation(&mut self, ty: Option<&Type>) {
        if let Some(ty) = ty
            && self.eat_word(T::Colon)
        {
            self.ty(ty);
        }
    }

    pub(super) fn dimension(&mut self, size: &Expr) {
        self.token(T::OpenBracket);
        self.aligned(|w| w.expr(size));
        self.token(T::CloseBracket);
    }

    pub(super) fn path(&mut self, path: &Path) {
        if let Some(last) = path.segments.last() {
            self.tokens_until(last.span.end);
        }
        self.parametric_args(&path.args, path.span.end);
    }

    /// `<args>`, which may be `<>`, if it starts before the byte at `end`.
    pub(super) fn parametric_args(&mut self, args: &[ParametricArg], end: u32) {
        if self.at(T::Less) && self.upcoming().start < end {
            self.group(|w| w.argument_list(args, Self::parametric_arg));
        }
    }

    fn parametric_arg(&mut self, arg: &ParametricArg) {
        match arg {
            ParametricArg::Expr(Expr { kind: ExprKind::Block(block), .. }) => {
                self.tight_block(block)
            }
            ParametricArg::Expr(expr) => self.expr(expr),
            ParametricArg::Type(ty) => {
                let is_braced = self.eat(T::OpenBrace);
                self.ty(ty);
                if is_braced {
                    self.token(T::CloseBrace);
                }
            }
        }
    }

    /// `{value}`
    fn tight_block(&mut self, block: &Block) {
        let (Some(value), []) = (&block.tail, block.statements.as_slice()) else {
            return self.group(|w| w.block(block));
        };
        self.token(T::OpenBrace);
        self.aligned(|w| w.expr(value));
        self.token(T::CloseBrace);
    }

    pub(super) fn parametrics(&mut self, parametrics: &[Parametric]) {
        if self.at(T::Less) {
            self.aligned_list(parametrics, |w, parametric| {
                if w.breaks_after_colon(parametric) {
                    return w.copy_until(parametric.span.end);
                }
                w.any_token();
                w.annotation(Some(&parametric.ty));
                if let Some(default) = &parametric.default {
                    w.spaced(T::Equal);
                    w.parametric_arg(default);
                }
            });
        }
    }

    /// Upstream splits a long parametric after its colon. We never do, but keep what it wrote.
    pub(super) fn breaks_after_colon(&self, parametric: &Parametric) -> bool {
        let between = self.source(parametric.name.span.end, parametric.ty.span.start);
        between.trim_end() == ":" && between.contains('\n')
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Tuple(elements) => {
                self.group(|w| w.bracketed(|w| w.fill(elements, None, Self::pattern)));
            }
            PatternKind::Value(value) => self.expr(value),
            PatternKind::Range { start, end, .. } => self.range(start, end),
            PatternKind::Variant { constructor, members } => self.group(|w| {
                w.expr(constructor);
                w.argument_list(members, Self::pattern);
            }),
            PatternKind::Struct { ty, fields, has_rest } => {
                self.group(|w| w.struct_pattern(ty, fields, *has_rest))
            }
            PatternKind::Wildcard
            | PatternKind::Rest
            | PatternKind::Name(_)
            | PatternKind::Shorthand(_)
            | PatternKind::Error => self.tokens_until(pattern.span.end),
        }
    }

    fn struct_pattern(&mut self, ty: &Type, fields: &[FieldPattern], has_rest: bool) {
        self.ty(ty);
        self.space();
        let entries: Vec<_> = fields.iter().map(Some).chain(has_rest.then_some(None)).collect();
        self.braced_list(&entries, COMMA_IF_BROKEN.filter(|_| !has_rest), |w, entry| {
            w.any_token();
            if let Some(field) = entry
                && w.eat_word(T::Colon)
            {
                w.pattern(&field.pattern);
            }
        });
    }

    /// Each on a line of its own.
    pub(super) fn attributes(&mut self, attributes: &[Attribute]) {
        for attribute in attributes {
            self.attribute(attribute);
            self.newline();
        }
    }

    pub(super) fn attribute(&mut self, attribute: &Attribute) {
        self.tokens_until(attribute.name.span.end);
        if self.eat(T::OpenParen) {
            for (index, arg) in attribute.args.iter().enumerate() {
                if index > 0 {
                    self.eat_word(T::Comma);
                }
                self.tokens_until(arg.span.end);
            }
            self.last_comma(None);
        }
        self.tokens_until(attribute.span.end);
    }
}
