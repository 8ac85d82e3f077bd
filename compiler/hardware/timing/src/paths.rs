//! Arrival times and slowest paths.

use std::fmt::Write;

use dslx_ir::{EntityRef, Graph, NodeId, Package};

use crate::TimingGraph;

/// One node on a slow path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PathStep {
    pub node: NodeId,
    /// What this node adds to the path.
    pub delay_ps: u64,
    /// From the start of the stage.
    pub arrival_ps: u64,
}

/// When each node is ready, counted from the start of its stage.
#[derive(Clone, Debug)]
pub struct Arrivals {
    times: Vec<u64>,
    slowest_input: Vec<Option<NodeId>>,
}

impl Arrivals {
    /// Registers lie between nodes of different stages.
    pub fn new(graph: &Graph, timing: &TimingGraph, stage_of: impl Fn(NodeId) -> u32) -> Arrivals {
        let mut arrivals = Arrivals {
            times: Vec::with_capacity(graph.len()),
            slowest_input: Vec::with_capacity(graph.len()),
        };
        for id in graph.ids() {
            let (mut time, mut slowest) = (timing.delay_ps(id), None);
            let mut consider = |from: NodeId, delay: u64| {
                let through = arrivals.at(from).saturating_add(delay);
                if stage_of(from) == stage_of(id)
                    && (through > time || through == time && slowest.is_none())
                {
                    (time, slowest) = (through, Some(from));
                }
            };
            timing.arcs_into(id).iter().for_each(|arc| consider(arc.from, arc.delay_ps));
            timing
                .drivers(id)
                .filter(|&driver| driver != id)
                .for_each(|driver| consider(driver, 0));
            arrivals.times.push(time);
            arrivals.slowest_input.push(slowest);
        }
        arrivals
    }

    /// In picoseconds from the start of the node's stage.
    pub fn at(&self, node: NodeId) -> u64 {
        self.times[node.index()]
    }

    /// The slowest path of each stage; empty where nothing has a delay.
    pub fn critical_paths(
        &self,
        stage_count: u32,
        stage_of: impl Fn(NodeId) -> u32,
    ) -> Vec<Vec<PathStep>> {
        let mut ends: Vec<Option<NodeId>> = vec![None; stage_count as usize];
        for node in (0..self.times.len()).map(NodeId::new) {
            let end = &mut ends[stage_of(node) as usize];
            if self.at(node) > end.map_or(0, |end| self.at(end)) {
                *end = Some(node);
            }
        }
        ends.into_iter().map(|end| end.map(|end| self.path_to(end)).unwrap_or_default()).collect()
    }

    /// The slowest path that ends at the node, from its start.
    pub fn path_to(&self, end: NodeId) -> Vec<PathStep> {
        let nodes = std::iter::successors(Some(end), |&node| self.slowest_input[node.index()]);
        let step = |node: NodeId| {
            let before = self.slowest_input[node.index()].map_or(0, |input| self.at(input));
            PathStep { node, delay_ps: self.at(node) - before, arrival_ps: self.at(node) }
        };
        let mut path: Vec<PathStep> = nodes.map(step).collect();
        path.reverse();
        path
    }
}

/// Such as ``add `sum` (bits[8]) at fir.x:3:15``.
pub fn describe_node(package: &Package, graph: &Graph, id: NodeId) -> String {
    let node = &graph[id];
    let mut text = node.op.mnemonic().to_owned();
    if let Some(name) = &node.name {
        let _ = write!(text, " `{name}`");
    }
    if node.ty.is_bits() {
        let _ = write!(text, " ({})", node.ty);
    }
    if let Some(pos) = node.pos {
        let _ = write!(text, " at {}", package.describe_pos(pos));
    }
    text
}

/// One line for each step, with its arrival time and its own delay.
pub fn describe_path(package: &Package, graph: &Graph, path: &[PathStep]) -> Vec<String> {
    let line = |step: &PathStep| {
        format!(
            "{:>7}ps (+{:>3}ps): {}",
            step.arrival_ps,
            step.delay_ps,
            describe_node(package, graph, step.node)
        )
    };
    path.iter().map(line).collect()
}
