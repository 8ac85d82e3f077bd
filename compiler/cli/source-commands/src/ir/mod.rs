//! `dslx ir`: converts DSLX to IR.

mod flags;

use std::path::PathBuf;

use dslx_flow::{Design, Part};
use dslx_frame::{Command, Context, Error, Result, Run, write_files};
use dslx_lower::Options;
use dslx_protos::{Message, TextFormat};

use crate::loading::LoadFlags;
pub use flags::{ConversionFlags, SvPackageFlags};

pub const COMMAND: Command =
    Command::new::<Flags>("ir", "Convert DSLX to IR", "dslx ir adder.x --top=add > adder.ir")
        .tool("ir_converter_main")
        .ignoring(&[
            "typecheck_dump_inference_table",
            "typecheck_dump_traces",
            "typecheck_time_every_action",
            "typecheck_trace_out_dir=",
        ])
        .refusing(&[
            ("ir_converter_options_proto", "give the options as flags, or in a --flagfile"),
            ("ir_converter_options_used_textproto_file", "the flags are the whole of the options"),
        ]);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX files, or `-` for standard input.
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
    /// The function or proc to convert, with any parametrics, as in `fir<16, 8>`. By default, the whole file.
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Where to write the IR, instead of standard output.
    #[arg(long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    /// Without --top, also convert tests and `#[cfg(test)]` items.
    #[arg(long)]
    convert_tests: bool,
    /// Check the IR before writing it.
    #[arg(long, default_value_t = true)]
    verify: bool,
    /// Where to write the package's interface, with its `#[sv_type]`s, for `dslx codegen --ir_interface_proto`.
    #[arg(long, value_name = "FILE")]
    interface_proto_file: Option<PathBuf>,
    /// The same, as text.
    #[arg(long, value_name = "FILE")]
    interface_textproto_file: Option<PathBuf>,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    sv_package: SvPackageFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let design = self.convert()?;
        if self.verify {
            dslx_ir::verify(&design.package)
                .context("the converted IR is not valid, which is a bug in dslx")?;
        }
        let mut outputs =
            vec![(self.output_file.unwrap_or("-".into()), design.package.to_string().into_bytes())];
        outputs.extend(
            self.interface_proto_file.map(|path| (path, design.interface().encode_to_vec())),
        );
        outputs.extend(
            self.interface_textproto_file
                .map(|path| (path, design.interface().to_text().into_bytes())),
        );
        outputs.extend(self.sv_package.file(&design).map(|(path, text)| (path, text.into_bytes())));
        write_files(&outputs)
    }
}

impl Flags {
    fn convert(&self) -> Result<Design<'static>> {
        let top = self.top.as_deref().filter(|top| !top.is_empty());
        if top.is_some() && self.inputs.len() > 1 {
            return Err(Error::usage(
                "--top needs a single input file; let that file import the others",
            ));
        }
        let options = Options {
            convert_tests: self.convert_tests,
            sv_package: self.sv_package.request()?,
            ..self.conversion.options(&self.loading)?
        };
        let checked = self.loading.load_with_top(&self.inputs, top)?;
        Ok(checked.convert(top.map_or(Part::All, Part::Top), &options)?)
    }
}
