//! And-inverter graphs.

use std::ops::{BitXor, Not};

use rustc_hash::FxHashMap;

/// A node, or its inverse. Node 0 is false, and the inputs follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

/// The bits of a number, least significant first.
pub type Word = Vec<Lit>;

impl Lit {
    /// The constant node, as it is.
    pub const FALSE: Lit = Lit(0);
    /// The constant node, inverted.
    pub const TRUE: Lit = Lit(1);

    /// The node's output, not inverted.
    pub fn of(node: usize) -> Lit {
        Lit((node as u32) << 1)
    }

    /// Node 0 is the constant, then come the inputs, and then the gates.
    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether this is the inverse of its node's output.
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// Twice the node, plus one if inverted, as AIGER numbers it.
    pub fn code(self) -> u32 {
        self.0
    }

    /// This literal's value, from a table by node of 64 patterns each.
    pub fn value(self, nodes: &[u64]) -> u64 {
        nodes[self.node()] ^ u64::from(self.is_inverted()).wrapping_neg()
    }

    /// This literal in another graph, from a table by node.
    pub fn translate(self, nodes: &[Lit]) -> Lit {
        nodes[self.node()] ^ self.is_inverted()
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        self ^ true
    }
}

impl BitXor<bool> for Lit {
    type Output = Lit;

    fn bitxor(self, invert: bool) -> Lit {
        Lit(self.0 ^ u32::from(invert))
    }
}

/// Gates follow their inputs, and no two are the same.
#[derive(Clone, Debug)]
pub struct Aig {
    input_count: usize,
    gates: Vec<[Lit; 2]>,
    shared: FxHashMap<[Lit; 2], Lit>,
}

impl Aig {
    /// A graph with these inputs and no gates.
    pub fn new(input_count: usize) -> Aig {
        Aig { input_count, gates: Vec::new(), shared: FxHashMap::default() }
    }

    /// Fixed when the graph is made.
    pub fn input_count(&self) -> usize {
        self.input_count
    }

    /// The literal of an input, counted from 0.
    pub fn input(&self, index: usize) -> Lit {
        Lit::of(1 + index)
    }

    /// The number of AND gates, used or not.
    pub fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// The constant, the inputs and the gates together.
    pub fn node_count(&self) -> usize {
        1 + self.input_count + self.gates.len()
    }

    /// Each gate's node and inputs, in order.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (usize, [Lit; 2])> + '_ {
        self.gates.iter().enumerate().map(|(at, &inputs)| (1 + self.input_count + at, inputs))
    }

    /// The inputs of a node that is a gate.
    pub fn fanin(&self, node: usize) -> Option<[Lit; 2]> {
        self.gates.get(node.checked_sub(1 + self.input_count)?).copied()
    }

    /// The two literals of which a node is the exclusive or, if its gates have that shape.
    pub fn xor_inputs(&self, node: usize) -> Option<[Lit; 2]> {
        let [left, right] =
            self.fanin(node).filter(|[left, right]| left.is_inverted() && right.is_inverted())?;
        let ([a, b], other) = (self.fanin(left.node())?, self.fanin(right.node())?);
        (other == [!a, !b]).then_some([a, b])
    }

    /// The condition of a node that is a multiplexer, then its values when that holds and when it does not.
    pub fn mux_inputs(&self, node: usize) -> Option<[Lit; 3]> {
        let [left, right] =
            self.fanin(node).filter(|[left, right]| left.is_inverted() && right.is_inverted())?;
        let (left, right) = (self.fanin(left.node())?, self.fanin(right.node())?);
        let places = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let (i, j) = places.into_iter().find(|&(i, j)| left[i] == !right[j])?;
        Some([left[i], !left[1 - i], !right[1 - j]])
    }

    /// Folds constants and repeats, and reuses a gate with the same inputs.
    pub fn and(&mut self, left: Lit, right: Lit) -> Lit {
        let inputs @ [low, high] = [left.min(right), left.max(right)];
        if low == Lit::FALSE || low == !high {
            return Lit::FALSE;
        }
        if low == Lit::TRUE || low == high {
            return high;
        }
        let fresh = Lit::of(self.node_count());
        *self.shared.entry(inputs).or_insert_with(|| {
            self.gates.push(inputs);
            fresh
        })
    }

    /// One gate, by De Morgan's law.
    pub fn or(&mut self, left: Lit, right: Lit) -> Lit {
        !self.and(!left, !right)
    }

    /// At most three gates.
    pub fn xor(&mut self, left: Lit, right: Lit) -> Lit {
        // Inversions move to the output, so that all four forms share their gates.
        let (a, b) = (Lit::of(left.node()), Lit::of(right.node()));
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.and(!both, !neither) ^ (left.is_inverted() != right.is_inverted())
    }

    /// `on_true` where the condition holds, and otherwise `on_false`.
    pub fn mux(&mut self, condition: Lit, on_true: Lit, on_false: Lit) -> Lit {
        match (on_true, on_false) {
            _ if on_true == on_false => on_true,
            _ if on_true == !on_false => self.xor(condition, on_false),
            (Lit::TRUE, _) => self.or(condition, on_false),
            (_, Lit::TRUE) => self.or(!condition, on_true),
            _ => {
                let (when_true, when_false) =
                    (self.and(condition, on_true), self.and(!condition, on_false));
                self.or(when_true, when_false)
            }
        }
    }

    /// A balanced tree.
    pub fn all(&mut self, bits: &[Lit]) -> Lit {
        match bits {
            [] => Lit::TRUE,
            [only] => *only,
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let (low, high) = (self.all(low), self.all(high));
                self.and(low, high)
            }
        }
    }

    /// The value of each node for 64 patterns at once.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.node_count());
        values.push(0);
        values.extend(inputs);
        for [left, right] in &self.gates {
            values.push(left.value(&values) & right.value(&values));
        }
        values
    }

    /// Marks the nodes that these literals depend on.
    pub fn cone(&self, roots: &[Lit]) -> Vec<bool> {
        let mut is_needed = vec![false; self.node_count()];
        roots.iter().for_each(|root| is_needed[root.node()] = true);
        for (node, inputs) in self.gates().rev() {
            if is_needed[node] {
                inputs.iter().for_each(|input| is_needed[input.node()] = true);
            }
        }
        is_needed
    }

    /// The table by node that maps the constant and the inputs to those of a new graph, before any gate.
    pub(crate) fn identity_on_inputs(&self) -> Vec<Lit> {
        (0..=self.input_count).map(Lit::of).collect()
    }

    /// A copy with only the gates that the roots need. The roots are renumbered for it.
    pub fn pruned(&self, roots: &mut [Lit]) -> Aig {
        let is_needed = self.cone(roots);
        let (mut copy, mut nodes) = (Aig::new(self.input_count), self.identity_on_inputs());
        for (node, [left, right]) in self.gates() {
            nodes.push(if is_needed[node] {
                copy.and(left.translate(&nodes), right.translate(&nodes))
            } else {
                Lit::FALSE
            });
        }
        roots.iter_mut().for_each(|root| *root = root.translate(&nodes));
        copy
    }

    /// A copy in which these nodes are inputs, after the graph's own and then `spare` more, and the table by node that
    /// leads to it. What no input can do there, none can do here.
    pub(crate) fn with_free(&self, free: &[Lit], spare: usize) -> (Aig, Vec<Lit>) {
        let first = self.input_count + spare;
        let places: FxHashMap<usize, usize> =
            free.iter().map(|lit| lit.node()).zip(first..).collect();
        let (mut copy, mut nodes) = (Aig::new(first + free.len()), self.identity_on_inputs());
        for (node, [left, right]) in self.gates() {
            nodes.push(match places.get(&node) {
                Some(&place) => copy.input(place),
                None => copy.and(left.translate(&nodes), right.translate(&nodes)),
            });
        }
        (copy, nodes)
    }

    /// For each node, how many of the marked gates read it.
    pub(crate) fn fanouts(&self, cone: &[bool]) -> Vec<u32> {
        let mut counts = vec![0; self.node_count()];
        for (_, inputs) in self.gates().filter(|&(node, _)| cone[node]) {
            inputs.iter().for_each(|input| counts[input.node()] += 1);
        }
        counts
    }

    /// The value of a literal for one value of each input.
    pub fn evaluate(&self, lit: Lit, inputs: &[bool]) -> bool {
        let inputs: Vec<u64> = inputs.iter().map(|&bit| u64::from(bit)).collect();
        lit.value(&self.simulate(&inputs)) & 1 == 1
    }

    /// The most gates on a path to any of these literals.
    pub fn depth(&self, roots: &[Lit]) -> u32 {
        let mut depths = vec![0; 1 + self.input_count];
        for [left, right] in &self.gates {
            depths.push(1 + depths[left.node()].max(depths[right.node()]));
        }
        roots.iter().map(|root| depths[root.node()]).max().unwrap_or(0)
    }
}
