//! Builds a large table of a smooth function, such as a sine or a reciprocal, as the sum of smaller tables.
//!
//! Before: `T[i]`. After: `BASE[i >> 2] + STEP[high bits of i ++ low two bits] + REST[i]`, in which `REST` has a few
//! bits. The sum is exact. Fields that are read apart, such as a value and its slope, are split apart.

use dslx_bits::{Bits, Type, Value, ceil_log2};
use dslx_ir::{Graph, NodeId, Op};
use dslx_timing::table_gates;
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};
use crate::tuning::rules::MAX_FIELDS;
use crate::tuning::tables::{
    GATES_PER_ADDED_BIT, MAX_BLOCK_BITS, MAX_FIELD_WIDTH, MIN_SAVED_GATES, WORDS,
};

/// Some bits of each word of a table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Field {
    table: NodeId,
    start: u32,
    width: u32,
}

/// A table of numbers that are not negative. Its index is some bits of the whole index, from `start` up, over that
/// index's lowest `low_bits`.
#[derive(Clone)]
struct Term {
    words: Vec<u64>,
    start: u32,
    low_bits: u32,
}

/// Numbers as a constant and the sum of some tables.
#[derive(Clone)]
struct Split {
    constant: i64,
    terms: Vec<Term>,
}

/// The table and the index, if this node reads a table that is large enough to split.
pub fn large_read(graph: &Graph, id: NodeId) -> Option<[NodeId; 2]> {
    let (Op::ArrayIndex { .. }, &[table, index]) = (&graph[id].op, &graph[id].operands[..]) else {
        return None;
    };
    let (element, words) = graph[table].ty.as_array()?;
    let is_large = element.is_bits() && WORDS.contains(&words);
    let is_spanned = graph.width(index) == ceil_log2(words.into());
    (is_large && is_spanned && graph.as_literal(table).is_some()).then_some([table, index])
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let cuts = field_cuts(c, &live);
    let (mut splits, mut sums) = (FxHashMap::default(), FxHashMap::default());
    c.sweep(&live, |c, id, replaced| {
        // An extension of a sum's low bits would hide it from the sum around it.
        let extension = match (&c[id].op, &c[id].operands[..]) {
            (Op::SignExt, &[value]) => Some((value, true)),
            (Op::Concat, &[high, value]) if c.is_zero(high) => Some((value, false)),
            _ => None,
        };
        if let Some((value, signed)) = extension.filter(|&(value, _)| live.uses(value) == 1) {
            let (field, index) = sums.get(&replaced.get(value))?;
            let (split, is_signed): &(Split, bool) = Option::as_ref(&splits[field])?;
            return (*is_signed == signed).then(|| split.build(c, *field, *index, c.width(id)));
        }
        let ([table, index], cuts) = (large_read(c.graph(), id)?, cuts.get(&id)?);
        let field = |ends: &[u32]| Field { table, start: ends[0], width: ends[1] - ends[0] };
        let (fields, index) = (Vec::from_iter(cuts.windows(2).map(field)), replaced.get(index));
        for field in &fields {
            splits.entry(*field).or_insert_with(|| field.split(c));
        }
        fields.iter().find(|field| splits[field].is_some())?;
        let part = |&field: &Field| match &splits[&field] {
            Some((split, _)) => {
                let sum = split.build(c, field, index, field.width);
                sums.insert(sum, (field, index));
                sum
            }
            None => read(c, table, field.words(c), index, "field"),
        };
        let parts = Vec::from_iter(fields.iter().rev().map(part));
        Some(c.concat(&parts))
    });
}

/// For each read of a large table, where the slices that are taken of it start and end.
fn field_cuts(c: &WordCircuit, live: &Live) -> FxHashMap<NodeId, Vec<u32>> {
    let mut cuts = FxHashMap::<NodeId, Vec<u32>>::default();
    for &id in &live.order {
        let (read, start) = c.origin(id);
        if large_read(c.graph(), read).is_some() {
            cuts.entry(read).or_default().extend([start, start + c.width(id)]);
        }
    }
    cuts.retain(|_, cuts| {
        cuts.sort_unstable();
        cuts.dedup();
        cuts.len() <= MAX_FIELDS + 1
    });
    cuts
}

/// Reads a new table, which is named after `original`.
fn read(
    c: &mut WordCircuit,
    original: NodeId,
    words: Vec<Bits>,
    index: NodeId,
    role: &str,
) -> NodeId {
    let element = Type::Bits(words[0].width());
    let ty = Type::array(element.clone(), words.len() as u32);
    let table = c.literal(Value::array(words.into_iter().map(Value::Bits)), ty);
    if let Some(name) = &c[original].name {
        c.suggest_name(table, &format!("{name}_{role}").into());
    }
    c.make(Op::ArrayIndex { assumed_in_bounds: false }, &[table, index], element)
}

impl Field {
    /// One for each value of the index. Beyond the table's end, that is its last word.
    fn words(&self, c: &WordCircuit) -> Vec<Bits> {
        let table = c.graph().as_literal(self.table).expect("a table is a literal").elements();
        let word = |at: usize| table[at.min(table.len() - 1)].bits().slice(self.start, self.width);
        (0..table.len().next_power_of_two()).map(word).collect()
    }

    /// The split, if one saves gates, and whether it takes the words for signed numbers.
    fn split(&self, c: &WordCircuit) -> Option<(Split, bool)> {
        if !(1..=MAX_FIELD_WIDTH).contains(&self.width) {
            return None;
        }
        let words = self.words(c);
        let reading = |signed| {
            let number = |word: &Bits| word.resize(i64::BITS, signed).to_i64().unwrap_or(0);
            (Vec::from_iter(words.iter().map(number)), signed)
        };
        let roughness = |numbers: &[i64]| -> u64 {
            numbers.windows(3).map(|near| (near[0] + near[2]).abs_diff(2 * near[1])).sum()
        };
        let (numbers, signed) =
            [false, true].map(reading).into_iter().min_by_key(|(numbers, _)| roughness(numbers))?;
        // Words that are as good as random leave a rest as wide as themselves.
        if roughness(&numbers) / numbers.len() as u64 >= (1 << self.width) / 8 {
            return None;
        }
        let mut split = Split { constant: 0, terms: Vec::new() };
        split.push(&numbers, 0, 0);
        while let Some(better) = split.refined() {
            split = better;
        }
        (split.terms.len() > 1).then_some((split, signed))
    }
}

impl Term {
    fn width(&self) -> u32 {
        u64::BITS - self.words.iter().fold(0, |all, word| all | word).leading_zeros()
    }

    fn gates(&self) -> u64 {
        let width = self.width();
        let logic = table_gates(self.words.len(), width, |at, bit| self.words[at] >> bit & 1 == 1);
        logic + GATES_PER_ADDED_BIT * u64::from(width)
    }
}

impl Split {
    /// Adds a term, unless it is constant.
    fn push(&mut self, numbers: &[i64], start: u32, low_bits: u32) {
        let least = numbers.iter().copied().min().unwrap_or(0);
        let words = numbers.iter().map(|number| number.abs_diff(least)).collect();
        self.constant += least;
        self.terms.extend(Some(Term { words, start, low_bits }).filter(|term| term.width() > 0));
    }

    /// With the last term, which is the base so far, split in the way that saves the most gates.
    fn refined(&self) -> Option<Split> {
        let (base, others) = self.terms.split_last().filter(|(base, _)| base.low_bits == 0)?;
        let (index_bits, mut best) = (base.words.len().ilog2(), None);
        let mut least = base.gates().checked_sub(MIN_SAVED_GATES)?;
        for block_bits in 1..=MAX_BLOCK_BITS.min(index_bits.saturating_sub(1)) {
            for group_bits in 0..index_bits - block_bits {
                let split = Split::in_blocks(base, block_bits, group_bits);
                let gates = split.terms.iter().map(Term::gates).sum();
                if gates < least {
                    (least, best) = (gates, Some(split));
                }
            }
        }
        let Split { constant, terms } = best?;
        Some(Split { constant: self.constant + constant, terms: [others, &terms].concat() })
    }

    /// Each block of words has a base. Each group of blocks has the mean steps from there, and each word has a rest.
    fn in_blocks(whole: &Term, block_bits: u32, group_bits: u32) -> Split {
        let (block, group) = (1 << block_bits, whole.words.len() >> group_bits);
        let (mut bases, mut steps, mut rests) = (Vec::new(), Vec::new(), Vec::new());
        for words in whole.words.chunks(group) {
            let count = (group / block) as i64;
            let mean_step = |at: usize| {
                let rises = words.chunks(block).map(|block| block[at] as i64 - block[0] as i64);
                (2 * rises.sum::<i64>() + count).div_euclid(2 * count)
            };
            let own_steps = Vec::from_iter((0..block).map(mean_step));
            for block in words.chunks(block) {
                let left = || block.iter().zip(&own_steps).map(|(&word, step)| word as i64 - step);
                let base = left().min().unwrap_or(0);
                rests.extend(left().map(|number| number - base));
                bases.push(base);
            }
            steps.extend(own_steps);
        }
        let mut split = Split { constant: 0, terms: Vec::new() };
        split.push(&rests, whole.start, 0);
        split.push(&steps, whole.start, block_bits);
        split.push(&bases, whole.start + block_bits, 0);
        split
    }

    /// The sum in `width` bits, with the narrow terms added first.
    fn build(&self, c: &mut WordCircuit, field: Field, index: NodeId, width: u32) -> NodeId {
        let mut sum = c.bits(Bits::from_u64(i64::BITS, self.constant as u64).resize(width, true));
        for (at, term) in self.terms.iter().enumerate() {
            let high_bits = term.words.len().ilog2() - term.low_bits;
            let high = c.slice(index, c.width(index) - high_bits, high_bits);
            let parts = [high, c.slice(index, term.start, term.low_bits)];
            let (index, bits) = (c.concat(&parts), term.width());
            let words = term.words.iter().map(|&word| Bits::from_u64(bits, word)).collect();
            let word = read(c, field.table, words, index, &format!("term{at}"));
            let word = c.resize(word, width, false);
            sum = c.apply(Op::Add, &[sum, word]);
        }
        sum
    }
}
