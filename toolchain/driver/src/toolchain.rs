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

/// The table `[toolchain]`. docs/driver.md describes its keys.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Toolchain {
    pub tool_path: Option<PathBuf>,
    pub dslx: DslxSettings,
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
    /// Picks one of XLS's two type checkers. Ours accepts what either does.
    #[serde(rename = "type_inference_v2")]
    _type_inference_v2: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CodegenSettings {
    gate_format: Option<String>,
    assert_format: Option<String>,
    use_system_verilog: Option<bool>,
    add_invariant_assertions: Option<bool>,
    array_index_bounds_checking: Option<bool>,
    target: Option<String>,
}

impl Toolchain {
    pub fn load(path: &str) -> Result<Self, Error> {
        let bytes = files::read(path)?;
        Toolchain::parse(&bytes).map_err(|cause| Error::file("read", path, cause))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        if matches!(
            bytes,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 1..=255, ..] | [1..=255, 0, ..]
        ) {
            return Err("it is UTF-16; save it as UTF-8".to_owned());
        }
        let text = decode(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes));
        let document: Document = toml::from_str(&text).map_err(|cause| cause.to_string())?;
        Ok(document.toolchain)
    }
}

/// Takes a byte that is not UTF-8 for Latin-1, as the tools do.
fn decode(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(|&byte| byte.into())))
        .collect()
}

impl DslxSettings {
    /// The flags that say how DSLX is found and checked, whichever tool reads it.
    pub const FLAGS: &[&str] = &[
        "dslx_stdlib_path",
        "dslx_path",
        "warnings_as_errors",
        "enable_warnings",
        "disable_warnings",
        "type_inference_v2",
    ];

    /// Lists add to those of the command line; a single value gives way to it.
    pub fn apply(&self, mut arguments: Arguments) -> Result<Arguments, Error> {
        for (name, separator, configured) in [
            ("dslx_path", ":", &self.dslx_path),
            ("enable_warnings", ",", &self.enable_warnings),
            ("disable_warnings", ",", &self.disable_warnings),
        ] {
            let mut values = arguments.take_all(name)?;
            // xlsynth's driver puts `;` between folders, and the tools `:`.
            values.iter_mut().for_each(|value| *value = value.replace(';', separator));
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
    /// The target is an option of scheduling, so it gives way to that kind of options file.
    pub fn apply_target(&self, arguments: Arguments) -> Arguments {
        let target = self.target.as_ref().filter(|_| !arguments.has("scheduling_options_proto"));
        arguments.with_default("target", target)
    }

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
