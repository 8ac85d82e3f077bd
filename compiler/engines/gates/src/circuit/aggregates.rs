//! Lowers the operations that take values of any type, one bit vector at a time.

use dslx_bits::{Bits, Type, ceil_log2};
use dslx_ir::{Node, NodeId, Op};

use super::{Circuit, Tree};

impl Circuit {
    /// The value of a pure node (see `Op::is_pure`) for these operands.
    pub fn lower_pure(&mut self, node: &Node, operands: &[Tree]) -> Tree {
        let word = |at: usize| operands[at].leaf();
        match &node.op {
            Op::Literal(value) => self.constant(value),
            Op::Identity => operands[0].clone(),
            Op::AfterAll | Op::MinDelay(_) => Tree::default(),
            Op::Tuple | Op::Array => operands.iter().cloned().collect(),
            Op::TupleIndex(index) => operands[0].members()[*index as usize].clone(),
            Op::ArrayConcat => operands.iter().flat_map(Tree::members).cloned().collect(),
            Op::ArrayIndex { .. } => operands[1..]
                .iter()
                .fold(operands[0].clone(), |array, index| self.pick(index.leaf(), array.members())),
            Op::ArrayUpdate { .. } => {
                let always = self.builder.bool(true);
                self.update(&operands[0], &operands[2..], &operands[1], always)
            }
            Op::ArraySlice => {
                let elements = operands[0].members();
                let size = node.ty.as_array().map_or(0, |(_, size)| size as usize);
                (0..size)
                    .map(|offset| self.pick(word(1), &elements[offset.min(elements.len() - 1)..]))
                    .collect()
            }
            Op::Sel { .. } => self.pick(word(0), &operands[1..]),
            Op::PrioritySel => {
                let (default, cases) = operands[1..].split_last().expect("there is a default");
                self.first_set(word(0), 0, cases)
                    .map_or(default.clone(), |(any, chosen)| self.choose(any, &chosen, default))
            }
            Op::OneHotSel => self.or_of_set(word(0), 0, &operands[1..], &node.ty),
            Op::Gate => self.gate(word(0), &operands[1], &node.ty),
            Op::Eq => Tree::Leaf(self.equal(&operands[0], &operands[1])),
            Op::Ne => {
                let equal = self.equal(&operands[0], &operands[1]);
                Tree::Leaf(self.not(equal))
            }
            // The pair of `Bits::partial_products`.
            Op::UMulp | Op::SMulp => {
                let (op, width) =
                    (if node.op == Op::UMulp { Op::UMul } else { Op::SMul }, node.width() / 2);
                [self.builder.uint(width, 0), self.lower_word(&op, &[word(0), word(1)], width)]
                    .into_iter()
                    .map(Tree::Leaf)
                    .collect()
            }
            op => Tree::Leaf(self.lower_word(
                op,
                &operands.iter().map(Tree::leaf).collect::<Vec<_>>(),
                node.width(),
            )),
        }
    }

    pub(super) fn choose(&mut self, condition: NodeId, on_true: &Tree, on_false: &Tree) -> Tree {
        match self.graph().as_literal_bits(condition) {
            Some(bit) => if bit.is_one() { on_true } else { on_false }.clone(),
            None => on_true.zip(on_false, &mut |on_true, on_false| {
                self.builder.mux(condition, on_true, on_false)
            }),
        }
    }

    fn gate(&mut self, condition: NodeId, value: &Tree, ty: &Type) -> Tree {
        let zero = self.constant(&ty.zero());
        self.choose(condition, value, &zero)
    }

    /// The case at `index`, or the last one for any index past it.
    fn pick(&mut self, index: NodeId, cases: &[Tree]) -> Tree {
        let last = &cases[cases.len() - 1];
        if let Some(index) = self.graph().as_literal_bits(index) {
            return cases.get(index.to_u64_saturating() as usize).unwrap_or(last).clone();
        }
        let width = self.builder.width(index);
        let used = ceil_log2(cases.len() as u64).min(width);
        let mut level = cases[..cases.len().min(1 << used)].to_vec();
        for bit in 0..used {
            let bit = self.slice(index, bit, 1);
            level = level
                .chunks(2)
                .map(|pair| self.choose(bit, pair.get(1).unwrap_or(last), &pair[0]))
                .collect();
        }
        let high = self.slice(index, used, width - used);
        let is_in_range = self.equals_bits(high, Bits::zero(width - used));
        self.choose(is_in_range, &level[0], last)
    }

    fn update(&mut self, old: &Tree, indices: &[Tree], value: &Tree, is_here: NodeId) -> Tree {
        let Some((index, inner)) = indices.split_first() else {
            return self.choose(is_here, value, old);
        };
        let index = index.leaf();
        let width = self.builder.width(index);
        let known = self.graph().as_literal_bits(index).map(Bits::to_u64_saturating);
        let elements = old.members().iter().zip(0u64..).map(|(element, at)| {
            if ceil_log2(at + 1) > width || known.is_some_and(|known| known != at) {
                return element.clone();
            }
            let matches = self.equals_bits(index, Bits::from_u64(width, at));
            let is_here = self.builder.and(is_here, matches);
            self.update(element, inner, value, is_here)
        });
        elements.collect()
    }

    /// Whether any of these cases is selected, and the first that is. They start at this bit of the selector.
    fn first_set(
        &mut self,
        selector: NodeId,
        start: u32,
        cases: &[Tree],
    ) -> Option<(NodeId, Tree)> {
        if cases.len() <= 1 {
            return cases.first().map(|case| (self.slice(selector, start, 1), case.clone()));
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let (in_low, from_low) = self.first_set(selector, start, low)?;
        let (in_high, from_high) = self.first_set(selector, start + low.len() as u32, high)?;
        Some((self.builder.or(in_low, in_high), self.choose(in_low, &from_low, &from_high)))
    }

    fn or_of_set(&mut self, selector: NodeId, start: u32, cases: &[Tree], ty: &Type) -> Tree {
        if let [case] = cases {
            let bit = self.slice(selector, start, 1);
            return self.gate(bit, case, ty);
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let (low, high) = (
            self.or_of_set(selector, start, low, ty),
            self.or_of_set(selector, start + low.len() as u32, high, ty),
        );
        low.zip(&high, &mut |low, high| self.builder.or(low, high))
    }
}
