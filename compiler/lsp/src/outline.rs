//! The names that a file declares outside function bodies, from its syntax alone.

use dslx_diag::{FileId, Span};
use dslx_syntax::ast::{self, Ident, ItemKind};
use lsp_types::{CompletionItemKind, SymbolKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Import,
    /// A whole `use`, which has no name of its own.
    Use,
    Constant,
    Alias,
    Struct,
    Enum,
    Variant,
    Field,
    Function,
    Proc,
    Impl,
    Trait,
    Parametric,
    Local,
}

impl Kind {
    /// What an editor shows it as, in an outline and in a list of completions.
    pub fn codes(self) -> (SymbolKind, CompletionItemKind) {
        match self {
            Kind::Import | Kind::Use => (SymbolKind::MODULE, CompletionItemKind::MODULE),
            Kind::Constant => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
            Kind::Alias | Kind::Parametric => {
                (SymbolKind::TYPE_PARAMETER, CompletionItemKind::TYPE_PARAMETER)
            }
            Kind::Struct => (SymbolKind::STRUCT, CompletionItemKind::STRUCT),
            Kind::Enum => (SymbolKind::ENUM, CompletionItemKind::ENUM),
            Kind::Variant => (SymbolKind::ENUM_MEMBER, CompletionItemKind::ENUM_MEMBER),
            Kind::Field => (SymbolKind::FIELD, CompletionItemKind::FIELD),
            Kind::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
            Kind::Proc => (SymbolKind::CLASS, CompletionItemKind::CLASS),
            Kind::Impl => (SymbolKind::OBJECT, CompletionItemKind::CLASS),
            Kind::Trait => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
            Kind::Local => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        }
    }
}

pub struct Symbol {
    /// That of its struct, for an `impl`.
    pub name: Ident,
    pub kind: Kind,
    pub is_public: bool,
    /// With its attributes.
    pub span: Span,
    /// From after the attributes, up to a function's body.
    pub header: Span,
    pub children: Vec<Symbol>,
}

impl Symbol {
    fn leaf(name: &Ident, kind: Kind, span: Span) -> Symbol {
        Symbol {
            name: name.clone(),
            kind,
            is_public: true,
            span,
            header: span,
            children: Vec::new(),
        }
    }

    fn of(item: &ast::Item) -> Option<Symbol> {
        let parametrics = |list: &[ast::Parametric]| -> Vec<Symbol> {
            list.iter().map(|each| Symbol::leaf(&each.name, Kind::Parametric, each.span)).collect()
        };
        let field = |field: &ast::Field| Symbol::leaf(&field.name, Kind::Field, field.span);
        let fields = |definition: &ast::Struct| {
            let mut children = parametrics(&definition.parametrics);
            children.extend(definition.fields.iter().map(field));
            children.extend(symbols(&definition.items));
            children
        };
        let (mut name, mut header) = (item.name(), item.span);
        header.start = item.attributes.last().map_or(header.start, |last| last.span.end);
        let (kind, children) = match &item.kind {
            ItemKind::ConstAssert(_) => return None,
            ItemKind::Import(_) => (Kind::Import, Vec::new()),
            ItemKind::Const(_) => (Kind::Constant, Vec::new()),
            ItemKind::TypeAlias(_) => (Kind::Alias, Vec::new()),
            ItemKind::ProcAlias(_) => (Kind::Proc, Vec::new()),
            ItemKind::Member(_) => (Kind::Field, Vec::new()),
            ItemKind::Struct(definition) => (Kind::Struct, fields(definition)),
            ItemKind::ProcStruct(definition) => (Kind::Proc, fields(definition)),
            ItemKind::Trait(definition) => (Kind::Trait, symbols(&definition.items)),
            ItemKind::Use(tree) => {
                name = tree.path.first();
                let leaves = tree.leaves().into_iter().flat_map(|path| path.last().copied());
                (
                    Kind::Use,
                    leaves.map(|name| Symbol::leaf(name, Kind::Import, name.span)).collect(),
                )
            }
            ItemKind::Enum(definition) => {
                let variant = |member: &ast::EnumMember| Symbol {
                    children: member.payload.named_fields().iter().map(field).collect(),
                    ..Symbol::leaf(&member.name, Kind::Variant, member.span)
                };
                let mut children = parametrics(&definition.parametrics);
                children.extend(definition.members.iter().map(variant));
                (Kind::Enum, children)
            }
            ItemKind::Function(function) => {
                header.end = function.body.as_ref().map_or(header.end, |body| body.span.start);
                (Kind::Function, Vec::new())
            }
            ItemKind::Proc(definition) => {
                let mut children = parametrics(&definition.parametrics);
                header.end =
                    children.last().map_or(definition.name.span.end, |last| last.span.end + 1);
                children.extend(symbols(&definition.items));
                (Kind::Proc, children)
            }
            ItemKind::Impl(block) => {
                name = block.target.segments.first();
                header.end = block.target.span.end;
                (Kind::Impl, symbols(&block.items))
            }
        };
        let name = name.filter(|name| !name.text.is_empty())?.clone();
        Some(Symbol {
            span: item.span.to(name.span),
            name,
            kind,
            is_public: item.is_public,
            header,
            children,
        })
    }
}

fn symbols(items: &[ast::Item]) -> Vec<Symbol> {
    items.iter().filter_map(Symbol::of).collect()
}

pub fn outline(file: FileId, text: &str) -> Vec<Symbol> {
    let options = dslx_syntax::Options { lazy_bodies: true, ..Default::default() };
    symbols(&dslx_syntax::parse(file, text, options).module.items)
}

/// The symbols around `span`, from the outermost.
pub fn enclosing(symbols: &[Symbol], span: Span) -> impl Iterator<Item = &Symbol> {
    let around = move |symbol: &&Symbol| symbol.span.contains(span);
    std::iter::successors(symbols.iter().find(around), move |outer| {
        outer.children.iter().find(around)
    })
}
