//! Notices a proc that only polls empty channels.
//!
//! If an activation transfers nothing, traces nothing and leaves the state as it was, every later
//! one does the same until a polled channel gets a value. Skipping those makes tests with many RAM
//! models fast, and turns an endless spin into a deadlock report.

use dslx_bits::Value;

#[derive(Debug, Default)]
pub(super) struct IdleWatch {
    /// Activations in a row with no effect outside the proc.
    quiet_activations: u64,
    had_effect: bool,
    state_before: Option<Vec<Value>>,
}

impl IdleWatch {
    pub fn begin(&mut self, state: &[Value]) {
        self.had_effect = false;
        // Holding the state makes the next update of each array a copy, so it is done ever more rarely.
        let worth_checking = self.quiet_activations.is_power_of_two();
        self.state_before = worth_checking.then(|| state.to_vec());
    }

    #[inline]
    pub fn note_effect(&mut self) {
        self.had_effect = true;
        self.state_before = None;
    }

    /// Whether the activation that has just ended changed nothing at all.
    pub fn end(&mut self, state: &[Value]) -> bool {
        self.quiet_activations = if self.had_effect { 0 } else { self.quiet_activations + 1 };
        self.state_before.take().is_some_and(|before| before == state)
    }
}
