//! Shared terms over bit vectors, and substitution in them.

use dslx_bits::{Bits, Type, Value};
use dslx_gates::{Circuit, Tree};
use dslx_ir::{EntityRef, Node, NodeId, NodeMap, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Register;

/// A circuit whose inputs are *variables*. Arithmetic stays whole, so that the prover can use algebra on it.
#[derive(Clone, Default)]
pub struct Terms {
    pub circuit: Circuit,
}

/// A substitution, with the image of every term that it has been applied to so far.
#[derive(Clone, Default)]
pub struct Image {
    images: FxHashMap<NodeId, NodeId>,
    replaced: FxHashSet<NodeId>,
}

impl Image {
    /// Replaces all of these at once. They need not be variables.
    pub fn of(pairs: impl IntoIterator<Item = (NodeId, NodeId)>) -> Image {
        let mut image = Image::default();
        pairs.into_iter().for_each(|(term, replacement)| image.set(term, replacement));
        image
    }

    /// It must not yet have been applied to anything that contains the term.
    pub fn set(&mut self, term: NodeId, replacement: NodeId) {
        self.images.insert(term, replacement);
        self.replaced.insert(term);
    }

    pub fn get(&self, term: NodeId) -> Option<NodeId> {
        self.images.get(&term).copied()
    }

    /// Whether the term's image was given, rather than built from those of its operands.
    pub fn replaces(&self, term: NodeId) -> bool {
        self.replaced.contains(&term)
    }

    pub fn images(&self) -> impl Iterator<Item = NodeId> {
        self.images.values().copied()
    }
}

impl std::ops::Index<NodeId> for Terms {
    type Output = Node;

    fn index(&self, term: NodeId) -> &Node {
        &self.circuit.graph()[term]
    }
}

impl Terms {
    pub fn width(&self, term: NodeId) -> u32 {
        self.circuit.graph().width(term)
    }

    pub fn as_literal(&self, term: NodeId) -> Option<&Bits> {
        self.circuit.graph().as_literal_bits(term)
    }

    pub fn is_true(&self, term: NodeId) -> bool {
        self.as_literal(term).is_some_and(Bits::is_one)
    }

    pub fn is_false(&self, term: NodeId) -> bool {
        self.as_literal(term).is_some_and(Bits::is_zero)
    }

    pub fn is_variable(&self, term: NodeId) -> bool {
        self[term].op == Op::Param
    }

    /// With no bits it is a literal.
    pub fn variable(&mut self, width: u32) -> NodeId {
        self.circuit.input("", &Type::Bits(width)).leaf()
    }

    pub fn literal(&mut self, bits: Bits) -> NodeId {
        self.circuit.constant(&Value::Bits(bits)).leaf()
    }

    pub fn bool(&mut self, value: bool) -> NodeId {
        self.literal(Bits::from_bool(value))
    }

    fn lower(&mut self, op: Op, operands: &[NodeId], width: u32) -> NodeId {
        let operands = Vec::from_iter(operands.iter().copied().map(Tree::Leaf));
        self.circuit.lower_pure(&Node::new(op, &[], Type::Bits(width)), &operands).leaf()
    }

    /// Any operation that a circuit has. Wiring and tests of one bit take one form, however they were written.
    pub fn make(&mut self, op: Op, operands: &[NodeId], width: u32) -> NodeId {
        match (&op, operands) {
            (&Op::BitSlice { start }, &[word]) => return self.slice(word, start, width),
            (Op::Concat, _) => return self.concat(operands),
            (Op::Eq | Op::Xor, &[left, right]) if self.width(left) == 1 => {
                for (constant, other) in [(left, right), (right, left)] {
                    if let Some(bit) = self.as_literal(constant) {
                        return if bit.is_one() == (op == Op::Eq) {
                            other
                        } else {
                            self.not(other)
                        };
                    }
                }
            }
            _ => {}
        }
        self.lower(op, operands, width)
    }

    pub fn slice(&mut self, mut word: NodeId, mut start: u32, width: u32) -> NodeId {
        loop {
            let node = &self[word];
            let inner = match node.op {
                Op::BitSlice { start: lower } => Some((node.operands[0], start + lower)),
                Op::Concat => {
                    let mut end = 0;
                    node.operands.iter().rev().find_map(|&part| {
                        let low = end;
                        end += self.width(part);
                        (low <= start && start + width <= end).then(|| (part, start - low))
                    })
                }
                _ => None,
            };
            let Some(inner) = inner else { break };
            (word, start) = inner;
        }
        self.circuit.slice(word, start, width)
    }

    /// The first part is the most significant. Neighbouring slices of one word are joined.
    pub fn concat(&mut self, parts: &[NodeId]) -> NodeId {
        let mut runs: Vec<(NodeId, u32, u32)> = Vec::new();
        for &part in parts.iter().filter(|&&part| self.width(part) > 0) {
            let width = self.width(part);
            let (word, start) = match self[part].op {
                Op::BitSlice { start } => (self[part].operands[0], start),
                _ => (part, 0),
            };
            match runs.last_mut() {
                Some(run) if run.0 == word && run.1 == start + width => {
                    *run = (word, start, run.2 + width)
                }
                _ => runs.push((word, start, width)),
            }
        }
        let width = runs.iter().map(|run| run.2).sum();
        let slice = |(word, start, width)| self.slice(word, start, width);
        let parts = Vec::from_iter(runs.into_iter().map(slice));
        self.lower(Op::Concat, &parts, width)
    }

    pub fn not(&mut self, term: NodeId) -> NodeId {
        self.circuit.not(term)
    }

    pub fn and(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.circuit.all(&[left, right])
    }

    pub fn or(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.circuit.any(&[left, right])
    }

    pub fn but_not(&mut self, left: NodeId, right: NodeId) -> NodeId {
        let not_right = self.not(right);
        self.and(left, not_right)
    }

    pub fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        let not_premise = self.not(premise);
        self.or(not_premise, conclusion)
    }

    pub fn all(&mut self, bits: &[NodeId]) -> NodeId {
        self.circuit.all(bits)
    }

    pub fn any(&mut self, bits: &[NodeId]) -> NodeId {
        self.circuit.any(bits)
    }

    pub fn mux(&mut self, condition: NodeId, on_true: NodeId, on_false: NodeId) -> NodeId {
        let width = self.width(on_true);
        self.lower(Op::Sel { has_default: false }, &[condition, on_false, on_true], width)
    }

    /// The word at an index, or the last one.
    pub fn pick(&mut self, index: NodeId, words: &[NodeId]) -> NodeId {
        let read = Node::new(
            Op::ArrayIndex { assumed_in_bounds: false },
            &[],
            Type::Bits(self.width(words[0])),
        );
        let array = words.iter().copied().map(Tree::Leaf).collect();
        self.circuit.lower_pure(&read, &[array, Tree::Leaf(index)]).leaf()
    }

    pub fn equal(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.make(Op::Eq, &[left, right], 1)
    }

    pub fn differ(&mut self, left: NodeId, right: NodeId) -> NodeId {
        let equal = self.equal(left, right);
        self.not(equal)
    }

    pub fn less(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.lower(Op::ULt, &[left, right], 1)
    }

    /// The condition and the two cases of a choice: `[condition, on_true, on_false]`.
    pub fn as_mux(&self, term: NodeId) -> Option<[NodeId; 3]> {
        let node = &self[term];
        matches!(node.op, Op::Sel { .. })
            .then(|| [node.operands[0], node.operands[2], node.operands[1]])
    }

    /// `(enable, loaded)`, such that `next` is `enable ? loaded : value`.
    pub fn split_load(&mut self, next: NodeId, value: NodeId) -> (NodeId, NodeId) {
        let (mut enable, mut loaded) = (self.bool(next != value), next);
        while let Some([condition, on_true, on_false]) = self.as_mux(loaded) {
            (enable, loaded) = match () {
                _ if on_false == value => (self.and(enable, condition), on_true),
                _ if on_true == value => (self.but_not(enable, condition), on_false),
                _ => break,
            };
        }
        (enable, loaded)
    }

    /// A bit that is set whenever a register changes: its enable if it has one, which is far smaller than its data.
    pub fn may_change(&mut self, register: &Register) -> NodeId {
        let (enable, loaded) = self.split_load(register.next, register.value);
        if self.is_true(enable) { self.differ(loaded, register.value) } else { enable }
    }

    /// The terms under a root that the image has not met, each after its operands.
    fn unmet(&self, image: &Image, root: NodeId) -> Vec<NodeId> {
        let mut found = Vec::from_iter(self.cone_until([root], |term| image.get(term).is_some()));
        found.sort_unstable();
        found
    }

    /// Applies a substitution. The variables that it does not replace stay.
    pub fn rewrite(&mut self, image: &mut Image, root: NodeId) -> NodeId {
        for term in self.unmet(image, root) {
            let node = &self[term];
            let operands = Vec::from_iter(node.operands.iter().map(|each| image.images[each]));
            let rewritten = match *operands == *node.operands {
                true => term,
                false => self.make(node.op.clone(), &operands, node.width()),
            };
            image.images.insert(term, rewritten);
        }
        image.images[&root]
    }

    /// Copies a term from elsewhere. The variables that the image does not replace become new ones.
    pub fn import(&mut self, from: &Terms, image: &mut Image, root: NodeId) -> NodeId {
        for term in from.unmet(image, root) {
            let node = &from[term];
            let operands = Vec::from_iter(node.operands.iter().map(|each| image.images[each]));
            let copy = match &node.op {
                Op::Param => self.variable(node.width()),
                Op::Literal(value) => self.literal(value.bits().clone()),
                op => self.make(op.clone(), &operands, node.width()),
            };
            image.images.insert(term, copy);
        }
        image.images[&root]
    }

    /// The roots and all under them, less what is only reached through a term that stops the walk.
    pub fn cone_until(
        &self,
        roots: impl IntoIterator<Item = NodeId>,
        stops: impl Fn(NodeId) -> bool,
    ) -> FxHashSet<NodeId> {
        let (mut found, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
        while let Some(term) = pending.pop() {
            if !stops(term) && found.insert(term) {
                pending.extend(&self[term].operands);
            }
        }
        found
    }

    pub fn cone(&self, roots: impl IntoIterator<Item = NodeId>) -> FxHashSet<NodeId> {
        self.cone_until(roots, |_| false)
    }

    /// The variables under the roots, in order.
    pub fn support(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut found = Vec::from_iter(self.cone(roots));
        found.retain(|&term| self.is_variable(term));
        found.sort_unstable();
        found
    }

    /// Marks these terms and all that are built on them.
    pub fn dependents(&self, sources: impl IntoIterator<Item = NodeId>) -> NodeMap<bool> {
        let mut marks = NodeMap::with_capacity(self.circuit.graph().len());
        let mut first = usize::MAX;
        for source in sources.into_iter().filter(|&source| self.as_literal(source).is_none()) {
            marks[source] = true;
            first = first.min(source.index());
        }
        for term in (first..self.circuit.graph().len()).map(NodeId::new) {
            marks[term] |= self[term].operands.iter().any(|&operand| marks[operand]);
        }
        marks
    }

    /// The operands of a term that is logic on single bits, and otherwise none.
    pub fn logic_operands(&self, term: NodeId) -> &[NodeId] {
        let node = &self[term];
        let is_logic = node.width() == 1 && node.operands.iter().all(|&each| self.width(each) == 1);
        if is_logic { &node.operands } else { &[] }
    }

    /// The constants that the roots compare something with, and their neighbours, in rising order.
    pub fn thresholds(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<u64> {
        let mut found = Vec::new();
        for term in self.cone(roots) {
            if matches!(self[term].op, Op::Eq | Op::ULt | Op::SLt | Op::UMod) {
                let constants =
                    self[term].operands.iter().filter_map(|&each| self.as_literal(each));
                for constant in constants.filter_map(Bits::to_u64) {
                    found.extend([
                        constant.saturating_sub(1),
                        constant,
                        constant.saturating_add(1),
                    ]);
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
