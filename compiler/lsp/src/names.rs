//! What each name in a file refers to.
//!
//! The checker says most of it. It does not look inside a parametric function that is never
//! instantiated, so there `module::item` and `Enum::VARIANT` are found from the syntax.

use dslx_diag::{FileId, Span};
use dslx_hir::{TypeId, TypeKind};
use dslx_sema::Occurrence;
use dslx_syntax::TokenKind;
use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::outline::{Kind, Symbol, enclosing};

#[derive(Default)]
pub struct Names {
    /// For each name in the root file. The `x` of `Point { x }` has two: the field and the variable.
    definitions: FxHashMap<Span, Vec<Span>>,
    /// For the names of modules, where they are imported.
    modules: FxHashMap<Span, FileId>,
    /// For definitions, the type that they have or name.
    types: FxHashMap<Span, TypeId>,
}

impl Names {
    pub fn new(analysis: &Analysis) -> Names {
        let mut names = Names::default();
        let occurrences = &analysis.checked.record.occurrences;
        for &Occurrence { span, definition, ty, module, .. } in occurrences {
            let Some(definition) = definition else { continue };
            names.modules.extend(module.map(|file| (definition, file)));
            names.types.extend(ty.map(|ty| (definition, ty)));
            // The checker also notes what it makes up, and the `new` that a proc's name stands for.
            if span.file == analysis.root
                && analysis.sources.snippet(span) == analysis.sources.snippet(definition)
            {
                names.add(span, definition);
            }
        }
        names.add_declarations(analysis.outline(analysis.root));
        names.follow_uses(analysis);
        names.add_unchecked(analysis);
        names
    }

    fn add(&mut self, name: Span, definition: Span) {
        let known = self.definitions.entry(name).or_default();
        if !known.contains(&definition) {
            known.push(definition);
        }
    }

    fn add_declarations(&mut self, symbols: &[Symbol]) {
        for symbol in symbols {
            if !matches!(symbol.kind, Kind::Impl | Kind::Use) {
                self.add(symbol.name.span, symbol.name.span);
            }
            self.add_declarations(&symbol.children);
        }
    }

    /// A name that `use` binds stands for the item in the other module.
    fn follow_uses(&mut self, analysis: &Analysis) {
        let uses = analysis.outline(analysis.root).iter().filter(|symbol| symbol.kind == Kind::Use);
        let targets: FxHashMap<Span, Span> = uses
            .flat_map(|symbol| &symbol.children)
            .filter_map(|leaf| {
                let target =
                    self.of(leaf.name.span).iter().find(|target| target.file != analysis.root)?;
                Some((leaf.name.span, *target))
            })
            .collect();
        for definitions in self.definitions.values_mut() {
            definitions.iter_mut().for_each(|each| *each = *targets.get(each).unwrap_or(each));
            definitions.dedup();
        }
    }

    fn add_unchecked(&mut self, analysis: &Analysis) {
        let (tokens, outline) = (analysis.tokens(), analysis.outline(analysis.root));
        for (index, &token) in tokens.iter().enumerate() {
            let name = analysis.span(token);
            if token.kind != TokenKind::Ident || self.definitions.contains_key(&name) {
                continue;
            }
            let candidates = match tokens[..index] {
                [.., owner, separator] if separator.kind == TokenKind::ColonColon => self
                    .of(analysis.span(owner))
                    .iter()
                    .flat_map(|&owner| self.members(analysis, owner))
                    .collect(),
                // The `N` of `impl Point<N>`.
                _ => enclosing(outline, name)
                    .filter(|block| block.kind == Kind::Impl && block.header.contains(name))
                    .flat_map(|block| {
                        outline.iter().filter(|other| other.name.text == block.name.text)
                    })
                    .flat_map(|owner| {
                        owner.children.iter().filter(|child| child.kind == Kind::Parametric)
                    })
                    .collect::<Vec<_>>(),
            };
            if let Some(found) =
                candidates.iter().find(|symbol| symbol.name.text == analysis.sources.snippet(name))
            {
                self.add(name, found.name.span);
            }
        }
    }

    pub fn of(&self, name: Span) -> &[Span] {
        self.definitions.get(&name).map_or(&[], Vec::as_slice)
    }

    /// Every name in the root file with each of its definitions, in no order.
    pub fn all(&self) -> impl Iterator<Item = (Span, Span)> {
        self.definitions
            .iter()
            .flat_map(|(&name, list)| list.iter().map(move |&definition| (name, definition)))
    }

    pub fn ty(&self, definition: Span) -> Option<TypeId> {
        self.types.get(&definition).copied()
    }

    pub fn module(&self, definition: Span) -> Option<FileId> {
        self.modules.get(&definition).copied()
    }

    /// What may follow `::` after the name that is defined at `owner`.
    pub fn members<'a>(&self, analysis: &'a Analysis, owner: Span) -> Vec<&'a Symbol> {
        if let Some(file) = self.module(owner) {
            let is_exported = |symbol: &&Symbol| symbol.is_public && symbol.kind != Kind::Impl;
            return analysis.outline(file).iter().filter(is_exported).collect();
        }
        let aliased = self.ty(owner).and_then(|ty| type_definition(analysis, ty));
        let mut members = type_members(analysis, aliased.unwrap_or(owner));
        members.retain(|member| !matches!(member.kind, Kind::Field | Kind::Parametric));
        members
    }
}

/// Where a struct or an enum has its name.
pub fn type_definition(analysis: &Analysis, ty: TypeId) -> Option<Span> {
    let types = &analysis.checked.program.types;
    match types[ty] {
        TypeKind::Struct(id) => Some(types[id].span),
        TypeKind::Enum(id) => Some(types[id].span),
        TypeKind::Sum(id) => Some(types[id].span),
        _ => None,
    }
}

/// What a struct or enum declares, and what its `impl`s do.
pub fn type_members(analysis: &Analysis, definition: Span) -> Vec<&Symbol> {
    let name = analysis.sources.snippet(definition);
    let blocks = analysis.outline(definition.file).iter().filter(|block| block.name.text == name);
    blocks.flat_map(|block| &block.children).collect()
}
