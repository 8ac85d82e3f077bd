//! Which logic drives each bit of a value.
//!
//! Slices, concatenations, extensions and aggregates are only wires. Bits are numbered from the least
//! significant, and the members of a tuple or array from the first.

use dslx_bits::Type;
use dslx_ir::{EntityRef, Graph, Node, NodeId, Op};

use crate::Lists;

/// Wiring with more segments than this counts as logic without delay, which keeps the analysis linear.
const MAX_SEGMENTS: usize = 48;

/// Bits `at..at + span` of a value, which come from `source`'s bits from `start` up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub source: NodeId,
    pub start: u32,
    pub at: u32,
    pub span: u32,
    /// Every bit is a copy of bit `start`.
    pub is_repeated: bool,
}

impl Segment {
    /// The number of distinct bits of the source.
    pub fn source_bits(&self) -> u32 {
        if self.is_repeated { 1 } else { self.span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Constant,
    Wire,
    Logic,
}

/// For each node of a graph, the logic that its bits come from.
#[derive(Clone, Debug)]
pub struct Wiring {
    roles: Vec<Role>,
    widths: Vec<u32>,
    segments: Lists<Segment>,
}

impl Wiring {
    /// Takes time in proportion to the graph.
    pub fn new(graph: &Graph) -> Wiring {
        let size = graph.len();
        let mut wiring = Wiring {
            roles: Vec::with_capacity(size),
            widths: Vec::with_capacity(size),
            segments: Lists::with_capacity(size),
        };
        let mut segments = Vec::new();
        for (id, node) in graph.iter() {
            let width = node.width();
            segments.clear();
            let role = if node.op.is_pure()
                && node.operands.iter().all(|&operand| wiring.is_constant(operand))
            {
                Role::Constant
            } else if wiring.trace(graph, node, width, &mut segments)
                && segments.len() <= MAX_SEGMENTS
            {
                Role::Wire
            } else {
                segments.clear();
                segments.extend((width > 0).then_some(Segment {
                    source: id,
                    start: 0,
                    at: 0,
                    span: width,
                    is_repeated: false,
                }));
                Role::Logic
            };
            wiring.roles.push(role);
            wiring.widths.push(width);
            wiring.segments.push(segments.iter().copied());
        }
        wiring
    }

    /// Whether the node is a literal, or is computed from constants alone.
    pub fn is_constant(&self, node: NodeId) -> bool {
        self.roles[node.index()] == Role::Constant
    }

    /// Whether the node is neither constant nor a rearrangement of other nodes' bits.
    pub fn is_logic(&self, node: NodeId) -> bool {
        self.roles[node.index()] == Role::Logic
    }

    /// The node's bits, flattened.
    pub fn width(&self, node: NodeId) -> u32 {
        self.widths[node.index()]
    }

    /// The logic behind the node's value, from the lowest bit up. Constant bits are in no segment.
    pub fn segments(&self, node: NodeId) -> &[Segment] {
        &self.segments[node.index()]
    }

    /// The number of bits that are neither constant nor a repeated sign.
    pub(crate) fn varying_bits(&self, node: NodeId) -> u32 {
        self.segments(node).iter().map(Segment::source_bits).fold(0, u32::saturating_add)
    }

    /// Finds the node's segments, if it is wiring.
    fn trace(&self, graph: &Graph, node: &Node, width: u32, out: &mut Vec<Segment>) -> bool {
        let operands = &node.operands;
        match node.op {
            Op::Identity | Op::ZeroExt => self.copy(operands[0], 0, width, 0, out),
            Op::SignExt => {
                let narrow = self.width(operands[0]);
                self.copy(operands[0], 0, narrow, 0, out);
                if let Some(&top) =
                    out.last().filter(|top| top.at + top.span == narrow && width > narrow)
                {
                    let start = top.start + top.source_bits() - 1;
                    out.push(Segment {
                        start,
                        at: narrow,
                        span: width - narrow,
                        is_repeated: true,
                        ..top
                    });
                }
            }
            Op::BitSlice { start } => self.copy(operands[0], start, width, 0, out),
            Op::Concat => self.join(operands.iter().rev(), out),
            Op::Tuple | Op::Array | Op::ArrayConcat => self.join(operands.iter(), out),
            Op::TupleIndex(member) => {
                let before =
                    graph.ty(operands[0]).as_tuple().unwrap_or(&[]).iter().take(member as usize);
                self.copy(
                    operands[0],
                    before.map(Type::flat_width).fold(0, u32::saturating_add),
                    width,
                    0,
                    out,
                );
            }
            Op::ArrayIndex { .. } => match element_offset(graph, operands[0], &operands[1..]) {
                Some(offset) => self.copy(operands[0], offset, width, 0, out),
                None => return false,
            },
            _ => return false,
        }
        true
    }

    fn join<'a>(&self, parts: impl Iterator<Item = &'a NodeId>, out: &mut Vec<Segment>) {
        let mut at = 0u32;
        for &part in parts {
            self.copy(part, 0, self.width(part), at, out);
            at = at.saturating_add(self.width(part));
        }
    }

    /// Appends bits `from..from + width` of `value`, placed at `to`.
    fn copy(&self, value: NodeId, from: u32, width: u32, to: u32, out: &mut Vec<Segment>) {
        for segment in self.segments(value) {
            let low = segment.at.max(from);
            let high = segment.at.saturating_add(segment.span).min(from.saturating_add(width));
            if low < high {
                let start = segment.start + if segment.is_repeated { 0 } else { low - segment.at };
                out.push(Segment {
                    start,
                    at: to.saturating_add(low - from),
                    span: high - low,
                    ..*segment
                });
            }
        }
    }
}

/// Where the element starts, if every index is a literal.
fn element_offset(graph: &Graph, array: NodeId, indices: &[NodeId]) -> Option<u32> {
    let (mut ty, mut offset) = (graph.ty(array), 0u32);
    for &position in indices {
        let (element, size) = ty.as_array()?;
        let position = graph
            .as_literal_bits(position)?
            .to_u64_saturating()
            .min(u64::from(size.saturating_sub(1)));
        offset = offset.saturating_add(element.flat_width().saturating_mul(position as u32));
        ty = element;
    }
    Some(offset)
}
