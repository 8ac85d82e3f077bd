//! What a campaign may choose about its samples.

use dslx_simulator::Simulator;

/// What samples are like, and which engines they meet. Each `_percent` is a share of 100.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The widest bit vector. At least 1.
    pub max_width_bits_types: u32,
    /// The most bits in an array, tuple or struct.
    pub max_width_aggregate_types: u32,
    /// Whether samples have loops.
    pub emit_loops: bool,
    /// Whether samples have sum types and guards, which XLS cannot compile.
    pub emit_sum_types: bool,
    /// The samples that are networks of procs.
    pub proc_percent: u32,
    /// The functions that are written as IR, which has operations that DSLX lacks.
    pub ir_percent: u32,
    /// How many argument lists each function gets.
    pub calls_per_sample: u32,
    /// How many values each network gets on its first input.
    pub values_per_network: u32,
    /// The samples that also run as native code.
    pub jit_percent: u32,
    /// The samples that become hardware, and run in the block interpreter.
    pub codegen_percent: u32,
    /// Of the networks that become hardware, those whose best clock is compared with that at level 2.
    pub compare_levels_percent: u32,
    /// Of the samples that become hardware, those whose Verilog is simulated.
    pub simulate_percent: u32,
    /// The samples on which the prover is checked.
    pub prove_percent: u32,
    /// What simulates Verilog.
    pub simulator: Simulator,
    /// Whether half of the hardware is SystemVerilog, rather than none.
    pub use_system_verilog: bool,
    /// Whether the hardware's neighbours may stall, or wait for requests.
    pub with_valid_holdoff: bool,
}

impl Settings {
    /// Only the interpreters, which need neither LLVM nor a simulator.
    pub const DEFAULT: Settings = Settings {
        max_width_bits_types: 260,
        max_width_aggregate_types: 1024,
        emit_loops: true,
        emit_sum_types: true,
        proc_percent: 50,
        ir_percent: 10,
        calls_per_sample: 32,
        values_per_network: 16,
        jit_percent: 0,
        codegen_percent: 0,
        compare_levels_percent: 25,
        simulate_percent: 0,
        prove_percent: 0,
        simulator: Simulator::Icarus,
        use_system_verilog: true,
        with_valid_holdoff: true,
    };
}
