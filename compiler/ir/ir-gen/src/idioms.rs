//! The shapes that real datapaths have. Now and then a step inside one is exposed to other users.

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op};

use crate::body::Body;
use crate::operations::ORDERINGS;

impl Body<'_> {
    pub fn idiom(&mut self) -> NodeId {
        let width = self.width().max(2);
        match self.random.between(0, 10) {
            0 => self.running_best(width),
            1 | 2 => self.sum_of_products(width),
            3 => self.alu(width),
            4 => self.conditional_subtract(width),
            5 => self.feedback_shift(width),
            6 => self.compaction(width),
            7 => self.select_chain(width),
            8 => self.count_zeros(width),
            9 => self.steered_steps(width),
            _ => self.divide_by_constant(width),
        }
    }

    /// The next value of a counter, whose test may or may not keep it small.
    pub fn count_on(&mut self, count: NodeId, width: u32) -> NodeId {
        let [step, limit, restart] = [3, 9, 9].map(|most| {
            let number = self.random.between(0, most);
            self.constant(Bits::from_u64(width, number.into()))
        });
        let op = self.random.pick(&[Op::Add, Op::Add, Op::Sub]);
        let next = self.apply(op, &[count, step]);
        let op = self.random.pick(&[Op::Eq, Op::Eq, Op::Ne, Op::ULt, Op::ULe, Op::UGt, Op::UGe]);
        let tested = self.random.pick(&[count, next]);
        let test = self.apply(op, &[tested, limit]);
        let other = self.random.pick(&[restart, restart, count]);
        if self.random.one_in(2) {
            self.mux(test, next, other)
        } else {
            self.mux(test, other, next)
        }
    }

    /// Like a CORDIC: each step does one of two things to the result of the last.
    fn steered_steps(&mut self, width: u32) -> NodeId {
        const UNITS: [[Op; 2]; 4] =
            [[Op::Add, Op::Sub], [Op::UMul, Op::SMul], [Op::Shll, Op::Shra], [Op::UDiv, Op::UMod]];
        let mut value = self.scalar_as(width);
        for _ in 0..self.random.between(1, 3) {
            let (ops, usual) = (self.random.pick(&UNITS), self.of_width(width));
            let [on_true, on_false] = [(); 2].map(|()| {
                let other = if self.random.one_in(3) { self.of_width(width) } else { usual };
                let operands = self.random.pick(&[[value, other], [other, value]]);
                let op = self.random.pick(&ops);
                let arm = self.apply(op, &operands);
                self.step(arm)
            });
            let condition = self.condition();
            value = self.mux(condition, on_true, on_false);
        }
        value
    }

    fn count_zeros(&mut self, width: u32) -> NodeId {
        let (value, lsb_prio) = (self.scalar_as(width), !self.random.one_in(4));
        let first = self.hidden(Op::OneHot { lsb_prio }, &[value], Type::Bits(width + 1));
        let first = self.step(first);
        self.hidden(Op::Encode, &[first], Type::Bits(dslx_bits::ceil_log2(u64::from(width) + 1)))
    }

    fn step(&mut self, value: NodeId) -> NodeId {
        if self.random.one_in(12) {
            self.values.push(value);
        }
        value
    }

    /// A narrower value, extended.
    fn extended(&mut self, width: u32, signed: bool) -> NodeId {
        let narrow = self.random.between(1, width);
        let value = self.of_width(narrow);
        self.resize(value, width, signed)
    }

    fn running_best(&mut self, width: u32) -> NodeId {
        let (op, best_first, keep_when) =
            (self.random.pick(&ORDERINGS), self.random.one_in(2), self.random.one_in(2));
        let (mut best, mut index) = (self.of_width(width), self.constant(Bits::zero(8)));
        for at in 1..self.random.between(3, 9) {
            let (candidate, place) =
                (self.scalar_as(width), self.constant(Bits::from_u64(8, at.into())));
            let test = self
                .apply(op.clone(), &if best_first { [best, candidate] } else { [candidate, best] });
            let test = self.step(test);
            [best, index] = [(best, candidate), (index, place)].map(|(old, new)| {
                let chosen =
                    if keep_when { self.mux(test, old, new) } else { self.mux(test, new, old) };
                self.step(chosen)
            });
        }
        let both = self.concat(&[best, index]);
        self.random.pick(&[best, index, both])
    }

    fn sum_of_products(&mut self, width: u32) -> NodeId {
        let mut sum = self.of_width(width);
        let coefficient = self.literal(&Type::Bits(width));
        for _ in 0..self.random.between(1, 7) {
            let signed = self.random.one_in(2);
            let (value, other) = (self.extended(width, signed), self.extended(width, signed));
            let factor = match self.random.between(0, 4) {
                0 => Some(other),
                1 => Some(coefficient),
                2 => Some(self.literal(&Type::Bits(width))),
                _ => None,
            };
            let term = factor.map_or(value, |factor| {
                self.apply(if signed { Op::SMul } else { Op::UMul }, &[value, factor])
            });
            let op = self.random.pick(&[Op::Add, Op::Add, Op::Sub]);
            sum = self.apply(op, &[sum, term]);
            self.step(sum);
        }
        sum
    }

    fn alu(&mut self, width: u32) -> NodeId {
        const UNITS: [Op; 9] = [
            Op::Add,
            Op::Sub,
            Op::UMul,
            Op::SMul,
            Op::Shll,
            Op::Shrl,
            Op::Shra,
            Op::UDiv,
            Op::UMod,
        ];
        let (opcode, a, b) = (self.scalar_as(3), self.scalar_as(width), self.scalar_as(width));
        let favourites = self.random.pick(&[0..2, 2..4, 4..7, 0..9]);
        let (mut tests, mut arms) = (Vec::new(), Vec::new());
        for code in 0..self.random.between(2, 6) {
            let code = if self.random.one_in(10) {
                self.literal(&Type::Bits(3))
            } else {
                self.constant(Bits::from_u64(3, code.into()))
            };
            tests.insert(0, self.apply(Op::Eq, &[opcode, code]));
            let operands = [a, b]
                .map(|usual| if self.random.one_in(4) { self.of_width(width) } else { usual });
            let op = self.random.pick(&UNITS[favourites.clone()]);
            let arm = self.apply(op, &operands);
            arms.push(self.step(arm));
        }
        if self.random.one_in(3) {
            let operands = [vec![opcode], arms, vec![self.of_width(width)]].concat();
            return self.hidden(Op::Sel { has_default: true }, &operands, Type::Bits(width));
        }
        let operands = [vec![self.concat(&tests)], arms, vec![self.of_width(width)]].concat();
        self.hidden(Op::PrioritySel, &operands, Type::Bits(width))
    }

    fn conditional_subtract(&mut self, width: u32) -> NodeId {
        let (mut rest, divisor) = (self.extended(width, false), self.extended(width, false));
        for _ in 0..self.random.between(1, 3) {
            let op = self.random.pick(&[Op::UGe, Op::UGe, Op::UGe, Op::ULt, Op::UGt, Op::SGe]);
            let (fits, less) =
                (self.apply(op, &[rest, divisor]), self.apply(Op::Sub, &[rest, divisor]));
            let less = self.step(less);
            let kept = self.mux(fits, less, rest);
            let parts = [self.slice(kept, 0, width - 1), self.of_width(1)];
            rest = self.concat(&parts);
        }
        rest
    }

    fn feedback_shift(&mut self, width: u32) -> NodeId {
        let (mut state, polynomial) = (self.scalar_as(width), self.literal(&Type::Bits(width)));
        let (zero, one) = (self.constant(Bits::zero(width)), self.constant(Bits::from_u64(1, 1)));
        for _ in 0..self.random.between(2, 12) {
            let inputs = [self.slice(state, 0, 1), self.scalar_as(1)];
            let (feedback, shifted) =
                (self.apply(Op::Xor, &inputs), self.apply(Op::Shrl, &[state, one]));
            state = if self.random.one_in(2) {
                let taps = self.mux(feedback, polynomial, zero);
                self.apply(Op::Xor, &[shifted, taps])
            } else {
                let tapped = self.apply(Op::Xor, &[shifted, polynomial]);
                self.mux(feedback, tapped, shifted)
            };
            self.step(state);
        }
        state
    }

    fn compaction(&mut self, width: u32) -> NodeId {
        let (size, count_width) = (self.random.between(2, 8), self.random.between(2, 5));
        let mut packed = self.literal(&Type::array(Type::Bits(width), size));
        let mut count = if self.random.one_in(4) {
            self.of_width(count_width)
        } else {
            self.constant(Bits::zero(count_width))
        };
        let one = self.constant(Bits::from_u64(count_width, 1));
        for _ in 0..self.random.between(3, 12) {
            let (keep, value) = (self.scalar_as(1), self.of_width(width));
            let written =
                self.apply(Op::ArrayUpdate { assumed_in_bounds: false }, &[packed, value, count]);
            let (counted, advance) = (
                self.apply(Op::Add, &[count, one]),
                if self.random.one_in(16) { self.condition() } else { keep },
            );
            (packed, count) = (self.mux(keep, written, packed), self.mux(advance, counted, count));
        }
        self.values.push(count);
        packed
    }

    fn select_chain(&mut self, width: u32) -> NodeId {
        let (mut value, key, is_lookup) =
            (self.of_width(width), self.scalar_as(4), self.random.one_in(2));
        for _ in 0..self.random.between(2, 9) {
            let wanted = self.literal(&Type::Bits(4));
            let test =
                if is_lookup { self.apply(Op::Eq, &[key, wanted]) } else { self.condition() };
            let other = if self.random.one_in(4) {
                self.apply(Op::Add, &[value, value])
            } else {
                self.of_width(width)
            };
            value = if self.random.one_in(6) {
                self.mux(test, value, other)
            } else {
                self.mux(test, other, value)
            };
            self.step(value);
        }
        value
    }

    fn divide_by_constant(&mut self, width: u32) -> NodeId {
        let operands = [self.scalar_as(width), self.literal(&Type::Bits(width))];
        let op = self.random.pick(&[Op::UDiv, Op::UMod, Op::SDiv, Op::SMod]);
        self.apply(op, &operands)
    }
}
