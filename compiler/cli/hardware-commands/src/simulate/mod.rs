//! `dslx simulate`: runs a Verilog module from its signature.

mod channels;

use std::path::{Path, PathBuf};

use dslx_bits::{FormatPreference, Type};
use dslx_frame::{Command, Context, Error, Result, Run, read_text, write_stdout};
use dslx_ir_commands::{parse_arguments, read_lines, read_message};
use dslx_protos::{ModuleSignatureProto, SampleInputsProto};
use dslx_simulator::{Bench, FunctionBench, ModuleUnderTest, Simulator};

pub const COMMAND: Command = Command::new::<Flags>(
    "simulate",
    "Run generated Verilog under Icarus or Verilator",
    "dslx simulate adder.sv --signature_file=adder.sig.textproto --args='bits[8]:2; bits[8]:3'\n\
     dslx simulate fifo.sv --signature_file=fifo.sig.textproto --channel_values_file=in.txt --output_channel_counts=_out=4",
)
.tool("simulate_module_main");

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("values").args(["args", "args_file", "channel_values_file", "testvector_textproto"]))]
struct Flags {
    /// The module's Verilog
    input: PathBuf,
    /// More Verilog, with the modules and packages that it uses
    libraries: Vec<PathBuf>,
    /// What `dslx codegen --output_signature_path` wrote
    #[arg(long, value_name = "FILE")]
    signature_file: PathBuf,
    /// A function's arguments, with `;` between them
    #[arg(long, value_name = "VALUES")]
    args: Option<String>,
    /// A file with such arguments on each line
    #[arg(long, value_name = "FILE")]
    args_file: Option<PathBuf>,
    /// A proc's inputs: `NAME : {`, a value on each line, and `}` for each channel
    #[arg(long, value_name = "FILE")]
    channel_values_file: Option<PathBuf>,
    /// The inputs of either, as a SampleInputsProto
    #[arg(long, value_name = "FILE")]
    testvector_textproto: Option<PathBuf>,
    /// How many values to wait for on each output [default: all that come until the proc is quiet]
    #[arg(long, value_name = "CHANNEL=N,...", value_delimiter = ',')]
    output_channel_counts: Vec<String>,
    /// How often a proc's inputs are held back and its outputs refused
    #[arg(long, value_name = "PERCENT", default_value_t = 0, value_parser = clap::value_parser!(u32).range(0..100))]
    stall_percent: u32,
    /// Picks those stalls
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Give up on a proc after this many cycles
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_cycles: u64,
    #[arg(long, value_enum, default_value = "iverilog")]
    verilog_simulator: Program,
    /// The dialect [default: Verilog for a name that ends in `.v`]
    #[arg(long, value_enum)]
    file_type: Option<FileType>,
    /// Macros to define, besides SIMULATION and ASSERT_ON
    #[arg(long, value_name = "MACRO,...", value_delimiter = ',')]
    defines: Vec<String>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
pub enum Program {
    Iverilog,
    Verilator,
}

impl From<Program> for Simulator {
    fn from(program: Program) -> Simulator {
        match program {
            Program::Iverilog => Simulator::Icarus,
            Program::Verilator => Simulator::Verilator,
        }
    }
}

pub fn is_system_verilog(path: &Path) -> bool {
    path.extension().is_none_or(|suffix| suffix != "v")
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
#[value(rename_all = "snake_case")]
enum FileType {
    Verilog,
    SystemVerilog,
}

impl Run for Flags {
    fn run(self) -> Result {
        let (verilog, signature) =
            (read_text(&self.input)?, read_message::<ModuleSignatureProto>(&self.signature_file)?);
        let by_name = || {
            std::iter::once(&self.input).chain(&self.libraries).any(|path| is_system_verilog(path))
        };
        let is_system_verilog =
            self.file_type.map_or_else(by_name, |kind| kind == FileType::SystemVerilog);
        let design = ModuleUnderTest {
            verilog: &verilog,
            is_system_verilog,
            signature: &signature,
            libraries: &self.libraries,
            defines: &self.defines,
            fifos: &[],
        };
        let simulator = self.verilog_simulator.into();
        let vectors: SampleInputsProto =
            self.testvector_textproto.as_deref().map(read_message).transpose()?.unwrap_or_default();
        if let Some(ram) = signature.rams.first() {
            return Err(Error::input(format!(
                "the module has ports for the RAM `{}`; simulate it without --ram_configurations",
                ram.name()
            )));
        }
        let has_arguments =
            self.args.is_some() || self.args_file.is_some() || vectors.function_args.is_some();
        let has_channel_flags = self.channel_values_file.is_some()
            || vectors.channel_inputs.is_some()
            || !self.output_channel_counts.is_empty()
            || self.stall_percent > 0;
        match signature.channel_interfaces.is_empty() {
            true if has_arguments && !has_channel_flags => {
                self.run_function(simulator, &design, vectors)
            }
            true => Err(Error::usage(
                "the module is a function: give --args, --args_file or --testvector_textproto, and no channel flag",
            )),
            false if has_arguments => Err(Error::usage(
                "the module is a proc: give its inputs with --channel_values_file",
            )),
            false => channels::run(&self, simulator, &design, vectors),
        }
    }
}

impl Flags {
    fn run_function(
        &self,
        simulator: Simulator,
        design: &ModuleUnderTest,
        vectors: SampleInputsProto,
    ) -> Result {
        let mut lines: Vec<(String, String)> =
            self.args.iter().map(|args| ("--args".to_owned(), args.clone())).collect();
        if let Some(path) = &self.args_file {
            lines.extend(read_lines(path)?);
        }
        lines.extend(
            (1..)
                .zip(vectors.function_args.unwrap_or_default().args)
                .map(|(number, line)| (format!("test vector {number}"), line)),
        );
        let mut function = FunctionBench::start(simulator, design)?;
        let types: Vec<Type> = function.parameter_types().cloned().collect();
        let arguments = lines
            .iter()
            .map(|(place, line)| parse_arguments(line, &types).context(place))
            .collect::<Result<Vec<_>>>()?;
        let mut results = Vec::new();
        let outcome = function.run_into(&arguments, &mut results);
        print_log(&mut function.bench);
        write_stdout(
            results
                .iter()
                .map(|value| value.format(FormatPreference::Hex) + "\n")
                .collect::<String>(),
        )?;
        Ok(outcome?)
    }
}

fn print_log(bench: &mut Bench) {
    bench.take_log().iter().for_each(|line| eprintln!("{line}"));
}
