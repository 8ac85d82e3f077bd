//! Finds imported modules in folders, or in the embedded standard library.

use std::path::{Path, PathBuf};

use dslx_diag::{SourceMap, closest};
use dslx_sema::{Import, Loader};

use crate::{Files, SourceOptions};

/// Each module of the standard library, by its import path.
pub const EMBEDDED_LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// Where upstream keeps its library. Ours has this name wherever it is, so output does not depend on that.
const LIBRARY_FOLDER: &str = "xls/dslx/stdlib";
const LIBRARY_PREFIX: &str = "xls.dslx.stdlib.";

/// Looks in the standard library first, and then in each folder in turn.
pub struct FileLoader<'f> {
    files: &'f dyn Files,
    /// `None` for the embedded one.
    library: Option<PathBuf>,
    folders: Vec<PathBuf>,
    /// Where a module that is in none of `folders` may be found without its first segment.
    project_roots: Vec<PathBuf>,
}

fn relative_path(module: &str) -> String {
    module.replace('.', "/") + ".x"
}

impl<'f> FileLoader<'f> {
    /// `library` is a folder that replaces the embedded standard library.
    pub fn new(files: &'f dyn Files, library: Option<PathBuf>, folders: Vec<PathBuf>) -> Self {
        FileLoader { files, library, folders, project_roots: Vec::new() }
    }

    /// Also takes `b/c.x` in one of these folders for `a.b.c`, if nothing else is found.
    pub fn with_project_roots(self, project_roots: Vec<PathBuf>) -> Self {
        FileLoader { project_roots, ..self }
    }

    /// Looks where [`crate::check`] does for root files with these paths.
    pub fn for_roots(files: &'f dyn Files, roots: &[&Path], options: &SourceOptions) -> Self {
        let mut folders = vec![PathBuf::new()];
        let mut add = |folder: &Path| {
            if folder != Path::new(".") && !folders.iter().any(|known| known == folder) {
                folders.push(folder.to_owned());
            }
            folders.len()
        };
        let named = options.search_paths.iter().fold(1, |_, folder| add(folder));
        for folder in roots.iter().filter_map(|root| root.parent()) {
            add(folder);
        }
        let project_roots = folders[..named].to_vec();
        FileLoader::new(files, options.library.clone(), folders).with_project_roots(project_roots)
    }

    fn find(&self, folders: &[PathBuf], module: &str) -> Option<PathBuf> {
        let relative = relative_path(module);
        folders.iter().map(|folder| folder.join(&relative)).find(|path| self.files.is_file(path))
    }

    /// As in XLS, `chip.bus.axi` may be `bus/axi.x`, for a command that runs inside `chip`. That never
    /// holds if `chip.bus` is a module, since a `use` of this path then means one of its members.
    fn find_in_project(&self, module: &str) -> Option<PathBuf> {
        let path = self.find(&self.project_roots, module.split_once('.')?.1)?;
        let parent = module.rsplit_once('.')?.0;
        let is_member = self.find(&self.folders, parent).is_some()
            || self.load_from_library(parent, &SourceMap::new()).is_some();
        (!is_member).then_some(path)
    }

    fn read(&self, path: &Path) -> Result<String, String> {
        self.files.read_text(path).map_err(|error| error.to_string())
    }

    fn load_from_library(
        &self,
        module: &str,
        sources: &SourceMap,
    ) -> Option<Result<Import, String>> {
        let module = module.strip_prefix(LIBRARY_PREFIX).unwrap_or(module);
        let name = format!("{LIBRARY_FOLDER}/{}", relative_path(module));
        let file = match &self.library {
            Some(folder) => {
                let path = folder.join(relative_path(module));
                let text = self.files.is_file(&path).then(|| self.read(&path))?;
                text.map(|text| sources.add(name, text))
            }
            None => {
                Ok(sources.add(name, EMBEDDED_LIBRARY.iter().find(|(path, _)| *path == module)?.1))
            }
        };
        Some(file.map(|file| Import { file, trusted: true }))
    }

    fn not_found(&self, module: &str) -> String {
        let quote = |folder: &PathBuf| {
            format!(
                "`{}`",
                if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.display()
            )
        };
        let folders: Vec<_> = self.folders.iter().chain(&self.library).map(quote).collect();
        let advice = match closest(module, EMBEDDED_LIBRARY.iter().map(|(path, _)| path)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "add its folder to `--dslx_path`, or in Bazel its library to `deps`".to_owned(),
        };
        format!("there is no `{}` in {}; {advice}", relative_path(module), folders.join(", "))
    }
}

impl Loader for FileLoader<'_> {
    fn load(&mut self, module: &str, sources: &SourceMap) -> Result<Import, String> {
        if let Some(found) = self.load_from_library(module, sources) {
            return found;
        }
        let path = self
            .find(&self.folders, module)
            .or_else(|| self.find_in_project(module))
            .ok_or_else(|| self.not_found(module))?;
        Ok(Import { file: sources.add(self.files.name(&path), self.read(&path)?), trusted: false })
    }
}
