//! Runs IR in the interpreter or as native code.

use dslx_bits::Value;
use dslx_eval::{BATCH_SIZE, Compiler, FunctionEvaluator, ProcRuntime, Tiering, check_arguments};
use dslx_ir::{ChannelOps, FuncId, Network, Package, ProcId, Top};

use super::behaviour::{Agreement, Behaviour, Returned, Streams, show};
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
            Ok(Behaviour::Streams(advance(&mut runtime, ticks)))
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

fn advance(runtime: &mut ProcRuntime, ticks: u64) -> Option<Streams> {
    let mut idle_ticks = 0;
    for _ in 0..ticks {
        let before = runtime.activity();
        let has_run = runtime.tick().ok()?;
        idle_ticks = if runtime.activity() == before { idle_ticks + 1 } else { 0 };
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
    let eager = Behaviour::Streams(advance(&mut runtime, ticks.saturating_mul(2)));
    Ok(if eager == *reference { Agreement::Exact } else { Agreement::Prefix })
}

/// Runs the calls side by side in vector lanes, unless the function is too large for that.
pub fn check_batch(
    package: &Package,
    function: FuncId,
    jit: &dyn Compiler,
    calls: &[Vec<Value>],
    expected: &[Option<Returned>],
) -> Result<(), String> {
    let Ok(batch) = jit.batch(package, function) else { return Ok(()) };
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
