//! Checks that no side waits for a value before a send that the other side makes first.
//!
//! The values cannot show that. A neighbour that answers only once it has the request would wait for ever, and one that
//! takes a reply as a sign that its value has arrived would be misled.

use dslx_ir::Direction;

use crate::lockstep::Form;
use crate::process::{Place, Process};

/// Each send, with each blocking receive that comes after it.
pub fn sends_before_receives(process: &Process) -> Vec<[Place; 2]> {
    let operations = |direction| {
        let channels = process
            .channels
            .iter()
            .enumerate()
            .filter(move |(_, each)| each.direction == direction);
        channels.flat_map(|(at, each)| {
            each.operations.iter().enumerate().map(move |(place, own)| ((at, place), own))
        })
    };
    let pairs = operations(Direction::Send).flat_map(|(send, early)| {
        let later = operations(Direction::Receive)
            .filter(move |(_, late)| late.found.is_none() && early.stage < late.stage);
        later.map(move |(receive, _)| [send, receive])
    });
    pairs.collect()
}

/// The first of these pairs of one form that the other may not keep in order, as two channels of the last form.
pub fn first_broken(pairs: &[[Place; 2]], from: &Form, to: &Form) -> Option<[usize; 2]> {
    pairs.iter().find_map(|&[send, receive]| {
        let shared =
            |(channel, _): Place| from.channels.iter().position(|&each| each == Some(channel));
        let channels = [shared(send)?, shared(receive)?];
        let [sends, receives] = [to.channels[channels[0]]?, to.channels[channels[1]]?]
            .map(|own| &to.process.channels[own].operations);
        // Where operations have been merged or dropped, each is taken to have become the worst that it can have.
        let count = |(channel, _): Place| from.process.channels[channel].operations.len();
        let latest = send.1 + sends.len().saturating_sub(count(send));
        let earliest = receive.1.saturating_sub(count(receive).saturating_sub(receives.len()));
        let [send, receive] =
            [(sends, latest), (receives, earliest)].map(|(all, at)| all[at.min(all.len() - 1)]);
        (send.stage >= receive.stage).then_some(channels)
    })
}

/// The first of a source's replies that some hardware sends in an earlier stage than it receives what they wait for, as
/// two channels of the last form.
pub fn first_premature(source: &Form, hardware: &Form) -> Option<[usize; 2]> {
    source.process.replies.iter().find_map(|pair| {
        // Operations that exclude each other may change places, and one that never happens may be gone.
        let [send, receive] = pair.map(|(channel, _)| {
            let shared = source.channels.iter().position(|&each| each == Some(channel))?;
            let operations = &hardware.process.channels[hardware.channels[shared]?].operations;
            (operations.len() == source.process.channels[channel].operations.len())
                .then(|| (shared, operations.iter().map(|each| each.stage)))
        });
        let ((send, sends), (receive, receives)) = (send?, receive?);
        (sends.max() < receives.min()).then_some([send, receive])
    })
}
