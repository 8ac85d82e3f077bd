//! Spreads runs over the cores.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::OnProgress;

/// Generating Verilog recurses along its longest expression.
const STACK_BYTES: usize = 1 << 26;

/// The result for each item, in their order. After an error, no further item is started.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    on_progress: OnProgress,
    measure: impl Fn(&T) -> Result<R, String> + Sync,
) -> Result<Vec<R>, String> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            let result = measure(item);
            let has_failed = result.is_err();
            let mut done = done.lock().expect("no worker panics");
            done.push((index, result));
            match has_failed {
                true => next.store(items.len(), Ordering::Relaxed),
                false => on_progress(done.len(), items.len()),
            }
        }
    };
    on_progress(0, items.len());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..cores.min(items.len()) {
            // If a thread cannot start, the others do its share.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        }
        work();
    });
    let mut done = done.into_inner().expect("no worker panics");
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
