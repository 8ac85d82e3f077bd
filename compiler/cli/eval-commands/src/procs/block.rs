//! Drives a block's ports, one clock cycle at a time.

use std::collections::VecDeque;
use std::path::PathBuf;

use dslx_bits::{FormatPreference, Value};
use dslx_eval::{BlockSimulator, Failure, Handshake, RandomStream};
use dslx_frame::{Context, Error, Result, check_outputs, write_file};
use dslx_ir::{BlockId, ChannelKind, Direction, PortId};
use dslx_ir_commands::read_message;
use dslx_protos::{ModuleSignatureProto, TextFormat};

use super::Setting;
use super::block_ports::Interface;
use super::streams::{Stream, Streams};
use super::waveform::Waveform;

#[derive(clap::Args)]
#[command(next_help_heading = "Blocks")]
pub(super) struct BlockFlags {
    /// What `dslx codegen --output_signature_path` wrote, for a block that does not hold its signature.
    #[arg(long, value_name = "FILE")]
    block_signature_proto: Option<PathBuf>,
    /// Ends the run when no value has moved for this many cycles.
    #[arg(long, default_value_t = 100, value_name = "N")]
    max_cycles_no_output: u64,
    /// The chance, in each cycle, that an input's next value is offered.
    #[arg(long, default_value_t = 1.0, value_name = "P", value_parser = parse_chance)]
    prob_input_valid_assert: f64,
    /// The chance, in each cycle, that an output is ready.
    #[arg(long, default_value_t = 1.0, value_name = "P", value_parser = parse_chance)]
    prob_output_ready_assert: f64,
    /// Writes the cycle in which the last output came.
    #[arg(long, value_name = "FILE")]
    output_stats_path: Option<PathBuf>,
    /// Writes the ports and registers as a waveform, whether or not the run passes.
    #[arg(long, value_name = "FILE")]
    output_vcd_path: Option<PathBuf>,
}

fn parse_chance(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&chance| chance > 0.0 && chance <= 1.0)
        .ok_or("it must be above 0 and at most 1")
}

struct Bench<'a> {
    flags: &'a BlockFlags,
    setting: &'a Setting<'a>,
    simulator: BlockSimulator<'a>,
    interface: Interface,
    streams: Streams,
    /// One for each stream.
    handshakes: Vec<Handshake<PortId>>,
    /// The cycles in which a function's outputs are due.
    due: VecDeque<u64>,
    random: RandomStream,
    waveform: Option<Waveform>,
    last_output: u64,
}

impl BlockFlags {
    pub fn refuse(&self) -> Result {
        let has_path = self.block_signature_proto.is_some()
            || self.output_stats_path.is_some()
            || self.output_vcd_path.is_some();
        if has_path || self.prob_input_valid_assert < 1.0 || self.prob_output_ready_assert < 1.0 {
            return Err(Error::usage(
                "signatures, stalls, cycle counts and waveforms are for blocks: give block IR and --backend=block_jit",
            ));
        }
        Ok(())
    }

    pub fn run(&self, setting: &Setting<'_>, top: BlockId) -> Result<Streams> {
        let block = &setting.package.blocks[top];
        let signature = match (&self.block_signature_proto, &block.signature) {
            (Some(path), _) => read_message(path)?,
            (None, Some(text)) => ModuleSignatureProto::from_text(text)
                .context(format!("in the signature of `{}`", block.name))?,
            (None, None) => ModuleSignatureProto::default(),
        };
        let interface = Interface::of(block, &signature)?;
        let streams = interface.channels.iter().map(|channel| {
            Stream::new(&channel.name, &channel.ty, channel.direction, channel.kind)
        });
        let mut simulator = BlockSimulator::new(setting.package, top).map_err(Error::input)?;
        setting
            .tiering
            .map(|tiering| simulator.use_compiler(tiering))
            .transpose()
            .context("the JIT failed")?;
        let mut bench = Bench {
            flags: self,
            setting,
            streams: setting.streams.open(streams.collect(), setting.ticks)?,
            handshakes: interface.channels.iter().map(Handshake::of_block).collect(),
            due: VecDeque::new(),
            random: setting.streams.random().fork(0),
            waveform: self
                .output_vcd_path
                .as_ref()
                .map(|_| Waveform::new(&simulator))
                .transpose()?,
            last_output: 0,
            simulator,
            interface,
        };
        check_outputs(self.output_vcd_path.iter().chain(&self.output_stats_path))?;
        let result = bench.run();
        if let Some((path, waveform)) = self.output_vcd_path.as_ref().zip(bench.waveform) {
            write_file(path, waveform.finish())?;
        }
        result?;
        self.output_stats_path
            .iter()
            .try_for_each(|path| write_file(path, format!("{}\n", bench.last_output)))?;
        Ok(bench.streams)
    }
}

impl Bench<'_> {
    fn run(&mut self) -> Result {
        self.reset()?;
        let (mut time, mut quiet) = (0, 0);
        let patience =
            self.flags.max_cycles_no_output.saturating_add(self.interface.latency.unwrap_or(0));
        while (self.setting.ticks.is_some() || (quiet <= patience && !self.streams.are_complete()))
            && self.setting.allows(time)?
        {
            let is_stalling = self.drive(time);
            if let Err(failure) = self.clock(time)? {
                self.setting.assertion_failed(time, &failure)?;
                break;
            }
            quiet = if self.observe(time) { 0 } else { quiet + u64::from(!is_stalling) };
            time += 1;
        }
        self.streams.check(|| format!("the run ended after {time} cycles, the last {quiet} with no value moving (see --max_cycles_no_output)"))
    }

    fn reset(&mut self) -> Result {
        if let Some(enable) = self.interface.enable {
            self.simulator.set(enable, self.simulator.block().ports[enable].ty.ones());
        }
        let Some(reset) = self.simulator.block().reset else { return Ok(()) };
        self.simulator.set(reset.port, Value::from_bool(!reset.active_low));
        // Registers start at their reset values, so a failure here cannot leave them wrong.
        let _ = self.clock(0)?;
        self.simulator.set(reset.port, Value::from_bool(reset.active_low));
        Ok(())
    }

    fn clock(&mut self, time: u64) -> Result<std::result::Result<(), Failure>> {
        let registers: Vec<Value> = self
            .waveform
            .iter()
            .flat_map(|_| self.simulator.registers().map(|(_, value)| value.clone()))
            .collect();
        let result = self.simulator.cycle();
        self.setting.tracing.print(time, &self.simulator.take_events());
        self.waveform
            .iter_mut()
            .try_for_each(|waveform| waveform.record(&self.simulator, &registers))?;
        Ok(result)
    }

    /// Sets the inputs, and says whether it holds anything back.
    fn drive(&mut self, time: u64) -> bool {
        let is_function = self.interface.latency.is_some();
        // A function takes all of its arguments in one cycle.
        let happens = |at: usize, chance: f64| {
            chance >= 1.0
                || (self.random.fork(if is_function { 0 } else { at as u64 }).word(time) as f64)
                    < chance * u64::MAX as f64
        };
        let has_all = self
            .streams
            .0
            .iter()
            .all(|stream| stream.direction == Direction::Send || !stream.values.is_empty());
        let mut is_stalling = false;
        let mut has_offer = false;
        for (at, (handshake, stream)) in self.handshakes.iter_mut().zip(&self.streams.0).enumerate()
        {
            if handshake.is_output {
                let is_ready =
                    handshake.ready.is_none() || happens(at, self.flags.prob_output_ready_assert);
                is_stalling |= !is_ready;
                handshake.accept(&mut self.simulator, is_ready);
                continue;
            }
            let next = stream.values.front().filter(|_| has_all || !is_function);
            let can_wait = handshake.valid.is_some() || is_function;
            let is_willing = !can_wait || happens(at, self.flags.prob_input_valid_assert);
            handshake.offer(&mut self.simulator, next.filter(|_| is_willing));
            has_offer |= handshake.waiting().is_some();
            is_stalling |= next.is_some() && handshake.waiting().is_none();
        }
        let has_inputs = self.streams.0.iter().any(|stream| stream.direction == Direction::Receive);
        if let Some(latency) =
            self.interface.latency.filter(|_| has_offer || (!has_inputs && time == 0))
        {
            self.due.push_back(time.saturating_add(latency));
        }
        is_stalling
    }

    /// Notes the cycle's transfers, and says whether there were any.
    fn observe(&mut self, time: u64) -> bool {
        let is_due =
            self.interface.latency.is_none() || self.due.pop_front_if(|due| *due == time).is_some();
        let mut has_moved = false;
        let channels = self.interface.channels.iter().zip(&mut self.handshakes);
        for ((channel, handshake), stream) in channels.zip(&mut self.streams.0) {
            let (count, is_input) = (stream.values.len(), !handshake.is_output);
            let Ok(exchange) = handshake.sample(&mut self.simulator);
            // Only its latency says when the result of a function with no valid signal counts.
            let Some(value) =
                exchange.moved.filter(|_| is_input || handshake.valid.is_some() || is_due)
            else {
                continue;
            };
            if self.setting.tracing.trace_channels && channel.kind == ChannelKind::Streaming {
                let verb = if is_input { "received from" } else { "sent on" };
                eprintln!(
                    "[{time}] {verb} `{}`: {}",
                    channel.name,
                    value.format(FormatPreference::Hex)
                );
            }
            if is_input {
                stream.values.pop_front();
            } else {
                stream.push(value);
            }
            has_moved |= stream.values.len() != count;
            if stream.values.len() > count {
                self.last_output = time;
            }
        }
        has_moved
    }
}
