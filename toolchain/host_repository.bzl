"""The repository that says where the machine's simulators and synthesis tools are.

It stands apart from the bundle's files, so that a change of `PATH` fetches nothing again.
"""

visibility("private")

# Verilator runs `make` and a C++ compiler.
_PROGRAMS = ["g++", "iverilog", "make", "sta", "verilator", "vvp", "yosys"]

# Every action sees these. Leaving them out lets ordinary machines share cached results.
_USUAL_FOLDERS = ["/bin", "/usr/bin"]

def _host_repository_impl(ctx):
    ctx.getenv("PATH")  # Has Bazel come back here when it changes.
    found = [ctx.which(program) for program in _PROGRAMS]
    folders = {str(path.dirname): None for path in found if path}
    named = [it if it.startswith("/") else "{}/{}".format(ctx.workspace_root, it) for it in ctx.attr.named_folders]
    ctx.file("BUILD.bazel")
    ctx.file("folders.bzl", "FOUND = {}\nNAMED = {}\n".format(
        repr([folder for folder in folders if folder not in _USUAL_FOLDERS]),
        repr(named),
    ))

host_repository = repository_rule(
    implementation = _host_repository_impl,
    attrs = {"named_folders": attr.string_list()},
    local = True,
)
