//! Sends and receives. They use a channel's ring where that is enough, and else ask the host.

use std::mem::offset_of;

use dslx_bits::Type;
use dslx_ir::{ChannelRef, Node, NodeId};
use inkwell::IntPredicate;
use inkwell::values::{IntValue, PointerValue};

use super::nodes::Operand;
use super::{Emitter, Held, Host, WORD};
use crate::Layout;
use crate::error::Result;
use crate::queue::{Ring, stride_of};

/// What a proc's frame has for its channels.
#[derive(Default)]
pub(crate) struct Connections {
    pub rings: Vec<Connection>,
    /// The offset of a word that counts the transfers that the host did not see.
    pub transfers: usize,
}

pub(crate) struct Connection {
    pub channel: ChannelRef,
    pub ty: Type,
    /// Of a pointer to the ring, which the host must set before the code runs.
    pub offset: usize,
}

/// A ring, as it is just before one operation.
struct OpenRing<'c> {
    place: PointerValue<'c>,
    capacity: IntValue<'c>,
    received: IntValue<'c>,
    sent: IntValue<'c>,
}

impl<'c> Emitter<'_, 'c> {
    pub(super) fn send(
        &mut self,
        id: NodeId,
        node: &Node,
        channel: ChannelRef,
        data: Operand<'_, 'c>,
    ) -> Result {
        let by_host = |this: &mut Self| this.ask_host(id, node, &[data], None).map(drop);
        if self.host != Host::Present {
            return by_host(self);
        }
        let ring = self.open_ring(channel, data.ty)?;
        let held = self.builder.build_int_sub(ring.sent, ring.received, "")?;
        let to_ring = |this: &mut Self| {
            this.store(this.ring_entry(&ring, ring.sent, data.ty)?, data.value, data.ty)?;
            this.count_transfer(&ring, offset_of!(Ring, sent))
        };
        self.either(self.compare(IntPredicate::NE, held, ring.capacity)?, to_ring, by_host)
    }

    /// Fills `result` if there is a value to receive. If not, a blocking receive returns the next site's status.
    pub(super) fn receive(
        &mut self,
        id: NodeId,
        node: &Node,
        (channel, blocking): (ChannelRef, bool),
        result: PointerValue<'c>,
    ) -> Result {
        let waiting = self.status(self.sites.len() + 1);
        let wait_unless = |this: &Self, goes_on| {
            if blocking { this.return_unless(goes_on, waiting) } else { Ok(()) }
        };
        let by_host = |this: &mut Self| {
            let has_value = this.ask_host(id, node, &[], Some(result))?;
            wait_unless(this, has_value)
        };
        if self.host != Host::Present {
            return by_host(self);
        }
        let ty = &node.ty.as_tuple().expect("a receive gives a tuple")[1];
        let ring = self.open_ring(channel, ty)?;
        let from_ring = |this: &mut Self| {
            let value = this.load(this.ring_entry(&ring, ring.received, ty)?, ty)?;
            this.store(this.field(result, &node.ty, 1)?, value, ty)?;
            if !blocking {
                let valid = Held::Word(this.words().number(1, 1)?);
                this.store(this.field(result, &node.ty, 2)?, valid, &Type::BOOL)?;
            }
            this.count_transfer(&ring, offset_of!(Ring, received))
        };
        self.either(self.compare(IntPredicate::NE, ring.sent, ring.received)?, from_ring, |this| {
            let is_unconnected = this.compare(IntPredicate::EQ, ring.capacity, this.size(0))?;
            wait_unless(this, is_unconnected)?;
            this.when(Some(is_unconnected), by_host)
        })
    }

    fn open_ring(&mut self, channel: ChannelRef, ty: &Type) -> Result<OpenRing<'c>> {
        let rings = &mut self.connections.rings;
        let offset = match rings.iter().find(|ring| ring.channel == channel) {
            Some(ring) => ring.offset,
            None => {
                let offset = self.frame.append(Layout::of(&WORD));
                rings.push(Connection { channel, ty: ty.clone(), offset });
                offset
            }
        };
        let place = self.load_pointer(self.in_frame(offset)?)?;
        let field = |offset| self.word(Held::At(self.offset(place, self.size(offset))?), 64);
        Ok(OpenRing {
            place,
            capacity: field(offset_of!(Ring, capacity))?,
            received: field(offset_of!(Ring, received))?,
            sent: field(offset_of!(Ring, sent))?,
        })
    }

    fn ring_entry(
        &self,
        ring: &OpenRing<'c>,
        number: IntValue<'c>,
        ty: &Type,
    ) -> Result<PointerValue<'c>> {
        let data =
            self.load_pointer(self.offset(ring.place, self.size(offset_of!(Ring, data)))?)?;
        let mask = self.builder.build_int_sub(ring.capacity, self.size(1), "")?;
        let index = self.builder.build_and(number, mask, "")?;
        self.offset(data, self.builder.build_int_mul(index, self.size(stride_of(ty)), "")?)
    }

    /// Adds one to a counter of the ring, and to that of the frame.
    fn count_transfer(&self, ring: &OpenRing<'c>, counter: usize) -> Result {
        for place in [
            self.offset(ring.place, self.size(counter))?,
            self.in_frame(self.connections.transfers)?,
        ] {
            let count =
                self.builder.build_int_add(self.word(Held::At(place), 64)?, self.size(1), "")?;
            self.store(place, Held::Word(count), &WORD)?;
        }
        Ok(())
    }
}
