//! `dslx testbench`: a function's tests as a self-checking SystemVerilog test bench.

use std::path::PathBuf;

use dslx_bits::Value;
use dslx_frame::{Command, Error, Result, Run, write_output};
use dslx_hir::{FunctionId, ItemKind, TestKind};
use dslx_interp::{Evaluator, Failure, Observer};
use dslx_ir_commands::read_message;
use dslx_simulator::{Expectation, self_checking_bench};
use dslx_source_commands::LoadFlags;

pub const COMMAND: Command = Command::new::<Flags>(
    "testbench",
    "Write a function's tests as a self-checking SystemVerilog test bench",
    "dslx testbench adder.x --top=add --signature_file=adder.sig.textproto --output_file=adder_tb.sv",
);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input
    input: PathBuf,
    /// The function
    #[arg(long, value_name = "NAME", default_value = "main")]
    top: String,
    /// What --output_signature_path wrote for its module
    #[arg(long, value_name = "FILE")]
    signature_file: PathBuf,
    /// Where to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let signature = read_message(&self.signature_file)?;
        let checked = self.loading.load_with_top(&[&self.input], Some(&self.top))?;
        let (module, name) = (&checked.program[checked.module()], &self.top);
        let Some(&ItemKind::Function(top)) = module.item(name).map(|item| &item.kind) else {
            return Err(Error::input(format!(
                "`{}` has no function `{name}`; one with parametrics is named as in `fir<16, 8>`",
                module.name
            )));
        };
        let (mut evaluator, mut expectations) = (Evaluator::default(), Vec::new());
        for test in &module.tests {
            let TestKind::Function(function) = test.kind else { continue };
            let mut recorder = Recorder { top, arguments: Vec::new(), calls: Vec::new() };
            evaluator.call(&checked.program, function, &[], &mut recorder).map_err(|failure| {
                let note = format!("`{}` must pass before it can go in a test bench", test.name);
                checked.fail(failure.diagnostic.note(note))
            })?;
            expectations.extend((1..).zip(recorder.calls).map(|(number, (arguments, result))| {
                Expectation { place: format!("{}, call {number}", test.name), arguments, result }
            }));
        }
        if expectations.is_empty() {
            return Err(Error::input(format!("no `#[test]` of `{}` calls `{name}`", module.name)));
        }
        write_output(self.output_file.as_deref(), self_checking_bench(&signature, &expectations)?)
    }
}

/// Keeps the arguments and the result of each call of the top.
struct Recorder {
    top: FunctionId,
    arguments: Vec<Value>,
    calls: Vec<(Vec<Value>, Value)>,
}

impl Observer for Recorder {
    fn call(&mut self, function: FunctionId, arguments: &[Value]) -> bool {
        if function == self.top {
            self.arguments = arguments.to_vec();
        }
        function == self.top
    }

    fn returned(&mut self, _: FunctionId, result: &Value) -> std::result::Result<(), Failure> {
        self.calls.push((std::mem::take(&mut self.arguments), result.clone()));
        Ok(())
    }
}
