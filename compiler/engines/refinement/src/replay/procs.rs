//! Runs procs with channels that have no bound. A cycle is one turn of each proc.

use dslx_eval::ProcRuntime;
use dslx_ir::{Direction, LinkId, ProcId};
use dslx_prove::Limits;

use super::{History, Lasso, Stimulus};
use crate::logic::{pack, unpack};
use crate::subject::Subject;

/// How many values wait on each input at the start of a turn.
const SUPPLY: usize = 16;

/// When the inputs end, only the outputs of a single proc's whole activations are given: hardware owes no others.
pub fn run(
    subject: &Subject,
    top: ProcId,
    links: &[LinkId],
    stimulus: &Stimulus,
    limits: Limits,
) -> Option<Vec<History>> {
    let mut runtime = ProcRuntime::new(&subject.package, top).ok()?;
    let is_alone =
        runtime.network().instances.len() == 1 && runtime.network().links.len() == links.len();
    (is_alone || stimulus.is_endless).then_some(())?;
    runtime.record_transfers();
    let (mut histories, mut supplied) =
        (vec![History::default(); links.len()], vec![0; links.len()]);
    let (mut lasso, mut has_looped, mut unfinished) = (Lasso::new(), false, Vec::new());
    let inputs = Vec::from_iter(
        (0..links.len()).filter(|&at| subject.boundary[at].direction == Direction::Receive),
    );
    for cycle in (0..stimulus.all_cycles()).take_while(|_| !limits.is_late()) {
        for &at in &inputs {
            let ty = &subject.boundary[at].ty;
            while runtime.queue(links[at]).len() < SUPPLY
                && let Some(value) = stimulus.value(at, supplied[at], ty.flat_width())
            {
                runtime.push(links[at], unpack(ty, &value));
                supplied[at] += 1;
            }
        }
        let completed = runtime.completed(0);
        // A proc that writes its state twice has no meaning from there on.
        if !matches!(runtime.tick(), Ok(true)) {
            break;
        }
        unfinished.extend(runtime.take_transfers());
        runtime.take_events();
        let has_finished = runtime.completed(0) > completed;
        if has_finished || stimulus.is_endless {
            for transfer in unfinished.drain(..) {
                if let Some(at) = links.iter().position(|&link| link == transfer.link) {
                    histories[at].values.push((cycle, pack(&transfer.value)));
                }
            }
        }
        let is_past = |&at: &usize| histories[at].values.len() >= stimulus.streams[at].len();
        // The run goes on, since the other design may yet differ on a channel that is not over.
        if is_alone
            && !has_looped
            && has_finished
            && stimulus.is_endless
            && inputs.iter().all(is_past)
        {
            has_looped = lasso.closes(runtime.state(0), &mut histories);
        }
    }
    Some(histories)
}
