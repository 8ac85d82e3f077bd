//! Wrapping arithmetic and comparisons.

use std::cmp::Ordering;

use crate::Bits;

impl Bits {
    /// The sum, without the carry out.
    #[inline]
    pub fn add(&self, other: &Bits) -> Bits {
        let mut carry = false;
        self.zip_words(other, |a, b| {
            let sum;
            (sum, carry) = a.carrying_add(b, carry);
            sum
        })
    }

    /// The difference, which wraps below zero.
    #[inline]
    pub fn sub(&self, other: &Bits) -> Bits {
        let mut borrow = false;
        self.zip_words(other, |a, b| {
            let difference;
            (difference, borrow) = a.borrowing_sub(b, borrow);
            difference
        })
    }

    /// The two's complement. The most negative number is its own.
    #[inline]
    pub fn neg(&self) -> Bits {
        Bits::zero(self.width()).sub(self)
    }

    /// The magnitude of the two's-complement value, to be read as unsigned.
    pub fn abs(&self) -> Bits {
        self.negated_if(self.msb())
    }

    fn negated_if(&self, negate: bool) -> Bits {
        if negate { self.neg() } else { self.clone() }
    }

    /// The low `width` bits of the unsigned product. All three widths may differ.
    #[inline]
    pub fn umul(&self, other: &Bits, width: u32) -> Bits {
        if width <= 64 {
            Bits::from_u64(width, self.word(0).wrapping_mul(other.word(0)))
        } else {
            self.wide_product(other, width)
        }
    }

    fn wide_product(&self, other: &Bits, width: u32) -> Bits {
        let low = |bits: &Bits| u128::from(bits.word(1)) << 64 | u128::from(bits.word(0));
        if width <= 128 {
            return Bits::from_u128(width, low(self).wrapping_mul(low(other)));
        }
        Bits::from_big(width, &(self.to_big() * other.to_big()))
    }

    /// The low `width` bits of the signed product. All three widths may differ.
    pub fn smul(&self, other: &Bits, width: u32) -> Bits {
        self.sign_extend(width).umul(&other.sign_extend(width), width)
    }

    /// Splits a product as `umulp` and `smulp` do. Any pair with this sum would be right; every
    /// engine gives the same one, so that they can be compared.
    pub fn partial_products(self) -> [Bits; 2] {
        [Bits::zero(self.width()), self]
    }

    /// Division by zero gives all ones.
    pub fn udiv(&self, divisor: &Bits) -> Bits {
        let width = self.width();
        match (self.to_u64(), divisor.to_u64()) {
            (_, Some(0)) => Bits::ones(width),
            (Some(a), Some(b)) => Bits::from_u64(width, a / b),
            _ => Bits::from_big(width, &(self.to_big() / divisor.to_big())),
        }
    }

    /// A zero divisor gives zero.
    pub fn umod(&self, divisor: &Bits) -> Bits {
        let width = self.width();
        match (self.to_u64(), divisor.to_u64()) {
            (_, Some(0)) => Bits::zero(width),
            (Some(a), Some(b)) => Bits::from_u64(width, a % b),
            _ => Bits::from_big(width, &(self.to_big() % divisor.to_big())),
        }
    }

    /// Rounds toward zero. Division by zero gives the extreme value with the dividend's sign.
    pub fn sdiv(&self, divisor: &Bits) -> Bits {
        match (divisor.is_zero(), self.msb()) {
            (true, true) => Bits::signed_min(self.width()),
            (true, false) => Bits::signed_max(self.width()),
            (false, negative) => {
                self.abs().udiv(&divisor.abs()).negated_if(negative != divisor.msb())
            }
        }
    }

    /// The remainder has the dividend's sign. A zero divisor gives zero.
    pub fn smod(&self, divisor: &Bits) -> Bits {
        self.abs().umod(&divisor.abs()).negated_if(self.msb())
    }

    /// Compares unsigned values. The widths may differ.
    #[inline]
    pub fn ucmp(&self, other: &Bits) -> Ordering {
        if let (Some(a), Some(b)) = (self.narrow(), other.narrow()) {
            return a.cmp(&b);
        }
        let count = self.words().len().max(other.words().len());
        (0..count)
            .rev()
            .map(|i| self.word(i).cmp(&other.word(i)))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// Compares two's-complement values. The widths may differ.
    #[inline]
    pub fn scmp(&self, other: &Bits) -> Ordering {
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return a.cmp(&b);
        }
        let width = self.width().max(other.width());
        other
            .msb()
            .cmp(&self.msb())
            .then_with(|| self.sign_extend(width).ucmp(&other.sign_extend(width)))
    }

    /// `<` on unsigned values. For all eight comparisons, the widths may differ.
    #[inline]
    pub fn ult(&self, other: &Bits) -> bool {
        self.ucmp(other).is_lt()
    }

    /// `<=` on unsigned values.
    #[inline]
    pub fn ule(&self, other: &Bits) -> bool {
        self.ucmp(other).is_le()
    }

    /// `>` on unsigned values.
    #[inline]
    pub fn ugt(&self, other: &Bits) -> bool {
        self.ucmp(other).is_gt()
    }

    /// `>=` on unsigned values.
    #[inline]
    pub fn uge(&self, other: &Bits) -> bool {
        self.ucmp(other).is_ge()
    }

    /// `<` on two's-complement values.
    #[inline]
    pub fn slt(&self, other: &Bits) -> bool {
        self.scmp(other).is_lt()
    }

    /// `<=` on two's-complement values.
    #[inline]
    pub fn sle(&self, other: &Bits) -> bool {
        self.scmp(other).is_le()
    }

    /// `>` on two's-complement values.
    #[inline]
    pub fn sgt(&self, other: &Bits) -> bool {
        self.scmp(other).is_gt()
    }

    /// `>=` on two's-complement values.
    #[inline]
    pub fn sge(&self, other: &Bits) -> bool {
        self.scmp(other).is_ge()
    }
}
