//! Proves a guess about two states by induction, and weakens it for as long as a step breaks it.
//!
//! The guess is built into the step: bits of one class are one variable. So the datapaths of the two sides have the very
//! same operands, which is what the prover needs to match them.

use std::collections::BTreeMap;

use dslx_bits::{Bits, ceil_log2};
use dslx_gates::Tree;
use dslx_ir::NodeId;
use dslx_prove::{Found, Limits, search_chain};
use rustc_hash::FxHashMap;

use super::classes::{Classes, Word};
use super::product::Product;
use super::reads::{Reads, word_at};
use crate::logic::{Answer, Image, Oracle, Reason, Terms};
use crate::tuning::{CONFLICTS_PER_QUESTION, MOST_HARD_WORDS};

pub enum Induction {
    Holds,
    /// In a run from the start, of which this is the trace.
    Differs(Vec<Vec<Bits>>),
    /// What is left of the guess does not make the two do the same.
    Fails,
}

/// One bit of a term, perhaps inverted.
#[derive(Clone, Copy)]
struct Source {
    term: NodeId,
    place: u32,
    is_inverted: bool,
}

struct Step<'a> {
    terms: &'a mut Terms,
    classes: &'a Classes,
    zero: Source,
}

/// `is_thorough` starts from a stronger guess, which takes longer to weaken.
pub fn prove(
    product: &mut Product,
    is_thorough: bool,
    limits: Limits,
) -> Result<Induction, Reason> {
    let mut classes = Classes::new(product, is_thorough)?;
    if let Some(trace) = classes.run_from_the_start(&product.traced()) {
        return Ok(Induction::Differs(trace));
    }
    while !limits.is_late() {
        limits.report("matching the two states");
        if classes.settle().is_err() {
            return Ok(Induction::Fails);
        }
        let (mut image, mut rows) = Step::build(product, &classes);
        if let Some(rows) = without_memories(product, &rows)
            && search(&product.terms, &rows, limits)?.is_none()
        {
            return Ok(Induction::Holds);
        }
        let variables = classes.gates.variables.clone();
        let values =
            Vec::from_iter(variables.iter().map(|&each| product.terms.rewrite(&mut image, each)));
        let ends = rows.iter().flat_map(|row| [row[0], row[row.len() - 1]]);
        let mut oracle = Oracle::new(&product.terms, ends.chain(values.iter().copied()), limits)?;
        let batch = match plain_search(&mut oracle, &mut rows) {
            Some(batch) => batch,
            None => {
                let Some(found) = search(&product.terms, &rows, limits)? else {
                    return Ok(Induction::Holds);
                };
                let mut pattern = vec![false; oracle.gates.aig.input_count()];
                for &variable in &oracle.gates.variables {
                    let bits = found.get(&variable).into_iter().flat_map(Bits::iter);
                    oracle
                        .gates
                        .inputs_of(variable)
                        .zip(bits)
                        .for_each(|(at, bit)| pattern[at] = bit);
                }
                oracle.add_pattern(|_, input| pattern[input.node() - 1])
            }
        };
        let lanes = oracle.values(batch).to_vec();
        for (&variable, &value) in variables.iter().zip(&values) {
            let inputs = classes.inputs[classes.gates.inputs_of(variable)].iter_mut();
            inputs
                .zip(oracle.gates.word(value))
                .for_each(|(input, bit)| *input = bit.value(&lanes));
        }
        if !matches!(classes.learn(), Ok(true)) {
            return Ok(Induction::Fails);
        }
    }
    Err(limits.gave_up())
}

/// Asks the prover whether the ends of some row can differ, and for which values of the variables.
fn search(
    terms: &Terms,
    rows: &[Vec<NodeId>],
    limits: Limits,
) -> Result<Option<FxHashMap<NodeId, Bits>>, Reason> {
    // Its work grows with the number of variables, used or not.
    let (mut own, mut image) = (Terms::default(), Image::default());
    let variables = terms.support(rows.concat());
    variables.iter().for_each(|&variable| image.set(variable, own.variable(terms.width(variable))));
    let form = |side| {
        rows.iter().map(|row| Tree::Leaf(own.import(terms, &mut image, row[side]))).collect()
    };
    let mut forms = Vec::<Tree>::from_iter((0..rows.first().map_or(0, Vec::len)).map(form));
    forms.dedup();
    match search_chain(&own.circuit, &forms, limits) {
        Found::Nothing => Ok(None),
        Found::Inputs(values) => Ok(Some(variables.into_iter().zip(values).collect())),
        Found::GaveUp(reason) => Err(reason),
    }
}

fn without_memories(product: &mut Product, rows: &[Vec<NodeId>]) -> Option<Vec<Vec<NodeId>>> {
    (!product.memories.is_empty()).then_some(())?;
    let terms = Reads::take_out(&mut product.terms, &product.memories, &rows.concat())?;
    Some(terms.chunks(product.sides.len()).map(<[NodeId]>::to_vec).collect())
}

/// Drops the rows whose ends SAT easily shows to be equal, unless it finds a batch in which those of one differ.
fn plain_search(oracle: &mut Oracle, rows: &mut Vec<Vec<NodeId>>) -> Option<usize> {
    let (mut hard, mut found) = (0, None);
    rows.retain(|row| {
        if found.is_some() || hard == MOST_HARD_WORDS {
            return true;
        }
        let differ = oracle.gates.differ(row[0], row[row.len() - 1]);
        match oracle.ask(&[differ], CONFLICTS_PER_QUESTION) {
            Answer::No => return false,
            Answer::Yes(batch) => found = Some(batch),
            Answer::Unknown => hard += 1,
        }
        true
    });
    found
}

impl Step<'_> {
    /// The state under the guess, and the rows to prove. Each has a term for each side, and its two ends must be equal.
    fn build(product: &mut Product, classes: &Classes) -> (Image, Vec<Vec<NodeId>>) {
        let (always, never) = (product.terms.bool(true), product.terms.bool(false));
        let zero = Source { term: never, place: 0, is_inverted: false };
        let mut step = Step { terms: &mut product.terms, classes, zero };
        let mut image = step.state();
        let (sides, last) = (&product.sides, product.sides.len() - 1);
        let observed = |at: usize| {
            Vec::from_iter(
                sides.iter().map(|side| step.terms.rewrite(&mut image, side.observed[at])),
            )
        };
        let mut rows = Vec::from_iter((0..sides[0].observed.len()).map(observed));

        let nexts = Vec::from_iter(
            classes.words.iter().map(|word| step.terms.rewrite(&mut image, word.next)),
        );
        let next = |at: usize| {
            if at == 0 { zero } else { moved_in(classes, at, nexts[classes.bits[at].word]) }
        };
        let (mut members, mut by_word) = (FxHashMap::default(), BTreeMap::new());
        for (at, bit) in
            classes.bits.iter().enumerate().skip(1).rev().filter(|(_, bit)| bit.leader != 0)
        {
            members.insert((classes.words[bit.word].side, bit.leader), at);
        }
        for (word, &own) in
            classes.words.iter().zip(&nexts).filter(|(word, _)| word.side == 0 || word.side == last)
        {
            let as_side = |side| {
                step.assemble(word, |leader| {
                    next(members.get(&(side, leader)).copied().unwrap_or(leader))
                })
            };
            let hints = Vec::from_iter((1..last).map(as_side));
            let row = [step.assemble(word, next)].into_iter().chain(hints).chain([own]);
            by_word.insert(word.value, Vec::from_iter(row));
            if let Some(&bound) = word.bounds.last() {
                let (exceeds, _) = step.exceeds(own, bound);
                rows.push(
                    vec![always; last].into_iter().chain([step.terms.not(exceeds)]).collect(),
                );
            }
        }
        // One row serves for all the words of a memory: that of any index.
        for words in &product.memories {
            if let Some(own) =
                words.iter().map(|word| by_word.remove(word)).collect::<Option<Vec<_>>>()
            {
                let index = step.terms.variable(ceil_log2(words.len() as u64));
                let column = |side| {
                    word_at(step.terms, index, &Vec::from_iter(own.iter().map(|row| row[side])))
                };
                rows.push((0..=last).map(column).collect());
            }
        }
        rows.extend(by_word.into_values());
        rows.retain(|row: &Vec<NodeId>| row[0] != row[last]);
        (image, rows)
    }

    /// Whether a word is above a bound, and the bound.
    fn exceeds(&mut self, word: NodeId, bound: u64) -> (NodeId, NodeId) {
        let bound = self.terms.literal(Bits::from_u64(self.terms.width(word), bound));
        (self.terms.less(bound, word), bound)
    }

    /// A word, from how far the leader of each of its bits differs from its first value.
    fn assemble(&mut self, word: &Word, moved: impl Fn(usize) -> Source) -> NodeId {
        let mut runs: Vec<(Source, u32)> = Vec::new();
        for bit in &self.classes.bits[word.bits.clone()] {
            let source = moved(bit.leader);
            let source = Source { is_inverted: source.is_inverted ^ bit.phase, ..source };
            match runs.last_mut() {
                Some((run, length))
                    if (run.term, run.is_inverted) == (source.term, source.is_inverted)
                        && (source.term == self.zero.term
                            || run.place + *length == source.place) =>
                {
                    *length += 1
                }
                _ => runs.push((source, 1)),
            }
        }
        let part = |(source, length): (Source, u32)| {
            let part = match source.term == self.zero.term {
                true => self.terms.literal(Bits::zero(length)),
                false => self.terms.slice(source.term, source.place, length),
            };
            if source.is_inverted { self.terms.not(part) } else { part }
        };
        let parts = Vec::from_iter(runs.into_iter().rev().map(part));
        self.terms.concat(&parts)
    }

    /// Every register, in terms that range over all the states which satisfy the guess.
    fn state(&mut self) -> Image {
        let classes = self.classes;
        let own = |at: usize| moved_in(classes, at, classes.words[classes.bits[at].word].value);
        let mut moved =
            Vec::from_iter([self.zero].into_iter().chain((1..classes.bits.len()).map(own)));
        // A word that breaks the guess is replaced by one that does not, and any other is left as it is.
        let replace = |moved: &mut Vec<Source>, word: &Word, term: NodeId| {
            for at in word.bits.clone().filter(|&at| classes.bits[at].leader != 0) {
                moved[classes.bits[at].leader] = moved_in(classes, at, term);
            }
        };
        for word in &classes.words {
            if let Some(&bound) = word.bounds.last() {
                let value = self.assemble(word, |leader| moved[leader]);
                let (exceeds, bound) = self.exceeds(value, bound);
                replace(&mut moved, word, self.terms.mux(exceeds, bound, value));
            }
        }
        let mut image = self.image(&moved);
        for word in &classes.words {
            if let Some(guard) = word.guard {
                let (guard, zero) = (self.terms.rewrite(&mut image, guard), self.zero);
                let (value, first) =
                    (self.assemble(word, |leader| moved[leader]), self.assemble(word, |_| zero));
                replace(&mut moved, word, self.terms.mux(guard, value, first));
            }
        }
        self.image(&moved)
    }

    fn image(&mut self, moved: &[Source]) -> Image {
        let words = self.classes.words.iter();
        Image::of(words.map(|word| (word.value, self.assemble(word, |leader| moved[leader]))))
    }
}

/// How far a bit differs from its first value, given a term for its whole word.
fn moved_in(classes: &Classes, bit: usize, term: NodeId) -> Source {
    let own = &classes.bits[bit];
    Source {
        term,
        place: (bit - classes.words[own.word].bits.start) as u32,
        is_inverted: own.phase,
    }
}
