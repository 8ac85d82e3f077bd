//! The pool has one owner in a process, so this is one test.

use std::alloc::{GlobalAlloc, Layout};
use std::thread;

use dslx_heap::Heap;

/// A block whose every byte is `mark`, so that an overlap with another shows.
struct Block {
    start: *mut u8,
    layout: Layout,
    mark: u8,
}

// SAFETY: a block owns its bytes, and any thread may free them.
unsafe impl Send for Block {}

impl Block {
    fn new(size: usize, alignment: usize, mark: u8) -> Block {
        let layout = Layout::from_size_align(size, alignment).unwrap();
        // SAFETY: no size here is zero.
        let mut block = Block { start: unsafe { Heap.alloc_zeroed(layout) }, layout, mark: 0 };
        block.check(size);
        block.fill(mark);
        block
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the block has this many.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.layout.size()) }
    }

    fn fill(&mut self, mark: u8) {
        self.mark = mark;
        self.bytes().fill(mark);
    }

    fn check(&mut self, size: usize) {
        assert_eq!(self.start.addr() % self.layout.align(), 0);
        let expected = vec![self.mark; size];
        assert!(self.bytes()[..size] == expected, "{:?} was overwritten", self.layout);
    }

    fn resize(&mut self, size: usize) {
        let kept = self.layout.size().min(size);
        // SAFETY: the block has this layout, and no size here is zero.
        self.start = unsafe { Heap.realloc(self.start, self.layout, size) };
        self.layout = Layout::from_size_align(size, self.layout.align()).unwrap();
        self.check(kept);
        self.fill(self.mark);
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        self.check(self.layout.size());
        // SAFETY: the block has this layout.
        unsafe { Heap.dealloc(self.start, self.layout) };
    }
}

/// Makes, resizes and frees blocks of all sizes, and returns those that are left.
fn churn(mut blocks: Vec<Block>, mut seed: u64) -> Vec<Block> {
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % limit
    };
    for step in 0..4000 {
        let (power, at) = (1 << below(22), below(blocks.len() + 1));
        let size = [power, power + 1, 1 + below(power)][below(3)];
        match below(4) {
            0 if at < blocks.len() => drop(blocks.swap_remove(at)),
            1 if at < blocks.len() => blocks[at].resize(size),
            2 if !blocks.is_empty() => blocks.last_mut().unwrap().resize(size),
            _ => blocks.push(Block::new(size, 1 << below(7), step as u8)),
        }
    }
    blocks
}

#[test]
fn blocks_keep_their_bytes_whichever_thread_frees_them() {
    let early = Block::new(24, 8, 1);
    assert!(!Heap::is_pooled(early.start));
    Heap::start();

    let block = Block::new(24, 8, 2);
    let address = block.start;
    assert!(Heap::is_pooled(address));
    thread::spawn(move || drop(block)).join().unwrap();
    assert_eq!(Block::new(32, 8, 3).start, address, "what another thread frees is used again");

    let grown = |_| {
        let mut block = Block::new(100, 8, 4);
        (1..8).for_each(|doublings| block.resize(100 << doublings));
        block.start
    };
    let addresses = Vec::from_iter((0..20).map(grown));
    assert_eq!(addresses[18], addresses[19], "a vector that grows again takes no new memory");

    let mut blocks = churn(vec![early], 1);
    let shared = blocks.split_off(blocks.len() / 2);
    let other = thread::spawn(move || churn(shared, 2));
    let mut blocks = churn(blocks, 3);
    blocks.extend(other.join().unwrap());
    drop(churn(blocks, 4));

    let layout = Layout::from_size_align(1 << 20, 8).unwrap();
    // SAFETY: the size is not zero.
    let mut untouched = (0..1000).map(|_| unsafe { Heap.alloc(layout) });
    assert!(untouched.any(|block| !Heap::is_pooled(block) && !block.is_null()), "the pool ends");
}
