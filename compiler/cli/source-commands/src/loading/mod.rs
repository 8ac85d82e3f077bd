//! The flags of every command that reads DSLX, and the step from files to a checked program.

mod files;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dslx_diag::{Diagnostic, FileId, Severity, SourceMap, WarningPolicy};
use dslx_frame::{Error, MessageFlags, Result, display_name, read_text};
use dslx_hir::{ModuleId, Program};
use dslx_sema::{Limits, Options, Root};

pub use files::{EMBEDDED_LIBRARY, FileLoader};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Reading DSLX")]
pub struct LoadFlags {
    /// Folders in which to look for imports, after the current one, separated by `:`.
    #[arg(long, value_name = "DIR:DIR")]
    dslx_path: Vec<String>,
    /// A standard library to use in place of the built-in one.
    #[arg(long, value_name = "DIR")]
    dslx_stdlib_path: Option<String>,
    /// Whether a warning stops the command.
    #[arg(long, default_value_t = true)]
    warnings_as_errors: bool,
    /// Warnings to turn on, separated by commas.
    #[arg(long, value_name = "NAMES")]
    enable_warnings: Vec<String>,
    /// Warnings to turn off, separated by commas.
    #[arg(long, value_name = "NAMES")]
    disable_warnings: Vec<String>,
    /// What `configured_value_or` gives, as `label:value` pairs separated by commas.
    #[arg(long, value_name = "PAIRS")]
    configured_values: Vec<String>,
    /// Has no effect: one checker accepts both the annotated and the inferred style.
    #[arg(long)]
    type_inference_v2: bool,
    /// How deeply expressions, patterns and types may nest.
    #[arg(long, default_value_t = Limits::DEFAULT.max_nesting_depth, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=8192))]
    max_nesting_depth: u32,
    /// The widest bits type.
    #[arg(long, default_value_t = Limits::DEFAULT.max_bit_width, value_name = "N", value_parser = clap::value_parser!(u32).range(64..=1 << 30))]
    max_bit_width: u32,
    /// The most elements in one value, over all its dimensions.
    #[arg(long, default_value_t = Limits::DEFAULT.max_array_size, value_name = "N")]
    max_array_size: u32,
    /// How deeply imports, calls and instantiations may nest.
    #[arg(long, default_value_t = Limits::DEFAULT.max_instantiation_depth, value_name = "N")]
    max_instantiation_depth: u32,
    /// The most expressions in the program, after instantiation and `unroll_for!`.
    #[arg(long, default_value_t = Limits::DEFAULT.max_program_size, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 30))]
    max_program_size: u64,
    /// The most steps in the evaluation of all constants together.
    #[arg(long, default_value_t = Limits::DEFAULT.max_constant_steps, value_name = "N")]
    max_constant_steps: u64,
    /// The most operations that conversion to IR may unroll into one function or proc.
    #[arg(long, default_value_t = Limits::DEFAULT.max_expanded_size, value_name = "N")]
    max_expanded_size: usize,
    #[command(flatten)]
    pub messages: MessageFlags,
}

/// A program that has no errors.
pub struct Loaded {
    pub sources: SourceMap,
    pub program: Program,
    /// The first of `modules`.
    pub module: ModuleId,
    /// One for each file that was named.
    pub modules: Vec<ModuleId>,
    library_files: Vec<FileId>,
}

impl Loaded {
    pub fn is_standard_library(&self, file: FileId) -> bool {
        self.library_files.contains(&file)
    }
}

/// The name of the module in a file: its name up to the first dot.
fn module_name(path: &Path) -> String {
    let name = if path.as_os_str() == "-" {
        "stdin".into()
    } else {
        path.file_name().unwrap_or_default().to_string_lossy()
    };
    name.split('.').find(|part| !part.is_empty()).unwrap_or("main").to_owned()
}

/// A warning that counts as an error must not pass for the reason that a program is wrong.
fn put_errors_first(diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by_key(|found| found.is_error() && found.code.severity() == Severity::Warning);
}

impl LoadFlags {
    /// Reads and checks a file and what it imports, and prints any warnings and errors.
    pub fn load(&self, path: &Path) -> Result<Loaded> {
        self.load_all(&[path])
    }

    /// As [`LoadFlags::load`], into one program, in which a module that several files import is checked once.
    pub fn load_all(&self, paths: &[impl AsRef<Path>]) -> Result<Loaded> {
        self.load_all_unless(paths, |_, _| false)
    }

    /// As [`LoadFlags::load_all`], but leaves a program that `needs_native` to `dslx-native`, before any warning is printed.
    pub(crate) fn load_all_unless(
        &self,
        paths: &[impl AsRef<Path>],
        needs_native: impl FnOnce(&Program, &[ModuleId]) -> bool,
    ) -> Result<Loaded> {
        let options = self.options()?;
        let sources = SourceMap::new();
        let read = |path: &Path| {
            Ok(Root {
                name: module_name(path),
                file: sources.add(display_name(path), read_text(path)?),
            })
        };
        let roots: Vec<Root> =
            paths.iter().map(|path| read(path.as_ref())).collect::<Result<_>>()?;
        let mut loader = self.loader(paths);
        let mut outcome = dslx_sema::check(&sources, &roots, &mut loader, &options);
        put_errors_first(&mut outcome.diagnostics);
        if !outcome.diagnostics.iter().any(Diagnostic::is_error)
            && needs_native(&outcome.program, &outcome.modules)
        {
            return Err(Error::NeedsNative);
        }
        self.messages.report(&sources, &outcome.diagnostics)?;
        let module =
            *outcome.modules.first().ok_or_else(|| Error::usage("no DSLX file is given"))?;
        Ok(Loaded {
            sources,
            program: outcome.program,
            module,
            modules: outcome.modules,
            library_files: loader.library_files,
        })
    }

    /// The folders of `--dslx_path`.
    pub fn search_roots(&self) -> Vec<PathBuf> {
        self.dslx_path
            .iter()
            .flat_map(|list| list.split(':'))
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from)
            .collect()
    }

    /// Looks in the standard library, the current folder, `--dslx_path`, and last beside each of `roots`.
    pub fn loader(&self, roots: &[impl AsRef<Path>]) -> FileLoader {
        let beside_roots =
            roots.iter().filter_map(|root| root.as_ref().parent()).map(Path::to_owned);
        let mut folders = vec![PathBuf::new()];
        for folder in self.search_roots().into_iter().chain(beside_roots) {
            if !folders.contains(&folder) && folder != Path::new(".") {
                folders.push(folder);
            }
        }
        FileLoader::new(
            self.dslx_stdlib_path.as_ref().filter(|folder| !folder.is_empty()).map(PathBuf::from),
            folders,
        )
    }

    pub fn options(&self) -> Result<Options> {
        let warnings = WarningPolicy::new(self.warnings_as_errors)
            .with_switches(&self.enable_warnings, &self.disable_warnings)
            .map_err(Error::usage)?;
        let limits = Limits {
            max_nesting_depth: self.max_nesting_depth,
            max_bit_width: self.max_bit_width,
            max_array_size: self.max_array_size,
            max_instantiation_depth: self.max_instantiation_depth,
            max_program_size: self.max_program_size,
            max_constant_steps: self.max_constant_steps,
            max_expanded_size: self.max_expanded_size,
        };
        Ok(Options {
            limits,
            warnings,
            configured_values: self.configured_values()?,
            record: false,
        })
    }

    fn configured_values(&self) -> Result<BTreeMap<String, String>> {
        let pairs = self
            .configured_values
            .iter()
            .flat_map(|list| list.split(','))
            .filter(|pair| !pair.is_empty());
        let split = |pair: &str| match pair.split_once(':') {
            Some((label, value)) => Ok((label.trim().to_owned(), value.to_owned())),
            None => Err(Error::usage(format!(
                "`--configured_values` takes `label:value` pairs, but is given `{pair}`"
            ))),
        };
        pairs.map(split).collect()
    }
}
