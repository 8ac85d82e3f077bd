//! The cases of one run. Each depends on its number alone, so any thread or engine can take any of them.

use dslx_bits::Bits;
use dslx_eval::{BATCH_SIZE, RandomStream, Samples};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::domain::{Domain, Leaf};

#[derive(Clone, Copy)]
pub(super) enum Order {
    Exhaustive,
    Uniform(RandomStream),
    /// Half of the cases mix in the values where faults gather.
    Corners(RandomStream),
}

pub(super) struct Cases<'a> {
    pub domain: &'a Domain<'a>,
    pub order: Order,
    pub count: u64,
}

impl Cases<'_> {
    pub fn nth(&self, index: u64) -> Vec<Bits> {
        let leaves = self.domain.leaves.iter().zip(0..);
        match self.order {
            Order::Exhaustive => self.domain.nth(index),
            Order::Uniform(stream) => {
                leaves.map(|(leaf, at)| uniform(leaf, stream.fork(at), index)).collect()
            }
            Order::Corners(stream) => {
                let mut random = ChaCha8Rng::seed_from_u64(stream.word(index));
                let (has_corners, mut case) = (random.random_bool(0.5), Vec::new());
                for (leaf, at) in leaves {
                    case.push(match *leaf {
                        Leaf::Bits { width, .. } if has_corners && random.random_bool(0.5) => {
                            corner(width, &case, &mut random)
                        }
                        _ => uniform(leaf, stream.fork(at), index),
                    });
                }
                case
            }
        }
    }

    /// Gives a batch the cases from `first` on, which is a multiple of its size.
    pub fn fill(&self, first: u64, samples: &mut dyn Samples) {
        let leaves = &self.domain.leaves;
        match self.order {
            Order::Uniform(stream) if !self.domain.has_sums => {
                for (at, leaf) in leaves.iter().enumerate() {
                    let (stream, mut column) = (stream.fork(at as u64), samples.column(at));
                    match leaf {
                        Leaf::Bits { .. } => column.randomise(stream, first),
                        Leaf::Enum(values) => (0..BATCH_SIZE).for_each(|sample| {
                            column.set(
                                sample,
                                &values[variant(values, stream, first + sample as u64)],
                            )
                        }),
                    }
                }
            }
            Order::Exhaustive if leaves.iter().all(|leaf| matches!(leaf, Leaf::Bits { .. })) => {
                let mut shift = 0;
                for (at, leaf) in leaves.iter().enumerate() {
                    samples.column(at).count(first, shift);
                    shift += leaf.width();
                }
            }
            _ => (0..BATCH_SIZE).for_each(|sample| {
                samples
                    .set_arguments(sample, &self.domain.arguments(&self.nth(first + sample as u64)))
            }),
        }
    }
}

fn variant(values: &[Bits], stream: RandomStream, index: u64) -> usize {
    (stream.word(index) % values.len() as u64) as usize
}

fn uniform(leaf: &Leaf, stream: RandomStream, index: u64) -> Bits {
    match leaf {
        Leaf::Bits { width, .. } => stream.bits(*width, index),
        Leaf::Enum(values) => Bits::from_u64(leaf.width(), variant(values, stream, index) as u64),
    }
}

/// An extreme, a small number, a power of two, or a repeat of an earlier leaf.
fn corner(width: u32, earlier: &[Bits], random: &mut impl Rng) -> Bits {
    match random.random_range(0..8) {
        0 => Bits::zero(width),
        1 => Bits::ones(width),
        2 => Bits::signed_min(width),
        3 => Bits::signed_max(width),
        4 => Bits::single_bit(width, random.random_range(0..width.max(1))),
        5 | 6 if !earlier.is_empty() => {
            earlier[random.random_range(0..earlier.len() as u32) as usize].zero_extend(width)
        }
        _ => Bits::from_i64(width, random.random_range(-4..=16)),
    }
}
