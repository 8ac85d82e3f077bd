//! Finds the timing constraints that a trial assignment of stages breaks.

use std::collections::BinaryHeap;

use super::{Constraint, Dataflow};
use crate::thresholds::FORESIGHT_ARCS_PER_NODE;

/// Each variable's slowest path within its stage, as a forest with skew-binary jump pointers.
pub(super) struct LatePaths<'a> {
    flow: &'a Dataflow,
    period: u64,
    arrivals: Vec<u64>,
    ancestry: Vec<Ancestry>,
}

#[derive(Clone, Copy, Default)]
struct Ancestry {
    parent: u32,
    jump: u32,
    depth: u32,
}

impl<'a> LatePaths<'a> {
    pub fn new(flow: &'a Dataflow, period: u64) -> LatePaths<'a> {
        LatePaths {
            flow,
            period,
            arrivals: vec![0; flow.len()],
            ancestry: vec![Ancestry::default(); flow.len()],
        }
    }

    /// For each variable that is late, constraints that cut the shortest late ends of its slowest paths.
    pub fn find(&mut self, stages: &[u32]) -> Vec<Constraint> {
        let mut broken = Vec::new();
        for var in 0..self.flow.len() {
            let (arrival, slowest) = self.flow.arrival(var, stages, &self.arrivals);
            self.arrivals[var] = arrival;
            self.ancestry[var] = match slowest {
                Some(parent) => self.below(parent),
                None => Ancestry { parent: var as u32, jump: var as u32, depth: 0 },
            };
            if arrival <= self.period {
                continue;
            }
            for arc in &self.flow.arcs[var] {
                let from = arc.from as usize;
                let through = self.arrivals[from] + arc.delay;
                // An operand that is late itself has a constraint of its own.
                let is_telling = through == arrival || self.arrivals[from] <= self.period;
                if stages[from] == stages[var] && through > self.period && is_telling {
                    let from = self.start_of_late_end(arc.from, through);
                    broken.push(Constraint { from, to: var as u32, gap: 1 });
                }
            }
        }
        broken
    }

    /// The constraints that `find` would take many trials to come upon. It sees only the slowest path behind each
    /// operand, and not that making room in one stage overfills the next.
    pub fn foresee(&mut self, mut stages: Vec<u32>) -> Vec<Constraint> {
        let (flow, mut found) = (self.flow, Vec::new());
        let mut arcs_left = FORESIGHT_ARCS_PER_NODE * flow.len();
        let mut pending = BinaryHeap::new();
        for var in 0..flow.len() {
            let operands = flow.operands[var].iter().map(|&operand| stages[operand as usize]);
            stages[var] = operands.fold(stages[var], u32::max);
            self.arrivals[var] = flow.arrival(var, &stages, &self.arrivals).0;
            if self.arrivals[var] <= self.period {
                continue;
            }
            // Back along every late path, each variable with the longest that a path goes on from it.
            pending.push((var as u32, 0));
            let mut previous = None;
            while let Some((start, rest)) = pending.pop() {
                if previous.replace(start) == Some(start) {
                    continue;
                }
                if flow.delays[start as usize] + rest > self.period {
                    found.push(Constraint { from: start, to: var as u32, gap: 1 });
                    continue;
                }
                let arcs = &flow.arcs[start as usize];
                let Some(left) = arcs_left.checked_sub(arcs.len()) else { return found };
                arcs_left = left;
                let late = arcs.iter().filter(|arc| {
                    let from = arc.from as usize;
                    stages[from] == stages[var]
                        && self.arrivals[from] + arc.delay + rest > self.period
                });
                pending.extend(late.map(|arc| (arc.from, arc.delay + rest)));
            }
            (stages[var], self.arrivals[var]) = (stages[var] + 1, flow.delays[var]);
        }
        found
    }

    fn below(&self, parent: u32) -> Ancestry {
        let above = self.ancestry[parent as usize];
        let jumped = self.ancestry[above.jump as usize];
        let is_even =
            above.depth - jumped.depth == jumped.depth - self.ancestry[jumped.jump as usize].depth;
        Ancestry {
            parent,
            jump: if is_even { jumped.jump } else { parent },
            depth: above.depth + 1,
        }
    }

    /// Walks back from `var`, along a path that goes on from there to end at `arrival`.
    fn start_of_late_end(&self, mut var: u32, arrival: u64) -> u32 {
        let is_late_from = |start: u32| {
            let start = start as usize;
            arrival - self.arrivals[start] + self.flow.delays[start] > self.period
        };
        while !is_late_from(var) {
            let Ancestry { parent, jump, .. } = self.ancestry[var as usize];
            var = if is_late_from(jump) { parent } else { jump };
        }
        var
    }
}

#[cfg(test)]
mod tests {
    use dslx_timing::Lists;

    use super::*;
    use crate::solver::Arc;

    /// The pairs that `foresee` separates, where each variable takes 1 and the period is 2.
    fn foreseen(operands: &[&[u32]], stages: &[u32]) -> Vec<(u32, u32)> {
        let (mut all, mut arcs) = (Lists::with_capacity(0), Lists::with_capacity(0));
        for own in operands {
            all.push(own.iter().copied());
            arcs.push(own.iter().map(|&from| Arc { from, delay: 1 }));
        }
        let flow = Dataflow { operands: all, delays: vec![1; operands.len()], arcs };
        let found = LatePaths::new(&flow, 2).foresee(stages.to_vec());
        found.iter().map(|constraint| (constraint.from, constraint.to)).collect()
    }

    #[test]
    fn an_overfull_stage_is_seen_to_overfill_the_next() {
        let chain: [&[u32]; 7] = [&[], &[0], &[1], &[2], &[3], &[4], &[5]];
        assert_eq!(foreseen(&chain, &[0, 0, 0, 1, 1, 2, 2]), [(0, 2), (2, 4), (4, 6)]);
    }

    #[test]
    fn every_leaf_of_a_late_tree_is_found() {
        let tree: [&[u32]; 6] = [&[], &[], &[], &[], &[0, 1, 2, 3], &[4]];
        assert_eq!(foreseen(&tree, &[0, 1, 1, 1, 1, 1]), [(3, 5), (2, 5), (1, 5)]);
    }
}
