//! The flags that show what LLVM makes of the function.

use std::path::PathBuf;

use dslx_eval::FunctionEvaluator;
use dslx_frame::{Context, Result, write_files};
use dslx_ir::{FuncId, Package};

use super::inputs::Inputs;
use crate::native::{Call, Llvm};

/// The program in `--llvm_jit_main_wrapper_output` holds its calls as constants.
const MOST_WRAPPED_CALLS: u64 = 1024;

#[derive(clap::Args)]
#[command(next_help_heading = "Looking into LLVM")]
pub(super) struct ListingFlags {
    /// Writes the function as LLVM IR.
    #[arg(long, value_name = "FILE")]
    llvm_jit_ir_output: Option<PathBuf>,
    /// Writes it after LLVM's optimisations.
    #[arg(long, value_name = "FILE")]
    llvm_jit_opt_ir_output: Option<PathBuf>,
    /// Writes it as assembly.
    #[arg(long, value_name = "FILE")]
    llvm_jit_asm_output: Option<PathBuf>,
    /// Writes LLVM IR for a `main` that checks it against the interpreter, on the first 1024 inputs.
    #[arg(long, value_name = "FILE")]
    llvm_jit_main_wrapper_output: Option<PathBuf>,
    /// 2 prints both forms of LLVM IR to standard error, and 3 the assembly too.
    #[arg(long, default_value_t = 0, value_name = "LEVEL")]
    v: u8,
}

impl ListingFlags {
    pub fn write<L: Llvm>(
        &self,
        package: &Package,
        top: FuncId,
        opt_level: u8,
        inputs: &Inputs,
    ) -> Result {
        let paths = [
            &self.llvm_jit_ir_output,
            &self.llvm_jit_opt_ir_output,
            &self.llvm_jit_asm_output,
            &self.llvm_jit_main_wrapper_output,
        ];
        if self.v < 2 && paths.iter().all(|path| path.is_none()) {
            return Ok(());
        }
        let (mut drawer, mut evaluator) =
            (inputs.drawer(None), FunctionEvaluator::new(package, top));
        let call = |index| {
            let arguments = drawer.arguments(index)?;
            Ok(Call {
                result: evaluator.run(&arguments).context(format!("for input[{index}]"))?,
                arguments,
            })
        };
        let count = if self.llvm_jit_main_wrapper_output.is_some() {
            inputs.count().min(MOST_WRAPPED_CALLS)
        } else {
            0
        };
        let listings = L::listings(
            package,
            &package.functions[top],
            opt_level,
            &(0..count).map(call).collect::<Result<Vec<_>>>()?,
        )?;
        let texts =
            [listings.llvm_ir, listings.optimised_llvm_ir, listings.assembly, listings.main];
        texts
            .iter()
            .zip([2, 2, 3])
            .filter(|&(_, level)| self.v >= level)
            .for_each(|(text, _)| eprintln!("{text}"));
        write_files(
            &paths
                .into_iter()
                .zip(&texts)
                .filter_map(|(path, text)| Some((path.as_ref()?, text)))
                .collect::<Vec<_>>(),
        )
    }
}
