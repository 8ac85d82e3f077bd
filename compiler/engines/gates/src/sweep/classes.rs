//! Groups the nodes that may be equal, by random simulation and by the counterexamples of SAT.

use rustc_hash::FxHashMap;

use crate::simulation::{Patterns, witness};
use crate::{Aig, Lit};

/// The nodes of one graph that no pattern has told apart, up to inversion.
pub(crate) struct Classes {
    patterns: Patterns,
    /// Each node's value when all inputs are zero, which decides who is whose inverse.
    phases: Vec<bool>,
    leaders: Vec<u32>,
    /// The nodes that are not their own leaders, in order.
    followers: Vec<u32>,
    /// The followers that a sweep has passed without merging them, and the same by leader, unless that is out of date.
    apart: Vec<u32>,
    apart_by_leader: Option<FxHashMap<u32, Vec<u32>>>,
    /// A literal to look out for, and the first input that was seen to make it true.
    goal: Lit,
    pub witness: Option<Vec<bool>>,
}

impl Classes {
    pub fn new(aig: &Aig, goal: Lit, rounds: usize) -> Classes {
        let phases =
            aig.simulate(&vec![0; aig.input_count()]).iter().map(|&value| value != 0).collect();
        let mut classes = Classes {
            patterns: Patterns::new(),
            phases,
            leaders: vec![0; aig.node_count()],
            followers: (1..aig.node_count() as u32).collect(),
            apart: Vec::new(),
            apart_by_leader: None,
            goal,
            witness: None,
        };
        for round in 0..rounds {
            let inputs = classes.patterns.batch(round, aig.input_count());
            classes.split(aig, &inputs);
        }
        classes
    }

    /// Takes the nodes that are not marked out of their classes. The constant stays.
    pub fn keep(&mut self, is_kept: &[bool]) {
        let mut successors = FxHashMap::default();
        self.followers.retain(|&node| {
            let leader = &mut self.leaders[node as usize];
            if !is_kept[node as usize] {
                *leader = node;
            } else if *leader != 0 && !is_kept[*leader as usize] {
                *leader = *successors.entry(*leader).or_insert(node);
            }
            *leader != node
        });
    }

    /// The earliest literal that may equal this one.
    pub fn leader(&self, lit: Lit) -> Lit {
        let leader = self.leaders[lit.node()] as usize;
        Lit::of(leader) ^ (self.phases[leader] != self.phases[lit.node()]) ^ lit.is_inverted()
    }

    pub fn forget_apart(&mut self) {
        (self.apart, self.apart_by_leader) = (Vec::new(), None);
    }

    pub fn note_apart(&mut self, lit: Lit) {
        let node = lit.node() as u32;
        self.apart.push(node);
        if let Some(by_leader) = &mut self.apart_by_leader {
            by_leader.entry(self.leaders[lit.node()]).or_default().push(node);
        }
    }

    /// The last few literals that may equal this one, and that have not been merged with their leader.
    pub fn latest_apart(&mut self, lit: Lit, most: usize) -> Vec<Lit> {
        let by_leader = self.apart_by_leader.get_or_insert_with(|| {
            let mut by_leader = FxHashMap::<u32, Vec<u32>>::default();
            self.apart.retain(|&node| self.leaders[node as usize] != node);
            for &node in &self.apart {
                by_leader.entry(self.leaders[node as usize]).or_default().push(node);
            }
            by_leader
        });
        let mates = by_leader.get(&self.leaders[lit.node()]).into_iter().flatten().rev().take(most);
        let phase = self.phases[lit.node()] != lit.is_inverted();
        mates.map(|&mate| Lit::of(mate as usize) ^ (self.phases[mate as usize] != phase)).collect()
    }

    pub fn refine(&mut self, aig: &Aig, pattern: &[bool]) {
        self.apart_by_leader = None;
        let inputs = self.patterns.around(pattern);
        self.split(aig, &inputs);
    }

    fn split(&mut self, aig: &Aig, inputs: &[u64]) {
        let values = aig.simulate(inputs);
        self.witness = self.witness.take().or_else(|| witness(inputs, self.goal.value(&values)));
        let value =
            |node: u32| (Lit::of(node as usize) ^ self.phases[node as usize]).value(&values);
        let mut new_leaders = FxHashMap::default();
        self.followers.retain(|&node| {
            let leader = &mut self.leaders[node as usize];
            if value(node) != value(*leader) {
                *leader = *new_leaders.entry((*leader, value(node))).or_insert(node);
            }
            *leader != node
        });
    }
}
