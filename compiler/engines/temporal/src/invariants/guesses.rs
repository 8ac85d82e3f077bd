//! All that is thought to be true of a system's states, given the samples so far.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dslx_gates::{Aig, Lit, Word};
use rustc_hash::FxHashSet;

use super::Reach;
use super::arithmetic::{constant, equal};
use super::classes::Classes;
use super::linear::{Equation, Hull};
use super::ranges::{Quantity, Range, thresholds};
use super::rings::Ring;
use crate::system::{Claims, Definition, System};
use crate::tuning::{
    MOST_GUARDED_WORDS, MOST_GUARDS, MOST_MODULI, MOST_PAIRED_WORDS, MOST_RELATED_WORDS,
    WIDEST_GUARD,
};

/// A word and a value of it, or nothing for all states.
type Guard = Option<(usize, u64)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Guess {
    Defines(Definition),
    Hint(Lit),
    Never(Guard),
    AtMost(Guard, Quantity, i128),
    Above(Guard, Quantity, i128),
    Solves(Guard, Equation),
    SolvesEither([Equation; 2]),
}

/// What has been true of the states that meet a guard.
struct Region {
    guard: Guard,
    has_sample: bool,
    ranges: Vec<Range>,
    /// The widest first.
    hulls: Vec<Hull>,
}

pub(super) struct Guesses {
    hints: Claims,
    classes: Classes,
    /// The narrowest first.
    words: Vec<Word>,
    /// By word.
    thresholds: Vec<Vec<i128>>,
    /// The first has no guard.
    regions: Vec<Region>,
    rings: Vec<Ring>,
    seen: FxHashSet<Vec<u64>>,
    /// Whether the samples now come from the solver, each of which may go just one past a bound.
    is_settled: bool,
    too_hard: FxHashSet<Guess>,
}

fn single(word: usize, words: &[Word], is_signed: bool) -> Range {
    Range::new(Quantity { word, other: None, width: words[word].len(), is_signed })
}

/// The sum of two counters, their order, and their distance if they wrap.
fn pairs(words: &[Word], counters: &[usize]) -> Vec<Range> {
    let counters = &counters[..counters.len().min(MOST_PAIRED_WORDS)];
    let mut ranges = Vec::new();
    for (at, &word) in counters.iter().enumerate() {
        let width = words[word].len();
        for &other in counters[..at].iter().filter(|&&other| words[other].len() + 1 >= width) {
            let forms = [(false, width + 1), (true, width + 1), (true, width)];
            ranges.extend(forms.map(|(is_subtracted, width)| {
                let other = Some((other, is_subtracted));
                Range::new(Quantity { word, other, width, is_signed: is_subtracted })
            }));
        }
    }
    ranges
}

/// The commonest widths of counters, and one at which nothing narrower wraps.
fn moduli(words: &[Word]) -> Vec<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    words
        .iter()
        .filter(|word| word.len() > 1)
        .for_each(|word| *counts.entry(word.len()).or_default() += 1);
    let mut widths = Vec::from_iter(counts.keys().copied());
    widths.sort_by_key(|width| Reverse(counts[width]));
    widths.truncate(MOST_MODULI);
    widths.push(64);
    widths.sort_by_key(|&width| Reverse(width));
    widths.dedup();
    widths
}

impl Guesses {
    /// It adds the gates of what the system's holders hold.
    pub fn new(system: &mut System, reach: Reach) -> Guesses {
        let known = system.invariant.definitions.iter().filter(|own| own.when == Lit::TRUE);
        let is_defined = FxHashSet::from_iter(known.map(|definition| definition.latch));
        let reduced = system.reduced();
        let matters = reduced.cone([reduced.bad, reduced.constraint]);
        let is_related =
            |word: &&Word| word.len() <= 64 && word.iter().any(|bit| matters[bit.node()]);
        let mut words = Vec::from_iter(system.words.iter().filter(is_related).cloned());
        if reach != Reach::Bits {
            for (is_held, word) in system.holders.iter().filter(|holder| is_related(&&holder.1)) {
                words.push(word.iter().map(|&bit| system.aig.and(*is_held, bit)).collect());
            }
        }
        words.sort_by_key(Word::len);
        // Flags must not crowd out every counter.
        let flags = words.partition_point(|word| word.len() == 1);
        let most = if reach == Reach::Guarded { MOST_GUARDED_WORDS } else { MOST_RELATED_WORDS };
        let room = (most / 2).max(most.saturating_sub(words.len() - flags));
        words.drain(flags.min(room)..flags);
        words.truncate(most);

        let counters = Vec::from_iter((0..words.len()).filter(|&word| words[word].len() > 1));
        let region = |guard: Guard| Region {
            guard,
            has_sample: false,
            ranges: counters.iter().map(|&word| single(word, &words, false)).collect(),
            hulls: match reach {
                Reach::Bits => Vec::new(),
                Reach::Words | Reach::Guarded => {
                    moduli(&words).into_iter().map(Hull::new).collect()
                }
            },
        };
        let mut regions = vec![region(None)];
        if reach != Reach::Bits {
            regions[0].ranges.extend(counters.iter().map(|&word| single(word, &words, true)));
            regions[0].ranges.extend(pairs(&words, &counters));
        }
        if reach == Reach::Guarded {
            let narrow = (0..words.len()).filter(|&word| words[word].len() <= WIDEST_GUARD);
            let guards = narrow
                .flat_map(|word| (0..1 << words[word].len()).map(move |own| Some((word, own))));
            regions.extend(guards.take(MOST_GUARDS).map(region));
        }
        let latches = (0..system.latches.len()).map(|number| system.latch(number));
        Guesses {
            hints: system.hints.clone(),
            classes: Classes::new(
                latches.filter(|latch| !is_defined.contains(latch)),
                &system.words,
            ),
            thresholds: words
                .iter()
                .map(|word| thresholds(&system.constants, word.len()))
                .collect(),
            words,
            regions,
            rings: if reach != Reach::Bits { Ring::all(&counters) } else { Vec::new() },
            seen: FxHashSet::default(),
            is_settled: false,
            too_hard: FxHashSet::default(),
        }
    }

    /// Weakens the guesses to allow the state in each lane, though those about words only for the chosen lanes. Returns
    /// the work that this took.
    pub fn observe(&mut self, values: &[u64], chosen: u64) -> u64 {
        self.classes.observe(values, self.is_settled);
        self.hints.facts.retain(|fact| fact.value(values) == u64::MAX);
        self.hints.definitions.retain(|own| {
            own.when.value(values) & (own.latch.value(values) ^ own.value.value(values)) == 0
        });
        let mut looks = 0;
        for lane in (0..64).filter(|lane| chosen >> lane & 1 == 1) {
            let value = |word: &Word| {
                word.iter().rev().fold(0, |high, bit| high << 1 | bit.value(values) >> lane & 1)
            };
            let sample = Vec::from_iter(self.words.iter().map(value));
            looks += sample.len();
            if !self.seen.contains(&sample) {
                looks += self.observe_words(&sample);
                self.seen.insert(sample);
            }
        }
        looks as u64 / 100
    }

    fn observe_words(&mut self, sample: &[u64]) -> usize {
        let is_inside =
            |region: &&mut Region| region.guard.is_none_or(|(word, value)| sample[word] == value);
        let mut looks = self.rings.len();
        self.rings.retain_mut(|ring| ring.observe(sample));
        for region in self.regions.iter_mut().filter(is_inside) {
            region.has_sample = true;
            looks += region.ranges.len();
            looks += region.hulls.iter_mut().map(|hull| hull.observe(sample)).sum::<usize>();
            region.ranges.retain_mut(|range| {
                if range.observe(sample) && self.is_settled {
                    range.widen(&self.thresholds[range.quantity.word]);
                }
                !range.is_idle()
            });
        }
        looks
    }

    /// Ends the samples that come from simulation alone.
    pub fn settle(&mut self) {
        self.is_settled = true;
        for region in &mut self.regions {
            region.ranges.iter_mut().for_each(|own| own.widen(&self.thresholds[own.quantity.word]));
            region.ranges.retain(|range| !range.is_idle());
        }
    }

    /// Drops a guess that is too hard to prove.
    pub fn give_up(&mut self, guess: Guess) {
        self.too_hard.insert(guess);
    }

    pub fn has_given_up(&self) -> bool {
        !self.too_hard.is_empty()
    }

    /// Without most of those that follow from others.
    pub fn current(&self) -> Vec<Guess> {
        let definitions = self.classes.definitions().chain(self.hints.definitions.iter().copied());
        let mut all = Vec::from_iter(definitions.map(Guess::Defines));
        all.extend(self.hints.facts.iter().copied().map(Guess::Hint));
        all.extend(self.rings.iter().filter_map(Ring::equations).map(Guess::SolvesEither));
        // By word, the greatest width at which an equation gives it in all states.
        let mut solved_always = vec![0; self.words.len()];
        for region in &self.regions {
            let guard = region.guard;
            if !region.has_sample {
                all.push(Guess::Never(guard));
                continue;
            }
            let mut solved = solved_always.clone();
            guard.into_iter().for_each(|(word, _)| solved[word] = 64);
            for hull in &region.hulls {
                for equation in hull.equations() {
                    let subject = equation.subject;
                    // A range says as much of a counter, and a class of a bit that is constant in all states.
                    let is_known = equation.is_constant()
                        && (guard.is_none() || self.words[subject].len() > 1);
                    if solved[subject] < hull.width && !is_known {
                        all.push(Guess::Solves(guard, equation));
                    }
                    solved[subject] = solved[subject].max(hull.width);
                }
            }
            if guard.is_none() {
                solved_always = solved;
            }
            for range in &region.ranges {
                let mut always = self.regions[0].ranges.iter().filter(|_| guard.is_some());
                let always = always.find(|own| own.quantity == range.quantity);
                let (least, most) =
                    always.map_or(range.quantity.limits(), |own| (own.least, own.most));
                if guard.is_none_or(|(word, _)| word != range.quantity.word) {
                    all.extend((range.most < most).then_some(Guess::AtMost(
                        guard,
                        range.quantity,
                        range.most,
                    )));
                    all.extend((range.least > least).then_some(Guess::Above(
                        guard,
                        range.quantity,
                        range.least - 1,
                    )));
                }
            }
        }
        all.retain(|guess| !self.too_hard.contains(guess));
        all
    }

    pub fn literal(&self, guess: &Guess, aig: &mut Aig) -> Lit {
        let words = &self.words;
        let (guard, holds) = match *guess {
            Guess::Defines(definition) => return definition.holds(aig),
            Guess::Hint(holds) => return holds,
            Guess::SolvesEither(ref equations) => {
                let [first, second] = equations.each_ref().map(|own| own.literal(aig, words));
                return aig.or(first, second);
            }
            Guess::Never(guard) => (guard, Lit::FALSE),
            Guess::AtMost(guard, quantity, bound) => (guard, quantity.at_most(aig, words, bound)),
            Guess::Above(guard, quantity, bound) => (guard, !quantity.at_most(aig, words, bound)),
            Guess::Solves(guard, ref equation) => (guard, equation.literal(aig, words)),
        };
        let applies = guard.map_or(Lit::TRUE, |(word, value)| {
            equal(aig, &words[word], &constant(value.into(), words[word].len()))
        });
        aig.or(!applies, holds)
    }
}
