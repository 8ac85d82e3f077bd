//! Turns columns of samples into planes, and back.
//!
//! One byte of every sample fills eight rows of a plane's size, and swapping bits between those rows makes them the
//! planes of that byte. All of it is written as plain loops that the compiler vectorises.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use dslx_eval::BATCH_SIZE;

use super::Plane;

/// The planes of one word of every sample.
pub(super) type Rows = [Plane; 64];

/// Samples are moved this many at a time, through arrays that the compiler can keep in vectors.
const BLOCK: usize = 64;

/// An integer that a column is made of.
trait Stored: Pod {
    fn byte(self, shift: u32) -> u8;

    /// Moves the bytes up, and puts one below them.
    fn append(self, byte: u8) -> Self;
}

macro_rules! stored {
    ($($integer:ty),*) => {$(
        impl Stored for $integer {
            #[inline(always)]
            fn byte(self, shift: u32) -> u8 {
                self.wrapping_shr(shift) as u8
            }

            #[inline(always)]
            fn append(self, byte: u8) -> Self {
                (u64::from(self) << 8) as Self | Self::from(byte)
            }
        }
    )*};
}

stored!(u8, u16, u32, u64);

/// Fills `rows`, which are whole bytes, with the low planes of one word of a column.
#[inline(always)]
pub(super) fn load_word(column: &[u8], word: usize, rows: &mut [Plane]) {
    match column.len() / BATCH_SIZE {
        1 => load::<u8>(column, rows),
        2 => load::<u16>(cast_slice(column), rows),
        4 => load::<u32>(cast_slice(column), rows),
        8 => load::<u64>(cast_slice(column), rows),
        size => {
            let mut words = [0; BATCH_SIZE];
            for (to, sample) in
                words.iter_mut().zip(cast_slice::<u8, u64>(column).chunks_exact(size / 8))
            {
                *to = sample[word];
            }
            load(&words, rows);
        }
    }
}

/// The inverse of [`load_word`], with zeros above the rows. It overwrites them.
#[inline(always)]
pub(super) fn store_word(column: &mut [u8], word: usize, rows: &mut [Plane]) {
    match column.len() / BATCH_SIZE {
        1 => store::<u8>(column, rows),
        2 => store::<u16>(cast_slice_mut(column), rows),
        4 => store::<u32>(cast_slice_mut(column), rows),
        8 => store::<u64>(cast_slice_mut(column), rows),
        size => {
            let mut words = [0; BATCH_SIZE];
            store(&mut words, rows);
            for (from, sample) in
                words.iter().zip(cast_slice_mut::<u8, u64>(column).chunks_exact_mut(size / 8))
            {
                sample[word] = *from;
            }
        }
    }
}

#[inline(always)]
fn load<T: Stored>(samples: &[T], rows: &mut [Plane]) {
    for (byte, rows) in rows.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let blocks = cast_slice_mut::<Plane, [u8; BLOCK]>(rows);
        for (block, samples) in blocks.iter_mut().zip(samples.as_chunks::<BLOCK>().0) {
            let mut bytes = [0; BLOCK];
            for at in 0..BLOCK {
                bytes[at] = samples[at].byte(byte as u32 * 8);
            }
            *block = bytes;
        }
        swap_bits(rows);
    }
}

#[inline(always)]
fn store<T: Stored>(samples: &mut [T], rows: &mut [Plane]) {
    let bytes = rows.as_chunks_mut::<8>().0;
    for rows in bytes.iter_mut() {
        swap_bits(rows);
    }
    for (block, samples) in samples.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let mut values = [T::zeroed(); BLOCK];
        for rows in bytes.iter().rev() {
            let bytes = cast_slice::<Plane, [u8; BLOCK]>(rows)[block];
            for at in 0..BLOCK {
                values[at] = values[at].append(bytes[at]);
            }
        }
        *samples = values;
    }
}

/// In each byte, bit `b` of row `r` becomes bit `r` of row `b`.
#[inline(always)]
fn swap_bits(rows: &mut [Plane; 8]) {
    #[inline(always)]
    fn swap<const DISTANCE: usize>(rows: &mut [Plane; 8], lower_rows: [usize; 4], mask: u8) {
        let mask = u64::from_ne_bytes([mask; 8]);
        for row in lower_rows {
            let (mut low, mut high) = (rows[row], rows[row + DISTANCE]);
            for (low, high) in low.0.iter_mut().zip(&mut high.0) {
                let differing = ((*low >> DISTANCE) ^ *high) & mask;
                *high ^= differing;
                *low ^= differing << DISTANCE;
            }
            (rows[row], rows[row + DISTANCE]) = (low, high);
        }
    }
    swap::<4>(rows, [0, 1, 2, 3], 0x0f);
    swap::<2>(rows, [0, 1, 4, 5], 0x33);
    swap::<1>(rows, [0, 2, 4, 6], 0x55);
}
