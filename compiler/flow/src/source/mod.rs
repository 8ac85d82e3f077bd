//! From files to a checked program, and from that to IR.

mod imports;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dslx_diag::{Diagnostic, FileId, Severity, SourceMap, WarningPolicy};
use dslx_hir::{ModuleId, Program};
use dslx_lower::Entry;
use dslx_sema::{Import, Loader, Record, Root};

pub use self::imports::{EMBEDDED_LIBRARY, FileLoader};
use crate::{Design, Error, Files, Findings, Result};

/// A file to check in full. What it imports is checked only as far as it is used.
#[derive(Clone, Debug)]
pub struct RootFile {
    /// Where it is. Imports are also looked for beside it.
    pub path: PathBuf,
    /// The name of its module, which goes into the names in the IR.
    pub module: String,
    /// If this is set, the file is not read.
    pub text: Option<String>,
}

impl RootFile {
    /// The module is named after the file, up to the first dot.
    pub fn new(path: impl Into<PathBuf>) -> RootFile {
        let path = path.into();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let module = name.split('.').find(|part| !part.is_empty()).unwrap_or("main").to_owned();
        RootFile { path, module, text: None }
    }

    /// A file whose text is at hand. It need not exist.
    pub fn with_text(path: impl Into<PathBuf>, text: impl Into<String>) -> RootFile {
        RootFile { text: Some(text.into()), ..RootFile::new(path) }
    }
}

/// How to find and check DSLX. By default, as on the command line, a warning is an error.
#[derive(Clone, Debug)]
pub struct SourceOptions {
    /// Where imports are looked for: after the current folder, and before those of the root files.
    pub search_paths: Vec<PathBuf>,
    /// A folder that replaces the embedded standard library.
    pub library: Option<PathBuf>,
    /// Limits, warnings and configured values.
    pub checker: dslx_sema::Options,
}

impl Default for SourceOptions {
    fn default() -> SourceOptions {
        let warnings = WarningPolicy::new(true);
        let checker = dslx_sema::Options { warnings, ..Default::default() };
        SourceOptions { search_paths: Vec::new(), library: None, checker }
    }
}

/// A program whose names and types have been checked.
pub struct Checked {
    /// The root files, and all that they import.
    pub sources: Arc<SourceMap>,
    /// Not fit to run if `diagnostics` has an error.
    pub program: Program,
    /// One for each root file. There is at least one.
    pub modules: Vec<ModuleId>,
    /// Errors come before the warnings that count as errors. [`check`] leaves only warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// What each name refers to, if the checker's options ask for that.
    pub record: Record,
    library_files: Vec<FileId>,
}

/// What to convert to IR. All that it uses comes with it.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    /// The function, proc or proc alias of this name in the first root file. It becomes the top.
    Top(&'a str),
    /// One instance of a function or proc. It becomes the top.
    Entry(Entry),
    /// Every function and proc without parametrics of one root file.
    Module(ModuleId),
    /// The same of every root file.
    All,
}

/// Reads and checks some files and what they import, as one program. Any error stops it.
pub fn check(files: &dyn Files, roots: &[RootFile], options: &SourceOptions) -> Result<Checked> {
    let sources = SourceMap::new();
    let add = |root: &RootFile| {
        let name = files.name(&root.path);
        let file = match &root.text {
            Some(text) => sources.add(name, text.as_str()),
            None => sources.add(name, files.read_text(&root.path)?),
        };
        Ok(Root { name: root.module.clone(), file })
    };
    let added: Vec<Root> = roots.iter().map(add).collect::<Result<_>>()?;
    if added.is_empty() {
        return Err(Error::options("no DSLX file is given"));
    }
    let paths: Vec<&Path> = roots.iter().map(|root| root.path.as_path()).collect();
    let mut loader = FileLoader::for_roots(files, &paths, options);
    let checked = analyse(sources, &added, &mut loader, &options.checker);
    let verdict = checked.refuse_errors();
    verdict.map_err(|error| other_language(files, roots).unwrap_or(error)).map(|()| checked)
}

/// One error for a file of IR or Verilog, in place of the syntax errors that each of its lines gives.
fn other_language(files: &dyn Files, roots: &[RootFile]) -> Option<Error> {
    roots.iter().find_map(|root| {
        let language = match root.path.extension()?.to_str()? {
            "ir" => "IR",
            "v" | "sv" => "Verilog",
            _ => return None,
        };
        let name = files.name(&root.path);
        Some(Error::Input(format!("this takes DSLX, and {name} is {language} by its name")))
    })
}

/// Like [`check`], for an editor: it finds imports its own way, and needs the program in spite of
/// errors. `roots` must not be empty.
pub fn analyse(
    sources: SourceMap,
    roots: &[Root],
    loader: &mut dyn Loader,
    options: &dslx_sema::Options,
) -> Checked {
    let mut loader = NotingLibrary { loader, files: Vec::new() };
    let dslx_sema::Outcome { program, modules, mut diagnostics, record } =
        dslx_sema::check(&sources, roots, &mut loader, options);
    // A warning that counts as an error must not pass for the reason that a program is wrong.
    diagnostics.sort_by_key(|found| found.is_error() && found.code.severity() == Severity::Warning);
    let sources = Arc::new(sources);
    Checked { sources, program, modules, diagnostics, record, library_files: loader.files }
}

struct NotingLibrary<'a> {
    loader: &'a mut dyn Loader,
    files: Vec<FileId>,
}

impl Loader for NotingLibrary<'_> {
    fn load(&mut self, path: &str, sources: &SourceMap) -> std::result::Result<Import, String> {
        let import = self.loader.load(path, sources)?;
        self.files.extend(import.trusted.then_some(import.file));
        Ok(import)
    }
}

impl Checked {
    /// The module of the first root file.
    pub fn module(&self) -> ModuleId {
        self.modules[0]
    }

    /// Whether an import found this file in the standard library.
    pub fn is_standard_library(&self, file: FileId) -> bool {
        self.library_files.contains(&file)
    }

    /// The diagnostics of the check, ready to show.
    pub fn findings(&self) -> Findings {
        Findings::new(&self.sources, self.diagnostics.clone())
    }

    /// The error for a fault that a later step has found in this program.
    pub fn fail(&self, diagnostic: Diagnostic) -> Error {
        Error::Design(Findings::new(&self.sources, vec![diagnostic]))
    }

    fn refuse_errors(&self) -> Result {
        match self.diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(Error::Design(self.findings())),
            false => Ok(()),
        }
    }

    /// Converts a part of the program to IR, with its calls and loops as they are.
    pub fn convert(&self, part: Part, options: &dslx_lower::Options) -> Result<Design<'static>> {
        self.refuse_errors()?;
        self.try_convert(part, options).map_err(|diagnostic| self.fail(diagnostic))
    }

    /// [`Checked::convert`], for a caller that adds to the diagnostic or goes on without the part.
    /// The program must have no errors.
    pub fn try_convert(
        &self,
        part: Part,
        options: &dslx_lower::Options,
    ) -> std::result::Result<Design<'static>, Diagnostic> {
        let Checked { program, sources, modules, .. } = self;
        let conversion = match part {
            Part::Top(name) => {
                dslx_lower::convert_top(program, sources, self.module(), name, options)
            }
            Part::Entry(entry) => dslx_lower::convert_entry(program, sources, entry, options),
            Part::Module(id) => dslx_lower::convert_modules(program, sources, &[id], options),
            Part::All => dslx_lower::convert_modules(program, sources, modules, options),
        }?;
        Ok(Design::converted(conversion, sources))
    }
}
