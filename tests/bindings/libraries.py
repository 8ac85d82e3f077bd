"""Where the two libraries are. This runs in the Python that has PyPI's xls-python."""

import os
import subprocess
import sysconfig
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]
TOOLS = Path(os.environ.get("DSLX_TOOLS", REPO / "dist/tools")).resolve()
OURS = TOOLS / "libxls.so"
OUR_STDLIB = TOOLS / "xls/dslx/stdlib"

PACKAGES = Path(sysconfig.get_path("platlib"))
[THEIRS] = PACKAGES.glob("xls_python.libs/libxls*.so")
THEIR_STDLIB = PACKAGES / "xls/_blob/dslx_stdlib"
[EXTENSION] = PACKAGES.glob("xls/raw.*.so")


def output(*command: str | Path, env: dict[str, str] | None = None) -> str:
    result = subprocess.run(
        command, env=os.environ | (env or {}), capture_output=True, text=True, timeout=600
    )
    if result.returncode != 0:
        raise AssertionError(f"{command} gave {result.returncode}:\n{result.stderr[-3000:]}")
    return result.stdout
