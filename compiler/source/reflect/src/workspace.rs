//! The modules that have been checked together, and how more are added.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dslx_diag::{FileId, SourceMap, Style, WarningPolicy};
use dslx_sema::{BUILTIN_SIGNATURES, Import, Loader, Outcome, Root};
use dslx_syntax::ast;
use rustc_hash::FxHashMap;

use crate::{MemberKind, Module, Result, Value, harvest, outline};

/// The name of the module that stands for the built-in functions.
pub(crate) const BUILT_INS: &str = "<built-ins>";

/// The built-ins that the checker's table lacks, since no call of them gives parametrics to it.
const FURTHER_SIGNATURES: &str = "trait Further {
    fn bit_count<T: type>();
    fn element_count<T: type>();
    fn join();
    fn range<N: u32>(start: uN[N], end: uN[N]);
    fn read<T: type>(element: T);
    fn write<T: type>(element: T, value: T);
}";

/// Finds the modules that a workspace does not have yet.
pub trait Importer: Send + Sync {
    /// A loader for the imports of the file at `root`, and for theirs.
    fn loader(&self, root: &Path) -> Box<dyn Loader + '_>;
}

/// A set of modules, each under its import path. A module that is checked here can be imported by
/// later ones, and a file is read only once. Clones share the modules.
#[derive(Clone, Debug)]
pub struct Workspace(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    importer: Box<dyn Importer>,
    modules: Mutex<BTreeMap<String, Arc<Module>>>,
    built_ins: OnceLock<Arc<Module>>,
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shared").finish_non_exhaustive()
    }
}

/// The text of a module, and where it comes from.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub import_path: String,
    pub file: PathBuf,
    pub text: Arc<str>,
    /// As in [`Import::trusted`].
    pub trusted: bool,
}

impl Source {
    fn new(import_path: &str, file: &str, text: &str) -> Source {
        let (import_path, file) = (import_path.to_owned(), file.into());
        Source { import_path, file, text: text.into(), trusted: false }
    }

    pub fn parse(&self) -> ast::Module {
        dslx_syntax::parse(FileId(0), self.text.clone(), Default::default()).module
    }

    fn add_to(&self, sources: &SourceMap) -> FileId {
        sources.add(self.file.display().to_string(), self.text.clone())
    }
}

/// One run of the checker.
pub(crate) struct Analysis {
    pub outcome: Outcome,
    pub root: FileId,
    sources: SourceMap,
    imports: Vec<(FileId, Source)>,
}

impl Analysis {
    fn refuse_errors(&self) -> Result<()> {
        let errors = self.outcome.diagnostics.iter().filter(|found| found.is_error());
        let text: String = errors.map(|error| error.render(&self.sources, Style::Plain)).collect();
        if text.is_empty() { Ok(()) } else { Err(text) }
    }
}

/// Prefers what the workspace has, and notes all that is loaded.
struct WorkspaceLoader<'a> {
    workspace: &'a Workspace,
    others: Box<dyn Loader + 'a>,
    loaded: Vec<(FileId, Source)>,
}

impl Loader for WorkspaceLoader<'_> {
    fn load(&mut self, path: &str, sources: &SourceMap) -> Result<Import> {
        let (file, source) = match self.workspace.module(path) {
            Some(known) => (known.source.add_to(sources), known.source.clone()),
            None => {
                let Import { file, trusted } = self.others.load(path, sources)?;
                let (name, text) = (sources.name(file).into(), sources.file(file).shared_text());
                (file, Source { import_path: path.to_owned(), file: name, text, trusted })
            }
        };
        let import = Import { file, trusted: source.trusted };
        self.loaded.push((file, source));
        Ok(import)
    }
}

impl Workspace {
    /// A workspace with no modules.
    pub fn new(importer: impl Importer + 'static) -> Workspace {
        let importer = Box::new(importer);
        Workspace(Arc::new(Shared {
            importer,
            modules: Mutex::default(),
            built_ins: OnceLock::new(),
        }))
    }

    /// Checks a text in full, and adds it under `name`, which must be free. `file` is for messages
    /// and for the importer. Warnings are dropped.
    pub fn check(&self, text: &str, file: &str, name: &str) -> Result<Arc<Module>> {
        self.add(name, Source::new(name, file, text))
    }

    /// The module that was checked or imported under this path.
    pub fn module(&self, import_path: &str) -> Option<Arc<Module>> {
        self.modules().get(import_path).cloned()
    }

    /// The value of a constant expression, which may use `std`.
    pub fn evaluate(importer: impl Importer + 'static, expression: &str) -> Result<Value> {
        let header = if expression.contains("std") { "import std; " } else { "" };
        let text = format!("{header}const VALUE = (\n{expression}\n);");
        let workspace = Workspace::new(importer);
        let module = workspace.check(&text, "<value>", "<value>")?;
        let mut members = module.members.iter().skip(usize::from(!header.is_empty()));
        match (members.next().map(|member| &member.kind), members.next(), module.type_info()) {
            (Some(MemberKind::Constant(constant)), None, Some(info)) => {
                info.value_of(&constant.value)
            }
            _ => Err(format!("`{expression}` is not one expression")),
        }
    }

    fn modules(&self) -> MutexGuard<'_, BTreeMap<String, Arc<Module>>> {
        self.0.modules.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn outline(&self, name: &str, source: Source) -> Arc<Module> {
        outline::module(name, source, Arc::downgrade(&self.0))
    }

    pub(crate) fn analyse(&self, name: &str, source: &Source) -> Analysis {
        let sources = SourceMap::new();
        let root = source.add_to(&sources);
        let others = self.0.importer.loader(&source.file);
        let mut loader = WorkspaceLoader { workspace: self, others, loaded: Vec::new() };
        let warnings = WarningPolicy::new(false);
        let options = dslx_sema::Options { warnings, record: true, ..Default::default() };
        let roots = [Root { name: name.to_owned(), file: root }];
        let outcome = dslx_sema::check(&sources, &roots, &mut loader, &options);
        Analysis { outcome, root, sources, imports: loader.loaded }
    }

    /// Leaves the workspace as it is if the source has a fault.
    pub(crate) fn add(&self, name: &str, source: Source) -> Result<Arc<Module>> {
        let path = source.import_path.clone();
        let taken = || format!("there is already a module named `{path}`");
        if self.module(&path).is_some() {
            return Err(taken());
        }
        let analysis = self.analyse(name, &source);
        analysis.refuse_errors()?;
        if analysis.imports.iter().any(|(_, import)| import.import_path == path) {
            return Err(taken());
        }
        let module = self.outline(name, source);
        self.absorb(&analysis, &module);
        // Another thread may have taken the name since.
        let installed = self.modules().entry(path.clone()).or_insert(module.clone()).clone();
        if Arc::ptr_eq(&installed, &module) { Ok(module) } else { Err(taken()) }
    }

    pub(crate) fn check_import(&self, module: &Arc<Module>) {
        self.absorb(&self.analyse(&module.name, &module.source), module);
    }

    fn absorb(&self, analysis: &Analysis, root: &Arc<Module>) {
        let mut files = FxHashMap::from_iter([(analysis.root, root.clone())]);
        for (file, source) in &analysis.imports {
            let path = &source.import_path;
            let module = self.module(path).unwrap_or_else(|| {
                let new = self.outline(path, source.clone());
                self.modules().entry(path.clone()).or_insert(new).clone()
            });
            files.insert(*file, module);
        }
        let built_ins = self.0.built_ins.get_or_init(|| {
            let text = format!("{BUILTIN_SIGNATURES}{FURTHER_SIGNATURES}");
            self.outline(BUILT_INS, Source::new(BUILT_INS, BUILT_INS, &text))
        });
        let info = harvest::run(analysis, &files, built_ins);
        root.info.get_or_init(|| info);
    }
}
