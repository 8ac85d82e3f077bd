//! The constraints that go beyond dataflow, each with its cause.

mod channels;
mod clears;
mod memories;
mod state;
mod tokens;

pub(crate) use channels::{ChannelSpan, Channels, channel_names};
pub(crate) use clears::clears_in_a_row;
use dslx_ir::{NodeId, Op, StateId};
pub use memories::is_block_rom;
pub(crate) use memories::{addresses_before_reads, ties_of_memories};
pub(crate) use state::feedback_arcs;
pub use tokens::nearest_sends;
pub(crate) use tokens::sends_before_receives;

use crate::design::{Kind, TimedDesign};
use crate::solver::{Constraint, Constraints};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// From a write back to a read.
    Feedback {
        state: StateId,
        cycles: u32,
    },
    WriteAfterRead,
    ReceiveAfterSend,
    MinDelay(u32),
    ChannelOrder,
    /// From one operation on a channel back to another.
    ChannelSpan {
        cycles: u32,
    },
    /// An index into `Options::io_constraints`.
    Io(usize),
    SendsLast,
    /// One of `TimedDesign::gaps`.
    Rate,
    RegisteredRead,
    WholeMemory,
    FreeClear,
}

/// The choices that a search varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    /// In cycles; `None` is unbounded.
    pub throughput: Option<u32>,
    pub channel_span: ChannelSpan,
    /// Whether `sends_before_receives` keep their order.
    pub in_source_order: bool,
    /// Whether `addresses_before_reads` have a register between them.
    pub registers_reads: bool,
    /// Whether `ties_of_memories` hold.
    pub keeps_memories: bool,
    /// Whether `clears_in_a_row` have a register between them.
    pub separates_clears: bool,
}

pub(crate) struct Rules {
    pub constraints: Constraints,
    /// In the order of `constraints.all`.
    pub causes: Vec<Cause>,
}

#[derive(Default)]
struct RuleList {
    constraints: Vec<Constraint>,
    causes: Vec<Cause>,
    pinned: Vec<u32>,
}

impl RuleList {
    /// `to` is at least `gap` stages after `from`.
    fn require(&mut self, from: NodeId, to: NodeId, gap: i64, cause: Cause) {
        self.constraints.push(Constraint { from: from.as_u32(), to: to.as_u32(), gap });
        self.causes.push(cause);
    }
}

impl Rules {
    pub fn new(design: &TimedDesign, settings: Settings) -> Rules {
        let mut rules = RuleList::default();
        for (id, node) in design.graph.iter() {
            match node.op {
                Op::Param => rules.pinned.push(id.as_u32()),
                Op::MinDelay(cycles) if !design.timing.wiring().is_constant(id) => {
                    rules.require(node.operands[0], id, cycles.into(), Cause::MinDelay(cycles));
                }
                _ => {}
            }
        }
        if settings.registers_reads {
            for (address, read) in addresses_before_reads(design) {
                rules.require(address, read, 1, Cause::RegisteredRead);
            }
        }
        if settings.keeps_memories {
            for (last, user) in ties_of_memories(design) {
                rules.require(user, last, 0, Cause::WholeMemory);
            }
        }
        if settings.separates_clears {
            for (first, second) in clears_in_a_row(design) {
                rules.require(first, second, 1, Cause::FreeClear);
            }
        }
        if let Kind::Proc { proc, channels } = &design.kind {
            state::bound_feedback(proc, design.options, settings.throughput, &mut rules);
            tokens::separate_receives_from_sends(design.graph, &mut rules);
            if settings.in_source_order {
                for (send, receive) in sends_before_receives(design.graph) {
                    rules.require(send, receive, 0, Cause::ChannelOrder);
                }
            }
            channels.constrain(design, settings, &mut rules);
            for gap in &design.gaps {
                rules.require(gap.to, gap.from, -gap.most, Cause::Rate);
            }
        }
        Rules {
            constraints: Constraints::new(design.flow.len(), rules.constraints, rules.pinned),
            causes: rules.causes,
        }
    }
}
