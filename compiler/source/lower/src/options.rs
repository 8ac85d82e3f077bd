//! What to convert to, and what comes of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use dslx_hir::ExprId;
use dslx_ir::{FifoConfig, Package};

/// The choices that conversion leaves open. The defaults are those of `dslx ir`.
#[derive(Clone, Debug)]
pub struct Options {
    /// By default, the name of the first module.
    pub package_name: Option<String>,
    /// The IR names a source file by its path below the nearest of these folders.
    pub source_roots: Vec<PathBuf>,
    /// Whether each proc declares its own channels, rather than the package declaring all.
    pub proc_scoped_channels: bool,
    /// For the channels between procs whose source gives no depth.
    pub default_fifo: Option<FifoConfig>,
    /// Depths to use as if these declarations of channels stated them.
    pub depths: BTreeMap<ExprId, u32>,
    /// Whether converting a whole module includes its tests and `#[cfg(test)]` items.
    pub convert_tests: bool,
    /// Whether every function takes a token, as one that asserts does.
    pub force_implicit_token: bool,
    /// Whether to keep `assert!`, `fail!`, `assert_eq` and its kin.
    pub emit_assert: bool,
    /// Whether to keep `trace_fmt!` and its kin.
    pub emit_trace: bool,
    /// Whether to keep `cover!`.
    pub emit_cover: bool,
    /// If given, each port that is more than a number, and has no `#[sv_type]`, gets a type from
    /// this package.
    pub sv_package: Option<SvPackage>,
}

/// A SystemVerilog package to write, with the types of a design's ports.
#[derive(Clone, Debug)]
pub struct SvPackage {
    /// An identifier.
    pub name: String,
    /// Whether SystemVerilog reserves a word.
    pub is_keyword: fn(&str) -> bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            package_name: None,
            source_roots: Vec::new(),
            proc_scoped_channels: true,
            default_fifo: None,
            depths: BTreeMap::new(),
            convert_tests: false,
            force_implicit_token: false,
            emit_assert: true,
            emit_trace: true,
            emit_cover: true,
            sv_package: None,
        }
    }
}

/// IR, and what the source said that IR has no place for.
#[derive(Clone, Debug)]
pub struct Conversion {
    /// It passes the verifier.
    pub package: Package,
    /// For code generation to put on the ports.
    pub sv_types: SvTypes,
    /// The source behind each of the package's `files`.
    pub files: BTreeMap<u32, dslx_diag::FileId>,
}

/// The `#[sv_type]`s on a package's interface, for which IR has no place. The keys are IR names.
#[derive(Clone, Debug, Default)]
pub struct SvTypes {
    /// By function and parameter position.
    pub parameters: BTreeMap<(String, usize), String>,
    /// By function.
    pub results: BTreeMap<String, String>,
    /// By proc and channel. The proc is empty for a channel of package scope.
    pub channels: BTreeMap<(String, String), String>,
    /// The text of the package that [`Options::sv_package`] asks for.
    pub package: Option<String>,
}
