//! Random samples: a well-typed program, its inputs, and what to run it through.

mod aggregates;
mod control;
mod hardware_flags;
mod procs;
mod scalars;
mod types;
mod writer;

use dslx_bits::Value;
use dslx_eval::RandomStream;
use dslx_ir::Top;
use dslx_ir_gen::{Random, Recipe};
use dslx_protos::{SampleOptionsProto, SampleType};

use self::types::Ty;
use self::writer::Writer;
use crate::sample::{Inputs, MODULE_NAME, Sample};

/// What samples are like, and which engines they meet.
#[derive(Clone, Debug, clap::Args)]
pub struct Settings {
    /// The widest bit vector
    #[arg(long, default_value_t = 260, value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub max_width_bits_types: u32,
    /// The most bits in an array, tuple or struct
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u32).range(1..=65536))]
    pub max_width_aggregate_types: u32,
    /// Whether samples have loops
    #[arg(long, default_value_t = true)]
    pub emit_loops: bool,
    /// Makes every sample a network of procs, or with `false` none [default: one in five]
    #[arg(long)]
    pub generate_proc: Option<bool>,
    /// How many functions in 100 are written as IR, which has operations that DSLX lacks
    #[arg(long, default_value_t = 10, value_parser = percent())]
    pub ir_percent: u32,
    /// How many argument lists each function gets
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub calls_per_sample: u32,
    /// How many values each network of procs gets on its first input
    #[arg(long, default_value_t = 16, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    pub proc_ticks: u32,
    /// Also runs the IR as native code
    #[arg(long, default_value_t = true)]
    pub use_llvm_jit: bool,
    /// How many samples in 100 run as native code
    #[arg(long, default_value_t = 100, value_parser = percent())]
    pub jit_percent: u32,
    /// Also generates hardware with random options, and runs it in the block interpreter
    #[arg(long)]
    pub codegen: bool,
    /// How many samples in 100 become hardware
    #[arg(long, default_value_t = 100, value_parser = percent())]
    pub codegen_percent: u32,
    /// Also simulates the Verilog. Implies --codegen
    #[arg(long)]
    pub simulate: bool,
    /// How many in 100 of the samples that become hardware are simulated
    #[arg(long, default_value_t = 100, value_parser = percent())]
    pub simulate_percent: u32,
    #[arg(long, default_value = "iverilog", value_parser = ["iverilog", "verilator"])]
    pub simulator: String,
    /// Whether half of the hardware is SystemVerilog, rather than none
    #[arg(long, default_value_t = true)]
    pub use_system_verilog: bool,
    /// Whether the hardware's inputs and outputs stall at random
    #[arg(long, default_value_t = true)]
    pub with_valid_holdoff: bool,
}

fn percent() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=100)
}

/// The same settings, seed and number always give the same sample.
pub fn generate(settings: &Settings, seed: u64, number: u64) -> Sample {
    let seed = RandomStream::new(seed).word(number);
    let mut random = Random::new(seed);
    let mut share = |percent: u32| random.between(1, 100) <= percent;
    let is_proc = settings.generate_proc.unwrap_or(share(20));
    let is_ir = share(settings.ir_percent) && !is_proc;
    let use_jit = share(settings.jit_percent) && settings.use_llvm_jit;
    let codegen = share(settings.codegen_percent) && (settings.codegen || settings.simulate);
    let simulate = share(settings.simulate_percent) && codegen && settings.simulate;
    let (has_checks, is_scoped) = (share(15), share(75));
    // Optimising takes LLVM ten times as long as compiling does.
    let llvm_opt_level = if share(10) { 3 } else { 0 };
    let opt_level = random.pick(&[0, 1, 2, 3, 3, 3, 3, 3, 3, 3]);

    let (source, inputs) = if is_ir {
        ir_function(&mut random, settings, seed, has_checks)
    } else if is_proc {
        let mut writer = Writer::new(&mut random, settings);
        let prefix = if is_scoped { "_".to_owned() } else { format!("{MODULE_NAME}__") };
        let channels = writer
            .network(settings.proc_ticks)
            .into_iter()
            .map(|(name, values)| (format!("{prefix}{name}"), values));
        (writer.items, Inputs::Channels(channels.collect()))
    } else {
        dslx_function(Writer::new(&mut random, settings), has_checks)
    };
    let design = hardware_flags::SampleTraits {
        is_proc,
        has_checks,
        may_be_system_verilog: settings.use_system_verilog,
    };
    let options = SampleOptionsProto {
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
        simulator: simulate.then(|| settings.simulator.clone()),
        with_valid_holdoff: Some(settings.with_valid_holdoff),
        // An activation that asks three children takes four ticks, and the end of the run must be silent.
        proc_ticks: is_proc.then_some(
            i64::from(settings.proc_ticks + 4) * i64::from(procs::ACTIVATIONS_PER_VALUE) * 6,
        ),
        ..Default::default()
    };
    Sample { source, options, inputs }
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
