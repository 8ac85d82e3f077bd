//! The delay of every connection in a graph.

use dslx_ir::{EntityRef, Graph, Node, NodeId, Op};

use crate::curve::{Curves, MAX_DELAY_PS};
use crate::operation::{OperandBits, Operation};
use crate::overlap::Connection;
use crate::{BlockRams, DelayModel, Lists, Wiring};

/// A node is ready no sooner than `delay_ps` after `from`, when no register lies between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub from: NodeId,
    pub delay_ps: u64,
}

/// The delay of a path is that of its first node, plus those of its arcs. Arcs skip constants, and
/// wiring too unless the model is `unit`.
#[derive(Clone, Debug)]
pub struct TimingGraph {
    wiring: Wiring,
    delays: Vec<u64>,
    arcs: Lists<Arc>,
}

impl TimingGraph {
    /// `extra_delay` gives what the model cannot know: the delay of calls, inputs and outputs.
    pub fn new(
        graph: &Graph,
        model: &DelayModel,
        mut extra_delay: impl FnMut(&Node) -> u64,
    ) -> TimingGraph {
        let wiring = Wiring::new(graph);
        let pricing = model.curves.as_deref().map(|curves| Pricing::new(curves, graph, &wiring));
        let (mut delays, mut arcs) =
            (Vec::with_capacity(graph.len()), Lists::with_capacity(graph.len()));
        let mut inputs = Vec::new();
        for (id, node) in graph.iter() {
            let extra = if wiring.is_logic(id) { extra_delay(node).min(MAX_DELAY_PS) } else { 0 };
            let delay = match &pricing {
                Some(pricing) if wiring.is_logic(id) => pricing.price(id, &mut inputs),
                None if !wiring.is_constant(id) => price_by_unit(node, &wiring, &mut inputs),
                _ => 0,
            };
            delays.push(delay + extra);
            arcs.push(inputs.drain(..).map(|arc| Arc { delay_ps: arc.delay_ps + extra, ..arc }));
        }
        TimingGraph { wiring, delays, arcs }
    }

    /// Multiplies the delay of each node, and of the arcs into it, by its factor.
    pub fn scaled(&self, factor: impl Fn(NodeId) -> f64) -> TimingGraph {
        let mut scaled = TimingGraph {
            wiring: self.wiring.clone(),
            delays: Vec::with_capacity(self.delays.len()),
            arcs: Lists::with_capacity(self.delays.len()),
        };
        for node in (0..self.delays.len()).map(NodeId::new) {
            let factor = factor(node);
            let scale = |delay: u64| ((delay as f64 * factor + 0.5) as u64).min(MAX_DELAY_PS);
            scaled.delays.push(scale(self.delay_ps(node)));
            let arcs = self.arcs_into(node).iter();
            scaled.arcs.push(arcs.map(|&arc| Arc { delay_ps: scale(arc.delay_ps), ..arc }));
        }
        scaled
    }

    /// Which nodes are logic, and which logic drives each bit.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// The node's delay when all its operands come from registers.
    pub fn delay_ps(&self, node: NodeId) -> u64 {
        self.delays[node.index()]
    }

    /// One arc from each node of logic that drives this one.
    pub fn arcs_into(&self, node: NodeId) -> &[Arc] {
        &self.arcs[node.index()]
    }

    /// The nodes whose arrival is this one's: those behind it if it is wiring without delay, or else itself.
    pub fn drivers(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let is_timed = self.wiring.is_logic(node) || self.delay_ps(node) > 0;
        let behind = if is_timed { &[] } else { self.wiring.segments(node) };
        is_timed.then_some(node).into_iter().chain(behind.iter().map(|segment| segment.source))
    }
}

fn price_by_unit(node: &Node, wiring: &Wiring, arcs: &mut Vec<Arc>) -> u64 {
    let is_free = node.op.is_source()
        || node.op.callee().is_some()
        || matches!(
            node.op,
            Op::NextValue { .. }
                | Op::AfterAll
                | Op::MinDelay(_)
                | Op::Assert(_)
                | Op::Cover { .. }
                | Op::OutputPort(_)
                | Op::RegisterWrite { .. }
        );
    let delay_ps = u64::from(!is_free);
    arcs.extend(
        node.operands
            .iter()
            .filter(|&&from| !wiring.is_constant(from))
            .map(|&from| Arc { from, delay_ps }),
    );
    delay_ps
}

struct Pricing<'a> {
    curves: &'a Curves,
    graph: &'a Graph,
    wiring: &'a Wiring,
    /// How many operands of logic each node drives.
    uses: Vec<u32>,
    lowest_bit_used: Vec<u32>,
    /// What the registers at its two ends add to a path.
    register_ps: u64,
    block_rams: BlockRams,
}

impl OperandBits for Pricing<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn is_constant(&self, value: NodeId) -> bool {
        self.wiring.is_constant(value)
    }

    fn varying_bits(&self, value: NodeId) -> u32 {
        self.wiring.varying_bits(value)
    }

    fn constant_low_bits(&self, value: NodeId) -> u32 {
        self.wiring.segments(value).first().map_or(0, |segment| segment.at)
    }
}

impl<'a> Pricing<'a> {
    fn new(curves: &'a Curves, graph: &'a Graph, wiring: &'a Wiring) -> Pricing<'a> {
        let (mut uses, mut lowest_bit_used) = (vec![0; graph.len()], vec![u32::MAX; graph.len()]);
        let mut is_operand = vec![false; graph.len()];
        for (id, node) in graph.iter().rev() {
            node.operands.iter().for_each(|operand| is_operand[operand.index()] = true);
            // Wiring that no node uses is a result.
            let read = match (wiring.is_logic(id), is_operand[id.index()]) {
                (true, _) => &node.operands[..],
                (false, false) => std::slice::from_ref(&id),
                (false, true) => &[],
            };
            for segment in read.iter().flat_map(|&value| wiring.segments(value)) {
                let source = segment.source.index();
                uses[source] += u32::from(!segment.is_repeated);
                lowest_bit_used[source] = lowest_bit_used[source].min(segment.start);
            }
        }
        let is_proc = || graph.iter().any(|(_, node)| node.op.channel().is_some());
        let multiplexers =
            Some(curves.paths.enable_multiplexers).filter(|&count| count > 0 && is_proc());
        let register_ps = curves.paths.register_ps
            + curves.paths.overhead_ps
            + multiplexers.map_or(0, |count| u64::from(count) * curves.mux_data(2));
        let block_rams =
            curves.paths.block_ram_ps.map(|_| BlockRams::of(graph)).unwrap_or_default();
        Pricing { curves, graph, wiring, uses, lowest_bit_used, register_ps, block_rams }
    }

    fn operation(&self, id: NodeId) -> Operation<'_, Self> {
        let (node, width) = (&self.graph[id], self.wiring.width(id));
        let only_top_bit = width.checked_sub(1) == Some(self.lowest_bit_used[id.index()]);
        Operation {
            curves: self.curves,
            bits: self,
            op: &node.op,
            operands: &node.operands,
            width,
            only_top_bit,
        }
    }

    /// Whether a gate and the node that feeds it fit one cell or LUT.
    fn merges(&self, gate: &Operation<'_, Self>, from: NodeId) -> bool {
        let (feeder, most) = (self.operation(from), self.curves.paths.gate_inputs);
        feeder.is_gate()
            && (most == 0 || gate.gate_inputs() + feeder.gate_inputs() <= most.saturating_add(1))
    }

    /// The delay of a read from a block RAM, if this node is one once its index comes from a register.
    fn block_read_ps(&self, node: &Node) -> Option<u64> {
        let delay = self.curves.paths.block_ram_ps?;
        let (Op::ArrayIndex { .. }, &[array, _]) = (&node.op, &node.operands[..]) else {
            return None;
        };
        self.block_rams.holds(self.graph, array).then_some(delay)
    }

    /// Returns the node's own delay, and appends its arcs.
    fn price(&self, id: NodeId, arcs: &mut Vec<Arc>) -> u64 {
        let Pricing { curves, graph, wiring, .. } = *self;
        let node = &graph[id];
        let operation = self.operation(id);
        let (delays, is_gate) = (operation.delays(), operation.is_gate());
        let is_bitwise = matches!(node.op, Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor);
        // Even with no condition, the stage of a send waits for the channel to be ready.
        let has_handshake = curves.paths.register_ps > 0 && matches!(node.op, Op::Send { .. });
        let mut slowest = if has_handshake { curves.handshake() } else { 0 };
        let block_read = self.block_read_ps(node);
        for (position, &operand) in node.operands.iter().enumerate() {
            for &segment in wiring.segments(operand) {
                let spread = if segment.is_repeated && is_bitwise {
                    curves.fan_out(segment.span)
                } else {
                    0
                };
                let (from, alone) = (segment.source, delays.of_operand(position) + spread);
                slowest = slowest.max(block_read.unwrap_or(alone));
                let alone = block_read.filter(|_| graph[from].op.is_source()).unwrap_or(alone);
                let connection = Connection {
                    producer: &graph[from].op,
                    producer_width: wiring.width(from),
                    producer_uses: self.uses[from.index()],
                    producer_lowest_bit: self.lowest_bit_used[from.index()],
                    segment,
                    consumer: &node.op,
                    consumer_width: wiring.width(id),

                    joins_gates: is_gate && self.merges(&operation, from),
                };
                let delay_ps = connection.delay(curves, alone);
                match arcs.last_mut() {
                    // A repeated sign bit arrives with the bits below it.
                    Some(last) if last.from == from && segment.is_repeated && !is_bitwise => {}
                    Some(last) if last.from == from => last.delay_ps = last.delay_ps.max(delay_ps),
                    _ => arcs.push(Arc { from, delay_ps }),
                }
            }
        }
        // Every path starts with the own delay of one node, so each is charged for its registers once.
        slowest + self.register_ps
    }
}
