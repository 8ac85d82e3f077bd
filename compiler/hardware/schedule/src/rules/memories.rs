//! An FPGA's block RAM takes its address at a clock edge, and gives the word in the cycle after.
//!
//! So a read can use one only if its index comes straight from a register. The read then starts its
//! stage, which is also where a block RAM spends its time.

use dslx_ir::{NodeId, Op};

use crate::design::TimedDesign;
use crate::thresholds::{LARGEST_STATE_IN_LOGIC, LARGEST_TABLE_IN_LOGIC};

/// Each node of logic that drives the index of a large array's read, with that read.
pub(crate) fn addresses_before_reads(design: &TimedDesign) -> Vec<(NodeId, NodeId)> {
    let (graph, wiring) = (design.graph, design.timing.wiring());
    // Only the FPGAs have hard blocks of any kind.
    if design.options.target.multiplier_block.is_none() {
        return Vec::new();
    }
    // Inputs have registers unless the user has turned those off.
    let is_register = |source: NodeId| match graph[source].op {
        Op::Receive { blocking, .. } => blocking && graph[source].predicate().is_none(),
        ref op => op.is_source(),
    };
    let mut pairs = Vec::new();
    for (read, node) in graph.iter() {
        let (Op::ArrayIndex { .. }, &[array, index, ..]) = (&node.op, &node.operands[..]) else {
            continue;
        };
        let is_large = match graph[array].op {
            Op::Literal(_) => graph.width(array) > LARGEST_TABLE_IN_LOGIC,
            Op::StateRead { .. } => graph.width(array) > LARGEST_STATE_IN_LOGIC,
            _ => false,
        };
        if is_large {
            let sources = wiring.segments(index).iter().map(|segment| segment.source);
            pairs.extend(
                sources.filter(|&source| !is_register(source)).map(|source| (source, read)),
            );
        }
    }
    pairs
}
