//! Random flags for `dslx codegen`.

use dslx_ir_gen::Random;

pub struct SampleTraits {
    pub is_proc: bool,
    /// Whether procs get a stage count or a throughput to meet, which they may be unable to.
    pub is_constrained: bool,
    /// The entries of `--ram_configurations`.
    pub rams: Vec<String>,
    /// Assertions need to know which cycles carry data.
    pub has_checks: bool,
    pub may_be_system_verilog: bool,
}

struct Flags<'a> {
    random: &'a mut Random,
    list: Vec<String>,
}

impl Flags<'_> {
    fn set(&mut self, name: &str, value: impl std::fmt::Display) {
        self.list.push(format!("--{name}={value}"));
    }

    fn choose(&mut self, name: &str, values: &[&str]) {
        let value = self.random.pick(values);
        self.set(name, value);
    }

    fn toss(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.choose(name, &["true", "false"]));
    }

    fn rarely(&mut self, name: &str, values: &[&str]) {
        if self.random.one_in(5) {
            self.choose(name, values);
        }
    }

    fn reset(&mut self) {
        self.set("reset", "rst");
        self.toss(&["reset_active_low", "reset_asynchronous", "reset_data_path"]);
    }

    fn schedule(&mut self, stage_counts: Option<&[&str]>) {
        self.choose("delay_model", &["unit", "unit", "asap7", "sky130", "ecp5"]);
        if let Some(counts) = stage_counts {
            self.choose("pipeline_stages", counts);
        } else {
            self.choose("clock_period_ps", &["1", "3", "10", "400", "2000", "1000000"]);
            self.set("recover_after_minimizing_clock", true);
        }
        self.rarely("scheduling_strategy", &["asap"]);
        self.rarely("clock_enable", &["enable"]);
        self.toss(&["flop_inputs", "flop_outputs"]);
    }

    fn function(&mut self, has_checks: bool) {
        if self.random.one_in(4) {
            return self.set("generator", "combinational");
        }
        let has_stage_count = !self.random.one_in(4);
        self.schedule(has_stage_count.then_some(&["1", "2", "3", "4", "7"]));
        match if has_checks { 0 } else { self.random.between(0, 4) } {
            0 | 1 => {
                self.set("input_valid_signal", "in_valid");
                self.set("output_valid_signal", "out_valid");
                self.reset();
            }
            2 => self.reset(),
            3 => {
                self.set("manual_load_enable_signal", "load_enable");
                self.set("flop_outputs", true);
            }
            _ => {}
        }
    }

    fn proc(&mut self, design: &SampleTraits) {
        let has_stage_count = design.is_constrained && self.random.one_in(2);
        self.schedule(has_stage_count.then_some(&["2", "3", "4", "6", "9"]));
        self.reset();
        self.set("fifo_module", "");
        self.choose(
            "worst_case_throughput",
            if design.is_constrained { &["1", "2", "3", "6"] } else { &["0"] },
        );
        if !design.rams.is_empty() {
            self.set("ram_configurations", design.rams.join(","));
        }
        self.toss(&[
            "minimize_worst_case_throughput",
            "merge_on_mutual_exclusion",
            "add_idle_output",
        ]);
        for name in ["flop_inputs_kind", "flop_outputs_kind"] {
            self.choose(name, &["flop", "skid", "zerolatency"]);
        }
        self.rarely("register_merge_strategy", &["None"]);
        self.rarely("streaming_channel_data_suffix", &["_data"]);
    }
}

pub fn random_flags(random: &mut Random, design: SampleTraits) -> Vec<String> {
    let mut flags = Flags { random, list: Vec::new() };
    let is_system_verilog = flags.random.one_in(2) && design.may_be_system_verilog;
    flags.set("use_system_verilog", is_system_verilog);
    flags.choose("opt_level", &["2", "3", "3"]);
    flags.choose("target", &["generic", "generic", "asic", "asic", "ecp5", "ice40", "xc7"]);
    flags.rarely("max_inline_depth", &["1", "2", "100"]);
    flags.rarely("randomize_order_seed", &["1", "2,3"]);
    flags.rarely("source_annotation_strategy", &["comment", "directive"]);
    if design.is_proc {
        flags.proc(&design)
    } else {
        flags.function(design.has_checks)
    }
    flags.list
}
