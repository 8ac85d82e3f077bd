//! Chooses the parts of stages that are worth measuring on their own.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use dslx_ir::{EntityRef, NodeId};
use dslx_timing::Arrivals;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::piece::{Piece, is_gates};
use super::{Extent, Feedback};
use crate::design::TimedDesign;
use crate::registers::Nets;

pub(super) struct Chooser<'a> {
    feedback: &'a Feedback,
    /// Always seeded alike, so that a build can be repeated.
    random: ChaCha8Rng,
}

impl<'a> Chooser<'a> {
    pub fn new(feedback: &'a Feedback) -> Chooser<'a> {
        Chooser { feedback, random: ChaCha8Rng::seed_from_u64(0) }
    }

    /// Each part ends at a value that leaves the gates of its stage.
    pub fn parts(
        &mut self,
        design: &TimedDesign,
        nets: &Nets,
        stages: &[u32],
        is_new: impl Fn(&Piece) -> bool,
    ) -> Vec<Piece> {
        let arrivals = Arrivals::new(design.graph, &design.timing, |node| stages[node.index()]);
        let mut fanouts = BTreeMap::<NodeId, u64>::new();
        for net in nets.iter().filter(|net| is_gates(design, NodeId::from_u32(net.source))) {
            let is_outside = |&&user: &&u32| {
                stages[user as usize] != stages[net.source as usize]
                    || user as usize == design.flow.end()
                    || !is_gates(design, NodeId::from_u32(user))
            };
            let users = net.users.iter().filter(is_outside).count() as u64;
            if users > 0 {
                *fanouts.entry(NodeId::from_u32(net.source)).or_default() +=
                    users * u64::from(net.width);
            }
        }

        let Feedback { delay_driven_paths, fanout_driven_paths, stochastic_ratio, extent, .. } =
            *self.feedback;
        let mut chosen: Vec<Piece> = Vec::new();
        let mut choose = |count: usize, merit: &dyn Fn(NodeId) -> u64| {
            let mut ends = Vec::from_iter(fanouts.keys().copied());
            ends.sort_by_key(|&end| Reverse(merit(end)));
            let (mut listed, wanted) =
                (Vec::new(), (count as f64 / stochastic_ratio).ceil() as usize);
            for end in ends {
                if listed.len() == wanted {
                    break;
                }
                let piece = Piece::new(design, around(end, extent, design, stages, &arrivals));
                let unseen = |piece: &Piece| !listed.contains(piece) && !chosen.contains(piece);
                listed.extend(piece.filter(|piece| is_new(piece) && unseen(piece)));
            }
            listed.shuffle(&mut self.random);
            chosen.extend(listed.into_iter().take(count));
        };
        choose(delay_driven_paths, &|end| arrivals.at(end));
        choose(fanout_driven_paths, &|end| fanouts[&end]);
        chosen
    }
}

fn around(
    end: NodeId,
    extent: Extent,
    design: &TimedDesign,
    stages: &[u32],
    arrivals: &Arrivals,
) -> Vec<NodeId> {
    if extent == Extent::Path {
        return arrivals.path_to(end).iter().map(|step| step.node).collect();
    }
    let is_inside =
        |node: NodeId| stages[node.index()] == stages[end.index()] && is_gates(design, node);
    let inputs = |node| design.timing.arcs_into(node).iter().map(|arc| arc.from);
    let (mut reached, mut open) = (BTreeSet::from([end]), vec![end]);
    while let Some(node) = open.pop() {
        open.extend(inputs(node).filter(|&input| reached.insert(input) && is_inside(input)));
    }
    if extent == Extent::Window {
        for node in design.graph.ids().filter(|&node| is_inside(node)) {
            if inputs(node).all(|input| reached.contains(&input)) {
                reached.insert(node);
            }
        }
    }
    reached.into_iter().filter(|&node| is_inside(node)).collect()
}
