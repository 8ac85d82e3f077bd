//! Generated blocks, run cycle by cycle in the interpreter. The tests of `dslx` run their Verilog.

mod messages;
mod random;
mod sends;

use dslx_bits::Value;
use dslx_codegen::{Generator, Options, Output, ResetOptions, generate};
use dslx_eval::BlockSimulator;
use dslx_ir::FlopKind;

/// A pipeline with a reset, and no buffers at its ports.
fn bare(stages: u32) -> Options {
    Options {
        generator: Generator::stages(stages),
        reset: Some(ResetOptions::new("rst")),
        input_flops: FlopKind::None,
        output_flops: FlopKind::None,
        ..Options::default()
    }
}

/// A proc with the input `a` and the outputs `x`, `y` and `z`, all of 8 bits, and the token `start`.
fn proc(body: &str) -> dslx_ir::Package {
    let channel = |(id, name): (usize, &str)| {
        let ops = if name == "a" { "receive_only" } else { "send_only" };
        format!(
            "chan {name}(bits[8], id={id}, kind=streaming, ops={ops}, flow_control=ready_valid)\n"
        )
    };
    let channels: String = ["a", "x", "y", "z"].into_iter().enumerate().map(channel).collect();
    let ir = format!(
        "package p\nfile_number 0 \"p.x\"\n{channels}top proc main() {{
            start: token = after_all()
            got: (token, bits[8]) = receive(start, channel=a)
            word: bits[8] = tuple_index(got, index=1)
            {body}
        }}"
    );
    dslx_ir::parse(&ir).unwrap()
}

struct Hardware<'a>(BlockSimulator<'a>);

impl Hardware<'_> {
    fn of(output: &Output) -> Hardware<'_> {
        dslx_ir::verify(&output.package).unwrap();
        Hardware(BlockSimulator::new(&output.package, output.top).unwrap())
    }

    fn set(&mut self, name: &str, value: Value) {
        self.0.set(self.0.block().port_named(name).unwrap(), value);
    }

    fn get(&self, name: &str) -> &Value {
        self.0.get(self.0.block().port_named(name).unwrap())
    }

    /// Runs a cycle with these one-bit inputs, and gives these one-bit outputs.
    fn step<const N: usize>(&mut self, inputs: &[(&str, bool)], outputs: [&str; N]) -> [bool; N] {
        inputs.iter().for_each(|&(name, bit)| self.set(name, Value::from_bool(bit)));
        self.0.cycle().unwrap();
        outputs.map(|name| self.get(name).is_true())
    }
}
