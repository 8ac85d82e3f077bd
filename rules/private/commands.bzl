"""The steps that tests run. The test rules of both vocabularies only choose and combine them."""

load(":driver.bzl", "command", "flags")
load(":host_programs.bzl", "programs_for")
load(":sources.bzl", "own_sources", "runfiles_search_path")

visibility(["//rules/..."])

def _on_sources(tool, sources, values, inputs = []):
    paths = [file.short_path for file in own_sources(sources)]
    return command(
        ["tool", tool] + paths + [runfiles_search_path(sources)] + flags(values),
        depset(inputs, transitive = [sources.transitive_srcs]),
        programs_for(values),
    )

def run_tests(sources, values = {}, inputs = []):
    """Returns the command that runs the tests in a `DslxInfo`'s own sources; `values` may name `inputs`."""
    return _on_sources("dslx_interpreter_main", sources, values, inputs)

def prove_quickchecks(sources, test_filter):
    """Returns the command that proves the quickchecks in a `DslxInfo`'s own sources."""
    return _on_sources("prove_quickcheck_main", sources, {"test_filter": test_filter or None})

def prove_procs(sources, values, inputs = {}):
    """Returns the command that proves assertions or freedom from deadlock; `inputs` are other files, by their flag."""
    named = {name: file.short_path for name, file in inputs.items()}
    return _on_sources("prove_quickcheck_main", sources, {"output_vcd_dir": "waveforms"} | values | named, inputs.values())

def on_files(subcommand, files, values, inputs = {}, programs = []):
    """Returns the command that runs the words of a `subcommand` on files; `inputs` are other files, by their flag."""
    named = {name: file.short_path for name, file in inputs.items()}
    return command(
        subcommand + [file.short_path for file in files] + flags(values | named),
        depset(files + inputs.values()),
        programs + programs_for(values | named),
    )

def on_ir(tool, files, values, inputs = {}, programs = []):
    """`on_files` for one of the bundle's tools."""
    return on_files(["tool", tool], files, values, inputs, programs)
