"""Has a release's own programs write the files and names that later versions must keep.

They go to a folder named after the version, beside this script.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import public_names
from public_names import FLAGS_OF, REPO, Names

HERE = Path(__file__).resolve().parent
CELLS = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"

# No help text shows these, so every program is asked whether it takes them.
HIDDEN_FLAGS = """
    --block_metrics_file --default_next_value_z3_rlimit --emit_fail_as_assert
    --find_bounds_strategy --flagfile --function --i --infeasible_per_state_backedge_slack_pool
    --inputs --logtostderr --module --mutual_exclusion_z3_rlimit --namespaces
    --proc_scoped_channels --random_seed --run_evaluators --sdc_solution_tolerance --seed
    --solver_kind --v
"""

# The arguments of `dslx`, one command to a line. None of the options is at its default.
COMMANDS = f"""
    ir mac.x --top=mac --output_file=mac.ir --interface_proto_file=mac.interface.pb
    ir mac.x --top=add --output_file=add.ir
    opt mac.ir --output_path=mac.opt.ir
    codegen mac.opt.ir --pipeline_stages=3 --delay_model=sky130 --module_name=mac \
        --reset=rst_n --reset_active_low --input_valid_signal=go --output_valid_signal=done \
        --output_port_name=result --noflop_inputs --nouse_system_verilog --opt_level=2 -o mac.v \
        --output_signature_path=mac.sig.textproto --output_block_ir_path=mac.block.ir \
        --output_schedule_path=mac.schedule.textproto --output_schedule_ir_path=mac.scheduled.ir \
        --output_residual_data_path=mac.residual.textproto \
        --codegen_options_used_textproto_file=mac.codegen_options.textproto \
        --scheduling_options_used_textproto_file=mac.scheduling_options.textproto
    ir totals.x --top=Totals --output_file=totals.ir
    ir totals.x --top=Totals --output_file=totals.package_channels.ir \
        --nolower_to_proc_scoped_channels
    opt totals.ir --output_path=totals.opt.ir
    codegen totals.opt.ir --pipeline_stages=2 --module_name=totals --reset=rst --opt_level=2 \
        --materialize_internal_fifos --flop_inputs_kind=skid --streaming_channel_valid_suffix=_v \
        -o totals.sv --output_signature_path=totals.sig.textproto \
        --output_block_ir_path=totals.block.ir
    characterise --liberty={CELLS} --quick_run --name=osu018 -o osu018.delays
"""

# The files that also exist in binary, by their message.
MESSAGES = {
    "mac.codegen_options": "xls.CodegenFlagsProto",
    "mac.scheduling_options": "xls.SchedulingOptionsFlagsProto",
    "mac.sig": "xls.verilog.ModuleSignatureProto",
    "totals.sig": "xls.verilog.ModuleSignatureProto",
}

REPRODUCERS = {
    "function.crasher.x": "--nogenerate_proc --ir_percent=0",
    "function.crasher.ir": "--nogenerate_proc --ir_percent=100",
    "proc.crasher.x": "--generate_proc",
}
SMALL_SAMPLE = """
    --seed=1 --sample_count=1 --worker_count=1 --force_failure --nominimize_ir --codegen
    --calls_per_sample=2 --proc_ticks=2 --max_width_bits_types=12 --max_width_aggregate_types=40
"""

MODULE = """
bazel_dep(name = "rules_dslx")
local_path_override(module_name = "rules_dslx", path = "{checkout}")
xls = use_extension("@rules_dslx//:extensions.bzl", "xls")
xls.toolchain(
    name = "xls",
    artifact_source = "local_paths",
    local_driver_path = "{dist}/bin/xlsynth-driver",
    local_dslx_stdlib_path = "{dist}/tools/xls/dslx/stdlib",
    local_libxls_path = "{dist}/tools/libxls.so",
    local_tools_path = "{dist}/tools",
)
use_repo(xls, "xls")
register_toolchains("@xls//:all")
"""
BUILD = """
load("@rules_dslx//:rules.bzl", "dslx_library")
dslx_library(name = "a", srcs = ["a.x"])
"""
SETTINGS = {
    "add_invariant_assertions": "false",
    "assert_format": '`CHECK("{label}", {condition})',
    "disable_warnings": "unused_definition",
    "dslx_path": "imports",
    "enable_warnings": "should_use_assert",
    "gate_format": "my_gate g({condition}, {input}, {output})",
    "use_system_verilog": "false",
}


def record_names(dist: Path, checkout: Path) -> Names:
    tools = dist / "tools"
    names = public_names.of_tools(tools)
    for owner, flags in names.items():
        if owner.startswith(FLAGS_OF):
            program = owner.removeprefix(FLAGS_OF)
            flags |= {it for it in HIDDEN_FLAGS.split() if public_names.accepts(tools, program, it)}
    names |= public_names.of_bin(dist / "bin") | public_names.of_c_library(tools)
    names |= public_names.of_library(tools / "xls/dslx/stdlib")
    return names | public_names.of_checkout(checkout)


def record_files(dslx: Path, folder: Path) -> None:
    def run(arguments: str) -> bytes:
        return subprocess.check_output([dslx, *arguments.split()], cwd=folder)

    for command in COMMANDS.strip().splitlines():
        run(command)
    for stem, message in MESSAGES.items():
        binary = run(f"encode-proto {stem}.textproto --message={message}")
        (folder / f"{stem}.pb").write_bytes(binary)
    for name, kind in REPRODUCERS.items():
        with tempfile.TemporaryDirectory() as crashes:
            flags = [*SMALL_SAMPLE.split(), *kind.split(), f"--crash_path={crashes}"]
            subprocess.run([dslx, "fuzz", *flags], capture_output=True)  # It is made to fail.
            (reproducer,) = Path(crashes).glob("*/crasher_*")
            shutil.copy(reproducer, folder / name)


def toolchain_file(dist: Path, checkout: Path) -> str:
    """The file that the release's rules write when every build flag is set."""
    with tempfile.TemporaryDirectory(dir="/var/tmp") as scratch:
        module = Path(scratch, "module")
        module.mkdir()
        (module / "MODULE.bazel").write_text(MODULE.format(dist=dist, checkout=checkout))
        (module / "BUILD.bazel").write_text(BUILD)
        (module / "a.x").touch()
        bazel = [str(REPO / "dev"), "bazel", "--batch", f"--output_base={scratch}/out"]
        flags = [f"--@rules_dslx//config:{name}={value}" for name, value in SETTINGS.items()]
        subprocess.run([*bazel, "build", ":a", *flags], cwd=module, check=True)
        return (module / "bazel-bin/a.xlsynth-toolchain.toml").read_text()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a checkout of the release, with its dist/")
    checkout = parser.parse_args().checkout.resolve()
    dist = checkout / "dist"
    manifest = dist / "tools/bundle.json"
    folder = HERE / json.loads(manifest.read_text())["version"]
    if folder.exists():
        parser.error(f"{folder} exists, and what a release wrote never changes")

    with tempfile.TemporaryDirectory() as scratch:
        stage = shutil.copytree(HERE / "sources", Path(scratch, "stage"))
        shutil.copy(manifest, stage)
        record_files(dist / "tools/dslx", stage)
        (stage / "names.txt").write_text(public_names.to_text(record_names(dist, checkout)))
        (stage / "toolchain.toml").write_text(toolchain_file(dist, checkout))
        shutil.copytree(stage, folder)


if __name__ == "__main__":
    main()
