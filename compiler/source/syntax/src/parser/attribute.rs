//! `#[...]` and `#![...]`.

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::RETIRED_SYNTAX;

use super::Parser;
use crate::ast::{Attribute, AttributeArg, AttributeValue};
use crate::token::TokenKind as T;

/// These were once written with `#!`, although they belong to the next item.
const ONCE_INNER: &[&str] = &["test", "test_proc", "quickcheck"];

impl Parser<'_> {
    pub(super) fn at_module_attribute(&self) -> bool {
        self.at(T::Hash) && self.peek(1) == T::Bang && !self.at_retired_attribute()
    }

    fn at_retired_attribute(&self) -> bool {
        let name = self.source(self.span_ahead(3));
        self.peek(1) == T::Bang && ONCE_INNER.contains(&name)
    }

    pub(super) fn attributes(&mut self) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        while self.at(T::Hash) && (self.peek(1) != T::Bang || self.at_retired_attribute()) {
            if self.at_retired_attribute() {
                let marks = self.span().to(self.span_ahead(1));
                let message = "an attribute of the next item starts with `#[`";
                let warning = Diagnostic::new(RETIRED_SYNTAX, marks, message);
                self.report(warning.fix("remove the `!`", marks, "#"));
            }
            attributes.push(self.attribute());
        }
        attributes
    }

    pub(super) fn attribute(&mut self) -> Attribute {
        let start = self.bump();
        self.eat(T::Bang);
        let opening = self.span();
        let is_open = self.expect(T::OpenBracket);
        let name = self.name("an attribute's name");
        let mut args = Vec::new();
        if self.at(T::OpenParen) {
            args = self.list(T::OpenParen, T::CloseParen, Self::attribute_arg);
        }
        if is_open {
            self.close(opening, T::CloseBracket);
        }
        Attribute { name, args, span: self.since(start) }
    }

    fn attribute_arg(&mut self) -> AttributeArg {
        let start = self.span();
        let key = (self.at_any_word() && self.peek(1) == T::Equal).then(|| {
            let key = self.bump_name();
            self.bump();
            key
        });
        let value = match self.kind() {
            T::Number | T::Minus => AttributeValue::Integer(self.integer()),
            T::String => AttributeValue::String(self.attribute_text()),
            T::Code => AttributeValue::Code(self.attribute_text()),
            _ if self.at_any_word() => AttributeValue::Word(self.bump_name()),
            _ => AttributeValue::Word(self.name("a name, number or string")),
        };
        AttributeArg { key, value, span: self.since(start) }
    }

    fn at_any_word(&self) -> bool {
        self.at(T::Ident) || self.kind().is_keyword()
    }

    fn attribute_text(&mut self) -> String {
        String::from_utf8_lossy(&self.string()).into_owned()
    }
}
