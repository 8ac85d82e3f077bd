"""Compiles `main` of a DSLX file with XLS itself, and prints the seconds that took.

Usage: upstream_flow.py SOURCE VERILOG STAGES MODEL. The time leaves out loading Python and the
library.
"""

import importlib
import sys
import time
from pathlib import Path

from flows import is_proc, upstream_stdlib

# Those of its command line. Through its C API, each option that is not given is zero.
DEFAULTS = {
    "array_index_bounds_checking": True,
    "flop_inputs": True,
    "flop_inputs_kind": "flop",
    "flop_outputs": True,
    "flop_outputs_kind": "flop",
    "generator": "pipeline",
    "max_inline_depth": 5,
    "opt_level": 3,
    "output_port_name": "out",
    "register_merge_strategy": "identity_only",
    "reset_data_path": True,
}
FOR_A_PROC = {
    "gate_recvs": True,
    "multi_proc": True,
    "reset": "rst",
    "streaming_channel_ready_suffix": "_rdy",
    "streaming_channel_valid_suffix": "_vld",
    "worst_case_throughput": 1,
}


def main(source: Path, verilog: Path, stages: int, model: str) -> None:
    # By name, since a linter would take the project's own xls/ folder for the package.
    c_api = importlib.import_module("xls.c_api")
    stdlib = str(upstream_stdlib())
    top, flags = f"__{source.stem}__main", DEFAULTS
    if is_proc(source):
        top, flags = f"{top}_0_next", DEFAULTS | FOR_A_PROC
    start = time.perf_counter()
    ir = c_api.convert_dslx_path_to_ir(str(source), stdlib, [])
    package = c_api.Package.parse_ir(c_api.optimize_ir(ir, top))
    package.set_top(top)
    result = package.schedule_and_codegen(
        with_delay_model=True,
        delay_model=model,
        module_name=verilog.stem,
        pipeline_stages=stages,
        use_system_verilog=False,
        **flags,
    )
    text = result.get_verilog_text()
    print(time.perf_counter() - start)
    verilog.write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
