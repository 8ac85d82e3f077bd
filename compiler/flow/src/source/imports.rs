//! Finds imported modules in folders, or in the embedded standard library.

use std::path::{Path, PathBuf};

use dslx_diag::{SourceMap, closest};
use dslx_sema::{Import, Loader};

use crate::Files;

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
}

fn relative_path(module: &str) -> String {
    module.replace('.', "/") + ".x"
}

impl<'f> FileLoader<'f> {
    /// `library` is a folder that replaces the embedded standard library.
    pub fn new(files: &'f dyn Files, library: Option<PathBuf>, folders: Vec<PathBuf>) -> Self {
        FileLoader { files, library, folders }
    }

    fn read(&self, path: &Path) -> Result<String, String> {
        self.files.read_text(path).map_err(|error| error.to_string())
    }

    fn load_from_library(
        &self,
        module: &str,
        sources: &SourceMap,
    ) -> Option<Result<Import, String>> {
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
            None => "add the folder that has it to `--dslx_path`".to_owned(),
        };
        format!("there is no `{}` in {}; {advice}", relative_path(module), folders.join(", "))
    }
}

impl Loader for FileLoader<'_> {
    fn load(&mut self, module: &str, sources: &SourceMap) -> Result<Import, String> {
        if let Some(found) =
            self.load_from_library(module.strip_prefix(LIBRARY_PREFIX).unwrap_or(module), sources)
        {
            return found;
        }
        let relative = relative_path(module);
        let path = self
            .folders
            .iter()
            .map(|folder| folder.join(&relative))
            .find(|path| self.files.is_file(path))
            .ok_or_else(|| self.not_found(module))?;
        Ok(Import { file: sources.add(self.files.name(&path), self.read(&path)?), trusted: false })
    }
}
