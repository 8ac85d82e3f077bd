//! The size of a table in logic, which depends much on its contents.

use rustc_hash::FxHashMap;

/// One gate, on the lowest three bits of the index, gives any run of this many bits.
const LEAF_WORDS: usize = 8;

/// About how many two-way selects give every word from its index: a tree of them for each bit, in which equal branches
/// are built once. `is_set` takes the number of a word and of a bit.
pub fn table_gates(words: usize, width: u32, is_set: impl Fn(usize, u32) -> bool) -> u64 {
    let mut is_leaf = [false; 1 << LEAF_WORDS];
    let (mut selects, mut level) = (FxHashMap::default(), Vec::new());
    for bit in 0..width {
        level.clear();
        for start in (0..words.next_power_of_two()).step_by(LEAF_WORDS) {
            let run = (start..start + LEAF_WORDS).map(|at| is_set(at.min(words - 1), bit));
            let leaf = run.fold(0, |leaf, is_set| 2 * leaf + usize::from(is_set));
            is_leaf[leaf] = true;
            level.push(leaf);
        }
        while level.len() > 1 {
            for at in 0..level.len() / 2 {
                let (low, high, new) =
                    (level[2 * at], level[2 * at + 1], is_leaf.len() + selects.len());
                level[at] = if low == high {
                    low
                } else {
                    *selects.entry((level.len(), low, high)).or_insert(new)
                };
            }
            level.truncate(level.len() / 2);
        }
    }
    (is_leaf.iter().filter(|&&is_used| is_used).count() + selects.len()) as u64
}
