//! One check of one file and of what it imports.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use dslx_diag::{FileId, SourceMap, Span};
use dslx_flow::Checked;
use dslx_sema::Root;
use dslx_syntax::{Token, TokenKind, tokenize};
use lsp_types::{Location, Position, Range};
use rustc_hash::FxHashMap;

use crate::imports::{EditorLoader, Origin, copy_on_disk};
use crate::names::Names;
use crate::outline::{Symbol, enclosing, outline};
use crate::protocol::{offset_in, range_of, uri_of};
use crate::workspace::Workspace;

/// What only requests need is worked out when one asks, so that an edit costs just the check.
pub struct Analysis {
    pub sources: Arc<SourceMap>,
    pub root: FileId,
    pub checked: Checked,
    pub origins: FxHashMap<FileId, Origin>,
    outlines: Vec<OnceCell<Vec<Symbol>>>,
    tokens: OnceCell<Vec<Token>>,
    names: OnceCell<Names>,
}

impl Analysis {
    pub fn new(workspace: &Workspace, path: &Path, text: Arc<str>) -> Analysis {
        let sources = SourceMap::new();
        let root = sources.add(path.display().to_string(), text);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut loader = EditorLoader::new(workspace, path);
        let checked = dslx_flow::analyse(
            sources,
            &[Root { name, file: root }],
            &mut loader,
            &workspace.settings.options,
        );
        let mut origins = loader.origins;
        origins.insert(root, Origin::File(path.to_owned()));
        let sources = checked.sources.clone();
        let outlines = sources.files().map(|_| OnceCell::new()).collect();
        Analysis {
            sources,
            root,
            checked,
            origins,
            outlines,
            tokens: OnceCell::new(),
            names: OnceCell::new(),
        }
    }

    pub fn text(&self) -> &str {
        self.sources.text(self.root)
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        match self.origins.get(&file)? {
            Origin::File(path) => Some(path),
            Origin::Embedded => None,
        }
    }

    pub fn reads(&self, path: &Path) -> bool {
        self.origins.keys().any(|&file| self.path(file) == Some(path))
    }

    pub fn outline(&self, file: FileId) -> &[Symbol] {
        self.outlines[file.0 as usize].get_or_init(|| outline(file, self.sources.text(file)))
    }

    /// The symbol whose name is at `definition`. A local name has none.
    pub fn symbol(&self, definition: Span) -> Option<&Symbol> {
        enclosing(self.outline(definition.file), definition)
            .filter(|symbol| symbol.name.span == definition)
            .last()
    }

    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(self))
    }

    /// Those of the root file, without space and comments.
    pub fn tokens(&self) -> &[Token] {
        self.tokens
            .get_or_init(|| tokenize(self.text()).filter(|token| !token.kind.is_trivia()).collect())
    }

    pub fn span(&self, token: Token) -> Span {
        Span::new(self.root, token.start, token.end)
    }

    /// The tokens that end at or before `offset`.
    pub fn tokens_before(&self, offset: u32) -> &[Token] {
        &self.tokens()[..self.tokens().partition_point(|token| token.end <= offset)]
    }

    /// Whether the name follows `.` or `::`.
    pub fn is_qualified(&self, name: Span) -> bool {
        let previous = self.tokens_before(name.start).last();
        previous.is_some_and(|token| matches!(token.kind, TokenKind::Dot | TokenKind::ColonColon))
    }

    /// The name that the cursor is in or touches.
    pub fn name_at(&self, position: Position) -> Option<Span> {
        let offset = offset_in(self.text(), position) as u32;
        let touching = self.tokens().iter().skip_while(|token| token.end < offset);
        let mut touching = touching.take_while(|token| token.start <= offset);
        touching.find(|token| is_name(token.kind)).map(|&token| self.span(token))
    }

    pub fn range(&self, span: Span) -> Range {
        range_of(self.sources.file(span.file), span)
    }

    pub fn location(&self, workspace: &Workspace, span: Span) -> Option<Location> {
        let uri = match self.path(span.file) {
            Some(path) => workspace.uri(path),
            None => {
                uri_of(&copy_on_disk(self.sources.name(span.file), self.sources.text(span.file))?)
            }
        };
        Some(Location { uri, range: self.range(span) })
    }
}

pub fn is_name(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Ident | TokenKind::SelfValue)
}
