//! The allocator of `dslx`, most of whose runs take a millisecond or two.
//!
//! Such a run spends more time on page faults than on its design, and a general allocator's own start
//! costs as much again. So the main thread takes its blocks from one pool of huge pages, in which
//! a single fault maps 2 MiB. Other threads, large blocks and a full pool fall back to the C library.
//!
//! Invariants:
//! - A block's address tells which of the two it came from. Any thread may free any block.
//! - A pooled block has the size of its class, and is only ever used again for that class.
//! - Only the thread that called [`Heap::start`] touches the pool, apart from the `returned` lists.

#![warn(missing_docs)]

mod classes;
mod pages;
mod pool;

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

use crate::classes::Class;
use crate::pool::POOL;

/// For `#[global_allocator]`. It is the C library's allocator until [`Heap::start`].
pub struct Heap;

impl Heap {
    /// Gives the calling thread the pool. Only the first call has an effect.
    pub fn start() {
        pages::tune_c_library();
        POOL.start();
    }

    /// Whether the block at this address is from the pool.
    pub fn is_pooled(block: *const u8) -> bool {
        POOL.contains(block)
    }
}

fn pooled(layout: Layout) -> Option<*mut u8> {
    POOL.take(Class::of(layout)?)
}

// SAFETY: the pool hands out each block once until it is freed, with at least the size and alignment of its class.
// Everything else is passed on to `System` with the caller's own arguments.
//
// Copies of these at each of their many callers would cost more in page faults than they save.
unsafe impl GlobalAlloc for Heap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        pooled(layout)
            .unwrap_or_else(|| pages::advised(unsafe { System.alloc(layout) }, layout.size()))
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some(block) = pooled(layout) else {
            // SAFETY: as in `alloc`. These pages may never be touched, so they stay small.
            return unsafe { System.alloc_zeroed(layout) };
        };
        // SAFETY: the block is ours, and at least this large.
        unsafe { ptr::write_bytes(block, 0, layout.size()) };
        block
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives the block up, and its layout gives the class that it was taken for.
        unsafe {
            match POOL.contains(block) {
                true => POOL.give_back(block, Class::of_size(layout.size())),
                false => System.dealloc(block, layout),
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !POOL.contains(block) {
            // SAFETY: the block is from `System`, with this layout.
            return pages::advised(unsafe { System.realloc(block, layout, size) }, size);
        }
        // SAFETY: the caller promises that the new size makes a valid layout.
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        let old = Class::of_size(layout.size());
        if Class::of(wanted).is_some_and(|new| POOL.resize_in_place(block, old, new)) {
            return block;
        }
        // SAFETY: the two blocks are distinct, and each holds the smaller size.
        unsafe {
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                POOL.give_back(block, old);
            }
            moved
        }
    }
}
