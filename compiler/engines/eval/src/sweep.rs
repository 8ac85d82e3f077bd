//! Spreads a long run over threads, and hands back what they find in order.

use std::ops::{ControlFlow, Range};
use std::sync::mpsc::sync_channel;
use std::thread;

/// The interpreter recurses once for each level of calls.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// How many chunks a thread may be ahead of the reader.
const QUEUED_CHUNKS: usize = 4;

/// A run over the samples from 0 to `count`.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// How many samples there are.
    pub count: u64,
    /// How many samples a thread takes at a time.
    pub chunk: u64,
    /// 0 for one on each core.
    pub threads: usize,
}

impl Sweep {
    /// Each thread makes a worker and gives it ranges of samples. `read` gets each range's end and outcome, in order,
    /// until it breaks.
    pub fn run<Outcome: Send, Stop, Worker: FnMut(Range<u64>) -> Outcome>(
        self,
        make_worker: impl Fn() -> Worker + Sync,
        mut read: impl FnMut(u64, Outcome) -> ControlFlow<Stop>,
    ) -> ControlFlow<Stop> {
        let chunks = self.count.div_ceil(self.chunk);
        let range = move |chunk: u64| {
            chunk * self.chunk..self.count.min((chunk + 1).saturating_mul(self.chunk))
        };
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let threads = if chunks > 1 && self.threads == 0 { cores() } else { self.threads };
        let threads = threads.min(usize::try_from(chunks).unwrap_or(usize::MAX));
        thread::scope(|scope| {
            let start = |first: usize| {
                let (sender, receiver) = sync_channel(QUEUED_CHUNKS);
                let make_worker = &make_worker;
                let work = move || {
                    let mut worker = make_worker();
                    (first as u64..chunks)
                        .step_by(threads)
                        .try_for_each(|chunk| sender.send(worker(range(chunk))).ok())
                };
                thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, work)
                    .ok()
                    .map(|_| receiver)
            };
            // The chunks of a thread that could not start are done here.
            let receivers: Vec<_> =
                if threads > 1 { (0..threads).map(start).collect() } else { vec![None] };
            let mut own_worker = None;
            for (chunk, receiver) in (0..chunks).zip(receivers.iter().cycle()) {
                let outcome = match receiver {
                    Some(receiver) => {
                        receiver.recv().expect("a worker only stops early by a panic")
                    }
                    None => own_worker.get_or_insert_with(&make_worker)(range(chunk)),
                };
                read(range(chunk).end, outcome)?;
            }
            ControlFlow::Continue(())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_come_back_in_order_until_the_reader_stops() {
        for threads in [0, 1, 3, 50] {
            let mut seen = Vec::new();
            let stop = Sweep { count: 1000, chunk: 7, threads }.run(
                || |range: Range<u64>| range,
                |end, range| {
                    seen.extend(range);
                    if end > 500 { ControlFlow::Break(end) } else { ControlFlow::Continue(()) }
                },
            );
            assert_eq!((stop, seen), (ControlFlow::Break(504), (0..504).collect()));
        }
    }
}
