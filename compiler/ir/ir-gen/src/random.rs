//! Random choices, biased towards the widths and bit patterns that find faults.

use dslx_bits::{Bits, Type, Value};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A seeded source that gives the same choices on every machine.
pub struct Random(ChaCha8Rng);

impl Random {
    /// The same seed gives the same series.
    pub fn new(seed: u64) -> Random {
        Random(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Both ends are included.
    pub fn between(&mut self, least: u32, most: u32) -> u32 {
        self.0.random_range(least..=most)
    }

    /// True with a chance of one in `count`.
    pub fn one_in(&mut self, count: u32) -> bool {
        self.between(1, count) == 1
    }

    /// One of at least one choices, each as likely.
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() as u32 - 1) as usize].clone()
    }

    /// Mostly narrow, and now and then next to a multiple of 32 or zero.
    pub fn width(&mut self, most: u32) -> u32 {
        match self.between(0, 15) {
            0 => self.pick(&[0, 1, 31, 32, 33, 62, 63, 64, 65, 127, 128, 129]).min(most),
            1..=4 => self.between(1, most),
            _ => self.between(1, most.min(9)),
        }
    }

    /// A type with aggregates nested at most `depth` deep.
    pub fn ty(&mut self, max_width: u32, depth: u32) -> Type {
        match self.between(0, 7) {
            0 if depth > 0 => {
                Type::tuple((0..self.between(0, 3)).map(|_| self.ty(max_width, depth - 1)))
            }
            1 if depth > 0 => Type::array(self.ty(max_width, depth - 1), self.between(1, 5)),
            _ => Type::Bits(self.width(max_width)),
        }
    }

    /// Often an extreme, a small number or a run of ones.
    pub fn bits(&mut self, width: u32) -> Bits {
        if width == 0 {
            return Bits::zero(0);
        }
        match self.between(0, 11) {
            0 => self.pick(&[Bits::zero, Bits::ones, Bits::signed_min, Bits::signed_max])(width),
            1 => Bits::single_bit(width, self.between(0, width - 1)),
            2 | 3 => Bits::from_i64(width, i64::from(self.between(0, 12)) - 3),
            4 => Bits::ones(width)
                .shrl_by(self.between(0, width).into())
                .shll_by(self.between(0, width / 2).into()),
            _ => Bits::from_word_fn(width, |_| self.0.random()),
        }
    }

    /// A value whose scalars come from [`Random::bits`].
    pub fn value(&mut self, ty: &Type) -> Value {
        ty.value_from_fn(&mut |width| self.bits(width))
    }
}
