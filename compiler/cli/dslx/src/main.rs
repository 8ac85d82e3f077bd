//! The `dslx` program. It links neither LLVM nor Z3, and leaves work that needs them to `dslx-native`.

use std::process::ExitCode;

use dslx_frame::Command;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const NATIVE_COMMANDS: &[Command] = &[
    Command::native("prove", "Prove a module's quickchecks for all inputs")
        .tool("prove_quickcheck_main"),
    Command::native("equiv", "Prove two IR functions equivalent").tool("check_ir_equivalence_main"),
    Command::native("smtlib", "Write a function as an SMT-LIB 2 script")
        .tool("smtlib_emitter_main"),
    Command::native("aot", "Compile IR to an object file and a C++ header")
        .tool("aot_compiler_main"),
    Command::native(
        "llvm-artifacts",
        "Write all that LLVM makes of some IR, and a program that checks one result",
    )
    .tool("dump_llvm_artifacts"),
];

fn main() -> ExitCode {
    dslx_frame::main(&[
        dslx_source_commands::COMMANDS,
        dslx_ir_commands::COMMANDS,
        &dslx_eval_commands::commands::<dslx_eval_commands::NoLlvm>(),
        dslx_hardware_commands::COMMANDS,
        dslx_netlist_commands::COMMANDS,
        NATIVE_COMMANDS,
    ])
}
