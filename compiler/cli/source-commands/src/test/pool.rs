//! Runs tests side by side, and reports them as if one had followed the other.

use std::sync::mpsc::{Receiver, Sender, TrySendError, channel, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use dslx_flow::STACK_BYTES;
use dslx_frame::Result;

use super::console::Message;

/// A test that is ahead of the console waits once it has this many messages, so endless traces cannot fill the memory.
const QUEUED_MESSAGES: usize = 256;

/// What comes from a test: any number of messages, and then its result.
pub(super) enum Report<T> {
    Message(Message),
    Ended(T),
}

/// One thread's way to take tests and report on them.
pub(super) struct Desk<'a, T> {
    next: &'a Mutex<usize>,
    count: usize,
    /// Takes each test's own channel, in the order of the tests.
    channels: Sender<Receiver<Report<T>>>,
}

impl<T> Desk<'_, T> {
    /// Runs tests, by their numbers, until none are left or nobody reads the reports.
    pub fn serve(self, mut run: impl FnMut(usize, &mut dyn FnMut(Message)) -> T) {
        loop {
            let (sender, receiver) = sync_channel(QUEUED_MESSAGES);
            let number = {
                let mut next = self.next.lock().unwrap_or_else(PoisonError::into_inner);
                if *next == self.count || self.channels.send(receiver).is_err() {
                    return;
                }
                *next += 1;
                *next - 1
            };
            // A test never waits to tell of its progress.
            let result = run(number, &mut |message| {
                let is_progress = matches!(message, Message::Progress { .. });
                if let Err(TrySendError::Full(report)) = sender.try_send(Report::Message(message))
                    && !is_progress
                {
                    let _ = sender.send(report);
                }
            });
            let _ = sender.send(Report::Ended(result));
        }
    }
}

/// Starts `work` on each thread, and gives `read` every report of the tests from 0 to `count` in order. Returns what each
/// thread returned, which is nothing if none could be started: then no test has run.
pub(super) fn run_in_order<T: Send, Left: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(Desk<'_, T>) -> Left + Sync,
    mut read: impl FnMut(Report<T>) -> Result,
) -> Result<Vec<Left>> {
    let (next, work) = (Mutex::new(0), &work);
    thread::scope(|scope| {
        let (channels, tests) = channel();
        let start = |_| {
            let desk = Desk { next: &next, count, channels: channels.clone() };
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || work(desk))
                .ok()
        };
        let workers: Vec<_> = (0..threads).map_while(start).collect();
        drop(channels);
        let result = tests.into_iter().flatten().try_for_each(&mut read);
        let join = |worker: thread::ScopedJoinHandle<Left>| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let left = workers.into_iter().map(join).collect();
        result.map(|()| left)
    })
}
