//! The flags of every command that reads DSLX, and the step from files to a checked program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dslx_diag::WarningPolicy;
use dslx_flow::{Checked, RootFile, SourceOptions};
use dslx_frame::{Error, FILES, Result, report};
use dslx_sema::{Limits, Options};

/// Where imports are, which warnings count, and the limits of the checker.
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
    #[arg(long, default_value_t = SourceOptions::default().checker.warnings.as_errors)]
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
}

/// The module in standard input is called `stdin`.
fn root_file(path: &Path) -> RootFile {
    let root = RootFile::new(path);
    if path.as_os_str() == "-" { RootFile { module: "stdin".to_owned(), ..root } } else { root }
}

impl LoadFlags {
    /// Reads and checks a file and what it imports, and prints any warnings.
    pub fn load(&self, path: &Path) -> Result<Checked> {
        self.load_all(&[path])
    }

    /// As [`LoadFlags::load_all`]. A `top` such as `fir<16, 8>` is instantiated, so that it can be converted.
    pub fn load_with_top(&self, paths: &[impl AsRef<Path>], top: Option<&str>) -> Result<Checked> {
        self.load_quietly(paths, top).inspect(|checked| report(&checked.findings()))
    }

    /// As [`LoadFlags::load_with_top`], for several tops.
    pub fn load_with_tops(&self, paths: &[impl AsRef<Path>], tops: &[String]) -> Result<Checked> {
        let mut options = self.options()?;
        options.checker.tops.extend_from_slice(tops);
        let roots = Vec::from_iter(paths.iter().map(|path| root_file(path.as_ref())));
        Ok(dslx_flow::check(FILES, &roots, &options).inspect(|own| report(&own.findings()))?)
    }

    /// As [`LoadFlags::load`], into one program, in which a module that several files import is checked once.
    pub fn load_all(&self, paths: &[impl AsRef<Path>]) -> Result<Checked> {
        self.load_with_top(paths, None)
    }

    /// As [`LoadFlags::load_with_top`], but leaves the warnings to the caller.
    pub(crate) fn load_quietly(
        &self,
        paths: &[impl AsRef<Path>],
        top: Option<&str>,
    ) -> Result<Checked> {
        let mut options = self.options()?;
        options.checker.tops.extend(top.map(str::to_owned));
        let roots = Vec::from_iter(paths.iter().map(|path| root_file(path.as_ref())));
        Ok(dslx_flow::check(FILES, &roots, &options)?)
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

    /// The flags as the options of the flow.
    pub fn options(&self) -> Result<SourceOptions> {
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
        let configured_values = self.configured_values()?;
        let library = self.dslx_stdlib_path.as_ref().filter(|folder| !folder.is_empty());
        Ok(SourceOptions {
            search_paths: self.search_roots(),
            library: library.map(PathBuf::from),
            checker: Options { limits, warnings, configured_values, ..Options::default() },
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
