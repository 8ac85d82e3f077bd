//! Replays recorded cycles on Verilog, with many modules in one run of the simulator.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use dslx_bits::Bits;
use dslx_codegen::Output;
use dslx_ir::{Op, Port, PortKind};

use super::rig::Cycle;

const TOP: &str = "dslx_fuzz";
const MARKER: &str = "dslx-fuzz-outputs";
const MOST_LINES_OF_COMPLAINT: usize = 12;
/// Icarus takes minutes, or for ever, to divide some numbers of more bits than this.
const WIDEST_QUICK_DIVISION: u32 = 64;
const VVP_FOR_FIVE_SECONDS: &str = "ulimit -c 0; ulimit -t 5; exec vvp -n simulation";

pub struct Replay {
    verilog: String,
    module: String,
    ports: Vec<Port>,
    cycles: Vec<Cycle>,
    is_system_verilog: bool,
    has_wide_division: bool,
    simulator: String,
}

impl Replay {
    pub fn new(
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
            simulator: simulator.to_owned(),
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
    let no_room =
        |error: std::io::Error| format!("cannot write the files for the simulator: {error}");
    let folder = tempfile::tempdir().map_err(no_room)?;
    let (mut text, mut benches) = (String::new(), String::new());
    for &(number, replay) in group {
        text += &(replay.renamed_design(number) + &replay.test_bench(number));
        benches += &format!("  bench{number} run{number} ();\n");
        std::fs::write(folder.path().join(format!("stimulus{number}.txt")), replay.stimulus())
            .map_err(no_room)?;
    }
    let Replay { is_system_verilog, simulator, .. } = group[0].1;
    let (file, generation) =
        if *is_system_verilog { ("all.sv", "-g2012") } else { ("all.v", "-g2005") };
    std::fs::write(folder.path().join(file), format!("{text}module {TOP};\n{benches}endmodule\n"))
        .map_err(no_room)?;
    let common = ["-DSIMULATION", "-DASSERT_ON", "-o", "simulation", file];
    let folder = folder.path();
    let verilator = || {
        let flags = ["--binary", "--assert", "-Wno-fatal", "-Wno-lint", "-Wno-style"];
        let mut command = Command::new("verilator");
        command.args(flags).args(["-CFLAGS", "-O0", "--top-module", TOP]).args(common);
        compile(&mut command, folder)?;
        execute(&mut Command::new(folder.join("obj_dir/simulation")), folder)
    };
    let icarus = || {
        compile(Command::new("iverilog").args([generation, "-s", TOP]).args(common), folder)?;
        if !group.iter().any(|(_, replay)| replay.has_wide_division) {
            return execute(Command::new("vvp").args(["-n", "simulation"]), folder);
        }
        let output = execute(Command::new("sh").args(["-c", VVP_FOR_FIVE_SECONDS]), folder)?;
        let was_stopped = output.status.code().is_none();
        if was_stopped && group.len() == 1 { verilator() } else { Ok(output) }
    };
    let output = if simulator == "verilator" { verilator() } else { icarus() }?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn execute(command: &mut Command, folder: &Path) -> Result<std::process::Output, String> {
    let output = command.current_dir(folder).stdin(Stdio::null()).output();
    output.map_err(|error| format!("cannot run `{}`: {error}", command.get_program().display()))
}

fn compile(command: &mut Command, folder: &Path) -> Result<(), String> {
    let output = execute(command, folder)?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint: Vec<&str> = complaint.lines().take(MOST_LINES_OF_COMPLAINT).collect();
    output
        .status
        .success()
        .then_some(())
        .ok_or_else(|| format!("the simulator cannot compile the design\n{}", complaint.join("\n")))
}
