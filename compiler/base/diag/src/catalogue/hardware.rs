//! Messages of the optimiser, the scheduler and the code generator.

catalogue! {
    Error BAD_OPTION = "bad_option" {
        summary: "A flag has a wrong value, or contradicts another.",
        example: "",
    }
    Error OPTION_DOES_NOT_FIT = "option_does_not_fit" {
        summary: "A flag asks for something that this design cannot have.",
        example: "",
    }
    Error TOO_MANY_NODES = "too_many_nodes" {
        summary: "Inlining calls and unrolling loops passes `--max_unrolled_nodes`.",
        example: "",
    }
    Error CALLS_TOO_DEEP = "calls_too_deep" {
        summary: "Calls and loops are nested too deeply to be inlined.",
        example: "",
    }
    Error OPTIMISER_FAULT = "optimiser_fault" {
        summary: "The optimiser has caught itself in a mistake, and stops rather than make wrong hardware.",
        example: "",
    }
    Error NO_SCHEDULE = "no_schedule" {
        summary: "No pipeline meets the clock, the stage count and the other constraints together.",
        example: "",
    }
    Error SYNTHESIS_FAILED = "synthesis_failed" {
        summary: "The tools that `--use_fdo` runs have failed.",
        example: "",
    }
    Error NO_HARDWARE_FORM = "no_hardware_form" {
        summary: "The operation cannot become hardware, such as a loop whose trip count is not constant.",
        example: "",
    }
    Error SHARED_CHANNEL_END = "shared_channel_end" {
        summary: "In hardware, only one proc can send on a channel, and only one can receive from it.",
        example: "",
    }
    Error NEEDS_CLOCK = "needs_clock" {
        summary: "State, a FIFO or a second use of a channel needs registers, which `--generator=combinational` does not have.",
        example: "",
    }
    Error NEEDS_RESET = "needs_reset" {
        summary: "State, or a channel with initial values, needs `--reset`.",
        example: "",
    }
    Error FIFO_TOO_DEEP = "fifo_too_deep" {
        summary: "The FIFO is deeper than any that is built in, so it needs `--fifo_module`.",
        example: "",
    }
    Error COMBINATIONAL_LOOP = "combinational_loop" {
        summary: "A valid or ready signal depends on itself through several procs, with no register on the way.",
        example: "",
    }
    Error BAD_RAM = "bad_ram" {
        summary: "`--ram_configurations` names a channel that the top lacks, or one of the wrong type.",
        example: "",
    }
    Error STAGE_MISMATCH = "stage_mismatch" {
        summary: "In a stitched pipeline, a stage does not take what the stage before it returns.",
        example: "",
    }
    Error BAD_BLOCK = "bad_block" {
        summary: "The IR describes a block or a network of procs that Verilog cannot express.",
        example: "",
    }
    Advice NOT_MUTUALLY_EXCLUSIVE = "not_mutually_exclusive" {
        summary: "One activation may use a channel twice, so the operations take turns.",
        example: "",
    }
    Advice THROUGHPUT_NOT_MET = "throughput_not_met" {
        summary: "The operations on one channel take more cycles than `--worst_case_throughput` allows.",
        example: "",
    }
    Advice CLOCK_NOT_MET = "clock_not_met" {
        summary: "With `--recover_after_minimizing_clock`, a longer period than the one asked for was used.",
        example: "",
    }
    Advice UNKNOWN_FOREIGN_DELAY = "unknown_foreign_delay" {
        summary: "An `#[extern_verilog]` function states no delay, and is scheduled as if it had none.",
        example: "",
    }
    Advice FLAG_HAS_NO_EFFECT = "flag_has_no_effect" {
        summary: "This design has no use for a flag that was given.",
        example: "",
    }
    Advice NO_RESET = "no_reset" {
        summary: "Without `--reset`, a proc's handshakes start from whatever their registers hold at power-on.",
        example: "",
    }
    Note PORT_RENAMED = "port_renamed" {
        summary: "A port cannot have its name from the source, since that is a Verilog keyword or is taken.",
        example: "",
    }
    Note GATE_FORMS = "gate_forms" {
        summary: "Arithmetic was rebuilt from gates, since whole operators would miss the clock or take more stages.",
        example: "",
    }
    Note BEST_THROUGHPUT = "best_throughput" {
        summary: "What `--minimize_worst_case_throughput` has found.",
        example: "",
    }
    Note SYNTHESIS_MEASURED = "synthesis_measured" {
        summary: "What each round of `--use_fdo` has measured, and which round is used.",
        example: "",
    }
}
