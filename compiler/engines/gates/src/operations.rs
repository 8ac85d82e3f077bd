//! What the gates of a circuit compute, as facts about words. Algebra reasons with these where gates are too fine.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::arithmetic::significant;
use crate::{Lit, Word};

/// An integer, in as few bits as hold it. Two extensions of one word are the same number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    pub bits: Word,
    /// Whether the top bit weighs negatively.
    pub signed: bool,
}

impl Number {
    pub fn new(word: &[Lit], signed: bool) -> Number {
        let (bits, signed) = significant(word, signed);
        Number { bits: bits.to_vec(), signed }
    }

    pub fn is_constant(&self) -> bool {
        last_node(&self.bits) == 0
    }

    /// Each bit, with its place and whether it weighs negatively.
    pub fn digits(&self) -> impl Iterator<Item = (Lit, u64, bool)> + '_ {
        let is_negative = |at: usize| self.signed && at + 1 == self.bits.len();
        self.bits.iter().enumerate().map(move |(at, &bit)| (bit, at as u64, is_negative(at)))
    }

    fn map(&self, image: &impl Fn(Lit) -> Lit) -> Number {
        Number::new(&map_word(&self.bits, image), self.signed)
    }
}

/// One number or the product of two, added or subtracted.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub negative: bool,
    pub factors: Vec<Number>,
}

/// One word of a circuit's gates, and what is known about it for every input.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(crate) result: Word,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The result is the sum of the terms, modulo two to the power of its width. If it is `exact` it never wraps,
    /// when read as signed or not as that says.
    Sum { terms: Vec<Term>, exact: Option<bool> },
    /// Unsigned. With a divisor of zero, this remainder is the dividend.
    Quotient { dividend: Word, divisor: Word, remainder: Word },
    /// The first arm where the condition holds, and otherwise the second.
    Choice { condition: Lit, arms: [Word; 2] },
    /// One bit, which says that the first is less than the second.
    Less([Number; 2]),
    /// One bit, which says that they are equal.
    Equal([Word; 2]),
    /// Only that these bits belong together, and so may be a number.
    Joined,
    /// The top bit of an addition and the carry out of it, which nothing may read. Other gates may compute that too.
    CarryOut,
}

pub(crate) fn last_node(word: &[Lit]) -> usize {
    word.iter().map(|bit| bit.node()).max().unwrap_or(0)
}

fn map_word(word: &[Lit], image: &impl Fn(Lit) -> Lit) -> Word {
    word.iter().map(|&bit| image(bit)).collect()
}

impl Operation {
    /// The same in another graph.
    pub(crate) fn map(&self, image: &impl Fn(Lit) -> Lit) -> Operation {
        let word = |word: &Word| map_word(word, image);
        let kind = match &self.kind {
            Kind::Sum { terms, exact } => {
                let term = |term: &Term| Term {
                    negative: term.negative,
                    factors: term.factors.iter().map(|factor| factor.map(image)).collect(),
                };
                Kind::Sum { terms: terms.iter().map(term).collect(), exact: *exact }
            }
            Kind::Quotient { dividend, divisor, remainder } => Kind::Quotient {
                dividend: word(dividend),
                divisor: word(divisor),
                remainder: word(remainder),
            },
            Kind::Choice { condition, arms } => {
                Kind::Choice { condition: image(*condition), arms: arms.each_ref().map(word) }
            }
            Kind::Less(sides) => Kind::Less(sides.each_ref().map(|side| side.map(image))),
            Kind::Equal(sides) => Kind::Equal(sides.each_ref().map(word)),
            Kind::Joined | Kind::CarryOut => self.kind.clone(),
        };
        Operation { result: word(&self.result), kind }
    }

    /// The bits of a sum or a choice that are gates of its own, with their places. Others pass through from an operand.
    pub(crate) fn own_bits(&self) -> impl Iterator<Item = (usize, Lit)> + '_ {
        let last_operand = match &self.kind {
            Kind::Sum { terms, .. } => (terms.iter().flat_map(|term| &term.factors))
                .fold(0, |last, factor| last.max(last_node(&factor.bits))),
            Kind::Choice { condition, arms } => {
                arms.iter().fold(condition.node(), |last, arm| last.max(last_node(arm)))
            }
            _ => usize::MAX,
        };
        self.result.iter().copied().enumerate().filter(move |(_, bit)| bit.node() > last_operand)
    }
}

/// For each node that is a bit of some sums or choices: the index of each among the operations, and the bit's place in it.
pub(crate) struct Owners(FxHashMap<usize, SmallVec<[(u32, u32); 2]>>);

impl Owners {
    pub fn new(operations: &[Operation]) -> Owners {
        let mut owners = FxHashMap::<usize, SmallVec<_>>::default();
        for (index, operation) in (0..).zip(operations) {
            for (place, bit) in operation.own_bits() {
                owners.entry(bit.node()).or_default().push((index, place as u32));
            }
        }
        Owners(owners)
    }

    pub fn of(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let owners = self.0.get(&node).into_iter().flatten();
        owners.map(|&(index, place)| (index as usize, place as usize))
    }
}
