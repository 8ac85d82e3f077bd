//! `dslx aot`

use std::path::PathBuf;

use dslx_aot::{Library, Options};
use dslx_frame::{Command, Context, Error, Result, Run, write_files};
use dslx_ir::{Package, Top};
use dslx_ir_commands::load_package;
use dslx_protos::{
    AotEntrypointProto, AotPackageEntrypointsProto, Message, TextFormat, XlsFunctionType,
};

const NOT_INSTRUMENTED: &str = "the object is never instrumented";

pub const COMMAND: Command = Command::new::<Flags>(
    "aot",
    "Compile IR to an object file and a C++ header",
    "dslx aot --input=crc.ir --output_object=crc.o --output_header=crc.h --namespace=chip::net",
)
.tool("aot_compiler_main")
.refusing(&[("include_msan", NOT_INSTRUMENTED), ("enable_llvm_coverage", NOT_INSTRUMENTED)]);

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("outputs").required(true).multiple(true))]
struct Flags {
    /// The IR file, or `-` for standard input.
    #[arg(long, value_name = "FILE")]
    input: PathBuf,
    /// The function, proc or block, if not the package's top. A DSLX function may go by its own name.
    #[arg(long, alias = "function")]
    top: Option<String>,
    /// What the top must be.
    #[arg(long, value_enum, ignore_case = true)]
    top_type: Option<Kind>,
    /// The C++ class [default: after the top].
    #[arg(long, value_name = "NAME")]
    class_name: Option<String>,
    /// The C++ namespace, as `a::b` or `a,b`.
    #[arg(long, alias = "namespaces", default_value = "")]
    namespace: String,
    /// Goes into the object's symbols, to keep them apart from another's.
    #[arg(long, default_value = "", value_name = "TEXT")]
    symbol_salt: String,
    /// 0 turns LLVM's optimisations off. The other levels are the same.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=3))]
    llvm_opt_level: u8,
    /// The object file, for any x86-64 CPU.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_object: Option<PathBuf>,
    /// The C++17 header that calls it.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_header: Option<PathBuf>,
    /// The code as LLVM IR.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_llvm_ir: Option<PathBuf>,
    /// The same, after LLVM's optimisations.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_llvm_opt_ir: Option<PathBuf>,
    /// The code as assembly.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_asm: Option<PathBuf>,
    /// The object's symbols, as an AotPackageEntrypointsProto.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_proto: Option<PathBuf>,
    /// The same, as text.
    #[arg(long, value_name = "FILE", group = "outputs")]
    output_textproto: Option<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Function,
    Proc,
    Block,
}

impl Kind {
    fn of(top: Top) -> Kind {
        match top {
            Top::Function(_) => Kind::Function,
            Top::Proc(_) => Kind::Proc,
            Top::Block(_) => Kind::Block,
        }
    }
}

impl Run for Flags {
    fn run(self) -> Result {
        let package = load_package(&self.input)?;
        let top = self.top(&package)?;
        let options = Options {
            class_name: self.class_name.filter(|name| !name.is_empty()),
            namespaces: self
                .namespace
                .split("::")
                .flat_map(|part| part.split(','))
                .filter(|part| !part.is_empty())
                .map(str::to_owned)
                .collect(),
            symbol_salt: self.symbol_salt,
            opt_level: self.llvm_opt_level,
        };
        let library = dslx_aot::compile(&package, top, &options).map_err(Error::input)?;
        let entrypoints = entrypoints(&package, top, &library);
        let Library { artefacts, header } = library;
        let outputs = [
            (self.output_object, artefacts.object),
            (self.output_header, header.into_bytes()),
            (self.output_llvm_ir, artefacts.llvm_ir.into_bytes()),
            (self.output_llvm_opt_ir, artefacts.optimised_llvm_ir.into_bytes()),
            (self.output_asm, artefacts.assembly),
            (self.output_proto, entrypoints.encode_to_vec()),
            (self.output_textproto, entrypoints.to_text().into_bytes()),
        ];
        write_files(
            &outputs
                .into_iter()
                .filter_map(|(path, bytes)| Some((path?, bytes)))
                .collect::<Vec<_>>(),
        )
    }
}

impl Flags {
    fn top(&self, package: &Package) -> Result<Top> {
        let name = self.top.as_deref().filter(|name| !name.is_empty());
        let fits = |&member: &Top| self.top_type.is_none_or(|kind| kind == Kind::of(member));
        let named = |name: &str| {
            package.members().filter(fits).find(|&member| package.name_of(member) == name)
        };
        let found = name
            .and_then(|name| named(name).or_else(|| named(&format!("__{}__{name}", package.name))));
        let top = found.map_or_else(|| package.resolve_top(name), Ok).map_err(Error::input)?;
        Some(top)
            .filter(fits)
            .context(format!("`{}` is not of the kind that --top_type names", package.name_of(top)))
    }
}

pub fn entrypoints(package: &Package, top: Top, library: &Library) -> AotPackageEntrypointsProto {
    let kind = match Kind::of(top) {
        Kind::Function => XlsFunctionType::Function,
        Kind::Proc => XlsFunctionType::Proc,
        Kind::Block => XlsFunctionType::Block,
    };
    let entrypoint = library.artefacts.entries.iter().map(|entry| AotEntrypointProto {
        xls_package_name: Some(package.name.clone()),
        xls_function_identifier: Some(entry.name.clone()),
        function_symbol: Some(entry.symbol.clone()),
        temp_buffer_size: Some(entry.frame_size as i64),
        temp_buffer_alignment: Some(8),
        r#type: Some(kind.into()),
        ..Default::default()
    });
    AotPackageEntrypointsProto { entrypoint: entrypoint.collect(), data_layout: None }
}
