//! What a send or a receive does to the queues, and to the process that makes it.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::Direction;

use super::idle::IdleWatch;
use super::{ChannelId, Hierarchy, InstanceId, ProcObserver, Transfer};

/// Whether a process has anything to do.
#[derive(Default)]
pub(super) struct Readiness {
    /// The empty channels that the current or last activation tried to receive from.
    pub empty_channels: Vec<(ChannelId, Span)>,
    /// Whether there is no point in running until one of those has a value.
    pub asleep: bool,
    /// The send that the process waits at. It comes before `asleep`.
    pub full_channel: Option<(ChannelId, Span)>,
    pub idle: IdleWatch,
}

/// One instance's view of the design, for one turn.
pub(crate) struct Wiring<'a> {
    pub(super) design: &'a Hierarchy,
    pub(super) queues: &'a mut [VecDeque<Value>],
    pub(super) depths: &'a [Option<u32>],
    pub(super) instance: InstanceId,
    pub(super) readiness: &'a mut Readiness,
    pub observer: &'a mut dyn ProcObserver,
}

pub(super) fn is_overfull(queue: &VecDeque<Value>, depth: Option<u32>) -> bool {
    depth.is_some_and(|depth| queue.len() > depth as usize)
}

impl Wiring<'_> {
    /// Whether the process may go on. If not, the value is on offer until there is room.
    #[inline]
    pub fn send(&mut self, handle: &Value, value: &Value, span: Span) -> bool {
        let channel = channel_id(handle);
        self.note_transfer(channel, Direction::Out, value, span);
        let queue = &mut self.queues[channel];
        if self.design.channels[channel].single_value {
            queue.clear();
        }
        queue.push_back(value.clone());
        let must_wait = is_overfull(queue, self.depths[channel]);
        if must_wait {
            self.readiness.full_channel = Some((channel, span));
        }
        !must_wait
    }

    /// `None` if the channel is empty. A blocking receive then puts the process to sleep.
    #[inline]
    pub fn receive(
        &mut self,
        handle: &Value,
        blocking: bool,
        peeks: bool,
        span: Span,
    ) -> Option<Value> {
        let channel = channel_id(handle);
        let (queue, is_single) =
            (&mut self.queues[channel], self.design.channels[channel].single_value);
        let received = if peeks || is_single { queue.front().cloned() } else { queue.pop_front() };
        match &received {
            // What a peek saw stays until this proc takes it, so it is no reason to stay awake.
            Some(_) if peeks && !is_single => {}
            Some(value) => self.note_transfer(channel, Direction::In, value, span),
            None => {
                if blocking {
                    self.readiness.empty_channels.clear();
                    self.readiness.asleep = true;
                }
                self.readiness.empty_channels.push((channel, span));
            }
        }
        received
    }

    #[inline]
    fn note_transfer(
        &mut self,
        channel: ChannelId,
        direction: Direction,
        value: &Value,
        span: Span,
    ) {
        self.readiness.idle.note_effect();
        let transfer = Transfer { instance: self.instance, channel, direction, value, span };
        self.observer.transfer(self.design, transfer);
    }
}

#[inline]
fn channel_id(handle: &Value) -> ChannelId {
    handle.bits().words()[0] as ChannelId
}
