//! Pairs the procs and channels of two networks, from the outside in. Names only settle what the wiring leaves open.

use dslx_ir::Direction;

use crate::logic::Reason;
use crate::process::{End, Link, Network, are_alike};

/// For each member of one network: the member of the other, and that one's channel for each of its own.
pub type Matching = Vec<Option<(usize, Vec<Option<usize>>)>>;

/// A member that gets no partner cannot matter, provided that the channels which get none are never used.
pub fn pair(own: &Network, other: &Network) -> Result<Matching, Reason> {
    let mut matching: Matching = vec![None; own.members.len()];
    let mut partners =
        Vec::from_iter((0..own.links.len()).map(|at| own.links[at].is_external.then_some(at)));
    let mut pending = Vec::from_iter(partners.iter().flatten().copied().rev());
    let unlike =
        |link: &Link| format!("the two are not made of the same procs around `{}`", link.names[0]);
    let mut lonely = Vec::new();
    loop {
        while let Some(at) = pending.pop() {
            let (link, twin) = (&own.links[at], &other.links[partners[at].expect("it was paired")]);
            if link.initial != twin.initial {
                return Err(format!("`{}` starts with other values", link.names[0]));
            }
            for ends in [(link.sender, twin.sender), (link.receiver, twin.receiver)] {
                let (Some((member, channel)), Some((partner, its_channel))) = ends else {
                    lonely.push((link, ends));
                    continue;
                };
                let is_taken = matching.iter().flatten().any(|(known, _)| *known == partner);
                match &mut matching[member] {
                    Some((known, channels)) if *known == partner => {
                        channels[channel] = Some(its_channel)
                    }
                    slot @ None if !is_taken => {
                        let channels = (0..own.members[member].links.len())
                            .map(|at| (at == channel).then_some(its_channel));
                        *slot = Some((partner, channels.collect()));
                    }
                    _ => return Err(unlike(link)),
                }
            }
        }
        let Some((at, twin)) = likeliest(own, other, &matching, &partners) else { break };
        partners[at] = Some(twin);
        pending.push(at);
    }
    // An end with no twin is shown to be unused only if its proc is compared with some other.
    let is_compared = |&(_, (end, twin)): &(&Link, (End, End))| {
        end.is_none_or(|(member, _)| matching[member].is_some())
            && twin.is_none_or(|(partner, _)| {
                matching.iter().flatten().any(|(known, _)| *known == partner)
            })
    };
    match lonely.iter().find(|each| !is_compared(each)) {
        Some((link, _)) => Err(unlike(link)),
        None => Ok(matching),
    }
}

/// The two links without a partner, on paired members, that are the most alike.
fn likeliest(
    own: &Network,
    other: &Network,
    matching: &Matching,
    partners: &[Option<usize>],
) -> Option<(usize, usize)> {
    let ends = |network: &Network, member: usize| -> Vec<(usize, Direction)> {
        let member = &network.members[member];
        member
            .links
            .iter()
            .copied()
            .zip(member.process.channels.iter().map(|each| each.direction))
            .collect()
    };
    let mut best = None;
    for (member, partner) in
        matching.iter().enumerate().filter_map(|(at, each)| Some((at, each.as_ref()?.0)))
    {
        for (at, direction) in
            ends(own, member).into_iter().filter(|&(at, _)| partners[at].is_none())
        {
            for (twin, _) in ends(other, partner).into_iter().filter(|end| end.1 == direction) {
                let (link, its) = (&own.links[at], &other.links[twin]);
                if link.width == its.width && !its.is_external && !partners.contains(&Some(twin)) {
                    let shared = link
                        .names
                        .iter()
                        .filter(|name| its.names.iter().any(|each| are_alike(name, each)));
                    let score =
                        shared.filter(|name| !["push", "pop"].contains(&name.as_str())).count();
                    best = best.filter(|&(most, _)| most >= score).or(Some((score, (at, twin))));
                }
            }
        }
    }
    best.map(|(_, pair)| pair)
}
