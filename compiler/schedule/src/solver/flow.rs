//! The flow that is dual to the stages.
//!
//! A variable that gains by moving later has excess; one that loses has a deficit. Flow runs along
//! constraints with no slack, from a variable to those that it would push. Excess that can reach no
//! deficit and no ceiling marks the smallest set whose move gains the most.

use std::collections::BinaryHeap;

use super::Constraint;

const NONE: u32 = u32::MAX;
const UNREACHABLE: u32 = u32::MAX;

pub(super) struct Network {
    pub stages: Vec<u32>,
    ceilings: Vec<u32>,
    excess: Vec<i64>,
    constraints: Vec<Constraint>,
    flows: Vec<i64>,
    /// Linked lists of edges. Edge `2 * c` runs along constraint `c`, and `2 * c + 1` against it.
    first_edge: Vec<u32>,
    next_edge: Vec<u32>,
    /// The variables that excess can reach, and for each a lower bound on its distance to a sink.
    region: Vec<u32>,
    in_region: Vec<bool>,
    distances: Vec<u32>,
}

impl Network {
    /// `costs` holds what each variable adds to the objective for each stage that it moves.
    pub fn new(floors: Vec<u32>, ceilings: Vec<u32>, costs: &[i64]) -> Network {
        let size = floors.len();
        Network {
            stages: floors,
            ceilings,
            excess: costs.iter().map(|cost| -cost).collect(),
            constraints: Vec::new(),
            flows: Vec::new(),
            first_edge: vec![NONE; size],
            next_edge: Vec::new(),
            region: (0..size as u32).collect(),
            in_region: vec![false; size],
            distances: vec![UNREACHABLE; size],
        }
    }

    /// The constraint must hold for the present stages.
    pub fn add(&mut self, constraint: Constraint) {
        let (from, to) = (constraint.from as usize, constraint.to as usize);
        if i64::from(self.ceilings[from]) + constraint.gap <= i64::from(self.stages[to]) {
            return;
        }
        for end in [from, to] {
            let edge = self.next_edge.len() as u32;
            self.next_edge.push(std::mem::replace(&mut self.first_edge[end], edge));
        }
        self.constraints.push(constraint);
        self.flows.push(0);
    }

    /// Empty once the stages are optimal.
    pub fn best_set(&mut self) -> &[u32] {
        loop {
            let edges = self.find_region();
            if !self.measure_distances() {
                return &self.region;
            }
            self.push_and_relabel(edges);
        }
    }

    /// Moves the last `best_set` later: by one stage, or by more while it comes near nothing else.
    pub fn advance(&mut self) {
        let mut step = u32::MAX;
        for &var in &self.region {
            step = step.min(self.ceilings[var as usize] - self.stages[var as usize]);
            for edge in
                self.edges(var).filter(|edge| edge % 2 == 0 && !self.in_region[self.head(*edge)])
            {
                let room = self.constraints[edge as usize / 2].slack(&self.stages) - 1;
                step = i64::from(step).min(room.max(1)) as u32;
            }
        }
        for &var in &self.region {
            self.stages[var as usize] += step;
        }
    }

    fn edges(&self, var: u32) -> impl Iterator<Item = u32> {
        let link = |edge: u32| (edge != NONE).then_some(edge);
        std::iter::successors(link(self.first_edge[var as usize]), move |&edge| {
            link(self.next_edge[edge as usize])
        })
    }

    fn head(&self, edge: u32) -> usize {
        let constraint = &self.constraints[edge as usize / 2];
        (if edge.is_multiple_of(2) { constraint.to } else { constraint.from }) as usize
    }

    fn capacity(&self, edge: u32) -> i64 {
        let constraint = edge as usize / 2;
        match edge % 2 {
            0 if self.constraints[constraint].slack(&self.stages) == 0 => i64::MAX,
            0 => 0,
            _ => self.flows[constraint],
        }
    }

    /// Such a variable absorbs any amount of flow.
    fn is_at_ceiling(&self, var: usize) -> bool {
        self.stages[var] == self.ceilings[var]
    }

    fn is_active(&self, var: usize) -> bool {
        self.excess[var] > 0 && !self.is_at_ceiling(var)
    }

    /// Excess never leaves the region, so the new one grows from the old. Returns the edges that it looked at.
    fn find_region(&mut self) -> usize {
        let mut region = std::mem::take(&mut self.region);
        let mut in_region = std::mem::take(&mut self.in_region);
        region.retain(|&var| {
            in_region[var as usize] = self.is_active(var as usize);
            in_region[var as usize]
        });
        let (mut visited, mut edges) = (0, 0);
        while let Some(&var) = region.get(visited) {
            visited += 1;
            for edge in self.edges(var).take_while(|_| !self.is_at_ceiling(var as usize)) {
                edges += 1;
                let head = self.head(edge);
                if !in_region[head] && self.capacity(edge) > 0 {
                    in_region[head] = true;
                    region.push(head as u32);
                }
            }
        }
        (self.region, self.in_region) = (region, in_region);
        edges
    }

    /// Returns whether the region has a sink.
    fn measure_distances(&mut self) -> bool {
        let mut distances = std::mem::take(&mut self.distances);
        let mut queue = Vec::new();
        for &var in &self.region {
            let is_sink = self.excess[var as usize] < 0 || self.is_at_ceiling(var as usize);
            distances[var as usize] = if is_sink { 0 } else { UNREACHABLE };
            queue.extend(is_sink.then_some(var));
        }
        let mut visited = 0;
        while let Some(&var) = queue.get(visited) {
            visited += 1;
            for edge in self.edges(var) {
                let tail = self.head(edge);
                if self.in_region[tail]
                    && distances[tail] == UNREACHABLE
                    && self.capacity(edge ^ 1) > 0
                {
                    distances[tail] = distances[var as usize] + 1;
                    queue.push(tail as u32);
                }
            }
        }
        self.distances = distances;
        !queue.is_empty()
    }

    /// Sweeps excess towards the sinks, farthest first so that it gathers, until the distances are stale.
    fn push_and_relabel(&mut self, budget: usize) {
        let active = self.region.iter().filter(|&&var| self.is_active(var as usize));
        let mut waiting: Vec<(u32, u32)> =
            active.map(|&var| (self.distances[var as usize], var)).collect();
        let mut work = 0;
        while work <= 2 * budget {
            waiting.retain(|&(distance, _)| (distance as usize) < self.region.len());
            if waiting.is_empty() {
                break;
            }
            let mut sweep = BinaryHeap::from(std::mem::take(&mut waiting));
            while let Some((_, var)) = sweep.pop() {
                work += self.discharge(var as usize, &mut sweep);
                if self.excess[var as usize] > 0 {
                    waiting.push((self.distances[var as usize], var));
                }
            }
        }
    }

    /// Pushes all the excess that can go downhill, or else relabels. Returns the edges that it looked at.
    fn discharge(&mut self, var: usize, sweep: &mut BinaryHeap<(u32, u32)>) -> usize {
        let (mut edge, mut nearest, mut work) = (self.first_edge[var], UNREACHABLE, 1);
        while edge != NONE && self.excess[var] > 0 {
            let (head, capacity) = (self.head(edge), self.capacity(edge));
            if capacity > 0 && self.distances[head] < self.distances[var] {
                let (amount, was_active) = (capacity.min(self.excess[var]), self.is_active(head));
                self.flows[edge as usize / 2] +=
                    if edge.is_multiple_of(2) { amount } else { -amount };
                self.excess[var] -= amount;
                self.excess[head] += amount;
                if !was_active && self.is_active(head) {
                    sweep.push((self.distances[head], head as u32));
                }
            } else if capacity > 0 {
                nearest = nearest.min(self.distances[head]);
            }
            edge = self.next_edge[edge as usize];
            work += 1;
        }
        if self.excess[var] > 0 {
            self.distances[var] = nearest.saturating_add(1);
        }
        work
    }
}
