//! Shows by their structure alone that conditions exclude each other, as those of a `match` or an `else if` do.
//!
//! A solver needs a conflict for each such condition, and visits all of them in each conflict. Here each condition is
//! taken as its cube: the literals that it is an AND of. Two exclude each other if one has a literal and the other its
//! inverse.

use std::cmp::Reverse;

use crate::{Aig, Lit};

/// The longest cube in each try. Comparisons with constants need short ones, and arms that say "none before me" long ones.
const LENGTHS: [usize; 3] = [128, 1024, usize::MAX];
/// Of all the cubes together, which bounds the time and the memory.
const MOST_LITERALS: usize = 8 << 20;

/// `false` proves nothing.
pub fn are_disjoint(aig: &Aig, conditions: &[Lit]) -> bool {
    let longest = MOST_LITERALS / conditions.len().max(1);
    for length in LENGTHS.map(|length| length.min(longest)) {
        let cubes = cubes(aig, conditions, length);
        let is_whole = cubes.iter().all(|cube| cube.len() < length);
        if form_a_decision_tree(aig, cubes) {
            return true;
        }
        if is_whole {
            break;
        }
    }
    false
}

/// The nearest literals that each condition implies, until there are `length`.
fn cubes(aig: &Aig, conditions: &[Lit], length: usize) -> Vec<Vec<Lit>> {
    let mut last_seen_by = vec![usize::MAX; 2 * aig.node_count()];
    let cube = |(at, &condition): (usize, &Lit)| {
        let (mut cube, mut opened) = (vec![condition], 0);
        while let Some(literal) = cube.get(opened).filter(|_| cube.len() < length) {
            opened += 1;
            for input in
                aig.fanin(literal.node()).filter(|_| !literal.is_inverted()).into_iter().flatten()
            {
                if std::mem::replace(&mut last_seen_by[input.code() as usize], at) != at {
                    cube.push(input);
                }
            }
        }
        cube
    };
    conditions
        .iter()
        .enumerate()
        .filter(|(_, condition)| **condition != Lit::FALSE)
        .map(cube)
        .collect()
}

/// With the nodes that most cubes test first, and the cubes in order, each must part from the next at a node that they
/// test in opposite ways. Then so does every pair, since a pair first differs where some neighbours between them do.
fn form_a_decision_tree(aig: &Aig, cubes: Vec<Vec<Lit>>) -> bool {
    let mut counts = vec![[0u32; 2]; aig.node_count()];
    for literal in cubes.iter().flatten() {
        counts[literal.node()][usize::from(literal.is_inverted())] += 1;
    }
    let mut tested = Vec::from_iter((0..counts.len()).filter(|&node| !counts[node].contains(&0)));
    tested.sort_by_key(|&node| Reverse(counts[node][0] + counts[node][1]));
    let mut ranks = vec![None; counts.len()];
    (0..).zip(tested).for_each(|(rank, node)| ranks[node] = Some(Lit::of(rank)));
    let path = |cube: Vec<Lit>| {
        let ranked = |literal: Lit| Some(ranks[literal.node()]? ^ literal.is_inverted());
        let mut path = Vec::from_iter(cube.into_iter().filter_map(ranked));
        path.sort_unstable();
        path
    };
    let mut paths = Vec::from_iter(cubes.into_iter().map(path));
    paths.sort_unstable();
    paths.windows(2).all(|pair| {
        pair[0]
            .iter()
            .zip(&pair[1])
            .find(|(one, other)| one != other)
            .is_some_and(|(&one, &other)| one == !other)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The AND of the inputs that `pattern` has a `0` or a `1` for.
    fn matching(aig: &mut Aig, pattern: &str) -> Lit {
        let fixed = pattern.bytes().enumerate().filter(|&(_, bit)| bit != b'-');
        fixed.fold(Lit::TRUE, |all, (at, bit)| aig.and(all, aig.input(at) ^ (bit == b'0')))
    }

    #[test]
    fn patterns_that_overlap_are_never_taken_to_be_disjoint() {
        let pattern = |number: usize| {
            String::from_iter([1, 3, 9].map(|place| ['0', '1', '-'][number / place % 3]))
        };
        let overlap = |a: &str, b: &str| {
            a.bytes().zip(b.bytes()).all(|(a, b)| a == b || a == b'-' || b == b'-')
        };
        let mut proved = 0;
        for three in 0..27 * 27 * 27 {
            let [a, b, c] = [1, 27, 27 * 27].map(|place| pattern(three / place % 27));
            let mut aig = Aig::new(3);
            let conditions = [&a, &b, &c].map(|pattern| matching(&mut aig, pattern));
            if are_disjoint(&aig, &conditions) {
                assert!(!overlap(&a, &b) && !overlap(&a, &c) && !overlap(&b, &c), "{a} {b} {c}");
                proved += 1;
            }
        }
        assert!(proved > 1000, "{proved}");
    }

    #[test]
    fn the_arms_of_a_match_are_disjoint() {
        let mut aig = Aig::new(12);
        let mut arms =
            Vec::from_iter((0..2000).map(|value| matching(&mut aig, &format!("{value:012b}"))));
        assert!(are_disjoint(&aig, &arms));
        arms.push(arms[7]);
        assert!(!are_disjoint(&aig, &arms));
    }

    #[test]
    fn a_long_chain_of_else_ifs_is_disjoint() {
        let (mut aig, mut none_yet, mut arms) = (Aig::new(300), Lit::TRUE, Vec::new());
        for test in 0..300 {
            arms.push(aig.and(none_yet, aig.input(test)));
            none_yet = aig.and(none_yet, !aig.input(test));
        }
        arms.push(none_yet);
        assert!(are_disjoint(&aig, &arms));
    }
}
