//! Functions and procs to blocks, and from there to Verilog.
//!
//! `pipeline` copies a scheduled graph into a block stage by stage, and `cut` adds the registers that
//! `liveness` asks for. `function` and `procs` put ports and control around it. `reports` describes the result.
//!
//! Invariants:
//! - All behaviour is in the blocks. The Verilog is only their text, so an interpreter of blocks and a
//!   simulator must agree in every cycle.
//! - The top's ports have the names, order and layout that XLS gives them.
//! - A proc's hardware moves the values that the IR does, in the same order on each channel, whatever
//!   the schedule is and however its channels stall. A schedule decides only its speed and size.

#![warn(missing_docs)]

mod cut;
mod draft;
mod forms;
mod function;
mod liveness;
mod options;
mod pipeline;
mod procs;
pub mod reports;
mod stitch;
mod thresholds;

use dslx_diag::Message;
use dslx_diag::catalogue::{hardware, lower};
pub use dslx_ir::is_instance_of;
use dslx_ir::{BlockId, Op, Package, SecondaryMap, Top};
use dslx_opt::Pass;
use dslx_protos::ModuleSignatureProto;
use dslx_schedule::Schedule;
pub use dslx_verilog::{self as verilog, Verilog};

use crate::forms::Forms;
pub use crate::options::{Generator, IDLE_PORT, Options, ResetOptions, SvTypes};
pub use crate::procs::{Probe, Probes, Ram};
pub use crate::stitch::{Stage, Stitched, stitch};

/// All that one run of the code generator makes.
#[derive(Clone, Debug)]
pub struct Output {
    /// The functions and procs as they were scheduled, and the blocks. Its top is the top block.
    pub package: Package,
    /// The block of the outermost module.
    pub top: BlockId,
    /// What the top block was made from.
    pub source: Top,
    /// Each proc comes after those that it spawns. Empty unless the generator is the pipeline.
    pub schedules: Vec<(Top, Schedule)>,
    /// How to drive the outermost module.
    pub signature: ModuleSignatureProto,
    /// Every module, each after those that it instantiates.
    pub verilog: Verilog,
    /// For the block of each proc, if the options ask for them.
    pub probes: SecondaryMap<BlockId, Option<Probes>>,
    /// Warnings and notes.
    pub messages: Vec<Message>,
}

/// Makes Verilog for the package's top, which may still have calls and loops.
///
/// An error with the code `BAD_OPTION` is a fault of the options alone.
pub fn generate(package: Package, options: &Options) -> Result<Output, Message> {
    generate_optimised(package, None, options)
}

/// As [`generate`], for a package that the caller has optimised from `unoptimised`. Where level 2 would give a function
/// or proc a schedule that it lacks, or a better clock or rate, it is generated as at that level.
pub fn generate_optimised(
    mut package: Package,
    unoptimised: Option<Package>,
    options: &Options,
) -> Result<Output, Message> {
    options.check()?;
    let flattened = prepare(&mut package, options)?;
    let forms = Forms::shape(&mut package, unoptimised.or(flattened), options)?;
    let source = top_of(&package)?;
    let mut messages = options.warnings(matches!(source, Top::Proc(_)));
    let mut schedules = Vec::new();
    let (top, interface) = match source {
        Top::Block(block) => {
            if options.clock_enable.is_some() {
                let text =
                    "--clock_enable cannot be added to a block, which has its registers already";
                return Err(Message::new(hardware::OPTION_DOES_NOT_FIT, text));
            }
            if let Some(name) = &options.module_name {
                package.blocks[block].name = name.clone();
            }
            (block, reports::Interface::default())
        }
        Top::Function(id) => {
            if let Generator::Pipeline(scheduling) = &options.generator {
                let schedule = |package: &mut Package| {
                    Ok((
                        dslx_schedule::schedule_function(
                            package,
                            &package.functions[id],
                            scheduling,
                        )?,
                        (),
                    ))
                };
                let first = schedule(&mut package);
                let (schedule, ()) = forms.choose(&mut package, source, first, schedule)?;
                schedules.push((source, schedule));
            }
            let schedule = schedules.first().map(|(_, schedule)| schedule);
            let (block, interface) =
                function::build(&package, id, schedule, options, &mut messages)?;
            (package.blocks.push(block), interface)
        }
        Top::Proc(id) => {
            procs::build(&mut package, &forms, id, options, &mut schedules, &mut messages)?
        }
    };
    messages.extend(schedules.iter().flat_map(|(_, schedule)| &schedule.messages).cloned());
    package.top = Some(Top::Block(top));

    let mut modules = reports::blocks_under(&package, top);
    if !options.multi_proc {
        let is_proc = |block: BlockId| package.blocks[block].provenance.is_some();
        modules.retain(|&block| block == top || !is_proc(block));
    }
    let verilog = dslx_verilog::emit(&package, &modules, &options.verilog)?;
    let signature = reports::signature(&package, top, &interface, options);
    Ok(Output {
        package,
        top,
        source,
        schedules,
        signature,
        verilog,
        probes: interface.probes,
        messages,
    })
}

fn top_of(package: &Package) -> Result<Top, Message> {
    package.resolve_top(None).map_err(|text| Message::new(lower::BAD_TOP, text))
}

/// Leaves only operations that have a form in hardware. If that takes the optimiser, it returns the package as it was.
fn prepare(package: &mut Package, options: &Options) -> Result<Option<Package>, Message> {
    let top = top_of(package)?;
    if matches!(top, Top::Block(_)) {
        return Ok(None);
    }
    package.blocks.clear();
    let is_foreign = |op: &Op| matches!(*op, Op::Invoke(id) if package.functions[id].attributes.foreign.is_some());
    let has_calls = |member| {
        package
            .graph_of(member)
            .iter()
            .any(|(_, node)| node.op.callee().is_some() && !is_foreign(&node.op))
    };
    if !has_calls(top) && !package.procs.keys().map(Top::Proc).any(has_calls) {
        return Ok(None);
    }
    let unoptimised = package.clone();
    dslx_opt::optimise(package, &options.word_optimiser(Pass::standard(options.opt_level)))?;
    Ok(Some(unoptimised))
}
