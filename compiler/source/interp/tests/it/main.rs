mod constants;
mod procs;

use dslx_diag::SourceMap;
use dslx_hir::{ItemKind, Program};
use dslx_sema::{Import, Loader, Options, Root};

struct NoImports;

impl Loader for NoImports {
    fn load(&mut self, path: &str, _: &SourceMap) -> Result<Import, String> {
        Err(format!("there is no `{path}`"))
    }
}

/// The checked program, and its last item.
fn check(text: &str) -> (Program, ItemKind) {
    let sources = SourceMap::new();
    let root = Root { name: "sample".to_owned(), file: sources.add("sample.x", text) };
    let outcome = dslx_sema::check(&sources, &[root], &mut NoImports, &Options::default());
    assert!(!outcome.has_errors(), "{:?}", outcome.diagnostics);
    let last = outcome.program[outcome.modules[0]].items.last().unwrap().kind.clone();
    (outcome.program, last)
}
