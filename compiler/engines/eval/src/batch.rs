//! Many calls of one function at once, with each bit vector of the arguments in a column.

use dslx_bits::{Bits, Value};

use crate::with_widest_vectors;

/// One bit of this many samples fills two of the widest vectors, and their columns still fit the CPU's cache.
pub const BATCH_SIZE: usize = 1024;

/// How a batch lies in the CPU's vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BatchForm {
    /// A vector holds one bit of every sample, and each operation is a gate. It is made at once, takes any width, and
    /// suits logic.
    Planes,
    /// A vector holds a word of a few samples. It takes LLVM to make, and suits arithmetic.
    Lanes,
}

impl BatchForm {
    /// The one that is quickest to make comes first.
    pub const ALL: [BatchForm; 2] = [BatchForm::Planes, BatchForm::Lanes];
}

/// Native code that makes [`BATCH_SIZE`] calls of one function at a time.
pub trait CompiledBatch: Send + Sync {
    /// All zero to begin with. Each thread needs its own.
    fn samples(&self) -> Box<dyn Samples + '_>;
}

/// The arguments and results of [`BATCH_SIZE`] calls.
pub trait Samples {
    /// One of the arguments' bit vectors, counted as `Value::leaves` does.
    fn column(&mut self, leaf: usize) -> Column<'_>;

    /// Makes every call, with the arguments that the columns hold now.
    fn run(&mut self);

    /// `None` if an assertion failed.
    fn result(&self, sample: usize) -> Option<Value>;

    /// Every result, as the code stored it. Equal results of one type have equal bytes.
    fn result_bytes(&self) -> &[u8];

    /// The first sample for which an assertion failed.
    fn first_failure(&self) -> Option<usize>;

    /// For a function that returns one bit: the first sample for which it is false, or an assertion failed.
    fn first_false(&self) -> Option<usize>;

    /// Writes one call's arguments into the columns.
    fn set_arguments(&mut self, sample: usize, arguments: &[Value]) {
        for (leaf, bits) in arguments.iter().flat_map(Value::leaves).enumerate() {
            self.column(leaf).set(sample, bits);
        }
    }
}

/// How many bytes hold a bit vector: 1, 2, 4, or whole words.
pub fn stored_size(width: u32) -> usize {
    match width {
        65.. => width.div_ceil(64) as usize * 8,
        _ => width.div_ceil(8).next_power_of_two() as usize,
    }
}

/// A bit vector of every sample in turn, little-endian, in [`stored_size`] bytes. Bits past its width are ignored.
pub struct Column<'a>(pub &'a mut [u8]);

impl Column<'_> {
    fn size(&self) -> usize {
        self.0.len() / BATCH_SIZE
    }

    /// `bits` must have the width that the column was made for.
    pub fn set(&mut self, sample: usize, bits: &Bits) {
        let size = self.size();
        for (bytes, word) in self.0[sample * size..][..size].chunks_mut(8).zip(bits.words()) {
            bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]);
        }
    }

    /// Sets each sample to its number, counted from `first`, shifted right. The column is at most 64 bits wide.
    pub fn count(&mut self, first: u64, shift: u32) {
        #[inline(always)]
        fn count_as<const SIZE: usize>(bytes: &mut [u8], first: u64, shift: u32) {
            for (sample, bytes) in bytes.as_chunks_mut::<SIZE>().0.iter_mut().enumerate() {
                bytes.copy_from_slice(&((first + sample as u64) >> shift).to_le_bytes()[..SIZE]);
            }
        }
        with_widest_vectors(
            #[inline(always)]
            || match self.size() {
                1 => count_as::<1>(self.0, first, shift),
                2 => count_as::<2>(self.0, first, shift),
                4 => count_as::<4>(self.0, first, shift),
                _ => count_as::<8>(self.0, first, shift),
            },
        );
    }

    /// Gives each sample what [`RandomStream::bits`] gives it. `first` is a multiple of [`BATCH_SIZE`].
    pub fn randomise(&mut self, stream: RandomStream, first: u64) {
        let start = (first / 8).wrapping_mul(self.size() as u64);
        let words = self.0.as_chunks_mut::<8>().0;
        with_widest_vectors(
            #[inline(always)]
            move || {
                let mut state = stream.state(start);
                for bytes in words {
                    *bytes = RandomStream::mix(state).to_le_bytes();
                    state = state.wrapping_add(RandomStream::STRIDE);
                }
            },
        );
    }
}

/// SplitMix64, read at any position, so that a sample's value depends on neither the engine nor the threads.
#[derive(Clone, Copy, Debug)]
pub struct RandomStream(u64);

impl RandomStream {
    const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

    /// Streams of neighbouring seeds are unrelated.
    pub fn new(seed: u64) -> RandomStream {
        RandomStream(seed).fork(0)
    }

    /// A stream that is independent of this one's other forks.
    pub fn fork(self, number: u64) -> RandomStream {
        RandomStream(self.word(!number))
    }

    /// The 64 random bits at one position.
    pub fn word(self, position: u64) -> u64 {
        RandomStream::mix(self.state(position))
    }

    fn state(self, position: u64) -> u64 {
        self.0.wrapping_add(position.wrapping_mul(RandomStream::STRIDE))
    }

    #[inline(always)]
    fn mix(state: u64) -> u64 {
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// One sample's value, taken from the bytes that [`Column::randomise`] would give it.
    pub fn bits(self, width: u32, sample: u64) -> Bits {
        let size = stored_size(width) as u64;
        let within_eight = sample % 8 * size;
        let start = (sample / 8).wrapping_mul(size).wrapping_add(within_eight / 8);
        Bits::from_word_fn(width, |at| {
            self.word(start.wrapping_add(at as u64)) >> (within_eight % 8 * 8)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_random_column_holds_each_samples_own_bits() {
        let (stream, first) = (RandomStream::new(7), 3 * BATCH_SIZE as u64);
        for width in [0, 1, 8, 9, 17, 33, 64, 65, 200] {
            let size = stored_size(width);
            let mut bytes = vec![0; size * BATCH_SIZE];
            Column(&mut bytes).randomise(stream, first);
            for (sample, bytes) in (first..).zip(bytes.chunks(size)) {
                assert_eq!(
                    Bits::from_le_bytes(width, bytes),
                    stream.bits(width, sample),
                    "{width} bits"
                );
            }
        }
    }

    #[test]
    fn forks_cover_every_pair_of_small_values() {
        let [left, right] = [0, 1].map(|number| RandomStream::new(0).fork(number));
        let pairs = (0..4000).map(|sample| (left.bits(4, sample), right.bits(4, sample)));
        assert_eq!(pairs.collect::<std::collections::HashSet<_>>().len(), 256);
    }
}
