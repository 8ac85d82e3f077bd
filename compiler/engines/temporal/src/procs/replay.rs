//! Confirms on the interpreter of procs what a run of the model claims.

use dslx_bits::Value;
use dslx_eval::{Events, Failure, ProcRuntime};
use dslx_ir::{
    Channel, ChannelOps, ChannelRef, Direction, EntityRef, LinkId, Op, Package, Proc, ProcId,
    SecondaryMap,
};

use super::model::{Model, Site, Transfer};
use crate::design::Design;
use crate::{CheckKind, Run};

/// By tick, the values that are sent to the top's channels before it.
pub(super) type Feed = Vec<Vec<(LinkId, Value)>>;

/// By tick, and then for each of these transfers, its value if it happens.
pub(super) fn observe(model: &Model, run: &Run, transfers: &[Transfer]) -> Vec<Vec<Option<Value>>> {
    let nodes = Vec::from_iter(transfers.iter().flat_map(|own| [own.happens, own.value]));
    let tick = |values: Vec<Value>| {
        values.chunks(2).map(|own| own[0].is_true().then(|| own[1].clone())).collect()
    };
    run.values(&model.machine, &nodes).into_iter().map(tick).collect()
}

pub(super) fn feed_of(model: &Model, run: &Run) -> Feed {
    let tick = |values: Vec<Option<Value>>| {
        model
            .inputs
            .iter()
            .zip(values)
            .filter_map(|(input, value)| Some((input.link, value?)))
            .collect()
    };
    observe(model, run, &model.inputs).into_iter().map(tick).collect()
}

/// Whether a tick of the interpreter has met the site.
fn has_fired(site: &Site, outcome: &Result<bool, Failure>, events: &Events) -> bool {
    match &site.check.kind {
        CheckKind::Assert(assertion) => outcome.as_ref().is_err_and(|failure| {
            failure.pos == site.check.pos && failure.message == assertion.message
        }),
        CheckKind::Cover(label) => events.covers.get(label).is_some_and(|&count| count > 0),
    }
}

/// The first of the sites that the design meets when it runs as in a test, and in how many ticks.
pub(super) fn as_tested<'s>(
    design: &Design,
    top: ProcId,
    feed: &Feed,
    sites: &'s [Site],
) -> Option<(&'s Site, usize)> {
    let mut runtime = ProcRuntime::new(design.package, top).ok()?;
    for (tick, values) in feed.iter().enumerate() {
        values.iter().for_each(|(link, value)| runtime.push(*link, value.clone()));
        let (outcome, events) = (runtime.tick(), runtime.take_events());
        if let Some(site) = sites.iter().find(|site| has_fired(site, &outcome, &events)) {
            return Some((site, tick + 1));
        }
        outcome.ok()?;
    }
    None
}

/// Leaves out the last values of each channel, as far as the site is still met.
pub(super) fn trimmed(design: &Design, top: ProcId, mut feed: Feed, site: &Site) -> Feed {
    for link in design.network.links.keys() {
        let first = |count: usize| -> Feed {
            let mut seen = 0;
            let mut is_kept = |own: &&(LinkId, Value)| {
                seen += usize::from(own.0 == link);
                own.0 != link || seen <= count
            };
            feed.iter().map(|tick| tick.iter().filter(&mut is_kept).cloned().collect()).collect()
        };
        let is_enough =
            |count| as_tested(design, top, &first(count), std::slice::from_ref(site)).is_some();
        let (mut least, mut enough) =
            (0, feed.iter().flatten().filter(|own| own.0 == link).count());
        // The last value is usually needed, which ends the search at once.
        let mut trial = enough.saturating_sub(1);
        while least < enough {
            if is_enough(trial) {
                enough = trial
            } else {
                least = trial + 1
            }
            trial = (least + enough) / 2;
        }
        feed = first(enough);
    }
    feed
}

/// Whether the site is met with the timing of this run, which may be one that no test has.
///
/// Each proc runs alone, with a channel for each of its operations, so that every receive finds what it did in the run.
/// What is received from another proc must then be what that one has sent.
pub(super) fn with_its_timing(design: &Design, model: &Model, run: &Run, site: &Site) -> bool {
    let transfers = Vec::from_iter(model.operations.iter().map(|own| own.transfer));
    let ticks = observe(model, run, &transfers);
    let mut streams = SecondaryMap::<LinkId, [Vec<Value>; 2]>::new();
    design
        .network
        .links
        .iter()
        .for_each(|(link, own)| streams[link][0].clone_from(&own.initial_values));
    let mut is_met = false;
    for (instance, &finishes) in model.finishes.iter().enumerate() {
        let finishes = run.values(&model.machine, &[finishes]);
        let own = Vec::from_iter(
            model.operations.iter().enumerate().filter(|own| own.1.instance == instance),
        );
        let mut package =
            Package { functions: design.package.functions.clone(), ..Package::default() };
        let mut proc = Proc { scope: None, ..design.proc(instance).clone() };
        for (_, operation) in &own {
            let ty = design.network.links[operation.transfer.link].ty.clone();
            let id = package.channels.push(Channel::new("own", ty, ChannelOps::SendReceive));
            if let Op::Send { channel } | Op::Receive { channel, .. } =
                &mut proc.graph.node_mut(operation.node).op
            {
                *channel = ChannelRef::Global(id);
            }
        }
        let top = package.procs.push(proc);
        let Ok(mut runtime) = ProcRuntime::new(&package, top) else { return false };
        runtime.record_transfers();
        for (tick, values) in ticks.iter().enumerate() {
            for (number, &(at, _)) in own.iter().enumerate().filter(|(_, own)| !own.1.is_send) {
                values[at]
                    .iter()
                    .for_each(|value| runtime.push(LinkId::new(number), value.clone()));
            }
            if finishes[tick][0].is_true() || tick + 1 == ticks.len() {
                let (outcome, events) = (runtime.tick(), runtime.take_events());
                is_met |= instance == site.instance && has_fired(site, &outcome, &events);
            }
        }
        for transfer in runtime.take_transfers() {
            let link = own[transfer.link.index()].1.transfer.link;
            streams[link][usize::from(transfer.direction == Direction::Receive)]
                .push(transfer.value);
        }
    }
    let is_faithful =
        |link: LinkId| !design.is_inner(link) || streams[link][0].starts_with(&streams[link][1]);
    is_met && design.network.links.keys().all(is_faithful)
}
