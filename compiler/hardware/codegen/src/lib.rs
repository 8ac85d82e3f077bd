//! Functions and procs to blocks, and from there to Verilog.
//!
//! `pipeline` copies a scheduled graph into a block stage by stage, with the registers that `liveness`
//! asks for. `function` and `procs` put ports and control around it. `reports` describes the result.

mod draft;
mod function;
mod liveness;
mod options;
mod pipeline;
mod procs;
pub mod reports;
mod stitch;

use std::fmt;

pub use dslx_ir::is_instance_of;
use dslx_ir::{BlockId, Op, Package, Top};
use dslx_opt::Pass;
use dslx_protos::ModuleSignatureProto;
use dslx_schedule::Schedule;
pub use dslx_verilog::{self as verilog, Verilog};

pub use crate::options::{Generator, IDLE_PORT, Options, ResetOptions, SvTypes};
pub use crate::procs::Ram;
pub use crate::stitch::{Stage, Stitched, stitch};

#[derive(Clone, Debug)]
pub struct Output {
    /// The functions and procs as they were scheduled, and the blocks. Its top is the top block.
    pub package: Package,
    pub top: BlockId,
    /// What the top block was made from.
    pub source: Top,
    /// Empty unless the generator is the pipeline.
    pub schedules: Vec<(Top, Schedule)>,
    pub signature: ModuleSignatureProto,
    pub verilog: Verilog,
    /// Lines for the user, each starting with `warning:` or `note:`.
    pub messages: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The options are wrong in themselves.
    Options(String),
    /// This design cannot be built with these options.
    Design(String),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Error::Options(message) | Error::Design(message)) = self;
        out.write_str(message)
    }
}

impl std::error::Error for Error {}

impl From<dslx_schedule::Error> for Error {
    fn from(error: dslx_schedule::Error) -> Error {
        match error {
            dslx_schedule::Error::Options(_) => Error::Options(error.to_string()),
            _ => Error::Design(error.to_string()),
        }
    }
}

/// Makes Verilog for the package's top, which may still have calls and loops.
pub fn generate(mut package: Package, options: &Options) -> Result<Output, Error> {
    options.check().map_err(Error::Options)?;
    prepare(&mut package, options)?;
    let unshaped = shape(&mut package, options);
    let source = package.resolve_top(None).map_err(Error::Design)?;
    let mut messages = options.warnings(matches!(source, Top::Proc(_)));
    let mut schedules = Vec::new();
    let (top, interface) = match source {
        Top::Block(block) => {
            if let Some(name) = &options.module_name {
                package.blocks[block].name = name.clone();
            }
            (block, reports::Interface::default())
        }
        Top::Function(id) => {
            if let Generator::Pipeline(scheduling) = &options.generator {
                let schedule = |package: &Package| {
                    dslx_schedule::schedule_function(package, &package.functions[id], scheduling)
                };
                let schedule = schedule(&package).or_else(|error| {
                    package.functions[id] = fallback(&unshaped, &error)?.functions[id].clone();
                    schedule(&package).map_err(|_| error)
                })?;
                schedules.push((source, schedule));
            }
            let schedule = schedules.first().map(|(_, schedule)| schedule);
            let (block, interface) =
                function::build(&package, id, schedule, options, &mut messages)?;
            (package.blocks.push(block), interface)
        }
        Top::Proc(id) => {
            procs::build(&mut package, &unshaped, id, options, &mut schedules, &mut messages)?
        }
    };
    messages.extend(schedules.iter().flat_map(|(_, schedule)| &schedule.messages).cloned());
    package.top = Some(Top::Block(top));

    let mut modules = reports::blocks_under(&package, top);
    if !options.multi_proc {
        let is_proc = |block: BlockId| package.blocks[block].provenance.is_some();
        modules.retain(|&block| block == top || !is_proc(block));
    }
    let verilog =
        dslx_verilog::emit(&package, &modules, &options.verilog).map_err(Error::Design)?;
    let signature = reports::signature(&package, top, &interface, options);
    Ok(Output { package, top, source, schedules, signature, verilog, messages })
}

/// Leaves only operations that have a form in hardware.
fn prepare(package: &mut Package, options: &Options) -> Result<(), Error> {
    let top = package.resolve_top(None).map_err(Error::Design)?;
    if matches!(top, Top::Block(_)) {
        return Ok(());
    }
    package.blocks.clear();
    let is_foreign = |op: &Op| matches!(*op, Op::Invoke(id) if package.functions[id].attributes.foreign.is_some());
    let has_calls = |member| {
        package
            .graph_of(member)
            .iter()
            .any(|(_, node)| node.op.callee().is_some() && !is_foreign(&node.op))
    };
    if has_calls(top) || package.procs.keys().map(Top::Proc).any(has_calls) {
        let mut flatten = dslx_opt::Options::with_passes(Pass::standard(options.opt_level));
        flatten.max_unrolled_nodes = options.max_unrolled_nodes;
        dslx_opt::optimise(package, &flatten).map_err(|error| Error::Design(error.to_string()))?;
    }
    Ok(())
}

/// Rebuilds arithmetic from gates. That can lengthen a path, so if there is a clock period to meet,
/// this returns the package as it was.
fn shape(package: &mut Package, options: &Options) -> Option<Package> {
    let clocked = match &options.generator {
        Generator::Pipeline(scheduling) => scheduling.clock_period_ps.and(Some(scheduling)),
        Generator::Combinational => None,
    };
    // A period in the unit model counts the design's own operations.
    if options.opt_level < 3
        || matches!(package.resolve_top(None), Ok(Top::Block(_)))
        || clocked.is_some_and(|scheduling| scheduling.delay_model.is_unit())
    {
        return None;
    }
    let unshaped = clocked.map(|_| package.clone());
    dslx_opt::shape_datapath(package);
    unshaped
}

/// What to schedule instead after this error, if that could help.
fn fallback<'p>(
    unshaped: &'p Option<Package>,
    error: &dslx_schedule::Error,
) -> Result<&'p Package, dslx_schedule::Error> {
    let is_too_slow = matches!(error, dslx_schedule::Error::Infeasible { .. });
    unshaped.as_ref().filter(|_| is_too_slow).ok_or_else(|| error.clone())
}
