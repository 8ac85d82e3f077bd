//! Keeps activations in order where they share a state element or a channel across stages.

use dslx_ir::{Graph, NodeId, NodeMap};

use crate::draft::{BlockDraft, Flop};
use crate::pipeline::Pipeline;

pub struct Interlock {
    /// The first stage that touches what is shared.
    first: u32,
    /// The writes or channel operations, each with its stage.
    users: Vec<(NodeId, u32)>,
    /// Whether at most one user acts in an activation.
    is_exclusive: bool,
    /// For each stage after `first`, whether its activation may yet act. With no register, it always may.
    owes: Vec<Option<Flop>>,
}

impl Interlock {
    pub fn new(
        draft: &mut BlockDraft,
        name: &str,
        (graph, stages): (&Graph, &NodeMap<u32>),
        first: u32,
        users: &[NodeId],
        is_exclusive: bool,
    ) -> Interlock {
        let users: Vec<(NodeId, u32)> = users.iter().map(|&user| (user, stages[user])).collect();
        let last = users.iter().map(|&(_, stage)| stage).max().unwrap_or(first);
        let owes = |stage: u32| {
            let is_open = |&(user, at): &(NodeId, u32)| {
                at >= stage && known_predicate(graph, stages, user, stage - 1).is_none()
            };
            let may_have_acted = is_exclusive && users.iter().any(|&(_, at)| at < stage);
            (may_have_acted || !users.iter().any(is_open))
                .then(|| draft.flag(&format!("p{stage}_owes_{name}")))
        };
        let owes = (first + 1..=last).map(owes).collect();
        Interlock { first, users, is_exclusive, owes }
    }

    /// Whether no activation after this stage may yet act. `is_full` is each stage's valid bit.
    pub fn is_clear(&self, draft: &mut BlockDraft, stage: u32, is_full: &[NodeId]) -> NodeId {
        let later = (self.first + 1..).zip(&self.owes).filter(|(at, _)| *at > stage);
        let waits = |(at, owes): (u32, &Option<Flop>)| {
            owes.map_or(is_full[at as usize], |owes| draft.and(is_full[at as usize], owes.value))
        };
        let waits: Vec<NodeId> = later.map(waits).collect();
        let must_wait = draft.any(waits);
        draft.not(must_wait)
    }

    pub fn has_one_user(&self) -> bool {
        self.users.len() == 1
    }

    /// The first stage, and the last of those after it that together hold one activation at most.
    pub fn exclusive_stages(&self) -> (u32, u32) {
        (self.first, self.first + self.owes.iter().take_while(|owes| owes.is_none()).count() as u32)
    }

    /// The register to load at the end of the pipeline's current stage, with its value.
    pub fn hand_over(
        &self,
        draft: &mut BlockDraft,
        pipeline: &mut Pipeline,
        (graph, stages): (&Graph, &NodeMap<u32>),
        stage: u32,
    ) -> Option<(Flop, NodeId)> {
        let index = stage.checked_sub(self.first)? as usize;
        let flop = (*self.owes.get(index)?)?;
        let (mut later, mut now) = (Vec::new(), Vec::new());
        for &(user, at) in self.users.iter().filter(|&&(_, at)| at >= stage) {
            let may_act = match known_predicate(graph, stages, user, stage) {
                Some(predicate) => pipeline.value(draft, predicate),
                None => draft.bool(true),
            };
            if at > stage { later.push(may_act) } else { now.push(may_act) }
        }
        let mut owes = draft.any(later);
        if self.is_exclusive {
            let acts_now = draft.any(now);
            owes = draft.but_not(owes, acts_now);
        }
        if let Some(before) = index.checked_sub(1).and_then(|before| self.owes[before]) {
            owes = draft.and(before.value, owes);
        }
        Some((flop, owes))
    }
}

fn known_predicate(
    graph: &Graph,
    stages: &NodeMap<u32>,
    user: NodeId,
    stage: u32,
) -> Option<NodeId> {
    graph[user].predicate().filter(|&predicate| stages[predicate] <= stage)
}
