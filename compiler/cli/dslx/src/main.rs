//! The `dslx` program. It links neither LLVM nor Z3, and leaves work that needs them to `dslx-native`.

use std::process::ExitCode;

use dslx_frame::Command;

const NATIVE_COMMANDS: &[Command] = &[
    Command::native("prove", "Prove a module's quickchecks for all inputs")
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

/// Most runs take milliseconds, much of which is the kernel's mapping of pages. The C library's
/// allocator touches few of them, once it is told to ask for memory rarely and to keep what it has.
fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (setting, megabytes) in
        [(libc::M_TOP_PAD, 16), (libc::M_MMAP_THRESHOLD, 16), (libc::M_TRIM_THRESHOLD, 256)]
    {
        // SAFETY: this only sets a parameter, and no other thread has started.
        unsafe { libc::mallopt(setting, megabytes << 20) };
    }
}

fn main() -> ExitCode {
    tune_allocator();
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
