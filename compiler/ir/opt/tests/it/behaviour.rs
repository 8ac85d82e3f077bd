//! Checks with the interpreter that passes leave the behaviour of a design as it was.

use dslx_bits::{Bits, Type, Value};
use dslx_eval::{Events, FunctionEvaluator, ProcRuntime};
use dslx_ir::{ChannelOps, FuncId, Package, ProcId, Top};
use dslx_ir_gen::{MAX_EXCHANGES, Random};
use dslx_opt::{Options, Pass, optimise};

/// How hard to try: every input of up to `exhaustive_bits`, or else this many random ones.
#[derive(Clone, Copy)]
pub struct Effort {
    pub exhaustive_bits: u32,
    pub samples: u32,
}

pub fn optimised(package: &Package, passes: &[Pass]) -> Package {
    optimised_under(package, &Options::with_passes(passes))
}

pub fn optimised_under(package: &Package, options: &Options) -> Package {
    let mut result = package.clone();
    if let Err(error) = optimise(&mut result, &Options { checks: true, ..options.clone() }) {
        panic!("{error}\n{package}\n{result}");
    }
    if let Err(error) = dslx_ir::verify(&result) {
        panic!("{:?} gave invalid IR: {error}\n{package}\n{result}", options.passes);
    }
    result
}

pub fn assert_preserved(
    title: &str,
    package: &Package,
    passes: &[Pass],
    effort: Effort,
) -> Package {
    assert_preserved_under(title, package, &Options::with_passes(passes), effort)
}

/// Panics with the name of the first pass that goes wrong.
pub fn assert_preserved_under(
    title: &str,
    package: &Package,
    options: &Options,
    effort: Effort,
) -> Package {
    let expected = observe(package, effort);
    let result = optimised_under(package, options);
    if observe(&result, effort) == expected {
        return result;
    }
    let (mut before, passes) = (package.clone(), &options.passes);
    for count in 1..=passes.len() {
        let after = optimised_under(
            package,
            &Options { passes: passes[..count].to_vec(), ..options.clone() },
        );
        if let Some((want, got)) =
            expected.iter().zip(observe(&after, effort)).find(|(want, got)| *want != got)
        {
            panic!(
                "{title}: pass {count}, `{}`, turned\n{before}\ninto\n{after}\nwant {want}\n got {got}",
                passes[count - 1].name
            );
        }
        before = after;
    }
    unreachable!("the last prefix is the whole pipeline");
}

/// One line for each run.
fn observe(package: &Package, effort: Effort) -> Vec<String> {
    match package.top.expect("a top") {
        Top::Function(id) => observe_function(package, id, effort),
        Top::Proc(id) => observe_proc(package, id, effort),
        Top::Block(_) => unreachable!("blocks are not optimised"),
    }
}

/// A cover that is never reached counts the same as one that is never true.
fn describe(events: Events) -> String {
    let traces: Vec<String> = events.traces.into_iter().map(|trace| trace.message).collect();
    let covers: Vec<_> = events.covers.into_iter().filter(|&(_, count)| count > 0).collect();
    format!("{traces:?} {covers:?}")
}

fn observe_function(package: &Package, id: FuncId, effort: Effort) -> Vec<String> {
    let params = Type::tuple(package.functions[id].param_types().cloned());
    let (width, mut random) = (params.flat_width(), Random::new(0));
    let inputs: Vec<Value> = if width <= effort.exhaustive_bits {
        (0..1 << width).map(|input| params.unflatten(&Bits::from_u64(width, input))).collect()
    } else {
        (0..effort.samples).map(|_| random.value(&params)).collect()
    };
    let mut evaluator = FunctionEvaluator::new(package, id);
    let run = |input: Value| {
        let result = evaluator.run(input.elements()).map_err(|failure| failure.to_string());
        format!("{input} -> {result:?} {}", describe(evaluator.take_events()))
    };
    inputs.into_iter().map(run).collect()
}

fn observe_proc(package: &Package, id: ProcId, effort: Effort) -> Vec<String> {
    let mut runtime = ProcRuntime::new(package, id).expect("a network");
    let (links, mut random) = (runtime.network().links.clone(), Random::new(0));
    let mut tick = || {
        for (link, channel) in
            links.iter().filter(|(_, channel)| channel.ops == ChannelOps::ReceiveOnly)
        {
            (0..MAX_EXCHANGES).for_each(|_| runtime.push(link, random.value(&channel.ty)));
        }
        let failure = runtime.tick().err().map(|failure| failure.to_string());
        let outputs = links.iter().filter(|(_, channel)| channel.ops == ChannelOps::SendOnly);
        let sent: Vec<_> = outputs
            .map(|(link, _)| Vec::from_iter(std::iter::from_fn(|| runtime.pop(link))))
            .collect();
        (format!("{sent:?} {failure:?} {}", describe(runtime.take_events())), failure.is_some())
    };
    let mut lines = Vec::new();
    for _ in 0..effort.samples {
        let (line, has_failed) = tick();
        lines.push(line);
        if has_failed {
            lines.resize(effort.samples as usize, "stopped".into());
            break;
        }
    }
    lines
}
