"""The time and memory that `dslx cells` takes over a Liberty library of 1 GB."""

import os
import subprocess
from pathlib import Path

OSU_CELLS = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
SIZE = 1 << 30


def main() -> None:
    library = OSU_CELLS.read_bytes()
    head, _, _ = library.partition(b"cell (")
    cells = library[len(head) : library.rindex(b"}")]
    copies = SIZE // len(cells)
    dslx = Path(os.environ["DSLX_TOOLS"]) / "dslx"
    command = [str(dslx), "cells", "--cell_library=-", "--output_path=-"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    assert process.stdin
    with process.stdin as pipe:
        pipe.write(head)
        for copy in range(copies):
            pipe.write(cells.replace(b"cell (", b"cell (copy%d_" % copy))
        pipe.write(b"}")
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    count, seconds = copies * cells.count(b"cell ("), usage.ru_utime + usage.ru_stime
    print("| library, MiB | cells | CPU time, s | peak memory, MiB |\n|---|---|---|---|")
    print(f"| {SIZE >> 20} | {count} | {seconds:.1f} | {usage.ru_maxrss >> 10} |")


if __name__ == "__main__":
    main()
