//! Which bits of which values each stage must get from the one before.
//!
//! Constants and wiring cost nothing to make again, so only the nodes behind them are ever
//! registered, and only in the bits that something reads. Bits are numbered as in `layout`.

use std::ops::Range;

use dslx_ir::{Graph, Name, Node, NodeId, NodeMap, Op};
use dslx_verilog::layout;
use rustc_hash::FxHashMap;

/// Bits that some stage reads.
#[derive(Clone, Debug)]
struct Need {
    stage: u32,
    bits: Range<u32>,
}

pub struct Liveness {
    is_rebuilt: NodeMap<bool>,
    /// Only for later stages than the node's own.
    needs: NodeMap<Vec<Need>>,
    /// For a node with no name, that of wiring which reads it.
    pub borrowed_names: NodeMap<Option<Name>>,
    /// The node that reads each field of a tuple, by the tuple and the field's index.
    pub field_reads: FxHashMap<(NodeId, u32), NodeId>,
}

impl Liveness {
    /// `results` are values that are read in a given stage, though by no node.
    pub fn new(graph: &Graph, stages: &NodeMap<u32>, results: &[(NodeId, u32)]) -> Liveness {
        let mut is_constant = NodeMap::<bool>::with_capacity(graph.len());
        let mut liveness = Liveness {
            is_rebuilt: NodeMap::with_capacity(graph.len()),
            needs: NodeMap::with_capacity(graph.len()),
            borrowed_names: NodeMap::new(),
            field_reads: FxHashMap::default(),
        };
        for (id, node) in graph.iter() {
            is_constant[id] =
                node.op.is_pure() && node.operands.iter().all(|&operand| is_constant[operand]);
            liveness.is_rebuilt[id] = is_constant[id] || is_wiring(graph, node);
            if let Op::TupleIndex(index) = node.op {
                liveness.field_reads.insert((node.operands[0], index), id);
            }
        }
        let need = |liveness: &mut Liveness, id: NodeId, stage: u32, bits: Range<u32>| {
            if !bits.is_empty()
                && !is_constant[id]
                && (liveness.is_rebuilt[id] || stage > stages[id])
            {
                liveness.needs[id].push(Need { stage, bits });
            }
        };
        for &(id, stage) in results {
            need(&mut liveness, id, stage, 0..graph.width(id));
        }
        for (id, node) in graph.iter().rev() {
            let needs = merged(std::mem::take(&mut liveness.needs[id]));
            if liveness.is_rebuilt[id] {
                liveness.lend_name(id, node);
                trace(graph, node, &needs, |operand, stage, bits| {
                    need(&mut liveness, operand, stage, bits)
                });
            } else {
                for &operand in &node.operands {
                    need(&mut liveness, operand, stages[id], 0..graph.width(operand));
                }
                liveness.needs[id] = needs;
            }
        }
        liveness
    }

    fn lend_name(&mut self, id: NodeId, node: &Node) {
        if let [operand] = node.operands[..]
            && let Some(name) = node.name.clone().or_else(|| self.borrowed_names[id].clone())
            && node.width() > 0
        {
            self.borrowed_names[operand] = Some(name);
        }
    }

    /// Whether each stage makes the node again for itself.
    pub fn is_rebuilt(&self, id: NodeId) -> bool {
        self.is_rebuilt[id]
    }

    /// The bits of a node that this stage or a later one reads, as sorted and separate runs.
    pub fn live_bits(&self, id: NodeId, stage: u32) -> Vec<Range<u32>> {
        let live = self.needs[id].iter().filter(|need| need.stage >= stage);
        let alike = live.map(|need| Need { stage, bits: need.bits.clone() });
        merged(alike.collect()).into_iter().map(|need| need.bits).collect()
    }
}

/// Joins the runs that touch and that are for one stage.
fn merged(mut needs: Vec<Need>) -> Vec<Need> {
    needs.sort_unstable_by_key(|need| (need.stage, need.bits.start));
    needs.dedup_by(|next, last| {
        let touches = next.stage == last.stage && next.bits.start <= last.bits.end;
        if touches {
            last.bits.end = last.bits.end.max(next.bits.end);
        }
        touches
    });
    needs
}

pub fn is_wiring(graph: &Graph, node: &Node) -> bool {
    match node.op {
        Op::Identity | Op::ZeroExt | Op::SignExt | Op::BitSlice { .. } | Op::TupleIndex(_) => true,
        Op::Concat | Op::Tuple | Op::Array | Op::ArrayConcat => true,
        Op::ArrayIndex { .. } => element_offset(graph, node).is_some(),
        _ => node.op.is_pure() && node.width() == 0,
    }
}

/// Where the element starts, if every index is a literal.
fn element_offset(graph: &Graph, node: &Node) -> Option<u32> {
    let (mut ty, mut offset) = (graph.ty(node.operands[0]), 0);
    for &index in &node.operands[1..] {
        let (element, size) = ty.as_array()?;
        let place =
            graph.as_literal_bits(index)?.to_u64_saturating().min(size.checked_sub(1)?.into());
        (ty, offset) = (element, offset + place as u32 * element.flat_width());
    }
    Some(offset)
}

/// Passes what is needed of wiring on to its operands.
fn trace(
    graph: &Graph,
    node: &Node,
    needs: &[Need],
    mut need: impl FnMut(NodeId, u32, Range<u32>),
) {
    let Some(&first) = node.operands.first().filter(|_| !needs.is_empty()) else { return };
    let offset = match node.op {
        Op::Concat | Op::Tuple => {
            return trace_parts(graph, node.operands.iter().rev(), needs, need);
        }
        Op::Array | Op::ArrayConcat => {
            return trace_parts(graph, node.operands.iter(), needs, need);
        }
        Op::BitSlice { start } => start,
        Op::TupleIndex(index) => layout::field_offset(graph.ty(first), index),
        Op::ArrayIndex { .. } => element_offset(graph, node).expect("wiring has literal indices"),
        _ => 0,
    };
    let width = graph.width(first);
    for Need { stage, bits } in needs {
        let start = if node.op == Op::SignExt {
            bits.start.min(width.saturating_sub(1))
        } else {
            bits.start
        };
        need(first, *stage, start + offset..(bits.end + offset).min(width));
    }
}

/// The first part is the least significant.
fn trace_parts<'a>(
    graph: &Graph,
    parts: impl Iterator<Item = &'a NodeId>,
    needs: &[Need],
    mut need: impl FnMut(NodeId, u32, Range<u32>),
) {
    let mut end = 0;
    let span = |&part: &NodeId| {
        let start = end;
        end += graph.width(part);
        (part, start, end)
    };
    let spans: Vec<(NodeId, u32, u32)> = parts.map(span).collect();
    for Need { stage, bits } in needs {
        let first = spans.partition_point(|&(.., end)| end <= bits.start);
        for &(part, start, end) in
            spans[first..].iter().take_while(|(_, start, _)| *start < bits.end)
        {
            need(part, *stage, bits.start.max(start) - start..bits.end.min(end) - start);
        }
    }
}
