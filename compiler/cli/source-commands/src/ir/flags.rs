//! The flags of every command that converts DSLX to IR.

use std::path::PathBuf;

use dslx_flow::Design;
use dslx_frame::{Error, Result};
use dslx_ir::FifoConfig;
use dslx_lower::{Options, SvPackage};
use dslx_protos::{FifoConfigProto, TextFormat};

use crate::loading::LoadFlags;

/// How channels are scoped, and which checks are kept.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Conversion to IR")]
pub struct ConversionFlags {
    /// The IR package's name. By default, the first file's.
    #[arg(long, value_name = "NAME")]
    package_name: Option<String>,
    /// Give each proc its own channels, as a hierarchy. Otherwise the package declares them all,
    /// and ports are named `module__channel`. [default: $DSLX_PROC_SCOPED_CHANNELS, or true]
    #[arg(long, alias = "proc_scoped_channels")]
    lower_to_proc_scoped_channels: Option<bool>,
    /// The FIFO of a channel whose source gives no depth, such as
    /// "depth: 2, bypass: true, register_push_outputs: false, register_pop_outputs: false".
    #[arg(long, value_name = "TEXTPROTO")]
    default_fifo_config: Option<String>,
    /// Keep `assert!`, `fail!`, and `assert_eq` and its like.
    #[arg(long, alias = "emit_fail_as_assert", default_value_t = Options::default().emit_assert)]
    emit_assert: bool,
    /// Keep `trace_fmt!` and its like.
    #[arg(long, default_value_t = Options::default().emit_trace)]
    emit_trace: bool,
    /// Give every function a token and an "activated" bit, as one that asserts has.
    #[arg(long)]
    force_implicit_token_calling_convention: bool,
    /// Keep `cover!`.
    #[arg(long, default_value_t = Options::default().emit_cover)]
    emit_cover: bool,
}

impl ConversionFlags {
    /// `loading` gives the folders below which the IR names its source files.
    pub fn options(&self, loading: &LoadFlags) -> Result<Options> {
        let given = |flag: &Option<String>| flag.clone().filter(|value| !value.is_empty());
        Ok(Options {
            package_name: given(&self.package_name),
            source_roots: loading.search_roots(),
            proc_scoped_channels: self
                .lower_to_proc_scoped_channels
                .map_or_else(scope_from_environment, Ok)?,
            default_fifo: given(&self.default_fifo_config)
                .as_deref()
                .map(parse_fifo)
                .transpose()?,
            emit_assert: self.emit_assert,
            emit_trace: self.emit_trace,
            emit_cover: self.emit_cover,
            force_implicit_token: self.force_implicit_token_calling_convention,
            ..Options::default()
        })
    }
}

/// A project whose own Verilog has the older port names can say so once, for all of its scripts.
fn scope_from_environment() -> Result<bool> {
    const VARIABLE: &str = "DSLX_PROC_SCOPED_CHANNELS";
    match &*std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy() {
        "" => Ok(Options::default().proc_scoped_channels),
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => Err(Error::usage(format!("{VARIABLE} must be true or false, not {other:?}"))),
    }
}

fn parse_fifo(text: &str) -> Result<FifoConfig> {
    let wrong =
        |problem: &dyn std::fmt::Display| Error::usage(format!("--default_fifo_config: {problem}"));
    let proto = FifoConfigProto::from_text(text).map_err(|error| wrong(&error))?;
    if proto.width.is_some() || proto.fifo_wrapper.is_some() {
        return Err(wrong(
            &"`width` and `fifo_wrapper` cannot be set here; see `dslx codegen --fifo_module`",
        ));
    }
    let depth = proto.depth.and_then(|depth| u32::try_from(depth).ok());
    Ok(FifoConfig {
        depth: depth.ok_or_else(|| wrong(&"give a `depth` of 0 or more"))?,
        bypass: proto.bypass(),
        register_push_outputs: proto.register_push_outputs(),
        register_pop_outputs: proto.register_pop_outputs(),
    })
}

/// The request for ports of packed types.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Typed ports")]
pub struct SvPackageFlags {
    /// Give the ports packed SystemVerilog types, and write the package that defines them here.
    #[arg(long, value_name = "FILE")]
    output_sv_package_path: Option<PathBuf>,
    /// The name of that package. By default, that of its file.
    #[arg(long, value_name = "NAME", requires = "output_sv_package_path")]
    sv_package_name: Option<String>,
}

impl SvPackageFlags {
    /// The value of [`Options::sv_package`].
    pub fn request(&self) -> Result<Option<SvPackage>> {
        let Some(path) = &self.output_sv_package_path else { return Ok(None) };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let package = dslx_flow::sv_package(self.sv_package_name.as_deref().unwrap_or(&stem));
        package
            .map(Some)
            .map_err(|error| Error::usage(format!("{error}; give a name with --sv_package_name")))
    }

    /// The path and text of the package, from a design that was converted with [`Self::request`].
    pub fn file(&self, design: &Design) -> Option<(PathBuf, String)> {
        self.output_sv_package_path.clone().zip(design.sv_package().map(str::to_owned))
    }
}
