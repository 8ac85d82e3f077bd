//! Minimises a linear cost of the stages, by the primal-dual method for minimum-cost flow.
//!
//! From the earliest schedule, each step moves later the smallest set of variables that gains the most,
//! which is a minimum cut. No variable ever has to move back, so there are no more steps than stages.

use super::flow::Network;
use super::late_paths::LatePaths;
use super::{Constraint, Constraints, Dataflow};

/// A cost for each stage that a variable moves, with the variables' bounds.
pub(crate) struct Objective {
    floors: Vec<u32>,
    ceilings: Vec<u32>,
    costs: Vec<i64>,
    /// These keep each variable that stands for a maximum above its terms.
    maxima: Vec<Constraint>,
}

impl Objective {
    pub fn new(earliest: Vec<u32>, latest: Vec<u32>) -> Objective {
        Objective {
            costs: vec![0; earliest.len()],
            floors: earliest,
            ceilings: latest,
            maxima: Vec::new(),
        }
    }

    /// Charges `cost` for each stage from `source` to the last of `users`.
    pub fn charge_span(&mut self, source: u32, users: &[u32], cost: i64) {
        self.costs[source as usize] -= cost;
        let Some(&leader) = users.iter().max_by_key(|&&user| self.floors[user as usize]) else {
            return;
        };
        let floor = self.floors[leader as usize];
        let before = self.maxima.len();
        let (maximum, mut ceiling) = (self.costs.len() as u32, floor);
        for &user in
            users.iter().filter(|&&user| user == leader || self.ceilings[user as usize] > floor)
        {
            ceiling = ceiling.max(self.ceilings[user as usize]);
            self.maxima.push(Constraint { from: user, to: maximum, gap: 0 });
        }
        if self.maxima.len() == before + 1 {
            self.maxima.pop();
            self.costs[leader as usize] += cost;
        } else {
            self.floors.push(floor);
            self.ceilings.push(ceiling);
            self.costs.push(cost);
        }
    }
}

/// The earliest of the cheapest schedules.
pub(crate) fn minimise(
    flow: &Dataflow,
    constraints: &Constraints,
    period: u64,
    objective: Objective,
) -> Vec<u32> {
    let mut network = Network::new(objective.floors, objective.ceilings, &objective.costs);
    for var in 0..flow.len() {
        for &operand in &flow.operands[var] {
            network.add(Constraint { from: operand, to: var as u32, gap: 0 });
        }
    }
    for &constraint in constraints.all.iter().chain(&objective.maxima) {
        network.add(constraint);
    }
    let mut late_paths = LatePaths::new(flow, period);
    loop {
        let mut trial = network.stages.clone();
        let moving = network.best_set();
        if moving.is_empty() {
            trial.truncate(flow.len());
            return trial;
        }
        for &var in moving {
            trial[var as usize] += 1;
        }
        let broken = late_paths.find(&trial);
        if broken.is_empty() {
            network.advance();
        }
        for constraint in broken {
            network.add(constraint);
        }
    }
}
