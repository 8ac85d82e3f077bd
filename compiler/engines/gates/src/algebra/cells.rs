//! Finds the full and half adders of a graph by their functions, however their gates are arranged.

use rustc_hash::FxHashMap;

use crate::tuning::MOST_CUTS;
use crate::{Aig, Lit};

/// The tables of the three leaves themselves.
const LEAVES: [u8; 3] = [0xaa, 0xcc, 0xf0];

/// A function of up to three nodes. Bit `i` of the table is its value when leaf `j` has bit `j` of `i`.
#[derive(Clone, Copy)]
struct Cut {
    /// Descending, with zeros for those that are absent.
    leaves: [u32; 3],
    table: u8,
}

impl Cut {
    fn of(node: usize) -> Cut {
        Cut { leaves: [node as u32, 0, 0], table: LEAVES[0] }
    }

    fn size(self) -> usize {
        self.leaves.iter().filter(|&&leaf| leaf != 0).count()
    }

    /// The leaves of both, if they are few enough.
    fn union(self, other: Cut) -> Option<[u32; 3]> {
        let (mut leaves, mut size) = (self.leaves, self.size());
        for leaf in
            other.leaves.into_iter().filter(|leaf| *leaf != 0 && !self.leaves.contains(leaf))
        {
            *leaves.get_mut(size)? = leaf;
            size += 1;
        }
        leaves.sort_unstable_by(|left, right| right.cmp(left));
        Some(leaves)
    }

    /// The table over more leaves.
    fn widen(self, leaves: [u32; 3], is_inverted: bool) -> u8 {
        let places =
            self.leaves.map(|leaf| leaves.iter().position(|&other| other == leaf).unwrap_or(0));
        let row = |wide: usize| (0..3).map(|at| (wide >> places[at] & 1) << at).sum::<usize>();
        let table: u8 = (0..8).map(|wide| (self.table >> row(wide) & 1) << wide).sum();
        if is_inverted { !table } else { table }
    }

    /// Whether the node is the inverse of its leaves' exclusive or, if it is either.
    fn as_parity(self) -> Option<bool> {
        match (self.size(), self.table) {
            (2, 0x66) | (3, 0x96) => Some(false),
            (2, 0x99) | (3, 0x69) => Some(true),
            _ => None,
        }
    }

    /// The adder whose carry this node is, with no sum yet.
    fn as_carry(self, node: usize) -> Option<Cell> {
        let size = self.size();
        let is_plausible = matches!((size, self.table.count_ones()), (2, 2 | 6) | (3, 4));
        (0..1 << size).filter(|_| is_plausible).find_map(|inversions: usize| {
            let is_inverted = |at: usize| inversions >> at & 1 == 1;
            let [a, b, c] = [0, 1, 2].map(|at| match (at < size, is_inverted(at)) {
                (false, _) => 0,
                (true, false) => LEAVES[at],
                (true, true) => !LEAVES[at],
            });
            let majority = a & b | a & c | b & c;
            (self.table == majority || self.table == !majority).then(|| Cell {
                addends: [0, 1, 2].map(|at| Lit::of(self.leaves[at] as usize) ^ is_inverted(at)),
                carry: Lit::of(node) ^ (self.table != majority),
                sum: Lit::FALSE,
            })
        })
    }
}

/// The addends add up to the sum and twice the carry. A half adder's third addend is false, and so is
/// the sum of a full adder that has no gates for it.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub addends: [Lit; 3],
    pub sum: Lit,
    pub carry: Lit,
}

impl Cell {
    pub fn is_full(&self) -> bool {
        self.addends[2] != Lit::FALSE
    }
}

/// The adders of a graph, and an order of its nodes in which each sum comes just after its carry.
pub(crate) struct Cells {
    /// By the node of the sum, and by that of the carry.
    cells: FxHashMap<usize, Cell>,
    /// Each node's place in the order, and the node in each place.
    pub ranks: Vec<u32>,
    pub nodes: Vec<u32>,
}

fn cuts_of(aig: &Aig) -> (Vec<Cut>, Vec<usize>) {
    let (mut cuts, mut starts) = (Vec::<Cut>::new(), vec![0]);
    for node in 0..aig.node_count() {
        cuts.push(Cut::of(node));
        if let Some([left, right]) = aig.fanin(node) {
            let [lows, highs] =
                [left, right].map(|side| starts[side.node()]..starts[side.node() + 1]);
            for (low, high) in lows.flat_map(|low| highs.clone().map(move |high| (low, high))) {
                let (low, high, own) = (cuts[low], cuts[high], &cuts[starts[node]..]);
                if let Some(leaves) = low.union(high)
                    && own.len() < MOST_CUTS
                    && own.iter().all(|cut| cut.leaves != leaves)
                {
                    let table = low.widen(leaves, left.is_inverted())
                        & high.widen(leaves, right.is_inverted());
                    cuts.push(Cut { leaves, table });
                }
            }
        }
        starts.push(cuts.len());
    }
    (cuts, starts)
}

impl Cells {
    pub fn new(aig: &Aig) -> Cells {
        let (cuts, starts) = cuts_of(aig);
        let cuts = |node: usize| &cuts[starts[node] + 1..starts[node + 1]];
        // An exclusive or has two gates of its own that look like carries. The real one is read from outside.
        let mut outside = aig.fanouts(&vec![true; aig.node_count()]);
        for (_, inner) in aig.gates().filter(|&(node, _)| aig.xor_inputs(node).is_some()) {
            inner.iter().for_each(|gate| outside[gate.node()] -= 1);
        }
        let mut carries = FxHashMap::<[u32; 3], Cell>::default();
        let mut cells = FxHashMap::default();
        for (node, _) in aig.gates() {
            for &cut in cuts(node) {
                let Some(cell) = cut.as_carry(node) else { continue };
                if cut.size() == 3 {
                    cells.entry(node).or_insert(cell);
                }
                let chosen = carries.entry(cut.leaves).or_insert(cell);
                if cut.size() == 2 && outside[node] > 0 {
                    *chosen = cell;
                }
            }
        }
        let is_full_carry: Vec<bool> =
            (0..aig.node_count()).map(|node| cells.contains_key(&node)).collect();
        let mut places: Vec<(usize, bool)> =
            (0..aig.node_count()).map(|node| (node, false)).collect();
        for (node, _) in aig.gates().filter(|&(node, _)| !is_full_carry[node]) {
            let as_sum = |cut: &Cut| {
                let (is_inverse, cell) = (cut.as_parity()?, carries.get(&cut.leaves)?);
                let flips = cell.addends.iter().filter(|addend| addend.is_inverted()).count();
                Some(Cell { sum: Lit::of(node) ^ is_inverse ^ (flips % 2 == 1), ..*cell })
            };
            let of_size =
                |size| cuts(node).iter().filter(|cut| cut.size() == size).find_map(as_sum);
            let Some(cell) = of_size(3).or_else(|| of_size(2)) else { continue };
            // Whatever reads either of the two comes after the earlier one.
            let carry = cell.carry.node();
            places[node] = (node.min(carry), true);
            places[carry].0 = places[carry].0.min(node);
            cells.insert(node, cell);
            cells.entry(carry).or_insert(cell);
        }
        let mut nodes: Vec<u32> = (0..aig.node_count() as u32).collect();
        nodes.sort_by_key(|&node| places[node as usize]);
        let mut ranks = vec![0; nodes.len()];
        (0..).zip(&nodes).for_each(|(rank, &node)| ranks[node as usize] = rank);
        Cells { cells, ranks, nodes }
    }

    /// The adder of which a node is the sum or the carry.
    pub fn of(&self, node: usize) -> Option<Cell> {
        self.cells.get(&node).copied()
    }
}
