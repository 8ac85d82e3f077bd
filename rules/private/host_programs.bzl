"""Lets actions and tests reach the simulators and synthesis tools, which are not in the bundle."""

load("@bazel_skylib//lib:shell.bzl", "shell")

visibility(["//rules/..."])

# The flag of code generation that can name each program.
_SYNTHESIS_FLAGS = {"sta": "fdo_sta_path", "yosys": "fdo_yosys_path"}

SYNTHESIS_PROGRAMS = _SYNTHESIS_FLAGS.keys()

_ADVICE = (
    "error: `{program}` is not on the PATH that Bazel gives this {what}. Put it on your own PATH, " +
    'or name its folder in MODULE.bazel: xls.toolchain(name = "{bundle}", host_program_folders = ["/opt/eda/bin"], ...)'
)

def programs_for(values):
    """Returns the programs of the machine that a tool runs when it has these flags."""
    is_measured = str(values.get("use_fdo")).lower() in ("1", "true")
    simulators = [values.get("verilog_simulator") or "iverilog"] if values.get("evaluator") == "verilog" else []
    return simulators + [name for name, flag in _SYNTHESIS_FLAGS.items() if is_measured and flag not in values]

def set_path(bundle, given):
    """Returns the shell line that puts the named folders before the shell word `given`, and the found ones after it."""
    named, found = [[shell.quote(folder) for folder in it] for it in (bundle.named_folders, bundle.found_folders)]
    return "export PATH=" + ":".join(named + [given] + found)

def explain_missing(bundle, programs, what):
    """Returns shell lines for after a failure, which say what to set if one of the programs is missing."""
    return [
        "command -v {} >/dev/null || echo {} >&2".format(
            shell.quote(program),
            shell.quote(_ADVICE.format(bundle = bundle.name, program = program, what = what)),
        )
        for program in programs
    ]

def launcher(bundle, programs, given):
    """Returns the arguments of `/bin/sh` that run the words after them as an action that needs `programs`."""
    lines = [set_path(bundle, given), '"$@" && exit', "status=$?"] + explain_missing(bundle, programs, "action")
    return ["-c", "\n".join(lines + ['exit "$status"']), "sh"]
