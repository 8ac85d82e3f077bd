//! Storage behind a ready/valid handshake: the buffers at a proc's ports, and FIFOs.
//!
//! Valid flows forward and ready backward, so a queue is built in steps. `feed` gives what comes out,
//! `is_ready` gives the writer's ready once the reader's is known, and `close` needs both.

use dslx_bits::{Type, Value, ceil_log2};
use dslx_ir::{FifoConfig, FlopKind, NodeId, Op};

use super::terminal::Stream;
use crate::draft::{BlockDraft, Flop};
use crate::thresholds::SHALLOWEST_MEMORY_FIFO;

/// One circular buffer.
#[derive(Clone, Debug)]
pub struct Store {
    pub depth: u32,
    /// Whether a value can leave an empty store in the cycle that it comes.
    pub has_bypass: bool,
    pub refill: Refill,
    pub initial: Vec<Value>,
}

/// When a full store takes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refill {
    /// Its ready signal comes straight from a register.
    Never,
    /// In the cycle that a value leaves, which passes ready through.
    WhenRead,
    /// When the next store is empty, and so is sure to take a value. Ready then comes from registers.
    WhenNextIsEmpty,
}

/// What a row of stores does to the timing of a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transit {
    /// The cycles that a value takes to get through.
    pub latency: u32,
    /// The values that it holds.
    pub room: u32,
    /// The cycles from when a value leaves it, full, until it takes another.
    pub ready_latency: u32,
}

impl Transit {
    pub fn of(stores: &[Store]) -> Transit {
        let each = |store: &Store| Transit {
            latency: u32::from(!store.has_bypass),
            room: store.depth,
            ready_latency: u32::from(store.refill != Refill::WhenRead),
        };
        stores.iter().map(each).fold(Transit::default(), Transit::then)
    }

    pub fn then(self, next: Transit) -> Transit {
        Transit {
            latency: self.latency + next.latency,
            room: self.room.saturating_add(next.room),
            ready_latency: self.ready_latency + next.ready_latency,
        }
    }
}

const FLOP: Store =
    Store { depth: 1, has_bypass: false, refill: Refill::WhenRead, initial: Vec::new() };
const ZERO_LATENCY: Store =
    Store { depth: 1, has_bypass: true, refill: Refill::Never, initial: Vec::new() };

pub fn buffer(kind: FlopKind) -> Vec<Store> {
    match kind {
        FlopKind::None => Vec::new(),
        FlopKind::Flop => vec![FLOP],
        FlopKind::ZeroLatency => vec![ZERO_LATENCY],
        FlopKind::Skid => vec![ZERO_LATENCY, FLOP],
    }
}

/// Stores that hold `config.depth` values in all, or the initial values if those are more.
pub fn fifo(config: FifoConfig, initial: &[Value]) -> Vec<Store> {
    let is_registered = config.register_push_outputs || config.register_pop_outputs;
    let depth = config.depth.max(initial.len() as u32).max(is_registered.into());
    let store = |depth, has_bypass, registered, initial: &[Value]| Store {
        depth,
        has_bypass,
        refill: if config.register_push_outputs { registered } else { Refill::WhenRead },
        initial: initial.to_vec(),
    };
    match depth {
        0 => Vec::new(),
        2.. if config.register_pop_outputs => {
            let (first, rest) = initial.split_at(initial.len().min(1));
            let output = Store { initial: first.to_vec(), ..FLOP };
            vec![store(depth - 1, config.bypass, Refill::WhenNextIsEmpty, rest), output]
        }
        _ => vec![store(
            depth,
            config.bypass && !config.register_pop_outputs,
            Refill::Never,
            initial,
        )],
    }
}

/// Stores in a row.
pub struct Queue {
    stores: Vec<OpenStore>,
}

impl Queue {
    pub fn new(draft: &mut BlockDraft, name: &str, stores: &[Store], ty: &Type) -> Queue {
        let open = |(at, store)| {
            let name = if at + 1 < stores.len() { format!("{name}_skid") } else { name.to_owned() };
            OpenStore::new(draft, name, store, ty)
        };
        Queue { stores: stores.iter().enumerate().map(open).collect() }
    }

    /// Connects what goes in, and returns what comes out.
    pub fn feed(&mut self, draft: &mut BlockDraft, input: Stream) -> Stream {
        self.stores.iter_mut().fold(input, |input, store| store.feed(draft, input))
    }

    /// Signals of which one is set whenever the queue holds a value.
    pub fn occupied(&self) -> impl Iterator<Item = NodeId> {
        self.stores.iter().map(|store| store.is_occupied)
    }

    /// The ready signal before each store, and then the reader's own.
    fn ready_signals(&self, draft: &mut BlockDraft, reader_is_ready: NodeId) -> Vec<NodeId> {
        let mut signals = vec![reader_is_ready; self.stores.len() + 1];
        for (at, open) in self.stores.iter().enumerate().rev() {
            let is_not_full = open.count.is_not(draft, open.store.depth);
            let is_ready = match open.store.refill {
                Refill::Never => is_not_full,
                Refill::WhenRead => draft.or(is_not_full, signals[at + 1]),
                Refill::WhenNextIsEmpty => {
                    let is_next_empty = draft.not(self.stores[at + 1].is_occupied);
                    draft.or(is_not_full, is_next_empty)
                }
            };
            signals[at] = draft.named(is_ready, format!("{}_has_room", open.name));
        }
        signals
    }

    /// Whether the queue takes a value in this cycle, which does not depend on what it is fed.
    pub fn is_ready(&self, draft: &mut BlockDraft, reader_is_ready: NodeId) -> NodeId {
        self.ready_signals(draft, reader_is_ready)[0]
    }

    /// Loads the registers of a queue that has been fed. Returns what `is_ready` does.
    pub fn close(&self, draft: &mut BlockDraft, reader_is_ready: NodeId) -> NodeId {
        let signals = self.ready_signals(draft, reader_is_ready);
        for (store, around) in self.stores.iter().zip(signals.windows(2)).rev() {
            store.close(draft, around[0], around[1]);
        }
        signals[0]
    }
}

/// A register that counts from zero to `most`.
#[derive(Clone, Copy)]
pub struct Counter {
    flop: Flop,
    most: u32,
}

impl Counter {
    pub fn new(draft: &mut BlockDraft, name: &str, most: u32, initial: u32) -> Counter {
        let width = ceil_log2(u64::from(most) + 1);
        Counter {
            flop: draft.control_flop(
                name,
                &Type::Bits(width),
                Value::from_u64(width, initial.into()),
            ),
            most,
        }
    }

    pub fn is(self, draft: &mut BlockDraft, number: u32) -> NodeId {
        let value = self.flop.value;
        match (draft.width(value), number) {
            (0, _) => draft.bool(true),
            (1, 1) => value,
            (1, _) => draft.not(value),
            (width, _) => {
                let number = draft.uint(width, number.into());
                draft.binary(Op::Eq, value, number)
            }
        }
    }

    pub fn is_not(self, draft: &mut BlockDraft, number: u32) -> NodeId {
        let width = draft.width(self.flop.value);
        if width > 1 {
            let number = draft.uint(width, number.into());
            return draft.binary(Op::Ne, self.flop.value, number);
        }
        let is = self.is(draft, number);
        draft.not(is)
    }

    fn stepped(self, draft: &mut BlockDraft, op: Op) -> NodeId {
        let width = draft.width(self.flop.value);
        let one = draft.uint(width, 1);
        draft.binary(op, self.flop.value, one)
    }

    /// The caller keeps the count in range.
    pub fn count(self, draft: &mut BlockDraft, up: NodeId, down: NodeId) {
        if self.most == 1 {
            let stays = draft.but_not(self.flop.value, down);
            let next = draft.or(up, stays);
            return draft.load(self.flop, next, None);
        }
        let (more, fewer) = (self.stepped(draft, Op::Add), self.stepped(draft, Op::Sub));
        let (next, changes) = (draft.mux(up, more, fewer), draft.binary(Op::Xor, up, down));
        draft.load(self.flop, next, Some(changes));
    }

    /// Counts up, and from `most` back to zero.
    fn cycle(self, draft: &mut BlockDraft, enable: NodeId) {
        let mut next = self.stepped(draft, Op::Add);
        if !(self.most + 1).is_power_of_two() {
            let (is_last, width) = (self.is(draft, self.most), draft.width(next));
            let zero = draft.uint(width, 0);
            next = draft.mux(is_last, zero, next);
        }
        draft.load(self.flop, next, Some(enable));
    }
}

enum Slots {
    Registers(Vec<Flop>),
    Memory(Flop),
}

struct OpenStore {
    name: String,
    store: Store,
    /// Known once the store is fed.
    input: Option<Stream>,
    slots: Slots,
    count: Counter,
    head: Counter,
    tail: Counter,
    is_occupied: NodeId,
}

impl OpenStore {
    fn new(draft: &mut BlockDraft, name: String, store: &Store, ty: &Type) -> OpenStore {
        let (depth, filled) = (store.depth, store.initial.len() as u32);
        let slot = |at: u32| {
            let name = if depth == 1 { format!("{name}_reg") } else { format!("{name}_slot{at}") };
            match store.initial.get(at as usize) {
                Some(value) => draft.control_flop(&name, ty, value.clone()),
                None => draft.data_flop(&name, ty),
            }
        };
        let slots = if depth >= SHALLOWEST_MEMORY_FIFO && filled == 0 && ty.flat_width() > 0 {
            Slots::Memory(draft.memory(&format!("{name}_slots"), ty, depth))
        } else {
            Slots::Registers((0..depth).map(slot).collect())
        };
        let count = Counter::new(
            draft,
            &format!("{name}_{}", if depth == 1 { "full" } else { "count" }),
            depth,
            filled,
        );
        let head = Counter::new(draft, &format!("{name}_head"), depth - 1, 0);
        let tail = Counter::new(draft, &format!("{name}_tail"), depth - 1, filled % depth);
        let is_occupied = count.is_not(draft, 0);
        let is_occupied = draft.named(is_occupied, format!("{name}_has_value"));
        OpenStore { name, store: store.clone(), input: None, slots, count, head, tail, is_occupied }
    }

    fn feed(&mut self, draft: &mut BlockDraft, input: Stream) -> Stream {
        self.input = Some(input);
        let (head, ty) = (self.head.flop.value, draft.ty(input.data).clone());
        let data = match &self.slots {
            Slots::Memory(memory) => {
                draft.node(Op::ArrayIndex { assumed_in_bounds: true }, &[memory.value, head], ty)
            }
            Slots::Registers(slots) => {
                let values: Vec<NodeId> = slots.iter().map(|slot| slot.value).collect();
                match values.split_last().expect("a store has a slot") {
                    (&only, []) => only,
                    _ if values.len().is_power_of_two() => draft.sel(head, &values, None),
                    (&last, others) => draft.sel(head, others, Some(last)),
                }
            }
        };
        match self.store.has_bypass {
            true => Stream {
                data: draft.mux(self.is_occupied, data, input.data),
                valid: draft.or(self.is_occupied, input.valid),
            },
            false => Stream { data, valid: self.is_occupied },
        }
    }

    fn close(&self, draft: &mut BlockDraft, is_ready: NodeId, reader_is_ready: NodeId) {
        let input = self.input.expect("the store is fed");
        let mut pushes = draft.and(input.valid, is_ready);
        if self.store.has_bypass {
            let passes = draft.but_not(reader_is_ready, self.is_occupied);
            pushes = draft.but_not(pushes, passes);
        }
        let pushes = draft.named(pushes, format!("{}_push", self.name));
        // A count of one at most stays zero when it is counted down.
        let pops = if self.store.depth == 1 {
            reader_is_ready
        } else {
            let pops = draft.and(self.is_occupied, reader_is_ready);
            draft.named(pops, format!("{}_pop", self.name))
        };
        self.count.count(draft, pushes, pops);
        self.head.cycle(draft, pops);
        self.tail.cycle(draft, pushes);
        match &self.slots {
            Slots::Memory(memory) => draft.write(*memory, self.tail.flop.value, input.data, pushes),
            Slots::Registers(slots) => {
                for (at, &slot) in (0..).zip(slots) {
                    let is_next = self.tail.is(draft, at);
                    let enable = draft.and(pushes, is_next);
                    draft.load(slot, input.data, Some(enable));
                }
            }
        }
    }
}
