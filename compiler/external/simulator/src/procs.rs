//! A module with channels, fed from queues and drained into queues, with stalls at random.
//!
//! Data is unknown while it is not valid, and an output that is withdrawn or changed before it is taken is a fault.

use std::collections::VecDeque;

use dslx_bits::{Type, Value};
use dslx_eval::Handshake;
use dslx_ir::Direction;
use dslx_protos::{ChannelDirectionProto, ChannelInterfaceProto};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::fifos::FifoWatch;
use crate::{Bench, Error, ModuleUnderTest, PortIndex, Simulator};

/// A channel of one [`ProcBench`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelIndex(usize);

/// The cycles before an input is offered.
#[derive(Clone, Debug, Default)]
pub struct Holdoff {
    /// Counted from when the value before it was taken.
    pub cycles: u64,
    /// What the data port carries in the first of them.
    pub driven: VecDeque<Value>,
}

/// The module of a proc, with a queue outside each of its channels.
pub struct ProcBench {
    /// For its log, and for ports that belong to no channel.
    pub bench: Bench,
    /// How often, out of 100 cycles, each input is not offered and each output not taken.
    pub stall_percent: u32,
    channels: Vec<Channel>,
    random: ChaCha8Rng,
    has_clock: bool,
    pub(crate) fifos: FifoWatch,
}

struct Channel {
    name: String,
    handshake: Handshake<PortIndex>,
    /// The inputs that have not been taken, or the outputs that have.
    queue: VecDeque<(Value, Holdoff)>,
}

impl ProcBench {
    /// Starts the module and resets it. `seed` picks the stalls.
    pub fn start(
        simulator: Simulator,
        design: &ModuleUnderTest,
        seed: u64,
    ) -> Result<ProcBench, Error> {
        let bench = Bench::start(simulator, design)?;
        let channels = design
            .signature
            .channel_interfaces
            .iter()
            .map(|each| Channel::new(&bench, each))
            .collect::<Result<_, _>>()?;
        let has_clock = design.signature.clock_name.is_some();
        let mut procs = ProcBench {
            bench,
            stall_percent: 0,
            channels,
            random: ChaCha8Rng::seed_from_u64(seed),
            has_clock,
            fifos: FifoWatch::new(design.fifos),
        };
        procs.reset()?;
        Ok(procs)
    }

    /// Resets the module, and forgets all values that were on their way in or out.
    pub fn reset(&mut self) -> Result<(), Error> {
        for channel in &mut self.channels {
            channel.queue.clear();
            // A single-value input keeps its value.
            if channel.handshake.valid.is_some() {
                channel.handshake.rest(&mut self.bench);
            }
        }
        self.bench.reset()
    }

    /// Each channel's index and name, and whether it is an output.
    pub fn channels(&self) -> impl Iterator<Item = (ChannelIndex, &str, bool)> {
        self.channels.iter().enumerate().map(|(at, channel)| {
            (ChannelIndex(at), channel.name.as_str(), channel.handshake.is_output)
        })
    }

    /// The error lists the channels of that direction.
    pub fn find(&self, name: &str, is_output: bool) -> Result<ChannelIndex, Error> {
        let alike = || self.channels().filter(|channel| channel.2 == is_output);
        alike().find(|channel| channel.1 == name).map(|channel| channel.0).ok_or_else(|| {
            let (kind, known) = (
                if is_output { "output" } else { "input" },
                alike().map(|channel| channel.1).collect::<Vec<_>>(),
            );
            Error::Setup(format!(
                "the module has no {kind} channel `{name}`; it has: {}",
                known.join(", ")
            ))
        })
    }

    /// What the values on a channel must be.
    pub fn channel_type(&self, channel: ChannelIndex) -> &Type {
        &self.channels[channel.0].handshake.ty
    }

    /// Queues an input. A single-value channel takes it at once, and keeps it.
    pub fn push(&mut self, channel: ChannelIndex, value: Value) {
        self.push_after(channel, value, Holdoff::default());
    }

    /// [`ProcBench::push`], with a pause before the value is offered.
    pub fn push_after(&mut self, channel: ChannelIndex, value: Value, holdoff: Holdoff) {
        match &mut self.channels[channel.0] {
            Channel { handshake: Handshake { valid: None, data, .. }, .. } => {
                data.iter().for_each(|&port| self.bench.set(port, &value))
            }
            channel => channel.queue.push_back((value, holdoff)),
        }
    }

    /// The oldest output that has been taken. For a single-value channel, its latest value.
    pub fn pop(&mut self, channel: ChannelIndex) -> Option<Value> {
        self.channels[channel.0].queue.pop_front().map(|(value, _)| value)
    }

    /// The inputs that have not been taken, or the outputs that have not been popped.
    pub fn waiting(&self, channel: ChannelIndex) -> usize {
        self.channels[channel.0].queue.len()
    }

    /// Runs one cycle, and says whether any value moved.
    pub fn cycle(&mut self) -> Result<bool, Error> {
        for channel in &mut self.channels {
            let stalls = self.random.random_range(0..100) < self.stall_percent;
            channel.drive(&mut self.bench, stalls);
        }
        self.bench.cycle()?;
        // An unknown handshake is a fault only once it reaches a port.
        if let Some(Ok(signals)) = self.bench.probe_port.map(|port| self.bench.get(port)) {
            self.fifos.sample(signals.bits());
        }
        let mut has_moved = false;
        for channel in &mut self.channels {
            has_moved |= channel.sample(&mut self.bench, self.has_clock)?;
        }
        Ok(has_moved)
    }
}

impl Channel {
    fn new(bench: &Bench, interface: &ChannelInterfaceProto) -> Result<Channel, Error> {
        let name = interface.channel_name().to_owned();
        let ty = interface.r#type.as_ref().and_then(|ty| ty.to_type());
        let ty = ty.ok_or_else(|| {
            Error::Setup(format!("the signature gives channel `{name}` no valid type"))
        })?;
        let is_output = interface.direction() == ChannelDirectionProto::Send;
        let streaming = interface.streaming.clone().unwrap_or_default();
        let data = streaming
            .data_port_name
            .or(interface.single_value.clone().and_then(|single| single.data_port_name));
        let find = |port: Option<String>, ty: &Type, is_output: bool| {
            let Some(port) = port.filter(|_| ty.flat_width() > 0) else { return Ok(None) };
            let index = bench.find(&port)?;
            let fits = bench.port(index).ty == *ty && bench.port(index).is_output == is_output;
            if fits {
                Ok(Some(index))
            } else {
                Err(Error::Setup(format!(
                    "in the signature, port `{port}` does not fit channel `{name}`"
                )))
            }
        };
        let ports = [
            find(data, &ty, is_output)?,
            find(streaming.valid_port_name, &Type::BOOL, is_output)?,
            find(streaming.ready_port_name, &Type::BOOL, !is_output)?,
        ];
        let direction = if is_output { Direction::Send } else { Direction::Receive };
        Ok(Channel {
            name,
            handshake: Handshake::new(ty, direction, ports),
            queue: VecDeque::new(),
        })
    }

    fn drive(&mut self, bench: &mut Bench, stalls: bool) {
        let handshake = &mut self.handshake;
        if handshake.is_output {
            return handshake.accept(bench, !stalls);
        }
        if handshake.valid.is_none() {
            return;
        }
        match self.queue.front_mut() {
            Some((_, holdoff)) if holdoff.cycles > 0 => {
                holdoff.cycles -= 1;
                handshake.offer(bench, None);
                if let Some((filler, data)) = holdoff.driven.pop_front().zip(handshake.data) {
                    bench.set(data, &filler);
                }
            }
            next => handshake.offer(bench, next.filter(|_| !stalls).map(|(value, _)| &*value)),
        }
    }

    /// Says whether a value moved. Without a clock, one output may have to wait for another's ready signal, so offers
    /// need not stand.
    fn sample(&mut self, bench: &mut Bench, offers_stand: bool) -> Result<bool, Error> {
        let (exchange, is_output) = (self.handshake.sample(bench), self.handshake.is_output);
        if self.handshake.valid.is_none() {
            // A single-value output may be unknown until it is first sent.
            let latest = exchange.ok().and_then(|exchange| exchange.moved);
            self.queue = latest.into_iter().map(|value| (value, Holdoff::default())).collect();
            return Ok(false);
        }
        let exchange = exchange?;
        if offers_stand && exchange.broke_offer {
            let (name, cycle) = (&self.name, bench.cycles());
            return Err(Error::Fault(format!(
                "channel `{name}` withdrew or changed its value in cycle {cycle}, before it was taken"
            )));
        }
        let Some(value) = exchange.moved else { return Ok(false) };
        if is_output {
            self.queue.push_back((value, Holdoff::default()));
        } else {
            self.queue.pop_front();
        }
        Ok(true)
    }
}
