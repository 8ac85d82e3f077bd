//! `dslx build`: DSLX to Verilog in one process.

use std::path::PathBuf;

use dslx_frame::{Command, Error, Result, Run};
use dslx_hir::{ItemKind, Module, Program};
use dslx_ir::Top;
use dslx_opt::Pass;
use dslx_protos::CodegenFlagsProto;

use dslx_source_commands::{ConversionFlags, LoadFlags, package_interface};

use crate::codegen::{self, HardwareFlags};

pub const COMMAND: Command = Command::new::<Flags>(
    "build",
    "Turn DSLX into Verilog, in one step",
    "dslx build adder.x -o adder.sv\ndslx build fir.x --top=filter --clock_period_ps=500 --delay_model=asap7 -o fir.sv",
)
.ignoring(codegen::FLAGS_WITHOUT_EFFECT)
.refusing(codegen::REFUSED_FLAGS);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input
    input: PathBuf,
    /// The function or proc [default: `main`, or else the last in the file]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// The most nodes that one function or proc may grow to as calls and loops are expanded
    #[arg(long, value_name = "N", default_value_t = dslx_opt::DEFAULT_MAX_UNROLLED_NODES)]
    max_unrolled_nodes: u64,
    #[command(flatten)]
    hardware: HardwareFlags,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        // The Verilog is to stand alone, so it has its own FIFOs.
        let mut hardware = self
            .hardware
            .resolve(CodegenFlagsProto { fifo_module: None, ..codegen::defaults() })?;
        let conversion_options = self.conversion.options(&self.loading)?;
        let loaded = self.loading.load(&self.input)?;
        let module = &loaded.program[loaded.module];
        let top = match self.top.filter(|top| !top.is_empty()) {
            Some(top) => top,
            None => default_top(&loaded.program, module)?,
        };
        let conversion = dslx_lower::convert_top(
            &loaded.program,
            &loaded.sources,
            loaded.module,
            &top,
            &conversion_options,
        )
        .map_err(|diagnostic| self.loading.messages.fail(&loaded.sources, &diagnostic))?;
        hardware.used.package_interface.get_or_insert_with(|| package_interface(&conversion));
        let text_of = |(&number, &file)| (number, loaded.sources.file(file).shared_text());
        hardware.scheduling.sources = conversion.files.iter().map(text_of).collect();
        let mut package = conversion.package;
        let passes = dslx_opt::Options::with_passes(Pass::standard(hardware.scheduling.opt_level));
        dslx_opt::optimise(
            &mut package,
            &dslx_opt::Options { max_unrolled_nodes: self.max_unrolled_nodes, ..passes },
        )?;

        let (used, scheduling) = (&mut hardware.used, &mut hardware.scheduling.options);
        used.module_name.get_or_insert_with(|| {
            dslx_codegen::verilog::legal_name(if top == "main" { &module.name } else { &top })
                .into()
        });
        let is_proc = matches!(package.top, Some(Top::Proc(_)));
        if is_proc || used.output_valid_signal.is_some() {
            used.reset.get_or_insert_with(|| "rst".into());
        }
        if scheduling.pipeline_stages.is_some() || scheduling.clock_period_ps.is_some() {
            return hardware.generate(package);
        }
        if !is_proc {
            scheduling.pipeline_stages = Some(1);
            return hardware.generate(package);
        }
        // A proc may need several stages for its channels alone, and then lose throughput by them.
        scheduling.clock_period_ps = Some(NO_CLOCK_LIMIT_PS);
        match hardware.build(package.clone()) {
            Ok(output) => hardware.write(output),
            Err(_) => {
                hardware.scheduling.options.minimize_worst_case_throughput = true;
                hardware.generate(package)
            }
        }
    }
}

/// A millisecond.
const NO_CLOCK_LIMIT_PS: u64 = 1_000_000_000;

/// Definitions precede their uses, so the last one is the outermost.
fn default_top(program: &Program, module: &Module) -> Result<String> {
    let designs = module.items.iter().filter(|item| match item.kind {
        ItemKind::Function(function) => !program[function].test_only,
        ItemKind::Proc(proc) => !program[proc].test_only,
        _ => false,
    });
    let top = designs.max_by_key(|item| item.name == "main").map(|item| item.name.clone());
    top.ok_or_else(|| {
        Error::input(format!(
            "`{}` has no function or proc without parametrics to build; add one that uses yours",
            module.name
        ))
    })
}
