//! Shows that the procs of a network cannot block each other, given what each is known to do by itself.
//!
//! That is: the oldest activation of a proc finishes its stage once the channels which it needs there are willing. The
//! source has channels with no bound, so it remains to show that no full channel stops a proc whose work is needed.
//! For most networks that follows from their shape, or from a run of their stages. The rest are left to `model`.

mod model;

use dslx_ir::Direction;
use dslx_temporal::Limits;
use rustc_hash::FxHashMap;

use crate::logic::Reason;
use crate::process::{Link, Network};
use crate::tuning::MOST_NETWORK_ROUNDS;

struct Analysis<'a> {
    network: &'a Network,
    /// The members that are still in question. The others are as good as a willing neighbour.
    is_open: Vec<bool>,
}

pub fn check_progress(network: &Network, limits: &Limits) -> Result<(), Reason> {
    let is_blind =
        |link: &&Link| !link.is_external && link.sender.is_some() && link.receiver.is_none();
    if let Some(link) = network.links.iter().find(is_blind) {
        return Err(format!("nothing receives from `{}`, which may fill up", link.names[0]));
    }
    let mut analysis = Analysis { network, is_open: vec![true; network.members.len()] };
    while let Some(member) = analysis.open().find(|&member| analysis.is_willing(member)) {
        analysis.is_open[member] = false;
    }
    if analysis.is_funnel() {
        return Ok(());
    }
    // A filter at the start can only stop all the rest, as it would in the source.
    while let Some(member) = analysis.open().find(|&member| analysis.feeds_all(member)) {
        analysis.is_open[member] = false;
    }
    analysis.runs_for_ever().or_else(|reason| match model::doubt(network, limits) {
        None => Ok(()),
        Some(doubt) => Err(format!("{reason}, and {doubt}")),
    })
}

impl Analysis<'_> {
    fn open(&self) -> std::vec::IntoIter<usize> {
        Vec::from_iter((0..self.is_open.len()).filter(|&at| self.is_open[at])).into_iter()
    }

    /// The channels of a member that lead to open ones, each with that member.
    fn neighbours(&self, member: usize, direction: Direction) -> Vec<(usize, usize)> {
        let own = &self.network.members[member];
        let neighbour = |(channel, &link): (usize, &usize)| {
            let link = &self.network.links[link];
            let (other, _) =
                if direction == Direction::Send { link.receiver } else { link.sender }?;
            let counts =
                own.process.channels[channel].direction == direction && self.is_open[other];
            counts.then_some((channel, other))
        };
        own.links.iter().enumerate().filter_map(neighbour).collect()
    }

    fn output_count(&self, member: usize) -> usize {
        let channels = &self.network.members[member].process.channels;
        channels.iter().filter(|channel| channel.direction == Direction::Send).count()
    }

    /// Whether a member is fed by a channel on which nothing is sent.
    fn may_starve(&self, member: usize) -> bool {
        let mut links =
            self.network.members[member].links.iter().map(|&at| &self.network.links[at]);
        links.any(|link| !link.is_external && link.sender.is_none())
    }

    /// Whether it has one channel to the others, which it uses in each activation, and waits for nothing else.
    fn is_willing(&self, member: usize) -> bool {
        let process = &self.network.members[member].process;
        let is_sure = |channel: usize| {
            process.channels[channel]
                .operations
                .iter()
                .any(|each| process.terms.is_true(each.predicate))
        };
        let [inputs, outputs] =
            [Direction::Receive, Direction::Send].map(|way| self.neighbours(member, way));
        !self.may_starve(member)
            && match (&*inputs, &*outputs) {
                (&[(channel, _)], []) => is_sure(channel),
                ([], &[(channel, _)]) => is_sure(channel) && self.output_count(member) == 1,
                _ => false,
            }
    }

    /// Whether all paths only join. A proc that waits for a value then waits for one that has room to send it.
    fn is_funnel(&self) -> bool {
        self.open().all(|start| {
            let mut member = start;
            for _ in 0..=self.is_open.len() {
                match *self.neighbours(member, Direction::Send) {
                    [] => return true,
                    [(_, next)] if self.output_count(member) == 1 => member = next,
                    _ => break,
                }
            }
            false
        })
    }

    /// Whether it has one output and no input from the others, and all of them are downstream of it.
    fn feeds_all(&self, start: usize) -> bool {
        let mut reached = vec![start];
        let mut at = 0;
        while let Some(&member) = reached.get(at) {
            for (_, next) in self.neighbours(member, Direction::Send) {
                reached.extend((!reached.contains(&next)).then_some(next));
            }
            at += 1;
        }
        self.output_count(start) == 1
            && self.neighbours(start, Direction::Receive).is_empty()
            && reached.len() == self.open().len()
    }

    /// Runs the stages with one activation in each proc, each stage at one stroke. The hardware can do all of that and
    /// more, and nothing that it does stands in the way of anything else.
    fn runs_for_ever(&self) -> Result<(), Reason> {
        let links = &self.network.links;
        let mut programs = Vec::new();
        for member in self.open() {
            let own = &self.network.members[member];
            // By stage, how many values go into or out of each link.
            let mut stages = vec![FxHashMap::<(usize, Direction), usize>::default()];
            for direction in [Direction::Receive, Direction::Send] {
                for (channel, _) in self.neighbours(member, direction) {
                    let link = own.links[channel];
                    for operation in &own.process.channels[channel].operations {
                        if !own.process.terms.is_true(operation.predicate)
                            || operation.found.is_some()
                        {
                            return Err(format!(
                                "the network forks or loops, the use of `{}` depends on data",
                                links[link].names[0]
                            ));
                        }
                        stages.resize(stages.len().max(operation.stage + 1), FxHashMap::default());
                        *stages[operation.stage].entry((link, direction)).or_default() += 1;
                    }
                }
            }
            programs.push((member, stages));
        }
        let stuck = |member: usize| {
            format!(
                "`{}` may wait for ever for a value or for room",
                self.network.members[member].name
            )
        };
        if let Some(member) = self.open().find(|&member| self.may_starve(member)) {
            return Err(stuck(member));
        }
        let mut held = Vec::from_iter(links.iter().map(|link| link.initial.len()));
        let (mut finished, mut seen) = (vec![0; programs.len()], FxHashMap::default());
        for _ in 0..MOST_NETWORK_ROUNDS {
            let places =
                programs.iter().zip(&finished).map(|((_, stages), done)| done % stages.len());
            if let Some(before) =
                seen.insert((Vec::from_iter(places), held.clone()), finished.clone())
            {
                let idle = (0..programs.len()).find(|&at| before[at] == finished[at]);
                return idle.map_or(Ok(()), |at| Err(stuck(programs[at].0)));
            }
            for ((_, stages), done) in programs.iter().zip(&mut finished) {
                let moves = &stages[*done % stages.len()];
                let can_move =
                    |(&(link, direction), &count): (&(usize, Direction), &usize)| match direction {
                        Direction::Receive => held[link] >= count,
                        Direction::Send => held[link] + count <= links[link].capacity,
                    };
                if moves.iter().all(can_move) {
                    *done += 1;
                    for (&(link, direction), &count) in moves {
                        held[link] = if direction == Direction::Send {
                            held[link] + count
                        } else {
                            held[link] - count
                        };
                    }
                }
            }
        }
        Err("the network's stages take too long to repeat themselves".to_owned())
    }
}
