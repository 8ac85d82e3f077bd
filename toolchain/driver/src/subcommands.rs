//! The table of subcommands.

use crate::arguments::Arguments;
use crate::driver::Driver;
use crate::error::Error;
use crate::foreign::{self, Flag};
use crate::{checksum, compile, evaluate, golden, prove};

/// One row of the table, which also gives the help.
pub struct Subcommand {
    pub name: &'static str,
    pub about: &'static str,
    pub example: &'static str,
    /// The flags of xlsynth's driver that no tool of ours has.
    pub foreign_flags: &'static [&'static [Flag]],
    pub run: fn(&Driver, Arguments) -> Result<(), Error>,
}

pub const SUBCOMMANDS: &[Subcommand] = &[
    Subcommand {
        name: "version",
        about: "Prints the version",
        example: "",
        foreign_flags: &[],
        run: |driver, _| driver.emit(concat!(env!("CARGO_PKG_VERSION"), "\n").as_bytes()),
    },
    Subcommand {
        name: "tool",
        about: "Runs one of the bundle's tools with the toolchain's settings",
        example: "dslx_interpreter_main alu.x",
        foreign_flags: &[],
        run: compile::tool,
    },
    Subcommand {
        name: "dslx2ir",
        about: "Converts DSLX to IR; other flags go to ir_converter_main",
        example: "--dslx_input_file=alu.x --dslx_top=main --opt=false",
        foreign_flags: &[foreign::OPTIMISER],
        run: compile::dslx_to_ir,
    },
    Subcommand {
        name: "ir2opt",
        about: "Optimises IR; flags go to opt_main",
        example: "alu.ir",
        foreign_flags: &[foreign::OPTIMISER],
        run: |driver, arguments| driver.run("opt_main", arguments),
    },
    Subcommand {
        name: "ir2pipeline",
        about: "Generates Verilog from IR; flags go to codegen_main",
        example: "alu.opt.ir --pipeline_stages=2 --delay_model=asap7",
        foreign_flags: &[foreign::OPTIMISER],
        run: compile::ir_to_pipeline,
    },
    Subcommand {
        name: "ir2combo",
        about: "Generates Verilog with no clock from IR; flags go to codegen_main",
        example: "alu.ir --top=__alu__main --opt=true",
        foreign_flags: &[foreign::OPTIMISER],
        run: compile::ir_to_combinational,
    },
    Subcommand {
        name: "ir-fn-to-block",
        about: "Prints a function as a block of IR with no clock",
        example: "alu.opt.ir --top=__alu__main",
        foreign_flags: &[],
        run: compile::ir_function_to_block,
    },
    Subcommand {
        name: "dslx2pipeline",
        about: "Generates Verilog from DSLX; other flags go to codegen_main",
        example: "--dslx_input_file=alu.x --dslx_top=main --output_unopt_ir=alu.ir \
                  --output_opt_ir=alu.opt.ir --pipeline_stages=2 --delay_model=asap7",
        foreign_flags: &[],
        run: compile::dslx_to_pipeline,
    },
    Subcommand {
        name: "dslx2pipeline-eco",
        about: "Like dslx2pipeline, but stays close to the Verilog of a baseline",
        example: "--dslx_input_file=alu.x --dslx_top=main --baseline_unopt_ir=old.ir \
                  --output_baseline_verilog_path=old.sv --edits_debug_out=edits.txt \
                  --pipeline_stages=2 --delay_model=asap7",
        foreign_flags: &[],
        run: compile::dslx_to_pipeline_eco,
    },
    Subcommand {
        name: "dslx-stitch-pipeline",
        about: "Joins stage functions into a pipeline; other flags go to `dslx stitch`",
        example: "--dslx_input_file=mac.x --dslx_top=mac",
        foreign_flags: &[],
        run: compile::stitch_pipeline,
    },
    Subcommand {
        name: "dslx2sv-types",
        about: "Writes DSLX types as SystemVerilog; other flags go to `dslx sv-types`",
        example: "--dslx_input_file=alu.x --sv_enum_case_naming_policy=unqualified",
        foreign_flags: &[],
        run: compile::dslx_to_sv_types,
    },
    Subcommand {
        name: "ir2delayinfo",
        about: "Reports the critical path; flags go to delay_info_main",
        example: "alu.opt.ir --delay_model=asap7",
        foreign_flags: &[],
        run: compile::ir_to_delay_info,
    },
    Subcommand {
        name: "ir2gates",
        about: "Reports gate count and depth; flags go to `dslx gates`",
        example: "alu.opt.ir --fraig=true --output_json=gates.json",
        foreign_flags: &[foreign::GATES],
        run: compile::ir_to_gates,
    },
    Subcommand {
        name: "ir-equiv",
        about: "Proves two functions equal; other flags go to `dslx equiv`",
        example: "alu.ir alu.opt.ir --top=__alu__main",
        foreign_flags: &[foreign::PROVER, foreign::EQUIVALENCE],
        run: prove::ir_equivalence,
    },
    Subcommand {
        name: "dslx-equiv",
        about: "Proves two DSLX functions equal",
        example: "old.x new.x --dslx_top=main --output_json=verdict.json",
        foreign_flags: &[foreign::PROVER, foreign::EQUIVALENCE],
        run: prove::dslx_equivalence,
    },
    Subcommand {
        name: "prove-quickcheck",
        about: "Proves quickchecks; other flags go to prove_quickcheck_main",
        example: "--dslx_input_file=alu.x --test_filter=adds.* --output_json=verdicts.json",
        foreign_flags: &[foreign::PROVER, foreign::QUICKCHECK],
        run: prove::quickchecks,
    },
    Subcommand {
        name: "ir-fn-eval",
        about: "Runs an IR function on a tuple of arguments",
        example: "alu.ir __alu__main '(bits[8]:1, bits[8]:2)'",
        foreign_flags: &[],
        run: evaluate::ir_function,
    },
    Subcommand {
        name: "dslx-fn-eval",
        about: "Runs a DSLX function on the arguments on each line of a file",
        example: "--dslx_input_file=alu.x --dslx_top=main --input_ir_path=calls.irvals --eval_mode=jit",
        foreign_flags: &[foreign::EVALUATOR],
        run: evaluate::dslx_function,
    },
    Subcommand {
        name: "check-sha256sum",
        about: "Checks a file's SHA-256, and copies the file if it is right",
        example: "--src=alu.sv --sha256sum=HEX --frozen_file=alu.frozen.sv",
        foreign_flags: &[],
        run: checksum::check,
    },
    Subcommand {
        name: "update-sha256sum",
        about: "Replaces a target's checksum in its BUILD file with that of a file",
        example: "--src=alu.sv --sha256sum=OLD_HEX --build_file=BUILD.bazel --target=alu_frozen",
        foreign_flags: &[],
        run: checksum::update,
    },
    Subcommand {
        name: "check-golden",
        about: "Shows how a file differs from its golden copy",
        example: "--src=alu.sv --golden=alu.golden.sv",
        foreign_flags: &[],
        run: golden::check,
    },
    Subcommand {
        name: "update-golden",
        about: "Replaces the golden copy of a file",
        example: "--src=alu.sv --golden=alu.golden.sv",
        foreign_flags: &[],
        run: golden::update,
    },
];
