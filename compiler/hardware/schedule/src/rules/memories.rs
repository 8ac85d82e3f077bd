//! Keeps large arrays in a form that synthesis takes for RAMs and ROMs.
//!
//! A state array that crossed from one stage to the next would be copied whole into a register.
//!
//! An FPGA's block RAM takes its address at a clock edge, and gives the word in the cycle after. So a
//! read can use one only if its index comes straight from a register. The read then starts its
//! stage, which is also where a block RAM spends its time.

use dslx_ir::{Node, NodeId, NodeMap, Op};
use dslx_timing::{BlockRams, LARGEST_STATE_IN_LOGIC, Target, is_large_table};

use super::feedback_arcs;
use crate::design::TimedDesign;

/// Whether the node is a table that synthesis for this target puts into a block RAM.
pub fn is_block_rom(table: &Node, target: &Target) -> bool {
    target.multiplier_block.is_some() && is_large_table(table)
}

/// Pairs of nodes of which the second must be in no later stage than the first, for every large state array to stay
/// in its own register alone.
pub(crate) fn ties_of_memories(design: &TimedDesign) -> Vec<(NodeId, NodeId)> {
    let graph = design.graph;
    let is_large =
        |node: &Node| node.ty.as_array().is_some() && node.width() > LARGEST_STATE_IN_LOGIC;
    if !graph.iter().any(|(_, node)| matches!(node.op, Op::StateRead { .. }) && is_large(node)) {
        return Vec::new();
    }
    let (arcs, mut is_version, mut ties) =
        (feedback_arcs(graph), NodeMap::<bool>::new(), Vec::new());
    for (id, node) in graph.iter() {
        for &array in node.operands.iter().filter(|&&operand| is_version[operand]) {
            match graph[array].op {
                // The register keeps the array until it is written.
                Op::StateRead { .. } => ties.extend(
                    arcs.iter()
                        .filter(|arc| arc.read == array && arc.write != id)
                        .map(|arc| (arc.write, id)),
                ),
                _ => ties.push((array, id)),
            }
        }
        is_version[id] = is_large(node)
            && (matches!(node.op, Op::StateRead { .. })
                || node.operands.iter().any(|&operand| is_version[operand]));
    }
    ties
}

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
    let (block_rams, mut pairs) = (BlockRams::of(graph), Vec::new());
    for (read, node) in graph.iter() {
        let (Op::ArrayIndex { .. }, &[array, index, ..]) = (&node.op, &node.operands[..]) else {
            continue;
        };
        if block_rams.holds(graph, array) {
            let sources = wiring.segments(index).iter().map(|segment| segment.source);
            pairs.extend(
                sources.filter(|&source| !is_register(source)).map(|source| (source, read)),
            );
        }
    }
    pairs
}
