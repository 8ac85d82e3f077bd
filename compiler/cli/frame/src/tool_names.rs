//! Which of XLS's tools a program's name stands for. Packagers call `opt_main` such things as
//! `xls-opt` or `opt_main-ubuntu2004`.

use crate::Command;

/// What may come before a tool's name.
const VENDORS: &[&str] = &["google", "xls", "xlsynth", "dslx"];
/// What may come after it, besides a word with a digit in it.
const ENDINGS: &[&str] =
    &["main", "bin", "exe", "real", "wrapped", "linux", "ubuntu", "debian", "rocky", "static"];

const NO_SERVER: &str =
    "`dslx characterise` and `--use_fdo` run Yosys and OpenSTA themselves, with no server";
const OWN_BUILD: &str = "it is a step of XLS's own build";
const SHRINKING: &str = "`dslx minimize` shrinks IR";
const REPORT: &str = "`--output_pipeline_report_path` shows the stages, and `dslx delay` the paths";
const ECO: &str = "`--reference_residual_data_path` keeps the names of an earlier run";
const OWN_FUZZER: &str = "`dslx fuzz` and `dslx run-crasher` make, run and shrink samples";

/// The tools in XLS's source tree that `dslx` does not stand in for, each with the reason or what to
/// use instead. None of them is in a release of XLS.
pub const ABSENT_TOOLS: &[(&str, &str)] = &[
    ("aot_compiler_generate_segments_main", "`dslx aot` compiles a package in one step"),
    ("aot_compiler_segment_main", "`dslx aot` compiles a package in one step"),
    ("benchmark_codegen_main", "`dslx benchmark` reports on the generated module too"),
    ("booleanify_main", "`dslx gates --output_aiger` writes a function as gates"),
    ("codegen_scheduled_main", ECO),
    ("cpp_transpiler_main", "`dslx cpp-types` writes a header that needs no runtime"),
    ("drpc_main", "there is no support for iCE40 boards"),
    ("dslx_to_verilog_main", "`dslx sv-types` writes a module's types as SystemVerilog"),
    (
        "dump_default_optimization_pass_pipeline_main",
        "`dslx opt --list_passes` describes the passes",
    ),
    ("eval_dslx_main", "convert with `dslx ir`, and run that with `dslx eval`"),
    ("extract_interface_main", "`dslx ir --interface_proto_file` writes the interface"),
    ("extract_sample_points_from_ir_main", "`dslx characterise` chooses its own samples"),
    ("extract_segment_main", SHRINKING),
    ("extract_stage_main", "`dslx delay --stage` shows one stage"),
    ("extract_state_element_main", SHRINKING),
    ("find_failing_input_main", OWN_FUZZER),
    (
        "generate_options_protos_main",
        "the `--*_options_used_textproto_file` flags of `dslx codegen` write them",
    ),
    ("generate_stdlib_builtins_main", OWN_BUILD),
    ("highlight_main", "editors highlight DSLX as Rust"),
    ("io_printer_main", REPORT),
    ("ir_stats_main", "`dslx benchmark` counts the nodes"),
    ("ir_to_csvs_main", REPORT),
    ("ir_to_json_main", REPORT),
    ("ir_to_proto_main", REPORT),
    ("json_metrics_server_main", NO_SERVER),
    ("lec_main", "`dslx netlist` runs a netlist, but nothing here proves one equivalent to IR"),
    ("parse_netlist_main", "`dslx netlist` reads and runs a netlist"),
    ("pass_metrics_main", "`dslx opt --ir_dump_path` shows what each pass does"),
    ("patch_ir_main", ECO),
    ("proc_constancy_checker_main", "there is no such check"),
    ("proc_network_printer_main", REPORT),
    ("remove_identifiers_main", "nothing here makes IR anonymous"),
    ("sample_runner_main", OWN_FUZZER),
    ("sched_printer_main", REPORT),
    ("strip_comments_main", "nothing here removes comments"),
    ("summarize_ir_main", OWN_FUZZER),
    ("synthesis_client_main", NO_SERVER),
    ("trace_to_perfetto_main", "`--output_vcd_path` and `--output_vcd_dir` write waveforms"),
    ("type_layout_main", OWN_BUILD),
    ("wrap_io_main", "there is no support for iCE40 boards"),
    ("xlscc", "there is no front end for C++"),
    ("yosys_server_main", NO_SERVER),
];

fn words(name: &str) -> Vec<&str> {
    name.split(['-', '_', '.']).filter(|word| !word.is_empty()).collect()
}

/// Whether `program` is `name` between a vendor and a version or platform.
fn stands_for(program: &str, name: &str, needs_vendor: bool) -> bool {
    let (program, name) = (words(program), words(name.trim_end_matches("_main")));
    let vendors = program.iter().take_while(|word| VENDORS.contains(word)).count();
    let is_ending =
        |word: &&str| ENDINGS.contains(word) || word.contains(|each: char| each.is_ascii_digit());
    (usize::from(needs_vendor)..=vendors).any(|start| {
        program[start..].strip_prefix(&name[..]).is_some_and(|rest| rest.iter().all(is_ending))
    })
}

/// The command that a packager's name stands for, and the name of the tool to behave as, if any.
pub(crate) fn renamed<'a>(
    commands: &[&'a Command],
    program: &str,
) -> Option<(&'a Command, Option<&'static str>)> {
    let program = program.to_ascii_lowercase();
    let as_tool = commands.iter().find_map(|&command| {
        let tool = command.tools().find(|tool| stands_for(&program, tool, false))?;
        Some((command, Some(tool)))
    });
    as_tool.or_else(|| {
        let command = commands.iter().find(|command| stands_for(&program, command.name, true))?;
        Some((*command, None))
    })
}

/// Why there is no tool of this name, if XLS has one.
pub(crate) fn absence(program: &str) -> Option<String> {
    let program = program.to_ascii_lowercase();
    let (tool, reason) = ABSENT_TOOLS.iter().find(|(tool, _)| stands_for(&program, tool, false))?;
    Some(format!("XLS's `{tool}` is not among these tools: {reason}"))
}
