//! The `dslx` program. It links neither LLVM nor Z3, and leaves work that needs them to `dslx-native`.

#![no_main]

use std::ffi::c_int;

use dslx_frame::Command;
use dslx_heap::Heap;

const NATIVE_COMMANDS: &[Command] = &[
    Command::native("prove", "Prove quickchecks, assertions or freedom from deadlock")
        .tool("prove_quickcheck_main"),
    Command::native("equiv", "Prove two designs equivalent, each in DSLX, IR or Verilog")
        .tool("check_ir_equivalence_main"),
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

#[global_allocator]
static HEAP: Heap = Heap;

// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    Heap::start();
    dslx_frame::start_without_runtime();
    dslx_frame::main(&[
        dslx_source_commands::COMMANDS,
        dslx_ir_commands::COMMANDS,
        &dslx_eval_commands::commands::<dslx_eval_commands::NoLlvm>(),
        dslx_hardware_commands::COMMANDS,
        dslx_netlist_commands::COMMANDS,
        dslx_editor_commands::COMMANDS,
        &dslx_fuzz_commands::commands::<dslx_eval_commands::NoLlvm>(),
        NATIVE_COMMANDS,
    ])
}
