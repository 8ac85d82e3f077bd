//! An FPGA's flip-flop can be set or cleared with no logic, so a choice between a constant and a value is free just
//! before a register. Of two such choices in a row, only the last is, unless a register lies between them too.

use dslx_ir::{NodeId, Op};

use crate::design::TimedDesign;

/// Each such choice whose value goes only into another, with that other.
pub(crate) fn clears_in_a_row(design: &TimedDesign) -> Vec<(NodeId, NodeId)> {
    let (graph, wiring) = (design.graph, design.timing.wiring());
    if !design.options.target.has_free_clears {
        return Vec::new();
    }
    let cleared = |id: NodeId| match (&graph[id].op, &graph[id].operands[..]) {
        (Op::Sel { has_default: false }, &[_, low, high])
            if wiring.is_constant(low) != wiring.is_constant(high) =>
        {
            Some(if wiring.is_constant(low) { high } else { low })
        }
        _ => None,
    };
    let uses = graph.use_counts();
    let pair = |second: NodeId| {
        let first = cleared(second).filter(|&first| uses[first] == 1)?;
        cleared(first).map(|_| (first, second))
    };
    graph.ids().filter_map(pair).collect()
}
