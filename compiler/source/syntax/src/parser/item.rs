//! Modules and their declarations.

use dslx_diag::catalogue::syntax::{
    MISPLACED_ITEM, MIXED_DISCRIMINANTS, RETIRED_SYNTAX, UNEXPECTED_TOKEN,
};
use dslx_diag::{Diagnostic, Span};

use super::Parser;
use super::scope::Meaning;
use crate::ast::*;
use crate::token::TokenKind as T;

/// What holds an item.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Module,
    Impl,
    Trait,
    Proc,
}

impl Owner {
    fn contents(self) -> &'static str {
        match self {
            Owner::Module => "a declaration such as `fn`, `struct`, `const` or `import`",
            Owner::Impl => "`fn`, `const` or `type`",
            Owner::Trait => "`fn`",
            Owner::Proc => "a member, `config`, `init` or `next`",
        }
    }

    fn holds(self, first: T) -> bool {
        match self {
            Owner::Module => {
                first.starts_outer_item() || matches!(first, T::Const | T::Type | T::ConstAssert)
            }
            Owner::Impl => matches!(first, T::Fn | T::Const | T::Type),
            Owner::Trait => first == T::Fn,
            Owner::Proc => matches!(first, T::Ident | T::Const | T::Type | T::ConstAssert),
        }
    }
}

impl Parser<'_> {
    pub(super) fn module(&mut self) -> (Vec<Attribute>, Vec<Item>) {
        let (mut attributes, mut items) = (Vec::new(), Vec::new());
        while !self.at(T::End) {
            if self.at_module_attribute() {
                attributes.push(self.attribute());
            } else {
                items.extend(self.item(Owner::Module));
            }
        }
        (attributes, items)
    }

    /// `{ item... }`
    pub(super) fn items(&mut self, owner: Owner) -> Vec<Item> {
        let (opening, mut items) = (self.span(), Vec::new());
        if self.expect(T::OpenBrace) {
            while !self.at(T::CloseBrace) && !self.at(T::End) && !self.has_left(owner) {
                items.extend(self.item(owner));
            }
            self.close(opening, T::CloseBrace);
        }
        items
    }

    /// Whether an unindented declaration that `owner` cannot hold shows a brace to be missing.
    fn has_left(&self, owner: Owner) -> bool {
        let kind = if self.at(T::Pub) { self.peek(1) } else { self.kind() };
        kind.starts_outer_item() && !owner.holds(kind) && self.is_unindented()
    }

    /// Consumes at least one token, unless there is none.
    fn item(&mut self, owner: Owner) -> Option<Item> {
        let start = self.span();
        self.is_lost &= !(self.at(T::Hash) || self.at(T::Pub) || self.at_item_start(owner));
        let attributes = self.attributes();
        let is_public = self.eat(T::Pub);
        let kind = match self.kind() {
            T::Ident | T::Fn if owner == Owner::Proc => self.proc_item(),
            T::In | T::Out if owner == Owner::Proc => self.proc_item(),
            first if first != T::Pub && owner.holds(first) => self.declaration(owner),
            _ => {
                self.skip_foreign_item(owner, start);
                return None;
            }
        };
        use ItemKind::{ConstAssert, Import, Member, Use};
        if is_public && matches!(kind, Import(_) | Use(_) | ConstAssert(_) | Member(_)) {
            self.report(Diagnostic::new(MISPLACED_ITEM, start, "this cannot be `pub`"));
        }
        let item = Item { attributes, is_public, kind, span: self.since(start) };
        self.declare(&item, owner);
        Some(item)
    }

    fn at_item_start(&self, owner: Owner) -> bool {
        (owner.holds(self.kind()) || self.at(T::Let)) && self.at_line_start()
    }

    fn declare(&mut self, item: &Item, owner: Owner) {
        let meaning = match item.kind {
            ItemKind::Const(_) | ItemKind::Member(_) => Meaning::Value,
            ItemKind::Function(_) if owner == Owner::Module => Meaning::Function,
            ItemKind::TypeAlias(_) | ItemKind::Struct(_) | ItemKind::Enum(_) => Meaning::Type,
            ItemKind::ProcStruct(_) => Meaning::Type,
            _ => return,
        };
        match item.name() {
            Some(name) if owner == Owner::Module => self.scope.declare_global(name, meaning),
            Some(name) if owner == Owner::Proc => self.scope.bind(name, meaning),
            _ => {}
        }
    }

    fn skip_foreign_item(&mut self, owner: Owner, start: Span) {
        let mut error = self.unexpected(owner.contents());
        if Owner::Module.holds(self.kind()) {
            error.code = MISPLACED_ITEM;
        } else if self.at(T::Let) && owner == Owner::Module {
            error = error.fix(
                "outside a function, a value is named with `const`",
                self.span(),
                "const",
            );
        } else if self.at(T::Ident) {
            let keywords =
                ["fn", "proc", "struct", "enum", "const", "type", "import", "impl", "pub"];
            error = error.did_you_mean(self.span(), self.token_text(), keywords);
        }
        self.lose(error);
        if self.token().start == start.start && !self.kind().is_opening() {
            self.bump();
        }
        self.skip_until(|kind| {
            matches!(kind, T::Const | T::Type | T::ConstAssert | T::Hash | T::Semicolon)
        });
        self.is_lost &= !self.eat(T::Semicolon);
    }

    fn declaration(&mut self, owner: Owner) -> ItemKind {
        let kind = match self.kind() {
            T::Fn => {
                self.bump();
                let name = self.name("the function's name");
                return ItemKind::Function(Box::new(self.function(name, owner == Owner::Trait)));
            }
            T::Import => return ItemKind::Import(self.import()),
            T::Struct => return ItemKind::Struct(self.struct_declaration()),
            T::Enum => return ItemKind::Enum(Box::new(self.enum_declaration())),
            T::Proc => return self.proc(),
            T::Impl => return ItemKind::Impl(Box::new(self.implementation())),
            T::Trait => {
                self.bump();
                let name = self.name("the trait's name");
                return ItemKind::Trait(Trait { name, items: self.items(Owner::Trait) });
            }
            T::Const => ItemKind::Const(Box::new(self.constant())),
            T::Type => ItemKind::TypeAlias(Box::new(self.type_alias())),
            T::ConstAssert => ItemKind::ConstAssert(self.const_assert()),
            _ => {
                self.bump();
                ItemKind::Use(self.use_tree())
            }
        };
        if owner == Owner::Proc {
            self.end_member();
        } else {
            self.expect_separator(T::Semicolon);
        }
        kind
    }

    fn import(&mut self) -> Import {
        self.bump();
        let mut path = vec![self.module_name()];
        while matches!(self.kind(), T::Dot | T::ColonColon | T::Slash) {
            if !self.at(T::Dot) {
                let message = "the parts of an import's path are joined by `.`";
                let error = Diagnostic::new(UNEXPECTED_TOKEN, self.span(), message);
                self.report(error.fix("use a dot", self.span(), "."));
            }
            self.bump();
            path.push(self.module_name());
        }
        let alias = self.eat(T::As).then(|| self.name("a name for the module"));
        if !self.at(T::Semicolon) && (self.at_line_start() || self.at(T::End)) {
            let place = self.after_previous();
            let warning = Diagnostic::new(RETIRED_SYNTAX, place, "an import ends with a semicolon");
            self.report(warning.fix("add it", place, ";"));
        } else {
            self.expect(T::Semicolon);
        }
        Import { path, alias }
    }

    /// A folder may be named as a keyword is.
    fn module_name(&mut self) -> Ident {
        if self.kind().is_keyword() && self.peek(1) == T::Dot {
            return self.bump_name();
        }
        self.name("a module's name")
    }

    fn use_tree(&mut self) -> UseTree {
        let start = self.span();
        let (mut path, mut children) = (vec![self.name("a name")], Vec::new());
        while children.is_empty() && self.eat(T::ColonColon) {
            if self.at(T::OpenBrace) && self.peek(1) != T::CloseBrace {
                children = self.list(T::OpenBrace, T::CloseBrace, |p| p.nested(Self::use_tree));
            } else {
                path.push(self.name("a name"));
            }
        }
        UseTree { path, children, span: self.since(start) }
    }

    fn struct_declaration(&mut self) -> Struct {
        self.bump();
        let name = self.name("the struct's name");
        let mark = self.scope.mark();
        let parametrics = self.parametrics();
        let fields =
            self.list(T::OpenBrace, T::CloseBrace, |parser| parser.field("a field's name"));
        self.scope.unwind(mark);
        Struct { name, parametrics, fields, items: Vec::new() }
    }

    fn enum_declaration(&mut self) -> Enum {
        self.bump();
        let name = self.name("the enum's name");
        let mark = self.scope.mark();
        let parametrics = self.parametrics();
        let ty = self.annotation();
        let members = self.list(T::OpenBrace, T::CloseBrace, Self::enum_member);
        self.scope.unwind(mark);
        let first = |has_value| members.iter().find(|member| member.value.is_some() == has_value);
        if let (Some(with), Some(without)) = (first(true), first(false)) {
            let message = format!("`{}` has no value, but `{}` has one", without.name, with.name);
            self.report(
                Diagnostic::new(MIXED_DISCRIMINANTS, without.name.span, message)
                    .secondary(with.span, "this has a value")
                    .help("give every member a value, as in `NAME = 0`, or none"),
            );
        }
        Enum { name, parametrics, ty, members }
    }

    fn enum_member(&mut self) -> EnumMember {
        let name = self.name("a member's name");
        let payload = match self.kind() {
            T::OpenParen => Payload::Tuple(self.list(T::OpenParen, T::CloseParen, Self::ty)),
            T::OpenBrace => Payload::Struct(
                self.list(T::OpenBrace, T::CloseBrace, |parser| parser.field("a field's name")),
            ),
            _ => Payload::Unit,
        };
        let value = self.eat(T::Equal).then(|| self.expr());
        EnumMember { span: self.since(name.span), name, payload, value }
    }

    fn implementation(&mut self) -> Impl {
        self.bump();
        let target = self.path();
        Impl { target, items: self.items(Owner::Impl) }
    }
}
