//! The toolchain file, and the flags that its settings stand for.

use crate::arguments::Arguments;
use crate::error::Error;
use crate::files;
use serde::Deserialize;
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    toolchain: Toolchain,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Toolchain {
    pub tool_path: PathBuf,
    #[serde(default)]
    pub dslx: DslxSettings,
    #[serde(default)]
    pub codegen: CodegenSettings,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DslxSettings {
    dslx_stdlib_path: Option<String>,
    dslx_path: Vec<String>,
    warnings_as_errors: Option<bool>,
    enable_warnings: Vec<String>,
    disable_warnings: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CodegenSettings {
    gate_format: Option<String>,
    assert_format: Option<String>,
    use_system_verilog: Option<bool>,
    add_invariant_assertions: Option<bool>,
    array_index_bounds_checking: Option<bool>,
}

impl Toolchain {
    pub fn load(path: &str) -> Result<Self, Error> {
        let bytes = files::read(path)?;
        if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
            return Err(Error::file("read", path, "it is UTF-16; save it as UTF-8"));
        }
        let text = String::from_utf8_lossy(&bytes);
        let document: Document = toml::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| Error::file("read", path, cause))?;
        Ok(document.toolchain)
    }
}

impl DslxSettings {
    /// The flags that say how DSLX is found and checked, whichever tool reads it.
    pub const FLAGS: &[&str] = &[
        "dslx_stdlib_path",
        "dslx_path",
        "warnings_as_errors",
        "enable_warnings",
        "disable_warnings",
    ];

    /// Lists add to those of the command line; a single value gives way to it.
    pub fn apply(&self, mut arguments: Arguments) -> Result<Arguments, Error> {
        for (name, separator, configured) in [
            ("dslx_path", ":", &self.dslx_path),
            ("enable_warnings", ",", &self.enable_warnings),
            ("disable_warnings", ",", &self.disable_warnings),
        ] {
            let mut values = arguments.take_all(name)?;
            values.extend_from_slice(configured);
            values.retain(|value| !value.is_empty());
            if !values.is_empty() {
                arguments = arguments.with_flag(name, &values.join(separator));
            }
        }
        Ok(arguments
            .with_default("dslx_stdlib_path", self.dslx_stdlib_path.as_ref())
            .with_default("warnings_as_errors", self.warnings_as_errors))
    }
}

impl CodegenSettings {
    /// Each setting gives way to the command line, and all give way to an options file.
    pub fn apply(&self, arguments: Arguments) -> Arguments {
        if arguments.has("codegen_options_proto") {
            return arguments;
        }
        arguments
            .with_default("gate_format", self.gate_format.as_ref())
            .with_default("assert_format", self.assert_format.as_ref())
            .with_default("use_system_verilog", self.use_system_verilog)
            .with_default("add_invariant_assertions", self.add_invariant_assertions)
            .with_default("array_index_bounds_checking", self.array_index_bounds_checking)
    }
}
