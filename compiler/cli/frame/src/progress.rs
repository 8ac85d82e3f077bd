//! Lines on the terminal that say how far a long run has come.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(250);

/// It shows nothing unless standard error is a terminal, and nothing for a short run.
pub struct Progress {
    is_enabled: bool,
    /// When this run began, and when the line is next drawn.
    times: Option<(Instant, Instant)>,
    is_shown: bool,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress { is_enabled: io::stderr().is_terminal(), times: None, is_shown: false }
    }
}

impl Progress {
    /// Redraws the line, if that is due. It is cheap enough to call for every step.
    pub fn show(&mut self, done: u64, total: u64) {
        if !self.is_enabled {
            return;
        }
        let now = Instant::now();
        let (start, due) = self.times.get_or_insert((now, now + INTERVAL));
        if now >= *due {
            *due = now + INTERVAL;
            let share = done.max(1) as f64 / total as f64;
            let left = (now - *start).as_secs_f64() * (1.0 - share) / share;
            eprint!("\r\x1b[K{done} of {total} ({:.0}%), {left:.0} s to go", share * 100.0);
            self.is_shown = true;
        }
    }

    /// Takes the line away, and ends the run.
    pub fn clear(&mut self) {
        self.times = None;
        if std::mem::take(&mut self.is_shown) {
            eprint!("\r\x1b[K");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

/// For a run with no known end, such as a proof: its subject, its time so far and what it is doing.
///
/// Like [`Progress`], it shows nothing unless standard error is a terminal, and nothing for a short run. Dropping it
/// takes the line away.
pub struct StatusLine {
    subject: String,
    is_enabled: bool,
    start: Instant,
    last_drawn: Mutex<Option<Instant>>,
}

impl StatusLine {
    /// Starts the clock.
    pub fn new(subject: impl Into<String>) -> StatusLine {
        StatusLine {
            subject: subject.into(),
            is_enabled: io::stderr().is_terminal(),
            start: Instant::now(),
            last_drawn: Mutex::new(None),
        }
    }

    /// Redraws the line, if that is due. Any thread may call it.
    pub fn show(&self, activity: &str) {
        if !self.is_enabled {
            return;
        }
        let mut last_drawn = self.last_drawn.lock().unwrap_or_else(PoisonError::into_inner);
        if last_drawn.unwrap_or(self.start).elapsed() >= INTERVAL {
            *last_drawn = Some(Instant::now());
            let seconds = self.start.elapsed().as_secs();
            // A line that wrapped could not be drawn over, so wrapping is off while it is written.
            eprint!("\r\x1b[K\x1b[?7l{}: {seconds} s, {activity}\x1b[?7h", self.subject);
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if self.last_drawn.get_mut().is_ok_and(|drawn| drawn.is_some()) {
            eprint!("\r\x1b[K");
        }
    }
}
