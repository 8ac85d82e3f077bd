//! Proves that conditions exclude each other.

use dslx_ir::{Graph, NodeId, Package};

use crate::{Adders, Blasted, Circuit, Lit, Satisfiable, blast, satisfy};

/// Whether no two of these one-bit nodes can be true at once, whatever the graph's state and inputs are.
/// `None` if the solver cannot tell within this many conflicts.
pub fn at_most_one_holds(
    package: &Package,
    graph: &Graph,
    conditions: &[NodeId],
    conflicts: u64,
) -> Option<bool> {
    let mut circuit = Circuit::new();
    let roots: Vec<NodeId> = circuit
        .cone(package, graph, conditions)
        .ok()?
        .iter()
        .map(|condition| condition.leaf())
        .collect();
    let Blasted { mut aig, outputs, .. } = blast(&circuit, &roots, Adders::Ripple).ok()?;
    let (mut one, mut two) = (Lit::FALSE, Lit::FALSE);
    for condition in outputs.iter().flatten().copied() {
        let second = aig.and(one, condition);
        (one, two) = (aig.or(one, condition), aig.or(two, second));
    }
    match satisfy(&aig, two, conflicts) {
        Satisfiable::No => Some(true),
        Satisfiable::Yes(_) => Some(false),
        Satisfiable::Unknown => None,
    }
}
