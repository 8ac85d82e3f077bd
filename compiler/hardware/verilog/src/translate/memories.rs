//! Registers of array type as memories, with a port for each element that is read or written.
//!
//! A block has only values: it reads the whole array, makes new *versions* of it by updates and
//! selects, and stores one of them. If nothing else sees a version whole, none has to exist. Each
//! update becomes a write port, and an element of a version is read from the memory or forwarded
//! from a write.
//!
//! No RAM can be reset. Instead a flag for each word says whether it has been written since the
//! reset, and a word without it reads as its initial value. A memory that is filled in order
//! needs only one flag.

use cranelift_entity::SecondaryMap;
use dslx_bits::{Bits, Value, ceil_log2};
use dslx_ir::{Block, Graph, Node, NodeId, NodeMap, Op, RegisterId};
use rustc_hash::FxHashMap;

use super::arithmetic::Shift;
use super::arrays::{constant_index, dimension};
use super::{Translator, fill_order};
use crate::layout;
use crate::module::{Driver, Item, Memory, MemoryWrite, NetId, Operator, Register};
use crate::signal::Signal;
use crate::thresholds::{
    DEEPEST_EXPRESSION, FEWEST_MEMORY_WORDS, MOST_WRITE_PORTS, NARROWEST_RESET_MEMORY,
};

pub struct Memories {
    /// The register that each version belongs to.
    owners: NodeMap<Option<RegisterId>>,
    /// In graph order.
    versions: SecondaryMap<RegisterId, Vec<NodeId>>,
    nets: SecondaryMap<RegisterId, Option<Nets>>,
}

#[derive(Clone, Copy)]
struct Nets {
    words: NetId,
    /// Unless the register is never reset.
    written: Option<Written>,
    /// The table of initial values, unless they are all the same.
    initial: Option<NetId>,
    /// A copy of the last word, which an index past the end gives. Clamping the address instead would
    /// put logic between its register and the memory, and so rule out a block RAM.
    last: NetId,
}

/// Which words have been written since the reset.
#[derive(Clone, Copy)]
enum Written {
    /// Those whose bit of this net is set.
    Flagged(NetId),
    /// Those below the counter, or all if the one flag is set.
    InOrder { counter: RegisterId, is_filled: NetId },
}

/// Where a read goes.
struct Address {
    /// Only meaningful if `is_inside`.
    bits: Signal,
    is_inside: Signal,
}

/// The operands of which a node would be a new version.
fn bases(node: &Node) -> &[NodeId] {
    match node.op {
        Op::ArrayUpdate { .. } if node.operands.len() == 3 => &node.operands[..1],
        Op::Sel { .. } | Op::PrioritySel => &node.operands[1..],
        _ => &[],
    }
}

impl Memories {
    pub fn of(block: &Block) -> Memories {
        let (owners, versions, nets) = Default::default();
        let mut found = Memories { owners, versions, nets };
        let is_large = |register: &dslx_ir::Register| {
            let narrowest = if register.reset_value.is_some() { NARROWEST_RESET_MEMORY } else { 1 };
            register.ty.as_array().is_some_and(|(word, size)| {
                size >= FEWEST_MEMORY_WORDS && word.flat_width() >= narrowest
            })
        };
        if !block.registers.values().any(is_large) {
            return found;
        }
        let mut is_seen_whole = SecondaryMap::<RegisterId, bool>::new();
        let mut stores = SecondaryMap::<RegisterId, u32>::new();
        for (id, node) in block.graph.iter() {
            let owners = &found.owners;
            let owner = match node.op {
                Op::RegisterRead(register) => {
                    is_large(&block.registers[register]).then_some(register)
                }
                _ => bases(node)
                    .first()
                    .and_then(|&first| owners[first])
                    .filter(|&owner| bases(node).iter().all(|&base| owners[base] == Some(owner))),
            };
            // The operands from here on must not be versions.
            let others = match node.op {
                Op::ArrayUpdate { .. } if owner.is_some() => 1,
                _ if owner.is_some() => node.operands.len(),
                Op::ArrayIndex { .. } if node.operands.len() > 1 => 1,
                Op::RegisterWrite { register, has_reset, .. } => {
                    let is_own = owners[node.operands[0]] == Some(register);
                    is_seen_whole[register] |=
                        !is_own || has_reset != block.registers[register].reset_value.is_some();
                    stores[register] += 1;
                    usize::from(is_own)
                }
                _ => 0,
            };
            for register in node.operands[others..].iter().filter_map(|&operand| owners[operand]) {
                is_seen_whole[register] = true;
            }
            if let Some(register) = owner {
                found.owners[id] = owner;
                found.versions[register].push(id);
            }
        }
        for (register, versions) in found.versions.iter() {
            if is_seen_whole[register]
                || stores[register] != 1
                || !has_ports(&block.graph, versions)
            {
                versions.iter().for_each(|&version| found.owners[version] = None);
            }
        }
        found
    }

    /// Whether the node is a version of a memory, and so has no signal.
    pub fn holds(&self, node: NodeId) -> bool {
        self.owners[node].is_some()
    }
}

/// Whether the updates are few, and some can go anywhere. Fixed ones are plain registers.
fn has_ports(graph: &Graph, versions: &[NodeId]) -> bool {
    let updates = versions.iter().filter(|&&id| matches!(graph[id].op, Op::ArrayUpdate { .. }));
    versions.len() <= DEEPEST_EXPRESSION as usize
        && updates.clone().count() <= MOST_WRITE_PORTS
        && updates.clone().any(|&id| graph.as_literal(graph[id].operands[2]).is_none())
}

/// Whether a condition is plainly false during reset.
fn is_paused_by_reset(block: &Block, condition: NodeId) -> bool {
    let Some(reset) = block.reset else { return false };
    let (graph, port) = (&block.graph, Op::InputPort(reset.port));
    let is_running = |&term: &NodeId| match reset.active_low {
        true => graph[term].op == port,
        false => graph[term].op == Op::Not && graph[graph[term].operands[0]].op == port,
    };
    graph[condition].op == Op::And && graph[condition].operands.iter().any(is_running)
}

impl Translator<'_> {
    /// Declares a memory at its first version.
    pub fn declare_memory(&mut self, version: &Node) {
        let Op::RegisterRead(id) = version.op else { return };
        if self.memories.nets[id].is_some() {
            return;
        }
        let register = &self.block.registers[id];
        let (name, (word, size)) = (&register.name, dimension(&register.ty));
        let memory = Box::new(Memory { words: size, writes: Vec::new(), pause: None });
        let words =
            self.declare(word.flat_width(), Driver::Memory(memory), Some(name.as_str().into()));
        let values = register.reset_value.as_ref().map(Value::elements);
        let written = values.map(|_| {
            let counter = fill_order::counter_of(self.block, id);
            let mut flags = |width, suffix| {
                let name = format!("{name}_{suffix}");
                self.declare(width, Driver::Register(Box::default()), Some(name.into()))
            };
            match counter {
                Some(counter) => Written::InOrder { counter, is_filled: flags(1, "is_filled") },
                None => Written::Flagged(flags(size, "is_written")),
            }
        });
        let varied = values.filter(|values| values.iter().any(|value| *value != values[0]));
        let initial = varied.map(|values| self.table(values, format!("{name}_initial").into()));
        let name = Some(format!("{name}_last").into());
        let last = self.declare(word.flat_width(), Driver::Register(Box::default()), name);
        self.memories.nets[id] = Some(Nets { words, written, initial, last });
    }

    fn address(&mut self, index: NodeId, size: u32, assumed_in_bounds: bool) -> Address {
        let (index, needed) = (self.operand(index).significant(), ceil_log2(size.into()));
        let is_inside = match constant_index(&index) {
            Some(place) => Bits::from_bool(place < size.into()).into(),
            None if assumed_in_bounds || index.width() < needed => Signal::uint(1, 1),
            None if size.is_power_of_two() => self.equals(&index.above(needed), 0),
            None => self.compare(&Op::ULt, index.clone(), Signal::uint(index.width(), size.into())),
        };
        Address { bits: index.resize(needed, false), is_inside }
    }

    pub fn read_memory(
        &mut self,
        version: NodeId,
        index: NodeId,
        assumed_in_bounds: bool,
    ) -> Signal {
        let size = dimension(self.block.graph.ty(version)).1;
        // Past the end a memory reads as `x`, so only a full one can do without the check.
        let is_unchecked = !self.options.check_array_bounds && size.is_power_of_two();
        let address = self.address(index, size, assumed_in_bounds || is_unchecked);
        self.word_of(version, &address, &mut FxHashMap::default())
    }

    fn word_of(
        &mut self,
        version: NodeId,
        address: &Address,
        known: &mut FxHashMap<NodeId, Signal>,
    ) -> Signal {
        if let Some(word) = known.get(&version) {
            return word.clone();
        }
        let node = &self.block.graph[version];
        let earlier =
            Vec::from_iter(bases(node).iter().map(|&base| self.word_of(base, address, known)));
        let word = match node.op {
            Op::RegisterRead(register) => {
                let word = self.stored_word(register, &address.bits);
                let last = self.module.whole(self.nets_of(register).last);
                self.mux(address.is_inside.clone(), word, last)
            }
            Op::ArrayUpdate { .. } => {
                let write = self.write_port(node, Signal::uint(1, 1));
                let last = Signal::uint(address.bits.width(), u64::from(dimension(&node.ty).1) - 1);
                let clamped = self.mux(address.is_inside.clone(), address.bits.clone(), last);
                let is_same = self.compare(&Op::Eq, write.address, clamped);
                let is_hit = self.bitwise("&", vec![write.enable, is_same]);
                self.mux(is_hit, write.value, earlier[0].clone())
            }
            _ => self.choose(node, &earlier),
        };
        known.insert(version, word.clone());
        word
    }

    /// What a select of versions makes of other cases.
    fn choose(&mut self, select: &Node, cases: &[Signal]) -> Signal {
        let selector = self.operand(select.operands[0]);
        match select.op {
            Op::PrioritySel => self.priority_select(&selector, cases),
            _ => self.select(&selector, cases),
        }
    }

    /// Whether a select of versions picks this one.
    fn picks(&mut self, select: &Node, version: NodeId) -> Signal {
        let (selector, cases) = (self.operand(select.operands[0]), bases(select));
        match cases {
            &[low, high] if selector.width() == 1 && low != high => {
                let on_one = if select.op == Op::PrioritySel { low } else { high };
                self.equals(&selector, u64::from(version == on_one))
            }
            _ => {
                let is_it = |&case: &NodeId| Signal::from(Bits::from_bool(case == version));
                self.choose(select, &Vec::from_iter(cases.iter().map(is_it)))
            }
        }
    }

    fn nets_of(&self, id: RegisterId) -> Nets {
        self.memories.nets[id].expect("a memory is declared at its first version")
    }

    fn stored_word(&mut self, id: RegisterId, address: &Signal) -> Signal {
        let nets = self.nets_of(id);
        let memory = self.module.whole(nets.words);
        let word = self.logic(Operator::Word, memory.width(), vec![memory, address.clone()]);
        let Some((written, values)) =
            nets.written.zip(self.block.registers[id].reset_value.as_ref())
        else {
            return word;
        };
        let is_written = self.is_written(written, address);
        let initial = match nets.initial {
            Some(table) => self.call_table(table, address.clone()),
            None => layout::flatten(&values.elements()[0]).into(),
        };
        self.mux(is_written, word, initial)
    }

    fn is_written(&mut self, written: Written, address: &Signal) -> Signal {
        match written {
            Written::Flagged(flags) => {
                self.logic(Operator::PartSelect, 1, vec![self.module.whole(flags), address.clone()])
            }
            Written::InOrder { counter, is_filled } => {
                let counter = self.register(counter);
                let next = self.module.whole(counter).below(address.width());
                let mut reasons = vec![self.module.whole(is_filled)];
                if next != *address {
                    reasons.push(self.compare(&Op::ULt, address.clone(), next));
                }
                self.bitwise("|", reasons)
            }
        }
    }

    fn write_port(&mut self, update: &Node, is_stored: Signal) -> MemoryWrite {
        let Address { bits: address, is_inside } =
            self.address(update.operands[2], dimension(&update.ty).1, false);
        let enable = self.bitwise("&", vec![is_stored, is_inside]);
        MemoryWrite { enable, address, value: self.operand(update.operands[1]) }
    }

    /// An update is written if the version that is stored descends from it in this cycle.
    pub fn write_memory(&mut self, id: RegisterId, store: &Node) {
        let enable = store.load_enable().map_or(Signal::uint(1, 1), |enable| self.operand(enable));
        let mut reasons = FxHashMap::from_iter([(store.operands[0], vec![enable])]);
        let mut writes = Vec::new();
        for version in self.memories.versions[id].clone().into_iter().rev() {
            let Some(any) = reasons.remove(&version) else { continue };
            let (node, is_stored) = (&self.block.graph[version], self.bitwise("|", any));
            let is_update = matches!(node.op, Op::ArrayUpdate { .. });
            if is_update {
                writes.insert(0, self.write_port(node, is_stored.clone()));
            }
            for &base in bases(node) {
                let is_picked = if is_update { Signal::uint(1, 1) } else { self.picks(node, base) };
                let reason = self.bitwise("&", vec![is_stored.clone(), is_picked]);
                reasons.entry(base).or_default().push(reason);
            }
        }
        let nets = self.nets_of(id);
        let reset = store.reset().map(|reset| self.operand(reset));
        if let Some((written, reset)) = nets.written.zip(reset.clone()) {
            self.load_flags(id, written, reset, &writes);
        }
        self.load_last(id, reset.clone(), &writes);
        let is_paused =
            store.load_enable().is_some_and(|enable| is_paused_by_reset(self.block, enable));
        let port =
            self.module.reset.filter(|_| is_paused).map(|reset| self.module.whole(reset.net));
        if let Driver::Memory(memory) = &mut self.module.nets[nets.words].driver {
            (memory.writes, memory.pause) = (writes, reset.or(port));
        }
        self.module.items.push(Item::Update(nets.words));
    }

    fn load_last(&mut self, id: RegisterId, reset: Option<Signal>, writes: &[MemoryWrite]) {
        let (array, last) = (&self.block.registers[id], self.nets_of(id).last);
        let initial = array.reset_value.as_ref().and_then(|value| value.elements().last());
        let load = |write: &MemoryWrite| {
            let is_last = self.equals(&write.address, u64::from(dimension(&array.ty).1) - 1);
            (write.value.clone(), Some(self.bitwise("&", vec![write.enable.clone(), is_last])))
        };
        let writes = writes.iter().map(load).collect();
        let register = Register { reset: reset.zip(initial.map(layout::flatten)), writes };
        self.module.nets[last].driver = Driver::Register(Box::new(register));
        self.module.items.push(Item::Update(last));
    }

    fn load_flags(
        &mut self,
        id: RegisterId,
        written: Written,
        reset: Signal,
        writes: &[MemoryWrite],
    ) {
        let (Written::Flagged(flags) | Written::InOrder { is_filled: flags, .. }) = written;
        let last = u64::from(dimension(&self.block.registers[id].ty).1) - 1;
        let size = self.module.nets[flags].width;
        let mut terms = vec![self.module.whole(flags)];
        for write in writes {
            // An address that is unknown while nothing is written must not spoil the flags.
            terms.push(match written {
                Written::Flagged(_) => {
                    let flag = self.shift(Shift::Left, Signal::uint(size, 1), &write.address);
                    self.mux(write.enable.clone(), flag, Signal::zero(size))
                }
                Written::InOrder { .. } => {
                    let is_last = self.equals(&write.address, last);
                    self.mask(&write.enable, is_last)
                }
            });
        }
        let writes = vec![(self.bitwise("|", terms), None)];
        let register = Register { reset: Some((reset, Bits::zero(size))), writes };
        self.module.nets[flags].driver = Driver::Register(Box::new(register));
        self.module.items.push(Item::Update(flags));
    }
}
