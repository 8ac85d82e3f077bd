//! What hardware to build.

use std::collections::BTreeMap;

use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::FlopKind;
use dslx_opt::Pass;
use dslx_timing::Target;
use dslx_verilog::{Dialect, is_identifier, is_port_name};

use crate::Ram;

/// The port that `add_idle_output` adds.
pub const IDLE_PORT: &str = "idle";

/// The defaults are those of `codegen_main`, but for the generator.
#[derive(Clone, Debug)]
pub struct Options {
    /// Whether there are registers, and how many stages.
    pub generator: Generator,
    /// The technology to shape logic for.
    pub target: Target,
    /// At 3, logic is shaped for the target. Below, it is left as the optimiser made it.
    pub opt_level: u32,
    /// Whether the optimiser checks the design after each pass. It is on in debug builds.
    pub checks_passes: bool,
    /// The limit on inlining, for a design that still has calls or loops.
    pub max_unrolled_nodes: u64,
    /// Without it, the module is named after the top.
    pub module_name: Option<String>,
    /// A proc with state needs one.
    pub reset: Option<ResetOptions>,
    /// Names an input of every clocked module. While it is low, no register changes but by reset.
    pub clock_enable: Option<String>,
    /// For a function, any kind but `None` is a plain register.
    pub input_flops: FlopKind,
    /// As `input_flops`, at the outputs.
    pub output_flops: FlopKind,

    /// Of a function's result.
    pub output_port_name: String,
    /// Names an input that travels through a function's pipeline with the data.
    pub input_valid_signal: Option<String>,
    /// Names the output at which that signal leaves.
    pub output_valid_signal: Option<String>,
    /// Names an input with one load enable for each rank of a function's registers.
    pub load_enable_signal: Option<String>,

    /// Whether `input_flops` and `output_flops` apply to single-value channels too.
    pub flop_single_value_channels: bool,
    /// Whether to add an output that is set while no value is inside or on offer.
    pub add_idle_output: bool,
    /// Follows a streaming channel's name in that of its data port.
    pub data_suffix: String,
    /// Likewise for its valid port.
    pub valid_suffix: String,
    /// Likewise for its ready port.
    pub ready_suffix: String,
    /// Whether a receive that does not happen gives zero.
    pub gate_receives: bool,
    /// Whether stages that are never busy together share registers.
    pub merge_registers: bool,
    /// Whether to assert what the hardware relies on, such as one write of a state element at a time.
    pub invariant_assertions: bool,
    /// Whether the procs below the top get modules too.
    pub multi_proc: bool,
    /// Whether each proc's block gets the signals of [`crate::Output::probes`], which change nothing that it does.
    pub has_probes: bool,
    /// The top's channels that lead to RAMs.
    pub rams: Vec<Ram>,

    /// Types for the top's ports, in place of flat vectors.
    pub sv_types: SvTypes,
    /// A FIFO whose module has no name here is built from registers.
    pub verilog: dslx_verilog::Options,
}

/// The kind of hardware.
#[derive(Clone, Debug)]
pub enum Generator {
    /// No clock and no register.
    Combinational,
    /// Stages with registers between them, as the scheduler places them.
    Pipeline(Box<dslx_schedule::Options>),
}

/// The reset port, and what it does.
#[derive(Clone, Debug)]
pub struct ResetOptions {
    /// Of the port, in every module.
    pub name: String,
    /// Whether 0 resets.
    pub active_low: bool,
    /// Whether it acts without a clock edge.
    pub asynchronous: bool,
    /// Whether data registers are reset too, besides control and state.
    pub data_path: bool,
}

/// SystemVerilog types for the top module's ports.
#[derive(Clone, Debug, Default)]
pub struct SvTypes {
    /// By parameter or channel name.
    pub named: BTreeMap<String, String>,
    /// Of a function's result.
    pub result: Option<String>,
}

impl Generator {
    /// A pipeline of this many stages, scheduled with the default delay model.
    pub fn stages(count: u32) -> Generator {
        Generator::Pipeline(Box::new(dslx_schedule::Options {
            pipeline_stages: Some(count),
            ..Default::default()
        }))
    }
}

impl ResetOptions {
    /// Synchronous, active high, and for every register.
    pub fn new(name: impl Into<String>) -> ResetOptions {
        ResetOptions { name: name.into(), active_low: false, asynchronous: false, data_path: true }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            generator: Generator::Combinational,
            target: Target::default(),
            opt_level: 3,
            checks_passes: dslx_opt::Options::CHECKS_BY_DEFAULT,
            max_unrolled_nodes: dslx_opt::DEFAULT_MAX_UNROLLED_NODES,
            module_name: None,
            reset: None,
            clock_enable: None,
            input_flops: FlopKind::Flop,
            output_flops: FlopKind::Flop,
            output_port_name: "out".into(),
            input_valid_signal: None,
            output_valid_signal: None,
            load_enable_signal: None,
            flop_single_value_channels: true,
            add_idle_output: false,
            data_suffix: String::new(),
            valid_suffix: "_vld".into(),
            ready_suffix: "_rdy".into(),
            gate_receives: true,
            merge_registers: true,
            invariant_assertions: true,
            multi_proc: true,
            has_probes: false,
            rams: Vec::new(),
            sv_types: SvTypes::default(),
            verilog: dslx_verilog::Options::default(),
        }
    }
}

impl Options {
    /// For passes on words, which give the same IR whatever the target and the delay model are.
    pub fn word_optimiser(&self, passes: &[Pass]) -> dslx_opt::Options {
        let (max_unrolled_nodes, checks) = (self.max_unrolled_nodes, self.checks_passes);
        dslx_opt::Options { max_unrolled_nodes, checks, ..dslx_opt::Options::with_passes(passes) }
    }

    /// For shaping logic, with the delay model that it will be scheduled by.
    pub(crate) fn shaper(&self) -> dslx_opt::Options {
        let delay_model = match &self.generator {
            Generator::Pipeline(scheduling) => scheduling.delay_model.clone(),
            Generator::Combinational => self.target.model(),
        };
        dslx_opt::Options { target: self.target, delay_model, ..self.word_optimiser(&[]) }
    }

    pub(crate) fn has_clock(&self) -> bool {
        matches!(self.generator, Generator::Pipeline(_))
    }

    /// The ports that flags name, each with its flag.
    pub(crate) fn named_ports(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let ports = [
            ("--reset", self.reset.as_ref().map(|reset| &reset.name)),
            ("--clock_enable", self.clock_enable.as_ref()),
            ("--input_valid_signal", self.input_valid_signal.as_ref()),
            ("--output_valid_signal", self.output_valid_signal.as_ref()),
            ("--manual_load_enable_signal", self.load_enable_signal.as_ref()),
            ("--output_port_name", Some(&self.output_port_name)),
        ];
        ports.into_iter().filter_map(|(flag, name)| Some((flag, name?.as_str())))
    }

    /// For the flags that this design has no use for. BUILD files share one set between designs.
    pub(crate) fn warnings(&self, is_proc: bool) -> Vec<Message> {
        let warning = |(flag, _): (&str, &str)| {
            let cause = match (is_proc && flag.ends_with("_signal"), self.has_clock()) {
                (true, _) => "on a proc, where each channel has a valid signal of its own",
                (_, false) if flag.ends_with("_signal") || flag == "--clock_enable" => {
                    "without a pipeline"
                }
                _ => return None,
            };
            Some(Message::new(
                hardware::FLAG_HAS_NO_EFFECT,
                format!("{flag} has no effect {cause}"),
            ))
        };
        self.named_ports().filter_map(warning).collect()
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.verilog.dialect
    }

    /// Finds the faults that do not depend on the design.
    pub(crate) fn check(&self) -> Result<(), Message> {
        self.verilog.check()?;
        let checked = self.check_names().and_then(|()| self.check_pipeline_control());
        checked.map_err(|text| Message::new(hardware::BAD_OPTION, text))
    }

    fn check_names(&self) -> Result<(), String> {
        let module = self.module_name.as_deref().filter(|name| !is_identifier(name));
        let port = self.named_ports().find(|(_, name)| !is_port_name(name, self.dialect()));
        if let Some((flag, name)) = port.or(module.map(|name| ("--module_name", name))) {
            return Err(format!(
                "{flag}={name:?} is not a Verilog name: use letters, digits and `_`, and no keyword"
            ));
        }
        let mut seen = vec![("the clock", "clk")];
        seen.extend(self.add_idle_output.then_some(("--add_idle_output", IDLE_PORT)));
        for (flag, name) in self.named_ports() {
            if let Some((other, _)) = seen.iter().find(|(_, other)| *other == name) {
                return Err(format!("{flag} and {other} both name a port `{name}`"));
            }
            seen.push((flag, name));
        }
        self.check_suffixes()?;
        let is_type_text =
            |each: char| each.is_ascii_alphanumeric() || "_$:[] #(),.+-".contains(each);
        let mut sv_types = self.sv_types.named.values().chain(&self.sv_types.result);
        if let Some(text) = sv_types.find(|text| text.is_empty() || !text.chars().all(is_type_text))
        {
            return Err(format!("the sv_type {text:?} is not the name of a SystemVerilog type"));
        }
        Ok(())
    }

    fn check_suffixes(&self) -> Result<(), String> {
        let (data, valid, ready) = (&self.data_suffix, &self.valid_suffix, &self.ready_suffix);
        for (part, suffix) in [("data", data), ("valid", valid), ("ready", ready)] {
            if !is_identifier(&format!("_{suffix}")) {
                return Err(format!(
                    "--streaming_channel_{part}_suffix={suffix:?} cannot end a Verilog name"
                ));
            }
        }
        if data == valid || data == ready || valid == ready {
            return Err("the three --streaming_channel_*_suffix flags must differ".into());
        }
        Ok(())
    }

    fn check_pipeline_control(&self) -> Result<(), String> {
        let (has_valid, has_enable) =
            (self.input_valid_signal.is_some(), self.load_enable_signal.is_some());
        let problem = if self.output_valid_signal.is_some() && !has_valid {
            "--output_valid_signal needs --input_valid_signal"
        } else if has_valid && has_enable {
            "--input_valid_signal and --manual_load_enable_signal both control the registers: give only one"
        } else if !self.has_clock() && !self.rams.is_empty() {
            "--ram_configurations needs a clock: use --generator=pipeline"
        } else {
            return Ok(());
        };
        Err(problem.into())
    }
}
