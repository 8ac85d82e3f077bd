//! Generated Verilog, in real simulators and lint tools.

mod channels;
mod clocking;
mod evaluator;
mod faults;
mod functions;
mod lint;
mod memories;
mod messages;
mod names;
mod outputs;
mod rams;
mod rates;
mod simulate;
mod stalls;
mod text;

use std::path::{Path, PathBuf};
use std::process::Command;

use dslx_bits::{Bits, Type, Value};
use dslx_ir::Package;
use dslx_protos::{ModuleSignatureProto, TextFormat};
use dslx_simulator::{Bench, Error, FunctionBench, ModuleUnderTest, ProcBench, Simulator};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::sandbox::{Outcome, Sandbox};

/// The function adds 1, but its module adds 2, or 0 if `NONE` is defined.
const OFFSET: &str = r#"
    #[extern_verilog("offset {fn} (.a({a}), .y({return}));")]
    fn offset(a: u8) -> u8 { a + u8:1 }
    fn main(a: u8) -> u8 { offset(a) }
    #[test] fn adds_one() { assert_eq(main(u8:1), u8:2); }"#;
const OFFSET_MODULE: &str = "module offset(input [7:0] a, output [7:0] y);
    `ifdef NONE
    assign y = a;
    `else
    assign y = a + 2;
    `endif
    endmodule";

fn design_file(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/verilog");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

/// Flags stand apart by a space before their `--`, so that a value can have spaces.
fn run(sandbox: &Sandbox, command: &str, flags: &str) -> Outcome {
    let flags = format!(" {}", flags.trim());
    let flags: Vec<String> =
        flags.split(" --").skip(1).map(|flag| format!("--{}", flag.trim())).collect();
    let words: Vec<&str> = command.split(' ').chain(flags.iter().map(String::as_str)).collect();
    sandbox.dslx(&words)
}

/// `source` is DSLX for `dslx build`, or IR for `dslx codegen`.
fn attempt(source: &str, flags: &str) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    let is_ir = source.trim_start().starts_with("package ");
    sandbox.write(if is_ir { "m.ir" } else { "m.x" }, source);
    let command = if is_ir { "codegen m.ir" } else { "build m.x" };
    let outcome = run(&sandbox, command, &format!("--output_signature_path=m.sig {flags}"));
    (sandbox, outcome)
}

#[track_caller]
fn refusal(source: &str, flags: &str, code: i32) -> String {
    attempt(source, flags).1.failure(code)
}

#[track_caller]
fn build(source: &str, flags: &str) -> Built {
    let (sandbox, outcome) = attempt(source, flags);
    assert_eq!(outcome.code, 0, "{flags}\n{}", outcome.stderr);
    let signature = ModuleSignatureProto::from_text(&sandbox.read("m.sig")).unwrap();
    let is_system_verilog = !flags.contains("--nouse_system_verilog");
    let Outcome { stdout: verilog, stderr: messages, .. } = outcome;
    Built { sandbox, verilog, messages, signature, is_system_verilog, libraries: Vec::new() }
}

struct Built {
    sandbox: Sandbox,
    verilog: String,
    messages: String,
    signature: ModuleSignatureProto,
    is_system_verilog: bool,
    libraries: Vec<PathBuf>,
}

impl Built {
    fn with_library(mut self, verilog: &str) -> Built {
        self.sandbox.write("library.sv", verilog);
        self.libraries.push(self.sandbox.path("library.sv"));
        self
    }

    fn design(&self) -> ModuleUnderTest<'_> {
        let Built { is_system_verilog, ref libraries, .. } = *self;
        ModuleUnderTest {
            is_system_verilog,
            libraries,
            ..ModuleUnderTest::new(&self.verilog, &self.signature)
        }
    }

    fn bench(&self) -> Bench {
        Bench::start(Simulator::Icarus, &self.design()).unwrap()
    }

    fn function(&self) -> FunctionBench {
        FunctionBench::start(Simulator::Icarus, &self.design()).unwrap()
    }

    fn procs(&self, seed: u64) -> ProcBench {
        ProcBench::start(Simulator::Icarus, &self.design(), seed).unwrap()
    }

    /// Each argument and the result are flat numbers.
    fn call(&self, arguments: &[u64]) -> Result<u64, Error> {
        let mut function = self.function();
        let arguments =
            function.parameter_types().zip(arguments).map(|(ty, &flat)| value(ty, flat)).collect();
        Ok(number(&function.run(&[arguments])?[0]))
    }

    /// The top module's ports, in order.
    fn ports(&self) -> Vec<&str> {
        let header = self.verilog.rsplit_once("\nmodule ").unwrap().1.split_once(");").unwrap().0;
        header
            .lines()
            .skip(1)
            .map(|line| line.trim_end_matches(',').rsplit(' ').next().unwrap())
            .collect()
    }

    fn latency(&self) -> i64 {
        self.signature.pipeline.as_ref().unwrap().latency()
    }

    fn register_bits(&self) -> u32 {
        let declarations = self.verilog.lines().filter_map(|line| line.strip_prefix("  reg "));
        let top_bit = |text: &str| text.strip_prefix('[')?.split_once(':')?.0.parse::<u32>().ok();
        declarations.map(|text| top_bit(text).unwrap_or(0) + 1).sum()
    }

    #[track_caller]
    fn has(&self, text: &str) -> &Built {
        assert!(self.verilog.contains(text), "no `{text}` in:\n{}", self.verilog);
        self
    }

    #[track_caller]
    fn lacks(&self, text: &str) -> &Built {
        assert!(!self.verilog.contains(text), "`{text}` in:\n{}", self.verilog);
        self
    }

    /// Verilator, Icarus and Yosys must read the Verilog without a word of complaint.
    #[track_caller]
    fn lint(&self) {
        let (file, standard, yosys_flag) = match self.is_system_verilog {
            true => ("linted.sv", "-g2012", "-sv"),
            false => ("linted.v", "-g2005", ""),
        };
        self.sandbox.write(file, &self.verilog);
        let top = self.signature.module_name();
        let script = format!(
            "read_verilog {yosys_flag} {file}; hierarchy -check -top {top}; proc; flatten; check -assert"
        );
        let commands: [&[&str]; 4] = [
            &["verilator", "--lint-only", "-Wall", file],
            &["verilator", "--lint-only", "-Wall", "--assert", "-DASSERT_ON", "-DSIMULATION", file],
            &["iverilog", standard, "-Wall", "-DASSERT_ON", "-DSIMULATION", "-o", "linted", file],
            &["yosys", "-q", "-p", &script],
        ];
        // With no checks in the text, the macros change nothing.
        let is_needed =
            |words: &&&[&str]| !words.contains(&"--assert") || self.verilog.contains("`if");
        for words in commands.iter().filter(is_needed) {
            let output = Command::new(words[0])
                .args(&words[1..])
                .current_dir(self.sandbox.path(""))
                .output()
                .unwrap();
            let said =
                String::from_utf8_lossy(&output.stderr) + String::from_utf8_lossy(&output.stdout);
            let is_complaint = |line: &str| {
                ["warning", "error"].iter().any(|word| line.to_lowercase().contains(word))
            };
            assert!(
                output.status.success() && !said.lines().any(is_complaint),
                "{}: {said}\n{}",
                words[0],
                self.verilog
            );
        }
    }
}

/// The design before any optimisation, for the IR interpreter.
fn convert(source: &str, top: &str) -> Package {
    let sandbox = Sandbox::new();
    dslx_ir::parse(&run(sandbox.write("m.x", source), "ir m.x", &format!("--top={top}")).success())
        .unwrap()
}

fn value(ty: &Type, flat: u64) -> Value {
    dslx_verilog::layout::unflatten(ty, &Bits::from_u64(ty.flat_width(), flat))
}

fn number(value: &Value) -> u64 {
    dslx_verilog::layout::flatten(value).to_u64().unwrap()
}

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Zero, all ones and the least signed number come up often.
fn random_value(ty: &Type, random: &mut ChaCha8Rng) -> Value {
    ty.value_from_fn(&mut |width| match random.random_range(0..12) {
        0 => Bits::zero(width),
        1 => Bits::ones(width),
        2 if width > 0 => Bits::signed_min(width),
        _ => Bits::from_bit_fn(width, |_| random.random()),
    })
}

/// Drives inputs for one cycle, and gives the outputs as they are just before its clock edge.
fn step<const N: usize>(
    bench: &mut Bench,
    inputs: &[(&str, u64)],
    outputs: [&str; N],
) -> [Option<u64>; N] {
    for &(name, flat) in inputs {
        let port = bench.find(name).unwrap();
        bench.set(port, &value(&bench.port(port).ty, flat));
    }
    bench.cycle().unwrap();
    outputs.map(|name| bench.get(bench.find(name).unwrap()).ok().as_ref().map(number))
}

fn push_all(procs: &mut ProcBench, channel: &str, numbers: impl IntoIterator<Item = u64>) {
    let channel = procs.find(channel, false).unwrap();
    for flat in numbers {
        procs.push(channel, value(procs.channel_type(channel), flat));
    }
}

fn pop_all(procs: &mut ProcBench, channel: &str) -> Vec<u64> {
    let channel = procs.find(channel, true).unwrap();
    std::iter::from_fn(|| procs.pop(channel)).map(|value| number(&value)).collect()
}

fn run_cycles(procs: &mut ProcBench, count: u32) -> Result<(), Error> {
    (0..count).try_for_each(|_| procs.cycle().map(drop))
}

/// A proc with these `config` parameters, two or more, and no state.
fn stateless_proc(channels: &[(&str, &str)], body: &str) -> String {
    let join = |each: fn(&(&str, &str)) -> String, between| {
        channels.iter().map(each).collect::<Vec<_>>().join(between)
    };
    let declare = |(name, ty): &(&str, &str)| format!("{name}: {ty}");
    let (members, parameters) = (join(declare, "; "), join(declare, ", "));
    let names = join(|(name, _)| name.to_string(), ", ");
    format!(
        "proc P {{ {members}; config({parameters}) {{ ({names}) }} init {{ }} next(state: ()) {{ {body} }} }}"
    )
}
