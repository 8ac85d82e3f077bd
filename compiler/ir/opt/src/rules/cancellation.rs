//! A value that is XORed in twice drops out, even if other XORs or a cut into fields lie between the two.

use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;
use crate::tuning::rules::{MAX_CANCELLATION_DEPTH, MAX_FIELDS};

/// The bits of a node from a place up, as many as what they are compared with.
type Field = (NodeId, u32);

/// How much further a search may go.
#[derive(Clone, Copy)]
struct Reach {
    nodes: u32,
    /// XORs of two variables. Past two, the result would take more new gates than the one that it stands for.
    gates: usize,
}

/// ((x ^ a) ^ k) ^ x = a ^ k
pub fn cancelled(c: &mut WordCircuit, left: NodeId, right: NodeId) -> Option<NodeId> {
    let reach = Reach { nodes: MAX_CANCELLATION_DEPTH, gates: 2 };
    let (mix, term) = [(right, left), (left, right)]
        .into_iter()
        .find(|&(mix, term)| has_term(c, mix, c.origin(term), reach))?;
    Some(without_term(c, mix, c.origin(term), reach))
}

impl Reach {
    fn past(self, c: &WordCircuit, id: NodeId) -> Option<Reach> {
        let operands = &c[id].operands;
        let gates = match c[id].op {
            Op::Xor => operands.iter().skip(1).filter(|&&each| c.constant(each).is_none()).count(),
            Op::Not | Op::Concat if operands.len() <= MAX_FIELDS => 0,
            _ => return None,
        };
        Some(Reach { nodes: self.nodes.checked_sub(1)?, gates: self.gates.checked_sub(gates)? })
    }
}

/// Each operand of `mix`, with the bits of the term that lie in its place.
fn aligned(
    c: &WordCircuit,
    mix: NodeId,
    (source, start): Field,
) -> impl Iterator<Item = (NodeId, Field)> {
    let mut bottom = c.width(mix);
    c[mix].operands.iter().map(move |&operand| {
        bottom = if c[mix].op == Op::Concat { bottom - c.width(operand) } else { 0 };
        (operand, (source, start + bottom))
    })
}

fn has_term(c: &WordCircuit, mix: NodeId, term: Field, reach: Reach) -> bool {
    if c.origin(mix) == term {
        return true;
    }
    let Some(reach) = reach.past(c, mix) else { return false };
    let mut found = aligned(c, mix, term).map(|(operand, term)| has_term(c, operand, term, reach));
    if c[mix].op == Op::Concat { found.all(|has| has) } else { found.any(|has| has) }
}

/// `mix ^ term`, for a mix that has the term.
fn without_term(c: &mut WordCircuit, mix: NodeId, term: Field, reach: Reach) -> NodeId {
    let Some(reach) = reach.past(c, mix).filter(|_| c.origin(mix) != term) else {
        return c.zero(c.width(mix));
    };
    let (mut operands, mut is_gone) = (Operands::new(), false);
    for (operand, term) in Vec::from_iter(aligned(c, mix, term)) {
        let is_here = !is_gone && has_term(c, operand, term, reach);
        is_gone |= is_here && c[mix].op == Op::Xor;
        operands.push(if is_here { without_term(c, operand, term, reach) } else { operand });
    }
    c.remake(mix, &operands)
}
