//! Procs as blocks.
//!
//! Each proc becomes one block, which holds its own pipeline (`activation`), an instance of each proc
//! that it spawns, and a FIFO for each channel that it declares (`assembly`). `shell` gives channels
//! of package scope the same shape.

mod activation;
mod assembly;
mod exclusion;
mod interlock;
mod loops;
mod ports;
mod queue;
mod ram;
mod receive;
mod send;
mod shell;
mod state;
mod terminal;

use dslx_ir::{BlockId, FlopKind, Package, ProcId, Top};
use dslx_schedule::{Schedule, schedule_proc};

pub use self::ram::Ram;
use crate::reports::Interface;
use crate::{Error, Generator, Options, fallback};

pub fn build(
    package: &mut Package,
    unshaped: &Option<Package>,
    top: ProcId,
    options: &Options,
    schedules: &mut Vec<(Top, Schedule)>,
    messages: &mut Vec<String>,
) -> Result<(BlockId, Interface), Error> {
    let mut shells = shell::shells(package, top, options).map_err(Error::Design)?;
    shells.iter_mut().for_each(|shell| exclusion::settle(package, shell, messages));
    if let Generator::Pipeline(scheduling) = &options.generator {
        for shell in &mut shells {
            let rams = if shell.proc == top { &options.rams[..] } else { &[] };
            let id = shell.proc;
            let schedule = schedule(package, id, scheduling, rams).or_else(|error| {
                package.procs[id] = fallback(unshaped, &error)?.procs[id].clone();
                exclusion::settle(package, shell, &mut Vec::new());
                schedule(package, id, scheduling, rams).map_err(|_| error)
            })?;
            schedules.push((Top::Proc(id), schedule));
        }
    }
    let mut assembler = assembly::Assembler::new(package, top, options, messages);
    for (at, shell) in shells.iter().enumerate() {
        assembler.add(shell, schedules.get(at).map(|(_, schedule)| schedule))?;
    }
    let (blocks, mut interface) = assembler.finish();
    package.blocks = blocks;
    let block = package.blocks.keys().next_back().expect("the top's block is the last");
    if options.has_clock()
        && options.reset.is_none()
        && package.blocks.values().any(|block| !block.registers.is_empty())
    {
        messages.push("warning: with no --reset, the handshakes start from whatever their registers hold at power-on".into());
    }
    interface.timing = schedules.last().map(|(_, schedule)| {
        let delay = |kind| u32::from(matches!(kind, FlopKind::Flop | FlopKind::Skid));
        (
            schedule.stage_count() - 1 + delay(options.input_flops) + delay(options.output_flops),
            schedule.worst_case_throughput,
        )
    });
    Ok((block, interface))
}

/// A RAM works at any distance between request and response, but is fastest at its own latency.
fn schedule(
    package: &Package,
    id: ProcId,
    options: &dslx_schedule::Options,
    rams: &[Ram],
) -> Result<Schedule, dslx_schedule::Error> {
    let proc = &package.procs[id];
    if !rams.is_empty() {
        let mut matched = options.clone();
        matched.io_constraints.extend(rams.iter().map(Ram::constraint));
        if let Ok(schedule) = schedule_proc(package, proc, &matched) {
            return Ok(schedule);
        }
    }
    schedule_proc(package, proc, options)
}
