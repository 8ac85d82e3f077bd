//! Follows, cycle by cycle, which values still depend on what the registers held at the start.
//!
//! This only guides the guess at an interface. No proof rests on it.

use dslx_bits::{Bits, Value};
use dslx_ir::{Node, NodeMap, Op, PortId, PortKind, evaluate};

use crate::pipeline::{Pipeline, Source};

#[derive(Clone, Default, PartialEq)]
enum Origin {
    Constant(Value),
    Inputs,
    #[default]
    State,
    /// A word whose bits differ, as in a shift register of valid bits.
    Mixed(Box<Masks>),
}

/// The bits that are constant ones, those that vary, and those that depend on the state.
type Masks = [Bits; 3];

impl Origin {
    fn has_state(&self) -> bool {
        match self {
            Origin::Mixed(masks) => !masks[2].is_zero(),
            other => *other == Origin::State,
        }
    }

    fn masks(&self, width: u32) -> Masks {
        let (none, all) = (Bits::zero(width), Bits::ones(width));
        match self {
            Origin::Constant(value) => [value.bits().clone(), none.clone(), none],
            Origin::Inputs => [none.clone(), all, none],
            Origin::State => [none, all.clone(), all],
            Origin::Mixed(masks) => (**masks).clone(),
        }
    }

    fn of_masks([ones, varies, state]: Masks) -> Origin {
        match () {
            _ if varies.is_zero() => Origin::Constant(Value::Bits(ones)),
            _ if state.is_all_ones() => Origin::State,
            _ if state.is_zero() && varies.is_all_ones() => Origin::Inputs,
            _ => Origin::Mixed(Box::new([ones, varies, state])),
        }
    }
}

/// A run in which some inputs are held at all zeros or all ones.
pub struct Flush<'a> {
    pipeline: &'a Pipeline<'a>,
    held: &'a [(PortId, bool)],
    /// In the present cycle.
    nodes: NodeMap<Origin>,
}

impl<'a> Flush<'a> {
    /// In cycle 0.
    pub fn new(pipeline: &'a Pipeline<'a>, held: &'a [(PortId, bool)]) -> Flush<'a> {
        let mut flush = Flush { pipeline, held, nodes: NodeMap::new() };
        flush.settle(&vec![Origin::State; pipeline.register_count()]);
        flush
    }

    /// Moves to the next cycle, unless that is like this one.
    pub fn step(&mut self) -> bool {
        let (pipeline, count) = (self.pipeline, self.pipeline.register_count());
        let next = Vec::from_iter((0..count).map(|at| self.nodes[pipeline.next(at)].clone()));
        let changes = (0..count).any(|at| next[at] != self.nodes[pipeline.present(at)]);
        if changes {
            self.settle(&next);
        }
        changes
    }

    /// The first cycle in which no output depends on the start, if there is one.
    pub fn latency(mut self) -> Option<u32> {
        let pipeline = self.pipeline;
        let widths =
            (0..pipeline.register_count()).map(|at| pipeline.register_type(at).flat_width());
        for cycle in 0..=widths.fold(0, u32::saturating_add) {
            let mut outputs = pipeline.ports(PortKind::Output);
            if outputs.all(|(port, _)| !self.nodes[pipeline.output(port)].has_state()) {
                return Some(cycle);
            }
            if !self.step() {
                break;
            }
        }
        None
    }

    /// The level of an output of one bit, if the held inputs decide it.
    pub fn level(&self, output: PortId) -> Option<bool> {
        match &self.nodes[self.pipeline.output(output)] {
            Origin::Constant(value) => Some(value.is_all_ones()),
            _ => None,
        }
    }

    /// Whether the held inputs decide what a register loads.
    pub fn loads_constant(&self, register: usize) -> bool {
        matches!(self.nodes[self.pipeline.next(register)], Origin::Constant(_))
    }

    fn settle(&mut self, registers: &[Origin]) {
        for (id, node) in self.pipeline.graph().iter() {
            self.nodes[id] = match self.pipeline.source(id) {
                Some(Source::Register(register)) => registers[register].clone(),
                Some(Source::Input(port)) => {
                    match self.held.iter().find(|(other, _)| *other == port) {
                        Some((_, true)) => Origin::Constant(node.ty.ones()),
                        Some((_, false)) => Origin::Constant(node.ty.zero()),
                        None => Origin::Inputs,
                    }
                }
                None => self.origin_of(node),
            };
        }
    }

    fn origin_of(&self, node: &Node) -> Origin {
        let operands = || node.operands.iter().map(|&operand| &self.nodes[operand]);
        let constants = operands().filter_map(|origin| match origin {
            Origin::Constant(value) => Some(value),
            _ => None,
        });
        let constants = Vec::from_iter(constants);
        match (&node.op, operands().next()) {
            (op, _) if op.is_pure() && constants.len() == node.operands.len() => {
                Origin::Constant(evaluate(op, &constants, &node.ty))
            }
            (Op::Sel { .. }, Some(Origin::Constant(selector))) => {
                let case = selector.bits().to_u64_saturating().min(node.operands.len() as u64 - 2);
                self.nodes[node.operands[1 + case as usize]].clone()
            }
            (Op::And, _) if constants.iter().any(|each| each.is_zero()) => {
                Origin::Constant(node.ty.zero())
            }
            (Op::Or, _) if constants.iter().any(|each| each.is_all_ones()) => {
                Origin::Constant(node.ty.ones())
            }
            (Op::BitSlice { start }, Some(Origin::Mixed(masks))) => {
                Origin::of_masks(masks.each_ref().map(|mask| mask.slice(*start, node.width())))
            }
            (Op::Concat, _) => {
                let width = |&part| self.pipeline.graph().width(part);
                let parts = Vec::from_iter(
                    operands()
                        .zip(node.operands.iter().map(width))
                        .map(|(origin, width)| origin.masks(width)),
                );
                Origin::of_masks(
                    [0, 1, 2].map(|at| Bits::concat_all(parts.iter().map(|masks| &masks[at]))),
                )
            }
            // The choice of a reset that is not known to be one.
            (Op::Sel { .. }, Some(selector)) if node.ty.is_bits() && !selector.has_state() => {
                let each = operands().skip(1).map(|case| case.masks(node.width()));
                let state =
                    each.fold(Bits::zero(node.width()), |all, [_, _, state]| all.or(&state));
                Origin::of_masks([Bits::zero(node.width()), Bits::ones(node.width()), state])
            }
            _ if operands().any(Origin::has_state) => Origin::State,
            _ => Origin::Inputs,
        }
    }
}
