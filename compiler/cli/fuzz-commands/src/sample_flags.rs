//! The flags that say what samples are like, and which engines they meet.

use dslx_fuzz::Settings;
use dslx_simulator::Simulator;

const DEFAULT: Settings = Settings::DEFAULT;

#[derive(clap::Args)]
pub struct SampleFlags {
    /// The widest bit vector
    #[arg(long, default_value_t = DEFAULT.max_width_bits_types, value_parser = clap::value_parser!(u32).range(1..=4096))]
    max_width_bits_types: u32,
    /// The most bits in an array, tuple or struct
    #[arg(long, default_value_t = DEFAULT.max_width_aggregate_types, value_parser = clap::value_parser!(u32).range(1..=65536))]
    max_width_aggregate_types: u32,
    /// Whether samples have loops
    #[arg(long, default_value_t = DEFAULT.emit_loops)]
    emit_loops: bool,
    /// Whether samples have sum types and guards on arms, which XLS cannot compile
    #[arg(long, default_value_t = DEFAULT.emit_sum_types)]
    emit_sum_types: bool,
    /// Makes every sample a network of procs, or with `false` none [default: see --proc_percent]
    #[arg(long)]
    generate_proc: Option<bool>,
    /// How many samples in 100 are networks of procs
    #[arg(long, default_value_t = DEFAULT.proc_percent, value_parser = percent())]
    proc_percent: u32,
    /// How many functions in 100 are written as IR, which has operations that DSLX lacks
    #[arg(long, default_value_t = DEFAULT.ir_percent, value_parser = percent())]
    ir_percent: u32,
    /// How many argument lists each function gets
    #[arg(long, default_value_t = DEFAULT.calls_per_sample, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    calls_per_sample: u32,
    /// How many values each network of procs gets on its first input
    #[arg(long, default_value_t = DEFAULT.values_per_network, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    proc_ticks: u32,
    /// Also runs the IR as native code
    #[arg(long, default_value_t = true)]
    use_llvm_jit: bool,
    /// How many samples in 100 run as native code
    #[arg(long, default_value_t = 100, value_parser = percent())]
    jit_percent: u32,
    /// Also generates hardware with random options, and runs it in the block interpreter
    #[arg(long)]
    codegen: bool,
    /// How many samples in 100 become hardware
    #[arg(long, default_value_t = 100, value_parser = percent())]
    codegen_percent: u32,
    /// How many in 100 of the procs that become hardware have their best clock compared with that at --opt_level=2
    #[arg(long, default_value_t = DEFAULT.compare_levels_percent, value_parser = percent())]
    compare_levels_percent: u32,
    /// Also simulates the Verilog. Implies --codegen
    #[arg(long)]
    simulate: bool,
    /// How many in 100 of the samples that become hardware are simulated
    #[arg(long, default_value_t = 100, value_parser = percent())]
    simulate_percent: u32,
    /// What simulates it
    #[arg(long, default_value = DEFAULT.simulator.program(), value_parser = ["iverilog", "verilator"])]
    simulator: String,
    /// How many samples in 100 check the prover, with mutants that a run refutes
    #[arg(long, default_value_t = DEFAULT.prove_percent, value_parser = percent())]
    prove_percent: u32,
    /// Whether half of the hardware is SystemVerilog, rather than none
    #[arg(long, default_value_t = DEFAULT.use_system_verilog)]
    use_system_verilog: bool,
    /// Whether the hardware's inputs and outputs stall at random
    #[arg(long, default_value_t = DEFAULT.with_valid_holdoff)]
    with_valid_holdoff: bool,
}

fn percent() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=100)
}

impl SampleFlags {
    pub fn settings(&self) -> Settings {
        let share = |is_on: bool, percent: u32| if is_on { percent } else { 0 };
        Settings {
            max_width_bits_types: self.max_width_bits_types,
            max_width_aggregate_types: self.max_width_aggregate_types,
            emit_loops: self.emit_loops,
            emit_sum_types: self.emit_sum_types,
            proc_percent: self.generate_proc.map_or(self.proc_percent, |all| share(all, 100)),
            ir_percent: self.ir_percent,
            calls_per_sample: self.calls_per_sample,
            values_per_network: self.proc_ticks,
            jit_percent: share(self.use_llvm_jit, self.jit_percent),
            codegen_percent: share(self.codegen || self.simulate, self.codegen_percent),
            compare_levels_percent: self.compare_levels_percent,
            simulate_percent: share(self.simulate, self.simulate_percent),
            prove_percent: self.prove_percent,
            simulator: Simulator::named(&self.simulator).expect("the flag takes only their names"),
            use_system_verilog: self.use_system_verilog,
            with_valid_holdoff: self.with_valid_holdoff,
        }
    }
}
