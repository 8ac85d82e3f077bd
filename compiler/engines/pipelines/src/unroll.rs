//! Copies a pipeline's logic for the cycles in which it matters.
//!
//! Only what a probe depends on is copied, and of a choice that the controls decide only the arm that is taken. So
//! each stage is copied once, and the result has the structure of the function that was scheduled.

use dslx_bits::{Bits, Type};
use dslx_ir::{Builder, Function, Node, NodeId, Op, PortId};
use rustc_hash::FxHashMap;

use crate::pipeline::{Pipeline, Source};

/// A port or a register, in one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    Input(u32, PortId),
    Output(u32, PortId),
    Register(u32, usize),
}

/// The runs that a claim is about: all in which some bits of the inputs have given levels.
#[derive(Clone)]
pub struct Scenario {
    pub last_cycle: u32,
    /// For a cycle and a port: which bit, and its level.
    forced: FxHashMap<(u32, String), (u32, bool)>,
}

impl Scenario {
    pub fn up_to(last_cycle: u32) -> Scenario {
        Scenario { last_cycle, forced: FxHashMap::default() }
    }

    /// Replaces what was forced for this port and cycle.
    pub fn force(&mut self, cycle: u32, port: &str, bit: u32, level: bool) {
        self.forced.insert((cycle, port.to_owned()), (bit, level));
    }

    pub fn release(&mut self, cycle: u32, port: &str) {
        self.forced.remove(&(cycle, port.to_owned()));
    }

    fn forced(&self, cycle: u32, port: &str) -> Option<(u32, bool)> {
        self.forced.get(&(cycle, port.to_owned())).copied()
    }

    /// What a port carries, given the value of its free bits.
    pub fn apply(&self, cycle: u32, port: &str, free: Bits) -> Bits {
        match self.forced(cycle, port) {
            Some((bit, level)) => free.slice_update_at(bit.into(), &Bits::from_bool(level)),
            None => free,
        }
    }
}

/// A node of the cycle's function, in one cycle.
type Site = (u32, NodeId);

pub struct Unroller<'a> {
    pub pipeline: &'a Pipeline<'a>,
    scenario: &'a Scenario,
    builder: Builder,
    copies: FxHashMap<Site, NodeId>,
    unknowns: Vec<(Probe, NodeId)>,
}

impl<'a> Unroller<'a> {
    pub fn new(pipeline: &'a Pipeline<'a>, scenario: &'a Scenario) -> Unroller<'a> {
        let (builder, copies, unknowns) = Default::default();
        Unroller { pipeline, scenario, builder, copies, unknowns }
    }

    pub fn value(&mut self, probe: Probe) -> NodeId {
        let root = match probe {
            Probe::Input(cycle, port) => (cycle, self.pipeline.input(port)),
            Probe::Output(cycle, port) => (cycle, self.pipeline.output(port)),
            Probe::Register(cycle, register) => (cycle, self.pipeline.present(register)),
        };
        // A stack of its own, since logic can be deep.
        let mut stack = vec![root];
        while let Some(&site @ (cycle, id)) = stack.last() {
            let (node, height) = (&self.pipeline.graph()[id], stack.len());
            if self.copies.contains_key(&site) {
                stack.pop();
                continue;
            }
            let same = self.same_as(site, node);
            let operands = node.operands.iter().map(|&operand| (cycle, operand));
            match same {
                Some(same) => stack.extend((!self.copies.contains_key(&same)).then_some(same)),
                // The first operand goes first and alone, since it may be a selector.
                None => stack.extend(
                    operands.clone().take(1).filter(|each| !self.copies.contains_key(each)),
                ),
            }
            if same.is_none() && stack.len() == height {
                stack.extend(operands.filter(|each| !self.copies.contains_key(each)));
            }
            if stack.len() == height {
                let copy = match same {
                    Some(same) => self.copies[&same],
                    None => self.copy(site, node),
                };
                self.copies.insert(site, copy);
            }
        }
        self.copies[&root]
    }

    /// The registers whose values in this cycle have been needed so far.
    pub fn registers_read(&self, cycle: u32) -> Vec<usize> {
        let is_read = |&at: &usize| self.copies.contains_key(&(cycle, self.pipeline.present(at)));
        (0..self.pipeline.register_count()).filter(is_read).collect()
    }

    /// Bits of a value, from the word that they came from if that is one word.
    pub fn slice(&mut self, mut value: NodeId, mut start: u32, width: u32) -> NodeId {
        if width == 0 {
            return self.builder.uint(0, 0);
        }
        loop {
            let node = &self.builder[value];
            let parts = match node.op {
                Op::BitSlice { start: inner } => {
                    (value, start) = (node.operands[0], start + inner);
                    continue;
                }
                Op::Concat | Op::ZeroExt | Op::SignExt => node.operands.as_slice(),
                _ => &[],
            };
            let mut below = 0;
            let inside = parts.iter().rev().find_map(|&part| {
                let (low, high) = (below, below + self.builder.width(part));
                below = high;
                (low <= start && start + width <= high).then(|| (part, start - low))
            });
            match inside {
                Some(inner) => (value, start) = inner,
                None => return self.builder.slice(value, start, width),
            }
        }
    }

    /// The function that gives a tuple of these values, and the input or register behind each of its parameters.
    pub fn finish(mut self, values: &[NodeId]) -> (Function, Vec<Probe>) {
        let result = self.builder.tuple(values);
        let mut graph = self.builder.finish();
        let kept = graph.retain_reached(|id, _| id == result);
        let unknowns = self.unknowns.iter().filter_map(|&(probe, node)| Some((probe, kept[node]?)));
        let (probes, params) = unknowns.unzip();
        let result = kept[result].expect("the root is kept");
        (Function::new(&self.pipeline.block().name, graph, params, result), probes)
    }

    /// The site that this one only passes on: the input of a register, or the arm that a constant selects.
    fn same_as(&self, (cycle, id): Site, node: &Node) -> Option<Site> {
        match (self.pipeline.source(id), &node.op) {
            (Some(Source::Register(register)), _) => {
                Some((cycle.checked_sub(1)?, self.pipeline.next(register)))
            }
            (_, Op::Sel { .. }) => {
                let selector = *self.copies.get(&(cycle, node.operands[0]))?;
                let case = self.builder.graph().as_literal_bits(selector)?.to_u64_saturating();
                Some((cycle, node.operands[1 + case.min(node.operands.len() as u64 - 2) as usize]))
            }
            _ => None,
        }
    }

    fn copy(&mut self, (cycle, id): Site, node: &Node) -> NodeId {
        let operands =
            Vec::from_iter(node.operands.iter().map(|&each| self.copies[&(cycle, each)]));
        match (self.pipeline.source(id), &node.op, &operands[..]) {
            (Some(Source::Register(register)), ..) => {
                self.unknown(Probe::Register(0, register), &node.ty)
            }
            (Some(Source::Input(port)), ..) => self.input(cycle, port, &node.ty),
            (_, Op::And, &[left, right]) => self.builder.and(left, right),
            (_, Op::Or, &[left, right]) => self.builder.or(left, right),
            (_, &Op::BitSlice { start }, &[value]) => self.slice(value, start, node.width()),
            _ => self.builder.node(node.op.clone(), &operands, node.ty.clone()),
        }
    }

    fn input(&mut self, cycle: u32, port: PortId, ty: &Type) -> NodeId {
        let free = self.unknown(Probe::Input(cycle, port), ty);
        let name = &self.pipeline.block().ports[port].name;
        let Some((bit, level)) = self.scenario.forced(cycle, name) else { return free };
        let above = self.slice(free, bit + 1, ty.flat_width() - bit - 1);
        let mut parts = vec![above, self.builder.bool(level), self.slice(free, 0, bit)];
        parts.retain(|&part| self.builder.width(part) > 0);
        self.builder.concat(&parts)
    }

    fn unknown(&mut self, probe: Probe, ty: &Type) -> NodeId {
        let node = self.builder.param("unknown", ty.clone());
        self.unknowns.push((probe, node));
        node
    }
}
