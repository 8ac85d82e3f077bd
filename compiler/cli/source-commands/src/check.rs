//! `dslx check`: reports what is wrong with DSLX files, without running them.

use std::path::PathBuf;

use dslx_frame::{Command, Result, Run, write_file};
use dslx_hir::{ItemKind, ModuleId, Program, TypeId};

use crate::loading::LoadFlags;

pub const COMMAND: Command = Command::new::<Flags>(
    "check",
    "Check the names and types of DSLX files",
    "dslx check adder.x --dslx_path=lib",
)
.tool("typecheck_main")
.other_tools(&["parse_and_typecheck_dslx_main"])
.ignoring(&[
    "fatal_on_internal_error",
    "typecheck_dump_inference_table",
    "typecheck_dump_traces",
    "typecheck_time_every_action",
    "typecheck_trace_out_dir=",
]);

#[derive(clap::Args)]
struct Flags {
    /// The files, or `-` for standard input.
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
    /// A file in which to list each item with its type.
    #[arg(long, value_name = "FILE")]
    output_path: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let checked = self.loading.load_all(&self.inputs)?;
        let Some(path) = &self.output_path else { return Ok(()) };
        write_file(
            path,
            checked
                .modules
                .iter()
                .map(|module| listing(&checked.program, *module))
                .collect::<String>(),
        )
    }
}

fn listing(program: &Program, module: ModuleId) -> String {
    let display = |ty: TypeId| program.types.display(ty);
    let parameters = |function| {
        let function: &dslx_hir::Function = &program[function];
        function
            .parameters
            .iter()
            .map(|parameter| display(program[parameter.local].ty))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let line = |item: &dslx_hir::Item| {
        let description = match &item.kind {
            ItemKind::Function(function) => {
                format!("fn({}) -> {}", parameters(*function), display(program[*function].result))
            }
            ItemKind::Proc(proc) => format!("proc({})", parameters(program[*proc].config)),
            ItemKind::Constant { ty, .. } => format!("const {}", display(*ty)),
            ItemKind::Type(ty) | ItemKind::Alias { ty, .. } => format!("type {}", display(*ty)),
            ItemKind::Parametric => "parametric".to_owned(),
        };
        format!("{}::{}: {description}\n", program[module].name, item.name)
    };
    program[module].items.iter().map(line).collect()
}
