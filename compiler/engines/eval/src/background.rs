//! Compiling on a thread that nobody ever waits for.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use crate::sweep::STACK_BYTES;
use crate::tuning::LONGEST_AT_FULL_PRIORITY;

/// A job may deliver this many results, each better than the last.
const MOST_RESULTS: usize = 3;
/// On a busy core, this leaves a thread a tenth of the time.
const LOW_PRIORITY: i32 = 10;
const LOWEST_PRIORITY: i32 = 19;

/// A job whose results are picked up as they come. Dropping it abandons the job.
pub(crate) struct Background<T>(Arc<Mailbox<T>>);

/// Where a job leaves its results. They stay until both sides have gone, so a reader may borrow them.
pub(crate) struct Mailbox<T> {
    results: [OnceLock<T>; MOST_RESULTS],
    is_abandoned: AtomicBool,
    /// The kernel's number for the job's thread, while that runs.
    thread: Mutex<Option<u32>>,
}

impl<T: Send + Sync + 'static> Background<T> {
    /// If no thread can be started, no result ever comes.
    pub fn start(job: impl FnOnce(&Mailbox<T>) + Send + 'static) -> Background<T> {
        let background = Background::finished(|_| {});
        let mailbox = background.0.clone();
        let work = move || {
            *mailbox.thread() = this_thread();
            if !mailbox.is_abandoned() {
                job(&mailbox);
            }
            *mailbox.thread() = None;
        };
        let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        background
    }

    /// Does the job on this thread.
    pub fn finished(job: impl FnOnce(&Mailbox<T>)) -> Background<T> {
        let mailbox = Mailbox {
            results: Default::default(),
            is_abandoned: AtomicBool::new(false),
            thread: Mutex::new(None),
        };
        job(&mailbox);
        Background(Arc::new(mailbox))
    }

    pub fn latest(&self) -> Option<&T> {
        self.0.results.iter().map_while(OnceLock::get).last()
    }
}

impl<T> Mailbox<T> {
    pub fn deliver(&self, result: T) {
        let free = self.results.iter().find(|slot| slot.get().is_none());
        let _ = free.expect("a job has only so many results").set(result);
    }

    /// Called by the job before a step that may take this many seconds.
    pub fn expect_to_take(&self, seconds: f64) {
        if let Some(thread) = *self.thread()
            && seconds > LONGEST_AT_FULL_PRIORITY
            && !self.is_abandoned()
        {
            demote(thread, LOW_PRIORITY);
        }
    }

    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }

    fn thread(&self) -> MutexGuard<'_, Option<u32>> {
        self.thread.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Drop for Background<T> {
    /// LLVM cannot be interrupted, so its thread is left only the time that no other wants.
    fn drop(&mut self) {
        self.0.is_abandoned.store(true, Ordering::Relaxed);
        if let Some(thread) = *self.0.thread() {
            demote(thread, LOWEST_PRIORITY);
        }
    }
}

#[cfg(target_os = "linux")]
fn this_thread() -> Option<u32> {
    // SAFETY: this call takes nothing and changes nothing. Its wrapper is newer than the oldest glibc that we run on.
    unsafe { libc::syscall(libc::SYS_gettid) }.try_into().ok()
}

#[cfg(target_os = "linux")]
fn demote(thread: u32, priority: i32) {
    // SAFETY: it takes only numbers. On Linux a priority belongs to one thread.
    unsafe { libc::setpriority(libc::PRIO_PROCESS, thread, priority) };
}

#[cfg(not(target_os = "linux"))]
fn this_thread() -> Option<u32> {
    None
}

#[cfg(not(target_os = "linux"))]
fn demote(_: u32, _: i32) {}
