//! A line on the terminal that says how far a long run has come.

use std::io::{self, IsTerminal};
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
