//! One design gives the same results as DSLX, IR, native code, Verilog and synthesised cells.

use std::fmt::Write;
use std::path::Path;

use dslx_bits::Value;
use dslx_ir_gen::Random;

use crate::sandbox::Sandbox;

/// From Debian's qflow-tech-osu018.
const CELLS: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
const DESIGNS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../tests/benchmarks/designs");
const SAMPLES: usize = 64;

struct BenchDesign {
    name: &'static str,
    /// Each parameter's IR type, and the DSLX function, if any, that makes one from its bits.
    parameters: &'static [(&'static str, &'static str)],
    result_type: &'static str,
    /// Turns `result` into bits, in DSLX.
    flattened: &'static str,
    codegen_flags: &'static str,
    netlist_flags: &'static str,
    /// What the netlist's samples start with, for the ports before the parameters.
    control_inputs: &'static str,
}

impl BenchDesign {
    fn check(&self) {
        let sandbox = Sandbox::new();
        let dslx =
            |line: &str| sandbox.dslx(&line.split_whitespace().collect::<Vec<_>>()).success();
        let source = std::fs::read_to_string(format!("{DESIGNS}/{}.x", self.name)).unwrap();
        let samples = self.samples();
        let lines = |prefix: &str| -> String {
            let line = |sample: &Vec<Value>| {
                sample.iter().map(Value::to_string).collect::<Vec<_>>().join("; ")
            };
            samples.iter().map(|sample| format!("{prefix}{}\n", line(sample))).collect()
        };
        sandbox
            .write("design.x", &source)
            .write("in.txt", lines(""))
            .write("ports.txt", lines(self.control_inputs));

        sandbox.write("design.ir", dslx("ir design.x --top=main"));
        let expected = dslx("eval design.ir --input_file=in.txt --nouse_llvm_jit");
        assert_eq!(expected.lines().count(), SAMPLES);

        sandbox.write("checked.x", source + &self.test(&samples, &expected));
        dslx("test checked.x --compare=none");

        sandbox.write("opt.ir", dslx("opt design.ir"));
        assert_eq!(dslx("eval opt.ir --input_file=in.txt --eager_jit"), expected, "native code");

        let flags = self.codegen_flags;
        dslx(&format!(
            "codegen opt.ir --nouse_system_verilog --module_name=top -o top.v --output_signature_path=top.sig {flags}"
        ));
        assert_eq!(
            dslx("simulate top.v --signature_file=top.sig --args_file=in.txt"),
            expected,
            "Verilog"
        );

        let script = format!(
            "read_verilog top.v; synth -top top -noabc; dfflibmap -liberty {CELLS}; \
             abc -fast -liberty {CELLS}; opt_clean; write_verilog cells.v"
        );
        sandbox.run(Path::new("yosys"), &["-q", "-p", &script], "").success();
        dslx(&format!("cells --cell_library={CELLS} --output_path=cells.pb"));
        for library in [&format!("--cell_library={CELLS}"), "--cell_library_proto=cells.pb"] {
            let (ty, flags) = (self.result_type, self.netlist_flags);
            let line = format!(
                "netlist --netlist=cells.v {library} --input_file=ports.txt --output_type={ty} {flags}"
            );
            assert_eq!(dslx(&line), expected, "the netlist");
        }
    }

    fn samples(&self) -> Vec<Vec<Value>> {
        let mut random = Random::new(1);
        let mut value = |(ty, _): &(&str, &str)| random.value(&dslx_ir::parse_type(ty).unwrap());
        (0..SAMPLES).map(|_| self.parameters.iter().map(&mut value).collect()).collect()
    }

    /// A DSLX test that `main` gives the `expected` lines.
    fn test(&self, samples: &[Vec<Value>], expected: &str) -> String {
        let literal = |value: &Value| {
            let bits = value.flatten();
            format!("uN[{}]:{}", bits.width(), bits.to_string_radix(10))
        };
        let mut body = String::new();
        for (sample, line) in samples.iter().zip(expected.lines()) {
            let arguments = sample
                .iter()
                .zip(self.parameters)
                .map(|(value, (_, make))| format!("{make}({})", literal(value)));
            let arguments = arguments.collect::<Vec<_>>().join(", ");
            let result = literal(&dslx_ir::parse_value(line, None).unwrap());
            writeln!(
                body,
                "let result = main({arguments}); assert_eq({}, {result});",
                self.flattened
            )
            .unwrap();
        }
        format!("#[test] fn agrees() {{\n{body}}}\n")
    }
}

#[test]
fn a_combinational_floating_point_adder() {
    const FLOAT: &str = "(bits[1],bits[8],bits[23])";
    BenchDesign {
        name: "fp32_add",
        parameters: &[(FLOAT, "float32::unflatten"); 2],
        result_type: FLOAT,
        flattened: "float32::flatten(result)",
        codegen_flags: "--generator=combinational",
        netlist_flags: "",
        control_inputs: "",
    }
    .check();
}

#[test]
fn a_pipelined_divider() {
    BenchDesign {
        name: "divide24",
        parameters: &[("bits[24]", ""); 2],
        result_type: "(bits[24],bits[24])",
        flattened: "result.0 ++ result.1",
        codegen_flags: "--pipeline_stages=4",
        netlist_flags: "--clock=clk --latency=5",
        control_inputs: "",
    }
    .check();
}

#[test]
fn a_checksum_with_load_enables_and_an_asynchronous_reset() {
    BenchDesign {
        name: "crc32_64",
        parameters: &[("bits[32]", ""), ("bits[64]", "")],
        result_type: "bits[32]",
        flattened: "result",
        codegen_flags: "--pipeline_stages=2 --input_valid_signal=valid --reset=rst_n --reset_active_low --reset_asynchronous",
        netlist_flags: "--clock=clk --latency=3 --reset=rst_n --reset_active_low",
        control_inputs: "bits[1]:1; ",
    }
    .check();
}
