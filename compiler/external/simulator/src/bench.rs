//! A module whose ports are set and read cycle by cycle.

use dslx_bits::{Bits, Type, Value};
use dslx_eval::Pins;
use dslx_protos::{ModuleSignatureProto, PortDirectionProto, PortProto};
use dslx_verilog::{Dialect, is_port_name, layout};

use crate::process::Process;
use crate::test_bench::{self, MARKER};
use crate::{Error, Fifo, ModuleUnderTest, Simulation, Simulator, Sources};

/// A port of the module, other than its clock.
#[derive(Clone, Debug)]
pub struct Port {
    /// As in the Verilog.
    pub name: String,
    /// What its bits stand for. A port of no bits is not in the Verilog.
    pub ty: Type,
    /// Whether the module drives it.
    pub is_output: bool,
}

/// A place in [`Bench::ports`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortIndex(pub(crate) usize);

impl PortIndex {
    pub(crate) fn find(ports: &[Port], name: &str) -> Option<PortIndex> {
        ports.iter().position(|port| port.name == name).map(PortIndex)
    }
}

/// A module in a simulator's process, stepped one clock cycle at a time over a pipe.
pub struct Bench {
    process: Process,
    ports: Vec<Port>,
    /// Each port's words, as the test bench reads or writes them.
    values: Vec<String>,
    /// The reset, and whether it is active low.
    reset: Option<(PortIndex, bool)>,
    /// The signals of the FIFOs that are watched, as if they were one more output.
    pub(crate) probe_port: Option<PortIndex>,
    log: Vec<String>,
    cycles: u64,
}

impl Bench {
    /// Inputs start at zero, but for the reset, which starts inactive.
    pub fn start(simulator: Simulator, design: &ModuleUnderTest) -> Result<Bench, Error> {
        let signature = design.signature;
        let mut ports = ports(signature)?;
        let probes = Vec::from_iter(design.fifos.iter().flat_map(Fifo::signals));
        let probe_port = (!probes.is_empty()).then(|| {
            let ty = Type::Bits(probes.len() as u32);
            ports.push(Port { name: "(the FIFOs)".to_owned(), ty, is_output: true });
            PortIndex(ports.len() - 1)
        });
        let test_bench = test_bench::text(signature, &ports, &probes);
        let sources = Sources {
            top: test_bench::TOP,
            is_system_verilog: design.is_system_verilog,
            texts: &[("design", design.verilog), ("test_bench", &test_bench)],
            libraries: design.libraries,
            defines: design.defines,
            is_brief: false,
        };
        let process = Process::start(Simulation::compile(simulator, &sources)?)?;
        let values = ports.iter().map(|port| encode(&Bits::zero(port.ty.flat_width()))).collect();
        let mut bench =
            Bench { process, ports, values, reset: None, probe_port, log: Vec::new(), cycles: 0 };
        if let Some(reset) = &signature.reset {
            bench.reset = Some((bench.find(reset.name())?, reset.active_low()));
            bench.set_reset(false);
        }
        Ok(bench)
    }

    /// It is an error if the signature has no port of this name.
    pub fn find(&self, name: &str) -> Result<PortIndex, Error> {
        PortIndex::find(&self.ports, name)
            .ok_or_else(|| Error::Setup(format!("the signature has no port `{name}`")))
    }

    /// The data ports in the order of the signature, and then the reset and the controls of the pipeline.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The name, type and direction of one port.
    pub fn port(&self, index: PortIndex) -> &Port {
        &self.ports[index.0]
    }

    /// Drives an input, with a value of its type, until it is set again.
    pub fn set(&mut self, index: PortIndex, value: &Value) {
        debug_assert!(value.has_type(&self.ports[index.0].ty));
        self.values[index.0] = encode(&layout::flatten(value));
    }

    /// [`Bench::set`], for a port of one bit.
    pub fn set_bit(&mut self, index: PortIndex, bit: bool) {
        self.set(index, &Value::from_bool(bit));
    }

    /// Drives `x` on every bit, so that under Icarus any use of the input shows in the outputs.
    pub fn set_unknown(&mut self, index: PortIndex) {
        let words = test_bench::words(self.ports[index.0].ty.flat_width());
        self.values[index.0] = words
            .map(|(_, width)| format!(" {}", "x".repeat(width.div_ceil(4) as usize)))
            .collect();
    }

    /// Does nothing if the module has no reset.
    pub fn set_reset(&mut self, is_active: bool) {
        if let Some((port, active_low)) = self.reset {
            self.set_bit(port, is_active != active_low);
        }
    }

    /// Holds the reset for a cycle, if there is one.
    pub fn reset(&mut self) -> Result<(), Error> {
        if self.reset.is_some() {
            self.set_reset(true);
            self.cycle()?;
            self.set_reset(false);
        }
        Ok(())
    }

    /// Lets the outputs settle, samples them, and then gives a clock edge.
    pub fn cycle(&mut self) -> Result<(), Error> {
        let inputs = self.ports.iter().zip(&self.values).filter(|(port, _)| !port.is_output);
        let line: String = ["1"]
            .into_iter()
            .chain(inputs.map(|(_, words)| words.as_str()))
            .chain(["\n"])
            .collect();
        self.process.send(&line);
        self.cycles += 1;
        let first_message = self.log.len();
        let answer = loop {
            match self.process.receive()? {
                Some(line) if line.starts_with(MARKER) => break line,
                Some(line) => self.log.push(line),
                None => return Err(explain_stop(self.log.split_off(first_message), &mut self.log)),
            }
        };
        let mut words = answer.split_whitespace().skip(1);
        for (port, value) in
            self.ports.iter().zip(&mut self.values).filter(|(port, _)| port.is_output)
        {
            let count = test_bench::words(port.ty.flat_width()).count();
            *value = words.by_ref().take(count).collect();
        }
        Ok(())
    }

    /// An output as the last cycle sampled it. It is a fault if any bit is unknown.
    pub fn get(&self, index: PortIndex) -> Result<Value, Error> {
        let (Port { name, ty, .. }, digits) = (&self.ports[index.0], &self.values[index.0]);
        let bits =
            if ty.flat_width() == 0 { Ok(Bits::zero(0)) } else { Bits::parse_digits(digits, 16) };
        let unknown = |_| {
            Error::Fault(format!(
                "output `{name}` has unknown bits in cycle {}: 'h{digits}",
                self.cycles
            ))
        };
        Ok(layout::unflatten(ty, &bits.map_err(unknown)?.resize(ty.flat_width(), false)))
    }

    /// [`Bench::get`], for a port of one bit.
    pub fn get_bit(&self, index: PortIndex) -> Result<bool, Error> {
        Ok(self.get(index)?.is_true())
    }

    /// How many cycles have run.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// What the design has printed since the last call of this.
    pub fn take_log(&mut self) -> Vec<String> {
        std::mem::take(&mut self.log)
    }
}

impl Pins for Bench {
    type Port = PortIndex;
    type Error = Error;

    fn drive(&mut self, port: PortIndex, value: &Value) {
        self.set(port, value);
    }

    fn release(&mut self, port: PortIndex) {
        self.set_unknown(port);
    }

    fn read(&mut self, port: PortIndex) -> Result<Value, Error> {
        self.get(port)
    }
}

fn encode(bits: &Bits) -> String {
    test_bench::words(bits.width())
        .map(|(start, width)| format!(" {}", bits.slice(start, width).to_string_radix(16)))
        .collect()
}

/// Every port but the clock.
pub(crate) fn ports(signature: &ModuleSignatureProto) -> Result<Vec<Port>, Error> {
    let data_port = |port: &PortProto| {
        let ty = match &port.r#type {
            Some(ty) => ty.to_type(),
            None => u32::try_from(port.width()).ok().map(Type::Bits),
        };
        let ty = ty.ok_or_else(|| {
            Error::Setup(format!("the signature gives port `{}` no valid type", port.name()))
        })?;
        Ok(Port {
            name: port.name().to_owned(),
            ty,
            is_output: port.direction() == PortDirectionProto::Output,
        })
    };
    let mut ports =
        signature.data_ports.iter().map(data_port).collect::<Result<Vec<Port>, Error>>()?;
    let mut add = |name: Option<&String>, width: u32, is_output: bool| {
        if let Some(name) = name.filter(|name| ports.iter().all(|port| port.name != **name)) {
            ports.push(Port { name: name.clone(), ty: Type::Bits(width), is_output });
        }
    };
    add(signature.reset.as_ref().and_then(|reset| reset.name.as_ref()), 1, false);
    if let Some((pipeline, control)) = signature
        .pipeline
        .as_ref()
        .and_then(|pipeline| Some((pipeline, pipeline.pipeline_control.as_ref()?)))
    {
        add(control.valid.as_ref().and_then(|valid| valid.input_name.as_ref()), 1, false);
        add(control.valid.as_ref().and_then(|valid| valid.output_name.as_ref()), 1, true);
        add(
            control.manual.as_ref().and_then(|manual| manual.input_name.as_ref()),
            pipeline.latency().try_into().unwrap_or(0),
            false,
        );
    }
    let names = ports.iter().map(|port| port.name.as_str());
    if let Some(name) = names
        .chain([signature.module_name()])
        .chain(signature.clock_name.as_deref())
        .chain(signature.clock_enable_name.as_deref())
        .find(|name| !is_port_name(name, Dialect::Verilog2005))
    {
        return Err(Error::Setup(format!(
            "the signature has the name {name:?}, which Verilog does not allow"
        )));
    }
    Ok(ports)
}

/// Finds a failed assertion in the simulator's last lines. What came before it goes to the log.
fn explain_stop(mut lines: Vec<String>, log: &mut Vec<String>) -> Error {
    let assertion = |line: &str| {
        let (label, message) = match line.strip_prefix("ERROR: assertion ") {
            Some(rest) => rest.split_once(" failed: ")?,
            // Verilator gives the path of the label.
            None => line
                .split_once("Assertion failed in ")?
                .1
                .split_once(": ")
                .map(|(path, message)| (path.rsplit('.').next().unwrap_or(path), message))?,
        };
        Some(Error::Assertion { label: label.to_owned(), message: message.to_owned() })
    };
    match lines.iter().enumerate().find_map(|(at, line)| Some((at, assertion(line)?))) {
        Some((at, error)) => {
            log.extend(lines.drain(..at));
            error
        }
        None => Error::Fault(format!("the simulation stopped early: {}", lines.join("\n"))),
    }
}
