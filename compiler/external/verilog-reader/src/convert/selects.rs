//! Multiplexers. Yosys fills the arms that can never be taken with `x`, and each that goes here is one input less
//! for a proof.

use std::collections::BTreeMap;

use dslx_ir::{NodeId, Op};

use super::Converter;
use crate::netlist::Cell;

/// A `case` becomes a table if it lists at least one in this many of its subject's values.
const SPARSEST_TABLE: u64 = 4;

impl Converter<'_> {
    pub(super) fn mux(&mut self, condition: NodeId, on_true: NodeId, on_false: NodeId) -> NodeId {
        let [on_true, on_false] =
            [(on_true, true), (on_false, false)].map(|(arm, is_set)| match self.as_mux(arm) {
                Some([inner, on_true, _]) if inner == condition && is_set => on_true,
                Some([inner, _, on_false]) if inner == condition => on_false,
                _ => arm,
            });
        self.builder.mux(condition, on_true, on_false)
    }

    /// The condition, and the values for true and for false.
    pub(super) fn as_mux(&self, node: NodeId) -> Option<[NodeId; 3]> {
        match (&self.builder[node].op, self.builder[node].operands.as_slice()) {
            (Op::Sel { has_default: false }, &[condition, on_false, on_true]) => {
                Some([condition, on_true, on_false])
            }
            _ => None,
        }
    }

    /// The bits of `chosen` where the mask is set, and those of `other` elsewhere.
    pub(super) fn merge(&mut self, mask: NodeId, chosen: NodeId, other: NodeId) -> NodeId {
        let rest = self.builder.not(mask);
        let (chosen, other) = (self.builder.and(mask, chosen), self.builder.and(rest, other));
        self.builder.or(chosen, other)
    }

    /// A `$pmux`: the arm whose condition holds, or the default if none does. It is undefined if several do.
    pub(super) fn case(&mut self, cell: &Cell) -> NodeId {
        let width = cell.output().len();
        let conditions = Vec::from_iter(cell.port("S").iter().map(|&bit| self.word(&[bit])));
        let arms = Vec::from_iter(cell.port("B").chunks(width).map(|arm| self.word(arm)));
        let default = self.word(cell.port("A"));
        let labels = self.distinct_labels(&conditions);
        if let Some((subject, labels)) = &labels
            && let Some(count) = 1u64.checked_shl(self.builder.width(*subject))
            && count <= SPARSEST_TABLE * labels.len() as u64
        {
            let arm = |value| labels.get(&value).map_or(default, |&at| arms[at]);
            return self.builder.sel(*subject, &Vec::from_iter((0..count).map(arm)), None);
        }
        let selector = self.builder.concat(&Vec::from_iter(conditions.iter().rev().copied()));
        let chosen = self.builder.priority_sel(selector, &arms, default);
        if labels.is_some() {
            return chosen;
        }
        let (mut earlier, mut several) = (self.builder.bool(false), self.builder.bool(false));
        for condition in conditions {
            let both = self.builder.and(earlier, condition);
            (earlier, several) =
                (self.builder.or(earlier, condition), self.builder.or(several, both));
        }
        let undefined = self.undefined(width as u32, "a parallel `case` with several matches");
        self.mux(several, undefined, chosen)
    }

    /// If the conditions compare one subject with distinct constants: the subject, and the condition of each constant.
    fn distinct_labels(&self, conditions: &[NodeId]) -> Option<(NodeId, BTreeMap<u64, usize>)> {
        let (mut subject, mut labels) = (None, BTreeMap::new());
        for (at, &condition) in conditions.iter().enumerate() {
            let node = &self.builder[condition];
            let alternatives = match (&node.op, node.operands.first()) {
                (Op::OrReduce, Some(&list)) if self.builder[list].op == Op::Concat => {
                    self.builder[list].operands.as_slice()
                }
                _ => std::slice::from_ref(&condition),
            };
            for &alternative in alternatives {
                let (compared, label) = self.as_match(alternative)?;
                if *subject.get_or_insert(compared) != compared
                    || labels.insert(label, at).is_some()
                {
                    return None;
                }
            }
        }
        Some((subject?, labels))
    }

    /// A subject and a constant that are equal exactly if the node, of one bit, is set.
    fn as_match(&self, condition: NodeId) -> Option<(NodeId, u64)> {
        let node = &self.builder[condition];
        if node.op != Op::Eq {
            return (node.width() == 1).then_some((condition, 1));
        }
        let label = self.builder.graph().as_literal_bits(node.operands[1])?.to_u64()?;
        let compared = &self.builder[node.operands[0]];
        Some((
            if compared.op == Op::ZeroExt { compared.operands[0] } else { node.operands[0] },
            label,
        ))
    }
}
