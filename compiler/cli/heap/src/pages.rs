//! What is asked of the kernel and the C library. All of it may be refused, at a cost in time alone.

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// Has the C library ask for memory rarely, and keep what it has.
pub fn tune_c_library() {
    #[cfg(target_env = "gnu")]
    for (setting, megabytes) in
        [(libc::M_TOP_PAD, 16), (libc::M_MMAP_THRESHOLD, 16), (libc::M_TRIM_THRESHOLD, 256)]
    {
        // SAFETY: this only sets a parameter.
        unsafe { libc::mallopt(setting, megabytes << 20) };
    }
}

/// Addresses that start at a huge page, and take no memory until they are used. Under `ulimit -v`
/// there are none, since they would count against it.
pub fn reserve(bytes: usize) -> Option<*mut u8> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: it writes only `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    if limit.rlim_cur != libc::RLIM_INFINITY {
        return None;
    }
    let (size, access) = (bytes + HUGE_PAGE, libc::PROT_READ | libc::PROT_WRITE);
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new mapping, at an address of the kernel's choice, disturbs nothing.
    let mapped = unsafe { libc::mmap(std::ptr::null_mut(), size, access, kind, -1, 0) };
    (mapped != libc::MAP_FAILED)
        .then(|| advised(mapped.cast(), size).map_addr(|start| start.next_multiple_of(HUGE_PAGE)))
}

/// Returns the block, after asking for huge pages if it is large.
#[inline]
pub fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    if bytes > HUGE_PAGE / 2 && !block.is_null() {
        let before = block.addr() % PAGE;
        // SAFETY: these pages are mapped, and the advice does not change what they hold.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
        };
    }
    block
}
