//! `dslx netlist`

use std::path::PathBuf;

use dslx_bits::{Bits, FormatPreference, Type};
use dslx_frame::{Command, Context, Error, Result, Run, display_name, read_text, write_stdout};
use dslx_ir_commands::{read_lines, read_message};
use dslx_netlist::{FlatNetlist, Level, Netlist, Port, Simulation};

use crate::cells::read_liberty;

pub const COMMAND: Command = Command::new::<Flags>(
    "netlist",
    "Run a netlist of standard cells",
    "dslx netlist --netlist=adder.v --cell_library=cells.lib --input='bits[8]:2; bits[8]:3'\n\
     dslx netlist --netlist=fir.v --cell_library_proto=cells.pb --clock=clk --latency=3 --input_file=samples.txt",
)
.tool("netlist_interpreter_main");

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("library").required(true).args(["cell_library", "cell_library_proto"]))]
#[command(group = clap::ArgGroup::new("samples").required(true).args(["input", "input_file"]))]
struct Flags {
    /// The structural Verilog
    #[arg(long, value_name = "FILE")]
    netlist: PathBuf,
    /// The module to run [default: the one that no other uses]
    #[arg(long, alias = "module", value_name = "NAME")]
    module_name: Option<String>,
    /// The cells, as Liberty, plain or gzipped
    #[arg(long, value_name = "FILE")]
    cell_library: Option<PathBuf>,
    /// The cells, as `dslx cells` wrote them
    #[arg(long, value_name = "FILE")]
    cell_library_proto: Option<PathBuf>,
    /// Typed values with `;` between them, whose bits fill the input ports in order
    #[arg(long, alias = "inputs", value_name = "VALUES")]
    input: Option<String>,
    /// A file with such values on each line
    #[arg(long, value_name = "FILE")]
    input_file: Option<PathBuf>,
    /// The type to give the bits of the output ports [default: bits]
    #[arg(long, value_name = "TYPE")]
    output_type: Option<String>,
    /// An input port to pulse after each sample. Samples leave it out
    #[arg(long, value_name = "PORT")]
    clock: Option<String>,
    /// How many clock cycles after a sample its result is read
    #[arg(long, value_name = "CYCLES", requires = "clock", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    latency: Option<u32>,
    /// An input port to assert for one cycle before the first sample. Samples leave it out
    #[arg(long, value_name = "PORT", requires = "clock")]
    reset: Option<String>,
    /// The reset is asserted by a 0
    #[arg(long)]
    reset_active_low: bool,
    /// Start flip-flops and latches at 0 instead of unknown
    #[arg(long)]
    zero_state: bool,
    /// Instances of cells whose pins to print to standard error with each result
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    dump_cells: Vec<String>,
}

/// The bits for the input ports, after where they were written.
type Sample = (String, Bits);

impl Run for Flags {
    fn run(mut self) -> Result {
        if self.reset_active_low && self.reset.is_none() {
            return Err(Error::usage("--reset_active_low needs --reset"));
        }
        self.dump_cells.retain(|name| !name.is_empty());
        let circuit = self.circuit()?;
        let clock = control(&circuit, "clock", self.clock.as_deref())?;
        let reset = control(&circuit, "reset", self.reset.as_deref())?;
        let is_data =
            |port: &&Port| [clock, reset].iter().flatten().all(|other| other.name != port.name);
        let inputs: Vec<&Port> = circuit.inputs.iter().filter(is_data).collect();
        let (samples, output_type) = (self.samples(&inputs)?, self.output_type(&circuit)?);

        let initial = if self.zero_state { Level::Low } else { Level::Unknown };
        let mut simulation = Simulation::new(&circuit, initial);
        clock.inspect(|clock| simulation.set(clock, [Level::Low]));
        if let (Some(clock), Some(reset)) = (clock, reset) {
            inputs.iter().for_each(|port| simulation.set(port, std::iter::repeat(Level::Low)));
            simulation.set(reset, [Level::from(!self.reset_active_low)]);
            simulation
                .settle()
                .and_then(|()| simulation.pulse(clock))
                .map_err(|error| self.fault(error))?;
            simulation.set(reset, [Level::from(self.reset_active_low)]);
        }

        let latency = self.latency.unwrap_or(0) as usize;
        let held = samples.last().into_iter().flat_map(|last| std::iter::repeat_n(last, latency));
        let mut results = String::new();
        for (cycle, (_, bits)) in samples.iter().chain(held).enumerate() {
            let mut levels = bits.iter().rev().map(Level::from);
            inputs.iter().for_each(|port| simulation.set(port, &mut levels));
            simulation.settle().map_err(|error| self.fault(error))?;
            if let Some(sample) = cycle.checked_sub(latency) {
                print_probes(&circuit, &simulation);
                let bits = read_outputs(&circuit, &simulation).context(&samples[sample].0)?;
                results += &(output_type.unflatten(&bits).format(FormatPreference::Hex) + "\n");
            }
            clock
                .map_or(Ok(()), |clock| simulation.pulse(clock))
                .map_err(|error| self.fault(error))?;
        }
        write_stdout(results)
    }
}

impl Flags {
    fn fault(&self, error: dslx_netlist::Error) -> Error {
        Error::Input(error.in_file(display_name(&self.netlist)))
    }

    fn circuit(&self) -> Result<FlatNetlist> {
        let text = read_text(&self.netlist)?;
        let netlist = Netlist::parse(&text).map_err(|error| self.fault(error))?;
        let roots = netlist.roots();
        let top = match (self.module_name.as_deref(), &roots[..]) {
            (Some(name), _) if !name.is_empty() => name,
            (_, &[only]) => only,
            (_, []) => {
                return Err(Error::input(format!(
                    "{} has no top module",
                    display_name(&self.netlist)
                )));
            }
            _ => {
                return Err(Error::usage(format!(
                    "give --module_name: one of {}",
                    roots.join(", ")
                )));
            }
        };
        let library = match (&self.cell_library, &self.cell_library_proto) {
            (Some(path), _) => read_liberty(path)?,
            (_, path) => read_message(path.as_ref().context("give --cell_library")?)?,
        };
        dslx_netlist::elaborate(&netlist, &library, top, &self.dump_cells)
            .map_err(|error| self.fault(error))
    }

    fn samples(&self, ports: &[&Port]) -> Result<Vec<Sample>> {
        let lines = match &self.input_file {
            Some(path) => read_lines(path)?,
            None => vec![("--input".to_owned(), self.input.clone().unwrap_or_default())],
        };
        let width: usize = ports.iter().map(|port| port.width()).sum();
        let sample = |(place, line): (String, String)| {
            let mut parts = Vec::new();
            for text in line.split(';').map(str::trim).filter(|text| !text.is_empty()) {
                let value = dslx_ir::parse_value(text, None).map_err(|error| error.message);
                parts.push(
                    value
                        .context(format_args!("{place}: `{text}` is not a typed value"))?
                        .flatten(),
                );
            }
            let given: usize = parts.iter().map(|part| part.width() as usize).sum();
            if given != width {
                let ports = describe(ports.iter().copied());
                return Err(Error::input(format!(
                    "{place}: there are {given} bit(s) for the inputs, which have {ports}"
                )));
            }
            Ok((place, Bits::concat_all(&parts)))
        };
        lines.into_iter().map(sample).collect()
    }

    fn output_type(&self, circuit: &FlatNetlist) -> Result<Type> {
        let width = circuit.outputs.iter().map(Port::width).sum::<usize>() as u32;
        let Some(text) = self.output_type.as_deref().filter(|text| !text.is_empty()) else {
            return Ok(Type::Bits(width));
        };
        let ty = dslx_ir::parse_type(text)
            .map_err(|error| Error::usage(format!("--output_type: {}", error.message)))?;
        if ty.flat_width() != width {
            let (given, ports) = (ty.flat_width(), describe(&circuit.outputs));
            return Err(Error::input(format!(
                "--output_type has {given} bit(s), but the outputs have {ports}"
            )));
        }
        Ok(ty)
    }
}

/// `9: a (8), b (1)`
fn describe<'a>(ports: impl IntoIterator<Item = &'a Port, IntoIter: Clone>) -> String {
    let ports = ports.into_iter();
    let each: Vec<String> =
        ports.clone().map(|port| format!("{} ({})", port.name, port.width())).collect();
    match ports.map(Port::width).sum::<usize>() {
        0 => "none".to_owned(),
        total => format!("{total}: {}", each.join(", ")),
    }
}

fn control<'c>(
    circuit: &'c FlatNetlist,
    flag: &str,
    name: Option<&str>,
) -> Result<Option<&'c Port>> {
    let find = |name| {
        let port = circuit.inputs.iter().find(|port| port.name == name && port.width() == 1);
        port.context(format!("--{flag}: the module has no one-bit input `{name}`"))
    };
    name.map(find).transpose()
}

fn read_outputs(
    circuit: &FlatNetlist,
    simulation: &Simulation,
) -> std::result::Result<Bits, String> {
    let mut bits = Vec::new();
    for port in &circuit.outputs {
        let Some(known) = simulation.get(port).map(Level::known).collect::<Option<Vec<bool>>>()
        else {
            let levels: String = simulation.get(port).map(|level| level.to_string()).collect();
            let advice = match circuit.has_state() {
                true => {
                    "flip-flops start unknown, so check --clock, --latency and --reset, or give --zero_state"
                }
                false => {
                    "it depends on an `x`, or on a wire with no driver or with drivers that disagree"
                }
            };
            return Err(format!(
                "the output `{}` is {}'b{levels}; {advice}",
                port.name,
                port.width()
            ));
        };
        bits.extend(known);
    }
    Ok(Bits::from_bit_fn(bits.len() as u32, |bit| bits[bits.len() - 1 - bit as usize]))
}

fn print_probes(circuit: &FlatNetlist, simulation: &Simulation) {
    for probe in &circuit.probes {
        let pins = probe
            .pins
            .iter()
            .flat_map(|pin| simulation.get(pin).map(|level| format!(" {}={level}", pin.name)));
        eprintln!("{}:{}", probe.name, pins.collect::<String>());
    }
}
