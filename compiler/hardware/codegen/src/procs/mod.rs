//! Procs as blocks. docs/proc-hardware.md explains the terms, and follows a proc cycle by cycle.
//!
//! Each proc becomes one block, which holds its own pipeline (`activation`), an instance of each proc
//! that it spawns, and a FIFO for each channel that it declares (`assembly`). `shell` gives channels
//! of package scope the same shape. `rate` moves operations between stages where a loop through
//! several procs would be slow.

mod activation;
mod assembly;
mod exclusion;
mod fifo;
mod interlock;
mod loops;
mod mirror;
mod ports;
mod probes;
mod queue;
mod ram;
mod rate;
mod receive;
mod send;
mod shell;
mod state;
mod terminal;

use std::borrow::Cow;

use dslx_diag::{Message, catalogue};
use dslx_ir::{BlockId, Package, Proc, ProcId, Top};
use dslx_schedule::{Allowance, Schedule, schedule_proc_with};

pub use self::probes::{Probe, Probes};
pub use self::ram::Ram;
use self::shell::Shell;
use crate::forms::Forms;
use crate::reports::Interface;
use crate::{Generator, Options};

/// A proc's schedule, and the options that gave it.
struct Scheduled<'a> {
    schedule: Schedule,
    options: Cow<'a, dslx_schedule::Options>,
}

pub fn build(
    package: &mut Package,
    forms: &Forms,
    top: ProcId,
    options: &Options,
    schedules: &mut Vec<(Top, Schedule)>,
    messages: &mut Vec<Message>,
) -> Result<(BlockId, Interface), Message> {
    let mut shells = shell::shells(package, top, options)?;
    shells.iter_mut().for_each(|shell| exclusion::settle(package, shell, messages));
    if let Generator::Pipeline(scheduling) = &options.generator {
        let allowances = rate::allowances(forms.words().unwrap_or(package), &shells, scheduling);
        let attempt = |package: &Package, shell: Shell, allowance| {
            let rams = if shell.proc == top { &options.rams[..] } else { &[] };
            let Scheduled { schedule, options } =
                schedule(package, &shell, scheduling, rams, allowance)?;
            Ok((schedule, (options, shell)))
        };
        // Synthesis uses all cores by itself.
        let size = |(shell, _): &(&Shell, _)| match scheduling.feedback {
            Some(_) => 0,
            None => package.procs[shell.proc].graph.len(),
        };
        let jobs = Vec::from_iter(shells.iter().zip(allowances.iter().copied()));
        let firsts = dslx_parallel::map(&jobs, size, |&(shell, allowance)| {
            attempt(package, shell.clone(), allowance)
        });
        let mut all = Vec::new();
        for ((shell, allowance), first) in shells.iter_mut().zip(allowances).zip(firsts) {
            let (schedule, (options, settled)) =
                forms.choose(package, Top::Proc(shell.proc), first, |package| {
                    let mut shell = shell.clone();
                    exclusion::settle(package, &mut shell, &mut Vec::new());
                    attempt(package, shell, allowance)
                })?;
            *shell = settled;
            all.push(Scheduled { schedule, options });
        }
        // Each further schedule would be synthesised too.
        if scheduling.feedback.is_none() {
            rate::balance(package, &shells, options, &mut all);
        }
        let members = shells.iter().map(|shell| Top::Proc(shell.proc));
        schedules.extend(members.zip(all.into_iter().map(|each| each.schedule)));
    }
    let mut assembler = assembly::Assembler::new(package, &shells, options, messages);
    for (at, shell) in shells.iter().enumerate() {
        assembler.add(shell, schedules.get(at).map(|(_, schedule)| schedule))?;
    }
    let (blocks, interface) = assembler.finish();
    package.blocks = blocks;
    let block = package.blocks.keys().next_back().expect("the top's block is the last");
    if options.has_clock()
        && options.reset.is_none()
        && package.blocks.values().any(|block| !block.registers.is_empty())
    {
        let text =
            "with no --reset, the handshakes start from whatever their registers hold at power-on";
        messages.push(Message::new(catalogue::hardware::NO_RESET, text));
    }
    Ok((block, interface))
}

/// A RAM works at any distance between request and response, but is fastest at its own latency.
/// That is not worth a receive that overtakes a send.
fn schedule<'a>(
    package: &Package,
    shell: &Shell,
    options: &'a dslx_schedule::Options,
    rams: &[Ram],
    allowance: Option<Allowance>,
) -> Result<Scheduled<'a>, Message> {
    let attempt = |options: Cow<'a, dslx_schedule::Options>| {
        schedule_in_model(package, &package.procs[shell.proc], options, allowance)
    };
    let plain = || attempt(Cow::Borrowed(options));
    if rams.is_empty() {
        return plain();
    }
    let mut matched = options.clone();
    matched.io_constraints.extend(rams.iter().map(Ram::constraint));
    let Ok(matched) = attempt(Cow::Owned(matched)) else { return plain() };
    if matched.schedule.keeps_source_order() {
        return Ok(matched);
    }
    Ok(plain().ok().filter(|plain| plain.schedule.keeps_source_order()).unwrap_or(matched))
}

/// The unit model counts every slice and concatenation, and the optimiser adds many of those as it
/// narrows operations. They are only wires, so they may not cost a proc its rate.
fn schedule_in_model<'a>(
    package: &Package,
    proc: &Proc,
    options: Cow<'a, dslx_schedule::Options>,
    allowance: Option<Allowance>,
) -> Result<Scheduled<'a>, Message> {
    let counted = schedule_proc_with(package, proc, &options, allowance);
    let cycles = counted.as_ref().map_or(u32::MAX, |schedule| schedule.worst_case_throughput);
    if cycles > 1 && options.delay_model.is_unit() && options.feedback.is_none() {
        let options = dslx_schedule::Options { wiring_is_free: true, ..(*options).clone() };
        if let Ok(schedule) = schedule_proc_with(package, proc, &options, allowance)
            && schedule.worst_case_throughput < cycles
        {
            return Ok(Scheduled { schedule, options: Cow::Owned(options) });
        }
    }
    counted.map(|schedule| Scheduled { schedule, options })
}
