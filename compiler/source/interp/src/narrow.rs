//! A short cut for the commonest operations on numbers of one word, which it keeps in registers.

use dslx_bits::Value;
use dslx_hir::BinaryOp;

/// A bit vector of up to 64 bits. One that is about to be stored may have more bits set than its width.
#[derive(Clone, Copy)]
pub(crate) struct Narrow {
    pub width: u32,
    pub word: u64,
}

impl Narrow {
    #[inline(always)]
    pub fn of(value: &Value) -> Option<Narrow> {
        let bits = value.as_bits()?;
        let &[word] = bits.words() else { return None };
        Some(Narrow { width: bits.width(), word })
    }

    #[inline(always)]
    pub fn store(self, slot: &mut Value) {
        // The limit lets the compiler drop the wide case.
        slot.assign(Value::from_u64(self.width.min(64), self.word));
    }

    /// With the sign in all of the bits above the width, if it has one.
    #[inline(always)]
    fn extended(self, signed: bool) -> u64 {
        let spare = if signed { 64 - self.width } else { 0 };
        (self.word.wrapping_shl(spare) as i64).wrapping_shr(spare) as u64
    }

    #[inline(always)]
    pub fn resize(self, width: u32, signed: bool) -> Option<Narrow> {
        (width <= 64).then(|| Narrow { width, word: self.extended(signed) })
    }

    #[inline(always)]
    pub fn slice(self, start: Narrow, width: u32) -> Option<Narrow> {
        (width <= 64).then(|| Narrow { width, word: self.word.unbounded_shr(start.as_shift()) })
    }

    #[inline(always)]
    fn as_shift(self) -> u32 {
        self.word.min(64) as u32
    }

    /// `None` for what has no short cut.
    #[inline(always)]
    pub fn binary(self, op: BinaryOp, signed: bool, other: Narrow) -> Option<Narrow> {
        let (a, b) = (self.word, other.word);
        let number = |word| Narrow { width: self.width, word };
        let truth = |holds: bool| Narrow { width: 1, word: holds.into() };
        // Flipping the sign bits orders signed numbers as unsigned ones.
        let flip = u64::from(signed).wrapping_shl(self.width.wrapping_sub(1));
        Some(match op {
            BinaryOp::Add => number(a.wrapping_add(b)),
            BinaryOp::Subtract => number(a.wrapping_sub(b)),
            BinaryOp::Multiply => number(a.wrapping_mul(b)),
            BinaryOp::And => number(a & b),
            BinaryOp::Or => number(a | b),
            BinaryOp::Xor => number(a ^ b),
            BinaryOp::ShiftLeft => number(a.unbounded_shl(other.as_shift())),
            BinaryOp::ShiftRight if signed => {
                number((self.extended(true) as i64).unbounded_shr(other.as_shift()) as u64)
            }
            BinaryOp::ShiftRight => number(a.unbounded_shr(other.as_shift())),
            BinaryOp::Equal => truth(a == b),
            BinaryOp::NotEqual => truth(a != b),
            BinaryOp::Less => truth(a ^ flip < b ^ flip),
            BinaryOp::LessEqual => truth(a ^ flip <= b ^ flip),
            BinaryOp::Greater => truth(a ^ flip > b ^ flip),
            BinaryOp::GreaterEqual => truth(a ^ flip >= b ^ flip),
            BinaryOp::Concat if self.width + other.width <= 64 => {
                Narrow { width: self.width + other.width, word: a.unbounded_shl(other.width) | b }
            }
            BinaryOp::Concat | BinaryOp::Divide | BinaryOp::Modulo => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operations::binary;
    use BinaryOp::*;

    fn stored(narrow: Narrow) -> Value {
        let mut slot = Value::Token;
        narrow.store(&mut slot);
        slot
    }

    #[test]
    fn each_short_cut_gives_what_the_long_way_gives() {
        let operations = [
            Add,
            Subtract,
            Multiply,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRight,
            Equal,
            NotEqual,
            Less,
            LessEqual,
            Greater,
            GreaterEqual,
            Concat,
        ];
        for (width, signed) in
            [0, 1, 7, 32, 63, 64].into_iter().flat_map(|it| [(it, false), (it, true)])
        {
            let top = 1u64.unbounded_shl(width.max(1) - 1);
            let words = [0, 1, 5, 63, 64, 65, 1 << 32, top, top - 1, top + 1, u64::MAX];
            let values = words.map(|word| Value::from_u64(width, word));
            for (left, right) in
                values.iter().flat_map(|left| values.iter().map(move |right| (left, right)))
            {
                let (a, b) = (Narrow::of(left).unwrap(), Narrow::of(right).unwrap());
                for op in operations.into_iter().filter(|&op| op != Concat || width <= 32) {
                    let short = stored(a.binary(op, signed, b).unwrap());
                    assert_eq!(
                        short,
                        binary(op, signed, left, right),
                        "{left:?} {op:?} {right:?}, signed: {signed}"
                    );
                }
                for to in [0, 3, 40, 64] {
                    assert_eq!(
                        stored(a.resize(to, signed).unwrap()),
                        left.bits().resize(to, signed).into()
                    );
                    assert_eq!(
                        stored(a.slice(b, to).unwrap()),
                        left.bits().dynamic_slice(right.bits(), to).into()
                    );
                }
            }
        }
    }
}
