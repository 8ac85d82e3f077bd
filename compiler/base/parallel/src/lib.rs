//! Spreads the procs or modules of a design over the cores.
//!
//! Invariants:
//! - Results are in the order of the items, so nothing that a caller does depends on the number of threads.
//! - No thread outlives a call, and a small design starts none.

#![warn(missing_docs)]

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// A thread costs about as much to start and end as a step of the compiler spends on this many nodes.
const NODES_PER_THREAD: usize = 500;
/// As much as the optimiser's deepest calls need. Only what is used takes memory.
const STACK_BYTES: usize = 256 << 20;

/// What `work` gives for each item. `nodes` says how large an item is.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    nodes: impl Fn(&T) -> usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    // The largest go first, so that the threads end together.
    let mut queue = Vec::from_iter(items.iter().map(nodes).enumerate());
    queue.sort_by_key(|&(_, nodes)| Reverse(nodes));
    let others: usize = queue.iter().skip(1).map(|(_, nodes)| nodes).sum();
    if others < NODES_PER_THREAD {
        return items.iter().map(work).collect();
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let further_threads = (cores.min(items.len()) - 1).min(others / NODES_PER_THREAD);

    let next = AtomicUsize::new(0);
    let take_turns = || {
        let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)));
        Vec::from_iter(taken.map(|&(at, _)| (at, work(&items[at]))))
    };
    let mut results = thread::scope(|scope| {
        let spawn =
            |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, take_turns);
        // If a thread cannot start, the others do its share.
        let threads = Vec::from_iter((0..further_threads).flat_map(spawn));
        let mut results = take_turns();
        for thread in threads {
            results.extend(thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|&(at, _)| at);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_items() {
        let items = Vec::from_iter((0..500).map(|at| at * 37 % 101));
        let doubled = Vec::from_iter(items.iter().map(|item| 2 * item));
        assert_eq!(map(&items, |&item| item, |item| 2 * item), doubled);
        assert_eq!(map(&items[..0], |&item| item, |item| 2 * item), []);
    }

    #[test]
    fn one_large_item_among_small_ones_starts_no_thread() {
        let threads = map(&[10, 1_000_000, 10], |&nodes| nodes, |_| thread::current().id());
        assert_eq!(threads, [thread::current().id(); 3]);
    }
}
