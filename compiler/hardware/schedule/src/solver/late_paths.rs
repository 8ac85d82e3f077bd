//! Finds the timing constraints that a trial assignment of stages breaks.

use super::{Constraint, Dataflow};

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
