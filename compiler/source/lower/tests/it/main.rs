mod agreement;
mod errors;
mod golden;

use std::path::{Path, PathBuf};

use dslx_diag::{SourceMap, Style};
use dslx_hir::{ModuleId, Program};
use dslx_sema::{Import, Loader, Root};

pub struct Checked {
    pub sources: SourceMap,
    pub program: Program,
    pub module: ModuleId,
}

struct NoImports;

impl Loader for NoImports {
    fn load(&mut self, path: &str, _: &SourceMap) -> Result<Import, String> {
        Err(format!("these tests cannot import {path}"))
    }
}

fn check(name: &str, text: &str) -> Checked {
    let sources = SourceMap::new();
    let root = Root { name: name.to_owned(), file: sources.add(format!("{name}.x"), text) };
    let outcome = dslx_sema::check(&sources, &[root], &mut NoImports, &Default::default());
    if let Some(error) = outcome.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        panic!("{}", error.render(&sources, Style::Plain));
    }
    Checked { program: outcome.program, module: outcome.modules[0], sources }
}

/// Each DSLX file in a folder under `tests`, checked.
fn files_in(folder: &str) -> Vec<(PathBuf, Checked)> {
    let entries =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder))
            .unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "x"));
    paths.sort();
    assert!(!paths.is_empty());
    let load = |path: &Path| {
        check(path.file_stem().unwrap().to_str().unwrap(), &std::fs::read_to_string(path).unwrap())
    };
    paths.into_iter().map(|path| (path.clone(), load(&path))).collect()
}
