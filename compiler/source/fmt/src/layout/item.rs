//! Modules and declarations.

use std::mem::discriminant;

use dslx_syntax::TokenKind as T;
use dslx_syntax::ast::*;

use super::block::is_empty;
use super::list::COMMA_IF_BROKEN;
use crate::writer::Writer;

/// A line of a module, `impl`, trait or proc.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Attribute(&'a Attribute),
    Item(&'a Item),
    Field(&'a Field),
}

impl Entry<'_> {
    fn start(self) -> u32 {
        match self {
            Entry::Attribute(attribute) => attribute.span.start,
            Entry::Item(item) => item.span.start,
            Entry::Field(field) => field.span.start,
        }
    }

    fn is_compact(self) -> bool {
        use ItemKind::*;
        let Entry::Item(item) = self else { return true };
        matches!(
            item.kind,
            Import(_)
                | Use(_)
                | Const(_)
                | TypeAlias(_)
                | ConstAssert(_)
                | Member(_)
                | ProcAlias(_)
        )
    }

    fn is_struct(self) -> bool {
        matches!(self, Entry::Item(Item { kind: ItemKind::Struct(_), .. }))
    }

    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Entry::Item(a), Entry::Item(b)) => discriminant(&a.kind) == discriminant(&b.kind),
            _ => discriminant(&self) == discriminant(&other),
        }
    }
}

impl Writer<'_> {
    pub(crate) fn module(&mut self, module: &Module) {
        let attributes = module.attributes.iter().map(Entry::Attribute);
        let entries = attributes.chain(module.items.iter().map(Entry::Item)).collect();
        self.entries(module, entries, true);
    }

    /// Only structs and short declarations may go without a blank line between them, and at the top of a
    /// module only those of one kind.
    fn entries(&mut self, module: &Module, mut entries: Vec<Entry>, is_top: bool) {
        entries.sort_by_key(|entry| entry.start());
        if entries.is_empty() {
            return self.comments();
        }
        self.leading_comments();
        for (index, &entry) in entries.iter().enumerate() {
            match entry {
                Entry::Attribute(attribute) => self.attribute(attribute),
                Entry::Item(item) => self.item(module, item),
                Entry::Field(field) => self.field(field),
            }
            let _ = self.eat(T::Semicolon) || self.eat(T::Comma);
            if let Some(&next) = entries.get(index + 1) {
                let may_touch = (entry.is_compact() && next.is_compact())
                    || (entry.is_struct() && next.is_struct());
                self.separate(!may_touch || (is_top && !entry.is_like(next)));
            }
        }
        self.closing_comments();
    }

    fn braced_entries(&mut self, module: &Module, entries: Vec<Entry>) {
        self.token(T::OpenBrace);
        if !entries.is_empty() || self.at_comment() {
            self.indented(|w| {
                w.newline();
                w.entries(module, entries, false);
            });
            self.newline();
        }
        self.token(T::CloseBrace);
    }

    fn braced_items(&mut self, module: &Module, items: &[Item]) {
        self.braced_entries(module, items.iter().map(Entry::Item).collect());
    }

    /// Without its semicolon.
    fn item(&mut self, module: &Module, item: &Item) {
        if item.attribute("dslx_format_disable").is_some() {
            return self.copy_until(item.span.end);
        }
        self.attributes(&item.attributes);
        let start = self.upcoming().start;
        self.eat_word(T::Pub);
        match &item.kind {
            ItemKind::Import(import) => self.import(import),
            ItemKind::Use(tree) => {
                self.eat_word(T::Use);
                self.use_tree(tree);
            }
            ItemKind::Const(constant) => self.constant_item(start, constant),
            ItemKind::TypeAlias(alias) => self.type_alias(alias),
            ItemKind::Struct(declaration) => self.group(|w| w.struct_declaration(declaration)),
            ItemKind::Enum(declaration) => self.group(|w| w.enum_declaration(declaration)),
            ItemKind::Function(function) => self.group(|w| {
                w.function(module, function);
                if keeps_its_lines(module, item, function) {
                    w.break_group();
                }
            }),
            ItemKind::Proc(proc) => {
                self.header(&proc.parametrics);
                self.braced_items(module, &proc.items);
            }
            ItemKind::ProcStruct(proc) => {
                self.header(&proc.parametrics);
                let fields = proc.fields.iter().map(Entry::Field);
                self.braced_entries(
                    module,
                    fields.chain(proc.items.iter().map(Entry::Item)).collect(),
                );
            }
            ItemKind::ProcAlias(alias) => {
                self.keyword_and_name();
                self.spaced(T::Equal);
                self.path(&alias.target);
            }
            ItemKind::Impl(block) => {
                self.eat_word(T::Impl);
                self.path(&block.target);
                self.space();
                self.braced_items(module, &block.items);
            }
            ItemKind::Trait(declaration) => {
                self.header(&[]);
                self.braced_items(module, &declaration.items);
            }
            ItemKind::ConstAssert(assertion) => self.const_assert(assertion),
            ItemKind::Member(member) => self.field(member),
        }
    }

    fn keyword_and_name(&mut self) {
        self.any_token();
        self.space();
        self.token(T::Ident);
    }

    /// Everything before the `{` of a struct, proc or trait.
    fn header(&mut self, parametrics: &[Parametric]) {
        self.keyword_and_name();
        if let Some(last) = parametrics.last()
            && parametrics.iter().any(|parametric| self.breaks_after_colon(parametric))
        {
            self.copy_until(last.span.end);
            self.last_comma(None);
            self.token(T::Greater);
            return if self.at_line_start() { self.newline() } else { self.space() };
        }
        self.parametrics(parametrics);
        self.space();
    }

    fn import(&mut self, import: &Import) {
        self.eat_word(T::Import);
        import.path.iter().for_each(|name| self.tokens_until(name.span.end));
        if import.alias.is_some() {
            self.spaced(T::As);
            self.token(T::Ident);
        }
    }

    fn use_tree(&mut self, tree: &UseTree) {
        tree.path.iter().for_each(|name| self.tokens_until(name.span.end));
        if self.eat(T::ColonColon) {
            self.group(|w| {
                w.bracketed(|w| w.fill(&tree.children, COMMA_IF_BROKEN, Self::use_tree))
            });
        }
    }

    fn field(&mut self, field: &Field) {
        self.attributes(&field.attributes);
        self.any_token();
        self.annotation(Some(&field.ty));
    }

    fn struct_declaration(&mut self, declaration: &Struct) {
        self.header(&declaration.parametrics);
        self.braced_list(&declaration.fields, COMMA_IF_BROKEN, Self::field);
    }

    fn enum_declaration(&mut self, declaration: &Enum) {
        self.keyword_and_name();
        self.parametrics(&declaration.parametrics);
        if let Some(ty) = &declaration.ty {
            self.spaced(T::Colon);
            self.ty(ty);
        }
        self.space();
        self.braced_list(&declaration.members, COMMA_IF_BROKEN, Self::enum_member);
        self.break_group();
    }

    fn enum_member(&mut self, member: &EnumMember) {
        self.token(T::Ident);
        match &member.payload {
            Payload::Unit => {}
            Payload::Tuple(types) => self.group(|w| w.argument_list(types, Self::ty)),
            Payload::Struct(fields) => {
                self.space();
                self.group(|w| w.braced_list(fields, COMMA_IF_BROKEN, Self::field));
            }
        }
        if let Some(value) = &member.value {
            self.spaced(T::Equal);
            self.value(value);
        }
    }

    fn function(&mut self, module: &Module, function: &Function) {
        let is_in_proc = !self.at(T::Fn);
        let body = module.body(function).map(|body| &body.block);
        let has_contents = body.is_some_and(|block| !is_empty(block));
        self.group(|w| {
            if is_in_proc {
                w.proc_signature(function)
            } else {
                w.signature(function)
            }
            if has_contents {
                w.keep_blank_line_if_broken();
            }
        });
        if let Some(block) = body {
            // Upstream closes an empty body on a line of its own if the signature takes several.
            if !has_contents && !is_in_proc && self.at_line_start() {
                self.soft_line();
            }
            self.rest_of_block(block, is_in_proc || has_contents);
        }
    }

    /// Up to and including any opening brace.
    fn signature(&mut self, function: &Function) {
        self.keyword_and_name();
        self.indented(|w| {
            if w.at(T::Less) {
                w.group(|w| {
                    w.soft_line();
                    w.parametrics(&function.parametrics);
                });
            }
            w.group(|w| {
                w.soft_line();
                w.aligned_list(&function.params, Self::field);
                w.group(|w| w.return_type(function.return_type.as_ref()));
            });
        });
    }

    fn return_type(&mut self, ty: Option<&Type>) {
        if let Some(ty) = ty {
            self.line();
            self.eat_word(T::Arrow);
            self.ty(ty);
        }
        self.open_body();
    }

    fn proc_signature(&mut self, function: &Function) {
        self.token(T::Ident);
        if self.at(T::OpenParen) {
            self.aligned_list(&function.params, Self::field);
        }
        self.open_body();
    }

    fn open_body(&mut self) {
        if self.at(T::OpenBrace) {
            self.space();
            self.any_token();
        }
    }
}

/// Upstream does not join the lines of a body whose function has an attribute other than a test's.
fn keeps_its_lines(module: &Module, item: &Item, function: &Function) -> bool {
    item.attributes
        .iter()
        .any(|attribute| !matches!(attribute.name.as_str(), "test" | "quickcheck"))
        && module.body(function).is_some_and(|body| {
            !is_empty(&body.block) && module.source(body.block.span).contains('\n')
        })
}
