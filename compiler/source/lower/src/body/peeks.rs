//! `peek`, for which IR has no operation.
//!
//! A proc that peeks at a channel gets one more place in that channel's queue, as state of its own. A
//! peek receives into that place if it is empty, and a receive takes from it before it asks the
//! channel. A queue that is one deeper carries the same values in the same order, so every engine, and
//! XLS too, runs the result with no notion of peeking.

use dslx_bits::{Type, Value};
use dslx_hir::Receive;
use dslx_ir::{ChannelRef, NodeId, Op, Proc, StateElement, StateId};

use super::Body;

/// The state that holds the first value of a channel.
#[derive(Clone, Copy)]
pub struct Lookahead {
    pub channel: ChannelRef,
    is_full: StateId,
    value: StateId,
}

impl Lookahead {
    /// Adds the two state elements to `proc`, under these names.
    pub fn declare(
        proc: &mut Proc,
        channel: ChannelRef,
        payload: Type,
        names: [String; 2],
    ) -> Self {
        let [full_name, name] = names;
        let empty = Value::from_bool(false);
        let is_full =
            proc.state.push(StateElement { name: full_name, ty: Type::BOOL, init: empty });
        let value = proc.state.push(StateElement { name, init: payload.zero(), ty: payload });
        Lookahead { channel, is_full, value }
    }
}

/// What a [`Lookahead`] holds, as far as the activation has got.
#[derive(Clone, Copy)]
pub(super) struct Held {
    place: Lookahead,
    is_full: NodeId,
    value: NodeId,
    /// Of the last receive on the channel. Several on one channel must be ordered.
    token: NodeId,
}

impl Body<'_, '_> {
    pub(super) fn read_lookahead(&mut self, place: Lookahead, proc: &Proc) -> Held {
        let [is_full, value] = [place.is_full, place.value].map(|state| {
            let element = &proc.state[state];
            let op = Op::StateRead { state, label: None };
            let read = self.builder.node(op, &[], element.ty.clone());
            self.builder.suggest_name(read, element.name.as_str());
            read
        });
        Held { place, is_full, value, token: self.builder.token() }
    }

    pub(super) fn write_lookahead(&mut self, held: Held) {
        for (state, value) in [(held.place.is_full, held.is_full), (held.place.value, held.value)] {
            self.builder.node(Op::NextValue { state, label: None }, &[value], Type::unit());
        }
    }

    /// A receive or peek on a channel that has a lookahead, with the result of a plain receive of type
    /// `ty`. `None` if the channel has none.
    pub(super) fn receive_through_lookahead(
        &mut self,
        receive: &Receive,
        channel: ChannelRef,
        [token, wanted]: [NodeId; 2],
        ty: &Type,
    ) -> Option<NodeId> {
        let activation = self.activation.as_mut()?;
        if receive.peeks && !activation.peeked.contains(&channel) {
            activation.peeked.push(channel);
        }
        let index = activation.held.iter().position(|held| held.place.channel == channel)?;
        let mut held = activation.held[index];

        let mut token = self.builder.after_all(&[token, held.token]);
        let is_empty = self.builder.not(held.is_full);
        let asks = self.builder.and(wanted, is_empty);
        if self.truth(asks) != Some(false) {
            let op = Op::Receive { channel, blocking: receive.blocking };
            let received = self.builder.node(op, &self.predicated(&[token], asks), ty.clone());
            token = self.builder.tuple_index(received, 0);
            let value = self.builder.tuple_index(received, 1);
            held.value = self.builder.mux(held.is_full, held.value, value);
            let came =
                if receive.blocking { wanted } else { self.builder.tuple_index(received, 2) };
            held.is_full = self.builder.or(held.is_full, came);
        }
        held.token = token;

        let found = self.builder.and(wanted, held.is_full);
        let nothing = self.builder.zero(&self.builder.ty(held.value).clone());
        let value = self.builder.mux(found, held.value, nothing);
        if !receive.peeks {
            let unwanted = self.builder.not(wanted);
            held.is_full = self.builder.and(held.is_full, unwanted);
        }
        self.activation.as_mut()?.held[index] = held;
        let parts = [token, value, found];
        Some(self.builder.tuple(&parts[..if receive.blocking { 2 } else { 3 }]))
    }
}
