//! When procs have stopped, and which waits are then faults rather than rest.

use std::collections::BTreeSet;

use dslx_ir::{ChannelOps, NodeId, Op};

use super::rig::{Action, Operation, Rig};
use crate::design::Design;

impl Rig {
    fn stand_still(&mut self, registers: &[NodeId]) -> NodeId {
        let m = &mut self.machine;
        let stays = |&now: &NodeId| m.builder.binary(Op::Eq, m.next_of(now).unwrap_or(now), now);
        let each = Vec::from_iter(registers.iter().map(stays));
        m.all(each)
    }

    /// Whether an instance moves any value in this cycle.
    pub fn moves(&mut self, instance: usize) -> NodeId {
        let own = self.operations.iter().filter(|own| own.instance == instance);
        self.machine.any(own.map(|operation| operation.moves))
    }

    /// By operation, whether it waits in a proc that has stopped for good: its control stands still, and so does that of
    /// each FIFO and each proc that it waits for.
    pub fn waits_for_good(&mut self, design: &Design) -> Vec<NodeId> {
        let (mut has_stopped, never) = (Vec::new(), self.machine.builder.bool(false));
        for (instance, control) in self.control.clone().into_iter().enumerate() {
            let (is_still, moves) =
                (control.map_or(never, |own| self.stand_still(&own)), self.moves(instance));
            has_stopped.push(self.machine.but_not(is_still, moves));
        }
        for at in 0..self.operations.len() {
            let Operation { instance, link, waits, .. } = self.operations[at];
            let fifo = self.fifos.get(&link).cloned().filter(|_| design.is_inner(link));
            let is_still = fifo.map_or(never, |registers| self.stand_still(&registers));
            let is_settled = self.machine.implies(waits, is_still);
            has_stopped[instance] = self.machine.builder.and(has_stopped[instance], is_settled);
        }
        let (m, itself) = (&mut self.machine, has_stopped.clone());
        let busy = BTreeSet::from_iter(self.operations.iter().map(|own| own.instance));
        for _ in 1..busy.len() {
            let mut further = itself.clone();
            for operation in &self.operations {
                let Some(peer) = operation.peer else { continue };
                let is_in_vain = m.implies(operation.waits, has_stopped[peer]);
                further[operation.instance] =
                    m.builder.and(further[operation.instance], is_in_vain);
            }
            has_stopped = further;
        }
        self.operations
            .iter()
            .map(|own| m.builder.and(own.waits, has_stopped[own.instance]))
            .collect()
    }

    /// Whether any of these endless waits, which are by operation, is a fault.
    pub fn has_fault(&mut self, design: &Design, waits: &[NodeId]) -> NodeId {
        let (m, count) = (&mut self.machine, design.paths.len());
        let (mut has_input, mut needs_input) = (vec![false; count], vec![false; count]);
        for own in self
            .operations
            .iter()
            .filter(|own| design.network.links[own.link].ops == ChannelOps::ReceiveOnly)
        {
            has_input[own.instance] = true;
            needs_input[own.instance] |= own.is_certain && own.action == Action::Receive;
        }
        let [blocks_on_circle, waits_on_circle] = [Action::Receive, Action::Poll].map(|also| {
            let all = self.operations.iter().zip(waits);
            let receives =
                all.filter(|(own, _)| own.action == Action::Receive || own.action == also);
            let edges = receives.filter_map(|(own, &waits)| Some((own.instance, own.peer?, waits)));
            m.leads_to_circle(count, &Vec::from_iter(edges))
        });
        let mut faults = blocks_on_circle;
        faults.extend((0..count).filter(|&at| has_input[at]).map(|at| waits_on_circle[at]));
        for (own, &waits) in self.operations.iter().zip(waits) {
            if own.action == Action::Send
                || own.action == Action::Receive && needs_input[own.instance]
            {
                faults.push(waits);
            }
        }
        m.any(faults)
    }

    /// Whether an operation could wait for ever although no proc has stopped for good. That takes a proc, among those
    /// that it may wait for through others, which can go on running without serving a channel.
    pub fn may_starve(&self, design: &Design, operation: &Operation) -> bool {
        let (mut pending, mut seen) = (vec![operation], Vec::new());
        while let Some(waiting) = pending.pop() {
            let side = (waiting.link, waiting.action == Action::Send);
            if !design.is_inner(waiting.link) || seen.contains(&side) {
                continue;
            }
            seen.push(side);
            let of_peer =
                || self.operations.iter().filter(|own| Some(own.instance) == waiting.peer);
            let is_other_end =
                |own: &Operation| own.link == side.0 && (own.action == Action::Send) != side.1;
            let is_served = of_peer().any(|own| is_other_end(own) && own.is_certain);
            let can_stop = |instance: usize| self.control[instance].is_some();
            if !is_served || !can_stop(waiting.instance) || !waiting.peer.is_some_and(can_stop) {
                return true;
            }
            pending.extend(of_peer().filter(|own| !is_other_end(own)));
            // A proc has not stopped while it waits for a second one that runs.
            pending.extend(
                self.operations
                    .iter()
                    .filter(|own| own.instance == waiting.instance && own.link != side.0),
            );
        }
        false
    }
}
