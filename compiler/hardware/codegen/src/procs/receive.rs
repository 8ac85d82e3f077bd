//! The receives on one channel.
//!
//! A receive normally leaves its value in the channel until the whole stage is done, so that nothing
//! is lost while the stage waits for something else.

use dslx_bits::Type;
use dslx_ir::{Assertion, FlopKind, NodeId};

use super::activation::Operation;
use super::queue::{self, Queue};
use super::shell::End;
use super::terminal::{Stream, Terminal};
use crate::Probe;
use crate::draft::{BlockDraft, Flop};

pub struct Inlet<'a> {
    end: &'a End,
    terminal: &'a Terminal,
    /// At the terminal, before any buffer.
    arriving: NodeId,
    buffer: Queue,
    /// After the buffer.
    head: Stream,
    receives: Vec<Receive>,
}

struct Receive {
    operation: Operation,
    /// Whether all earlier receives on the channel are over.
    has_turn: NodeId,
    timing: Timing,
}

enum Timing {
    WithStage,
    /// As `WithStage`, but it does not block. Once the stage has acted on finding the channel empty,
    /// this register makes it keep to that.
    Polls {
        missed: Flop,
        first_commitment: usize,
    },
    /// Takes its value at once and holds it, since a later receive of the stage needs the next one.
    Early {
        attempts: NodeId,
        succeeds: NodeId,
        taken: Flop,
        held: Flop,
        found: NodeId,
    },
}

pub struct Received {
    pub data: NodeId,
    /// Whether a value came.
    pub valid: NodeId,
    /// Whether what follows the receive may go ahead.
    pub is_satisfied: NodeId,
}

impl<'a> Inlet<'a> {
    pub fn new(draft: &mut BlockDraft, end: &'a End, terminal: &'a Terminal) -> Inlet<'a> {
        let mut input = terminal.read(draft, &end.ty);
        if !end.is_streaming && end.flop != FlopKind::None {
            let flop = draft.data_flop(&format!("{}_reg", end.label()), &end.ty);
            draft.load(flop, input.data, None);
            input.data = flop.value;
        }
        let stores = if end.is_streaming { queue::buffer(end.flop) } else { Vec::new() };
        let mut buffer = Queue::new(draft, end.label(), &stores, &end.ty);
        let head = buffer.feed(draft, input);
        Inlet { end, terminal, arriving: input.valid, buffer, head, receives: Vec::new() }
    }

    /// `commitments` are the signals, so far in this stage, that show it has acted on what it has seen.
    pub fn receive(
        &mut self,
        draft: &mut BlockDraft,
        operation: Operation,
        blocks: bool,
        commitments: &mut Vec<NodeId>,
    ) -> Received {
        let Stream { mut data, mut valid } = self.head;
        let (name, predicate) = (self.end.label(), operation.predicate);
        let mut has_turn = operation.is_clear;
        if let Some(earlier) =
            self.receives.last().filter(|last| last.operation.stage == operation.stage)
        {
            has_turn = earlier.has_turn;
            if let Timing::Early { taken, .. } = earlier.timing {
                let is_over = draft.implies(earlier.operation.predicate, taken.value);
                has_turn = draft.and(has_turn, is_over);
            }
        }
        let mut can_finish = if blocks { draft.and(has_turn, valid) } else { has_turn };
        let timing = if operation.is_followed {
            let taken = draft.flag(&format!("{name}_taken"));
            let found = draft.tuple(&[data, valid]);
            let held = draft.data_flop(
                &format!("{name}_held"),
                &Type::tuple([self.end.ty.clone(), Type::BOOL]),
            );
            let wants = draft.all([operation.is_reached, predicate, has_turn]);
            let attempts = draft.but_not(wants, taken.value);
            let succeeds = draft.and(attempts, can_finish);
            let result = draft.mux(taken.value, held.value, found);
            (data, valid) = (draft.tuple_index(result, 0), draft.tuple_index(result, 1));
            can_finish = draft.or(taken.value, can_finish);
            commitments.push(attempts);
            Timing::Early { attempts, succeeds, taken, held, found }
        } else if !blocks && self.end.is_streaming && operation.may_commit_later {
            let missed = draft.flag(&format!("{name}_missed"));
            valid = draft.but_not(valid, missed.value);
            Timing::Polls { missed, first_commitment: commitments.len() }
        } else {
            Timing::WithStage
        };
        self.receives.push(Receive { operation, has_turn, timing });

        let valid = if blocks { predicate } else { draft.and(predicate, valid) };
        if draft.options.gate_receives {
            let zero = draft.zero(&self.end.ty);
            data = draft.mux(valid, data, zero);
        }
        Received { data, valid, is_satisfied: draft.implies(predicate, can_finish) }
    }

    /// `is_done` is by stage.
    pub fn add_probes(&self, draft: &mut BlockDraft, is_done: &[NodeId]) {
        for Receive { operation, timing, .. } in &self.receives {
            let wants = draft.all([operation.is_reached, operation.predicate, operation.is_clear]);
            let with_stage = draft.and(is_done[operation.stage as usize], operation.predicate);
            let (wants, takes) = match *timing {
                Timing::WithStage => (wants, with_stage),
                Timing::Polls { missed, .. } => {
                    (draft.but_not(wants, missed.value), draft.but_not(with_stage, missed.value))
                }
                Timing::Early { attempts, .. } => (attempts, attempts),
            };
            let (waits, moves) =
                (draft.but_not(wants, self.head.valid), draft.and(takes, self.head.valid));
            draft.probes.push(Probe { operation: operation.node, waits, moves });
        }
    }

    /// Signals of which one is set whenever a value waits here.
    pub fn activity(&self) -> impl Iterator<Item = NodeId> {
        let held = self.receives.iter().filter_map(|receive| match receive.timing {
            Timing::Early { taken, .. } => Some(taken.value),
            Timing::WithStage | Timing::Polls { .. } => None,
        });
        self.buffer.occupied().chain(self.end.is_streaming.then_some(self.arriving)).chain(held)
    }

    /// Both slices are by stage.
    pub fn close(self, draft: &mut BlockDraft, is_done: &[NodeId], commitments: &[Vec<NodeId>]) {
        let valid = self.head.valid;
        let pops = |Receive { operation, timing, .. }: &Receive| {
            let is_done = is_done[operation.stage as usize];
            let with_stage = draft.and(is_done, operation.predicate);
            match *timing {
                Timing::WithStage => with_stage,
                Timing::Polls { missed, first_commitment } => {
                    let has_acted = draft.any(
                        commitments[operation.stage as usize][first_commitment..].iter().copied(),
                    );
                    let misses = draft.but_not(has_acted, valid);
                    draft.hold_until(missed, misses, is_done);
                    draft.but_not(with_stage, missed.value)
                }
                Timing::Early { attempts, succeeds, taken, held, found } => {
                    draft.hold_until(taken, succeeds, is_done);
                    draft.load(held, found, Some(succeeds));
                    attempts
                }
            }
        };
        let pops: Vec<NodeId> = self.receives.iter().map(pops).collect();
        let pops = draft.any(pops);
        let is_ready = self.buffer.close(draft, pops);
        draft.drive(&self.terminal.ready, is_ready);
        if self.end.is_streaming && !self.end.has_ready && draft.options.invariant_assertions {
            let message = format!(
                "A value on channel `{}`, which has no ready signal, was lost.",
                self.end.name
            );
            draft.assert(
                self.arriving,
                is_ready,
                Assertion { message, label: Some(format!("{}_is_taken", self.end.label())) },
            );
        }
    }
}
