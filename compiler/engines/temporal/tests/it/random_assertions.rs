//! The verdicts on the assertions of random networks are those of a search through every order of their operations.

use std::collections::{BTreeSet, VecDeque};

use dslx_flow::Part;
use dslx_ir::Top;
use dslx_ir_gen::Random;
use dslx_temporal::{Domains, Limits, Procs, Reachability, prove_proc_assertions};

use crate::networks::{Action, Network};

/// Far more than the prover's queues start with.
const MOST_HELD: usize = 4;
const MOST_STATES: usize = 30_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// For each proc: its state, its sum, and how many of its operations are over, with the first receive.
    procs: Vec<(u32, u32, usize)>,
    queues: Vec<VecDeque<u32>>,
}

/// Whether the assertion can fail while no channel holds too many values, unless there are too many states to tell.
fn can_fail(network: &Network) -> Option<bool> {
    let first = State {
        procs: vec![(0, 0, 0); network.procs.len()],
        queues: vec![VecDeque::new(); network.depths.len()],
    };
    let (mut seen, mut pending) = (BTreeSet::new(), VecDeque::from([first]));
    while let Some(now) = pending.pop_front() {
        if seen.len() == MOST_STATES {
            return None;
        }
        if !seen.insert(now.clone()) {
            continue;
        }
        for (at, proc) in network.procs.iter().enumerate() {
            let (state, sum, done) = now.procs[at];
            let mut step = |own, queue: Option<(usize, VecDeque<u32>)>| {
                let mut next = now.clone();
                next.procs[at] = own;
                queue.into_iter().for_each(|(channel, queue)| next.queues[channel] = queue);
                pending.push_back(next);
            };
            if done == 0 {
                (0..=u32::from(proc.has_data)).for_each(|bit| step((state, bit, 1), None));
                continue;
            }
            let Some(operation) = proc.operations.get(done - 1) else {
                if at + 1 == network.procs.len() && 2 * state + sum == network.forbidden {
                    return Some(true);
                }
                step((proc.next[(2 * state + sum) as usize], 0, 0), None);
                continue;
            };
            let (is_enabled, mut queue) =
                (operation.states >> state & 1 == 1, now.queues[operation.channel].clone());
            if !is_enabled || operation.action == Action::Poll {
                step((state, sum, done + 1), None);
            }
            let sum = match operation.action {
                _ if !is_enabled => None,
                Action::Send => (queue.len() < MOST_HELD)
                    .then(|| queue.push_back(sum ^ state & 1))
                    .map(|()| sum),
                Action::Receive => queue.pop_front().map(|bit| sum ^ bit),
                Action::Poll => queue.pop_front().map(|bit| sum ^ bit ^ 1),
            };
            sum.into_iter().for_each(|sum| {
                step((state, sum, done + 1), Some((operation.channel, queue.clone())))
            });
        }
    }
    Some(false)
}

#[test]
fn verdicts_agree_with_a_search_of_every_order() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..80 {
        let network = Network::new(&mut Random::new(seed), true);
        let Some(truth) = can_fail(&network) else { continue };
        let package =
            network.check().convert(Part::Top("Top"), &Default::default()).unwrap().package;
        let Some(Top::Proc(top)) = package.top else { panic!("the top is a proc") };
        let procs = Procs { package: &package, top, domains: &Domains::new() };
        match (prove_proc_assertions(procs, &Limits::default().at_most(3)).unwrap().failure, truth)
        {
            (Reachability::Never, false) => proved += 1,
            (Reachability::Reached(_), true) => refuted += 1,
            (Reachability::Unknown(reason), false) if reason.contains("hold more than") => {}
            (verdict, truth) => {
                panic!("seed {seed}: {verdict:?}, but {truth}\n{}", network.source())
            }
        }
    }
    assert!(proved >= 10 && refuted >= 30, "{proved} proved, {refuted} refuted");
}
