//! Memories. One that is written is a register of an array type, and one that is not is a literal.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{MAX_VALUE_BITS, NodeId, Op};

use super::{CellId, Converter, Unwritten};
use crate::netlist::{self, Bit, Cell, Named, as_constant, parse_constant, places_of};

/// Holds any 32-bit address less any offset, with its sign.
const OFFSET_ADDRESS_BITS: u32 = 34;

pub struct Memory {
    name: String,
    shape: netlist::Memory,
    /// All words, one after the other.
    initial: Vec<Bit>,
    /// By priority, the highest last.
    writes: Vec<CellId>,
    /// Once it has been read: the array, and for a ROM with gaps, an array that has their bits set.
    contents: Option<(NodeId, Option<NodeId>)>,
}

impl Memory {
    fn ty(&self) -> Type {
        Type::array(Type::Bits(self.shape.width), self.shape.size)
    }

    fn initial_places_of(&self, wanted: Bit) -> Value {
        let words = self.initial.chunks(self.shape.width as usize);
        Value::array(words.map(|word| Value::Bits(places_of(wanted, word))))
    }

    fn is_used_by(&self, cell: &Cell) -> bool {
        let name = cell.text("MEMID");
        name == self.name || name.strip_prefix('\\') == Some(&self.name)
    }

    fn initialise(&mut self, cell: &Cell) -> Option<()> {
        let address = as_constant(cell.port("ADDR"))?.to_u64()? as i64;
        let (width, enables) = (self.shape.width as usize, cell.port("EN"));
        for (at, &bit) in cell.port("DATA").iter().enumerate() {
            let place = (address - self.shape.start_offset) * width as i64 + at as i64;
            if matches!(bit, Bit::Net(_)) {
                return None;
            }
            let slot = usize::try_from(place).ok().and_then(|place| self.initial.get_mut(place));
            if let Some(slot) = slot.filter(|_| enables.get(at % width) != Some(&Bit::Zero)) {
                *slot = bit;
            }
        }
        Some(())
    }
}

impl Converter<'_> {
    pub(super) fn add_memories(&mut self, memories: Named<netlist::Memory>) -> Result<(), String> {
        let mut ports: Vec<CellId> =
            (0..self.cells.len()).filter(|&id| self.cells[id].1.kind.starts_with("$mem")).collect();
        ports.sort_by_key(|&id| ["PRIORITY", "PORTID"].map(|rank| self.cells[id].1.number(rank)));
        for (name, shape) in memories.0 {
            let bits = u64::from(shape.width) * u64::from(shape.size);
            if !(1..=MAX_VALUE_BITS).contains(&bits) {
                return Err(format!("the memory `{name}` must have 1 to {MAX_VALUE_BITS} bits"));
            }
            let initial = vec![Bit::Undefined; bits as usize];
            let mut memory = Memory { name, shape, initial, writes: Vec::new(), contents: None };
            for &id in &ports {
                let cell = &self.cells[id].1;
                let problem = match &*cell.kind {
                    _ if !memory.is_used_by(cell) => None,
                    "$memrd" | "$memrd_v2" if !cell.flag("CLK_ENABLE") => None,
                    "$meminit" | "$meminit_v2" => memory
                        .initialise(cell)
                        .is_none()
                        .then_some("has initial contents that vary"),
                    "$memwr_v2" if cell.flag("CLK_ENABLE") => {
                        memory.writes.push(id);
                        None
                    }
                    _ => Some("has a kind of port that is not supported"),
                };
                if let Some(problem) = problem {
                    return Err(format!(
                        "the memory `{}`{} {problem}",
                        memory.name,
                        self.place_of(cell)
                    ));
                }
            }
            self.memories.push(memory);
        }
        Ok(())
    }

    pub(super) fn read_memory(&mut self, cell: &Cell) -> Result<NodeId, String> {
        let at = (self.memories.iter().position(|memory| memory.is_used_by(cell)))
            .ok_or_else(|| format!("the memory that is read{} is missing", self.place_of(cell)))?;
        let (contents, gaps) = self.contents(at);
        let (width, size) = (self.memories[at].shape.width, self.memories[at].shape.size);
        let address = self.word(super::signals::significant(cell.port("ADDR"), false));
        let index = self.index(at, address);
        let mut word = self.builder.array_index(contents, &[index]);
        if let Some(gaps) = gaps {
            let gaps = self.builder.array_index(gaps, &[index]);
            let undefined = self.undefined(width, "a word of a ROM that has no value, read");
            word = self.merge(gaps, undefined, word);
        }
        let index_width = self.builder.width(index);
        if index_width < u32::BITS && 1 << index_width <= size {
            return Ok(word);
        }
        let size = self.builder.uint(index_width, size.into());
        let is_inside = self.builder.binary(Op::ULt, index, size);
        let undefined = self.undefined(width, "a read out of range");
        Ok(self.mux(is_inside, word, undefined))
    }

    fn contents(&mut self, at: usize) -> (NodeId, Option<NodeId>) {
        let memory = &self.memories[at];
        if let Some(contents) = memory.contents {
            return contents;
        }
        let (name, ty) = (memory.name.clone(), memory.ty());
        let initial = memory.initial_places_of(Bit::One);
        let gaps = Some(memory.initial_places_of(Bit::Undefined)).filter(|gaps| !gaps.is_zero());
        let contents = if memory.writes.is_empty() {
            let table = self.builder.literal(initial, ty.clone());
            (table, gaps.map(|gaps| self.builder.literal(gaps, ty)))
        } else {
            let (register, stored) = self.add_register(&name, ty);
            self.initial_values.extend(gaps.is_none().then_some((register, initial)));
            self.unwritten.push_back(Unwritten::Memory(at, register));
            (stored, None)
        };
        *self.memories[at].contents.insert(contents)
    }

    /// An address below the first word gives an index that is past the last.
    fn index(&mut self, at: usize, address: NodeId) -> NodeId {
        let offset = self.memories[at].shape.start_offset;
        if offset == 0 {
            return address;
        }
        let width = OFFSET_ADDRESS_BITS.max(self.builder.width(address) + 2);
        let address = self.builder.resize(address, width, false);
        let offset = self.builder.bits(Bits::from_i64(width, offset));
        self.builder.binary(Op::Sub, address, offset)
    }

    pub(super) fn next_contents(&mut self, at: usize) -> Result<NodeId, String> {
        let (mut contents, _) = self.contents(at);
        let mut earlier_writes = Vec::new();
        for id in self.memories[at].writes.clone() {
            let cell = self.cells[id].1.clone();
            self.current = Some(id);
            let mask = self.build(cell.port("EN"))?;
            let (address, data) = (self.build(cell.port("ADDR"))?, self.build(cell.port("DATA"))?);
            let [address, mut data] = [address, data].map(|each| self.given(mask, each));
            let index = self.index(at, address);
            let beats = parse_constant(cell.text("PRIORITY_MASK"));
            for &(port, other) in &earlier_writes {
                if beats.get(port) != Some(&Bit::One) {
                    data = self.undefined_on_collision([(mask, index), other], data);
                }
            }
            earlier_writes.push((cell.number("PORTID") as usize, (mask, index)));
            contents = match self.as_one_enable(mask) {
                Some(enable) => {
                    let written = self.builder.array_update(contents, data, &[index]);
                    self.mux(enable, written, contents)
                }
                None => {
                    let old = self.builder.array_index(contents, &[index]);
                    let merged = self.merge(mask, data, old);
                    self.builder.array_update(contents, merged, &[index])
                }
            };
        }
        Ok(contents)
    }

    /// Two writes that have no order, each with its mask and index, leave undefined the bits that both write.
    fn undefined_on_collision(&mut self, writes: [(NodeId, NodeId); 2], data: NodeId) -> NodeId {
        let width = self.builder.width(writes[0].1).max(self.builder.width(writes[1].1));
        let [one, other] = writes.map(|(_, index)| self.builder.resize(index, width, false));
        let is_same_word = self.builder.binary(Op::Eq, one, other);
        let both = self.builder.and(writes[0].0, writes[1].0);
        let undefined = self.undefined(self.builder.width(data), "two writes of one word");
        let collided = self.merge(both, undefined, data);
        self.mux(is_same_word, collided, data)
    }

    /// The one bit that every bit of a mask equals, if it is a choice between all zeros and all ones.
    fn as_one_enable(&mut self, mask: NodeId) -> Option<NodeId> {
        if let Some(bits) = self.builder.graph().as_literal_bits(mask) {
            let is_set = (bits.is_zero() || bits.is_all_ones()).then(|| bits.is_all_ones())?;
            return Some(self.builder.bool(is_set));
        }
        let [condition, on_true, on_false] = self.as_mux(mask)?;
        let (on_true, on_false) = (self.as_one_enable(on_true)?, self.as_one_enable(on_false)?);
        let otherwise = self.builder.not(condition);
        let on_true = self.builder.and(condition, on_true);
        let on_false = self.builder.and(otherwise, on_false);
        Some(self.builder.or(on_true, on_false))
    }

    /// A value as it is whenever the mask is not zero. Elsewhere, Yosys has made it `x`.
    fn given(&self, mut mask: NodeId, mut value: NodeId) -> NodeId {
        let is_zero = |node| self.builder.graph().as_literal(node).is_some_and(Value::is_zero);
        while let (Some([condition, mask_if, mask_else]), Some([same, value_if, value_else])) =
            (self.as_mux(mask), self.as_mux(value))
            && condition == same
            && (is_zero(mask_if) || is_zero(mask_else))
        {
            (mask, value) =
                if is_zero(mask_else) { (mask_if, value_if) } else { (mask_else, value_else) };
        }
        value
    }
}
