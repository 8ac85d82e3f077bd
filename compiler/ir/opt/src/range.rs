//! Intervals of integers. An operation gives `None` when a bound would not fit.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub min: i64,
    pub max: i64,
}

/// Windows wider than this treat every `i64` alike.
const WIDEST_WINDOW: u32 = 100;

impl Range {
    pub fn new(min: i128, max: i128) -> Option<Range> {
        Some(Range { min: min.try_into().ok()?, max: max.try_into().ok()? })
    }

    pub fn point(value: i64) -> Range {
        Range { min: value, max: value }
    }

    /// Every number of this many bits.
    pub fn full(width: u32, signed: bool) -> Option<Range> {
        let (start, size) = window(width, signed);
        Range::new(start, start + size - 1)
    }

    fn bounds(self) -> (i128, i128) {
        (self.min.into(), self.max.into())
    }

    pub fn add(self, other: Range) -> Option<Range> {
        Some(Range { min: self.min.checked_add(other.min)?, max: self.max.checked_add(other.max)? })
    }

    pub fn sub(self, other: Range) -> Option<Range> {
        Some(Range { min: self.min.checked_sub(other.max)?, max: self.max.checked_sub(other.min)? })
    }

    pub fn mul(self, other: Range) -> Option<Range> {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let corners = [a * c, a * d, b * c, b * d];
        Range::new(corners.into_iter().min()?, corners.into_iter().max()?)
    }

    pub fn shift_left(self, amount: u64) -> Option<Range> {
        if self == Range::point(0) {
            return Some(self);
        }
        let (min, max) = self.bounds();
        (amount < 64).then(|| Range::new(min << amount, max << amount))?
    }

    pub fn shift_right(self, amount: u64) -> Range {
        Range { min: self.min >> amount.min(63), max: self.max >> amount.min(63) }
    }

    pub fn hull(self, other: Range) -> Range {
        Range { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersect(self, other: Range) -> Option<Range> {
        Some(Range { min: self.min.max(other.min), max: self.max.min(other.max) })
            .filter(|both| both.min <= both.max)
    }

    /// The numbers that the low `width` bits of these stand for, if they are still an interval.
    pub fn wrap(self, width: u32, signed: bool) -> Option<Range> {
        let (start, size) = window(width, signed);
        let (min, max) = self.bounds();
        let offset = (min - start) & !(size - 1);
        (max - offset < start + size).then(|| Range::new(min - offset, max - offset))?
    }

    pub fn fits(self, width: u32, signed: bool) -> bool {
        self.wrap(width, signed) == Some(self)
    }

    /// The bits that the largest number needs.
    pub fn unsigned_width(self) -> u32 {
        i64::BITS - self.max.leading_zeros()
    }

    pub fn signed_width(self) -> u32 {
        let magnitude = |value: i64| i64::BITS - (value ^ (value >> 63)).leading_zeros();
        magnitude(self.min).max(magnitude(self.max)) + 1
    }
}

/// The least number of this width, and how many there are.
fn window(width: u32, signed: bool) -> (i128, i128) {
    let size = 1 << width.min(WIDEST_WINDOW);
    (if signed { -(size / 2) } else { 0 }, size)
}
