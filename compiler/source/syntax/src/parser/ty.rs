//! Types, paths and parametric arguments.

use dslx_diag::catalogue::syntax::{REMOVED_SYNTAX, UNEXPECTED_TOKEN};
use dslx_diag::{Diagnostic, Span};
use smallvec::smallvec;

use super::Parser;
use super::expr::Context;
use crate::ast::{Direction, Expr, ExprKind, ParametricArg, Path, Type, TypeKind};
use crate::lexer::sized_type;
use crate::token::TokenKind as T;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Type {
        self.nested(|parser| {
            let element = parser.element_type();
            let element = parser.members_of(element);
            parser.array_of(element)
        })
    }

    /// `owner` with any `::member` that follows it.
    fn members_of(&mut self, mut owner: Type) -> Type {
        let has_members = matches!(owner.kind, TypeKind::SelfType | TypeKind::Path(_));
        while has_members && self.eat(T::ColonColon) {
            let (start, name) = (owner.span, self.name("a member of the type"));
            let args = if self.at(T::Less) { self.parametric_args() } else { Vec::new() };
            self.grow();
            owner = self.finish_type(start, TypeKind::Member { ty: Box::new(owner), name, args });
        }
        owner
    }

    /// As [`Self::ty`], where a `::` is more likely to select a value.
    pub(super) fn type_before_value(&mut self) -> Type {
        self.nested(|parser| {
            let element = parser.element_type();
            parser.array_of(element)
        })
    }

    pub(super) fn finish_type(&mut self, start: Span, kind: TypeKind) -> Type {
        Type { id: self.new_id(), span: self.since(start), kind }
    }

    pub(super) fn path_type(&mut self, path: Path) -> Type {
        self.finish_type(path.span, TypeKind::Path(path))
    }

    /// `element` with any dimensions that follow it.
    pub(super) fn array_of(&mut self, mut element: Type) -> Type {
        while self.at(T::OpenBracket) {
            let (start, size) = (element.span, Box::new(self.dimension()));
            self.grow();
            element = self.finish_type(start, TypeKind::Array { element: Box::new(element), size });
        }
        element
    }

    /// `: type`, if there is a colon.
    pub(super) fn annotation(&mut self) -> Option<Type> {
        self.eat(T::Colon).then(|| self.ty())
    }

    fn element_type(&mut self) -> Type {
        let start = self.span();
        let kind = match self.kind() {
            T::SizedType | T::Bool => {
                let word = self.bump();
                let (signed, width) = sized_type(self.source(word)).unwrap_or((false, 1));
                TypeKind::Sized { signed, width }
            }
            keyword @ (T::Bits | T::Un | T::Sn) => {
                self.bump();
                TypeKind::Bits { signed: keyword == T::Sn, width: Box::new(self.dimension()) }
            }
            T::Xn => {
                self.bump();
                let signed = Box::new(self.dimension());
                TypeKind::AnySign { signed, width: Box::new(self.dimension()) }
            }
            keyword @ (T::Token | T::SelfType) => {
                self.bump();
                if keyword == T::Token { TypeKind::Token } else { TypeKind::SelfType }
            }
            T::Ident => TypeKind::Path(self.path()),
            T::OpenParen => TypeKind::Tuple(self.list(T::OpenParen, T::CloseParen, Self::ty)),
            T::Chan => self.channel_type(),
            _ => self.not_a_type(),
        };
        self.finish_type(start, kind)
    }

    fn not_a_type(&mut self) -> TypeKind {
        if self.at(T::OpenBracket) {
            let help = "an array type is written `element[size]`, as in `u8[4]`";
            self.lose(self.unexpected("a type").help(help));
            self.bump();
            self.skip_until(|_| false);
            self.eat(T::CloseBracket);
        }
        self.expected("a type");
        TypeKind::Error
    }

    fn dimension(&mut self) -> Expr {
        let opening = self.span();
        if !self.expect(T::OpenBracket) {
            return self.finish(opening, ExprKind::Error);
        }
        if self.at(T::CloseBracket) {
            let error = self.unexpected("a size");
            self.lose(error.help("sizes are always written; use a parametric for one that varies"));
        }
        let size = self.expr();
        self.close(opening, T::CloseBracket);
        size
    }

    pub(super) fn dimensions(&mut self) -> Vec<Expr> {
        std::iter::from_fn(|| self.at(T::OpenBracket).then(|| self.dimension())).collect()
    }

    fn channel_type(&mut self) -> TypeKind {
        let start = self.bump();
        if matches!(self.kind(), T::In | T::Out) {
            return self.removed_channel_type(start);
        }
        let opening = self.span();
        if !self.expect(T::Less) {
            return TypeKind::Error;
        }
        let payload = Box::new(self.ty());
        self.close(opening, T::Greater);
        let dims = self.dimensions();
        let direction = self.direction();
        TypeKind::Channel { payload, dims, direction }
    }

    fn direction(&mut self) -> Direction {
        if self.eat(T::Out) {
            return Direction::Out;
        }
        if !self.eat(T::In) {
            self.expected("the channel's direction, `in` or `out`");
        }
        Direction::In
    }

    /// `chan in T`.
    fn removed_channel_type(&mut self, start: Span) -> TypeKind {
        let word = self.token_text();
        let direction = self.direction();
        let payload = Box::new(self.ty());
        let (span, today) =
            (self.since(start), format!("chan<{}> {word}", self.source(payload.span)));
        let error = Diagnostic::new(REMOVED_SYNTAX, span, "a channel's direction follows its type");
        self.report(error.fix("write it like this", span, today));
        TypeKind::Channel { payload, dims: Vec::new(), direction }
    }

    /// `a::b::c`, with the parametrics that follow.
    pub(super) fn path(&mut self) -> Path {
        let mut path = self.bare_path();
        if self.at(T::Less) {
            self.add_parametrics(&mut path);
        }
        path
    }

    pub(super) fn bare_path(&mut self) -> Path {
        let start = self.span();
        let mut segments = smallvec![self.name("a name")];
        while self.at(T::ColonColon) {
            let colons = self.bump();
            if self.at(T::Less) {
                let error = Diagnostic::new(UNEXPECTED_TOKEN, colons, "DSLX has no `::<`");
                self.report(error.fix("parametrics follow the name directly", colons, ""));
                break;
            }
            segments.push(self.name("a name"));
        }
        Path { segments, args: Vec::new(), span: self.since(start) }
    }

    pub(super) fn add_parametrics(&mut self, path: &mut Path) {
        path.args = self.parametric_args();
        path.span = self.since(path.span);
    }

    pub(super) fn parametric_args(&mut self) -> Vec<ParametricArg> {
        self.list(T::Less, T::Greater, |parser| {
            let arg = parser.nested(Self::parametric_arg);
            parser.reject_unbraced_argument(arg.span());
            arg
        })
    }

    fn parametric_arg(&mut self) -> ParametricArg {
        let ty = match self.kind() {
            T::OpenBrace if self.at_braced_type() => {
                return ParametricArg::Type(self.braced_type());
            }
            T::OpenBrace | T::Number | T::Minus | T::Char | T::String | T::True | T::False => {
                return ParametricArg::Expr(self.primary(Context::PARAMETRIC));
            }
            T::Ident => {
                let path = self.path();
                if path.args.is_empty() && !matches!(self.kind(), T::OpenBracket | T::Colon) {
                    return ParametricArg::Expr(self.finish(path.span, ExprKind::Path(path)));
                }
                let element = self.path_type(path);
                self.array_of(element)
            }
            T::SelfType if self.at_member_type() => self.ty(),
            kind if kind.is_type_keyword() || matches!(kind, T::OpenParen | T::Chan) => {
                self.type_before_value()
            }
            _ => {
                self.expected("a type, a constant, or an expression in braces");
                return ParametricArg::Expr(self.finish(self.span(), ExprKind::Error));
            }
        };
        match self.kind() {
            T::Colon | T::ColonColon => {
                ParametricArg::Expr(self.after_type(ty, Context::PARAMETRIC))
            }
            _ => ParametricArg::Type(ty),
        }
    }

    /// At `Self::T[..]` or `Self::T<..>`, which among parametrics can only be types.
    fn at_member_type(&self) -> bool {
        self.peek(1) == T::ColonColon && matches!(self.peek(3), T::OpenBracket | T::Less)
    }

    /// Whether the current `{` holds only a built-in type, perhaps with dimensions.
    fn at_braced_type(&mut self) -> bool {
        self.peek(1).is_type_keyword()
            && self.past_dimensions(2).is_some_and(|ahead| self.look(ahead) == T::CloseBrace)
    }

    pub(super) fn braced_type(&mut self) -> Type {
        let opening = self.bump();
        let ty = self.ty();
        self.close(opening, T::CloseBrace);
        ty
    }

    /// Offers braces for `f<N + 1>`.
    fn reject_unbraced_argument(&mut self, start: Span) {
        if self.at(T::Greater) || (self.binary_operator().is_none() && !self.at(T::As)) {
            return;
        }
        let placeholder = self.finish(start, ExprKind::Error);
        let cast = self.casts_of(placeholder);
        self.binary_chain(cast, 0, Context::PARAMETRIC);
        let span = self.since(start);
        let error = Diagnostic::new(UNEXPECTED_TOKEN, span, "a parametric expression needs braces");
        self.report(error.fix("add them", span, format!("{{{}}}", self.source(span))));
    }
}
