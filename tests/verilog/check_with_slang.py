"""Checks that slang, a strict SystemVerilog front end, accepts what `dslx build` writes.

Usage: check_with_slang.py DSLX_PROGRAM
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from pyslang.driver import Driver

PIPELINE = "--pipeline_stages=3 --worst_case_throughput=0 --add_idle_output"
DESIGNS = [
    "operations.x --generator=combinational --opt_level=0",
    "operations.x --pipeline_stages=3 --reset=rst --source_annotation_strategy=directive",
    "checks.x --generator=combinational",
    "checks.x --reset=rst --reset_asynchronous --input_valid_signal=go",
    "polling.x --generator=combinational",
    f"procs.x --top=Network {PIPELINE} --flop_inputs_kind=skid",
    f"procs.x --top=Repeat {PIPELINE} --flop_outputs_kind=zerolatency",
    "rams.x --top=OnePort --ram_configurations=ram:1RW:_req:_resp:_comp",
]


def slang_accepts(verilog: Path) -> bool:
    driver = Driver()
    driver.addStandardArgs()
    command = f'slang -Wextra -Werror -DASSERT_ON -DSIMULATION "{verilog}"'
    return bool(
        driver.parseCommandLine(command)
        and driver.processOptions()
        and driver.parseAllSources()
        and driver.runFullCompilation(quiet=True)
    )


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        verilog = Path(folder, "design.sv")
        for design in DESIGNS:
            for dialect in ("--use_system_verilog", "--nouse_system_verilog"):
                command = [str(program), "build", *design.split(), dialect, "-o", str(verilog)]
                subprocess.run(command, cwd=Path(__file__).parent, check=True)
                if not slang_accepts(verilog):
                    print(f"slang refuses: {design} {dialect}")
                    failures += 1
    print(f"slang: {2 * len(DESIGNS) - failures} passed, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
