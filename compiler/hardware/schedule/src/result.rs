//! A finished schedule.

use dslx_diag::{Message, catalogue};
use dslx_ir::{EntityRef, NodeId, source_channel_name};
use dslx_timing::{Arrivals, PathStep};

use crate::Gap;
use crate::design::{Kind, TimedDesign};
use crate::registers::Nets;
use crate::rules::feedback_arcs;
use crate::search::{Plan, throughput_bound};

/// The stage of every node of one function or proc.
///
/// What a code generator may rely on, and must do:
///
/// - No node is in an earlier stage than its operands. Parameters and constants are in stage 0.
/// - The return value may be in any stage, and is carried from there to the last.
/// - Constants and wiring are made again in each stage that uses them. Registers hold the bits of
///   other nodes that a later stage reads.
/// - A receive that follows a send through tokens is in a later stage than the send.
/// - The writes of a state element are in the stage of its read or later. If later, the next
///   activation must wait at the read until the write has happened.
/// - Unless its strictness makes them exclusive, the stages of a channel's operations follow graph order,
///   and those that share a stage must take turns. If they span several stages, the next activation
///   must wait at the first until this one has left the last.
#[derive(Clone, Debug)]
pub struct Schedule {
    nodes: Vec<ScheduledNode>,
    /// With `gaps`, what it takes to schedule the same design again.
    pub(crate) plan: Plan,
    pub(crate) gaps: Vec<Gap>,
    /// Never empty.
    pub stages: Vec<Stage>,
    /// The period that was scheduled for, after margin or relaxation.
    pub clock_period_ps: u64,
    /// The shortest period that works, if it had to be found.
    pub min_clock_period_ps: Option<u64>,
    /// The most cycles from one activation to the next while no channel stalls; 1 for a function.
    pub worst_case_throughput: u32,
    /// Warnings and notes.
    pub messages: Vec<Message>,
}

#[derive(Clone, Copy, Debug)]
struct ScheduledNode {
    stage: u32,
    is_logic: bool,
    delay_ps: u64,
    arrival_ps: u64,
}

/// The figures of one stage.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    /// Of its slowest path.
    pub delay_ps: u64,
    /// The width of the registers between this stage and the next; 0 for the last.
    pub register_bits: u64,
    /// The stage's slowest path, from its start.
    pub critical_path: Vec<PathStep>,
}

impl Schedule {
    pub(crate) fn new(design: &TimedDesign, plan: Plan, nets: &Nets, stages: &[u32]) -> Schedule {
        let TimedDesign { graph, timing, flow, .. } = design;
        let arrivals = Arrivals::new(graph, timing, |node| stages[node.index()]);
        let node = |id: NodeId| ScheduledNode {
            stage: stages[id.index()],
            is_logic: timing.wiring().is_logic(id),
            delay_ps: timing.delay_ps(id),
            arrival_ps: arrivals.at(id),
        };
        let mut schedule = Schedule {
            nodes: graph.ids().map(node).collect(),
            stages: summarise_stages(
                design,
                &arrivals,
                stages,
                nets.bits_after(stages, stages[flow.end()] + 1),
            ),
            clock_period_ps: plan.period,
            min_clock_period_ps: plan.min_period,
            worst_case_throughput: 1,
            messages: plan.messages.clone(),
            plan,
            gaps: design.gaps.clone(),
        };
        schedule.measure_throughput(design);
        schedule
    }

    fn measure_throughput(&mut self, design: &TimedDesign) {
        let Kind::Proc { channels, .. } = &design.kind else { return };
        // Operations that take turns on a channel each keep their stage for one more cycle.
        let mut cycles = vec![1; self.stages.len()];
        for channel in channels.shared().filter(|channel| !channel.is_exclusive) {
            for pair in channel.operations.windows(2) {
                let stage = self.stage(pair[0]);
                cycles[stage as usize] += u32::from(stage == self.stage(pair[1]));
            }
        }
        let mut loops = Vec::from_iter(
            feedback_arcs(design.graph)
                .iter()
                .map(|arc| (self.stage(arc.read), self.stage(arc.write))),
        );
        for channel in channels.shared() {
            let stages = || channel.operations.iter().map(|&operation| self.stage(operation));
            let (first, last) = (stages().min().unwrap_or(0), stages().max().unwrap_or(0));
            loops.push((first, last));
            let least = (last - first + 1).max(channel.unconditional_count(design.graph));
            if let Some(bound) = throughput_bound(design).filter(|&bound| least > bound) {
                let text = format!(
                    "the operations of `{}` on channel `{}` take {least} cycles, more than the throughput bound of {bound}",
                    design.name,
                    source_channel_name(&design.package.name, channel.name)
                );
                let mut warning = Message::new(catalogue::hardware::THROUGHPUT_NOT_MET, text)
                    .help(format!("--worst_case_throughput={least} allows that"));
                for &operation in &channel.operations {
                    warning = warning.at(design.package.place(design.graph[operation].pos), "");
                }
                self.messages.push(warning);
            }
        }
        let length =
            |(first, last): (u32, u32)| cycles[first as usize..=last as usize].iter().sum();
        self.worst_case_throughput = loops.into_iter().map(length).fold(1, u32::max);
    }

    /// Whether no blocking receive has overtaken a send that precedes it in the source.
    pub fn keeps_source_order(&self) -> bool {
        self.plan.request.settings.in_source_order
    }

    /// At least 1.
    pub fn stage_count(&self) -> u32 {
        self.stages.len() as u32
    }

    /// Counted from 0.
    pub fn stage(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].stage
    }

    /// Whether the node is neither constant nor wiring.
    pub fn is_logic(&self, node: NodeId) -> bool {
        self.nodes[node.index()].is_logic
    }

    /// The node's own delay, from its slowest operand.
    pub fn delay_ps(&self, node: NodeId) -> u64 {
        self.nodes[node.index()].delay_ps
    }

    /// When the node's value is ready, from the start of its stage.
    pub fn arrival_ps(&self, node: NodeId) -> u64 {
        self.nodes[node.index()].arrival_ps
    }

    /// The width of all registers between stages.
    pub fn register_bits(&self) -> u64 {
        self.stages.iter().map(|stage| stage.register_bits).sum()
    }

    /// The index of the first of the slowest stages.
    pub fn slowest_stage(&self) -> usize {
        let slowest = self.stages.iter().map(|stage| stage.delay_ps).max();
        self.stages.iter().position(|stage| Some(stage.delay_ps) == slowest).unwrap_or(0)
    }

    /// The slowest path of the slowest stage.
    pub fn critical_path(&self) -> &[PathStep] {
        &self.stages[self.slowest_stage()].critical_path
    }
}

fn summarise_stages(
    design: &TimedDesign,
    arrivals: &Arrivals,
    stages: &[u32],
    register_bits: Vec<u64>,
) -> Vec<Stage> {
    let paths = arrivals.critical_paths(register_bits.len() as u32, |node| stages[node.index()]);
    let stage = |(critical_path, register_bits): (Vec<PathStep>, u64)| Stage {
        delay_ps: critical_path.last().map_or(0, |step| step.arrival_ps),
        register_bits,
        critical_path,
    };
    let mut summaries: Vec<Stage> = paths.into_iter().zip(register_bits).map(stage).collect();
    // A path to a function's output goes on outside the module.
    let end = design.flow.end();
    let last = &mut summaries[stages[end] as usize];
    for arc in design.flow.arcs[end].iter().filter(|arc| stages[arc.from as usize] == stages[end]) {
        let driver = NodeId::from_u32(arc.from);
        if arrivals.at(driver) + arc.delay > last.delay_ps {
            (last.delay_ps, last.critical_path) =
                (arrivals.at(driver) + arc.delay, arrivals.path_to(driver));
        }
    }
    last.delay_ps = last.delay_ps.max(design.flow.delays[end]);
    summaries
}
