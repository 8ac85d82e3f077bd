//! The flow that is dual to the stages.
//!
//! A variable that gains by moving later has excess; one that loses has a deficit. Flow runs along
//! constraints with no slack, from a variable to those that it would push. Excess that can reach no
//! deficit marks the smallest set whose move gains the most. Hochbaum's pseudoflow algorithm finds it,
//! and starts each time from the flow that it left.

use super::Constraint;
use super::forest::Forest;

const NONE: u32 = u32::MAX;
/// The label of a tree that can reach no deficit.
const STRANDED: u32 = u32::MAX;

/// A constraint, in the linked list of the variable that it starts from.
#[derive(Clone, Copy)]
struct Edge {
    to: u32,
    next: u32,
    gap: i64,
}

pub(super) struct Network {
    /// With one more entry, for the sink: it stays in stage 0, and absorbs whatever reaches a ceiling.
    pub stages: Vec<u32>,
    ceilings: Vec<u32>,
    first_edge: Vec<u32>,
    edges: Vec<Edge>,
    forest: Forest,
    /// The variables that excess can reach.
    region: Vec<u32>,
    in_region: Vec<bool>,
    labels: Labels,
}

/// A variable's label is a lower bound on the trees between it and a deficit, and never below its parent's.
#[derive(Default)]
struct Labels {
    of_variable: Vec<u32>,
    /// The first of each variable's edges that may lead to a lower label.
    current_edge: Vec<u32>,
    counts: Vec<u32>,
    roots_with_excess: Vec<Vec<u32>>,
    /// No root with excess has a lower label.
    lowest: usize,
}

impl Network {
    /// `costs` holds what each variable adds to the objective for each stage that it moves.
    pub fn new(mut floors: Vec<u32>, ceilings: Vec<u32>, costs: &[i64]) -> Network {
        let free: Vec<u32> = (0..floors.len() as u32)
            .filter(|&var| floors[var as usize] < ceilings[var as usize])
            .collect();
        floors.push(0);
        let size = floors.len();
        Network {
            stages: floors,
            ceilings,
            first_edge: vec![NONE; size],
            edges: Vec::new(),
            forest: Forest::new(costs.iter().map(|cost| -cost).chain([i64::MIN]).collect()),
            region: free,
            in_region: vec![false; size],
            labels: Labels {
                of_variable: vec![0; size],
                current_edge: vec![NONE; size],
                ..Labels::default()
            },
        }
    }

    /// The constraint must hold for the present stages.
    pub fn add(&mut self, Constraint { from, to, gap }: Constraint) {
        if i64::from(self.ceilings[from as usize]) + gap > i64::from(self.stages[to as usize]) {
            self.link(from, to, gap);
        }
    }

    fn link(&mut self, from: u32, to: u32, gap: i64) {
        let next = std::mem::replace(&mut self.first_edge[from as usize], self.edges.len() as u32);
        self.edges.push(Edge { to, next, gap });
    }

    /// Empty once the stages are optimal.
    pub fn best_set(&mut self) -> &[u32] {
        self.find_region();
        self.labels.reset(&self.region, &self.forest);
        let mut path = Vec::new();
        while let Some(root) = self.labels.next_root() {
            let label = self.labels.of_variable[root as usize];
            if label > 0 && self.labels.counts[label as usize - 1] == 0 {
                self.labels.strand(root, &self.forest);
            } else {
                self.merge_or_relabel(root, label, &mut path);
            }
        }
        self.find_region();
        &self.region
    }

    /// Moves the last `best_set` later: by one stage, or by more while it comes near nothing else.
    pub fn advance(&mut self) {
        let mut step = u32::MAX;
        for &var in &self.region {
            // A user may wait at the ceiling with no edge to it, and joining it needs a check of timing.
            step = step.min((self.ceilings[var as usize] - self.stages[var as usize] - 1).max(1));
            for edge in edges_from(&self.edges, self.first_edge[var as usize])
                .filter(|edge| !self.in_region[edge.to as usize])
            {
                step = i64::from(step).min((edge.slack(var, &self.stages) - 1).max(1)) as u32;
            }
        }
        let sink = self.ceilings.len() as u32;
        for position in 0..self.region.len() {
            let var = self.region[position];
            let stage = &mut self.stages[var as usize];
            *stage += step;
            if *stage == self.ceilings[var as usize] {
                let gap = -i64::from(*stage);
                self.link(var, sink, gap);
            }
        }
    }

    /// Excess never leaves the region, so the new one grows from the old. No tree reaches out of it, but by the sink.
    fn find_region(&mut self) {
        let Network { region, in_region, forest, .. } = self;
        region.retain(|&var| {
            in_region[var as usize] = forest.excess[var as usize] > 0;
            in_region[var as usize]
        });
        let mut visited = 0;
        while let Some(&var) = region.get(visited) {
            visited += 1;
            let mut include = |other: u32| {
                if !std::mem::replace(&mut in_region[other as usize], true) {
                    region.push(other);
                }
            };
            if var as usize != self.ceilings.len() {
                forest.keep_flowing_links(var, &mut include);
                let edges = edges_from(&self.edges, self.first_edge[var as usize]);
                edges
                    .filter(|edge| edge.slack(var, &self.stages) == 0)
                    .for_each(|edge| include(edge.to));
            }
        }
    }

    /// Searches the top of a tree, where the label is the root's, for an edge to a lower label.
    /// Each variable that has none, and none below it, gets the next label.
    fn merge_or_relabel(&mut self, root: u32, label: u32, path: &mut Vec<(u32, Option<u32>)>) {
        path.clear();
        let mut entering = Some(root);
        loop {
            if let Some(var) = entering {
                if let Some(lower) = self.edge_downhill(var, label) {
                    return self.forest.merge(var, lower, |root| self.labels.add_root(root));
                }
                path.push((var, self.forest.first_child(var)));
            }
            let Some((var, next_child)) = path.last_mut() else {
                return self.labels.add_root(root);
            };
            let mut children =
                std::iter::successors(*next_child, |&child| self.forest.next_sibling(child));
            entering = children.find(|&child| self.labels.of_variable[child as usize] == label);
            match entering {
                Some(child) => *next_child = self.forest.next_sibling(child),
                None => {
                    self.labels.raise(*var, self.first_edge[*var as usize]);
                    path.pop();
                }
            }
        }
    }

    fn edge_downhill(&mut self, var: u32, label: u32) -> Option<u32> {
        let current = &mut self.labels.current_edge[var as usize];
        while let Some(edge) = self.edges.get(*current as usize) {
            if self.labels.of_variable[edge.to as usize] < label
                && edge.slack(var, &self.stages) == 0
            {
                return Some(edge.to);
            }
            *current = edge.next;
        }
        None
    }
}

fn edges_from(edges: &[Edge], first: u32) -> impl Iterator<Item = &Edge> {
    std::iter::successors(edges.get(first as usize), |edge| edges.get(edge.next as usize))
}

impl Edge {
    fn slack(&self, from: u32, stages: &[u32]) -> i64 {
        i64::from(stages[self.to as usize]) - i64::from(stages[from as usize]) - self.gap
    }
}

impl Labels {
    fn reset(&mut self, region: &[u32], forest: &Forest) {
        (self.counts, self.roots_with_excess, self.lowest) =
            (vec![region.len() as u32], vec![Vec::new()], 0);
        for &var in region {
            (self.of_variable[var as usize], self.current_edge[var as usize]) = (0, NONE);
            if forest.excess[var as usize] > 0 {
                self.add_root(var);
            }
        }
    }

    fn add_root(&mut self, root: u32) {
        let label = self.of_variable[root as usize] as usize;
        self.roots_with_excess[label].push(root);
        self.lowest = self.lowest.min(label);
    }

    fn next_root(&mut self) -> Option<u32> {
        loop {
            if let Some(root) = self.roots_with_excess.get_mut(self.lowest)?.pop() {
                return Some(root);
            }
            self.lowest += 1;
        }
    }

    fn raise(&mut self, var: u32, first_edge: u32) {
        let label = self.of_variable[var as usize] as usize;
        if label + 1 == self.counts.len() {
            self.counts.push(0);
            self.roots_with_excess.push(Vec::new());
        }
        self.counts[label] -= 1;
        self.counts[label + 1] += 1;
        self.of_variable[var as usize] += 1;
        self.current_edge[var as usize] = first_edge;
    }

    /// Sets aside a tree that lies above a label that nothing has.
    fn strand(&mut self, root: u32, forest: &Forest) {
        let mut pending = vec![root];
        while let Some(var) = pending.pop() {
            let label = std::mem::replace(&mut self.of_variable[var as usize], STRANDED);
            self.counts[label as usize] -= 1;
            pending.extend(std::iter::successors(forest.first_child(var), |&child| {
                forest.next_sibling(child)
            }));
        }
    }
}
