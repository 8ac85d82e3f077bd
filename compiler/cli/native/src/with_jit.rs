//! The commands of `dslx` that can use a JIT, with one.

use dslx_aot::MainProgram;
use dslx_bits::Value;
use dslx_eval::Compiler;
use dslx_eval_commands::{Call, Listings, Llvm};
use dslx_frame::{Command, Context, Result, Run};
use dslx_fuzz::Prover;
use dslx_fuzz_commands::Native;
use dslx_hardware_commands::HardwareTestFlags;
use dslx_ir::{Function, Package};
use dslx_jit::{Entry, Jit, compile_ahead};
use dslx_source_commands::test_command;

use crate::fuzzed_prover::Provers;

pub const TEST: Command = test_command::<Test>();
pub const EVALUATION: [Command; 2] = dslx_eval_commands::commands::<Linked>();
pub const FUZZING: [Command; 4] = dslx_fuzz_commands::commands::<Linked>();

#[derive(clap::Args)]
struct Test {
    #[command(flatten)]
    flags: HardwareTestFlags,
}

impl Run for Test {
    fn run(self) -> Result {
        self.flags.run_with(Some(&Jit { opt_level: 3 }))
    }
}

struct Linked;

impl Native for Linked {
    fn prover() -> Result<&'static dyn Prover> {
        Ok(&Provers)
    }
}

impl Llvm for Linked {
    fn compiler(opt_level: u8) -> Result<Box<dyn Compiler>> {
        Ok(Box::new(Jit { opt_level }))
    }

    fn listings(
        package: &Package,
        function: &Function,
        opt_level: u8,
        calls: &[Call],
    ) -> Result<Listings> {
        let artefacts =
            compile_ahead(package, &[("entry".to_owned(), Entry::Function(function))], opt_level)
                .context("LLVM failed")?;
        let calls: Vec<_> = calls
            .iter()
            .map(|call| (Value::tuple(call.arguments.clone()), call.result.clone()))
            .collect();
        Ok(Listings {
            main: MainProgram {
                entry: &artefacts.entries[0],
                result_type: function.result_type(),
                calls: &calls,
            }
            .llvm_ir(),
            assembly: String::from_utf8_lossy(&artefacts.assembly).into_owned(),
            llvm_ir: artefacts.llvm_ir,
            optimised_llvm_ir: artefacts.optimised_llvm_ir,
        })
    }
}
