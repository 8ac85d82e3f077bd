//! Replays recorded cycles on Verilog, with many modules in one run of the simulator.

use std::fmt::Write;

use dslx_bits::Bits;
use dslx_codegen::Output;
use dslx_ir::{Op, Port, PortKind};
use dslx_simulator::{Simulation, Simulator, Sources};

use super::hardware::Cycle;

const TOP: &str = "dslx_fuzz";
const MARKER: &str = "dslx-fuzz-outputs";
/// Icarus takes minutes, or for ever, to divide some numbers of more bits than this.
const WIDEST_QUICK_DIVISION: u32 = 64;
/// How long it gets for a design with such a division, which then goes to Verilator.
const ICARUS_SECONDS: u32 = 5;

/// Verilog, with what its ports carried in each cycle of the block interpreter.
pub struct Replay {
    verilog: String,
    module: String,
    ports: Vec<Port>,
    cycles: Vec<Cycle>,
    is_system_verilog: bool,
    has_wide_division: bool,
    simulator: Simulator,
}

impl Replay {
    pub(super) fn new(
        hardware: Output,
        cycles: Vec<Cycle>,
        is_system_verilog: bool,
        simulator: &str,
    ) -> Replay {
        let ports = hardware.package.blocks[hardware.top].ports.values().cloned().collect();
        let module = hardware.signature.module_name().to_owned();
        let mut nodes = hardware.package.blocks.values().flat_map(|block| block.graph.iter());
        let has_wide_division = nodes.any(|(_, node)| {
            matches!(node.op, Op::UDiv | Op::SDiv | Op::UMod | Op::SMod)
                && node.width() > WIDEST_QUICK_DIVISION
        });
        Replay {
            has_wide_division,
            verilog: hardware.verilog.text,
            module,
            ports,
            cycles,
            is_system_verilog,
            simulator: Simulator::named(simulator).unwrap_or_default(),
        }
    }

    /// A port of no bits is not in the Verilog.
    fn ports(&self, kind: PortKind) -> impl Iterator<Item = (usize, &Port)> {
        self.ports
            .iter()
            .enumerate()
            .filter(move |(_, port)| port.kind == kind && port.ty.flat_width() > 0)
    }

    /// The design, with a suffix on the name of each module so that it clashes with no other sample's.
    fn renamed_design(&self, number: usize) -> String {
        let is_name_part = |each: char| each.is_ascii_alphanumeric() || "_$".contains(each);
        let declarations = self.verilog.lines().filter_map(|line| line.strip_prefix("module "));
        let modules: Vec<&str> =
            declarations.filter_map(|rest| rest.split(|each| !is_name_part(each)).next()).collect();
        let mut text = String::new();
        for line in self.verilog.lines() {
            let rest = line.trim_start().trim_start_matches("module ");
            let name = rest.split(|each| !is_name_part(each)).next().unwrap_or_default();
            let (head, tail) = line.split_at(line.len() - rest.len() + name.len());
            let suffix =
                if modules.contains(&name) { format!("_of_{number}") } else { String::new() };
            text.extend([head, &suffix, tail, "\n"]);
        }
        text
    }

    /// A line for each cycle, with a spare first bit so that it is never empty.
    fn stimulus(&self) -> String {
        let line = |cycle: &Cycle| {
            self.ports(PortKind::Input)
                .fold("0".to_owned(), |line, (at, port)| line + &digits(cycle[at].as_ref(), port))
                + "\n"
        };
        self.cycles.iter().map(line).collect()
    }

    fn test_bench(&self, number: usize) -> String {
        let mut connections: Vec<String> =
            self.ports(PortKind::Clock).map(|(_, port)| format!(".{}(clock)", port.name)).collect();
        let (mut declarations, mut inputs, mut formats, mut outputs) =
            <(String, String, String, String)>::default();
        let mut top_bit = 0;
        for (at, port) in self.ports(PortKind::Input).chain(self.ports(PortKind::Output)) {
            let (width, is_input) = (port.ty.flat_width(), port.kind == PortKind::Input);
            writeln!(
                declarations,
                "  {} [{}:0] port{at};",
                if is_input { "reg" } else { "wire" },
                width - 1
            )
            .expect("a string takes all");
            connections.push(format!(".{}(port{at})", port.name));
            if is_input {
                top_bit += width;
                inputs += &format!(", port{at}");
            } else {
                formats += " %b";
                outputs += &format!(", port{at}");
            }
        }
        let (module, connections, count) =
            (&self.module, connections.join(", "), self.cycles.len());
        format!(
            r#"module bench{number};
  reg clock = 0;
  reg spare;
  reg [{top_bit}:0] stimulus [1:{count}];
  integer cycle;
{declarations}  {module}_of_{number} dut ({connections});
  initial begin
    $readmemb("stimulus{number}.txt", stimulus);
    for (cycle = 1; cycle <= {count}; cycle = cycle + 1) begin
      #1 clock = 0;
      {{spare{inputs}}} = stimulus[cycle];
      #1 $display("{MARKER} {number}{formats}"{outputs});
      clock = 1;
    end
  end
endmodule
"#
        )
    }

    fn check(&self, number: usize, printed: &str) -> Result<(), String> {
        let start = format!("{MARKER} {number}");
        let mut lines = printed
            .lines()
            .filter_map(|line| line.strip_prefix(&start))
            .filter(|rest| rest.is_empty() || rest.starts_with(' '));
        for (count, cycle) in self.cycles.iter().enumerate() {
            let Some(line) = lines.next() else {
                let last = printed
                    .lines()
                    .rfind(|line| !line.starts_with(MARKER) && !line.contains("$finish"));
                return Err(format!(
                    "the simulation stopped early\nin cycle {count}: {}",
                    last.unwrap_or_default()
                ));
            };
            for ((at, port), actual) in self.ports(PortKind::Output).zip(line.split_whitespace()) {
                if let Some(expected) = cycle[at]
                    .as_ref()
                    .map(|bits| digits(Some(bits), port))
                    .filter(|expected| expected != actual)
                {
                    let problem = if actual.contains(['x', 'z']) {
                        "unknown bits"
                    } else {
                        "result miscompare"
                    };
                    return Err(format!(
                        "{problem}\n    port: {}, cycle {count}\nexpected: {expected}\n  actual: {actual}",
                        port.name
                    ));
                }
            }
        }
        Ok(())
    }
}

fn digits(bits: Option<&Bits>, port: &Port) -> String {
    match bits {
        Some(bits) => bits.iter().rev().map(|bit| if bit { '1' } else { '0' }).collect(),
        None => "x".repeat(port.ty.flat_width() as usize),
    }
}

/// A verdict for each replay. One that fails among others is run again alone, since they may be the cause.
pub fn simulate(replays: &[&Replay]) -> Vec<Result<(), String>> {
    let mut verdicts = vec![Ok(()); replays.len()];
    for is_system_verilog in [false, true] {
        let belongs = |&(_, replay): &(usize, &Replay)| {
            replay.is_system_verilog == is_system_verilog && !replay.cycles.is_empty()
        };
        let group: Vec<(usize, &Replay)> =
            replays.iter().copied().enumerate().filter(belongs).collect();
        let printed = (group.len() > 1).then(|| run_together(&group).ok()).flatten();
        for &(number, replay) in &group {
            if printed.as_ref().is_none_or(|printed| replay.check(number, printed).is_err()) {
                verdicts[number] = run_together(&[(number, replay)])
                    .and_then(|printed| replay.check(number, &printed));
            }
        }
    }
    verdicts
}

/// Gives what the simulation printed.
fn run_together(group: &[(usize, &Replay)]) -> Result<String, String> {
    let (mut text, mut benches) = (String::new(), String::new());
    for &(number, replay) in group {
        text += &(replay.renamed_design(number) + &replay.test_bench(number));
        benches += &format!("  bench{number} run{number} ();\n");
    }
    text += &format!("module {TOP};\n{benches}endmodule\n");
    let &Replay { is_system_verilog, simulator, .. } = group[0].1;
    let sources = Sources {
        top: TOP,
        is_system_verilog,
        texts: &[("all", &text)],
        is_brief: true,
        ..Default::default()
    };
    let run = |simulator, most_seconds| {
        let simulation = Simulation::compile(simulator, &sources)?;
        for (number, replay) in group {
            simulation.add_file(&format!("stimulus{number}.txt"), &replay.stimulus())?;
        }
        simulation.run(most_seconds)
    };
    let may_stall =
        simulator == Simulator::Icarus && group.iter().any(|(_, replay)| replay.has_wide_division);
    let printed = match run(simulator, may_stall.then_some(ICARUS_SECONDS)) {
        Ok(None) if group.len() == 1 => run(Simulator::Verilator, None),
        result => result,
    };
    printed.map(Option::unwrap_or_default).map_err(|error| error.to_string())
}
