//! The table of subcommands.

use crate::arguments::Arguments;
use crate::driver::Driver;
use crate::error::Error;
use crate::{checksum, compile, golden};

pub struct Subcommand {
    pub name: &'static str,
    pub about: &'static str,
    pub example: &'static str,
    pub run: fn(&Driver, Arguments) -> Result<(), Error>,
}

pub const SUBCOMMANDS: &[Subcommand] = &[
    Subcommand {
        name: "tool",
        about: "Runs one of the bundle's tools with the toolchain's settings",
        example: "dslx_interpreter_main alu.x",
        run: compile::tool,
    },
    Subcommand {
        name: "dslx2ir",
        about: "Converts DSLX to IR; other flags go to ir_converter_main",
        example: "--dslx_input_file=alu.x --dslx_top=main --opt=false",
        run: compile::dslx_to_ir,
    },
    Subcommand {
        name: "ir2opt",
        about: "Optimises IR; flags go to opt_main",
        example: "alu.ir",
        run: |driver, arguments| driver.run("opt_main", arguments),
    },
    Subcommand {
        name: "ir2pipeline",
        about: "Generates Verilog from IR; flags go to codegen_main",
        example: "alu.opt.ir --pipeline_stages=2 --delay_model=asap7",
        run: |driver, arguments| driver.run("codegen_main", arguments),
    },
    Subcommand {
        name: "dslx2pipeline",
        about: "Generates Verilog from DSLX; other flags go to codegen_main",
        example: "--dslx_input_file=alu.x --dslx_top=main --output_unopt_ir=alu.ir \
                  --output_opt_ir=alu.opt.ir --pipeline_stages=2 --delay_model=asap7",
        run: compile::dslx_to_pipeline,
    },
    Subcommand {
        name: "dslx2pipeline-eco",
        about: "Like dslx2pipeline, but stays close to the Verilog of a baseline",
        example: "--dslx_input_file=alu.x --dslx_top=main --baseline_unopt_ir=old.ir \
                  --output_baseline_verilog_path=old.sv --edits_debug_out=edits.txt \
                  --pipeline_stages=2 --delay_model=asap7",
        run: compile::dslx_to_pipeline_eco,
    },
    Subcommand {
        name: "dslx-stitch-pipeline",
        about: "Joins stage functions into a pipeline; other flags go to `dslx stitch`",
        example: "--dslx_input_file=mac.x --dslx_top=mac",
        run: compile::stitch_pipeline,
    },
    Subcommand {
        name: "dslx2sv-types",
        about: "Writes DSLX types as SystemVerilog; other flags go to `dslx sv-types`",
        example: "--dslx_input_file=alu.x --sv_enum_case_naming_policy=unqualified",
        run: compile::dslx_to_sv_types,
    },
    Subcommand {
        name: "ir2delayinfo",
        about: "Reports the critical path; flags go to delay_info_main",
        example: "alu.opt.ir --delay_model=asap7",
        run: |driver, arguments| driver.run("delay_info_main", arguments),
    },
    Subcommand {
        name: "ir2gates",
        about: "Reports gate count and depth; flags go to `dslx gates`",
        example: "alu.opt.ir --fraig=true --output_json=gates.json",
        run: |driver, arguments| driver.run("dslx", arguments.with_word("gates")),
    },
    Subcommand {
        name: "ir-equiv",
        about: "Proves two functions equal; flags go to check_ir_equivalence_main",
        example: "alu.ir alu.opt.ir --top=__alu__main",
        run: |driver, arguments| driver.run("check_ir_equivalence_main", arguments),
    },
    Subcommand {
        name: "check-sha256sum",
        about: "Checks a file's SHA-256, and copies the file if it is right",
        example: "--src=alu.sv --sha256sum=HEX --frozen_file=alu.frozen.sv",
        run: checksum::check,
    },
    Subcommand {
        name: "update-sha256sum",
        about: "Replaces a target's checksum in its BUILD file with that of a file",
        example: "--src=alu.sv --sha256sum=OLD_HEX --build_file=BUILD.bazel --target=alu_frozen",
        run: checksum::update,
    },
    Subcommand {
        name: "check-golden",
        about: "Shows how a file differs from its golden copy",
        example: "--src=alu.sv --golden=alu.golden.sv",
        run: golden::check,
    },
    Subcommand {
        name: "update-golden",
        about: "Replaces the golden copy of a file",
        example: "--src=alu.sv --golden=alu.golden.sv",
        run: golden::update,
    },
];
