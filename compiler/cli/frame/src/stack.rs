//! A stack deep enough for any design that the limits allow.
//!
//! A thread would give one too, but takes longer to start, and cannot use the quick allocator.

use std::ptr::null_mut;

use dslx_flow::STACK_BYTES;

/// At least a page on every machine.
const GUARD_BYTES: usize = 64 << 10;

/// Runs `work`, which must end the process and must not unwind.
pub(crate) fn finish_on_large_stack(work: impl FnOnce()) {
    // `ulimit -v` can forbid the full size.
    match [STACK_BYTES, STACK_BYTES / 16].into_iter().find_map(|size| Some((map(size)?, size))) {
        // SAFETY: the stack is aligned, is never unmapped, and has a guard below it.
        Some((bottom, size)) => unsafe { psm::on_stack(bottom, size, work) },
        None => work(),
    }
}

/// The bottom of a new stack, if that leaves a quarter as much again for the heap.
fn map(size: usize) -> Option<*mut u8> {
    let (spare, access) = (size / 4, libc::PROT_READ | libc::PROT_WRITE);
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_STACK;
    // SAFETY: the mapping is new, and the other two calls touch only its start.
    unsafe {
        let start = libc::mmap(null_mut(), spare + GUARD_BYTES + size, access, kind, -1, 0);
        if start == libc::MAP_FAILED {
            return None;
        }
        libc::munmap(start, spare);
        let guard = start.byte_add(spare);
        let is_guarded = libc::mprotect(guard, GUARD_BYTES, libc::PROT_NONE) == 0;
        is_guarded.then(|| guard.byte_add(GUARD_BYTES).cast())
    }
}
