//! The sizes of pooled blocks: multiples of 16 up to 128, and then four to each power of two.

use std::alloc::Layout;

/// Of every pooled block.
const ALIGNMENT: usize = 16;
/// A free block serves only its own class, so larger ones are left to an allocator that can join them.
const LARGEST: usize = 1 << 20;
const LARGEST_EVENLY_SPACED: usize = 128;
const EVENLY_SPACED: usize = LARGEST_EVENLY_SPACED / ALIGNMENT;

pub const CLASSES: usize = Class::of_size(LARGEST).index + 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class {
    pub index: usize,
    pub bytes: usize,
}

impl Class {
    /// `None` for a block that the pool does not serve.
    pub fn of(layout: Layout) -> Option<Class> {
        let fits = layout.size().wrapping_sub(1) < LARGEST && layout.align() <= ALIGNMENT;
        fits.then(|| Class::of_size(layout.size()))
    }

    /// For a size that the pool serves.
    pub const fn of_size(size: usize) -> Class {
        let last = size - 1;
        if last < LARGEST_EVENLY_SPACED {
            let index = last / ALIGNMENT;
            return Class { index, bytes: (index + 1) * ALIGNMENT };
        }
        let shift = last.ilog2() - 2;
        let (doublings, quarters) = (last.ilog2() - LARGEST_EVENLY_SPACED.ilog2(), last >> shift);
        let index = EVENLY_SPACED + 4 * doublings as usize + (quarters - 4);
        Class { index, bytes: (quarters + 1) << shift }
    }
}
