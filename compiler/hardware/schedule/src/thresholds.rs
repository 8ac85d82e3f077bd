//! The scheduler's tuned numbers, each with its reason.

/// A better rate may cost a period this long, in percent of the shortest, or the stages that a
/// clock shorter by the same ratio would need. XLS schedules the same design with other estimates
/// and other simplifications, so it may happen on a faster loop; this is about as far as they differ.
pub(crate) const RATE_ALLOWANCE_PERCENT: u64 = 125;

/// The longer periods that may be traded for registers, in percent of the shortest. The first lets
/// each cut slip to a narrow place nearby. The second allows that too, with half the stages.
pub(crate) const TRADED_PERIODS_PERCENT: [u64; 2] = [110, 220];

/// The areas are rough, so a longer period has to lower area × period by this share.
pub(crate) const MIN_TRADE_GAIN: f64 = 0.02;

/// With stages to spare, nearly every node can go anywhere, and the exact answer takes several times
/// as long as the rest of the compiler. So larger functions are packed.
pub(crate) const MAX_NODES_SOLVED_EXACTLY: usize = 1000;

/// A step of the solver that has broken timing this often looks ahead for what else it will break. Most steps need no
/// more tries, and further constraints would only slow them.
pub(crate) const SETBACKS_BEFORE_FORESIGHT: u32 = 2;

/// Looking ahead visits at most this many arcs for each node, so that it costs no more than a few tries.
pub(crate) const FORESIGHT_ARCS_PER_NODE: usize = 32;

/// Until a round of feedback meets the clock, each miss makes the next aim this much lower. Without
/// that, rounds keep moving one cut back and forth just above the clock.
pub(crate) const CAUTION_PER_MISS: f64 = 0.025;

/// Of a longer path or list of reasons in an explanation, the two ends are shown, to fit a screen.
pub(crate) const MAX_EXPLAINED_LINES: usize = 30;

/// An explanation marks this many source lines at most, since each takes several to show.
pub(crate) const MAX_MARKED_LINES: usize = 8;
