//! The editor's folders and open documents, over the files on disk.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dslx_flow::{Disk, Files, decode_text};
use lsp_types::Uri;

use crate::imports::bazel_root;
use crate::protocol::uri_of;

/// What the command line says. Its paths are absolute.
#[derive(Clone)]
pub struct Settings {
    /// More folders in which to look for imports.
    pub dslx_path: Vec<PathBuf>,
    /// The standard library, or `None` for the built-in one.
    pub library: Option<PathBuf>,
    /// For the checker. The features need its `record`.
    pub options: dslx_sema::Options,
}

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Arc<str>,
}

/// Paths in here have been through [`identity`].
#[derive(Clone)]
pub struct Workspace {
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
}

/// The one path of a file that links may give several.
pub fn identity(path: &Path) -> PathBuf {
    let resolved = path.is_absolute().then(|| path.canonicalize().ok()).flatten();
    resolved.unwrap_or_else(|| path.to_owned())
}

impl Workspace {
    pub fn text(&self, path: &Path) -> Option<Arc<str>> {
        match self.documents.get(path) {
            Some(document) => Some(document.text.clone()),
            None if path.is_file() => Disk.read(path).and_then(decode_text).ok().map(Into::into),
            None => None,
        }
    }

    /// As the editor spells it, if it has the file open.
    pub fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| uri_of(path), |document| document.uri.clone())
    }

    /// The open documents, and the DSLX files of their Bazel workspaces and of the editor's folders.
    pub fn files(&self) -> BTreeSet<PathBuf> {
        let mut files: BTreeSet<PathBuf> = self.documents.keys().cloned().collect();
        let mut pending = self.folders.clone();
        pending
            .extend(self.documents.keys().filter_map(|path| bazel_root(path)).map(Path::to_owned));
        let mut seen = BTreeSet::new();
        while let Some(folder) = pending.pop() {
            if !seen.insert(folder.clone()) {
                continue;
            }
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                // Links are not followed: Bazel's lead to its outputs, and back into the workspace.
                let (Ok(kind), path) = (entry.file_type(), entry.path()) else { continue };
                if kind.is_dir() && !entry.file_name().as_encoded_bytes().starts_with(b".") {
                    pending.push(path);
                } else if kind.is_file()
                    && path.extension().is_some_and(|extension| extension == "x")
                {
                    files.insert(path);
                }
            }
        }
        files
    }
}
