//! One range of addresses, which is handed out from the bottom up, and a list of free blocks for each class.

use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

use crate::classes::{CLASSES, Class};
use crate::pages;

/// The pool never shrinks, so this also bounds what it can keep from other uses.
const POOL_BYTES: usize = 256 << 20;
/// No address is within `POOL_BYTES` above this.
const NO_POOL: usize = 1 << (usize::BITS - 1);

pub static POOL: Pool = Pool {
    start: AtomicUsize::new(NO_POOL),
    returned: [const { AtomicPtr::new(null_mut()) }; CLASSES],
};

/// A free block starts with the address of the next in its list.
pub struct Pool {
    start: AtomicUsize,
    /// What other threads have freed. They only push, and the owner only takes a whole list.
    returned: [AtomicPtr<u8>; CLASSES],
}

/// All null in every thread but the pool's owner.
struct Own {
    /// The first byte that has never been handed out.
    unused: Cell<*mut u8>,
    end: Cell<*mut u8>,
    free: [Cell<*mut u8>; CLASSES],
}

thread_local! {
    static OWN: Own = const {
        Own {
            unused: Cell::new(null_mut()),
            end: Cell::new(null_mut()),
            free: [const { Cell::new(null_mut()) }; CLASSES],
        }
    };
}

impl Own {
    fn has_pool(&self) -> bool {
        !self.end.get().is_null()
    }

    /// Makes `block` the last that has been handed out, with this size, if there is room.
    fn end_with(&self, block: *mut u8, class: Class) -> bool {
        let fits = class.bytes <= self.end.get().addr() - block.addr();
        if fits {
            self.unused.set(block.wrapping_add(class.bytes));
        }
        fits
    }
}

impl Pool {
    pub fn start(&self) {
        if let Some(start) = pages::reserve(POOL_BYTES)
            && self.start.compare_exchange(NO_POOL, start.addr(), Relaxed, Relaxed).is_ok()
        {
            OWN.with(|own| {
                own.unused.set(start);
                own.end.set(start.wrapping_add(POOL_BYTES));
            });
        }
    }

    /// A thread can only have been given a pooled block after `start`, so no ordering is needed.
    pub fn contains(&self, block: *const u8) -> bool {
        block.addr().wrapping_sub(self.start.load(Relaxed)) < POOL_BYTES
    }

    #[inline(always)]
    pub fn take(&self, class: Class) -> Option<*mut u8> {
        OWN.with(|own| {
            let (free, returned) = (&own.free[class.index], &self.returned[class.index]);
            let mut block = free.get();
            if block.is_null() {
                if returned.load(Relaxed).is_null() || !own.has_pool() {
                    let block = own.unused.get();
                    return own.end_with(block, class).then_some(block);
                }
                block = returned.swap(null_mut(), Acquire);
            }
            // SAFETY: a block in a list is free, and `give_back` has written its link.
            free.set(unsafe { block.cast::<*mut u8>().read() });
            Some(block)
        })
    }

    /// # Safety
    /// The block must be a pooled one of this class, which nothing uses any more.
    #[inline(always)]
    pub unsafe fn give_back(&self, block: *mut u8, class: Class) {
        // SAFETY: the block is free, and every class has the size and alignment of an address.
        let link_to = |next: *mut u8| unsafe { block.cast::<*mut u8>().write(next) };
        OWN.with(|own| {
            if own.has_pool() {
                return link_to(own.free[class.index].replace(block));
            }
            self.returned[class.index].update(Release, Relaxed, |next| {
                link_to(next);
                block
            });
        });
    }

    /// A vector that is being filled is often the last block, and then grows with no copy. A free block of the new
    /// class comes first, or else a loop that fills and drops a vector would never reuse one.
    pub fn resize_in_place(&self, block: *mut u8, old: Class, new: Class) -> bool {
        let is_last = |own: &Own| block.wrapping_add(old.bytes) == own.unused.get();
        let has_none_free = |own: &Own| {
            own.free[new.index].get().is_null() && self.returned[new.index].load(Relaxed).is_null()
        };
        old == new || OWN.with(|own| is_last(own) && has_none_free(own) && own.end_with(block, new))
    }
}
