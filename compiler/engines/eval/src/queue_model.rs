//! The behaviour of FIFO and delay-line instances, as registers and logic.

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{Builder, FifoConfig, NodeId, Op};

/// A FIFO as a ring of slots, the place of its front, and a count.
pub(crate) struct Fifo {
    pub config: FifoConfig,
    pub slots: NodeId,
    pub front: NodeId,
    pub count: NodeId,
}

impl Fifo {
    /// An output register holds one more entry.
    fn capacity(config: &FifoConfig) -> u32 {
        config.depth.saturating_add(config.register_pop_outputs.into())
    }

    /// The types of `slots`, `front` and `count`. The sum of the last two never overflows.
    pub fn register_types(ty: &Type, config: &FifoConfig) -> [Type; 3] {
        let capacity = Fifo::capacity(config);
        let counter = Type::Bits(ceil_log2(u64::from(capacity) + 1) + 1);
        [Type::array(ty.clone(), capacity.max(1)), counter.clone(), counter]
    }

    /// The inputs that an output follows within the cycle.
    pub fn inputs_of(config: &FifoConfig, output: &str) -> &'static [&'static str] {
        let passes_through = config.bypass && !config.register_pop_outputs;
        match output {
            "push_ready" if !config.register_push_outputs => &["pop_ready"],
            "pop_valid" if passes_through => &["push_valid"],
            "pop_data" if passes_through => &["push_data"],
            _ => &[],
        }
    }

    fn counter(&self, builder: &mut Builder, value: u32) -> NodeId {
        builder.uint(builder.width(self.count), value.into())
    }

    /// `input` is the one that `inputs_of` names, if any.
    pub fn output(&self, builder: &mut Builder, name: &str, input: Option<NodeId>) -> NodeId {
        let limit = self
            .counter(builder, if name == "push_ready" { Fifo::capacity(&self.config) } else { 0 });
        let is_off_limit = builder.binary(Op::Ne, self.count, limit);
        if name != "pop_data" {
            return input.map_or(is_off_limit, |input| builder.or(is_off_limit, input));
        }
        let stored = builder.array_index(self.slots, &[self.front]);
        input.map_or(stored, |input| builder.mux(is_off_limit, stored, input))
    }

    /// The next `slots`, `front` and `count`. A value that passes straight through is stored and dropped in one cycle.
    pub fn next(
        &self,
        builder: &mut Builder,
        [reset, push_valid, push_data, pop_ready]: [NodeId; 4],
    ) -> [NodeId; 3] {
        let follows =
            |output, input| (!Fifo::inputs_of(&self.config, output).is_empty()).then_some(input);
        let push_ready = self.output(builder, "push_ready", follows("push_ready", pop_ready));
        let pop_valid = self.output(builder, "pop_valid", follows("pop_valid", push_valid));
        let (pushes, pops) =
            (builder.and(push_valid, push_ready), builder.and(pop_valid, pop_ready));
        let (size, zero) =
            (self.counter(builder, Fifo::capacity(&self.config).max(1)), self.counter(builder, 0));
        let width = builder.width(self.count);
        let (pushed, popped) =
            (builder.resize(pushes, width, false), builder.resize(pops, width, false));
        let mut after_front = |offset| {
            let sum = builder.binary(Op::Add, self.front, offset);
            builder.binary(Op::UMod, sum, size)
        };
        let (back, front) = (after_front(self.count), after_front(popped));
        let written = builder.array_update(self.slots, push_data, &[back]);
        let grown = builder.binary(Op::Add, self.count, pushed);
        let count = builder.binary(Op::Sub, grown, popped);
        [
            builder.mux(pushes, written, self.slots),
            builder.mux(reset, zero, front),
            builder.mux(reset, zero, count),
        ]
    }
}

/// The next value of a delay line's array of registers, whose element 0 is the output.
pub(crate) fn shift_in(builder: &mut Builder, line: NodeId, input: NodeId) -> NodeId {
    let ty = builder.ty(line).clone();
    let last = ty.as_array().map_or(0, |(_, latency)| latency - 1);
    let (one, last) = (builder.uint(1, 1), builder.uint(32, last.into()));
    let shifted = builder.node(Op::ArraySlice, &[line, one], ty);
    builder.array_update(shifted, input, &[last])
}
