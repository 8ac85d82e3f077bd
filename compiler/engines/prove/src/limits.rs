//! When a search must end, and who hears how it is going.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The clock can end a search, but never changes its answer. By default there is no limit, and nobody listens.
#[derive(Clone, Copy, Default)]
pub struct Limits<'a> {
    timeout: Duration,
    deadline: Option<Instant>,
    listener: Option<&'a (dyn Fn(&str) + Sync)>,
    /// Set when another thread has made this one's work needless.
    cancelled: Option<&'a AtomicBool>,
}

impl<'a> Limits<'a> {
    /// Starts the clock. All the searches that get a copy share the time.
    pub fn within(timeout: Option<Duration>) -> Limits<'a> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Limits { timeout: timeout.unwrap_or_default(), deadline, ..Limits::default() }
    }

    /// The listener is told in a few words what the search is doing. It is called often, and from any thread.
    pub fn reporting(self, listener: &'a (dyn Fn(&str) + Sync)) -> Limits<'a> {
        Limits { listener: Some(listener), ..self }
    }

    pub(crate) fn cancelled_by(self, flag: &'a AtomicBool) -> Limits<'a> {
        Limits { cancelled: Some(flag), ..self }
    }

    /// When the time is up, if ever.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Whether the time is up.
    pub fn is_late(&self) -> bool {
        self.cancelled.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Tells the listener, if there is one.
    pub fn report(&self, activity: &str) {
        if let Some(listener) = self.listener {
            listener(activity);
        }
    }

    /// The reason to give for an unknown verdict, once the time is up.
    pub fn gave_up(&self) -> String {
        format!("no answer within {:?}", self.timeout)
    }
}

impl From<Option<Duration>> for Limits<'_> {
    fn from(timeout: Option<Duration>) -> Self {
        Limits::within(timeout)
    }
}
