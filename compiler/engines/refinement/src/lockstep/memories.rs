//! Gives the words of a memory first values, so that they can be matched with state that has them.
//!
//! No memory is reset. Instead other registers say which words have been written. For any bit `w` that starts clear and
//! any constant `v`, a word may be replaced by `w ? word : anything`, where the word now starts as `v` and is `v` again
//! whenever `w` is clear. That only adds to what the hardware may do, so a wrong guess at `w` or `v` just costs the proof.

use std::collections::BTreeMap;

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::NodeId;

use super::product::Product;
use crate::logic::{Image, Register, Terms, arrays};
use crate::tuning::FEWEST_MEMORY_WORDS;

/// What follows the name of a memory in those of its flags.
const WRITTEN: &str = "_is_written";
const FILLED: &str = "_is_filled";

/// For each word, whether it has been written: by a flag of its own, or by a counter that fills the memory in order.
fn written(
    terms: &mut Terms,
    state: &[Register],
    name: &str,
    words: &[(u32, usize)],
) -> Option<Vec<NodeId>> {
    let size = words.iter().map(|word| word.0 + 1).max()?;
    let named =
        |ending| state.iter().find(|each| each.name.starts_with(&format!("{name}{ending}")));
    if let Some(flags) = named(WRITTEN).filter(|flags| terms.width(flags.value) >= size) {
        return Some(words.iter().map(|&(index, _)| terms.slice(flags.value, index, 1)).collect());
    }
    let filled = named(FILLED).filter(|filled| filled.is_flag())?;
    let reads = terms.cone([filled.next]);
    let counters =
        state.iter().filter(|each| each.value != filled.value && reads.contains(&each.value));
    let counters = counters.map(|each| (terms.width(each.value), each.value));
    let address =
        terms.cone([terms.as_mux(state[words[0].1].next).map_or(filled.next, |[hit, ..]| hit)]);
    let (width, counter) = counters
        .filter(|&(width, _)| width >= ceil_log2(size.into()))
        .min_by_key(|&(width, counter)| (!address.contains(&counter), width))?;
    let is_written = |&(index, _): &(u32, usize)| {
        let index = terms.literal(Bits::from_u64(width, index.into()));
        let is_passed = terms.less(index, counter);
        terms.or(filled.value, is_passed)
    };
    Some(words.iter().map(is_written).collect())
}

/// The first values of the array on the other side that is most like this one.
fn first_values(other: &[Register], name: &str, size: usize, width: u32) -> BTreeMap<u32, Bits> {
    let contents = |words: &[(u32, usize)]| -> Option<BTreeMap<u32, Bits>> {
        let word = |&(index, at): &(u32, usize)| {
            Some((index, other[at].init.clone().filter(|init| init.width() == width)?))
        };
        words.iter().map(word).collect()
    };
    let alike = arrays(other).into_iter().filter_map(|(own, words)| Some((own, contents(&words)?)));
    let best = alike.min_by_key(|(own, words)| (words.len().abs_diff(size), !own.contains(name)));
    best.map(|(_, words)| words).unwrap_or_default()
}

pub fn restore_first_values(product: &mut Product) {
    let last = product.sides.len() - 1;
    for (side, other) in [(0, last), (last, 0)] {
        let (terms, state) = (&mut product.terms, &product.sides[side].state);
        let known = state.iter().filter_map(|each| Some((each.value, each.init.clone()?)));
        let mut at_first = Image::of(known.map(|(value, init)| (value, terms.literal(init))));
        let (mut image, mut restored) = (Image::default(), Vec::new());
        for (name, words) in arrays(state) {
            let is_bare = words.iter().all(|&(_, at)| state[at].init.is_none());
            let Some(flags) = is_bare.then(|| written(terms, state, name, &words)).flatten() else {
                continue;
            };
            let (width, mut unwritten) = (terms.width(state[words[0].1].value), Vec::new());
            let mut inits = first_values(&product.sides[other].state, name, words.len(), width);
            for (&(index, at), flag) in words.iter().zip(flags) {
                let (value, first) = (state[at].value, terms.rewrite(&mut at_first, flag));
                if terms.is_false(first) && terms.width(value) == width {
                    let any = terms.variable(width);
                    image.set(value, terms.mux(flag, value, any));
                    unwritten.push(any);
                    restored.push((at, flag, inits.remove(&index).unwrap_or(Bits::zero(width))));
                }
            }
            product.memories.extend((unwritten.len() >= FEWEST_MEMORY_WORDS).then_some(unwritten));
        }
        if restored.is_empty() {
            continue;
        }
        product.rewrite(&mut image);
        let (terms, state) = (&mut product.terms, &mut product.sides[side].state);
        let mut later = Image::of(state.iter().map(|each| (each.value, each.next)));
        for (at, flag, init) in restored {
            let (next_flag, unwritten) =
                (terms.rewrite(&mut later, flag), terms.literal(init.clone()));
            state[at].next = terms.mux(next_flag, state[at].next, unwritten);
            state[at].init = Some(init);
            product.guards.insert(state[at].value, flag);
        }
    }
}

/// Finds the long arrays of one shape that both ends have, and gives their words the places by which they are matched.
pub fn find_memories(product: &mut Product) {
    let (terms, last) = (&product.terms, product.sides.len() - 1);
    let long = Vec::from_iter(product.sides.iter().map(|side| {
        let is_plain = |words: &[(u32, usize)]| {
            let width = terms.width(side.state[words[0].1].value);
            let fits = |(word, index): (&(u32, usize), u32)| {
                let register = &side.state[word.1];
                word.0 == index && register.init.is_some() && terms.width(register.value) == width
            };
            (words.len() >= FEWEST_MEMORY_WORDS && words.iter().zip(0..).all(fits))
                .then_some((words.len(), width))
        };
        let shaped = arrays(&side.state).into_iter().filter_map(|(name, mut words)| {
            words.sort_unstable();
            Some((is_plain(&words)?, name, words))
        });
        Vec::from_iter(shaped)
    }));
    for (at, side) in product.sides.iter().enumerate() {
        for (shape, name, words) in &long[at] {
            if [0, last].iter().all(|&end| long[end].iter().any(|other| other.0 == *shape)) {
                let words = Vec::from_iter(words.iter().map(|word| side.state[word.1].value));
                product
                    .places
                    .extend(words.iter().enumerate().map(|(index, &word)| (word, (*shape, index))));
                // Verilog may keep a copy of the last word, for an index that is past the end.
                let copy = side.state.iter().find(|each| each.name == format!("{name}_last"));
                let copy = copy
                    .filter(|each| each.init.as_ref().is_some_and(|init| init.width() == shape.1));
                product.places.extend(copy.map(|copy| (copy.value, (*shape, shape.0 - 1))));
                let flags = side
                    .state
                    .iter()
                    .filter(|each| each.name.starts_with(&format!("{name}{WRITTEN}")));
                product.places.extend(flags.map(|flags| (flags.value, (*shape, shape.0))));
                product.memories.push(words);
            }
        }
    }
}
