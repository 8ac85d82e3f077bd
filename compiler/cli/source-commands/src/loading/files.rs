//! Finds imported modules on disk, or in the embedded standard library.

use std::path::{Path, PathBuf};

use dslx_diag::{FileId, SourceMap, closest};
use dslx_frame::{Error, display_name, read_text};
use dslx_sema::{Import, Loader};

/// Each module of the standard library, by its import path.
pub const EMBEDDED_LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// Where upstream keeps its library. Ours has this name wherever it is, so output does not depend on that.
const LIBRARY_FOLDER: &str = "xls/dslx/stdlib";
const LIBRARY_PREFIX: &str = "xls.dslx.stdlib.";

/// Looks in the standard library first, and then in each folder in turn.
pub struct FileLoader {
    /// `None` for the embedded one.
    library: Option<PathBuf>,
    folders: Vec<PathBuf>,
    pub(super) library_files: Vec<FileId>,
}

fn relative_path(module: &str) -> String {
    module.replace('.', "/") + ".x"
}

fn read(path: &Path) -> Result<String, String> {
    read_text(path).map_err(|error| match error {
        Error::Input(message) => message,
        _ => format!("cannot read {}", display_name(path)),
    })
}

impl FileLoader {
    pub fn new(library: Option<PathBuf>, folders: Vec<PathBuf>) -> FileLoader {
        FileLoader { library, folders, library_files: Vec::new() }
    }

    fn load_from_library(
        &mut self,
        module: &str,
        sources: &SourceMap,
    ) -> Option<Result<Import, String>> {
        let name = format!("{LIBRARY_FOLDER}/{}", relative_path(module));
        let file = match &self.library {
            Some(folder) => {
                read(&Some(folder.join(relative_path(module))).filter(|path| path.is_file())?)
                    .map(|text| sources.add(name, text))
            }
            None => {
                Ok(sources.add(name, EMBEDDED_LIBRARY.iter().find(|(path, _)| *path == module)?.1))
            }
        };
        Some(
            file.inspect(|file| self.library_files.push(*file))
                .map(|file| Import { file, trusted: true }),
        )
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

impl Loader for FileLoader {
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
            .find(|path| path.is_file())
            .ok_or_else(|| self.not_found(module))?;
        Ok(Import { file: sources.add(display_name(&path), read(&path)?), trusted: false })
    }
}
