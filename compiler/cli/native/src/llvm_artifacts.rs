//! `dslx llvm-artifacts`

use std::path::PathBuf;

use dslx_aot::{Library, MainProgram, Options};
use dslx_bits::{Type, Value};
use dslx_frame::{Command, Context, Error, Result, Run, write_files};
use dslx_ir::{Package, Top};
use dslx_ir_commands::{load_package, parse_arguments, parse_value};
use dslx_protos::{Message, TextFormat};

pub const COMMAND: Command = Command::new::<Flags>(
    "llvm-artifacts",
    "Write all that LLVM makes of some IR, and a program that checks one result",
    "dslx llvm-artifacts --ir=adder.ir --out_dir=adder --input=bits[8]:1 --input=bits[8]:2 --result=bits[8]:3",
)
.tool("dump_llvm_artifacts")
.ignoring(&["clang=", "llvm_link="])
.refusing(&[("mask", "the whole result is compared"), ("write_result", "give the result to expect with --result")]);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input.
    #[arg(long, value_name = "FILE")]
    ir: PathBuf,
    /// The function, proc or block, if not the package's top.
    #[arg(long)]
    top: Option<String>,
    /// The folder to write to.
    #[arg(long, value_name = "FOLDER")]
    out_dir: PathBuf,
    /// An argument of the function: give it once for each.
    #[arg(long, value_name = "VALUE", requires = "result")]
    input: Vec<String>,
    /// What the function should give for them. With it, `main.*` and `linked.*` are written too.
    #[arg(long, value_name = "VALUE")]
    result: Option<String>,
}

impl Run for Flags {
    fn run(self) -> Result {
        let package = load_package(&self.ir)?;
        let top = package.resolve_top(self.top.as_deref()).map_err(Error::input)?;
        let library =
            dslx_aot::compile(&package, top, &Options { opt_level: 3, ..Options::default() })
                .map_err(Error::input)?;
        let entrypoints = crate::aot::entrypoints(&package, top, &library);
        let programs = self
            .result
            .as_ref()
            .map(|result| self.programs(&package, top, &library, result))
            .transpose()?;
        let Library { artefacts, header } = library;
        let files = [
            ("result.ll", artefacts.llvm_ir.into_bytes()),
            ("result.opt.ll", artefacts.optimised_llvm_ir.into_bytes()),
            ("result.asm", artefacts.assembly),
            ("result.o", artefacts.object),
            ("result.h", header.into_bytes()),
            ("result.entrypoints.pb", entrypoints.encode_to_vec()),
            ("result.entrypoints.txtpb", entrypoints.to_text().into_bytes()),
        ];
        let files = files
            .into_iter()
            .chain(programs.into_iter().flatten().map(|(name, text)| (name, text.into_bytes())));
        std::fs::create_dir_all(&self.out_dir)
            .context(format!("cannot make {}", self.out_dir.display()))?;
        write_files(
            &files.map(|(name, bytes)| (self.out_dir.join(name), bytes)).collect::<Vec<_>>(),
        )
    }
}

impl Flags {
    fn programs(
        &self,
        package: &Package,
        top: Top,
        library: &Library,
        result: &str,
    ) -> Result<[(&'static str, String); 4]> {
        let Top::Function(id) = top else {
            return Err(Error::usage(format!(
                "--result is for functions, and `{}` is none",
                package.name_of(top)
            )));
        };
        let (function, artefacts) = (&package.functions[id], &library.artefacts);
        let types: Vec<Type> = function.param_types().cloned().collect();
        let arguments = parse_arguments(&self.input.join(";"), &types).context("--input")?;
        let calls = [(
            Value::tuple(arguments),
            parse_value(result, function.result_type()).context("--result")?,
        )];
        let program = MainProgram {
            entry: &artefacts.entries[0],
            result_type: function.result_type(),
            calls: &calls,
        };
        Ok([
            ("main.cc", program.cpp()),
            ("main.ll", program.llvm_ir()),
            ("linked.ll", artefacts.llvm_ir.clone() + &program.llvm_ir_to_append()),
            ("linked.opt.ll", artefacts.optimised_llvm_ir.clone() + &program.llvm_ir_to_append()),
        ])
    }
}
