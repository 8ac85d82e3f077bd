//! Latches that have been equal, or opposite, in every sample.

use std::collections::BTreeMap;

use dslx_gates::{Lit, Word};
use rustc_hash::FxHashMap;

use crate::system::Definition;
use crate::tuning::MOST_LOST_CONSTANTS;

/// The literals of each class have been equal.
pub(super) struct Classes {
    /// Each starts with its least node. The first is that of [`Lit::FALSE`], and the others have at least two.
    classes: Vec<Vec<Lit>>,
    has_sample: bool,
    /// By node, for the words of several bits: the word, and the place in it.
    places: FxHashMap<usize, (usize, usize)>,
    /// By word, how often the solver has shown some of its bits not to be constant.
    losses: Vec<u32>,
}

impl Classes {
    pub fn new(latches: impl Iterator<Item = Lit>, words: &[Word]) -> Classes {
        let mut places = FxHashMap::default();
        for (number, word) in words.iter().enumerate().filter(|(_, word)| word.len() > 1) {
            places.extend(word.iter().enumerate().map(|(at, bit)| (bit.node(), (number, at))));
        }
        Classes {
            classes: vec![[Lit::FALSE].into_iter().chain(latches).collect()],
            has_sample: false,
            places,
            losses: vec![0; words.len()],
        }
    }

    /// Takes the value of each node in all lanes. `is_settled` says that the samples now come from the solver.
    pub fn observe(&mut self, values: &[u64], is_settled: bool) {
        if !std::mem::replace(&mut self.has_sample, true) {
            self.classes[0].iter_mut().for_each(|lit| *lit = *lit ^ (lit.value(values) & 1 == 1));
        }
        let lost = self.classes[0].iter().filter(|lit| is_settled && lit.value(values) != 0);
        let lost = Vec::from_iter(lost.filter_map(|lit| self.places.get(&lit.node()).copied()));
        for mut class in std::mem::take(&mut self.classes) {
            if class.iter().all(|lit| lit.value(values) == class[0].value(values)) {
                self.classes.push(class);
                continue;
            }
            class.sort_by_key(|lit| lit.value(values));
            let parts = class.chunk_by(|left, right| left.value(values) == right.value(values));
            let kept = parts.filter(|part| part.len() > 1 || part[0] == Lit::FALSE);
            self.classes.extend(kept.map(<[Lit]>::to_vec));
        }
        self.release_counters(lost);
    }

    /// The solver would take a counter's constant bits away one at a time. After a few, the rest go together, though
    /// those of one place may still be equal in several words.
    fn release_counters(&mut self, lost: Vec<(usize, usize)>) {
        let mut highest = BTreeMap::from_iter(lost);
        highest.retain(|&word, _| {
            self.losses[word] += 1;
            self.losses[word] > MOST_LOST_CONSTANTS
        });
        if highest.is_empty() {
            return;
        }
        let mut by_place = BTreeMap::<usize, Vec<Lit>>::new();
        self.classes[0].retain(|&lit| match self.places.get(&lit.node()) {
            Some((word, at)) if highest.get(word).is_some_and(|highest| at > highest) => {
                by_place.entry(*at).or_default().push(lit);
                false
            }
            _ => true,
        });
        self.classes.extend(by_place.into_values().filter(|class| class.len() > 1));
    }

    /// Each latch in terms of the first of its class.
    pub fn definitions(&self) -> impl Iterator<Item = Definition> {
        self.classes.iter().flat_map(|class| {
            class[1..].iter().map(|lit| Definition {
                latch: Lit::of(lit.node()),
                when: Lit::TRUE,
                value: class[0] ^ lit.is_inverted(),
            })
        })
    }
}
