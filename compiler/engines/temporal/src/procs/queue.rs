//! A channel between two procs, as a row of slots that shift.
//!
//! The source sets no limit on a channel, but a machine has only so many slots. A sender that finds them full has a
//! free choice. It may wait, which is only a matter of timing. Or it may *cut* the channel, after which its values are
//! lost: that stands for the runs in which the receiver never gets that far.
//!
//! Those two cover every failure, unless procs come to wait for each other in a circle with a full channel in it. Such a
//! channel then turns *wild*: once it is empty, it gives any values. So a proof holds for channels of any depth, and a
//! failure is real unless it has used a wild value.

use dslx_bits::{Type, Value};
use dslx_ir::{Channel, NodeId};

use crate::Machine;

#[derive(Clone, Copy)]
struct Slot {
    is_full: NodeId,
    /// Zero while it is empty, so that equal queues are equal states.
    value: NodeId,
}

/// Its fields hold what is so after the operations of the tick so far.
pub(super) struct Queue {
    /// The front first.
    slots: Vec<Slot>,
    registers: Vec<Slot>,
    pub is_cut: NodeId,
    pub is_wild: NodeId,
    /// The registers of those two.
    flags: [NodeId; 2],
}

impl Queue {
    /// It has at least one slot, and room for the channel's first values.
    pub fn new(m: &mut Machine, channel: &Channel, capacity: usize) -> Queue {
        let slot = |at: usize| {
            let (name, first) = (channel.name.as_str(), channel.initial_values.get(at));
            let is_full = Some(Value::from_bool(first.is_some()));
            Slot {
                is_full: m.register(name, &Type::BOOL, is_full),
                value: m.register(
                    name,
                    &channel.ty,
                    Some(first.cloned().unwrap_or(channel.ty.zero())),
                ),
            }
        };
        let slots =
            Vec::from_iter((0..capacity.max(channel.initial_values.len()).max(1)).map(slot));
        let flags @ [is_cut, is_wild] = ["is_cut", "is_wild"].map(|name| m.flag(name));
        Queue { registers: slots.clone(), slots, is_cut, is_wild, flags }
    }

    pub fn has_value(&self) -> NodeId {
        self.slots[0].is_full
    }

    pub fn front(&self) -> NodeId {
        self.slots[0].value
    }

    pub fn is_full(&self) -> NodeId {
        self.slots[self.slots.len() - 1].is_full
    }

    /// A full queue stays as it is.
    pub fn push(&mut self, m: &mut Machine, when: NodeId, value: NodeId) {
        let mut has_come = when;
        for slot in &mut self.slots {
            let is_here = m.but_not(has_come, slot.is_full);
            has_come = m.builder.and(when, slot.is_full);
            slot.is_full = m.builder.or(slot.is_full, is_here);
            slot.value = m.builder.mux(is_here, value, slot.value);
        }
    }

    /// An empty queue stays as it is.
    pub fn pop(&mut self, m: &mut Machine, when: NodeId) {
        let ty = m.builder.ty(self.front()).clone();
        let mut behind = Slot { is_full: m.builder.bool(false), value: m.builder.zero(&ty) };
        for slot in self.slots.iter_mut().rev() {
            let moved = Slot {
                is_full: m.builder.mux(when, behind.is_full, slot.is_full),
                value: m.builder.mux(when, behind.value, slot.value),
            };
            behind = std::mem::replace(slot, moved);
        }
    }

    /// Ends the tick.
    pub fn close(&self, m: &mut Machine) {
        for (register, slot) in self.registers.iter().zip(&self.slots) {
            m.set_next(register.is_full, slot.is_full);
            m.set_next(register.value, slot.value);
        }
        m.set_next(self.flags[0], self.is_cut);
        m.set_next(self.flags[1], self.is_wild);
    }
}
