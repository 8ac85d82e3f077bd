//! Storage behind a ready/valid handshake: the buffers at a proc's ports, and FIFOs.
//!
//! Valid flows forward and ready backward, so a queue is built in two steps. `open` gives what comes
//! out, and once the reader's ready is known, `close` gives the writer's.

use dslx_bits::{Type, Value, ceil_log2};
use dslx_ir::{Block, FifoConfig, FlopKind, NodeId, Op, PortKind};

use super::terminal::{Stream, Terminal};
use crate::Options;
use crate::draft::{BlockDraft, Flop};

/// One circular buffer.
#[derive(Clone, Debug)]
pub struct Store {
    pub depth: u32,
    /// Whether a value can leave an empty store in the cycle that it comes.
    pub has_bypass: bool,
    /// Whether a full store takes a value in the cycle that one leaves. That passes ready through.
    pub refills: bool,
    pub initial: Vec<Value>,
}

const FLOP: Store = Store { depth: 1, has_bypass: false, refills: true, initial: Vec::new() };
const ZERO_LATENCY: Store =
    Store { depth: 1, has_bypass: true, refills: false, initial: Vec::new() };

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
    let refills = !config.register_push_outputs;
    let store = |depth, has_bypass, initial: &[Value]| Store {
        depth,
        has_bypass,
        refills,
        initial: initial.to_vec(),
    };
    match depth {
        0 => Vec::new(),
        2.. if config.register_pop_outputs => {
            let (first, rest) = initial.split_at(initial.len().min(1));
            vec![store(depth - 1, config.bypass, rest), Store { initial: first.to_vec(), ..FLOP }]
        }
        _ => vec![store(depth, config.bypass && !config.register_pop_outputs, initial)],
    }
}

/// A module with the sides `push` and `pop`.
pub fn fifo_block(name: String, ty: &Type, stores: &[Store], options: &Options) -> Block {
    let mut draft = BlockDraft::new(name, !stores.is_empty(), options);
    let push = Terminal::add_side(&mut draft, "push", PortKind::Input, ty);
    let pop = Terminal::add_side(&mut draft, "pop", PortKind::Output, ty);
    let input = push.read(&mut draft, ty);
    let queue = Queue::open(&mut draft, "store", stores, input);
    pop.drive(&mut draft, queue.output);
    let ready = pop.read_ready(&mut draft);
    let ready = queue.close(&mut draft, ready);
    draft.drive(&push.ready, ready);
    draft.finish()
}

pub struct Queue {
    stores: Vec<OpenStore>,
    pub output: Stream,
}

impl Queue {
    pub fn open(draft: &mut BlockDraft, name: &str, stores: &[Store], input: Stream) -> Queue {
        let mut queue = Queue { stores: Vec::new(), output: input };
        for (at, store) in stores.iter().enumerate() {
            let name = if at + 1 < stores.len() { format!("{name}_skid") } else { name.to_owned() };
            let (open, output) = OpenStore::new(draft, &name, store, queue.output);
            queue.stores.push(open);
            queue.output = output;
        }
        queue
    }

    /// Signals of which one is set whenever the queue holds a value.
    pub fn occupied(&self) -> impl Iterator<Item = NodeId> {
        self.stores.iter().map(|store| store.is_occupied)
    }

    pub fn close(self, draft: &mut BlockDraft, ready: NodeId) -> NodeId {
        self.stores.into_iter().rev().fold(ready, |ready, store| store.close(draft, ready))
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

struct OpenStore {
    name: String,
    store: Store,
    input: Stream,
    slots: Vec<Flop>,
    count: Counter,
    head: Counter,
    tail: Counter,
    is_occupied: NodeId,
}

impl OpenStore {
    fn new(
        draft: &mut BlockDraft,
        name: &str,
        store: &Store,
        input: Stream,
    ) -> (OpenStore, Stream) {
        let (ty, depth, filled) =
            (draft.ty(input.data).clone(), store.depth, store.initial.len() as u32);
        let slot = |at: u32| {
            let name = if depth == 1 { format!("{name}_reg") } else { format!("{name}_slot{at}") };
            match store.initial.get(at as usize) {
                Some(value) => draft.control_flop(&name, &ty, value.clone()),
                None => draft.data_flop(&name, &ty),
            }
        };
        let slots: Vec<Flop> = (0..depth).map(slot).collect();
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

        let values: Vec<NodeId> = slots.iter().map(|slot| slot.value).collect();
        let (&last, others) = values.split_last().expect("a store has a slot");
        let data = match depth {
            1 => last,
            _ if depth.is_power_of_two() => draft.sel(head.flop.value, &values, None),
            _ => draft.sel(head.flop.value, others, Some(last)),
        };
        let output = match store.has_bypass {
            true => Stream {
                data: draft.mux(is_occupied, data, input.data),
                valid: draft.or(is_occupied, input.valid),
            },
            false => Stream { data, valid: is_occupied },
        };
        (
            OpenStore {
                name: name.to_owned(),
                store: store.clone(),
                input,
                slots,
                count,
                head,
                tail,
                is_occupied,
            },
            output,
        )
    }

    fn close(self, draft: &mut BlockDraft, reader_is_ready: NodeId) -> NodeId {
        let mut is_ready = self.count.is_not(draft, self.store.depth);
        if self.store.refills {
            is_ready = draft.or(is_ready, reader_is_ready);
        }
        let is_ready = draft.named(is_ready, format!("{}_has_room", self.name));
        let mut pushes = draft.and(self.input.valid, is_ready);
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
        let enable = |at| {
            let is_next = self.tail.is(draft, at);
            draft.and(pushes, is_next)
        };
        let enables: Vec<NodeId> = (0..self.store.depth).map(enable).collect();
        self.count.count(draft, pushes, pops);
        self.head.cycle(draft, pops);
        self.tail.cycle(draft, pushes);
        for (slot, enable) in self.slots.into_iter().zip(enables) {
            draft.load(slot, self.input.data, Some(enable));
        }
        is_ready
    }
}
