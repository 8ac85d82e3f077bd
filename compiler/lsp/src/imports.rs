//! Finds the modules that a file imports, and the files to show for them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use dslx_diag::{FileId, SourceMap};
use dslx_flow::{Disk, FileLoader};
use dslx_sema::{Import, Loader};
use rustc_hash::FxHashMap;

use crate::workspace::{Workspace, identity};

const BAZEL_MARKERS: [&str; 4] = ["MODULE.bazel", "REPO.bazel", "WORKSPACE", "WORKSPACE.bazel"];

#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    /// The built-in standard library.
    Embedded,
}

pub fn bazel_root(file: &Path) -> Option<&Path> {
    let mut folders = file.ancestors().skip(1).filter(|folder| folder.is_absolute());
    folders.find(|folder| BAZEL_MARKERS.iter().any(|marker| folder.join(marker).is_file()))
}

/// The repositories that Bazel has fetched, in `OUTPUT_BASE/external`.
fn external_repositories(root: &Path) -> Option<Vec<PathBuf>> {
    // The link leads to `OUTPUT_BASE/execroot/NAME/bazel-out`.
    let outputs = root.join("bazel-out").canonicalize().ok()?;
    let entries = fs::read_dir(outputs.ancestors().nth(3)?.join("external")).ok()?;
    let mut folders: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    folders.sort();
    Some(folders)
}

pub struct EditorLoader<'w> {
    workspace: &'w Workspace,
    folders: Vec<PathBuf>,
    /// The folders in which a build may run, or that it is given.
    roots: Vec<PathBuf>,
    bazel_root: Option<&'w Path>,
    pub origins: FxHashMap<FileId, Origin>,
}

impl<'w> EditorLoader<'w> {
    pub fn new(workspace: &'w Workspace, file: &'w Path) -> Self {
        let (settings, bazel_root) = (&workspace.settings, bazel_root(file));
        let named = settings.dslx_path.iter().chain(&workspace.folders).cloned();
        let roots = Vec::from_iter(bazel_root.map(Path::to_owned).into_iter().chain(named));
        let candidates = roots
            .iter()
            .cloned()
            .chain(file.parent().filter(|folder| folder.is_absolute()).map(Path::to_owned));
        let mut folders = Vec::new();
        for folder in candidates.chain(bazel_root.map(|root| root.join("bazel-bin"))) {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        EditorLoader { workspace, folders, roots, bazel_root, origins: FxHashMap::default() }
    }

    fn loader(&self, folders: Vec<PathBuf>) -> FileLoader<'static> {
        FileLoader::new(&Disk, self.workspace.settings.library.clone(), folders)
    }

    /// Looks in Bazel's external repositories too, and last for the path without its first segment.
    fn load_from_afar(&self, module: &str, sources: &SourceMap) -> Option<Import> {
        let external = self.bazel_root.and_then(external_repositories).unwrap_or_default();
        let loader = self.loader([self.folders.clone(), external].concat());
        loader.with_project_roots(self.roots.clone()).load(module, sources).ok()
    }
}

impl Loader for EditorLoader<'_> {
    fn load(&mut self, module: &str, sources: &SourceMap) -> Result<Import, String> {
        let found = self.loader(self.folders.clone()).load(module, sources);
        let mut import =
            found.or_else(|error| self.load_from_afar(module, sources).ok_or(error))?;
        let name = sources.name(import.file);
        let origin = match &self.workspace.settings.library {
            _ if !import.trusted => Origin::File(identity(Path::new(name))),
            Some(folder) => {
                Origin::File(identity(&folder.join(name.trim_start_matches("xls/dslx/stdlib/"))))
            }
            None => Origin::Embedded,
        };
        if let Origin::File(path) = &origin
            && let Some(document) = self.workspace.documents.get(path)
        {
            import.file = sources.add(name, document.text.clone());
        }
        self.origins.insert(import.file, origin);
        Ok(import)
    }
}

/// A read-only copy of a built-in module in the user's cache, since editors can only open files.
pub fn copy_on_disk(name: &str, text: &str) -> Option<PathBuf> {
    let cache =
        env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    let path = cache.join(format!("dslx/{:016x}/{name}", hasher.finish()));
    if !path.exists() {
        fs::create_dir_all(path.parent()?).ok()?;
        // Another server may be reading it already, so it appears in one step.
        let mut draft = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
        draft.write_all(text.as_bytes()).ok()?;
        draft.as_file().set_permissions(fs::Permissions::from_mode(0o444)).ok()?;
        draft.persist(&path).ok()?;
    }
    Some(path)
}
