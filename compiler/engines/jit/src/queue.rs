//! The queue between two procs, which their code reads and writes without calling the host.

use std::cell::{Cell, RefCell};

use dslx_bits::{Type, Value};
use dslx_eval::CompiledQueue;

use crate::compiled::words_for;
use crate::layout::{Layout, MemoryShape};

/// What the code sees. Value number `n` is at `n % capacity` strides from `data`.
#[repr(C)]
pub(crate) struct Ring {
    pub data: Cell<*mut u8>,
    /// A power of two. A send to a ring that is full goes to the host, which makes room.
    pub capacity: Cell<u64>,
    pub received: Cell<u64>,
    pub sent: Cell<u64>,
}

/// A [`Ring`] with no capacity, which is never written. Every use of a channel that has it goes to the host.
pub(crate) static UNCONNECTED: [u64; size_of::<Ring>() / 8] = [0; _];

/// The bytes from one value of a ring to the next.
pub(crate) fn stride_of(ty: &Type) -> usize {
    Layout::of(ty).size
}

pub(crate) struct Queue {
    pub ring: Ring,
    pub ty: Type,
    shape: MemoryShape,
    stride: usize,
    /// Owns what `ring.data` points to, and is only reached through that.
    memory: RefCell<Vec<u64>>,
}

impl Queue {
    pub fn new(ty: &Type) -> Queue {
        let (stride, mut memory) = (stride_of(ty), words_for(stride_of(ty)));
        let ring = Ring {
            data: Cell::new(memory.as_mut_ptr().cast()),
            capacity: Cell::new(1),
            received: Cell::new(0),
            sent: Cell::new(0),
        };
        Queue { ring, ty: ty.clone(), shape: MemoryShape::of(ty), stride, memory: memory.into() }
    }

    fn with_entry<T>(&self, number: u64, visit: impl FnOnce(&mut [u8]) -> T) -> T {
        let offset = (number & (self.ring.capacity.get() - 1)) as usize * self.stride;
        // SAFETY: the memory has `capacity` strides, and no code runs while the host has the entry.
        visit(unsafe {
            std::slice::from_raw_parts_mut(self.ring.data.get().add(offset), self.stride)
        })
    }

    fn double(&self) {
        let capacity = self.ring.capacity.get() * 2;
        let mut memory = words_for(capacity as usize * self.stride);
        for number in self.ring.received.get()..self.ring.sent.get() {
            let offset = (number & (capacity - 1)) as usize * self.stride;
            let to = &mut bytemuck::cast_slice_mut(&mut memory)[offset..][..self.stride];
            self.with_entry(number, |from| to.copy_from_slice(from));
        }
        self.ring.data.set(memory.as_mut_ptr().cast());
        self.ring.capacity.set(capacity);
        self.memory.replace(memory);
    }
}

impl CompiledQueue for Queue {
    fn push(&self, value: &Value) {
        let sent = self.ring.sent.get();
        if sent - self.ring.received.get() == self.ring.capacity.get() {
            self.double();
        }
        self.with_entry(sent, |entry| self.shape.write(value, entry));
        self.ring.sent.set(sent + 1);
    }

    fn pop(&self) -> Option<Value> {
        let number =
            (!self.is_empty()).then(|| self.ring.received.replace(self.ring.received.get() + 1))?;
        Some(self.with_entry(number, |entry| self.shape.read(entry)))
    }

    fn is_empty(&self) -> bool {
        self.ring.sent == self.ring.received
    }
}
