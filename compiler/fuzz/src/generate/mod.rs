//! Random samples: a well-typed program, its inputs, and what to run it through.

mod aggregates;
mod control;
mod hardware_flags;
mod procs;
mod scalars;
mod settings;
mod sums;
mod types;
mod writer;

use dslx_bits::Value;
use dslx_eval::RandomStream;
use dslx_ir::Top;
use dslx_ir_gen::{Random, Recipe};
use dslx_protos::{SampleOptionsProto, SampleType};

pub use self::settings::Settings;
use self::types::Ty;
use self::writer::Writer;
use crate::sample::{Inputs, MODULE_NAME, Sample};

/// The same settings, seed and number always give the same sample.
pub fn generate(settings: &Settings, seed: u64, number: u64) -> Sample {
    let seed = RandomStream::new(seed).word(number);
    let mut random = Random::new(seed);
    let mut share = |percent: u32| random.between(1, 100) <= percent;
    let is_proc = share(settings.proc_percent);
    let is_ir = share(settings.ir_percent) && !is_proc;
    let use_jit = share(settings.jit_percent);
    let codegen = share(settings.codegen_percent);
    let simulate = share(settings.simulate_percent) && codegen;
    let (has_checks, is_scoped) = (share(15), share(75));
    // Optimising takes LLVM ten times as long as compiling does.
    let llvm_opt_level = if share(10) { 3 } else { 0 };
    let opt_level = random.pick(&[0, 1, 2, 3, 3, 3, 3, 3, 3, 3]);

    let (mut is_constrained, mut rams, mut proc_ticks) = (false, Vec::new(), None);
    let (source, inputs) = if is_ir {
        ir_function(&mut random, settings, seed, has_checks)
    } else if is_proc {
        is_constrained = random.one_in(4);
        let mut writer = Writer::new(&mut random, settings);
        let prefix = if is_scoped { "_".to_owned() } else { format!("{MODULE_NAME}__") };
        let network = writer.network(settings.values_per_network, !is_constrained);
        rams.extend(network.rams.iter().map(|ram| ram.configuration(&prefix)));
        proc_ticks = Some(network.ticks.into());
        let channels =
            network.inputs.into_iter().map(|(name, values)| (format!("{prefix}{name}"), values));
        (writer.items, Inputs::Channels(channels.collect()))
    } else {
        dslx_function(Writer::new(&mut random, settings), has_checks)
    };
    let design = hardware_flags::SampleTraits {
        is_proc,
        is_constrained,
        rams,
        has_checks,
        may_be_system_verilog: settings.use_system_verilog,
    };
    let mut options = SampleOptionsProto {
        input_is_dslx: Some(!is_ir),
        sample_type: Some(if is_proc { SampleType::Proc } else { SampleType::Function }.into()),
        ir_converter_args: match is_ir {
            true => Vec::new(),
            false => {
                vec!["--top=main".into(), format!("--lower_to_proc_scoped_channels={is_scoped}")]
            }
        },
        convert_to_ir: Some(true),
        optimize_ir: Some(true),
        opt_level: Some(opt_level),
        use_jit: Some(use_jit),
        llvm_opt_level: use_jit.then_some(llvm_opt_level),
        codegen: Some(codegen),
        codegen_args: if codegen {
            hardware_flags::random_flags(&mut random, design)
        } else {
            Vec::new()
        },
        simulate: Some(simulate),
        simulator: simulate.then(|| settings.simulator.program().into()),
        with_valid_holdoff: Some(settings.with_valid_holdoff),
        proc_ticks,
        ..Default::default()
    };
    if is_proc && codegen {
        choose_neighbours(&mut random, &mut options);
        let is_compared = random.between(1, 100) <= settings.compare_levels_percent;
        options.compared_throughput = is_compared.then(|| random.pick(&[1, 1, 1, 2, 3]));
    }
    options.prove = (random.between(1, 100) <= settings.prove_percent).then_some(true);
    Sample { source, options, inputs }
}

/// Neighbours that neither stall nor wait for requests are the ones that can measure the rate.
fn choose_neighbours(random: &mut Random, options: &mut SampleOptionsProto) {
    let (stalls, waits) =
        random.pick(&[(false, false), (true, false), (true, true), (true, true), (false, true)]);
    if options.with_valid_holdoff() {
        (options.with_valid_holdoff, options.answers_follow_requests) = (Some(stalls), Some(waits));
    }
    options.reset_after_cycles = random.one_in(4).then(|| random.between(1, 40).cast_signed());
}

fn dslx_function(mut writer: Writer, has_checks: bool) -> (String, Inputs) {
    let mut parameters = vec![Ty::Bits(writer.scalar())];
    for _ in 0..writer.random.between(1, 4) {
        let ty =
            if writer.random.one_in(3) { writer.random.pick(&parameters) } else { writer.ty(2) };
        parameters.push(ty);
    }
    writer.checks = has_checks;
    writer.define("main".into(), parameters.clone(), writer.budget);
    let calls = calls(writer.random, writer.settings, |random| {
        parameters.iter().map(|ty| ty.value(random)).collect()
    });
    (writer.items, calls)
}

fn ir_function(
    random: &mut Random,
    settings: &Settings,
    seed: u64,
    checks: bool,
) -> (String, Inputs) {
    let max_width = random.pick(&[4, 9, 33, 70, 140]).min(settings.max_width_bits_types);
    let package = dslx_ir_gen::function_package(
        !seed,
        Recipe { max_width, steps: random.between(4, 24), calls: settings.emit_loops, checks },
    );
    let Some(Top::Function(top)) = package.top else { unreachable!("a function was asked for") };
    let calls = calls(random, settings, |random| {
        package.functions[top].param_types().map(|ty| random.value(ty)).collect()
    });
    (package.to_string(), calls)
}

/// Arguments of one type are sometimes equal, which chance alone would never make wide ones.
fn calls(
    random: &mut Random,
    settings: &Settings,
    draw: impl Fn(&mut Random) -> Vec<Value>,
) -> Inputs {
    let call = |_| {
        let mut arguments = draw(random);
        for at in 1..arguments.len() {
            let earlier = random.pick(&arguments[..at]);
            if earlier.as_bits().is_some_and(|bits| {
                arguments[at].as_bits().is_some_and(|own| own.width() == bits.width())
            }) && random.one_in(6)
            {
                arguments[at] = earlier;
            }
        }
        arguments
    };
    Inputs::Calls((0..settings.calls_per_sample).map(call).collect())
}
