//! Proves that conditions exclude each other.

use dslx_ir::{Graph, NodeId, Package};

use crate::cubes::are_disjoint;
use crate::encoding::Window;
use crate::sat::Solver;
use crate::{Adders, Aig, Blasted, Circuit, Lit, Satisfiable, blast, satisfy};

/// Up to this many gates, a query gets all its conflicts. A conflict takes time in proportion to the gates, so a larger
/// query gets fewer.
const FULL_EFFORT_GATES: usize = 20_000;

/// Whether no two of these one-bit nodes can be true at once, whatever the graph's state and inputs are.
/// `None` if the solver cannot tell within this many conflicts, or within fewer for conditions with very many gates.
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
    let conditions = outputs.concat();
    if are_disjoint(&aig, &conditions) {
        return Some(true);
    }
    let (mut one, mut two) = (Lit::FALSE, Lit::FALSE);
    for condition in conditions {
        let second = aig.and(one, condition);
        (one, two) = (aig.or(one, condition), aig.or(two, second));
    }
    match search(&aig, two, conflicts) {
        Satisfiable::No => Some(true),
        Satisfiable::Yes(_) => Some(false),
        Satisfiable::Unknown => None,
    }
}

/// Conditions nearly always exclude each other by their last few gates, so those are tried alone first.
fn search(aig: &Aig, goal: Lit, conflicts: u64) -> Satisfiable {
    let mut nearest = Solver::default();
    let is_whole = nearest.load(aig, &[goal], (Window::Latest, FULL_EFFORT_GATES));
    let answer = nearest.solve(aig, &[goal], conflicts);
    if is_whole || answer == Satisfiable::No {
        return answer;
    }
    let excess = aig.gate_count().div_ceil(FULL_EFFORT_GATES) as u64;
    satisfy(aig, goal, conflicts / excess.saturating_mul(excess))
}
