//! `dslx encode-proto`

use std::path::PathBuf;

use dslx_flow::flags::{CodegenFlagsProto, SchedulingOptionsFlagsProto};
use dslx_frame::{Command, Error, Result, Run, display_name, read_text, write_output};
use dslx_protos::{self as protos, Message, TextError, TextFormat};

pub const COMMAND: Command = Command::new::<Flags>(
    "encode-proto",
    "Convert a protocol buffer from text to binary",
    "dslx encode-proto options.textproto --message=xls.CodegenFlagsProto > options.protobin",
)
.tool("proto2bin_main");

type Encoder = fn(&str) -> std::result::Result<Vec<u8>, TextError>;

const MESSAGES: &[(&str, Encoder)] = &[
    ("xls.CodegenFlagsProto", encode::<CodegenFlagsProto>),
    ("xls.DesignStats", encode::<protos::DesignStats>),
    ("xls.PackageInterfaceProto", encode::<protos::PackageInterfaceProto>),
    ("xls.RamRewritesProto", encode::<protos::RamRewritesProto>),
    ("xls.SchedulingOptionsFlagsProto", encode::<SchedulingOptionsFlagsProto>),
    ("xls.verilog.ModuleSignatureProto", encode::<protos::ModuleSignatureProto>),
    ("xlscc.HLSBlock", encode::<protos::HlsBlock>),
];

fn encode<M: Message + TextFormat>(text: &str) -> std::result::Result<Vec<u8>, TextError> {
    Ok(M::from_text(text)?.encode_to_vec())
}

#[derive(clap::Args)]
struct Flags {
    /// The text, or `-` for standard input.
    input: PathBuf,
    /// The type of the message, with its package.
    #[arg(long, value_name = "TYPE")]
    message: String,
    /// Where to write, instead of standard output.
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Run for Flags {
    fn run(self) -> Result {
        let Some((_, encode)) = MESSAGES.iter().find(|(name, _)| *name == self.message) else {
            let known: Vec<&str> = MESSAGES.iter().map(|(name, _)| *name).collect();
            return Err(Error::usage(format!(
                "--message: `{}` is none of {}",
                self.message,
                known.join(", ")
            )));
        };
        let binary = encode(&read_text(&self.input)?)
            .map_err(|error| Error::input(format!("{}:{error}", display_name(&self.input))))?;
        write_output(self.output.as_deref(), binary)
    }
}
