//! The value of one wire.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// What a wire carries: Verilog's four values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// 0.
    Low,
    /// 1.
    High,
    /// It is 0 or 1, but there is no telling which.
    Unknown,
    /// Nothing drives the wire. A gate reads this as unknown.
    Floating,
}

use Level::{Floating, High, Low, Unknown};

impl Level {
    /// `None` for an unknown or floating wire.
    pub fn known(self) -> Option<bool> {
        match self {
            Low => Some(false),
            High => Some(true),
            Unknown | Floating => None,
        }
    }

    /// What a gate makes of this at its input.
    pub(crate) fn sensed(self) -> Level {
        if self == Floating { Unknown } else { self }
    }

    /// An unknown choice between equal levels is still known.
    pub(crate) fn choose(self, if_high: Level, if_low: Level) -> Level {
        match self {
            High => if_high,
            Low => if_low,
            _ if if_high == if_low => if_low,
            _ => Unknown,
        }
    }

    /// The level of a wire with both drivers.
    pub(crate) fn resolve(self, other: Level) -> Level {
        match (self, other) {
            (Floating, level) | (level, Floating) => level,
            _ => Unknown.choose(self, other),
        }
    }
}

impl From<bool> for Level {
    fn from(high: bool) -> Level {
        if high { High } else { Low }
    }
}

impl Not for Level {
    type Output = Level;

    fn not(self) -> Level {
        self.choose(Low, High)
    }
}

impl BitAnd for Level {
    type Output = Level;

    fn bitand(self, other: Level) -> Level {
        self.choose(other.sensed(), Low)
    }
}

impl BitOr for Level {
    type Output = Level;

    fn bitor(self, other: Level) -> Level {
        self.choose(High, other.sensed())
    }
}

impl BitXor for Level {
    type Output = Level;

    fn bitxor(self, other: Level) -> Level {
        self.choose(!other, other.sensed())
    }
}

/// As in Verilog: `0`, `1`, `x` or `z`.
impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["0", "1", "x", "z"][*self as usize])
    }
}
