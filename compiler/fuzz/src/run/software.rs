//! Runs IR in the interpreter or as native code.

use dslx_bits::Value;
use dslx_eval::{
    BATCH_SIZE, BatchForm, CompiledBatch, Compiler, FunctionEvaluator, ProcRuntime, Tiering,
    check_arguments,
};
use dslx_ir::{ChannelOps, FuncId, Network, Op, Package, ProcId, Top};

use super::behaviour::{Agreement, Behaviour, Returned, Streams, show};
use super::history::{History, Recorder};
use crate::sample::{Inputs, spell_arguments};

type Channels = [(String, Vec<Value>)];

/// Whether the package's top takes these inputs. All else here relies on it.
pub fn check_inputs(package: &Package, inputs: &Inputs) -> Result<(), String> {
    match (package.resolve_top(None)?, inputs) {
        (Top::Function(id), Inputs::Calls(calls)) => {
            calls.iter().try_for_each(|call| check_arguments(&package.functions[id], call))
        }
        (Top::Proc(id), Inputs::Channels(channels)) => {
            let network = Network::elaborate(package, id)?;
            channels.iter().try_for_each(|(name, values)| {
                let ty = &network.links
                    [network.link_named(name).ok_or(format!("there is no channel `{name}`"))?]
                .ty;
                values
                    .iter()
                    .all(|value| value.has_type(ty))
                    .then_some(())
                    .ok_or(format!("the values for `{name}` are not all {ty}"))
            })
        }
        _ => Err("a function needs arguments, and a proc needs values for its channels".into()),
    }
}

pub fn evaluate(
    package: &Package,
    inputs: &Inputs,
    ticks: u64,
    jit: Option<&dyn Compiler>,
) -> Result<Behaviour, String> {
    let tiering = jit.map(|compiler| Tiering { compiler, is_eager: true });
    match (package.resolve_top(None)?, inputs) {
        (Top::Function(id), Inputs::Calls(calls)) => {
            let mut evaluator = FunctionEvaluator::new(package, id);
            tiering.map(|tiering| evaluator.use_compiler(tiering)).transpose()?;
            let call = |arguments: &Vec<Value>| {
                let (result, events) = (evaluator.run(arguments), evaluator.take_events());
                result.ok().map(|value| {
                    Returned::new(value, events.traces.into_iter().map(|trace| trace.message))
                })
            };
            Ok(Behaviour::Calls(calls.iter().map(call).collect()))
        }
        (Top::Proc(id), Inputs::Channels(channels)) => {
            let mut runtime = start(package, id, channels)?;
            tiering.map(|tiering| runtime.use_compiler(tiering)).transpose()?;
            Ok(Behaviour::Streams(advance(&mut runtime, ticks, |_| false)))
        }
        _ => Err("the top is no longer of its kind".into()),
    }
}

fn start<'p>(
    package: &'p Package,
    top: ProcId,
    channels: &Channels,
) -> Result<ProcRuntime<'p>, String> {
    let mut runtime = ProcRuntime::new(package, top)?;
    for (name, values) in channels {
        // The optimiser may drop an input that nothing reads.
        if let Some(link) = runtime.network().link_named(name) {
            values.iter().for_each(|value| runtime.push(link, value.clone()));
        }
    }
    Ok(runtime)
}

/// `after_tick` says whether it has given the network an input.
fn advance(
    runtime: &mut ProcRuntime,
    ticks: u64,
    mut after_tick: impl FnMut(&mut ProcRuntime) -> bool,
) -> Option<Streams> {
    let mut idle_ticks = 0;
    for _ in 0..ticks {
        let before = runtime.activity();
        let has_run = runtime.tick().ok()?;
        idle_ticks = if runtime.activity() == before { idle_ticks + 1 } else { 0 };
        if after_tick(runtime) {
            idle_ticks = 0;
            continue;
        }
        // Two whole activations with no transfer and no change of state: nothing will happen again.
        if !has_run || idle_ticks > 2 {
            break;
        }
    }
    let outputs =
        runtime.network().links.iter().filter(|(_, channel)| channel.ops == ChannelOps::SendOnly);
    Some(
        outputs
            .map(|(link, channel)| {
                (channel.name.clone(), runtime.queue(link).iter().cloned().collect())
            })
            .collect(),
    )
}

/// The reference's run of a network, and what led to each of its transfers.
pub fn record(
    package: &Package,
    channels: &Channels,
    ticks: u64,
) -> Result<(Behaviour, History), String> {
    let mut runtime = start(package, top_proc(package)?, channels)?;
    let mut recorder = Recorder::new(package, &mut runtime);
    let streams = advance(&mut runtime, ticks, |runtime| {
        recorder.note_tick(runtime);
        false
    });
    Ok((Behaviour::Streams(streams), recorder.finish()))
}

/// Gives a network each input only once it has sent all that preceded that input in the reference, as a test proc
/// that answers requests does. A send that has come to wait for a later receive then never happens.
pub fn evaluate_in_lockstep(
    package: &Package,
    channels: &Channels,
    ticks: u64,
    history: &History,
) -> Result<Behaviour, String> {
    let mut runtime = ProcRuntime::new(package, top_proc(package)?)?;
    let links: Vec<_> =
        history.ports.iter().map(|port| runtime.network().link_named(&port.name)).collect();
    let mut pending = Vec::new();
    for (name, values) in channels {
        if let Some((port, link)) =
            history.port_named(name).and_then(|port| Some((port, links[port]?)))
        {
            pending.push((link, values.iter().zip(&history.ports[port].causes).peekable()));
        }
    }
    // An activation may now take a tick for each of its receives.
    let most_receives = package.procs.values().map(|proc| {
        proc.graph.iter().filter(|(_, node)| matches!(node.op, Op::Receive { .. })).count()
    });
    let ticks = ticks.saturating_mul(1 + most_receives.sum::<usize>() as u64);
    Ok(Behaviour::Streams(advance(&mut runtime, ticks, |runtime| {
        let mut has_given = false;
        for (link, values) in &mut pending {
            while let Some((value, _)) = values.next_if(|(_, causes)| {
                let mut marks = causes.in_source.iter();
                marks.all(|mark| {
                    links[mark.port].is_none_or(|link| runtime.queue(link).len() >= mark.count)
                })
            }) {
                runtime.push(*link, value.clone());
                has_given = true;
            }
        }
        has_given
    })))
}

fn top_proc(package: &Package) -> Result<ProcId, String> {
    match package.resolve_top(None)? {
        Top::Proc(id) => Ok(id),
        Top::Function(_) | Top::Block(_) => Err("the top is no longer of its kind".into()),
    }
}

/// Streams must match exactly if more time, and working past a receive that waits, would add nothing to them.
pub fn agreement(
    package: &Package,
    inputs: &Inputs,
    ticks: u64,
    reference: &Behaviour,
) -> Result<Agreement, String> {
    let (Top::Proc(id), Inputs::Channels(channels)) = (package.resolve_top(None)?, inputs) else {
        return Ok(Agreement::Exact);
    };
    let mut runtime = start(package, id, channels)?;
    runtime.run_ahead();
    let eager = Behaviour::Streams(advance(&mut runtime, ticks.saturating_mul(2), |_| false));
    Ok(if eager == *reference { Agreement::Exact } else { Agreement::Prefix })
}

/// Runs the calls side by side in each form of batch that the function is not too large for.
pub fn check_batch(
    package: &Package,
    function: FuncId,
    jit: &dyn Compiler,
    calls: &[Vec<Value>],
    expected: &[Option<Returned>],
) -> Result<(), String> {
    let mut batches =
        BatchForm::ALL.into_iter().flat_map(|form| jit.batch(package, function, form));
    batches.try_for_each(|batch| check_samples(batch.as_ref(), calls, expected))
}

fn check_samples(
    batch: &dyn CompiledBatch,
    calls: &[Vec<Value>],
    expected: &[Option<Returned>],
) -> Result<(), String> {
    let mut samples = batch.samples();
    let lanes = || calls.iter().zip(expected).take(BATCH_SIZE).enumerate();
    lanes().for_each(|(lane, (call, _))| samples.set_arguments(lane, call));
    samples.run();
    lanes().try_for_each(|(lane, (call, expected))| {
        let (expected, actual) =
            (expected.as_ref().map(|returned| returned.value.clone()), samples.result(lane));
        if expected == actual {
            return Ok(());
        }
        let [expected, actual] = [expected, actual]
            .map(|value| value.as_ref().map_or("a failed assertion".into(), show));
        Err(format!(
            "result miscompare in a batch\n    args: {}\nexpected: {expected}\n  actual: {actual}",
            spell_arguments(call)
        ))
    })
}
