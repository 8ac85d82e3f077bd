//! Sets of unsigned numbers of one width.

use dslx_bits::Bits;

use crate::tuning::INTERVAL_BITS;

/// What is known of a value bit by bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KnownBits {
    /// Set for each bit that is known.
    pub mask: Bits,
    /// The known bits, and zero elsewhere.
    pub value: Bits,
}

/// A few intervals with both ends included, in order and with gaps between them. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intervals(Vec<(Bits, Bits)>);

impl Intervals {
    /// The least and greatest number of each interval.
    pub fn runs(&self) -> &[(Bits, Bits)] {
        &self.0
    }

    /// The least number of all.
    pub fn least(&self) -> &Bits {
        &self.0[0].0
    }

    /// The greatest number of all.
    pub fn greatest(&self) -> &Bits {
        &self.0[self.0.len() - 1].1
    }

    pub(crate) fn width(&self) -> u32 {
        self.least().width()
    }

    pub(crate) fn between(least: Bits, greatest: Bits) -> Intervals {
        Intervals(vec![(least, greatest)])
    }

    pub(crate) fn full(width: u32) -> Intervals {
        Intervals::between(Bits::zero(width), Bits::ones(width))
    }

    pub(crate) fn point(value: Bits) -> Intervals {
        Intervals::between(value.clone(), value)
    }

    /// The powers of two, and perhaps zero.
    pub(crate) fn single_bits(width: u32, with_zero: bool) -> Intervals {
        let powers = (0..width).map(|at| Bits::single_bit(width, at));
        Intervals::union(
            powers.chain(with_zero.then(|| Bits::zero(width))).map(|it| (it.clone(), it)),
        )
    }

    pub(crate) fn as_point(&self) -> Option<&Bits> {
        (self.least() == self.greatest()).then(|| self.least())
    }

    /// The union of at least one run. If that has too many intervals, the smallest gaps are filled.
    pub(crate) fn union(runs: impl IntoIterator<Item = (Bits, Bits)>) -> Intervals {
        let mut runs: Vec<(Bits, Bits)> = runs.into_iter().collect();
        runs.sort_by(|a, b| a.0.ucmp(&b.0));
        runs.dedup_by(|next, last| {
            let touches = next.0.ule(&last.1) || next.0.sub(&last.1).is_one();
            if touches && last.1.ult(&next.1) {
                last.1 = next.1.clone();
            }
            touches
        });
        if runs.len() <= 1 << INTERVAL_BITS {
            return Intervals(runs);
        }
        let mut gaps: Vec<_> =
            (1..runs.len()).map(|at| (at, runs[at].0.sub(&runs[at - 1].1))).collect();
        gaps.sort_by(|a, b| b.1.ucmp(&a.1));
        let kept = gaps.iter().take((1 << INTERVAL_BITS) - 1).map(|gap| gap.0);
        let mut starts: Vec<usize> = kept.chain([0, runs.len()]).collect();
        starts.sort_unstable();
        let joined = |ends: &[usize]| (runs[ends[0]].0.clone(), runs[ends[1] - 1].1.clone());
        Intervals(starts.windows(2).map(joined).collect())
    }

    /// Both must hold the values of one node, so that they have some in common.
    pub(crate) fn intersect(&self, other: &Intervals) -> Intervals {
        let overlaps = self.0.iter().flat_map(|a| {
            other.0.iter().filter_map(move |b| {
                let least = if a.0.ult(&b.0) { &b.0 } else { &a.0 };
                let greatest = if a.1.ult(&b.1) { &a.1 } else { &b.1 };
                least.ule(greatest).then(|| (least.clone(), greatest.clone()))
            })
        });
        Intervals::union(overlaps)
    }

    /// The numbers with these bits: an interval for each setting of the highest bits that are unknown.
    pub(crate) fn with_bits(known: &KnownBits) -> Intervals {
        let width = known.mask.width();
        let mut runs = vec![(known.value.clone(), known.value.or(&known.mask.not()))];
        let unknown = (known.mask.trailing_zeros()..width).rev().filter(|&at| !known.mask.bit(at));
        for at in unknown.take(INTERVAL_BITS) {
            let bit = Bits::single_bit(width, at);
            let halves = |(least, greatest): (Bits, Bits)| {
                [(least.or(&bit), greatest.clone()), (least, greatest.xor(&bit))]
            };
            runs = runs.into_iter().flat_map(halves).collect();
        }
        Intervals::union(runs)
    }

    /// The bits that all the numbers share.
    pub(crate) fn known_bits(&self) -> KnownBits {
        let (first, ones) = (self.least(), Bits::ones(self.width()));
        let mask = self.0.iter().fold(ones.clone(), |mask, (least, greatest)| {
            let prefix = ones.shll_by(least.xor(greatest).significant_bits().into());
            mask.and(&prefix).and(&least.xor(first).not())
        });
        KnownBits { value: first.and(&mask), mask }
    }

    /// The runs, with any that holds numbers of both signs split in two.
    pub(crate) fn by_sign(&self) -> Vec<(Bits, Bits)> {
        let split = |(least, greatest): &(Bits, Bits)| match least.msb() == greatest.msb() {
            true => vec![(least.clone(), greatest.clone())],
            false => vec![
                (least.clone(), Bits::signed_max(self.width())),
                (Bits::signed_min(self.width()), greatest.clone()),
            ],
        };
        self.0.iter().flat_map(split).collect()
    }
}

/// The low `width` bits of the numbers from `least` up to `greatest`, which are no narrower, and may be signed.
pub(crate) fn wrapped(least: &Bits, greatest: &Bits, width: u32) -> Vec<(Bits, Bits)> {
    let (low, high) = (least.slice(0, width), greatest.slice(0, width));
    if greatest.sub(least).significant_bits() > width {
        vec![(Bits::zero(width), Bits::ones(width))]
    } else if low.ule(&high) {
        vec![(low, high)]
    } else {
        vec![(Bits::zero(width), high), (low, Bits::ones(width))]
    }
}
