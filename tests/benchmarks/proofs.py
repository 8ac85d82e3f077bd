"""The time to prove optimised IR, to refute a change of one node, and to prove hard properties."""

import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from flows import designs, print_heading, print_row, run, tool

TIMEOUT = "60s"
PROPERTIES = Path(__file__).with_name("properties.x")
SWAPS = {"add": "sub", "sub": "add", "xor": "or", "and": "or", "ugt": "uge", "sgt": "sge"}


def verdict(left: Path, right: Path) -> str:
    start = time.perf_counter()
    command: list[str | Path] = [tool("dslx"), "equiv", left, right, f"--timeout={TIMEOUT}"]
    said = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if said.stdout.startswith("Verified"):
        return f"{'refuted' if said.returncode else 'proved'} in {seconds:.2f} s"
    if "neither proved nor refuted" not in said.stderr:
        raise RuntimeError(said.stderr)
    return "unknown"


def mutants(ir: str) -> Iterator[str]:
    """With one operation swapped, from the middle of the function on."""
    places = list(re.finditer(rf"(?<== )({'|'.join(SWAPS)})(?=\()", ir))
    for place in places[len(places) // 2 :]:
        yield ir[: place.start()] + SWAPS[place[1]] + ir[place.end() :]


def prove_properties() -> None:
    print_heading("property", "verdict")
    for name in re.findall(r"#\[quickcheck\]\nfn (\w+)", PROPERTIES.read_text()):
        start = time.perf_counter()
        command = [str(tool("dslx")), "prove", str(PROPERTIES), name, f"--timeout={TIMEOUT}"]
        said = subprocess.run(command, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if said.returncode and not said.stdout.startswith("[ UNKNOWN ]"):
            raise RuntimeError(said.stderr)
        print_row([name, "unknown" if said.returncode else f"proved in {seconds:.2f} s"])


def main(folder: Path) -> None:
    print_heading("design", "optimised", "with one node changed")
    plain, optimised, changed = (folder / f"{name}.ir" for name in ("plain", "opt", "changed"))
    for source in designs():
        plain.write_text(run(tool("dslx"), "ir", source, "--top=main"))
        optimised.write_text(run(tool("dslx"), "opt", plain))
        # A swap can be harmless, as from XOR to OR where no two bits meet.
        for mutant in mutants(optimised.read_text()):
            changed.write_text(mutant)
            refutation = verdict(plain, changed)
            if not refutation.startswith("proved"):
                break
        print_row([source.stem, verdict(plain, optimised), refutation])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
    print()
    prove_properties()
