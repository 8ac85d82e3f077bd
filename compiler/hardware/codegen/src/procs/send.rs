//! The sends on one channel.
//!
//! A send is offered as soon as its stage has the inputs that come before it, whatever its own ready
//! signal says. If it is taken before the stage is done, a register keeps it from being offered again.

use dslx_ir::{FlopKind, NodeId};

use super::activation::Operation;
use super::mirror::Mirror;
use super::queue::{self, Queue};
use super::shell::End;
use super::terminal::{Stream, Terminal};
use crate::Probe;
use crate::draft::{BlockDraft, Flop};

pub struct Outlet<'a> {
    end: &'a End,
    terminal: &'a Terminal,
    sends: Vec<Send>,
    buffer: Queue,
    /// With this, the sends give only the fields that the buffer holds.
    pub mirror: Option<Mirror>,
    /// Before the buffer, where the sends see it.
    is_ready: NodeId,
    /// At the terminal.
    pub outer_ready: NodeId,
}

pub struct Offer {
    pub is_offered: NodeId,
    /// Whether a send that follows this one through tokens may go ahead, as far as this one cares.
    pub lets_pass: NodeId,
}

struct Send {
    operation: Operation,
    offer: Stream,
    /// Whether all earlier sends on the channel are over.
    is_first_in_line: NodeId,
    /// Whether nothing but the ready signal holds the send back.
    has_turn: NodeId,
    sent: Option<Flop>,
}

impl<'a> Outlet<'a> {
    pub fn new(
        draft: &mut BlockDraft,
        end: &'a End,
        terminal: &'a Terminal,
        mirror: Option<Mirror>,
    ) -> Outlet<'a> {
        let stores = if end.is_streaming { queue::buffer(end.flop) } else { Vec::new() };
        let ty = mirror.as_ref().map_or(&end.ty, |mirror| &mirror.stored_type);
        let buffer = Queue::new(draft, end.label(), &stores, ty);
        let outer_ready = terminal.read_ready(draft);
        let is_ready = buffer.is_ready(draft, outer_ready);
        Outlet { end, terminal, sends: Vec::new(), buffer, mirror, is_ready, outer_ready }
    }

    /// `may_wait` says that the stage can outlast the send, and `may_pass` that the sends on other
    /// channels which precede it let it go ahead.
    pub fn send(
        &mut self,
        draft: &mut BlockDraft,
        operation: Operation,
        data: NodeId,
        may_wait: bool,
        may_pass: NodeId,
    ) -> Offer {
        let mut has_turn = operation.is_clear;
        if let Some(earlier) =
            self.sends.last().filter(|last| last.operation.stage == operation.stage)
        {
            has_turn = earlier.is_first_in_line;
            if let Some(sent) = earlier.sent.filter(|_| earlier.operation.is_followed) {
                let is_over = draft.implies(earlier.operation.predicate, sent.value);
                has_turn = draft.and(has_turn, is_over);
            }
        }
        let is_first_in_line = has_turn;
        let sent = may_wait.then(|| draft.flag(&format!("{}_sent", self.end.label())));
        // Between two procs, a value on offer is as good as one in a FIFO that is a slot deeper.
        // Waiting for it to be taken would only stop a receiver that wants both values at once.
        let mut goes = has_turn;
        if self.end.leads_outside {
            goes = draft.and(has_turn, self.is_ready);
            goes = sent.map_or(goes, |sent| draft.or(sent.value, goes));
        }
        let lets_pass = draft.implies(operation.predicate, goes);
        let has_turn = draft.and(has_turn, may_pass);
        let mut valid = draft.all([operation.is_reached, operation.predicate, has_turn]);
        if let Some(sent) = sent {
            valid = draft.but_not(valid, sent.value);
        }
        let valid = draft.named(valid, format!("{}_offered", self.end.label()));
        self.sends.push(Send {
            operation,
            offer: Stream { data, valid },
            is_first_in_line,
            has_turn,
            sent,
        });
        Offer { is_offered: valid, lets_pass }
    }

    /// Drives the terminal. Returns signals of which one is set whenever a value waits here.
    pub fn connect(&mut self, draft: &mut BlockDraft) -> Vec<NodeId> {
        let cases: Vec<_> =
            self.sends.iter().map(|send| (send.offer.valid, send.offer.data)).collect();
        let valid = draft.any(cases.iter().map(|case| case.0));
        let mut data =
            if cases.is_empty() { draft.zero(&self.end.ty) } else { draft.first_of(&cases) };
        if !self.end.is_streaming && draft.options.has_clock() {
            let last = draft.data_flop(&format!("{}_reg", self.end.label()), &self.end.ty);
            draft.load(last, data, Some(valid));
            data = if self.end.flop == FlopKind::None {
                draft.mux(valid, data, last.value)
            } else {
                last.value
            };
        }
        let mut output = self.buffer.feed(draft, Stream { data, valid });
        if let Some(mirror) = &self.mirror {
            output.data = mirror.restore(draft, output.data);
        }
        self.terminal.drive(draft, output);
        self.buffer.close(draft, self.outer_ready);
        self.buffer.occupied().chain(self.end.is_streaming.then_some(valid)).collect()
    }

    /// For each send, its stage, and whether it no longer holds that stage back.
    pub fn progress(&self, draft: &mut BlockDraft) -> Vec<(u32, NodeId)> {
        let progress = |send: &Send| {
            let goes = draft.and(send.has_turn, self.is_ready);
            let has_gone = send.sent.map_or(goes, |sent| draft.or(sent.value, goes));
            (send.operation.stage, draft.implies(send.operation.predicate, has_gone))
        };
        self.sends.iter().map(progress).collect()
    }

    /// `has_inputs` is by stage.
    pub fn add_probes(&self, draft: &mut BlockDraft, has_inputs: &[NodeId]) {
        for Send { operation, offer, .. } in &self.sends {
            // With no clock, a send is not offered while another of its proc has no room.
            let wants = match draft.options.has_clock() {
                true => offer.valid,
                false => draft.and(has_inputs[operation.stage as usize], operation.predicate),
            };
            let (waits, moves) =
                (draft.but_not(wants, self.is_ready), draft.and(offer.valid, self.is_ready));
            draft.probes.push(Probe { operation: operation.node, waits, moves });
        }
    }

    /// `is_done` is by stage.
    pub fn close(self, draft: &mut BlockDraft, is_done: &[NodeId]) {
        for send in &self.sends {
            if let Some(sent) = send.sent {
                let goes = draft.and(send.offer.valid, self.is_ready);
                draft.hold_until(sent, goes, is_done[send.operation.stage as usize]);
            }
        }
    }
}
