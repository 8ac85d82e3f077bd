//! Finds depths of FIFOs that cure a deadlock, by generating the hardware with them and proving it.

use std::collections::BTreeMap;

use dslx_diag::Diagnostic;
use dslx_hir::ExprId;
use dslx_interp::Channel;
use dslx_temporal::{Deadlock, Limits, Liveness, Need, prove_deadlock_free_quickly};

use super::deadlock::DeadlockProof;

/// A channel that needs more is most likely given more values than are ever taken from it.
const DEEPEST: u32 = 1024;
/// That is likelier still if its receiver is not stuck, and each trial then takes far longer.
const DEEPEST_IF_IGNORED: u32 = 128;
/// The verdict is known already, so a trial gets only some seconds.
const ROUNDS_PER_TRIAL: u32 = 6;

/// By the declaration of each channel.
type Depths = BTreeMap<ExprId, u32>;

/// Adds the depths that cure it, or why there are none.
pub fn suggest(
    proof: &DeadlockProof,
    deadlock: &Deadlock,
    diagnostic: Diagnostic,
    limits: &Limits,
) -> Diagnostic {
    let trial = |depths: &Depths| {
        let generated = proof.build(depths).ok().filter(|_| !limits.clock.is_late())?;
        let limits = limits.at_most(ROUNDS_PER_TRIAL);
        let verdict = prove_deadlock_free_quickly(proof.hardware(&generated), &limits).ok();
        let is_partial =
            matches!(&verdict, Some(Liveness::Proved { undecided }) if !undecided.is_empty());
        verdict.filter(|_| proof.is_lenient || !is_partial)
    };
    if deadlock.waits.iter().all(|wait| !matches!(wait.need, Need::Room(_))) {
        return diagnostic.note("no FIFO is full, so no depth cures this");
    }
    let is_stuck =
        |(peer, _): &(String, _)| deadlock.waits.iter().any(|wait| wait.instance == *peer);
    let is_ignored = deadlock.waits.iter().any(|wait| {
        matches!(wait.need, Need::Room(_)) && !wait.peer.as_ref().is_some_and(is_stuck)
    });
    // With each, the deepest that has been too shallow.
    let (mut depths, mut too_shallow, mut full) =
        (Depths::new(), Depths::new(), full_fifos(proof, deadlock));
    // A FIFO that is deep already is tried at twice its depth.
    let declared = full.values().max().map_or(0, |depth| depth.saturating_mul(2));
    let deepest = declared.max(if is_ignored { DEEPEST_IF_IGNORED } else { DEEPEST });
    loop {
        if full.is_empty() || full.values().any(|&depth| depth >= deepest) {
            return diagnostic.note(match describe(proof, &depths) {
                _ if depths.is_empty() => "no depth was found that cures this".to_owned(),
                depths => format!("no cure was found: there is still a deadlock with {depths}"),
            });
        }
        depths.extend(
            full.iter()
                .map(|(&channel, &depth)| (channel, depth.saturating_mul(2).clamp(1, deepest))),
        );
        too_shallow.append(&mut full);
        match trial(&depths) {
            Some(Liveness::Proved { .. }) => break,
            Some(Liveness::Refuted(deadlock)) => full = full_fifos(proof, &deadlock),
            Some(Liveness::Unknown(_)) | None => {
                let [enough, too_shallow] = [&depths, &too_shallow].map(|own| describe(proof, own));
                return diagnostic.note(format!(
                    "{too_shallow} is too little, and whether {enough} cures this is neither proved nor refuted"
                ));
            }
        }
    }
    for (channel, mut too_shallow) in too_shallow {
        while too_shallow + 1 < depths[&channel] {
            let (mut shallower, middle) = (depths.clone(), too_shallow.midpoint(depths[&channel]));
            shallower.insert(channel, middle);
            match trial(&shallower) {
                Some(Liveness::Proved { .. }) => depths = shallower,
                _ => too_shallow = middle,
            }
        }
    }
    let declared = depths.keys().filter_map(|&declaration| channel_of(proof, declaration));
    let diagnostic = declared.fold(diagnostic, |diagnostic, (path, channel)| {
        diagnostic.note_at(channel.span, format!("`{path}` is declared here"))
    });
    diagnostic.help(format!("{} cures this, which is proved", describe(proof, &depths)))
}

fn full_fifos(proof: &DeadlockProof, deadlock: &Deadlock) -> Depths {
    let design = &proof.subject.hierarchy;
    let full = deadlock.waits.iter().filter_map(|wait| {
        let Need::Room(depth) = wait.need else { return None };
        let inner = || (0..design.channels.len()).filter(|&id| design.channels[id].port.is_none());
        // With channels of package scope, the hardware does not know which proc declares one.
        let id = (inner().find(|&id| design.channel_path(id) == wait.channel)).or_else(|| {
            inner().find(|&id| {
                Some(&*design.channels[id].indexed_name()) == wait.channel.rsplit('.').next()
            })
        })?;
        Some((design.channels[id].declaration?, depth))
    });
    full.collect()
}

/// The first channel that a declaration makes, with its path but not its indices.
fn channel_of<'a>(proof: &'a DeadlockProof, declaration: ExprId) -> Option<(String, &'a Channel)> {
    let design = &proof.subject.hierarchy;
    let channel =
        design.channels.iter().find(|channel| channel.declaration == Some(declaration))?;
    Some((format!("{}.{}", design.path(channel.owner), channel.name), channel))
}

fn describe(proof: &DeadlockProof, depths: &Depths) -> String {
    let each = depths.iter().filter_map(|(&declaration, depth)| {
        Some(format!("{depth} for `{}`", channel_of(proof, declaration)?.0))
    });
    format!("a depth of {}", Vec::from_iter(each).join(" and of "))
}
